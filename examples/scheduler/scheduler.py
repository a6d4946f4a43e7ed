"""A list scheduler for two machines, with and without a classic mistake.

As a command it reads an instance on standard input and prints its schedule; ``--flawed`` turns the
mistake on. It needs nothing but Python.
"""

import json
import sys
from graphlib import TopologicalSorter


def plan(jobs, machines, flawed=False):
    """Maps each job's id to its start. ``jobs`` are dicts with id, deadline and after."""
    after = {job["id"]: job["after"] for job in jobs}
    due = {job["id"]: job["deadline"] for job in jobs}
    followers = {name: set() for name in after}
    for name in reversed(list(TopologicalSorter(after).static_order())):
        for count, deadline in enumerate(sorted(due[other] for other in followers[name]), 1):
            due[name] = min(due[name], deadline - (count + machines - 1) // machines)
        for earlier in after[name]:
            # The mistake: counting direct successors, where every descendant needs room.
            followers[earlier] |= {name} if flawed else {name} | followers[name]
    start = {}
    for slot in range(len(jobs)):
        ready = [name for name in after if name not in start and start.keys() >= set(after[name])]
        start |= dict.fromkeys(sorted(ready, key=due.get)[:machines], slot)
    return start


def schedule(instance):
    """The adapter: a p2asp Instance in, starts out."""
    return plan(json.loads(instance.to_json())["jobs"], instance.machines)


def flawed(instance):
    return plan(json.loads(instance.to_json())["jobs"], instance.machines, flawed=True)


if __name__ == "__main__":
    problem = json.load(sys.stdin)
    starts = plan(problem["jobs"], problem["machines"], flawed="--flawed" in sys.argv)
    json.dump({"schedule": [{"id": job, "start": at} for job, at in starts.items()]}, sys.stdout)
