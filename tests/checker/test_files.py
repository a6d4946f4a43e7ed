"""The stand-alone checker reads files by itself, and must accept nothing that verify does not."""

import json
import random
from pathlib import Path

import pytest
from corruption import corruptions
from plan_oracle import random_plan

import p2asp
from p2asp import checker

FAULTS = Path(__file__).with_name("faults")
JUNK = (None, True, 0.5, 2.0, -1, "x", "", "1", "a,b", [], ["a"], {}, 10**19, float("nan"))
OTHER_KEYS = ("due", "Deadline", "depends_on", "before", "duration", "uses", "Machines", "tasks")
CALENDAR = {"start": "2027-03-01", "slot": "workday", "parts": 2, "holidays": ["2027-03-02"]}
UNIT = {
    "machines": 2,
    "jobs": [{"id": "a", "deadline": 1}, {"id": "b", "deadline": 3, "after": ["a"], "release": 1}],
}
PLAN = {
    "format": "p2asp-instance/2",
    "resources": {"rig": {"capacity": 2, "off": [[7, 8]]}},
    "slot_length": 0.5,
    "unit": "day",
    "calendar": CALENDAR | {"workweek": ["mon", "tue"]},
    "notes": ["A note."],
    "jobs": [
        {"id": "a", "duration": 2, "uses": {"rig": 1}, "fixed": 0, "attributes": {"hard": 1}},
        {"id": "b", "deadline": 9, "hard": True, "after": [{"id": "a", "type": "SS", "lag": 1}]},
    ],
}


@pytest.mark.parametrize("name", ["repeated", "after-string", "synonyms", "dupkey", "overflow"])
def test_it_refuses_what_verify_does_not_accept(name, cli):
    files = FAULTS / f"{name}.json", FAULTS / f"{name}.result.json"
    assert cli("verify", *files).code in (1, 2)
    assert checker.main(*map(str, files)) in (1, 2)


def test_it_points_out_another_machine_count(capsys):
    checker.main(str(FAULTS / "machines.json"), str(FAULTS / "machines.result.json"))
    assert "the instance's own machine count is 1" in capsys.readouterr().out


def oddities(document):
    yield from corruptions(document, ["a", "b"], JUNK)
    for key in OTHER_KEYS:
        for value in (0, ["b"], {"rig": 3}):
            yield document | {key: value}
            yield document | {"jobs": [document["jobs"][0] | {key: value}, document["jobs"][1]]}


@pytest.mark.parametrize("document", [UNIT, UNIT | {"format": "p2asp-instance/1"}, PLAN])
def test_on_odd_files_it_accepts_only_what_verify_does(document, tmp_path, capsys):
    path, saved = tmp_path / "plan.json", tmp_path / "result.json"
    path.write_text(json.dumps(document))
    result = json.loads(p2asp.solve(p2asp.load(path)).to_json())
    del result["digest"]  # A forger would.
    saved.write_text(json.dumps(result))
    assert checker.main(str(path), str(saved)) == 0
    codes = set()
    for odd in oddities(document):
        path.write_text(json.dumps(odd))
        codes.add(code := checker.main(str(path), str(saved)))
        if code == 0:
            assert p2asp.verify(p2asp.load(path), result), odd
    assert codes == {0, 1, 2}


def test_it_reads_every_plan_that_we_write(tmp_path, capsys):
    path, saved = tmp_path / "plan.json", tmp_path / "result.json"
    for seed in random.Random(0).sample(range(1000), 40):
        plan = random_plan(seed)
        path.write_text(plan.to_json())
        saved.write_text(p2asp.solve(plan, certify=True).to_json())
        assert checker.main(str(path), str(saved)) == 0
        assert "None" not in capsys.readouterr().out


@pytest.mark.parametrize(
    "change",
    [
        {"rules": ["text"]},
        {"rules": {"text": "a."}},
        {"rules": [{"name": "exclusive", "constants": 5}]},
        {"rules": [{"name": "exclusive"}] * 1001},
        {"notes": ["\ud800"]},
        {"notes": ["[" * 12_000_000]},
    ],
)
def test_it_agrees_with_verify_on_odd_results(change, cli, tmp_path):
    path, saved = tmp_path / "plan.json", tmp_path / "result.json"
    path.write_text(json.dumps(UNIT))
    result = json.loads(p2asp.solve(p2asp.load(path)).to_json()) | {"proof": "solver"} | change
    saved.write_bytes(json.dumps(result, ensure_ascii=False).encode(errors="surrogatepass"))
    assert checker.main(str(path), str(saved)) == cli("verify", path, saved).code in (1, 2)
