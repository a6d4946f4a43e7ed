import json
import zipfile
from datetime import date, datetime
from pathlib import Path

import openpyxl
import pytest
from openpyxl.styles import Font
from openpyxl.worksheet.table import Table
from plan_oracle import random_plan

import p2asp
from p2asp import Instance, Job
from p2asp.checker import digest
from p2asp.writers.cells import saved

PLAN = """Launch plan

WBS,Task,Days,Predecessors,Owner,Due,Status,Start
1,Build,,,,,,
1.1,Design,2,,Ann,,Done,2027-02-22
1.2,=1+1,3,1.1,Ann,2027-03-02,,2027-02-24
1.3,"Test
it",2,1.2,Bob,2027-03-12,,
2,Ship,0,1.3,,2027-03-12,,
"""
READING = ["--use", "all", "--start", "2027-03-01", "--holidays", "2027-03-04"]
START, FINISH = "Start (p2asp)", "Finish (p2asp)"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text(PLAN)


@pytest.fixture
def solve(cli):
    def run(file, *words, to="dated.xlsx"):
        done = cli("solve", file, *words, "-o", to, "--json")
        assert done.code == 0, done
        return json.loads(done.out)

    return run


def rows_of(path, top=3):
    rows = openpyxl.load_workbook(path).worksheets[0].iter_rows(min_row=top, values_only=True)
    return [[cell.date() if isinstance(cell, datetime) else cell for cell in row] for row in rows]


def edit(row, changes, top=3):
    book = openpyxl.load_workbook("dated.xlsx")
    sheet = book.worksheets[0]
    for name, value in changes.items():
        sheet.cell(row, [cell.value for cell in sheet[top]].index(name) + 1).value = value
    book.save("dated.xlsx")


def march(day):
    return date(2027, 3, day)


def test_the_rows_come_back_with_dates(solve):
    solve("plan.csv", *READING)
    header, *rows = rows_of("dated.xlsx")
    assert header[:8] == PLAN.splitlines()[2].split(",")
    assert header[8:12] == [START, FINISH, "Lateness in days (p2asp)", "Remark (p2asp)"]
    assert [[row[1], *row[8:12]] for row in rows] == [
        ["Build", march(1), march(8), 1, "summary"],
        ["Design", None, None, None, "finished"],
        ["=1+1", march(1), march(3), 1, "LATE"],
        ["Test\nit", march(5), march(8), -4, None],
        ["Ship", march(8), march(8), -4, None],
    ]
    book = openpyxl.load_workbook("dated.xlsx")
    assert book.active["A1"].value == "Launch plan" and book.active["B6"].data_type == "s"
    facts = dict(book["Verdict (p2asp)"].values)
    assert facts["Verdict"].startswith("optimal") and facts["Late jobs"] == "1 of 3 jobs"


def test_the_same_input_gives_the_same_workbook(solve):
    solve("plan.csv", *READING)
    with zipfile.ZipFile("dated.xlsx") as archive:
        assert {member.date_time[0] for member in archive.infolist()} == {1980}
        assert archive.read("docProps/core.xml").count(b"2000-01-01") == 2


@pytest.mark.parametrize(
    ("row", "changes", "code", "said"),
    [
        (6, {}, 0, "confirmed"),
        (7, {START: march(3), FINISH: march(5)}, 1, "precedence"),
        (7, {START: march(3)}, 1, "end does not follow from the start"),
        (8, {START: march(16), FINISH: march(16)}, 1, "suboptimal"),
        (8, {START: None}, 1, "missing"),
        (7, {FINISH: march(10)}, 2, 'row 7: "1.3" takes 2 days, so from 2027-03-05 it does not'),
        (7, {START: march(4)}, 2, "2027-03-04 is not a workday"),
    ],
)
def test_an_audit_goes_by_the_edited_dates(cli, solve, row, changes, code, said):
    solve("plan.csv", *READING)
    edit(row, changes)
    for file in ("plan.csv", "dated.xlsx"):
        run = cli("audit", file, "--schedule", "dated.xlsx")
        assert run.code == code and said in run.out + run.err


def test_planning_again_replaces_our_columns(solve):
    solve("plan.csv", *READING)
    edit(6, {"Status": "Done"})
    later = ["--use", "all", "--start", "2027-03-08"]
    result = solve("dated.xlsx", *later, to="next.xlsx")
    assert "p2asp" not in " ".join(result["notes"])
    header, *rows = rows_of("next.xlsx")
    assert header == rows_of("dated.xlsx")[0]
    assert rows[2][8:12] == [None, None, None, "finished"]
    assert rows[3][8:10] == [march(8), march(9)]
    book = openpyxl.load_workbook("next.xlsx")
    assert len(book.sheetnames) == 2 and not book.active["I6"].font.bold


