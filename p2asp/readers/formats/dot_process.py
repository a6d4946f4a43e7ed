"""Reads DOT with Graphviz, in a child process that is used once.

Graphviz keeps its parser's state in globals, reports errors only on the C standard error stream,
and cannot be interrupted.
"""

import sys
from collections.abc import Iterator
from typing import Any

import pygraphviz


def parse(data: bytes) -> dict[str, Any] | None:
    """The graph as plain values, or None after a complaint on standard error."""
    graph = pygraphviz.AGraph()
    try:
        graph.from_string(data)
    except pygraphviz.DotError:
        return None
    # The text is already decoded, whatever it declares. pygraphviz does not let this be changed.
    pygraphviz.graphviz.agattr_label(graph.handle, 0, b"charset", b"UTF-8")
    graph.encoding = graph.node_attr.encoding = graph.edge_attr.encoding = "UTF-8"
    graph.graph_attr.encoding = "UTF-8"
    try:
        nodes = graph.nodes()
    except TypeError:  # What pygraphviz raises for a node that Graphviz left without a name.
        nodes = None
    if nodes is None or any(node.startswith("%") for node in nodes):
        print("Error: a node's name is empty or begins with %", file=sys.stderr)
        return None
    node_fields, edge_fields = list(graph.node_attr), list(graph.edge_attr)
    return {
        "name": graph.name,
        "directed": graph.is_directed(),
        "attributes": dict(graph.graph_attr),
        "subgraphs": list(_subgraphs(graph, list(graph.graph_attr))),
        "nodes": [(str(node), _given(node, node_fields)) for node in nodes],
        "edges": [(*map(str, edge), _given(edge, edge_fields)) for edge in graph.edges_iter()],
    }


def _subgraphs(graph: Any, names: list[str]) -> Iterator[tuple[str, dict[str, str], list[str]]]:
    """The name, attributes and nodes of each, at every depth."""
    for inner in graph.subgraphs_iter():
        values = ((name, pygraphviz.graphviz.agget(inner.handle, name.encode())) for name in names)
        given = {name: value.decode() for name, value in values if value}
        yield inner.name or "", given, list(map(str, inner.nodes()))
        yield from _subgraphs(inner, names)


def _given(item: Any, names: list[str]) -> dict[str, str]:
    return {name: value for name in names if (value := item.attr[name])}
