"""Instances for the tests of charts, explanations and pages."""

import random
from datetime import date

from p2asp import Instance, Job, Link, Resource
from p2asp.model.dates import Calendar

MARKUP = "</script><b>x"
FAR = 10**12

TIGHT = Instance(
    [
        Job("design", 4),
        Job("api", 2, ["design"]),
        Job("web", 2, ["design"]),
        Job("app", 2, ["design"]),
        Job("launch", 9, ["api", "web"]),
        Job("party", None, ["launch"]),
    ]
)
AWKWARD = Instance(
    [
        Job(MARKUP, 1),
        Job("wide", 1, [MARKUP], label="設計レビューと最終確認の会議です"),
        Job("first", FAR, release=FAR, label="same"),
        Job("second", FAR, ["first"], label="same"),
        Job("red\x1b[31m\n\uffff", release=2),
        Job("W" * 300, 9, ["wide"], label="\ud800" + "W" * 300),
    ],
    machines=10**9,
)
DATED = Instance(TIGHT.jobs, calendar=Calendar(date(2027, 3, 25), "workday"))
# The designer has 9 days of work, is away for 2, and must be done after 10.
TEAM = Instance(
    [
        Job("sketch", duration=4, uses={"designer": 1}),
        Job("icons", 10, duration=5, uses={"designer": 1}),
        Job("build", 12, ["sketch"], duration=2, uses={"dev": 1}),
        Job("docs", None, [Link("build", "SS", 1)], duration=3),
        Job("ship", 12, ["build", "icons"], duration=0),
    ],
    resources={"designer": Resource(1, [(4, 5)]), "dev": 1},
    calendar=Calendar(date(2027, 3, 1), "workday"),
    unit="day",
)
HUGE = Instance(
    [Job(f"j{k}", 2 * 10**9, ["j0"] if k else [], duration=10**9 + k) for k in range(4)]
)


def lettered(number):
    """A name with no digits, so that every digit in a sentence is a claim."""
    return "".join(chr(ord("a") + int(digit)) for digit in str(number))


def layered(size, seed=0, machines=2, deadlines=True, releases=False):
    """Layers of jobs, most of which wait for most of the layer before."""
    draw, jobs, previous = random.Random(seed), [], []
    while len(jobs) < size:
        layer = range(len(jobs), min(size, len(jobs) + draw.randint(1, 2 * machines + 2)))
        for number in layer:
            slot = number // machines
            due = draw.randint(slot // 2, slot + 3 + seed % 4) + seed % 5
            jobs.append(
                Job(
                    lettered(number),
                    due if deadlines and draw.random() < 0.9 else None,
                    [lettered(earlier) for earlier in previous if draw.random() < 0.75],
                    draw.randint(0, slot + 2) if releases and draw.random() < 0.3 else 0,
                )
            )
        previous = layer
    return Instance(jobs, machines)


def saved(instance, folder, name="jobs.json"):
    path = folder / name
    path.write_text(instance.to_json())
    return path
