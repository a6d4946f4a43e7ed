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
