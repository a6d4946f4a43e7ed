"""Steps for plans in which jobs choose and pause: random ones to offer, and those of a proof."""

from p2asp import checker

REASONS = ("chained", "forced", "window", "blocked", "trial")


def checkers_plan(case):
    rules = [{"name": name, "constants": case.options["constants"]} for name in case.rules]
    return checker.Plan(case.instance, case.instance.machines, rules)


def pools_of(case, r):
    """Some of each kind, apart from groups of jobs."""
    plan = case.instance
    names, machines = list(plan.resources), range(1, (plan.machines or 0) + 1)
    pools = [*names, ["any", *names], ["any", *sorted(r.sample(names, 2))]]
    pools += [None, *(["machines", k] for k in machines)] if machines else []
    return pools + [["machines", 1, 2]] * (len(machines) > 1)


def extremes_of(schedules):
    """For each job, the latest end and the earliest start that it takes in any of them."""
    return {
        job: {
            "deadline": max(each[job].end for each in schedules),
            "release": min(each[job].start for each in schedules),
        }
        for job in sorted(schedules[0])
    }


def is_true(step, extremes):
    if "deadline" in step:
        return step["deadline"] >= extremes[step["job"]]["deadline"]
    return step["release"] <= extremes[step["job"]]["release"]


def some_step(case, extremes, r, reasons=REASONS):
    """Its claim is mostly just false, or just true, or a little weaker."""
    ids, reason, side = list(extremes), r.choice(reasons), r.choice(["deadline", "release"])
    job, way = r.choice(ids), 1 if side == "deadline" else -1
    claim = extremes[job][side] + way * r.choice([-1, -1, -1, 0, 0, 1, 2, 3])
    near = r.choice([claim, claim, claim - way * r.randint(0, 4), r.randint(0, 12)])
    begin, end = sorted([near, near + way * r.choice([1, 1, 2, 3, 4, 6, 9])])
    pool = r.choice([*pools_of(case, r), ["exclusive", *sorted(r.sample(ids, 2))]])
    off = [(name, *pair) for name, each in case.instance.resources.items() for pair in each.off]
    if off and reason in ("blocked", "window") and r.random() < 0.4:
        name, begin, last = r.choice(off)
        pool, end = r.choice([name, ["any", name]]), last + 1
        claim = begin if way == 1 else end
    interval = {"from": begin, "to": end, "pool": pool}
    step = {"kind": f"{reason}-{side}", "job": job, side: claim}
    others = [other for other in ids if other != job]
    if reason == "chained":
        return step | {"witness": r.choice(others), "pool": None}
    if reason == "forced":
        via = r.sample(others, r.randint(1, len(others)))
        return step | {"witness": claim + way * r.randint(0, 9), "via": via, "pool": pool}
    if reason == "trial":
        last = r.choice([interval | {"kind": "overload"}, {"kind": "empty-window", "job": job}])
        return step | {"steps": [last], "pool": None}
    return step | interval


def parts_of(certificate):
    """The kinds of step, pool, statement and premise in a certificate."""
    for step in certificate.get("steps", ()):
        yield step["kind"].split("-")[0]
        for pool in [step.get("pool"), *step.get("pools", ())]:
            yield from [f"pool {pool[0]}"] if isinstance(pool, list | tuple) else []
        yield from (f"statement {each[0]}" for each in step.get("statements", ()))
        yield from (f"premise {each[0]}" for each in step.get("premises", ()))
