"""Rewrites the user's rules so that they cannot touch the encodings, and can be named."""

from clingo import Number, ast
from clingo.ast import AST, ASTType, Sign

from p2asp.rules import tree
from p2asp.rules.tree import VOCABULARY


class _OwnNames(ast.Transformer):
    """A helper that the user calls ``done`` must not be search.lp's ``done``."""

    def visit_SymbolicAtom(self, atom: AST) -> AST:
        return atom.update(symbol=self._renamed(atom.symbol))

    def _renamed(self, symbol: AST) -> AST:
        if symbol.ast_type == ASTType.UnaryOperation:
            return symbol.update(argument=self._renamed(symbol.argument))
        own = tree.signature(symbol) not in VOCABULARY
        return symbol.update(name=f"user_{symbol.name}") if own else symbol


def labelled(rule: AST, number: int, job_variables: list[str]) -> str:
    """One line of ASP, in which a constraint derives ``broken(rule(number, Job, ...))``."""
    rule = _OwnNames()(rule)
    head, where = rule.head, rule.location

    def broken(names: list[str], sign: Sign = Sign.NoSign) -> AST:
        parts = [ast.SymbolicTerm(where, Number(number)), *(ast.Variable(where, n) for n in names)]
        label = ast.Function(where, "rule", parts, False)
        atom = ast.SymbolicAtom(ast.Function(where, "broken", [label], False))
        return ast.Literal(where, sign, atom)

    if head.ast_type == ASTType.Literal and not tree.derived(rule):
        # A head that derives nothing, as in `T < 5 :- start("a",T).`, is a demand on the body.
        sign = Sign.DoubleNegation if head.sign == Sign.Negation else Sign.Negation
        return str(
            rule.update(head=broken(job_variables), body=[*rule.body, head.update(sign=sign)])
        )
    if head.ast_type == ASTType.Literal or (
        head.ast_type != ASTType.Disjunction and not (head.left_guard or head.right_guard)
    ):
        return str(rule)
    # A head with bounds both defines and constrains, so it is switched off whole.
    return f"{{ {broken([])} }}. {rule.update(body=[*rule.body, broken([], Sign.Negation)])}"
