"""What the page says about a job when it is selected."""

from collections.abc import Container, Mapping
from typing import Any

from p2asp.display.timeline import Timeline
from p2asp.explain.prose import moment, slots
from p2asp.scheduling.problem import is_real
from p2asp.wording import printable


def job_details(
    timeline: Timeline, names: Mapping[str, str], bottleneck: Container[str]
) -> list[dict[str, Any]]:
    """In the instance's order. Times are sent as text, because JavaScript rounds large numbers."""
    instance, result = timeline.instance, timeline.result
    calendar, rows = instance.calendar, {row.id: row for row in result.schedule}
    details = []
    for index, job in enumerate(instance.jobs if rows else ()):
        row, forced = rows[job.id], result._forced[index]
        facts = [f"Machine {row.machine}", f"ends at {moment(row.start + 1, 'end', calendar)}"]
        if job.release > 0:
            facts.append(f"released at {moment(job.release, 'start', calendar)}")
        if job.deadline is not None:
            facts.append(f"deadline {moment(job.deadline, 'end', calendar)}")
        if timeline.deadlines and is_real(forced) and forced != job.deadline:
            facts.append(f"forced deadline {moment(forced, 'end', calendar)}")
        if late := timeline.lateness(job.id, row.start):
            facts.append(f"{slots(late)} late")
        if job.id in bottleneck:
            facts.append("bottleneck")
        details.append(
            {
                "name": names[job.id],
                "id": printable(job.id),
                "facts": " · ".join(facts),
                "after": instance.precedence.predecessors[index],
            }
        )
    return details
