"""Every command takes a result's options, machines and rules alike, and drops none of them."""

import json
import shlex
from pathlib import Path

import clingo
import openpyxl
import pytest

import p2asp
from p2asp.readers.editions import as_of_edition

PLAN = "Task,Duration,Owner,Predecessors,Due\nA,3,Ann,,\nB,2,Bob,A,\n"
DATED = ["--use", "all", "--start", "2027-03-01"]
TEAM = "resource,capacity,off\nAnn,1,{}\nBob,1,\n"
LEAVE = "2027-03-01..2027-03-05"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("plan.csv").write_text(PLAN)
    Path("team.csv").write_text(TEAM.format(""))
    Path("wide.csv").write_text("id,after\n" + "".join(f"j{n},\n" for n in range(8)))
    Path("late.lp").write_text(':- start("j0",0).')


def save(cli, file, *words, to="r.json"):
    run = cli("solve", file, *words, "-o", to, "--json")
    assert run.code == 0, run
    return json.loads(run.out)


@pytest.mark.parametrize("file", ["plan.csv", "ours.json", "ours.csv", "ours.xlsx"])
def test_changed_time_off_is_never_dropped(cli, file):
    if file != "plan.csv":
        cli("convert", "plan.csv", *DATED, "-o", file)
    words = [*DATED, "--resources", "team.csv"]
    save(cli, file, *words)
    save(cli, file, *words, to="dated.xlsx")
    assert cli("verify", file, "r.json").code == 0
    Path("team.csv").write_text(TEAM.format(LEAVE))
    run = cli("verify", file, "r.json")
    assert run.code == 1 and 'it differs in the time off of "Ann"' in run.out
    for schedule in ("r.json", "dated.xlsx"):
        audit = json.loads(cli("audit", file, "--schedule", schedule, "--json").out)
        assert (audit["verdict"], audit["optimum"]) == ("invalid", 10)
        assert any(note.startswith("Warning: the schedule was made for") for note in audit["notes"])
    facts = cli("facts", file, "--schedule", "r.json").out
    assert "off(" in facts


@pytest.mark.parametrize("file", ["due.csv", "ours.json", "ours.csv"])
@pytest.mark.parametrize("duration", [1, 0.5])
def test_changed_deadlines_are_never_dropped(cli, file, duration):
    Path("due.csv").write_text(f"id,duration,deadline\na,{duration},5\nb,1,6\n")
    if file != "due.csv":
        cli("convert", "due.csv", "--use", "all", "-o", file)
    Path("t.csv").write_text(f"id,deadline\nb,{6 / duration if 'json' in file else 6:g}\n")
    save(cli, file, "--use", "all", "--deadlines", "t.csv", "-m", 1)
    assert cli("verify", file, "r.json").code == 0
    Path("t.csv").write_text("id,deadline\nb,1\n")
    run = cli("verify", file, "r.json")
    assert run.code == 1 and 'the deadline of job "b"' in run.out
    assert cli("audit", file, "--schedule", "r.json").out.startswith("suboptimal")


def test_a_missing_table_is_never_dropped(cli):
    save(cli, "plan.csv", *DATED, "--resources", "team.csv")
    Path("team.csv").unlink()
    for words in (["verify", "plan.csv"], ["audit", "plan.csv", "--schedule"]):
        run = cli(*words, "r.json")
        assert run.code == 2 and '"team.csv" was not found' in run.err


@pytest.mark.parametrize(
    ("file", "text"),
    [
        ("p.csv", "id,deadline,agreed\na,5,{}\n"),
        ("p.csv", "id,deadline,after,release,agreed\na,5,,,{}\n"),
        ("p.json", '{"format": "p2asp-instance/1", "jobs": [{"id":"a","deadline":5,"agreed":{}}]}'),
    ],
)
def test_a_changed_column_is_never_dropped(cli, file, text):
    Path(file).write_text(text.replace("{}", "5"))
    save(cli, file, "--column", "deadline=agreed")
    Path(file).write_text(text.replace("{}", "0"))
    assert cli("verify", file, "r.json").code == 1


def test_a_changed_sheet_is_never_dropped(cli):
    cli("convert", "wide.csv", "-o", "p.xlsx")
    book = openpyxl.load_workbook("p.xlsx")
    book.copy_worksheet(book.active).title = "Trial"
    book.save("p.xlsx")
    save(cli, "p.xlsx", "--sheet", "Trial")
    book["Trial"]["C2"] = "j1"
    book.save("p.xlsx")
    assert cli("verify", "p.xlsx", "r.json").code == 1


@pytest.mark.parametrize("copy", ["copy.json", "copy.csv", "copy.xlsx"])
def test_a_copy_holds_the_options_that_it_was_converted_with(cli, copy):
    Path("p.txt").write_text("Key;Needs;Days\na;;1,5\nb;a;2\n", "utf-16")
    Path("t.csv").write_text("id;deadline\na;4,5\nb;2\n")
    words = ["--use", "all", "--reverse", "--deadlines", "t.csv", "--column", "id=Key"]
    words += ["--format", "csv", "--encoding", "utf-16", "--decimal", ","]
    save(cli, "p.txt", *words)
    cli("convert", "p.txt", *words, "-o", copy)
    run = cli("verify", copy, "r.json")
    assert run.code == 0 and "--reverse" in run.out.partition("Read without")[2]
    assert cli("audit", copy, "--schedule", "r.json").code == 0
    Path("t.csv").write_text("id;deadline\na;4\nb;2\n")
    assert cli("verify", copy, "r.json").code == 1


