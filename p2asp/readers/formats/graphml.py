"""GraphML, including the labels and groups that yEd writes."""

from typing import Any
from xml.etree.ElementTree import Element

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, quoted
from p2asp.readers.drafts.arrows import add_arrow, report_edge_fields
from p2asp.readers.drafts.attributes import attribute_value
from p2asp.readers.drafts.draft import Draft
from p2asp.readers.drafts.records import UNDIRECTED, add_nodes
from p2asp.readers.text.source import Source
from p2asp.readers.text.xml_text import parse_xml


def read(source: Source, draft: Draft) -> None:
    root = parse_xml(source.text, "node")
    if root.tag != "graphml":
        raise InputError(f"this XML is not GraphML: its root element is {quoted(root.tag)}")
    graphs = root.findall("graph")
    if len(graphs) != 1:
        raise InputError(f"the file holds {len(graphs)} graphs, and must hold one")
    if root.find(".//hyperedge") is not None:
        raise InputError("the graph has hyperedges, which do not say which job comes first")
    keys = _Keys(root)
    nodes = [(_required(node, "id"), keys.fields(node)) for node in root.iter("node")]
    for node in root.iter("node"):
        if inside := node.findall("graph/node"):
            draft.groups[_required(node, "id")] = [_required(each, "id") for each in inside]
    add_nodes(draft, nodes, are_text=True)
    draft.unused["group node", "group nodes"] += len(draft.groups)
    if machines := keys.fields(graphs[0]).get("machines"):
        draft.setting.machines = attribute_value(machines)
    fields: list[tuple[str, object]] = []
    for graph in root.iter("graph"):
        default = "false" if graph.get("edgedefault") == "undirected" else "true"
        for edge in graph.findall("edge"):
            if edge.get("directed", default) not in ("true", "1"):
                raise InputError(UNDIRECTED)
            given = keys.fields(edge)
            add_arrow(draft, _required(edge, "source"), _required(edge, "target"), given)
            fields += given.items()
    report_edge_fields(draft, fields)
    _warn_of_backward_arrows(root, draft)


def _warn_of_backward_arrows(root: Element, draft: Draft) -> None:
    """yEd can draw the arrowhead at an edge's source."""
    backward = [
        edge
        for edge in root.iter("edge")
        for heads in edge.iter("Arrows")
        if heads.get("source", "none") != "none" and heads.get("target", "none") == "none"
    ]
    if backward:
        first, second = (quoted(backward[0].get(end)) for end in ("source", "target"))
        draft.notes.warn(
            f"{counted(len(backward), 'backward-drawn edge')} counted like any other: {second} "
            f"waits for {first}, though the arrow points at {first}. --reverse turns every edge "
            "round."
        )


class _Keys:
    """The file's declarations of data: their names, and their defaults by kind of element."""

    def __init__(self, root: Element) -> None:
        self._names: dict[str | None, str] = {}
        self._defaults: dict[str, dict[str, Any]] = {"node": {}, "edge": {}, "graph": {}}
        for key in root.findall("key"):
            name = self._names[key.get("id")] = key.get("attr.name") or _required(key, "id")
            for kind, defaults in self._defaults.items():
                text = key.findtext("default", "").strip()
                if text and key.get("for", "all") in (kind, "all"):
                    defaults[name] = text

    def fields(self, element: Element) -> dict[str, Any]:
        fields = dict(self._defaults[element.tag])
        for data in element.findall("data"):
            if len(data):  # A drawing, of which only the label matters.
                labels = (e.text for e in data.iter() if e.tag.endswith("Label") and e.text)
                if label := next(filter(str.strip, labels), None):
                    fields.setdefault("label", " ".join(label.split()))
            elif text := (data.text or "").strip():
                name = self._names.get(data.get("key")) or _required(data, "key")
                fields[name] = text
        return fields


def _required(element: Element, name: str) -> str:
    if not (value := element.get(name)):
        raise InputError(f"a <{element.tag}> has no {name}: {quoted(element.attrib)}")
    return value
