"""Seeded plans with durations: a team's project, and a software build."""

import math
import random

from unit_cases import Document

FORMAT = "p2asp-instance/2"
_DAYS = (0, 1, 1, 2, 2, 3, 3, 5, 5, 8, 10)
_LINK_TYPES = ("FS", "FS", "SS", "FF", "SF")


def team(n: int, seed: int = 0) -> Document:
    """People who each take one leave, a rig for two, every type of link, and some deadlines."""
    r = random.Random(f"team {n} {seed}")
    people = [f"person{number}" for number in range(max(2, round(0.7 * math.sqrt(n))))]
    days = 10 + 4 * n // len(people)
    resources: Document = {"rig": {"capacity": 2}}
    for person in people:
        leave = r.randrange(days)
        resources[person] = {"capacity": 1, "off": [[leave, leave + r.randrange(5)]]}
    jobs = []
    for number in range(n):
        links = [_link(r, earlier) for earlier in _predecessors(r, number, 4 * len(people))]
        job: Document = {"id": f"job{number}", "duration": r.choice(_DAYS), "after": links}
        if job["duration"]:
            job["uses"] = _needs(r, people)
        pace = days * number // n
        if r.random() < 0.1:
            job["release"] = r.randint(0, pace)
        if number == n - 1 or r.random() < 0.2:
            job["deadline"] = pace + r.randint(3, 15)
        jobs.append(job)
    r.shuffle(jobs)
    return {"format": FORMAT, "machines": None, "resources": resources, "jobs": jobs}


def with_attributes(n: int, seed: int = 0) -> Document:
    """A team's plan in which each job that takes time has a kind, a site and a cost."""
    plan, r = team(n, seed), random.Random(f"attributes {n} {seed}")
    for job in plan["jobs"]:
        if job["duration"]:
            kinds = ("deploy" if job["duration"] <= 3 else "build", "test", "build", "build")
            site, cost = r.choice(("north", "south")), r.randint(1, 5)
            job["attributes"] = {"kind": r.choice(kinds), "site": site, "cost": cost}
    return plan


def build(n: int, seed: int = 0) -> Document:
    """Log-normal durations from 1 to 3,000, on eight machines."""
    r = random.Random(f"build {n} {seed}")
    jobs = []
    for number in range(n):
        duration = min(1 + round(r.lognormvariate(3, 1.5)), 3000)
        after = _predecessors(r, number, 60)
        jobs.append({"id": f"job{number}", "duration": duration, "after": after})
    r.shuffle(jobs)
    return {"format": FORMAT, "machines": 8, "jobs": jobs}


def _predecessors(r: random.Random, number: int, reach: int) -> list[str]:
    recent = range(number)[-reach:]
    drawn = r.choices(recent, k=r.randrange(4)) if recent else []
    return [f"job{earlier}" for earlier in sorted(set(drawn))]


def _link(r: random.Random, earlier: str) -> str | Document:
    if r.random() < 0.8:
        return earlier
    return {"id": earlier, "type": r.choice(_LINK_TYPES), "lag": r.randint(-1, 3)}


def _needs(r: random.Random, people: list[str]) -> dict[str, int]:
    needs = dict.fromkeys(r.sample(people, 2 if r.random() < 0.1 else 1), 1)
    if r.random() < 0.15:
        needs["rig"] = 1
    return needs
