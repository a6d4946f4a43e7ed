import re

import pytest
from display.plans import AWKWARD, MARKUP, TIGHT, saved

from p2asp import Instance


def test_the_conclusion_comes_first(cli, tmp_path):
    run = cli("explain", saved(TIGHT, tmp_path))
    assert (run.code, run.err) == (0, "")
    assert run.out.startswith("The deadlines cannot all be met on 2 machines.\n")


@pytest.mark.parametrize("limit", ["60", "inf"])
def test_the_machine_count_can_be_set(cli, tmp_path, limit):
    run = cli("explain", saved(TIGHT, tmp_path), "-m", 3, "--time-limit", limit)
    assert run.out.startswith("Every deadline can be met on 3 machines.\n")


def test_no_jobs(cli, tmp_path):
    run = cli("explain", saved(Instance([]), tmp_path))
    assert (run.code, run.out.splitlines()[0]) == (0, "There are no jobs to schedule.")


def test_names_cannot_steer_the_terminal(cli, tmp_path):
    path = saved(AWKWARD, tmp_path)
    runs = [
        cli("explain", path, "--all"),
        *(cli("explain", path, "--job", j.id) for j in AWKWARD.jobs),
    ]
    text = "".join(run.out for run in runs)
    assert {run.code for run in runs} == {0}
    assert f'"{MARKUP}"' in text
    assert r'"red\x1b[31m\n' in text
    assert not re.search("[\x00-\x09\x0b-\x1f]", text)


def test_an_unknown_job_is_bad_input(cli, tmp_path):
    run = cli("explain", saved(TIGHT, tmp_path), "--job", "desing")
    assert (run.code, run.out) == (2, "")
    assert 'jobs.json: --job "desing" is not one of its jobs; did you mean "design"?' in run.err


@pytest.mark.parametrize("words", [[], ["--job", "design"]])
def test_rules_that_leave_no_schedule(cli, tmp_path, words):
    run = cli("explain", saved(TIGHT, tmp_path), "--rules", "hard-deadlines", *words)
    assert run.code == 1
    assert "No schedule exists on 2 machines under these rules." in run.out
    assert "These conflict:\n  - hard-deadlines" in run.out


def test_python_says_what_the_command_says(cli, tmp_path):
    import p2asp.explanation.explain
    import p2asp.page.report

    file, page = saved(TIGHT, tmp_path), tmp_path / "page.html"
    assert (
        p2asp.explain(p2asp.load(file), 1, full=True) + "\n"
        == cli("explain", file, "-m", 1, "--all").out
    )
    assert p2asp.explain(TIGHT, job="api") + "\n" == cli("explain", file, "--job", "api").out
    assert p2asp.report(TIGHT, output=page) == page.read_text(encoding="utf-8")
    assert cli("verify", file, page).code == 0
    for function in (p2asp.explain, p2asp.report):
        with pytest.raises(p2asp.InputError, match="expected an Instance"):
            function(str(file))


def test_a_dated_workbook_recalls_the_options_that_were_not_given_again(cli, tmp_path):
    (plan := tmp_path / "plan.csv").write_text("Task,Duration,Owner\nA,3,Ann\n")
    dated, options = tmp_path / "dated.xlsx", ("--use", "all", "--start", "2027-03-01")
    cli("solve", plan, *options, "--off", "Ann=2027-03-02", "-o", dated)
    for words in (["explain"], ["report", "-o", tmp_path / "page.html"]):
        assert "not given again: --off Ann=2027-03-02" in cli(*words, dated, *options).out
