"""The changes to a plan that are worth trying, chosen by the cause of its result."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import chain
from typing import Any

from p2asp.display.times import Times
from p2asp.explanation import staffing
from p2asp.explanation.answer import conflicting_limits
from p2asp.explanation.edits.reading import Reading
from p2asp.explanation.prose import Mention, Part
from p2asp.findings.cause import Argument, Cause, Chain, jobs_of
from p2asp.findings.crowding import Crowding, resources_in
from p2asp.messages.wording import quoted
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.result import Result
from p2asp.rules.loading import RuleSet
from p2asp.scheduling.demands import EndsBy

_MOST_RESOURCES, _MOST_JOBS = 3, 3
_Need = str | tuple[str, ...]  # A resource that jobs use, or a list from which they choose.


@dataclass(frozen=True)
class Variant:
    """A plan, and the ``action`` that leads to it, such as "add a machine".

    ``reading`` is the edited file that the instance was read from, once there is one. Variants
    that relieve the same ``person`` come cheapest first.
    """

    instance: Instance
    machines: int | None
    rules: RuleSet
    action: Sequence[Part] = ()
    reading: Reading | None = None
    person: str | None = None

    def with_job(self, position: int, action: Sequence[Part], **fields: Any) -> "Variant":
        jobs = list(self.instance.jobs)
        jobs[position] = replace(jobs[position], **fields)
        return replace(self, instance=replace(self.instance, jobs=jobs), action=action)

    def with_resource(self, name: str, action: str, **fields: Any) -> "Variant":
        resources = dict(self.instance.resources)
        resources[name] = replace(resources[name], **fields)
        return self.with_plan(action, replace(self.instance, resources=resources))

    def with_plan(self, action: str, instance: Instance) -> "Variant":
        return replace(self, instance=instance, action=[action])


def is_decided_by_a_chain(result: Result, cause: Cause | None) -> bool:
    """Then neither pauses nor any number of machines or resources can help."""
    is_whole = result.certificate["bound"] == result.lmax
    return is_whole and isinstance(cause, Chain) and not (cause.time_off or cause.is_stranded)


def more_capacity(plan: Variant, result: Result, cause: Cause | None) -> Iterator[Variant]:
    if is_decided_by_a_chain(result, cause):
        return
    if plan.machines:
        count = plan.machines + 1
        yield replace(plan, machines=count, action=[f"add a machine ({count:,} in all)"])
    instance, individuals = plan.instance, staffing.people(plan.instance)
    for need in _scarce(instance, result, cause):
        if isinstance(need, tuple):
            yield plan.with_plan(*staffing.larger_group(instance, need))
        elif need in individuals:
            for action, relieved in staffing.relief_for(instance, need):
                yield replace(plan, instance=relieved, action=[action], person=need)
        else:
            old = instance.resources[need]
            action = f"add one {quoted(need)} ({old.capacity + 1:,} in all)"
            action += " with the same time off" * bool(old.off)
            action = staffing.share_the_work(need) if old.capacity == 1 else action
            yield plan.with_resource(need, action, capacity=old.capacity + 1)
    for name in _away(instance, result, cause)[:_MOST_RESOURCES]:
        known = {other: end for other, end in instance.off_known_until.items() if other != name}
        present = replace(plan, instance=replace(instance, off_known_until=known))
        yield present.with_resource(name, f"find cover for the time off of {quoted(name)}", off=())


def pausing(plan: Variant, result: Result, cause: Cause | None) -> Iterator[Variant]:
    """Only where some job may now have to wait until it fits between two times off."""
    if is_decided_by_a_chain(result, cause):
        return
    instance = plan.instance
    away = {name for name, each in instance.resources.items() if each.off}
    unbroken = (job for job in instance.jobs if job.duration > 1 and not job.pauses)
    if away and any(not away.isdisjoint(chain(job.uses, *job.one_of)) for job in unbroken):
        jobs = [replace(job, pauses=True) for job in instance.jobs]
        yield plan.with_plan("let jobs pause over time off", replace(instance, jobs=jobs))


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


def _away(instance: Instance, result: Result, cause: Cause | None) -> list[str]:
    """The resources with time off that the jobs of the cause hold, or else could choose."""
    named, chosen = set(jobs_of(cause)), {row.id: row.chosen for row in result.schedule}
    jobs = [job for job in instance.jobs if job.id in named]
    held = [name for job in jobs for name in (*job.uses, *chosen.get(job.id, ()))]
    held += [name for job in jobs for names in job.one_of for name in names]
    return [name for name in dict.fromkeys(held) if instance.resources[name].off]


def _scarce(instance: Instance, result: Result, cause: Cause | None) -> list[_Need]:
    """Of what the cause names, or else of all, the busiest that can keep a job waiting."""
    work: Counter[_Need] = Counter()
    demand: Counter[_Need] = Counter()
    for job in instance.jobs:
        for need, amount in _needs(instance, job):
            work[need] += amount * job.duration
            demand[need] += amount
    individuals, resources = staffing.people(instance), instance.resources

    def capacity(need: _Need) -> int:
        return sum(resources[name].capacity for name in _members(need))

    def is_personal(need: _Need) -> bool:
        """Then help can come from someone who is there at other times."""
        return isinstance(need, tuple) or need in individuals

    def lies_in(need: _Need, pool: Any) -> bool:
        return set(_members(need)) <= set(resources_in(pool))

    is_whole = result.certificate["bound"] == result.lmax
    if is_whole and isinstance(cause, Chain):
        own = {
            need
            for job in instance.jobs
            if job.id in cause.jobs
            for need, _ in _needs(instance, job)
        }
        found = [need for need in filter(is_personal, demand) if need in own]
        found = [need for need in found if any(resources[name].off for name in _members(need))]
    elif is_whole and isinstance(cause, Crowding) and (not cause.pool or resources_in(cause.pool)):
        found = [need for need in demand if lies_in(need, cause.pool)]
    else:
        found = [need for need in demand if demand[need] > capacity(need) or is_personal(need)]
    named = cause.pools[:_MOST_RESOURCES] if isinstance(cause, Argument) else []
    found.sort(key=lambda need: -work[need] / capacity(need))
    found.sort(key=lambda need: not any(lies_in(need, pool) for pool in named))
    return found[:_MOST_RESOURCES]


def _needs(instance: Instance, job: Job) -> Iterator[tuple[_Need, int]]:
    """With their amounts. A list of one is that resource, unless it may stand for a role."""
    yield from job.uses.items() if job.duration else ()
    for names in job.one_of if job.duration else ():
        yield (tuple(sorted(names)) if len(names) > 1 or instance.roles else names[0]), 1


def _members(need: _Need) -> tuple[str, ...]:
    return need if isinstance(need, tuple) else (need,)
