import io
import re
import subprocess
import sys

import pytest
from display.plans import AWKWARD, DATED, HUGE, TEAM, TIGHT, layered, saved

from p2asp import Instance, Job, solve
from p2asp.display.screen import Screen
from p2asp.display.table import display_width
from p2asp.display.terminal import gantt_text

STYLE = re.compile(r"\x1b\[[0-9;]*m")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def chart(instance, **screen):
    return gantt_text(instance, solve(instance), Screen(**screen))


def test_a_small_schedule_is_drawn_by_name():
    assert chart(TIGHT).splitlines() == [
        "time 0       1       2       3",
        "M1   [design][api   ][!app  ][party ]",
        "M2    .      [web   ][launch] .",
        "! marks a late job.",
    ]


def test_dates_get_a_row_and_skip_the_weekend():
    assert "date 2027-03-25 2027-03-26 2027-03-29 2027-03-30" in chart(DATED)


def test_without_deadlines_nothing_is_marked_late():
    assert "!" not in chart(layered(9, deadlines=False)) + chart(layered(900, deadlines=False))


@pytest.mark.parametrize("instance", [TIGHT, AWKWARD, DATED, TEAM, HUGE, layered(40), layered(900)])
@pytest.mark.parametrize("encoding", ["utf-8", "ascii"])
def test_the_chart_fits_every_width_and_stays_short(instance, encoding):
    result = solve(instance)
    for width in [*range(1, 60), 80, 133, 400]:
        text = gantt_text(instance, result, Screen(width, encoding=encoding))
        lines = text.encode(encoding).decode(encoding).splitlines()
        assert lines or width < 24
        assert len(lines) < 30
        assert all(display_width(line) <= width and "\x1b" not in line for line in lines)


def test_wide_characters_keep_the_columns_aligned():
    instance = Instance(
        [Job("設計"), Job("test"), Job("a", after=["test"]), Job("b", after=["設計"])]
    )
    assert chart(instance).splitlines()[1:] == ["M1   [設計][a   ]", "M2   [test][b   ]"]


def test_a_large_schedule_shows_where_load_and_lateness_lie():
    jobs = [Job(f"early{k}", 300) for k in range(400)]
    jobs += [Job(f"late{k}", 0, release=398) for k in range(4)]
    time, busy, delay, *key = chart(Instance(jobs), width=51).splitlines()
    assert time.split() == ["time", "0", "100", "200", "300"]
    assert busy == "machines " + "█" * 20 + "·" * 19 + "▁"
    assert delay == "delay    " + "·" * 39 + "█"
    assert "Each step is 10 slots" in key[0]
    assert "Late: 4 jobs, by up to 400 slots." in " ".join(key)


def test_a_plan_has_bars_to_scale_with_owners_time_off_and_deadlines():
    assert chart(TEAM, width=56, encoding="ascii").splitlines()[1:6] == [
        "sketch designer ############~~~~~~",
        "build  dev                  ######                  |",
        "docs                           #########",
        "icons  designer             ~~~~~~############!!!",
        "ship                                             *  |",
    ]


def test_no_jobs_give_no_chart():
    assert chart(Instance([])) == ""


def test_colour_adds_nothing_that_the_plain_chart_lacks():
    coloured = chart(TIGHT, colour=True)
    assert STYLE.search(coloured)
    assert STYLE.sub("", coloured).split() == chart(TIGHT).split()


@pytest.mark.parametrize(
    ("stream", "variables", "colour"),
    [
        (Terminal(), {}, True),
        (Terminal(), {"NO_COLOR": ""}, True),
        (Terminal(), {"NO_COLOR": "1"}, False),
        (Terminal(), {"TERM": "dumb"}, False),
        (io.StringIO(), {}, False),
    ],
)
def test_colour_is_for_terminals_that_want_it(monkeypatch, stream, variables, colour):
    monkeypatch.delenv("NO_COLOR", raising=False)
    for name, value in ({"TERM": "xterm", "COLUMNS": "57"} | variables).items():
        monkeypatch.setenv(name, value)
    assert Screen.of(stream) == Screen(57, colour)


def test_solve_prints_the_verdict_then_the_chart_then_the_table(cli, tmp_path):
    verdict, drawn, table = cli("solve", saved(TIGHT, tmp_path)).out.split("\n\n")
    assert verdict.startswith("optimal: Lmax 1")
    assert drawn == chart(TIGHT)
    assert table.startswith("slot")


def test_the_chart_loads_nothing_heavy(tmp_path):
    script = "import sys; from p2asp.cli.main import main; main(sys.argv[1:]); print(*sys.modules)"
    command = [sys.executable, "-c", script, "solve", saved(TIGHT, tmp_path)]
    loaded = set(subprocess.check_output(command, text=True).splitlines()[-1].split())
    assert "p2asp.display.terminal" in loaded
    assert not loaded & {"jinja2", "clingo", "numpy", "p2asp.explanation", "p2asp.page"}
