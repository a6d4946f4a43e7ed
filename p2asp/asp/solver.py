"""Runs clingo in a child process, under the time limit."""

import contextlib
import os
from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import printable
from p2asp.parallel.child import Abandoned, Child, Died, borrowed, pack, unpack
from p2asp.runtime.limits import Clock

MEMORY_VARIABLE = "P2ASP_SOLVER_MEMORY_MB"
_WORKER = "p2asp.asp.worker"
# A child that has worked this long has gathered symbols, which clingo never frees.
_WORKING_SECONDS = 3.0

_NO_MEMORY = ("bad_alloc", "can't start new thread")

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
    """clingo in one child process. Get one from ``running``."""

    def __init__(self, child: Child, clock: Clock, megabytes: int) -> None:
        self.clock, self._child, self._megabytes = clock, child, megabytes

    def ground(self, program: str, options: Sequence[str] = ()) -> list[str]:
        """Replaces the program. Returns clingo's remarks on it."""
        messages: list[str] = self.call(f"{_WORKER}:session.ground", program, list(options))
        return messages

    def remarks_on(self, program: str, options: Sequence[str] = ()) -> list[str]:
        """As ``ground``, but if clingo refuses the program, its reason is the one remark."""
        try:
            return self.ground(program, options)
        except ProgramError as error:
            return [str(error)]

    def solve(self, conflicts: int | None = None, assumptions: Sequence[int] = ()) -> Answer:
        """A budget of conflicts, unlike one of seconds, gives the same answer on every run."""
        return Answer(*self.call(f"{_WORKER}:session.solve", conflicts, list(assumptions)))

    def literals(self, name: str, arity: int) -> list[tuple[int, Atom]]:
        """The ground atoms of a predicate, each with the number that assumptions use."""
        atoms: list[tuple[int, Atom]] = self.call(f"{_WORKER}:session.literals", name, arity)
        return atoms

    def call(self, function: Callable[..., Any] | str, *arguments: object) -> Any:
        """Runs any function in the child, under the time and memory limits.

        Give it as ``"module:name"`` to keep clingo out of this process. The arguments and the
        value must pickle. ``worker.session.control`` holds the program grounded last.
        """
        if not self._child.calls:
            self._exchange(pack(f"{_WORKER}:limit_memory", self._megabytes))
        return self._exchange(pack(function, *arguments))

    def _exchange(self, request: bytes) -> Any:
        self.clock.check()
        try:
            return unpack(self._child.exchange(request, lambda: not self.clock.remaining))
        except Abandoned:
            self._child.stop()  # It is still at work, so it can answer nothing else.
            self.clock.check()
            raise
        except Died as death:
            raise Undecided(f"the solver crashed, or ran out of memory ({death})") from None
        except (InputError, Undecided):
            raise
        except Exception as error:
            raise _explained(error) from error


def _explained(error: Exception) -> Undecided:
    if isinstance(error, MemoryError) or any(words in str(error) for words in _NO_MEMORY):
        return Undecided(f"the solver ran out of memory ({MEMORY_VARIABLE} sets its limit)")
    if isinstance(error, RuntimeError):
        return ProgramError(str(error))
    return Undecided(f"the solver failed ({type(error).__name__}: {printable(str(error)[:300])})")


@contextlib.contextmanager
def running(clock: Clock, usual_megabytes: int = 0) -> Iterator[Solver]:
    """A solver bound to ``clock``. Any exception, Ctrl-C included, ends its process.

    Its memory is limited by the environment, or else by ``usual_megabytes`` if that is given.
    """
    clock.check()
    megabytes = os.environ.get(MEMORY_VARIABLE) or str(usual_megabytes)
    if not megabytes.isdecimal():
        raise InputError(f"{MEMORY_VARIABLE} must be a whole number of megabytes")
    with borrowed(megabytes, preload=_WORKER, guarded=False) as child:
        yield Solver(child, clock, int(megabytes))
        if child.busy_seconds > _WORKING_SECONDS:
            child.stop()
