import json
import random
from datetime import date, timedelta

import pytest

from p2asp import InputError
from p2asp.model.known_time import require_known_time_off
from p2asp.model.result import Booking
from p2asp.model.working_time import WorkingTime
from p2asp.readers import load_bytes

MONDAY = date(2027, 3, 1)
PLAN = "id,days,owner,after\na,1,Ann,\n"


def read(text=PLAN, table=None, **options):
    options = {"use": "all", "start": MONDAY, "resources": table and table.encode()} | options
    return load_bytes(text.encode(), "plan.csv", **options)


def days_worked(instance, count=10):
    """How much Ann works on each of the plan's first days."""
    time = WorkingTime((first, last + 1) for first, last in instance.resources["Ann"].off)
    day = instance.calendar.parts if instance.calendar else round(1 / instance.slot_length)
    return [(time.worked(k * day + day) - time.worked(k * day)) / day for k in range(count)]


def warnings(instance):
    return "\n".join(note for note in instance.notes if note.startswith("Warning"))


@pytest.mark.parametrize(
    ("header", "cells", "week"),
    [
        ("Availability", "60%", [1, 1, 1, 0, 0]),
        ("Availability (%)", "0.6", [1, 1, 1, 0, 0]),
        ("Available", "60 %", [1, 1, 1, 0, 0]),
        ("FTE", '"0,5"', [1, 1, 0.5, 0, 0]),
        ("Availability", "Part-time (50%)", [1, 1, 0.5, 0, 0]),
        ("Availability", "3 days a week", [1, 1, 1, 0, 0]),
        ("Availability", "30 hrs/week", [1, 1, 1, 0.75, 0]),
        ("Hours per week", "16", [1, 1, 0, 0, 0]),
        ("Availability", "Full-time", [1, 1, 1, 1, 1]),
        ("Availability", "mon-wed", [1, 1, 1, 0, 0]),
        ("Availability", "60% (Tue-Thu)", [0, 1, 1, 1, 0]),
        ("Working days", '"Tue, Thu & Friday"', [0, 1, 0, 1, 1]),
        ("Arbeitstage", "Mi bis Fr", [0, 0, 1, 1, 1]),
        ("Availability,Days", "40%,Thu/Fri", [0, 0, 0, 1, 1]),
        ("Availability,Off", "60%,Mondays", [0, 1, 1, 1, 0]),
        ("Days off", "every Friday", [1, 1, 1, 1, 0]),
    ],
)
def test_the_table_gives_a_working_week(header, cells, week):
    instance = read(table=f"Name,{header}\nAnn,{cells}\n")
    assert (days_worked(instance), warnings(instance)) == (week * 2, "")


@pytest.mark.parametrize(
    ("options", "days"),
    [
        ({"start": "2027-03-03"}, [1, 0, 0, 1, 1, 1, 0, 0]),
        ({"holidays": "2027-03-02"}, [1, 1, 0, 0, 1, 1, 1, 0]),
        ({"workweek": "sun-thu"}, [1, 1, 0, 0, 1, 1, 1, 0]),
        ({"off": "Ann=2027-03-08..2027-03-09"}, [1, 1, 1, 0, 0, 0, 0, 1]),
        ({"start": None}, [1, 1, 1, 0, 0, 1, 1, 1]),
    ],
)
def test_a_share_is_the_first_part_of_the_calendar_week(options, days):
    assert days_worked(read(table="Name,Availability\nAnn,60%\n", **options), 8) == days


@pytest.mark.parametrize("off", ["Ann=wed,thu-fri", {"Ann": ["wed-fri"]}, "ann=Wed;ann=thu..fri"])
def test_off_takes_weekdays(off):
    assert days_worked(read(off=off)) == [1, 1, 0, 0, 0] * 2


@pytest.mark.parametrize(
    ("unit", "amount", "off"), [("hours", 4, (32, 39)), ("weeks", 0.4, (4, 4))]
)
def test_weeks_are_counted_in_the_unit_of_the_plan(unit, amount, off):
    instance = read(f"id,{unit},owner\na,{amount},Ann\n", off="Ann=fri")
    assert instance.resources["Ann"].off[0] == off


@pytest.mark.parametrize(
    ("table", "doubt"),
    [
        ("Name,Availability,Days\nAnn,50%,mon-thu", "80% of a week, and were taken in place of"),
        ("Name,Availability\nAnn,40", "was taken as 40%"),
        ("Name,Availability\nAnn,50% (mornings)", "brackets were not used"),
        ("Name,Working days\nAnn,thu-sat", '"sat", but the plan does not'),
        ("Name,Leave\nAnn,46465", "a spreadsheet's number for a date"),
        ("Name,Start date\nAnn,46465", "a spreadsheet's number for a date"),
        ("Name,Role\nAnn,Lead\n,Tester", 'has no name: "Tester"'),
        ("Name,Capacity\nAnn,50%", 'a column called "Availability"'),
        ("Name,Capacity,Availability\nAnn,1,good", 'were not used: "Availability"'),
    ],
)
def test_a_doubtful_week_gets_a_warning(table, doubt):
    assert doubt in warnings(read(table=table))


