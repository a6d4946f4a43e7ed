"""The stand-alone checker: decides by counting whether a saved result is true.

It imports only the standard library, and shares no code with what builds schedules and
certificates. Copy it anywhere and run ``python checker.py INSTANCE.json RESULT.json``.
docs/proofs.md gives the argument behind each step. The file has six parts:

1. The plan: what the instance and the ready rules demand.
2. The schedule: does it meet those demands?
3. Window steps, each of which narrows the time in which one job can run.
4. Lemma steps, each of which rules out one case.
5. The result: do its claims follow from 2 to 4?
6. Reading the two files, when it runs alone.
"""

import copy
import graphlib
import hashlib
import json
import re
import sys
from bisect import bisect_right
from collections import Counter, defaultdict
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import cached_property
from itertools import accumulate, chain, combinations
from math import inf
from numbers import Integral
from operator import contains, itemgetter, le, sub
from pathlib import Path
from types import SimpleNamespace
from typing import Any, NamedTuple

FORMATS = ("p2asp-result/1", "p2asp-result/2", "p2asp-result/3")
Instance = Any  # It has the fields that read_instance gives it.
Fields = Mapping[str, Any]
_NO_NAME = re.compile(r"|#N/A|#NAME\?|#[A-Z/0]+!")  # Such as the errors of a spreadsheet.
MOST_CASES = 20_000
OBEYS_THE_FILES = "that the schedule obeys the rules files it was solved under"
_NO_CASE = "a case may only say when jobs start, run or end, and what they hold"
Row = tuple[str, int | None, int]  # Job, machine, start.


