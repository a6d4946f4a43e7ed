"""Holds our reading of generated MS Project files against MPXJ's scheduler.

MPXJ dates each file, as MS Project would before saving it. Given its dates for a task's
predecessors, our links, lengths and time off must then lead to its dates for the task.
Each file is read with and without pauses, and what
the reading cannot hold must have its warning. Elapsed percentages are left
out, because MPXJ counts them as minutes.

For a larger run than the tests make: python tests/msproject_oracle.py FIRST_SEED COUNT
"""

import json
import random
import subprocess
import sys
from collections import Counter
from datetime import date, datetime, timedelta
from itertools import product

from msproject_files import after, exception, project, week, work_week

from p2asp.readers import load_bytes
from p2asp.readers.formats.project.conversion import start_java

DAYS = [("08-12", "13-17"), ("09-13", "14-18"), ("07-15",)]
ODD_DAYS = [("08-12",), ("13-17",), ("08-14",), ("06-12", "13-19")]
FIRST = date(2027, 3, 1)


def generate(seed):
    """The tasks, and the other children of the project."""
    rng = random.Random(seed)
    usual = rng.choice(DAYS)
    weekdays = rng.choice([range(5), range(5), range(6), range(4), (6, 0, 1, 2, 3)])
    odd_days = ODD_DAYS if rng.random() < 0.4 else []
    days = {day: usual if day in weekdays else () for day in range(7)}
    if odd_days and rng.random() < 0.3:
        days[weekdays[-1]] = rng.choice(odd_days)
    base = _calendar(rng, 1, days, [(), (), usual, *odd_days])
    calendars = [base | week(days)]
    for uid in (2, 3):  # People take days or half days off, and some work part of the week.
        half_days = [] if odd_days or len(usual) == 1 else [usual[:1], usual[1:]]
        own = _calendar(rng, uid, days, [(), *half_days]) | {"BaseCalendarUID": 1}
        # MPXJ lets a work week of the base overrule a person's own week, and we do not.
        if rng.random() < 0.3 and "WorkWeeks" not in base:
            own |= week({rng.choice(weekdays): rng.choice([(), *half_days])})
        calendars.append(own)
    shift_work = dict.fromkeys(
        range(7), usual if not odd_days and rng.random() < 0.5 else ("00-00",)
    )
    calendars.append({"UID": 4, "IsBaseCalendar": 1} | week(shift_work))
    tasks, assignments = [], []
    for uid in range(1, rng.randint(3, 8)):
        task, person = _task(rng, uid)
        tasks.append(task)
        if person:
            work = {"Work": task["Duration"], "RemainingWork": task["Duration"]}
            ids = {"UID": uid, "TaskUID": uid, "ResourceUID": person}
            assignments.append(ids | work | {"Units": 1, "ActualWork": "PT0H0M0S"})
    people = [{"UID": n, "ID": n, "Name": f"P{n}", "Type": 1, "CalendarUID": n} for n in (2, 3)]
    return tasks, {
        "StartDate": f"{FIRST + timedelta(rng.randrange(7))}T{rng.choice([0, 8, 8, 13]):02}:00:00",
        "CalendarUID": 1,
        "MinutesPerDay": 480,
        "Calendars": {"Calendar": calendars},
        "Resources": {"Resource": people},
        "Assignments": {"Assignment": assignments},
    }


def _calendar(rng, uid, days, kinds):
    """Exceptions of one calendar never overlap, as MS Project insists."""
    exceptions, day = [], FIRST
    for _ in range(rng.randrange(4)):
        first = day + timedelta(rng.randrange(1, 9))
        day = first + timedelta(rng.choice([0, 0, 1, 4]))
        exceptions.append(exception(first, day, *rng.choice(kinds)))
    if rng.random() < 0.15:
        weekly = {"Type": 6, "Period": 1, "DaysOfWeek": 1 << rng.randrange(7), "Occurrences": 10}
        first = day + timedelta(1)
        exceptions.append(exception(first, first + timedelta(69), *rng.choice(kinds)) | weekly)
    found = {"UID": uid, "Name": f"C{uid}", "IsBaseCalendar": int(uid == 1)}
    if rng.random() < 0.3:
        first = FIRST + timedelta(rng.randrange(14))
        # All seven are listed, because MPXJ takes any other for a day off.
        days = days | {day: rng.choice(kinds) for day in rng.sample(range(7), 2)}
        found |= work_week(first, first + timedelta(rng.choice([6, 13, 40])), days)
    return found | {"Exceptions": {"Exception": exceptions}}


