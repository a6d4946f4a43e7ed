import json

import pytest
from oracle import brute_force_under, independent, random_instance, require_valid

import p2asp
from p2asp import Instance, Job, Rules
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock
from p2asp.scheduling.certify import try_quickly
from p2asp.search import efforts
from p2asp.search.stages import Search
from p2asp.search.trial import Trial

# Each rule in ASP and in Python, and whether a safe horizon is known for it.
RULES = [
    (':- start("j0",T), T < 7.', lambda s, _: s["j0"] >= 7, True),
    (':- not start("j0",6).', lambda s, _: s["j0"] == 6, True),
    ('T < 2 :- start("j0",T).', lambda s, _: s["j0"] < 2, True),
    ("not start(J,1) :- job(J).", lambda s, _: 1 not in s.values(), True),
    ("off(0;2..3). :- start(_,T), off(T).", lambda s, _: not {0, 2, 3} & {*s.values()}, True),
    (
        ":- start(I,S), start(J,T), I != J, |T-S| < 3.",
        lambda s, _: all(abs(s[i] - s[j]) >= 3 for i in s for j in s if i != j),
        True,
    ),
    (
        ":- slot(T), #count { J : start(J,T) } = 1.",
        lambda s, _: all([*s.values()].count(t) != 1 for t in s.values()),
        True,
    ),
    (
        ':- before(I,J), on(I,M), not on(J,M). :- on("j0",1).',
        None,
        True,
    ),
    (":- start(_,T), T \\ 3 != 2.", lambda s, _: all(t % 3 == 2 for t in s.values()), False),
    (
        "done(T) :- start(_,T). :- done(T), done(T+1).",
        lambda s, _: not any(t + 1 in s.values() for t in s.values()),
        False,
    ),
]


@pytest.mark.parametrize(("text", "allowed", "bounded"), RULES, ids=range(len(RULES)))
def test_results_equal_brute_force(text, allowed, bounded, rules):
    for seed in range(24):
        instance = random_instance(seed, 1 + seed % 3, most_jobs=4, releases=seed % 2)

        def same_machine(_, on, jobs=instance.jobs):
            return on["j0"] != 1 and all(on[i] == on[job.id] for job in jobs for i in job.after)

        check = allowed or same_machine
        best = brute_force_under(instance, check, 18 if allowed else 9, not allowed)
        result = p2asp.solve(instance, rules=rules(text))
        assert result.lmax == best
        if best is None:
            assert result.status == "infeasible" and result.conflict
            continue
        require_valid(instance, result)
        assert check(result.starts, {row.id: row.machine for row in result.schedule})
        open_ended = instance.has_deadlines and any(j.deadline is None for j in instance.jobs)
        assert result.status == "optimal" or (open_ended and not bounded)


def test_slots_that_a_rule_closes_are_counted_not_searched(rules):
    result = p2asp.solve(independent(61), rules=rules(":- start(_,T), T \\ 7 >= 5."))
    assert (result.status, result.lmax) == ("optimal", 43)


def test_looking_near_the_plain_schedule_first_proves_nothing_false(rules):
    text = ':- not start("j59",0). :- start("j0",T), T < 29.'
    result = p2asp.solve(independent(60), rules=rules(text))
    assert (result.status, result.lmax) == ("optimal", 30)


def test_a_rule_about_a_far_empty_slot_is_not_overlooked(rules):
    result = p2asp.solve(independent(2), rules=rules(":- slot(T), T = 20+20, not start(_,T)."))
    assert (result.status, result.lmax) == ("optimal", 41)


def test_no_job_waits_without_a_reason(rules):
    result = p2asp.solve(independent(5, machines=5), rules=rules(':- start("j0",T), T < 6.'))
    assert result.starts == {"j0": 6, "j1": 0, "j2": 0, "j3": 0, "j4": 0}


def test_a_job_can_be_pushed_far_past_slot_n(rules):
    result = p2asp.solve(independent(3), rules=rules(':- start("j0",T), T < 900.'))
    assert (result.status, result.lmax) == ("optimal", 901)


