"""Reads an explanation back, and holds each number against the checker or a new solve."""

import re
from dataclasses import replace
from itertools import pairwise

from plan_oracle import due_of, earliest, room

from p2asp import Resource, solve
from p2asp.checker import Plan, Supposition, check_certificate
from p2asp.findings.cause import Argument, counted_alone, find_cause

NUMBER = r"-?\d+(?:,\d{3})*"
PLACEHOLDERS = {
    "#": f"({NUMBER})",
    "SLOTS": f"({NUMBER}) slots?",
    "NAMES": r'("\w+"(?:(?:, | and | -> )"\w+")*)',
    "LIMITED": "(would have to end by|could not start before) time",
    "POOL": r'(the machine|the [\d,]+ machines|"\w+"(?: \(\d+ units\))?|a group of [a-z ]+ once)',
}
ACTIONS = r"(?:, and also |, |; )(?=add|shorten|find|let |free|give)"
MOVES = re.compile("  - Move")
LOAD = (
    "POOL ha(?:s|ve) SLOTS of work(?:, summed over its units,)? (?:from time # to|to do by) time #,"
    " and (?:room for )?(?:only )?(?:SLOTS|no time)"
)
CHAIN = (
    r"NAMES takes SLOTS(?: \(allowing for (?:SLOTS of (lag|overlap))?(?: and )?(?:SLOTS of"
    r" waiting[a-z ]+)?\))?(?:, and has (?:only )?SLOTS)?(?:[a-z,: ]+time #)?"
    r'(?:[\w", ]+ due (?:by|at) time #)?\.'
)


def parsed(group):
    if group is None or re.fullmatch(NUMBER, group):
        return group and int(group.replace(",", ""))
    return re.findall(r'"(\w+)"', group) if re.fullmatch(PLACEHOLDERS["NAMES"], group) else group


def without_names(text):
    return re.sub(r'"\w+"|sha256:\w+|p2asp', "", text)


