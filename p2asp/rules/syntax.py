"""Parses rule files, and refuses whatever could do more than remove schedules."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from clingo import Number, String, SymbolType, ast
from clingo.ast import AST, ASTType

from p2asp.asp.scale import LARGEST
from p2asp.errors import InputError
from p2asp.rules.loading import RuleFile
from p2asp.rules.tree import Signature, Statement, walk
from p2asp.wording import printable, quoted

_REFUSED_WORDS = {
    "#script": "#script is refused: rules cannot run code",
    "#include": "#include is refused: name each file with a --rules of its own",
}
_ONLY_FOR_DISPLAY = (ASTType.ShowSignature, ASTType.ShowTerm, ASTType.Comment)
_MESSAGE = re.compile(r"<string>:(\d+):(\d+)\S* (?:error|info|warning): (.*)")


@dataclass
class Parsed:
    statements: list[Statement] = field(default_factory=list)
    declared: set[Signature] = field(default_factory=set)  # By #defined: may have no rule.
    constants_used: set[str] = field(default_factory=set)


def parse(files: Sequence[RuleFile], constants: Mapping[str, int | str]) -> Parsed:
    """The files form one program. ``constants`` override their ``#const`` values."""
    parsed, rules = Parsed(), []
    defaults: dict[str, AST] = {}
    for file in files:
        lines = file.text.encode().split(b"\n")
        for node in _nodes(file):
            statement = Statement(file.name, node.location.begin.line, node)
            if node.ast_type in _ONLY_FOR_DISPLAY:
                continue
            _refuse_unsupported(statement, lines)
            if node.ast_type == ASTType.Rule:
                rules.append(statement)
            elif node.ast_type == ASTType.Defined:
                parsed.declared.add((node.name, node.arity))
            elif node.ast_type == ASTType.Definition:
                first = defaults.setdefault(node.name, node.value)
                if first != node.value:
                    raise statement.fault(f"the constant {node.name} already has another value")
    substitution = _Constants(defaults, constants)
    for statement in rules:
        try:
            for rule in substitution(statement.rule).unpool():
                parsed.statements.append(Statement(statement.file, statement.line, rule))
        except RecursionError:
            raise statement.fault("too deeply nested, or a constant defines itself") from None
    parsed.constants_used = substitution.used | set(defaults)
    return parsed


def _nodes(file: RuleFile) -> list[AST]:
    # The parser follows #include at once, and aborts the process if an error message cuts a
    # character in two. So it first sees a copy in which neither can happen: a backtick is fine
    # in strings and comments, and an error anywhere else.
    harmless = re.sub(r"[^\x01-\x7f]|#(?=include|script)", "`", file.text)
    messages: list[str] = []
    nodes: list[AST] = []
    try:
        ast.parse_string(harmless, lambda _: None, logger=lambda _, text: messages.append(text))
    except RuntimeError:
        raise _syntax_error(file, messages) from None
    if "\0" in file.text:
        raise InputError(f"{printable(file.name)}: this is not text: it holds a NUL")
    ast.parse_string(file.text, nodes.append, logger=lambda *_: None)
    return nodes


def _syntax_error(file: RuleFile, messages: list[str]) -> InputError:
    found = _MESSAGE.search("\n".join(messages))
    if not found:
        return InputError(f"{printable(file.name)}: syntax error")
    lines = file.text.rstrip().split("\n")
    line, column, cause = min(int(found[1]), len(lines)), int(found[2]), found[3]
    rest = lines[line - 1][column - 1 :]
    if "`" in cause:
        refusals = (why for word, why in _REFUSED_WORDS.items() if rest.startswith(word))
        cause = next(refusals, f"syntax error, unexpected {quoted(rest[:1])} outside plain quotes")
    elif "EOF" in cause:
        cause += "; a rule ends with a full stop"
    return InputError(f"{printable(file.name)}:{line}: {printable(cause)}")


def _refuse_unsupported(statement: Statement, lines: list[bytes]) -> None:
    node = statement.rule
    if node.ast_type == ASTType.Minimize:
        raise statement.fault("rules cannot optimise: the objective is always Lmax")
    if node.ast_type == ASTType.Program:
        if node.name != "base" or node.parameters:
            raise statement.fault("only #program base is ever grounded")
    elif node.ast_type not in (ASTType.Rule, ASTType.Definition, ASTType.Defined):
        raise statement.fault(f"{printable(str(node).split()[0])} is not supported in rules")
    for part in walk(node, ASTType.TheoryAtom, ASTType.Function, ASTType.SymbolicTerm):
        if part.ast_type == ASTType.TheoryAtom:
            raise statement.fault("theory atoms (&...) are not supported in rules", part)
        if part.ast_type == ASTType.Function:
            if part.external:
                raise statement.fault(f"@{part.name} is refused: rules cannot run code", part)
        elif part.symbol.type == SymbolType.Number:
            # The parser has already wrapped the number at 32 bits, so read it from the text.
            begin, end = part.location
            digits = lines[begin.line - 1][begin.column - 1 : end.column - 1].decode()
            if len(digits) > 40 or (digits[:1].isdigit() and int(digits, 0) > LARGEST):
                raise statement.fault(f"numbers in rules can be at most {LARGEST:,}", part)


class _Constants(ast.Transformer):
    def __init__(self, defaults: Mapping[str, AST], given: Mapping[str, int | str]) -> None:
        self.defaults, self.given = defaults, given
        self.used: set[str] = set()

    def visit_SymbolicTerm(self, term: AST) -> AST:
        name = term.symbol.name if term.symbol.type == SymbolType.Function else None
        if name is not None and name in self.given:
            self.used.add(name)
            given = self.given[name]
            if isinstance(given, int) and abs(given) > LARGEST:
                raise InputError(f"the constant {name} can be at most {LARGEST:,}")
            return term.update(symbol=Number(given) if isinstance(given, int) else String(given))
        if name is not None and name in self.defaults:
            return self(self.defaults[name]).update(location=term.location)
        return term
