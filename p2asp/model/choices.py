"""Gives each of a job's lists a different member."""

from collections.abc import Collection, Hashable, Sequence
from typing import TypeVar

T = TypeVar("T", bound=Hashable)


def one_of_each(lists: Sequence[Collection[T]]) -> list[T] | None:
    """None if that cannot be done. Earlier members of a list are preferred.

    >>> one_of_each([["a", "b"], ["a"]])
    ['b', 'a']
    """
    chosen: dict[T, None] = {}
    for members in lists:
        free = next((member for member in members if member not in chosen), None)
        if free is None:
            return _by_matching(lists)
        chosen[free] = None
    return list(chosen)


def _by_matching(lists: Sequence[Collection[T]]) -> list[T] | None:
    import networkx as nx

    # Numbers, because the matching must not depend on how texts are hashed.
    members = list(dict.fromkeys(member for each in lists for member in each))
    number = {member: len(lists) + position for position, member in enumerate(members)}
    graph: nx.Graph[int] = nx.empty_graph(len(lists))
    graph.add_edges_from((k, number[member]) for k, each in enumerate(lists) for member in each)
    matching = nx.bipartite.hopcroft_karp_matching(graph, range(len(lists)))
    if len(matching) < 2 * len(lists):
        return None
    return [members[matching[k] - len(lists)] for k in range(len(lists))]