class Rejected(Exception):
    """The result makes a claim that is false, or that its certificate does not prove."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Rejected(fault)


def whole(fields: Any, key: str | int, largest: int = 10**45) -> int:
    value = fields[key]
    if type(value) is not int or not -largest <= value <= largest:
        raise Rejected(f'"{key}" is not a whole number within the limits')
    return value


# 1. The plan


class Pool(NamedTuple):
    """Machines or a resource. ``closed`` says from when to when how much of it is missing."""

    capacity: int
    amounts: Mapping[str, int]
    closed: Sequence[tuple[int, int, int]] = ()

    def room(self, begin: int, end: int) -> int:
        """The work that fits between two times."""
        room = self.capacity * max(0, end - begin)
        for since, to, missing in self.closed:
            room -= missing * max(0, min(end, to) - max(begin, since))
        return room


class Calendar:
    """The slots that are worked, which are all but those in some stretches."""

    def __init__(self, stretches: Iterable[tuple[int, int]]) -> None:
        self.off = joined(stretches)
        self.lost = [0, *accumulate(end - begin for begin, end in self.off)]
        self.done = [begin - lost for (begin, _), lost in zip(self.off, self.lost, strict=False)]

    def worked(self, time: int) -> int:
        """How many slots are worked before a time, counted from some origin."""
        passed = bisect_right(self.off, time, key=itemgetter(1))
        return min([time - self.lost[passed], *self.done[passed : passed + 1]])

    def after(self, time: int, slots: int) -> int:
        """When so many more slots, at least one, have been worked."""
        last = self.worked(time) + slots - 1
        return last + self.lost[bisect_right(self.done, last)] + 1

    def after_unbroken(self, time: int, slots: int) -> int:
        """The same, for slots with no time off between them."""
        stretch = bisect_right(self.off, time, key=itemgetter(1))
        while stretch < len(self.off) and self.off[stretch][0] < time + slots:
            time, stretch = self.off[stretch][1], stretch + 1
        return time + slots


def joined(stretches: Iterable[tuple[int, int]]) -> list[tuple[int, int]]:
    """Stretches from one time to another, in order, and joined where they touch."""
    found: list[tuple[int, int]] = []
    for begin, end in sorted(stretches):
        if found and begin <= found[-1][1]:
            found[-1] = found[-1][0], max(found[-1][1], end)
        else:
            found.append((begin, end))
    return found


@dataclass
class Trust:
    """What only the rules can confirm. A *case* is some statements that they must forbid, given
    that each job keeps to its first and last start in ``starts``, and likewise to ``ends``."""

    cases: list[list[tuple[str, str, Any, bool]]] = field(default_factory=list)
    starts: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)
    ends: Mapping[str, tuple[Any, Any]] = field(default_factory=dict)  # Of the jobs that pause.
    horizons: list[int] = field(default_factory=list)  # Times by which all jobs may be made to end.


def deadlines(jobs: Sequence[Any]) -> dict[str, Any]:
    """A job without a deadline is never late. Where no job has one, all are 0."""
    missing = inf if any(job.deadline is not None for job in jobs) else 0
    return {job.id: missing if job.deadline is None else job.deadline for job in jobs}


class Plan:
    """Every demand as a window, a link or a pool. Times other than ends count ``grid`` slots.

    Where any job chooses or pauses, a job is *timed* if a resource that it may hold is ever off.
    Only a timed job of two or more slots can really pause, and take longer than its ``length``.
    """

    def __init__(
        self, instance: Instance, machines: int | None, rules: Sequence[Fields] = (), grid: int = 1
    ) -> None:
        self.jobs, self.machines, self.grid = instance.jobs, machines, grid
        self.due, self.known_until = deadlines(self.jobs), instance.off_known_until
        self.length = {job.id: job.duration for job in self.jobs}
        self.release = {job.id: job.release if job.release > 0 else 0 for job in self.jobs}
        self.hard: dict[str, Any] = {}  # Latest ends.
        self.earlier = {job.id: job.after for job in self.jobs}
        self._many_earlier: dict[str, set[str]] = {}
        self.lag: dict[tuple[str, str], int] = {}  # From one job's end to the next one's start.
        # Links from the start of a job that pauses, or to the end of one: the type and the lag.
        self.ties: dict[tuple[str, str], list[tuple[str, int]]] = {}
        self.fixed: dict[str, int] = {}  # The starts of jobs that pause.
        self.one_of: dict[str, Sequence[Sequence[str]]] = {}
        self.lists: dict[str, list[frozenset[str]]] = {}  # Those that leave a choice.
        self.timed: dict[str, frozenset[str]] = {}  # With the resources that they surely hold.
        self.pausing: set[str] = set()
        self._calendars: dict[tuple[int, frozenset[str]], Calendar] = {}
        self.pools: dict[Any, Pool] = {}
        self.allowed: dict[str, set[int]] = {}
        self.down: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self.apart: set[frozenset[str]] = set()
        self.together: list[list[str]] = []
        self.has_files, self.trust = any("text" in rule for rule in rules), Trust()
        users: dict[str, dict[str, int]] = {name: {} for name in instance.resources}
        for name, resource in instance.resources.items():
            closed = self._closed(resource.off, resource.capacity)
            self.pools[name] = Pool(resource.capacity, users[name], closed)
        has_people = any(job.one_of or job.pauses for job in self.jobs)
        for job in self.jobs:
            if job.duration and (job.uses or job.one_of):
                held = self._add_people(job) if has_people else job.uses
                for name, amount in held.items():
                    users[name][job.id] = amount
            if job.hard:
                self.hard[job.id] = job.deadline
            if job.fixed is not None:
                self.release[job.id] = max(self.release[job.id], job.fixed)
                end = self.latest_end(1, job.id, job.fixed)
                self.hard[job.id] = min(self.hard.get(job.id, inf), end)
                self.fixed |= {job.id: job.fixed} if job.id in self.pausing else {}
        require(grid == 1 or not self.pausing, "jobs that pause allow no grid")
        if set(map(type, chain.from_iterable(self.earlier.values()))) - {str}:
            for job in self.jobs:
                if any(type(link) is not str for link in job.after):
                    self._add_links(job)
        for rule in rules:
            if "text" not in rule:
                require(rule["name"] in READY_RULES, "it names a ready rule that does not exist")
                READY_RULES[rule["name"]](self, rule.get("constants", {}))
        self.declared = list(self.pools.values())  # Steps may add pools that these imply.
        never = [job for job, own in self.allowed.items() if not own and self.length[job]]
        never += [job for pool in self.declared if not pool.capacity for job in pool.amounts]
        self.hard |= dict.fromkeys(never, -1)  # These have nowhere to run.
        if grid > 1:
            for times in (self.length, self.release, self.lag):
                times.update({key: self._on_grid(time) for key, time in times.items()})

    @cached_property
    def longest(self) -> int:
        return int(max(self.length.values()))

    @cached_property
    def groups(self) -> dict[str, set[int]]:
        """By job, the positions in ``together`` of the groups that it is in."""
        groups = defaultdict(set)
        for position, jobs in enumerate(self.together):
            for job in jobs:
                groups[job].add(position)
        return groups

    def is_linked(self, first: str, second: str) -> bool:
        """Whether the second job has a link from the first. A long list is searched only once."""
        earlier = self.earlier.get(second, ())
        if len(earlier) > 50 and second not in self._many_earlier:
            self._many_earlier[second] = set(earlier)
        return first in self._many_earlier.get(second, earlier)

    def _add_people(self, job: Any) -> dict[str, int]:
        """Returns what the job surely holds, which includes the member of any list of one."""
        self.one_of[job.id] = job.one_of
        lists = [
            frozenset(name for name in names if self.pools[name].capacity).difference(job.uses)
            for names in job.one_of
        ]
        held = {name: 1 for names in lists if len(names) == 1 for name in names} | dict(job.uses)
        self.lists[job.id] = [names.difference(held) for names in lists if len(names) != 1]
        if any(self.pools[name].closed for name in chain(held, *lists)):
            self.timed[job.id] = frozenset(held)
            self.pausing |= {job.id} if job.pauses and job.duration > 1 else set()
        return held

    def _add_links(self, job: Any) -> None:
        lags: dict[str, list[Any]] = defaultdict(lambda: [-inf])
        for link in job.after:
            other, kind, lag = (
                (link, "FS", 0) if type(link) is str else (link.id, link.type, link.lag)
            )
            if kind[0] == "S" and other not in self.pausing:
                kind, lag = "F" + kind[1], lag - self.length[other]
            if kind[1] == "F" and job.id not in self.pausing:
                kind, lag = kind[0] + "S", lag - job.duration
            lags[other].append(lag if kind == "FS" else -inf)
            if kind != "FS":
                self.ties.setdefault((other, job.id), []).append((kind, lag))
        self.earlier[job.id] = list(lags)
        self.lag.update({(other, job.id): max(each) for other, each in lags.items()})

    def calendar(self, way: int, names: frozenset[str]) -> Calendar:
        """When none of these resources is off. With way -1, time runs backwards."""
        if (way, names) not in self._calendars:
            off = (each[:2][::way] for name in names for each in self.pools[name].closed)
            self._calendars[way, names] = Calendar((way * a, way * b) for a, b in off)
        return self._calendars[way, names]

    def end(self, job: str, start: int, chosen: Iterable[str]) -> int:
        if job not in self.pausing:
            return int(start + self.length[job])
        return self.calendar(1, self.timed[job].union(chosen)).after(start, self.length[job])

    def latest_start(self, way: int, job: str, end: Any) -> Any:
        """Of a job that ends by then. If n of its lists are alike, it needs n of their members."""
        start, length = end - self.length[job], self.length[job]
        if job not in self.timed or end == inf:
            return start
        after = Calendar.after if job in self.pausing else Calendar.after_unbroken
        for names, needed in [((), 1), *Counter(self.lists[job]).items()]:
            holdings = [self.timed[job] | {name} for name in names] or [self.timed[job]]
            times = sorted(after(self.calendar(-way, held), -end, length) for held in holdings)
            start = min(start, -times[needed - 1])
        return min(start, self.fixed.get(job, inf)) if way == 1 else start

    def latest_end(self, way: int, job: str, start: Any) -> Any:
        """Of a job that starts by then. It works its first slot, and may hold all on its lists."""
        if job not in self.pausing or start == inf:
            return start + self.length[job]
        slowest = self.calendar(way, self.timed[job].union(*self.lists[job]))
        return slowest.after(start + 1, self.length[job] - 1)

    def quota(self, job: str, names: set[Any]) -> tuple[int, int]:
        """The least and the most of these pools that the job chooses. It chooses a machine too."""
        lists = self.lists.get(job, ())
        least, most = sum(each <= names for each in lists), sum(bool(e & names) for e in lists)
        named = {key[1] for key in names if type(key) is tuple and key[:-1] == ("machines",)}
        own = self.allowed.get(job, range(1, (self.machines or 0) + 1))
        if self.length[job] and len(own) > 1:
            usable = sum(machine in own for machine in named)
            return least + (usable == len(own)), most + (usable > 0)
        return least, most

    def _on_grid(self, time: int) -> int:
        require(time % self.grid == 0, "the instance's times are not all multiples of the grid")
        return time // self.grid

    def _closed(self, off: Iterable[tuple[int, int]], amount: int) -> list[tuple[int, int, int]]:
        """From pairs of first and last slot."""
        stretches = joined((max(0, first), last + 1) for first, last in off if last >= 0)
        return [(self._on_grid(begin), self._on_grid(end), amount) for begin, end in stretches]

    def least_horizon(self) -> int:
        """Once all is released and no time off is left, an idle stretch that is longer than every
        lag can be shortened. No job ends later for it, and there are no more of them than jobs."""
        closed = [stretch for off in self.down.values() for stretch in self._closed(off, 1)]
        closed += [stretch for pool in self.declared for stretch in pool.closed]
        settled = max([*self.release.values(), *(end for _, end, _ in closed)])
        tied = (lag for ties in self.ties.values() for _, lag in ties)
        idle = len(self.length) * max([0, *self.lag.values(), *tied])
        return int(settled + idle + sum(self.length.values()))

    def pool(self, name: Any) -> Pool:
        """The pool that a step names: a resource, by default the machines, or a list as below."""
        key = tuple(name) if isinstance(name, list) else name
        if key not in self.pools:
            require(key is None or isinstance(key, tuple), "its resource is unknown")
            self.pools[key] = self._implied_pool(*key or ("machines",))
        return self.pools[key]

    def _implied_pool(self, kind: str, *members: Any) -> Pool:
        if kind == "exclusive":  # Of jobs that all clash, one runs at a time.
            awaited = {job: self._awaited(job) for job in members}
            for one, other in combinations(awaited, 2):
                ordered = one in awaited[other] or other in awaited[one]
                require(ordered or self._clash(one, other), "two of its jobs can run at once")
            return Pool(1, {job: 1 for job in members if self.length[job]})
        if kind == "any":  # Resources, taken together, serve the jobs that choose among them.
            names = set(members)
            require(all(type(name) is str for name in names), "its pool is unknown")
            amounts = Counter({job: self.quota(job, names)[0] for job in self.lists})
            for name in names:
                amounts.update(self.pools[name].amounts)
            closed = [stretch for name in names for stretch in self.pools[name].closed]
            return Pool(sum(self.pools[name].capacity for name in names), +amounts, closed)
        # All machines serve all jobs. Some machines serve the jobs that may use no others.
        require(kind == "machines" and self.machines, "its pool is unknown")
        chosen = {whole(members, index) for index in range(len(members))}
        is_all = not chosen or (self.machines == 1 and 1 in chosen)
        jobs = self.length if is_all else [j for j, own in self.allowed.items() if own <= chosen]
        down = [off for k, off in self.down.items() if k in chosen or not chosen]
        closed = [stretch for off in down for stretch in self._closed(off, 1)]
        return Pool(
            len(chosen) or self.machines or 0, {j: 1 for j in jobs if self.length[j]}, closed
        )

    def _awaited(self, job: str) -> set[str]:
        """The jobs that must end before this one starts."""
        found: set[str] = set()
        stack = [job]
        while stack:
            later = stack.pop()
            new = {j for j in self.earlier[later] if self.lag.get((j, later), 0) >= 0} - found
            found |= new
            stack += new
        return found

    def _clash(self, one: str, other: str) -> bool:
        amounts = (
            (pool.amounts.get(one, 0), pool.amounts.get(other, 0), pool) for pool in self.declared
        )
        overfill = any(a and b and a + b > pool.capacity for a, b, pool in amounts)
        own = self.allowed.get(one, set())
        share_a_machine = len(own) == 1 and own == self.allowed.get(other)
        return overfill or share_a_machine or frozenset((one, other)) in self.apart

    def listed(self, key: str) -> Iterable[tuple[str, str]]:
        """Each job with each item of an attribute: a list, or text split at ; or else at ,."""
        for job in self.jobs:
            held = attribute(job, key)
            if isinstance(held, str) and held not in self.length:
                held = [*filter(None, map(str.strip, held.split(";" if ";" in held else ",")))]
            for item in [] if held is None else held if isinstance(held, list | tuple) else [held]:
                is_name = isinstance(item, str | Integral | float) and type(item) is not bool
                name = item if isinstance(item, str) else str(item)
                require(is_name and not _NO_NAME.fullmatch(name), f"{key!r} holds {item!r}")
                yield job.id, name


def attribute(job: Any, key: str) -> Any:
    names = (key, key + "s", key.removesuffix("s"))
    held = (v for k, v in job.attributes.items() if k.strip().lower() in names and v != "")
    return next(held, None)


def count(value: object) -> int:
    found = re.fullmatch(r"([0-9]{1,10})(\.0*)?", str(value).strip())
    if not found:
        raise Rejected(f"a ready rule needs a whole number, not {value!r}")
    return int(found[1])


def exclusive_rule(plan: Plan, constants: Fields) -> None:
    for job, other in plan.listed("excludes"):
        require(other in plan.length and other != job, f"job {job!r} cannot exclude {other!r}")
        plan.apart.add(frozenset((job, other)))


def resource_rule(plan: Plan, constants: Fields) -> None:
    users: dict[str, dict[str, int]] = defaultdict(dict)
    for job, name in plan.listed("resource"):
        if plan.length[job]:
            users[name][job] = 1
    for name, amounts in users.items():
        plan.pools["resource", name] = Pool(count(constants.get("capacity", 1)), amounts)


def machine_rule(plan: Plan, constants: Fields) -> None:
    require(plan.machines, "the rule machine needs a machine count")
    for job, machine in plan.listed("machine"):
        plan.allowed.setdefault(job, set()).update(_existing(plan, machine))


def _existing(plan: Plan, machine: object) -> set[int]:
    return {count(machine)} if 1 <= count(machine) <= (plan.machines or 0) else set()


def downtime_rule(plan: Plan, constants: Fields) -> None:
    require(plan.machines, "the rule downtime needs a machine count")
    for period in filter(None, re.split(r"[;,\s]+", str(constants.get("down", "")))):
        machine, _, slots = period.partition(":")
        first, _, last = slots.partition("..")
        require(count(first) <= count(last or first), "a downtime ends before it begins")
        for existing in _existing(plan, machine):
            plan.down[existing].append((count(first), count(last or first)))


def lag_rule(plan: Plan, constants: Fields) -> None:
    for job in plan.jobs:
        own = attribute(job, "lag")
        lag = count(constants.get("lag", 0) if own is None else own)
        for link in job.after if lag else ():
            if type(link) is str or link.type == "FS":
                pair = (link if type(link) is str else link.id, job.id)
                plan.lag[pair] = max(lag, plan.lag.get(pair, 0))


def together_rule(plan: Plan, constants: Fields) -> None:
    groups = defaultdict(list)
    for job, group in plan.listed("together"):
        groups[group].append(job)
    plan.together = [jobs + [group] * (group in plan.length) for group, jobs in groups.items()]


def hard_deadlines_rule(plan: Plan, constants: Fields) -> None:
    marks = {job.id: job.hard or attribute(job, "hard") for job in plan.jobs}
    unmarked = "no" if any(mark is not None for mark in marks.values()) else "yes"
    for job in plan.jobs:
        word = unmarked if marks[job.id] is None else str(marks[job.id]).strip().lower()
        if word not in ("false", "no", "n", "0"):
            require(word in ("true", "yes", "y", "x", "1"), f"job {job.id!r} has hard {word!r}")
            if job.deadline is not None:
                plan.hard[job.id] = min(plan.hard.get(job.id, inf), job.deadline)


READY_RULES: dict[str, Callable[[Plan, Fields], None]] = {
    "exclusive": exclusive_rule,
    "resource": resource_rule,
    "machine": machine_rule,
    "downtime": downtime_rule,
    "lag": lag_rule,
    "together": together_rule,
    "hard-deadlines": hard_deadlines_rule,
}


# 2. The schedule


def check_schedule(
    plan: Plan, rows: Sequence[Row], chosen: Mapping[str, Sequence[str]] | None = None
) -> tuple[int, int]:
    """Returns Lmax and the makespan of a valid schedule. Its rows may know what was ``chosen``."""
    length, lag = plan.length, plan.lag
    # In the plan's own order, which makes the loops below far quicker for a large plan.
    start: dict[str, Any] = dict.fromkeys(length)
    start.update((job, at) for job, _, at in rows)
    is_complete = len(rows) == len(start) == len(length) and None not in start.values()
    require(is_complete, "jobs are missing or extra")
    if chosen is None:
        chosen = {row[0]: getattr(row, "chosen", ()) for row in rows} if plan.one_of else {}
    pools = pools_with_choices(plan, chosen)
    end = {job: at + length[job] for job, at in start.items()}
    for job in sorted(plan.pausing):
        end[job] = plan.end(job, start[job], chosen.get(job, ()))
        calendar = plan.calendar(1, plan.timed[job].union(chosen.get(job, ())))
        require(calendar.after(start[job], 1) == start[job] + 1, f"job {job!r} starts in time off")
    for name, known in plan.known_until.items():  # A repeating week is listed only so far.
        is_known = name not in pools or all(end[job] <= known for job in pools[name].amounts)
        require(is_known, f"{name!r} works after {known}, beyond its listed weeks (--repeat-until)")
    for job, at in plan.fixed.items():
        require(start[job] == at, f"job {job!r} misses its fixed start")
    moment = {"S": start, "F": end}
    for (other, job), ties in plan.ties.items():
        is_kept = all(moment[kind[1]][job] >= moment[kind[0]][other] + n for kind, n in ties)
        require(is_kept, f"job {job!r} comes too soon after {other!r}")
    for job, earlier in plan.earlier.items():
        if (at := start[job]) < plan.release[job]:
            raise Rejected(f"job {job!r} starts before its release or its fixed start")
        for other in earlier:
            if at < (end[other] + lag.get((other, job), 0) if lag else end[other]):
                raise Rejected(f"job {job!r} starts too soon after {other!r}")
    for job, latest in plan.hard.items():
        require(end[job] <= latest, f"job {job!r} misses its hard deadline or its fixed start")
    for name, pool in pools.items():
        if is_people(name) and not plan.pausing.isdisjoint(pool.amounts):
            check_load(name, pool._replace(closed=()), start, end)  # A paused job keeps its hold.
            unbroken = {job: n for job, n in pool.amounts.items() if job not in plan.pausing}
            pool = pool._replace(amounts=unbroken)
        check_load(name, pool, start, end)
    for one, other in plan.apart:
        shared = min(end[one], end[other]) - max(start[one], start[other])
        require(shared <= 0, f"jobs {one!r} and {other!r} exclude each other, and overlap")
    for group in plan.together:
        require(len({start[job] for job in group}) == 1, f"jobs {group!r} do not start together")
    check_machines(plan, rows, end)
    lmax = max(map(sub, end.values(), map(plan.due.__getitem__, end)), default=0)
    return lmax, max(end.values(), default=0)


def is_people(name: Any) -> bool:
    """Whether a pool is one or more resources, so that jobs may pause over what it is missing."""
    return type(name) is str or (name is not None and name[0] == "any")


def pools_with_choices(plan: Plan, chosen: Mapping[str, Sequence[str]]) -> dict[Any, Pool]:
    """Checks what each job chose, and makes it a user of that."""
    more: dict[str, dict[str, int]] = defaultdict(dict)
    for job in plan.jobs if plan.one_of or any(chosen.values()) else ():
        names, lists = chosen.get(job.id, ()), plan.one_of.get(job.id, ())
        is_listed = len(names) == len(lists) and all(map(contains, lists, names))
        require(is_listed, f"job {job.id!r} does not choose one resource from each of its lists")
        is_distinct = len({*names, *job.uses}) == len(names) + len(job.uses)
        require(is_distinct, f"job {job.id!r} chooses a resource that it holds already")
        for name in names:
            more[name][job.id] = 1
    taken = {name: {**plan.pools[name].amounts, **jobs} for name, jobs in more.items()}
    return plan.pools | {name: plan.pools[name]._replace(amounts=taken[name]) for name in taken}


def check_load(name: object, pool: Pool, start: Mapping[str, int], end: Mapping[str, int]) -> None:
    changes: dict[int, int] = defaultdict(int)
    for job, amount in pool.amounts.items():
        changes[start[job]] += amount
        changes[end[job]] -= amount
    for since, to, missing in pool.closed:
        changes[since] += missing
        changes[to] -= missing
    load = 0
    for time in sorted(changes):
        load += changes[time]
        if load > pool.capacity:
            raise Rejected(f"{name!r} is over its capacity, or used while off, in slot {time}")


def check_machines(plan: Plan, rows: Sequence[Row], end: Mapping[str, int]) -> None:
    begins, ends, is_unlimited = defaultdict(list), defaultdict(list), plan.machines is None
    for job, machine, at in rows:
        until = end[job]
        if (machine is None) != (is_unlimited or at == until):
            raise Rejected(f"job {job!r} names a machine that it does not need, or lacks one")
        if machine is not None:
            begins[machine].append(at)
            ends[machine].append(until)
            if job in plan.allowed and machine not in plan.allowed[job]:
                raise Rejected(f"job {job!r} is on a machine that it may not use")
    for machine in begins:
        require(1 <= machine <= (plan.machines or 0), "a machine does not exist")
        # One job at a time: before each start, as many jobs have ended as have started.
        is_alone = all(map(le, sorted(ends[machine]), sorted(begins[machine])[1:]))
        require(is_alone, "two jobs share a machine at once")
        for first, last in plan.down.get(machine, ()):
            times = zip(begins[machine], ends[machine], strict=True)
            idle = all(to <= first or last < since for since, to in times)
            require(idle, f"machine {machine} runs a job while it is down")


# 3. Window steps


class Crowd(NamedTuple):
    """Between two times, each job in ``slots`` runs at least that long. Together they need
    ``work`` of the pool, where it has only ``room``."""

    pool: Any
    begin: int
    end: int
    slots: Mapping[str, int]
    work: int
    room: int


class Supposition:
    """What must hold in any schedule with no job more than ``late`` late (None: in any at all).

    A step about a job's start is a step about its end with time running backwards. So each has a
    ``way``: ``limit[1]`` holds the latest ends, and ``limit[-1]`` holds minus the earliest starts.
    """

    def __init__(self, plan: Plan, late: int | None) -> None:
        self.plan, self.length = plan, plan.length
        ends = {job: inf if late is None else due + late for job, due in plan.due.items()}
        ends |= {job: min(ends[job], latest) for job, latest in plan.hard.items()}
        if plan.grid > 1:
            ends |= {job: end // plan.grid for job, end in ends.items() if end < inf}
        self.limit: dict[int, dict[str, Any]] = {
            1: ends,
            -1: {job: -release for job, release in plan.release.items()},
        }
        self.ending: dict[Any, list[str]] = {}  # An index for ``near``, made when first needed.
        self.counts: dict[object, tuple[dict[str, int], int]] = {}  # Forced steps can share one.
        self.spare_steps = len(ends) + 100  # Of those that narrow nothing, and only cost time.
        self.in_trial = False

    @cached_property
    def next(self) -> dict[int, Mapping[str, Sequence[str]]]:
        """Each job's neighbours: its successors for way 1, and its predecessors for way -1."""
        later: dict[str, list[str]] = {job: [] for job in self.length}
        for job, earlier in self.plan.earlier.items():
            for other in earlier:
                later[other].append(job)
        return {1: later, -1: self.plan.earlier}

    def contradict(self, steps: Sequence[Fields]) -> None:
        """Checks steps that end in a contradiction, which shows that the supposition is false."""
        require(isinstance(steps, list) and steps, "there are no steps")
        require(steps[-1]["kind"] in ("overload", "empty-window", "lemma"), "it reaches no end")
        cases = None
        for number, step in enumerate(steps, 1):
            try:
                if cases:
                    cases.lemma(step, is_last=number == len(steps))
                elif step["kind"] == "horizon" and not self.in_trial:
                    self.end_by(whole(step, "end"))
                elif step["kind"] == "terms" and number < len(steps) and not self.in_trial:
                    cases = Cases(self, step)
                else:
                    self.apply(step) if number < len(steps) else self.refute(step)
            except Rejected as fault:
                raise Rejected(f"certificate step {number} fails: {fault}") from None

    def end_by(self, horizon: int) -> None:
        """If there is a schedule at all, there is one that ends by the horizon."""
        require(not self.plan.trust.horizons, "it is a second horizon")
        require(horizon >= self.plan.least_horizon(), "a job may have to end later")
        require(self.plan.grid == 1 or not self.plan.has_files, "rules know nothing of a grid")
        self.plan.trust.horizons.append(horizon)
        self.limit[1].update({job: min(end, horizon) for job, end in self.limit[1].items()})
        self.ending = {}

    def apply(self, step: Fields) -> Crowd | None:
        """Checks a step's claim that its job ends by some time, and adopts it."""
        reason, _, side = step["kind"].partition("-")
        if reason not in _REASONS or side not in ("deadline", "release"):
            raise Rejected("its kind is unknown")
        way = 1 if side == "deadline" else -1
        job, claim, limit = step["job"], way * whole(step, side), self.limit[way]
        require(job in limit, "its job is unknown")
        crowd = _REASONS[reason](self, step, way, job, claim)
        if claim < limit[job]:
            limit[job] = claim
            if self.ending:
                self.index(job)
        else:
            self.spare_steps -= 1
            require(self.spare_steps >= 0, "too many steps narrow nothing")
        return crowd

    def chained(self, step: Fields, way: int, job: str, claim: int) -> None:
        """The witness is linked to the job, and could not end in time if the job ended later."""
        other = step["witness"]
        require(self.plan.is_linked(*(job, other)[::way]), "its witness is no neighbour")
        require(self.allowed_by(way, job, other) <= claim, "its witness has time")

    def allowed_by(self, way: int, job: str, other: str) -> Any:
        """The latest end that a job's links to a neighbour allow it."""
        plan, end = self.plan, self.limit[way][other]
        moment = {"S": plan.latest_start(way, other, end), "F": end}
        allowed = moment["S"] - (self.lag(way, job, other) if plan.lag else 0)
        for kind, lag in plan.ties.get((job, other)[::way], ()) if plan.ties else ():  # type: ignore[arg-type]
            kind = kind if way == 1 else _BACKWARDS[kind]
            time = moment[kind[1]] - lag
            allowed = min(allowed, plan.latest_end(way, job, time) if kind[0] == "S" else time)
        return allowed

    def forced(self, step: Fields, way: int, job: str, claim: int) -> Crowd:
        """If the job ended later, too much work would lie between its end and the witness time."""
        end, via, name = way * whole(step, "witness"), frozenset(step["via"]), step.get("pool")
        require(via <= set(self.waiting(way, job)), "it counts from a job that does not wait")
        key = (way, end, via, repr(name))
        if key not in self.counts:
            slots = self.followers(way, via, end)
            self.counts[key] = slots, self.work(name, slots)
        return self.crowded(name, way, claim + 1, end, *self.counts[key])

    def window(self, step: Fields, way: int, job: str, claim: int) -> Crowd:
        """If the job ended later, it and its followers would overfill an interval."""
        begin, end = (way * whole(step, key) for key in ("from", "to")[::way])
        name = step.get("pool")
        slots = self.inside(way, begin, end, self.near(step["from"], step["to"], name), name)
        if claim + 1 >= begin:
            followers = self.followers(way, self.waiting(way, job), end)
            slots |= {other: n for other, n in followers.items() if n > slots.get(other, 0)}
        if not (job in self.plan.pausing and is_people(name) and type(name) is not str):
            past, last, *interval = self.on_axis(
                way, name, claim + 1, self.limit[way][job], begin, end
            )
            own = overlap(past - self.length[job], last, self.length[job], *interval)
            slots[job] = max(own, slots.get(job, 0))
        return self.crowded(name, way, begin, end, slots, self.work(name, slots))

    def blocked(self, step: Fields, way: int, job: str, claim: int) -> Crowd:
        """The job fits in no slot of an interval, and cannot wait until after it."""
        begin, end, name = whole(step, "from"), whole(step, "to"), step.get("pool")
        near, far = (way * time for time in (begin, end)[::way])
        require(near <= claim and self.last_start(way, job) < far, "it can avoid it")
        pool = self.plan.pool(name)
        require(begin < end and job in pool.amounts, "the job needs no room there")
        always = {
            other: 1
            for other in self.near(begin, end, name)
            if self.last_start(1, other) <= begin and self.last_start(-1, other) <= -end
        } | {job: 1}
        may_be_paused = is_people(name) and not self.plan.pausing.isdisjoint(always)
        closed = () if may_be_paused else pool.closed
        room = pool.capacity - sum(n for b, e, n in closed if b <= begin and end <= e)
        crowd = Crowd(name, begin, end, always, self.work(name, always), room)
        require(crowd.work > room, f"each slot needs {crowd.work}, and has room for {room}")
        return crowd

    def trial(self, step: Fields, way: int, job: str, claim: int) -> None:
        """Supposing that the job ends later, further steps end in a contradiction."""
        require(not self.in_trial, "it is a trial inside a trial")
        require(job not in self.plan.pausing, "a later end need not make this job start later")
        trial = copy.copy(self)
        trial.counts, trial.ending, trial.in_trial = {}, {}, True
        trial.limit = {side: dict(limits) for side, limits in self.limit.items()}
        trial.limit[-way][job] = min(trial.limit[-way][job], self.length[job] - claim - 1)
        trial.contradict(step["steps"])

    def refute(self, step: Fields) -> Crowd | None:
        """The last step: a job has less time than it takes, or an interval is overfull."""
        if step["kind"] == "empty-window":
            job = step["job"]
            require(self.last_start(1, job) < -self.limit[-1][job], "the job has time")
            return None
        require(step["kind"] == "overload", "the last step is no contradiction")
        begin, end, name = whole(step, "from"), whole(step, "to"), step.get("pool")
        slots = self.inside(1, begin, end, None, name)
        return self.crowded(name, 1, begin, end, slots, self.work(name, slots))

    def last_start(self, way: int, job: str) -> Any:
        return self.plan.latest_start(way, job, self.limit[way][job])

    def lag(self, way: int, job: str, other: str) -> int:
        return self.plan.lag.get((job, other)[::way], 0)  # type: ignore[arg-type]

    def waiting(self, way: int, job: str) -> Sequence[str]:
        """The neighbours that cannot start before the job has ended."""
        others = self.next[way][job]
        return [o for o in others if self.lag(way, job, o) >= 0] if self.plan.lag else others

    def followers(self, way: int, first: Iterable[str], end: int) -> dict[str, int]:
        """How long ``first``, those that wait for them, and so on, must run before ``end``."""
        limit, length, following = self.limit[way], self.length, self.next[way]
        slots, stack, has_lags = {}, list(first), bool(self.plan.lag)
        while stack:
            job = stack.pop()
            if job not in slots and (beyond := limit[job] - end) < length[job]:
                slots[job] = length[job] - beyond if beyond > 0 else length[job]
                stack += self.waiting(way, job) if has_lags else following[job]
        return slots

    def inside(
        self, way: int, begin: int, end: int, jobs: Iterable[str] | None = None, name: Any = None
    ) -> dict[str, int]:
        """How long each job must run between two times, wherever in its window it lies."""
        limit, opposite, length = self.limit[way], self.limit[-way], self.length
        if self.plan.timed and is_people(name):
            users = self.plan.pool(name).amounts
            shares = ((job, self.share(way, name, job, begin, end)) for job in users)
            return {job: share for job, share in shares if share}
        return {
            job: overlap(-opposite[job], last, length[job], begin, end)
            for job in (length if jobs is None else jobs)
            if (last := limit[job]) - length[job] < end and length[job] - opposite[job] > begin
        }

    def share(self, way: int, name: Any, job: str, begin: int, end: int) -> Any:
        """The same for a job that holds people. A slot in which they are off does not count.

        In a group it is unknown who is off, so a job that pauses may work anywhere in its window.
        """
        first, last, length = -self.limit[-way][job], self.limit[way][job], self.length[job]
        if job in self.plan.pausing and type(name) is not str:
            return max(0, length - max(0, begin - first) - max(0, last - end))
        first, last, begin, end = self.on_axis(way, name, first, last, begin, end)
        return overlap(first, last, length, begin, end)

    def on_axis(self, way: int, name: Any, *times: Any) -> Sequence[Any]:
        """With one resource's time off taken out, each of its jobs is an unbroken run again."""
        if not self.plan.timed or type(name) is not str:
            return times
        return [*map(self.plan.calendar(way, frozenset([name])).worked, times)]

    def near(self, begin: int, end: int, name: Any = None) -> Iterable[str]:
        """The jobs that a step need look at. One that was missed would only go uncounted."""
        if self.plan.timed:
            return self.plan.pool(name).amounts
        if end + self.plan.longest - begin > len(self.length):
            return self.length
        for job in () if self.ending else self.length:
            self.index(job)
        times = (None, *range(begin + 1, end + self.plan.longest))
        return [job for time in times for job in self.ending.get(time, ())]

    def index(self, job: str) -> None:
        """Lists a job under its latest end, or under None if it has less time than it takes."""
        end = self.limit[1][job]
        fits = end + self.limit[-1][job] >= self.length[job]
        self.ending.setdefault(end if fits else None, []).append(job)

    def work(self, name: Any, slots: Mapping[str, int]) -> int:
        if name is None:  # Every job that runs takes one machine.
            return sum(slots.values())
        amounts = self.plan.pool(name).amounts
        return sum(amounts.get(job, 0) * time for job, time in slots.items())

    def crowded(
        self, name: Any, way: int, begin: int, end: int, slots: Mapping[str, int], work: int
    ) -> Crowd:
        begin, end = (begin, end) if way == 1 else (-end, -begin)
        room = self.plan.pool(name).room(begin, end)
        if work <= room:
            raise Rejected(f"it counts {work} slots of work, and {room} fit")
        return Crowd(name, begin, end, slots, work, room)


