"""One sentence for each step that the checker has confirmed."""

from dataclasses import dataclass
from typing import NamedTuple

from p2asp.explain.prose import Mention, Part, Section, mentions, moment, slots
from p2asp.explain.replay import Chain, Contradiction, Crowd, Reason
from p2asp.instance import Instance
from p2asp.wording import counted


class Detail(NamedTuple):
    """How many reasons to give, and how many jobs to name in one list. None is all."""

    reasons: int | None
    names: int | None


BRIEF, EVERYTHING = Detail(5, 8), Detail(None, None)


@dataclass(frozen=True)
class Narrator:
    """Words steps whose times suppose that no job is more than ``late`` late."""

    instance: Instance
    machines: int
    late: int
    detail: Detail

    def overload(self, crowd: Crowd) -> list[Part]:
        jobs = mentions(crowd.first_jobs, crowd.count)
        if crowd.room:
            span = self._span(crowd) if crowd.begin else f"end by {self._end(crowd.end)}"
            finding = f"{counted(crowd.count, 'job')} would have to {span}, but {self._fit(crowd)}"
            return [f"{finding}: ", *jobs, "."]
        obstacle = "could not start before" if crowd.begin else "work only begins at"
        squeeze = f"end by {self._end(crowd.end)}, yet {obstacle} {self._start(crowd.begin)}"
        return [*jobs, f" would have to {squeeze}."]

    def list_reasons(self, section: Section, reasons: list[Reason], steps: int) -> None:
        for reason in reasons[: self.detail.reasons]:
            self._list_reason(section, reason, 1)
        if self.detail.reasons is not None and len(reasons) > self.detail.reasons:
            section.say(
                f"The rest is alike. The checker confirmed {counted(steps, 'step')} in all,"
                " and p2asp explain --all shows every one."
            )

    def _list_reason(self, section: Section, reason: Reason, depth: int) -> None:
        parts = [*(["In that case "] if depth > 1 else []), *self._reason(reason)]
        inner = reason.evidence.reasons if isinstance(reason.evidence, Contradiction) else []
        if inner and self.detail == BRIEF:
            section.item(*parts, " p2asp explain --all shows why.", depth=depth)
            return
        section.item(*parts, depth=depth)
        for consequence in inner:
            self._list_reason(section, consequence, depth + 1)

    def _reason(self, reason: Reason) -> list[Part]:
        jobs, evidence = reason.jobs, reason.evidence
        it = "it" if len(jobs) == 1 else "them"
        if reason.side == "deadline":
            claim, otherwise = f" would have to end by {self._end(reason.limit)}", "ended later"
        else:
            claim = f" could not start before {self._start(reason.limit)}"
            otherwise = "started earlier"
        parts = [*mentions(jobs[: self.detail.names], len(jobs)), claim]
        if isinstance(evidence, Chain):
            return [*parts, ", because ", *self._chain(reason, evidence, it), "."]
        supposing = f"If {'it' if len(jobs) == 1 else 'one'} {otherwise}"
        if isinstance(evidence, Contradiction):
            return [*parts, f". {supposing}, ", *self.overload(evidence.crowd)]
        crowd, many = mentions(evidence.first_jobs, evidence.count), counted(evidence.count, "job")
        if reason.kind == "window":
            crowded = f"{many} would have to {self._span(evidence)}, but {self._fit(evidence)}"
            return [*parts, f". {supposing}, {crowded}: ", *crowd, "."]
        if reason.side == "deadline":
            cause = f"{many} that must follow {it} would have to end by {self._end(evidence.end)}"
        else:
            cause = f"{many} that must precede {it} could not start before"
            cause += f" {self._start(evidence.begin)}"
        left = f"there would be room for only {evidence.room:,} of those"
        return [*parts, f", because {cause}: ", *crowd, f". {supposing}, {left}."]

    def _chain(self, reason: Reason, chain: Chain, it: str) -> list[Part]:
        last, count = Mention(chain.jobs[-1]), len(chain.jobs)
        # A step may claim less than its witness would allow.
        tight = count == (chain.limit - reason.limit) * (1 if reason.side == "deadline" else -1)
        if reason.side == "deadline":
            by = "by" if tight else "as early as"
            relation = f"must follow {it}"
            limit = f"would have to end {by} {self._end(chain.limit)}"
            if chain.is_own and self.instance.has_deadlines:
                shift = f"{slots(abs(self.late))} {'after' if self.late > 0 else 'before'} "
                limit += f", {shift if self.late else 'which is '}its deadline"
        else:
            relation = f"must precede {it}"
            verb = "could not start before" if tight else "could itself start no earlier than"
            limit = f"{verb} {self._start(chain.limit)}"
        if count == 1:
            return [last, f" {relation} and {limit}"]
        names = mentions(chain.jobs[: self.detail.names], count)
        return [f"a chain of {count:,} jobs {relation} (", *names, "), and ", last, f" {limit}"]

    def _span(self, crowd: Crowd) -> str:
        return f"run between {self._start(crowd.begin)} and {self._end(crowd.end)}"

    def _fit(self, crowd: Crowd) -> str:
        verb = "fits" if self.machines == 1 else "fit"
        return f"{counted(self.machines, 'machine')} {verb} only {crowd.room:,}"

    def _start(self, time: int) -> str:
        return moment(time, "start", self.instance.calendar)

    def _end(self, time: int) -> str:
        return moment(time, "end", self.instance.calendar)
