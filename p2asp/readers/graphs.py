"""Reads a networkx graph as a plan, in the way that a graph file is read."""

from collections.abc import Iterable
from typing import Any

import networkx as nx

from p2asp.messages.errors import InputError
from p2asp.model.instance import Instance
from p2asp.readers.assembly import assemble
from p2asp.readers.drafts.arrows import add_arrow
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.records import UNDIRECTED, Fields
from p2asp.readers.options import Options


def read_graph(
    graph: "nx.DiGraph[Any]", use: str | Iterable[str] | None, machines: object
) -> Instance:
    """``machines`` overrides the graph's attribute of that name, unless it is None."""
    if not graph.is_directed():
        raise InputError(UNDIRECTED)
    options = Options(use=use)  # type: ignore[arg-type]
    draft = Draft(options, is_native=True, is_limited=False)
    draft.setting.resources = graph.graph.get("resources")
    # A node's own "id" or "after" is not ours, so it is kept under another name.
    records = {
        node: {f"node_{key}" if key in ("id", "after") else str(key): v for key, v in data.items()}
        for node, data in graph.nodes(data=True)
    }
    fields = Fields(records.values(), draft, guessed=(), own=("deadline", "release", "label"))
    for node, record in records.items():
        entry = draft.add(fields.entry(str(node), 0, record))
        entry.label = None if entry.label is None else str(entry.label)
    for first, second, data in graph.in_edges(data=True):
        add_arrow(draft, str(first), str(second), data)
    own = graph.graph.get("machines", draft.setting.machines)
    draft.setting.machines = own if machines is None else machines
    return assemble(draft)
