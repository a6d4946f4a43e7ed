"""Reads DOT on standard input with Graphviz, and prints the graph as JSON.

This runs as a process of its own. Graphviz keeps its parser's state in globals, reports errors
only on the C standard error stream, and cannot be interrupted.
"""

import json
import sys
from typing import Any

NOT_INSTALLED = 3


def main() -> int:
    try:
        import pygraphviz
    except ImportError:
        return NOT_INSTALLED
    graph = pygraphviz.AGraph()
    try:
        graph.from_string(sys.stdin.buffer.read())
    except pygraphviz.DotError:
        return 1
    try:
        nodes = graph.nodes()
    except TypeError:  # What pygraphviz raises for a node that Graphviz left without a name.
        nodes = None
    if nodes is None or any(node.startswith("%") for node in nodes):
        print("Error: a node's name is empty or begins with %", file=sys.stderr)
        return 1
    node_fields, edge_fields = list(graph.node_attr), list(graph.edge_attr)
    described = {
        "name": graph.name,
        "directed": graph.is_directed(),
        "attributes": dict(graph.graph_attr),
        "nodes": [(node, _given(node, node_fields)) for node in nodes],
        "edges": [(*edge, _given(edge, edge_fields)) for edge in graph.edges_iter()],
    }
    sys.stdout.write(json.dumps(described))
    return 0


def _given(item: Any, names: list[str]) -> dict[str, str]:
    return {name: value for name in names if (value := item.attr[name])}


if __name__ == "__main__":
    sys.exit(main())
