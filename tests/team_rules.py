"""Random rules for plans with choices and pauses, and a naive encoding to hold them to."""

import random
from dataclasses import replace

import clingo
from oracle import deadlines_of
from rule_grammar import expanded
from team_oracle import end_of, random_team, ways

from p2asp import Instance

HORIZON = 32  # The naive encoding tries the starts before this.
CONSTRAINTS = [
    ':- <not>holds("j0","<who>").',
    ':- holds(J,"<who>"), <when>(J,T), T <order> <n>+<n>.',
    ':- holds(J,"<who>"), running(J,T), T \\ 4 = <n>.',
    ":- holds(J,R), holds(I,R), I != J, end(I,T), start(J,T).",
    ':- holds("j0",R), <not>holds("j1",R).',
    ":- before(I,J), holds(I,R), <not>holds(J,R).",
    ':- #count { J : holds(J,"<who>") } <order> <n>.',
    ':- job(J), priority(J,N), N <order> 2, holds(J,"<who>").',
    ":- paused(_,_).",
    ':- not paused("j0",_).',
    ":- paused(J,T), priority(J,1).",
    ":- paused(J,T), <not>paused(J,T+1).",
    ":- paused(I,T), <when>(J,T), I != J.",
    ":- job(J), #count { T : paused(J,T) } > <n>.",
    ":- slot(T), #count { J : running(J,T), not paused(J,T) } > 1.",
    ":- start(J,S), end(J,T), duration(J,P), T-S > P+<n>.",
    ":- end(J,T), T \\ 3 = <n>.",
    ':- end("j0",T), T < <n>+<n>+<n>.',
    ':- end("j0",S), <when>("j1",T), T-S <order> <n>.',
    ":- running(_,T), T = <n>+<n>.",
    ":- running(I,T), running(J,T), I < J.",
    ":- priority(I,1), priority(J,N), N > 1, end(I,S), start(J,T), T < S.",
    'busy(T) :- running(J,T), holds(J,"<who>"). :- start("j1",T), <not>busy(T).',
    'idle(T) :- slot(T), not running(_,T). :- end("j0",T), <not>idle(T+<n>).',
    ':- on(J,1), holds(J,"<who>").',
    ":- on(J,2), paused(J,_).",
    ":- before(I,J), on(I,M), <not>on(J,M).",
]


def random_case(seed, most_jobs=3):
    r, base = random.Random(f"teams/{seed}"), random_team(seed, most_jobs)
    text = "\n".join(expanded(line, r) for line in r.sample(CONSTRAINTS, r.choice([1, 1, 2])))
    while "<wh" in text:
        text = text.replace("<who>", r.choice("ab"), 1)
        text = text.replace("<when>", r.choice(["start", "end", "running"]), 1)
    jobs = [replace(job, priority=r.choice([None, 1, 2, 3])) for job in base.jobs]
    machines = base.machines or (2 if "on(" in text.replace("duration(", "") else None)
    return Instance(jobs, machines, resources=base.resources), text


def _runs(instance, job, row):
    """Each way for the job to run, as a choice and the atoms that follow from it."""
    name = f'"{job.id}"'
    for start in [row.start] if row else range(max(0, job.release), HORIZON):
        for chosen in (
            [row.chosen] if row else sorted({*map(frozenset, ways(instance, job))}, key=sorted)
        ):
            end = end_of(instance, job, start, chosen)
            if end is None or job.fixed not in (None, start) or (job.hard and end > job.deadline):
                continue
            held = dict.fromkeys(chosen, 1) | (dict(job.uses) if job.duration else {})
            off = [pair for each in held for pair in instance.resources[each].off]
            atoms = [
                f"start({name},{start})",
                f"end({name},{end})",
                f"running({name},{start}..{end - 1})",
            ]
            atoms += [f"paused({name},{max(a, start)}..{min(b, end - 1)})" for a, b in off]
            yield atoms + [f'amount({name},"{each}",{amount})' for each, amount in held.items()]


def naive(instance, text, schedule=()):
    """The least Lmax, or None. A ``schedule`` is the only one allowed."""
    rows = {row.id: row for row in schedule}
    program = [
        f"slot(0..150). machine(1..{instance.machines or len(instance.jobs)}). {text}",
        "{ way(J,K) : possible(J,K) } = 1 :- job(J). holds(J,R) :- amount(J,R,_).",
        "{ on(J,M) : machine(M) } = 1 :- duration(J,P), P > 0.",
        ":- running(I,T), running(J,T), on(I,M), on(J,M), I < J.",
        ":- size(R,C), slot(T), #sum { N,J : amount(J,R,N), running(J,T) } > C.",
        "#minimize { 1,L : end(J,T), deadline(J,D), L = -20..T-D }.",
        *(f'deadline("{j}",{due}).' for j, due in deadlines_of(instance).items() if due < 10**6),
        *(f'size("{name}",{each.capacity}).' for name, each in instance.resources.items()),
        *(f':- not on("{row.id}",{row.machine}).' for row in schedule if row.machine),
    ]
    for job in instance.jobs:
        name, moment = f'"{job.id}"', {"S": "start", "F": "end"}
        program.append(f"job({name}). duration({name},{job.duration}).")
        program += [f"priority({name},{job.priority})."] * (job.priority is not None)
        for k, atoms in enumerate(_runs(instance, job, rows.get(job.id))):
            program += [f"possible({name},{k}).", *(f"{a} :- way({name},{k})." for a in atoms)]
        for link in job.links:
            since, until = (moment[letter] for letter in link.type)
            program.append(f'before("{link.id}",{name}).')
            program.append(f':- {since}("{link.id}",S), {until}({name},T), T < S+{link.lag}.')
    control, costs = clingo.Control(["--warn=none"]), []
    control.add("\n".join(program))
    control.ground()
    control.solve(on_model=lambda model: costs.append(sum(model.cost) - 21))
    return costs[-1] if costs else None
