"""Schedules whose optimality can be proved.

The names in ``__all__``, and those of ``p2asp.testing``, are the public API. Every other module
is internal. Names load on first use, so that a command imports only what it needs.
"""

from collections.abc import Iterable
from importlib import import_module
from typing import TYPE_CHECKING, Any

from p2asp.version import __version__

if TYPE_CHECKING:
    from p2asp.drivers.audit import Audit, audit
    from p2asp.drivers.facts import facts
    from p2asp.drivers.solve import solve
    from p2asp.drivers.sweep import SweepRow, sweep
    from p2asp.drivers.verify import Verification, verify
    from p2asp.explanation.explain import explain
    from p2asp.messages.errors import InputError, Undecided
    from p2asp.model.instance import Instance
    from p2asp.model.job import Job, Link, Resource
    from p2asp.model.result import Interrupted, Placement, Result
    from p2asp.page.report import report
    from p2asp.readers import load
    from p2asp.rules.loading import Rules

__all__ = [
    "Audit",
    "InputError",
    "Instance",
    "Interrupted",
    "Job",
    "Link",
    "Placement",
    "Resource",
    "Result",
    "Rules",
    "SweepRow",
    "Undecided",
    "Verification",
    "__version__",
    "audit",
    "explain",
    "facts",
    "load",
    "report",
    "solve",
    "sweep",
    "verify",
]

_HOMES = {
    "drivers.audit": ("Audit", "audit"),
    "drivers.facts": ("facts",),
    "drivers.solve": ("solve",),
    "drivers.sweep": ("SweepRow", "sweep"),
    "drivers.verify": ("Verification", "verify"),
    "messages.errors": ("InputError", "Undecided"),
    "explanation.explain": ("explain",),
    "model.instance": ("Instance",),
    "model.job": ("Job", "Link", "Resource"),
    "page.report": ("report",),
    "readers": ("load",),
    "model.result": ("Interrupted", "Placement", "Result"),
    "rules.loading": ("Rules",),
}


def _read_graph(graph: Any, use: str | Iterable[str] | None, machines: int | None) -> "Instance":
    from p2asp.readers.graphs import read_graph

    return read_graph(graph, use, machines)


if not TYPE_CHECKING:  # Hidden from type checkers, which would accept any misspelt name.

    def __getattr__(name: str) -> object:
        if name in __all__:
            # The model knows no reader, so it is handed the one that Instance.from_networkx offers.
            import_module("p2asp.model.graph_reader").read = _read_graph
        if name == "testing":
            return import_module("p2asp.testing")
        for module, names in _HOMES.items():
            if name in names:
                return getattr(import_module(f"p2asp.{module}"), name)
        raise AttributeError(f"module 'p2asp' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return list(__all__)
