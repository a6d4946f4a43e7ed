"""Drives pages in headless Chromium."""

import json
import shlex
import shutil

import pytest
from display.plans import AWKWARD, DATED, MARKUP, TIGHT, layered, saved

from p2asp import Instance, Job, solve
from p2asp.display.svg import gantt_svg

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Whatever sticks out of the page or of its cell, and labels of the plot that touch.
FAULTS = """() => {
  const box = (element) => element.getBoundingClientRect();
  const all = (selector) => [...document.querySelectorAll(selector)];
  const width = document.documentElement.clientWidth;
  const faults = all("body *").filter((e) => box(e).left < 0 || box(e).right > width + 1);
  for (const part of all(".slot .job > *"))
    if (box(part).bottom > box(part.parentElement).bottom) faults.push(part);
  for (const cell of all(".slot .idle, .time"))
    if (cell.scrollWidth > cell.clientWidth) faults.push(cell);
  const labels = all("#curve text");
  const touch = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  faults.push(...labels.filter((a) => labels.some((b) => a !== b && touch(box(a), box(b)))));
  return faults.slice(0, 3).map((element) => element.outerHTML.slice(0, 200));
}"""
# For each cell: whether it is first in its band, and whether it shows the name of its lane.
LANE_LABELS = """() => {
  const slots = [...document.querySelectorAll(".slot")];
  return slots.map((slot) => [slot.offsetLeft === slots[0].offsetLeft,
    getComputedStyle(slot.children[1], "::before").content !== "none"]);
}"""
SPARE_WIDTHS = """[...document.querySelectorAll("text")].map((text) =>
  text.ownerSVGElement.width.baseVal.value - text.getBBox().x - text.getBBox().width)"""


@pytest.fixture(scope="module")
def browser():
    playwright = pytest.importorskip("playwright.sync_api", reason="playwright is not installed")
    if not (chromium := shutil.which("chromium") or shutil.which("chromium-browser")):
        pytest.skip("chromium is not on PATH")
    with playwright.sync_playwright() as driver:
        yield driver.chromium.launch(executable_path=chromium, args=[*OFFLINE, "--disable-quic"])


@pytest.fixture
def show(browser, cli, tmp_path, monkeypatch):
    """Opens a report. Afterwards it must have asked for nothing else, and logged no error."""
    monkeypatch.chdir(tmp_path)
    address, requests, errors, pages = (tmp_path / "page.html").as_uri(), [], [], []

    def open_report(source, *words, **context):
        file = saved(source, tmp_path).name if isinstance(source, Instance) else source
        assert cli("report", file, "-o", "page.html", *words).code == 0
        page = browser.new_page(offline=True, **context)
        pages.append(page)
        page.on("request", lambda request: requests.append(request.url))
        page.on("pageerror", lambda error: errors.append(error))
        page.on("console", lambda message: errors.append(message.text))
        page.goto(address)
        return page

    yield open_report
    for page in pages:
        page.close()
    assert {url for url in requests if not url.startswith("data:")} == {address}
    assert errors == []


def names(page, selector):
    return page.locator(f"#chart {selector} bdi").all_text_contents()


def focused(page):
    return page.locator(":focus").get_attribute("title")


def test_the_page_has_the_verdict_the_chart_and_the_reasons(show):
    page = show(TIGHT)
    assert page.inner_text("h1") == "The deadlines cannot all be met on 2 machines."
    assert names(page, ".job") == ["design", "api", "web", "app", "launch", "party"]
    assert names(page, ".late") == ["app"]
    assert page.inner_text("#chart .late").split() == ["◆", "app", "due", "2", "!", "1", "late"]
    assert names(page, ".bottleneck") == ["design", "api", "web", "app"]
    assert page.locator("#chart .idle").all_inner_texts() == ["idle", "idle"]
    assert "Suppose every deadline were met." in page.inner_text("#proof")
    assert "One more machine helps" in page.inner_text("#remedies")
    assert page.locator("#curve .value").all_text_contents() == ["2", "1", "0", "0", "0", "0"]
    assert page.inner_text("#digest") == solve(TIGHT).digest
    assert page.inner_text("#versions").startswith("p2asp ")


def test_markup_in_names_stays_text_everywhere(show, tmp_path):
    jobs = [Job(MARKUP, 1), Job("next", 1, [MARKUP], label=f'"{MARKUP}'), Job("other", 9)]
    file = saved(Instance(jobs, notes=[f"Unused: {MARKUP}"]), tmp_path, "<b>x&amp;.json")
    (tmp_path / "<b>.lp").write_text(':- start("other",0).')
    page = show(file.name, "--rules", "<b>.lp")
    page.click("#job-1")
    for place in ("#job-0", "#predecessors", "#selected h3", "#proof", "#remedies", "#notes"):
        assert MARKUP in page.inner_text(place)
    assert page.get_attribute("#job-1", "title") == f'"{MARKUP}'
    assert MARKUP in page.inner_text("#greedy")
    assert file.name in page.title()
    assert file.name in page.inner_text("#command")
    assert all(text.endswith("late") for text in page.locator("b").all_text_contents())
    assert page.locator("script").count() == 2


