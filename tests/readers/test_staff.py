"""Names, dates and amounts in a resources table, an option or a cell mean what people mean."""

import csv
import io
from pathlib import Path

import openpyxl
import pytest

import p2asp
from p2asp import InputError
from p2asp.readers import load_bytes

DEVS = "Name,Role,Leave\nAnn,Dev,\nBob,Dev,2027-03-01..2027-03-31\n"
ANN_LEE = "Name,Role,Leave\nAnn Lee,Dev,2027-03-01..2027-03-12\n"


def read(owners, table=None, **options):
    """Each of ``owners`` has a job of two days."""
    text = io.StringIO()
    rows = [(f"j{number}", 2, owner, "") for number, owner in enumerate(owners)]
    csv.writer(text).writerows([("id", "days", "owner", "after"), *rows])
    options |= {"use": "all", "start": "2027-03-01", "resources": table and table.encode()}
    return load_bytes(text.getvalue().encode(), "plan.csv", **options)


def warnings(plan):
    return "\n".join(note for note in plan.notes if note.startswith("Warning"))


def check(plan, days, doubt):
    assert p2asp.solve(plan).makespan * plan.slot_length == days
    assert doubt in warnings(plan) if doubt else not warnings(plan)


@pytest.mark.parametrize(
    ("owners", "table", "options", "days", "doubt"),
    [
        (["Ann"], ANN_LEE, {"off": "Ann=2027-04-01"}, 12, ""),
        (["Ann", "Dev"], ANN_LEE, {"off": "ann=2027-03-15"}, 15, ""),
        (["Ann", "Dev"], ANN_LEE, {"capacity": "Ann=2"}, 12, 'as that of "Ann Lee"'),
        (["Ann", "Dev"], ANN_LEE + "Ann,,2027-03-15\n", {}, 15, 'to be about "Ann Lee"'),
        (["A. Lee"], ANN_LEE, {"off": "A. Lee=2027-04-01"}, 2, 'no name or role "A. Lee"'),
        (["Dev", "Dev"], "Name,Role\nAnn,Dev\nBob,Dev\n", {"off": "Dev=2027-03-01"}, 3, ""),
        (["Dev", "Ann"], DEVS, {"off": "everyone=2027-03-01"}, 5, ""),
        (["Dev", "Ann"], DEVS + "Devs,,2027-03-01\n", {}, 5, 'about "Ann", "Bob"'),
        (["Dev", "Ann"], DEVS, {"capacity": "Dev=2"}, 4, ""),
        (["Fitter"] * 4, "Name,Role,Count\nfitters,Fitter,2\n", {"capacity": "Fitter=4"}, 2, ""),
        (["Printer"] * 2, "Name,Role\nAnn,Printing\n", {"capacity": "Printer=2"}, 2, "of its own"),
        (["Mark"] * 2, "Name,Role\nMark Lee,Dev\nBob,Marking\nCy,Marking\n", {}, 4, ""),
        (["Mark"] * 2, "Name,Role\nMark Lee,Marking\nBob,Marking\n", {}, 4, ""),
        (["Tester"] * 2, "Name,Role\nTester 1,Testing\nTester 2,Testing\n", {}, 2, ""),
        (["Crane", "Crane 2"], "Name,Role\nCrane 2,Lift\nCrane,\n", {}, 2, ""),
        (["Dev"], "Name,Role\nDev Rao,QA\nBob,Dev\n", {}, 2, 'not as "Dev Rao"'),
        (["any QA"] * 2, "Name,Role\nAnn,QA\nBob,Senior QA\n", {}, 4, 'leave out "Senior QA"'),
        (["Dev[50%]"] * 2, DEVS, {}, 4, "rounded up 2 part-time"),
        (["Ann", "20 ton crane"], DEVS, {}, 2, 'no name or role "20 ton crane"'),
    ],
)
def test_a_name_means_the_same_wherever_it_stands(owners, table, options, days, doubt):
    check(read(owners, table, **options), days, doubt)


def test_a_role_is_as_large_as_the_table_makes_it():
    with pytest.raises(InputError, match='--capacity "Dev": that is the role of "Ann", "Bob"'):
        read(["Dev"], DEVS, capacity="Dev=3")


