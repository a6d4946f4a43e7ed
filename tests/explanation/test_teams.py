"""Causes and advice where jobs choose and pause, held against a brute force or followed by hand."""

from dataclasses import replace
from itertools import pairwise

import pytest
from explanation.following import follow, is_kept, pieces_of_advice
from team_oracle import least_lateness, random_team

import p2asp
from p2asp import Instance, Job, Link, Resource, explain, solve
from p2asp.checker import Trust
from p2asp.display.times import Times
from p2asp.explanation.rule_costs import _case
from p2asp.findings.cause import Chain, find_cause, tightest_chain, unhindered
from p2asp.findings.crowding import Crowding, resources_in

TEAM = "Name,Role,Availability\nAnn,Backend,\nBob,Backend,\nCy,Design,60%\n"
LEAVE = Instance(
    [Job("build", 7, duration=5, uses={"Ann": 1})], resources={"Ann": Resource(1, [(3, 4)])}
)


def with_room_for_all(plan):
    resources = {name: replace(each, capacity=99) for name, each in plan.resources.items()}
    return replace(plan, machines=None, resources=resources)


def chain_alone(plan, chain):
    """Only the chain's jobs and links, in a plan whose Lmax is the end of the last."""
    by_id, jobs = {job.id: job for job in plan.jobs}, []
    for before, name in pairwise([None, *chain.jobs]):
        job = by_id[name]
        links = [link for link in job.links if link.id == before]
        release, due = max(job.release, job.fixed or 0), 0 if name == chain.jobs[-1] else None
        jobs.append(
            replace(job, after=links, release=release, deadline=due, fixed=None, hard=False)
        )
    return with_room_for_all(replace(plan, jobs=jobs))


def test_no_chain_and_no_count_of_work_claims_more_than_is_so():
    exact = chains = crowds = 0
    for seed in range(150):
        plan = random_team(seed, 4)
        result = solve(plan)
        cause, durations = find_cause(plan, result), {job.id: job.duration for job in plan.jobs}
        for chain in [tightest_chain(plan, result), *[cause] * isinstance(cause, Chain)]:
            end = least_lateness(chain_alone(plan, chain))
            work = sum(durations[job] for job in chain.jobs)
            assert chain.end <= end and chain.time_off >= 0, seed
            assert chain.end - chain.begin == work + chain.lags + chain.time_off
            chains, exact = chains + 1, exact + (chain.end == end)
        if isinstance(cause, Crowding) and (names := resources_in(cause.pool)):
            crowds += 1
            assert cause.work > cause.room or result.lmax <= 0
            assert cause.room == sum(
                each.capacity
                for each in map(plan.resources.get, names)
                for slot in range(cause.begin, cause.end)
                if not any(first <= slot <= last for first, last in each.off)
            )
    assert exact > 0.9 * chains and crowds > 5


def test_any_plan_can_be_explained_in_full_and_job_by_job():
    for seed in range(25):
        plan = random_team(seed)
        assert "inf" not in explain(plan, full=True) + explain(plan, job="j0")


def test_links_alone_leave_time_off_out():
    plan = replace(LEAVE, jobs=[replace(LEAVE.jobs[0], pauses=True), Job("ship", 6, ["build"])])
    assert (solve(plan).lmax, unhindered(plan, solve(plan))) == (2, 0)


def test_a_pause_is_told_in_the_chain_the_proof_and_the_job():
    build = replace(LEAVE.jobs[0], pauses=True, deadline=None)
    plan = replace(LEAVE, jobs=[build, Job("ship", 6, [Link("build", "SS", 6)])])
    assert '"build" -> "ship" takes 7 slots' in explain(plan)
    assert " it (start to start, +6 slots)" in explain(plan, full=True)
    assert "It pauses from time 3 to time 5." in explain(plan, job="build")
    plan = replace(plan, jobs=[replace(build, deadline=6)])
    text = explain(plan, full=True)
    assert "takes 7 slots (allowing for 2 slots of waiting because of time off)" in text
    assert "end by time 6, and time off leaves too little of that" in text


def test_a_slip_into_a_pause_is_not_called_as_long_as_the_delay():
    short = Job("short", duration=3, uses={"Ann": 1}, pauses=True)
    text = explain(replace(LEAVE, jobs=[short, Job("long", duration=6)]), job="short")
    assert "It can start 1 slot later, to end at time 6" in text


def test_the_cases_of_a_rules_file_tell_choices_and_ends():
    cases = [[("holds", "build", "Ann", True), ("end", "build", 6, True)]]
    parts = _case(Times(LEAVE), Trust(cases, {"build": (0, 2)}, {"build": (5, 9)}), 0)
    words = "".join(part for part in parts if isinstance(part, str))
    assert words == ' gets "Ann", and  ends between time 6 and time 9'