class Claims:
    def __init__(self, instance, result):
        self.instance, self.result, self.used = instance, result, set()
        self.jobs = {job.id: job for job in instance.jobs}
        self.ends = {row.id: row.end for row in result.schedule}
        self.due = due_of(instance)
        late = {job: end - self.due[job] for job, end in self.ends.items()}
        self.lateness = late if instance.has_deadlines else {}
        self.bound, self.grid = result.certificate["bound"], result.certificate.get("grid", 1)
        self.cause = find_cause(instance, result)
        self.shown = self.bound  # What the chain or the count of work is said to explain.
        if isinstance(self.cause, Argument) and self.ends:
            partial = counted_alone(instance, result)
            self.shown = check_certificate(Plan(instance, result.machines), partial.certificate)
            self.cause = find_cause(instance, partial)
        self.all_steps = result.certificate["steps"]
        self.lemmas = sum(step["kind"] == "lemma" for step in self.all_steps)
        self.replay()

    def replay(self):
        """What the plain checker counted at each step, and the limits that it held before."""
        self.plan = Plan(self.instance, self.result.machines, (), self.grid)
        known = Supposition(self.plan, None if self.bound is None else self.bound - 1)
        self.steps, self.limits, self.last = [], known.limit, None
        for step in self.all_steps:
            if step["kind"] in ("overload", "empty-window"):
                self.last = known.refute(step)
            elif "job" in step:
                before = {way: dict(limit) for way, limit in known.limit.items()}
                self.steps.append((step, known.apply(step), before))

    def unconfirmed(self, text, only=None):
        """The lines in which some number is false, or is not known to have been checked."""
        moves = re.findall(rf'- "(\w+)" from time ({NUMBER}) to time ({NUMBER})', text)
        self.moves = {job: (parsed(old), parsed(new)) for job, old, new in moves}
        faults = []
        lines = text.splitlines()
        for line in lines if only is None else [lines[only], *filter(MOVES.match, lines)]:
            rest = line.strip()
            for pattern, holds in self.patterns().items():
                expanded = re.sub("|".join(PLACEHOLDERS), lambda w: PLACEHOLDERS[w[0]], pattern)
                while (match := re.search(expanded, rest)) and holds(*map(parsed, match.groups())):
                    rest = rest.replace(match[0], "", 1)
                    self.used.add(pattern)
            if re.search(r"\d", without_names(rest)) and not line.startswith("Note: No job has a"):
                faults.append(line)
        return faults

    def patterns(self):
        return self.about_advice() | self.about_the_answer() | self.about_the_proof()

    def about_the_answer(self):
        result, jobs, late = self.result, self.jobs, self.lateness
        lmax, late_count = result.lmax, sum(delay > 0 for delay in late.values())
        return {
            r" on # machines?\.$": lambda m: m == result.machines,
            "(?:can be done by time|schedule finishes at time|It takes) #": lambda time: (
                time == max(self.ends.values())
            ),
            "every deadline has at least SLOTS": lambda spare: spare == -lmax,
            "# jobs? (?:is|are) late, by (?:up to )?SLOTS": lambda *n: n == (late_count, lmax),
            "NAMES by SLOTS: due time #, ends time #": lambda job, *said: (
                said == (late[job[0]], self.due[job[0]], self.ends[job[0]])
            ),
            "NAMES has a hard deadline of time #": lambda j, time: jobs[j[0]].deadline == time,
            r"(?:NAMES begins at time # at the earliest, so )?NAMES cannot start before time #"
            r"(?: \(allowing for (?:SLOTS of (lag|overlap))?(?: and )?"
            r"(?:SLOTS of waiting[a-z ]+)?\))?"
            ", but it is fixed to start at time #": self.chain_to_a_fixed_start,
            "NAMES is fixed to start at time #": lambda j, time: jobs[j[0]].fixed == time,
            rf"a delay of SLOTS would remain\. (?:The chain )?{CHAIN}": self.chain,
            CHAIN: lambda *said: self.chain(self.shown, *said),
            rf"(?:deadlines|limits|less than SLOTS), {LOAD}[a-z, ]*\. That work is in NAMES": (
                self.crowding
            ),
            "NAMES ha(?:s|ve) (?:no time|SLOTS) to spare(?:, and every other [a-z ]+SLOTS)?": (
                lambda tight, spare, rest: (
                    {late[job] for job in tight} == {-(spare or 0)} == {lmax}
                    and max(n for j, n in [*late.items(), ("", -1e999)] if j not in tight)
                    == -(rest or 1e999)
                )
            ),
            "release times, [a-z ]+ (take|be|have) SLOTS": lambda verb, n: (
                self.by_links_alone() == (-n if verb == "have" else n)
            ),
            "counting shows [a-z ]+ at least SLOTS": lambda least: least == self.shown,
            "a series of # steps?": lambda count: count == len(self.all_steps),
            "analysis with # lemmas?": lambda count: count == self.lemmas,
            r"\(# steps?\)": lambda count: count == len(self.all_steps),
            "turns on (?:.* )?the # machines": lambda m: m == result.machines,
            r"(?:deadline|ends), is SLOTS": lambda value: value == lmax,
            "proof that no [a-zA-Z]+ is below #": lambda value: value == self.bound,
        }

    def about_advice(self):
        return {
            r"^- ((?:Add|Shorten|Find|Let|Free|Give|Use) .*): (.*)\.": self.advice,
            r"would not [a-z ]+: (.*\d.*)\.": self.no_advice,
            "Move # deadlines? by (?:up to )?SLOTS": lambda count, most: (
                count == len(self.moves)
                and most == max(new - old for old, new in self.moves.values()) <= self.result.lmax
                and solve(self.moved()).lmax <= 0
            ),
            "^- NAMES from time # to time #": lambda job, old, _: old == self.due[job[0]],
        }

    def about_the_proof(self):
        late, grid = None if self.bound is None else self.bound - 1, self.grid
        return {
            "Suppose (?:no job were more than|everything ended by time) #": lambda n: n == late,
            "Suppose every job ended at least #": lambda n: n == -late,
            "moved SLOTS (later|earlier)": lambda k, way: late == (k if way == "later" else -k),
            "(?:always|takes) at least SLOTS": lambda n: n == self.bound,
            "always has at most SLOTS": lambda n: n == -self.bound,
            "a multiple of SLOTS": lambda n: n == grid,
            "Then NAMES takes SLOTS, yet LIMITED # and LIMITED #": lambda j, n, _, start, __, end: (
                (n, start, end)
                == (
                    self.jobs[j[0]].duration,
                    -grid * self.limits[-1][j[0]],
                    grid * self.limits[1][j[0]],
                )
            ),
            rf"Then {LOAD}[a-z ]* \(NAMES\)": lambda *said: self.is_crowd(self.last, *said),
            rf"NAMES LIMITED #\. If [a-z ]+, then {LOAD}[a-z ]* \(NAMES\)": (
                lambda jobs, verb, limit, *said: self.each_has(
                    jobs, verb, limit, lambda step, crowd, _: self.is_crowd(crowd, *said)
                )
            ),
            r"NAMES LIMITED #\. If [a-z ,]+ from time # to time #, when [a-z ]+ fit on POOL": (
                lambda jobs, verb, limit, begin, end, pool: self.each_has(
                    jobs,
                    verb,
                    limit,
                    lambda step, crowd, _: (
                        step["kind"].startswith("blocked")
                        and (begin, end) == (grid * crowd.begin, grid * crowd.end)
                        and self.is_pool(crowd.pool, pool)
                    ),
                )
            ),
            "NAMES LIMITED #, because NAMES [a-z ]+?(?: with SLOTS of (lag|overlap))?"
            "(?:, takes SLOTS)? and LIMITED #": self.chained,
        }

    def each_has(self, jobs, verb, limit, holds):
        side = "deadline" if "end" in verb else "release"
        return all(
            any(
                step["job"] == job and side in step and step[side] * self.grid == limit
                for step, *rest in self.steps
                if holds(step, *rest)
            )
            for job in jobs
        )

    def chained(self, jobs, verb, limit, witness, lag, kind, takes, _, own):
        (witness,), way = witness, 1 if "end" in verb else -1
        lag = (lag or 0) * (-1 if kind == "overlap" else 1)

        def holds(step, _, before):
            return (
                step.get("witness") == witness
                and way * before[way][witness] * self.grid == own
                and self.plan.lag.get((step["job"], witness)[::way], 0) * self.grid == lag
            )

        is_as_long = (takes or 0) == self.jobs[witness].duration
        return is_as_long and self.each_has(jobs, verb, limit, holds)

    def is_pool(self, pool, said):
        if isinstance(said, list):
            return said == [pool]
        numbers = re.findall(NUMBER, without_names(said))
        return list(map(parsed, numbers)) in ([], [self.plan.pool(pool).capacity])

    def is_crowd(self, crowd, pool, work, begin, end, space, jobs):
        space = space or 0
        return (
            crowd
            and self.is_pool(crowd.pool, pool)
            and (work, end, space)
            == tuple(self.grid * n for n in (crowd.work, crowd.end, crowd.room))
            and begin in (crowd.begin * self.grid, None)
            and set(jobs) <= set(crowd.slots)
        )

    def crowding(self, span, pool, work, begin, end, space, jobs):
        cause, plan, space = self.cause, self.instance, space or 0
        if not isinstance(cause.pool, tuple) and end < 1000:
            assert cause.room == sum(
                room(plan, cause.pool, t) for t in range(cause.begin, cause.end)
            )
        return (
            span in (None, self.shown)
            and self.is_pool(cause.pool, pool)
            and (work, begin or 0, end, space) == (cause.work, cause.begin, cause.end, cause.room)
            and work
            <= sum(self.jobs[j].duration * self.jobs[j].uses.get(cause.pool, 1) for j in jobs)
        )

    def chain(self, delay, path, takes, lag, kind, waiting, has, begin, due):
        """Walks the chain forwards, with nothing but its links and time off in the way."""
        jobs = [self.jobs[job] for job in path]
        start = first = max(0, jobs[0].release, jobs[0].fixed or 0)
        waited = 0
        for before, job in pairwise([None, *jobs]):
            if before:
                links = [link for link in job.links if link.id == before.id]
                alone = replace(job, after=links, release=0)
                start = earliest(self.instance, alone, {before.id: start + 10**15}) - 10**15
            off = [each for name in job.uses for each in self.instance.resources[name].off]
            while job.duration and (
                hit := [b for a, b in off if a < start + job.duration and start <= b]
            ):
                start, waited = hit[0] + 1, waited + hit[0] + 1 - start
        last, lags = jobs[-1], (lag or 0) * (-1 if kind == "overlap" else 1)
        limits = [self.due[last.id]] if self.ends else [last.deadline]
        limits += [] if self.ends or last.fixed is None else [last.fixed + last.duration]
        return (
            takes == start + last.duration - first == sum(j.duration for j in jobs) + lags + waited
            and ((waiting or 0), begin or 0) == (waited, first)
            and due in (None, *limits)
            and (has is None or has == due - first)
            and (not self.ends or first + takes - (due or 0) == delay <= self.result.lmax)
        )

    def chain_to_a_fixed_start(self, path, begin, last, start, lag, kind, waiting, fixed):
        job = self.jobs[last[0]]
        begin = begin if path else max(0, job.release, job.fixed)
        takes = start + job.duration - begin
        is_true = self.chain(None, path or last, takes, lag, kind, waiting, None, begin, None)
        return is_true and job.fixed == fixed < start

    def by_links_alone(self):
        starts = {}
        while len(starts) < len(self.jobs):
            for job in self.jobs.values():
                if all(link.id in starts for link in job.links):
                    starts[job.id] = max(job.fixed or 0, earliest(self.instance, job, starts))
        return max(starts[j.id] + j.duration - self.due[j.id] for j in self.jobs.values())

    def moved(self):
        moves = self.moves.items()
        jobs = self.jobs | {j: replace(self.jobs[j], deadline=new) for j, (_, new) in moves}
        return replace(self.instance, jobs=list(jobs.values()))

    def changed(self, actions):
        """The plan after following the advice, or None if the advice misquotes the plan."""
        jobs, resources = dict(self.jobs), dict(self.instance.resources)
        machines = self.instance.machines
        for action in actions:
            numbers = [parsed(n) for n in re.findall(NUMBER, without_names(action))]
            name, verb = "".join(re.findall(r'"(\w+)"', action)), action.split()[0].lower()
            if verb == "use":
                machines = numbers[0]
            elif verb == "add" and not name and numbers == [machines + 1]:
                machines += 1
            elif "share the work" in action and resources[name].off:
                resources["helper"] = Resource()
                for job in [job for job in jobs.values() if name in job.uses and job.duration]:
                    one_of = [*job.one_of, [name, "helper"]]
                    jobs[job.id] = replace(job, uses={**job.uses, name: 0}, one_of=one_of)
            elif verb == "add" and name and (numbers or [2]) == [resources[name].capacity + 1]:
                resources[name] = replace(resources[name], capacity=resources[name].capacity + 1)
            elif verb == "find":
                resources[name] = replace(resources[name], off=())
            elif verb == "shorten" and numbers[0] == jobs[name].duration > numbers[1]:
                jobs[name] = replace(jobs[name], duration=numbers[1])
            elif "jobs pause" in action:
                jobs = {key: replace(job, pauses=True) for key, job in jobs.items()}
            elif verb in ("let", "free"):
                jobs[name] = replace(
                    jobs[name], **{"hard": False} if verb == "let" else {"fixed": None}
                )
            elif verb == "give":
                jobs = {key: replace(job, hard=False, fixed=None) for key, job in jobs.items()}
            else:
                return None
        plan = replace(self.instance, jobs=[*jobs.values()], resources=resources, machines=machines)
        return solve(plan)

    def advice(self, actions, outcome):
        if not (new := self.changed(re.split(ACTIONS, actions))):
            return False
        numbers = [parsed(number) for number in re.findall(NUMBER, outcome)]
        if "too few" in outcome:
            short = solve(self.instance, numbers[0])
            return new.lmax <= 0 < short.lmax and numbers[0] == new.machines - 1
        if outcome.startswith("there is then"):
            return numbers == [new.makespan, new.lmax][: 1 + ("delay" in outcome)]
        if "sooner" in outcome:
            return numbers == [new.lmax, self.result.lmax - new.lmax]
        assert numbers or new.lmax <= 0
        return numbers in ([], [new.lmax]) and new.lmax < self.result.lmax

    def no_advice(self, actions):
        def is_no_better(new):
            return new and (new.lmax is None or (self.ends and new.lmax >= self.result.lmax))

        return all(is_no_better(self.changed([action])) for action in re.split(ACTIONS, actions))
