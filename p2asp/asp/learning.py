"""Runs in the solver's child: searches inside ever narrower windows, and logs what it learns."""

import tempfile
from bisect import bisect_left
from collections.abc import Callable, Sequence
from concurrent.futures import Future, wait
from functools import partial
from pathlib import Path
from queue import SimpleQueue
from threading import Thread
from typing import Any, TypeVar

import clingo
from clingo import Function, Number

from p2asp.asp.worker import QUIET, Outcome, Windows, chosen_in, ground_atoms

T = TypeVar("T")

# The log gives each clause in terms of the shown atoms, which loses nothing if the solver invents
# no atoms and decides on no others. It lacks clauses that are shortened on the fly, so none are.
_OPTIONS = (
    *("--lemma-out={log}", "--lemma-out-txt", "--lemma-out-dom=output", *QUIET),
    *("--trans-ext=no", "--otfs=0", "--heuristic=Domain", "--dom-mod=level,show"),
    *("--score-res=multiset", "--save-progress=20"),  # These make for fewer conflicts.
)
_SHOWN = "#show started/2. #show running/2. #show total/3. #show chosen/2. #show occupies/3."


class _Application(clingo.Application):
    """Only the application can log clauses. It keeps control until it ends, so it has a thread."""

    def __init__(self, options: Sequence[str]) -> None:
        self._tasks: SimpleQueue[tuple[Callable[[clingo.Control], Any], Future[Any]] | None]
        self._tasks = SimpleQueue()
        self.remarks: list[str] = []
        self._begun: Future[clingo.Control] = Future()
        folder = tempfile.TemporaryDirectory(ignore_cleanup_errors=True)
        path = Path(folder.name, "lemmas")
        self._log = path.open("w+", encoding="utf-8")
        options = ["--outf=3", *(option.format(log=path) for option in options)]
        self._thread = Thread(target=clingo.clingo_main, args=(self, options), daemon=True)
        self._thread.start()
        with folder:  # The log stays open, and nothing is left if this process is killed.
            self._control = self.wait_for(self._begun)

    def logger(self, code: clingo.MessageCode, message: str) -> None:
        self.remarks.append(message)

    def main(self, control: clingo.Control, files: Sequence[str]) -> None:
        self._begun.set_result(control)
        for task, outcome in iter(self._tasks.get, None):
            try:
                outcome.set_result(task(control))
            except Exception as fault:  # The application would only print it.
                outcome.set_exception(fault)

    def begin(self, task: Callable[[clingo.Control], T]) -> Future[T]:
        outcome: Future[T] = Future()
        self._tasks.put((task, outcome))
        self._latest: Future[Any] = outcome
        return outcome

    def wait_for(self, outcome: Future[T]) -> T:
        while not wait([outcome], timeout=1).done:
            if not self._thread.is_alive():
                raise RuntimeError("clingo ended before it had answered")
        return outcome.result()

    def end(self) -> str:
        """Returns the log, which is complete only now."""
        if not self._latest.done():
            self._control.interrupt()
        self._tasks.put(None)
        self._thread.join()
        with self._log as log:
            return log.read()


class _Grounding:
    """search.lp, with the windows that it has been narrowed to."""

    def __init__(self, program: str, windows: Windows, most_lemmas: int | None) -> None:
        self.application, self._windows = _Application(self._options(most_lemmas)), windows
        self._grounded = self.application.begin(partial(self._ground, program))
        self._literals: dict[tuple[int, int], int] = {}

    def begin_solving(self, windows: Windows, conflicts: int | None) -> None:
        """The windows must lie inside the last ones. Each search logs up to ``most_lemmas``."""
        self._solved = self.application.begin(partial(self._solve, windows, conflicts))

    def remarks(self) -> list[str]:
        """What clingo said of the program, once it is grounded."""
        try:
            self.application.wait_for(self._grounded)
        except RuntimeError as error:
            return ["".join(self.application.remarks) or str(error)]
        return self.application.remarks

    def literals(self, name: str, arity: int) -> list[tuple[int, Any]]:
        listing = self.application.begin(lambda control: ground_atoms(control, name, arity))
        return self.application.wait_for(listing)

    def has_refuted(self) -> bool:
        return self._solved.done() and self.outcome()[0] is False

    def outcome(self) -> Outcome:
        return self.application.wait_for(self._solved)

    def _options(self, most_lemmas: int | None) -> Sequence[str]:
        return [*_OPTIONS, f"--lemma-out-max={most_lemmas}"] if most_lemmas else _OPTIONS

    def _ground(self, program: str, control: clingo.Control) -> None:
        # Cleaning up would drop atoms that later windows name, and the assumption spoils the log.
        control.enable_cleanup = control.enable_enumeration_assumption = False
        control.add("base", [], program + _SHOWN)
        control.ground([("base", [])])
        self._atoms = control.symbolic_atoms

    def _solve(self, windows: Windows, conflicts: int | None, control: clingo.Control) -> Outcome:
        self._grounded.result()
        if windows != self._windows:
            self._narrow(windows, control)
        control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
        starts: list[tuple[int, int]] = []
        chosen: list[tuple[int, int]] = []

        def read(model: clingo.Model) -> None:
            starts.extend((job, self._start(job, model)) for job in windows if job >= 0)
            chosen.extend(chosen_in(control, model))

        return control.solve(on_model=read).satisfiable, starts, chosen

    def _narrow(self, windows: Windows, control: clingo.Control) -> None:
        with control.backend() as backend:
            for job, (first, last) in windows.items():
                if first > self._windows[job][0]:
                    backend.add_rule([], [self._started(job, first - 1)])
                if last < self._windows[job][1]:
                    backend.add_rule([], [-self._started(job, last)])
        self._windows = windows

    def _start(self, job: int, model: clingo.Model) -> int:
        first, last = self._windows[job]
        slots = range(first, last)
        return first + bisect_left(slots, True, key=lambda t: model.is_true(self._started(job, t)))

    def _started(self, job: int, slot: int) -> int:
        if (job, slot) not in self._literals:
            atom = self._atoms[Function("started", [Number(job), Number(slot)])]
            assert atom
            self._literals[job, slot] = atom.literal
        return self._literals[job, slot]


class _OrderGrounding(_Grounding):
    """order.lp. It logs nothing, since its clauses do not follow from the premises of lemmas."""

    def __init__(self, facts: str, encoding: str, windows: Windows) -> None:
        from p2asp.asp import differences  # Most searches never load clingo-dl.

        self._module, self._encoding = differences, encoding
        super().__init__(facts, windows, None)

    def _options(self, most_lemmas: int | None) -> Sequence[str]:
        return self._module.OPTIONS

    def _ground(self, program: str, control: clingo.Control) -> None:
        self._order = self._module.Differences(control, program, self._encoding, self._windows)

    def _solve(self, windows: Windows, conflicts: int | None, control: clingo.Control) -> Outcome:
        self._grounded.result()
        return self._order.solve(windows, conflicts)


class Learner:
    """Holds the latest grounding. Calls that begin some work return at once."""

    grounding: _Grounding | None = None

    def begin_grounding(self, program: str, windows: Windows, most_lemmas: int | None) -> None:
        self.end()
        self.grounding = _Grounding(program, windows, most_lemmas)

    def begin_grounding_by_order(self, facts: str, encoding: str, windows: Windows) -> None:
        self.end()
        self.grounding = _OrderGrounding(facts, encoding, windows)

    def end(self) -> str:
        """Stops any search. Returns what it learned, one ASP constraint on each line."""
        grounding, self.grounding = self.grounding, None
        return grounding.application.end() if grounding else ""


learner = Learner()
