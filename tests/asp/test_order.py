"""order.lp answers as search.lp does, whatever the length of a slot."""

from dataclasses import replace
from pathlib import Path
from random import Random

import pytest
from team_oracle import lateness, least_lateness, random_team

import p2asp
from p2asp import Instance, Job, Link, Resource
from p2asp.asp.inquiry import Inquiry, ask_once
from p2asp.asp.order import LONGEST, OrderQuestion
from p2asp.asp.question import Question
from p2asp.asp.solver import running
from p2asp.model.working_time import WorkingTime
from p2asp.runtime.limits import Clock
from p2asp.scheduling.placing import placements
from p2asp.scheduling.problem import Problem
from p2asp.search import efforts


def question_of(problem, late):
    ends = [min(end, 30) for end in problem.latest_ends(late)]
    lasts = [end - duration for end, duration in zip(ends, problem.durations, strict=True)]
    lasts = [problem.fixed.get(job, last) for job, last in enumerate(lasts)]
    first, last = dict(enumerate(problem.releases)), dict(enumerate(lasts))
    return Question(problem, first, last, ends=dict(enumerate(ends)), widest_spread=None)


def test_both_encodings_agree_on_every_question():
    answers = []
    with running(Clock(None)) as solver:
        inquiry = Inquiry(solver)
        for seed in range(50):
            instance = random_team(seed, most_jobs=7)
            problem = Problem.of(instance, instance.machines)
            for late in (14, 6, 2, -1):  # Each narrows the last, so the grounding is often kept.
                question = question_of(problem, late)
                exists, placed = inquiry.ask(OrderQuestion.of(question), None)
                assert exists == ask_once(solver, question, None)[0], (seed, late)
                answers.append(exists)
                if not exists:
                    break
                starts = [placed.starts[job] for job in range(len(problem))]
                rows = placements(problem, problem.booked(starts, placed.chosen))
                assert lateness(instance, rows) <= late, (seed, late)
    assert answers.count(True) > 30 and answers.count(False) > 30


def test_a_search_that_always_asks_by_order_equals_the_brute_force(monkeypatch):
    for name in ("CELLS_BEFORE_ORDER", "GAIN_BY_ORDER", "SHOP", "SHOP_DURATION"):
        monkeypatch.setattr(efforts, name, 0)
    for seed in range(100, 160):
        instance = random_team(seed)
        result = p2asp.solve(instance)
        assert result.lmax == least_lateness(instance), seed
        assert result.proof == "certificate", seed


def test_the_lengths_of_a_job_that_pauses_cover_each_of_its_starts():
    random = Random(0)
    for _ in range(200):
        begins = [random.randrange(30) for _ in range(random.randrange(5))]
        time = WorkingTime((begin, begin + random.randint(1, 4)) for begin in begins)
        first, last, duration = random.randrange(10), random.randrange(30), random.randint(2, 9)
        ranges = time.lengths(first, last, duration)
        found = {at: length for since, until, length in ranges for at in range(since, until + 1)}
        starts = (at for at in range(first, last + 1) if time.after(at, 1) == at + 1)
        assert found == {at: time.after(at, duration) - at for at in starts}


def stretched(instance, factor):
    """Every time is multiplied, and one more job keeps them from sharing a factor."""

    def times(time):
        return None if time is None else time * factor

    jobs = [
        replace(
            job,
            duration=job.duration * factor,
            deadline=times(job.deadline),
            release=times(job.release),
            fixed=times(job.fixed),
            after=[Link(link.id, link.type, link.lag * factor) for link in job.links],
            pauses=False,
        )
        for job in instance.jobs
    ]
    resources = {
        name: Resource(each.capacity, [(a * factor, (b + 1) * factor - 1) for a, b in each.off])
        for name, each in instance.resources.items()
    }
    return Instance([*jobs, Job("odd", release=1)], instance.machines, resources=resources)


@pytest.mark.parametrize("factor", [1_000_003, 10**9 + 7])
def test_long_slots_change_nothing_but_may_leave_a_gap(factor):
    for seed in range(200, 240):
        plain = random_team(seed)
        plain = replace(plain, jobs=[replace(job, pauses=False) for job in plain.jobs])
        least = least_lateness(plain)
        if least is None or not plain.has_deadlines:
            continue
        result = p2asp.solve(stretched(plain, factor))
        assert result.lower_bound <= least * factor
        if 100 * factor < 2 * LONGEST:
            assert (result.status, result.lmax) == ("optimal", least * factor), seed


def test_a_small_job_shop_is_proved_and_audited():
    random, jobs = Random(3), []
    for number in range(6):
        for step, machine in enumerate(random.sample(range(5), 5)):
            after = [f"{number}.{step - 1}"] * (step > 0)
            duration = random.randint(1000, 99_000)
            jobs.append(
                Job(f"{number}.{step}", after=after, duration=duration, uses={f"M{machine}": 1})
            )
    shop = Instance(jobs, resources={f"M{machine}": 1 for machine in range(5)})
    result = p2asp.solve(shop)
    assert result.status == "optimal"
    assert p2asp.audit(shop, schedule=result).verdict == "confirmed"
    assert p2asp.audit(shop, blind=True).optimum == result.lmax


@pytest.mark.parametrize(("name", "lmax"), [("five-jobs", 2_371_060), ("seconds", -7591)])
def test_plans_with_very_short_slots_are_proved(name, lmax):
    result = p2asp.solve(p2asp.load(Path(__file__).with_name("long") / f"{name}.json"))
    assert (result.status, result.lmax) == ("optimal", lmax)
