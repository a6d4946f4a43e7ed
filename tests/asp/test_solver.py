import json
import os
import signal
import subprocess
import sys

import psutil
import pytest
from oracle import independent, needing, saved
from parallel.watching import eventually

import p2asp
from p2asp.asp import solver
from p2asp.drivers.solve import solve_with
from p2asp.messages.errors import Undecided
from p2asp.parallel import child
from p2asp.parallel.child import stop_spares
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock

ENDLESS = "n(0). n(X+1) :- n(X). :- n(-1)."


def workers(process):
    children = process.children(recursive=True)
    return [c for c in children if c.status() != "zombie" and "asp.worker" in " ".join(c.cmdline())]


@pytest.fixture
def endless(tmp_path):
    (tmp_path / "endless.lp").write_text(ENDLESS)
    stop_spares()
    return tmp_path / "endless.lp"


def test_the_time_limit_ends_a_grounding_and_its_process(endless):
    result = p2asp.solve(independent(3), rules=[endless], time_limit=0.5)
    assert (result.status, result.lower_bound) == ("unknown", 2)
    assert "time limit" in result.notes[-1]
    assert not workers(psutil.Process())


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the memory limit")
def test_a_grounding_that_exhausts_memory_ends_in_a_message(tmp_path, monkeypatch):
    (tmp_path / "big.lp").write_text("n(1..400000000). :- n(-1).")
    monkeypatch.setenv(solver.MEMORY_VARIABLE, "300")
    result = p2asp.solve(independent(3), rules=[tmp_path / "big.lp"], time_limit=None)
    assert result.status == "unknown" and "memory" in result.notes[-1]


def test_a_crash_leaves_the_best_result(monkeypatch):
    def crash_first(self, *arguments):
        self._child._process.kill()
        return real(self, *arguments)

    real = solver.Solver.call
    monkeypatch.setattr(solver.Solver, "call", crash_first)
    result = solve_with(needing("solver"), None, Clock(None), RuleSet())
    assert result.status == "feasible" and "crashed" in result.notes[-1]
    assert p2asp.verify(needing("solver"), result).verdict == "verified"


@pytest.mark.parametrize(
    ("code", "cause"),
    [
        ("raise ImportError('no libclingo')", "ImportError: no libclingo"),
        ("raise SystemExit('wrong processor')", "exit status 1: wrong processor"),
    ],
)
def test_the_solver_has_our_path_and_reports_its_real_error(code, cause, tmp_path, monkeypatch):
    instance = needing("solver")
    (tmp_path / "clingo.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    result = p2asp.solve(instance)
    assert result.status == "feasible" and cause in result.notes[-1]


def test_any_function_runs_beside_clingo_and_under_the_clock():
    with solver.running(Clock(60)) as running:
        running.ground("a(1..3).")
        assert running.call("p2asp.asp.worker:session.control.symbolic_atoms.__len__") == 3
        loaded = running.call(eval, "list(__import__('sys').modules)")
        assert not {"jinja2", "psutil", "subprocess", "p2asp.model.instance"} & set(loaded)
        running.clock = Clock(0.1)
        with pytest.raises(Undecided, match="time limit"):
            running.call("time:sleep", 99)
    with solver.running(Clock(60)) as running:
        assert running.call(abs, -1) == 1


def test_an_idle_solver_retires(monkeypatch):
    monkeypatch.setattr(child, "_SPARE_SECONDS", 0)
    p2asp.audit(independent(2))
    assert eventually(lambda: not workers(psutil.Process()))


@pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals")
@pytest.mark.parametrize("name", ["SIGINT", "SIGTERM", "SIGKILL"])
def test_no_process_outlives_the_command(name, endless, tmp_path):
    words = ["solve", saved(tmp_path, independent(3)), "--rules", endless, "--json"]
    with subprocess.Popen(
        [sys.executable, "-m", "p2asp", *words],
        stdout=subprocess.PIPE,
        # A test run in the background would pass on an ignored SIGINT.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as command:
        (worker,) = eventually(lambda: workers(psutil.Process(command.pid)))
        eventually(lambda: worker.cpu_times().user > 0.3)
        command.send_signal(getattr(signal, name))
        printed = command.stdout.read()
    assert eventually(lambda: not worker.is_running() or worker.status() == "zombie")
    if name != "SIGKILL":
        assert "interrupted" in json.loads(printed)["notes"][-1]
