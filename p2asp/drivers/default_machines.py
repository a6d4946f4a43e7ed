"""Warns where a plan takes longer only because nobody said how many jobs may run at once."""

from dataclasses import replace

from p2asp.messages.notes import Caution, Note
from p2asp.model.units import time_in_words
from p2asp.scheduling.greedy import Greedy
from p2asp.scheduling.problem import NO_SCHEDULE
from p2asp.search.stages import Search


def default_machines_warning(search: Search) -> list[Note]:
    """For a search whose caller gave no machine count."""
    instance, limited = search.instance, search.draft
    if not instance.has_default_machines or all(job.duration == 1 for job in instance.jobs):
        return []
    if limited.problem.allowed or limited.problem.down or limited.problem.chooses_machines:
        return []  # The rules name machines, so their number was meant.
    # With nothing to share, every job starts as soon as it can, and no schedule is better.
    free = replace(limited.problem, machines=None)
    starts = Greedy(free).schedule(free.deadlines)
    lateness, end = free.lateness(starts), max(free.ends(starts))
    is_shorter = limited.has_schedule and end < max(free.ends(limited.starts))
    if lateness >= NO_SCHEDULE or not (lateness < limited.upper or is_shorter):
        return []
    figure = f"takes {time_in_words(instance, end * free.grid)}"
    if instance.has_deadlines:
        delay = free.real_lateness(lateness)
        late = f"its worst delay is {time_in_words(instance, delay)}"
        figure += f", and {late if delay > 0 else 'every deadline is met'}"
    setting = "no limit (-m unlimited)" + " and without your rules file" * bool(search.rules.files)
    cause = "no machine count was given, so only two jobs run at a time"
    return [Caution(f"{cause}. With {setting}, the plan {figure}.")]
