"""Workbooks other than .xlsx, and what a workbook says outside the values of its plan's sheet."""

import io
import random
import struct
import zipfile
from pathlib import Path

import openpyxl
import pytest

import p2asp
from p2asp import InputError
from p2asp.readers.schedules import read_schedule
from p2asp.readers.tables.cell_text import unit_in_format
from p2asp.writers.dated import dated_xlsx

FILES = Path(__file__).with_name("workbooks")  # LibreOffice saved the .ods and .xls files.
PLAN = {"use": "all", "start": "2027-03-01"}
SHED = """id,duration,after,due,owner
dig,2,,,Crew
007,28:00,dig,2027-03-05,Crew
béton,1,007,2027-03-08,Mason
"""
KINDS = pytest.mark.parametrize("kind", ["ods", "xls"])


def solved(instance):
    return p2asp.solve(instance, machines="unlimited")


def warnings_of(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning"))


def rezipped(data, changes):
    """``changes`` gives, for a part's name, its new content or a pair of old and new text."""
    stream = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as source, zipfile.ZipFile(stream, "w") as target:
        parts = {name: source.read(name) for name in source.namelist()}
        for name, change in changes.items():
            assert isinstance(change, bytes) or change[0] in parts[name]
            parts[name] = change if isinstance(change, bytes) else parts[name].replace(*change)
        for name, part in parts.items():
            target.writestr(name, part)
    return stream.getvalue()


def formatted(rows, formats):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    for place, number_format in formats.items():
        book.active[place].number_format = number_format
    book.save(stream := io.BytesIO())
    return stream.getvalue()


@KINDS
def test_a_workbook_equals_its_csv(read, kind):
    assert read((FILES / f"shed.{kind}").read_bytes(), **PLAN) == read(SHED, **PLAN)


@KINDS
def test_side_tables(read, kind):
    path = FILES / f"shed.{kind}"
    instance = read(SHED, resources=path, **PLAN)
    assert instance.resources == read(SHED, off="Mason=2027-03-08", **PLAN).resources
    assert instance.resources["Mason"].off
    undated = read("id\ndig\n007\nbéton\n", deadlines=path, start="2027-03-01")
    assert [job.deadline for job in undated.jobs] == [None, 5, 8]


@KINDS
def test_schedules(read, kind):
    rows = read_schedule(FILES / f"shed.{kind}", read(SHED, **PLAN))
    assert [row[:2] for row in rows] == [("dig", 0), ("007", 4), ("béton", 11)]


@KINDS
def test_a_dated_copy_keeps_every_sheet_and_reads_the_same(read, kind):
    instance = p2asp.load(FILES / f"shed.{kind}", **PLAN)
    data = dated_xlsx(instance, solved(instance))
    book = openpyxl.load_workbook(io.BytesIO(data))
    assert book.sheetnames[:4] == ["Plan", "Leave", "Dates", "Old"]
    assert (book["Leave"]["A2"].value, book["Old"].sheet_state) == ("Mason", "hidden")
    assert str(book["Plan"]["G5"].value.date()) == "2027-03-03"
    assert "only the workbook's values" in str(list(book.worksheets[-1].values))
    assert read(data, **PLAN) == instance


@KINDS
def test_what_is_not_seen_is_named(kind):
    said = warnings_of(p2asp.load(FILES / f"marked.{kind}"))
    for unseen in ("#REF!", "hidden rows", "grouped rows", "indents", "units of time"):
        assert unseen in said
    assert ("merged" in said) == (kind == "ods")


def test_merged_cells_of_xls_are_filled():
    jobs = p2asp.load(FILES / "marked.xls").jobs
    assert [job.attributes["crew"] for job in jobs] == ["day", "day", "night"]


def test_a_plain_ods_file_needs_no_warning(read):
    data = (FILES / "shed.ods").read_bytes()
    assert "not seen" not in warnings_of(read(data, **PLAN))
    saved = b' office:value-type="float" office:value="1" calcext:value-type="float"'
    assert "without a saved value" in warnings_of(
        read(rezipped(data, {"content.xml": (saved, b"")}), **PLAN)
    )


def test_xlsb(links):
    def record(code, body=b""):
        return bytes([code] if code < 128 else [code & 127 | 128, code >> 7]) + bytes(
            [len(body), *body]
        )

    def text(words):
        return struct.pack("<I", len(words)) + words.encode("utf-16-le")

    cells = b""
    for number, row in enumerate([["id", "after"], ["a"], ["b", "a"]]):
        cells += record(0, struct.pack("<I", number) + bytes(13))
        cells += b"".join(
            record(6, struct.pack("<II", at, 0) + text(t)) for at, t in enumerate(row)
        )
    sheet = record(156, struct.pack("<II", 0, 1) + text("rId1") + text("Plan"))
    size = record(148, struct.pack("<4I", 0, 2, 0, 1))
    relation = (
        '<Relationships><Relationship Id="rId1" Target="worksheets/sheet1.bin"/></Relationships>'
    )
    with zipfile.ZipFile(stream := io.BytesIO(), "w") as archive:
        archive.writestr(
            "xl/workbook.bin", sheet + record(144) + record(157, bytes(26)) + record(132)
        )
        archive.writestr("xl/_rels/workbook.bin.rels", relation)
        archive.writestr("xl/worksheets/sheet1.bin", size + record(145) + cells + record(146))
    assert links(stream.getvalue()) == {"a": [], "b": ["a"]}


@KINDS
def test_damaged_workbooks_end_in_a_plan_or_an_error(read, kind):
    data, rng, refused = (FILES / f"shed.{kind}").read_bytes(), random.Random(kind), 0
    for _ in range(12):
        at = rng.randrange(8, len(data))
        try:
            read(data[:at] + rng.randbytes(40) + data[at + rng.choice([40, len(data)]) :])
        except InputError:
            refused += 1
    assert refused


def test_a_password_and_a_huge_range(refusal):
    assert "has a password" in refusal(b"\xd0\xcf\x11\xe0" + "EncryptedPackage".encode("utf-16-le"))
    far = b'<table:table-row table:number-rows-repeated="1000000"><table:table-cell/>'
    far += b"</table:table-row><table:table-row>"
    far += b'<table:table-cell table:number-columns-repeated="16000"/>'
    far += b'<table:table-cell office:value-type="float" office:value="1"/></table:table-row>'
    change = {"content.xml": (b"</table:table>", far + b"</table:table>")}
    assert "too large" in refusal(rezipped((FILES / "shed.ods").read_bytes(), change))


def test_text_that_is_only_called_xls_is_still_read(links):
    assert links("id\tafter\na\nb\ta\n", "export.xls") == {"a": [], "b": ["a"]}


def test_formulas_of_text_type_need_their_values_too(refusal):
    assert "row 3: a formula has no saved value" in refusal(
        (FILES / "formula-str.xlsx").read_bytes()
    )


def test_saved_text_and_empty_text_are_values(read):
    data, sheet = (FILES / "formula-str.xlsx").read_bytes(), "xl/worksheets/sheet1.xml"
    data = rezipped(data, {sheet: (b"<f>A2</f>", b"<f>A2</f><v>a</v>")})
    job = read(rezipped(data, {sheet: (b"<f>D2+2</f>", b"<f>D2+2</f><v></v>")})).jobs[1]
    assert (job.after, job.deadline) == (("a",), None)


@pytest.mark.parametrize(("name", "hours"), [("format-unit", 20), ("hours", 28)])
def test_hours_in_a_cell_format(name, hours):
    instance = p2asp.load(FILES / f"{name}.xlsx", use="all")
    assert (solved(instance).makespan * instance.slot_length, instance.unit) == (hours, "hour")


@pytest.mark.parametrize(
    ("number_format", "unit"),
    [
        ('0.0" days"', "days"),
        (r"#,##0\ \h", "h"),
        ('General" Std."', "Std"),
        ('[=1]0" week";0" weeks"', "week"),
        ('0 "day(s)"_);(0)', "days"),
        ('0 "work days"', "work days"),
        ('"Day "0', None),
        ('0 "€/h"', None),
        ('0 "kg"', None),
        ("0%", None),
    ],
)
def test_units_in_formats(number_format, unit):
    assert unit_in_format(number_format) == unit


def test_units_in_formats_count_only_for_lengths_in_use(read):
    rows = [["id", "duration", "deadline", "curing"], ["a", 4, 2, 3], ["b", 1, 9, 3]]
    data = formatted(rows, {"B2": '0 "h"', "B3": '0 "d"', "C2": '0 "d"', "D2": '0 "h"'})
    typed = "id,duration,deadline,curing\na,4 h,2 d,3\nb,1 d,9,3\n"
    assert read(data, use="all") == read(typed, use="all")
    assert read(data) == read("id,duration,deadline,curing\na,4,2,3\nb,1,9,3\n")


def test_the_assignments_of_an_export_from_ms_project():
    path = FILES / "assignment-sheet.xlsx"
    assert solved(p2asp.load(path, use="all")).makespan == 7
    assert '"Assignment_Table" names people' in warnings_of(p2asp.load(path, use="durations"))


TASKS = [
    ["ID", "Name", "Duration", "Predecessors"],
    [1, "Wire", 3],
    [2, "Test", 1, 1],
    [3, "Test", 1],
]


def test_units_capacities_and_repeated_names(read, workbook):
    people = [["ID", "Name", "Max Units"], [1, "Fitter, senior", 3], [2, "Idle", "100%"]]
    uses = [["Task Name", "Resource Name", "Units"], ["Wire", "Fitter, senior", "200%"]]
    instance = read(workbook(T=TASKS, R=people, A=[*uses, ["Test", "Idle", 1]]), use="all")
    assert [dict(job.uses) for job in instance.jobs] == [{"Fitter, senior": 2}, {}, {}]
    assert instance.resources["Fitter, senior"].capacity == 3
    assert 'left out 1 row of the sheet "A"' in warnings_of(instance)
    strange = read(workbook(T=TASKS, A=[uses[0], ["Paint", "Idle", 1]]), use="all")
    assert "left out 1 row" in warnings_of(strange)
    by_id = [["Task ID", "Task Name", "Assignee"], [3, "Test", "Rig"], [3, "Test", "Bay"]]
    instance = read(workbook(T=TASKS, Allocation=by_id), use="all")
    assert [dict(job.uses) for job in instance.jobs] == [{}, {}, {"Rig": 1, "Bay": 1}]


def test_other_sheets_with_owners_are_only_named(read, workbook):
    instance = read(workbook(T=TASKS, Risks=[["Task", "Owner"], ["Wire", "Legal"]]), use="all")
    assert not instance.resources
    assert 'the sheet "Risks" names people' in warnings_of(instance)


def copy_of(read, data):
    instance = read(data, **PLAN)
    copy = io.BytesIO(dated_xlsx(instance, solved(instance)))
    return openpyxl.load_workbook(copy, rich_text=True)


def test_struck_out_text_stays_struck_out(read):
    old, new = copy_of(read, (FILES / "rich.xlsx").read_bytes()).worksheets[0]["E2"].value
    assert (old.text, old.font.strike, str(new)) == ("Use 40 mm ", True, "Use 60 mm")


def test_a_space_between_runs_of_rich_text_is_kept(read):
    space = (b"</t></r><r>", b'</t></r><r><rPr><i/></rPr><t xml:space="preserve"> </t></r><r>')
    sheet = "xl/worksheets/sheet1.xml"
    instance = read(rezipped((FILES / "rich.xlsx").read_bytes(), {sheet: space}), **PLAN)
    with zipfile.ZipFile(io.BytesIO(dated_xlsx(instance, solved(instance)))) as copy:
        assert b'<t xml:space="preserve"> </t>' in copy.read(sheet)


def test_a_damaged_sheet_that_is_not_chosen_does_no_harm(links, workbook):
    change = {"xl/worksheets/sheet2.xml": (b"</sheetData>", b"")}
    assert links(rezipped(workbook(T=TASKS, B=[["x"]]), change), sheet="T")["2"] == ["1"]


def test_every_part_that_a_copy_loses_is_named(read):
    def said(data):
        return str(list(copy_of(read, data).worksheets[-1].values))

    assert "dynamic arrays" in said((FILES / "dynamic.xlsx").read_bytes())
    plain = (FILES / "rich.xlsx").read_bytes()
    assert "changed or lost" not in said(plain)
    assert 'part "novelties"' in said(rezipped(plain, {"xl/novelties/one.xml": b"<a/>"}))
