"""A certificate under a user's rules: found, verified, and never accepted where it is false."""

import html
import json
import random
import re
from collections import Counter

import pytest
from oracle import independent, layered_instance
from rule_grammar import UNIT, naive, random_case

import p2asp
from p2asp import Instance, Job, Rules, checker
from p2asp.rules.analysis.absent import Absences

ONE = Instance([Job("a", 1)])
PAIR = Instance([Job("free"), Job("due", 1)])
FAR = 'far :- start("free",T), T >= 9**6. '


def limits_of(instance):
    jobs = instance.jobs
    return [j.id for j in jobs if j.hard], [j.id for j in jobs if j.fixed is not None]


def kinds(result):
    return Counter(step["kind"] for step in result.certificate["steps"])


def forged(instance, text, starts, statements, steps, before=(), constants=None):
    """A result that calls this schedule optimal, by these lemma steps."""
    fields = json.loads(p2asp.solve(instance).to_json())
    plan = checker.Plan(instance, instance.machines)
    rows = [(job, machine + 1, start) for machine, (job, start) in enumerate(starts.items())]
    lmax, makespan = checker.check_schedule(plan, rows)
    terms = {"kind": "terms", "jobs": [], "pools": [], "statements": statements, "premises": []}
    return fields | {
        "lmax": lmax,
        "lower_bound": lmax,
        "makespan": makespan,
        "schedule": [{"id": job, "machine": k, "start": start} for job, k, start in rows],
        "rules": [
            {"name": "my.lp", "text": text} | ({"constants": constants} if constants else {})
        ],
        "certificate": {"bound": lmax, "steps": [*before, terms, *steps]},
    }


def by_one_case(instance, text, starts, job, before=()):
    """The case is that the job starts in slot 0."""
    steps = [{"kind": "case", "never": [-1]}, {"kind": "lemma", "never": [], "by": [1]}]
    return forged(instance, text, starts, [["start", job, 1]], steps, before)


def test_a_change_policy_is_signed_off(cli, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "changes.csv").write_text(
        "Task,Days,Owner,Depends on,Due,Env\nBackup,1,A,,,prod\nDB,2,A,Backup,2027-03-05,prod\n"
        "Web,2,B,Backup,2027-03-05,prod\nKeys,1,C,,2027-03-04,prod\nRunbook,2,B,,,none\n"
    )
    policy = """prod(J) :- attr(J,"Env","prod").
        :- prod(I), prod(J), I < J, running(I,T), running(J,T).
        :- prod(J), running(J,T), T \\ 5 = 4."""
    (tmp_path / "policy.lp").write_text(policy)
    reading = ["--use", "all", "--start", "2027-03-01"]
    run = cli("solve", "changes.csv", *reading, "--rules", "policy.lp", "-o", "r.json")
    assert run.out.startswith("optimal: Lmax 2 ") and "proved by a certificate" in run.out
    run = cli("verify", "changes.csv", "r.json")
    assert run.code == 0 and " :- prod(J), running(J,T), T \\ 5 = 4." in run.out
    assert cli("verify", "changes.csv", "r.json", "--rules", "policy.lp").code == 0
    assert cli("audit", "changes.csv", "--schedule", "r.json").code == 0

    cli("convert", "changes.csv", *reading, "-o", "plan.json")
    assert checker.main("plan.json", "r.json") == 3
    assert re.search("the rules forbid this: '(DB|Web)' runs in slot 4", capsys.readouterr().out)

    (tmp_path / "policy.lp").write_text(policy.replace("= 4", "= 5"))
    run = cli("verify", "changes.csv", "r.json", "--rules", "policy.lp")
    assert run.code == 1 and 'the text of its "policy.lp" is not that of' in run.out


@pytest.mark.parametrize(
    ("given", "fault"),
    [
        ({"rules": []}, "also solved under"),
        ({"rules": [Rules(":- start(_,k).")]}, "the constant k 0, not no value"),
        ({"rules": [Rules(":- start(_,k).")], "constants": {"k": 1}}, "the constant k 0, not 1"),
        ({"rules": [Rules(":- start(_,k)."), "lag"], "constants": {"k": 0}}, "not solved under"),
    ],
)
def test_an_auditor_can_insist_on_exactly_their_rules(given, fault):
    options = {"rules": [Rules(":- start(_,k).")], "constants": {"k": 0}}
    result = p2asp.solve(ONE, **options)
    assert p2asp.verify(ONE, result, **options)
    assert fault in p2asp.verify(ONE, result, **given).fault


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        (':- start("due",0).', "verified"),
        (':- start("due",T), not start("due",T+1), T < 1.', "verified"),
        (':- start("due",5).', "rejected"),
        (':- start("due",0), start("free",0).', "rejected"),
        (':- start("due",1).', "rejected"),
        # An absent job must not count as one that never starts.
        (':- start("due",0), not start("free",0).', "rejected"),
        (':- start("due",0), not start("free",500).', "rejected"),
        (FAR + ':- start("due",0), not far.', "rejected"),
        (':- start("due",0), #count { J : start(J,_) } < 2.', "rejected"),
        # One statement defines two predicates, and only one of those sees the schedule.
        ('p(1) :- start("due",_). p(1;1,2) : job("due"). :- not p(1,2).', "rejected"),
        ('p(1) :- start("due",_). p(1;1,2) ; #false. :- not p(1,2).', "rejected"),
        ('% ж\n:- not start("free",0). :- start("due",0).', "verified"),
    ],
)
def test_a_case_must_hold_wherever_other_jobs_start(text, verdict):
    result = by_one_case(PAIR, text, {"free": 0, "due": 1}, "due")
    assert p2asp.verify(PAIR, result).verdict == verdict


