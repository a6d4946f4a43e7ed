"""Says what a Primavera P6 project means in the terms of MS Project, where the two differ."""

from collections import Counter
from typing import Any

from p2asp.messages.wording import counted, quoted
from p2asp.readers.notes import Notes

_SPANNING = ("LEVEL_OF_EFFORT", "WBS_SUMMARY")  # They last as long as other activities do.
# In P6 a constraint never overrides a link, unless it is mandatory. So each of the others is an
# earliest time, a deadline, or both.
_EARLIEST = {
    "START_ON": "START_NO_EARLIER_THAN",
    "START_NO_EARLIER_THAN": "START_NO_EARLIER_THAN",
    "FINISH_ON": "FINISH_NO_EARLIER_THAN",
    "FINISH_NO_EARLIER_THAN": "FINISH_NO_EARLIER_THAN",
}
_LATEST = ("START_ON", "START_NO_LATER_THAN", "FINISH_ON", "FINISH_NO_LATER_THAN")


def amend(project: Any, mpxj: Any, notes: Notes) -> None:
    """Changes ``project``, and adds the notes on that. ``mpxj`` is the Java package."""
    properties = project.getProjectProperties()
    data_date, start = properties.getStatusDate(), properties.getStartDate()
    if data_date and (start is None or data_date.isAfter(start)):
        properties.setStartDate(data_date)
        notes.tell(f"The project's start was moved to its data date, {data_date.toLocalDate()}.")
    _remove_what_is_no_work(project, notes)
    _choose_calendar(project)
    for task in _activities(project):
        _set_constraints(task, mpxj)
        _set_progress(task, mpxj)
        task.setIgnoreResourceCalendar(str(task.getActivityType()) != "RESOURCE_DEPENDENT")
    for task in project.getChildTasks():
        _add_deadline(task, properties.getMustFinishBy())
    if roles := sum(not a.getResource() and bool(a.getRole()) for a in _assignments(project)):
        notes.warn(f"left out {counted(roles, 'assignment')} of a role with no resource.")
    if lags := sum(map(_has_lag_across_calendars, project.getRelations())):
        notes.warn(
            f"for {counted(lags, 'lag')} between activities on different calendars, P6's choice of "
            "the calendar that counts was not used."
        )


def activity_ids(project: Any) -> dict[str, str]:
    return {str(task.getUniqueID()): str(task.getActivityID()) for task in _activities(project)}


def _activities(project: Any) -> list[Any]:
    return [task for task in project.getTasks() if task.getActivityType() and task.getActivityID()]


def _assignments(project: Any) -> list[Any]:
    return [each for task in _activities(project) for each in task.getResourceAssignments()]


def _remove_what_is_no_work(project: Any, notes: Notes) -> None:
    spanning = [task for task in _activities(project) if str(task.getActivityType()) in _SPANNING]
    if spanning:
        kind = "level-of-effort or WBS summary"
        notes.warn(
            f"left out {counted(len(spanning), f'{kind} activity', f'{kind} activities')}, such as "
            f"{quoted(str(spanning[0].getActivityID()))}, with their links and resources."
        )
    for task in spanning:
        for link in list(task.getSuccessors()):
            link.getSuccessorTask().removePredecessor(task, link.getType(), link.getLag())
        task.remove()
    for task in reversed(list(project.getTasks())):  # An empty heading would count as a milestone.
        if not task.getActivityType() and not task.hasChildTasks():
            task.remove()


def _choose_calendar(project: Any) -> None:
    """Days are those of the calendar that most activities have. MPXJ takes the database's."""
    own = project.getProjectProperties().getActivityDefaultCalendar()
    users: Counter[Any] = Counter({own: 0} if own else {})  # The project's own wins a tie.
    for task in _activities(project):
        if calendar := task.getEffectiveCalendar():
            task.setCalendar(calendar)
            users[calendar] += not task.getMilestone()
    for calendar, _ in users.most_common(1):
        project.setDefaultCalendar(calendar)


def _set_constraints(task: Any, mpxj: Any) -> None:
    given = [
        (str(task.getConstraintType()), task.getConstraintDate()),
        (str(task.getSecondaryConstraintType()), task.getSecondaryConstraintDate()),
    ]
    if given[0][0] in _LATEST:
        task.setConstraintType(mpxj.ConstraintType.AS_SOON_AS_POSSIBLE)
    for kind, moment in given:
        if moment and kind in _EARLIEST:
            task.setConstraintType(mpxj.ConstraintType.valueOf(_EARLIEST[kind]))
            task.setConstraintDate(moment)
        if moment and kind in _LATEST and kind.startswith("FINISH"):
            _add_deadline(task, moment)
        elif moment and kind in _LATEST and not task.getActualStart():
            _add_deadline(task, task.getEffectiveCalendar().getDate(moment, task.getDuration()))


def _add_deadline(task: Any, moment: Any) -> None:
    if moment and (task.getDeadline() is None or moment.isBefore(task.getDeadline())):
        task.setDeadline(moment)


def _set_progress(task: Any, mpxj: Any) -> None:
    """P6 schedules the remaining duration, whatever percentage it shows."""
    whole, left = task.getDuration(), task.getRemainingDuration()
    if task.getActualFinish():
        task.setPercentageComplete(mpxj.common.NumberHelper.getDouble(100.0))
    elif whole and left and whole.getDuration() > 0:
        share = 100 - 100 * left.getDuration() / whole.getDuration()
        # The XML holds whole percentages, in which 0 and 100 would hide what remains.
        percent = min(max(share, 1), 99) if 0 < share < 100 else max(share, 0)
        task.setPercentageComplete(mpxj.common.NumberHelper.getDouble(float(percent)))
        task.setDuration(whole)
        task.setRemainingDuration(left)


def _has_lag_across_calendars(link: Any) -> bool:
    earlier, later = link.getPredecessorTask(), link.getSuccessorTask()
    differ = earlier.getEffectiveCalendar() != later.getEffectiveCalendar()
    return bool(link.getLag().getDuration() and differ)
