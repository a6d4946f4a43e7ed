import shlex
import shutil
import subprocess

import pytest

from p2asp.page.verify_command import result_name, verify_command
from p2asp.readers.option_words import shell_line


def test_the_command_insists_on_the_machines_and_no_file_looks_like_an_option():
    words = shlex.split(verify_command("-plan.xlsx", "page.html", None))
    assert words[2:] == ["./-plan.xlsx", "page.html", "-m", "unlimited"]


def test_windows_gets_its_own_quotes():
    words = [r"C:\plans\a.csv", "Ann's R&D plan.xlsx", "100%PATH%.csv", "my folder\\", 'a"b']
    assert shell_line(words, "nt") == (
        r'''C:\plans\a.csv "Ann's R&D plan.xlsx" "100"^%"PATH"^%".csv" "my folder\\" "a""b"'''
    )


@pytest.mark.skipif(not shutil.which("bash"), reason="bash is not on PATH")
@pytest.mark.parametrize("name", ["-", "my plan's $HOME;*.csv", "two\nlines é", "bytes\udcff"])
def test_a_shell_reads_the_file_name_back(name):
    command = verify_command(name, "page.html", 2)
    shown = subprocess.check_output(["bash", "-c", f'p2asp() {{ printf %s "$2"; }}; {command}'])
    assert command.isprintable()
    assert shown == name.encode(errors="surrogateescape")


def test_the_download_is_named_after_the_page():
    assert result_name("out/Q3 plan?.html") == "Q3-plan.result.json"
    assert result_name("-") == "p2asp.result.json"
