"""Rules for plans in which jobs choose and pause."""

import json
import random
from collections import Counter
from contextlib import suppress

import clingo
import pytest
from team_oracle import lateness, random_team
from team_rules import naive, random_case

import p2asp
from p2asp import InputError, Instance, Job, Resource, Rules, checker
from p2asp.rules.cases import confirm
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import try_quickly
from p2asp.search.export import complete_program
from p2asp.search.stages import Search

PEOPLE = {"ann": Resource(1, [(2, 4)]), "bob": Resource(1, [(0, 5)])}
BUILD = Job("build", 4, duration=4, one_of=[["ann", "bob"]], pauses=True, priority=1)
PLAN = Instance([BUILD], None, resources=PEOPLE)


def search_of(instance, text):
    return Search(instance, instance.machines, RuleSet(files=(Rules(text),)), Clock(None))


@pytest.mark.parametrize(
    ("text", "row"),
    [
        (":- running(_,99).", (0, 7, "ann")),
        (":- running(_,3).", (5, 9, "ann")),
        (":- end(_,T), T < 8.", (1, 8, "ann")),
        (":- paused(_,_).", (5, 9, "ann")),
        (':- not paused("build",2). :- start(_,0).', (1, 8, "ann")),
        (':- priority(J,1), holds(J,"ann").', (6, 10, "bob")),
        # A file that gives one of these names a meaning keeps it.
        ('holds("build","ann") :- start(_,0). :- holds(_,"ann").', (1, 8, "ann")),
        ("paused(J,T) :- start(J,T), T < 1. :- paused(_,_).", (1, 8, "ann")),
        ("priority(J,2) :- job(J). :- priority(_,1).", (0, 7, "ann")),
        ("#defined holds/2. :- holds(_,_).", (0, 7, "ann")),
        ("holds(J) :- start(J,0). :- holds(J), holds(J,_).", (1, 8, "ann")),
    ],
)
def test_what_rules_see_of_a_job_that_chooses_and_pauses(text, row):
    result = p2asp.solve(PLAN, rules=Rules(text))
    assert [(each.start, each.end, *each.chosen) for each in result.schedule] == [row]
    assert result.proof == "certificate" and p2asp.verify(PLAN, result)


def test_names_that_no_plan_has_are_pointed_out():
    result = p2asp.solve(Instance([Job("a", 1)]), rules=Rules(':- priority(J,1), holds(J,"an").'))
    notes = " ".join(result.notes)
    assert "no job has a priority" in notes and 'there is no resource "an"' in notes
    with pytest.raises(InputError, match="in quotes"):
        p2asp.solve(PLAN, rules=Rules(":- holds(_,ann)."))


def test_a_schedule_is_judged_by_who_was_chosen():
    fields = json.loads(p2asp.solve(PLAN, rules=Rules(":- start(_,99).", "my.lp")).to_json())
    for text in (':- holds(_,"ann").', ":- paused(_,4).", ":- end(_,7).", ":- running(_,6)."):
        changed = fields | {"rules": [{"name": "my.lp", "text": text}]}
        assert "the schedule breaks my.lp:1" in p2asp.verify(PLAN, changed).fault
        assert p2asp.audit(PLAN, schedule=changed["schedule"], rules=Rules(text)).violations


def test_random_rules_give_the_optimum_of_a_naive_encoding():
    cited = Counter()
    for seed in range(30):
        instance, text = random_case(seed)
        result = p2asp.solve(instance, rules=Rules(text))
        assert result.lmax == naive(instance, text), (seed, text)
        assert not result.schedule or naive(instance, text, result.schedule) == result.lmax
        outcome = p2asp.verify(instance, result)
        assert outcome, (seed, text)
        cited[result.status] += bool(outcome.cases)
    assert cited["optimal"] and cited["infeasible"]


def random_trust(r, plan, names):
    """Some windows, and one case."""
    starts = {job: (first := r.randint(0, 3), first + r.randint(2, 9)) for job in plan.length}
    ends = {
        job: (starts[job][0] + 2, starts[job][1] + r.randint(2, 9)) for job in sorted(plan.pausing)
    }
    case = []
    for job in r.choices(sorted(plan.length), k=r.randint(1, 4)):
        options = [name for name in names if plan.quota(job, {name})[1]]
        kind = r.choice(["start", "runs", *["end"] * (job in ends), *["holds"] * 2 * bool(options)])
        value = r.choice(options) if kind == "holds" else r.randint(0, 12)
        case.append((kind, job, value, r.random() < 0.7))
    return checker.Trust([case], starts, ends)


def demanding(trust):
    """Rules that allow only schedules which keep the windows and fall under the case."""
    lines = [
        f':- {kind}("{job}",T), not {first} <= T <= {last}.'
        for kind, windows in (("start", trust.starts), ("end", trust.ends))
        for job, (first, last) in windows.items()
    ]
    for kind, job, value, is_true in trust.cases[0]:
        atom = f'#count {{ T : {kind}("{job}",T), T >= {value} }} > 0'
        if kind == "runs":
            atom = f'running("{job}",{value})'
        elif kind == "holds":
            atom = (
                f'holds("{job}","{value}")' if isinstance(value, str) else f'on("{job}",{value[1]})'
            )
        lines.append(f":- {'not ' * is_true}{atom}.")
    return " ".join(lines)


def forged_cases(seeds, tries):
    """Counts the random cases that are confirmed. No schedule may fall under any of those."""
    confirmed = Counter()
    for seed in seeds:
        (instance, text), r = random_case(seed), random.Random(seed)
        plan = checker.Plan(instance, instance.machines)
        names = [*instance.resources, *(("machines", k + 1) for k in range(instance.machines or 0))]
        with search_of(instance, text) as search:
            for trust in (random_trust(r, plan, names) for _ in range(tries)):
                confirmed["tried"] += 1
                with suppress(checker.Rejected):
                    confirm(search.judge, trust)
                    assert naive(instance, text + demanding(trust)) is None, (seed, trust)
                    confirmed.update({kind for kind, *_ in trust.cases[0]})
    return confirmed


def test_no_schedule_falls_under_a_case_that_is_confirmed():
    confirmed = forged_cases(range(20), 5)
    assert all(0 < confirmed[kind] < confirmed["tried"] / 2 for kind in ("end", "holds", "runs"))


def test_plain_clingo_solves_the_export():
    for seed in range(12):
        instance, text = random_case(seed)
        program, _ = complete_program(search_of(instance, text))
        control, found = clingo.Control(["--warn=none"]), [None]
        control.add(program)
        control.ground()
        with control.solve(yield_=True) as models:
            for model in models:
                found += [
                    s.arguments[0].number for s in model.symbols(shown=True) if s.name == "lmax"
                ]
        assert found[-1] == naive(instance, text), (seed, text)


def test_mending_keeps_links_choices_and_pauses():
    text = ':- start(J,T), T \\ 3 = 0. :- holds(J,"a"), paused(J,_).'
    mended = 0
    for seed in range(25):
        instance = random_team(seed, most_jobs=12)
        if any(job.hard or job.fixed is not None for job in instance.jobs):
            continue
        with search_of(instance, text) as search:
            search.read_rules()
            search.count(try_quickly)
            search.progress.offer_schedule(search.mender.mend_again())
            assert lateness(instance, search.schedule) is not None, seed
            assert all(row.start % 3 for row in search.schedule)
            mended += 1
    assert mended > 10
