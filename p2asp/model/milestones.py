"""Says on which day a milestone falls.

The end of one working day and the start of the next are the same time. A milestone at such a time
closes the earlier day, unless it waits for something that only the later day brings.
"""

from collections.abc import Mapping

from p2asp.model.instance import Instance


def morning_milestones(instance: Instance, starts: Mapping[str, int]) -> set[str]:
    """The milestones that open the slot at which ``starts`` has them. It may lack some jobs."""
    mornings: set[str] = set()
    if instance.has_unit_jobs:
        return mornings
    work = {job.id for job in instance.jobs if job.duration}
    for position in instance.precedence.order:
        job = instance.jobs[position]
        if job.duration or (start := starts.get(job.id)) is None:
            continue
        follows_a_morning = any(
            link.lag <= 0 and starts.get(link.id) == start - link.lag
            for link in job.links
            if link.id in mornings or (link.id in work and link.type[0] == "S")
        )
        if follows_a_morning or job.is_held_until(start):
            mornings.add(job.id)
    return mornings
