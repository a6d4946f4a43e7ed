"""Checks a workbook's archive, and reads from its XML what openpyxl's streaming mode leaves out."""

import io
import re
import zipfile
from typing import NamedTuple

from openpyxl.utils.cell import range_boundaries

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.tables.grid import Sheet

_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_INDENT = re.compile(rb'\sindent="[1-9]')
_ROW = re.compile(rb"<(?:\w{1,20}:)?row\b([^<>]*)")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")
_ATTRIBUTE = re.compile(rb"""\s(r|hidden|outlineLevel)=["'](\d{1,9}|true)["']""")
# Strict OOXML differs from the usual kind in little but its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class Archive(NamedTuple):
    data: bytes
    has_formulas: bool
    is_stale: bool  # Whether its formulas were saved without being worked out.
    has_indents: bool


def checked_archive(data: bytes) -> Archive:
    has_formulas = is_stale = has_indents = is_strict = False
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile stops at the stated size of a member, so these sizes can be trusted.
        limits.UNPACKED_BYTES.check(sum(member.file_size for member in archive.infolist()))
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("this archive is not an Excel workbook; save it as .xlsx or CSV")
        elements = 0
        for member in archive.infolist():
            if member.filename.endswith((".xml", ".rels")):
                xml = _content(archive, member)
                elements += xml.count(b"<") - xml.count(b"</")
                limits.ELEMENTS.check(elements)
                if b"<!ENTITY" in xml:
                    raise InputError("the workbook defines XML entities, which are not read")
                has_formulas |= bool(_FORMULA.search(xml))
                is_stale |= bool(_NEVER_CALCULATED.search(xml))
                has_indents |= "styles" in member.filename and bool(_INDENT.search(xml))
                is_strict |= member.filename.endswith("workbook.xml") and bool(_STRICT.search(xml))
        return Archive(_usual(archive) if is_strict else data, has_formulas, is_stale, has_indents)


def read_sheet(data: bytes, path: str, name: str) -> Sheet:
    """The hidden rows, grouped rows and merged cells of the worksheet stored at ``path``."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        xml = _content(archive, archive.getinfo(path))
    sheet, number = Sheet(name, data), 0
    is_marked = re.search(rb"""hidden=["'][1t]""", xml) or re.search(rb"outlineLevel=.[1-9]", xml)
    for row in _ROW.finditer(xml) if is_marked else ():
        given = {key: int(v.replace(b"true", b"1")) for key, v in _ATTRIBUTE.findall(row[1])}
        number = given.get(b"r", number + 1)
        if given.get(b"hidden"):
            sheet.hidden.add(number)
        if level := given.get(b"outlineLevel"):
            sheet.levels[number] = level
    for area in _MERGE.findall(xml):
        left, top, right, bottom = (edge or 1 for edge in range_boundaries(area.decode()))
        sheet.merges.append((range(top, bottom + 1), range(left - 1, right)))
    return sheet


def _content(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as stream:
        return stream.read(member.file_size)


def _usual(archive: zipfile.ZipFile) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for member in {each.filename: each for each in archive.infolist()}.values():
            copy.writestr(member.filename, _STRICT.sub(_USUAL, _content(archive, member)))
    return stream.getvalue()
