import copy
import dataclasses
import json
import pickle

import pytest
from oracle import needing

import p2asp
from p2asp import InputError, Job, Result


def test_a_result_survives_saving():
    result = p2asp.solve(needing("lemma"))
    assert Result.from_json(result.to_json()).to_json() == result.to_json()
    assert Result.from_json(result.to_json()) == result


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format": "p2asp-result/9"}', "p2asp-result/9"),
        ('{"jobs": []}', "not a result"),
        ('{"format": ', "line 1, column 12"),
        ('{"format": "p2asp-result/1", "lmax": 1, "lmax": 2}', '"lmax" appears twice'),
        ('{"format": "p2asp-result/1"}', "missing"),
        ("[" * 100_000, "nested"),
    ],
    ids=range(6),
)
def test_what_is_no_result_is_refused(text, message):
    with pytest.raises(InputError, match=message):
        Result.from_json(text)


def test_saved_files_still_open_and_verify(root):
    """These files are never regenerated: every later release must accept them as they are."""
    kinds = set()
    for path in sorted((root / "tests/saved").glob("*.result.json")):
        instance = p2asp.load(str(path).replace(".result", ".instance"))
        result = Result.from_json(path.read_text())
        assert json.loads(result.to_json()) == json.loads(path.read_text())
        expected = "verified" if result.certificate["bound"] in (None, result.lmax) else "partial"
        assert p2asp.verify(instance, path).verdict == expected
        kinds |= {step["kind"].split("-")[0] for step in result.certificate["steps"]}
        kinds |= {result.format, instance.format, result.status}
    assert kinds == {
        *("chained", "forced", "window", "blocked", "trial", "overload", "empty", "terms", "lemma"),
        *("p2asp-result/1", "p2asp-result/2", "p2asp-instance/1", "p2asp-instance/2"),
        *("p2asp-result/3", "p2asp-instance/3"),
        *("case", "horizon", "optimal", "infeasible"),
    }


def test_forced_deadlines_are_saved_with_the_result():
    jobs = [Job("a", 9, duration=4), Job("b", 10, ["a"], duration=6), Job("free", duration=2)]
    result = p2asp.solve(p2asp.Instance(jobs))
    assert result.forced_deadlines == {"a": 4, "b": 10}
    assert json.loads(result.to_json())["forced_deadlines"] == {"a": 4, "b": 10}
    assert Result.from_json(result.to_json()).forced_deadlines == {"a": 4, "b": 10}


def test_forced_deadlines_count_the_work_that_waits():
    jobs = [Job("first", 9), *(Job(name, 5, ["first"]) for name in "abc")]
    assert p2asp.solve(p2asp.Instance(jobs, 2)).forced_deadlines["first"] == 3


def test_an_id_that_looks_like_json_stays_on_its_own_line():
    names = ['}, {"id": ', "}, {", "plain"]
    text = p2asp.solve(p2asp.Instance([p2asp.Job(name) for name in names])).to_json()
    rows = [line.rstrip(",]") for line in text.splitlines() if line.startswith('  {"id"')]
    assert [json.loads(row)["id"] for row in rows] == names


@pytest.mark.parametrize(
    "rows_of",
    [
        lambda result: dataclasses.asdict(result)["schedule"],
        lambda result: dataclasses.asdict(Result.from_json(result.to_json()))["schedule"],
        lambda result: pickle.loads(pickle.dumps(result)).schedule,
        lambda result: copy.deepcopy(result).schedule,
        lambda result: [row._make(row) for row in result.schedule],
    ],
)
def test_copied_rows_keep_their_ends(rows_of):
    plan = p2asp.Instance([Job("a", duration=3), Job("b", after=["a"], duration=2)])
    rows = rows_of(p2asp.solve(plan))
    assert [(row.id, row.start, row.end) for row in rows] == [("a", 0, 3), ("b", 3, 5)]


def test_without_deadlines_forced_deadlines_count_back_from_zero():
    result = p2asp.solve(p2asp.Instance([Job("a"), Job("b", after=["a"])]))
    assert result.forced_deadlines == {"a": -1, "b": 0}
