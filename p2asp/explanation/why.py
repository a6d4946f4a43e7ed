"""The cause of the result, told forwards and with the real deadlines."""

from collections.abc import Sequence
from itertools import pairwise

from p2asp.checker import Plan
from p2asp.display.times import Times, at
from p2asp.display.verdict import ignores_durations
from p2asp.explanation.pools import closure_name, pool_name, workload
from p2asp.explanation.prose import Mention, Part, Section, Sentence, joined, mentions
from p2asp.findings.cause import (
    Argument,
    Cause,
    Chain,
    counted_alone,
    find_cause,
    tightest_chain,
    unhindered,
)
from p2asp.findings.crowding import Crowding
from p2asp.findings.slip import path_to_the_finish
from p2asp.messages.wording import counted
from p2asp.model.instance import Instance
from p2asp.model.job import Job
from p2asp.model.result import Result

_MOST_POOLS = 4


def why(
    instance: Instance,
    result: Result,
    cause: Cause | None,
    names: int | None,
    ran_out_of_time: bool = False,
) -> Section:
    """``names`` is how many jobs a sentence may name."""
    section, lmax, bound = Section(_title(result)), result.lmax, result.certificate["bound"]
    if cause is None:
        return section
    teller = _Teller(instance, result, names)
    is_late = result.objective == "lateness" and lmax is not None and lmax > 0
    if is_late and bound <= 0:
        section.say("The counting in the proof finds no chain or resource that forces a delay.")
    elif not isinstance(cause, Argument):
        section.say(*teller.simple(cause))
    elif simple := _simple_part(instance, result, names):
        part, shown = simple
        section.say(*part)
        lead = "The rest is shown with the rules. "
        lead = lead if cause.cases else "No simple cause was found for the rest. "
        section.say(lead * (shown < bound), *case_analysis(instance, teller.plan, cause, names))
    else:
        lead = "No single chain or count of work was found to explain it. "
        section.say(
            "" if cause.cases else lead, *case_analysis(instance, teller.plan, cause, names)
        )
    late_chain = teller.late_chain() if is_late and isinstance(cause, Crowding) else []
    section.sentences += late_chain
    if result.objective == "lateness" and lmax is not None and lmax <= 0:
        section.say(*teller.margins(lmax))
    if not is_late and not (isinstance(cause, Chain) and result.objective == "makespan"):
        section.sentences += teller.way_to_the_finish()
    if lmax is not None and bound < lmax:
        section.say(teller.remainder(bound, lmax, ran_out_of_time))
    if lmax is not None and (bound < lmax or isinstance(cause, Argument)) and not late_chain:
        section.say(teller.links_alone())
    return section


def proof_size(proof: Argument) -> str:
    if proof.lemmas:
        return f"a case analysis with {counted(proof.lemmas, 'lemma')}"
    return counted(proof.steps, "step")


def case_analysis(instance: Instance, plan: Plan, proof: Argument, names: int | None) -> list[Part]:
    """How large a proof is, and what it turns on."""
    size = proof_size(proof) if proof.lemmas else f"a series of {proof_size(proof)}"
    pools = list(dict.fromkeys(pool_name(instance, plan, pool) for pool in proof.pools))
    shown = pools if names is None or len(pools) <= _MOST_POOLS + 1 else pools[:_MOST_POOLS]
    topics: list[list[Part]] = [[name] for name in shown]
    topics += [[f"{len(pools) - len(shown):,} others"]] * (len(shown) < len(pools))
    if any(plan.groups[one] & plan.groups[other] for one, other in proof.links):
        topics.append(["jobs that must start together"])
    if proof.cases:
        topics.insert(0, [f"{counted(proof.cases, 'case')} that the rules forbid"])
    if not proof.jobs:
        return [f"The proof is {size}. It turns on ", *joined(topics), "."]
    on = [*joined(topics), ", and on "] if topics else []
    jobs = mentions(proof.jobs[:names], None)
    if names is not None and len(proof.jobs) > names:
        jobs.insert(0, f"{counted(len(proof.jobs), 'job')}, above all ")
    return [f"The proof is {size}. It turns on ", *on, *jobs, "."]


