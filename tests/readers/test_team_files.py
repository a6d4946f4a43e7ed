"""Teams from the file to the answer, and back through saved results and converted copies."""

import csv
import json
import shutil
from dataclasses import replace
from datetime import date
from pathlib import Path

import pytest
from msproject_files import days, exception, march, project, week

import p2asp
from p2asp import Instance, Job
from p2asp.model.fingerprint import EDITION
from p2asp.readers import load_bytes
from p2asp.writers import instance_csv, schedule_csv

TEAM = Path(__file__).parent / "team"
WEEK1 = ("week1.xlsx", "--use", "all", "--start", "2027-03-01")
WITH_TEAM = (*WEEK1, "--resources", "Team", "--pause")
FREE_FRIDAYS = week({4: ()})


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    shutil.copytree(TEAM, tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)


def for_people(task, *calendars, **options):
    """A project of one task, for a person with each of the calendars."""
    people = range(2, 2 + len(calendars))
    own = [{"UID": n, "BaseCalendarUID": 1} | c for n, c in zip(people, calendars, strict=True)]
    text = project(
        task,
        Calendars={"Calendar": [{"UID": 1}, *own]},
        Resources={"Resource": [{"UID": n, "Name": f"P{n}", "CalendarUID": n} for n in people]},
        Assignments={"Assignment": [{"TaskUID": 1, "ResourceUID": n} for n in people]},
    )
    return load_bytes(text.encode(), "plan.xml", **options)


def last_day(instance):
    return instance.calendar.due_day(p2asp.solve(instance).makespan)


def test_the_team_plan_is_solved_and_verified_with_its_own_sheet(cli):
    run = cli("solve", *WITH_TEAM, "-o", "r.json")
    assert run.code == 0 and "5.5 working days late" in run.out
    assert cli("verify", "week1.xlsx", "r.json").code == 0
    assert cli("verify", *WITH_TEAM, "r.json").code == 0
    assert cli("convert", *WITH_TEAM, "-o", "copy.json").code == 0
    run = cli("verify", "copy.json", "r.json")
    assert run.code == 0 and "did you mean" not in run.out


@pytest.mark.parametrize(
    ("sheet", "cause"), [("Team", 'row 12: job "9" ("Wireframes")'), ("Teem", 'you mean "Team"')]
)
def test_the_team_plan_is_refused_with_the_cause(cli, sheet, cause):
    run = cli("solve", *WEEK1, "--resources", sheet)
    assert run.code == 2 and cause in run.err


def test_a_result_of_the_earlier_readers_still_verifies_and_says_so(cli):
    """It was saved when "Any backend dev" was a person, and nobody worked part time."""
    run = cli("verify", "week1.xlsx", "week1.result.json")
    assert run.code == 0 and "read as by the earlier version" in run.out
    saved = json.loads(Path("week1.result.json").read_text())
    saved["fingerprint"]["edition"] = EDITION
    Path("newer.json").write_text(json.dumps(saved))
    assert cli("verify", "week1.xlsx", "newer.json").code != 0


@pytest.mark.parametrize("duration", [2, 1.5])
def test_a_copy_with_working_weeks_verifies_without_them_being_added_again(cli, duration):
    Path("p.csv").write_text(f"id,days,owner\na,{duration},Ann or Bob\nb,3,Ann\n")
    Path("t.csv").write_text("Name,Role,Availability\nAnn,Dev,80%\nBob,Dev,100%\n")
    options = ("p.csv", *WEEK1[1:], "--resources", "t.csv", "--off", "Bob=tue")
    assert cli("solve", *options, "-o", "r.json").code == 0
    assert cli("convert", *options, "-o", "copy.json").code == 0
    assert cli("verify", "copy.json", "r.json").code == 0


def test_no_schedule_is_accepted_beyond_the_listed_weeks(cli):
    Path("p.csv").write_text("id,days,owner\na,1,Ann\n")
    Path("s.csv").write_text("id,start\na,504\n")  # A Friday.
    Path("late.lp").write_text(":- start(_,T), T < 504.\n")
    options = ("p.csv", *WEEK1[1:], "--off", "Ann=fri")
    audit, solve = ("audit", "--schedule", "s.csv"), ("solve", "--rules", "late.lp")
    for command in (audit, solve):
        run = cli(*command, *options)
        assert run.code == 2 and "--repeat-until" in run.err
    options += ("--repeat-until", "2030-01-01")
    assert cli(*audit, *options).out.startswith("invalid")
    assert cli(*solve, *options).out.startswith("optimal: Lmax 506")


