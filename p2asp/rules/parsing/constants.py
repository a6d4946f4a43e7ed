"""Puts the values of ``#const`` and ``--const`` into the user's rules, and into nothing of ours."""

import re
from collections.abc import Mapping, Sequence
from functools import cached_property

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType

from p2asp.asp.scale import LARGEST
from p2asp.messages.errors import InputError
from p2asp.rules.parsing.source import TOO_DEEP, Written
from p2asp.rules.tree import Signature

_WORD = re.compile(r"[A-Za-z0-9_']+")
_STRING = re.compile(r'"([^"\\\n]|\\["\\n])*"')
# Plain enough to hand to the parser: a name, or a function of names, numbers and strings.
_TERM = re.compile(r'(?!.*[0-9]{9})[A-Za-z0-9_(][A-Za-z0-9_(),"\- ]{0,200}')


class Constants(ast.Transformer):
    """``settings`` holds the ``--const`` options with which plain clingo sees the same values."""

    def __init__(
        self,
        definitions: Sequence[Written],
        given: Mapping[str, int | str],
        rules: Sequence[Written],
    ) -> None:
        self._given, self._statements = given, [*definitions, *rules]
        self._values: dict[str, AST] = {}
        self._open: list[str] = []  # The constants whose values are being put in.
        self.settings: dict[str, str] = {}
        for definition in definitions:
            name, value = definition.node.name, definition.node.value
            if name in self._values:
                if self._values[name] != value:
                    raise definition.fault(f"the constant {name} already has another value")
                self.settings[name] = str(value)  # clingo allows a repeat only under --const.
            self._values[name] = value
        self.used = set(self._values)
        for name, value in given.items():
            self._values[name] = self._term(value)
            self.settings[name] = str(self._values[name])
        for definition in definitions:
            if not definition.node.is_default and definition.node.name in self.settings:
                raise definition.fault("a constant marked [override] cannot be set again")
        if truths := self._values.keys() & {"true", "false"}:
            raise InputError(f"{min(truths)} is a value of attributes, so it cannot be a constant")

    def put_in(self, rule: Written) -> Written:
        if not self._values or self._values.keys().isdisjoint(_WORD.findall(str(rule.node))):
            return rule
        try:
            return Written(rule.file, self(rule.node))
        except RecursionError:
            raise rule.fault(TOO_DEEP) from None
        except InputError as error:
            raise rule.fault(str(error)) from None

    def visit_SymbolicTerm(self, term: AST) -> AST:
        name = term.symbol.name if term.symbol.type == SymbolType.Function else ""
        if name not in self._values:
            return term
        if name in self._open:
            raise InputError(f"the constant {name} defines itself")
        if isinstance(number := self._given.get(name), int) and abs(number) > LARGEST:
            raise InputError(f"the constant {name} can be at most {LARGEST:,}")
        self.used.add(name)
        self._open.append(name)
        value = self(self._values[name]).update(location=term.location)
        self._open.pop()
        return value

    def _term(self, value: int | str) -> AST:
        """Text needs no quotes. It is a term only where the rules hold one like it, as ``fast``."""
        if isinstance(value, int) or _STRING.fullmatch(value):
            return _parsed(str(value))
        if _TERM.fullmatch(value):
            try:
                if _signature(term := _parsed(value)) in self._signatures:
                    return term
            except RuntimeError:
                pass
        escaped = value.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n")
        return _parsed(f'"{escaped}"')

    @cached_property
    def _signatures(self) -> set[Signature | None]:
        """Of the names and functions that the rules use as values."""
        found: list[Signature | None] = [("true", 0), ("false", 0)]
        for statement in self._statements:
            atoms = [atom.symbol for atom in statement.parts(ASTType.SymbolicAtom)]
            terms = statement.parts(ASTType.SymbolicTerm, ASTType.Function)
            found += [_signature(term) for term in terms if term not in atoms]
        return set(found) - {None}


def _parsed(text: str) -> AST:
    nodes: list[AST] = []
    ast.parse_string(f"#const c = {text}.", nodes.append, logger=lambda *_: None)
    value: AST = nodes[-1].value
    return value


def _signature(term: AST) -> Signature | None:
    if term.ast_type == ASTType.Function:
        return term.name, len(term.arguments)
    is_name = term.ast_type == ASTType.SymbolicTerm and term.symbol.type == SymbolType.Function
    return (term.symbol.name, 0) if is_name else None
