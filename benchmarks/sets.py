"""The named sets of cases, and the sample of each that a run takes."""

import json
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import cache, partial
from itertools import count, product
from pathlib import Path

from case import Case
from plan_cases import build, team, with_attributes
from published import published_cases, shop_cases
from reference import FROM_TOOLS
from unit_cases import Document, naming_resources, unit_jobs

import p2asp

SHOPS = ("jobshop", "edata", "rdata", "vdata")
PUBLISHED = ("stg", "j30", "patterson", "j60", "j120", *SHOPS)
_HARD_SHAPES = [
    (family, machines, times)
    for family, machines in (("window", 3), ("layer", 3), ("layer", 4), ("wide", 6))
    for times in ("zero", "mixed")
] + [("layer", 2, "release"), ("layer", 3, "release")]
_RULES = Path(__file__).resolve().with_name("rules")
_GROWING = ("sparse", "window", "layer", "hub")


@dataclass(frozen=True)
class Selection:
    """``every`` maps a set's name to the step of its sample. ``own`` replaces the hard cases."""

    seed: int = 0
    published: Path | None = None
    own: Path | None = None
    every: Mapping[str, int] = field(default_factory=dict)
    tools: Path | None = None
    slow: Path | None = None

    def cases(self, name: str) -> list[Case]:
        """Begins half a step in, because a set is often ordered by difficulty."""
        cases, step = self._whole(name), self.every.get(name, 1)
        return cases[min(step, len(cases)) // 2 :: step]

    def sample(self, name: str) -> str:
        taken, whole = len(self.cases(name)), len(self._whole(name))
        words = (
            f"all {whole}" if taken == whole else f"{taken} of {whole}, one in {self.every[name]}"
        )
        if name == "hard" and self.own:
            return f"{words}, from a folder"
        return (
            f"{words}, seed {self.seed}"
            if self.seed and name not in (*PUBLISHED, "slow")
            else words
        )

    def lacking(self, name: str) -> list[str]:
        """The options that a set needs, and that were not given."""
        needs = [
            ("--published DIR", name in PUBLISHED, self.published),
            ("--tools DIR", name in (*SHOPS, *FROM_TOOLS), self.tools),
            ("--slow DIR", name == "slow", self.slow),
        ]
        return [option for option, is_needed, folder in needs if is_needed and not folder]

    def _whole(self, name: str) -> list[Case]:
        if name in SHOPS:
            return (
                shop_cases(self.published, name, self.tools)
                if self.published and self.tools
                else []
            )
        if name in PUBLISHED:
            return published_cases(self.published, name) if self.published else []
        if name in FROM_TOOLS:
            return FROM_TOOLS[name](self.tools, self.seed) if self.tools else []
        if name == "slow":
            return [*map(_with_its_rules, sorted(self.slow.glob("*.json")))] if self.slow else []
        if name == "hard" and self.own:
            paths = sorted(self.own.glob("*.json"))
            return [Case(path.stem, partial(_read, path)) for path in paths]
        return GENERATED[name](self.seed)


def _read(path: Path) -> Document:
    p2asp.load(path)  # Its messages name the file and the fault.
    document: Document = json.loads(path.read_bytes())
    if any(job.get("hard") or job.get("fixed") is not None for job in document["jobs"]):
        raise SystemExit(f"{path}: the baseline has no hard deadlines or fixed starts")
    return document


def _with_its_rules(path: Path) -> Case:
    rules = path.with_suffix(".lp")
    return Case(path.stem, partial(_read, path), (str(rules),) if rules.is_file() else (), path)


def _unit(family: str, n: int, machines: int, times: str, seed: int) -> Case:
    name = f"{family}-{n}-m{machines}-{times}"
    return Case(name, partial(unit_jobs, family, n, machines, times, seed))


def _plan(family: Callable[[int, int], Document], n: int, seed: int) -> Case:
    return Case(f"{family.__name__}-{n}", partial(family, n, seed))


@cache
def _first_hard(family: str, n: int, machines: int, times: str, seed: int) -> Document:
    """With no time at all, ``solve`` gives its greedy schedule and its counting bound."""
    drawn = (_unit(family, n, machines, times, attempt) for attempt in count(1000 * seed))
    return next(
        case.document()
        for case in drawn
        if times == "release" or p2asp.solve(case.instance(), time_limit=0).status != "optimal"
    )


def _hard(seed: int) -> list[Case]:
    return [
        Case(f"{family}-{n}-m{m}-{times}", partial(_first_hard, family, n, m, times, seed))
        for (family, m, times), n in product(_HARD_SHAPES, (100, 300, 1000))
    ]


def _two_machines(seed: int) -> list[Case]:
    shapes = product(("sparse", "window", "layer"), ("zero", "mixed"))
    return [_unit(family, 3000, 2, times, seed) for family, times in shapes]


def _resource(seed: int) -> list[Case]:
    return [
        Case(f"{family}-{n}-resource", partial(naming_resources, family, n, seed), ("resource",))
        for family, n in product(("window", "layer"), (1000, 3000))
    ]


def _under_rules(seed: int, sizes: tuple[int, ...]) -> list[Case]:
    shapes = product(enumerate(sizes, seed * len(sizes)), sorted(_RULES.glob("*.lp")))
    return [
        Case(f"{file.stem}-{n}", partial(with_attributes, n, k), (str(file),))
        for (k, n), file in shapes
    ]


def _small_plans(seed: int) -> list[Case]:
    shapes = product((team, build), (6, 12, 18, 24, 30), range(10 * seed, 10 * (seed + 1)))
    return [Case(f"{family.__name__}-{n}-{k}", partial(family, n, k)) for family, n, k in shapes]


def _growth(seed: int) -> list[Case]:
    return [
        *(_unit(family, 100_000, 2, "mixed", seed) for family in _GROWING),
        _unit("layer", 100_000, 2, "tight", seed),
        *(_plan(family, 100_000, seed) for family in (team, build)),
    ]


GENERATED: dict[str, Callable[[int], list[Case]]] = {
    "hard": _hard,
    "two-machines": _two_machines,
    "team": lambda seed: [_plan(team, n, seed) for n in (300, 1000, 5000)],
    "build": lambda seed: [_plan(build, n, seed) for n in (1000, 10_000)],
    "resource": _resource,
    "rules": partial(_under_rules, sizes=(15, 25, 25, 40, 300, 300)),
    "large-rules": partial(_under_rules, sizes=(3000,)),
    "small-plans": _small_plans,
    "growth": _growth,
    "million": lambda seed: [_unit(family, 10**6, 2, "mixed", seed) for family in _GROWING],
}
