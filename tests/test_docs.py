import doctest
import os
import re
import shlex
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path

import pytest

import p2asp
from p2asp.cli import main

ROOT = Path(__file__).resolve().parent.parent
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
WORKING_FOLDERS = {"testing-schedulers.md": "examples/scheduler"}


def sessions(page):
    blocks = re.findall(r"```console\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)
    return [part.split("\n", 1) for block in blocks for part in re.split(r"(?m)^\$ ", block)[1:]]


@pytest.mark.skipif(os.name != "posix", reason="the commands are for a POSIX shell")
@pytest.mark.parametrize("page", [page for page in PAGES if sessions(page)], ids=lambda p: p.name)
def test_commands_print_what_is_shown(page, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    (tmp_path / "p2asp").mkdir()
    shutil.copy(ROOT / "p2asp/checker.py", tmp_path / "p2asp")
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    for command, shown in sessions(page):
        done = subprocess.run(
            command,
            shell=True,
            cwd=tmp_path / WORKING_FOLDERS.get(page.name, ""),
            env=os.environ | {"PATH": path, "COLUMNS": "80", "PYTHONUNBUFFERED": "1"},
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
        )
        assert done.returncode in (0, 1, 20), done.stdout  # clingo-dl gives 20 for no answer.
        pieces = (" ".join(piece.split()) for piece in re.split(r"(?m)^\.\.\.$", shown))
        printed = " ".join(re.sub(r"(?m)^\d+ s  .*", "", done.stdout).split())  # Without progress.
        assert re.fullmatch(".*".join(map(re.escape, pieces)), printed), done.stdout


def test_python_examples_hold():
    outcomes = [doctest.testfile(str(ROOT / "docs/api.md"), module_relative=False)]
    outcomes += [
        doctest.testmod(import_module(f"p2asp.{n}")) for n in ("model.instance", "drivers.solve")
    ]
    assert all(outcome.attempted and not outcome.failed for outcome in outcomes)


@pytest.mark.parametrize("command", ["", *main.COMMANDS])
def test_help_ends_with_examples_that_parse(command, capsys):
    with pytest.raises(SystemExit):
        main._parse([*command.split(), "--help"])
    _, examples = capsys.readouterr().out.split("\nexample:\n")
    lines = [shlex.split(line.partition(" > ")[0]) for line in examples.splitlines()]
    assert any(words[1].startswith(command) for words in lines)
    for program, *words in lines:
        assert program == "p2asp" and main._parse(words).run


def test_every_public_name_exists_and_is_documented():
    page = (ROOT / "docs/api.md").read_text()
    for name in set(p2asp.__all__) - {"__version__"}:
        assert getattr(p2asp, name).__name__ == name and f"`{name}" in page


def test_the_worked_rule_is_the_example_file():
    assert (ROOT / "examples/staging.lp").read_text() in (ROOT / "docs/variations.md").read_text()


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for target, anchor in re.findall(r"\]\(([^)#]*)#?([^)]*)\)", page.read_text(encoding="utf-8")):
        path = page.parent / target if target else page
        assert path.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", path.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", h).lower().replace(" ", "-") for h in headings]