@pytest.mark.parametrize("cell", ["0", "0%", "120%", "1.5", "-10%", "6 days", "some", "mon-wde"])
def test_a_bad_availability_is_refused_with_its_place(cell):
    with pytest.raises(InputError, match="the resources table: line 3: the availability"):
        read(table=f"Name,Availability\nBob,100%\nAnn,{cell}\n")


def test_the_name_of_a_date_is_no_weekly_day_off():
    with pytest.raises(InputError, match=r"line 2: .*could be every such day"):
        read(table='Name,Leave\nAnn,"Mon, 8 Mar 2027"\n')
    assert days_worked(read(table='Name,Leave\nAnn,"fri, 2027-03-08"\n'))[4:7] == [0, 0, 1]


def test_a_job_that_never_fits_the_week_is_refused():
    text = "id,days,owner\na,3,Ann\nb,4,Ann\n"
    with pytest.raises(InputError, match=r'line 3: job "b" is longer than .*"Ann".* --pause'):
        read(text, off="Ann=thu-fri")
    assert read(text, off="Ann=thu-fri", pause=True).jobs[1].pauses
    assert read(text, off="Ann=wed").jobs[1].duration == 4  # From Thursday to Tuesday.
    with pytest.raises(InputError, match='line 2: job "a" needs "Ann", "Bob", who never'):
        read("id,days,owner\na,1,Ann; Bob\n", off="Ann=mon-wed;Bob=thu-fri", pause=True)
    with pytest.raises(InputError, match='"Ann" works on none'):
        read(off="Ann=mon-fri")


def test_whoever_never_has_time_for_a_job_is_no_choice_for_it():
    text = "id,days,owner\na,4,Ann or Bob\nb,3,Ann or Bob\n"
    instance = read(text, off="Ann=thu-fri")
    assert [job.one_of for job in instance.jobs] == [(("Bob",),), (("Ann", "Bob"),)]
    with pytest.raises(InputError, match="--pause"):
        read(text, off="Ann=thu-fri;Bob=tue,thu")


def test_a_schedule_past_the_listed_weeks_is_refused_until_they_are_longer():
    instance = read(off="Ann=fri")
    until = instance.off_known_until["Ann"]
    copy = load_bytes(instance.to_json().encode(), "copy.json")
    for each in (instance, copy):
        require_known_time_off(each, [Booking("a", until - 2)])
        with pytest.raises(InputError, match=r'"Ann" work on job "a" .* --repeat-until'):
            require_known_time_off(each, [Booking("a", until + 4)])
    longer = read(off="Ann=fri", repeat_until=date(2040, 1, 1))
    require_known_time_off(longer, [Booking("a", until + 4)])
    assert (until + 4, until + 4) in longer.resources["Ann"].off
    assert longer.reading["repeat_until"] == "2040-01-01"


def random_plan(rng):
    people = ["Ann", "Bob", "Cy"]
    pause, jobs = rng.random() < 0.5, []
    for number in range(rng.randint(1, 25)):
        first, second = rng.sample(people, 2)
        kind, lag = rng.choice(["FS", "SS", "FF", "SF"]), rng.choice([0, 0, -2, 9])
        jobs.append(
            {
                "id": f"j{number}",
                "duration": rng.choice([0.5, 1, 7, 20] if pause else [0.5, 1]),
                "release": rng.choice([0] * 9 + [80]),
                "owner": rng.choice([first, f"{first} or {second}", f"{first}; {second}"]),
                "after": [{"id": f"j{number - 1}", "type": kind, "lag": lag}] * bool(number),
            }
        )
    weeks = ["20%", "30%", "mon-tue", "Mon/Thu", "90%"]
    leave = [f"{(first := rng.randrange(150))}..{first + rng.randrange(60)}" for _ in people]
    rows = [f"{name},{rng.choice(weeks)},{off}\n" for name, off in zip(people, leave, strict=True)]
    mondays = [MONDAY + timedelta(weeks=k) for k in rng.sample(range(40), rng.choice([0, 20]))]
    table = "".join(["Name,Availability,Leave\n", *rows]).encode()
    options = {"start": MONDAY, "resources": table, "holidays": mondays, "pause": pause}
    return load_bytes(json.dumps(jobs).encode(), "plan.json", use="all", **options)


@pytest.mark.parametrize("seed", range(60))
def test_the_weeks_outlast_even_one_job_at_a_time_with_the_slowest_choice(seed):
    instance, now = random_plan(random.Random(seed)), 0
    for job in instance.jobs:
        ready = max(job.release, now + max([0, *(link.lag for link in job.links)]))
        for chosen in job.one_of[0] if job.one_of else job.uses:
            off = (pair for name in {*job.uses, chosen} for pair in instance.resources[name].off)
            time = WorkingTime((first, last + 1) for first, last in off)
            now = max(now, time.first_run(ready, job.duration, job.pauses)[1])
    assert now <= min(instance.off_known_until.values())


def test_a_large_plan_lists_few_weeks_unless_it_is_long():
    def weeks(after, count):
        rows = (f"j{k},5,p{k % 100},{after(k)}\n" for k in range(3000))
        off = {f"p{k}": "fri" for k in range(count)}
        instance = read("id,days,owner,after\n" + "".join(rows), off=off, pause=True)
        return len(instance.resources["p0"].off)

    assert weeks(lambda k: "", 50) < 700
    assert weeks(lambda k: f"j{k - 1}" * bool(k), 12) > 3100
