"""Checks a workbook's archive, and reads from its XML what openpyxl's streaming mode leaves out."""

import io
import re
import zipfile
from typing import NamedTuple

from openpyxl.utils.cell import range_boundaries

from p2asp.messages.errors import InputError
from p2asp.readers import limits
from p2asp.readers.tables.grid import Sheet
from p2asp.readers.tables.rows import UNCALCULATED

_FORMULA = re.compile(rb"<(?:\w{1,20}:)?f[ >/]")
_FORMULA_CELL = re.compile(
    rb"<(?P<prefix>(?:\w{1,20}:)?)c\b(?P<attributes>[^<>]*+)(?<!/)>\s*+"
    rb"<(?P=prefix)f\b[^<>]*+(?:(?<=/)>|>[^<]*+</(?P=prefix)f>)\s*+"
    rb"(?P<saved><(?P=prefix)v\b[^<>]*+(?:(?<=/)>|>(?P<value>[^<]*+)</(?P=prefix)v>))?\s*+"
    rb"</(?P=prefix)c>"
)
_TYPE = re.compile(rb"""\st=["'](\w*)["']""")
_NEVER_CALCULATED = re.compile(rb'fullCalcOnLoad="(?:1|true)"')
_INDENT = re.compile(rb'\sindent="[1-9]')
_ROW = re.compile(rb"<(?:\w{1,20}:)?row\b([^<>]*)")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]{1,3}\d{1,7}:[A-Z]{1,3}\d{1,7})["']""")
_ATTRIBUTE = re.compile(rb"""\s(r|hidden|outlineLevel)=["'](\d{1,9}|true)["']""")
# Strict OOXML differs from the usual kind in little but its namespaces.
_STRICT = re.compile(rb"http://purl\.oclc\.org/ooxml/(spreadsheetml|officeDocument)/")
_USUAL = rb"http://schemas.openxmlformats.org/\1/2006/"


class Archive(NamedTuple):
    data: bytes  # With the usual namespaces, and an error in each formula that has no value.
    has_formulas: bool
    is_stale: bool  # Whether it asks for its formulas to be worked out when it is opened.
    has_indents: bool
    has_own_formats: bool


def checked_archive(data: bytes) -> Archive:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile stops at the stated size of a member, so these sizes can be trusted.
        limits.UNPACKED_BYTES.check(sum(member.file_size for member in archive.infolist()))
        if not any(name.endswith("workbook.xml") for name in archive.namelist()):
            raise InputError("this archive is not an Excel workbook; save it as .xlsx or CSV")
        parts = {member.filename: _content(archive, member) for member in archive.infolist()}
    xml = {name: part for name, part in parts.items() if name.endswith((".xml", ".rels"))}
    limits.ELEMENTS.check(sum(part.count(b"<") - part.count(b"</") for part in xml.values()))
    if any(b"<!ENTITY" in part for part in xml.values()):
        raise InputError("the workbook defines XML entities, which are not read")
    book = b"".join(part for name, part in xml.items() if name.endswith("workbook.xml"))
    styles = b"".join(part for name, part in xml.items() if "styles" in name)
    is_stale = bool(_NEVER_CALCULATED.search(book))
    with_formulas = {name: part for name, part in xml.items() if _FORMULA.search(part)}
    changed = parts | _with_uncalculated_marked(with_formulas, is_stale)
    if _STRICT.search(book):
        changed = {name: _STRICT.sub(_USUAL, part) for name, part in changed.items()}
    return Archive(
        data if changed == parts else _packed(changed),
        bool(with_formulas),
        is_stale,
        has_indents=bool(_INDENT.search(styles)),
        has_own_formats=b"formatCode" in styles,
    )


def _with_uncalculated_marked(sheets: dict[str, bytes], is_stale: bool) -> dict[str, bytes]:
    """Programs that write formulas without working them out store nothing, empty text or 0."""
    saved = (cell["value"] for xml in sheets.values() for cell in _FORMULA_CELL.finditer(xml))
    is_all_blank = is_stale and all(value in (None, b"", b"0") for value in saved)

    def marked(cell: re.Match[bytes]) -> bytes:
        given = _TYPE.search(cell["attributes"])
        kind = given[1] if given else b"n"
        if cell["value"]:
            is_missing = is_stale and kind == b"n" and cell["value"] in (b"0", b"0.0")
        else:  # A formula can come to empty text, and then has an empty <v>.
            is_missing = kind != b"str" or not cell["saved"] or is_all_blank
        if not is_missing:
            return cell[0]
        prefix, attributes = cell["prefix"], _TYPE.sub(b"", cell["attributes"])
        value = b"<%sv>%s</%sv>" % (prefix, UNCALCULATED.encode(), prefix)
        return b'<%sc%s t="e">%s</%sc>' % (prefix, attributes, value, prefix)

    return {name: _FORMULA_CELL.sub(marked, xml) for name, xml in sheets.items()}


def read_sheet(data: bytes, path: str, name: str) -> Sheet:
    """The hidden rows, grouped rows and merged cells of the worksheet stored at ``path``."""
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        xml = _content(archive, archive.getinfo(path))
    sheet, number = Sheet(name), 0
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


def _packed(parts: dict[str, bytes]) -> bytes:
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w") as copy:
        for name, part in parts.items():
            copy.writestr(name, part)
    return stream.getvalue()
