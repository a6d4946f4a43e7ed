"""Values of unusual types or sizes, which only a program or a forger would supply."""

import enum
import json

import pytest

import p2asp
from p2asp import Instance, Job, checker

Number = enum.IntEnum("Number", "one")
Word = enum.Enum("Word", {"one": "1"}, type=str)


@pytest.mark.parametrize(("rule", "value"), [("machine", Number.one), ("resource", Word.one)])
def test_a_subclass_names_the_same_thing_as_a_plain_value(rule, value):
    plan = Instance([Job("a", attributes={rule: value}), Job("b", attributes={rule: "1"})])
    result = p2asp.solve(plan, rules=rule)
    assert result.lmax == 2 and p2asp.verify(plan, result.to_json())


def test_a_job_counts_once_however_often_a_pool_names_it():
    plan = checker.Plan(Instance([Job("a"), Job("b", after=["a"])]), 2)
    assert plan.pool(["exclusive", *"ab" * 50_000]) == checker.Pool(1, {"a": 1, "b": 1})


def test_a_flood_of_attribute_names_is_rejected_before_it_is_hashed():
    plan = Instance([Job("a")])
    result = json.loads(p2asp.solve(plan).to_json())
    result["attributes"] = {"names": ["x"] * 20_000, "digest": ""}
    assert p2asp.verify(plan, result).fault == "it names too many attributes"
