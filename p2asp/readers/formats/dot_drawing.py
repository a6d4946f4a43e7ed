"""Leaves out the nodes of a DOT graph that are only part of the drawing."""

import re
from typing import Any

from p2asp.messages.wording import counted
from p2asp.readers import limits
from p2asp.readers.drafts.draft import Draft


def drop_legends(graph: dict[str, Any], draft: Draft) -> None:
    """A legend is a subgraph of that name or label, with no edge to the rest."""
    for name, given, members in graph["subgraphs"]:
        titles = (name, given.get("label", ""))
        if not any(re.fullmatch(r"(?i)(cluster_?)?legend", title) for title in titles):
            continue
        inside = set(members)
        if inside and all((a in inside) == (b in inside) for a, b, _ in graph["edges"]):
            graph["nodes"] = [node for node in graph["nodes"] if node[0] not in inside]
            graph["edges"] = [edge for edge in graph["edges"] if edge[0] not in inside]
            draft.notes.warn(f"the legend, with its {counted(len(inside), 'node')}, was left out.")


def bridge_channels(graph: dict[str, Any], draft: Draft) -> None:
    """Nextflow draws channels and operators as dots. Links pass through them."""
    nodes = graph["nodes"]
    dots = {
        name
        for name, given in nodes
        if given.get("shape") in ("point", "circle") and given.get("label", "\\N") == "\\N"
    }
    is_nextflow = all(re.fullmatch(r"[pv]\d+", name) for name, _ in nodes) and any(
        given.get("width") == "0.1" for name, given in nodes if name in dots
    )
    if not is_nextflow or len(dots) == len(nodes):
        return
    onward: dict[str, list[str]] = {}
    for first, second, _ in graph["edges"]:
        onward.setdefault(first, []).append(second)
    graph["nodes"] = [node for node in nodes if node[0] not in dots]
    edges = [edge for edge in graph["edges"] if dots.isdisjoint(edge[:2])]
    steps = 0
    for name, _ in graph["nodes"]:
        reached = [other for other in onward.get(name, ()) if other in dots]
        seen = set(reached)
        for node in reached:
            news = [*dict.fromkeys(n for n in onward.get(node, ()) if n not in seen)]
            seen.update(news)
            reached += [other for other in news if other in dots]
            edges += [(name, other, {}) for other in news if other not in dots]
        steps += len(seen)
        limits.EDGES.check(steps)
    graph["edges"] = edges
    draft.notes.warn(
        f"the file seems to come from Nextflow, so {counted(len(dots), 'dot')} for channels and "
        "operators gave way to links between the processes."
    )
