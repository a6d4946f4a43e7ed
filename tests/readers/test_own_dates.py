"""The net under the readers: a file's own dates against our reading of it."""

import random
from dataclasses import dataclass
from datetime import date

import pytest
from msproject_files import after, days, march, project

from p2asp.cli.main import main
from p2asp.model.dates import Calendar

MONDAY = date(2027, 3, 1)
HEADER = "ID,Duration,Start,Finish,Predecessors\n"
STARTS = [{}, {"start": MONDAY}, {"start": "2027-06-15"}]


@dataclass
class Task:
    days: int
    links: list  # Of the predecessor's position, the type and the lag.
    start: int


def scheduled(seed, slack=0.0):
    """A plan of 20 tasks. With ``slack``, that share of them start later than they could."""
    chance, tasks = random.Random(seed), []
    for position in range(20):
        days = chance.randint(1, 9)
        near = range(max(0, position - 5), position)
        links = [
            (other, chance.choice(["FS"] * 5 + ["SS", "FF"]), chance.choice([0, 0, 0, 2, 3, -2]))
            for other in chance.sample(near, min(len(near), chance.randint(1, 2)))
        ]
        allowed = [
            tasks[other].start + tasks[other].days * (kind[0] == "F") + lag - days * (kind == "FF")
            for other, kind, lag in links
        ]
        delay = chance.randint(1, 10) * (chance.random() < slack)
        tasks.append(Task(days, links, max([0, *allowed]) + delay))
    return tasks


def table(tasks, *, slot="workday", unit=1, shift=0, is_exclusive=False, has_lags=True):
    """``unit``, ``shift`` and ``has_lags`` write it in a way that will be misread."""
    day, rows = Calendar(MONDAY, slot).date_of, []
    for position, task in enumerate(tasks):
        links = ";".join(
            f"{other + shift + 1}{kind}{lag * has_lags:+}"
            for other, kind, lag in task.links
            if 0 <= other + shift < position
        )
        last = day(task.start + task.days - 1 + is_exclusive)
        rows.append(f"{position + 1},{task.days * unit:g},{day(task.start)},{last},{links}\n")
    return HEADER + "".join(rows)


@pytest.fixture
def net(read):
    def warning(text, name="a.csv", **options):
        notes = read(text, name, use="all", **options).notes
        found = [note for note in notes if note.startswith("Warning: the file's own dates")]
        assert len(found) <= 1
        return "".join(found)

    return warning


@pytest.mark.parametrize("options", STARTS)
@pytest.mark.parametrize("slack", [0, 0.4])
def test_plans_that_are_read_rightly_get_no_warning(net, options, slack):
    for seed in range(10):
        assert not net(table(scheduled(seed, slack), is_exclusive=seed % 2), **options)


@pytest.mark.parametrize("options", STARTS)
@pytest.mark.parametrize(
    ("writing", "reading", "advice"),
    [
        ({"unit": 8}, {}, "--unit"),
        ({"unit": 0.2}, {}, "--unit"),
        ({}, {"unit": "hour"}, "--unit"),
        ({"shift": 1}, {}, "Check the links"),
        ({}, {"reverse": True}, "Check the links"),
    ],
)
def test_planted_misreadings_are_caught(net, options, writing, reading, advice):
    for seed in range(5):
        assert advice in net(table(scheduled(seed), **writing), **reading, **options)


def test_weekends_matter_only_on_a_calendar_that_skips_them(net):
    text = table(scheduled(0), slot="day")
    assert "--slot day reads them so" in net(text, start=MONDAY)
    assert net(text) == net(text, start=MONDAY, slot="day") == ""


def test_days_off_that_the_user_adds_are_no_misreading(net):
    text = table(scheduled(0))
    assert not net(text, start=MONDAY, holidays="2027-03-08..2027-03-19", workweek="mon-thu")


def test_the_first_job_that_differs_is_named_beside_the_verdict(tmp_path, capsys):
    rows = "A,5,2027-03-01,2027-03-05,\nB,2,2027-03-03,2027-03-04,A\nC,1,2027-03-01,2027-03-01,B\n"
    (file := tmp_path / "plan.csv").write_text(HEADER + rows)
    main(["solve", str(file), "--use", "all"])
    assert capsys.readouterr().out.splitlines()[1] == (
        "Warning: the file's own dates disagree with the plan as it was read. At line 3, job "
        '"B" starts on 2027-03-03, 3 days sooner than its link to "A" allows. 1 more job differs. '
        "Check the links, their direction, types and lags."
    )


def test_finishes_that_are_the_next_start_count_twice_without_durations(net):
    rows = "A,2027-03-01,2027-03-03,\nB,2027-03-03,2027-03-05,A\n"
    assert "counts in full for both" in net(f"ID,Start,Finish,Predecessors\n{rows}")


@pytest.mark.parametrize(
    "text",
    [
        # Estimates of effort in a sprint.
        "ID,Duration,Start,Finish\n"
        + "".join(f"{n},{n}h,2027-03-01,2027-03-12\n" for n in (2, 4, 8, 16)),
        # Half days that share a date.
        f"{HEADER}A,0.5,2027-03-01,2027-03-01,\nB,0.5,2027-03-01,2027-03-01,A\n",
        # Machines that run at night.
        f"{HEADER}A,20h,2027-03-01,2027-03-01,\nB,40h,2027-03-02,2027-03-03,A\n",
        # Work that began out of order.
        f"{HEADER[:-1]},Progress\nA,5,2027-03-01,2027-03-05,,60\nB,5,2027-03-01,2027-03-05,A,40\n",
        # A milestone on the last day of the work before it.
        f"{HEADER}A,5,2027-03-01,2027-03-05,\nM,0,2027-03-05,2027-03-05,A\n",
    ],
)
def test_ordinary_looseness_gets_no_warning(net, text):
    assert not net(text)


def test_starts_that_are_release_times_may_precede_links(net):
    text = f"{HEADER}A,5,2027-03-01,2027-03-05,\nB,2,2027-03-01,2027-03-12,A\n"
    assert net(text, start=MONDAY)
    assert not net(text, start=MONDAY, columns={"release": "Start"})


@pytest.mark.parametrize(
    ("changes", "words"),
    [
        ({}, ""),
        (after(1), "2 days later than its links require"),
        (after(1, 1, 14_400, 7), '1 day sooner than its link to "1" allows'),
        ({"Duration": days(1)}, "has 2 days of working time from 2027-03-10 to 2027-03-11"),
        ({"Duration": days(3)}, "but was read as taking 3 days"),
        (after(1) | {"LevelingDelay": 9600}, ""),
        (after(1) | {"ConstraintType": 4, "ConstraintDate": march(10, 8)}, ""),
    ],
)
@pytest.mark.parametrize("options", [{}, {"start": "2027-02-01"}, {"start": "2027-03-03"}])
def test_dates_that_a_program_computed_are_held_to_the_day(net, changes, words, options):
    first = {"Duration": days(5), "Start": march(1, 8), "Finish": march(5, 17)}
    second = {"Duration": days(2), "Start": march(10, 8), "Finish": march(11, 17)}
    warning = net(project(first, second | after(1, 1, 9600, 7) | changes), "a.xml", **options)
    assert words in warning
    assert bool(warning) == bool(words)
