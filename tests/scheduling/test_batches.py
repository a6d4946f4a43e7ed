"""Batches and anchors, made tiny, against the plain formula."""

import random
from collections import Counter

import pytest

import p2asp
from p2asp import Instance, Job
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.unit import batches
from p2asp.scheduling.unit.anchor import Anchor

SHAPES = {
    "window": lambda r, j: [r.randrange(max(0, j - 5), j) for _ in range(r.randint(1, 3))],
    "sparse": lambda r, j: [r.randrange(j) for _ in range(r.randint(0, 3))],
    "chains": lambda r, j: [j - 3] * (j >= 3),
    "tree": lambda r, j: [(j - 1) // 2],
    "hubs": lambda r, j: [j - j % 25] if j % 25 else range(j - 24, j),
    "layers": lambda r, j: [
        i for i in range(max(0, j // 4 * 4 - 4), j // 4 * 4) if r.random() < 0.7
    ],
}


def shaped(shape, seed, machines, size=120):
    r = random.Random(seed)
    deadline = [
        lambda j: 0,
        lambda j: r.randint(j // (2 * machines), j // machines + 3),
        lambda j: r.choice([None, r.randint(0, size)]),
        lambda j: j * 10 ** (seed % 12) + r.randint(0, 3),
    ][seed % 4]
    jobs = [Job(j, deadline(j), SHAPES[shape](r, j) if j else []) for j in range(size)]
    r.shuffle(jobs)
    return Instance(jobs, machines)


def descendants_of(problem):
    found = [set() for _ in problem.ids]
    for job in reversed(problem.order):
        for later in problem.successors[job]:
            found[job] |= found[later] | {later}
    return found


def latest_end(forced, descendants, due, machines):
    return due + -sum(forced[job] <= due for job in descendants) // machines


def plainly_forced(problem):
    forced, descendants = list(problem.deadlines), descendants_of(problem)
    for job in reversed(problem.order):
        for count, due in enumerate(sorted(forced[other] for other in descendants[job]), 1):
            forced[job] = min(forced[job], due + -count // problem.machines)
    return forced


@pytest.fixture
def tiny(monkeypatch):
    sizes = {"_FEWEST_IN_BATCHES": 0, "_BATCH": 9, "_LARGEST_REGION": 45, "_MARGIN": 8}
    for name, size in (sizes | {"_MOST_AT_ONCE": 0}).items():
        monkeypatch.setattr(batches, name, size)


@pytest.mark.parametrize("shape", SHAPES)
def test_batches_give_the_formulas_values_and_true_witnesses(shape, tiny, monkeypatch):
    monkeypatch.setattr(batches, "_EFFORT", 10**6)
    monkeypatch.setattr(batches, "_SAVINGS", 10**6)
    calls, free_places = Counter(), Anchor.free_places
    monkeypatch.setattr(Anchor, "free_places", lambda *a: calls.update("x") or free_places(*a))
    for seed in range(24):
        machines = 1 + seed // 4 % 3
        forwards = Problem.of(shaped(shape, seed, machines), machines)
        for problem in (forwards, forwards.mirror):
            forced, witnesses, is_complete = batches.unit_deadlines(problem)
            assert is_complete and forced == plainly_forced(problem)
            for job, descendants in enumerate(descendants_of(problem)):
                if forced[job] < problem.deadlines[job]:
                    assert latest_end(forced, descendants, witnesses[job], machines) == forced[job]
    assert calls, "no anchor was ever used"


@pytest.mark.parametrize("shape", SHAPES)
def test_deadlines_that_count_only_successors_still_hold(shape, tiny, monkeypatch):
    monkeypatch.setattr(batches, "_SAVINGS", 0)
    for seed in range(8):
        problem = Problem.of(shaped(shape, seed, 2), 2)
        forced, _, is_complete = batches.unit_deadlines(problem)
        assert not is_complete
        assert all(a >= b for a, b in zip(forced, plainly_forced(problem), strict=True))
        assert all(forced[j] < forced[k] for j in problem.order for k in problem.successors[j])


def test_a_hub_still_counts_all_its_descendants(tiny, monkeypatch):
    monkeypatch.setattr(batches, "_SAVINGS", 0)
    jobs = [Job("hub"), *(Job(k, after=["hub" if k < 10 else k % 10]) for k in range(40))]
    assert batches.unit_deadlines(Problem.of(Instance(jobs), 2)).deadlines[0] == -20


def test_an_answer_says_when_not_every_descendant_was_counted(tiny, monkeypatch):
    instance = shaped("sparse", 1, 2)
    monkeypatch.setattr(batches, "_SAVINGS", 0)
    rough = p2asp.solve(instance)
    monkeypatch.setattr(batches, "_MOST_AT_ONCE", 120)
    exact = p2asp.solve(instance)
    assert rough.lmax == exact.lmax and p2asp.verify(instance, rough)
    assert "only their successors" in rough.notes[-1] and not exact.notes
