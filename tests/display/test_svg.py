from collections import Counter
from xml.etree import ElementTree

from display.plans import AWKWARD, HUGE, MARKUP, TEAM, TIGHT, layered

from p2asp import Instance, Job, solve
from p2asp.display.gantt import Gantt
from p2asp.display.svg import gantt_svg
from p2asp.display.svg_text import text_width, wrapped

SVG = "{http://www.w3.org/2000/svg}"


def drawn(instance):
    return ElementTree.fromstring(gantt_svg(instance, solve(instance)).encode())


def texts(element):
    return [text.text for text in element.iter(SVG + "text")]


def bars(image):
    return [g for g in image.iter(SVG + "g") if "data-job" in g.attrib]


def kinds(image):
    return Counter(word for part in image.iter() for word in part.get("class", "").split())


def test_bars_are_to_scale_and_say_their_dates():
    by_job = {bar[0].text: bar[1].attrib for bar in bars(drawn(TEAM))[:5]}
    icons = by_job["icons, 2027-03-09 to 2027-03-15, 1 workday late"]
    assert (icons["x"], icons["width"]) == ("50.0%", "41.6667%")
    assert by_job["ship, 2027-03-15"]["x"] == "91.6667%"


def test_a_plan_has_arrows_deadlines_time_off_and_rows_by_person():
    image = drawn(TEAM)
    assert [kinds(image)[kind] for kind in ("arrow", "deadline", "off")] == [4, 3 + 1, 3]
    assert {"By person or resource", "designer", "(no resource)", "8 Mar"} <= set(texts(image))


def test_awkward_names_stay_text():
    image = drawn(AWKWARD)
    assert {MARKUP, "same (first)"} <= {text.lstrip("★! ") for text in texts(image)}
    tags = {element.tag.removeprefix(SVG) for element in image.iter()}
    assert tags <= {"svg", "title", "rect", "text", "path", "g", "line"}


def test_every_job_is_drawn_in_each_view_and_few_are_marked():
    image = drawn(layered(300))
    assert Counter(bar.get("data-job") for bar in bars(image)) == {str(k): 2 for k in range(300)}
    assert kinds(image)["deciding"] <= 2 * 150


def test_the_size_does_not_depend_on_the_durations():
    assert len(gantt_svg(HUGE, solve(HUGE, time_limit=0))) < 20_000


def test_a_very_large_schedule_says_that_it_is_an_overview():
    image = drawn(layered(1500))
    assert int(image.get("height")) < 300
    assert any(text.startswith("An overview of 1,500 jobs") for text in texts(image))


def test_no_jobs_give_the_verdict_alone():
    (verdict,) = texts(drawn(Instance([])))
    assert verdict.startswith("optimal")


def test_wrapping_breaks_at_spaces_and_never_overflows():
    assert wrapped("write upgrade guide", 12, 90, 2) == ["write upgrade", "guide"]
    lines = wrapped("W" * 99, 12, 90, 2)
    assert "…" in lines[1]
    assert all(text_width(line, 12) <= 90 for line in lines)


def test_a_notebook_shows_the_chart():
    result = solve(TIGHT)
    assert result._repr_svg_() == gantt_svg(TIGHT, result)


def test_the_chart_in_the_docs_is_current(cli, root, tmp_path):
    options = ["--use", "all", "--start", "2027-03-01"]
    cli("solve", root / "examples/website.csv", *options, "-o", tmp_path / "gantt.svg")
    remake = f"run: p2asp solve examples/website.csv {' '.join(options)} -o docs/gantt.svg"
    assert (tmp_path / "gantt.svg").read_text() == (root / "docs/gantt.svg").read_text(), remake


def test_an_overview_says_that_it_leaves_resources_out():
    jobs = [Job(f"j{k}", duration=2, uses={f"r{k % 8}": 1}) for k in range(64)]
    plan = Instance(jobs, resources={f"r{k}": 1 for k in range(8)})
    assert "Only the 6 busiest of 8 resources" in Gantt(plan, solve(plan), ()).overview_key
