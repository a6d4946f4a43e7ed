import shlex
import shutil
import subprocess

import pytest

from p2asp.page.verify_command import result_name, verify_command


def test_reading_options_are_repeated():
    reading = {"columns": {"id": "Key no."}, "date_order": "dmy", "sheet": "-1", "reverse": True}
    assert shlex.split(verify_command("-plan.xlsx", "r.json", 3, reading))[2:] == [
        *("./-plan.xlsx", "r.json", "-m", "3"),
        *("--column=id=Key no.", "--date-order=dmy", "--sheet=-1", "--reverse"),
    ]


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not on PATH")
@pytest.mark.parametrize("name", ["-", "my plan's $HOME;*.csv", "two\nlines é", "bytes\udcff"])
def test_a_shell_reads_the_file_name_back(name):
    command = verify_command(name, "r.json", 2, {})
    shown = subprocess.check_output(["bash", "-c", f'p2asp() {{ printf %s "$2"; }}; {command}'])
    assert command.isprintable()
    assert shown == name.encode(errors="surrogateescape")


def test_the_download_is_named_after_the_page():
    assert result_name("out/Q3 plan?.html") == "Q3-plan.result.json"
    assert result_name("-") == "p2asp.result.json"
