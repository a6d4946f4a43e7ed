"""Reads an explanation back, and holds each number against the checker and the solves."""

import copy
import re
from types import SimpleNamespace

from p2asp.checker import Supposition

NUMBER = r"-?\d+(?:,\d{3})*"
PLACEHOLDERS = {
    "#": f"({NUMBER})",
    "NAMES": r'("[a-z]+"(?:(?:, | and )"[a-z]+")*)',
    "LIMITED": "(would have to end by|could not start before) time",
}


def parsed(group):
    if re.fullmatch(NUMBER, group):
        return int(group.replace(",", ""))
    return re.findall('"([a-z]+)"', group) or group


def checked_steps(supposition, steps):
    """What the plain checker counted at each step, inner ones too, and the limits it then held."""
    checked = []
    for step in steps:
        if "steps" in step:
            trial, side = copy.deepcopy(supposition), step["kind"].removeprefix("trial-")
            way, job = 1 if side == "deadline" else -1, step["job"]
            trial.limit[-way][job] = min(trial.limit[-way][job], -way * step[side])
            checked += checked_steps(trial, step["steps"])[:-1]
        limits = {way: dict(limit) for way, limit in supposition.limit.items()}
        check = supposition.refute if step["kind"] == "overload" else supposition.apply
        checked.append(SimpleNamespace(step=step, counted=set(check(step)), limits=limits))
    return checked


