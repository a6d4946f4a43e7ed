"""Which atoms can decide whether the rules have an answer set.

A rule that can remove an answer set *needs* the atoms in those of its instances that can fire.
A needed atom needs those in the instances that can derive it. All other instances only add atoms
that nothing looks at. An optional atom that can only break constraints is not needed either, since
it is best left out.
"""

from collections.abc import Iterator

from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.domains import Columns, Domains, Finding, settle
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import SLOT, Aggregate, Atom, Literal, Rule, Signature, positive

Needs = dict[Signature, Columns]


def needed_atoms(domains: Domains) -> Needs:
    needed: Needs = {}
    for group, is_recursive in reversed(domains.layers.groups):
        settle(needed, group, is_recursive, lambda rule: _needs(rule, domains, needed))
    return needed


def needed_literals(rule: Rule, domains: Domains, needed: Needs) -> Iterator[tuple[Scope, Literal]]:
    """The literals of the rule's needed instances."""
    if not rule.head or id(rule) in domains.layers.restricting:
        yield from domains.scope(rule).uses(*rule.body, rule.head)
        return
    for inner, body, element, atom in domains.deriving(rule, needed):
        yield from inner.uses(atom, *element.condition)
        yield from body.uses(*rule.body)


def _needs(rule: Rule, domains: Domains, needed: Needs) -> Iterator[Finding]:
    layers = domains.layers
    left_out = {id(atom) for atom in _harmful(rule, domains) if atom.signature in layers.optional}
    for scope, atom in needed_literals(rule, domains, needed):
        if isinstance(atom, Atom) and (columns := domains.columns(atom)) is not None:
            asked = map(scope.value, atom.arguments)
            if atom.signature == SLOT or (
                atom.signature in layers.helpers and id(atom) not in left_out
            ):
                yield atom.signature, tuple(map(ranges.common, asked, columns))


def _harmful(rule: Rule, domains: Domains) -> Iterator[Atom]:
    """The atoms of a constraint that can only make it fire."""
    if rule.head or not domains.layers.optional:
        return
    yield from positive(rule.body)
    for each in rule.body:
        if isinstance(each, Aggregate) and each.function in ("count", "sum") and not each.negated:
            is_ceiling = all(operator in (">", ">=") for operator, _ in each.guards)
            if is_ceiling and domains.scope(rule).total(each).low >= 0:
                for element in each.elements:
                    yield from positive(element.condition)
