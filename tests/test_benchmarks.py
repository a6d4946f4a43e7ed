"""What can be said of the benchmark without timing anything."""

import json
import subprocess
import sys
from dataclasses import asdict
from importlib import import_module

import pytest

import p2asp


@pytest.fixture
def bench(root, monkeypatch):
    """Imports a module of the benchmark."""
    monkeypatch.syspath_prepend(root / "benchmarks")
    return import_module


@pytest.fixture
def published(tmp_path):
    """Jobs of 3, 3, 2, 2 and 2 slots, on which the longest first is not the best."""
    tasks = [f"{k} {duration} 1 0" for k, duration in enumerate((3, 3, 2, 2, 2), 1)]
    (tmp_path / "five.stg").write_text("\n".join(["5", "0 0 0", *tasks, "6 0 5 1 2 3 4 5\n"]))
    rows = [f"stg\tfive.stg\t{m}\t{best}\t{best}\n" for m, best in enumerate((12, 6, 5, 4, 3), 1)]
    (tmp_path / "optima.tsv").write_text("".join(["set\tfile\tmachines\tlow\thigh\n", *rows]))
    return tmp_path


@pytest.mark.parametrize(
    ("module", "generator", "shape"),
    [
        ("plan_cases", "team", (40,)),
        ("plan_cases", "build", (40,)),
        ("unit_cases", "naming_resources", ("layer", 40)),
        ("unit_cases", "unit_jobs", ("hub", 40, 2, "mixed")),
        ("unit_cases", "unit_jobs", ("window", 40, 2, "tight")),
    ],
)
def test_generators_are_seeded_and_give_valid_instances(bench, module, generator, shape):
    generate = getattr(bench(module), generator)
    assert generate(*shape, 1) == generate(*shape, 1) != generate(*shape, 2)
    assert len(bench("case").Case("", lambda: generate(*shape, 1)).instance().jobs) == 40


def test_a_sample_is_evenly_spread_and_stated(bench, published):
    selection = bench("sets").Selection(published=published, every={"stg": 2})
    assert [case.name for case in selection.cases("stg")] == ["five-m2", "five-m4"]
    assert selection.sample("stg") == "2 of 5, one in 2"
    assert bench("sets").Selection().cases("stg") == []


def test_sets_from_the_reference_tools(bench, shared):
    sets = bench("sets")
    assert sets.Selection().lacking("edata") == ["--published DIR", "--tools DIR"]
    selection = sets.Selection(published=shared / "published", tools=shared / "tools")
    assert selection.cases("jobshop")[0].known == (666, 666)
    assert selection.cases("roles-hours")[0].instance().chooses_or_pauses
    plans = [case.instance() for case in selection.cases("minutes")[:4]]
    has_deadlines = [any(job.deadline is not None for job in plan.jobs) for plan in plans]
    assert has_deadlines == [True, True, False, False]


def test_a_fault_in_the_index_is_named(bench, published):
    with (published / "optima.tsv").open("a") as index:
        index.write("stg\tgone.stg\t2\t1\t1\n")
    with pytest.raises(SystemExit, match=r"optima.tsv, line 7: there is no file .*gone.stg"):
        bench("published").published_cases(published, "stg")


def test_only_bounds_that_share_no_value_stop_the_run(bench):
    require_agreement = bench("measurements").require_agreement
    require_agreement("a", ours=(4, 5), theirs=(5, 9), published=None)
    with pytest.raises(SystemExit, match=r"a: .* ours 4..5, theirs 5..9, published 6..6"):
        require_agreement("a", ours=(4, 5), theirs=(5, 9), published=(6, 6))


