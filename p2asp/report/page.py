"""Gathers the parts of the page, and fills in its templates."""

import base64
import hashlib
from bisect import bisect_left
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import jinja2

from p2asp.display.names import distinct_names
from p2asp.display.table import display_width
from p2asp.display.timeline import Timeline
from p2asp.display.verdict import verdict_line
from p2asp.errors import Undecided
from p2asp.explain.conclusion import backing, headline, measure
from p2asp.explain.proof import Proof
from p2asp.explain.remedies import remedies
from p2asp.explain.steps import BRIEF
from p2asp.explain.what_ifs import WhatIfs
from p2asp.report.comparison import compare_with_greedy
from p2asp.report.curve import machine_curve
from p2asp.report.job_details import job_details
from p2asp.wording import counted, printable

_FOLDER = Path(__file__).parent
_MOST_REASONS = 1000
_NAME_LENGTHS = (6, 14, 26)  # The longest that get one, two and three lines. Others get four.
_LONG_CHART, _STRETCHES = 48, 60

_TEMPLATES = jinja2.Environment(
    loader=jinja2.FileSystemLoader(_FOLDER / "templates"),
    autoescape=True,
    undefined=jinja2.StrictUndefined,
    trim_blocks=True,
    lstrip_blocks=True,
    keep_trailing_newline=True,
)
_TEMPLATES.filters.update(counted=counted, printable=printable)


class Origin(NamedTuple):
    """Where the jobs came from, and how to check the result against that."""

    title: str
    result_name: str
    command: str
    from_standard_input: bool = False


def render_page(what_ifs: WhatIfs, origin: Origin) -> str:
    """Spends the time that ``what_ifs`` has left on what would help, and on the plot."""
    instance, result = what_ifs.instance, what_ifs.result
    names, timeline = distinct_names(instance), Timeline(instance, result)
    proof = Proof(instance, result, BRIEF.names) if instance.jobs else None
    bottleneck = proof.bottleneck if proof else set()
    greedy, longest_name = _greedy(what_ifs), max(map(display_width, names.values()), default=0)
    script, style = (_asset(name) for name in ("page.js", "page.css"))
    return _TEMPLATES.get_template("page.html.j2").render(
        greedy,
        origin=origin,
        instance=instance,
        result=result,
        notes=what_ifs.notes,
        names=names,
        position={job.id: index for index, job in enumerate(instance.jobs)},
        headline=headline(instance, result),
        verdict=verdict_line(replace(result, conflict=())),  # The conflict has its own paragraph.
        measure=measure(result),
        backing=backing(instance, result),
        timeline=timeline,
        overview=timeline.overview(_STRETCHES) if len(timeline) > _LONG_CHART else None,
        name_lines=1 + bisect_left(_NAME_LENGTHS, longest_name),
        bottleneck=bottleneck,
        details=job_details(timeline, names, bottleneck),
        proof=proof and proof.section(BRIEF.reasons),
        long_proof=proof and proof.is_long and proof.section(_MOST_REASONS),
        remedies=remedies(what_ifs, BRIEF.names),
        curve=machine_curve(what_ifs) if instance.jobs else None,
        download=_base64((result.to_json() + "\n").encode()),
        style=style,
        script=script,
        script_hash=_base64(hashlib.sha256(script.encode()).digest()),
    )


def _greedy(what_ifs: WhatIfs) -> dict[str, Any]:
    try:
        greedy = compare_with_greedy(what_ifs) if what_ifs.result.schedule else None
    except Undecided as reason:
        return {"greedy": None, "no_greedy": str(reason)}
    return {"greedy": greedy, "no_greedy": None}


def _asset(name: str) -> str:
    return (_FOLDER / "assets" / name).read_text(encoding="utf-8")


def _base64(data: bytes) -> str:
    return base64.b64encode(data).decode()
