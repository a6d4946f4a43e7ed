"""Job shops and flexible job shops."""

import importlib
import json

import pytest

from p2asp import load, solve

PAIRS = "2 3\n0 5 2 6 1 7\n1 4 0 8 2 9\n"
TIMES, MACHINES = "5 6 7\n4 8 9\n", "0 2 1\n1 0 2\n"
TAILLARD = (
    "Nb of jobs, Nb of Machines, Time seed, Machine seed, Upper bound, Lower bound\n"
    f" 2 3 12345678901 77 21 21\nTimes\n{TIMES}Machines\n{MACHINES}"
)
LIBRARY = f" instance t1\n\n ++++\n Two jobs, 2x3 (Table 1)\n{PAIRS} ++++ EOF ++++\n"
FLEXIBLE = "2 3 1.5\n2 1 1 4 2 2 3 3 3\n1 2 1 5 3 5\n"
EITHER = "2 3\n1 2 1 3 2 3\n1 2 2 1 3 1\n"


def steps(instance):
    return {
        job.id: (job.duration, list(job.after), *job.uses, *map(list, job.one_of))
        for job in instance.jobs
    }


@pytest.mark.parametrize("name", ["shop", "shop.txt", "shop.jss", "shop.csv"])
@pytest.mark.parametrize(
    "text",
    [
        PAIRS,
        f"#++++\n# 1 2\n{PAIRS}# 21\n",
        LIBRARY,
        PAIRS.replace(" ", "\t").replace("\n", "\t\r\n\r\n"),
        PAIRS.replace("\n", "\r"),
        TAILLARD,
        f"2 3\n{TIMES}{MACHINES}",
        "2 3\n3 1 0 5 1 2 6 1 1 7\n3 1 1 4 1 0 8 1 2 9\n",
    ],
)
def test_every_form_gives_the_same_shop(read, text, name):
    shop = read(text, name)
    assert steps(shop) == {
        "1.1": (5, [], "M0"),
        "1.2": (6, ["1.1"], "M2"),
        "1.3": (7, ["1.2"], "M1"),
        "2.1": (4, [], "M1"),
        "2.2": (8, ["2.1"], "M0"),
        "2.3": (9, ["2.2"], "M2"),
    }
    assert shop.machines is None
    assert {k: each.capacity for k, each in shop.resources.items()} == {"M0": 1, "M1": 1, "M2": 1}
    assert not any(note.startswith("Warning") for note in shop.notes)


@pytest.mark.parametrize("name", ["shop", "shop.fjs"])
@pytest.mark.parametrize("mean", [" 1.5", " 1,5", " 2", ""])
def test_a_step_chooses_its_machine(read, name, mean):
    assert steps(read(FLEXIBLE.replace(" 1.5", mean), name)) == {
        "1.1": (4, [], "M1"),
        "1.2": (3, ["1.1"], ["M2", "M3"]),
        "2.1": (5, [], ["M1", "M3"]),
    }


def test_jobs_may_skip_and_revisit_machines(read):
    shop = read("2 3\n0 5 1 6 0 7 1 2\n2 4\n")
    assert [next(iter(job.uses)) for job in shop.jobs] == ["M0", "M1", "M0", "M1", "M2"]


def test_a_shop_is_solved_without_options(read):
    assert solve(read(PAIRS), time_limit=5).makespan == 22


def test_use_leaves_parts_out_with_a_warning(read):
    shop = read(FLEXIBLE, use="durations")
    assert steps(shop)["1.2"] == (3, ["1.1"])
    assert "resources were left out" in shop.notes[0]


def test_a_file_that_fits_two_forms_must_be_named(read, refusal):
    assert "--format jsplib or --format fjsplib" in refusal(EITHER)
    assert len(read(EITHER, format="jsplib").jobs) == len(read(EITHER, "a.jss").jobs) == 6
    assert len(read(EITHER, format="fjsplib").jobs) == len(read(EITHER, "a.fjs").jobs) == 2


