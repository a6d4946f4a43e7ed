"""Patterson project files."""

import psplib

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats.rcpsp import add_project, parse_project
from p2asp.readers.text.number_text import integer_lines
from p2asp.readers.text.source import Source


def read(source: Source, draft: Draft) -> None:
    rows = [row for _, row in integer_lines(source.text)]
    if not rows or len(rows[0]) != 2 or min(rows[0]) < 0:
        raise InputError("a Patterson file begins with the numbers of activities and resources")
    size, resources = rows[0]
    limits.JOBS.check(size)
    text = "\n".join(" ".join(map(str, row)) for row in rows)
    project = parse_project(psplib.parse_patterson, text, "Patterson")
    # The package stops reading when it has enough, which would hide a wrong count.
    used = 2 + resources + sum(2 + resources + len(a.successors) for a in project.activities)
    if sum(map(len, rows)) != used:
        raise InputError(f"the numbers do not add up to the {size:,} activities announced")
    add_project(draft, project)
