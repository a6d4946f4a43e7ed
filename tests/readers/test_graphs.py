"""GraphML, and the JSON formats of other programs."""

import json

import networkx as nx
import pytest

from p2asp import Instance


@pytest.fixture
def graph():
    graph = nx.DiGraph(machines=3)
    graph.add_node("plan it", deadline=2, label="Plan", team="qa")
    graph.add_node(7, release=1)
    graph.add_edge("plan it", 7, weight=2)
    return graph


def graphml(body, default="directed"):
    return f'<graphml xmlns:y="y"><graph edgedefault="{default}">{body}</graph></graphml>'


def test_what_networkx_writes(read, graph):
    texts = [json.dumps(nx.node_link_data(graph, edges=key)) for key in ("links", "edges")]
    for text in [*texts, "\n".join(nx.generate_graphml(graph))]:
        assert read(text) == Instance.from_networkx(graph)
        assert 'Fields of edges that are not used: "weight" (1).' in read(text).notes


def test_yed_labels_and_groups(read):
    instance = read(
        graphml(
            '<node id="a"><data key="d"><y:NodeLabel>Plan\nit</y:NodeLabel></data></node>'
            '<node id="g"><graph><node id="b"/><node id="c"/><edge source="b" target="c"/></graph>'
            '</node><edge source="a" target="g"/>'
        )
    )
    jobs = [(job.name, sorted(job.after)) for job in instance.jobs]
    assert jobs == [("Plan it", []), ("b", ["a"]), ("c", ["a", "b"])]
    assert "1 group node" in instance.notes[-1]


def test_graphml_defaults(read):
    key = '<key id="k" for="node" attr.name="Due"><default>5</default></key>'
    text = graphml('<node id="a"/><node id="b"><data key="k">2.0</data></node>')
    assert [job.deadline for job in read(text.replace("<graph ", key + "<graph ")).jobs] == [5, 2]


def test_d3_positions(links):
    text = '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 1, "target": 0}]}'
    assert links(text) == {"a": ["b"], "b": []}


def test_dagbench(links, notes):
    tasks = [{"name": "a", "cost": 1.0}, {"name": "b", "cost": 2.5}]
    graph = {"tasks": tasks, "dependencies": [{"source": "a", "target": "b", "size": 1}]}
    text = json.dumps({"task_graph": graph, "network": {"nodes": [{}, {}, {}]}})
    assert links(text) == {"a": [], "b": ["a"]}
    assert "1 duration other than 1; 3 processors" in notes(text)


@pytest.mark.parametrize("key", ["jobs", "tasks"])
def test_wfformat_by_name(links, notes, key):
    tasks = [
        {"name": "a", "id": "1", "runtime": 9, "files": [{}]},
        {"name": "b", "id": "2", "parents": ["a"]},
    ]
    text = json.dumps({"workflow": {key: tasks}})
    assert links(text) == {"a": [], "b": ["a"]}
    assert '"files" (1)' in notes(text)
    assert "1 duration other than 1" in notes(text)


def test_wfformat_by_id(read):
    tasks = [{"name": "sort", "id": "1", "children": ["2"]}, {"name": "sort", "id": "2"}]
    runs = [{"id": "2", "runtimeInSeconds": 4.5}]
    workflow = {"specification": {"tasks": tasks}, "execution": {"tasks": runs}}
    instance = read(json.dumps({"schemaVersion": "1.5", "workflow": workflow}))
    assert [(job.label, job.after) for job in instance.jobs] == [("sort", ()), ("sort", ("1",))]
    assert "1 duration other than 1" in instance.notes[-1]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (graphml('<node id="a"/><edge source="a" target="a"/>', "undirected"), "undirected"),
        (graphml('<node id="a"/><edge source="a" target="b"/>'), 'the unknown job "b"'),
        (graphml('<node id="a"/><node id="a"/>'), 'the id "a" is repeated'),
        (graphml("<node/>"), "a <node> has no id"),
        (graphml("<hyperedge/>"), "hyperedges"),
        (graphml("</graph><graph>"), "holds 2 graphs"),
        (graphml("\n<node>"), "not valid XML: mismatched tag: line 2"),
        ('<?xml version="1.0"?><Project/>', "not GraphML"),
        ('{"directed": false, "nodes": [], "edges": []}', "undirected"),
        ('{"nodes": [], "adjacency": []}', 'no "edges" or "links"'),
        ('{"nodes": [1], "edges": [{"source": 1}]}', "the target of edge 1 is missing"),
        ('{"workflow": {"steps": []}}', 'no "tasks" or "jobs"'),
        ('{"task_graph": {"tasks": []}}', '"dependencies" must be a list'),
    ],
)
def test_bad_input(refusal, text, message):
    assert message in refusal(text)
