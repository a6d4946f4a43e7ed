"""The search under rules on plans that are too large for one small question."""

import random

import pytest

import p2asp
from p2asp import Instance, Job, Rules
from p2asp.search import efforts, gap, policies
from p2asp.search.trial import Trial

RULES = {
    "weekends": ':- attr(J,"kind","ship"), running(J,T), T \\ 5 = 4.',
    "one at a time": ':- slot(T), #count { J : running(J,T), attr(J,"kind","build") } > 1.',
    "mondays": 'monday(J) :- start(J,T), T \\ 5 = 0. :- attr(J,"kind","test"), not monday(J).',
    "soon after": ':- before(I,J), attr(I,"kind","ship"), end(I,S), start(J,T), T > S+25.',
    "rest": ":- uses(I,R,_), uses(J,R,_), duration(I,3), end(I,T), start(J,T).",
    "machines": ':- attr(J,"kind","ship"), on(J,1).',
}


def plan(size, machines=None):
    r, people = random.Random(size), {f"p{k}": 1 for k in range(4)}
    jobs = [
        Job(
            f"j{k}",
            k // 2 + 8 if k % 5 == 4 else None,
            [f"j{r.randrange(max(0, k - 8), k)}"] if k and r.random() < 0.6 else [],
            duration=r.randint(1, 3),
            uses={r.choice([*people]): 1},
            attributes={"kind": r.choice(["ship", "test", "build", "plan"])},
        )
        for k in range(size)
    ]
    return Instance(jobs, machines, resources=people)


@pytest.mark.parametrize("name", RULES)
def test_mending_alone_gives_a_schedule_that_obeys_the_rules(name, monkeypatch):
    def stop(*_):
        raise p2asp.Undecided("only mending is wanted")

    monkeypatch.setattr(Trial, "run", stop)
    monkeypatch.setattr(efforts, "BATCH_CELLS", 400)
    instance = plan(80, 3 if name == "machines" else None)
    result = p2asp.solve(instance, rules=Rules(RULES[name]))
    assert result.schedule and p2asp.verify(instance, result)


@pytest.mark.parametrize("name", ["weekends", "mondays", "soon after"])
def test_stretches_and_promises_do_not_change_the_optimum(name, monkeypatch):
    instance, rules = plan(25), Rules(RULES[name])
    expected = p2asp.solve(instance, rules=rules)
    assert expected.status == "optimal" and p2asp.audit(instance, schedule=expected)
    monkeypatch.setattr(efforts, "LARGE", 10)
    policy = policies._UNDER_RULES._replace(opening=[gap.Gap.mend, gap.Gap.work_locally])
    monkeypatch.setattr(policies, "_UNDER_RULES", policy)
    monkeypatch.setattr(efforts, "LARGE_RULED_TURN", efforts.Turn(0, 1500))
    result = p2asp.solve(instance, rules=rules)
    assert (result.status, result.lmax) == ("optimal", expected.lmax)


def test_a_few_jobs_that_can_never_run_are_found_in_a_large_plan():
    base = plan(150)
    long_ship = Job("long", duration=5, attributes={"kind": "ship"})
    instance = Instance([*base.jobs, long_ship], resources=base.resources)
    result = p2asp.solve(instance, rules=Rules(RULES["weekends"], "my.lp"))
    assert result.status == "infeasible" and result.conflict[0].endswith('(for "long")')


@pytest.mark.parametrize(
    "text", [":- slot(T), T*T = 90000, start(_,0).", ":- slot(S), slot(T), T-S > 9000."]
)
def test_where_the_end_of_the_slots_could_matter_nothing_is_called_proved(text):
    instance = Instance([Job("a", 1)])
    result = p2asp.solve(instance, rules=Rules(text, "my.lp"))
    assert result.status == "feasible" and "my.lp:1: this rule may depend" in result.notes[0]
    assert p2asp.verify(instance, result).verdict == "partial"
    assert p2asp.audit(instance, schedule=result).verdict == "undecided"


def test_rules_that_count_slots_of_another_length_get_a_warning():
    jobs = [Job("a", duration=2), Job("b", after=["a"])]
    for slot_length, count in ((0.5, 1), (1, 0)):
        instance = Instance(jobs, 1, slot_length=slot_length, unit="day")
        notes = p2asp.solve(instance, rules="lag", constants={"lag": 2}).notes
        assert sum("here a slot is 0.5 days" in note for note in notes) == count
