"""Small files whose structure was once misread, each with its right reading."""

from pathlib import Path

import pytest

import p2asp

FILES = Path(__file__).with_name("faults")
SHED = {"2": "", "3": "2", "4": "2 3"}
UNLINKED = dict.fromkeys(["Outline", "Draft", "Submit", "Revise"], "")


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("row-u-v-as-header.csv", {"S": "", "T": "S", "U": "T", "V": "U", "W": "V", "X": "W"}),
        ("deadline-cell-as-header.csv", UNLINKED),
        ("deadline-cell-refused.csv", UNLINKED),
        ("merged.xlsx", {"a": "", "b": "", "c": "", "d": "a", "e": "a"}),
        ("wbs-id.csv", {"1.1": "", "1.2": "1.1", "2": "1.1 1.2"}),
        ("indented-summary.csv", SHED),
        ("grouped-rows.xlsx", SHED),
        ("unique-id.csv", {"1": "", "2": "", "3": "1"}),
        ("headerless.csv", {"P": "", "Q": "P", "R": "P", "S": "Q R"}),
        ("run-together.csv", {"A": "", "B": "", "C": "A B"}),
        ("repeated-job-third-column.csv", {"A1": "", "A2": "", "B1": "A1 A2"}),
        ("spanish.csv", {"A": "", "B": "A"}),
        ("french.csv", {"A": "", "B": "A"}),
        ("gantt-bars.xlsx", {"1": "", "2": "1", "3": "2"}),
        ("shift-jis.csv", {"設計": "", "実装": "設計", "テスト": "実装"}),
        ("header-only.csv", {}),
        ("strict.xlsx", {"a": "", "old": "", "c": ""}),
        ("cmake.dot", {"node0": "", "node1": "node0"}),
        ("nextflow.dot", {"p1": "", "p3": "p1"}),
        ("latin1.dot", {"a": "ré", "ré": ""}),
        ("nxname.json", {"2": "", "0": "", "1": "0"}),
    ],
)
def test_jobs_and_links(name, expected):
    jobs = p2asp.load(FILES / name).jobs
    assert {job.id: " ".join(sorted(job.after)) for job in jobs} == expected


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("indented-summary.csv", "--column outline="),
        ("grouped-rows.xlsx", '"Shed" (row 2)'),
        ("unique-id.csv", "--column id='Unique ID'"),
        ("headerless.csv", '"column 3" names earlier jobs'),
        ("header-only.csv", "no jobs"),
        ("hidden.xlsx", '1 hidden row read like any other, such as row 3: "old"'),
        ("cmake.dot", "--reverse"),
        ("cmake.dot", "legend"),
        ("nextflow.dot", "3 dots"),
        ("yed-back.graphml", '"b" waits for "a", though the arrow points at "a"'),
    ],
)
def test_warnings(name, words):
    assert any(n.startswith("Warning:") and words in n for n in p2asp.load(FILES / name).notes)


def test_values():
    assert p2asp.solve(p2asp.load(FILES / "merged.xlsx")).lmax == 1
    assert [job.deadline for job in p2asp.load(FILES / "cluster.dot").jobs] == [1, 1, 1, 9]
    assert [job.label for job in p2asp.load(FILES / "unique-id.csv").jobs][::2] == ["Dig", "Level"]
    job = p2asp.load(FILES / "latin1.dot").jobs[0]
    assert (job.label, job.attributes["resource"]) == ("café", "é")


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("mermaid.mmd", "a Mermaid diagram; write its jobs as CSV"),
        ("ci.yml", "YAML; write its jobs as CSV"),
        ("dbt.json", "a dbt manifest; make it a list of jobs"),
    ],
)
def test_formats_that_are_not_read_are_known_by_content(refusal, name, words):
    assert words in refusal((FILES / name).read_bytes())
