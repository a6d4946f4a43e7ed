"""What trackers export and teams type, beyond a column of durations."""

import pytest

import p2asp
from p2asp import Link
from p2asp.messages.notes import OneSlot

ALL = {"use": "all", "start": "2027-03-01"}


def durations(instance):
    return [job.duration * instance.slot_length for job in instance.jobs]


@pytest.mark.parametrize(
    ("header", "first", "second", "unit", "expected"),
    [
        ("Start Week,End Week", "1,3", "4,9", "week", [3, 6]),
        ("Start,End", "Week 1,Week 3", "W4,W9", "week", [3, 6]),
        ("Start,End", "M1,M3", "M4,M4", "month", [3, 1]),
        ("Start,End", "S1,S3", "S4,S4", "day", [3, 1]),
        ("Start,End", "0,3", "3,9", "day", [3, 6]),
        ("Start,End", "1,4", "4,10", "day", [3, 6]),
        ("Start,End", "9:00,10:30", "11:00,13:00", "hour", [1.5, 2]),
        ("Début,Fin", "1 mars 2027,3 mars 2027", "4 févr. 2027,12 février 2027", "day", [3, 7]),
        ("Anfang,Ende", "Mo 01.03.27,Mi 03.03.27", "Do 11.03.27,Mo 15.03.27", "day", [3, 3]),
        ("Start,Finish", "01-Mar-27 A,05-Mar-27 A", "08-Mar-27*,09-Mar-27", "day", [5, 2]),
        ("Timeline", "2027-03-01 - 2027-03-03", "2027-03-04 - 2027-03-10", "day", [3, 5]),
        ("Timeline - Start,Timeline - End", *["2027-03-01,2027-03-02"] * 2, "day", [2, 2]),
        ("How long", "3 days", "2 weeks", "day", [3, 10]),
        ("Mandays", "3", "2", "day", [3, 2]),
        ("Waktu (minggu)", "3", "2", "week", [3, 2]),
    ],
)
def test_durations_are_found_or_reported(read, header, first, second, unit, expected):
    content = f"Task,Depends on,{header}\nA,,{first}\nB,A,{second}\n"
    assert read(content).notes[0].startswith(f"Warning: {OneSlot.lead}")
    instance = read(content, **ALL)
    assert (instance.unit, durations(instance)) == (unit, pytest.approx(expected))


@pytest.mark.parametrize("cells", ["Mar 1,Mar 3", "1/3,4/5", "01.03,04.03"])
def test_dates_without_a_year_are_not_dropped_quietly(read, refusal, cells):
    content = f"Task,Depends on,Start,End\nA,,{cells}\n"
    assert read(content).notes[0].startswith(f"Warning: {OneSlot.lead}")
    assert "must be dates with a year" in refusal(content, **ALL)


@pytest.mark.parametrize(
    ("content", "warning"),
    [
        ("From,To,Duration\n1,2,3\n2,3,4\n", "each row is a link"),
        ("Task,after,Duration (sprints)\nA,,3\n", '"sprints" is another unit'),
        ("ID,after,Active\na,,Yes\nb,a,No\n", "marks as inactive"),
        ("Task,after,Start,End,Duration\nA,,2027-03-01,2027-03-10,10\n", "--slot day"),
        (
            "Task,after,Start,End\nA,,2027-03-01,2027-03-03\nB,A,2027-03-03,2027-03-05\n",
            "counts in full for both",
        ),
        ("Task,after,Start,End\nA,,2027-03-01,TBD\nB,A,2027-03-03,2027-03-05\n", "no duration"),
        ("ID,Level,after\na,1,\nb,2,\nc,2,b\n", "--column outline=Level"),
        ("ID,Parent,Owner,after\na,,Ann,\nb,a,Bob,\n", "--column outline=Parent"),
        (
            "Task,after,Start,End\nPhase,,2027-03-01,2027-03-05\n"
            "A,,2027-03-01,2027-03-02\nB,A,2027-03-03,2027-03-05\n",
            "by their dates, some rows look like summaries",
        ),
    ],
)
def test_a_doubtful_reading_gets_a_warning(read, content, warning):
    found = [note for note in read(content, **ALL).notes if warning in note]
    assert [note[:7] for note in found] == ["Warning"]


@pytest.mark.parametrize("parent", ["1", "Phase"])
def test_parents_are_summaries(links, parent):
    content = f"ID,Name,Parent,after\n2,A,{parent},\n1,Phase,,\n3,B,{parent},2\n4,C,,1\n"
    assert links(content) == {"2": [], "3": ["2"], "4": ["2", "3"]}
    assert links(content, columns={"outline": "Parent"}) == links(content)
    assert len(links(content, columns={"outline": ""})) == 4


