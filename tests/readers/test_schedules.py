from datetime import date

import pytest

import p2asp
from p2asp import InputError, Instance, Job
from p2asp.model.dates import Calendar
from p2asp.readers.schedules import read_schedule

JOBS = [Job("a"), Job("7", after=["a"])]
DATED = Instance(JOBS, calendar=Calendar(date(2027, 3, 12), "workday"))


@pytest.fixture
def rows(tmp_path):
    def read(content, instance=None):
        path = tmp_path / "schedule"
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return [row[:3] for row in read_schedule(path, instance or Instance(JOBS))]

    return read


@pytest.mark.parametrize(
    "text",
    [
        '{"schedule": [{"id": "a", "start": 0}, {"id": 7, "start": 1}]}',
        '[{"job": "a", "slot": 0}, {"job": "7", "slot": 1.0}]',
        '{"a": 0, "7": 1}',
        '{"schedule": {"a": {"start": 0}, "7": 1}}',
        "id,start\na,0\n7,1\n",
        "My plan\n\nStart;Task ID;Machine\r\n0,0; a ;\r\n1,0;7.0;\r\n",
    ],
)
def test_without_machines(rows, text):
    assert rows(text) == [("a", 0, None), ("7", 1, None)]


def test_with_machines(rows, workbook):
    expected = [("a", 0, 1), ("7", 1, 2)]
    assert rows("id,start,machine\na,0,M1\n7,1,2\n".encode("utf-16")) == expected
    assert rows(workbook(S=[["id", "start", "machine"], ["a", 0, 1], [7, 1, 2]])) == expected
    assert rows("2 2\n1 -1\n-1 2\n") == expected


def test_a_guessed_code_page_must_give_the_instance_s_ids(rows):
    instance = Instance([Job("Prüfung"), Job("Łódź")])
    assert rows("id,start\nPrüfung,0\n".encode("cp1252"), instance) == [("Prüfung", 0, None)]
    with pytest.raises(InputError, match="line 2: the file is not UTF-8"):
        rows("id,start\nŁódź,0\n".encode("cp1250"), instance)


def test_a_saved_result(rows):
    result = p2asp.solve(Instance(JOBS))
    assert rows(result.to_json()) == [("a", 0, 1), ("7", 1, 1)]


def test_jobs_named_like_the_keys_of_a_result(rows):
    assert rows('{"format": 0, "schedule": 1}') == [("format", 0, None), ("schedule", 1, None)]


def test_violations_are_left_for_the_audit(rows):
    assert rows("id,start,machine\na,-1,0\na,0,9\nx,0,\n") == [
        ("a", -1, 0),
        ("a", 0, 9),
        ("x", 0, None),
    ]


@pytest.mark.parametrize("column", ["start", "date"])
def test_dates(rows, column):
    text = f"id,{column}\na,12/03/2027\n7,15/03/2027\n"
    assert rows(text, DATED) == [("a", 0, None), ("7", 1, None)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("id,start\na,0.5\n", "line 2: the start must be a whole number"),
        ("id,start\na,\n", "line 2: no start is given"),
        ("id,start,machine\na,0,left\n", "the machine must be a whole number"),
        ("id,end\na,1\n", 'needs the columns "id" and "start"'),
        ("id,date\na,2027-03-13\n", "2027-03-13 is not a workday"),
        ("id,date\na,04/05/2027\n", "could be"),
        ("id,start,date\na,0,2027-03-15\n", "the start and the date disagree"),
        ('{"a": 0, "a": 1}', "given twice"),
        ('{"format": "p2asp-result/9"}', "p2asp-result/9"),
    ],
)
def test_bad_schedules(rows, text, message):
    with pytest.raises(InputError, match="schedule: ") as caught:
        rows(text, DATED)
    assert message in str(caught.value)


def test_dates_follow_the_calendars_holidays_and_parts_of_a_day(rows):
    calendar = Calendar(date(2027, 3, 12), "workday", parts=2, holidays=[date(2027, 3, 15)])
    halves = Instance(JOBS, calendar=calendar)
    text = "id,start,date\na,,2027-03-16\n7,3,2027-03-16\n"
    assert rows(text, halves) == [("a", 2, None), ("7", 3, None)]
    with pytest.raises(InputError, match="disagree"):
        rows("id,start,date\na,1,2027-03-16\n", halves)
    with pytest.raises(InputError, match="not a workday"):
        rows("id,date\na,2027-03-15\n", halves)


def test_ids_in_another_unicode_form_and_a_total(rows):
    instance = Instance([Job("Pr\u00fcfung"), Job("e\u0301")])
    text = "id,start\nPru\u0308fung,0\n\u00e9,1\nTotal,1\n"
    assert rows(text, instance) == [("Pr\u00fcfung", 0, None), ("e\u0301", 1, None)]
    assert rows('{"\u00e9": 0}', instance) == [("e\u0301", 0, None)]
    assert rows("id,start\nTotal,1\n", Instance([Job("Total")])) == [("Total", 1, None)]


PLAN = Instance(
    [
        Job("go", duration=0),
        Job("a", after=["go"], duration=2),
        Job("b", after=["a"], duration=3),
        Job("done", after=["b"], duration=0),
    ],
    calendar=Calendar(date(2027, 3, 1), "workday"),
)


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end\na,0,2\nb,2,5\n",
        "id,start,end\na,0,1\nb,2,4\n",
        "id,start,finish\na,2027-03-01,2027-03-02\nb,2027-03-03,2027-03-05\n",
        "id,date,end date\na,2027-03-01,2027-03-03\nb,2027-03-03,2027-03-08\n",
    ],
)
def test_ends_that_follow_from_the_durations(rows, text):
    assert rows(text, PLAN) == [("a", 0, None), ("b", 2, None)]


@pytest.mark.parametrize(
    "text",
    [
        "id,start,end\na,0,2\nb,2,4\n",
        "id,start,finish\nb,2027-03-03,2027-03-04\n",
        '[{"id": "b", "start": 2, "end": 3}]',
    ],
)
def test_an_end_that_shortens_a_job_is_refused(rows, text):
    with pytest.raises(InputError, match='"b" takes 3 slots, so from'):
        rows(text, PLAN)


def test_a_milestone_closes_its_day_unless_it_opens_the_days_work(rows):
    text = "id,date\ngo,2027-03-02\na,2027-03-02\nb,2027-03-04\ndone,2027-03-{}\n"
    assert [row[1] for row in rows(text.format("08"), PLAN)] == [1, 1, 3, 6]
    assert [row[1] for row in rows(text.format("09"), PLAN)] == [1, 1, 3, 7]


def test_slots_or_the_option_settle_the_order_of_a_date(rows):
    assert rows("id,start,date\na,1,03/02/2027\n", PLAN) == [("a", 1, None)]
    told = Instance(PLAN.jobs, calendar=PLAN.calendar, reading={"date_order": "dmy"})
    assert rows("id,date\na,02/03/2027\n", told) == [("a", 1, None)]
