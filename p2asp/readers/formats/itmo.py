"""The text format of ITMO's scheduling course: instances and answers."""

from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.result import Booking
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft, Entry
from p2asp.readers.text.number_text import integer_lines
from p2asp.readers.text.source import Source

IDLE = -1


class Answer(NamedTuple):
    """The Lmax that an answer claims, and its rows of id, start and machine."""

    lmax: int
    rows: list[Booking]


def read(source: Source, draft: Draft) -> None:
    numbers: list[int] = []
    for _, row in integer_lines(source.text):
        numbers += row
        limits.ELEMENTS.check(max(numbers[0], 0) ** 2)
    if not numbers or numbers[0] < 0:
        raise InputError("an ITMO file begins with the number of jobs")
    size = numbers[0]
    if len(numbers) != 1 + size + size * size:
        raise InputError(
            f"after the job count, an ITMO file needs {counted(size, 'deadline')} and a {size} by "
            f"{size} matrix: {size + size * size:,} numbers, not {len(numbers) - 1:,}"
        )
    for job in range(1, size + 1):
        draft.add(Entry(str(job), deadline=numbers[job]))
    for job, entry in enumerate(draft.entries, 1):
        row = numbers[1 + job * size : 1 + (job + 1) * size]
        if wrong := set(row) - {0, 1}:
            raise InputError(f"row {job} of the matrix holds {min(wrong)}, which is not 0 or 1")
        draft.link(entry, [str(later) for later, bit in enumerate(row, 1) if bit], "before")


def parse_answer(text: str, instance: Instance) -> Answer:
    """``Lmax makespan``, then a line for each machine. Job ``k`` is the instance's ``k``-th.

    Unknown, repeated and missing jobs are kept as they are, for a check to name.
    """
    lines = list(integer_lines(text))
    numbers = [number for _, row in lines for number in row]
    if len(numbers) < 2 or numbers[1] < 0:
        raise InputError("an ITMO answer begins with Lmax and the makespan")
    lmax, makespan, *places = numbers
    is_by_line = len(lines[0][1]) == 2 and all(len(row) == makespan for _, row in lines[1:])
    if not is_by_line and len(places) != (instance.machines or 0) * makespan:
        raise InputError(
            f"the answer gives a makespan of {makespan}, so it needs a line of "
            f"{counted(makespan, 'number')} for each machine, but {len(places):,} follow in all"
        )
    ids = dict(enumerate((job.id for job in instance.jobs), 1))
    known = set(ids.values())
    rows: list[Booking] = []
    for index, number in enumerate(places):
        if number != IDLE:
            name = ids.get(number, str(number))
            while number not in ids and name in known:  # It must not pass for the job of that id.
                name = f"#{name}"
            machine, start = divmod(index, makespan)
            rows.append(Booking(name, start, machine + 1))
    return Answer(lmax, rows)
