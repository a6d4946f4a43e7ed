"""Words for the pools that a certificate counts: machines, resources, and jobs that clash."""

from typing import Any

from p2asp.checker import Plan, is_people
from p2asp.display.times import Times
from p2asp.messages.wording import counted, listed, quoted
from p2asp.model.instance import Instance


def pool_name(instance: Instance, plan: Plan, pool: Any) -> str:
    if pool is None:
        return "the machine" if plan.machines == 1 else f"the {plan.machines:,} machines"
    if isinstance(pool, str):
        return quoted(pool)
    kind, *members = pool
    if kind == "resource" or (kind == "any" and len(members) == 1):
        return quoted(members[0])
    if kind == "any":
        for role, own in instance.roles.items():
            if instance.resources.keys() & own == set(members):
                return f"the role {quoted(role)}"
        return f"the group ({listed(members)})"
    if kind == "machines":
        return f"machine{'s' * (len(members) > 1)} {', '.join(map(str, members))}"
    return "a group of jobs of which no two can run at once"


def closure_name(pool: Any) -> str:
    """Resources have time off. Machines are closed only by a rule."""
    return "time off" if is_people(pool) else "the rule downtime"


def workload(times: Times, plan: Plan, pool: Any, work: int, span: str, room: int) -> str:
    """``"Ann" has 19 days of work from ... to ..., and only 17 days to do it in``."""
    name, held = pool_name(times.instance, plan, pool), plan.pool(pool)
    verb = "have" if name.endswith("machines") or name.startswith("machines") else "has"
    only, needed = "only " * (room < work), times.length(work)
    if not room:
        return f"{name} {verb} {needed} of work {span}, and no time to do it in"
    if held.capacity == 1:
        return f"{name} {verb} {needed} of work {span}, and {only}{times.length(room)} to do it in"
    if isinstance(pool, tuple | list) and pool[0] == "any" and len(pool) > 2:
        needed += " of work between its members"
    elif verb == "has":
        name += f" ({counted(held.capacity, 'unit')})"
        needed += (
            " of work, summed over its units," if max(held.amounts.values()) > 1 else " of work"
        )
    else:
        needed += " of work"
    return f"{name} {verb} {needed} {span}, and room for {only}{times.length(room)}"
