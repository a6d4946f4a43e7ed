import csv
import json
import shutil
from pathlib import Path

import pytest

from p2asp.drivers import batch


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in").mkdir()
    for name, deadline in zip("abc", (1, 2, 3), strict=True):
        Path(f"in/{name}.csv").write_text(f"id,deadline\nx,{deadline}\n")


@pytest.fixture
def solved(monkeypatch):
    """The files that were really worked on. Ctrl-C comes at one named stop."""
    names, row_of = [], batch.row_of

    def spy(task):
        if b"stop" in task.data:
            raise KeyboardInterrupt
        names.append(task.name)
        return row_of(task)

    monkeypatch.setattr(batch, "row_of", spy)
    return names


def lines(text):
    return [json.loads(line) for line in text.splitlines()]


@pytest.mark.parametrize("jobs", [1, 2])
def test_bad_files_get_rows_and_stop_nothing(cli, jobs):
    Path("in/b.csv").write_text("id,after\nx,x\n")
    run = cli("batch", "absent.csv", "in", "--json", "--jobs", jobs)
    assert run.code == 2
    assert [(row["file"], row["status"], row["lmax"]) for row in lines(run.out)] == [
        ("absent.csv", "error", None),
        ("in/a.csv", "optimal", 0),
        ("in/b.csv", "error", None),
        ("in/c.csv", "optimal", -2),
    ]
    assert "cycle" in lines(run.out)[2]["error"]
    assert "4 files: 2 error, 2 optimal" in run.err


def test_an_audit_fails_where_the_greedy_loses(cli, root):
    shutil.copy(root / "tests/cases/greedy-on-three-machines.json", "in/z.json")
    run = cli("batch", "in", "--audit", "--jobs", 1)
    verdicts = [line.split()[1] for line in run.out.splitlines()]
    assert (run.code, verdicts) == (1, ["verdict", *["confirmed"] * 3, "suboptimal"])
    assert cli("batch", "in", "--audit", "--jobs", 1, "--time-limit", 0).code == 3


def test_reading_options_and_rules_apply_to_each_file(cli):
    Path("due.csv").write_text("id,deadline\nx,0\n")
    Path("bare.csv").write_text("id\nx\n")
    words = ["--deadlines", "due.csv", "--rules", "hard-deadlines", "-m", 5, "--json"]
    run = cli("batch", "bare.csv", *words, "--jobs", 1)
    (row,) = lines(run.out)
    assert (run.code, row["status"], row["machines"]) == (1, "infeasible", 5)


@pytest.mark.parametrize("output", ["out.jsonl", "out.csv", "in/out.csv"])
def test_an_interrupted_batch_resumes(cli, solved, output):
    words = ["batch", "in", "-o", output, "--jobs", 1]
    Path("in/c.csv").write_text("id\nstop\n")
    stopped = cli(*words)
    assert (stopped.code, "Add --resume" in stopped.err) == (130, True)
    Path("in/c.csv").write_text("id\ngo\n")
    Path("in/a.csv").write_text("id\nchanged\n")
    solved.clear()
    resumed = cli(*words, "--resume")
    assert (resumed.code, solved) == (0, ["in/a.csv", "in/c.csv"])
    saved = Path(output).read_text()
    assert (cli(*words).out, Path(output).read_text()) == (resumed.out, saved)
    assert len(solved) == 5


def test_resuming_keeps_the_rows_of_other_files(cli):
    for name in ("in/b.csv", "in/a.csv"):
        cli("batch", name, "-o", "out.jsonl", "--resume", "--jobs", 1)
    assert [row["file"] for row in lines(Path("out.jsonl").read_text())] == ["in/b.csv", "in/a.csv"]


def test_file_names_stay_text(cli):
    name = "=1+1\n\033[2J.csv"
    shutil.copy("in/a.csv", name)
    run = cli("batch", name, "-o", "out.csv", "--jobs", 1)
    (row,) = csv.DictReader(Path("out.csv").read_text().splitlines())
    assert row["file"] == r"'=1+1\n\x1b[2J.csv"
    assert "\033" not in run.out + run.err


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["in", "--resume"], "--resume needs -o"),
        (["in", "-o", "in/a.csv"], "would replace an input"),
        (["in/b.csv", "-o", "in/a.csv", "--resume"], "line 1 is not from a batch"),
        (["in", "-o", "in"], "it is a folder"),
        (["in", "--time-limit", -1], "0 or more"),
    ],
)
def test_bad_usage_changes_no_file(cli, words, message):
    run = cli("batch", *words)
    assert (run.code, message in run.err) == (2, True)
    assert Path("in/a.csv").read_text() == "id,deadline\nx,1\n"


@pytest.mark.parametrize("audit", [[], ["--audit"]])
def test_plans_on_unlimited_machines(cli, audit):
    Path("plan.csv").write_text("id,duration\na,3\nb,3\nc,3\n")
    words = ["batch", "plan.csv", "--use", "all", "-m", "unlimited", "--jobs", 1, *audit]
    for _ in range(2):
        run = cli(*words, "-o", "out.csv", "--resume")
        assert (run.code, run.out.splitlines()[1].split()[2:5]) == (0, ["3", "unlimited", "3"])
    assert "1 row kept" in run.err
    assert lines(cli(*words, "--json").out)[0]["machines"] is None
