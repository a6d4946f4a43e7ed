"""Saved cases: instance JSON with one more key, ``expected``."""

import json
from pathlib import Path
from typing import NamedTuple

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import listed, quoted
from p2asp.model.instance import Instance
from p2asp.model.values import whole_number
from p2asp.readers import load_bytes
from p2asp.readers.text.json_text import json_object
from p2asp.readers.text.source import Source, naming, read_bytes
from p2asp.testing.failures import Failure
from p2asp.testing.oracle import best_known, judge
from p2asp.testing.schedulers import Scheduler

FORMAT = "p2asp-case/1"
_KEYS = ("format", "lmax", "gap", "found")


class Case(NamedTuple):
    instance: Instance
    lmax: int | None  # None: no schedule exists.
    gap: int = 0


def proved_optimum(instance: Instance) -> int | None:
    """None if no schedule exists."""
    best = best_known(instance)
    if best.status not in ("optimal", "infeasible"):
        known = f"lie between {best.lower_bound} and {best.lmax}"
        known = f"be at least {best.lower_bound}" if best.lmax is None else known
        raise Undecided(f"the optimum is only known to {known}. {' '.join(best.notes[-1:])}")
    return best.lmax


def case_text(case: Case, failure: Failure) -> str:
    expected = {"format": FORMAT, "lmax": case.lmax, "gap": case.gap, "found": failure.kind}
    return f'{case.instance.to_json()[:-1]},\n "expected": {json.dumps(expected)}}}\n'


def read_case(path: Path) -> Case:
    data = read_bytes(path)
    with naming(str(path)):
        document = json_object(Source(data, str(path)).json, "a case")
        expected = json_object(document.get("expected"), '"expected"')
        if expected.get("format") != FORMAT:
            found = quoted(expected.get("format"))
            raise InputError(f"the case is in the format {found}; this version reads {FORMAT}")
        if unknown := [key for key in expected if key not in _KEYS]:
            raise InputError(f'"expected" takes {listed(_KEYS)}, not {listed(unknown)}')
        lmax = expected.get("lmax")
        if lmax is not None or "lmax" not in expected:
            lmax = whole_number(lmax, 'the "lmax" of "expected"')
        gap = whole_number(expected.get("gap", 0), 'the "gap" of "expected"')
        if gap < 0:
            raise InputError(f'the "gap" of "expected" must be 0 or more, not {gap}')
    return Case(load_bytes(data, str(path), format="json"), lmax, gap)


def check_case(case: Case, scheduler: Scheduler | None) -> Failure | None:
    """Proves the optimum afresh, then holds ``scheduler``, if there is one, to it."""
    optimum = proved_optimum(case.instance)
    if optimum != case.lmax:
        expected = "no schedule" if case.lmax is None else f"Lmax {case.lmax}"
        proved = "that no schedule exists" if optimum is None else f"the optimum {optimum}"
        return Failure("wrong value", f"the case expects {expected}, but p2asp proves {proved}")
    if scheduler is None:
        return None
    answer = scheduler.run(case.instance)
    return answer if isinstance(answer, Failure) else judge(case.instance, answer, case.gap)
