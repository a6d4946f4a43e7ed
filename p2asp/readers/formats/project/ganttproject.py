"""Gives MPXJ's reading of a GanttProject file what it leaves out or mistakes."""

from collections.abc import Iterator
from contextlib import suppress
from datetime import date, timedelta
from typing import Any
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted

_LINK_TYPES = {"1": "START_START", "3": "FINISH_FINISH", "4": "START_FINISH"}
_YEARS_AHEAD = 30


def amend(project: Any, root: Element, jpype: Any) -> None:
    """``root`` is the file's own XML."""
    amender = _Amender(project, jpype)
    try:
        amender.set_calendar(root)
        amender.add_vacations(root)
        for task in root.iterfind("tasks//task"):
            amender.correct_task(task)
        amender.keep_placed_tasks()
    except ValueError as error:
        raise InputError(f"not a valid GanttProject file: {quoted(str(error))}") from None


class _Amender:
    def __init__(self, project: Any, jpype: Any) -> None:
        self.project, self.calendar = project, project.getDefaultCalendar()
        self.mpxj, self.java = jpype.JPackage("org").mpxj, jpype.JPackage("java")
        self.start = project.getProjectProperties().getStartDate()

    def set_calendar(self, root: Element) -> None:
        """MPXJ drops yearly holidays, and takes a day that is only marked for a holiday."""
        if root.find("calendars/day-types/only-show-weekends[@value='true']") is not None:
            for weekday in self.java.time.DayOfWeek.values():
                if not self.calendar.isWorkingDay(weekday):
                    self.calendar.setWorkingDay(weekday, True)
                    self._add_office_hours(self.calendar.addCalendarHours(weekday))
        # A day of one year overrides a yearly one.
        events = sorted(root.iterfind("calendars/date"), key=lambda each: bool(each.get("year")))
        kinds = {day: each.get("type") for each in events for day in self._days(each)}
        self.calendar.clearCalendarExceptions()
        for day, kind in kinds.items():
            if kind != "NEUTRAL":
                exception = self.calendar.addCalendarException(self._local(day))
                if kind == "WORKING_DAY":
                    self._add_office_hours(exception)

    def add_vacations(self, root: Element) -> None:
        for vacation in root.iterfind("vacations/vacation"):
            if person := self.project.getResourceByUniqueID(self._uid(vacation, "resourceid")):
                if person.getCalendar() is None:
                    person.addCalendar().setParent(self.calendar)
                first, back = (date.fromisoformat(vacation.get(k, "")) for k in ("start", "end"))
                last = max(first, back - timedelta(1))
                person.getCalendar().addCalendarException(self._local(first), self._local(last))

    def correct_task(self, element: Element) -> None:
        task = self.project.getTaskByUniqueID(self._uid(element, "id"))
        if element.get("meeting") == "true":  # Older versions give a milestone one day.
            task.setDuration(self._length(0))
            task.setFinish(task.getStart())
        elif task.getStart() and task.getFinish():  # MPXJ counted on the calendar as it was.
            task.setFinish(self.calendar.getDate(task.getStart(), task.getDuration()))
        if element.get("thirdDate-constraint") == "0":  # The date is kept, and switched off.
            task.setConstraintType(self.mpxj.ConstraintType.AS_SOON_AS_POSSIBLE)
            task.setConstraintDate(None)
        for link in element.iterfind("depend"):  # MPXJ reads only those of the top level.
            later = self.project.getTaskByUniqueID(self._uid(link, "id"))
            if later is None:
                name, unknown = quoted(element.get("name", "")), quoted(link.get("id"))
                raise InputError(f"the task {name} comes before the unknown task {unknown}")
            kind = _LINK_TYPES.get(link.get("type", ""), "FINISH_START")
            relation = self.mpxj.Relation.Builder().predecessorTask(task)
            relation.type(self.mpxj.RelationType.valueOf(kind))
            later.addPredecessor(relation.lag(self._length(int(link.get("difference", "0")))))

    def keep_placed_tasks(self) -> None:
        """A task that no link moves stays where it was put, as a manually scheduled one does."""
        for task in self.project.getTasks():
            above = task
            while above is not None and above.getPredecessors().isEmpty():
                above = above.getParentTask()
            is_free = above is None and not task.hasChildTasks() and not task.getConstraintDate()
            if is_free and task.getStart() and task.getStart().isAfter(self.start):
                task.setTaskMode(self.mpxj.TaskMode.MANUALLY_SCHEDULED)

    def _days(self, event: Element) -> Iterator[date]:
        first = self.start.getYear() if self.start else 0
        year = event.get("year")
        for each in [int(year)] if year else range(first, first + _YEARS_AHEAD):
            with suppress(ValueError):  # 29 February is not in every year.
                yield date(each, int(event.get("month", "")), int(event.get("date", "")))

    def _add_office_hours(self, day: Any) -> None:
        day.add(self.mpxj.ProjectCalendarDays.DEFAULT_WORKING_MORNING)
        day.add(self.mpxj.ProjectCalendarDays.DEFAULT_WORKING_AFTERNOON)

    def _uid(self, element: Element, key: str) -> Any:
        return self.java.lang.Integer(int(element.get(key, "0")) + 1)

    def _length(self, days: int) -> Any:
        return self.mpxj.Duration.getInstance(float(days), self.mpxj.TimeUnit.DAYS)

    def _local(self, day: date) -> Any:
        return self.java.time.LocalDate.of(day.year, day.month, day.day)
