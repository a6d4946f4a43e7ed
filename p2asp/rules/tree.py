"""Looks into clingo's syntax trees."""

from collections.abc import Iterator
from dataclasses import dataclass

from clingo import Symbol, SymbolType
from clingo.ast import AST, ASTType

from p2asp.errors import InputError
from p2asp.wording import printable

Signature = tuple[str, int]

# What each argument of the vocabulary holds.
VOCABULARY: dict[Signature, tuple[str, ...]] = {
    ("job", 1): ("job",),
    ("deadline", 2): ("job", "number"),
    ("before", 2): ("job", "job"),
    ("attr", 3): ("job", "key", "value"),
    ("slot", 1): ("time",),
    ("machine", 1): ("machine",),
    ("start", 2): ("job", "time"),
    ("on", 2): ("job", "machine"),
}


@dataclass(frozen=True)
class Statement:
    """One rule of a file, with constants put in and pools (``a;b``) written out."""

    file: str
    line: int
    rule: AST

    @property
    def place(self) -> str:
        return f"{printable(self.file)}:{self.line}"

    def fault(self, cause: str, node: AST | None = None) -> InputError:
        line = self.line if node is None else node.location.begin.line
        return InputError(f"{printable(self.file)}:{line}: {cause}")


def children(node: AST) -> Iterator[AST]:
    for key in node.child_keys:
        child = getattr(node, key)
        if isinstance(child, AST):
            yield child
        elif child is not None:
            yield from child


def walk(node: AST, *kinds: ASTType) -> Iterator[AST]:
    """``node`` and everything below it, or only the nodes of the given kinds."""
    stack = [node]
    while stack:
        current = stack.pop()
        if not kinds or current.ast_type in kinds:
            yield current
        stack.extend(reversed(list(children(current))))


def predicate(atom: AST) -> AST:
    """The function of a symbolic atom, without any classical negation."""
    symbol: AST = atom.symbol
    while symbol.ast_type == ASTType.UnaryOperation:
        symbol = symbol.argument
    return symbol


def atoms(node: AST) -> list[AST]:
    return [predicate(atom) for atom in walk(node, ASTType.SymbolicAtom)]


def signature(function: AST) -> Signature:
    return function.name, len(function.arguments)


def variables(node: AST) -> set[str]:
    return {variable.name for variable in walk(node, ASTType.Variable)} - {"_"}


def value(term: AST) -> Symbol | None:
    """The value of a term that is a single number, string or name."""
    return term.symbol if term.ast_type == ASTType.SymbolicTerm else None


def numbers(node: AST) -> list[int]:
    symbols = (term.symbol for term in walk(node, ASTType.SymbolicTerm))
    return [symbol.number for symbol in symbols if symbol.type == SymbolType.Number]


def derived(rule: AST) -> list[AST]:
    """The atoms that a rule can make true."""
    head = rule.head
    literals = [head]
    if head.ast_type == ASTType.HeadAggregate:
        literals = [element.condition.literal for element in head.elements]
    elif head.ast_type != ASTType.Literal:
        literals = [element.literal for element in head.elements]
    return [atom for literal in literals if not literal.sign for atom in atoms(literal)]


def bound_outright(rule: AST) -> set[str]:
    """Variables that are a whole argument of a plain, positive literal of the body."""
    return {
        argument.name
        for literal in rule.body
        if literal.ast_type == ASTType.Literal and not literal.sign
        if literal.atom.ast_type == ASTType.SymbolicAtom
        for argument in predicate(literal.atom).arguments
        if argument.ast_type == ASTType.Variable
    } - {"_"}
