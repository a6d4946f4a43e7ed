"""Replaces summary rows and group nodes by the jobs inside them."""

from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft

_INSIDE = ("link between a job and its own group", "links between a job and its own group")


def dissolve_groups(draft: Draft) -> None:
    """A group's links, deadline and release time pass to every job inside it."""
    members = {group: _jobs_inside(draft, group) for group in draft.groups}
    links = [(earlier, entry.id) for entry in draft.entries for earlier in entry.after]
    draft.entries = [entry for entry in draft.entries if entry.id not in members]
    for entry in draft.entries:
        entry.after = []
    count = 0
    for earlier, later in links:
        firsts, seconds = members.get(earlier, [earlier]), members.get(later, [later])
        count += len(firsts) * len(seconds)
        limits.EDGES.check(count)
        if earlier != later and not set(firsts).isdisjoint(seconds):
            draft.unused[_INSIDE] += 1
            continue
        for second in seconds:
            draft.by_id[second].after += firsts
    for name, inside in members.items():
        group = draft.by_id[name]
        for job in map(draft.by_id.__getitem__, inside):
            if group.deadline is not None and (
                job.deadline is None or group.deadline < job.deadline
            ):
                job.deadline = group.deadline
            if group.release is not None:
                job.release = max(job.release or 0, group.release)


def _jobs_inside(draft: Draft, group: str) -> list[str]:
    jobs, waiting = [], [group]
    while waiting:
        name = waiting.pop()
        if name in draft.groups:
            waiting += reversed(draft.groups[name])
        else:
            jobs.append(name)
    return jobs
