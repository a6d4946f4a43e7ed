"""Standard output in any locale, on a terminal and when it is full; and SIGTERM."""

import io
import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from p2asp.cli import solve
from p2asp.cli.main import main

DATA = [["solve", "--to", "csv"], ["solve", "--to", "svg"], ["convert", "--to", "csv"], ["facts"]]
posix_only = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and devices")


@pytest.fixture(autouse=True)
def plan(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    jobs = [{"id": "café"}, {"id": "сборка"}, {"id": "\x1b[31m\x9b\u202ered", "deadline": 1}]
    Path("plan.json").write_text(json.dumps({"jobs": jobs}))


def printed(monkeypatch, words, encoding, terminal):
    stream = io.TextIOWrapper(io.BytesIO(), encoding)
    stream.isatty = lambda: terminal
    monkeypatch.setattr(sys, "stdout", stream)
    assert main([*words, "plan.json"]) == 0
    return stream.buffer.getvalue()


def run_into(stream, *words, **environment):
    return subprocess.run(
        [sys.executable, "-m", "p2asp", *words],
        stdout=stream,
        stderr=subprocess.PIPE,
        text=True,
        env=os.environ | environment,
    )


@pytest.mark.parametrize("words", DATA, ids=" ".join)
def test_data_is_utf8_in_any_locale(monkeypatch, words):
    data = printed(monkeypatch, words, "cp1252", terminal=False)
    assert data == printed(monkeypatch, words, "utf-8", terminal=False)
    assert "café" in data.decode() and "сборка" in data.decode()


@pytest.mark.parametrize("words", [*DATA, ["solve", "--json"], ["convert"]], ids=" ".join)
def test_a_terminal_gets_no_control_codes(monkeypatch, words):
    text = printed(monkeypatch, words, "utf-8", terminal=True).decode()
    assert "[31m" in text and not {"\x1b", "\x9b", "\u202e"} & set(text)


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs /dev/full")
@pytest.mark.parametrize("unbuffered", ["", "1"])
@pytest.mark.parametrize("words", [["solve", "plan.json"], ["generate"], ["--version"]])
def test_a_full_standard_output(words, unbuffered):
    with Path("/dev/full").open("w") as full:
        done = run_into(full, *words, PYTHONUNBUFFERED=unbuffered)
    message = "p2asp: error: cannot write to standard output: No space left on device\n"
    assert (done.returncode, done.stderr) == (2, message)


@posix_only
def test_a_log_behind_dev_stdout_is_added_to():
    Path("log").write_text("earlier\n")
    with Path("log").open("a") as log:
        run_into(log, "batch", "plan.json", "--jobs", "1", "-o", "/dev/stdout")
    earlier, row, header, _ = Path("log").read_text().splitlines()
    assert (earlier, json.loads(row)["file"], header.split()[0]) == ("earlier", "plan.json", "file")


@posix_only
def test_sigterm_before_there_is_a_result(cli, monkeypatch):
    monkeypatch.setattr(solve, "load_instance", lambda _: signal.raise_signal(signal.SIGTERM))
    assert cli("solve", "plan.json").code == 143
    assert signal.getsignal(signal.SIGTERM) == signal.SIG_DFL


@posix_only
def test_a_second_sigterm_does_not_stop_the_saving(cli, monkeypatch):
    def terminated_first(function):
        return lambda *arguments: signal.raise_signal(signal.SIGTERM) or function(*arguments)

    monkeypatch.setattr("p2asp.asp.solver.Solver.call", terminated_first(pytest.fail))
    monkeypatch.setattr(solve, "write_atomically", terminated_first(solve.write_atomically))
    Path("late.lp").write_text(":- start(J,0).")
    cli("solve", "plan.json", "--rules", "late.lp", "-o", "result.json")
    assert "interrupted" in json.loads(Path("result.json").read_text())["notes"][-1]
