"""Finds misspelt names in rules. In ASP they are legal, and make a rule silently do nothing."""

import difflib
from collections import defaultdict
from collections.abc import Collection, Iterator

import networkx as nx
from clingo import SymbolType
from clingo.ast import AST, ASTType, ComparisonOperator

from p2asp.rules import tree
from p2asp.rules.syntax import Parsed
from p2asp.rules.tree import VOCABULARY, Signature, Statement
from p2asp.wording import quoted, suggestion

_EQUALITIES = (ComparisonOperator.Equal, ComparisonOperator.NotEqual)
Position = tuple[Signature, int]


def check_predicates(parsed: Parsed) -> list[str]:
    """Raises for a predicate that is unknown or not the rules' to define. Returns warnings."""
    defined: dict[Signature, Statement] = {}
    used: set[Signature] = set()
    for statement in parsed.statements:
        heads = [tree.signature(atom) for atom in tree.derived(statement.rule)]
        every = [tree.signature(atom) for atom in tree.atoms(statement.rule)]
        used.update(name for name in every if every.count(name) > heads.count(name))
        for head in heads:
            if head in VOCABULARY:
                raise statement.fault(
                    f"rules cannot define {_shown(head)}, only remove schedules. To require"
                    ' something, forbid its absence, as in :- not start("a",3).'
                )
            defined.setdefault(head, statement)
    known = {*VOCABULARY, *defined, *parsed.declared}
    for statement in parsed.statements:
        for atom in tree.walk(statement.rule, ASTType.SymbolicAtom):
            function = tree.predicate(atom)
            name = tree.signature(function)
            if name not in known:
                hint = suggestion(_shown(name), map(_shown, known))
                raise statement.fault(f"unknown predicate {_shown(name)}{hint}", function)
            if name in VOCABULARY and atom.symbol.ast_type == ASTType.UnaryOperation:
                raise statement.fault(f"-{name[0]} is never true; write not {name[0]}", function)
    warnings = []
    for name, statement in defined.items():
        if name not in used:
            cause = f"{_shown(name)} is defined, but no rule uses it"
            if near := difflib.get_close_matches(name[0], [n for n, _ in VOCABULARY], 1, 0.8):
                raise statement.fault(f"{cause}; is it a misspelling of {near[0]}?")
            warnings.append(f"Warning: {statement.place}: {cause}.")
    return warnings


def _shown(name: Signature) -> str:
    return f"{name[0]}/{name[1]}"


class Roles:
    """What each argument and variable stands for: the vocabulary says, and variables pass it on."""

    def __init__(self, statements: list[Statement]) -> None:
        links: nx.Graph[object] = nx.Graph()
        for number, statement in enumerate(statements):
            for position, term in _arguments(statement.rule):
                if term.ast_type == ASTType.Variable and term.name != "_":
                    kind = VOCABULARY[position[0]][position[1]] if position[0] in VOCABULARY else ""
                    if kind != "value":  # An attribute can hold anything, so it passes nothing on.
                        links.add_edge((number, term.name), kind or position)
        self._role: dict[object, str] = {}
        for group in nx.connected_components(links):
            kinds = {"number" if k in ("time", "machine") else k for k in group if type(k) is str}
            if len(kinds) == 1:
                self._role.update(dict.fromkeys(group, kinds.pop()))

    def of_position(self, position: Position) -> str | None:
        name, index = position
        return VOCABULARY[name][index] if name in VOCABULARY else self._role.get(position)

    def of_variable(self, statement_number: int, name: str) -> str | None:
        return self._role.get((statement_number, name))


