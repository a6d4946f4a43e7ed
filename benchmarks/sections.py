"""The sections of a run: what each one measures, and about how long that takes."""

import sys
from collections.abc import Iterator
from dataclasses import asdict, dataclass, replace
from pathlib import Path

import saved
from answers import answer, certification
from measurements import Certification, Growth, Race, Ruled, Solo, StartUp
from page import GROWTH, SOLOS
from processes import growth, start_up
from races import race
from sets import Selection
from under_rules import first_schedule, ruled

# Mean seconds a case on two idle cores, with both sides and a limit of 10 s.
_PACE = {
    "hard": 5,
    "two-machines": 4,
    "stg": 0.25,
    "j30": 0.7,
    "patterson": 0.2,
    "j60": 3,
    "j120": 11,
    "jobshop": 14,
    "edata": 8,
    "rdata": 16,
    "vdata": 16,
    "roles": 6,
    "roles-hours": 10,
    "roles-1000": 11,
    "roles-20000": 40,
    "minutes": 10,
    "slow": 5,
    "team": 6,
    "build": 18,
    "resource": 17,
    "rules": 3,
    "large-rules": 20,
    "growth": 20,
    "million": 170,
}
_CERTIFYING_PACE = {"hard": 2, "stg": 0.1, "j30": 0.8, "small-plans": 0.1}
_START_UP_SECONDS = 10

Record = Race | Solo | Certification | Ruled | Growth | StartUp


@dataclass(frozen=True)
class Run:
    """``seconds`` is each side's time limit, and ``folder`` keeps the measurements."""

    selection: Selection
    seconds: float
    folder: Path

    def estimate(self, section: str) -> float:
        """In seconds. It is 0 if the section has no cases."""
        if section == "start-up":
            return _START_UP_SECONDS
        return sum(len(self.selection.cases(name)) * pace for name, pace in _sets(section).items())

    def measure(self, section: str) -> None:
        selection = self.selection
        conditions = saved.conditions(self.seconds, replace(selection, every={}))
        rows = []
        for record in self._records(section, conditions):
            print(f"{section}: {_progress(record)}", file=sys.stderr)
            rows.append(asdict(record))
        samples = {name: selection.sample(name) for name in _sets(section) if selection.cases(name)}
        measured = saved.Saved(saved.setup(), conditions, self.seconds, samples, rows)
        saved.save(self.folder, section, measured)

    def _records(self, section: str, conditions: str) -> Iterator[Record]:
        if section == "start-up":
            yield start_up()
        elif section == "certificates":
            yield from self._certifications(conditions)
        elif section in ("rules", "large-rules"):
            cases = self.selection.cases(section)
            yield from (
                ruled(c, self.seconds) if section == "rules" else first_schedule(c) for c in cases
            )
        elif section in SOLOS:
            yield from (
                Solo(c.name, answer(c, self.seconds)) for c in self.selection.cases(section)
            )
        else:
            measure = growth if section in GROWTH else race
            yield from (measure(case, self.seconds) for case in self.selection.cases(section))

    def _certifications(self, conditions: str) -> Iterator[Certification]:
        sections = saved.load_all(self.folder)
        for name in _CERTIFYING_PACE:
            earlier = sections.get(name)
            rows = earlier.rows if earlier and earlier.conditions == conditions else []
            answers = {raced.name: raced.ours for raced in map(Race.of, rows)}
            for case in self.selection.cases(name):
                default = answers.get(case.name) or answer(case, self.seconds)
                yield certification(name, case, default)


def _sets(section: str) -> dict[str, float]:
    if section == "certificates":
        return _CERTIFYING_PACE
    return {} if section == "start-up" else {section: _PACE[section]}


def _progress(record: Record) -> str:
    match record:
        case Race(name, ours, theirs):
            return (
                f"{name}  {ours} in {ours.seconds:.3f} s, CP-SAT {theirs} in {theirs.seconds:.3f} s"
            )
        case Solo(name, ours):
            return f"{name}  {ours} in {ours.seconds:.3f} s"
        case Certification(_, name, _, found):
            return f"{name}  {'' if found.certified else 'not '}certified in {found.seconds:.3f} s"
        case Ruled(name, _, status, seconds):
            return f"{name}  {status} in {seconds:.1f} s"
        case Growth(name, outcome, solve):
            return f"{name}  {outcome}, solved in {solve.seconds:.1f} s"
        case StartUp(seconds):
            return f"{seconds:.2f} s"
