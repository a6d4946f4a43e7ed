"""Finds rules that compare every time of one job with every time of another.

They take the square of the usual time to ground, so the search asks them about fewer jobs at once.
"""

from collections.abc import Sequence
from itertools import combinations
from typing import Literal

from p2asp.rules.tree import Rule, Vocabulary, positive, variables


def pairing_of(rules: Sequence[Rule], vocabulary: Vocabulary) -> Literal["all", "related"] | None:
    """Whether some rule does so for all pairs of jobs, or only for those with something in common.

    Pairs that one atom names, such as ``before(I,J)``, are too few to count.
    """
    found: Literal["related"] | None = None
    for rule in rules:
        atoms = positive(rule.body)
        timed = [atom for atom in atoms if vocabulary.get(atom.signature) == ("job", "time")]
        others = [variables(*atom.arguments) for atom in atoms if atom not in timed]
        for pair in combinations(timed, 2):
            (one, since), (other, until) = (map(variables, atom.arguments) for atom in pair)
            if not (one and other and since and until) or one == other or since & until:
                continue
            known = [
                set().union(*(names for names in others if job <= names)) for job in (one, other)
            ]
            if not known[0] & known[1]:
                return "all"
            found = found if other <= known[0] else "related"
    return found