@pytest.mark.parametrize(
    ("table", "days", "doubt"),
    [
        ("Role,Start date\nAnn,Dev,2027-03-15", 14, "when people are there"),
        ("Start date\nAnn,2020-01-06", 4, "when people are there"),
        ("Role,Start,End\nAnn,Dev,2027-03-03,", 6, "when people are there"),
        ("Availability,From,To\nAnn,100%,2027-03-01,2027-06-30", 4, "after their last day"),
        ("Availability,From,To\nAnn,0%,2027-03-01,2027-03-02", 6, ""),
        ("Role,From,To\nAnn,Dev,2027-03-01,2027-03-02", 6, "taken as time off"),
        ("FTE,Leave from,Leave to\nAnn,1,2027-03-01,2027-03-02", 6, ""),
        ("From,To\nAnn,2027-03-01,", 5, ""),
        ("From,To,Working days\nAnn,2027-03-01,2027-03-02,2", 6, 'not used: "Working days"'),
        ("Role,Capacity\nAnn,Dev,80", 2, "up to 80 jobs at once"),
        ("Capacity\nAnn,40", 2, "up to 40 jobs at once"),
        ("Availability\nAnn,Mon-Fri (mornings)", 4, "brackets were not used"),
        ("Availability\nAnn,Mon-Fri (50%)", 4, "in place of the 50%"),
        ("Part time\nAnn,Yes", 4, "works part time"),
        ("Part time\nAnn,No", 4, ""),
        ("Part time,FTE\nAnn,Yes,0.6", 6, ""),
        ("Days off\nAnn,2", 5, "If it says how many days"),
        ("Working days\nAnn,3", 6, "taken as a week's"),
        ("Capacity,FTE\nAnn,2,2", 2, ""),
        ("Hours per week\nAnn,42", 4, "taken as a full week"),
        ("Hours per week\nAnn,37.5", 4, "taken as a full week"),
        ("Role,Availability\nAnn,Dev,Full-Time\nCy,PM,Part-Time\nDee,PM,0%", 4, ""),
    ],
)
def test_a_table_is_read_as_meant_or_with_a_warning(table, days, doubt):
    check(read(["Ann", "Ann"], f"Name,{table}\n", pause=True), days, doubt)


@pytest.mark.parametrize("word", ["wedding", "Monica", "friend", "sunny"])
def test_a_word_that_begins_like_a_weekday_is_none(word):
    with pytest.raises(InputError, match=f"line 2: time off is .*{word}"):
        read(["Ann"], f'Name,Leave\nAnn,"2027-04-09, {word}"\n')


def test_a_week_that_cannot_be_read_matters_only_for_open_work():
    text, table = "id,days,owner,status\na,1,Ann,\nb,1,Cy,{}\n", b"Name,FTE\nAnn,1\nCy,0\n"
    assert len(load_bytes(text.format("done").encode(), "p", use="all", resources=table).jobs) == 1
    with pytest.raises(InputError, match="line 3: the availability must be above 0"):
        load_bytes(text.format("").encode(), "p", use="all", resources=table)


@pytest.mark.parametrize(
    "cell", ["Ann Or Bob", "Ann (or Bob)", "Ann or Bob?", "Ann\nor Bob", "Ann (?) or\r\nBob"]
)
def test_a_choice_may_be_written_loosely(cell):
    plan = read([cell, "Ann", "Bob"])
    assert plan.jobs[0].one_of == (("Ann", "Bob"),)
    check(plan, 4, "")


@pytest.mark.parametrize(
    ("cell", "doubt"),
    [
        ("two testers", "give --resources"),
        ("Ann or Bob if needed", 'all of "Bob if needed" was taken as the name'),
        ("Ann, Or Bob", 'all of "Or Bob" was taken as the name'),
        ("Ann (TBC)", "was taken as the name"),
        ("TBD (backend)", "1 job has no owner yet"),
        ("TBD - backend", "1 job has no owner yet"),
        ("Ann + TBD", "only those who are named were booked"),
        ("Ann or TBD", "only those who are named were booked"),
    ],
)
def test_no_person_is_invented_in_silence(cell, doubt):
    said = warnings(read([cell, "Ann", "Bob"]))
    assert doubt in said and said.count("Warning") == 1


def test_people_who_share_no_day_cannot_be_chosen_together():
    table = "Name,Role,Working days\nCy,Tester,mon-tue\nDee,Tester,wed-fri\n"
    with pytest.raises(InputError, match='line 2: job "j0" needs 2 of "Cy", "Dee", who never'):
        read(["2 testers"], table, pause=True)
    check(read(["2 testers"], table + "Eve,Tester,fri\n", pause=True), 10, "")


def test_an_audit_reads_who_is_named_even_where_nobody_chooses(tmp_path):
    plan, path = read(["Ann", "Bob"]), tmp_path / "s.csv"
    path.write_text("id,start,chosen\nj0,0,Bob\nj1,0,Bob\n")
    for schedule in (path, [{"id": "j0", "start": 0, "chosen": ["Bob"]}]):
        assert "nothing to choose" in str(p2asp.audit(plan, schedule=schedule).violations)
    path.write_text("id,start,chosen,owner\nj0,0,yes,ann\nj1,0,no,Bob\n")
    outcome = p2asp.audit(plan, schedule=path)
    assert (outcome.verdict, warnings(outcome)) == ("confirmed", "")
    path.write_text("id,start,owner\nj0,0,Bob\nj1,0,Bob\n")
    assert '"Bob" under "owner" for "j0"' in warnings(p2asp.audit(plan, schedule=path))


def test_an_owner_who_was_changed_in_the_dated_workbook_gets_a_warning(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text("Task,Days,Owner,After\nA,2,Ann or Bob,\nB,2,Bob,\n")
    cli("solve", "plan.csv", "--use", "all", "--start", "2027-03-01", "-o", "dated.xlsx")
    assert "Warning" not in cli("audit", "plan.csv", "--schedule", "dated.xlsx").out
    book = openpyxl.load_workbook("dated.xlsx")
    book.worksheets[0]["C2"] = "Bob"
    book.save("dated.xlsx")
    assert "other owners than the plan" in cli("audit", "plan.csv", "--schedule", "dated.xlsx").out
