import json

import pytest

from p2asp import Instance, Job
from p2asp.drivers import sweep
from p2asp.messages.notes import OneSlot


@pytest.fixture
def plan(tmp_path):
    path = tmp_path / "plan.json"
    path.write_text(Instance([Job(name, 2) for name in "abcdef"]).to_json())
    return path


@pytest.mark.parametrize(
    ("counts", "machines"), [("1..3", [1, 2, 3]), ("4", [4]), ("8, 2,1..2", [1, 2, 8])]
)
def test_json_is_a_list_of_rows(cli, plan, counts, machines):
    rows = json.loads(cli("sweep", plan, "-m", counts, "--json", "--jobs", 1).out)
    assert [row["machines"] for row in rows] == machines
    for row in rows:
        assert row["greedy"] == row["lmax"] == row["lower_bound"] == -(-6 // row["machines"]) - 2
        assert (row["status"], row["proof"]) == ("optimal", "certificate")


def test_the_table_is_the_same_on_several_processes(cli, plan):
    run = cli("sweep", plan, "--jobs", 2)
    assert run == cli("sweep", plan, "--jobs", 1)
    assert run.out.splitlines()[8].split() == ["8", "-1", "-1", "-1", "optimal", "certificate"]
    assert "Fewest machines that meet every deadline: 3." in run.out


def test_with_and_without_rules(cli, plan, tmp_path):
    (tmp_path / "late.lp").write_text(':- start("a",T), T < 4.')
    run = cli("sweep", plan, "-m", 3, "--rules", tmp_path / "late.lp", "--jobs", 1)
    assert run.out.splitlines()[1].split() == ["3", "0", "0", "3", "3", "optimal", "certificate"]


def test_exit_codes_under_rules(cli, plan, tmp_path):
    words = ["sweep", plan, "--rules", "hard-deadlines", "--jobs", 1, "-m"]
    assert [cli(*words, counts).code for counts in ("2..3", "2")] == [0, 1]
    (tmp_path / "late.lp").write_text(':- start("a",0).')
    assert cli(*words, 3, "--rules", tmp_path / "late.lp", "--time-limit", 0).code == 3


def test_a_fault_in_rules_is_reported_from_a_worker(cli, plan, tmp_path):
    (tmp_path / "bad.lp").write_text("\n:- start(")
    run = cli("sweep", plan, "--rules", tmp_path / "bad.lp", "--jobs", 2)
    assert (run.code, "bad.lp" in run.err, "Traceback" in run.err) == (2, True, False)


def test_ctrl_c_still_gives_every_row(cli, root, monkeypatch):
    solve_row = sweep.solve_row

    def interrupted(task):
        if task.machines == 3 and task.time_limit:
            raise KeyboardInterrupt
        return solve_row(task)

    monkeypatch.setattr(sweep, "solve_row", interrupted)
    case = root / "tests/cases/greedy-on-three-machines.json"
    rows = json.loads(cli("sweep", case, "-m", "2..3", "--json", "--jobs", 1).out)
    assert [row["status"] for row in rows] == ["optimal", "feasible"]
    assert rows[1]["notes"] == ["The search stopped early: it was interrupted."]


@pytest.mark.parametrize("counts", ["0", "3..1", "1..", "a", "", "1,,2", "1..999999999999"])
def test_bad_counts(cli, plan, counts):
    run = cli("sweep", plan, "-m", counts)
    assert (run.code, "count" in run.err.splitlines()[-1]) == (2, True)


def test_counts_with_no_schedule_and_unlimited_machines(cli, plan):
    plan.write_text(Instance([Job(name, 2, duration=2, hard=True) for name in "abc"]).to_json())
    run = cli("sweep", plan, "-m", "Unlimited,2..3", "--jobs", 1)
    assert [line.split()[:5] for line in run.out.splitlines()[1:4]] == [
        ["2", "-", "-", "-", "infeasible"],
        ["3", "0", "0", "0", "optimal"],
        ["unlimited", "0", "0", "0", "optimal"],
    ]
    assert (run.code, "Fewest machines that allow a schedule: 3." in run.out) == (0, True)
    run = cli("sweep", plan, "-m", "1..2", "--jobs", 1)
    assert (run.code, "With enough machines there is one, with Lmax 0." in run.out) == (1, True)


def test_one_person_is_not_helped_by_machines(cli, plan):
    jobs = [Job(name, 4, duration=2, uses={"ann": 1}) for name in "abc"]
    plan.write_text(Instance(jobs, resources={"ann": 1}).to_json())
    run = cli("sweep", plan, "-m", "1..2", "--json", "--jobs", 1)
    assert [row["machines"] for row in json.loads(run.out)] == [1, 2]
    assert "Lmax is always at least 2" in run.err
    assert "stop helping at 1" in run.err


def test_ignored_durations_are_the_first_thing_said(cli, root):
    words = ["sweep", root / "examples/formats/team.csv", "-m", 2, "--start", "2027-03-01"]
    for text in (cli(*words, "--jobs", 1).out, cli(*words, "--json", "--jobs", 1).err):
        assert text.startswith(f"Warning: {OneSlot.lead}") and "--use" in text.splitlines()[0]
        assert "Fewest machines" not in text


@pytest.mark.parametrize(
    ("rule", "is_read"), [("resource", True), ("own.lp", True), ("lag", False)]
)
def test_what_the_rules_read_is_not_called_left_out(cli, tmp_path, rule, is_read):
    table, own = tmp_path / "rig.csv", tmp_path / "own.lp"
    table.write_text("id,after,resource\na,,rig\nb,,rig\n")
    own.write_text(':- attr(J,"resource","rig"), start(J,0).')
    run = cli("sweep", table, "-m", "1,2", "--rules", own if rule == own.name else rule)
    assert run.code == 0 and run.out.count("unless a rule") == (0 if is_read else 2)
