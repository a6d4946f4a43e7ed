"""No command replaces a file that it reads, or one that the user did not name."""

import os
from pathlib import Path

import pytest

from p2asp import InputError
from p2asp.cli.outputs import export

PLAN = "id,after,deadline\na,,1\nb,a,2\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text(PLAN)


def contents():
    return {path: path.read_bytes() for path in Path().rglob("*") if path.is_file()}


@pytest.mark.parametrize("name", ["rules.lp", "facts.lp"])
def test_an_export_keeps_the_users_files_and_writes_nothing(cli, name):
    Path(name).write_text("% mine")
    before = contents()
    run = cli("facts", "plan.csv", "--export", ".")
    assert (run.code, contents()) == (2, before)
    assert f"{name} already exists" in run.err


def test_an_export_replaces_its_own_files_until_they_are_edited(cli):
    for plan in (PLAN, PLAN, PLAN + "c,b,3\n"):
        Path("plan.csv").write_text(plan)
        assert cli("facts", "plan.csv", "--export", "out").code == 0
        assert Path("out/facts.lp").read_text() == cli("facts", "plan.csv").out
    Path("out/facts.lp").write_text("% edited")
    assert cli("facts", "plan.csv", "--export", "out").code == 2
    assert Path("out/facts.lp").read_text() == "% edited"


def test_an_export_never_replaces_an_input_or_adopts_a_users_file():
    export("out", {"rules/a.lp": "one."}, [])
    os.link("out/rules/a.lp", "mine.lp")
    with pytest.raises(InputError, match=r"is the input \(mine.lp\)"):
        export("out", {"rules/a.lp": "two."}, ["mine.lp"])
    export(".", {"mine.lp": "one."}, ["mine.lp"])
    with pytest.raises(InputError, match="already exists"):
        export(".", {"mine.lp": "two."}, [])
