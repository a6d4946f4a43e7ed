import json
import os
import shlex
import shutil
from pathlib import Path

import pytest

import p2asp
from p2asp import Instance, Job, Link

PLAN = """Key,Needs,Days,Owner,Ende
a,,2,Ann,2027-03-05
b,a,1.5,Ann,2027-03-05
c,,3,Bob,2027-03-04
"""
READING = ["--use", "all", "--start", "2027-03-01", "--column", "deadline=Ende"]


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text(PLAN)
    Path("due.csv").write_text("id,deadline\na,1\nc,2\n")
    Path("unit.csv").write_text("id,after,resource\na,,rig\nb,a,\nc,,rig\n")


def forge(**fields):
    Path("r.json").write_text(json.dumps(json.loads(Path("r.json").read_text()) | fields))


def test_verify_needs_no_options_and_shows_those_it_took(cli):
    cli("solve", "plan.csv", *READING, "-o", "r.json", "--json")
    run = cli("verify", "plan.csv", "r.json")
    assert run.code == 0
    assert run.out.splitlines() == [
        "verified for unlimited machines: the schedule is valid and Lmax -2 (-1 day) is optimal",
        "  Read with the options that the result records: "
        "--start 2027-03-01 --use all --column deadline=Ende",
        '  not checked, and no part of the proof: "versions", "notes", "forced_deadlines"',
    ]
    shown = json.loads(cli("verify", "plan.csv", "r.json", "--json", "--use", "all").out)
    assert shown["reading"] == {"start": "2027-03-01", "columns": {"deadline": "Ende"}}


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["--use", "durations"], "it was read with --use all, not --use durations"),
        (["--start", "2027-03-02"], "with --start 2027-03-01, not --start 2027-03-02"),
        (["--reverse"], "it was read without --reverse"),
        (["--given-only"], "it was read with --column deadline=Ende --start 2027-03-01 --use all"),
        (["-m", "2"], "a machine count of unlimited, not 2"),
    ],
)
def test_options_insist(cli, words, cause):
    cli("solve", "plan.csv", *READING, "-o", "r.json", "--json")
    run = cli("verify", "plan.csv", "r.json", *words)
    assert run.code == 1 and cause in run.out


@pytest.mark.parametrize("copy", ["copy.json", "copy.csv"])
@pytest.mark.parametrize(
    "reading",
    [
        READING,
        ["--reverse", "--format", "csv", "--column", "id=Key"],
        ["--deadlines", "due.csv", "--use", "durations"],
        ["--use", "resources", "--capacity", "Ann=2"],
    ],
)
def test_a_result_verifies_against_a_converted_file(cli, reading, copy):
    cli("solve", "plan.csv", *reading, "-o", "r.json", "--json")
    cli("convert", "plan.csv", *reading, "-o", copy)
    Path("due.csv").unlink()
    run = cli("verify", copy, "r.json")
    assert run.code == 0, run


def test_a_changed_plan_does_not_fit_by_leaving_its_durations_out(cli):
    Path("p.csv").write_text("id,after,duration\na,,1\nb,a,1\n")
    cli("solve", "p.csv", "--use", "all", "-o", "r.json", "--json")
    Path("p.csv").write_text("id,after,duration\na,,1\nb,a,5\n")
    run = cli("verify", "p.csv", "r.json")
    assert run.code == 1 and 'differs in the duration of job "b"' in run.out


def test_a_recorded_table_is_found_beside_the_file(cli, monkeypatch):
    cli("solve", "unit.csv", "--deadlines", "due.csv", "-o", "r.json", "--json")
    Path("elsewhere").mkdir()
    monkeypatch.chdir("elsewhere")
    run = cli("verify", "../unit.csv", "../r.json")
    assert run.code == 0 and f"--deadlines {Path('../due.csv')}" in run.out
    shutil.move("../due.csv", "moved.csv")
    run = cli("verify", "../unit.csv", "../r.json")
    assert run.code == 2 and '"due.csv" was not found; give it with --deadlines' in run.err
    assert cli("verify", "../unit.csv", "../r.json", "--deadlines", "moved.csv").code == 0


