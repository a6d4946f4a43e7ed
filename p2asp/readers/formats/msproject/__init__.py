"""MS Project XML, which ProjectLibre, GanttProject and Primavera also export."""

from p2asp.messages.errors import InputError
from p2asp.messages.wording import quoted
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.msproject.assignments import Assignments
from p2asp.readers.formats.msproject.fields import flag
from p2asp.readers.formats.msproject.tasks import Tasks
from p2asp.readers.formats.msproject.timeline import Timeline
from p2asp.readers.revision import revise_project
from p2asp.readers.roles.finding import of_jobs
from p2asp.readers.text.source import Source
from p2asp.readers.text.xml_text import parse_xml


def read(source: Source, draft: Draft) -> None:
    root = parse_xml(source.text, "Task")
    if root.tag != "Project":
        raise InputError(f"this XML is not from MS Project: its root element is {quoted(root.tag)}")
    revise_project(root)
    if draft.options.unit or of_jobs(draft.options.columns) or any(draft.options.columns.values()):
        raise InputError(
            "--unit and --column do not apply to MS Project XML, whose fields are fixed"
        )
    draft.unit, draft.is_explicit, draft.setting.time_unit = "task number", True, "day"
    timeline = Timeline(root, draft)
    assignments = Assignments(root, timeline, draft)
    tasks = Tasks(root, assignments, draft)
    tasks.read()
    reach = assignments.reach(*tasks.extent())
    assignments.declare(reach)
    timeline.remark_on_uneven_days(reach)
    timeline.remarks.report(draft.notes)
    if len(draft.entries) == len(draft.groups):
        draft.notes.warn("the project has no tasks.")
    if not flag(root, "ScheduleFromStart", default=True):
        draft.notes.warn("the file is scheduled back from its finish; here it runs from its start.")
