"""Graphviz DOT."""

import html
import re
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, printable, quoted
from p2asp.parallel.child import Child
from p2asp.readers.drafts.arrows import add_arrow, report_edge_fields
from p2asp.readers.drafts.attributes import attribute_value
from p2asp.readers.drafts.draft import Draft, Entry, Written
from p2asp.readers.drafts.records import UNDIRECTED, add_nodes
from p2asp.readers.formats.dot_drawing import bridge_channels, drop_legends
from p2asp.readers.formats.dot_scan import check_dot
from p2asp.readers.library_process import MOST_SECONDS, failures_of
from p2asp.readers.roles.headings import rank
from p2asp.readers.text.source import Source

_INSTALL = "reading DOT needs pygraphviz; install it with: pip install 'p2asp[dot]'"
_PARSE = f"{Path(__file__).with_name('dot_process.py')}:parse"
_DRAWN_OTHERWISE = {("dir", "back"): "backward-drawn", ("style", "invis"): "invisible"}


def read(source: Source, draft: Draft) -> None:
    text = re.sub(r"\r\n?", "\n", source.text)
    check_dot(text)
    graph = _parse(text)
    if not graph["directed"]:
        raise InputError(f"{UNDIRECTED}; write digraph and ->")
    is_cmake = any(name.startswith("legendNode") for name, _ in graph["nodes"])
    drop_legends(graph, draft)
    bridge_channels(graph, draft)
    nodes = [(name, _fields(name, given)) for name, given in graph["nodes"]]
    add_nodes(draft, nodes, are_text=True)
    for first, second, given in graph["edges"]:
        add_arrow(draft, first, second, given)
    fields = [field for *_, given in graph["edges"] for field in given.items()]
    report_edge_fields(draft, fields)
    for field, how in _DRAWN_OTHERWISE.items():
        if count := fields.count(field):
            draft.notes.warn(
                f"{counted(count, f'{how} edge')} counted like any other: a -> b makes b wait for "
                "a."
            )
    if machines := graph["attributes"].get("machines"):
        draft.setting.machines = attribute_value(machines)
    if tool := "CMake" if is_cmake else _backwards_tool(graph["name"], list(draft.by_id)):
        draft.links.backwards = f"the file seems to come from {tool}"
    _add_subgraph_times(graph, draft)


def _add_subgraph_times(graph: dict[str, Any], draft: Draft) -> None:
    """A subgraph's deadline and release time pass to its nodes, as those of any group do."""
    whole, chosen = graph["attributes"], draft.options.columns
    keys = {
        key: role
        for role in ("deadline", "release")
        for key in whole
        if (key == chosen[role] if role in chosen else rank(key, role) is not None)
    }
    for key in filter(whole.get, keys):
        draft.notes.warn(
            f"the graph's own {quoted(key)} was not used. To give it to every job, begin the graph "
            f"with node [{printable(key)}=...]."
        )
    for number, (name, given, members) in enumerate(graph["subgraphs"], 1):
        times = {
            role: given[k] for k, role in keys.items() if given.get(k, "") not in ("", whole[k])
        }
        if times and (jobs := [job for job in members if job in draft.by_id]):
            group = draft.add(Entry(f"subgraph {number}, {name}", written=Written(**times)))
            draft.groups[group.id] = jobs
    if draft.groups:
        subgraphs = counted(len(draft.groups), "subgraph")
        draft.notes.tell(f"The times of {subgraphs} were passed to the jobs inside.")


def _parse(text: str) -> Any:
    if find_spec("pygraphviz") is None:
        raise InputError(_INSTALL)
    if "\0" in text:
        raise InputError(f"line {text.count(chr(10), 0, text.index(chr(0))) + 1}: a NUL character")
    with failures_of("Graphviz"), Child() as child:
        try:
            graph: Any = child.call(_PARSE, text.encode(errors="replace"), seconds=MOST_SECONDS)
        except ImportError as error:
            raise InputError(f"{_INSTALL} (its import failed: {printable(str(error))})") from None
    # A warning counts too: Graphviz only warns when it splits a name such as 2a into two nodes.
    complaint = re.search(r"^(?:Error|Warning): (?:<unknown>: )?(.*)", child.errors, re.MULTILINE)
    if complaint or graph is None:
        cause = complaint[1] if complaint else "no graph"
        advice = "; put such a name in quotes" if "badly delimited" in cause else ""
        raise InputError(f"not valid DOT: {printable(cause[:300])}{advice}")
    return graph


def _fields(name: str, given: dict[str, str]) -> dict[str, object]:
    fields: dict[str, object] = dict(given)
    if label := given.get("label"):
        if "record" in given.get("shape", "").lower():
            label = re.sub(r"<[^<>]*>|(?<!\\)[{}|]", " ", label)
        elif "</" in label or "/>" in label:
            label = re.sub(r"<[^<>]*>", " ", label)
        escapes = {"N": name, "n": " ", "l": " ", "r": " "}
        label = re.sub(r"\\(.)", lambda match: escapes.get(match[1], match[1]), label)
        fields["label"] = " ".join(html.unescape(label).split())
    return fields


def _backwards_tool(name: str | None, ids: list[str]) -> str | None:
    """The tool that plainly wrote the graph, if its arrows point at the prerequisite."""
    if any(job.startswith("[root] ") for job in ids) or (
        name == "G" and any(re.match(r"(data\.)?(aws|azurerm|google)_\w+\.", job) for job in ids)
    ):
        return "Terraform"
    if name == "mygraph" and any(re.match(r"(@[^/]*)?//[^:]*:", job) for job in ids):
        return "Bazel"
    if ids and all(re.fullmatch(r"[\w.-]+:[\w.-]+:(jar|pom|war|bundle):.+", job) for job in ids):
        return "Maven"
    if name == "GG" and all(re.fullmatch(r"node\d+", job) for job in ids):
        return "CMake"
    return None
