"""The whole model, from our JSON, graphs and benchmarks, and back out through convert."""

import importlib.util
import json
from datetime import date

import networkx as nx
import pytest

import p2asp
from p2asp import InputError, Instance, Job, Link, Resource
from p2asp.messages.notes import OneSlot, RoundedUp
from p2asp.model.dates import Calendar
from p2asp.writers import instance_csv, itmo_instance
from p2asp.writers.losses import losses

RESOURCES = {"writer": {"capacity": 1, "off": [[3, 4]]}, "rig": {"capacity": 2}}
JOBS = [
    {"id": "draft", "duration": 3, "uses": {"writer": 1}},
    {"id": "test", "uses": {"rig": 2}, "after": [{"id": "draft", "type": "SS", "lag": 1}]},
    {"id": "demo", "fixed": 5, "after": ["test"]},
    {"id": "ship", "duration": 0, "deadline": 7, "hard": True, "after": ["draft", "demo"]},
]
PLAN = Instance([Job(**job) for job in JOBS], resources=RESOURCES)


def second(*jobs, **head):
    return json.dumps({"format": "p2asp-instance/2", **head, "jobs": jobs})


def warnings(instance):
    return [note for note in instance.notes if note.startswith("Warning")]


def test_format_2_uses_everything(read):
    instance = read(second(*JOBS, resources=RESOURCES))
    assert (instance, instance.machines, instance.notes) == (PLAN, None, ())
    assert read(second({"id": "a"})).machines == 2
    assert read(second({"id": "a"}, machines=None)).machines is None


@pytest.mark.parametrize("use", [None, "all"])
def test_format_2_keeps_everything(read, use):
    fields = {"duration": "long", "attributes": {"a": 1}, "status": "done", "owner": "Ann"}
    days = {"holidays": [date(2027, 3, 2)], "extra_days": [date(2027, 3, 7)]}
    calendar = Calendar(date(2027, 3, 1), "workday", parts=3, workweek=[0, 1, 5], **days)
    jobs = [*PLAN.jobs, Job("odd", attributes=fields)]
    plan = Instance(jobs, 3, resources=RESOURCES, calendar=calendar, slot_length=1 / 3, unit="day")
    copy = read(plan.to_json(), use=use)
    assert (copy, copy.unit, copy.notes) == (plan, "day", ())


