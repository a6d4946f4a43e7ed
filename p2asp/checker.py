"""The stand-alone checker: decides by counting whether a saved result is true.

It imports only the standard library, and shares no code with what builds schedules and
certificates. Copy it anywhere and run ``python checker.py INSTANCE.json RESULT.json``.
docs/proofs.md gives the argument behind each step.
"""

import copy
import hashlib
import json
import math
import sys
from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from types import SimpleNamespace
from typing import Any

FORMAT = "p2asp-result/1"
Jobs = Sequence[Any]  # Objects with id, deadline (or None), release and after.
Fields = Mapping[str, Any]
Row = tuple[str, int, int]  # Job, machine, start.


class Rejected(Exception):
    """The result makes a claim that is false, or that its certificate does not prove."""


def require(holds: object, fault: str) -> None:
    if not holds:
        raise Rejected(fault)


def whole(fields: Fields, key: str) -> int:
    value = fields.get(key)
    if type(value) is not int:
        raise Rejected(f'"{key}" is not a whole number')
    return value


def deadlines(jobs: Jobs) -> dict[str, Any]:
    """A job without a deadline is never late. Where no job has one, all are 0."""
    missing = math.inf if any(job.deadline is not None for job in jobs) else 0
    return {job.id: missing if job.deadline is None else job.deadline for job in jobs}


def digest(jobs: Jobs) -> str:
    """Identifies the problem, whatever the file's format and order."""
    rows = sorted([job.id, job.deadline, job.release, sorted(set(job.after))] for job in jobs)
    return "sha256:" + hashlib.sha256(json.dumps(rows).encode()).hexdigest()


def check_schedule(jobs: Jobs, machines: int, rows: Sequence[Row]) -> tuple[int, int]:
    """Returns Lmax and the makespan of a valid schedule."""
    start = {name: at for name, _, at in rows}
    due = deadlines(jobs)
    require(len(rows) == len(due) and start.keys() == due.keys(), "jobs are missing or extra")
    places = {(at, machine) for _, machine, at in rows}
    require(len(places) == len(rows), "two jobs share a machine in one slot")
    require(all(1 <= machine <= machines for _, machine in places), "a machine does not exist")
    for job in jobs:
        at = start[job.id]
        if at < 0 or at < job.release:
            raise Rejected(f"job {job.id!r} starts before its release")
        for earlier in job.after:
            if start[earlier] >= at:
                raise Rejected(f"job {job.id!r} starts before {earlier!r} has ended")
    lmax = max((at + 1 - due[name] for name, at in start.items()), default=0)
    return lmax, max(start.values(), default=-1) + 1


class Supposition:
    """What must hold in any schedule with no job more than ``late`` late.

    ``limit[1]`` holds each job's latest end. A step about releases is the same step with time
    running backwards, so ``limit[-1]`` holds minus each job's earliest start.
    """

    def __init__(self, jobs: Jobs, machines: int, late: int) -> None:
        self.machines = machines
        self.limit = {
            1: {name: due + late for name, due in deadlines(jobs).items()},
            -1: {job.id: -job.release if job.release > 0 else 0 for job in jobs},
        }
        successors: dict[str, list[str]] = {job.id: [] for job in jobs}
        for job in jobs:
            for earlier in job.after:
                successors[earlier].append(job.id)
        self.next = {1: successors, -1: {job.id: job.after for job in jobs}}
        self.counts: dict[object, set[str]] = {}  # Many forced steps can count the same jobs.

    def apply(self, step: Fields) -> set[str]:
        """Checks a step, adopts its conclusion, and returns the jobs that it counted."""
        reason, _, side = step["kind"].partition("-")
        require(side in ("deadline", "release"), "its kind is unknown")
        way = 1 if side == "deadline" else -1
        job, claim, limit = step["job"], way * whole(step, side), self.limit[way]
        require(job in limit, "its job is unknown")
        # Were the claim false, the job would start at `claim` or later, and its followers after.
        if reason == "chained":
            counted = {step["witness"]}
            require(step["witness"] in self.next[way][job], "its witness is no neighbour")
            require(limit[step["witness"]] <= claim + 1, "its witness has time")
        elif reason == "forced":
            end, via = way * whole(step, "witness"), frozenset(step["via"])
            require(via <= set(self.next[way][job]), "it counts from a job that is no neighbour")
            if (way, end, via) not in self.counts:
                self.counts[way, end, via] = self.followers(way, via, end)
            counted = self.counts[way, end, via]
            self.require_crowded(counted, claim + 1, end)
        elif reason == "trial":
            trial = copy.copy(self)
            trial.counts = {}
            trial.limit = {side: dict(limits) for side, limits in self.limit.items()}
            trial.limit[-way][job] = min(trial.limit[-way][job], -claim)
            counted = trial.contradict(step["steps"])
        else:
            require(reason == "window", "its kind is unknown")
            begin, end = (way * whole(step, key) for key in ("from", "to")[::way])
            counted = self.inside(way, begin, end)
            if claim + 1 >= begin:
                counted |= self.followers(way, self.next[way][job], end)
            if claim >= begin and limit[job] <= end:
                counted.add(job)
            self.require_crowded(counted, begin, end)
        limit[job] = min(limit[job], claim)
        return counted

    def contradict(self, steps: Sequence[Fields]) -> set[str]:
        """Checks steps that end in an overload, which shows that the supposition is false."""
        require(isinstance(steps, list) and steps, "there are no steps")
        for number, step in enumerate(steps, 1):
            try:
                counted = self.apply(step) if number < len(steps) else self.refute(step)
            except Rejected as fault:
                raise Rejected(f"certificate step {number} fails: {fault}") from None
        return counted

    def refute(self, step: Fields) -> set[str]:
        """Checks the last step: an interval holds more jobs than fit. Returns those jobs."""
        require(step["kind"] == "overload", "the last step is no overload")
        begin, end = whole(step, "from"), whole(step, "to")
        counted = self.inside(1, begin, end)
        self.require_crowded(counted, begin, end)
        return counted

    def followers(self, way: int, first: Iterable[str], end: int) -> set[str]:
        """Those of ``first`` that must end by ``end``, those of their successors, and so on."""
        limit, following = self.limit[way], self.next[way]
        found, stack = set(), list(first)
        while stack:
            job = stack.pop()
            if job not in found and limit[job] <= end:
                found.add(job)
                stack += following[job]
        return found

    def inside(self, way: int, begin: int, end: int) -> set[str]:
        """Jobs that cannot start before ``begin`` and must end by ``end``."""
        opposite = self.limit[-way]
        return {j for j, due in self.limit[way].items() if due <= end and -opposite[j] >= begin}

    def require_crowded(self, counted: set[str], begin: int, end: int) -> None:
        room = self.machines * max(0, end - begin)
        require(len(counted) > room, f"it counts {len(counted)} jobs, and {room} fit")


