"""DAGBench task graphs."""

from p2asp.readers.drafts.arrows import add_arrow, report_edge_fields
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.records import add_nodes
from p2asp.readers.formats.benchmark import COMMUNICATION
from p2asp.readers.text.json_text import json_id, json_object, json_objects
from p2asp.readers.text.source import Source

_RENAMED = {"cost": "duration"}
_PROCESSORS = ("processor of the file's network", "processors of the file's network")


def read(source: Source, draft: Draft) -> None:
    document = json_object(source.json, "the file")
    graph = json_object(document.get("task_graph"), '"task_graph"')
    nodes = [
        (
            json_id(task.get("name"), f"the name of task {number}"),
            {_RENAMED.get(key, key): value for key, value in task.items() if key != "name"},
        )
        for number, task in enumerate(json_objects(graph.get("tasks"), '"tasks"'), 1)
    ]
    add_nodes(draft, nodes)
    ends = ("source", "target")
    edges = json_objects(graph.get("dependencies"), '"dependencies"')
    for number, edge in enumerate(edges, 1):
        first, second = (json_id(edge.get(e), f"the {e} of dependency {number}") for e in ends)
        add_arrow(draft, first, second, {})
    report_edge_fields(draft, (f for edge in edges for f in edge.items() if f[0] not in ends))
    network = document.get("network")
    if isinstance(network, dict) and isinstance(network.get("nodes"), list):
        draft.unused[_PROCESSORS] += len(network["nodes"])
    if draft.parts:
        draft.unused[COMMUNICATION] += sum(bool(edge.get("size")) for edge in edges)
