"""An audit reads who was chosen, from what solve wrote and from what people made of it."""

import json
from dataclasses import replace
from datetime import date
from pathlib import Path

import openpyxl
import pytest
from team_oracle import random_team

import p2asp
from p2asp import InputError, Instance, Job, Link, Resource
from p2asp.model.dates import Calendar
from p2asp.model.result import Booking
from p2asp.readers.schedules import ScheduleFile, read_schedule
from p2asp.readers.schedules.chosen import Chosen, chosen_text

PLAN = """Task,Days,Owner,Predecessors,Due
Build,4,Ann or Bob,,2027-03-05
Review,1,Ann or Cy,Build,2027-03-05
"""
READING = [
    "--use",
    "all",
    "--start",
    "2027-03-01",
    "--pause",
    "--off",
    "Ann=2027-03-03..2027-03-04",
]
PAIR = Instance(
    [
        Job("a", duration=3, one_of=[["Ann", "Bob"]], pauses=True),
        Job("b", uses={"rig": 1}, one_of=[["Ann", "Bob", "Lee, Jo"], ["Ann"]]),
    ],
    resources={"Ann": Resource(1, [(1, 2)]), "Bob": 1, "Lee, Jo": 1, "rig": 1},
)


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def read(text, instance=PAIR):
    Path("schedule").write_text(text)
    return read_schedule("schedule", instance)


@pytest.mark.parametrize(
    ("cell", "names"),
    [
        ("Bob; Ann", ("Bob", "Ann")),
        ("Ann; Bob", ("Bob", "Ann")),
        (" ann, BOB,", ("Bob", "Ann")),
        ("Ann and Bob", ("Bob", "Ann")),
        ("Ann\nLee, Jo", ("Lee, Jo", "Ann")),
        ("rig, Ann & Bob", ("Bob", "Ann")),
        ('["Ann", "Bob"]', ("Bob", "Ann")),
        ("Ann; Ann", ("Ann", "Ann")),
        ("Bob; Zed", ("Bob", "Zed")),
        ("", ()),
    ],
)
def test_names_come_in_any_order_and_wrong_ones_are_left_for_the_audit(cell, names):
    quoted = cell.replace('"', '""')
    assert read(f'id,start,Chosen\nb,5,"{quoted}"\n')[0].chosen == names
    assert read(json.dumps([{"id": "b", "start": 5, "chosen": cell}]))[0].chosen == names


def test_any_names_read_back():
    names = ["a;b", "=1+1", "007", "7", " x", "[1]", "R and D", "Lee, Jo", "c/d", "ann", "Ann", "'"]
    for pair in [(one, other) for one in names for other in names if one != other] + [*zip(names)]:
        job = Job("j", one_of=[names] * len(pair))
        instance = Instance([job], resources=dict.fromkeys(names, 1))
        assert Chosen(instance).read(chosen_text(pair), job) == pair


def test_an_end_is_held_against_that_of_whoever_was_chosen():
    assert read("id,start,end,chosen\na,0,5,Ann\n") == [Booking("a", 0, None, ("Ann",))]
    assert read("id,start,end,chosen\na,0,3,Bob\n") == [Booking("a", 0, None, ("Bob",))]
    with pytest.raises(InputError, match='line 2: "a" takes 3 slots and pauses over time off, so'):
        read("id,start,end,chosen\na,0,3,Ann\n")
    read("id,start,end\na,0,5\nb,5,6\n")
    audit = p2asp.audit(PAIR, schedule="schedule")
    assert audit.verdict == "invalid" and audit.violations[0].startswith("choice:")


def test_a_malformed_choice_is_refused_with_its_place():
    with pytest.raises(InputError, match='job "a": "chosen" must be a list of names'):
        read('[{"id": "a", "start": 0, "chosen": {"Ann": 1}}]')


def test_a_guessed_code_page_must_give_the_names_of_the_resources():
    plan = Instance([Job("a", one_of=[["Łucja", "Jörg"]])], resources={"Łucja": 1, "Jörg": 1})
    Path("s.csv").write_text("id,start,chosen\na,0,Jörg\n", "cp1252")
    assert read_schedule("s.csv", plan)[0].chosen == ("Jörg",)
    Path("s.csv").write_text("id,start,chosen\na,0,Łucja\n", "cp1250")
    with pytest.raises(InputError, match="line 2: the file is not UTF-8"):
        read_schedule("s.csv", plan)


def test_where_no_job_chooses_the_column_is_not_read():
    assert read("id,start,chosen\na,0,yes\n", Instance([Job("a")])) == [Booking("a", 0)]


def test_a_bare_date_follows_the_real_end_of_a_job_that_paused():
    jobs = [PAIR.jobs[0], Job("c", after=[Link("a", "FF")])]
    thirds = Calendar(date(2027, 3, 1), "workday", parts=3)
    plan = replace(PAIR, jobs=jobs, calendar=thirds)
    assert read("id,date,chosen\na,2027-03-01,Ann\nc,2027-03-02,\n", plan)[1].start == 4


@pytest.mark.parametrize("form", ["json", "csv", "xlsx"])
def test_our_schedules_read_back(cli, form):
    for seed in range(12):
        plan = random_team(seed)
        Path("plan.json").write_text(plan.to_json())
        rows = json.loads(cli("solve", "plan.json", "-o", f"out.{form}", "--json").out)["schedule"]
        if rows:
            schedule = ScheduleFile(f"out.{form}")
            expected = {(r["id"], r["start"], r["machine"], (*r["chosen"],)) for r in rows}
            assert set(schedule.rows(plan)) == expected and not schedule.notes


def choose(name):
    book = openpyxl.load_workbook("dated.xlsx")
    header, build, _ = book.worksheets[0].rows
    cell = build[[cell.value for cell in header].index("Chosen (p2asp)")]
    before, cell.value = cell.value, name
    book.save("dated.xlsx")
    return before


def test_an_assignment_that_was_changed_by_hand_is_audited_and_binds_no_later_solve(cli):
    Path("plan.csv").write_text(PLAN)
    cli("solve", "plan.csv", *READING, "-o", "dated.xlsx")
    assert cli("audit", "dated.xlsx", "--schedule", "dated.xlsx").code == 0
    assert choose("ann") == "Bob"
    run = cli("audit", "dated.xlsx", "--schedule", "dated.xlsx")
    assert run.code == 1 and run.out.startswith("invalid") and '"Review" starts' in run.out
    choose("Cy")
    assert "choice:" in cli("audit", "dated.xlsx", "--schedule", "dated.xlsx").out
    again = cli("solve", "dated.xlsx", *READING, "-o", "again.xlsx", "--json")
    assert json.loads(again.out)["schedule"][0]["chosen"] == ["Bob"]
    assert cli("audit", "plan.csv", "--schedule", "again.xlsx").code == 0


def test_the_workbook_says_where_a_job_pauses(cli):
    Path("plan.csv").write_text(PLAN.replace("Ann or Bob", "Ann"))
    cli("solve", "plan.csv", *READING, "-o", "dated.xlsx")
    header, build, _ = openpyxl.load_workbook("dated.xlsx").worksheets[0].values
    cells = dict(zip(header, build, strict=True))
    assert cells["Pauses (p2asp)"] == "from 2027-03-03 to 2027-03-04"
    assert str(cells["Finish (p2asp)"]).startswith("2027-03-08") and not cells["Chosen (p2asp)"]
    assert cli("audit", "dated.xlsx", "--schedule", "dated.xlsx").code == 0
