"""Which constraints can be judged while some jobs are still absent from the schedule.

The search often asks about only some of the jobs. Its "no" must then hold wherever the others
start, so a constraint may fire only if it would also fire once they are all there.

Adding a job only adds atoms of the schedule, such as ``start`` and ``holds``. So such an atom, if
true, stays true. If false, it stays false provided that its own job is present. Helpers inherit
this. For each predicate we find which jobs must be present for a true atom to stay true, and which
for a false one to stay false. With ``monday(J) :- start(J,T), T \\ 5 = 0.`` a false ``monday(J)``
stays false if J is present. With ``busy(T) :- start(_,T).`` a false ``busy(T)`` needs every job.

A constraint is then *guarded* by the jobs that its body needs. One that needs every job is
*unsure*, and is left out until all are there. Leaving a constraint out only allows more.
"""

from collections.abc import Iterable, Sequence

from p2asp.rules.analysis.domains import Domains, complement
from p2asp.rules.tree import (
    SCHEDULE,
    Aggregate,
    Atom,
    Literal,
    Rule,
    Signature,
    Statement,
    Term,
    Variable,
    Vocabulary,
    positive,
)

# The jobs that must be present, as terms of a rule. For a predicate, a number stands for the
# argument at that position. None stands for every job.
Present = frozenset[Term] | None
_NOBODY: frozenset[Term] = frozenset()


class Absences:
    """``domains`` must allow any start. They tell whether a sum can only grow."""

    def __init__(self, domains: Domains, vocabulary: Vocabulary) -> None:
        self._domains, self._layers = domains, domains.layers
        self._schedule = SCHEDULE.intersection(vocabulary)
        # By predicate that depends on the schedule, and by the truth value that is to stay.
        self._needs: dict[Signature, dict[bool, Present]] = {
            name: {True: _NOBODY, False: frozenset({0})} for name in self._schedule
        }
        while True:
            before = {name: dict(needs) for name, needs in self._needs.items()}
            # The rules of one statement are kept or left out together.
            seeing = {r.statement for r in self._layers.rules if self._sees_the_schedule(r)}
            for rule in self._layers.rules:
                if rule.head and rule.statement in seeing:
                    self._inherit(rule)
            if self._needs == before:
                return

    def guards(self, statement: Statement) -> Present:
        """The jobs without which the statement must not remove a schedule."""
        rules = [rule for rule in statement.rules if self._sees_the_schedule(rule)]
        if statement.head:
            return None if rules and statement.restricts else _NOBODY
        needed = _union(self._for_all(rule.body, True, rule) for rule in rules)
        known = (_is_known(term, rule) for term in needed or () for rule in statement.rules)
        return needed if all(known) else None

    def allows_absences(self, statement: Statement) -> bool:
        """False for a definition that may have no answer set, and that cannot be left out."""
        if not statement.head or statement.restricts:
            return True
        restricting = (rule for rule in statement.rules if id(rule) in self._layers.restricting)
        return not any(map(self._sees_the_schedule, restricting))

    def _sees_the_schedule(self, rule: Rule) -> bool:
        names = {atom.signature for atom in rule.atoms}
        names |= {complement(atom.signature) for atom in rule.derived}
        return not names.isdisjoint(self._needs)

    def _inherit(self, rule: Rule) -> None:
        assert rule.head
        is_definition = rule.head.function == "atom"  # Choices may go any way once more jobs come.
        for head in rule.derived:
            needs = self._needs.setdefault(head.signature, {True: _NOBODY, False: _NOBODY})
            for truth in (True, False):
                in_body = self._for_all(rule.body, truth, rule) if is_definition else None
                needs[truth] = _union([needs[truth], _as_arguments(in_body, head)])

    def _for_all(self, literals: Sequence[Literal], truth: bool, rule: Rule) -> Present:
        """For a conjunction. Where it is true, so are its atoms, and their jobs are present."""
        needed = _union(self._for_one(literal, truth, rule) for literal in literals)
        if needed is None or not truth:
            return needed
        return needed - {
            a.arguments[0] for a in positive(literals) if a.signature in self._schedule
        }

    def _for_one(self, literal: Literal, truth: bool, rule: Rule) -> Present:
        if isinstance(literal, Aggregate):
            return self._for_aggregate(literal, truth, rule)
        if not isinstance(literal, Atom) or literal.signature not in self._needs:
            return _NOBODY
        needs = self._needs[literal.signature]
        # The tree does not tell ``not`` from ``not not``, so a negated atom must keep either value.
        needed = _union(needs.values()) if literal.negated else needs[truth]
        if needed is None:
            return None
        terms = frozenset(literal.arguments[k] if isinstance(k, int) else k for k in needed)
        return terms if all(isinstance(term, Variable | str) for term in terms) else None

    def _for_aggregate(self, aggregate: Aggregate, truth: bool, rule: Rule) -> Present:
        """Its value stays if the elements that made it so stay."""
        rises = self._rises(aggregate, rule)
        truths = (True, False) if rises is None else (rises == truth,)
        needed = _union(
            self._for_all(part, each, rule)
            for element in aggregate.elements
            for part in (element.subject, element.condition)
            for each in truths
        )
        return needed if all(_is_known(term, rule) for term in needed or ()) else None

    def _rises(self, aggregate: Aggregate, rule: Rule) -> bool | None:
        """True if more true elements can only make it true, and False if only false."""
        ways = {operator[0] for operator, _ in aggregate.guards}
        if aggregate.function == "all" or ways not in ({">"}, {"<"}):
            return None
        if aggregate.function == "sum" and not self._adds_only(aggregate, rule):
            return None
        grows = aggregate.function != "min"
        return (grows == (ways == {">"})) != aggregate.negated

    def _adds_only(self, aggregate: Aggregate, rule: Rule) -> bool:
        """Over all instances of the rule, whether or not the rest of its body holds."""
        scope = self._domains.scope(Rule(rule.statement, rule.file, rule.line, None, ()))
        weights = (inner.value(e.terms[0]) for inner, e in scope.elements(aggregate) if e.terms)
        return all(weight.low >= 0 for weight in weights)


def _union(parts: Iterable[Present]) -> Present:
    found = _NOBODY
    for part in parts:
        if part is None:
            return None
        found |= part
    return found


def _is_known(term: Term, rule: Rule) -> bool:
    """Whether it stands for one job in each instance of the rule."""
    if isinstance(term, Variable):
        return term.name in rule.global_variables and not term.is_anonymous
    return True


def _as_arguments(needed: Present, head: Atom) -> Present:
    """Jobs that a body needs, as the head's predicate records them."""
    if needed is None:
        return None
    variables = [term for term in needed if isinstance(term, Variable)]
    if not all(term in head.arguments for term in variables):
        return None
    return needed.difference(variables) | {head.arguments.index(term) for term in variables}
