import csv
import io
from pathlib import Path

import openpyxl
import pytest

import p2asp
from p2asp import InputError
from p2asp.readers import load_bytes

WEEK1 = Path(__file__).parent / "team" / "week1.xlsx"
STAFF = b"""Name,Role,Capacity
Ann,Backend developer,
Bob,"Backend developer, Testing",
Cy,Frontend developer,
Dee,Testing,
Eve,UI/UX,
Fay,C++,
Gus,C#,
fitters,Fitter,3
"""
BACKEND, TESTERS = ("Ann", "Bob"), ("Bob", "Dee")


def plan(*owners, **options):
    text = io.StringIO()
    rows = [(f"j{number}", 2, owner) for number, owner in enumerate(owners)]
    csv.writer(text).writerows([("id", "duration", "owner"), *rows])
    return load_bytes(text.getvalue().encode(), "plan.csv", use="all", **options)


def needs(job):
    return [*(name if n == 1 else (name, n) for name, n in job.uses.items()), *job.one_of]


def warnings(instance):
    said = (note for note in instance.notes if note.startswith("Warning"))
    return "\n".join(note for note in said if "no dependency column" not in note)


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Ann or Bob", [BACKEND]),
        ("Ann OR Bob", [BACKEND]),
        ("Ann oder Bob", [BACKEND]),
        ("either Ann or Bob", [BACKEND]),
        ("(Ann or Bob)", [BACKEND]),
        ("Ann or Bob or ann", [BACKEND]),
        ("one of Ann, Bob", [BACKEND]),
        ("Any of: Ann/Bob", [BACKEND]),
        ("any (Ann, Bob)", [BACKEND]),
        ("Ann, Bob, or Cy", [("Ann", "Bob", "Cy")]),
        ("2 of Ann, Bob and Cy", [("Ann", "Bob", "Cy")] * 2),
        ("any two of Ann, Bob or Cy", [("Ann", "Bob", "Cy")] * 2),
        ("Cy; Ann or Bob", ["Cy", BACKEND]),
        ("Cy + (Ann or Bob)", ["Cy", BACKEND]),
        ("Ann or Bob, rig", ["rig", BACKEND]),
        ("Ann or Bob, Bob or Dee", [BACKEND, TESTERS]),
        ('[{"rig": 1}, ["Ann", "Bob"]]', ["rig", BACKEND]),
        ("Main OR 2", ["Main OR 2"]),
        ("Victor Orbach", ["Victor Orbach"]),
        ("Head of Sales", ["Head of Sales"]),
    ],
)
def test_choices_need_no_table(cell, expected):
    instance = plan(cell)
    assert (needs(instance.jobs[0]), warnings(instance)) == (expected, "")
    assert instance.machines is None


@pytest.mark.parametrize(
    ("cell", "expected"),
    [
        ("Backend developer", [BACKEND]),
        ("backend", [BACKEND]),
        ("any backend", [BACKEND]),
        ("Any back-end dev", [BACKEND]),
        ("a backend engineer", [BACKEND]),
        ("someone from the backend team", [BACKEND]),
        ("one of the testers", [TESTERS]),
        ("TBD (backend)", [BACKEND]),
        ("Ann (backend)", ["Ann"]),
        ("any dev", [("Ann", "Bob", "Cy")]),
        ("2 devs", [("Ann", "Bob", "Cy")] * 2),
        ("two developers", [("Ann", "Bob", "Cy")] * 2),
        ("2 testers", [TESTERS] * 2),
        ("tester x2", [TESTERS] * 2),
        ("all testers", ["Bob", "Dee"]),
        ("2 fitters", [("fitters", 2)]),
        ("Cy, any tester", ["Cy", TESTERS]),
        ("Backend & Testing", [BACKEND, TESTERS]),
        ("Cy or any tester", [("Cy", "Bob", "Dee")]),
        ("UI/UX", [("Eve",)]),
        ("any UX", [("Eve",)]),
        ("any C++ dev", [("Fay",)]),
        ("C# or C++", [("Gus", "Fay")]),
        ("anyone", [("Ann", "Bob", "Cy", "Dee", "Eve", "Fay", "Gus", "fitters")]),
    ],
)
def test_roles_come_from_the_table(cell, expected):
    instance = plan(cell, resources=STAFF)
    assert needs(instance.jobs[0]) == expected
    assert not warnings(instance)
    assert instance.roles["Backend developer"] == BACKEND


