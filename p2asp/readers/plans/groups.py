"""Replaces summary rows and group nodes by the jobs inside them."""

from p2asp.messages.notes import Caution
from p2asp.messages.wording import counted, listed, quoted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Dependency, Draft, Entry, redirected
from p2asp.readers.revision import trace_inherited

_INSIDE = ("link between a job and its own group", "links between a job and its own group")
_OWNERS = ("assignment to a whole group", "assignments to a whole group")
_DROPPED_OWNERS = Caution(
    "the owners of {count:summary row} were dropped, such as {first}. Name them on the jobs that "
    "they work on."
)
# A job has one deadline, and a hard one wins.
SECOND_DEADLINES = ("deadline before a hard one", "deadlines before a hard one")


def dissolve_groups(draft: Draft) -> None:
    """A group's links, deadline and release time pass to every job inside it."""
    if not draft.groups:
        return
    members = {group: _jobs_inside(draft, group) for group in draft.groups}
    links = [(earlier, entry.id) for entry in draft.entries for earlier in entry.after]
    ends = _Ends(members, links)
    draft.entries = [entry for entry in draft.entries if entry.id not in members]
    for entry in draft.entries:
        entry.after = []
    count = 0
    for earlier, later in links:
        firsts, seconds = members.get(earlier, [str(earlier)]), members.get(later, [later])
        count += len(firsts) * len(seconds)
        limits.EDGES.check(count)
        if earlier != later and not set(firsts).isdisjoint(seconds):
            draft.unused[_INSIDE] += 1
            continue
        if isinstance(earlier, Dependency):
            firsts, seconds = ends.of(earlier.type, firsts, seconds)
        for second in seconds:
            draft.by_id[second].after += [redirected(earlier, first) for first in firsts]
    if ends.tightened:
        draft.notes.warn(
            f"{counted(ends.tightened, 'link')} from the start or to the finish of a group now "
            "holds for each job that could begin or end it, which asks for more."
        )
    for name, inside in members.items():
        group = draft.by_id[name]
        draft.unused[_OWNERS] += len(group.uses or ()) + len(group.one_of)
        for job in inside:
            _pass_down(group, draft.by_id[job], draft)
    _warn_of_owners(draft, members)


def _warn_of_owners(draft: Draft, members: dict[str, list[str]]) -> None:
    """Nothing is lost where each open job in a group names the group's owners itself."""
    dropped = []
    for name, inside in members.items():
        group = draft.by_id[name]
        jobs = (
            job for job in map(draft.by_id.__getitem__, inside) if job.duration and job.done != 1
        )
        if group.named and not all({*group.named} <= {*job.named} for job in jobs):
            dropped.append(f"{listed(group.named)} on {quoted(group.label or name, 60)}")
    draft.notes.tally(_DROPPED_OWNERS, len(dropped), "".join(dropped[:1]))


def _pass_down(group: Entry, job: Entry, draft: Draft) -> None:
    if group.deadline is not None and (job.deadline is None or group.deadline <= job.deadline):
        if job.hard and not group.hard and job.deadline not in (None, group.deadline):
            draft.unused[SECOND_DEADLINES] += 1
        else:
            _inherit_deadline(group, job)
    elif group.hard and group.deadline is not None and not job.hard:
        _inherit_deadline(group, job)
        draft.unused[SECOND_DEADLINES] += 1
    for earliest in (group.release, group.fixed):
        if earliest is not None:
            job.release = max(job.release or 0, earliest)
    if group.done == 1 and job.done is None:
        job.done = 1


def _inherit_deadline(group: Entry, job: Entry) -> None:
    job.deadline, job.hard = group.deadline, job.hard or group.hard
    trace_inherited(job.id, "deadline", group.id)
    if group.hard:
        trace_inherited(job.id, "hard", group.id)


class _Ends:
    """A group starts with one of its first jobs, and finishes with one of its last."""

    def __init__(self, members: dict[str, list[str]], links: list[tuple[str, str]]) -> None:
        self._members, self._links = members, links
        self.tightened = 0

    def of(self, kind: str, firsts: list[str], seconds: list[str]) -> tuple[list[str], list[str]]:
        if kind[0] == "S" and len(firsts) > 1:
            firsts = self._outermost(firsts, 1)
        if kind[1] == "F" and len(seconds) > 1:
            seconds = self._outermost(seconds, 0)
        self.tightened += (kind[0] == "S" and len(firsts) > 1) or (
            kind[1] == "F" and len(seconds) > 1
        )
        return firsts, seconds

    def _outermost(self, jobs: list[str], side: int) -> list[str]:
        """Those of ``jobs`` that are on that ``side`` of no plain link among them."""
        inside, inner = set(jobs), set()
        for link in self._links:
            first = link[0]
            if not isinstance(first, Dependency) or (first.type == "FS" and first.lag >= 0):
                pair = [self._members.get(name, [name]) for name in link]
                if all(map(inside.issuperset, pair)) and set(pair[0]).isdisjoint(pair[1]):
                    inner.update(pair[side])
        return [job for job in jobs if job not in inner] or jobs


def _jobs_inside(draft: Draft, group: str) -> list[str]:
    jobs, waiting = [], [group]
    while waiting:
        name = waiting.pop()
        if name in draft.groups:
            waiting += reversed(draft.groups[name])
        else:
            jobs.append(name)
    return jobs