def _simple_part(
    instance: Instance, result: Result, names: int | None
) -> tuple[list[Part], int] | None:
    """What one chain or count does explain, of a result whose whole proof is involved.

    The number is the Lmax that it accounts for.
    """
    if result.lmax is None or result.lmax <= 0:
        return None
    partial = counted_alone(instance, result)
    cause, bound = find_cause(instance, partial), partial.certificate["bound"]
    if not 0 < bound < result.certificate["bound"] or not isinstance(cause, Chain | Crowding):
        return None
    if isinstance(cause, Chain):  # It allows for more time off than the count that led to it.
        bound = cause.end - cause.due
    least = Times(instance).length(bound)
    finding = "a delay of" if result.objective == "lateness" else "that the work takes"
    told = _Teller(instance, partial, names).simple(cause)
    return [*told, f" Plain counting shows {finding} at least {least}."], bound


def _title(result: Result) -> str:
    if result.lmax is None:
        title = "Why"
    elif result.objective == "makespan":
        title = "Why it takes this long"
    else:
        title = "Why it is late" if result.lmax > 0 else "Where it is tightest"
    return title + ", with one slot for each job" * ignores_durations(result.notes)


class _Teller:
    def __init__(self, instance: Instance, result: Result, names: int | None) -> None:
        self.instance, self.result, self.names = instance, result, names
        self.times, self.plan = Times(instance), Plan(instance, result.machines, result.rules)
        self.has_due_dates = result.objective == "lateness" or result.lmax is None

    def simple(self, cause: Chain | Crowding) -> list[Part]:
        return self._chain(cause) if isinstance(cause, Chain) else self._crowding(cause)

    def _chain(self, chain: Chain) -> list[Part]:
        times, last, is_one = self.times, Mention(chain.jobs[-1]), len(chain.jobs) == 1
        if self.result.lmax is None and chain.is_stranded:
            return [last, " has no machine or resource that it may use."]
        if self.result.lmax is None and (told := self._to_a_fixed_start(chain)):
            return told
        parts: list[Part] = [last, " takes "]
        if not is_one:
            parts = ["The chain ", *self._path(chain.jobs), " takes "]
        parts.append(times.length(chain.end - chain.begin) + self._waits(chain))
        begin = self._beginning(chain)
        if not self.has_due_dates:
            return [*parts, f", and cannot start before {begin}." if chain.begin else "."]
        due, room = times.end(chain.due), chain.due - chain.begin
        who: Part = "it" if is_one else last
        if room <= 0 and chain.end > chain.due:
            return [*parts, f" and cannot start before {begin}, but ", who, f" is due by {due}."]
        has = f", and has {'only ' * (chain.end > chain.due)}{times.length(room)}"
        return [*parts, f"{has}: from {begin} until ", who, f" is due {at(due)}."]

    def _to_a_fixed_start(self, chain: Chain) -> list[Part]:
        """For a chain whose last job is held by its fixed start, and not by a deadline."""
        times, job = self.times, self._job(chain.jobs[-1])
        if job.fixed is None or chain.due != job.fixed + job.duration:
            return []
        earliest = times.start_of(job, chain.end - job.duration)
        fixed = at(times.start_of(job, job.fixed))
        clash: list[Part] = [
            Mention(job.id),
            f" cannot start before {earliest}{self._waits(chain)}, but it is fixed to"
            f" start {fixed}.",
        ]
        if len(chain.jobs) == 1:
            return clash
        begin = f" begins {at(self._beginning(chain))} at the earliest, so "
        return ["The chain ", *self._path(chain.jobs), begin, *clash]

    def _beginning(self, chain: Chain) -> str:
        return self.times.start_of(self._job(chain.jobs[0]), chain.begin)

    def _job(self, name: str) -> Job:
        return next(job for job in self.instance.jobs if job.id == name)

    def _crowding(self, crowd: Crowding) -> list[Part]:
        times, bound = self.times, self.result.certificate["bound"]
        span = times.span(crowd.begin, crowd.end)
        if not crowd.begin:
            span = f"to do by {times.end(crowd.end)}"
        load = workload(times, self.plan, crowd.pool, crowd.work, span, crowd.room)
        if self.result.lmax is None:
            aim = "To keep the hard limits"
        elif self.has_due_dates:
            aim = "To meet the deadlines"
        else:
            aim = f"To finish in less than {times.length(bound)}"
        closed = self.plan.pool(crowd.pool).closed
        is_away = any(since < crowd.end and crowd.begin < to for since, to, _ in closed)
        away = f", allowing for {closure_name(crowd.pool)}" * is_away
        parts: list[Part] = [f"{aim}, {load}{away}. That work is in "]
        amounts = self.plan.pool(crowd.pool).amounts
        whole = sum(self.plan.length[job] * amounts[job] for job in crowd.jobs)
        part = ", counting only the part that cannot be done at another time" * (crowd.work < whole)
        parts += [*mentions(crowd.jobs, self.names), f"{part}."]
        if crowd.lead_in:
            parts += [" The first of it has to wait for ", *self._path(crowd.lead_in), "."]
        if crowd.lead_out:
            parts += [
                " It cannot end later, because ",
                *self._path(crowd.lead_out),
                " must follow.",
            ]
        if crowd.grid > 1:
            parts.append(
                f" Every duration is a multiple of {times.length(crowd.grid)}, so a shorter stretch"
                " of time that is left over is of no use."
            )
        return parts

    def late_chain(self) -> list[Sentence]:
        """Beside a shortage, the delay that no number of people or machines would cure."""
        chain = tightest_chain(self.instance, self.result)
        if chain.end <= chain.due:
            return []
        delay = self.times.length(chain.end - chain.due)
        lead = f"Even if no job had to queue, a delay of {delay} would remain. "
        return [Sentence([lead, *self._chain(chain)])]

    def way_to_the_finish(self) -> list[Sentence]:
        if len(path := path_to_the_finish(self.instance, self.result)) <= 1:
            return []
        remark = ", of which each starts as soon as the one before lets it."
        return [Sentence(["This schedule reaches its finish through ", *self._path(path), remark])]

    def margins(self, lmax: int) -> list[Part]:
        """For a schedule that is on time: which deadlines are closest, and how far the rest are."""
        ends, length = {row.id: row.end for row in self.result.schedule}, self.times.length
        dated = (job for job in self.instance.jobs if job.deadline is not None)
        spare = {job.id: (job.deadline or 0) - ends[job.id] for job in dated}
        tight = [job for job, time in spare.items() if time == -lmax]
        margin = f" {'has' if len(tight) == 1 else 'have'} {length(-lmax) if lmax else 'no time'}"
        rest = min((time for time in spare.values() if time > -lmax), default=None)
        others = "" if rest is None else f", and every other deadline at least {length(rest)}"
        return ["In this schedule ", *mentions(tight, self.names), f"{margin} to spare{others}."]

    def remainder(self, bound: int, lmax: int, ran_out_of_time: bool) -> str:
        """Says how much of the result the certificate does not explain."""
        length = self.times.length
        if self.result.objective == "makespan":
            shown = f"The proof accounts for {length(bound)} of the {length(lmax)}. "
        elif bound > 0:
            shown = f"The proof accounts for a delay of {length(bound)}. "
        else:
            shown = ""
        if self.result.status == "optimal":
            return f"{shown}That no schedule does better rests on the solver's search."
        if self.result.lower_bound > max(0, bound):
            shown += (
                f"The solver's search shows {length(self.result.lower_bound)} to be unavoidable. "
            )
        verdict = f"{shown}Whether {'the rest' if shown else 'this'} can be improved is undecided"
        if ran_out_of_time:
            return f"{verdict}, and a longer --time-limit may settle it."
        return f"{verdict}. The search did not run out of time; the notes say why it stopped."

    def links_alone(self) -> str:
        least, length = unhindered(self.instance, self.result), self.times.length
        if self.result.objective == "makespan":
            finding = f"the work would take {length(least)}"
        elif least > 0:
            finding = f"the worst delay would be {length(least)}"
        elif least < 0:
            finding = f"every deadline would have {length(-least)} or more to spare"
        else:
            finding = "every deadline would just be met"
        return f"If jobs waited only for their links and release times, {finding}."

    def _path(self, jobs: Sequence[str]) -> list[Part]:
        """A long chain keeps both of its ends."""
        steps: list[Part] = [Mention(job) for job in jobs]
        if self.names is not None and len(jobs) > 2 * self.names:
            half = self.names // 2
            steps[half:-half] = [f"{len(jobs) - 2 * half:,} more jobs"]
        return [steps[0], *(part for _, step in pairwise(steps) for part in (" -> ", step))]

    def _waits(self, chain: Chain) -> str:
        length, waits = self.times.length, []
        if chain.lags:
            waits.append(f"{length(abs(chain.lags))} of {'lag' if chain.lags > 0 else 'overlap'}")
        if chain.time_off:
            waits.append(f"{length(chain.time_off)} of waiting because of time off")
        return f" (allowing for {' and '.join(waits)})" if waits else ""