def test_a_workbook_keeps_its_sheets_formulas_and_formatting(solve):
    book = openpyxl.Workbook()
    book.active.title = "Read me"
    book.active["A1"] = "Hello"
    sheet = book.create_sheet("Tasks")
    for row in (["id", "after", "duration"], ["a", None, 2], ["b", "a", "=C2+1"]):
        sheet.append(row)
    sheet["A2"].font = Font(italic=True)
    sheet.column_dimensions.group("C", "Z", outline_level=0)
    sheet.add_table(Table(displayName="Jobs", ref="A1:C3"))
    book.calculation.fullCalcOnLoad = False
    Path("plan.xlsx").write_bytes(saved(book, {"Tasks": {"C3": ("n", 3)}}))
    first = solve("plan.xlsx", "--use", "all")
    again = solve("dated.xlsx", "--use", "all", "-m", "unlimited", to="next.xlsx")
    assert first["makespan"] == 5 and again["digest"] == first["digest"]
    for name in ("dated.xlsx", "next.xlsx"):
        book = openpyxl.load_workbook(name)
        sheet = book["Tasks"]
        assert book.sheetnames == ["Read me", "Tasks", "Verdict (p2asp)"]
        assert sheet["C3"].value == "=C2+1" and sheet["A2"].font.italic
        assert sheet.tables["Jobs"].column_names == [cell.value for cell in sheet[1]]
        runs = sorted((run.min, run.max) for run in sheet.column_dimensions.values())
        assert [n for low, high in runs for n in range(low, high + 1)] == list(range(3, 27))


@pytest.mark.parametrize(
    "text",
    [
        "A,3,\nB,2,A\nC,1,A\nD,4,B\n",
        "Task,Predecessors\nDig,\nPour,1\nBuild,2\n",
        "id;after\n007;\n'=a;007\n1.10;'=a\n@x\x01;1.10\n",
        "id,after\n1,\n2,\n3,1,2\n",
        "from,to\na,b\nb,c\n",
        "id,after,duration\na,,1:20\nb,a,0:20\n",
    ],
)
def test_any_table_reads_back_and_is_confirmed(cli, solve, text):
    Path("plan.csv").write_text(text)
    first = solve("plan.csv", "--use", "all")
    assert solve("dated.xlsx", "--use", "all", to="next.xlsx")["digest"] == first["digest"]
    assert cli("audit", "plan.csv", "--schedule", "next.xlsx").code == 0


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_schedules_of_plans_read_back(solve, seed, form):
    from p2asp.readers.schedules import ScheduleFile

    fields = json.loads(random_plan(seed).to_json()) | {"format": "p2asp-instance/2"}
    parts = 1 + seed % 3
    calendar = {"start": "2027-03-05", "slot": "workday", "holidays": ["2027-03-08"]}
    fields |= {"slot_length": 1 / parts, "unit": "day", "calendar": calendar | {"parts": parts}}
    for job in fields["jobs"]:
        job.pop("hard", None), job.pop("fixed", None)
    Path("plan.json").write_text(json.dumps(fields))
    result = solve("plan.json", to=f"out.{form}")
    schedule = ScheduleFile(f"out.{form}")
    expected = {(row["id"], row["start"], row["machine"], ()) for row in result["schedule"]}
    assert set(schedule.rows(p2asp.load("plan.json"))) == expected and not schedule.notes


def test_convert_writes_a_workbook_that_reads_back(cli):
    attributes = {"n": 3, "code": "true", "x": 2.5, "is": True, "sum": "=SUM(A1)", "big": 10**17}
    jobs = [Job("=a", 2, attributes=attributes), Job("007", 3, ["=a"], 1, label=" x\r\x01")]
    Path("plan.json").write_text(Instance(jobs).to_json())
    run = cli("convert", "plan.json", "-o", "plan.xlsx")
    assert "Warning" not in run.err and p2asp.load("plan.xlsx").jobs == tuple(jobs)
    assert b"<f>" not in zipfile.ZipFile("plan.xlsx").read("xl/worksheets/sheet1.xml")
    cli("convert", "plan.csv", *READING, "-o", "plan.xlsx")
    original = p2asp.load("plan.csv", use="all", start="2027-03-01", holidays="2027-03-04")
    assert digest(p2asp.load("plan.xlsx", use="all")) == digest(original)


def test_a_cell_is_never_cut_short(cli):
    Path("plan.json").write_text(Instance([Job("a", label="x" * 40_000)]).to_json())
    run = cli("convert", "plan.json", "-o", "plan.xlsx")
    assert run.code == 2 and "too long" in run.err and not Path("plan.xlsx").exists()


def test_a_workbook_from_an_earlier_release_is_still_read(cli, root):
    kept = root / "tests/saved/dated.xlsx"
    run = cli("audit", kept, "--schedule", kept)
    assert run.code == 0 and "--start 2027-03-08 --use all" in run.out