def check_certificate(jobs: Jobs, machines: int, certificate: Fields) -> int:
    """Returns the lower bound on Lmax that the certificate proves."""
    bound, steps = whole(certificate, "bound"), certificate["steps"]
    if not jobs:
        require(bound == 0 and steps == [], "with no jobs the bound is 0, and takes no steps")
        return 0
    Supposition(jobs, machines, bound - 1).contradict(steps)
    return bound


def check_result(jobs: Jobs, result: Fields) -> list[str]:
    """Raises Rejected, or returns the claims that cannot be checked without a solver."""
    try:
        return _check_claims(jobs, result)
    except (KeyError, TypeError, AttributeError, RecursionError) as error:
        raise Rejected(f"a field is missing or malformed: {error}") from None


def _check_claims(jobs: Jobs, result: Fields) -> list[str]:
    require(result["format"] == FORMAT, f"the format is not {FORMAT}")
    if "digest" in result:
        require(result["digest"] == digest(jobs), "it was made for another instance")
    objective = "lateness" if any(job.deadline is not None for job in jobs) else "makespan"
    require(result.get("objective", objective) == objective, f"the objective is {objective}")
    status, proof, rules = result["status"], result["proof"], result.get("rules")
    machines, lower = whole(result, "machines"), whole(result, "lower_bound")
    require(machines >= 1, "the machine count is below 1")
    require(proof in ("certificate", "solver", "none"), "the kind of proof is unknown")
    unchecked = []
    if status in ("optimal", "feasible"):
        rows = [(r["id"], whole(r, "machine"), whole(r, "start")) for r in result["schedule"]]
        lmax, makespan = check_schedule(jobs, machines, rows)
        require(whole(result, "lmax") == lmax, f"the schedule's Lmax is {lmax}")
        require(whole(result, "makespan") == makespan, f"the schedule's makespan is {makespan}")
        require(lower <= lmax, "the lower bound exceeds the schedule's own Lmax")
        require(status == "feasible" or lower == lmax, "it says optimal, but a gap remains")
        require(status == "feasible" or proof != "none", "it says optimal, but names no proof")
        if rules:
            unchecked.append("that the schedule obeys the rules it was solved under")
    else:
        require(status in ("infeasible", "unknown"), "the status is unknown")
        require(rules, "without rules a schedule always exists")
        require(not result["schedule"], f"it says {status}, but has a schedule")
        require(result["lmax"] is result["makespan"] is None, "it has values but no schedule")
        unchecked.append("whether the rules leave any schedule")
    certificate = result.get("certificate")
    if not certificate or check_certificate(jobs, machines, certificate) < lower:
        require(proof != "certificate", f"the certificate does not prove Lmax >= {lower}")
        unchecked.append(f"that no schedule has Lmax below {lower}")
    else:
        require(certificate["bound"] == lower, "the lower bound is not the certificate's")
    return unchecked


def main(instance_path: str, result_path: str) -> int:
    try:
        instance, result = (json.loads(Path(p).read_bytes()) for p in (instance_path, result_path))
        jobs = [
            SimpleNamespace(
                id=job["id"],
                deadline=None if job.get("deadline") is None else whole(job, "deadline"),
                release=whole(job, "release") if "release" in job else 0,
                after=job.get("after", []),
            )
            for job in instance["jobs"]
        ]
    except (OSError, ValueError, LookupError, TypeError, Rejected) as error:
        print(f"cannot read {instance_path!r} and {result_path!r}: {error!r}", file=sys.stderr)
        return 2
    try:
        unchecked = check_result(jobs, result)
    except Rejected as fault:
        print(f"rejected: {fault}")
        return 1
    print(", ".join(f"{key} {result[key]}" for key in ("status", "lmax", "machines")))
    print("not checked: " + "; ".join(unchecked) if unchecked else "every claim holds")
    return 3 if unchecked else 0


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]) if len(sys.argv) == 3 else __doc__)
