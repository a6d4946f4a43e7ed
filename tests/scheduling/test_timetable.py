import random
from collections import Counter

from plan_oracle import random_plan

from p2asp.scheduling.problem import Problem
from p2asp.scheduling.timetable import Layout, Timetable


def test_booking_and_cancelling_agree_with_counting_slot_by_slot(monkeypatch):
    for seed in range(150):
        # With a share of 1, most pools get a profile of their own.
        monkeypatch.setattr("p2asp.scheduling.timetable._BUSY_SHARE", 5 if seed % 2 else 1)
        plan, r = random_plan(seed, most_jobs=12, longest=5), random.Random(seed)
        problem = Problem.of(plan, plan.machines)
        timetable, starts = Timetable(Layout(problem)), {}
        for job in r.choices(range(len(problem)), k=40):
            if job in starts:
                timetable.cancel(job, starts.pop(job))
                continue
            asked = start = r.randrange(12)
            while not fits(problem, starts | {job: start}):
                start += 1
            starts[job] = timetable.book(job, asked)
            assert starts[job] == start, seed


def fits(problem, starts):
    for pool in problem.pools:
        load = Counter()
        held = [(at, at + problem.durations[j], pool.amounts.get(j, 0)) for j, at in starts.items()]
        for begin, end, amount in [*held, *pool.closed]:
            load.update(dict.fromkeys(range(begin, end), amount))
        if max(load.values(), default=0) > pool.capacity:
            return False
    return True