@pytest.mark.parametrize(
    ("text", "end", "verdict"),
    [
        (':- start("due",0), not start("free",-1).', 30, "verified"),
        (':- start("due",0), not start("free",500).', 30, "rejected"),
        (':- start("due",0), not start("free",500).', 2000, "rejected"),
        (FAR + ':- start("due",0), not far.', 2000, "rejected"),
        (':- start("due",0).', 1, "rejected"),
    ],
)
def test_a_horizon_must_be_safe_under_the_rules(text, end, verdict):
    before = [{"kind": "horizon", "end": end}]
    result = by_one_case(PAIR, text, {"free": 0, "due": 1}, "due", before)
    assert p2asp.verify(PAIR, result).verdict == verdict


@pytest.mark.parametrize(
    "text",
    [
        ':- start("due",0), not start("free",0).',
        ':- start("due",0), #count { J : start(J,_) } < 2.',
    ],
)
def test_a_fault_in_the_analysis_of_absent_jobs_need_not_let_a_case_through(text, monkeypatch):
    monkeypatch.setattr(Absences, "guards", lambda *_: frozenset())
    result = by_one_case(PAIR, text, {"free": 0, "due": 1}, "due")
    assert "the rules allow this case" in p2asp.verify(PAIR, result).fault


def test_a_case_needs_rules_that_could_forbid_it():
    result = by_one_case(ONE, "", {"a": 1}, "a") | {"rules": []}
    assert "no rule that forbids" in p2asp.verify(ONE, result).fault


@pytest.mark.parametrize("is_plan", [False, True])
def test_no_forged_case_proves_more_than_the_optimum(is_plan):
    """Offers every program the claim that some job cannot start in time, for every bound."""
    outcomes = Counter()
    for seed in range(20):
        case, r = random_case(seed, is_plan), random.Random(seed)
        instance, record = case.instance, [{"name": "my.lp", "text": case.text}]
        record[0] |= {"constants": {"unit": UNIT}} if "unit" in case.text else {}
        limits = limits_of(instance)
        best = naive(instance, case.text, 36, *limits)
        fields = json.loads(p2asp.solve(instance).to_json())
        fields |= {"status": "unknown", "proof": "none", "schedule": [], "conflict": []}
        fields |= {"lmax": None, "makespan": None, "rules": record}
        for bound in (best, best + 1) if best is not None else (r.randint(0, 9),):
            jobs = r.sample(instance.jobs, r.randint(1, len(instance.jobs)))
            statements = [["start", job.id, 0] for job in jobs]
            steps = [
                *[{"kind": "horizon", "end": r.choice([15, 60])}] * (r.random() < 0.5),
                {
                    "kind": "terms",
                    "jobs": [],
                    "pools": [],
                    "statements": statements,
                    "premises": [],
                },
                {"kind": "case", "never": list(range(1, len(jobs) + 1))},
                {"kind": "lemma", "never": [], "by": [1]},
            ]
            claim = {"lower_bound": bound, "certificate": {"bound": bound, "steps": steps}}
            outcome = p2asp.verify(instance, fields | claim, time_limit=1)
            assert not outcome.cases or best is None or bound <= best, (seed, case.text)
            outcomes[bool(outcome.cases)] += 1
    assert outcomes[True] and outcomes[False] > 10


def test_a_proof_does_not_outlive_a_weakening_of_its_rules():
    """Each true certificate is offered again under rules with one line dropped or negated."""
    tried = 0
    for seed in range(24):
        case = random_case(seed, is_plan=bool(seed % 2))
        if "unit" in case.text or "cost" in case.text or "code" in case.text:
            continue
        instance = case.instance
        limits = limits_of(instance)
        result = p2asp.solve(instance, rules=Rules(case.text, "my.lp"), time_limit=5)
        if result.status != "optimal" or not kinds(result)["case"]:
            continue
        fields = json.loads(result.to_json()) | {"status": "unknown", "proof": "none"}
        fields |= {"schedule": [], "lmax": None, "makespan": None, "attributes": {}}
        for line in case.lines[: case.constraints]:
            for other in ("", line.replace("not ", "", 1), line.replace("start(", "not start(", 1)):
                text = case.text.replace(line, other)
                record = [{"name": "my.lp", "text": text}]
                if p2asp.verify(instance, fields | {"rules": record}).cases:
                    best = naive(instance, text, 36, *limits)
                    assert best is None or best >= result.lmax, (seed, text)
                tried += 1
    assert tried > 10