class Claims:
    """``solves`` holds (instance, result) for every solve, the one being explained first."""

    def __init__(self, solves):
        self.solves = solves
        self.instance, self.result = solves[0]
        self.m, self.bound = self.result.machines, self.result.certificate["bound"]
        self.due = {job.id: job.deadline for job in self.instance.jobs}
        steps = self.result.certificate["steps"]
        *self.steps, self.last = checked_steps(
            Supposition(self.instance.jobs, self.m, self.bound - 1), steps
        )
        self.used = set()

    def unconfirmed(self, text):
        """The lines in which some number is false, or is not known to have been checked."""
        self.moves = {
            job: (parsed(old), parsed(new))
            for job, old, new in re.findall(
                rf'"(\w+)" from time ({NUMBER}) to time ({NUMBER})', text
            )
        }
        faults = []
        for line in text.splitlines():
            rest = line.strip()
            for pattern, holds in self.patterns().items():
                expanded = re.sub("#|NAMES|LIMITED", lambda word: PLACEHOLDERS[word[0]], pattern)
                while (match := re.search(expanded, rest)) and holds(*map(parsed, match.groups())):
                    rest = rest.replace(match[0], "", 1)
                    self.used.add(pattern)
            if re.search(r"\d", rest) and not line.startswith("Note: No job has a deadline"):
                faults.append(line)
        return faults

    def patterns(self):
        lmax, bound, late = self.result.lmax, self.bound, self.bound - 1
        return {
            "(?:can|cannot all) be met on # machine": lambda m: m == self.m,
            "can be done by time # on # machine": lambda *said: said == (lmax, self.m),
            "(?:worst delay is|ends after) # slot": lambda value: value == lmax,
            "every job has at least # slot": lambda spare: spare == -lmax,
            r"\((?:Lmax|makespan) #\)": lambda value: value == lmax,
            r"stopped with \w+ # still": lambda value: value == self.result.lower_bound,
            r"Counting rules out any \w+ below #": lambda value: value == bound,
            "none below # rests": lambda value: value == self.result.lower_bound > bound,
            "Suppose (?:no job were more than|everything ended by time) #": late.__eq__,
            "Suppose every job ended at least #": (-late).__eq__,
            "moved # slots? (later|earlier)": lambda k, way: late == (k if way == "later" else -k),
            "(?:always|takes) at least # slot": bound.__eq__,
            "always has at most # slot": (-bound).__eq__,
            "Then # jobs would have to end by time #, but # machines? fits? only #: NAMES": (
                lambda count, *rest: self.crowded(self.last, count, 0, *rest)
            ),
            "Then # jobs would have to run between time # and time #, but # machines? fits? only"
            " #: NAMES": lambda *said: self.crowded(self.last, *said),
            "Then NAMES would have to end by time #, yet [a-z ]+ time #": (
                lambda jobs, end, begin: self.crowded(
                    self.last, len(jobs), begin, end, self.m, 0, jobs
                )
            ),
            r"NAMES LIMITED #\. If it [a-z ]+, # jobs? would have to run between time # and time #,"
            " but # machines? fits? only #: NAMES": self.otherwise,
            r"NAMES LIMITED #\. If it [a-z ]+, # jobs would have to end by time #,"
            " but # machines? fits? only #: NAMES": lambda jobs, verb, limit, count, *rest: (
                self.otherwise(jobs, verb, limit, count, 0, *rest)
            ),
            r"NAMES LIMITED #\. If it [a-z ]+, NAMES would have to end by time #, yet [a-z ]+ time"
            " #": lambda jobs, verb, limit, stuck, end, begin: self.otherwise(
                jobs, verb, limit, len(stuck), begin, end, self.m, 0, stuck
            ),
            r"NAMES LIMITED #, because # jobs? that [a-z ]+ time #: NAMES\. [A-Za-z ,]+ only #": (
                self.forced
            ),
            r"NAMES LIMITED #, because NAMES must [a-z ]+ time #(.*)": self.chain,
            r"NAMES LIMITED #, because a chain of # jobs [a-z ]+ \(NAMES\), and NAMES [a-z ]+ time"
            " #(.*)": lambda jobs, verb, limit, count, chain, last, *rest: (
                (count, last) == (len(chain), chain[-1:])
                and self.chain(jobs, verb, limit, chain, *rest)
            ),
            r"with a machine for every job, the best \w+ is (?:still )?#": self.unlimited,
            r"With a machine for every job, the best \w+ is #": self.unlimited,
            r"on # machines the best \w+ is #": lambda m, value: self.solved(m, value, value),
            r"on # machines the best \w+ is between # and #": self.solved,
            "On # machines every deadline is met, and # are too few": lambda enough, few: (
                any(r.lmax <= 0 for r in self.on(enough))
                and any(r.lower_bound > 0 for r in self.on(few))
            ),
            "Moving # deadlines? is enough": lambda count: count == len(self.moves),
            "NAMES from time # to time #": lambda jobs, old, _: (
                self.due[jobs[0]] == old and self.moves_were_solved()
            ),
        }

    def crowded(self, checked, count, begin, end, machines, room, jobs):
        step = checked.step.get("steps", [checked.step])[-1]
        return (
            (begin, end, machines) == (step["from"], step["to"], self.m)
            and set(jobs) == checked.counted
            and len(jobs) == count > room == machines * max(0, end - begin)
        )

    def steps_about(self, job, reason, verb, limit=None):
        side = "deadline" if "end" in verb else "release"
        about = [
            c for c in self.steps if (c.step["job"], c.step["kind"]) == (job, f"{reason}-{side}")
        ]
        return [checked for checked in about if limit in (None, checked.step[side])]

    def otherwise(self, jobs, verb, limit, *crowd):
        (job,) = jobs
        return any(
            self.crowded(checked, *crowd)
            for reason in ("window", "trial")
            for checked in self.steps_about(job, reason, verb, limit)
        )

    def forced(self, jobs, verb, limit, count, witness, counted, room):
        free = witness - limit - 1 if "end" in verb else limit - 1 - witness
        return len(counted) == count > room == self.m * max(0, free) and all(
            any(
                (checked.step["witness"], checked.counted) == (witness, set(counted))
                for checked in self.steps_about(job, "forced", verb, limit)
            )
            for job in jobs
        )

    def chain(self, jobs, verb, limit, chain, last_limit, remark):
        way = 1 if "end" in verb else -1
        links = [(job, chain[0], limit) for job in jobs]
        links += [(chain[k], chain[k + 1], None) for k in range(len(chain) - 1)]
        for job, witness, claim in links:
            steps = self.steps_about(job, "chained", verb, claim)
            found = [checked for checked in steps if checked.step["witness"] == witness]
            if not found:
                return False
        if shift := re.fullmatch(
            r", (?:which is|(\d+) slots? (after|before)) its deadline\.", remark
        ):
            slots = int(shift[1] or 0) * (1 if shift[2] == "after" else -1)
            if last_limit != self.due[chain[-1]] + slots:
                return False
        elif remark != ".":
            return False
        return way * (last_limit - limit) <= len(chain) and any(
            checked.limits[way][chain[-1]] == way * last_limit for checked in found
        )

    def on(self, machines):
        return [r for i, r in self.solves if i == self.instance and r.machines == machines]

    def solved(self, machines, lower, lmax):
        return any((r.lower_bound, r.lmax) == (lower, lmax) for r in self.on(machines))

    def unlimited(self, value):
        return self.solved(max(self.m, len(self.due)), value, value)

    def moves_were_solved(self):
        moved = self.due | {job: new for job, (_, new) in self.moves.items()}
        return any(
            {job.id: job.deadline for job in instance.jobs} == moved
            and (result.machines, result.lmax <= 0) == (self.m, True)
            for instance, result in self.solves
        )
