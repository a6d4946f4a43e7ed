"""The changes to a plan that are worth trying, chosen by the cause of its result."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Any

from p2asp.display.times import Times
from p2asp.explanation.answer import conflicting_limits
from p2asp.explanation.edits.reading import Reading
from p2asp.explanation.prose import Mention, Part
from p2asp.findings.cause import Argument, Cause, Chain, jobs_of
from p2asp.findings.crowding import Crowding
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.result import Result
from p2asp.rules.loading import RuleSet
from p2asp.scheduling.demands import EndsBy

_MOST_RESOURCES, _MOST_JOBS = 3, 3


@dataclass(frozen=True)
class Variant:
    """A plan, and the ``action`` that leads to it, such as "add a machine".

    ``reading`` is the edited file that the instance was read from, once there is one.
    """

    instance: Instance
    machines: int | None
    rules: RuleSet
    action: Sequence[Part] = ()
    reading: Reading | None = None

    def with_job(self, position: int, action: Sequence[Part], **fields: Any) -> "Variant":
        jobs = list(self.instance.jobs)
        jobs[position] = replace(jobs[position], **fields)
        return replace(self, instance=replace(self.instance, jobs=jobs), action=action)

    def with_resource(self, name: str, action: str, **fields: Any) -> "Variant":
        resources = dict(self.instance.resources)
        resources[name] = replace(resources[name], **fields)
        return replace(self, instance=replace(self.instance, resources=resources), action=[action])


def is_decided_by_a_chain(result: Result, cause: Cause | None) -> bool:
    """Then no number of machines or resources can help."""
    is_whole = result.certificate["bound"] == result.lmax
    return is_whole and isinstance(cause, Chain) and not (cause.time_off or cause.is_stranded)


def more_capacity(plan: Variant, result: Result, cause: Cause | None) -> Iterator[Variant]:
    if is_decided_by_a_chain(result, cause):
        return
    if plan.machines:
        count = plan.machines + 1
        yield replace(plan, machines=count, action=[f"add a machine ({count:,} in all)"])
    for name in _scarce(plan.instance, result, cause):
        old = plan.instance.resources[name]
        action = f"add one {quoted(name)} ({old.capacity + 1:,} in all)"
        if old.capacity == 1:
            action = f"add a second {quoted(name)}"
        action += " with the same time off" * bool(old.off)
        yield plan.with_resource(name, action, capacity=old.capacity + 1)
    named = set(jobs_of(cause))
    used = dict.fromkeys(name for job in plan.instance.jobs if job.id in named for name in job.uses)
    for name in [name for name in used if plan.instance.resources[name].off][:_MOST_RESOURCES]:
        yield plan.with_resource(name, f"find cover for the time off of {quoted(name)}", off=())


def cuts(instance: Instance, result: Result, cause: Cause | None) -> Iterator[tuple[int, int]]:
    """The longest jobs of the cause by position, each with how much to take off it.

    That is as much as is missing, or half of the job where it is too short for that.
    """
    named, grid = set(jobs_of(cause)), result.certificate.get("grid", 1)
    missing = result.lmax if result.objective == "lateness" else None
    if isinstance(cause, Chain) and result.lmax is None:
        missing = cause.end - cause.due
    elif isinstance(cause, Crowding) and result.objective == "lateness":
        missing = max(missing or 0, cause.missing)
    jobs = [
        (position, job.duration) for position, job in enumerate(instance.jobs) if job.id in named
    ]
    for position, duration in sorted(jobs, key=lambda job: -job[1])[:_MOST_JOBS]:
        cut = -(-(missing or 0) // grid) * grid  # A cut off the grid would be far slower to solve.
        if cut >= duration:
            cut = missing or 0
        if not 0 < cut < duration:
            cut = duration // 2 // grid * grid or duration // 2
        if cut:
            yield position, cut


def shortened(plan: Variant, position: int, cut: int) -> Variant:
    job = plan.instance.jobs[position]
    return plan.with_job(position, ["shorten ", Mention(job.id)], duration=job.duration - cut)


def with_lengths(before: Variant, after: Variant, position: int) -> Variant:
    """Words the shortening of a job by the lengths that it had and has."""
    old, new = (
        Times(plan.instance).length(plan.instance.jobs[position].duration)
        for plan in (before, after)
    )
    job = after.instance.jobs[position].id
    has_begun = after.reading and after.reading.draft.by_id[job].done
    verb = "shorten what remains of " if has_begun else "shorten "
    return replace(after, action=[verb, Mention(job), f" from {old} to {new}"])


def looser_limits(plan: Variant, result: Result) -> Iterator[Variant]:
    """Gives up one hard deadline or fixed start of the conflict."""
    for limit in list(conflicting_limits(plan.instance, result).values())[:_MOST_JOBS]:
        job = Mention(plan.instance.jobs[limit.job].id)
        if isinstance(limit, EndsBy):
            yield plan.with_job(limit.job, ["let ", job, " miss its hard deadline"], hard=False)
        else:
            yield plan.with_job(limit.job, ["free ", job, " from its fixed start"], fixed=None)


def without_limits(plan: Variant) -> Iterator[Variant]:
    if sum(job.hard + (job.fixed is not None) for job in plan.instance.jobs) > 1:
        jobs = [replace(job, hard=False, fixed=None) for job in plan.instance.jobs]
        action = ["give up all fixed starts, and let hard deadlines be missed"]
        yield replace(plan, instance=replace(plan.instance, jobs=jobs), action=action)


def without_rules(plan: Variant) -> Iterator[Variant]:
    if plan.rules:
        yield replace(plan, rules=RuleSet(), action=["drop the rules"])


def _scarce(instance: Instance, result: Result, cause: Cause | None) -> list[str]:
    """The resource that the cause names, or else the busiest that can keep a job waiting."""
    is_whole = result.certificate["bound"] == result.lmax
    if is_whole and isinstance(cause, Chain):
        return []
    if is_whole and isinstance(cause, Crowding) and not isinstance(cause.pool, tuple):
        return [cause.pool] if cause.pool else []
    work: Counter[str] = Counter()
    demand: Counter[str] = Counter()
    for job in instance.jobs:
        for name, amount in job.uses.items() if job.duration else ():
            work[name] += amount * job.duration
            demand[name] += amount
    capacity = {name: instance.resources[name].capacity for name in demand}
    named = cause.pools[:_MOST_RESOURCES] if isinstance(cause, Argument) else []
    contested = [name for name in demand if demand[name] > capacity[name]]
    contested.sort(key=lambda name: (name not in named, -work[name] / capacity[name]))
    return contested[:_MOST_RESOURCES]