@pytest.mark.parametrize(
    ("instance", "text", "step"),
    [
        (independent(25), ":- start(_,T), T \\ 7 >= 5.", "case"),
        (layered_instance(2, 40, 3, widest=8), ":- start(_,3).", "case"),
        (Instance([Job("a", duration=6), Job("b", 1)]), ":- running(_,T), T \\ 7 > 4.", "horizon"),
        (PAIR, ':- start("due",S), start("free",T), T > S. :- start("free",0).', "horizon"),
        (Instance([Job("a", 1), Job("b", 1)]), ":- on(_,2).", "case"),
    ],
)
def test_what_the_solver_proves_under_rules_is_verified(instance, text, step):
    result = p2asp.solve(instance, rules=Rules(text))
    assert result.proof == "certificate" and kinds(result)[step] and p2asp.verify(instance, result)


@pytest.mark.parametrize(
    ("jobs", "name", "constants", "lmax"),
    [
        ([Job("a", duration=4)], "downtime", {"down": "1:2..3,2:0..1"}, 6),
        ([Job("a", 1, attributes={"together": "b"}), Job("b", 9, release=3)], "together", {}, 3),
        ([Job(name, attributes={"together": "x"}) for name in "abc"], "together", {}, None),
    ],
)
def test_every_ready_rule_has_certificates(jobs, name, constants, lmax):
    result = p2asp.solve(Instance(jobs), rules=name, constants=constants)
    assert (result.lmax, result.proof) == (lmax, "certificate")
    assert p2asp.verify(Instance(jobs), result)


def test_where_no_certificate_can_be_had_a_note_says_why():
    text = 'ok :- start("due",T), T*T > 0. :- not ok.'
    result = p2asp.solve(PAIR, rules=Rules(text))
    assert (result.status, result.proof) == ("optimal", "solver") and "horizon" in result.notes[-1]


def test_runaway_rules_and_a_flood_of_cases_get_an_answer():
    result = by_one_case(ONE, "p(0). p(X+1) :- p(X), X < 400000000. :- p(-1).", {"a": 1}, "a")
    outcome = p2asp.verify(ONE, result, time_limit=1)
    assert outcome.verdict == "partial" and "time limit" in outcome.warnings[-1]
    result["certificate"]["steps"][1:1] = [{"kind": "case", "never": [-1]}] * checker.MOST_CASES
    assert "over 20,000 cases" in p2asp.verify(ONE, result).fault


@pytest.mark.parametrize("break_", ["\f", "\x85", "\u2028"])
def test_the_rest_of_a_comment_is_never_shown_as_a_rule(cli, tmp_path, capsys, break_):
    text = f':- start("due",99). % Wait.{break_}:- start(J,T), T < 3.'
    plan, saved, page = (tmp_path / name for name in ("plan.json", "result.json", "page.html"))
    plan.write_text(PAIR.to_json())
    saved.write_text(p2asp.solve(PAIR, rules=Rules(text)).to_json())
    (tmp_path / "my.lp").write_text(text, encoding="utf-8")
    cli("report", plan, "--rules", tmp_path / "my.lp", "-o", page)
    shown = [
        cli("verify", plan, saved).out,
        cli("explain", plan, "--rules", tmp_path / "my.lp", "--all").out,
        html.unescape(page.read_text("utf-8")),
    ]
    for each in shown:
        assert f"% Wait.{ascii(break_)[1:-1]}:- start(J,T), T < 3." in each


def test_the_checker_alone_says_which_starts_its_cases_assume(tmp_path, capsys):
    instance = Instance([Job("a", deadline=1), Job("b", deadline=1)])
    plan, saved = tmp_path / "plan.json", tmp_path / "result.json"
    plan.write_text(instance.to_json())
    rules = Rules(':- start("a",T), not start("b",T+5).')
    saved.write_text(p2asp.solve(instance, rules=rules).to_json())
    assert checker.main(str(plan), str(saved)) == 3
    assert "in each of those cases, 'b' starts in slots 0 to 4" in capsys.readouterr().out


def test_a_job_that_the_rules_do_not_name_can_take_the_machine_that_they_leave():
    rows = [("a", 3, 2, [1, 2]), ("b", 1, 2, [2]), ("c", 2, 3, [2])]
    instance = Instance(
        [Job(j, duration=p, deadline=d, attributes={"machine": m}) for j, p, d, m in rows]
    )
    rules = ["machine", "downtime", Rules(':- on("a",M), on("b",M).')]
    result = p2asp.solve(instance, 2, rules=rules, constants={"down": "2:4;1:1"})
    assert p2asp.verify(instance, result).verdict == "verified"
