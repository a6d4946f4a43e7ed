import re

import pytest
from display.plans import HUGE, TIGHT, saved

from p2asp import Instance, report


def test_the_page_is_written_and_the_verdict_printed(cli, tmp_path):
    run = cli("report", saved(TIGHT, tmp_path), "-o", tmp_path / "page.html", "-m", 3)
    assert run.code == 0
    assert run.out.startswith("optimal: Lmax 0")
    assert "<h1>Every deadline can be met on 3 machines." in (tmp_path / "page.html").read_text()


def test_the_same_input_gives_the_same_page(cli_process, tmp_path):
    saved(TIGHT, tmp_path)
    pages = []
    for _ in range(2):
        cli_process("report", "jobs.json", "-o", "page.html", cwd=tmp_path)
        pages.append((tmp_path / "page.html").read_bytes())
    assert pages[0] == pages[1]


@pytest.mark.parametrize(
    ("output", "fault"),
    [
        ("jobs.json", "would replace an input"),
        ("due.csv", "would replace an input"),
        ("missing/page.html", "the folder does not exist"),
        (".", "cannot write"),
    ],
)
def test_a_bad_output_is_refused(cli, tmp_path, output, fault):
    (tmp_path / "due.csv").write_text("id,deadline\nparty,9\n")
    jobs = saved(TIGHT, tmp_path)
    run = cli("report", jobs, "--deadlines", tmp_path / "due.csv", "-o", tmp_path / output)
    assert run.code == 2
    assert fault in run.err
    assert jobs.read_text() == TIGHT.to_json()


def test_an_empty_output_name_is_refused(cli, tmp_path):
    run = cli("report", saved(TIGHT, tmp_path), "-o", "")
    assert (run.code, run.err) == (2, "p2asp: error: -o needs the name of the page to write\n")


def test_bad_input_leaves_an_old_page_alone(cli, tmp_path):
    (tmp_path / "page.html").write_text("old")
    assert cli("report", tmp_path / "missing.json", "-o", tmp_path / "page.html").code == 2
    assert (tmp_path / "page.html").read_text() == "old"


@pytest.mark.parametrize(
    ("instance", "words", "code", "said"),
    [
        (Instance([]), [], 0, "There are no jobs to schedule."),
        (TIGHT, ["--rules", "hard-deadlines"], 1, "No schedule exists on 2 machines"),
        (TIGHT, ["--rules", "hard-deadlines", "--time-limit", 0], 3, "none is ruled out"),
    ],
)
def test_a_page_with_no_schedule_still_says_why(cli, tmp_path, instance, words, code, said):
    run = cli("report", saved(instance, tmp_path), "-o", tmp_path / "page.html", *words)
    page = (tmp_path / "page.html").read_text()
    assert run.code == code
    assert said in page
    assert 'id="download"' in page
    assert 'id="chart"' not in page
    assert 'href="#job' not in page


def test_machines_that_run_nothing_keep_their_own_rows(cli, tmp_path):
    (tmp_path / "jobs.csv").write_text("id,after\na,\nb,a\nc,a\nd,a\n")
    cli("report", tmp_path / "jobs.csv", "-m", 3, "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert re.findall(r"<bdi>(M.*?)</bdi>", page) == ["M1", "M2", "M3"]


def test_without_its_durations_a_plan_is_not_called_on_time_and_gets_no_advice(cli, tmp_path):
    (tmp_path / "plan.csv").write_text("id,duration,deadline\na,10,3\nb,5,4\n")
    cli("report", tmp_path / "plan.csv", "-o", tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text(encoding="utf-8")
    assert re.search(
        r'"unsure">\n<h1>.*one slot \(add --use durations\).*\n<p class="warning">', page
    )
    assert 'id="curve"' not in page


def test_the_page_does_not_grow_with_the_durations():
    assert len(report(HUGE, time_limit=1)) < 150_000