def test_a_job_without_a_deadline_may_wait_long_to_spare_another(rules):
    text = ':- start("free",T), start("due",S), T < 300, S < 5.'
    result = p2asp.solve(Instance([Job("free"), Job("due", 1)]), rules=rules(text))
    assert (result.status, result.lmax) == ("optimal", 0)


def test_beyond_the_horizon_nothing_is_claimed(rules):
    instance = Instance([Job("free"), Job("due", 1)])
    far = 'far(T) :- start("free",T), T >= 9**6.'
    result = p2asp.solve(instance, rules=rules(far + ' :- start("due",0), not far(_).'))
    assert (result.status, result.lower_bound, result.lmax) == ("feasible", 0, 1)
    assert "horizon" in result.notes[-1]
    result = p2asp.solve(instance, rules=rules(far + " :- not far(_)."))
    assert (result.status, result.proof) == ("unknown", "none")


def test_a_conflict_names_lines_and_jobs_and_no_bystanders(rules):
    text = """:- start("j2",0).
              :- start("j0",T), not start("j1",T).
              :- start(J,T), T > 50.
              :- start(I,T), start(J,T), I < J."""
    result = p2asp.solve(independent(3), rules=rules(text))
    assert (result.status, result.proof, result.schedule) == ("infeasible", "certificate", ())
    assert [line.split("my.lp:")[1][0] for line in result.conflict] == ["2", "4"]
    assert result.conflict[1].endswith('(for "j0", "j1")')


@pytest.mark.parametrize(
    ("text", "named"),
    [
        ("2 { pick(J) : job(J) }. :- pick(x), not pick(x).", "my.lp:1"),
        ("a :- not a.", "definitions"),
    ],
)
def test_conflicts_outside_plain_constraints_are_named(text, named, rules):
    result = p2asp.solve(independent(1), rules=rules(text.replace("(x)", '("j0")')))
    assert result.status == "infeasible" and named in "".join(result.conflict)


def test_helpers_cannot_reach_the_encodings(rules):
    text = """machines(9). :- machines(0). broken(1). enforce_all.
              done(J,0) :- job(J). window(J,0,0) :- job(J)."""
    instance = Instance([Job("a"), Job("b", after=["a"]), Job("c"), Job("d"), Job("e")])
    result = p2asp.solve(instance, rules=rules(text))
    require_valid(instance, result)
    assert result.lmax == 3


def test_rules_see_the_users_names_values_and_times(rules):
    odd = 'a "b" \\ ж\n'
    jobs = [Job(odd, 7000, release=5000, attributes={"wait": 3, "tags": ["x", "y"], "on": True})]
    text = """#const extra = 1.
              :- start(J,T), attr(J,"wait",W), attr(J,"tags","y"), attr(J,"on",true),
                 deadline(J,D), T < D-2000+W+extra, J = "a \\"b\\" \\\\ ж\\n"."""
    assert p2asp.solve(Instance(jobs), rules=rules(text)).starts == {odd: 5004}
    assert p2asp.solve(Instance(jobs), rules=rules(text), constants={"extra": 5}).lmax == -1991


def test_the_result_records_its_rules_and_verify_runs_them(rules):
    instance, text = independent(2), ':- start("j0",5).'
    result = p2asp.solve(instance, rules=rules(text))
    assert json.loads(result.to_json())["rules"][0]["text"] == text
    outcome = p2asp.verify(instance, result)
    assert (result.proof, outcome.verdict) == ("certificate", "verified")


def test_an_audit_names_the_rule_that_a_schedule_breaks(rules):
    files = rules('\n:- start(J,0), job(J), J != "j1".')
    outcome = p2asp.audit(independent(2), rules=files)
    assert (outcome.verdict, outcome.optimum) == ("invalid", 2)
    assert "my.lp:2" in outcome.violations[0] and '"j0"' in outcome.violations[0]
    late = p2asp.audit(independent(2), schedule={"j0": 4, "j1": 0}, rules=files)
    assert (late.verdict, late.lmax, late.optimum) == ("suboptimal", 5, 2)


def test_no_jobs(rules):
    files = rules(":- start(_,0).")
    assert p2asp.solve(Instance([]), rules=files).status == "optimal"
    assert p2asp.audit(Instance([]), rules=files, blind=True).verdict == "confirmed"


