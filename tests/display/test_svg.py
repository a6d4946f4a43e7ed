from xml.etree import ElementTree

from display.plans import AWKWARD, DATED, MARKUP, TIGHT, layered

from p2asp import Instance, solve
from p2asp.display.svg import gantt_svg
from p2asp.display.svg_text import text_width, wrapped

SVG = "{http://www.w3.org/2000/svg}"


def drawn(instance):
    return ElementTree.fromstring(gantt_svg(instance, solve(instance)).encode())


def texts(element):
    return [text.text for text in element.iter(SVG + "text")]


def test_each_place_shows_its_job_deadline_and_delay():
    assert [texts(cell) for cell in drawn(TIGHT).findall(SVG + "svg")] == [
        ["design", "due 4"],
        ["idle"],
        ["api", "due 2"],
        ["web", "due 2"],
        ["app", "due 2", "1 late"],
        ["launch", "due 9"],
        ["party"],
        ["idle"],
    ]


def test_awkward_names_stay_text_and_huge_gaps_take_one_column():
    image = drawn(AWKWARD)
    assert {MARKUP, "same (first)", "999,999,999,997 slots idle"} <= set(texts(image))
    tags = {element.tag.removeprefix(SVG) for element in image.iter()}
    assert tags == {"svg", "title", "rect", "text", "path"}


def test_dates_are_shown():
    assert {"2027-03-29", "due 2027-03-26"} <= set(texts(drawn(DATED)))


def test_bands_hold_every_job_inside_the_image():
    instance = layered(300)
    image = drawn(instance)
    cells = image.findall(SVG + "svg")
    assert {job.id for job in instance.jobs} <= set(texts(image))
    assert len({(cell.get("x"), cell.get("y")) for cell in cells}) == len(cells)
    for edge, size in (("x", "width"), ("y", "height")):
        assert max(int(c.get(edge)) + int(c.get(size)) for c in cells) < int(image.get(size))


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
    cli("solve", root / "examples/release.csv", "-o", tmp_path / "gantt.svg")
    remake = "run: p2asp solve examples/release.csv -o docs/gantt.svg"
    assert (tmp_path / "gantt.svg").read_text() == (root / "docs/gantt.svg").read_text(), remake
