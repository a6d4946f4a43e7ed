import json

import pytest
from oracle import needing

import p2asp
from p2asp import InputError, Result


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


def test_files_of_format_1_still_open_and_verify(root):
    """These files are never regenerated: every later release must accept them as they are."""
    kinds = set()
    for path in sorted((root / "tests/saved").glob("*.result.json")):
        instance = p2asp.load(str(path).replace(".result", ".instance"))
        result = Result.from_json(path.read_text())
        assert json.loads(result.to_json()) == json.loads(path.read_text())
        expected = "verified" if result.proof == "certificate" else "partial"
        assert p2asp.verify(instance, path).verdict == expected
        kinds |= {step["kind"].split("-")[0] for step in result.certificate["steps"]}
    assert kinds == {"chained", "forced", "window", "trial", "overload"}


def test_an_id_that_looks_like_json_stays_on_its_own_line():
    names = ['}, {"id": ', "}, {", "plain"]
    text = p2asp.solve(p2asp.Instance([p2asp.Job(name) for name in names])).to_json()
    rows = [line.rstrip(",]") for line in text.splitlines() if line.startswith('  {"id"')]
    assert [json.loads(row)["id"] for row in rows] == names