def test_a_schedule_is_found_though_too_little_room_cannot_be_refuted(monkeypatch):
    """Three jobs in three slots need twice the room that two machines do: a pigeonhole problem."""

    def stop(*_):
        raise p2asp.Undecided("enough")

    monkeypatch.setattr(Trial, "run", stop)
    text = "day(0..30). :- day(D), #count { J : start(J,T), T/3 = D } > 3."
    instance = p2asp.Instance([p2asp.Job(f"j{k}", 1 + k // 2) for k in range(36)])
    result = p2asp.solve(instance, rules=p2asp.Rules(text, name="daily"), time_limit=60)
    assert result.status == "feasible"


@pytest.mark.parametrize("rules", [p2asp.Rules(':- start("work",3).'), "machine"])
def test_a_blind_audit_where_a_milestone_decides(rules):
    jobs = [Job("work", duration=2, attributes={"machine": 1}), Job("kickoff", 0, duration=0)]
    starts = {"work": 0, "kickoff": 0}
    assert p2asp.audit(Instance(jobs), schedule=starts, rules=rules, blind=True)


def test_a_far_deadline_is_not_searched_slot_by_slot():
    plan = Instance([Job("a", 2), Job("b", 10**8), Job("c")])
    text = ':- start(_,0). :- start("c",T), not start("b",T).'
    result = p2asp.solve(plan, rules=p2asp.Rules(text))
    assert (result.status, result.lmax, result.proof) == ("optimal", 0, "certificate")


def test_even_no_jobs_can_break_a_rule():
    result = p2asp.solve(Instance([]), rules=p2asp.Rules(":- not start(_,3).", "my.lp"))
    assert result.status == "infeasible" and result.conflict[0].startswith("my.lp:1")


@pytest.mark.parametrize(
    "text",
    [
        ":- #count { T+(-3..3) : start(_,T) } < 28.",
        ":- #count { T : start(_,S), T = S-3..S+3, not running(_,T) } < 24.",
        ':- { not running("a",T) : start(_,S), T = S-3..S+3 } < 27.',
        "near(S-3..S+3) :- start(_,S). :- #count { T : near(T) } < 28.",
    ],
)
def test_jobs_whose_counted_slots_must_not_meet_are_given_time_to_spread(text):
    rules = Rules(text)
    assert p2asp.solve(Instance([Job(name) for name in "abcd"]), rules=rules).lmax == 22


def test_a_helper_that_carries_a_time_leaves_a_safe_horizon():
    text = 'busy(T) :- running("free",T). :- start("due",T), not busy(T-2).'
    instance = Instance([Job("free"), Job("due", 1)])
    result = p2asp.solve(instance, rules=Rules(text))
    assert (result.lmax, result.proof) == (2, "certificate") and p2asp.verify(instance, result)


def test_rules_that_allow_only_a_few_jobs_are_refuted_by_a_few():
    jobs = [Job(f"j{k}", duration=3) for k in range(30)]
    rules = Rules(":- running(I,S), end(J,T), I != J, on(I,M), on(J,M).")
    with Search(Instance(jobs), 2, RuleSet(files=(rules,)), Clock(None)) as search:
        search.read_rules()
        search.count(try_quickly)
        search.close_gap()
    assert search.infeasible and len(search.refutation.question.first) < 8


def test_mending_moves_a_placed_job_to_keep_a_later_one_company(monkeypatch):
    monkeypatch.setattr(efforts, "BATCH_CELLS", 200)  # So that the witness is placed long before.
    later = [Job(f"later{k}", 900, release=9) for k in range(9)]
    jobs = [
        Job("witness", 800),
        *later,
        Job("deploy", after=[each.id for each in later], release=40),
    ]
    text = 'watching(T) :- running(J,T), deadline(J,800). :- start("deploy",T), not watching(T).'
    with Search(Instance(jobs), 2, RuleSet(files=(Rules(text),)), Clock(None)) as search:
        search.read_rules()
        search.count(try_quickly)
        witness, *_, deploy = search.mender.mend_again()
    assert witness == deploy >= 40
