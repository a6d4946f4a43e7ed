"""What the reader says where it guessed, or where the model cannot hold what the file means."""

from enum import Enum

from p2asp.messages.wording import counted


class Remark(Enum):
    """A text, and the singular and the plural of what it counts."""

    AS_PLACED = (
        "Warning: {count} in elapsed time or on other working hours became the project's working "
        "time between the file's own dates, which is exact only at those dates. The first is at "
        "{first}.",
        "duration or lag",
        "durations or lags",
    )
    UNEVEN_DAYS = (
        "Warning: the calendar has {count} of another length than the rest, such as {first}. Each "
        "counts as one day, so hours became days in a way that is exact only at the file's dates.",
        "working day",
        "working days",
    )
    SHIFTED = (
        "Warning: in {count}, such as {first}, exceptions do not run from midnight to midnight. "
        "Each 24 hours were taken as the one day in which they mostly lie.",
        "calendar",
        "calendars",
    )
    SPLIT = (
        "Warning: jobs cannot pause, so the gaps in {count} count as work, as in {first}.",
        "split task",
        "split tasks",
    )
    SPLIT_REST = (
        "Warning: jobs cannot pause, so the gaps in the rest of {count} were left out, as in "
        "{first}.",
        "task that has begun",
        "tasks that have begun",
    )
    NO_PAUSE = (
        "Warning: MS Project pauses a task during the time off of {count}, such as {first}. Here "
        "a job runs wholly before or after it, which can be later.",
        "resource",
        "resources",
    )
    ACROSS_GAPS = (
        "Warning: {count}, such as {first}, may be booked outside their usual hours, for tasks "
        "that the file has running across them.",
        "resource",
        "resources",
    )
    OVERTIME = (
        "Warning: the time that {count} can work outside the project's hours was not used, such "
        "as that of {first}.",
        "resource",
        "resources",
    )
    GONE = (
        "Warning: the file ends the availability of {count}, such as {first}. A job that does not "
        "fit before then is put off until 2050 or later.",
        "resource",
        "resources",
    )
    UNITS = (
        "Warning: the available units of {count}, such as {first}, change over time or are below "
        "100%. One whole number holds throughout; set it with --capacity NAME=N.",
        "resource",
        "resources",
    )
    NOT_SET = (
        'Warning: left out {count} whose date programs write for "not set", such as {first}.',
        "deadline or constraint",
        "deadlines or constraints",
    )
    BRIDGED = (
        "Warning: left out {count} through an inactive task, such as that to {first}. Recent "
        "versions of MS Project bridge an inactive task; add a direct link to do so here.",
        "chain of links",
        "chains of links",
    )
    MANUAL = (
        "Warning: {count}, such as {first}, cannot start before the date in the file. "
        "--free-manual lets such tasks move; GanttProject marks every task as manual.",
        "manually scheduled task",
        "manually scheduled tasks",
    )
    EXTERNAL = (
        "The start of {count} was taken as the earliest start.",
        "external task",
        "external tasks",
    )
    AFTER_WORK = (
        "The file's dates for work that is done set {count}.",
        "earliest start",
        "earliest starts",
    )
    STAND_IN = (
        "Time off that holds for only some of a resource's tasks became {count}, such as {first}.",
        "further resource",
        "further resources",
    )
    ROUTINE = (
        "The usual hours of {count} became time off outside them, as for {first}.",
        "resource",
        "resources",
    )


class Remarks:
    """Gathers the cases of each remark, so that it is made once."""

    def __init__(self) -> None:
        self._cases: dict[Remark, list[str]] = {remark: [] for remark in Remark}

    def add(self, remark: Remark, case: str) -> None:
        self._cases[remark].append(case)

    def notes(self) -> list[str]:
        return [
            remark.value[0].format(count=counted(len(cases), *remark.value[1:]), first=cases[0])
            for remark, cases in self._cases.items()
            if cases
        ]
