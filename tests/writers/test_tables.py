import csv
import io
from datetime import date

from hypothesis import given
from hypothesis import strategies as st

import p2asp
from p2asp import Instance, Job
from p2asp.model.dates import Calendar
from p2asp.model.result import Booking
from p2asp.readers import load_bytes
from p2asp.readers.schedules import read_schedule
from p2asp.writers import instance_csv, schedule_csv

AWKWARD = [
    *("=1+1", "'=1+1", "+a", "-a", "@a", "'", "''", "'tis", "\ta", "a ", " a", " ", "a", "a\rb"),
    *("007", "7", "7.0", "1e5", "1-2", "MAR1", "true", "1234567890123456789", "a;=b", 'a"b', "id"),
    *("a,b", "none", "0", "# x", "#N/A", "[]", "Total", "сборка", "\ufeffa", "a\u200b", "\u200b"),
]
texts = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1)
names = st.lists(st.sampled_from(AWKWARD) | texts, unique=True, max_size=6)


def chain(ids):
    return Instance([Job(name, n - 2, ids[max(0, n - 2) : n]) for n, name in enumerate(ids)])


def read_back(instance, folder):
    result = p2asp.solve(instance)
    path = folder / "schedule.csv"
    path.write_bytes(schedule_csv(instance, result).encode())
    assert read_schedule(path, instance) == list(map(Booking.of, result.schedule))
    return path.read_bytes().decode()


def test_a_schedule_with_dates(tmp_path):
    jobs = [Job("a", 1, label="Plan"), Job("b", after=["a"]), Job("c", 1, ["b"])]
    instance = Instance(jobs, calendar=Calendar(date(2027, 3, 5), "workday"))
    assert read_back(instance, tmp_path).splitlines() == [
        "id,start,machine,deadline,lateness,date,due,label",
        "a,0,1,1,0,2027-03-05,2027-03-05,Plan",
        "b,1,1,,,2027-03-08,,",
        "c,2,1,1,2,2027-03-09,2027-03-05,",
    ]


def test_the_schedule_of_a_plan(tmp_path):
    jobs = [Job("a", 2, duration=3), Job("b", 4, ["a"], duration=0)]
    plan = Instance(jobs, calendar=Calendar(date(2027, 3, 5), "workday", parts=2), slot_length=0.5)
    assert read_back(plan, tmp_path).splitlines() == [
        "id,start,end,machine,deadline,lateness,date,end date,due",
        "a,0,3,1,2,1,2027-03-05,2027-03-08,2027-03-05",
        "b,3,3,,4,-1,2027-03-08,2027-03-08,2027-03-08",
    ]


def test_no_id_becomes_a_formula_a_number_or_a_date(tmp_path):
    text = read_back(chain(AWKWARD), tmp_path)
    cells = dict(zip(AWKWARD, [row[0] for row in csv.reader(io.StringIO(text))][1:], strict=True))
    risky = ["=1+1", "+a", "-a", "@a", "\ta", "007", "7.0", "1e5", "1-2", "MAR1", "true"]
    assert [cells[name] for name in risky] == [f"'{name}" for name in risky]
    assert [cells[name] for name in ("a", "7", "сборка")] == ["a", "7", "сборка"]
    assert '"a;=b"' in text


@given(names)
def test_every_id_survives_a_schedule(tmp_path_factory, ids):
    assert read_back(chain(ids), tmp_path_factory.getbasetemp()).startswith("id,start,machine")


@given(names | st.just(AWKWARD))
def test_every_id_survives_an_instance(ids):
    assert load_bytes(instance_csv(chain(ids)).encode(), "jobs.csv") == chain(ids)


def test_attributes_survive_an_instance():
    fields = {"name": "=x", "lag": -2, "due": "soon", "=f": "007"}
    fields |= {"on": True, "said": "true", "cost": 2.5, "tiny": 1e-07, "version": "2.5"}
    instance = Instance([Job("a", 2, release=1, label="-", attributes=fields), Job("b")])
    assert load_bytes(instance_csv(instance).encode(), "jobs.csv") == instance
