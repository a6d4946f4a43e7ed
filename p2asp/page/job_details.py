"""What the page says about a job when it is selected."""

from collections.abc import Iterator
from typing import Any

from p2asp.display.gantt import Gantt
from p2asp.display.names import resources_of
from p2asp.display.rows import Bar
from p2asp.explanation.one_job import slip
from p2asp.findings.slip import latest_places
from p2asp.messages.wording import listed, printable


def job_details(gantt: Gantt) -> list[dict[str, Any]]:
    """In the instance's order. Times go as text or as percentages: JavaScript rounds large ones."""
    latest = latest_places(gantt.instance, gantt.result)
    position = {bar.job.id: bar.position for bar in gantt.bars}
    return [
        {
            "name": bar.name,
            "id": printable(bar.job.id),
            "facts": _facts(gantt, bar),
            "slip": slip(gantt.times, bar, latest),
            "start": gantt.percent(bar.start),
            "end": gantt.percent(bar.end),
            "latest": gantt.percent(latest.get(bar.job.id, bar).end),
            "after": [[position[k.id], k.type, gantt.times.link(k)] for k in bar.job.links],
        }
        for bar in sorted(gantt.bars, key=lambda bar: bar.position)
    ]


def _facts(gantt: Gantt, bar: Bar) -> str:
    job, times = bar.job, gantt.times
    facts = [gantt.when(bar), times.length(job.duration) if job.duration else "milestone"]
    machine = f"machine {bar.machine}" if bar.machine else ""
    facts += filter(None, [gantt.paused(bar), resources_of(job), *_choices(bar), machine])
    if job.fixed is not None:
        facts.append("fixed start")
    elif job.release > 0:
        facts.append(f"not before {times.start_of(job, job.release)}")
    if job.deadline is not None:
        facts.append(f"{'hard deadline' if job.hard else 'due'} {times.end(job.deadline)}")
    if bar.delay:
        facts.append(f"{times.length(bar.delay)} late")
    forced = gantt.result.forced_deadlines.get(job.id) if gantt.instance.has_deadlines else None
    if forced is not None and (job.deadline is None or forced < job.deadline):
        facts.append(f"must end by {times.end(forced)} for every later deadline to be met")
    if job.id in gantt.deciding:
        facts.append("★ decides the result")
    return " · ".join(facts)


def _choices(bar: Bar) -> Iterator[str]:
    for name, members in zip(bar.chosen, bar.job.one_of, strict=False):
        yield f"{printable(name)}, chosen from {listed(members)}"
