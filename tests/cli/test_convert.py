import json
import os

import pytest

import p2asp


@pytest.fixture
def examples(root):
    return root / "examples" / "formats"


def test_json_keeps_everything(cli, examples, tmp_path):
    source, target = examples / "plan-dates.csv", tmp_path / "plan.json"
    run = cli("convert", source, "--start", "2027-03-25", "--slot", "workday", "-o", target)
    original = p2asp.load(source, start="2027-03-25", slot="workday")
    assert (run.code, run.out) == (0, "")
    assert run.err.splitlines() == list(original.notes)
    assert p2asp.load(target) == original
    assert p2asp.load(target).notes == original.notes


def test_csv_says_what_it_cannot_hold(cli, examples, tmp_path):
    source, target = examples / "plan.csv", tmp_path / "plan.CSV"
    assert "Warning" not in cli("convert", source, "-o", target).err
    assert p2asp.load(target) == p2asp.load(source)
    run = cli("convert", source, "--to", "csv", "-m", 3, "--start", "2027-03-01")
    assert run.out == target.read_text()
    assert "read it with -m 3" in run.err
    assert "read it with --start 2027-03-01 --slot day" in run.err


@pytest.mark.parametrize(
    ("fields", "warning"),
    [
        ({"tags": ["x"]}, 'changes or drops 1 job\'s attributes, first for "a"'),
        ({"blocks": "b"}, "changes or drops 1 job's dependencies"),
        ({"blocks": "x"}, "reading it back needs options"),
    ],
)
def test_attributes_that_csv_would_change(cli, tmp_path, fields, warning):
    source = tmp_path / "jobs.json"
    source.write_text(json.dumps([{"id": "a", "after": [], **fields}, {"id": "b"}]))
    assert warning in cli("convert", source, "--to", "csv").err


def test_itmo_says_that_names_are_lost(cli, examples):
    run = cli("convert", examples / "plan.csv", "--to", "itmo")
    assert run.out.startswith("6\n1 3 3 4 4 5\n0 1 1 1 0 0\n")
    assert "6 ids" in run.err
    assert "6 labels" in run.err


def test_reading_options_reach_the_reader(cli, tmp_path):
    source = tmp_path / "jobs.txt"
    source.write_bytes("Co;Po\nżuk;x\nłoś;żuk\n".encode("cp1250"))
    options = ["--encoding", "cp1250", "--column", "id=Co", "--column", "after=Po", "--reverse"]
    run = cli("convert", source, *options, "--ignore-unknown", "--to", "csv")
    assert run.out == "id,deadline,after,release\nżuk,,łoś,\nłoś,,,\n"


def test_a_pipe_is_utf8_in_any_locale(cli_process):
    settings = {"input": "id\nж\n", "encoding": "utf-8"}
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    run = cli_process("convert", "-", "--to", "csv", env=environment, **settings)
    assert run.out.splitlines()[1] == "ж,,,"


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["-o", "out.ods"], "cannot tell the format"),
        (["-o", "jobs.csv"], "is the input"),
        (["-o", "out.json", "-m", "0"], "at least 1"),
        (["--column", "id"], "--column takes ROLE=NAME"),
        (["--column", "id=a", "--column", "id=b"], "two columns for the role"),
    ],
)
def test_bad_usage_writes_nothing(cli, tmp_path, monkeypatch, words, message):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jobs.csv").write_text("id\na\n")
    run = cli("convert", "jobs.csv", *words)
    assert (run.code, run.out) == (2, "")
    assert message in run.err
    assert [path.read_text() for path in tmp_path.iterdir()] == ["id\na\n"]


def test_fractions_in_csv_are_no_loss(cli, tmp_path):
    source = tmp_path / "jobs.json"
    source.write_text('[{"id": "a", "cost": 2.5, "size": 3.0}]')
    run = cli("convert", source, "--to", "csv")
    assert (run.out.splitlines()[1], run.err) == ("a,,,,,2.5,3.0", "")


def test_a_plan_with_its_options(cli, examples, tmp_path):
    target = tmp_path / "plan.json"
    options = ["--use", "durations", "--use", "resources", "--start", "2027-03-01"]
    options += ["--capacity", "rig=3", "--off", "Ann=2027-03-03", "--off", "Bob=0..1"]
    assert (
        cli("convert", examples / "team.csv", *options, "-m", "unlimited", "-o", target).code == 0
    )
    plan = p2asp.load(target)
    assert (plan.machines, plan.slot_length, plan.resources["rig"].capacity) == (None, 0.5, 3)
    assert (plan.resources["Ann"].off, plan.resources["Bob"].off) == (((4, 5),), ((0, 3),))
    assert "link types and progress were left out when it was converted" in plan.notes[0]
