"""Public files, where they lie beside the checkout."""

import csv

import pytest

import p2asp


def test_jobs_edges_and_makespans(shared):
    with (shared / "corpus" / "expected.tsv").open(encoding="utf-8") as stream:
        rows = list(csv.DictReader(stream, delimiter="\t"))
    assert rows
    for row in rows:
        path = shared / "corpus" / row["file"]
        if row["m2"] == "cycle":
            with pytest.raises(p2asp.InputError, match=r"form a cycle: .+ -> "):
                p2asp.load(path)
            continue
        instance = p2asp.load(path)
        size = len(instance.jobs), sum(len(job.after) for job in instance.jobs)
        assert size == (int(row["jobs"]), int(row["edges"])), path
        assert p2asp.solve(instance).makespan == int(row["m2"]), path


@pytest.mark.parametrize(
    ("name", "options", "size", "note"),
    [
        ("autoware_dependency_edges.csv", {}, (148, 408), "use --reverse"),
        ("msproject_blood_donor.csv", {}, (62, 85), "7 summary rows"),
        (
            "caltech_2021-22_prereqs.csv",
            {"columns": {"after": "Prereaquisites (clean)"}},
            (771, 772),
            'id from "Node_name"',
        ),
    ],
)
def test_awkward_files_that_are_read(shared, name, options, size, note):
    instance = p2asp.load(shared / "corpus" / "awkward" / name, **options)
    assert (len(instance.jobs), sum(len(job.after) for job in instance.jobs)) == size
    assert note in " ".join(instance.notes)


@pytest.mark.parametrize(
    ("name", "message"),
    [
        ("msds460_plan.csv", 'line 12: the list in "predecessorTaskIDs" seems to spill'),
        ("caltech_2021-22_prereqs.csv", "--column after='Prereaquisites (clean)'"),
    ],
)
def test_awkward_files_that_say_what_to_fix(shared, name, message):
    with pytest.raises(p2asp.InputError) as caught:
        p2asp.load(shared / "corpus" / "awkward" / name)
    assert message in str(caught.value)
