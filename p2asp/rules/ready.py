"""The ready rules: reads their attributes and constants, and states each constraint as a fact.

The logic of each is in ``encodings/rules/NAME.lp``.
"""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import islice, pairwise
from typing import Any

import networkx as nx

from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.errors import InputError
from p2asp.instance import Instance
from p2asp.job import Job
from p2asp.limits import Clock
from p2asp.rules.analysis.reach import Reach
from p2asp.rules.loading import Constants
from p2asp.rules.vocabulary import require_calculated
from p2asp.values import job_id
from p2asp.wording import counted, quoted, suggestion

_MOST_CLIQUES = 50
_MOST_WARNINGS = 10  # Of lone groups. Each one compares a name with every job's.
_YES, _NO = ("true", "yes", "y", "x", "1"), ("false", "no", "n", "0")


class ReadyRules:
    """``constraints`` maps each constraint's label to the sentence that names it."""

    def __init__(
        self, instance: Instance, names: tuple[str, ...], constants: Constants, clock: Clock
    ) -> None:
        self.jobs, self.constants, self.clock = instance.jobs, constants, clock
        self.ids = {job.id for job in instance.jobs}
        self.constraints: dict[Atom, str] = {}
        self.facts: list[Atom] = []
        self.reach = Reach()
        self.constants_used: set[str] = set()
        self.warnings: list[str] = []
        for name in names:
            read, source = _RULES[name]
            found = {}
            for label, sentence in read(self):
                clock.check()
                found[label] = f"{name}: {sentence}"
            self.constraints |= found
            if not found and self.jobs:
                self.warnings.append(f"Warning: the rule {name} had no effect: it reads {source}.")

    def exclusive(self) -> Iterator[tuple[Atom, str]]:
        graph: nx.Graph[Any] = nx.Graph()
        for job in self.jobs:
            for other in self._items(job, "excludes"):
                if other not in self.ids or other == job.id:
                    cause = "itself" if other == job.id else f"the unknown job {quoted(other)}"
                    hint = "" if other == job.id else suggestion(other, self.ids)
                    raise InputError(f"job {quoted(job.id)} excludes {cause}{hint}")
                graph.add_edge(job.id, other)
        # Numbers, unlike strings, give networkx's sets the same order in every process.
        names = list(graph)
        cliques = nx.find_cliques(nx.convert_node_labels_to_integers(graph))
        for number, clique in enumerate(islice(cliques, _MOST_CLIQUES)):
            self.clock.check()
            if len(clique) > 3:
                self.facts += [("clique", number, names[node]) for node in clique]
        for first, second in map(sorted, graph.edges):
            yield ("exclusive", first, second), f"{quoted(first)} and {quoted(second)} run apart"

    def resource(self) -> Iterator[tuple[Atom, str]]:
        capacity = _count(self._constant("capacity", 1), "the constant capacity")
        for job in self.jobs:
            for name in self._items(job, "resource"):
                self.facts.append(("uses", job.id, name))
                sentence = f"{quoted(name)} serves {counted(capacity, 'job')} at a time"
                yield ("resource", name, capacity), sentence

    def machine(self) -> Iterator[tuple[Atom, str]]:
        for job in self.jobs:
            what = f"job {quoted(job.id)}: its machine"
            if allowed := [_count(item, what, 1) for item in self._items(job, "machine")]:
                self.facts += [("allowed", job.id, machine) for machine in allowed]
                machines = " or ".join(map(str, allowed))
                yield ("machine", job.id), f"{quoted(job.id)} runs on machine {machines}"

    def downtime(self) -> Iterator[tuple[Atom, str]]:
        for period in filter(None, re.split(r"[;,\s]+", str(self._constant("down", "")))):
            found = re.fullmatch(r"([0-9]+):([0-9]+)(?:\.\.([0-9]+))?", period)
            if not found:
                example = "MACHINE:SLOT or MACHINE:FIRST..LAST, as in down=1:0,2:3..5"
                raise InputError(f"the constant down takes {example}; not {quoted(period)}")
            machine = _count(found[1], "a machine in the constant down", 1)
            first = _count(found[2], "a slot in the constant down")
            last = _count(found[3] or first, f"the last slot of {period}", first)
            self.reach |= Reach(latest=last)
            sentence = f"machine {machine} is down in slots {first} to {last}"
            yield ("downtime", machine, first, last), sentence

    def lag(self) -> Iterator[tuple[Atom, str]]:
        default = _count(self._constant("lag", 0), "the constant lag")
        for job in self.jobs:
            own = _attribute(job, "lag")
            lag = default if own is None else _count(own, f"job {quoted(job.id)}: its lag")
            for earlier in job.after if lag else ():
                self.reach |= Reach(distance=lag)
                sentence = f"{quoted(job.id)} waits {counted(lag, 'slot')} after {quoted(earlier)}"
                yield ("lag", earlier, job.id, lag), sentence

    def together(self) -> Iterator[tuple[Atom, str]]:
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
                sentence = f"{quoted(first)} and {quoted(second)} run in one slot"
                yield ("together", first, second), sentence
        for group in lone[:_MOST_WARNINGS]:
            self.clock.check()
            hint = suggestion(group, {*groups, *self.ids} - {group, *groups[group]})
            self.warnings.append(f"Warning: the group {quoted(group)} has only one job{hint}")
        if len(lone) > _MOST_WARNINGS:
            self.warnings.append(f"Warning: in all, {len(lone):,} groups have only one job.")

    def hard_deadlines(self) -> Iterator[tuple[Atom, str]]:
        chosen = any(_attribute(job, "hard") is not None for job in self.jobs)
        for job in self.jobs:
            mark = _attribute(job, "hard")
            word = "no" if mark is None else str(mark).strip().lower()
            if word not in _YES + _NO:
                raise InputError(f'job {quoted(job.id)}: "hard" is yes or no, not {quoted(mark)}')
            if word in _YES and job.deadline is None:
                raise InputError(f"job {quoted(job.id)} is marked hard, but has no deadline")
            if job.deadline is not None and (word in _YES or not chosen):
                # A search that reaches slot LARGEST stops, so all later deadlines are alike.
                label = ("hard", job.id, max(-1, min(job.deadline, LARGEST + 1)))
                yield label, f"{quoted(job.id)} ends by {job.deadline}"

    def _constant(self, name: str, default: int | str) -> int | str:
        self.constants_used.add(name)
        return self.constants.get(name, default)

    def _items(self, job: Job, key: str) -> list[str]:
        """An attribute as a list: a JSON list, or text split at semicolons or commas."""
        self.clock.check()
        held = _attribute(job, key)
        if isinstance(held, str) and held not in self.ids:
            parts = (part.strip() for part in held.split(";" if ";" in held else ","))
            held = [part for part in parts if part]
        items = [] if held is None else held if isinstance(held, list | tuple) else [held]
        for item in items:
            require_calculated(job.id, key, item)
        what = f"job {quoted(job.id)}: an item of {quoted(key)}"
        # A table gives a name such as 1.2 as a fraction.
        return [job_id(str(item) if _is_fraction(item) else item, what) for item in items]


