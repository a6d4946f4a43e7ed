import hashlib
import json

import pytest

import p2asp
from p2asp.testing.families import FAMILIES


def test_one_instance_is_printed_or_saved(cli, tmp_path):
    words = ["generate", "--family", "trees", "-n", 9, "-m", 3, "--seed", 4]
    printed = cli(*words).out
    assert (len(json.loads(printed)["jobs"]), json.loads(printed)["machines"]) == (9, 3)
    cli(*words, "-o", tmp_path / "one.json")
    assert (tmp_path / "one.json").read_text() == printed != cli(*words[:-1], 5).out


def test_a_count_fills_a_folder_with_each_family(cli, tmp_path):
    assert cli("generate", "--count", len(FAMILIES), "--releases", "-o", tmp_path / "a/b").code == 0
    files = sorted((tmp_path / "a/b").iterdir())
    assert [file.stem.split("-")[-1] for file in files] == list(FAMILIES)
    assert all(any(job.release for job in p2asp.load(file).jobs) for file in files)


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["--count", 2], "name their folder"),
        (["--count", 2, "-o", __file__], "cannot make a folder"),
        (["-o", "plan.csv"], "this writes JSON"),
        (["-n", 10**9], "limit"),
        (["--family", "forest"], "invalid choice"),
    ],
)
def test_bad_usage(cli, words, message):
    run = cli("generate", *words)
    assert (run.code, message in run.err) == (2, True)


def test_seeds_give_the_instances_that_the_first_release_gave(cli):
    choices = ([], ["--releases", "-m", 3], ["--makespan", "--seed", 9])
    texts = (cli("generate", "--family", f, *words).out for words in choices for f in FAMILIES)
    assert hashlib.sha256("".join(texts).encode()).hexdigest().startswith("cd9f0ff4134c7986")


@pytest.mark.parametrize(
    ("words", "machines"),
    [
        (["durations"], 2),
        (["all"], None),
        (["all", "-m", 3], 3),
        (["links", "-m", "unlimited"], None),
    ],
)
def test_a_plan_reads_back_as_it_was_written(cli, tmp_path, words, machines):
    cli("generate", "--use", *words, "-o", tmp_path / "plan.json")
    plan = p2asp.load(tmp_path / "plan.json")
    assert (plan.format, plan.machines) == ("p2asp-instance/2", machines)
    assert plan.to_json() + "\n" == (tmp_path / "plan.json").read_text()
