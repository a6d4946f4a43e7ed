"""Cases from the reference tools, which share no code with p2asp and do not come with it.

Their folder holds ``teams.py``, with a generator and a CP-SAT model for plans in which jobs choose
and pause, and ``plans.py``, with a generator for other plans.
"""

import importlib.util
from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import product
from pathlib import Path
from types import ModuleType

from case import Case
from measurements import Bounds
from unit_cases import Document


@cache
def tool(folder: Path, name: str) -> ModuleType:
    path = folder / f"{name}.py"
    spec = importlib.util.spec_from_file_location(name, path)
    if not (path.is_file() and spec and spec.loader):
        raise SystemExit(f"{path}: there is no such file")
    spec.loader.exec_module(module := importlib.util.module_from_spec(spec))
    return module


def cpsat(folder: Path, document: Document, seconds: float) -> Bounds:
    teams = tool(folder, "teams")
    lower, upper, taken = teams.cpsat(document, seconds)
    if lower is None:
        raise SystemExit("CP-SAT calls a model with a schedule infeasible")
    if upper is None:  # Stopped that early, CP-SAT may report 0 in place of a bound.
        lower = -min(teams.deadlines(document).values())
    return Bounds(lower, upper, taken)


def _roles(
    folder: Path, seed: int, sizes: Sequence[int], slots_a_day: Sequence[int], each: int
) -> list[Case]:
    generate = tool(folder, "teams").generate
    shapes = product(sizes, slots_a_day, range(each * seed, each * (seed + 1)))
    return [
        Case(
            f"team-roles-{n}-x{slots}-{k}",
            partial(generate, n, k, slots),
            rival=partial(cpsat, folder),
        )
        for n, slots, k in shapes
    ]


def _in_minutes(folder: Path, n: int, seed: int, goal: str) -> Document:
    plans = tool(folder, "plans")
    plan: Document = plans.in_minutes(plans.generate("team", n, seed), seed)
    for job in plan["jobs"] if goal == "makespan" else ():
        job.pop("deadline", None)
    return plan


def _minutes(folder: Path, seed: int) -> list[Case]:
    shapes = product((20, 40, 60, 100), ("deadlines", "makespan"), (2 * seed, 2 * seed + 1))
    return [
        Case(f"minutes-{n}-{goal}-{k}", partial(_in_minutes, folder, n, k, goal))
        for n, goal, k in shapes
    ]


FROM_TOOLS: dict[str, Callable[[Path, int], list[Case]]] = {
    "roles": partial(_roles, sizes=(25, 50, 75, 100), slots_a_day=(1,), each=5),
    "roles-hours": partial(_roles, sizes=(25, 50, 75, 100), slots_a_day=(8,), each=5),
    "roles-1000": partial(_roles, sizes=(1000,), slots_a_day=(1, 8), each=5),
    "roles-20000": partial(_roles, sizes=(20_000,), slots_a_day=(1, 8), each=1),
    "minutes": _minutes,
}
