"""One sentence for each step that the checker has confirmed."""

from collections.abc import Hashable, Sequence

from p2asp.checker import Crowd
from p2asp.display.times import Times, at
from p2asp.explanation.pools import closure_name, pool_name, workload
from p2asp.explanation.prose import Detail, Mention, Part, Section, mentions
from p2asp.findings.replay import ENDS, STARTS, Reason, Replay
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance


class Narrator:
    """Words the steps of a replay, whose times count slots of its grid."""

    def __init__(self, instance: Instance, replay: Replay, detail: Detail) -> None:
        self.times, self.replay, self.detail = Times(instance), replay, detail
        self.plan, self.grid = replay.plan, replay.plan.grid
        self._position = {job.id: index for index, job in enumerate(instance.jobs)}

    def list_reasons(self, section: Section, reasons: Sequence[Reason]) -> None:
        """Steps that say the same of several jobs share a sentence."""
        groups: dict[Hashable, list[Reason]] = {}
        for reason in reasons:
            groups.setdefault(_grounds(reason), []).append(reason)
        told = list(groups.values())[: self.detail.items]
        for group in told:
            section.item(*self._reason(group[0], self._in_order([each.job for each in group])))
        if len(told) < len(groups):
            section.say(
                f"The rest is alike. There are {counted(len(reasons), 'such step')} in all,"
                " and p2asp explain --all shows every one."
            )

    def squeezed(self, job: str) -> list[Part]:
        first, last = (self.replay.limit(way, job) for way in (STARTS, ENDS))
        held_back, length = self._claim(job, STARTS, first), self.plan.length[job]
        if first > (fixed := self.plan.fixed.get(job, first)):
            return [Mention(job), f" {held_back}, yet is fixed to start {at(self._start(fixed))}"]
        return [
            Mention(job),
            f" takes {self._length(length)}, yet {held_back} and {self._claim(job, ENDS, last)}",
            ", and time off leaves too little of that" * (last - first >= length),
        ]

    def crowded(self, crowd: Crowd) -> list[Part]:
        span = self.times.span(crowd.begin * self.grid, crowd.end * self.grid)
        if crowd.begin >= crowd.end:
            span = f"to do by {self._end(crowd.end)}"
        work, room = crowd.work * self.grid, crowd.room * self.grid
        load = workload(self.times, self.plan, crowd.pool, work, span, room)
        return [f"{load} (", *self._users(crowd), ")"]

    def _reason(self, reason: Reason, jobs: list[str]) -> list[Part]:
        is_end, it = reason.way == ENDS, "it" if len(jobs) == 1 else "one"
        parts = [
            *mentions(jobs, self.detail.names),
            f" {self._claim(jobs[0], reason.way, reason.limit)}",
        ]
        otherwise = f". If {it} {'ended later' if is_end else 'started earlier'}, "
        if reason.witness_limit is not None:
            witness = reason.step["witness"]
            limit = self._claim(witness, reason.way, reason.witness_limit)
            lag = reason.lag
            relation = f"{'follows' if is_end else 'precedes'} {'it' if it == 'it' else 'them'}"
            if lag is None:
                earlier, later = (reason.job, witness)[:: reason.way]
                links = self.times.instance.jobs[self._position[later]].links
                relation += "".join(self.times.link(link) for link in links if link.id == earlier)
            elif lag:
                relation += f" with {self._length(abs(lag))} of {'lag' if lag > 0 else 'overlap'}"
            if takes := self.plan.length[witness]:
                relation += f", takes {self._length(takes)}"
            gap = reason.way * (reason.witness_limit - reason.limit)
            away = ", allowing for time off" * (lag is None or gap > takes + lag)
            return [*parts, ", because ", Mention(witness), f" {relation} and {limit}{away}."]
        if reason.crowd is None:
            steps = counted(len(reason.step["steps"]), "further step")
            return [*parts, f"{otherwise}{steps} would lead to a contradiction."]
        if reason.kind == "blocked":
            return [*parts, otherwise, *self._blocked(reason.job, reason.crowd), "."]
        return [*parts, f"{otherwise}then ", *self.crowded(reason.crowd), "."]

    def _blocked(self, job: str, crowd: Crowd) -> list[Part]:
        span = f"from {self._start(crowd.begin)} to {self._end(crowd.end)}"
        others = self._users(crowd._replace(slots={j: 1 for j in crowd.slots if j != job}))
        cause = ["beside ", *others] if others else [f"because of {closure_name(crowd.pool)}"]
        name = pool_name(self.times.instance, self.plan, crowd.pool)
        return [f"it would reach into the time {span}, when it does not fit on {name} ", *cause]

    def _users(self, crowd: Crowd) -> list[Part]:
        amounts = self.plan.pool(crowd.pool).amounts
        jobs = [job for job, time in crowd.slots.items() if time and job in amounts]
        return mentions(self._in_order(jobs), self.detail.names)

    def _in_order(self, jobs: list[str]) -> list[str]:
        return sorted(jobs, key=self._position.__getitem__)

    def _claim(self, job: str, way: int, limit: int) -> str:
        if way == ENDS:
            return f"would have to end by {self._end(limit)}"
        return f"could not start before {self._start_of(job, limit)}"

    def _start(self, time: int) -> str:
        return self.times.start(time * self.grid)

    def _start_of(self, job: str, time: int) -> str:
        return self.times.start_of(self.times.instance.jobs[self._position[job]], time * self.grid)

    def _end(self, time: int) -> str:
        return self.times.end(time * self.grid)

    def _length(self, slots: int) -> str:
        return self.times.length(slots * self.grid)


def _grounds(reason: Reason) -> Hashable:
    """Equal for steps that one sentence can tell."""
    if reason.kind == "forced" and reason.crowd:  # The checker shares one count among such steps.
        return reason.way, reason.limit, id(reason.crowd.slots)
    if reason.kind == "chained" and reason.lag == 0:
        return reason.way, reason.limit, reason.step["witness"], reason.witness_limit
    return reason
