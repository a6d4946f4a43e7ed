"""One grounding serves many questions, and the two cores never change an answer."""

import random

import pytest
from plan_oracle import is_valid

import p2asp
from p2asp import Instance, Job, checker
from p2asp.asp.inquiry import Inquiry, Refutation
from p2asp.asp.question import Question
from p2asp.asp.solver import Solver, running
from p2asp.lemmas.steps import lemma_certificate
from p2asp.parallel.child import stop_spares
from p2asp.runtime.limits import Clock
from p2asp.scheduling.narrowing import narrow
from p2asp.scheduling.problem import Problem
from p2asp.scheduling.progress import Progress
from p2asp.scheduling.windows import Overload, Windows
from p2asp.search import efforts, policies
from p2asp.search.trial import Trial, Trials


def scarce(seed, size=12):
    """Jobs that need much of two resources, so that counting seldom settles the makespan."""
    r = random.Random(f"scarce/{seed}")
    jobs = [
        Job(
            f"j{k}",
            after=[f"j{i}" for i in range(k) if r.random() < 1.5 / size],
            duration=r.randint(1, 6),
            uses={"ann": r.randint(0, 6), "rig": r.randint(0, 5)},
        )
        for k in range(size)
    ]
    return Instance(jobs, resources={"ann": 9, "rig": {"capacity": 8, "off": [[3, 3]]}})


def asked_afresh(solver, question):
    return Inquiry(solver).ask(question, None)[0]


def test_a_narrowed_grounding_answers_as_a_fresh_one_does_and_its_lemmas_replay():
    replayed = 0
    with running(Clock(None)) as solver, running(Clock(None)) as other:
        for seed in range(25):
            plan = scarce(seed)
            progress, inquiry = Progress(Problem.of(plan, None)), Inquiry(solver)
            progress.count_work([])
            shared = Trials(inquiry, progress)
            looser, exists, late = None, True, progress.upper
            while exists:
                windows = Windows.forced(progress.sides, late)
                try:
                    if looser:
                        windows.inherit(looser)
                    narrow(windows, solver.clock)
                except Overload:
                    break
                search = Trial(shared, windows)
                exists, starts, _ = search.run(None)
                assert exists is asked_afresh(other, search.question), seed
                if exists:
                    assert is_valid(plan, dict(zip(progress.problem.ids, starts, strict=True)))
                looser, late = windows, late - 1
            if not exists and inquiry.was_narrowed:
                refutation = Refutation(windows, search.question, inquiry.lemmas())
                certificate = lemma_certificate(refutation, solver.clock)
                assert checker.check_certificate(checker.Plan(plan, None), certificate) == late + 2
                replayed += 1
    assert replayed >= 4


@pytest.mark.parametrize(
    ("first", "last", "is_grounded"),
    [
        ({0: 1, 1: 2}, {0: 30, 1: 30}, True),
        ({0: 0, 1: 1}, {0: 30, 1: 30}, False),
        ({0: 1, 1: 1}, {0: 30, 1: 41}, False),
        ({0: 9, 1: 1}, {0: 8, 1: 30}, False),
        ({0: 1}, {0: 30}, False),
    ],
)
def test_only_the_same_jobs_inside_the_last_windows_share_a_grounding(first, last, is_grounded):
    jobs = [Job(name, duration=3, uses={"ann": 1}) for name in "ab"]
    problem = Problem.of(Instance(jobs, resources={"ann": 1}), None)
    with running(Clock(None)) as solver:
        inquiry = Inquiry(solver)
        assert inquiry.ask(Question(problem, {0: 1, 1: 1}, {0: 40, 1: 40}), None)[0]
        assert inquiry.has_grounded(Question(problem, first, last)) is is_grounded


@pytest.mark.parametrize("large", [200, 10])
def test_results_do_not_depend_on_which_core_is_quicker(large, monkeypatch):
    call, asked = Solver.call, []

    def solved(is_quicker):
        def at_that_pace(solver, function, *arguments):
            if function.endswith("has_refuted"):
                asked.append(function)
                return (
                    is_quicker
                    and call(solver, function.replace("has_refuted", "outcome"))[0] is False
                )
            return call(solver, function, *arguments)

        monkeypatch.setattr(Solver, "call", at_that_pace)
        return [p2asp.solve(scarce(seed, 14)).to_json() for seed in range(6)]

    for name in ("_LONG_JOBS", "_MANY_LONG_JOBS"):
        monkeypatch.setattr(
            policies, name, getattr(policies, name)._replace(effort=efforts.Effort(60, 60))
        )
    monkeypatch.setattr(efforts, "FIRST_BROOD", 150)
    monkeypatch.setattr(efforts, "LARGE_TURN", efforts.Turn(300, 1))
    monkeypatch.setattr(efforts, "LARGE", large)
    assert solved(True) == solved(False)
    assert asked


def test_a_search_that_has_become_needless_is_stopped_and_leaves_no_file(tmp_path, monkeypatch):
    jobs = [Job(f"j{k}", uses={"ann": 1}) for k in range(21)]
    problem = Problem.of(Instance(jobs, resources={"ann": 1}), None)
    pigeons = Question(problem, dict.fromkeys(range(21), 0), dict.fromkeys(range(21), 19))
    monkeypatch.setattr(Question, "is_counted", False)  # So the search would take for ever.
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    stop_spares()
    with running(Clock(60)) as solver:
        inquiry = Inquiry(solver)
        assert inquiry.ask(pigeons, 5) == (None, ({}, {}))
        assert not list(tmp_path.iterdir())
        assert inquiry.ask(pigeons, None, meanwhile=[False, True]) == (None, ({}, {}))
        assert inquiry.ask(Question(problem, {0: 4}, {0: 4}), None) == (True, ({0: 4}, {}))
    stop_spares()


def test_a_small_search_fits_a_small_memory_limit(monkeypatch):
    monkeypatch.setenv("P2ASP_SOLVER_MEMORY_MB", "120")
    with running(Clock(60)) as solver:
        progress = Progress(Problem.of(scarce(0), None))
        windows = Windows.forced(progress.sides, progress.upper)
        assert Trial(Trials(Inquiry(solver), progress), windows).run(None).exists


def test_a_refutation_whose_counts_do_not_replay_is_certified_without_them():
    rows = [  # The deadline, the release, the jobs that it waits for, and those that it excludes.
        (0, 0, "", ""),
        (0, 2, "", "a"),
        (1, 0, "", ""),
        (0, 0, "", ""),
        (0, 2, "a", "ac"),
        (3, 0, "", "e"),
        (0, 2, "e", "abe"),
        (0, 0, "", "b"),
        (0, 0, "ah", "ad"),
        (0, 0, "ehi", "bcfi"),
        (1, 2, "f", "acfij"),
        (1, 2, "e", "abcdeghk"),
        (0, 2, "h", "defh"),
    ]
    jobs = [
        Job(name, due, list(after), release, attributes={"excludes": list(excludes)})
        for name, (due, release, after, excludes) in zip("abcdefghijklm", rows, strict=True)
    ]
    rules, down = ["exclusive", "downtime"], {"down": "2:1..3,1:0..0"}
    result = p2asp.solve(Instance(jobs, 3), rules=rules, constants=down)
    assert (result.lmax, result.proof) == (6, "certificate")
