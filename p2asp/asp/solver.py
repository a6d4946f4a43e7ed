"""Runs clingo in a child process, under the time limit."""

import atexit
import contextlib
import os
import pickle
import queue
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any, NamedTuple

from p2asp.errors import InputError, Undecided
from p2asp.limits import Clock

MEMORY_VARIABLE = "P2ASP_SOLVER_MEMORY_MB"
# Starting a process costs more than most solves, so a recent one is used again. It retires when
# idle, or when it has worked long enough to have gathered symbols that clingo never frees.
_IDLE_SECONDS = 1.0
_WORKING_SECONDS = 3.0

Atom = tuple[Any, ...]


class ProgramError(Undecided):
    """clingo refused the program."""


class Answer(NamedTuple):
    satisfiable: bool | None  # None: the conflict budget ran out first.
    atoms: list[Atom]  # Shown by the last model.
    core: list[int]

    def named(self, name: str) -> list[Any]:
        """The arguments of each atom of that name."""
        return [atom[1:] for atom in self.atoms if atom[0] == name]


class Solver:
    """One child process. Get one from ``running``."""

    def __init__(self, memory: str) -> None:
        self.memory, self.clock, self.worked = memory, Clock(None), 0.0
        self.timer: threading.Timer | None = None
        self._replies: queue.SimpleQueue[tuple[str, Any]] = queue.SimpleQueue()
        try:
            self._process = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("worker.py")), memory],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                start_new_session=True,  # Ctrl-C is the parent's to handle.
            )
        except OSError as error:
            raise Undecided(f"the solver could not be started: {error}") from None
        self._reader = threading.Thread(target=self._read, daemon=True)
        self._reader.start()

    def ground(self, program: str, options: Sequence[str] = ()) -> list[str]:
        """Replaces the program. Returns clingo's remarks on it."""
        messages: list[str] = self._call("ground", program, list(options))
        return messages

    def solve(self, conflicts: int | None = None, assumptions: Sequence[int] = ()) -> Answer:
        """A budget of conflicts, unlike one of seconds, gives the same answer on every run."""
        return Answer(*self._call("solve", conflicts, list(assumptions)))

    def literals(self, name: str, arity: int) -> list[tuple[int, Atom]]:
        """The ground atoms of a predicate, each with the number that assumptions use."""
        atoms: list[tuple[int, Atom]] = self._call("literals", name, arity)
        return atoms

    @property
    def alive(self) -> bool:
        return self._process.poll() is None

    def stop(self) -> None:
        self._process.kill()
        self._process.wait()
        self._reader.join()
        for pipe in (self._process.stdin, self._process.stdout):
            with contextlib.suppress(OSError):
                pipe.close()  # type: ignore[union-attr]

    def _read(self) -> None:
        assert self._process.stdout
        with contextlib.suppress(EOFError, OSError, pickle.UnpicklingError):
            while True:
                self._replies.put(pickle.load(self._process.stdout))
        self._replies.put(("crash", None))

    def _call(self, method: str, *arguments: object) -> Any:
        assert self._process.stdin
        began = time.monotonic()
        self.clock.check()
        with contextlib.suppress(OSError):  # The reader reports a dead process.
            self._process.stdin.write(pickle.dumps((method, arguments)))
            self._process.stdin.flush()
        while True:
            try:
                outcome, value = self._replies.get(timeout=min(0.2, self.clock.remaining))
                break
            except queue.Empty:
                self.clock.check()
        self.worked += time.monotonic() - began
        if outcome == "memory":
            raise Undecided(f"the solver ran out of memory ({MEMORY_VARIABLE} sets its limit)")
        if outcome == "crash":
            code = self._process.wait()
            raise Undecided(f"the solver crashed, or ran out of memory (exit status {code})")
        if outcome == "error":
            raise ProgramError(value)
        return value


_idle: list[Solver] = []
_idle_lock = threading.Lock()


@contextlib.contextmanager
def running(clock: Clock) -> Iterator[Solver]:
    """A solver bound to ``clock``. Any exception, Ctrl-C included, ends its process."""
    clock.check()
    solver = _take()
    solver.clock = clock
    try:
        yield solver
    except BaseException:
        solver.stop()
        raise
    if solver.worked > _WORKING_SECONDS:
        solver.stop()
        return
    solver.timer = threading.Timer(_IDLE_SECONDS, _retire, [solver])
    solver.timer.daemon = True
    with _idle_lock:
        _idle.append(solver)
        solver.timer.start()


def _take() -> Solver:
    memory = os.environ.get(MEMORY_VARIABLE) or "0"
    if not memory.isdecimal():
        raise InputError(f"{MEMORY_VARIABLE} must be a whole number of megabytes")
    with _idle_lock:
        while _idle:
            solver = _idle.pop()
            if solver.timer:
                solver.timer.cancel()
            if solver.alive and solver.memory == memory:
                return solver
            solver.stop()
    return Solver(memory)


def _retire(solver: Solver) -> None:
    with _idle_lock:
        if solver in _idle:
            _idle.remove(solver)
            solver.stop()


@atexit.register
def stop_idle() -> None:
    for solver in list(_idle):
        _retire(solver)


def _forget_parents_solvers() -> None:
    global _idle_lock
    _idle_lock = threading.Lock()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_parents_solvers)
