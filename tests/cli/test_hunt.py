import json
import signal
import subprocess
import sys

import psutil
import pytest
from parallel.watching import all_gone, eventually, pids_in

from p2asp.messages.errors import Undecided
from p2asp.testing import hunt


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("use", [[], ["--use", "durations,resources"]])
def test_a_saved_case_is_an_instance_with_its_optimum(cli, tmp_path, use):
    run = cli("hunt", "--scheduler", "edf", *use, "-o", "case.json", "--jobs", 1)
    assert run.code == 1
    assert run.out.startswith("suboptimal: ")
    assert "no job or edge can be removed" in run.out
    expected = json.loads((tmp_path / "case.json").read_text())["expected"]
    solved = json.loads(cli("solve", "case.json", "--json").out)
    assert solved["lmax"] == expected["lmax"]
    assert use or not solved["notes"]


def test_the_seed_decides_the_run_and_the_processes_do_not(cli):
    words = ["hunt", "--scheduler", "greedy", "-m", 3, "--seed"]
    serial = cli(*words, 1, "--jobs", 1).out
    assert serial == cli(*words, 1, "--jobs", 2).out
    assert serial.split("Found")[0] != cli(*words, 0, "--jobs", 1).out.split("Found")[0]


def test_nothing_found_saves_nothing(cli, tmp_path):
    run = cli("hunt", "--scheduler", "greedy", "--count", 50, "-o", "case.json", "--jobs", 1)
    assert (run.code, run.out) == (0, "no failure found: valid and optimal on 50 instances\n")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize(
    ("kind", "words"),
    [
        ("crash", ["exit 4"]),
        ("hang", ["sleep 99", "--timeout", 0.1]),
        ("garbage", [r"printf '\033[2J'"]),
        ("invalid", ["""echo '{"schedule": []}'"""]),
        ("wrong value", ["echo 99 1 1 -1", "--format", "itmo", "--size", 1]),
    ],
)
def test_each_kind_of_failure_is_called_by_its_name(cli, kind, words):
    run = cli("hunt", "--jobs", 1, "--command", *words)
    assert (run.code, run.out.partition(":")[0]) == (1, kind)
    assert "Shrunk to 1 job and 0 edges" in run.out
    assert "\033" not in run.out


def test_a_failure_that_does_not_repeat_is_flagged(cli):
    run = cli("hunt", "--jobs", 1, "--command", "test -e once || { touch once; exit 1; }")
    assert (run.code, "a second run did not fail" in run.err) == (1, True)


def test_an_unfinished_or_undecided_hunt_is_no_pass(cli, monkeypatch):
    def undecided(*_):
        raise Undecided("no time")

    words = ["hunt", "--scheduler", "greedy", "--jobs", 1, "--count", 3]
    assert cli(*words, "--time-limit", 0).code == 3
    monkeypatch.setattr(hunt, "judge", undecided)
    run = cli(*words)
    assert (run.code, run.out) == (3, "undecided: 0 instances passed, but 3 could not be judged\n")


def test_ctrl_c_while_shrinking_keeps_the_failure(cli, monkeypatch, tmp_path):
    def interrupt(*_):
        raise KeyboardInterrupt

    monkeypatch.setattr(hunt, "simplifications", interrupt)
    run = cli("hunt", "--scheduler", "edf", "--jobs", 1, "-o", "case.json")
    assert (run.code, "it may shrink further" in run.out) == (1, True)
    assert "expected" in json.loads((tmp_path / "case.json").read_text())


def test_progress_is_shown_on_a_terminal(cli, monkeypatch):
    monkeypatch.setattr("p2asp.cli.status_line._TERMINAL_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    progress = cli("hunt", "--scheduler", "edf", "--jobs", 1).err
    assert "1 instance tried" in progress
    assert "found: suboptimal; shrinking" in progress


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_leaves_no_process(tmp_path, jobs):
    command = "sleep 99 & echo $! >> pids; wait"
    words = ["hunt", "--command", command, "--timeout", "99", "--jobs", str(jobs)]
    with subprocess.Popen(
        [sys.executable, "-m", "p2asp", *words],
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        eventually(lambda: len(pids_in(tmp_path / "pids")) == jobs)
        family = [child.pid for child in psutil.Process(process.pid).children(recursive=True)]
        process.send_signal(signal.SIGINT)
        _, errors = process.communicate(timeout=30)
    assert (process.returncode, b"Traceback" in errors) == (130, False)
    assert all_gone(family)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "one of the arguments"),
        (["--command", "./absent", "--jobs", 2], "cannot start"),
        (["--command", "true", "--format", "itmo", "--releases"], "cannot hold release times"),
        (["--command", "true", "--format", "itmo", "--use", "durations"], "only one-slot jobs"),
        (["--scheduler", "edf", "--use", "duration"], 'did you mean "durations"'),
        (["--scheduler", "edf", "--use", "all", "--makespan"], "none can be hard"),
        (["--scheduler", "edf", "--gap", -1], "0 or more"),
        (["--scheduler", "edf", "-o", "no/case.json"], "the folder does not exist"),
        (["--scheduler", "edf", "-o", "."], "it is a folder"),
        (["--scheduler", "edf", "--jobs", 0], "at least 1"),
    ],
)
def test_bad_usage(cli, words, message):
    run = cli("hunt", *words)
    assert (run.code, message in run.err) == (2, True)
