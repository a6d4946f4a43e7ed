"""Gives each rule the text with which it joins the search.

Only two things change: predicates get a prefix, and a head that derives nothing moves to the body.
Pools stay as they are, since writing them out changes what a condition means.
"""

from clingo import ast
from clingo.ast import AST, ASTType, Sign

from p2asp.rules.tree import USER_PREFIX, Rule, Statement


class _Prefixes(ast.Transformer):
    def visit_SymbolicAtom(self, atom: AST) -> AST:
        return atom.update(symbol=self._renamed(atom.symbol))

    def _renamed(self, symbol: AST) -> AST:
        if symbol.ast_type == ASTType.UnaryOperation:
            return symbol.update(argument=self._renamed(symbol.argument))
        if symbol.ast_type == ASTType.Pool:
            return symbol.update(arguments=[self._renamed(each) for each in symbol.arguments])
        return symbol.update(name=USER_PREFIX + symbol.name)


def statement_of(node: AST, rules: tuple[Rule, ...]) -> Statement:
    shown, node = str(node).removeprefix("#false "), _Prefixes()(node)
    head, body = node.head, tuple(map(_text, node.body))
    if (derives := rules[0].head) is None:
        # A head such as that of `T < 5 :- start("a",T).` is a demand on the body.
        sign = Sign.DoubleNegation if head.sign == Sign.Negation else Sign.Negation
        return Statement(shown, "", (*body, str(head.update(sign=sign))), False, rules)
    restricts = bool(derives.guards) or derives.function == "any"
    return Statement(shown, str(head), body, restricts, rules)


def _text(literal: AST) -> str:
    # clingo prints no empty condition, though `p(1;2) :` and `p(1;2)` can differ.
    is_bare = literal.ast_type == ASTType.ConditionalLiteral and not literal.condition
    return f"{literal}: #true" if is_bare else str(literal)
