"""No command replaces a file that it reads, or one that the user did not name."""

import json
import os
import sys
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


@pytest.mark.parametrize("alias", [None, os.link, os.symlink])
@pytest.mark.parametrize("command", ["solve", "convert", "report", "batch"])
def test_no_input_is_replaced_under_any_name(cli, command, alias):
    Path("due.csv").write_text("id,deadline\na,1\n")
    Path("mine.lp").write_text(":- start(J,9).")
    rules = [] if command == "convert" else ["--rules", "mine.lp"]
    for number, name in enumerate(["plan.csv", "due.csv", *rules[1:]]):
        output = f"alias{number}" if alias else name
        if alias:
            alias(name, output)
        before = contents()
        run = cli(command, "plan.csv", "--deadlines", "due.csv", *rules, "-o", output)
        assert (run.code, contents()) == (2, before)
        assert "would replace an input" in run.err


@pytest.mark.parametrize("command", ["solve", "convert", "report", "batch"])
def test_the_file_behind_standard_input_is_not_replaced(cli, command, monkeypatch):
    with Path("plan.csv").open() as redirected:
        monkeypatch.setattr(sys, "stdin", redirected)
        run = cli(command, "-", "-o", "plan.csv")
    assert (run.code, Path("plan.csv").read_text()) == (2, PLAN)
    assert "is the input (standard input)" in run.err


def test_a_ready_rule_is_no_file(cli):
    Path("hard-deadlines").write_text("old")
    assert cli("solve", "plan.csv", "--rules", "hard-deadlines", "-o", "hard-deadlines").code == 0


@pytest.mark.parametrize("text", ['\n{"jobs": [{"id": "a"}]}', '{"file": "x", "jobs": []}'])
def test_a_batch_does_not_take_an_input_for_its_own_unfinished_output(cli, text):
    Path("in.json").write_text(text)
    assert cli("batch", ".", "-o", "in.json").code == 2
    assert Path("in.json").read_text() == text


@pytest.mark.parametrize(
    ("option", "value", "output"),
    [
        ("--scheduler", "s.py:f", "s.py"),
        ("--scheduler", "s:f", "helper.py"),
        ("--scheduler", "s:f", "link.json"),
        ("--command", "python s.py", "link.json"),
        ("--command", "sh -c 'python s.py'", "s.py"),
        ("--command", "python s.py --settings=my.json", "my.json"),
        ("--command", "./run <'my own.json'", "my own.json"),
        ("--command", "./run", "run"),
    ],
)
def test_a_hunt_does_not_replace_the_scheduler(cli, option, value, output):
    Path("s.py").write_text("import helper\ndef f(instance): return {}")
    os.link("s.py", "link.json")
    Path(output).touch()
    Path("helper.py").touch()
    run = cli("hunt", option, value, "-o", output)
    assert (run.code, "would replace an input" in run.err) == (2, True)


def test_a_hunt_says_what_it_replaces(cli):
    words = ["hunt", "--scheduler", "edf", "-o", "case.json", "--jobs", 1]
    assert "replaced" not in cli(*words).out
    assert "replaced the saved case of " in cli(*words).out
    Path("case.json").write_text("{}")
    assert "replaced the file of that name" in cli(*words).out


def test_generate_repeats_itself_and_replaces_nothing_else(cli):
    assert cli("generate", "--count", 2, "-o", "in").code == 0
    assert cli("generate", "--count", 3, "-o", "in").code == 0
    first, _, third = sorted(Path("in").iterdir())
    first.unlink()
    third.write_text("edited")
    before = contents()
    run = cli("generate", "--count", 3, "-o", "in")
    assert (run.code, contents()) == (2, before)
    assert f"{third} already exists" in run.err


@pytest.mark.parametrize("name", ["out.xls", "OUT.PDF", "out.py", "out.tsv"])
@pytest.mark.parametrize(
    "words",
    [
        ["solve", "plan.csv"],
        ["solve", "plan.csv", "--to", "csv"],
        ["convert", "plan.csv", "--to", "json"],
        ["report", "plan.csv"],
        ["batch", "plan.csv"],
        ["generate"],
        ["hunt", "--scheduler", "edf"],
    ],
    ids=" ".join,
)
def test_an_extension_of_another_format_is_refused(cli, words, name):
    Path(name).write_text("old")
    run = cli(*words, "-o", name)
    assert (run.code, Path(name).read_text()) == (2, "old")
    assert f"cannot write {Path(name).suffix.lower()} files" in run.err


@pytest.mark.parametrize("command", ["solve", "convert"])
def test_the_extension_and_to_must_agree(cli, command):
    assert (
        "says json, but --to says csv"
        in cli(command, "plan.csv", "--to", "csv", "-o", "a.json").err
    )
    cli(command, "plan.csv", "-o", "a.itmo")
    cli(command, "plan.csv", "--to", "itmo", "-o", "a.txt")
    printed = cli(command, "plan.csv", "--to", "itmo", "-o", "-").out
    assert Path("a.itmo").read_text() == Path("a.txt").read_text() == printed != ""


def test_a_batch_expands_patterns_but_prefers_a_real_name(cli):
    for name in ("a.csv", "[a].csv"):
        Path(name).write_text(PLAN)
    run = cli("batch", "p*.csv", "[a].csv", "z*.csv", "--json", "--jobs", 1)
    rows = [json.loads(line) for line in run.out.splitlines()]
    assert [(row["file"], row["status"]) for row in rows] == [
        ("plan.csv", "optimal"),
        ("[a].csv", "optimal"),
        ("z*.csv", "error"),
    ]