def _is_fraction(item: object) -> bool:
    return isinstance(item, float) and math.isfinite(item)


def _attribute(job: Job, key: str) -> Any:
    """A table's heading may be in any case, and ``Resources`` is as good as ``resource``."""
    names = (key, key + "s", key.removesuffix("s"))
    held = (v for k, v in job.attributes.items() if k.strip().lower() in names and v != "")
    first = next(held, None)
    require_calculated(job.id, key, first)
    return first


def _count(held: object, what: str, least: int = 0) -> int:
    found = re.fullmatch(r"([0-9]{1,10})(\.0*)?", str(held).strip())
    if not found or not least <= int(found[1]) <= LARGEST:
        limits = f"from {least} to {LARGEST:,}"
        raise InputError(f"{what} must be a whole number {limits}, not {quoted(held)}")
    return int(found[1])


_RULES: dict[str, tuple[Callable[[ReadyRules], Iterator[tuple[Atom, str]]], str]] = {
    "exclusive": (ReadyRules.exclusive, 'the attribute "excludes"'),
    "resource": (ReadyRules.resource, 'the attribute "resource"'),
    "machine": (ReadyRules.machine, 'the attribute "machine"'),
    "downtime": (ReadyRules.downtime, "the constant down, as in --const down=2:3..5"),
    "lag": (ReadyRules.lag, 'the attribute "lag" or the constant lag'),
    "together": (ReadyRules.together, 'the attribute "together"'),
    "hard-deadlines": (ReadyRules.hard_deadlines, "the jobs' deadlines"),
}
