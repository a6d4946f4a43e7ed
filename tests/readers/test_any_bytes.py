"""Whatever the bytes, a reader ends in an instance or a clean error."""

import json
import os
import random
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from p2asp import InputError, Instance, Job
from p2asp.readers import load_bytes
from p2asp.readers.detection import FORMATS
from p2asp.readers.schedules import read_schedule

ROUNDS = int(os.environ.get("P2ASP_FUZZ_ROUNDS", "250"))
SEEDS = {
    "json": '{"machines": 2, "calendar": {"start": "2027-03-01", "slot": "day"}, "notes": ["n"], '
    '"jobs": [{"id": "a", "deadline": "2027-03-05", "label": "x"}, '
    '{"id": "b", "after": ["a"], "release": 1, "duration": 2}]}',
    "node-link": '{"directed": true, "graph": {"machines": 2}, "nodes": [{"id": "a", "name": "x", '
    '"due": 1}, {"id": 2}], "links": [{"source": "a", "target": 2, "w": 1}]}',
    "dagbench": '{"task_graph": {"tasks": [{"name": "a", "cost": 2}, {"name": "b"}], '
    '"dependencies": [{"source": "a", "target": "b"}]}, "network": {"nodes": []}}',
    "wfformat": '{"workflow": {"specification": {"tasks": [{"id": "a", "name": "x"}, {"id": "b", '
    '"parents": ["a"]}]}, "execution": {"tasks": [{"id": "a", "runtime": 2}]}}}',
    "csv": "Plan\nID,Outline Level,Name,Due,Predecessors,Hours\n1,1,All,,,\n2,2,a,13/03/27,,2\n"
    "3,2,b,4.0,\"2FS+1d\",3\n4,1,c,,\"['2', '3']\",1\nTotal,,,,,6\n",
    "edges": "a b\nb c {}\n# note\nd\n",
    "graphml": '<graphml><key id="k" attr.name="deadline"><default>1</default></key><graph>'
    '<node id="a"><data key="k">2</data></node><node id="g"><graph><node id="b"/></graph></node>'
    '<edge source="a" target="g"/></graph></graphml>',
    "dot": 'digraph { a [label="x", deadline=2]; a -> {b c} [dir=back] }',
    "stg": "2\n0 0 0\n1 4 1 0\n2 1 1\n1 5\n3 0 1 2\n# note\n",
    "shop": "# note\n2 3 1.5\n2 1 1 4 2 2 3 3 3\n1 2 1 5 3 5\n",
    "patterson": "4 1\n4\n0 0 1 2\n4 1 1 3\n1 0 1 4\n0 0 0\n",
    "psplib": "jobs : 2\nPRECEDENCE RELATIONS:\nh\n1 1 1 2\n2 1 0\n*\nREQUESTS/DURATIONS:\nh\n-\n"
    "1 1 2 0\n2 1 3 1\n*\nRESOURCEAVAILABILITIES:\nR 1\n4\n",
    "msproject": "<Project><StartDate>2027-03-01T08:00:00</StartDate><Calendars><Calendar><UID>1"
    "</UID><Exceptions><Exception><TimePeriod><FromDate>2027-03-02</FromDate></TimePeriod><Type>4"
    "</Type></Exception></Exceptions></Calendar></Calendars><Tasks><Task><UID>1</UID><Duration>"
    "PT4H</Duration><PercentComplete>50</PercentComplete></Task><Task><UID>2</UID><Deadline>"
    "2027-03-05</Deadline><PredecessorLink><PredecessorUID>1</PredecessorUID><LinkLag>60</LinkLag>"
    "</PredecessorLink></Task></Tasks></Project>",
    "itmo": "2\n1 2\n0 1\n0 0\n",
}
SCRAPS = [
    *(bytes([byte]) for byte in b"\0\r\n\t ,;|\"'[]{}<>#-\\\xff\xe9"),
    *(b"null", b"true", b"[]", b"{}", b"0", b"-1", b"1.5", b"1e999", b"NaN", b"id", b"from", b"to"),
    *("²".encode(), "٣".encode(), b"\\ud800", b"9" * 30, b"9" * 5000),
]
JSON_VALUES = [None, True, -1, 1.5, "", "a", "\ud800", [], [[]], [None], {}, {"id": []}, [{}]]


def damaged(data, rng):
    pieces = re.findall(rb"\w+|.", data, re.DOTALL)
    for _ in range(rng.randint(1, 3)):
        at = rng.randrange(len(pieces) + 1)
        pieces[at : at + rng.choice([0, 1, 1, 4])] = rng.choice(
            [[], [rng.choice(SCRAPS)], rng.choices(pieces or SCRAPS, k=2)]
        )
    return b"".join(pieces)


def is_read(data, **options):
    try:
        instance = load_bytes(data, "file", **options)
    except InputError as error:
        assert str(error).startswith("file: ")
        return False
    assert load_bytes(instance.to_json().encode(), "copy").to_json()
    return True


def replacements(value):
    """Copies of a JSON document with one part replaced."""
    yield from JSON_VALUES
    if isinstance(value, dict):
        yield from (value | {key: new} for key in value for new in replacements(value[key]))
    elif isinstance(value, list):
        for at, item in enumerate(value):
            yield from ([*value[:at], new, *value[at + 1 :]] for new in replacements(item))


@pytest.mark.parametrize("name", [name for name in FORMATS if name != "project"])
def test_damaged_files(name, workbook):
    seed = workbook(Plan=[["id", "due"], ["a", 1]]) if name == "xlsx" else SEEDS[name].encode()
    options = {"start": "2027-03-01", "format": name}
    assert is_read(seed, **options)
    rng = random.Random(name)
    rounds = ROUNDS // 10 if name in ("dot", "xlsx") else ROUNDS
    outcomes = [
        is_read(damaged(seed, rng), **options | {"format": rng.choice([name, None])})
        for _ in range(rounds)
    ]
    assert not all(outcomes)


@pytest.mark.parametrize("name", ["json", "node-link", "dagbench", "wfformat"])
def test_json_of_the_wrong_shape(name):
    documents = replacements(json.loads(SEEDS[name]))
    outcomes = {is_read(json.dumps(document).encode(), format=name) for document in documents}
    assert outcomes == {True, False}


@settings(max_examples=200)
@given(st.binary(max_size=60), st.sampled_from([None, *sorted(set(FORMATS) - {"dot", "project"})]))
def test_arbitrary_bytes(data, name):
    is_read(data, format=name)


def test_damaged_deadline_tables():
    rng = random.Random(1)
    tables = (damaged(b"id,due,release\na,2027-03-05,1\nb,3,\n", rng) for _ in range(ROUNDS))
    outcomes = {is_read(b"id\na\nb", deadlines=table, start="2027-03-01") for table in tables}
    assert outcomes == {True, False}


@pytest.mark.parametrize(
    "seed",
    [b"id,start,machine,date\na,0,1,2027-03-01\n", b'{"a": {"start": 0}}', b"1 1\n1\n-1\n"],
)
def test_damaged_schedules(tmp_path, seed):
    instance = load_bytes(Instance([Job("a")]).to_json().encode(), "jobs", start="2027-03-01")
    rng, path, refused = random.Random(2), tmp_path / "schedule", 0
    for _ in range(ROUNDS):
        path.write_bytes(damaged(seed, rng))
        try:
            assert all(type(row.start) is int for row in read_schedule(path, instance))
        except InputError:
            refused += 1
    assert 0 < refused < ROUNDS
