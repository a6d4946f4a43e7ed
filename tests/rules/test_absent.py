"""Which jobs a constraint needs, and that a part of an allowed schedule is never refused."""

import itertools
from collections import Counter

import pytest
from rule_grammar import UNIT, random_case

import p2asp
from p2asp import InputError, Instance, Job, Rules
from p2asp.asp.question import Placed
from p2asp.rules.loading import RuleSet, load_rules
from p2asp.runtime.limits import Clock
from p2asp.scheduling.choices import machine_pool
from p2asp.search.stages import Search

PLAN = Instance([Job("a", attributes={"cost": 2, "gain": -1}), Job("b")])


@pytest.mark.parametrize(
    ("text", "needed"),
    [
        (":- running(I,T), running(J,T), I < J.", []),
        ("early(J) :- start(J,0). :- job(J), not early(J).", ["J"]),
        ("early(J) :- start(J,0). :- start(J,_), not early(J).", []),
        ('ok :- start("a",3). :- not ok.', ["a"]),
        (":- before(I,J), start(I,T), not start(J,T+1).", ["J"]),
        ("busy(T) :- start(_,T). :- slot(T), T < 3, not busy(T).", None),
        (':- slot(T), #sum { C,J : running(J,T), attr(J,"cost",C) } > 3.', []),
        (':- #sum { C,J : running(J,0), attr(J,"gain",C) } > -1.', None),
        (":- #count { J : start(J,0) } < 1.", None),
        (":- not #count { J : start(J,0) } < 1.", []),
        (":- #min { T : start(_,T) } < 3.", []),
        ("{ pick(J) } :- job(J). :- start(J,0), not pick(J).", []),
        ("{ pick(T) } :- start(_,T). :- not pick(0).", None),
    ],
)
def test_the_jobs_that_a_constraint_needs(text, needed):
    with Search(PLAN, 2, RuleSet(files=(Rules(text),)), Clock(None)) as search:
        own = search.judge.program.own
        guards = own.absences.guards(own.parsed.statements[-1])
    assert guards is needed or [getattr(each, "name", each) for each in guards] == needed


def test_no_part_of_an_allowed_schedule_is_refused():
    tried = Counter()
    for seed in range(30):
        case = random_case(seed, is_plan=bool(seed % 2))
        given = Rules(case.text), {"unit": UNIT} if "unit" in case.text else {}
        try:
            result = p2asp.solve(case.instance, None, 0.3, given[0], constants=given[1])
        except InputError:
            continue
        rows, jobs = {row.id: row for row in result.schedule}, range(len(case.instance.jobs))
        with Search(case.instance, result.machines, load_rules(*given), Clock(None)) as search:
            rules = search.judge.program
            placed = [rows.get(name) for name in search.judge.problem.ids]
            parts = (part for size in jobs for part in itertools.combinations(jobs, size))
            for part in parts if rows and rules.allows_absences else ():
                held = Placed(
                    {j: placed[j].start for j in part},
                    {j: (machine_pool(placed[j].machine),) for j in part if placed[j].machine},
                )
                search.solver.ground(rules.text(held, result.makespan, set(jobs) - set(part)))
                assert search.solver.solve().satisfiable, (seed, part)
                tried[bool(rules.mendable)] += 1
    assert min(tried[True], tried[False]) > 3
