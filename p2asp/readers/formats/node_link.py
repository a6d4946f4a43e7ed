"""Node-link JSON, as networkx and d3 write it."""

from typing import Any

from p2asp.messages.errors import InputError
from p2asp.readers.drafts.arrows import add_arrow, report_edge_fields
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.records import UNDIRECTED, add_nodes, warn_of_other_keys
from p2asp.readers.text.json_text import json_id, json_list, json_object, json_objects
from p2asp.readers.text.source import Source

_KEYS = ("directed", "multigraph", "graph", "nodes", "links", "edges", "machines", "resources")
_ENDS = (("source", "target"), ("from", "to"))


def read(source: Source, draft: Draft) -> None:
    document = json_object(source.json, "the file")
    if not document.get("directed", True):
        raise InputError(UNDIRECTED)
    if "links" not in document and "edges" not in document:
        raise InputError('the graph has no "edges" or "links" list')
    warn_of_other_keys(draft, document, _KEYS)
    for holder in (document.get("graph"), document):
        if isinstance(holder, dict) and "machines" in holder:
            draft.setting.machines = holder["machines"]
        if isinstance(holder, dict) and "resources" in holder:
            draft.setting.resources = holder["resources"]
    nodes = [
        node if isinstance(node, dict) else {"id": node}
        for node in json_list(document.get("nodes"), '"nodes"')
    ]
    key = "name" if nodes and not any("id" in node for node in nodes) else "id"
    ids = [_id(node.get(key), f"the id of node {number}") for number, node in enumerate(nodes, 1)]
    records = ({name: node[name] for name in node if name != key} for node in nodes)
    add_nodes(draft, list(zip(ids, records, strict=True)))
    fields = []
    by_position = ids if key == "name" and _count_nodes(document, ids, draft) else []
    for holder in ("links", "edges"):
        for number, edge in enumerate(json_objects(document.get(holder, []), f'"{holder}"'), 1):
            ends = next((pair for pair in _ENDS if pair[0] in edge), _ENDS[0])
            first, second = (_end(edge, end, number, by_position) for end in ends)
            add_arrow(draft, first, second, edge)
            fields += [field for field in edge.items() if field[0] not in (*ends, "key")]
    report_edge_fields(draft, fields)


def _count_nodes(document: dict[str, Any], names: list[str], draft: Draft) -> bool:
    """Whether numbers in edges are positions in the list, as in d3, and not the nodes' names."""
    lists = (json_objects(document.get(key, []), f'"{key}"') for key in ("links", "edges"))
    ends = (edge.get(end) for edges in lists for edge in edges for pair in _ENDS for end in pair)
    numbers = {end for end in ends if type(end) is int}
    if not {*map(str, numbers)} <= {*names}:
        return True
    if "multigraph" in document or not all(0 <= number < len(names) for number in numbers):
        return False  # networkx writes that key, and gives names.
    if any(names[number] != str(number) for number in numbers):
        draft.notes.warn(
            "the numbers in the edges were read as positions in the list of nodes, as in "
            'd3. If they are names, call the key "name" of each node "id".'
        )
    return True


def _end(edge: dict[str, Any], end: str, number: int, by_position: list[str]) -> str:
    value = edge.get(end)
    if type(value) is int and 0 <= value < len(by_position):
        return by_position[value]
    return _id(value, f"the {end} of edge {number}")


def _id(value: object, what: str) -> str:
    # networkx writes a node such as (0, 1) as a list.
    return str(tuple(value)) if isinstance(value, list) else json_id(value, what)