@pytest.mark.parametrize(
    ("cell", "expected", "doubt"),
    [
        ("Ann, Bob or Cy", [("Ann", "Bob", "Cy")], "a choice of one among all"),
        ("Cy and Ann or Bob", ["Cy", BACKEND], "Brackets settle it"),
        ("Ann (3d) or Bob (5 days)", [BACKEND], "different durations are not modelled"),
        ("Any backend dev", ["Any backend dev"], "give --resources"),
        ("2 testers", ["2 testers"], "give --resources"),
        ("Ann/Bob", ["Ann/Bob"], "--slash either"),
    ],
)
def test_what_could_mean_something_else_gets_a_warning(cell, expected, doubt):
    instance = plan(cell)
    assert needs(instance.jobs[0]) == expected
    assert doubt in warnings(instance)


def test_an_option_settles_what_a_slash_means():
    assert "--slash either" in warnings(plan("Ann/Bob", "Ann"))
    for slash, expected in [
        (None, ["Ann", "Bob"]),
        ("both", ["Ann", "Bob"]),
        ("either", [BACKEND]),
    ]:
        assert needs(plan("Ann/Bob", "Ann", slash=slash).jobs[0]) == expected
    assert not warnings(plan("Ann/Bob", "Ann", "n/a, Bob", slash="both"))
    assert needs(plan("Cy + Ann / Bob", slash="either").jobs[0]) == ["Cy", BACKEND]


def test_a_name_that_the_user_gives_stays_one_resource():
    instance = plan("Any backend dev", "Ann or Bob", capacity="Any backend dev=3;Ann or Bob=2")
    assert list(map(needs, instance.jobs)) == [["Any backend dev"], ["Ann or Bob"]]
    assert not warnings(instance)


def test_a_table_may_count_the_people_in_each_role():
    instance = plan("2 testers", "any tester", resources=b"Role,Count\nTester,3\n")
    assert list(map(needs, instance.jobs)) == [[("Tester", 2)], [("Tester",)]]
    assert instance.resources["Tester"].capacity == 3


def test_first_names_and_joined_roles_are_found():
    staff = b"Name,Role\nAnn Lee,QA\nBob Ray,Dev\nBob Li,Dev\n"
    instance = plan("Ann", "QA + Dev", "Ann or Bob Li", "Bob", resources=staff)
    both, either = [("Ann Lee",), ("Bob Ray", "Bob Li")], [("Ann Lee", "Bob Li")]
    assert list(map(needs, instance.jobs)) == [["Ann Lee"], both, either, ["Bob"]]
    assert '"Ann" is "Ann Lee".' in instance.notes
    assert 'no name or role "Bob"' in warnings(instance)


def test_an_owner_who_is_not_among_the_staff_is_named():
    assert 'no name or role "Anne"' in warnings(plan("Anne", resources=STAFF))


@pytest.mark.parametrize(
    ("cell", "cause"),
    [
        ("3 testers", 'asks for 3, but there are only "Bob", "Dee"'),
        ("Bob, Dee, any tester", "must choose 1 of"),
        ("any plumber", '"any plumber" is no name or role in the resources table'),
        ("Ann or Bobb", 'did you mean "Bob"'),
        ("one of ()", "an empty list"),
        ("[[]]", "an empty list"),
        ('[["rig", 2]]', "a resource's name"),
        ("0 testers", "asks for nobody"),
        ("fitters[2] or Ann", "takes one of each name only"),
    ],
)
def test_bad_cells_are_refused_with_their_place(cell, cause):
    with pytest.raises(InputError, match=f'plan.csv: line 3[:,] job "j1".*{cause}'):
        plan("Ann", cell, resources=STAFF)


