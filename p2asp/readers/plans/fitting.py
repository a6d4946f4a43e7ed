"""Finds the jobs that can never be done within the weeks that their owners work."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

from p2asp.messages.errors import JobError
from p2asp.messages.notes import Remark
from p2asp.messages.wording import listed, quoted
from p2asp.model.choices import one_of_each
from p2asp.model.job import Job, Resource
from p2asp.model.working_time import WorkingTime
from p2asp.readers.notes import Notes

_NARROWED = Remark(
    "Someone whose working week is too short for a job is no choice for it, such as {first} "
    "({count:job}). With --pause, a job can go on from week to week."
)
_MOST_TRIES = 200  # Of groups for one job. After that it is left to the search.


def fitted(
    jobs: Sequence[Job], resources: Mapping[str, Resource], known: Mapping[str, int], notes: Notes
) -> list[Job]:
    """The jobs without the choices that never fit, which would seem to once the weeks run out."""
    times = _Times(resources, known)
    kept, narrowed = list(jobs), []
    for index, job in enumerate(jobs):
        named = {*job.uses, *(name for names in job.one_of for name in names)}
        if not job.duration or named.isdisjoint(known) or not named <= resources.keys():
            continue
        lists = [[n for n in names if times.fit(job, [*job.uses, n])] for names in job.one_of]
        lost = [n for old, new in zip(job.one_of, lists, strict=True) for n in old if n not in new]
        if not times.fit(job, job.uses) or (lost and not _can_choose(job, lists)):
            raise JobError(
                _never(job, [name for name in (*job.uses, *lost) if name in known]), index
            )
        if len(lists) > 1 and _can_choose(job, lists) and not times.fit_together(job, lists):
            everyone = [*job.uses, *(name for names in lists for name in names)]
            raise JobError(_never(job, everyone, len(job.uses) + len(lists)), index)
        if lost:
            kept[index] = replace(job, one_of=lists)
            narrowed += [] if job.pauses else [f"{quoted(lost[0])} for job {quoted(job.id)}"]
    notes.tally(_NARROWED, len(narrowed), "".join(narrowed[:1]))
    return kept


def _can_choose(job: Job, lists: Sequence[Sequence[str]]) -> bool:
    return one_of_each([[n for n in names if n not in job.uses] for names in lists]) is not None


def _never(job: Job, names: Sequence[str], some: int = 0) -> str:
    label = f" ({quoted(job.label, 60)})" if job.label else ""
    whose = f"{some} of " * bool(some) + listed(list(dict.fromkeys(names)))
    if job.pauses:
        together = " together" * (len(set(names)) > 1)
        return f"job {quoted(job.id)}{label} needs {whose}, who never have time for it{together}"
    return (
        f"job {quoted(job.id)}{label} is longer than any unbroken time that {whose} can work on "
        "it. Give --pause, so that jobs pause over days off and go on afterwards."
    )


class _Times:
    """Whether a job fits the time that some resources have in common, as far as that is known."""

    def __init__(self, resources: Mapping[str, Resource], known: Mapping[str, int]) -> None:
        self._resources, self._known = resources, known
        self._times: dict[frozenset[str], WorkingTime] = {}
        self._answers: dict[tuple[frozenset[str], int], bool] = {}

    def fit_together(self, job: Job, lists: Sequence[Sequence[str]]) -> bool:
        """False only if no way to choose from all the lists has time for the job."""
        groups = [(0, frozenset(job.uses))]
        seen = set(groups)
        for _ in range(_MOST_TRIES):
            if not groups:
                return False
            filled, names = groups.pop()
            if not self.fit(job, names):
                continue
            if filled == len(lists):
                break
            # Those who work all week are tried first.
            for name in sorted(lists[filled], key=lambda name: name not in self._known):
                if name not in names and (group := (filled + 1, names | {name})) not in seen:
                    seen.add(group)
                    groups.append(group)
        return True

    def fit(self, job: Job, names: Iterable[str]) -> bool:
        held = frozenset(name for name in names if name in self._known)
        if not held:
            return True
        key = held, 1 if job.pauses else job.duration
        if key not in self._answers:
            if held not in self._times:
                off = (pair for name in held for pair in self._resources[name].off)
                self._times[held] = WorkingTime((first, last + 1) for first, last in off)
            end = self._times[held].first_run(0, key[1], pauses=False)[1]
            self._answers[key] = end <= min(self._known[name] for name in held)
        return self._answers[key]
