"""Drives pages in headless Chromium."""

import json
import shlex
import shutil

import pytest
from display.plans import AWKWARD, HUGE, MARKUP, TEAM, TIGHT, layered, saved

from p2asp import Instance, Job, solve
from p2asp.display.svg import gantt_svg

OFFLINE = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
# Whatever sticks out of the page, and labels of an axis or of the plot that touch.
FAULTS = """() => {
  const box = (element) => element.getBoundingClientRect();
  const all = (selector) => [...document.querySelectorAll(selector)].filter((e) => box(e).width);
  const width = document.documentElement.clientWidth;
  const faults = all("body *:not(.track *)").filter((e) => box(e).left < 0 || box(e).right > width);
  const touch = (a, b) =>
    a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  const labels = all("#curve text, .ruler text");
  faults.push(...labels.filter((a) => labels.some((b) => a !== b && touch(box(a), box(b)))));
  faults.push(...all(".ruler").filter((r) => !labels.some((label) => r.contains(label))));
  return faults.slice(0, 3).map((element) => element.outerHTML.slice(0, 200));
}"""
# How far each bar lies above or below its name.
OFFSETS = """[...document.querySelectorAll("[data-view=job] .job")].map((bar) => {
  const middle = (e) => e.getBoundingClientRect().top + e.getBoundingClientRect().height / 2;
  return Math.abs(middle(bar.querySelector(".shape")) - middle(byId("job-" + bar.dataset.job)));
})"""
RIGHT_EDGES = """[...document.querySelectorAll("svg:not(svg svg) > text")].map((text) =>
  text.getBBox().x + text.getBBox().width)"""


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
    titles = page.locator(f"#chart .job{selector}:visible > title").all_text_contents()
    return [title.split(",")[0] for title in titles]


def focused(page):
    return page.locator(":focus > title").text_content().split(",")[0]


def shape(page, position):
    return page.locator(f'.job[data-job="{position}"]:visible .shape').first


def test_the_first_screen_says_what_is_late_why_and_what_would_help(show):
    page = show(TEAM, viewport={"width": 390, "height": 844})
    assert page.inner_text("header.late h1") == "The deadlines cannot all be met."
    assert "finishes on 2027-03-15" in page.inner_text("header")
    assert page.inner_text("#late tbody").split() == ["icons", "2027-03-12", "1", "workday"]
    assert "6 working days of waiting because of time off" in page.inner_text("#why")
    advice = page.locator("#remedies li").first
    assert "every deadline is then met" in advice.inner_text()
    assert advice.bounding_box()["y"] < 800
    assert "Lmax" not in page.inner_text("body")
    assert show(TIGHT, "-m", 3).locator("header.on-time").count() == 1


def test_the_auditors_parts_unfold(show):
    page = show(TIGHT)
    for part in ("proof", "curve", "verify"):
        page.click(f"#{part} summary")
    assert "Suppose every deadline were met." in page.inner_text("#proof")
    assert page.locator("#curve .value").all_text_contents() == ["2", "1", "0", "0", "0", "0"]
    assert page.inner_text("#digest") == solve(TIGHT).digest
    page.click("#proof bdi:text-is('api') >> nth=0")
    assert (focused(page), names(page, ".successor")) == ("api", ["launch"])


def test_bars_are_to_scale_at_any_zoom_and_the_names_stay_in_view(show):
    page = show(TEAM)
    day = shape(page, 0).bounding_box()["width"] / 4
    assert shape(page, 1).bounding_box()["width"] == pytest.approx(5 * day, abs=3)
    name = page.locator("#job-0").bounding_box()
    page.click("#zoom-in")
    page.click("#zoom-in")
    assert shape(page, 1).bounding_box()["width"] == pytest.approx(20 * day, abs=12)
    assert page.evaluate("chart.scrollLeft") > 0
    assert page.locator("#job-0").bounding_box()["x"] == name["x"]
    page.click("#zoom-fit")
    assert page.evaluate("chart.scrollWidth <= chart.clientWidth")


def test_rows_by_person_need_no_script(show):
    page = show(TEAM, java_script_enabled=False)
    page.check("#views [value=resource]")
    rows = page.locator(".labels > div:visible").all_inner_texts()
    assert rows == ["designer", "dev", "(no resource)", "(milestones)"]
    assert names(page, "") == ["sketch", "icons", "build", "docs", "ship"]
    assert (names(page, ".late"), page.locator(".off:visible").count()) == (["icons"], 1)


def test_markup_in_names_stays_text_everywhere(show, tmp_path):
    jobs = [Job(MARKUP, 1, uses={MARKUP: 1}), Job("next", 1, [MARKUP], label=f'"{MARKUP}')]
    plan = Instance(jobs, 2, notes=[f"Unused: {MARKUP}"], resources={MARKUP: 1}, unit=MARKUP)
    file = saved(plan, tmp_path, "<b>x&amp;.json")
    (tmp_path / "<b>.lp").write_text(f':- start("next",0). % {MARKUP}')
    page = show(file.name, "--rules", "<b>.lp")
    page.click("#job-1")
    for place in ("job-0", "predecessors", "facts", "late", "why", "proof", "rules", "notes"):
        assert MARKUP in page.text_content(f"#{place}")
    assert page.get_attribute("#job-1", "title") == f'"{MARKUP}'
    assert file.name in page.title()
    assert file.name in page.text_content("#command")
    assert page.locator("b:not(.labels b)").count() == 0
    assert page.locator("script").count() == 2