def overlap(first: int, last: int, length: int, begin: int, end: int) -> int:
    """The least time that a job which runs from ``first`` to ``last`` spends in an interval."""
    if first >= begin and last <= end:
        return length
    return max(0, min(length, end - begin, first + length - begin, end - last + length))


_BACKWARDS = {"SS": "FF", "FF": "SS", "SF": "SF"}  # A link's type, with time running backwards.
_REASONS: dict[str, Callable[[Supposition, Fields, int, str, int], Crowd | None]] = {
    "chained": Supposition.chained,
    "forced": Supposition.forced,
    "window": Supposition.window,
    "blocked": Supposition.blocked,
    "trial": Supposition.trial,
}


# 4. Lemma steps


class Impossible(Exception):
    """A quantity has no value left."""


class Cases:
    """Keeps a range for each of these quantities, and narrows the ranges by following reasons.

        ("start", J)        the slot in which job J starts
        ("end", J)          the time at which it ends, if it pauses
        ("runs", J, T)      1 if slot T lies between its start and its end, and otherwise 0
        ("holds", J, P)     1 if it chooses pool P
        ("takes", J, P, T)  1 if it does both
        ("work", P, T)      the work that the listed jobs which never pause do in P before time T

    The step "terms" numbers the statements (a quantity, then a value that it reaches) and the
    premises from 1. In a lemma, statement -k denies statement k. Reason -k is premise k, and
    reason k is lemma k.
    """

    def __init__(self, supposition: Supposition, terms: Fields) -> None:
        self.plan, self.length, self.limit = supposition.plan, supposition.length, supposition.limit
        self.jobs, self.pools = set(terms["jobs"]), [self.plan.pool(p) for p in terms["pools"]]
        self.names = [tuple(p) if type(p) is list else p for p in terms["pools"]]
        self.number = {name: number for number, name in enumerate(self.names)}
        self.known: dict[Any, tuple[Any, Any]] = {}  # Ranges that hold in every case.
        self.supposed: dict[Any, tuple[Any, Any]] = {}  # Ranges in the case at hand.
        self.users: dict[tuple[int, int], tuple[list[tuple[str, int]], int]] = {}
        self.holders: dict[tuple[int, int], list[tuple[Any, int]]] = {}
        self.statements: dict[int, tuple[Any, Any, Any]] = {}
        for number, each in enumerate(terms["statements"], 1):
            quantity, value = tuple(each[:-1]), whole(each, -1)
            self.statements[number] = (quantity, value, inf)
            self.statements[-number] = (quantity, -inf, value - 1)
        self.reasons: dict[int, Sequence[Any]] = {
            -number: (_PREMISES[kind], *rest)
            for number, (kind, *rest) in enumerate(terms["premises"], 1)
        }
        self.lemmas = 0
        for quantity in [*(each[0] for each in self.statements.values()), *terms["premises"]]:
            require(all(type(part) in (str, int) for part in quantity), "a term is malformed")

    def lemma(self, step: Fields, is_last: bool) -> None:
        """The statements in "never" cannot all hold: with them, the reasons leave no value."""
        never, self.supposed = step["never"], {}
        require(step["kind"] in ("lemma", "case") and (not never) == is_last, "it is out of place")
        try:
            if step["kind"] == "case":
                self.take_on_trust(never)
            for statement in never:
                self.narrow(*self.statements[statement])
            for reason in step["by"]:
                follow, *arguments = self.reasons[reason]
                follow(self, *arguments)
        except Impossible:
            self.lemmas += 1
            self.reasons[self.lemmas] = (Cases.earlier_lemma, never)
        else:
            raise Rejected("its reasons lead to no contradiction")
        if len(never) == 1:  # Its denial holds from now on.
            self.supposed = {}
            quantity, low, high = self.statements[-never[0]]
            least, most = self.range(quantity)
            self.known[quantity] = (max(least, low), min(most, high))

    def take_on_trust(self, never: Sequence[int]) -> None:
        """A case needs no reasons here. Whoever runs the rules must confirm it."""
        plan, trust, case = self.plan, self.plan.trust, []
        require(plan.has_files, "there is no rule that forbids a case")
        require(plan.grid == 1, "rules know nothing of a grid")
        require(len(trust.cases) < MOST_CASES, f"there are over {MOST_CASES:,} cases")
        for number in never:
            (kind, job, *rest), low, _ = self.statements[abs(number)]
            is_flag = kind in ("runs", "holds") and low == 1 and [*map(type, rest)] == [int]
            is_time = not rest and (kind == "start" or (kind == "end" and job in plan.pausing))
            require(job in self.length and (is_flag or is_time), _NO_CASE)
            value = self.names[rest[0]] if kind == "holds" else rest[0] if rest else low
            require(kind != "holds" or plan.quota(job, {value})[1], _NO_CASE)
            case.append((kind, job, value, number > 0))
        trust.cases.append(case)
        trust.starts = trust.starts or {job: self.at_first("start", job) for job in self.length}
        trust.ends = trust.ends or {job: self.at_first("end", job) for job in sorted(plan.pausing)}
        raise Impossible

    def range(self, quantity: Any) -> tuple[Any, Any]:
        found = self.supposed.get(quantity) or self.known.get(quantity)
        if not found:
            found = self.known[quantity] = self.at_first(*quantity)
        return found

    def at_first(self, kind: str, job: Any, slot: int = 0, _: int = 0) -> tuple[Any, Any]:
        """The range that the window steps left."""
        if kind in ("work", "holds", "takes"):
            return 0, inf if kind == "work" else 1
        first, end = -self.limit[-1][job], self.limit[1][job]
        starts = first, self.plan.latest_start(1, job, end)
        latest = min(end, self.plan.latest_end(1, job, starts[1]))
        ends = -self.plan.latest_start(-1, job, -first), latest
        if kind == "runs":
            return self.can_run(slot, *starts, *ends)
        return {"start": starts, "end": ends}[kind]

    @staticmethod
    def can_run(slot: int, first: int, last: int, soonest: int, latest: int) -> tuple[int, int]:
        """Whether a job with these starts and ends surely runs in a slot, and whether it may."""
        return int(last <= slot < soonest), int(first <= slot < latest)

    def moment(self, job: str, which: str) -> tuple[Any, int]:
        """A job's start ("S") or finish ("F"), as a quantity and what to add to it."""
        if which == "F" and job in self.plan.pausing:
            return ("end", job), 0
        return ("start", job), self.length[job] * (which == "F")

    def narrow(self, quantity: Any, low: Any = -inf, high: Any = inf) -> None:
        least, most = self.range(quantity)
        if low > least:
            self.supposed[quantity] = (least := low), most
        if high < most:
            self.supposed[quantity] = least, (most := high)
        if least > most:
            raise Impossible

    def earlier_lemma(self, never: Sequence[int]) -> None:
        """If all its statements but one hold, that one is false."""
        doubtful = None
        for statement in never:
            quantity, low, high = self.statements[statement]
            least, most = self.range(quantity)
            if (least < low or high < most) and statement != doubtful:
                require(doubtful is None, "a lemma that it cites leaves two statements open")
                doubtful = statement
        if doubtful is None:
            raise Impossible
        self.narrow(*self.statements[-doubtful])

    def link(self, first: str, second: str) -> None:
        """The second job keeps its distance from the first, which is 0 if they start together."""
        plan, pair = self.plan, (first, second)
        links = [("SS", 0)] if plan.groups[first] & plan.groups[second] else []
        if first in plan.earlier[second]:
            links += [("FS", plan.lag.get(pair, 0)), *plan.ties.get(pair, ())]
        require(links, "it cites a link that does not exist")
        for kind, lag in links:
            (earlier, more), (later, less) = (
                self.moment(first, kind[0]),
                self.moment(second, kind[1]),
            )
            if lag > -inf:
                self.narrow(later, low=self.range(earlier)[0] + more + lag - less)
                self.narrow(earlier, high=self.range(later)[1] - more - lag + less)

    def runs(self, job: str, slot: int) -> None:
        """A job runs in a slot exactly if it has started by then, and has not ended."""
        start, runs, (end, more) = ("start", job), ("runs", job, slot), self.moment(job, "F")
        (first, last), (soonest, latest) = self.range(start), self.range(end)
        self.narrow(runs, *self.can_run(slot, first, last, soonest + more, latest + more))
        surely, perhaps = self.range(runs)
        if surely:
            self.narrow(start, high=slot)
            self.narrow(end, low=slot + 1 - more)
        if not perhaps and soonest + more > slot:
            self.narrow(start, low=slot + 1)
        if not perhaps and last <= slot:
            self.narrow(end, high=slot - more)

    def takes(self, job: str, pool: int, slot: int) -> None:
        """A job takes a pool in a slot exactly if it chooses it and runs."""
        both, parts = ("takes", job, pool, slot), (("runs", job, slot), ("holds", job, pool))
        self.narrow(both, *map(min, *map(self.range, parts)))
        surely, perhaps = self.range(both)
        for part, other in parts, parts[::-1]:
            self.narrow(part, surely, perhaps if self.range(other)[0] else 1)

    def choice(self, job: str, *pools: int) -> None:
        """Of some pools, a job chooses one for each list among them, and no more than it can."""
        holds = {self.names[pool]: ("holds", job, pool) for pool in pools}
        least, most = self.plan.quota(job, set(holds))
        ranges = {each: self.range(each) for each in holds.values()}
        sure, possible = map(sum, zip(*ranges.values(), strict=True))
        if sure > most or possible < least:
            raise Impossible
        for each, (surely, perhaps) in ranges.items():
            if surely < perhaps:
                self.narrow(each, int(possible == least), int(sure < most))

    def span(self, job: str) -> None:
        """A job that pauses works as many slots as its length, its first and last among them."""
        plan, start, end, length = self.plan, ("start", job), ("end", job), self.length[job]
        require(job in plan.pausing, "it takes a job for one that pauses")
        options = sorted(frozenset().union(*plan.lists[job]))
        holds = {name: ("holds", job, self.number[name]) for name in options if name in self.number}
        sure = plan.timed[job].union(name for name in holds if self.range(holds[name])[0])
        lost = [name for name in holds if not self.range(holds[name])[1]]
        possible = plan.timed[job].union(options).difference(lost)
        (first, last), (soonest, latest) = self.range(start), self.range(end)
        for name in sorted(holds.keys() & (possible - sure)):
            too_slow = plan.calendar(1, sure | {name}).after(first, length) > latest
            too_quick = plan.calendar(1, possible - {name}).after(last + 1, length - 1) < soonest
            self.narrow(holds[name], int(too_quick), int(not too_slow))
        self.narrow(
            end,
            plan.calendar(1, sure).after(first, length),
            plan.calendar(1, possible).after(last + 1, length - 1),
        )
        self.narrow(
            start,
            -plan.calendar(-1, possible).after(1 - soonest, length - 1),
            -plan.calendar(-1, sure).after(-latest, length),
        )

    def slot(self, pool: int, slot: int) -> None:
        """The jobs that run in a slot fit the pool."""
        spare, undecided = self.pools[pool].room(slot, slot + 1), []
        for quantity, amount in self.holders_of(pool, slot):
            surely, perhaps = self.range(quantity)
            if surely and not perhaps:
                raise Impossible
            if surely:
                spare -= amount
            elif perhaps:
                undecided.append((quantity, amount))
        if spare < 0:
            raise Impossible
        for quantity, amount in undecided:
            if amount > spare:
                self.supposed[quantity] = 0, 0

    def holders_of(self, pool: int, slot: int) -> list[tuple[Any, int]]:
        """For each listed job that may need room in the slot: whether it does, and how much."""
        if (pool, slot) not in self.holders:
            plan, name, (capacity, amounts, _) = self.plan, self.names[pool], self.pools[pool]
            is_off = is_people(name) and self.pools[pool].room(slot, slot + 1) < capacity
            jobs = [
                job
                for job in self.jobs.difference(plan.pausing if is_off else ())
                if -self.limit[-1][job] <= slot < self.limit[1][job]
            ]
            self.holders[pool, slot] = [
                (("runs", job, slot), amounts[job])
                if job in amounts
                else (("takes", job, pool, slot), 1)
                for job in jobs
                if job in amounts or (name is not None and plan.quota(job, {name})[1])
            ]
        return self.holders[pool, slot]

    def work_done(self, pool: int, time: int) -> None:
        """The work before a time is the sum of what each job has done by then."""
        users, least = self.users_near(pool, time)
        shares, most = [], least
        for job, amount in users:
            first, last = self.range(("start", job))
            low, high = (max(0, min(time - at, self.length[job])) for at in (last, first))
            least, most = least + amount * low, most + amount * high
            if low < high:
                shares.append((job, amount, low, high))
        self.narrow(("work", pool, time), least, most)
        floor, ceiling = self.range(("work", pool, time))
        for job, amount, low, high in shares:
            if (at_most := low + (ceiling - least) // amount) < high:
                self.narrow(("start", job), low=time - at_most)
            if (at_least := high - (most - floor) // amount) > low:
                self.narrow(("start", job), high=time - at_least)

    def pace(self, pool: int, slot: int) -> None:
        """One slot adds no more work than it has room for, and none if cases keep all jobs out."""
        before, after = ("work", pool, slot), ("work", pool, slot + 1)
        room, (users, _) = self.pools[pool].room(slot, slot + 1), self.users_near(pool, slot)
        if self.plan.trust.cases and not any(self.range(("runs", j, slot))[1] for j, _ in users):
            room = 0
        self.narrow(after, high=self.range(before)[1] + room)
        self.narrow(before, low=self.range(after)[0] - room)

    def users_near(self, pool: int, time: int) -> tuple[list[tuple[str, int]], int]:
        """The listed jobs whose windows hold a time, and the work of those that end before it."""
        if (pool, time) not in self.users:
            listed = self.jobs - self.plan.pausing
            users = [(j, n) for j, n in self.pools[pool].amounts.items() if j in listed]
            near = [(j, n) for j, n in users if -self.limit[-1][j] <= time < self.limit[1][j]]
            over = sum(n * self.length[j] for j, n in users if self.limit[1][j] <= time)
            self.users[pool, time] = near, over
        return self.users[pool, time]


_PREMISES: dict[str, Callable[..., None]] = {
    "link": Cases.link,
    "runs": Cases.runs,
    "takes": Cases.takes,
    "choice": Cases.choice,
    "span": Cases.span,
    "slot": Cases.slot,
    "work": Cases.work_done,
    "pace": Cases.pace,
}


# 5. The result


# The fields of a result that are checked, each with those of its parts. Others are only named.
CHECKED: dict[str, tuple[str, ...]] = {
    **dict.fromkeys(("format", "digest", "slot_length", "objective", "machines"), ()),
    **dict.fromkeys(("status", "proof", "lmax", "lower_bound", "makespan"), ()),
    "attributes": ("names", "digest"),
    "rules": ("name", "ready", "text", "constants"),
    "schedule": ("id", "machine", "start", "end", "chosen"),
    "certificate": ("bound", "grid", "steps"),
}


def unchecked_fields(result: Fields) -> list[str]:
    """The fields of an accepted result that say something, and that no check has read."""
    names = [key for key in result if key not in CHECKED and result[key] not in ([], {})]
    for key, known in CHECKED.items():
        if known and (held := result.get(key)):
            parts = set(held) if isinstance(held, Mapping) else set().union(*held)
            names += sorted(f"{key}.{part}" for part in parts.difference(known))
    return names


def digest(instance: Instance) -> str:
    """Identifies the problem, whatever the file's format and order."""
    rows: list[Any] = sorted(map(_digest_row, instance.jobs), key=itemgetter(0))
    for name, resource in sorted(instance.resources.items()):
        rows.append({name: [resource.capacity, sorted(map(list, resource.off))]})
    return _hash(rows)


def _digest_row(job: Any) -> tuple[Any, ...]:
    ids, links = set(), set()
    for link in job.after:
        ids.add(link) if type(link) is str else links.add((link.id, link.type, link.lag))
    row: tuple[Any, ...] = (job.id, job.deadline, job.release, sorted(ids))
    if links or job.duration != 1 or job.uses or job.hard or job.fixed is not None:
        row += ([job.duration, sorted(job.uses.items()), job.fixed, job.hard, sorted(links)],)
    if job.one_of or job.pauses or job.priority is not None:
        row += ([[*map(sorted, job.one_of)], job.pauses, job.priority],)
    return row


def attribute_digest(instance: Instance, names: Sequence[str]) -> str:
    """Identifies the values of the attributes that rules read."""
    jobs = sorted(instance.jobs, key=lambda job: job.id)
    return _hash([[job.attributes.get(name) for job in jobs] for name in names])


def _hash(value: object) -> str:
    text = json.dumps(value, default=str, skipkeys=True, check_circular=False)
    return "sha256:" + hashlib.sha256(text.encode()).hexdigest()


def check_certificate(plan: Plan, certificate: Fields) -> float:
    """The lower bound on Lmax that the certificate proves. It is infinite if no schedule exists."""
    bound = None if certificate["bound"] is None else whole(certificate, "bound")
    if not plan.length:
        require(bound == 0 and certificate["steps"] == [], "with no jobs the bound is 0")
        return 0
    Supposition(plan, None if bound is None else bound - 1).contradict(certificate["steps"])
    return inf if bound is None else bound


def case_text(case: Sequence[tuple[str, str, Any, bool]]) -> str:
    words = {
        ("start", True): "{!a} starts in slot {} or later",
        ("start", False): "{!a} starts before slot {}",
        ("end", True): "{!a} ends at {} or later",
        ("end", False): "{!a} ends before {}",
        ("holds", True): "{!a} holds {!a}",
        ("holds", False): "{!a} does not hold {!a}",
        ("runs", True): "{!a} runs in slot {}",
        ("runs", False): "{!a} does not run in slot {}",
    }
    return ", and ".join(words[kind, is_true].format(job, at) for kind, job, at, is_true in case)


def claims_about_rules(result: Fields, trust: Trust) -> list[str]:
    """Those of an accepted result that only running its rules can confirm."""
    has_files, count = any("text" in rule for rule in _rules(result)), len(trust.cases)
    claims = {
        OBEYS_THE_FILES: result["schedule"],
        "that the rules files never need a job to end after the horizon": trust.horizons,
    }
    cases = [f"that the rules forbid {count:,} case{'s' * (count > 1)}"] if count else []
    return [claim for claim, is_made in claims.items() if has_files and is_made] + cases


def check_result(instance: Instance, result: Fields) -> list[str]:
    """Raises Rejected, or returns the claims that cannot be checked without a solver."""
    unchecked, trust = check_with_trust(instance, result)
    return [*claims_about_rules(result, trust), *unchecked]


def check_with_trust(instance: Instance, result: Fields) -> tuple[list[str], Trust]:
    """Raises Rejected. Returns the claims that rest on the solver's search, and what the rest
    takes on trust from the rules."""
    try:
        return _check_claims(instance, result)
    except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError) as error:
        raise Rejected(f"a field is missing or malformed: {str(error)[:200]}") from None
    except RecursionError:
        raise Rejected("it is nested too deeply") from None


def _check_claims(instance: Instance, result: Fields) -> tuple[list[str], Trust]:
    _check_subject(instance, result)
    status, proof, rules = result["status"], result["proof"], _rules(result)
    machines, lower = result["machines"], whole(result, "lower_bound")
    require(proof in ("certificate", "solver", "none"), "the kind of proof is unknown")
    is_settled = status in ("optimal", "infeasible")
    require(proof != "none" or not is_settled, f"it says {status}, but names no proof")
    require(status == "infeasible" or not result.get("conflict"), "only infeasible has a conflict")
    plan, unchecked = Plan(instance, machines, rules), []
    if status in ("optimal", "feasible"):
        lmax, makespan = _check_rows(plan, result)
        require(whole(result, "lmax") == lmax, f"the schedule's Lmax is {lmax}")
        require(whole(result, "makespan") == makespan, f"the schedule's makespan is {makespan}")
        require(lower <= lmax, "the lower bound exceeds the schedule's own Lmax")
        require(status == "feasible" or lower == lmax, "it says optimal, but a gap remains")
    else:
        require(status in ("infeasible", "unknown"), "the status is unknown")
        require(rules or plan.hard, "without rules or hard limits a schedule always exists")
        require(not result["schedule"], f"it says {status}, but has a schedule")
        require(result["lmax"] is result["makespan"] is None, "it has values but no schedule")
    proved = -inf
    if certificate := result.get("certificate"):
        if "grid" in certificate:
            require(whole(certificate, "grid") >= 1, "the grid is below 1")
            plan = Plan(instance, machines, rules, certificate["grid"])
        proved = check_certificate(plan, certificate)
    if status in ("infeasible", "unknown") and proved < inf:
        unchecked.append("whether any schedule exists")
    if proved < lower:
        unchecked.append(f"that no schedule has Lmax below {lower}")
    require(proved <= lower or status == "infeasible", "the lower bound is not the certificate's")
    require(proof != "certificate" or not unchecked, f"it does not prove {' or '.join(unchecked)}")
    require(proof == "none" or is_settled, f"it says {status}, but names a proof")
    return unchecked, plan.trust


def _rules(result: Fields) -> Sequence[Fields]:
    """Each rule costs a pass over the jobs, so their number is limited."""
    rules: Sequence[Fields] = result.get("rules", [])
    require(isinstance(rules, list | tuple), '"rules" is no list')
    require(len(rules) <= 1000, "it has over 1,000 rules")
    for rule in rules:
        require(isinstance(rule, Mapping), "a rule is malformed")
        texts = rule["name"], rule.get("text", "")
        require(all(isinstance(text, str) for text in texts), "a rule's name or text is malformed")
        is_ready = "text" not in rule
        require(rule.get("ready", False) is is_ready, "a rule must be ready, or else have a text")
        constants = rule.get("constants", {})
        require({*map(type, constants.values())} <= {int, str}, "a rule's constants are malformed")
        require(constants == rules[0].get("constants", {}), "its rules have different constants")
    return rules


def _check_subject(instance: Instance, result: Fields) -> None:
    """That the result speaks of this instance, in a format that can hold it."""
    require(result["format"] in FORMATS, f"the format is not {' or '.join(FORMATS)}")
    if "digest" in result or result.get("reading"):
        require(result["digest"] == digest(instance), "it was made for another instance")
    if read := result.get("attributes"):
        held = {name for job in instance.jobs for name in job.attributes}
        require(len(read["names"]) <= len(held) + 10_000, "it names too many attributes")
        same = read["digest"] == attribute_digest(instance, read["names"])
        require(same, f"it was made for other values of the attributes {read['names']!r}")
    objective = "lateness" if any(j.deadline is not None for j in instance.jobs) else "makespan"
    require(result.get("objective", objective) == objective, f"the objective is {objective}")
    require(result.get("slot_length", 1) == instance.slot_length, "its slots have another length")
    if result["machines"] is not None or result["format"] == FORMATS[0]:
        require(whole(result, "machines") >= 1, "the machine count is below 1")


def _check_rows(plan: Plan, result: Fields) -> tuple[int, int]:
    rows, chosen = list[Row](), {}
    for row in result["schedule"]:
        machine = None if row["machine"] is None else whole(row, "machine")
        rows.append((row["id"], machine, whole(row, "start")))
        if row.get("chosen") is not None:
            chosen[row["id"]] = row["chosen"]
            require(type(row["chosen"]) is list, '"chosen" is no list')
    values = check_schedule(plan, rows, chosen)
    for row, (job, _, start) in zip(result["schedule"], rows, strict=True):
        if "end" in row or result["format"] != FORMATS[0] or plan.length[job] != 1:
            end = plan.end(job, start, chosen.get(job, ()))
            require(whole(row, "end") == end, f"job {job!r} has a wrong end")
    return values


# 6. Reading the two files


_TOP_KEYS = {"format", "machines", "calendar", "notes", "jobs", "expected"}
_PLAN_KEYS = {"resources", "slot_length", "unit", "roles", "off_known_until"}
_JOB_KEYS = {"id", "deadline", "release", "after", "label"}
_FIELDS = {1: _JOB_KEYS, 2: _JOB_KEYS | {"duration", "uses", "fixed", "hard", "attributes"}}
_FIELDS[3] = _FIELDS[2] | {"one_of", "pauses", "priority"}
_RULE_KEYS = {"excludes", "resource", "machine", "lag", "together", "hard"}
_WEEKDAYS = {"mon", "tue", "wed", "thu", "fri", "sat", "sun"}
_LARGEST = 10**18


def read_json(path: str, marks: str = "{[", most: int = 12_000_000) -> Any:
    """Like ``p2asp verify``, it refuses a file that holds more than ``most`` of the ``marks``."""

    def once_each(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        require(len(dict(pairs)) == len(pairs), "a key appears twice in one object")
        return dict(pairs)

    require(Path(path).stat().st_size <= 256_000_000, "it is too large")
    data = Path(path).read_bytes()
    text = data.decode(json.detect_encoding(data))
    require(sum(map(text.count, marks)) <= most, "it holds too many values")
    document = json.loads(text, object_pairs_hook=once_each)
    level = [document]
    for _ in range(99):
        inner = (each.values() if type(each) is dict else each for each in level)
        level = [each for values in inner for each in values if type(each) in (dict, list)]
    require(not level, "it is nested too deeply")
    return document


def read_instance(file: Fields) -> Instance:
    """Reads our JSON as ``p2asp convert`` writes it, and refuses what could mean anything else."""
    version = file.get("format", "p2asp-instance/1")
    require(version in [f"p2asp-instance/{k}" for k in _FIELDS], "its format is unknown")
    keys, is_plan = _FIELDS[int(version[-1])], not version.endswith("1")
    _only(file, _TOP_KEYS | _PLAN_KEYS if is_plan else _TOP_KEYS)
    require(type(file["jobs"]) is list and len(file["jobs"]) <= 10**6, '"jobs" is malformed')
    _check_remarks(file)
    for fields in file["jobs"] if "format" not in file else ():
        _only(fields, _JOB_KEYS | _RULE_KEYS)  # Without "format", "due" might be the deadline.
    jobs = [_read_job(fields, keys) for fields in file["jobs"]]
    resources = {name: _read_resource(each) for name, each in file.get("resources", {}).items()}
    graph = {job.id: [getattr(link, "id", link) for link in job.after] for job in jobs}
    require(len(graph) == len(jobs), "an id appears twice")
    require(sum(map(len, graph.values())) <= 5_000_000, "it has too many links")
    require(all(i in graph for ids in graph.values() for i in ids), "a link names no job")
    graphlib.TopologicalSorter(graph).prepare()  # It raises a ValueError for a cycle.
    for job in jobs:
        for name, amount in job.uses.items():
            require(amount <= resources[name].capacity or not job.duration, f"too much {name!r}")
        require(set().union(*job.one_of) <= resources.keys(), "a list names no resource")
    has_owners = any(job.uses or job.one_of for job in jobs)
    known = file.get("off_known_until", {})
    usual = None if is_plan and ("machines" in file or has_owners) else 2
    return SimpleNamespace(
        jobs=jobs,
        resources=resources,
        machines=_number(file, "machines", None, 1) or usual,
        slot_length=file.get("slot_length", 1),
        off_known_until={name: whole(known, name) for name in known},
    )


def _check_remarks(file: Fields) -> None:
    """These fields only say how to show an answer, but a damaged file proves nothing."""
    notes, length = file.get("notes", []), file.get("slot_length", 1)
    require(type(notes) is list and all(type(note) is str for note in notes), "a note is no text")
    require(type(length) in (int, float) and 0 < length < inf, "the slot length is not above 0")
    _text(file.get("unit", "slot"))
    if "calendar" in file:
        calendar = file["calendar"]
        weekly = {"workweek", "holidays", "extra_days"} if calendar["slot"] == "workday" else set()
        _only(calendar, {"start", "slot", "parts"} | weekly)
        _number(calendar, "parts", 1, 1)
        days = [[calendar["start"]], calendar.get("holidays", []), calendar.get("extra_days", [])]
        week = calendar.get("workweek", ["mon"])
        require(all(type(each) is list for each in (*days, week)), "the calendar is malformed")
        require(all(date.fromisoformat(day) for each in days for day in each), "a day is malformed")
        require(week and set(week) <= _WEEKDAYS, "the working week is malformed")
        require(calendar["slot"] in ("day", "workday", "week"), "the kind of slot is unknown")


def _read_job(fields: Fields, keys: set[str]) -> Any:
    own, is_plan = {k: v for k, v in fields.items() if k in keys}, "duration" in keys
    after = fields.get("after", [])
    require(type(after) is list and type(fields.get("label", "")) is str, "a job is malformed")
    nested = own.get("attributes", {})
    require(
        not nested.keys() & _JOB_KEYS and type(own.get("uses", {})) is dict, "a job is malformed"
    )
    uses = {_text(name): _number(own["uses"], name, 0, 0) for name in own.get("uses", {})}
    job = SimpleNamespace(
        id=_text(fields["id"]),
        deadline=_number(fields, "deadline", None),
        release=_number(fields, "release", 0),
        after=[
            _read_link(link) if is_plan and type(link) is dict else _text(link) for link in after
        ],
        duration=_number(own, "duration", 1, 0),
        uses={name: amount for name, amount in uses.items() if amount},
        fixed=_number(own, "fixed", None),
        hard=own.get("hard", False),
        one_of=own.get("one_of", []),
        pauses=own.get("pauses", False),
        priority=_number(own, "priority", None),
        attributes={k: v for k, v in fields.items() if k not in keys} | nested,
    )
    require(job.hard is False or (job.hard is True and job.deadline is not None), '"hard" is wrong')
    are_lists = type(job.one_of) is list and all(type(e) is list and e for e in job.one_of)
    require(are_lists and type(job.pauses) is bool, '"one_of" or "pauses" is wrong')
    job.one_of = [{*map(_text, names)} for names in job.one_of]
    return job


def _read_link(fields: Fields) -> Any:
    _only(fields, {"id", "type", "lag"})
    link = SimpleNamespace(
        id=_text(fields["id"]), type=fields.get("type", "FS"), lag=_number(fields, "lag", 0)
    )
    require(link.type in ("FS", "SS", "FF", "SF"), "a link's type is unknown")
    return link.id if (link.type, link.lag) == ("FS", 0) else link


def _read_resource(fields: Fields) -> Any:
    _only(fields, {"capacity", "off"})
    off = [
        (whole(pair, 0, _LARGEST), whole(pair, 1, _LARGEST), *pair[2:])
        for pair in fields.get("off", [])
    ]
    is_list = type(fields.get("off", [])) is list
    require(is_list and all(first <= last for first, last in off), "time off is malformed")
    return SimpleNamespace(capacity=_number(fields, "capacity", 1, 0), off=off)


def _only(fields: Fields, keys: set[str]) -> None:
    for key in fields.keys() - keys:
        raise Rejected(f"the key {key!r} could mean something; run p2asp convert on the file first")


def _text(value: Any) -> Any:
    require(type(value) is str and re.fullmatch("[^\0\ud800-\udfff]+", value), "an id is no text")
    return value


def _number(fields: Fields, key: str, default: int | None, least: int = -_LARGEST) -> Any:
    if fields.get(key, default) is default:
        return default
    require(whole(fields, key, _LARGEST) >= least, f'"{key}" is below {least}')
    return fields[key]


def main(instance_path: str, result_path: str) -> int:
    path = instance_path
    try:
        instance = read_instance(read_json(path, ",[", 20_000_000))
        result = read_json(path := result_path)
    except (
        OSError,
        ValueError,
        LookupError,
        TypeError,
        AttributeError,
        RecursionError,
        Rejected,
    ) as error:
        print(f"cannot read {path!a}: {type(error).__name__}: {str(error)!a:.300}", file=sys.stderr)
        return 2
    try:
        unchecked, trust = check_with_trust(instance, result)
        unchecked[:0] = claims_about_rules(result, trust)
    except Rejected as fault:
        print(f"rejected: {ascii(str(fault))[1:-1]}")
        return 1
    lmax = "" if result["lmax"] is None else f", lmax {result['lmax']}"
    print(f"status {result['status']}{lmax}, machines {result['machines'] or 'unlimited'}")
    if rules := result.get("rules"):
        print("under the rules", ascii([(r.get("name"), r.get("constants", {})) for r in rules]))
    if result["machines"] != instance.machines:
        print(f"warning: the instance's own machine count is {instance.machines or 'unlimited'}")
    if any("duration" in job.attributes for job in instance.jobs):
        print('warning: "duration" is a mere attribute in this file, and was not used')
    for case in trust.cases:
        print("taken on trust, that the rules forbid this:", case_text(case))
    for job, (first, last) in trust.starts.items():
        span = f"slots {first} to {last}" if last < inf else f"slot {first} or later"
        print(f"in each of those cases, {job!a} starts in {span}")
    for horizon in trust.horizons:
        print(f"the horizon, by which every job is taken to end, is {horizon}")
    if fields := unchecked_fields(result):
        print("fields that are not checked, and no part of the proof:", ascii(fields)[1:-1])
    holds = "every claim but the conflict holds" if "conflict" in fields else "every claim holds"
    print("not checked: " + "; ".join(unchecked) if unchecked else holds)
    return 3 if unchecked else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
