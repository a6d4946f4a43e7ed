"""The facts about an instance that rules can see."""

import json
import numbers
import re
from collections.abc import Collection, Iterator, Mapping

from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.checker import deadlines
from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.values import is_text
from p2asp.rules import tree
from p2asp.scheduling.problem import is_real

Attribute = tuple[str, str, int | str | bool]
_NO_VALUE = re.compile(r"#N/A|#NAME\?|#[A-Z/0]+!")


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
    instance: Instance, attributes: Collection[Attribute], atoms: Collection[tree.Atom]
) -> Iterator[Atom]:
    """``atoms`` are those of the vocabulary. Only numbers that they read appear: any may be too
    large, and a file may use the name of one that it does not read for a helper."""
    read = {atom.signature for atom in atoms}
    for job in instance.jobs if atoms else ():
        _require_small(job.id, "release time", max(0, job.release))
    for job in instance.jobs:
        yield "job", job.id
        yield from (("before", link.id, job.id) for link in job.links)
        if ("duration", 2) in read:
            yield "duration", job.id, job.duration
        if ("release", 2) in read:
            yield "release", job.id, max(0, job.release)
        if tree.PRIORITY in read and job.priority is not None:
            _require_small(job.id, "priority", job.priority)
            yield "priority", job.id, job.priority
        for name, amount in job.uses.items() if job.duration and ("uses", 3) in read else ():
            _require_small(job.id, f"amount of {quoted(name)}", amount)
            yield "uses", job.id, name, amount
    if ("deadline", 2) in read:
        for name, deadline in deadlines(instance.jobs).items():
            if is_real(deadline):
                _require_small(name, "deadline", deadline)
                yield "deadline", name, deadline
    keys = [atom.arguments[1] for atom in atoms if atom.signature == ("attr", 3)]
    wanted = {key if isinstance(key, str) else None for key in keys}
    for name, key, held in attributes:
        if key in wanted or None in wanted:
            require_calculated(name, key, held)
            if isinstance(held, int):
                _require_small(name, f"attribute {quoted(key)}", held)
            elif not is_text(key + held):
                raise InputError(f"job {quoted(name)}: {quoted(key)} holds a broken character")
            yield "attr", name, key, (str(held).lower(),) if isinstance(held, bool) else held


def require_calculated(job: str, key: str, held: object) -> None:
    """Two cells that both show a formula's failure must not pass for one value."""
    if isinstance(held, str) and _NO_VALUE.fullmatch(held):
        cause = f"holds the spreadsheet error {held}"
        if held == "#UNCALCULATED!":
            cause = "is a formula with no saved value; open the workbook and save it again"
        raise InputError(f"job {quoted(job)}: a rule reads its {quoted(key)}, which {cause}")


def _require_small(job: str, what: str, number: int) -> None:
    if abs(number) > LARGEST:
        raise InputError(
            f"job {quoted(job)}: rules see its {what} as it is, and {number} is beyond the"
            f" {LARGEST:,} that clingo's integers allow"
        )
