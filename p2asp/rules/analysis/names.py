"""Finds misspelt names in rules. In ASP they are legal, and make a rule silently do nothing."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterator, Sequence
from typing import Any

import networkx as nx

from p2asp.messages.wording import quoted, suggestion
from p2asp.rules.tree import (
    DEFINABLE,
    RESERVED,
    Aggregate,
    Atom,
    Comparison,
    Function,
    Operation,
    Rule,
    Signature,
    Term,
    Variable,
    Vocabulary,
    terms_of,
)

Position = tuple[Signature, int]
_TRUTHS = (Function("true"), Function("false"))


def check_predicates(
    rules: Sequence[Rule], declared: Collection[Signature], vocabulary: Vocabulary
) -> list[str]:
    """Raises for a predicate that is unknown or not the rules' to define. Returns warnings."""
    defined: dict[Signature, Rule] = {}
    for rule in rules:
        for head in (atom.unsigned for atom in rule.derived):
            if head in RESERVED:
                raise rule.fault(
                    f"rules cannot define {_shown(head)}, only remove schedules. To require"
                    ' something, forbid its absence, as in :- not start("a",3).'
                )
            defined.setdefault(head, rule)
    known = {*vocabulary, *defined, *declared}
    for rule in rules:
        for atom in rule.atoms:
            name = atom.unsigned
            if name not in known:
                hint = suggestion(_shown(name), map(_shown, known))
                raise rule.fault(f"unknown predicate {_shown(name)}{hint}", atom.line)
            if name in vocabulary and name != atom.signature:
                raise rule.fault(f"-{name[0]} is never true; write not {name[0]}", atom.line)
    used = {atom.unsigned for rule in rules for atom in rule.read}
    warnings = [
        f"#defined makes {_shown(name)} a predicate of your own, which no rule derives."
        for name in DEFINABLE
        if name in used and name in declared and name not in defined
    ]
    for name, rule in defined.items():
        if name not in used:
            cause = f"{_shown(name)} is defined, but no rule uses it"
            if near := difflib.get_close_matches(name[0], [n for n, _ in RESERVED], 1, 0.8):
                raise rule.fault(f"{cause}; is it a misspelling of {near[0]}?")
            warnings.append(f"{rule.place}: {cause}.")
    return warnings


def _shown(name: Signature) -> str:
    return f"{name[0]}/{name[1]}"


class Roles:
    """What each argument and variable stands for: the vocabulary says, and variables pass it on."""

    def __init__(self, rules: Sequence[Rule], vocabulary: Vocabulary) -> None:
        self._vocabulary = vocabulary
        links: nx.Graph[object] = nx.Graph()
        for rule in rules:
            for position, term in _arguments(rule):
                if isinstance(term, Variable) and not term.is_anonymous:
                    kind = vocabulary[position[0]][position[1]] if position[0] in vocabulary else ""
                    if kind != "value":  # An attribute can hold anything, so it passes nothing on.
                        links.add_edge((rule.statement, term.name), kind or position)
        self._role: dict[object, str] = {}
        for group in nx.connected_components(links):
            kinds = {"number" if k in ("time", "machine") else k for k in group if type(k) is str}
            if len(kinds) == 1:
                self._role.update(dict.fromkeys(group, kinds.pop()))

    def of_position(self, position: Position) -> str | None:
        name, index = position
        return (
            self._vocabulary[name][index] if name in self._vocabulary else self._role.get(position)
        )

    def of_variable(self, rule: Rule, name: str) -> str | None:
        return self._role.get((rule.statement, name))

    def keys_in(self, rule: Rule) -> Iterator[str]:
        """The attributes that a rule names, in ``attr/3`` or in a helper that leads there."""
        for position, term in _arguments(rule):
            if isinstance(term, str) and self.of_position(position) == "key":
                yield term


class Spelling:
    """Checks the jobs, attributes, resources and machines that rules spell out."""

    def __init__(
        self,
        roles: Roles,
        jobs: Collection[str],
        attributes: Collection[Sequence[Any]],
        resources: Collection[str],
        machines: int,
    ) -> None:
        self.roles, self.jobs, self.machines = roles, jobs, machines
        self.resources = resources
        self.values: dict[str, set[Term]] = defaultdict(set)
        for _, key, held in attributes:
            self.values[key].add(Function(str(held).lower()) if isinstance(held, bool) else held)

    def check(self, rule: Rule) -> list[str]:
        """Raises for an unknown job, or a value of the wrong type. Returns warnings."""
        typed = [(self.roles.of_position(at), term) for at, term in _arguments(rule)]
        typed += self._compared(rule)
        warnings = [self._check_term(rule, role, term) for role, term in typed if role]
        warnings += [self._check_attribute(a) for a in rule.atoms if a.signature == ("attr", 3)]
        return [f"{rule.place}: {warning}." for warning in warnings if warning]

    def _compared(self, rule: Rule) -> Iterator[tuple[str | None, Term]]:
        """Each term of a comparison or a guard, with the role of what it is held to."""
        for each in rule.literals:
            if isinstance(each, Aggregate):
                yield from (("value", term) for term in terms_of(each))
            elif isinstance(each, Comparison):
                for term, other in ((each.left, each.right), (each.right, each.left)):
                    role = None
                    if isinstance(other, Variable):
                        role = self.roles.of_variable(rule, other.name)
                    elif isinstance(other, Operation) and len(other.arguments) == 2:
                        role = "number"
                    yield (
                        role if role == "number" or each.operator in ("=", "!=") else "value",
                        term,
                    )

    def _check_term(self, rule: Rule, role: str, term: Term) -> str | None:
        match term:
            case Operation("..") if role == "job":
                raise rule.fault("jobs are strings, so an interval names none")
            case Function(name, ()) if name[:1] not in "#" and (
                role != "value" or term not in _TRUTHS
            ):
                cure = "give it a value with #const or --const"
                if role in ("job", "key", "value", "resource"):
                    cure = f'write "{name}" in quotes, or {cure}'
                raise rule.fault(f"the name {name} means nothing here: {cure}")
            case int() if role in ("job", "key", "resource"):
                raise rule.fault(f'a {role} is a string: write "{term}" in quotes')
            case str() if role == "job" and term not in self.jobs:
                raise rule.fault(f"unknown job {quoted(term)}{suggestion(term, self.jobs)}")
            case str() if role in ("time", "machine", "number"):
                raise rule.fault(f"a number belongs here, not {quoted(term)}")
            case str() if role == "resource" and term not in self.resources:
                hint = suggestion(
                    term, self.resources
                ) or "; --use resources reads those of a file" * (not self.resources)
                return f"there is no resource {quoted(term)}{hint}"
            case int() if role == "machine" and not 1 <= term <= self.machines:
                return f"there is no machine {term}; they run from 1 to {self.machines}"
        return None

    def _check_attribute(self, atom: Atom) -> str | None:
        _, key, wanted = atom.arguments
        if not isinstance(key, str):
            return None
        if key not in self.values:
            return f"no job has the attribute {quoted(key)}{suggestion(key, self.values)}"
        if wanted in self.values[key] or not (isinstance(wanted, int | str) or wanted in _TRUTHS):
            return None
        shown = wanted.name if isinstance(wanted, Function) else quoted(wanted)
        return f"no job has {quoted(key)} equal to {shown}"


def _arguments(rule: Rule) -> Iterator[tuple[Position, Term]]:
    for atom in rule.atoms:
        for index, term in enumerate(atom.arguments):
            yield (atom.unsigned, index), term
