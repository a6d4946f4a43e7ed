"""What the reader says where it guessed, or where the model cannot hold what the file means."""

from enum import Enum

from p2asp.messages.notes import Caution, Remark
from p2asp.readers.notes import Notes


class Topic(Enum):
    """The templates for ``Notes.tally``, in the order of their notes."""

    AS_PLACED = Caution(
        "{count:duration or lag|durations or lags} in elapsed time or on other working hours "
        "became the project's working time between the file's own dates, which is exact only at "
        "those dates. The first is at {first}."
    )
    LATE_OUT_OF_HOURS = Caution(
        "by the file's own dates, {first} is late, but with none of the project's working time "
        "between its deadline and its finish. Such a delay may count as none here ({count:task})."
    )
    UNEVEN_DAYS = Caution(
        "the calendar has {count:working day} of another length than the rest, such as {first}. "
        "Each counts as one day, so hours became days in a way that is exact only at the file's "
        "dates."
    )
    SHIFTED = Caution(
        "in {count:calendar}, such as {first}, exceptions do not run from midnight to midnight. "
        "Each 24 hours were taken as the one day in which they mostly lie."
    )
    SPLIT = Caution(
        "jobs cannot be split, so the gaps in {count:split task} count as work, as in {first}."
    )
    SPLIT_REST = Caution(
        "jobs cannot be split, so the gaps in the rest of "
        "{count:task that has begun|tasks that have begun} were left out, as in {first}."
    )
    NO_PAUSE = Caution(
        "planning programs pause a task during the time off of {count:resource}, such as {first}. "
        "Here a job runs wholly before or after it, which can be later; --pause lets it pause."
    )
    PAUSED_BY_ANY = Caution(
        "a job pauses while any of its resources is off, where planning programs let the others "
        "work on. That can make {count:task} longer, such as {first}."
    )
    ACROSS_GAPS = Caution(
        "{count:resource}, such as {first}, may be booked outside their usual hours, for tasks "
        "that the file has running across them."
    )
    OVERTIME = Caution(
        "the time that {count:resource} can work outside the project's hours was not used, such as "
        "that of {first}."
    )
    GONE = Caution(
        "the file ends the availability of {count:resource}, such as {first}. A job that does not "
        "fit before then is put off until 2050 or later."
    )
    UNITS = Caution(
        "the available units of {count:resource}, such as {first}, change over time or are below "
        "100%. One whole number holds throughout; set it with --capacity NAME=N."
    )
    NOT_SET = Caution(
        "left out {count:deadline or constraint|deadlines or constraints} whose date programs "
        'write for "not set", such as {first}.'
    )
    BRIDGED = Caution(
        "left out {count:chain of links|chains of links} through an inactive task, such as that "
        "to {first}. Recent versions of MS Project bridge an inactive task; add a direct link to "
        "do so here."
    )
    MANUAL = Caution(
        "{count:manually scheduled task}, such as {first}, cannot start before the date in the "
        "file. --free-manual lets such tasks move; GanttProject marks every task as manual."
    )
    EXTERNAL = Remark("The start of {count:external task} was taken as the earliest start.")
    AFTER_WORK = Remark("The file's dates for work that is done set {count:earliest start}.")
    STAND_IN = Remark(
        "Time off that holds for only some of a resource's tasks became {count:further resource}, "
        "such as {first}."
    )
    ROUTINE = Remark(
        "The usual hours of {count:resource} became time off outside them, as for {first}."
    )


class Remarks:
    """Gathers the cases of each topic, so that its note is made once."""

    def __init__(self) -> None:
        self._cases: dict[Topic, list[str]] = {topic: [] for topic in Topic}

    def add(self, topic: Topic, case: str) -> None:
        self._cases[topic].append(case)

    def report(self, notes: Notes) -> None:
        for topic, cases in self._cases.items():
            notes.tally(topic.value, len(cases), "".join(cases[:1]))
