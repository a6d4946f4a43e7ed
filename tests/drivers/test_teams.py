"""Plans in which jobs choose and pause, held to a brute force from the model to the verdict."""

import importlib.util
import json
import re
from collections import Counter
from dataclasses import replace
from random import Random

import clingo
import pytest
from team_oracle import crowded_team, lateness, least_lateness, mixed_case, random_team
from team_steps import parts_of

import p2asp
from p2asp import InputError, Instance, Job, Link, Resource, checker

TERMS = [
    *(f"statement {kind}" for kind in ("start", "end", "runs", "holds", "takes")),
    *(f"premise {kind}" for kind in ("runs", "takes", "choice", "span", "slot")),
]


def solved_rightly(seeds, most_jobs=4):
    """Counts what the answers hold."""
    seen = Counter()
    for seed in seeds:
        case = mixed_case(seed, most_jobs)
        result = p2asp.solve(case.instance, certify=True, **case.options)
        assert result.status in ("optimal", "infeasible"), seed
        assert least_lateness(case.instance, result.lmax, case.down) is None, seed
        if result.schedule:
            assert lateness(case.instance, result.schedule, case.down) == result.lmax, seed
        assert p2asp.verify(case.instance, result.to_json()).verdict != "rejected", seed
        seen.update({result.status, result.proof, *case.rules, *parts_of(result.certificate)})
    return seen


def test_solve_equals_the_brute_force():
    seen = solved_rightly([*range(220), 351, 367])
    assert seen.keys() >= {
        *("optimal", "infeasible", "machine", "downtime", "together", "lag", "exclusive"),
        *("chained", "forced", "window", "blocked", "overload", "empty", "lemma"),
        *("pool any", "pool machines", "pool exclusive"),
        *("premise link", *TERMS),
    }
    assert seen["certificate"] >= 218


def idle_features_solved_rightly(seeds):
    for seed in seeds:
        plan = random_team(seed, 4)
        jobs = [replace(job, one_of=(), pauses=False) for job in plan.jobs]
        idle = [Job("x", pauses=True), Job("x", duration=0, one_of=[["a", "b"]])][seed % 2]
        plan = Instance([*jobs, idle], plan.machines, resources=plan.resources)
        result = p2asp.solve(plan, certify=True)
        assert result.proof == "certificate" and p2asp.verify(plan, result), seed
        assert least_lateness(plan, result.lmax) is None, seed


def test_a_choice_or_a_pause_may_have_no_effect():
    jobs = [Job("idle", pauses=True), Job("work", duration=2, uses={"bob": 1})]
    result = p2asp.solve(Instance(jobs, resources={"bob": Resource(1, [(1, 1)])}))
    assert (result.lmax, result.proof) == (4, "certificate")
    idle_features_solved_rightly(range(30))


def audited_rightly(seeds, blind):
    seen = Counter()
    for seed in seeds:
        case = mixed_case(seed)
        best = least_lateness(case.instance, down=case.down)
        # With no time, solve gives its first schedule, which is not always the best.
        first = p2asp.solve(case.instance, time_limit=0, **case.options)
        if not first.schedule:
            continue
        outcome = p2asp.audit(case.instance, schedule=first, blind=blind)
        assert (outcome.lmax, outcome.optimum) == (first.lmax, best), seed
        assert outcome.verdict == ("confirmed" if first.lmax == best else "suboptimal"), seed
        if outcome.better_schedule:
            assert lateness(case.instance, outcome.better_schedule, case.down) == best, seed
        seen.update([outcome.verdict, outcome.method])
    return seen


@pytest.mark.parametrize("blind", [False, True])
def test_audit_finds_the_optimum_of_the_brute_force(blind):
    methods = {"blind"} if blind else {"bound", "search"}
    assert audited_rightly(range(36), blind).keys() == {"confirmed", "suboptimal", *methods}