def _task(rng, uid):
    kind = rng.choice(["plain"] * 4 + ["person"] * 3 + ["calendar", "elapsed", "alone"])
    hours = rng.choice([2, 4, 8, 8, 12, 16, 24, 40] + [0] * (kind == "plain"))
    duration = f"PT{hours}H0M0S"
    task = {"Duration": duration, "RemainingDuration": duration, "ActualDuration": "PT0H0M0S"}
    task |= {"DurationFormat": 6 if kind == "elapsed" else 5, "Milestone": int(not hours)}
    if kind in ("calendar", "alone"):
        task |= {"CalendarUID": 1 if kind == "alone" else 4, "IgnoreResourceCalendar": 1}
    # Counting back from a finish gives another length wherever lengths depend on the date.
    is_plain = kind == "plain"
    if rng.random() < 0.3:
        constraints = [2, 4, 4, 5] + [3, 6, 7] * is_plain if kind != "person" else [4]
        task |= {"ConstraintType": rng.choice(constraints), "ConstraintDate": _moment(rng)}
    if rng.random() < 0.3:
        task["Deadline"] = _moment(rng)
    links = []
    for earlier in rng.sample(range(1, uid), min(uid - 1, rng.randrange(3))):
        link_type = rng.choice([1, 1, 3] + [0, 2] * is_plain)
        lags = [(0, 7), (600 * rng.choice([-8, -4, 2, 8, 20, 48]), 5)]
        # MPXJ adds the other links' lags to the start, which is wrong if they are elapsed.
        if link_type in (1, 3):
            lags += [(600 * rng.choice([-24, 12, 72]), 6), (rng.choice([50, -50]), 19)]
        links.append(after(earlier, link_type, *rng.choice(lags))["PredecessorLink"])
    person = rng.choice([2, 3]) if kind in ("person", "alone") else None
    return task | {"PredecessorLink": links}, person


def _moment(rng):
    return f"{FIRST + timedelta(rng.randrange(7, 30))}T{rng.choice([8, 10, 12, 17]):02}:00:00"


def scheduled_by_mpxj(texts):
    """For each file and task, its moments with the share of their day that is worked by then.

    Java runs in a process of its own, which keeps its threads and signals out of the tests.
    """
    command = [sys.executable, __file__, "--schedule"]
    done = subprocess.run(command, input=json.dumps(texts), stdout=subprocess.PIPE, text=True)
    done.check_returncode()
    return json.loads(done.stdout.splitlines()[-1])


def _schedule(texts):
    java = start_java().JClass
    unit = java("org.mpxj.TimeUnit").HOURS

    def hours(calendar, *when):
        return calendar.getWork(*when, unit).getDuration()

    def placed(when, calendar):
        day = when.toLocalDate()
        share = hours(calendar, day.atStartOfDay(), when) / (hours(calendar, day) or 1)
        return datetime.fromisoformat(str(when)).isoformat(), share

    def described(task, calendar):
        tags = ("Start", "Finish", "Deadline", "ConstraintDate")
        moments = {tag: getattr(task, f"get{tag}")() for tag in tags}
        first, last = sorted([task.getStart().toLocalDate(), task.getFinish().toLocalDate()])
        owns = [each.getEffectiveCalendar() for each in task.getResourceAssignments()]
        return {
            "moments": {tag: placed(when, calendar) for tag, when in moments.items() if when},
            "has_overtime": task.getCalendar() is None
            and any(
                hours(own, day) and not all(map(calendar.getHours(day).contains, own.getHours(day)))
                for day in first.datesUntil(last.plusDays(1)).toArray()
                for own in owns
            ),
        }

    for text in texts:
        stream = java("java.io.ByteArrayInputStream")(text.encode())
        file = java("org.mpxj.mspdi.MSPDIReader")().read(stream)
        start = file.getProjectProperties().getStartDate()
        java("org.mpxj.cpm.MicrosoftScheduler")().schedule(file, start)
        yield [described(task, file.getDefaultCalendar()) for task in file.getTasks()]


