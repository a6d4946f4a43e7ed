"""The ready rules: reads their attributes and constants, and states each constraint as a demand."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any

from p2asp.asp.scale import LARGEST
from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note
from p2asp.messages.wording import counted, quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.units import time_in_words
from p2asp.model.values import job_id
from p2asp.rules.loading import RuleSet
from p2asp.rules.vocabulary import require_calculated
from p2asp.scheduling.demands import (
    Apart,
    Demand,
    Down,
    EndsBy,
    RunsOn,
    Shares,
    Together,
    Waits,
    own_demands,
)

_MOST_WARNINGS = 10  # Of lone groups. Each one compares a name with every job's.
_MOST_COMPARED = 1000
_YES, _NO = ("true", "yes", "y", "x", "1"), ("false", "no", "n", "0")

Found = Iterator[tuple[Demand, str]]


class ReadyRules:
    """``demands`` maps each demand, the instance's own too, to the sentence that names it."""

    def __init__(self, instance: Instance, machines: int | None, rules: RuleSet) -> None:
        self.jobs, self.machines, self.constants = instance.jobs, machines, rules.constants
        self.ids = {job.id: index for index, job in enumerate(instance.jobs)}
        self.demands = own_demands(instance)
        self.constants_used: set[str] = set()
        self.attributes_used: set[str] = set()
        self._asked: set[str] = set()  # A result records these even if no job has them.
        self.warnings: list[Note] = []
        for name in rules.ready:
            read, source = _RULES[name]
            if machines is None and name in ("machine", "downtime"):
                raise InputError(f"the rule {name} needs a number of machines; give one with -m")
            found = {demand: f"{name}: {sentence}" for demand, sentence in read(self)}
            self.demands |= found
            if not found and self.jobs:
                self._warn(f"the rule {name} had no effect: it reads {source}.")
        spelt = {name.strip().lower().removesuffix("s") for name in self.attributes_used}
        self.attributes_used |= {key for key in self._asked if key.removesuffix("s") not in spelt}
        counts_slots = rules.files or any(isinstance(d, Waits | Down) for d in self.demands)
        if counts_slots and instance.slot_length != 1:
            self._warn(
                f"the rules count time in slots, and here a slot is"
                f" {time_in_words(instance, 1)}. Their numbers were not converted."
            )
        if not rules.files:
            self.require_used(set())

    def require_used(self, by_files: set[str] | frozenset[str]) -> None:
        known = self.constants_used | by_files
        for name in sorted(self.constants.keys() - known):
            raise InputError(f"no rule uses the constant {name}{suggestion(name, known)}")

    def exclusive(self) -> Found:
        for job in self.jobs:
            for other in self._items(job, "excludes"):
                if other not in self.ids or other == job.id:
                    cause = "itself" if other == job.id else f"the unknown job {quoted(other)}"
                    hint = "" if other == job.id else suggestion(other, self.ids)
                    raise InputError(f"job {quoted(job.id)} excludes {cause}{hint}")
                first, second = sorted((job.id, other))
                sentence = f"{quoted(first)} and {quoted(second)} run apart"
                yield Apart(self.ids[first], self.ids[second]), sentence

    def resource(self) -> Found:
        capacity = _count(self._constant("capacity", 1), "the constant capacity")
        users: dict[str, dict[int, None]] = defaultdict(dict)
        for index, job in enumerate(self.jobs):
            for name in self._items(job, "resource"):
                users[name][index] = None
        for name, jobs in users.items():
            sentence = f"{quoted(name)} serves {counted(capacity, 'job')} at a time"
            yield Shares(name, capacity, tuple(jobs)), sentence

    def machine(self) -> Found:
        for index, job in enumerate(self.jobs):
            what = f"job {quoted(job.id)}: its machine"
            if allowed := [_count(item, what, 1) for item in self._items(job, "machine")]:
                existing = frozenset(each for each in allowed if each <= (self.machines or 0))
                machines = " or ".join(map(str, allowed))
                yield RunsOn(index, existing), f"{quoted(job.id)} runs on machine {machines}"

    def downtime(self) -> Found:
        for period in filter(None, re.split(r"[;,\s]+", str(self._constant("down", "")))):
            found = re.fullmatch(r"([0-9]+):([0-9]+)(?:\.\.([0-9]+))?", period)
            if not found:
                example = "MACHINE:SLOT or MACHINE:FIRST..LAST, as in down=1:0,2:3..5"
                raise InputError(f"the constant down takes {example}; not {quoted(period)}")
            machine = _count(found[1], "a machine in the constant down", 1)
            first = _count(found[2], "a slot in the constant down")
            last = _count(found[3] or first, f"the last slot of {period}", first)
            yield (
                Down(machine, first, last),
                f"machine {machine} is down in slots {first} to {last}",
            )

    def lag(self) -> Found:
        default = _count(self._constant("lag", 0), "the constant lag")
        for index, job in enumerate(self.jobs):
            own = self._attribute(job, "lag")
            lag = default if own is None else _count(own, f"job {quoted(job.id)}: its lag")
            for link in job.links if lag else ():
                if link.type == "FS":
                    sentence = (
                        f"{quoted(job.id)} waits {counted(lag, 'slot')} after {quoted(link.id)}"
                    )
                    yield Waits(self.ids[link.id], index, lag), sentence

    def together(self) -> Found:
        groups: dict[str, list[str]] = defaultdict(list)
        for job in self.jobs:
            for group in self._items(job, "together"):
                groups[group].append(job.id)
        lone = []
        for group, members in groups.items():
            if group in self.ids and group not in members:
                members.insert(0, group)
            if len(members) == 1:
                lone.append(group)
            for first, second in map(sorted, pairwise(members)):
                pair = self.ids[first], self.ids[second]
                verb = "run" if all(self.jobs[job].duration == 1 for job in pair) else "start"
                sentence = f"{quoted(first)} and {quoted(second)} {verb} in one slot"
                yield Together(*pair), sentence
        for group in lone[:_MOST_WARNINGS]:
            others = {*groups, *self.ids} - {group, *groups[group]}
            hint = suggestion(group, others) if len(others) <= _MOST_COMPARED else ""
            self._warn(f"the group {quoted(group)} has only one job{hint}")
        if len(lone) > _MOST_WARNINGS:
            self._warn(f"in all, {len(lone):,} groups have only one job.")

    def hard_deadlines(self) -> Found:
        marks = [job.hard or self._attribute(job, "hard") for job in self.jobs]
        chosen = any(mark is not None for mark in marks)
        for index, (job, mark) in enumerate(zip(self.jobs, marks, strict=True)):
            word = "no" if mark is None else str(mark).strip().lower()
            if word not in _YES + _NO:
                raise InputError(f'job {quoted(job.id)}: "hard" is yes or no, not {quoted(mark)}')
            if word in _YES and job.deadline is None:
                raise InputError(f"job {quoted(job.id)} is marked hard, but has no deadline")
            if job.deadline is not None and (word in _YES or not chosen):
                yield EndsBy(index, job.deadline), f"{quoted(job.id)} ends by {job.deadline}"

    def _warn(self, words: str) -> None:
        self.warnings.append(Caution(words))

    def _constant(self, name: str, default: int | str) -> int | str:
        self.constants_used.add(name)
        return self.constants.get(name, default)

    def _items(self, job: Job, key: str) -> list[str]:
        """An attribute as a list: a JSON list, or text split at semicolons or commas."""
        held = self._attribute(job, key)
        if isinstance(held, str) and held not in self.ids:
            parts = (part.strip() for part in held.split(";" if ";" in held else ","))
            held = [part for part in parts if part]
        items = [] if held is None else held if isinstance(held, list | tuple) else [held]
        for item in items:
            require_calculated(job.id, key, item)
        what = f"job {quoted(job.id)}: an item of {quoted(key)}"
        # A table gives a name such as 1.2 as a fraction.
        return [job_id(str(item) if _is_fraction(item) else item, what) for item in items]

    def _attribute(self, job: Job, key: str) -> Any:
        """A table's heading may be in any case, and ``Resources`` is as good as ``resource``."""
        names = (key, key + "s", key.removesuffix("s"))
        self._asked.add(key)
        for name, held in job.attributes.items():
            if name.strip().lower() in names and held != "":
                self.attributes_used.add(name)
                require_calculated(job.id, key, held)
                return held
        return None


def _is_fraction(item: object) -> bool:
    return isinstance(item, float) and math.isfinite(item)


def _count(held: object, what: str, least: int = 0) -> int:
    found = re.fullmatch(r"([0-9]{1,10})(\.0*)?", str(held).strip())
    if not found or not least <= int(found[1]) <= LARGEST:
        limits = f"from {least} to {LARGEST:,}"
        raise InputError(f"{what} must be a whole number {limits}, not {quoted(held)}")
    return int(found[1])


_RULES: dict[str, tuple[Callable[[ReadyRules], Found], str]] = {
    "exclusive": (ReadyRules.exclusive, 'the attribute "excludes"'),
    "resource": (ReadyRules.resource, 'the attribute "resource"'),
    "machine": (ReadyRules.machine, 'the attribute "machine"'),
    "downtime": (ReadyRules.downtime, "the constant down, as in --const down=2:3..5"),
    "lag": (ReadyRules.lag, 'the attribute "lag" or the constant lag'),
    "together": (ReadyRules.together, 'the attribute "together"'),
    "hard-deadlines": (ReadyRules.hard_deadlines, "the jobs' deadlines"),
}