def read_duration(cell):
    return load_bytes(f"id,Duration,Owner\na,{cell},Ann or Bob\nb,1,Ann\n".encode(), "p", use="all")


def test_durations_for_each_person_are_said_to_be_unused():
    text = b"id,Duration,Owner,Days (Ann),Bob days\na,3,Ann or Bob,3,5\n"
    said = warnings(load_bytes(text, "plan.csv", use="all"))
    assert 'the durations in "Days (Ann)", "Bob days" were not used' in said
    assert "3/5 was taken as a fraction" in warnings(read_duration("3/5"))
    assert not warnings(read_duration("1/2"))
    with pytest.raises(InputError, match="different durations are not modelled"):
        read_duration("3 or 5")


def test_work_without_an_owner_is_named_with_its_total():
    instance = plan("Ann", "", "TBD", "to be decided", "Bob, tbd", "-")
    assert "4 jobs have no owner yet" in warnings(instance)
    assert '8 slots of work: "j1", "j2", "j3", "j5"' in warnings(instance)
    assert 'only those who are named were booked: "j4"' in warnings(instance)
    assert list(instance.resources) == ["Ann", "Bob"]
    assert "no owner yet" not in warnings(plan("", "TBD"))


def test_only_open_work_needs_an_owner():
    text = b"id,days,owner,equipment,status\na,1,Ann,,\nb,0,,,\nc,2,,,done\nd,3,,rig,\n"
    assert '3 days of work: "d".' in warnings(load_bytes(text, "plan.csv", use="all"))


def test_owners_of_summary_rows_are_named_if_they_are_lost():
    text = "WBS,Task,Days,Owner\n1,Build,,Ann\n1.1,Walls,2,{0}\n1.2,Roof,1,{0}\n"
    lost, kept = (
        load_bytes(text.format(who).encode(), "p.csv", use="all") for who in BACKEND[::-1]
    )
    assert '1 summary row were dropped, such as "Ann" on "Build"' in warnings(lost)
    assert not warnings(kept)


@pytest.mark.parametrize("resources", ["Team", "team", WEEK1])
def test_a_sheet_of_the_same_workbook_gives_the_team(resources):
    team = p2asp.load(WEEK1, use="all", start="2027-03-01", resources=resources, pause=True)
    assert set(team.resources) == {"Priya", "Marco", "Chen", "Tom", "Aisha", "Sofia"}
    assert team.jobs[6].one_of == (("Marco", "Chen", "Tom"),) == (team.roles["Backend"],)
    assert team.resources["Marco"].off == ((40, 59),)
    assert team.resources["Sofia"].off[:2] == ((6, 9), (16, 19))
    assert 'Read the sheets "Plan", "Team".' in team.notes
    assert warnings(team).count("Warning") == 1 and "13 days of work" in warnings(team)


def test_a_sheet_of_people_that_is_not_read_is_named():
    assert "give --resources Team." in warnings(p2asp.load(WEEK1, use="all", start="2027-03-01"))


def test_roles_and_leave_may_have_a_sheet_each(tmp_path):
    book = openpyxl.Workbook()
    for title, rows in {
        "People": [("Name", "Team"), ("Ann", "Ops"), ("Bob", "Ops")],
        "Leave": [("Name", "From", "To", "Days"), ("Bob", 1, 2, 2)],
    }.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    book.save(tmp_path / "staff.xlsx")
    instance = plan("Ops", resources=tmp_path / "staff.xlsx")
    assert (needs(instance.jobs[0]), instance.resources["Bob"].off) == ([BACKEND], ((1, 2),))
    assert 'were not used: "Days"' in warnings(instance)