def compare(seeds):
    """What disagrees, and how many tasks of each kind were compared."""
    files = list(map(generate, seeds))
    answers = scheduled_by_mpxj([project(*tasks, **rest) for tasks, rest in files])
    faults, counts = [], Counter()
    cases = zip(seeds, files, answers, strict=True)
    for (seed, (tasks, rest), answer), pause in product(cases, (False, True)):
        for task, own in zip(tasks, answer, strict=True):
            task |= {tag: own["moments"][tag][0] for tag in ("Start", "Finish")}
        instance = load_bytes(project(*tasks, **rest).encode(), "plan.xml", pause=pause)
        times = [_in_slots(own["moments"], instance.calendar) for own in answer]
        notes = "\n".join(instance.notes)
        for job, task, own, time in zip(instance.jobs, tasks, answer, times, strict=True):
            ours, theirs = _our_times(instance, job, times), _their_times(job, task, time)
            if job.uses and task["Start"] == task.get("ConstraintDate"):
                theirs = ours[0], *theirs[1:]  # MPXJ leaves such a start in the person's time off.
            if _is_beyond_comparing(task, tasks, rest):
                kind = "skipped"
            elif ours == theirs and ours[1] - ours[0] > job.duration:
                kind = "paused" if pause or "programs pause a task" in notes else "wrong"
            elif ours == theirs:
                kind = "equal"
            else:
                causes = {  # By the words of its note, whether each holds for this task.
                    "outside the project's hours": own["has_overtime"],
                    "outside their usual hours": _is_part_time(job, rest) and not pause,
                    "another length than the rest": _has_time_off(instance, job),
                    "put one slot into that day": True,
                    "whole slots, on the safe side": True,
                    "durations were rounded up": True,
                }
                is_said = any(holds and words in notes for words, holds in causes.items())
                kind = "different, with its note" if is_said else "wrong"
            counts[kind] += 1
            if kind == "wrong":
                faults.append(f"seed {seed}, task {job.id}, {pause=}: {ours}, not {theirs}")
    return faults, counts


def _is_beyond_comparing(task, tasks, rest):
    """MPXJ starts tasks before the project does, and miscounts back from midnight."""
    earlier = [tasks[link["PredecessorUID"] - 1] for link in task["PredecessorLink"]]
    is_at_midnight = any("T00:00:00" in each["Start"] + each["Finish"] for each in earlier)
    is_at_midnight &= any(
        link["Type"] in (0, 2) or link["LinkLag"] < 0 for link in task["PredecessorLink"]
    )
    return task["Start"] < rest["StartDate"] or is_at_midnight


def _has_time_off(instance, job):
    return any(instance.resources[name].off for name in job.uses)


def _is_part_time(job, rest):
    """Whether its person has a week of their own, or anything that recurs."""
    calendars = [each for each in rest["Calendars"]["Calendar"] if f"P{each['UID']}" in job.uses]
    return any(
        {"WeekDays", "WorkWeeks"} & each.keys()
        or any(rule["Type"] == 6 for rule in each["Exceptions"]["Exception"])
        for each in calendars
    )


def _in_slots(moments, calendar):
    return {
        tag: calendar.release_of(date.fromisoformat(when[:10])) + round(share * calendar.parts, 6)
        for tag, (when, share) in moments.items()
    }


def _our_times(instance, job, times):
    """Its start, its end if it paused during time off, and its deadline."""
    off = {t for name in job.uses for a, b in instance.resources[name].off for t in range(a, b + 1)}
    bounds = [
        times[int(link.id) - 1]["Finish" if link.type[0] == "F" else "Start"]
        + link.lag
        - job.duration * (link.type[1] == "F")
        for link in job.links
    ]
    start = max([job.release, *bounds]) if job.fixed is None else job.fixed
    if job.hard:  # MS Project breaks a link rather than a constraint.
        start = min(start, job.deadline - job.duration)
    while start in off:
        start += 1
    end = start
    for _ in range(job.duration):
        end += 1
        while end - 1 in off:
            end += 1
    return start, end, job.deadline


def _their_times(job, task, time):
    constraint, due = task.get("ConstraintType"), time.get("Deadline")
    if constraint in (5, 7):
        due = time["ConstraintDate"] + job.duration * (constraint == 5)
    return time["Start"], time["Finish"], due


if __name__ == "__main__":
    if sys.argv[1] == "--schedule":
        print(json.dumps(list(_schedule(json.load(sys.stdin)))))
    else:
        first, count = map(int, sys.argv[1:])
        faults, counts = compare(range(first, first + count))
        print(*faults, f"{len(faults)} tasks disagree, of {dict(counts)}", sep="\n")
        sys.exit(bool(faults))