@pytest.mark.parametrize(("size", "per_day"), [(20, 1), (15, 8), (60, 1), (400, 8)])
def test_the_executable_definition_agrees(size, per_day, shared, tmp_path):
    spec = importlib.util.spec_from_file_location("teams", shared / "tools/teams.py")
    spec.loader.exec_module(teams := importlib.util.module_from_spec(spec))
    document = teams.generate(size, 0, per_day)
    (tmp_path / "plan.json").write_text(json.dumps(document))
    plan = p2asp.load(tmp_path / "plan.json")
    result = p2asp.solve(plan, time_limit=0.5)
    assert teams.lateness(document, json.loads(result.to_json())["schedule"]) == result.lmax
    assert p2asp.verify(plan, result).verdict != "rejected"


def exported_rightly(seeds, cli, folder):
    for seed in seeds:
        case = mixed_case(seed)
        (folder / "plan.json").write_text(case.instance.to_json())
        words = [f"--rules={name}" for name in case.rules]
        words += [f"--const={key}={value}" for key, value in case.options["constants"].items()]
        assert cli("facts", folder / "plan.json", *words, "--export", folder / str(seed)).code == 0
        control, found = clingo.Control(["--warn=none"]), [None]
        control.load(str(folder / str(seed) / "program.lp"))
        control.ground()
        with control.solve(yield_=True) as models:
            for model in models:
                found += map(int, re.findall(r"\blmax\((-?\d+)\)", str(model)))
        assert found[-1] == least_lateness(case.instance, down=case.down), seed


def test_plain_clingo_solves_the_export(cli, tmp_path):
    exported_rightly(range(18), cli, tmp_path)


def later(plan, delay):
    """The same plan, with nothing released before the delay is over."""
    jobs = [
        replace(
            job,
            release=job.release + delay,
            deadline=None if job.deadline is None else job.deadline + delay,
            fixed=None if job.fixed is None else job.fixed + delay,
        )
        for job in plan.jobs
    ]
    resources = {
        name: Resource(each.capacity, [(first + delay, last + delay) for first, last in each.off])
        for name, each in plan.resources.items()
    }
    return Instance(jobs, plan.machines, resources=resources)


def delayed_rightly(seeds, delay):
    """Counts the proofs. The search may decline such times, if it says so."""
    proved = 0
    for seed in seeds:
        plan = random_team(seed, 4) if seed % 2 else crowded_team(seed, 4)
        best, far = least_lateness(plan), later(plan, delay)
        if best is not None and all(job.deadline is None for job in plan.jobs):
            best += delay
        result = p2asp.solve(far, certify=True)
        assert p2asp.verify(far, result.to_json()).verdict != "rejected", seed
        if any("cannot be applied beyond slot" in note for note in result.notes):
            assert best is None or result.lower_bound <= best, seed
            continue
        assert (result.lmax, result.proof) == (best, "certificate"), seed
        verdict = best is not None and p2asp.audit(far, schedule=result).verdict
        assert verdict not in ("invalid", "suboptimal"), seed
        proved += 1
    return proved


@pytest.mark.parametrize("delay", [10**8, 2**31 - 6, 10**17])
def test_very_late_times_change_no_answer(delay):
    assert delayed_rightly(range(12), delay) >= 8


@pytest.mark.parametrize("away", [10**3, 2**32, 10**17])
def test_a_pause_may_be_very_long(away):
    people = {"ann": Resource(1, [(2, away)]), "bob": Resource(1, [(3, 2 * away)])}
    jobs = [Job(name, 0, duration=4, one_of=[["ann", "bob"]], pauses=True) for name in "ab"]
    plan = Instance([*jobs, Job("c", 0, [Link("a", "FF", 1)])], resources=people)
    result = p2asp.solve(plan, time_limit=2)
    # Ann does both, the first with a pause, long before Bob is back.
    assert result.lower_bound <= away + 7 == result.lmax
    assert p2asp.verify(plan, result).verdict != "rejected"
    assert p2asp.audit(plan, schedule=result, time_limit=2).verdict in ("confirmed", "undecided")


