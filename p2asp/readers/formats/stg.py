"""The Standard Task Graph format, with or without communication costs."""

from itertools import islice

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.benchmark import COMMUNICATION, Activity, add_activities
from p2asp.readers.text.number_text import integer_lines
from p2asp.readers.text.source import Source


def read(source: Source, draft: Draft) -> None:
    lines = integer_lines(source.text)
    number, header = next(lines, (1, []))
    if len(header) not in (1, 2) or header[0] < 0:
        raise InputError(f"line {number}: an STG file begins with the number of tasks")
    size = header[0]
    limits.JOBS.check(size)
    if len(header) == 2:
        draft.notes.tell(f"The header's second number, {header[1]}, is not used.")
    activities = []
    for number, row in lines:
        if len(row) < 3 or not 0 <= row[0] <= size + 1:
            raise InputError(
                f"line {number}: expected a task from 0 to {size + 1}, its time, "
                "and the number of its predecessors"
            )
        task, duration, count, *earlier = row
        if 0 < count <= size + 1 and not earlier:  # Each follows on its own line, with a cost.
            earlier = [pair[0] for _, pair in islice(lines, count) if len(pair) == 2]
            draft.unused[COMMUNICATION] += len(earlier)
        if len(earlier) != count:
            raise InputError(
                f"line {number}: task {task} announces {count} predecessors, but has {len(earlier)}"
            )
        activities.append(Activity(task, duration, earlier, number))
    given = {activity.number for activity in activities}
    if missing := next((task for task in range(1, size + 1) if task not in given), None):
        raise InputError(f"the file announces {size:,} tasks, but task {missing} is missing")
    if 0 not in given:
        activities.insert(0, Activity(0, 0, ()))
    add_activities(draft, activities, "after", (0, size + 1))