@pytest.mark.parametrize("table", ["-", "/dev/stdin", "pipe", ".", "a\0b", "private.txt"])
def test_a_recorded_table_is_never_a_stream_and_never_quoted(cli, table):
    if hasattr(os, "mkfifo"):
        os.mkfifo("pipe")
    Path("private.txt").write_text("hush,hush\n")
    cli("solve", "unit.csv", "--deadlines", "due.csv", "-o", "r.json", "--json")
    forge(reading={"deadlines": table})
    run = cli("verify", "unit.csv", "r.json")
    assert run.code == 2 and "the recorded deadlines table" in run.err and "hush" not in run.err


def test_any_malformed_field_gets_a_verdict_or_an_error(cli):
    cli("solve", "plan.csv", *READING, "-o", "r.json", "--json")
    good = json.loads(Path("r.json").read_text())
    junk = [None, -1, "\x1b\ud800", ["text"], {"Ann": [[{}], None]}]
    options = ["format", "sheet", "columns", "start", "use", "off", "capacity", "resources", "new"]
    changes = [{key: value} for key in good for value in junk]
    changes += [{"reading": good["reading"] | {key: value}} for key in options for value in junk]
    for change in changes:
        Path("r.json").write_text(json.dumps(good | change | {"digest": "other"}))
        run = cli("verify", "plan.csv", "r.json")
        assert run.code in (1, 2) and "\x1b" not in run.out + run.err, change


@pytest.mark.parametrize(
    ("reading", "code"),
    [([], 2), ({"new": 1}, 2), ({"deadlines": "-"}, 2), ({"reverse": True}, 1)],
)
def test_a_record_is_left_out_only_on_request(cli, reading, code):
    cli("solve", "unit.csv", "-o", "r.json", "--json")
    forge(reading=reading)
    assert cli("verify", "unit.csv", "r.json").code == code
    assert cli("verify", "unit.csv", "r.json", "--given-only").code == 0


def test_an_enormous_result_is_refused_unparsed(cli):
    Path("r.json").write_text('{"format": "p2asp-result/1", "schedule": ' + "[" * 12_000_001)
    assert "over the limit" in cli("verify", "unit.csv", "r.json").err


def test_a_result_that_records_nothing_needs_its_options(cli):
    cli("solve", "unit.csv", "--reverse", "-o", "r.json", "--json")
    saved = json.loads(Path("r.json").read_text())
    del saved["reading"], saved["fingerprint"]
    Path("r.json").write_text(json.dumps(saved))
    assert cli("verify", "unit.csv", "r.json", "--reverse").code == 0
    run = cli("verify", "unit.csv", "r.json")
    assert run.code == 1 and "records no reading options, so give those" in run.out


def plan(capacity=2, off=(), more=(), **changes):
    usual = {"deadline": 9, "after": ["a"], "duration": 2, "uses": {"rig": 1}}
    usual |= {"attributes": {"resource": "van"}}
    jobs = [Job("a", 5, attributes={"resource": "van"}), Job("b", **usual | changes), *more]
    return Instance(jobs, resources={"rig": {"capacity": capacity, "off": off}})


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        (plan(duration=3), 'it differs in the duration of job "b"'),
        (plan(deadline=0), 'it differs in the deadline of job "b"'),
        (plan(release=1), 'it differs in the release time of job "b"'),
        (plan(after=[Link("a", "SS")]), 'it differs in the links into job "b"'),
        (plan(uses={"rig": 2}), 'it differs in the resources that job "b" uses'),
        (plan(fixed=0), 'it differs in the fixed start of job "b"'),
        (plan(hard=True), 'it differs in whether the deadline of job "b" is hard'),
        (plan(capacity=3), 'it differs in the capacity of "rig"'),
        (plan(off=[(7, 8)]), 'it differs in the time off of "rig"'),
        (plan(attributes={"resource": "car"}), 'it differs in the attribute "resource" of job "b"'),
        (plan(more=[Job("c")]), 'it lacks the job "c"'),
        (
            plan(more=[Job("c")], after=[]),
            'it lacks the job "c"; it differs in the links into job "b"',
        ),
        (Instance([Job("a", 5)]), 'the instance lacks the job "b"'),
        (
            Instance(plan().jobs, resources={"rig": 2}, slot_length=0.5),
            "its slot length is 1, not 0.5, so every time differs",
        ),
    ],
)
def test_a_rejection_says_what_differs(other, difference):
    result = p2asp.solve(plan(), rules="resource")
    assert p2asp.verify(other, result).fault == f"it was made for another instance: {difference}"