def test_selecting_a_job_shows_its_links_and_how_far_it_can_slip(show):
    page = show(TEAM)
    shape(page, 2).click()
    assert (names(page, ".predecessor"), names(page, ".successor")) == (
        ["sketch"],
        ["docs", "ship"],
    )
    assert page.inner_text("#successors a >> nth=0") == "docs (start to start, +1 working day)"
    assert page.inner_text("#slip").startswith("It can slip by 3 working days")
    day = shape(page, 2).bounding_box()["width"] / 2
    assert page.locator("#links .slip").bounding_box()["width"] == pytest.approx(3 * day, abs=14)
    page.check("#views [value=resource]")
    assert names(page, "[aria-pressed]") == ["build"]
    page.click("#predecessors a")
    assert page.inner_text("#predecessors") == "nothing"
    page.click("#clear")
    assert not page.is_visible("#selected")
    assert (focused(page), names(page, ".successor")) == ("sketch", [])


def test_the_chart_works_by_keyboard_and_is_one_tab_stop(show):
    page = show(TIGHT)
    page.check("#views [value=machine]")
    page.focus("#find button")
    page.keyboard.press("Tab")
    visited = [focused(page)]
    for key in ("ArrowLeft", "ArrowRight", "ArrowDown", "ArrowRight", "ArrowUp", "Home", "End"):
        page.keyboard.press(key)
        visited.append(focused(page))
    assert visited == ["design", "design", "api", "web", "launch", "app", "design", "launch"]
    page.keyboard.press("Enter")
    assert (names(page, "[aria-pressed]"), names(page, ".predecessor")) == (
        ["launch"],
        ["api", "web"],
    )
    page.keyboard.press("Escape")
    assert not page.is_visible("#selected")
    page.keyboard.press("+")
    assert page.evaluate("chart.scrollWidth > chart.clientWidth")
    page.keyboard.press("Tab")
    assert page.locator("#proof :focus").count() == 1


def test_large_times_are_not_rounded(show):
    page = show(Instance([Job("far", 10**17 + 1, release=10**17 + 2)]))
    page.click("#job-0")
    assert "to time 100000000000000003" in page.inner_text("#facts")


def test_the_greedy_is_set_beside_a_schedule_that_differs(show, tmp_path):
    assert show(TIGHT).locator("#greedy").count() == 0
    (tmp_path / "wait.lp").write_text(':- start("b",0).')
    page = show(Instance([Job("a", 1), Job("b", 1)]), "--rules", "wait.lp")
    page.click("#greedy summary")
    rows = [row.split() for row in page.locator("#greedy tr").all_inner_texts()]
    assert [" ".join(row) for row in rows] == [
        "Time Greedy: Lmax 0 Optimal: Lmax 1",
        "0 a ↕ b a",
        "1 idle ↕ b ! 1 late",
    ]


def test_the_command_on_the_page_verifies_the_page(show, cli, tmp_path):
    (tmp_path / "my plan.csv").write_text("Thing,Finish,after\na,2027-03-26,\nb,2027-03-26,a\n")
    reading = ["--column", "id=Thing", "--column", "deadline=Finish", "--start", "2027-03-26"]
    page = show("my plan.csv", "-m", 3, *reading, java_script_enabled=False)
    page.click("#verify summary")
    with page.expect_download() as download:
        page.click("#download")
    download.value.save_as(tmp_path / "saved.json")
    run = cli(*shlex.split(page.inner_text("#command"))[1:])
    assert (run.code, run.out.split(":")[0]) == (0, "verified for 3 machines")
    assert "drawing" in run.out
    assert cli("verify", "my plan.csv", "saved.json").code == 0


@pytest.mark.parametrize("instance", [TEAM, AWKWARD, HUGE, layered(100, releases=True)])
def test_nothing_overlaps_or_is_cut_off_at_any_width_or_in_print(show, instance):
    page = show(instance, "--time-limit", 1)
    page.click("#job-1")
    page.evaluate("all('details').forEach((details) => (details.open = true))")
    for media, width in (("screen", 1280), ("screen", 700), ("screen", 320), ("print", 690)):
        page.emulate_media(media=media)
        page.set_viewport_size({"width": width, "height": 800})
        assert page.evaluate(FAULTS) == []
        assert max(page.evaluate(OFFSETS)) < 1
    assert page.evaluate("chart.scrollHeight <= chart.clientHeight")
    assert not page.is_visible("#find")


def test_rows_by_person_get_the_room_of_the_columns_that_they_lack(show):
    page = show(TEAM)
    width = "chart.querySelector('.track').clientWidth"
    by_job = page.evaluate(width)
    page.check('[value="resource"]')
    assert page.evaluate(width) > by_job + 100


def test_a_long_list_of_moves_stays_folded_on_paper(show):
    page = show(Instance([Job(f"j{k}", 1) for k in range(60)], 1), "--time-limit", 2)
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    assert page.evaluate("all('#remedies details').map((details) => details.open)") == [False]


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
    strip = page.locator("#overview .track").last
    strip.click(position={"x": strip.bounding_box()["width"] / 2, "y": 9})
    assert abs(int(focused(page).split()[1]) - 2500) < 50
    page.click("#verify summary")
    with page.expect_download() as download:
        page.click("#download")
    assert len(json.loads(download.value.path().read_text())["schedule"]) == 5000


@pytest.mark.parametrize("instance", [TEAM, AWKWARD, layered(100), layered(1500)])
def test_text_in_the_svg_chart_fits_the_image(browser, instance):
    with browser.new_context(offline=True) as context:
        page = context.new_page()
        page.set_content(gantt_svg(instance, solve(instance)))
        edges = page.evaluate(RIGHT_EDGES)
    assert max(edges) <= 960