def test_a_flow_shop_gets_a_warning(notes):
    assert "permutation flow shop" in notes("2 4\n0 5 1 6 2 7 3 8\n0 9 1 8 2 7 3 6\n")
    assert "permutation flow shop" not in notes("2 4\n0 5 1 6 2 7 3 8\n1 9 0 8 2 7 3 6\n")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (
            FLEXIBLE.replace("3 3 3", "3 3 8"),
            "line 2: step 2 of job 1: it takes 3 on machine 2 but 8 on machine 3",
        ),
        (FLEXIBLE.replace(" 3 5\n", " 3\n"), "line 3: the line ends before step 1 of 1"),
        (FLEXIBLE.replace(" 3 5\n", " 3 5 1\n"), "line 3: the line goes on after the 1 step"),
        (FLEXIBLE.replace("1 2 1 5 3 5", "1 0"), "line 3: step 1 has no machine"),
        (PAIRS.replace(" 9", ""), "line 3: expected a machine and a time for each step"),
        (PAIRS.replace("9", "x"), 'line 3: expected a whole number, not "x"'),
        (PAIRS.replace("9", "9.5"), "line 3: the value must be a whole number"),
        (PAIRS.replace("9", "-9"), "line 3: a machine or a time cannot be negative"),
        (PAIRS.replace("2 9", "7 9"), "line 3: there is no machine 7 in a shop of 3"),
        (PAIRS.replace("2 9", "3 9"), "line 3: there is no machine 3, since"),
        (PAIRS.replace("2 3", "3 3"), "line 1: it announces 3 jobs, but the file ends after 2"),
        (PAIRS + "0 1 1 1 2 1\n", "line 4: the file goes on after the 2 jobs that line 1"),
        (TAILLARD.replace("1 0 2", "1 1 2"), "line 8: expected each of the 3 machines once"),
        (TAILLARD.replace("4 8 9", "4 8"), "line 5: expected 3 times, not 2"),
        (TAILLARD * 2, "line 10: a second instance begins here"),
        (LIBRARY * 3, "line 13: a second instance begins here"),
        (FLEXIBLE * 2, "line 4: a second instance begins here"),
    ],
)
def test_a_bad_shop_is_known_and_refused(refusal, text, message):
    assert refusal(text, "shop.txt").startswith(f"shop.txt: {message}")


def test_a_title_does_not_make_a_table_of_a_shop(links):
    assert links("# one job\n1 2\n0 3 1 2\n") == {"1.1": [], "1.2": ["1.1"]}


def test_the_header_is_needed(refusal):
    assert "line 2: a job shop begins with the numbers" in refusal("# title\n0 3 1 2\n1 4 0 1\n")
    assert "line 2: a job shop begins with the numbers" in refusal("title\n6\n", "a.jss")


@pytest.mark.parametrize(
    ("text", "format"),
    [
        ("from\tto\n2\t4\n1\t2\n2\t3\n", "csv"),
        ("id\tduration\tafter\n1\t3\t\n2\t3\t1\n3\t1\t2\n", "csv"),
        ("4 2\n4 4\n0 0 0 3 2 3 4\n1 1 2 0\n1 1 2 0\n1 1 2 0\n", "patterson"),
        ("2 2\n0 0 0\n1 4 1 0\n2 1 1 1\n3 0 1 2\n", "stg"),
        ("2 2\n0 0 0\n1 1 1 0\n2 3 1 0\n3 0 1 0\n", "stg"),
        ("id\tduration\tdue\tafter\n2\t2\t\t\n1\t3\t2\t2\n3\t2\t4\t1\n", "csv"),
        ("from\tto\tlag\n2\t3\t2\n2\t5\t1\n2\t6\t0\n3\t1\t2\n3\t6\t2\n", "csv"),
        ("2 2\n1 0 1 0\n0\n", "itmo"),
    ],
)
def test_other_numbers_are_no_shop(read, text, format):
    assert read(text).to_json() == read(text, format=format).to_json()


def test_published_shops_equal_the_reference(root, read, monkeypatch):
    shared = root.parent / "shared"
    paths = sorted(shared.glob("published/shop/*/*"))
    if not paths:
        pytest.skip("the published job shops are not beside this checkout")
    monkeypatch.syspath_prepend(shared / "tools")
    teams = importlib.import_module("teams")
    for path in paths:
        expected = read(json.dumps(teams.from_shop(path)))
        for shop in load(path), read(path.read_bytes()):
            assert (shop.jobs, shop.resources) == (expected.jobs, expected.resources), path
