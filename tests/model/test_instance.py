import math

import networkx as nx
import pytest

import p2asp
from p2asp import InputError, Instance, Job


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: Job("a", 1.5), 'job "a": the deadline must be a whole number, not 1.5'),
        (lambda: Job("a", math.nan), "whole number"),
        (lambda: Job("a", math.inf), "whole number"),
        (lambda: Job("a", True), "whole number"),
        (lambda: Job("a", 10**19), "limit"),
        (lambda: Job("a", release="1"), "the release time"),
        (lambda: Job("a", after="b"), "must be a list"),
        (lambda: Job(""), "non-empty"),
        (lambda: Job("a\0"), "NUL"),
        (lambda: Job("a", attributes={"deadline": 1}), "attribute"),
        (lambda: Instance([], 0), "at least 1, not 0"),
        (lambda: Instance([Job("a"), Job("a")]), r'"a" is repeated \(jobs 1 and 2\)'),
        (lambda: Instance([Job("build"), Job("t", after=["biuld"])]), 'did you mean "build"'),
        (lambda: Instance([Job("a", after=["a"])]), "cycle: a -> a"),
        (lambda: Instance.from_networkx(nx.Graph([(1, 2)])), "undirected"),
        (lambda: Instance.from_networkx(nx.DiGraph([(1, "1")])), "repeated"),
    ],
)
def test_bad_input_names_its_cause(build, message):
    with pytest.raises(InputError, match=message):
        build()


def test_a_cycle_is_printed_in_order_without_bystanders():
    graph = nx.DiGraph([("x", "a"), ("a", "b"), ("b", "c"), ("c", "a"), ("c", "y")])
    with pytest.raises(InputError, match=r"cycle: a -> b -> c -> a$"):
        Instance.from_networkx(graph)


def test_from_networkx_reads_fields_and_keeps_the_rest():
    graph = nx.MultiDiGraph([(1, 2), (1, 2)], machines=3)
    graph.add_node(2, deadline=4.0, release=1, label="two", team="qa")
    second = Job("2", 4, ["1"], 1, label="two", attributes={"team": "qa"})
    assert Instance.from_networkx(graph) == Instance([Job("1"), second], 3)
    assert Instance.from_networkx(graph, machines=1).machines == 1


def test_a_real_build_graph_is_solved_verified_and_confirmed(shared):
    graph = nx.read_graphml(shared / "corpus/graphml/autoware_universe.graphml")
    instance = Instance.from_networkx(graph)
    result = p2asp.solve(instance)
    assert (len(instance.jobs), result.makespan, result.status) == (243, 122, "optimal")
    assert p2asp.verify(instance, result).verdict == "verified"
    assert p2asp.audit(instance).verdict == "confirmed"


def test_precedence_goes_by_position_and_ends_with_the_longest_chain():
    jobs = [Job("c", after=["b", "a"]), Job("a"), Job("b", after=["a"]), Job("alone")]
    precedence = Instance(jobs).precedence
    assert precedence.predecessors == [[2, 1], [], [1], []]
    assert precedence.successors == [[], [0, 2], [0], []]
    assert precedence.order == [1, 3, 2, 0]


def test_an_instance_remembers_that_its_two_machines_were_not_asked_for():
    assert Instance([Job("a")]).has_default_machines
    assert not Instance([Job("a")], 2).has_default_machines
    assert not Instance([Job("a", uses={"r": 1})], resources={"r": 1}).has_default_machines
