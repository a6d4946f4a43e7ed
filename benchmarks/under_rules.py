"""Measures plans under rules files, and writes that section of the page."""

import os
import time
from collections.abc import Iterator, Sequence
from unittest import mock

from case import Case
from markup import first_few, spread, table
from measurements import Ruled

import p2asp
from p2asp.asp.solver import MEMORY_VARIABLE
from p2asp.drivers.solve import solve_with
from p2asp.rules.loading import load_rules
from p2asp.runtime.limits import Clock

_SMALL, _LARGE = 40, 3000  # Jobs.
_LARGE_SECONDS, _LARGE_MEGABYTES = 60, 2000


def ruled(case: Case, seconds: float) -> Ruled:
    instance, began = case.instance(), time.perf_counter()
    result = p2asp.solve(instance, time_limit=seconds, rules=case.rules)
    solved = time.perf_counter()
    verification = p2asp.verify(instance, result.to_json())
    checking = time.perf_counter() - solved
    if verification.verdict == "rejected":
        raise SystemExit(f"{case.name}: verify rejects the result: {verification.fault}")
    is_optimal, is_small = result.status == "optimal", len(instance.jobs) <= _SMALL
    audited = is_optimal and is_small
    return Ruled(
        case.name,
        len(instance.jobs),
        result.status,
        solved - began,
        is_raised=is_optimal and result.lmax > p2asp.solve(instance, time_limit=seconds).lmax,
        is_verified=is_optimal and bool(verification),
        check_seconds=checking,
        is_confirmed=audited and bool(p2asp.audit(instance, schedule=result, time_limit=seconds)),
    )


def first_schedule(case: Case) -> Ruled:
    def stop_at_a_schedule(lower: int, upper: int | None) -> None:
        if upper is not None:
            raise KeyboardInterrupt

    instance, rules, began = case.instance(), load_rules(case.rules), time.perf_counter()
    with mock.patch.dict(os.environ, {MEMORY_VARIABLE: str(_LARGE_MEGABYTES)}):
        try:
            result = solve_with(instance, None, Clock(_LARGE_SECONDS), rules, stop_at_a_schedule)
        except p2asp.Interrupted as stop:
            result = stop.result
    return Ruled(case.name, len(instance.jobs), result.status, time.perf_counter() - began)


def section(records: Sequence[Ruled]) -> Iterator[str]:
    if not records:
        return
    sizes = {
        f"up to {_SMALL}": [each for each in records if each.jobs <= _SMALL],
        "300": [each for each in records if _SMALL < each.jobs < _LARGE],
    }
    yield "## Under a user's rules"
    yield "Times are shown as the median, and then the largest."
    header = ["Jobs", "Cases", "With no answer", "Optimal", "Verified", "Raised by the rules"]
    header += ["Of those, verified", "Confirmed by `audit`", "Seconds to find", "Seconds to check"]
    yield table(header, ([name, *_counts(cases)] for name, cases in sizes.items() if cases))
    if gaps := [each.name for each in records if each.status == "feasible" and each.jobs < _LARGE]:
        yield f"A gap remains on {first_few(gaps)}."
    if large := [each for each in records if each.jobs >= _LARGE]:
        found = [each for each in large if each.status in ("optimal", "feasible")]
        impossible = sum(each.status == "infeasible" for each in large)
        yield (
            f"Of {len(large)} plans of {_LARGE:,} jobs, {len(found)} get a schedule, and"
            f" {impossible} are proved to have none. The seconds until the first schedule are"
            f" {spread([each.seconds for each in found])}."
        )


def _counts(cases: Sequence[Ruled]) -> Iterator[object]:
    yield len(cases)
    yield sum(each.status == "unknown" for each in cases)
    yield sum(each.status == "optimal" for each in cases)
    yield sum(each.is_verified for each in cases)
    yield sum(each.is_raised for each in cases)
    yield sum(each.is_raised and each.is_verified for each in cases)
    yield sum(each.is_confirmed for each in cases) if cases[0].jobs <= _SMALL else "-"
    yield spread([each.seconds for each in cases])
    yield spread([each.check_seconds for each in cases])
