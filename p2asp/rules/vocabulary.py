"""The facts about an instance that rules can see."""

import json
import numbers
from collections.abc import Collection, Iterator, Mapping

from clingo import SymbolType
from clingo.ast import AST

from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.checker import deadlines
from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.rules import tree
from p2asp.scheduling.problem import is_real
from p2asp.values import is_text
from p2asp.wording import quoted

Attribute = tuple[str, str, int | str | bool]


def attributes_of(instance: Instance) -> list[Attribute]:
    """One entry per value: a list gives one for each of its items."""
    return [
        (job.id, key, _plain(item))
        for job in instance.jobs
        for key, held in job.attributes.items()
        for item in (held if isinstance(held, list | tuple) else [held])
        if item is not None
    ]


def _plain(item: object) -> int | str | bool:
    if isinstance(item, str | bool):
        return item
    if isinstance(item, numbers.Real) and item % 1 == 0:
        return int(item)  # type: ignore[call-overload, no-any-return]
    return json.dumps(item, default=str) if isinstance(item, Mapping | list) else str(item)


def facts_for(
    instance: Instance, attributes: Collection[Attribute], atoms: Collection[AST]
) -> Iterator[Atom]:
    """Deadlines and attributes appear only if ``atoms`` read them: any may be too large."""
    for job in instance.jobs:
        _require_small(job.id, "release time", max(0, job.release))
        yield "job", job.id
        yield from (("before", earlier, job.id) for earlier in job.after)
    if any(tree.signature(atom) == ("deadline", 2) for atom in atoms):
        for name, deadline in deadlines(instance.jobs).items():
            if is_real(deadline):
                _require_small(name, "deadline", deadline)
                yield "deadline", name, deadline
    keys = [tree.value(atom.arguments[1]) for atom in atoms if tree.signature(atom) == ("attr", 3)]
    wanted = {
        key.string if key is not None and key.type == SymbolType.String else None for key in keys
    }
    for name, key, held in attributes:
        if key in wanted or None in wanted:
            if isinstance(held, int):
                _require_small(name, f"attribute {quoted(key)}", held)
            elif not is_text(key + held):
                raise InputError(f"job {quoted(name)}: {quoted(key)} holds a broken character")
            yield "attr", name, key, (str(held).lower(),) if isinstance(held, bool) else held


def _require_small(job: str, what: str, number: int) -> None:
    if abs(number) > LARGEST:
        raise InputError(
            f"job {quoted(job)}: rules see its {what} as it is, and {number} is beyond the"
            f" {LARGEST:,} that clingo's integers allow"
        )