def test_the_page_is_written_from_saved_measurements(bench, tmp_path):
    m, saved, page = bench("measurements"), bench("saved"), bench("page")

    def race(name, ours, theirs):
        return m.Race(name, m.Answer(*ours, True, 500, 0.5), m.Bounds(*theirs), (8, 10))

    def growth(n, seconds, status):
        verify = m.Process(status, 180, 70)
        return m.Growth(f"hub-{n}-m2", "optimal", m.Process(0, seconds, 90), verify)

    races = [
        race("fast", (10, 10, 1), (10, 10, 8)),
        race("slow", (10, 10, 2), (10, 10, 1)),
        race("worse", (9, 13, 10), (8, 10, 10)),
    ]
    uncertified = m.Answer(10, 10, 1, False, 9, 0.1)
    certifications = [
        m.Certification("j30", "fast", uncertified, races[0].ours),
        m.Certification("j30", "slow", uncertified, uncertified),
    ]
    for section, set_name, records in [
        ("j30", "j30", races),
        ("certificates", "j30", certifications),
        (
            "roles",
            "roles",
            [races[0], m.Race("open", m.Answer(9, 13, 10, False, 9, 1), m.Bounds(8, 10, 4))],
        ),
        ("roles-1000", "roles-1000", [m.Solo("big", m.Answer(7, 10, 10, False, 9, 1, 200))]),
        ("growth", "growth", [growth(100_000, 2, 0)]),
        ("million", "million", [growth(1_000_000, 24, None)]),
    ]:
        rows = [asdict(record) for record in records]
        saved.save(tmp_path, section, saved.Saved("a PC", "", 10, {set_name: "some"}, rows))
    text = page.renewed(f"Method\n{page.MARK}\nstale", saved.load_all(tmp_path))
    assert text.startswith(f"Method\n{page.MARK}") and "stale" not in text
    for expected in [
        "| j30 | some | 2 / 2 | 2 | 2.0 | 4 / 2 |",
        "| j30 | 10.00% / 0.00% | 3 | 2 / 2 |",
        "a worse schedule on 1: worse (9..13 / 8..10).",
        "a slower proof on 1: slow (2.0 / 1.0 s).",
        "| j30 | some | 0 (0.0%) | 1 (50.0%) | 0.50; 0.50 | 1.0; 1.0 | 0.50; 0.50 | 0 |",
        "gives no certificate for slow.",
        "| 24 s (12 times), 90 MB | stopped after 180 s, 70 MB |",
        "| roles | 1 (50%) | 1 (50%) | 5.5; 10 / 6.0; 8.0 |",
        "| big | 7..10 | 1.50% | no | 10 |",
        "skipped: hard, two-machines, stg, patterson,",
    ]:
        assert expected in text


def test_the_baseline_reads_a_plan_as_p2asp_does(bench):
    pytest.importorskip("ortools")
    documents = [bench("plan_cases").team(20, seed) for seed in range(5)]
    for document in [*documents, bench("unit_cases").unit_jobs("layer", 20, 3, "release")]:
        instance = bench("case").Case("", document.copy).instance()
        problem = bench("baseline_problem").Problem(document)
        hint = bench("baseline_hint").greedy_starts(problem)
        assert p2asp.audit(instance, schedule=hint).verdict in ("confirmed", "suboptimal")
        assert bench("baseline").solve(problem, 60).upper == p2asp.solve(instance).lmax


def test_the_command_reuses_solves_and_stops_at_a_contradiction(root, published):
    pytest.importorskip("ortools")
    pytest.importorskip("matplotlib")
    results = published / "results"
    command = [sys.executable, root / "benchmarks/compare.py", "--published", published]
    command += ["--results", results, "--every", "small-plans=100"]
    command += ["--cases", published, "--only", "stg", "certificates"]
    subprocess.run(command, check=True)
    assert "| stg | all 5 | 5 / 5 |" in (results / "performance.md").read_text()
    raced, certified = (
        json.loads((results / f"{name}.json").read_text())["rows"] for name in command[-2:]
    )
    assert [row["default"] for row in certified[:5]] == [row["ours"] for row in raced]
    index = published / "optima.tsv"
    index.write_text(index.read_text().replace("6\t6", "7\t7"))
    failed = subprocess.run(command, capture_output=True, text=True)
    assert failed.returncode == 1 and "five-m2: the bounds contradict" in failed.stderr