def test_a_result_that_outlasts_the_listed_weeks_is_rejected():
    resources = {"Ann": {"off": [(4, 4)]}}
    unlimited = Instance([Job("a", release=9, uses={"Ann": 1})], resources=resources)
    result = p2asp.solve(unlimited)
    assert p2asp.verify(replace(unlimited, off_known_until={"Ann": 10}), result)
    assert (
        "--repeat-until"
        in p2asp.verify(replace(unlimited, off_known_until={"Ann": 9}), result).fault
    )


def test_a_task_pauses_over_leave_only_when_asked():
    assert last_day(p2asp.load("leave-mid-task.xml")) == date(2027, 3, 24)
    paused = p2asp.load("leave-mid-task.xml", pause=True)
    assert (last_day(paused), paused.notes) == (date(2027, 3, 15), ())


def test_a_part_timers_task_pauses_week_after_week():
    one_day = week(dict.fromkeys(range(1, 5), ()))
    instance = for_people({"Duration": days(200), "Start": march(1)}, one_day, pause=True)
    assert instance.jobs[0].duration == 200
    assert (last_day(instance) - date(2027, 3, 1)).days == 199 * 7
    assert instance.off_known_until["P2"] > 1000
    assert not [note for note in instance.notes if note.startswith("Warning")]


@pytest.mark.parametrize(
    ("kind", "day", "field", "slot"),
    [(3, 9, "fixed", 2), (6, 9, "release", 2), (5, 3, "deadline", 7)],
)
def test_a_constraint_on_the_other_end_counts_the_pauses(kind, day, field, slot):
    when = march(day, 8 if kind == 5 else 17)
    task = {"Duration": days(4), "ConstraintType": kind, "ConstraintDate": when}
    assert getattr(for_people(task, FREE_FRIDAYS, pause=True).jobs[0], field) == slot


def test_a_task_that_pauses_for_one_of_two_people_gets_a_warning():
    leave = {"Exceptions": {"Exception": exception(2, 2)}}
    assert "let the others work on" in " ".join(for_people({}, leave, {}, pause=True).notes)


@pytest.mark.parametrize("form", ["csv", "xlsx"])
@pytest.mark.parametrize("names", [("Ann", "Bob", "rig"), ("a or b", "Lee, Ann", "TBD")])
def test_tables_keep_choices_and_name_what_they_lose(cli, form, names):
    one, two, three = names
    jobs = [
        Job("a", uses={three: 1}, one_of=[[one, two]], pauses=True, priority=2),
        Job("b", one_of=[[one, two, three]] * 2, duration=2),
        Job("c", one_of=[[one]]),
    ]
    Path("p.json").write_text(Instance(jobs, resources=dict.fromkeys(names, 1)).to_json())
    said = cli("convert", "p.json", "-o", f"copy.{form}").err
    copy = p2asp.load(f"copy.{form}", use="all")
    assert [(j.uses, j.one_of) for j in copy.jobs] == [(j.uses, j.one_of) for j in jobs]
    assert "1 priority" in said and "1 mark of a job that pauses" in said
    assert said.count("Warning") == 2


def test_a_copy_in_which_all_jobs_pause_names_the_option(cli):
    assert "with --use all --pause." in cli("convert", *WITH_TEAM, "--to", "csv").err
    team = Instance([Job("a", one_of=[["x", "y"]])], resources={"x": 1, "y": 1})
    assert instance_csv(team).splitlines()[1] == "a,,,,1,x or y"
    Path("p.json").write_text(team.to_json())
    assert "cannot hold resources" in cli("convert", "p.json", "--to", "itmo").err


def test_a_schedule_in_csv_says_who_was_chosen_and_where_work_pauses():
    job = Job("a", 3, duration=3, one_of=[["x", "y"]], pauses=True)
    instance = Instance([job], resources={"x": {"off": [(0, 9)]}, "y": {"off": [(1, 2)]}})
    (row,) = csv.DictReader(schedule_csv(instance, p2asp.solve(instance)).splitlines())
    assert (row["end"], row["lateness"], row["chosen"], row["pauses"]) == (
        "5",
        "2",
        "y",
        "[[1, 2]]",
    )