def test_changes_to_several_jobs_name_none():
    result = p2asp.solve(Instance([Job("a", 1), Job("b", 2, ["a"])]))
    fault = p2asp.verify(Instance([Job("b", 3, ["a"]), Job("a", 2)]), result).fault
    assert fault.endswith(": it differs in deadlines")


def test_ready_rules_are_named_with_their_constants(cli):
    cli(
        "solve",
        "unit.csv",
        "--rules",
        "resource",
        "--const",
        "capacity=1",
        "-o",
        "r.json",
        "--json",
    )
    run = cli("verify", "unit.csv", "r.json")
    assert run.code == 0 and "The result's rules: --rules resource --const capacity=1" in run.out
    forge(rules=[{"name": "resource", "ready": True}] * 2000)
    assert "over 1,000 rules" in cli("verify", "unit.csv", "r.json").out


def test_certified_infeasibility(cli):
    Path("p.csv").write_text("id,deadline,hard,duration\na,1,yes,2\n")
    assert cli("solve", "p.csv", "--use", "all", "-o", "r.json").code == 1
    run = cli("verify", "p.csv", "r.json")
    assert run.code == 0 and run.out.startswith("verified for 2 machines: no schedule exists")


def test_warnings_stand_beside_the_verdict(cli):
    cli("solve", "plan.csv", "-o", "r.json", "--json")
    lines = cli("verify", "plan.csv", "r.json").out.splitlines()
    assert lines[1].startswith("  Warning: every job was taken as one slot")


def test_the_printed_audit_finishes_the_check_of_own_rules(cli):
    Path("my rules.lp").write_text(':- start("c",0).')
    cli(
        "solve",
        "plan.csv",
        "--reverse",
        "-m",
        3,
        "--rules",
        "my rules.lp",
        "-o",
        "r.json",
        "--json",
    )
    words = ("verify", "plan.csv", "r.json", "--time-limit", 0)
    run = cli(*words, "--json")
    command = json.loads(run.out)["command"]
    assert run.code == 3 and command in cli(*words).out
    run = cli(*shlex.split(command)[1:])
    assert run.out.startswith("confirmed") and "records: --reverse" in run.out


def test_a_report_page_is_checked_by_its_data(cli):
    cli("report", "unit.csv", "--reverse", "-o", "page.html")
    run = cli("verify", "unit.csv", "page.html")
    assert run.code == 0 and "not its text or its drawing" in run.out
    Path("page.html").write_text("<!DOCTYPE html><p>optimal")
    assert "this holds 0" in cli("verify", "unit.csv", "page.html").err


def test_what_the_rules_read_is_not_called_left_out(cli):
    Path("rig.csv").write_text("id,after,resource\na,,rig\nb,,rig\n")
    cli("solve", "rig.csv", "--rules", "resource", "-o", "r.json")
    run = cli("verify", "rig.csv", "r.json")
    assert run.code == 0 and "unless a rule" not in run.out + run.err
    # A result cannot silence the warning by naming attributes that its rules do not read.
    read = json.loads(Path("r.json").read_text())["attributes"]
    cli("solve", "rig.csv", "-o", "r.json")
    forge(attributes=read)
    run = cli("verify", "rig.csv", "r.json")
    assert run.code == 0 and "read in part" in run.out