def test_pausing_is_advised_only_where_it_helps():
    assert "- Let jobs pause over time off: every deadline is then met." in explain(LEAVE)
    on_time = replace(LEAVE, jobs=[replace(LEAVE.jobs[0], deadline=10)])
    assert "every deadline would have 3 slots or more to spare" in explain(on_time)
    for change in ({"pauses": True, "deadline": 6}, {"duration": 3, "deadline": 2}):
        assert "pause" not in explain(replace(LEAVE, jobs=[replace(LEAVE.jobs[0], **change)]))


def test_a_list_with_no_role_is_named_by_its_members():
    jobs = [Job(name, 2, duration=2, one_of=[["Ann", "Bob"]]) for name in "abc"]
    text = explain(Instance(jobs, resources={"Ann": 1, "Bob": 1}))
    assert 'the group ("Ann", "Bob") has 6 slots of work between its members' in text
    assert 'Add one more to choose from beside "Ann", "Bob": every deadline is then met.' in text


@pytest.mark.parametrize(
    ("owners", "action"),
    [
        (["Backend"] * 3, 'Add one more "Backend"'),
        (["Ann", "Ann", "Cy"], 'Let any "Backend" do the jobs of "Ann"'),
        (["Cy", "Cy", "Ann"], 'Add one more "Design" and let any of them do the jobs of "Cy"'),
        (["Ann or Cy"] * 3, 'Add one more to choose from beside "Ann", "Cy"'),
    ],
)
def test_advice_about_people_holds_when_followed_in_the_files(tmp_path, owners, action):
    path, team = tmp_path / "plan.csv", tmp_path / "team.csv"
    rows = [f"t{number},3,{owner},2027-03-03\n" for number, owner in enumerate(owners)]
    path.write_text("Task,Days,Owner,Due\n" + "".join(rows))
    team.write_text(TEAM)
    options = {"use": "all", "start": "2027-03-01", "resources": team, "pause": True}
    plan = p2asp.load(path, **options)
    text = explain(plan, full=True)
    (piece,) = [piece for piece in pieces_of_advice(text) if piece.startswith(f"{action}:")]
    assert "every deadline is then met" in piece and "--capacity" not in text
    edited = p2asp.load(path, **follow(piece, path, options)[0])
    assert is_kept(piece, (plan, solve(plan)), (edited, solve(edited)))


def test_advice_names_the_cells_of_a_workbook_that_holds_its_own_team(root):
    options = {"use": "all", "start": "2027-03-01", "resources": "Team", "pause": True}
    text = explain(p2asp.load(root / "tests/readers/team/week1.xlsx", **options))
    assert 'add a row with "Name" "Newcomer" and "Role" "Design" to sheet "Team".' in text
    assert 'Clear cell C7 of sheet "Team".' in text and "not on the file" not in text
    assert 'Replace "Marco" with "Backend" in cells E6, E9, E14, E17, E38 of sheet "Plan".' in text
    assert "C3" not in text  # Marco's availability is no part of his leave.
    # The role's own members are enough, so nobody need be hired for it.
    assert 'Let any "Backend" do' in text and 'Add one more "Backend" and' not in text


@pytest.mark.parametrize("cell", ["Ann", "Ann (backend)"])
def test_advice_finds_a_first_name_and_allows_for_a_short_week(tmp_path, cell):
    path = tmp_path / "plan.csv"
    path.write_text(f"Task,Days,Owner,Due\na,4,{cell},2027-03-04\nb,3,{cell},2027-03-04\n")
    team = b"Name,Role,Availability\nAnn Lee,Backend,\nBob,Backend,60%\n"
    text = explain(p2asp.load(path, use="all", start="2027-03-01", resources=team))
    assert f'is then met. Replace "{cell}" with "Backend" in "Owner" on lines 2, 3.' in text


def test_a_chain_that_explains_a_part_shows_the_delay_that_it_adds_up_to(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text(
        "Task,Days,Owner,After,Due\nSpec,1.5,Ann,,\nAPI,6,Backend,Spec,2027-03-12\n"
        "DB,4,Backend,Spec,2027-03-11\nAuth,3,Bob,Spec,\nTest,2,2 testers,API; DB,2027-03-16\n"
    )
    team = (
        b"Name,Role,Availability,Leave\nAnn,Backend,,2027-03-04..2027-03-08\nBob,Backend,60%,\n"
        b"Cy,Tester,Tue-Fri,\nDee,Tester,50%,2027-03-16\n"
    )
    options = {"start": "2027-03-01", "holidays": "2027-03-10", "pause": True}
    text = explain(p2asp.load(path, use="all", resources=team, **options))
    assert "takes 15.5 working days" in text and "has only 11 working days" in text
    assert "a delay of at least 4.5 working days" in text
    assert "ends halfway through 2027-03-24" in text


def test_a_job_that_needs_a_whole_role_is_left_as_it_is(tmp_path):
    path = tmp_path / "plan.csv"
    path.write_text("Task,Days,Owner,Due\na,2,Ann,4\nb,2,Ann,4\nc,2,all backend,4\nd,2,Ann,4\n")
    text = explain(p2asp.load(path, use="all", resources=b"Name,Role\nAnn,Backend\nBob,Backend\n"))
    assert 'Replace "Ann" with "Backend"' in text and "not on the file" not in text