def test_selecting_a_job_shows_its_neighbours(show):
    page = show(TIGHT)
    page.click("#job-1")
    assert (names(page, ".predecessor"), names(page, ".successor")) == (["design"], ["launch"])
    page.click("#predecessors a")
    assert page.locator("#successors a").all_inner_texts() == ["api", "web", "app"]
    assert page.inner_text("#predecessors") == "nothing"
    assert "deadline time 4 · forced deadline time 0" in page.inner_text("#selected p")
    page.click("#clear")
    assert not page.is_visible("#selected")
    assert (focused(page), names(page, ".successor")) == ("design", [])


def test_the_chart_works_by_keyboard_and_is_one_tab_stop(show):
    page = show(TIGHT)
    for _ in range(3):
        page.keyboard.press("Tab")
    visited = [focused(page)]
    for key in ("ArrowLeft", "ArrowRight", "ArrowDown", "ArrowRight", "End", "ArrowUp"):
        page.keyboard.press(key)
        visited.append(focused(page))
    assert visited == ["design", "design", "api", "web", "launch", "party", "launch"]
    page.keyboard.press("Enter")
    assert names(page, "[aria-pressed]") == ["launch"]
    assert names(page, ".predecessor") == ["api", "web"]
    page.keyboard.press("Escape")
    assert not page.is_visible("#selected")
    page.keyboard.press("Tab")
    assert page.locator("#proof :focus").count() == 1


def test_a_long_proof_unfolds_and_its_names_lead_to_the_chart(show):
    pairs = ((Job(f"draft {k}"), Job(f"send {k}", 3, [f"draft {k}"])) for k in range(20))
    page = show(Instance([job for pair in pairs for job in pair]))
    assert page.locator("#proof li:visible").count() == 5
    page.click("#proof summary")
    assert page.locator("#proof details li:visible").count() == 20
    page.click("#proof details bdi:text-is('draft 17')")
    assert (focused(page), names(page, ".successor")) == ("draft 17", ["send 17"])


def test_large_times_are_not_rounded(show):
    page = show(Instance([Job("far", 10**17 + 1, release=10**17 + 2)]))
    page.click("#job-0")
    assert "ends at time 100000000000000003" in page.inner_text("#selected p")


def test_the_greedy_is_set_beside_a_schedule_that_differs(show, tmp_path):
    assert show(TIGHT).locator("#greedy table").count() == 0
    (tmp_path / "wait.lp").write_text(':- start("b",0).')
    page = show(Instance([Job("a", 1), Job("b", 1)]), "--rules", "wait.lp")
    rows = [row.split() for row in page.locator("#greedy tr").all_inner_texts()]
    assert [" ".join(row) for row in rows] == [
        "Time Greedy: Lmax 0 Optimal: Lmax 1",
        "0 a ↕ b a",
        "1 idle ↕ b ! 1 late",
    ]


def test_the_command_on_the_page_verifies_the_download(show, cli, tmp_path):
    (tmp_path / "my plan.csv").write_text("Thing,Finish,after\na,2027-03-26,\nb,2027-03-26,a\n")
    reading = ["--column", "id=Thing", "--column", "deadline=Finish", "--start", "2027-03-26"]
    page = show("my plan.csv", "-m", 3, *reading, java_script_enabled=False)
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / download.value.suggested_filename)
    run = cli(*shlex.split(page.inner_text("#command"))[1:])
    assert (run.code, run.out.split(":")[0]) == (0, "verified for 3 machines")
    assert names(page, ".job") == ["a", "b"]


@pytest.mark.parametrize("instance", [DATED, AWKWARD, layered(100, releases=True), layered(400)])
def test_nothing_overlaps_or_is_cut_off_at_any_width_or_in_print(show, instance):
    page = show(instance, "--time-limit", 2)
    page.click("#job-1")
    for media, width in (("screen", 1280), ("screen", 700), ("screen", 320), ("print", 690)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(FAULTS) == []
        assert all(first == labelled for first, labelled in page.evaluate(LANE_LABELS))
    assert page.evaluate("chart.scrollHeight <= chart.clientHeight")
    assert not page.is_visible("#find")


def test_five_thousand_jobs_can_be_searched_and_downloaded(show):
    # Long ids make the download larger than the 2 MB at which browsers cut addresses.
    ids = [f"job {k} " + "x" * 400 for k in range(5000)]
    instance = Instance([Job(ids[k], k // 3, ids[max(0, k - 2) : k][:1]) for k in range(5000)])
    page = show(instance, "--time-limit", 0)
    page.fill("#find input", "JOB 4321")
    page.keyboard.press("Enter")
    assert page.inner_text("#find output") == "1 of 1"
    assert page.inner_text("#predecessors") == ids[4319]
    for shown in ("#job-4321", "#selected"):
        box = page.locator(shown).bounding_box()
        assert 0 <= box["y"] <= page.viewport_size["height"] - box["height"] + 1
    page.fill("#find input", "nowhere")
    page.keyboard.press("Enter")
    assert page.inner_text("#find output") == "No such job"
    with page.expect_download() as download:
        page.click("#download")
    assert len(json.loads(download.value.path().read_text())["schedule"]) == 5000


@pytest.mark.parametrize("instance", [DATED, AWKWARD, layered(100), layered(1500)])
def test_text_in_the_svg_chart_fits_its_box(browser, instance):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(gantt_svg(instance, solve(instance)))
        spare = page.evaluate(SPARE_WIDTHS)
    assert min(spare) >= 0
