import json

import pytest

import p2asp
from p2asp import InputError, Instance, Job, Resource
from p2asp.readers import load_bytes

TEAM = Instance(
    [
        Job("build", duration=5, one_of=[["dev1", "dev2"]], pauses=True),
        Job("review", 7, ["build"], uses={"writer": 1}, one_of=[["dev1", "dev2"]], priority=1),
        Job("note", attributes={"priority": "High", "one_of": 3, "pauses": "often"}),
    ],
    resources={"dev1": Resource(off=[(3, 4)]), "dev2": Resource(), "writer": Resource()},
)


def read(document, **options):
    return load_bytes(json.dumps(document).encode(), "plan.json", **options)


def test_format_3_is_read_as_it_was_written():
    again = load_bytes(TEAM.to_json().encode(), "plan.json")
    assert (again, again.notes, again.to_json()) == (TEAM, (), TEAM.to_json())


@pytest.mark.parametrize("version", [1, 2])
def test_older_formats_keep_the_new_keys_as_attributes(version):
    keys = {"one_of": [["a"]], "pauses": True, "priority": 1}
    instance = read({"format": f"p2asp-instance/{version}", "jobs": [{"id": "j", **keys}]})
    assert instance.jobs == (Job("j", attributes=keys),)
    assert sum("p2asp-instance/3" in note for note in instance.notes) == 2 * (version == 2)


def test_choices_are_left_out_with_the_other_resources():
    instance = read(json.loads(TEAM.to_json()), use="durations")
    assert not any(job.one_of for job in instance.jobs)
    assert "3 demands for a resource" in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"one_of": [[]]}, 'list 1 of "one_of" is empty'),
        ({"one_of": ["a", "b"]}, "must be a list of lists"),
        ({"one_of": [["a", "c"]]}, 'the unknown resource "c"'),
        ({"one_of": [["a", "b"]] * 3}, "must choose 3"),
        ({"one_of": [["a", "b"]], "duration": {"a": 1, "b": 2}}, "durations are not modelled"),
        ({"pauses": "yes"}, "must be true or false"),
        ({"priority": "High"}, "the priority"),
    ],
)
def test_bad_fields_are_refused_with_their_place(fields, cause):
    jobs = [{"id": "i"}, {"id": "j", **fields}]
    with pytest.raises(InputError, match=f"plan.json: job number 2: .*{cause}"):
        read({"format": "p2asp-instance/3", "resources": {"a": {}, "b": {}}, "jobs": jobs})


def test_pause_holds_for_every_job_and_is_recorded(cli, tmp_path):
    plan = tmp_path / "plan.csv"
    plan.write_text("id,duration,owner\na,2,Ann\nb,1,Bob\n")
    instance = p2asp.load(plan, use="all", pause=True)
    assert [job.pauses for job in instance.jobs] == [True, True]
    assert instance.reading == {"use": "all", "pause": True}
    assert not any(job.pauses for job in p2asp.load(plan, use="all").jobs)
    assert cli("convert", plan, "--use", "all", "--pause", "-o", tmp_path / "copy.json").code == 0
    assert p2asp.load(tmp_path / "copy.json") == instance
