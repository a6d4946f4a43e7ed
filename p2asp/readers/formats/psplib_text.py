"""PSPLIB project files, single-mode and multi-mode."""

import re

import psplib

from p2asp.messages.errors import InputError
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.rcpsp import add_project, parse_project
from p2asp.readers.text.source import Source

_RELEASE = re.compile(r"#jobs[ \t]+rel\.date.*\s+[0-9]+[ \t]+[0-9]+[ \t]+([0-9]{1,18})")


def read(source: Source, draft: Draft) -> None:
    project = parse_project(psplib.parse_psplib, source.text, "PSPLIB")
    _check_relations(source.text, len(project.activities))
    add_project(draft, project)
    draft.unused["project due date", "project due dates"] += "duedate" in source.text
    if (found := _RELEASE.search(source.text)) and (release := int(found[1])):
        for entry in draft.entries:
            entry.release = release
        draft.notes.tell(f"No job starts before the project's release date, {release:,}.")


def _check_relations(text: str, size: int) -> None:
    """The package skips each row's job number and count, so it would miss a lost row or link."""
    start, end = text.index("PRECEDENCE RELATIONS"), text.index("REQUESTS/DURATIONS")
    first_line = len(text[: start + 1].splitlines())
    job = 0
    for number, line in enumerate(text[start:end].splitlines(), first_line):
        words = line.split()
        if words and words[0].isdecimal():
            job += 1
            if words[0] != str(job):
                raise InputError(f"line {number}: expected the successors of job {job}")
            if words[2:3] != [str(sum(word != "0" for word in words[3:]))]:
                raise InputError(f"line {number}: job {job} has the wrong count of successors")
    announced = re.search(r"^jobs[^:\n]{0,60}:\s*([0-9]{1,9})", text, re.MULTILINE)
    if size != job or (announced and int(announced[1]) != size):
        raise InputError("the precedence relations do not have one row for each job")
