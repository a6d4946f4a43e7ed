"""Why nothing is better: the certificate, told from its contradiction backwards."""

from p2asp.explain.prose import Section, moment, slots
from p2asp.explain.replay import Replay
from p2asp.explain.steps import BRIEF, Detail, Narrator
from p2asp.instance import Instance
from p2asp.result import Result


class Proof:
    """A result's certificate, replayed. ``bottleneck`` holds the jobs that do not fit."""

    def __init__(self, instance: Instance, result: Result, names: int | None) -> None:
        self.instance, self.result = instance, result
        self.bound: int = result.certificate["bound"]
        replay = Replay(instance, result.machines, self.bound - 1, names)
        self.bottleneck = replay.contradict(result.certificate["steps"])
        self._argument, self._names = replay.contradictions.pop(), names
        if (
            not self._argument.crowd.room
        ):  # One job left with no slot is the symptom, not the cause.
            self.bottleneck |= replay.involved

    @property
    def is_long(self) -> bool:
        """Whether the brief form leaves out any reason."""
        reasons = self._argument.reasons
        return reasons[: BRIEF.reasons] != reasons or any(r.kind == "trial" for r in reasons)

    def section(self, reasons: int | None) -> Section:
        result, late = self.result, self.bound - 1
        narrator = Narrator(self.instance, result.machines, late, Detail(reasons, self._names))
        whole = self.bound == result.lmax
        section = Section("Why nothing is better" if whole else "What counting proves")
        section.say(self._supposition(late))
        crowded = narrator.overload(self._argument.crowd)
        section.say("Then ", *crowded, f" That is impossible, so {self._finding()}.")
        if self._argument.reasons:
            section.say("Some of those times are forced by other jobs:")
            narrator.list_reasons(section, self._argument.reasons, self._argument.steps)
        return section

    def _supposition(self, late: int) -> str:
        if not self.instance.has_deadlines:
            return f"Suppose everything ended by {moment(late, 'end', self.instance.calendar)}."
        if late == 0:
            return "Suppose every deadline were met."
        if late > 0:
            aim, shift = f"no job were more than {slots(late)} late", "later"
        else:
            aim, shift = f"every job ended at least {slots(-late)} before its deadline", "earlier"
        return (
            f"Suppose {aim}. The times below are therefore not the real deadlines: they start"
            f" from each deadline moved {slots(abs(late))} {shift}."
        )

    def _finding(self) -> str:
        if not self.instance.has_deadlines:
            return f"the work takes at least {slots(self.bound)}"
        if self.bound > 0:
            return f"some job is always at least {slots(self.bound)} late"
        if self.bound == 0:
            return "some job always ends at its deadline or later"
        return f"some job always has at most {slots(-self.bound)} to spare"