@pytest.mark.parametrize("off", ["2027-03-02", "1..2"])
def test_a_copy_in_half_days_must_agree_with_the_time_off_that_it_holds(cli, off):
    Path("plan.csv").write_text(PLAN.replace("B,2", "B,1.5"))
    Path("team.csv").write_text(TEAM.format(off))
    save(cli, "plan.csv", *DATED, "--resources", "team.csv")
    cli("convert", "plan.csv", *DATED, "--resources", "team.csv", "-o", "copy.json")
    assert cli("verify", "copy.json", "r.json").code == 0
    for team in (TEAM.format("9"), TEAM.format(off).replace("Bob,1", "Bob,2")):
        Path("team.csv").write_text(team)
        assert cli("verify", "copy.json", "r.json").code == 1


def test_an_edited_file_is_reversed_unless_it_is_a_reversed_copy(cli):
    cli("convert", "wide.csv", "-o", "ours.json")
    saved = save(cli, "ours.json", "--reverse", "-m", 1)
    first, second = (row["id"] for row in saved["schedule"][:2])
    document = json.loads(Path("ours.json").read_text())
    next(job for job in document["jobs"] if job["id"] == second)["after"] = [first]
    Path("ours.json").write_text(json.dumps(document))
    assert cli("audit", "ours.json", "--schedule", "r.json").out.startswith("invalid")
    save(cli, "ours.json", "--reverse")
    copy = cli("convert", "ours.json", "--reverse").out
    Path("copy.json").write_text(copy.replace('"after"', '"deadline": 9, "after"'))
    assert cli("audit", "copy.json", "--schedule", "r.json").out.startswith("confirmed")


def test_only_old_results_are_read_with_remainders_rounded_up(cli):
    text = "Task,Duration,% Complete\nA,{},50%\nB,2,\n"
    Path("p.csv").write_text(text.format(8))
    save(cli, "p.csv", "--use", "all", to="new.json")
    Path("p.csv").write_text(text.format(7))
    with as_of_edition(1):
        old = save(cli, "p.csv", "--use", "all")
    del old["fingerprint"]["edition"]
    Path("r.json").write_text(json.dumps(old))
    run = cli("verify", "p.csv", "r.json")
    assert run.code == 0 and "Warning: durations were rounded up" in run.out
    assert cli("verify", "p.csv", "new.json").code == 1
    run = cli("audit", "p.csv", "--schedule", "new.json")
    assert run.code == 2 and "slot length is 1 and the instance's is 0.5" in run.err


@pytest.mark.parametrize("schedule", ["r.json", "dated.xlsx", "page.html"])
@pytest.mark.parametrize("machines", [8, "unlimited"])
def test_an_audit_takes_the_recorded_machine_count(cli, schedule, machines):
    cli("report" if "html" in schedule else "solve", "wide.csv", "-m", machines, "-o", schedule)
    run = cli("audit", "wide.csv", "--schedule", schedule)
    assert run.code == 0 and f"8 jobs on {machines} machines" in run.out
    assert "The instance's own machine count is 2" in run.out and "are not checked" in run.out
    assert cli("audit", "wide.csv", "--schedule", schedule, "-m", 2).out.startswith("invalid")


def test_the_functions_take_what_a_result_records():
    wide = p2asp.load("wide.csv")
    result = p2asp.solve(wide, 8)
    assert p2asp.audit(wide, schedule=result).machines == 8
    assert p2asp.facts(wide, schedule=result) == p2asp.facts(wide, 8, result)
    assert "user" in p2asp.facts(wide, schedule=p2asp.solve(wide, rules="late.lp"))
    away = p2asp.load("plan.csv", use="all", off="Bob=9")
    audit = p2asp.audit(p2asp.load("plan.csv", use="all"), schedule=p2asp.solve(away))
    assert any("Warning" in note and "read with --off Bob=9" in note for note in audit.notes)


def least_lmax(program, *arguments):
    control, found = clingo.Control(arguments), []
    control.load(program)
    control.ground()
    control.solve(on_model=lambda model: found.extend(model.symbols(shown=True)))
    return min((atom.arguments[0].number for atom in found if atom.name == "lmax"), default=None)


def test_facts_export_the_recorded_rules_and_can_hold_to_the_schedule(cli):
    saved = save(cli, "wide.csv", "-m", 8, "--rules", "late.lp")
    Path("late.lp").unlink()
    assert cli("facts", "wide.csv", "--schedule", "r.json", "--export", "out").code == 0
    assert least_lmax("out/program.lp") == least_lmax("out/program.lp", "-c", "p2asp_given=1") == 2
    saved["schedule"] = [row | {"start": 0} for row in saved["schedule"]]
    Path("r.json").write_text(json.dumps(saved))
    cli("facts", "wide.csv", "--schedule", "r.json", "--export", "out")
    assert least_lmax("out/program.lp") == 2
    assert least_lmax("out/program.lp", "-c", "p2asp_given=1") is None