def test_parents_in_a_circle_are_no_outline(links):
    assert len(links("ID,Parent,after\na,b,\nb,a,\nc,,a\n")) == 3


def test_a_title_above_a_repeated_header_is_no_job(links):
    content = "Name,Owner,Depends on\nA,Ann,\n,,\nLater,,\nName,Owner,Depends on\nB,Bob,A\n"
    assert links(content) == {"A": [], "B": ["A"]}


def test_constraint_columns(read):
    content = (
        "ID,Predecessors,Duration,Constraint Type,Constraint Date\n"
        "a,,1,As Soon As Possible,NA\nb,,1,Start No Earlier Than,2027-03-08\n"
        "c,,1,Must Start On,2027-03-03\nd,,1,Finish No Later Than,2027-03-04\n"
        "e,,1,Must Finish On,2027-03-04\n"
    )
    assert "date constraints were left out" in read(content).notes[0]
    instance = read(content, **ALL)
    _, b, c, d, _ = instance.jobs
    assert (b.release, c.fixed, d.deadline, d.hard) == (5, 2, 4, True)
    assert any(note.startswith("Warning: left out 1 date constraint") for note in instance.notes)


def test_what_remains_by_a_trackers_estimate(read):
    content = "Key,after,Original estimate,Remaining Estimate\na,,144000,28800\nb,a,7200,0\n"
    assert durations(read(content, use="all")) == [8, 2]
    content = "Key,after,Duration (days),Remaining hours\na,,5,8\n"
    assert durations(read(content, use="all")) == [1]


def test_a_column_of_link_codes_called_type(read):
    assert read("ID,after,Type\na,,\nb,a,SS\n", use="all").jobs[1].after == (Link("a", "SS", 0),)
    assert read("ID,after,Type\na,,bug\nb,a,SS\n", use="all").jobs[1].after == ("a",)


def test_numbered_columns_of_owners_and_resources(read):
    content = "Task,after,Owner 1,Owner 2,Resource 1\nA,,Ann,Bob,2\nB,,Bob,,0\n"
    assert "resources were left out" in read(content).notes[0]
    uses = [dict(job.uses) for job in read(content, use="resources").jobs]
    assert uses == [{"Resource 1": 2, "Ann": 1, "Bob": 1}, {"Bob": 1}]


def test_estimates_without_a_middle_one_are_reported(read):
    assert (
        read("Task,after,Optimistic,Pessimistic\nA,,2,5\n")
        .notes[0]
        .startswith(f"Warning: {OneSlot.lead}")
    )


def test_none_in_other_languages(links):
    assert links("工作代号,紧前工作\nA,无\nB,A\n") == {"A": [], "B": ["A"]}


def test_the_reading_marks_a_table_given_as_bytes(read):
    instance = read("id,after\na,\n", deadlines=b"id,deadline\na,3\n")
    assert instance.reading == {"deadlines": "<bytes>"}


@pytest.mark.parametrize(("other", "is_whole"), [("team", True), ("owner", False)])
def test_resources_that_a_rule_reads_are_not_called_left_out(read, other, is_whole):
    instance = read(f"id,after,resource,{other}\na,,rig,x\nb,,rig,y\n")
    result = p2asp.solve(instance, rules="resource")
    audit = p2asp.audit(instance, schedule=result)
    for notes in (result.notes, audit.notes):
        assert any("unless a rule" in note for note in notes) != is_whole
    assert "unless a rule" in p2asp.solve(instance).notes[0]


@pytest.mark.parametrize(
    ("table", "warning"),
    [
        ('Task,Duration,Owner\na,2,"Lee, Ann"\nb,3,"Lee, Bob"\n', "If it is one person"),
        ('Task,Duration,Owner\na,2,"Ann, Bob"\nb,3,Bob\n', None),
        ("Task,Duration,Complete by,Release\nGate,0,2027-03-10,2027-03-10\n", None),
    ],
)
def test_a_doubtful_reading_is_warned_of(tmp_path, table, warning):
    (tmp_path / "plan.csv").write_text(table)
    notes = p2asp.load(tmp_path / "plan.csv", **ALL).notes
    warnings = [note for note in notes if note.startswith("Warning") and "--column" not in note]
    assert [warning in note for note in warnings] == ([True] if warning else [])