def check_values(
    statements: list[Statement],
    roles: Roles,
    jobs: Collection[str],
    attributes: Collection[tuple[str, str, int | str | bool]],
    machines: int,
) -> list[str]:
    """Raises for an unknown job, or a value of the wrong type. Returns warnings."""
    values: dict[str, set[int | str]] = defaultdict(set)
    for _, key, held in attributes:
        values[key].add(held)
    warnings = []
    for number, statement in enumerate(statements):
        typed = [(roles.of_position(at), term) for at, term in _arguments(statement.rule)]
        typed += _compared(statement.rule, roles, number)
        for role, term in typed:
            if role and (warning := _check_term(statement, role, term, jobs, machines)):
                warnings.append(f"Warning: {statement.place}: {warning}.")
        for atom in tree.atoms(statement.rule):
            if tree.signature(atom) == ("attr", 3) and (warning := _check_attribute(atom, values)):
                warnings.append(f"Warning: {statement.place}: {warning}.")
    return list(dict.fromkeys(warnings))


def _arguments(rule: AST) -> Iterator[tuple[Position, AST]]:
    for atom in tree.atoms(rule):
        for index, term in enumerate(atom.arguments):
            yield (tree.signature(atom), index), term


def _compared(rule: AST, roles: Roles, number: int) -> Iterator[tuple[str | None, AST]]:
    """Each term of a comparison or an aggregate's bound, with the role of what it is held to."""
    for comparison in tree.walk(rule, ASTType.Comparison):
        terms = [comparison.term, *(guard.term for guard in comparison.guards)]
        for left, guard in zip(terms, comparison.guards, strict=False):
            for term, other in ((left, guard.term), (guard.term, left)):
                role = None
                if other.ast_type == ASTType.Variable:
                    role = roles.of_variable(number, other.name)
                elif other.ast_type == ASTType.BinaryOperation:
                    role = "number"
                if role == "number" or guard.comparison in _EQUALITIES:
                    yield role, term
                else:
                    yield "value", term
    for total in tree.walk(rule, ASTType.BodyAggregate, ASTType.HeadAggregate, ASTType.Aggregate):
        yield from (("value", side.term) for side in (total.left_guard, total.right_guard) if side)


def _check_term(
    statement: Statement, role: str, term: AST, jobs: Collection[str], machines: int
) -> str | None:
    symbol = tree.value(term)
    if symbol is None or symbol.type in (SymbolType.Infimum, SymbolType.Supremum):
        if role == "job" and term.ast_type == ASTType.Interval:
            raise statement.fault(f"jobs are strings, so {term} names none", term)
        return None
    if symbol.type == SymbolType.Function and (role, symbol.name) not in _TRUTH_VALUES:
        cure = "give it a value with #const or --const"
        if role in ("job", "key", "value"):
            cure = f'write "{symbol.name}" in quotes, or {cure}'
        raise statement.fault(f"the name {symbol.name} means nothing here: {cure}", term)
    if role in ("job", "key") and symbol.type == SymbolType.Number:
        raise statement.fault(f'a {role} is a string: write "{symbol.number}" in quotes', term)
    if role == "job" and symbol.string not in jobs:
        hint = suggestion(symbol.string, jobs)
        raise statement.fault(f"unknown job {quoted(symbol.string)}{hint}", term)
    if role in ("time", "machine", "number") and symbol.type == SymbolType.String:
        raise statement.fault(f"a number belongs here, not {quoted(symbol.string)}", term)
    if role == "machine" and not 1 <= symbol.number <= machines:
        return f"there is no machine {symbol.number}; they run from 1 to {machines}"
    return None


_TRUTH_VALUES = (("value", "true"), ("value", "false"))


def _check_attribute(atom: AST, values: dict[str, set[int | str]]) -> str | None:
    key, wanted = (tree.value(term) for term in atom.arguments[1:])
    if key is None:
        return None
    if key.string not in values:
        return f"no job has the attribute {quoted(key.string)}{suggestion(key.string, values)}"
    if wanted is None or wanted.type not in (SymbolType.String, SymbolType.Number):
        return None
    held = wanted.string if wanted.type == SymbolType.String else wanted.number
    if held not in values[key.string]:
        return f"no job has {quoted(key.string)} equal to {quoted(held)}"
    return None
