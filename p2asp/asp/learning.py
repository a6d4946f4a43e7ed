"""Runs in the solver's child: searches inside ever narrower windows, and logs what it learns."""

import tempfile
from bisect import bisect_left
from collections.abc import Callable, Mapping, Sequence
from concurrent.futures import Future
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

import clingo
from clingo import Function, Number

T = TypeVar("T")
Windows = Mapping[int, tuple[int, int]]  # Each job's first and last start.

# The log gives each clause in terms of the shown atoms, which loses nothing if the solver invents
# no atoms and decides on no others. It lacks clauses that are shortened on the fly, so none are.
_OPTIONS = (
    *("--lemma-out-txt", "--lemma-out-dom=output", "--outf=3", "--warn=none"),
    *("--trans-ext=no", "--otfs=0", "--heuristic=Domain", "--dom-mod=level,show"),
)
_SHOWN = "#show started/2. #show running/2. #show total/3."


class _Application(clingo.Application):
    """Only the application can log clauses. It keeps control until it ends, so it has a thread."""

    def __init__(self, most_lemmas: int | None) -> None:
        self._tasks: SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None] = SimpleQueue()
        self._folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        path = Path(self._folder.name, "lemmas")
        self._log = path.open("w+", encoding="utf-8")
        options = [*_OPTIONS, f"--lemma-out={path}"]
        if most_lemmas:
            options.append(f"--lemma-out-max={most_lemmas}")
        self._thread = Thread(target=clingo.clingo_main, args=(self, options), daemon=True)
        self._thread.start()

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        self._folder.cleanup()  # The log stays open, and nothing is left if this process is killed.
        self.control = control
        for task, outcome in iter(self._tasks.get, None):
            try:
                outcome.set_result(task())
            except Exception as fault:  # The application would only print it.
                outcome.set_exception(fault)

    def begin(self, task: Callable[[], T]) -> Future[T]:
        outcome: Future[T] = Future()
        self._tasks.put((task, outcome))
        return outcome

    def wait_for(self, outcome: Future[T]) -> T:
        while self._thread.is_alive():
            try:
                return outcome.result(timeout=1)
            except TimeoutError:
                continue
        raise RuntimeError("clingo's application ended early")

    def end(self) -> str:
        """Returns the log, which is complete only now."""
        self._tasks.put(None)
        self._thread.join()
        with self._log as log, self._folder:
            return log.read()


class Learner:
    """Holds one grounding of search.lp."""

    def __init__(self) -> None:
        self._application: _Application | None = None
        self._windows: Windows = {}
        self._literals: dict[tuple[int, int], int] = {}

    def ground(self, program: str, windows: Windows, most_lemmas: int | None) -> None:
        self.lemmas()
        application = self._application = _Application(most_lemmas)
        self._windows, self._literals = windows, {}

        def ground() -> None:
            control = application.control
            control.enable_cleanup = control.enable_enumeration_assumption = False
            control.add("base", [], program + _SHOWN)
            control.ground([("base", [])])

        self._grounding = application.begin(ground)

    def solve(self, windows: Windows, conflicts: int | None) -> tuple[bool | None, dict[int, int]]:
        """Whether there is a schedule, and its starts. Windows may narrow, and never widen."""
        assert self._application
        application = self._application
        application.wait_for(self._grounding)
        return application.wait_for(application.begin(partial(self._solve, application.control, windows, conflicts)))

    def lemmas(self) -> str:
        """Ends the search. Returns what it learned, one ASP constraint on each line."""
        application, self._application = self._application, None
        return application.end() if application else ""

    def _solve(
        self, control: clingo.Control, windows: Windows, conflicts: int | None
    ) -> tuple[bool | None, dict[int, int]]:
        atoms, literals, starts = control.symbolic_atoms, self._literals, {}

        def started(job: int, slot: int) -> int:
            if (job, slot) not in literals:
                atom = atoms[Function("started", [Number(job), Number(slot)])]
                assert atom
                literals[job, slot] = atom.literal
            return literals[job, slot]

        def read(model: clingo.Model) -> None:
            for job, (first, last) in windows.items():
                key = lambda slot: model.is_true(started(job, slot))
                starts[job] = first + bisect_left(range(first, last), True, key=key)

        if windows != self._windows:
            with control.backend() as backend:
                for job, (first, last) in windows.items():
                    if first > self._windows[job][0]:
                        backend.add_rule([], [started(job, first - 1)])
                    if last < self._windows[job][1]:
                        backend.add_rule([], [-started(job, last)])
            self._windows = windows
        control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
        return control.solve(on_model=read).satisfiable, starts


learner = Learner()
