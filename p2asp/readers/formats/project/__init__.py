"""The own files of planning programs, which MPXJ converts to MS Project XML."""

import codecs
from importlib.util import find_spec

from p2asp.messages.errors import InputError
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.formats import msproject
from p2asp.readers.formats.project.conversion import OTHERWISE, convert
from p2asp.readers.library_process import call_library
from p2asp.readers.text.source import Source


def read(source: Source, draft: Draft) -> None:
    if not (find_spec("mpxj") and find_spec("jpype")):
        raise InputError(
            "reading a planning program's own file needs Java and MPXJ; install MPXJ with: "
            f"pip install 'p2asp[project]'\n{OTHERWISE}"
        )
    data = source.data
    if data.startswith(b"ERMHDR") and b"\0" not in data:  # It does not name its code page.
        data = codecs.BOM_UTF8 + source.text.encode(errors="replace")
    plain = data.replace(b"\0", b"")  # Without the zeros, UTF-16 matches too.
    if b"ERMHDR" in plain[:10] and b"\n%E" not in plain:
        raise InputError('this Primavera file is cut short: its last line, "%E", is missing')
    xml, notes = call_library("MPXJ", convert, data)
    draft.notes += notes
    msproject.read(Source(xml, source.name), draft)
    if b'hardness="Rubber"' in plain:  # GanttProject leaves a gap after such a link as it is.
        for entry in draft.entries:
            entry.dates = entry.dates and entry.dates._replace(is_earliest=False)
