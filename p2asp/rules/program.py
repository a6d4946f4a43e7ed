"""The user's rules as text for a question, with the facts that they read."""

import re
from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping, Sequence
from copy import copy
from functools import cache, cached_property

from p2asp.asp.cases import Spans
from p2asp.asp.people import job_of
from p2asp.asp.question import GroundAtoms, Placed, Question
from p2asp.asp.scale import LARGEST
from p2asp.asp.solver import Atom
from p2asp.asp.sources import encoding, facts_text, term
from p2asp.messages.errors import TooLarge
from p2asp.messages.wording import listed, printable
from p2asp.rules.analysis.absent import Present
from p2asp.rules.own import MOST_WORK, OwnRules
from p2asp.rules.tree import (
    END,
    HOLDS,
    ON,
    PAUSED,
    RUNNING,
    SLOT,
    USER_PREFIX,
    Signature,
    Statement,
    Variable,
)
from p2asp.scheduling.choices import machine_in
from p2asp.scheduling.pools import Pool, PoolName
from p2asp.scheduling.problem import Problem

Label = Atom  # ("rule", the statement's position, ("jobs", the ids that it is about, ...))


class RuleProgram:
    """Each statement is one line, in which a constraint derives ``broken(Label)``.

    ``enforced`` holds the labels of the constraints that must hold. None stands for all.
    """

    def __init__(self, own: OwnRules, problem: Problem) -> None:
        self.own, self._ids, self._timing = own, problem.ids, problem.timing
        self._durations, self._pausing = problem.durations, problem.pausing
        self._resources = _sure_holdings(shown_pools(problem, own.used & {HOLDS}))
        self.enforced: Collection[Label] | None = None
        statements = own.parsed.statements
        guards = list(map(own.absences.guards, statements))
        self.unsure = {number for number, needed in enumerate(guards) if needed is None}
        self.allows_absences = all(map(own.absences.allows_absences, statements))
        self._has_guards, self._is_selective = any(guards), False
        # The statements that more jobs could mend, so that they cannot be judged without those.
        self.mendable = [
            each for each, needed in zip(statements, guards, strict=True) if needed != frozenset()
        ]
        self._statements = "".join(map(self._labelled, statements, guards))
        self._given = cache(self._given_facts)

    def only(self, enforced: Collection[Label]) -> "RuleProgram":
        program = copy(self)
        program.enforced = enforced
        vars(program).pop("hopeful", None)
        return program

    @cached_property
    def hopeful(self) -> "RuleProgram":
        """The same, but it judges even the unsure constraints as if no job were absent."""
        program = copy(self)
        program.unsure = set()
        return program

    @property
    def selective(self) -> "RuleProgram":
        """The same, but the solver chooses which jobs the rules see."""
        program = copy(self)
        program._is_selective = True
        return program

    def text_for(self, question: Question, names: Mapping[int, object]) -> str:
        ids, held, problem = self._ids, question.held, question.problem
        seen = [job for job in question.first if job not in question.unseen]
        if tied := _sure_holdings(shown_pools(problem, self.own.used & {ON})):
            held = Placed(
                held.starts, {j: (*held.chosen.get(j, ()), *tied.get(j, ())) for j in held.starts}
            )
        absent = set(range(len(ids))) - {*seen, *held.starts}
        text = self.text(held, self._latest(question), absent)
        for number, pool in shown_pools(problem, self.own.used).items():
            text += facts_text([pool_fact(number, pool)])
            text += "".join(f"sure({names[j]},{number}).\n" for j in seen if j in pool.amounts)
        if not self._is_selective:
            return text + "".join(f"name({names[job]},{term(ids[job])}).\n" for job in seen)
        choices = ((f"name({names[job]},{term(ids[job])})", term(ids[job])) for job in seen)
        text += facts_text(("unsure", number) for number in sorted(self.unsure))
        return text + "".join(f"{{ {it} }}. absent({job}) :- not {it}.\n" for it, job in choices)

    def check(self, question: Question, remarks: Sequence[str], atoms: GroundAtoms) -> None:
        self.own.check_grounding(self._latest(question), remarks, atoms)

    def text(self, held: Placed, latest: int, absent: Collection[int] = ()) -> str:
        """The rules, and all that they see but the jobs that the solver is to place."""
        facts: list[Atom] = [("reads", (name,)) for name, _ in sorted(self.own.used)]
        if self.enforced is None:
            facts.append(("enforce_all",))
        facts += [("enforced", label) for label in self.enforced or ()]
        facts += [("unsure", number) for number in sorted(self.unsure) if absent]
        facts += [("absent", self._ids[job]) for job in sorted(absent) if self._has_guards]
        seen = self.facts(held, latest, USER_PREFIX)
        return self._statements + seen + facts_text(facts) + encoding("rules")

    def facts(self, placed: Placed, latest: int, prefix: str = "") -> str:
        """The vocabulary for these jobs. ``latest`` is at least what ``latest_in`` gives."""
        own, lines, ends = self.own, [self._given(prefix)], self._ends(placed)
        if max([latest, *ends.values()]) > LARGEST:
            raise TooLarge(f"rules cannot be applied beyond slot {LARGEST:,}")
        is_long = own.is_long or sum(ends.values()) - sum(placed.starts.values()) > MOST_WORK + len(
            ends
        )
        if is_long and (RUNNING in own.used or (PAUSED in own.used and self._pausing)):
            raise TooLarge("the jobs run in too many slots to apply a rule to each")
        for job, start in placed.starts.items():
            name, end, chosen = term(self._ids[job]), ends[job], placed.chosen.get(job, ())
            lines.append(f"{prefix}start({name},{start}).")
            if END in own.used:
                lines.append(f"{prefix}end({name},{end}).")
            if RUNNING in own.used:
                lines.append(f"{prefix}running({name},{start}..{end - 1}).")
            if PAUSED in own.used and job in self._pausing:
                pauses = self._timing.working_time(job, chosen).gaps_within(start, end)
                lines += [f"{prefix}paused({name},{since}..{to - 1})." for since, to in pauses]
            if HOLDS in own.used:
                held = (
                    each
                    for each in (*self._resources.get(job, ()), *chosen)
                    if isinstance(each, str)
                )
                lines += [f"{prefix}holds({name},{term(resource)})." for resource in held]
            if ON in own.used and (machine := machine_in(chosen)):
                lines.append(f"{prefix}on({name},{machine}).")
        if SLOT in own.used:
            lines.append(f"{prefix}slot(0..{own.last_slot(latest)}).")
        return "\n".join(lines) + "\n"

    def describe(self, label: Label) -> str:
        _, number, (_, *values) = label
        statement: Statement = self.own.parsed.statements[number]
        jobs = [job for job in values if isinstance(job, str)]
        text = f"{statement.rules[0].place}: {printable(statement.shown)}"
        return text + (f" (for {listed(jobs)})" if jobs else "")

    def latest_in(self, placed: Placed) -> int:
        """The latest start, if each job that pauses is taken to do so before its work."""
        return max([0, *(end - self._durations[job] for job, end in self._ends(placed).items())])

    def latest_of(self, windows: Spans) -> int:
        """The same for windows, which include those of the ends of the jobs that pause."""
        durations = self._durations
        return max(
            [
                0,
                *(
                    last - (durations[job_of(k)] if k < 0 else 0)
                    for k, (_, last) in windows.items()
                ),
            ]
        )

    def _latest(self, question: Question) -> int:
        return max(self.latest_of(question.windows), self.latest_in(question.held))

    def _ends(self, placed: Placed) -> dict[int, int]:
        end, chosen = self._timing.end, placed.chosen
        return {job: end(job, start, chosen.get(job, ())) for job, start in placed.starts.items()}

    def _given_facts(self, prefix: str) -> str:
        """Those that the instance gives, as far as the rules read them."""
        own = self.own
        read = (
            (prefix + name, *rest) for name, *rest in own.facts if (name, len(rest)) in own.used
        )
        return facts_text(read) + f"{prefix}machine(1..{own.machines}).\n" * own.sees_machines

    def _labelled(self, statement: Statement, guards: Present) -> str:
        head, body, rule = statement.head, list(statement.body), statement.rules[0]
        if not head:
            bound = set.intersection(*(each.bound_outright for each in statement.rules))
            jobs = [v for v in sorted(bound) if self.own.roles.of_variable(rule, v) == "job"]
            head = _broken(rule.statement, jobs)
            for name in bound.difference(jobs):
                # clingo tries each value of a variable that is used once, but not those of a "_".
                if all(each.terms.count(Variable(name)) == 1 for each in statement.rules):
                    body = [re.sub(rf"^(\w+\(\w+),{name}\)$", r"\1,_)", part) for part in body]
            needed = (j.name if isinstance(j, Variable) else term(str(j)) for j in guards or ())
            body += [f"not absent({job})" for job in sorted(needed)]
        elif statement.restricts:  # It both defines and constrains, so it is switched off whole.
            switch = _broken(rule.statement, [])
            head, body = f"{{ {switch} }}. {head}", [*body, f"not {switch}"]
        return f"{head} :- {'; '.join(body)}.\n" if body else f"{head}.\n"


def _broken(statement: int, jobs: Iterable[str]) -> str:
    return f"broken(rule({statement},jobs({','.join(jobs)})))"


def shown_pools(problem: Problem, read: Collection[Signature]) -> dict[int, Pool]:
    """By position, the resources and the single machines of which these predicates tell."""

    def is_shown(name: PoolName) -> bool:
        if isinstance(name, tuple):
            return ON in read and name[:-1] == ("machines",)
        return name is not None and (HOLDS in read or PAUSED in read)

    return {number: pool for number, pool in enumerate(problem.pools) if is_shown(pool.name)}


def pool_fact(number: int, pool: Pool) -> Atom:
    name = pool.name
    return ("machine", number, name[1]) if isinstance(name, tuple) else ("resource", number, name)


def _sure_holdings(pools: Mapping[int, Pool]) -> dict[int, list[PoolName]]:
    """By job, those of the pools that it holds without choosing them."""
    held = defaultdict(list)
    for pool in pools.values():
        for job in pool.amounts:
            held[job].append(pool.name)
    return held
