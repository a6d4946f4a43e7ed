from dataclasses import replace

import pytest
from display.plans import TEAM, TIGHT

from p2asp import Instance, Job, explain, load, report, solve
from p2asp.explanation.answer import headline, outlook
from p2asp.explanation.proof import backing
from p2asp.explanation.text import as_text
from p2asp.explanation.why import why
from p2asp.findings.cause import find_cause

NO_SCHEDULE = {"lmax": None, "makespan": None, "schedule": (), "rules": [{"name": "lag"}]}


@pytest.mark.parametrize(
    ("fields", "said", "unsaid"),
    [
        ({}, "No schedule makes the worst delay smaller", "solver"),
        ({"lmax": 2, "lower_bound": 2}, "below 2 rests on the solver's word", "undecided"),
        ({"lmax": 2, "lower_bound": 2}, "accounts for a delay of 1 slot", "undecided"),
        ({"lmax": 2, "status": "feasible"}, "a better schedule may exist", "No schedule makes"),
        ({"lower_bound": 0, "status": "feasible"}, "It is undecided whether", "cannot all"),
        (
            {"rules": [{"name": "x.lp", "text": ""}]},
            "on trust that the schedule obeys",
            "undecided",
        ),
        (NO_SCHEDULE | {"status": "infeasible"}, "exists rests on the solver", "confirmed"),
        (NO_SCHEDULE | {"status": "unknown", "conflict": ["x"]}, "slots searched", "exists"),
    ],
)
def test_the_answer_claims_only_what_was_shown(fields, said, unsaid):
    result = replace(solve(TIGHT), **fields)
    sections = [outlook(TIGHT, result), why(TIGHT, result, find_cause(TIGHT, result), 9)]
    names = {job.id: job.id for job in TIGHT.jobs}
    text = headline(TIGHT, result) + as_text([*sections, backing(TIGHT, result)], names, None)
    assert said in text
    assert unsaid not in text


def test_a_plan_is_answered_in_its_own_names_units_and_dates():
    text = explain(TEAM)
    assert "finishes on 2027-03-15, after 11 working days, and 1 job is late" in text
    assert '"icons" by 1 working day: due 2027-03-12, ends 2027-03-15' in text
    assert '"icons" takes 11 working days (allowing for 6 working days of waiting because' in text
    assert "Suppose" not in text
    jobs = [Job(name, 10, duration=3, uses={"designer": 1}) for name in "abc"]
    assert (
        '"designer" has 9 working days of work to do by 2027-03-12, and only 8 working days to do'
        " it in, allowing for time off"
    ) in explain(replace(TEAM, jobs=jobs))


def test_a_chain_is_told_forwards_and_keeps_both_ends():
    jobs = [Job(f"s{k}", 2990, [f"s{k - 1}"] if k else []) for k in range(3000)]
    assert (
        'The chain "s0" -> "s1" -> "s2" -> 2,994 more jobs -> "s2997" -> "s2998" -> "s2999" takes'
        " 3,000 slots, and has only 2,990 slots"
    ) in explain(Instance(jobs), time_limit=0)


def test_a_conflict_is_told_with_labels_and_dates():
    icons = replace(TEAM.jobs[1], deadline=4, hard=True, label="Icon set")
    text = explain(replace(TEAM, jobs=[icons]))
    assert text.startswith("No schedule exists.\n")
    assert '"Icon set" has a hard deadline of 2027-03-04' in text
    assert 'Let "Icon set" miss its hard deadline: there is then a schedule' in text


@pytest.mark.parametrize("due", [1, 4])
def test_without_its_durations_a_plan_is_not_judged_and_gets_no_advice(tmp_path, due):
    (tmp_path / "plan.csv").write_text(f"id,duration,deadline\na,9,{due}\nb,5,{due}\nc,5,{due}\n")
    first, second, *rest = explain(load(tmp_path / "plan.csv")).splitlines()
    assert first.endswith("with every job taken as one slot (add --use durations).")
    assert second.startswith("Warning: every job was taken as one slot")
    assert not any(words in " ".join(rest) for words in ("can be met", "Add a machine", "Move"))


def test_a_shortage_says_what_sets_its_end_and_what_a_chain_adds():
    jobs = [Job(name, duration=3, uses={"ann": 1}) for name in "ab"]
    jobs.append(Job("ship", 6, ["a", "b"], duration=2))
    text = explain(Instance(jobs, resources={"ann": 1}))
    assert 'It cannot end later, because "ship" must follow.' in text
    assert "would remain" not in text
    text = explain(Instance([*jobs, Job("slow", 4, duration=5)], resources={"ann": 1}))
    assert 'a delay of 1 slot would remain. "slow" takes 5 slots, and has only 4' in text


def test_work_that_would_fit_only_if_cut_up_is_still_a_plain_count():
    text = explain(Instance([Job(name, 5, duration=3) for name in "abcde"], 3))
    assert "15 slots of work to do by time 3, and room for only 9 slots" in text
    assert "Every duration is a multiple of 3 slots" in text


def test_a_plan_on_time_is_told_what_leads_to_its_finish():
    jobs = [Job("a", 2, duration=2, uses={"ann": 1}), Job("b", duration=3, uses={"ann": 1})]
    plan = Instance([*jobs, Job("c", 9, ["b"]), Job("aside")], resources={"ann": 1})
    assert 'reaches its finish through "a" -> "b" -> "c",' in explain(plan)


def test_a_milestone_is_not_told_to_be_due_the_day_before_it_can_happen():
    text = explain(replace(TEAM, jobs=[Job("gate", 5, release=7, duration=0)]))
    assert "by 2 working days: due 2027-03-05, ends the start of 2027-03-10" in text
    assert "from 2027-03-05 to the start of 2027-03-10" in text


def test_a_plan_read_in_part_gets_no_all_clear(tmp_path):
    (tmp_path / "plan.csv").write_text("id,duration,owner,deadline\na,2,Ann,2\nb,2,Ann,2\n")
    page = report(load(tmp_path / "plan.csv", use="durations"))
    assert '<header class="unsure">' in page
    assert "Nothing needs to change in the part that was read" in page


def test_what_the_solver_adds_to_the_proof_is_said():
    result = replace(solve(TIGHT), lmax=3, lower_bound=2, status="feasible")
    section = why(TIGHT, result, find_cause(TIGHT, result), 9)
    names = {job.id: job.id for job in TIGHT.jobs}
    assert "search shows 2 slots to be unavoidable" in as_text([section], names, None)
