"""A case in the baseline's terms: least gaps between starts, pools and time windows."""

from collections.abc import Iterator, Mapping, Sequence
from graphlib import TopologicalSorter
from typing import NamedTuple

from unit_cases import Document

# Finite, so that of two jobs without a deadline the one with the longer chain is more urgent.
_FAR = 10**9


class Pool(NamedTuple):
    capacity: int
    off: Sequence[Sequence[int]]
    amounts: dict[str, int]


class Problem:
    """Under the rule ``resource``, each name in that attribute is a pool for one job at a time."""

    def __init__(self, document: Document, rules: Sequence[str] = ()) -> None:
        jobs = {job["id"]: job for job in document["jobs"]}
        self.machines: int | None = document.get("machines", 2)
        self.duration: dict[str, int] = {name: job.get("duration", 1) for name, job in jobs.items()}
        self.deadline: dict[str, int] = {
            name: job["deadline"] for name, job in jobs.items() if job.get("deadline") is not None
        } or dict.fromkeys(jobs, 0)
        self.links = {name: list(self._links_into(job)) for name, job in jobs.items()}
        self.after = {name: [other for other, _ in links] for name, links in self.links.items()}
        working = {name: job for name, job in jobs.items() if self.duration[name]}
        self.pools = list(_pools(document, working, rules))
        self.is_unit = not self.pools and set(self.duration.values()) == {1}
        if self.machines:
            self.pools.append(Pool(self.machines, (), dict.fromkeys(working, 1)))

        self.order = list(TopologicalSorter(self.after).static_order())
        self.earliest: dict[str, int] = {}
        for name in self.order:
            allowed = (self.earliest[other] + gap for other, gap in self.links[name])
            self.earliest[name] = max(0, jobs[name].get("release", 0), *allowed)
        # The last start at which neither the job nor one that waits for it is late.
        self.latest = {name: self.deadline.get(name, _FAR) - self.duration[name] for name in jobs}
        for name in reversed(self.order):
            for other, gap in self.links[name]:
                self.latest[other] = min(self.latest[other], self.latest[name] - gap)

    @property
    def horizon(self) -> int:
        """Leaves room to run the jobs one by one, after the last release and time off."""
        returns = [last + 1 for pool in self.pools for _, last in pool.off]
        lags = (gap - self.duration[other] for into in self.links.values() for other, gap in into)
        waiting = sum(lag for lag in lags if lag > 0)
        return max([*self.earliest.values(), *returns]) + sum(self.duration.values()) + waiting

    def lateness(self, starts: Mapping[str, int]) -> int:
        return max(starts[name] + self.duration[name] - due for name, due in self.deadline.items())

    def _links_into(self, job: Document) -> Iterator[tuple[str, int]]:
        for item in job.get("after", ()):
            link: Document = item if isinstance(item, dict) else {"id": item}
            theirs, ours = link.get("type", "FS")
            gap = link.get("lag", 0)
            gap += self.duration[link["id"]] if theirs == "F" else 0
            gap -= self.duration[job["id"]] if ours == "F" else 0
            yield link["id"], gap


def _pools(document: Document, jobs: dict[str, Document], rules: Sequence[str]) -> Iterator[Pool]:
    for resource, fields in document.get("resources", {}).items():
        amounts = {name: job.get("uses", {}).get(resource) for name, job in jobs.items()}
        users = {name: amount for name, amount in amounts.items() if amount}
        yield Pool(fields.get("capacity", 1), fields.get("off", ()), users)
    if "resource" in rules:
        named = {name: job["resource"] for name, job in jobs.items() if "resource" in job}
        for resource in sorted(set(named.values())):
            yield Pool(1, (), {name: 1 for name in named if named[name] == resource})
