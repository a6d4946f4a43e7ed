"""Each field of a result is checked, or else is named as unchecked."""

import dataclasses
import json
from pathlib import Path

import pytest

import p2asp
from p2asp import Placement, Result, checker

FAULTS = Path(__file__).with_name("faults")
# For each field, a value that is false. A new field needs one here, or a place in NAMED.
FALSE = {
    "format": "p2asp-result/0",
    "status": "infeasible",
    "proof": "none",
    "machines": 1,
    "lmax": -9,
    "lower_bound": -9,
    "makespan": 99,
    "objective": "makespan",
    "digest": "sha256:0",
    "slot_length": 1,
    "attributes.names": ["other"],
    "attributes.digest": "sha256:0",
    "rules.name": "other",
    "rules.ready": False,
    "rules.text": "a.",
    "rules.constants": {"capacity": 0},
    "schedule.id": "other",
    "schedule.machine": 9,
    "schedule.start": 99,
    "schedule.end": 99,
    "schedule.chosen": ["rig"],
    "certificate.bound": 99,
    "certificate.grid": 7,
    "certificate.steps": [],
}
NAMED = {"versions", "notes", "forced_deadlines", "conflict"}
NAMED_BY_THE_CHECKER_ALONE = {"fingerprint": {"jobs": 9}, "reading": {"use": "links"}}


@pytest.fixture
def saved(cli, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("p.csv").write_text("id,duration,deadline,resource\na,1.5,2,rig\nb,1,2,rig\nc,1,1,\n")
    cli("convert", "p.csv", "--use", "durations", "-o", "p.json")
    run = cli("solve", "p.csv", "--use", "durations", "--rules", "resource", "--json")
    return json.loads(run.out)


def changed(saved, path, value):
    field, _, part = path.partition(".")
    held = saved.get(field)
    if part:
        value = [held[0] | {part: value}, *held[1:]] if type(held) is list else held | {part: value}
    Path("r.json").write_text(json.dumps(saved | {field: value}))


def test_every_field_is_checked_or_known_to_be_named(saved):
    checked = {f"{key}.{part}" for key, parts in checker.CHECKED.items() for part in parts}
    assert checked | {key for key, parts in checker.CHECKED.items() if not parts} == set(FALSE)
    fields = {field.name for field in dataclasses.fields(Result)} - {"subject"} | set(saved)
    assert fields - set(checker.CHECKED) == NAMED | set(NAMED_BY_THE_CHECKER_ALONE)
    assert set(checker.unchecked_fields(saved)) <= fields
    assert set(Placement._fields) <= set(checker.CHECKED["schedule"])


@pytest.mark.parametrize("path", FALSE)
def test_a_false_field_is_rejected(cli, saved, path):
    changed(saved, path, FALSE[path])
    assert cli("verify", "p.csv", "r.json").code == (2 if path == "format" else 1)
    assert checker.main("p.json", "r.json") == 1


@pytest.mark.parametrize("path", NAMED_BY_THE_CHECKER_ALONE)
def test_verify_checks_more_than_the_checker(cli, capsys, saved, path):
    changed(saved, path, NAMED_BY_THE_CHECKER_ALONE[path])
    assert cli("verify", "p.csv", "r.json").code == 1
    assert checker.main("p.json", "r.json") == 0 and repr(path) in capsys.readouterr().out


@pytest.mark.parametrize(
    "path",
    [*sorted(NAMED - {"conflict"}), "cost", "schedule.late", "rules.x", "certificate.x", "\x1b"],
)
def test_any_other_field_is_named(cli, capsys, saved, path):
    changed(saved, path, 0)
    run = cli("verify", "p.csv", "r.json", "--json")
    assert run.code == 0 and path in json.loads(run.out)["unchecked_fields"]
    assert ascii(path)[1:-1] in cli("verify", "p.csv", "r.json").out.partition("not checked")[2]
    assert checker.main("p.json", "r.json") == 0 and ascii(path) in capsys.readouterr().out


def test_a_result_object_names_the_same_fields(saved):
    instance = p2asp.load("p.csv", use="durations")
    outcome = p2asp.verify(instance, Result.from_json(json.dumps(saved)))
    assert outcome and set(outcome.unchecked_fields) == NAMED - {"conflict"}
    assert "reading" in p2asp.verify(p2asp.load("p.json"), saved).unchecked_fields


def test_a_conflict_is_said_to_be_unchecked(cli, capsys):
    files = str(FAULTS / "conflict.json"), str(FAULTS / "conflict.result.json")
    run = cli("verify", *files)
    assert run.code == 0 and "not checked: that the limits in its conflict" in run.out
    assert checker.main(*files) == 0 and "but the conflict" in capsys.readouterr().out


def test_a_schedule_has_no_conflict(cli, saved):
    changed(saved, "conflict", ['hard deadline: "a" ends by 4'])
    assert cli("verify", "p.csv", "r.json").code == checker.main("p.json", "r.json") == 1
