"""Gathers the parts of the page, and fills in its templates."""

import base64
import hashlib
import os
import re
from dataclasses import replace
from pathlib import Path
from typing import Any

import jinja2
from markupsafe import Markup, escape

from p2asp.display import gantt
from p2asp.display.names import distinct_names
from p2asp.display.rows import omitted_machines
from p2asp.display.table import display_width
from p2asp.display.times import Times
from p2asp.display.verdict import ignores_durations, other_notes, verdict_line, warnings
from p2asp.explanation.answer import headline, late_bars, outlook
from p2asp.explanation.proof import backing, proof
from p2asp.explanation.prose import BRIEF, Detail
from p2asp.explanation.remedies import remedies
from p2asp.explanation.rule_costs import rule_costs
from p2asp.explanation.what_ifs import WhatIfs
from p2asp.explanation.why import why
from p2asp.findings.cause import deciding_jobs, find_cause
from p2asp.messages.notes import ReadInPart, first_of
from p2asp.messages.wording import counted, printable
from p2asp.model.instance import FORMAT_1, Instance
from p2asp.model.result import Result
from p2asp.model.values import Machines
from p2asp.page.comparison import compare_with_greedy
from p2asp.page.curve import machine_curve
from p2asp.page.job_details import job_details
from p2asp.page.verify_command import result_name, verify_command
from p2asp.readers.text.source import name_of
from p2asp.rules.loading import Constants, RuleNames, lines_to_show, load_rules
from p2asp.runtime.files import write_atomically
from p2asp.runtime.limits import DEFAULT_TIME_LIMIT, Clock
from p2asp.runtime.stops import stops_held

_FOLDER = Path(__file__).parent
_LONG = Detail(1000, BRIEF.names)
# The axis is labelled at each of these densities, and the style sheet shows the one that fits.
_TICK_COUNTS, _TICK_WIDTH = (3, 5, 8, 12, 18, 28, 45, 90, 180, 360), 58


def _unbroken(text: str) -> Markup:
    """Escaped text, in which a line will not break inside a date or an option."""
    marked = re.sub(r"\d{4}-\d\d-\d\d", r"<time>\g<0></time>", str(escape(text)))
    return Markup(re.sub(r"(?<= )--?[a-z][a-z-]*", r'<span class="option">\g<0></span>', marked))


_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters.update(
    counted=counted, lines_to_show=lines_to_show, printable=printable, unbroken=_unbroken
)
_TEMPLATES.globals.update(heights=gantt, tick_counts=_TICK_COUNTS, tick_width=_TICK_WIDTH)


def report(
    instance: Instance,
    machines: Machines = None,
    time_limit: float | None = DEFAULT_TIME_LIMIT,
    rules: RuleNames = (),
    *,
    constants: Constants | None = None,
    output: str | os.PathLike[str] | None = None,
) -> str:
    """Solves the instance, and returns the explanation and a Gantt chart as one HTML page.

    The other arguments are those of ``solve``. ``output`` is a file to write the page to as well.
    Ctrl-C raises ``Interrupted``, after that file is written.
    """
    loaded = load_rules(rules, constants)
    with stops_held():
        what_ifs = WhatIfs(instance, machines, loaded, Clock(time_limit))
        page = render_page(what_ifs, None, "page.html" if output is None else os.fspath(output))
        if output is not None:
            write_atomically(output, page)
        what_ifs.pass_on_stop()
    return page


def render_page(what_ifs: WhatIfs, file: str | None, page: str) -> str:
    """``file`` is where the jobs came from, if that is known, and ``page`` the page's own path.

    It spends the time that ``what_ifs`` has left on what would help, and on the plot.
    """
    instance, result = what_ifs.instance, what_ifs.result
    cause, chart = find_cause(instance, result), None
    if result.schedule:
        chart = gantt.Gantt(instance, result, deciding_jobs(instance, result, cause))
    costs = rule_costs(what_ifs, _LONG.items)
    advice = remedies(what_ifs, cause, _LONG.items)
    script, style = (_asset(name) for name in ("page.js", "page.css"))
    return _TEMPLATES.get_template("page.html.j2").render(
        _comparisons(what_ifs),
        title=file and Path(name_of(file)).name,
        instance=instance,
        result=result,
        times=Times(instance, result.starts),
        names=distinct_names(instance),
        position={job.id: index for index, job in enumerate(instance.jobs)},
        standing=_standing(result),
        headline=headline(instance, result),
        warnings=warnings(what_ifs.notes),
        outlook=outlook(instance, result),
        late=late_bars(instance, result),
        why=why(instance, result, cause, BRIEF.names, what_ifs.ran_out_of_time),
        costs=costs,
        remedies=advice,
        chart=chart,
        label_lengths=chart and _label_lengths(chart),
        omitted_machines=omitted_machines(result),
        details=chart and job_details(chart),
        verdict=verdict_line(replace(result, conflict=()), instance),
        backing=backing(instance, result),
        proof=proof(instance, result, _LONG),
        notes=list(map(str, other_notes(what_ifs.notes))),
        command=verify_command(file or "FILE", page, result.machines),
        from_standard_input=file == "-",
        result_name=result_name(page),
        download=_base64((result.to_json() + "\n").encode()),
        style=style,
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )


def _standing(result: Result) -> str:
    """Whether the plan is on time, which is not whether the schedule is optimal."""
    if ignores_durations(result.notes):
        return "unsure"
    if result.lmax is None:
        return "late" if result.status == "infeasible" else "unsure"
    if result.objective == "makespan":
        return "undated"
    if result.lmax <= 0:
        return "unsure" if first_of(ReadInPart, result.notes) else "on-time"
    return "late" if result.lower_bound > 0 else "unsure"


def _label_lengths(chart: gantt.Gantt) -> dict[str, int]:
    """The longest text in each column beside the bars."""
    texts = {
        "name": [*map(chart.label, chart.bars), *chart.instance.resources],
        "owner": [bar.owner and bar.owner + " " for bar in chart.bars],
        "delay": list(map(chart.delay, chart.bars)),
    }
    return {column: max(map(display_width, own)) for column, own in texts.items()}


def _comparisons(what_ifs: WhatIfs) -> dict[str, Any]:
    """Other machine counts and the greedy, where they have something to show."""
    instance, result = what_ifs.instance, what_ifs.result
    greedy = curve = None
    if result.machines and instance.jobs:
        if result.schedule and instance.format == FORMAT_1:
            greedy = compare_with_greedy(what_ifs)
        if not ignores_durations(result.notes):
            curve = machine_curve(what_ifs, result.machines)
    measure = "Lmax" if result.objective == "lateness" else "makespan"
    return {"greedy": greedy, "curve": curve, "measure": measure}


def _asset(name: str) -> str:
    return (_FOLDER / "assets" / name).read_text(encoding="utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
