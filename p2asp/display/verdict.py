"""One line that says what was found and how much of it is proved."""

from p2asp.result import Result
from p2asp.wording import on_machines, printable


def verdict_lines(result: Result) -> str:
    """The verdict, and under it whatever conflicts."""
    return "\n".join([verdict_line(result), *(f"  {printable(part)}" for part in result.conflict)])


def verdict_line(result: Result) -> str:
    setting = on_machines(result.machines)
    if result.rules:
        setting += " under " + printable(", ".join(rule["name"] for rule in result.rules))
    if result.lmax is None:
        if result.status == "infeasible":
            finding = f"infeasible: no schedule exists {setting}"
        else:
            finding = f"unknown: no schedule was found {setting}, and none is ruled out"
        return finding + ("; these conflict:" if result.conflict else "")
    if result.objective == "makespan":
        value = f"Lmax {result.lmax} (the makespan) {setting}"
    else:
        late = "every deadline is met" if result.lmax <= 0 else "some job is late"
        value = f"Lmax {result.lmax} ({late}), makespan {result.makespan} {setting}"
    if result.status == "feasible":
        return f"feasible: {value}; not proved optimal, lower bound {result.lower_bound}"
    backing = "a certificate" if result.proof == "certificate" else "the solver"
    return f"optimal: {value}, proved by {backing}"