def not_given_again(cli, *words):
    notes = save(cli, "dated.xlsx", *words)["notes"]
    found = [note for note in notes if note.startswith("Warning: the workbook records")]
    return shlex.split(found[0].partition("again: ")[2]) if found else []


def test_a_second_solve_names_what_was_not_given_again(cli):
    off, more = ["--off", f"Ann={LEAVE}"], ["-m", "3", "--rules", "lag", "--const", "lag=1"]
    save(cli, "plan.csv", *DATED, *off, *more, "--encoding", "utf-8", to="dated.xlsx")
    assert not_given_again(cli, *DATED) == [*off, *more]
    assert not_given_again(cli, *DATED, *more, "--off", "Bob=2027-03-09") == off
    assert not_given_again(cli, "--use", "all", "--start", "2027-03-08", *off, *more) == []
    assert f"--off Ann={LEAVE}" in cli("solve", "dated.xlsx", *DATED).out.split("\n\n")[0]


def test_a_table_that_solve_made_does_not_ask_to_be_reversed_again(cli):
    Path("g.dot").write_text("digraph { a -> b }")
    save(cli, "g.dot", "--reverse", to="dated.xlsx")
    assert not_given_again(cli) == []
    assert cli("audit", "dated.xlsx", "--schedule", "dated.xlsx").code == 0


def test_a_damaged_record_does_not_stop_a_second_solve(cli):
    save(cli, "wide.csv", to="dated.xlsx")
    book = openpyxl.load_workbook("dated.xlsx")
    book.worksheets[1].cell(book.worksheets[1].max_row, 2).value = "{"
    book.save("dated.xlsx")
    assert "records cannot be read" in save(cli, "dated.xlsx")["notes"][-2]
    assert cli("audit", "dated.xlsx", "--schedule", "dated.xlsx").code == 2


def test_a_workbook_records_rules_of_any_length(cli):
    Path("late.lp").write_text(f'% {"a " * 20_000}\n:- start("j0",0).')
    saved = save(cli, "wide.csv", "-m", 8, "--rules", "late.lp", to="dated.xlsx")
    audit = json.loads(cli("audit", "wide.csv", "--schedule", "dated.xlsx", "--json").out)
    assert (audit["verdict"], audit["rules"]) == ("confirmed", saved["rules"])


def own_json(start):
    plan = {"format": "p2asp-instance/2", "calendar": {"start": start, "slot": "workday"}}
    jobs = [{"id": "A", "duration": 3, "uses": {"Ann": 1}}]
    Path("p.json").write_text(json.dumps(plan | {"jobs": jobs, "resources": {"Ann": 1}}))


def test_recorded_time_off_is_never_dropped_for_json(cli):
    own_json("2027-03-08")
    save(cli, "p.json", "--off", f"Ann={LEAVE}")
    assert cli("verify", "p.json", "r.json").code == 0
    own_json("2027-03-01")
    assert cli("verify", "p.json", "r.json").code == 1
    audit = json.loads(cli("audit", "p.json", "--schedule", "r.json", "--json").out)
    assert (audit["verdict"], audit["optimum"]) == ("invalid", 8)


@pytest.mark.parametrize("off", ["2027-03-02", "1..2"])
@pytest.mark.parametrize("days", ["2", "1.5"])
def test_a_copy_holds_the_time_off_that_it_was_converted_with(cli, off, days):
    Path("plan.csv").write_text(PLAN.replace("B,2", f"B,{days}"))
    saved = save(cli, "plan.csv", *DATED, "--off", f"Ann={off}")
    cli("convert", "plan.csv", *DATED, "--off", f"Ann={off}", "-o", "copy.json")
    assert cli("verify", "copy.json", "r.json").code == 0
    saved["reading"]["off"] = "Ann=2027-03-05"
    Path("r.json").write_text(json.dumps(saved))
    assert cli("verify", "copy.json", "r.json").code == 1


def test_a_copy_whose_table_is_gone_says_so(cli):
    save(cli, "plan.csv", *DATED, "--resources", "team.csv")
    cli("convert", "plan.csv", *DATED, "--resources", "team.csv", "-o", "copy.json")
    assert "Warning" not in cli("verify", "copy.json", "r.json").out
    Path("team.csv").unlink()
    run = cli("verify", "copy.json", "r.json")
    assert run.code == 0 and "Warning: the result was made with a table that was not" in run.out


def test_a_table_that_solve_made_points_to_the_original(cli):
    own_json("2027-03-01")
    Path("p.json").write_text(Path("p.json").read_text().replace('"A"', '"A", "deadline": 4'))
    save(cli, "p.json", to="d.xlsx")
    assert "Give that file as the plan" in cli("audit", "d.xlsx", "--schedule", "d.xlsx").err
    assert cli("audit", "p.json", "--schedule", "d.xlsx").code == 0
