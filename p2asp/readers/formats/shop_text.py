"""The lines of a job-shop file, and the three forms in which they give a job's steps."""

import io
import re
from collections.abc import Callable, Sequence
from itertools import dropwhile
from typing import NamedTuple, Self

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted
from p2asp.readers import limits
from p2asp.readers.text.number_text import integers

Step = list[tuple[int, int]]  # Each machine that can do it, with the time that it takes there.
Route = list[Step]

_DIGIT = re.compile(r"\d")
_NUMBER = re.compile(r"[-+.,\d]*\d[.,]?")
# Up to four more numbers give a step's mean choice of machines, or seeds and known bounds.
_HEADER = re.compile(r"([1-9]\d{0,8}) ([1-9]\d{0,8})(?: [.,\d]+){0,4}")


class Row(NamedTuple):
    line: int
    words: list[str]

    def error(self, cause: str) -> InputError:
        return InputError(f"line {self.line}: {cause}")


class ShopText:
    """Skips comments, titles above the header, and lines without a digit. Jobs count from 0."""

    def __init__(self, text: str) -> None:
        rows, count = [], 0
        for number, line in enumerate(io.StringIO(text, newline=None), 1):
            if _DIGIT.search(content := line.partition("#")[0]):
                rows.append(Row(number, content.split(None, limits.ELEMENTS.most)))
                count += len(rows[-1].words)
                limits.ELEMENTS.check(count)
        rows = list(dropwhile(lambda row: not all(map(_NUMBER.fullmatch, row.words)), rows))
        self.header, *self.rows = rows or [Row(1, [])]
        if not (sizes := _HEADER.fullmatch(" ".join(self.header.words))):
            raise self.header.error("a job shop begins with the numbers of jobs and machines")
        self.jobs, self.machines = int(sizes[1]), int(sizes[2])

    @property
    def gives_mean_choice(self) -> bool:
        return len(self.header.words) == 3 and not self.header.words[2].isdecimal()

    def routes(self, form: Callable[[Self, int], Route], lines_per_job: int) -> list[Route]:
        """Every job's steps, if the file holds just those."""
        self._refuse_more(self.rows[self.jobs * lines_per_job :])
        routes = [form(self, job) for job in range(self.jobs)]
        used = [{machine for step in route for machine, _ in step} for route in routes]
        if any(0 in machines for machines in used):
            for job, machines in enumerate(used, self.jobs * (lines_per_job - 1)):
                if self.machines in machines:
                    raise self.rows[job].error(
                        f"there is no machine {self.machines}, since the file counts its "
                        f"{counted(self.machines, 'machine')} from 0"
                    )
        return routes

    def from_pairs(self, job: int) -> Route:
        """The OR-Library's form: a machine and a time for each step."""
        row, numbers = self._numbers(job)
        if len(numbers) % 2:
            raise row.error(
                "expected a machine and a time for each step, "
                f"but found {counted(len(numbers), 'number')}"
            )
        return [[pair] for pair in self._pairs(row, numbers)]

    def from_matrices(self, job: int) -> Route:
        """Taillard's form: a line of times for each job, and then a line of machines for each."""
        row, times = self._numbers(job)
        if len(times) != self.machines:
            raise row.error(f"expected {counted(self.machines, 'time')}, not {len(times):,}")
        row, machines = self._numbers(self.jobs + job)
        if not self.is_each_machine(machines):
            raise row.error(f"expected each of the {counted(self.machines, 'machine')} once")
        return [[pair] for pair in zip(machines, times, strict=True)]

    def from_choices(self, job: int) -> Route:
        """FJSPLIB's form: the number of steps, then for each a number of pairs, and the pairs."""
        row, (steps, *numbers) = self._numbers(job)
        route, at = [], 0
        for step in range(1, steps + 1):
            if at == len(numbers) or (end := at + 1 + 2 * numbers[at]) > len(numbers):
                raise row.error(f"the line ends before step {step} of {steps:,} is complete")
            if not numbers[at]:
                raise row.error(f"step {step} has no machine")
            route.append(self._pairs(row, numbers[at + 1 : end]))
            at = end
        if at < len(numbers):
            raise row.error(f"the line goes on after the {counted(steps, 'step')} it announces")
        return route

    def is_each_machine(self, machines: Sequence[int]) -> bool:
        first = 0 if 0 in machines else 1
        in_order = list(range(first, first + len(machines)))
        return len(machines) == self.machines and sorted(machines) == in_order

    def _numbers(self, index: int) -> tuple[Row, list[int]]:
        if index >= len(self.rows):
            raise self.header.error(
                f"it announces {counted(self.jobs, 'job')}, but the file ends after "
                f"{counted(len(self.rows), 'more line')} of numbers"
            )
        row = self.rows[index]
        numbers = integers(row.words, row.line)
        if min(numbers) < 0:
            raise row.error(f"a machine or a time cannot be negative, as {min(numbers)} is")
        return row, numbers

    def _pairs(self, row: Row, numbers: list[int]) -> list[tuple[int, int]]:
        machines, times = numbers[::2], numbers[1::2]
        if max(machines) > self.machines:
            raise row.error(
                f"there is no machine {max(machines)} in a shop of "
                f"{counted(self.machines, 'machine')}"
            )
        return list(zip(machines, times, strict=True))

    def _refuse_more(self, rest: Sequence[Row]) -> None:
        for row in rest[:-1]:
            if len(row.words) == len(self.header.words) and _HEADER.fullmatch(" ".join(row.words)):
                raise row.error(
                    "a second instance begins here; the file holds several instances, so save "
                    "the one that you want in a file of its own"
                )
        if rest:
            raise rest[0].error(
                f"the file goes on after the {counted(self.jobs, 'job')} that line "
                f"{self.header.line} announces"
            )
