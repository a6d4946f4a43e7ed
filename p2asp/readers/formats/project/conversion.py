"""Runs MPXJ. This is for a child process, because Java prints freely and can start only once."""

import re
from collections.abc import Mapping
from typing import Any
from xml.etree.ElementTree import tostring

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Remark
from p2asp.messages.wording import counted, printable, quoted
from p2asp.readers.formats.project import ganttproject, primavera
from p2asp.readers.notes import Notes
from p2asp.readers.text.source import Source
from p2asp.readers.text.xml_text import parse_xml

OTHERWISE = "Or export the plan from its program as MS Project XML, which needs neither."
# For a quick start, and so that Java leaves no files behind and opens no window.
_JAVA_OPTIONS = (
    "-XX:TieredStopAtLevel=1",
    "-XX:+UseSerialGC",
    "-XX:-UsePerfData",
    "-Djava.awt.headless=true",
)
_GANTTPROJECT = re.compile(
    rb"(?:\xef\xbb\xbf|\xff\xfe|\xfe\xff)?\s*(?:<[?!][^>]*>\s*)*+"  # Up to the root element.
    rb"<project\b(?![^>]*mrproject)[\s\S]*<taskproperties\b"
)


def convert(data: bytes) -> tuple[bytes, Notes]:
    """The plan as MS Project XML, and notes on the conversion."""
    jpype, notes = start_java(), Notes()
    try:
        project = _read(jpype, data, notes)
        properties = project.getProjectProperties()
        program = str(properties.getFileApplication() or properties.getFileType())
        ids = {}
        if program == "Primavera" and str(properties.getFileType()) in ("XER", "PMXML", "SQLITE"):
            primavera.amend(project, jpype.JPackage("org").mpxj, notes)
            ids = primavera.activity_ids(project)
        stream = jpype.JClass("java.io.ByteArrayOutputStream")()
        jpype.JClass("org.mpxj.mspdi.MSPDIWriter")().write(project, stream)
    except jpype.JException as error:
        raise InputError(f"MPXJ could not read the file: {_cause(error)}") from None
    if errors := list(project.getIgnoredErrors()):
        notes.warn(
            f"MPXJ passed over {counted(len(errors), 'fault')} in the file, such as: "
            f"{_cause(errors[0])}"
        )
    notes.insert(0, Remark(f"Converted from {printable(program)}'s format by MPXJ."))
    return _with_ids(bytes(stream.toByteArray()), ids), notes


def start_java() -> Any:
    """The module jpype, with Java running and MPXJ's classes at hand."""
    import jpype
    import mpxj  # noqa: F401  It adds itself to Java's class path.

    if not jpype.isJVMStarted():
        try:
            jpype.startJVM(*_JAVA_OPTIONS)
        except (OSError, RuntimeError, ValueError) as error:
            raise InputError(
                "reading a planning program's own file needs MPXJ and Java, and Java did not start "
                f"({printable(str(error))[:200]}); install Java 11 or later, or set JAVA_HOME\n"
                + OTHERWISE
            ) from None
    return jpype


def _read(jpype: Any, data: bytes, notes: Notes) -> Any:
    stream = jpype.JClass("java.io.ByteArrayInputStream")
    if _GANTTPROJECT.match(data.replace(b"\0", b"")):  # Without the zeros, UTF-16 matches too.
        root = parse_xml(Source(data, "").text, "task")
        reader = jpype.JClass("org.mpxj.ganttproject.GanttProjectReader")
        project = reader().read(stream(tostring(root)))
        ganttproject.amend(project, root, jpype)
        return project
    reader = jpype.JClass("org.mpxj.reader.UniversalProjectReader")
    padded = data.ljust(512, b"\n")  # MPXJ recognises no shorter file.
    projects = [each for each in reader().readAll(stream(padded)) if each is not None]
    if not projects:
        raise InputError(f"MPXJ does not know this kind of file, or it is damaged\n{OTHERWISE}")
    if len(projects) == 1:
        return projects[0]
    main = reader().read(stream(padded))
    properties = main.getProjectProperties()
    name = str(properties.getName() or properties.getProjectTitle() or properties.getProjectID())
    notes.warn(
        f"the file holds {len(projects):,} projects or baselines. Only {quoted(name)} was read, "
        "without its links to the others."
    )
    return main


def _with_ids(xml: bytes, ids: Mapping[str, str]) -> bytes:
    """Puts ``ids``, given by UID, in the place of the tasks' row numbers."""
    if not ids:
        return xml
    root = parse_xml(xml.decode(), "Task")
    for task in root.iterfind("Tasks/Task"):
        for number in task.iterfind("ID"):
            number.text = ids.get(task.findtext("UID", ""), number.text)
    return tostring(root, encoding="unicode").encode()


def _cause(error: Any) -> str:
    while error.getCause() is not None:
        error = error.getCause()
    return printable(str(error.getMessage() or error.getClass().getSimpleName()))[:200]
