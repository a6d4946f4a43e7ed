"""Capacities and time off: from the file, from ``--resources``, ``--capacity`` and ``--off``."""

import math
import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import listed, quoted, suggestion
from p2asp.model.dates import WEEKDAYS
from p2asp.model.job import Resource
from p2asp.model.values import at_least, job_id
from p2asp.readers.drafts.draft import Draft, Supply
from p2asp.readers.options import Options
from p2asp.readers.plans.staff import Staff
from p2asp.readers.text.date_text import date_readings
from p2asp.readers.text.length_text import PERCENT, parse_length
from p2asp.readers.text.number_text import plain_integer
from p2asp.readers.text.source import naming
from p2asp.readers.text.week_text import weekdays_in

_THROUGH = re.compile(r" ?(?:\.\.+|–|—) ?| (?:to|until|-) |(?<=^\d{4}-\d\d-\d\d)[/:]")


def declare_resources(draft: Draft, given: object) -> None:
    """Takes in the resources that the file lists."""
    if not isinstance(given, Mapping):
        raise InputError(f'"resources" must map each name to a resource, not {quoted(given)}')
    for name, fields in given.items():
        with naming(f"resource {quoted(name)}"):
            supply = fields if isinstance(fields, Supply) else _declared(fields)
            draft.resources[job_id(name, "its name")] = supply
            supply.known_until = draft.setting.known_until.get(name, supply.known_until)


def _declared(fields: object) -> Supply:
    if isinstance(fields, Resource):
        fields = {"capacity": fields.capacity, "off": fields.off}
    elif not isinstance(fields, Mapping):
        fields = {"capacity": fields}
    if others := [str(key) for key in fields if key not in ("capacity", "off")]:
        raise InputError(f'it takes "capacity" and "off", not {listed(others)}')
    capacity = at_least(0, fields.get("capacity", 1), "the capacity")
    off = fields.get("off", [])
    if not isinstance(off, list | tuple) or not all(_is_pair(pair) for pair in off):
        raise InputError(f'"off" must be a list of [first, last] pairs, not {quoted(off)}')
    return Supply(capacity, list(map(tuple, off)))


def given_supplies(options: Options, draft: Draft) -> dict[str, Supply]:
    """What the options say. A capacity on the command line overrides the table's."""
    supplies = _listed(draft)
    for name, values in _by_name(options.capacity, "--capacity", "rig=2"):
        with naming(f"--capacity {quoted(name)}"):
            if len(values) != 1:
                raise InputError(f"it takes one number, not {quoted(values)}")
            _set_capacity(name, capacity_in(values[0]), supplies, draft)
    staff = Staff(draft.resources | supplies, draft.roles)
    for name, values in _by_name(options.off, "--off", "Ann=2027-03-08..2027-03-12"):
        with naming(f"--off {quoted(name)}"):
            for each in _meant(name, staff, draft) or [name]:
                add_time_off(supplies.setdefault(each, Supply()), values)
    return supplies


def _listed(draft: Draft) -> dict[str, Supply]:
    """A row with no role and no capacity may say more about someone, or about a whole role."""
    members = {name for names in draft.roles.values() for name in names}
    supplies = {name: own for name, own in draft.listed.items() if name in members}
    staff = Staff(draft.resources | supplies, draft.roles)
    for name, row in ((n, row) for n, row in draft.listed.items() if n not in members):
        if row.capacity is not None and not staff.lists(name):
            _warn_of_namesakes(name, staff, draft)
            meant: Sequence[str] = ()
        elif (meant := _meant(name, staff, draft)) and not staff.lists(name):
            draft.notes.warn(
                f"the row for {quoted(name)} in the resources table was taken to be about "
                f"{listed(meant)}. If it is another resource, give it a role or a capacity."
            )
        for each in meant or [name]:
            supplies.setdefault(each, Supply()).add(row)
    return supplies


