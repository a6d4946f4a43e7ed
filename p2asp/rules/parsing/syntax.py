"""Parses rule files, and refuses whatever could do more than remove schedules."""

import re
import sys
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate

from clingo import SymbolType, ast
from clingo.ast import AST, ASTType

from p2asp.asp.scale import LARGEST
from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable, quoted
from p2asp.rules.loading import Rules
from p2asp.rules.parsing.constants import Constants
from p2asp.rules.parsing.rewrite import statement_of
from p2asp.rules.parsing.source import Written
from p2asp.rules.parsing.translate import translated
from p2asp.rules.tree import DEFINABLE, RESERVED, Parsed

_REFUSED_WORDS = {
    "#script": "#script is refused: rules cannot run code",
    "#include": "#include is refused: name each file with a --rules of its own",
}
_ONLY_FOR_DISPLAY = (ASTType.ShowSignature, ASTType.ShowTerm, ASTType.Comment)
_MESSAGE = re.compile(r"<string>:(\d+):(\d+)\S* (?:error|info|warning): (.*)")
_PERHAPS_LARGE = re.compile(r"[0-9]{9}|0[xob]")
_DEEPEST_CALL = 4000  # Room to rewrite and pickle the deepest term that is allowed.
# clingo prints and frees a tree by recursion, so one that may be too deep must stay alive.
_unchecked: list[list[AST]] = []


def parse(files: Sequence[Rules], given: Mapping[str, int | str]) -> Parsed:
    """The files form one program. The ``given`` constants override their ``#const`` values."""
    sys.setrecursionlimit(max(sys.getrecursionlimit(), _DEEPEST_CALL))
    by_file = list(map(_statements, files))
    written = [each for statements in by_file for each in statements]
    rules = [each for each in written if each.node.ast_type == ASTType.Rule]
    definitions = [each for each in written if each.node.ast_type == ASTType.Definition]
    defined = [each.node for each in written if each.node.ast_type == ASTType.Defined]
    declared = frozenset((node.name, node.arity) for node in defined)
    constants = Constants(definitions, given, rules)
    trees = [
        (rule.node, translated(rule, number))
        for number, rule in enumerate(map(constants.put_in, rules))
    ]
    own = declared | {atom.unsigned for _, each in trees for rule in each for atom in rule.derived}
    vocabulary = {**RESERVED, **{name: DEFINABLE[name] for name in DEFINABLE if name not in own}}
    sources = (
        (position, *span)
        for position, file in enumerate(files)
        for span in _spans(file, [w for w in by_file[position] if w.node.ast_type == ASTType.Rule])
    )
    statements = [
        statement_of(node, each)._replace(source=source)
        for (node, each), source in zip(trees, sources, strict=True)
    ]
    return Parsed(statements, declared, frozenset(constants.used), constants.settings, vocabulary)


def _spans(file: Rules, statements: Sequence[Written]) -> Iterator[tuple[int, int]]:
    """The bytes at which each begins and ends."""
    lines = [0, *accumulate(len(line) + 1 for line in file.text.encode().split(b"\n"))]
    for each in statements:
        begin, end = (lines[at.line - 1] + at.column - 1 for at in each.node.location)
        yield begin, end


def _statements(file: Rules) -> list[Written]:
    # The parser follows #include at once, and aborts the process if an error message cuts a
    # character in two. So it first sees a copy in which neither can happen: a backtick is fine
    # in strings and comments, and an error anywhere else.
    harmless = re.sub(r"[^\x01-\x7f]|#(?=include|script)", "`", file.text)
    messages: list[str] = []
    nodes: list[AST] = []
    _unchecked.append(nodes)
    try:
        ast.parse_string(harmless, nodes.append, logger=lambda _, text: messages.append(text))
    except RuntimeError:
        raise _syntax_error(file, messages) from None
    for node in nodes:
        Written(file.name, node).refuse_if_deep()
    _unchecked.pop()
    if harmless != file.text:
        nodes.clear()
        ast.parse_string(file.text, nodes.append, logger=lambda *_: None)
    written = [Written(file.name, n) for n in nodes if n.ast_type not in _ONLY_FOR_DISPLAY]
    lines = file.text.encode().split(b"\n") if _PERHAPS_LARGE.search(file.text) else None
    for statement in written:
        _refuse_unsupported(statement)
        if lines:
            _refuse_large_numbers(statement, lines)
    return written


def _syntax_error(file: Rules, messages: list[str]) -> InputError:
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


def _refuse_unsupported(statement: Written) -> None:
    node, kind = statement.node, statement.node.ast_type
    if kind == ASTType.Minimize:
        raise statement.fault("rules cannot optimise: the objective is always Lmax")
    if kind == ASTType.Program:
        if node.name != "base" or node.parameters:
            raise statement.fault("only #program base is ever grounded")
    elif kind not in (ASTType.Rule, ASTType.Definition, ASTType.Defined):
        raise statement.fault(f"{printable(str(node).split()[0])} is not supported in rules")


def _refuse_large_numbers(statement: Written, lines: list[bytes]) -> None:
    for term in statement.parts(ASTType.SymbolicTerm):
        if term.symbol.type == SymbolType.Number:
            # The parser has already wrapped the number at 32 bits, so read it from the text.
            begin, end = term.location
            digits = lines[begin.line - 1][begin.column - 1 : end.column - 1].decode()
            if len(digits) > 40 or (digits[:1].isdigit() and int(digits, 0) > LARGEST):
                raise statement.fault(f"numbers in rules can be at most {LARGEST:,}", term)
