"""Copies clingo's syntax trees, which are slow to walk and cannot travel, into plain ones."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from itertools import count

from clingo import SymbolType
from clingo.ast import AST, ASTType, Sign

from p2asp.rules.parsing.source import DEEPEST, TOO_DEEP, Written
from p2asp.rules.tree import (
    MIRRORED,
    OPPOSITE,
    Aggregate,
    Atom,
    Comparison,
    Element,
    Function,
    Literal,
    Operation,
    Rule,
    Term,
    Variable,
    positive,
    terms_of,
)

# In the order of clingo's enumerations.
_COMPARISONS = (">", "<", "<=", ">=", "!=", "=")
_UNARY = ("-", "~", "|")
_BINARY = ("^", "?", "&", "+", "-", "*", "/", "\\", "**")
_FUNCTIONS = ("count", "sum", "sum", "min", "max")


def translated(rule: Written, statement: int) -> tuple[Rule, ...]:
    """One tree for each way to choose from the rule's pools."""
    line = rule.node.location.begin.line
    nodes = rule.node.unpool()
    return tuple(Rule(statement, rule.file, line, *_Copier(rule).rule(node)) for node in nodes)


class _Copier:
    def __init__(self, source: Written) -> None:
        self.source, self.anonymous = source, count()

    def rule(self, node: AST) -> tuple[Aggregate | None, tuple[Literal, ...]]:
        head, body = node.head, tuple(part for each in node.body for part in self.in_body(each))
        if head.ast_type == ASTType.Disjunction:
            return Aggregate("any", tuple(map(self.conditional, head.elements))), body
        if head.ast_type != ASTType.Literal:
            return self.aggregate(head, is_head=True), body
        if derived := positive(self.plain([head])):
            return Aggregate("atom", (Element((), tuple(derived), ()),)), body
        is_atom = head.atom.ast_type == ASTType.SymbolicAtom
        variables = Written(self.source.file, head).parts(ASTType.Variable) if is_atom else ()
        if any(variable.name == "_" for variable in variables):  # In the body it would pass.
            raise self.source.fault("unsafe variable _ in a head: write the rule as a constraint")
        sign = Sign.DoubleNegation if head.sign == Sign.Negation else Sign.Negation
        return None, (*body, *self.plain([head.update(sign=sign)]))

    def in_body(self, literal: AST) -> tuple[Literal, ...]:
        if literal.ast_type == ASTType.ConditionalLiteral:
            return (Aggregate("all", (self.conditional(literal),)),)
        if literal.atom.ast_type in (ASTType.Aggregate, ASTType.BodyAggregate, ASTType.TheoryAtom):
            return (replace(self.aggregate(literal.atom), negated=literal.sign == Sign.Negation),)
        return self.plain([literal])

    def aggregate(self, node: AST, is_head: bool = False) -> Aggregate:
        if node.ast_type == ASTType.TheoryAtom:
            raise self.source.fault("theory atoms (&...) are not supported in rules", node)
        guards = []
        if left := node.left_guard:
            guards.append((MIRRORED[_COMPARISONS[left.comparison]], self.term(left.term)))
        if right := node.right_guard:
            guards.append((_COMPARISONS[right.comparison], self.term(right.term)))
        is_set = node.ast_type == ASTType.Aggregate
        elements = []
        for each in node.elements:
            if is_set:  # It counts its literals, which differ by their terms.
                found = self.conditional(each)
                terms = tuple(term for part in found.subject for term in terms_of(part))
                if not is_head:
                    found = Element((), (), found.subject + found.condition)
            else:
                terms = tuple(map(self.term, each.terms))
                condition = each.condition
                if not (terms or is_head or condition):  # clingo would print it as no element.
                    raise self.source.fault("an aggregate holds an element with nothing in it")
                found = (
                    self.conditional(condition)
                    if is_head
                    else Element((), (), self.plain(condition))
                )
            elements.append(replace(found, terms=terms))
        function = "count" if is_set else _FUNCTIONS[node.function]
        return Aggregate(function, tuple(elements), tuple(guards))

    def conditional(self, node: AST) -> Element:
        return Element((), self.plain([node.literal]), self.plain(node.condition))

    def plain(self, literals: Iterable[AST]) -> tuple[Atom | Comparison, ...]:
        found: list[Atom | Comparison] = []
        for literal in literals:
            atom = literal.atom
            kind = atom.ast_type
            if kind == ASTType.SymbolicAtom:
                found.append(self.atom(atom.symbol, literal.sign != Sign.NoSign))
            elif kind == ASTType.Comparison:
                found += self.comparisons(atom, literal.sign == Sign.Negation)
        return tuple(found)

    def atom(self, symbol: AST, negated: bool) -> Atom:
        sign = ""
        if symbol.ast_type == ASTType.UnaryOperation:
            sign, symbol = "-", symbol.argument
        arguments = tuple(map(self.term, symbol.arguments))
        return Atom(sign + symbol.name, arguments, negated, symbol.location.begin.line)

    def comparisons(self, chain: AST, negated: bool) -> Iterator[Comparison]:
        left, guards = self.term(chain.term), list(chain.guards)
        for guard in guards:
            operator, right = _COMPARISONS[guard.comparison], self.term(guard.term)
            operator = OPPOSITE[operator] if negated else operator
            yield Comparison(left, operator, right, not negated or len(guards) == 1)
            left = right

    def term(self, node: AST, depth: int = 0) -> Term:
        if depth > DEEPEST:  # Constants can nest deeper than what was written.
            raise self.source.fault(TOO_DEEP)

        def inner(*parts: AST) -> tuple[Term, ...]:
            return tuple(self.term(part, depth + 1) for part in parts)

        match node.ast_type:
            case ASTType.Variable:
                return Variable(f"#{next(self.anonymous)}" if node.name == "_" else node.name)
            case ASTType.SymbolicTerm:
                symbol = node.symbol
                if (kind := symbol.type) == SymbolType.Number:
                    return int(symbol.number)
                return str(symbol.string) if kind == SymbolType.String else Function(str(symbol))
            case ASTType.UnaryOperation:
                return Operation(_UNARY[node.operator_type], inner(node.argument))
            case ASTType.BinaryOperation:
                return Operation(_BINARY[node.operator_type], inner(node.left, node.right))
            case ASTType.Interval:
                return Operation("..", inner(node.left, node.right))
        if node.external:
            raise self.source.fault(f"@{node.name} is refused: rules cannot run code", node)
        return Function(node.name, inner(*node.arguments))