def test_the_saved_samples_hold_every_term_about_people(root):
    seen, trusted = set(), set()
    for path in (root / "tests/saved").glob("*.result.json"):
        result = json.loads(path.read_text())
        if result["format"] == "p2asp-result/3":
            seen.update(parts_of(result["certificate"]))
            instance = json.loads(
                path.with_name(path.name.replace(".result", ".instance")).read_text()
            )
            _, trust = checker.check_with_trust(checker.read_instance(instance), result)
            trusted |= {(kind, type(what)) for case in trust.cases for kind, _, what, _ in case}
    assert seen >= {"pool any", "pool machines", *TERMS}
    assert trusted >= {("end", int), ("holds", str), ("holds", tuple)}


def test_the_checker_alone_reads_format_3(tmp_path, capsys):
    path, saved = tmp_path / "plan.json", tmp_path / "result.json"
    for seed in Random(0).sample(range(1000), 20):
        case = mixed_case(seed)
        path.write_text(case.instance.to_json())
        saved.write_text(p2asp.solve(case.instance, certify=True, **case.options).to_json())
        assert checker.main(str(path), str(saved)) == 0, (seed, capsys.readouterr())


@pytest.mark.parametrize("needs", [{"uses": {"ann": 1}}, {"one_of": [["ann", "bob"]]}])
@pytest.mark.parametrize(("start", "code"), [(8, 0), (9, 1)])
def test_nobody_works_beyond_the_time_off_that_is_known(needs, start, code, cli, tmp_path):
    path, saved = tmp_path / "plan.json", tmp_path / "result.json"
    people = {"ann": {"off": [[4, 4]]}, "bob": {}}
    document = {"format": "p2asp-instance/3", "resources": people, "off_known_until": {"ann": 9}}
    path.write_text(json.dumps(document | {"jobs": [{"id": "a"} | needs]}))
    result = json.loads(p2asp.solve(p2asp.load(path)).to_json())
    result["schedule"][0] |= {"start": start, "end": start + 1}
    result["schedule"][0] |= {"chosen": ["ann"]} if "one_of" in needs else {}
    claims = {"status": "feasible", "proof": "none", "lmax": start + 1, "makespan": start + 1}
    saved.write_text(json.dumps(result | claims))
    assert checker.main(str(path), str(saved)) == cli("verify", path, saved).code == code


@pytest.mark.parametrize(
    ("fields", "message"),
    [
        ({"one_of": "ab"}, "must be a list of lists"),
        ({"one_of": ["ann"]}, "must be a list of lists"),
        ({"one_of": None}, "must be a list of lists"),
        ({"one_of": [["ann"], []]}, 'list 2 of "one_of" is empty'),
        ({"one_of": [["ann", None]]}, 'a name in "one_of"'),
        ({"one_of": [["ann"]] * 201}, "201 lists, and the limit is 200"),
        ({"one_of": [["anne"]]}, 'may choose the unknown resource "anne".*"ann"'),
        ({"one_of": [["ann", "ann"]] * 2}, "must choose 2"),
        ({"one_of": [["ann"], ["bob"], ["ann", "bob"]]}, "must choose 3"),
        ({"one_of": [["ann"]], "uses": {"ann": 1}}, "must choose 1 .* can have none"),
        ({"one_of": [["gone"]]}, "must choose 1 .* can have none"),
        ({"pauses": 1}, '"pauses" must be true or false'),
        ({"priority": 1.5}, "the priority"),
        ({"priority": True}, "the priority"),
    ],
)
def test_a_job_that_makes_no_sense_is_refused_by_name(fields, message):
    with pytest.raises(InputError, match=f'job "x".*{message}'):
        Instance([Job("x", **fields)], resources={"ann": 1, "bob": 1, "gone": 0})


def test_lists_that_only_a_matching_can_serve():
    lists = [["a", "b", "c"], ["a", "b"], ["a"]]
    plan = Instance([Job("x", one_of=lists)], resources=dict.fromkeys("abc", 1))
    assert [tuple(row.chosen) for row in p2asp.solve(plan).schedule] == [("c", "b", "a")]


def test_a_job_with_no_end_in_its_window_still_gets_a_certificate():
    result = p2asp.solve(random_team(1252, 4))
    assert (result.lmax, result.proof) == (7, "certificate")
