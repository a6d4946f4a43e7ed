import csv
import dataclasses
import json
import random

import pytest
from oracle import (
    brute_force,
    greedy_trap,
    layered_instance,
    needing,
    random_instance,
    require_valid,
)

import p2asp
from p2asp import InputError, Instance, Job, checker
from p2asp.drivers import solve as driver
from p2asp.readers import load_bytes
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock

FAR = 10**12


def require_certified(instance, expected):
    result = p2asp.solve(instance)
    require_valid(instance, result)
    assert (result.status, result.proof) == ("optimal", "certificate")
    assert result.lmax == result.lower_bound == expected
    assert p2asp.verify(instance, result.to_json()).verdict == "verified"


@pytest.mark.parametrize("releases", [False, True])
@pytest.mark.parametrize("machines", [1, 2, 3, 4, 5])
def test_results_equal_brute_force(machines, releases):
    for seed in range(150):
        for instance in (
            random_instance(seed, machines, releases=releases),
            layered_instance(seed, 13, machines, releases, widest=2 * machines),
        ):
            require_certified(instance, brute_force(instance))


@pytest.mark.parametrize("machines", [1, 2])
def test_the_greedy_is_exact_on_two_machines_with_releases_at_any_scale(machines):
    for seed in range(150):
        r = random.Random(seed)
        jobs = list(layered_instance(seed, 40, machines, releases=True, widest=4).jobs)
        for index in r.sample(range(40), 4):
            change = r.choice([{"release": FAR}, {"deadline": FAR}, {"deadline": None}])
            jobs[index] = dataclasses.replace(jobs[index], **change)
        instance = Instance(jobs, machines)
        require_certified(instance, driver.greedy(instance, machines)[1])


@pytest.mark.parametrize(
    ("jobs", "machines", "expected"),
    [
        ([], 2, 0),
        ([Job("a")], 2, 1),
        ([Job("a", -5), Job("b")], 1, 6),
        ([Job("a", FAR), Job("b", FAR + 1, ["a", "a"])], 2, 1 - FAR),
        ([Job("a", -FAR), Job("b", FAR), Job("c", 0, release=FAR + 5)], 2, FAR + 6),
        ([Job("a", 0, release=-3)], 10**15, 1),
        ([Job("a"), Job("b", after=["a"]), Job("c", 1, ["a", "b"])], 3, 2),
        ([Job(f"{k}", after=[f"{k - 1}"] if k else []) for k in range(10_000)], 2, 10_000),
        ([Job(name, 1) for name in ('a "b"', "c\\n", "{{ 1 }}", "работа", "e\nf", "%* g")], 2, 2),
    ],
    ids=range(9),
)
def test_ordinary_oddities_are_solved_and_audited(jobs, machines, expected):
    instance = Instance(jobs, machines)
    require_certified(instance, expected)
    for blind in [False] + [True] * (len(jobs) < 100):
        outcome = p2asp.audit(instance, blind=blind)
        assert (outcome.verdict, outcome.optimum) == ("confirmed", expected)
        assert outcome.method == ("blind" if blind else "bound")


def test_ties_go_by_input_order_and_lateness_by_the_original_deadlines():
    result = p2asp.solve(Instance([Job("z", 9), Job("y", 9), Job("x", 2, ["w"]), Job("w", 9)], 1))
    assert [row.id for row in result.schedule] == ["w", "x", "z", "y"]
    assert result.lmax == 0


def test_a_bound_that_rests_on_the_solver_says_so(monkeypatch):
    monkeypatch.setattr("p2asp.asp.inquiry.USUAL_LEMMAS", 1)
    instance = needing("solver")
    result = p2asp.solve(instance)
    assert (result.status, result.proof) == ("optimal", "solver")
    assert result.certificate["bound"] < result.lower_bound
    assert p2asp.verify(instance, result).verdict == "partial"
    assert p2asp.audit(instance, schedule=result, blind=True).verdict == "confirmed"
    certified = p2asp.solve(instance, certify=True)
    assert certified.proof == "certificate" and p2asp.verify(instance, certified)


def test_nine_in_ten_layered_cases_on_four_machines_get_a_certificate():
    proofs = [p2asp.solve(layered_instance(seed, 100, 4)).proof for seed in range(50)]
    assert proofs.count("certificate") >= 45


def test_with_no_time_the_greedy_and_both_bounds_come_back():
    instance = greedy_trap()
    result = p2asp.solve(instance, time_limit=0)
    require_valid(instance, result)
    assert (result.status, result.proof) == ("feasible", "none")
    assert result.lower_bound <= brute_force(instance) < result.lmax
    assert "time limit" in result.notes[-1]


def test_ctrl_c_carries_the_best_result():
    def press(*_):
        raise KeyboardInterrupt

    with pytest.raises(p2asp.Interrupted) as stop:
        driver.solve_with(greedy_trap(), None, Clock(None), RuleSet(), press)
    assert p2asp.verify(greedy_trap(), stop.value.result).verdict == "verified"


def test_a_bug_in_the_bound_cannot_become_a_false_optimal(monkeypatch):
    def overclaim(progress, _):
        progress.offer_certificate(progress.certificate | {"bound": progress.upper})

    monkeypatch.setattr("p2asp.search.stages.try_quickly", overclaim)
    with pytest.raises(checker.Rejected):
        p2asp.solve(greedy_trap())


@pytest.mark.parametrize("options", [{"machines": 0}, {"time_limit": -1}, {"time_limit": "1"}])
def test_bad_arguments_are_refused(options):
    with pytest.raises(InputError):
        p2asp.solve(Instance([]), **options)


def test_published_answers(shared):
    cases = json.loads((shared / "corpus/known_answers.json").read_text())
    assert len(cases) == 29
    for case in cases:
        instance = load_bytes(json.dumps(case["instance"]).encode(), "case.json")
        require_certified(instance, case["lmax"])
        assert p2asp.audit(instance, blind=True).optimum == case["lmax"]


def test_hard_cases_stay_within_their_known_range(shared):
    with (shared / "hard/expected.tsv").open() as table:
        rows = list(csv.DictReader(table, delimiter="\t"))
    for row in rows:
        instance, large = p2asp.load(shared / "hard" / row["file"]), "-1000-" in row["file"]
        result = p2asp.solve(instance, time_limit=1 if large else None)
        require_valid(instance, result)
        assert result.lower_bound <= int(row["known_high"]) and result.lmax >= int(row["known_low"])
        assert large or result.status == "optimal"
    assert len(rows) == 30
