"""A plan with one more person, or with someone's jobs open to all who have their role."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import count

from p2asp.messages.wording import listed, quoted
from p2asp.model.instance import Instance
from p2asp.model.job import Job, Resource

Staffing = tuple[str, Instance]  # An action, and the plan after it.


def people(instance: Instance) -> set[str]:
    """The single resources with a role, a place in a list or time off: none of them has a twin."""
    groups = [*instance.roles.values(), *(names for job in instance.jobs for names in job.one_of)]
    known = {name for name, each in instance.resources.items() if each.off}.union(*groups)
    return {
        name for name, each in instance.resources.items() if name in known and each.capacity == 1
    }


def role_of(instance: Instance, names: Collection[str]) -> str | None:
    """The role that a list stands for. It may lack part-timers, whose week is too short for it."""
    for role, members in instance.roles.items():
        missing = (instance.resources.keys() & members) - set(names)
        if set(names) <= set(members) and missing <= instance.off_known_until.keys():
            return role
    return None


def larger_group(instance: Instance, names: Sequence[str]) -> Staffing:
    """A newcomer can be chosen wherever all of ``names`` can."""
    if role := role_of(instance, names):
        return f"add one more {quoted(role)}", _joined(instance, names, role)[0]
    return f"add one more to choose from beside {listed(names)}", _joined(instance, names, None)[0]


def relief_for(instance: Instance, person: str) -> Iterator[Staffing]:
    """Others may take the jobs that name ``person``: those in the same role, and a newcomer."""
    roles = [role for role, members in instance.roles.items() if person in members]
    shared = _jobs_to_share(instance, person)
    if roles and not shared:
        return
    if not roles:
        larger, newcomer = _joined(instance, [person], None)
        yield share_the_work(person), _opened(larger, person, [person, newcomer], shared)
        return
    role = min(roles, key=lambda role: len(instance.roles[role]))
    members, jobs = instance.roles[role], f"the jobs of {quoted(person)}"
    if len(members) > 1:
        yield f"let any {quoted(role)} do {jobs}", _opened(instance, person, members, shared)
    larger, newcomer = _joined(instance, [n for n in members if n in instance.resources], role)
    action = f"add one more {quoted(role)} and let any of them do {jobs}"
    yield action, _opened(larger, person, [*members, newcomer], shared)


def share_the_work(name: str) -> str:
    return f"add one more to share the work of {quoted(name)}"


def _joined(instance: Instance, names: Sequence[str], role: str | None) -> tuple[Instance, str]:
    """The plan with a newcomer who has no time off, and the newcomer's name."""
    taken = {name.casefold() for name in set(instance.resources).union(*instance.roles.values())}
    options = ("Newcomer" + f" {number}" * (number > 1) for number in count(1))
    newcomer = next(name for name in options if name.casefold() not in taken)

    def widened(own: Sequence[str]) -> Sequence[str]:
        is_open = set(names) <= set(own) or (role and role_of(instance, own) == role)
        return [*own, newcomer] if is_open else own

    larger = replace(
        instance,
        jobs=[replace(job, one_of=list(map(widened, job.one_of))) for job in instance.jobs],
        resources={**instance.resources, newcomer: Resource()},
        roles={**instance.roles, **({role: (*instance.roles[role], newcomer)} if role else {})},
    )
    return larger, newcomer


def _jobs_to_share(instance: Instance, person: str) -> set[str]:
    """Those that use ``person``, but not as one of a whole role, as in "all testers"."""
    teams = [set(names) for names in instance.roles.values() if person in names and len(names) > 1]
    jobs = (job for job in instance.jobs if person in job.uses and job.duration)
    return {job.id for job in jobs if not any(team <= job.uses.keys() for team in teams)}


def _opened(instance: Instance, person: str, names: Sequence[str], jobs: set[str]) -> Instance:
    """Each of ``jobs`` takes one of ``names`` in place of ``person``."""

    def opened(job: Job) -> Job:
        if job.id not in jobs:
            return job
        uses = {name: amount for name, amount in job.uses.items() if name != person}
        return replace(job, uses=uses, one_of=[*job.one_of, names])

    # A member of a role whom no job could use is not among the resources yet.
    resources = {**dict.fromkeys(names, Resource()), **instance.resources}
    return replace(instance, jobs=list(map(opened, instance.jobs)), resources=resources)
