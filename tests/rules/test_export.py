import json
import re
import subprocess
import sys
from pathlib import Path

import pytest

from p2asp import Instance, Job, Resource

INPUTS = Path(__file__).with_name("inputs")


@pytest.mark.parametrize(
    ("words", "lmax"),
    [
        ("pool.json --rules pool.lp", -3),
        ("look-ahead.json --rules look-ahead.lp", 2),
        ("look-ahead-not.json --rules look-ahead-not.lp --const day=40", 0),
        ("bool.csv --rules gpu.lp --rules lag --const lag=3", 2),
        ("sum.json -m 2 --rules downtime --const down=1:0..5", 5),
        ("conflict.json --rules hard-deadlines --rules downtime --const down=1:0..9", None),
    ],
)
def test_plain_clingo_gives_the_answer_of_solve(words, lmax, cli, tmp_path, monkeypatch):
    monkeypatch.chdir(INPUTS)
    assert json.loads(cli("solve", *words.split(), "--json").out)["lmax"] == lmax
    assert cli("facts", *words.split(), "--export", tmp_path).code == 0
    assert cli("facts", *words.split()).out == (tmp_path / "program.lp").read_text()
    command = [sys.executable, "-m", "clingo", "-V0", "--quiet=1", tmp_path / "program.lp"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    assert re.findall(r"lmax\((.*?)\)", done.stdout) == ([] if lmax is None else [str(lmax)])
    assert done.stdout.endswith("UNSATISFIABLE\n" if lmax is None else f"{lmax}\nOPTIMUM FOUND\n")


def test_nothing_is_written_without_time(cli, tmp_path):
    words = ["--rules", "lag", "--time-limit", 0, "--export", tmp_path]
    run = cli("facts", INPUTS / "pool.json", *words)
    assert (run.code, list(tmp_path.iterdir())) == (3, []) and "time limit" in run.err


def test_the_answer_shows_who_was_chosen_and_each_machine(cli, tmp_path):
    people = {"ann": Resource(1, [(0, 9)]), "bob": Resource()}
    jobs = [Job("a", duration=2, one_of=[["ann", "bob"]], attributes={"machine": 2}), Job("b")]
    (plan := tmp_path / "plan.json").write_text(Instance(jobs, 2, resources=people).to_json())
    assert cli("facts", plan, "--rules", "machine", "--export", tmp_path).code == 0
    command = [sys.executable, "-m", "clingo", "-V0", "--quiet=1", tmp_path / "program.lp"]
    shown = subprocess.run(command, capture_output=True, text=True, check=False).stdout.split()
    assert {'chosen("a","bob")', 'on("a",2)', 'on("b",1)', "lmax(2)"} <= set(shown)
