"""Reads DOT with Graphviz, in a child process that is used once.

Graphviz keeps its parser's state in globals, reports errors only on the C standard error stream,
and cannot be interrupted.
"""

import sys
from typing import Any

import pygraphviz


def parse(data: bytes) -> dict[str, Any] | None:
    """The graph as plain values, or None after a complaint on standard error."""
    graph = pygraphviz.AGraph()
    try:
        graph.from_string(data)
    except pygraphviz.DotError:
        return None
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
        "nodes": [(str(node), _given(node, node_fields)) for node in nodes],
        "edges": [(*map(str, edge), _given(edge, edge_fields)) for edge in graph.edges_iter()],
    }


def _given(item: Any, names: list[str]) -> dict[str, str]:
    return {name: value for name in names if (value := item.attr[name])}