def test_a_later_start_keeps_the_slots_of_a_day(read):
    text = second({"id": "a", "duration": 5}, slot_length=0.5, unit="hour")
    assert read(text, start="2027-03-01").calendar == Calendar(
        date(2027, 3, 1), "workday", parts=16
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (second({"id": "a", "duration": -1}), 'job number 1: job "a": the duration must be 0 or'),
        (second({"id": "a", "duration": 2.5}), "the duration must be a whole number"),
        (second({"id": "a", "uses": {"rig": 1}}), 'number 1: job "a" uses the unknown resource'),
        (second({"id": "a", "uses": {"rig": 3}}, resources=RESOURCES), "whose capacity is 2"),
        (second({"id": "a", "hard": True}), "marked hard, but has no deadline"),
        (second({"id": "a"}, {"id": "b", "after": [{"id": "a", "type": "XX"}]}), 'type "XX"'),
        (second({"id": "a"}, {"id": "b", "after": [{"id": "a", "lags": 1}]}), 'not "lags"'),
        (second(resources={"r": {"off": [[4, 3]]}}), 'resource "r": the time off [4, 3] ends'),
        (second(resources={"r": {"off": [3, 4]}}), "a list of [first, last] pairs"),
        (second(resources=["r"]), '"resources" must map'),
        (second(slot_length=0), "the slot length must be a number above 0"),
    ],
    ids=lambda value: value[-30:],
)
def test_bad_format_2(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize("key", ["duraton", "Duration", "use", "resources", "fixd"])
def test_a_key_that_resembles_a_field(read, key):
    (warning,) = warnings(read(second({"id": "a", key: 2})))
    assert f'"{key}" was only kept as an attribute; did you mean' in warning


def test_format_1_needs_use(read):
    text = json.dumps({"resources": RESOURCES, "jobs": JOBS})
    assert read(text, use="all") == PLAN
    plain = read(text)
    assert (plain.format, plain.jobs[0].attributes["duration"]) == ("p2asp-instance/1", 3)
    assert warnings(plain) == [
        f"Warning: {OneSlot.lead}. The file's durations, resources, link types, "
        "fixed starts and marks of hard "
        "deadlines were left out; add --use all."
    ]
    (warning,) = warnings(read(text, use=["durations", "resources"]))
    assert "link types were left out" in warning
    assert not warning.startswith(f"Warning: {OneSlot.lead}")


def test_a_converted_file_still_warns_and_can_be_used(read):
    first = read("id,after,Duration (days),Owner\na,,3,Ann\nb,a,2,Ann\n")
    assert read(first.to_json()).notes == first.notes
    used = read(first.to_json(), use="all")
    assert [(job.duration, job.uses) for job in used.jobs] == [(3, {"Ann": 1}), (2, {"Ann": 1})]
    assert not [note for note in used.notes if "Warning" in note or "Not used" in note]


def test_what_an_earlier_conversion_lost_is_named(read):
    note = "Not used by the model: 1 duration other than 1; 2 lags; 4 demands for a resource."
    jobs = [{"id": "a", "duration": 2}]
    text = json.dumps({"format": "p2asp-instance/1", "notes": [note], "jobs": jobs})
    assert read(text).notes[0].startswith(f"Warning: {OneSlot.lead}")
    (warning,) = warnings(read(text, use="all"))
    assert "resources and lags were left out when it was converted" in warning
    converted = read(json.dumps({"resources": RESOURCES, "jobs": JOBS[:1]})).to_json()
    assert "resources were left out when it was converted" in read(converted, use="all").notes[0]


@pytest.mark.parametrize(
    ("durations", "slot", "slots"),
    [
        ([2, 4], 1, [2, 4]),
        ([1.5, 3], 0.5, [3, 6]),
        ([0.1 + 0.2, 0.25], 0.05, [6, 5]),
        ([1 / 3, 10**9], 1 / 3, [1, 3 * 10**9]),
        ([0.001, 1.234], 0.01, [1, 124]),
    ],
)
def test_the_coarsest_slot(read, durations, slot, slots):
    later = {"deadline": 7, "release": 2, "after": [{"id": "a", "lag": -1}]}
    jobs = [{"id": "a", "duration": durations[0]}, {"id": "b", "duration": durations[1], **later}]
    instance = read(json.dumps({"jobs": jobs, "resources": RESOURCES}), use="all")
    last, unit = instance.jobs[1], round(1 / slot)
    assert (instance.slot_length, [job.duration for job in instance.jobs]) == (slot, slots)
    assert (last.deadline, last.release, last.after[0].lag) == (7 * unit, 2 * unit, -unit)
    assert instance.resources["writer"].off == ((3 * unit, 5 * unit - 1),)
    assert [RoundedUp.lead in note for note in warnings(instance)] == [True] * (slot == 0.01)


def test_graphs(read):
    graph = nx.DiGraph(resources={"rig": 3})
    graph.add_node("a", duration=1.5, uses={"rig": 2}, colour="red")
    graph.add_node("b", deadline=4, hard=True)
    graph.add_edge("a", "b", type="FF", lag=1)
    first = Job("a", duration=3, uses={"rig": 2}, attributes={"colour": "red"})
    jobs = [first, Job("b", 8, [Link("a", "FF", 2)], duration=2, hard=True)]
    plan = Instance(jobs, resources={"rig": Resource(3)}, slot_length=0.5)
    assert Instance.from_networkx(graph, use="all") == plan
    assert Instance.from_networkx(graph, 4, use="all").machines == 4
    plain = Instance.from_networkx(graph)
    assert (plain.jobs[0].duration, plain.jobs[1].after) == (1, ("a",))
    assert plain.notes[0].startswith(f"Warning: {OneSlot.lead}")
    text = json.dumps(nx.node_link_data(graph, edges="edges"))
    assert read(text, use="all") == plan
    assert read(text).jobs[1].after == ("a",)
    del graph.graph["resources"], graph.nodes["a"]["uses"]
    for text in (
        "\n".join(nx.generate_graphml(graph)),
        "digraph {a->b [type=FF, lag=1]; a [duration=1.5]}",
    ):
        assert read(text, use="all").jobs[1].after == (Link("a", "FF", 2),)
    edges = "Predecessor,Successor,Type,Lag\na,b,FF,2\n"
    assert read(edges, use="links").jobs[1].after == (Link("a", "FF", 2),)


def test_reading_records_the_options(tmp_path):
    path, table = tmp_path / "plan.csv", tmp_path / "due.csv"
    path.write_text("id,after,Len,who\na,,2,Ann\n")
    table.write_text("id,deadline\na,2027-03-05\n")
    assert p2asp.load(path).reading == {}
    options = {"start": date(2027, 3, 1), "deadlines": table, "columns": {"duration": "Len"}}
    options |= {"use": {"resources", "durations"}, "holidays": [date(2027, 3, 2)], "reverse": False}
    instance = p2asp.load(path, off={"Ann": [(date(2027, 3, 3), date(2027, 3, 4))]}, **options)
    assert instance.resources["Ann"].off == ((1, 2),)
    assert instance.reading["deadlines"] == str(table)
    assert p2asp.load(path, **json.loads(json.dumps(instance.reading))) == instance


def test_csv_holds_a_plan_and_names_the_rest(read):
    odd = Job("a, b", 9, [Link("ship", "SF", -9)], 1, duration=9, uses={"R&D, 2": 1})
    jobs = [*PLAN.jobs, odd, Job("z", after=[Link("a, b", "FS", 3)])]
    plan = Instance(
        jobs, resources={"writer": 1, "rig": 2, "R&D, 2": 1}, slot_length=0.125, unit="hour"
    )
    copy = read(instance_csv(plan), use="all")
    assert (copy, copy.unit) == (plan, "hour")
    assert [*map(str, losses(plan, instance_csv(plan), "csv"))] == [
        "Read the output with --use all."
    ]
    plan = Instance(PLAN.jobs, 3, resources=RESOURCES | {"rig": 5})
    named = "\n".join(map(str, losses(plan, instance_csv(plan), "csv")))
    for loss in ("-m 3", "--capacity rig=5", 'time off of "writer"'):
        assert loss in named
    assert "changes" not in named


def test_itmo_refuses_a_plan():
    with pytest.raises(InputError, match='cannot hold durations, which "draft" needs'):
        itmo_instance(PLAN)


def test_benchmarks_equal_an_independent_reading(shared, read):
    spec = importlib.util.spec_from_file_location("plans", shared / "tools" / "plans.py")
    plans = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(plans)
    for folder in ("j30", "j120", "patterson", "stg"):
        for path in sorted(p for p in (shared / "published" / folder).rglob("*") if p.is_file())[
            :3
        ]:
            expected = plans.from_benchmark(path, 2 if folder == "stg" else None)
            assert p2asp.load(path, use="all") == read(json.dumps(expected)), path
            assert p2asp.load(path).notes[0].startswith(f"Warning: {OneSlot.lead}")
