"""Runs in the solver's child: collects cases until they alone leave a question no schedule.

The question is asked without the rules. Each schedule that it gives must break them, and the few
atoms that the rules blame become a case. That is widened, tried at other times as well, and added
to the question.
"""

from bisect import bisect_left
from collections.abc import Collection, Iterator, Mapping, Sequence
from itertools import count
from typing import Literal

import clingo

from p2asp.asp.cases import (
    Case,
    Confirming,
    Spans,
    Statement,
    as_constraint,
    from_time,
    within,
)
from p2asp.asp.confirming import Confirmer
from p2asp.asp.people import end_of, job_of

_CONFLICTS_OF_A_CASE = 2000
_MISSES = 7  # In a row, before a case is tried at no more distant times. That spans a week.
_FARTHEST_SHIFT = 40


class _Exhausted(Exception):
    pass


class _Collector:
    def __init__(self, confirming: Confirming, calls: int | None) -> None:
        self._confirmer = confirmer = Confirmer(confirming, _CONFLICTS_OF_A_CASE)
        self._confirming, self._windows, self._calls = confirming, confirming.windows, calls
        self._seen_at = confirmer.literals("seen_at", 2)
        self._seen_running = confirmer.literals("seen_running", 2)
        self._seen_holding = confirmer.literals("seen_holding", 2)
        self._options = confirmer.literals("holds", 2)
        self.cases: dict[Case, None] = {}

    def spend(self, calls: int = 1) -> None:
        if self._calls is not None:
            self._calls -= calls
            if self._calls < 0:
                raise _Exhausted

    def cases_in(
        self, starts: Mapping[int, int], chosen: Collection[Sequence[int]]
    ) -> Iterator[Case]:
        """New ones that rule this schedule out. After each, one of its jobs is left aside.

        ``starts`` also has the ends of the jobs that pause, and ``chosen`` pairs jobs with pools.
        """
        confirming, shown = self._confirming, self._shown(starts, chosen)
        unseen = set(confirming.jobs).difference(starts) if confirming.places_all else ()
        others = self._confirmer.placing(unseen)
        while (blamed := self._blamed(others, list(shown))) is not None:
            case = self._widened([shown[literal] for literal in blamed], starts)
            for each in (case, *self._shifted(case)):
                if each not in self.cases:
                    self.cases[each] = None
                    yield each
            if not blamed:
                return
            aside = shown[blamed[-1]].job
            shown = {literal: seen for literal, seen in shown.items() if seen.job != aside}

    def _shown(
        self, starts: Mapping[int, int], chosen: Collection[Sequence[int]]
    ) -> dict[int, Statement]:
        """What the rules see of a schedule, by literal. Here a start or an end is exactly then."""
        seen: list[tuple[int, Statement]] = []
        for (job, pool), literal in self._seen_holding.items():
            if job in starts:
                is_true = (job, pool) in chosen or (job, pool) not in self._options
                seen.append((literal, Statement(job, "holds", pool, is_true)))
        for (job, time), literal in self._seen_running.items():
            if job in starts:
                end = starts.get(end_of(job), starts[job] + self._confirming.lengths[job])
                seen.append((literal, Statement(job, "runs", time, starts[job] <= time < end)))
        for (point, time), literal in self._seen_at.items():
            if point in starts:
                seen.append((literal, from_time(point, time, starts[point] == time)))
        seen.sort(key=lambda pair: not pair[1].is_true)
        return {literal if each.is_true else -literal: each for literal, each in seen}

    def _blamed(self, given: list[int], suspects: list[int]) -> list[int] | None:
        """Some of the suspects that the rules do not allow, of which none can be dropped."""

        def narrowed(literals: list[int]) -> list[int] | None:
            self.spend(1 + len(literals) // 200)
            core = self._confirmer.core([*given, *literals])
            return None if core is None else [each for each in literals if each in core]

        # The solver blames all that it supposed before it failed, so only the last surely counts.
        blamed: list[int] = []
        if (rest := narrowed(suspects)) is None:
            return None
        while rest:
            blamed.append(rest.pop())
            rest = [each for each in narrowed(blamed + rest) or () if each not in blamed]
        for literal in blamed[:-1]:
            if literal in blamed:
                fewer = narrowed([each for each in blamed if each != literal])
                blamed = blamed if fewer is None else fewer
        return blamed if narrowed(blamed) is not None else None

    def _widened(self, blamed: Sequence[Statement], starts: Mapping[int, int]) -> Case:
        """What is said of a start or an end becomes as wide a range as the rules still forbid."""
        named = sorted({each.job for each in blamed})
        anywhere = tuple(each for job in named for each in within(job, *self._windows[job]))
        if anywhere and self._forbids(anywhere):
            return anywhere
        kept = [
            each
            for each in blamed
            if each.kind == "runs"
            or (each.kind == "holds" and (each.job, each.time) in self._options)
        ]
        points = {each.point for each in blamed if each.kind in ("start", "end")}
        # A job that is blamed only for what it holds in any case must still be named.
        unnamed = set(named) - {each.job for each in kept} - set(map(job_of, points))
        points |= unnamed if blamed else {min(job for job in starts if job >= 0)}
        ranges = {point: [starts[point], starts[point]] for point in sorted(points)}

        def case() -> Case:
            spans = (each for point, span in ranges.items() for each in within(point, *span))
            return (*kept, *spans)

        for point, span in ranges.items():
            for end, way in ((0, -1), (1, 1)):
                sure, unsure = span[end], self._windows[point][end] + way
                # Most ranges end at once or never, so those are tried before any halving.
                for turn in count():
                    if abs(unsure - sure) <= 1:
                        break
                    span[end] = (sure + way, unsure - way, (sure + unsure) // 2)[min(turn, 2)]
                    sure, unsure = (
                        (span[end], unsure) if self._forbids(case()) else (sure, span[end])
                    )
                span[end] = sure
        return case()

    def _shifted(self, case: Case) -> Iterator[Case]:
        """Most rules forbid the same thing at other times too."""
        for way in (-1, 1) if any(each.kind != "holds" for each in case) else ():
            misses = 0
            for shift in range(way, way * _FARTHEST_SHIFT, way):
                moved = tuple(
                    each._replace(time=each.time + shift * (each.kind != "holds")) for each in case
                )
                if misses == _MISSES or moved in self.cases or not all(map(self._can_hold, moved)):
                    break
                misses = 0 if self._forbids(moved) else misses + 1
                if not misses:
                    yield moved

    def _can_hold(self, statement: Statement) -> bool:
        return self._confirming.settled(statement) is not False

    def _forbids(self, case: Case) -> bool:
        self.spend()
        return self._confirmer.forbids(case)


def collect(
    confirming: Confirming,
    program: str,
    windows: Spans,
    calls: int | None,
    conflicts: int | None,
) -> list[Case] | Literal[False] | None:
    """None if the effort runs out. False if the rules, as they were grounded, allow a schedule.

    ``program`` is the question, and ``windows`` are those of its jobs that the rules are to see.
    """
    collector = _Collector(confirming, calls)
    control = clingo.Control(["--warn=none"])
    control.enable_cleanup = control.enable_enumeration_assumption = False
    control.configuration.solve.solve_limit = conflicts or "umax"  # type: ignore[union-attr]
    control.add("base", [], program + "#show.")
    control.ground([("base", [])])
    started, options = (
        {
            tuple(each.number for each in atom.symbol.arguments): atom.literal
            for atom in control.symbolic_atoms.by_signature(name, 2)
        }
        for name in ("started", "chosen")
    )
    starts: dict[int, int] = {}
    chosen: set[Sequence[int]] = set()

    def read(model: clingo.Model) -> None:
        for job, (first, last) in windows.items():
            flags = [started[job, time] for time in range(first, last)]
            starts[job] = first + bisect_left(flags, True, key=model.is_true)
        chosen.clear()
        chosen.update(pair for pair, literal in options.items() if model.is_true(literal))

    try:
        for turn in count():
            collector.spend(10)
            if not (result := control.solve(on_model=read)).satisfiable:
                return list(collector.cases) if result.unsatisfiable else None
            cases = collector.cases_in(starts, chosen)
            if not (fresh := [as_constraint(case, windows) for case in cases]):
                return False
            control.add(f"cases{turn}", [], "".join(fresh))
            control.ground([(f"cases{turn}", [])])
    except _Exhausted:
        pass
    return None
