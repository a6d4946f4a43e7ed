import json
from datetime import date

import pytest
from hypothesis import given
from hypothesis import strategies as st

from p2asp import Instance, Job
from p2asp.model.dates import Calendar


def document(*jobs, **head):
    return json.dumps({**head, "jobs": jobs})


def test_a_clean_instance_has_no_notes(read):
    second = {"id": "test", "deadline": 3, "after": ["build"], "release": 1, "team": "qa"}
    instance = read(document({"id": "build"}, second, machines=3, expected={"lmax": 0}))
    jobs = [Job("build"), Job("test", 3, ["build"], 1, attributes={"team": "qa"})]
    assert instance == Instance(jobs, 3)
    assert instance.notes == ()


ids = st.text(st.characters(exclude_categories=["Cs"], exclude_characters="\0"), min_size=1)
attributes = st.dictionaries(
    st.sampled_from(["due", "depends_on", "blocks", "name", "Deadline", "before", "x"]),
    st.none() | st.integers() | st.text() | st.lists(st.text(), max_size=2),
)


@given(st.lists(ids, unique=True, max_size=4), attributes, st.none() | st.text())
def test_what_we_write_loads_back_equal(read, names, fields, label):
    jobs = [
        Job(name, n - 1, names[:n], n, label=label, attributes=fields)
        for n, name in enumerate(names)
    ]
    instance = Instance(jobs, 5, notes=["Kept."], calendar=Calendar(date(2027, 3, 1), "week"))
    copy = read(instance.to_json())
    assert copy == instance
    assert copy.notes[0] == "Kept."
    assert read(copy.to_json()).notes == copy.notes


@pytest.mark.parametrize(
    "text",
    [
        '[{"id": 1}, {"id": 2, "after": [1], "deadline": 3.0}]',
        '{"Tasks": [{"name": "1"}, {"name": "2", "depends_on": "1", "due": "3"}]}',
        '{"jobs": {"1": {"successors": ["2"]}, "2": {"Deadline": 3, "release": null}}}',
    ],
)
def test_other_spellings(read, text):
    assert read(text) == Instance([Job("1"), Job("2", 3, ["1"])])


def test_a_synonym_is_reported(notes):
    assert 'deadline from "deadlines"' in notes(document({"id": "a", "deadlines": 1}))


@pytest.mark.parametrize("key", ["dedline", "depends_on", "afetr", "relase", "blocks"])
def test_a_lookalike_is_kept_with_a_warning(read, key):
    instance = read(document({"id": "a", "after": []}, {"id": "b", key: 1}))
    assert instance.jobs[1].attributes == {key: 1}
    assert instance.notes[0].startswith(f'Warning: "{key}" looks as if it held')


def test_unknown_top_level_keys_and_durations_are_reported(notes):
    text = notes(document({"id": "a", "duration": 3}, {"id": "b", "duration": 1}, machine=3))
    assert '"machine" was not used; did you mean "machines"?' in text
    assert "1 duration other than 1" in text


def test_large_numbers_stay_exact(read):
    assert read('[{"id": "a", "deadline": 9007199254740993.0}]').jobs[0].deadline == 2**53 + 1


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (document({"id": "a"}, {"id": "a"}), 'job number 2: the id "a" is repeated'),
        (document({"id": "build"}, {"id": "b", "after": ["biuld"]}), 'did you mean "build"?'),
        (document({"id": "a", "after": ["b"]}, {"id": "b", "after": ["a"]}), "a -> b -> a"),
        (document({"id": "a", "deadline": 1.5}), 'job "a": the deadline must be a whole number'),
        (document({"id": "a", "deadline": True}), "must be a whole number, not True"),
        (document({"id": "a", "deadline": 10**19}), "outside the limit"),
        (document({"id": "a", "after": [None]}), 'an id in "after" is missing'),
        (document({"id": "a", "after": {"b": 1}}), 'an id in "after" must be'),
        (document({"id": "a"}, {"deadline": 1}), "job number 2: the id is missing"),
        (document({"deadline": 1}), 'the jobs have no "id"'),
        (document("a"), 'item 1 of "jobs" must be a JSON object'),
        (document(machines=0), "at least 1"),
        (document(format="p2asp-instance/4"), 'the format "p2asp-instance/4"'),
        (document(calendar={"start": "2027-03-01", "slots": "week"}), 'not "slots"'),
        ('{"format": "p2asp-result/1"}', 'the format "p2asp-result/1"'),
        ('{"job": []}', 'no "jobs" list, only "job"'),
        ('{"jobs": [\n{"id": "a"} x]}', "line 2, column 13: not valid JSON"),
        ('[{"id": "a", "after": [], "after": ["b"]}]', '"after" of job "a" is given twice'),
        ('[{"id": "a", "x": ' + "9" * 5000 + "}]", "too many digits"),
    ],
    ids=lambda value: value[:40],
)
def test_bad_input(refusal, text, message):
    assert message in refusal(text)


@pytest.mark.parametrize(
    ("after", "expected"),
    [
        (["a", "1", "a"], ("a", "1")),
        ([], ()),
        (None, ()),
        ("a", ("a",)),
        (["a", 1], ("a", "1")),
        ([{"id": "a"}], ("a",)),
        (["a", "absent"], ("a",)),
    ],
)
def test_the_forms_of_after(read, after, expected):
    text = document({"id": "a"}, {"id": "b", "after": after}, {"id": "1", "after": ["a"]})
    assert read(text, ignore_unknown=True).jobs[1].after == expected