def _set_capacity(name: str, capacity: int, supplies: dict[str, Supply], draft: Draft) -> None:
    """A role is as large as the table makes it, unless it is one row that counts its people."""
    staff = Staff(draft.resources | supplies, draft.roles) if draft.roles else Staff({}, {})
    meant = staff.whom(name)
    if staff.is_role(name) and not staff.lists(name):
        size = sum(map(staff.capacity, meant))
        if capacity == size:
            return
        if len(meant) > 1 or size == 1:
            raise InputError(
                f"that is the role of {listed(meant)}. To have {capacity:,} in it, add or remove "
                "rows of the resources table"
            )
    elif staff.need(name):
        _warn_of_namesakes(name, staff, draft)
        meant = ()
    elif staff.full_name(name):
        draft.notes.warn(f"the capacity of {quoted(name)} was taken as that of {listed(meant)}.")
    supplies.setdefault(meant[0] if meant else name, Supply()).capacity = capacity


def _meant(name: str, staff: Staff, draft: Draft) -> Sequence[str]:
    meant = staff.whom(name) if draft.roles else ()
    if staff.full_name(name):
        draft.aliases.setdefault(meant[0], set()).add(name)
    return meant


def _warn_of_namesakes(name: str, staff: Staff, draft: Draft) -> None:
    if draft.roles and (others := staff.whom(name)):
        draft.notes.warn(
            f"{quoted(name)} has a capacity, so it was taken as a resource of its own, and not as "
            f"{listed(others)}."
        )


def add_time_off(supply: Supply, values: Iterable[Any]) -> None:
    for value in values:
        if days := isinstance(value, str) and weekdays_in(value):
            supply.off += [WEEKDAYS[day] for day in sorted(days)]
        else:
            supply.off.append(time_off_in(value))


def add_supplies(draft: Draft, supplies: Mapping[str, Supply]) -> None:
    """A name that no job uses is probably misspelt, and would silently change nothing."""
    known = {*draft.resources, *(name for entry in draft.entries for name in entry.named)}
    by_folded = {name.casefold(): name for name in sorted(known)}
    # A list of staff may well be longer than the plan needs. Owners who are not in it are named.
    staff = set() if draft.is_explicit else {n for members in draft.roles.values() for n in members}
    for name, given in supplies.items():
        found = name if name in known else by_folded.get(name.casefold())
        if found is None:
            if name not in staff:
                hint = suggestion(name, sorted(known)) or "."
                draft.notes.warn(f"no job uses the resource {quoted(name)}{hint}")
            continue
        draft.resources.setdefault(found, Supply()).add(given)
    for members in draft.roles.values():
        members[:] = [n if n in known else by_folded.get(n.casefold(), n) for n in members]


def _by_name(given: object, option: str, example: str) -> Iterator[tuple[str, list[Any]]]:
    """The names and values in a mapping, or in text such as ``Ann=3..4,7;Bob=9``."""
    if isinstance(given, Mapping):
        for name, value in given.items():
            if isinstance(value, str):
                value = re.split("[,;]", value)
            yield str(name), list(value) if isinstance(value, list | tuple) else [value]
    elif given is not None:
        for part in str(given).split(";"):
            for pair in re.split(r",(?=[^,]*=)", part) if part.count("=") > 1 else [part]:
                name, _, values = pair.rpartition("=")
                if not name.strip() or not values.strip():
                    raise InputError(
                        f"{option} takes a value such as {example}, not {quoted(pair)}"
                    )
                yield name.strip(), values.split(",")


def capacity_in(value: object) -> int:
    length = parse_length(value, "the capacity")
    if length and length[0].unit == PERCENT and length[0].amount >= 0:
        return math.ceil(length[0].amount / 100)
    number = plain_integer(value.strip()) if isinstance(value, str) else None
    return at_least(0, value if number is None else number, "the capacity")


def _is_pair(value: object) -> bool:
    return isinstance(value, list | tuple) and len(value) == 2


def time_off_in(value: Any) -> tuple[Any, Any]:
    ends = list(value) if _is_pair(value) else _THROUGH.split(str(value).strip())
    first, last = str(ends[0]).strip(), str(ends[-1]).strip()
    numbers = plain_integer(first), plain_integer(last)
    if len(ends) <= 2 and None not in numbers:
        return numbers
    if len(ends) <= 2 and date_readings(first) and date_readings(last):
        return first, last
    raise InputError(
        "time off is a weekday, a date or a number, or two as in 2027-03-08..2027-03-12, "
        f"not {quoted(value)}"
    )
