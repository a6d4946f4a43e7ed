"""Random rule programs, and a naive encoding that shares no code with the product."""

import json
import math
import random
from dataclasses import dataclass, replace

import clingo
from oracle import deadlines_of, random_instance
from plan_oracle import random_plan

from p2asp import Instance

UNIT = 10**8  # Of the attribute "mem". The naive encoding counts in units, so it cannot wrap.
SLOTS = 260  # Further than any rule below looks from the latest start.

# A word in <> is replaced by one of its choices, and <n> by a small number. In a constraint's
# body T is a time and J a job, and K and U are local to aggregates and conditions.
GRAMMAR = {
    "anchor": ["start(J,T)", "start(J,T)", "start(J,T), <of_job>", "job(J), slot(T), T < <n>+<n>"],
    "of_job": [
        'attr(J,"gpu",true)',
        'not attr(J,"gpu",false)',
        'attr(J,"team",("x";"y"))',
        'attr(J,"tags","red")',
        'attr(J,"wait",W), T <order> W*<n>',
        'attr(J,"wait",W), weekend(T+7*W+<n>)',
        'attr(J,"cost",C), C > <n>',
        'attr(J,"code",C), T <order> C',
        'attr(J,"code",T)',
        "deadline(J,D), T+<n> <order> D",
        "before(_,J)",
        "depth(J,D), T <order> D*D",
        "on(J,1)",
    ],
    "order": ["<", "<=", ">", ">=", "=", "!="],
    "not": ["", "", "not ", "not ", "not not "],
    "time": ["T", "T+<n>", "T-<n>", "T*2", "T*T\\11", "(T;T+1)", "T+(1..2)", "<n>", "T+step"],
    "test": [
        "T <order> <n>",
        "T <order> limit",
        "T \\ (<n>+2) <order> <n>",
        "<not>1 < T < <n>+2",
        "<not>start(_,<time>)",
        "<not>busy(<time>)",
        "<not>idle(<time>)",
        "<not>weekend(<time>)",
        "<not>workday(<time>+3*8)",
        "<not>slot(<time>+40)",
        "<not>over(J,<time>)",
        "<not>ok",
        "<not>pick(J)",
        "<not>-late(J)",
        "<not>mode(spread)",
        "<not>#count { K : start(K,<time>) } <order> <n>",
        "<not>#count { U : idle(U), U < T } <order> <n>",
        "<not>1 { start(K,<time>) : job(K), K != J }",
        '#sum { M,K : attr(K,"mem",M), start(K,U), U <= T } > <n>*unit',
        "#sum { U,K : start(K,U) } <order> <n>+<n>",
        "#max { U : start(_,U) } <order> T+<n>",
        'start(K,<time>) : attr(K,"team","x")',
        "not busy(U) : slot(U), T < U, U <= T+<n>",
    ],
    "constraint": [
        ":- <anchor>, <test>",
        ":- <anchor>, <test>",
        ":- <anchor>, <test>; <test>",
        "<head> :- <anchor>",
        ":- start(I,S), start(J,T), I != J, <pair>",
        ":- slot(T), <far>",
        ":- <not>ok",
    ],
    "head": [
        "T <order> <n>",
        "T = (<n>;<n>)",
        "T = 1..<n>",
        "not busy(<time>)",
        "not not ok",
        "<not>0 < T < <n>+2",
        "not start(J,T*2)",
        "T < <n> ; T > <n>",
    ],
    "pair": ["|T-S| < <n>", "T*S = <n>", "before(I,J), T-S <order> <n>", "on(I,M), on(J,M)"],
    "far": [
        "#count { K : start(K,T) } <order> 1",
        "T \\ 3 = <n>, <not>busy(T)",
        "T < <n>, not busy(T)",
        "not idle(T), not busy(T+<n>)",
        "not idle(T), weekend(T)",
        "not busy(T), not idle(T)",
        'start(K,T) : attr(K,"team","x")',
        "busy(U), U > T+<n>, idle(T)",
    ],
}
# Half of the choices in a plan's program are made from these.
ON_PLANS = {
    "anchor": ["end(J,T)", "running(J,T)", "end(J,T), <of_job>", "running(J,T), <of_job>"],
    "of_job": [
        "duration(J,P), P <order> <n>",
        "duration(J,P), T <order> P*<n>",
        "duration(J,P), T <order> P+<n>",
        "release(J,R), T <order> R+<n>",
        'uses(J,"ann",_)',
        "uses(J,_,N), N > 1",
        "not uses(J,_,_)",
        "on(J,1)",
    ],
    "test": [
        "<not>running(_,<time>)",
        "<not>end(_,<time>)",
        "<not>end(J,<time>)",
        "<not>running(J,<time>)",
        "#count { K : running(K,<time>) } <order> <n>",
        "#count { U : running(J,U), U <= T } <order> <n>",
        "#sum { N,K,R : running(K,T), uses(K,R,N) } <order> <n>",
        "#max { U : end(_,U) } <order> T+<n>",
        "T < <n>",
    ],
    "constraint": [
        ":- <anchor>, <test>",
        ":- end(I,S), start(J,T), I != J, <pair>",
        ":- running(I,S), end(J,T), I != J, <pair>",
        ":- end(I,S), end(J,T), I != J, <pair>",
    ],
    "pair": ["S = T", "T-S = <n>", "|T-S| < <n>"],
    "far": ["#count { K : running(K,T) } = 1", "end(_,T), not running(_,T+<n>), T < <n>"],
}
# A program's own meanings for names of the vocabulary.
OWN_MEANINGS = {
    "end": "end(J,T+2) :- start(J,T).",
    "running": "running(J,T..T+1) :- start(J,T).",
    "duration": "duration(J,2) :- job(J).",
    "release": "#defined release/2.",
    "uses": 'uses(J,"ann",2) :- start(J,0).',
}
VOCABULARY = {
    "end": "end(J,T+P) :- start(J,T), takes(J,P).",
    "running": "running(J,T) :- occupies(J,T).",
    "duration": "duration(J,P) :- takes(J,P).",
    "release": "release(J,R) :- earliest(J,R).",
    "uses": "uses(J,R,N) :- holds(J,R,N), not takes(J,0).",
}
HELPERS = {
    "weekend": ["weekend(T) :- slot(T), T \\ 7 >= 5."],
    "workday": ["workday(T) :- slot(T), (T/8) \\ 7 < 5."],
    "idle": ["idle(T) :- slot(T), not busy(T)."],
    "busy": ["busy(T) :- start(_,T)."],
    "over": ["over(J,T+1) :- start(J,T). over(J,T+1) :- over(J,T), slot(T)."],
    "depth": ["depth(J,0) :- job(J). depth(J,D+1) :- depth(I,D), before(I,J)."],
    "ok": [
        'ok :- start(J,(<n>;<n>)) : attr(J,"team","x").',
        'ok :- not start(J,<n>..<n>) : attr(J,"gpu",true).',
        'ok :- start("j0",(<n>;<n>)) : .',
        "ok :- 2 { start(J,(0;1;3)) : job(J) }.",
    ],
    "pick": ["{ pick(J) } :- job(J).", "1 { pick(J) : job(J) } 1.", "pick(J) ; rest(J) :- job(J)."],
    "-late": ["-late(J) :- start(J,T), T < <n>."],
    "mode": ["mode(spread). mode(all)."],
    "limit": ["#const limit = step*2+1."],
    "step": ["#const step = <n>.", "#const step = -1."],
}
ATTRIBUTES = {
    "gpu": [True, False],
    "team": ["x", "x", "y", 3],
    "tags": [["red", "blue"], [], "red"],
    "wait": [0, 1, 2, 3.0],
    "cost": [1, 2, 3, 4, 5, 2.5],
    "code": [0, 1, 2, 3, 4, "03"],
    "mem": [UNIT, 2 * UNIT, 5 * UNIT],
}


