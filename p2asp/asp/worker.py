"""What runs beside clingo, in the solver's child process.

Grounding cannot be interrupted, has no memory cap and never frees its symbols, so it happens
there, where it can be killed. The solver waits for this module to load, so it imports little.
"""

import contextlib
import os
from collections.abc import Mapping
from typing import Any

import clingo

_LARGEST_DEFAULT_MEMORY = 8 << 30
# Any other remark of clingo's on a user's rules shows a fault in them.
QUIET = ("--warn=no-atom-undefined", "--warn=no-global-variable")
Windows = Mapping[int, tuple[int, int]]  # Each job's first and last start.
# Whether there is a schedule, each job with its start, and each job with each pool that it chose.
Outcome = tuple[bool | None, list[tuple[int, int]], list[tuple[int, int]]]


def plain(symbol: clingo.Symbol) -> Any:
    """Numbers and strings as themselves, functions as ``(name, *arguments)``."""
    kind = symbol.type
    if kind == clingo.SymbolType.Number:
        return symbol.number
    if kind == clingo.SymbolType.String:
        return symbol.string
    if kind == clingo.SymbolType.Function:
        return (symbol.name, *map(plain, symbol.arguments))
    return (str(symbol),)


def ground_atoms(control: clingo.Control, name: str, arity: int) -> list[tuple[int, Any]]:
    atoms = control.symbolic_atoms.by_signature(name, arity)
    return [(atom.literal, plain(atom.symbol)) for atom in atoms]


def chosen_in(control: clingo.Control, model: clingo.Model) -> list[tuple[int, int]]:
    atoms = control.symbolic_atoms.by_signature("chosen", 2)
    true = (atom.symbol.arguments for atom in atoms if atom.literal and model.is_true(atom.literal))
    return [(job.number, pool.number) for job, pool in true]


class Session:
    """Holds the program grounded last, so that it can be solved more than once."""

    control: clingo.Control

    def ground(self, program: str, options: list[str]) -> list[str]:
        messages: list[str] = []
        self.control = clingo.Control(
            [*QUIET, *options], lambda _, text: messages.append(text), 1000
        )
        try:
            self.control.add("base", [], program)
            self.control.ground([("base", [])])
        except RuntimeError as error:
            raise RuntimeError("".join(messages) or str(error)) from None
        return messages

    def literals(self, name: str, arity: int) -> list[tuple[int, Any]]:
        return ground_atoms(self.control, name, arity)

    def solve(self, conflicts: int | None, assumptions: list[int]) -> tuple[Any, ...]:
        self.control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
        core: list[int] = []
        shown: list[Any] = [()]

        def keep(model: clingo.Model) -> None:
            shown[0] = model.symbols(shown=True)

        result = self.control.solve(assumptions, on_model=keep, on_core=core.extend)
        return result.satisfiable, [plain(atom) for atom in shown[0]], core


session = Session()


def limit_memory(megabytes: int) -> None:
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has limits.
        import resource

        physical = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
        limit = megabytes << 20 or min(physical // 2, _LARGEST_DEFAULT_MEMORY)
        resource.setrlimit(resource.RLIMIT_AS, (limit, limit))
