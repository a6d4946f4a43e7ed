"""One statement of a rules file, as clingo's syntax tree."""

from collections.abc import Iterator
from typing import NamedTuple

from clingo.ast import AST, ASTType

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable

DEEPEST = 250  # Levels of a statement, each ``+`` of a sum being one.
TOO_DEEP = f"too deeply nested: a term can have about {DEEPEST} levels, and each + or - adds one"


class Written(NamedTuple):
    file: str
    node: AST

    def fault(self, cause: str, part: AST | None = None) -> InputError:
        line = (self.node if part is None else part).location.begin.line
        return InputError(f"{printable(self.file)}:{line}: {cause}")

    def parts(self, *kinds: ASTType) -> Iterator[AST]:
        return (node for node, _ in _walk(self.node) if node.ast_type in kinds)

    def refuse_if_deep(self) -> None:
        begin, end = self.node.location
        is_short = begin.line == end.line and end.column - begin.column < DEEPEST
        if not is_short and any(depth > DEEPEST for _, depth in _walk(self.node)):
            raise self.fault(TOO_DEEP)


def _walk(root: AST) -> Iterator[tuple[AST, int]]:
    stack = [(root, 0)]
    while stack:
        node, depth = stack.pop()
        yield node, depth
        for key in node.child_keys:
            child = getattr(node, key)
            children = [child] if isinstance(child, AST) else child or ()
            stack += [(each, depth + 1) for each in children]