@dataclass
class Case:
    instance: Instance
    lines: list[str]  # The constraints, and then the definitions.
    constraints: int
    hard: bool

    @property
    def text(self):
        return "\n".join(self.lines)


def expanded(text, r, is_plan=False):
    for word, choices in [("n", "01234"), *GRAMMAR.items()]:
        if f"<{word}>" in text:
            choices = ON_PLANS.get(word, choices) if is_plan and r.random() < 0.5 else choices
            return expanded(text.replace(f"<{word}>", r.choice(choices), 1), r, is_plan)
    return text


def random_case(seed, is_plan=False):
    r = random.Random(f"rules/{seed}")
    base = random_instance(seed, r.choice([1, 2, 2]), most_jobs=3, releases=seed % 2)
    base = random_plan(seed, most_jobs=3) if is_plan else base
    jobs = [
        replace(job, attributes={key: r.choice(values) for key, values in ATTRIBUTES.items()})
        for job in base.jobs
    ]
    lines = [expanded("<constraint>.", r, is_plan) for _ in range(r.randint(1, 3))]
    constraints = len(lines)
    for name, definitions in HELPERS.items():
        if name in "".join(lines):
            lines.append(expanded(r.choice(definitions), r))
    text = "".join(lines)
    lines += [own for name, own in OWN_MEANINGS.items() if f" {name}(" in text and r.random() < 0.2]
    machines = base.machines or (2 if " on(" in text else None)
    instance = Instance(jobs, machines, resources=base.resources)
    return Case(instance, lines, constraints, r.random() < 0.2)


