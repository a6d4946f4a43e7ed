"""Writes the measured part of the page from whatever sections are saved."""

from collections.abc import Iterator, Mapping, Sequence

import race_tables
import under_rules
from markup import figure, first_few, spread, table
from measurements import Certification, Growth, Process, Race, Ruled, Solo, StartUp
from saved import Saved
from sets import PUBLISHED

MARK = "<!-- benchmarks/compare.py writes everything below this line. -->"
RACES: tuple[str, ...] = ("hard", "two-machines", *PUBLISHED, "team", "build", "resource")
RACES += ("roles", "roles-hours", "minutes")
SOLOS = ("roles-1000", "slow")
GROWTH = ("roles-20000", "growth", "million")
SECTIONS = (*RACES, *SOLOS, "certificates", "rules", "large-rules", *GROWTH, "start-up")


def renewed(page: str, saved: Mapping[str, Saved]) -> str:
    """``page`` with all that follows its mark replaced."""
    parts = [MARK, *_setups(saved), *_omissions(saved), *_races(saved)]
    parts += _solos({name: saved[name] for name in SOLOS if name in saved})
    if "certificates" in saved:
        parts += _certificates(saved["certificates"])
    ruled = [row for name in ("rules", "large-rules") if name in saved for row in saved[name].rows]
    parts += under_rules.section([Ruled(**row) for row in ruled])
    parts += _growth({name: saved[name] for name in GROWTH if name in saved})
    if "start-up" in saved:
        parts += _start_up(StartUp(**saved["start-up"].rows[0]))
    return page.partition(MARK)[0] + "\n\n".join(filter(None, parts)) + "\n"


def races_by_set(saved: Mapping[str, Saved]) -> dict[str, list[Race]]:
    return {name: list(map(Race.of, saved[name].rows)) for name in RACES if name in saved}


def _setups(saved: Mapping[str, Saved]) -> Iterator[str]:
    groups: dict[tuple[str, float], list[str]] = {}
    for name in SECTIONS:
        if name in saved:
            groups.setdefault((saved[name].setup, saved[name].seconds), []).append(name)
    yield "## Conditions"
    for (setup, seconds), names in groups.items():
        which = "Everything was" if len(groups) == 1 else f"The sections {', '.join(names)} were"
        yield f"{which} measured on {setup}. The time limit was {seconds:g} s."


def _omissions(saved: Mapping[str, Saved]) -> Iterator[str]:
    if missing := [name for name in SECTIONS if name not in saved]:
        hint = " The published sets need `--published DIR`." if {*missing} & {*PUBLISHED} else ""
        yield f"These sections were skipped: {', '.join(missing)}.{hint}"


def _races(saved: Mapping[str, Saved]) -> Iterator[str]:
    if not (sets := races_by_set(saved)):
        return
    yield "## Beside CP-SAT"
    yield "In a pair such as 30 / 21, the first figure is p2asp's and the second is CP-SAT's."
    yield race_tables.summary(sets, {name: saved[name].samples[name] for name in sets})
    yield "![The time that each side took on each case](performance.svg)"
    yield race_tables.beside_published(sets)
    yield race_tables.large_cases(sets)
    yield race_tables.certified(sets)
    yield "## Cases where p2asp loses or leaves a gap"
    yield "Each list begins with its worst case. The pairs are again p2asp / CP-SAT."
    yield race_tables.losses(sets)


def _solos(saved: Mapping[str, Saved]) -> Iterator[str]:
    rows = []
    for solo in (Solo.of(row) for section in saved.values() for row in section.rows):
        ours = solo.ours
        share = f"{ours.gap / ours.makespan:.2%}" if ours.makespan else "-"
        rows.append(
            (solo.name, ours, share, "yes" if ours.certified else "no", figure(ours.seconds))
        )
    if rows:
        samples = "; ".join(f"{name}: {section.samples[name]}" for name, section in saved.items())
        yield "## Single cases"
        yield f"Only p2asp solves these ({samples})."
        yield table(
            ("Case", "Lmax", "Gap, as a share of the makespan", "Certified", "Seconds"), rows
        )


def _certificates(saved: Saved) -> Iterator[str]:
    records = list(map(Certification.of, saved.rows))
    sets = {name: [r for r in records if r.set_name == name] for name in saved.samples}
    yield "## Certificates"
    yield (
        "Sizes and times are for the certificates that `certify=True` gives. Each is shown as the"
        " median, and then the largest."
    )
    header = ["Set", "Cases", "Certified by default", "With `certify=True`", "Kilobytes"]
    header += ["Seconds to find", "Seconds to check", "Slower to check than to find"]
    yield table(header, ([name, saved.samples[name], *_rates(sets[name])] for name in sets))
    for name, cases in sets.items():
        if left := [case.name for case in cases if not case.insisting.certified]:
            yield f"In {name}, even `certify=True` gives no certificate for {first_few(left)}."


def _rates(cases: Sequence[Certification]) -> Iterator[object]:
    found = [case.insisting for case in cases if case.insisting.certified]
    for count in (sum(case.default.certified for case in cases), len(found)):
        yield f"{count} ({count / len(cases):.1%})"
    yield spread([answer.certificate_bytes / 1000 for answer in found])
    yield spread([answer.seconds for answer in found])
    yield spread([answer.check_seconds for answer in found])
    yield sum(answer.check_seconds > answer.seconds for answer in found)


def _growth(saved: Mapping[str, Saved]) -> Iterator[str]:
    records = {row["name"]: Growth.of(row) for section in saved.values() for row in section.rows}
    if not records:
        return
    rows = []
    for name, record in records.items():
        tenth = records.get(name.replace("-1000000-", "-100000-")) if "-1000000-" in name else None
        solve = _cost(record.solve, tenth.solve if tenth else None)
        verify = _cost(record.verify, tenth.verify if tenth else None)
        rows.append((name, record.outcome, solve, verify))
    samples = "; ".join(f"{name}: {section.samples[name]}" for name, section in saved.items())
    yield "## Growth"
    yield (
        f"These are whole commands ({samples}). A factor in brackets compares the time with that"
        " for a tenth of the jobs."
    )
    yield table(("Case", "Result", "`p2asp solve`", "`p2asp verify`"), rows)


def _cost(process: Process | None, tenth: Process | None) -> str:
    if process is None:
        return "-"
    seconds = f"{figure(process.seconds)} s"
    if process.status is None:
        seconds = f"stopped after {seconds}"
    elif process.status == 0 and tenth and tenth.status == 0:
        seconds += f" ({figure(process.seconds / tenth.seconds)} times)"
    return f"{seconds}, {process.megabytes:,.0f} MB"


def _start_up(times: StartUp) -> Iterator[str]:
    yield "## Start-up"
    yield (
        f"`p2asp solve examples/release.csv` takes {times.solve_seconds:.2f} s, which is"
        f" {times.solve_seconds / times.import_seconds:.2f} times as long as"
        ' `python -c "import networkx, numpy"`. Both times are medians of 15 runs.'
    )