def meant(key, value):
    """What people mean by a value. A fraction is only ever asked whether it exceeds a number."""
    if key in ("cost", "code", "wait"):
        return math.ceil(float(value))
    return value // UNIT if key == "mem" else json.dumps(value)


def naive(instance, text, horizon, hard=(), fixed=(), schedule=(), hurried=None):
    """The least Lmax of the schedules that start every job before ``horizon``, or None.

    Only the jobs in ``hard`` and ``fixed`` keep such limits. A ``schedule`` is the only one
    allowed, except that the job ``hurried`` must start earlier than it does there.
    """
    due = {name: end for name, end in deadlines_of(instance).items() if end < math.inf}
    length = {job.id: job.duration for job in instance.jobs}
    program = [
        f"slot(0..{SLOTS}). machine(1..{instance.machines or len(length)}). {text}",
        *(rule for name, rule in VOCABULARY.items() if OWN_MEANINGS[name] not in text),
        "occupies(J,T..T+P-1) :- start(J,T), takes(J,P).",
        "{ on(J,M) : machine(M) } = 1 :- takes(J,P), P > 0.",
        ":- occupies(I,T), occupies(J,T), on(I,M), on(J,M), I < J.",
        ":- gap(I,J,G), start(I,S), start(J,T), T < S+G.",
        ":- size(R,C), occupies(_,T), #sum { N,J : holds(J,R,N), occupies(J,T) } > C.",
        ":- closed(R,T), holds(J,R,_), occupies(J,T).",
        "#minimize { 1,L : start(J,T), takes(J,P), deadline(J,D), L = -20..T+P-D }.",
        *(f'deadline("{name}",{end}).' for name, end in due.items()),
        *(f':- start("{name}",T), T+{length[name]} > {due[name]}.' for name in hard),
        *(f':- not on("{row.id}",{row.machine}).' for row in schedule if row.machine),
    ]
    for name, resource in instance.resources.items():
        program.append(f'size("{name}",{resource.capacity}).')
        program += [f'closed("{name}",{first}..{last}).' for first, last in resource.off]
    given = {row.id: row.start for row in schedule}
    for job in instance.jobs:
        release = max(0, job.release)
        times = given.get(job.id, f"{release}..{horizon - 1}")
        times = f"{release}..{times - 1}" if job.id == hurried else times
        program.append(f'job("{job.id}"). {{ start("{job.id}",{times}) }} = 1.')
        program.append(f'takes("{job.id}",{job.duration}). earliest("{job.id}",{release}).')
        program += [f':- not start("{job.id}",{job.fixed}).'] * (job.id in fixed)
        program += [f'holds("{job.id}","{name}",{amount}).' for name, amount in job.uses.items()]
        for link in job.links:
            gap = link.lag + length[link.id] * (link.type[0] == "F")
            gap -= job.duration * (link.type[1] == "F")
            program.append(f'before("{link.id}","{job.id}"). gap("{link.id}","{job.id}",{gap}).')
        for key, held in job.attributes.items():
            for item in held if isinstance(held, list) else [held]:
                program.append(f'attr("{job.id}","{key}",{meant(key, item)}).')
    control, costs = clingo.Control(["--warn=none", "--const=unit=1"]), []
    control.add("base", [], "\n".join(program))
    control.ground([("base", [])])
    control.solve(on_model=lambda model: costs.append(sum(model.cost) - 21))
    return costs[-1] if costs else None
