"""Every number in an explanation is one that the checker verified or a new solve returned."""

import re
from dataclasses import replace

from display.plans import TEAM, TIGHT, layered
from explanation.claims import NUMBER, Claims, parsed
from oracle import needing
from plan_oracle import random_plan, scaled

from p2asp import Instance, Job, explain, solve


def cases(count):
    yield from (TIGHT, Instance([Job(name, 1) for name in "abcdefg"]))
    yield replace(TEAM, calendar=None, unit=None)
    for seed in range(count):
        yield layered(6 + seed % 13, seed, 1 + seed % 3, seed % 7 > 0, releases=seed % 2)
        yield random_plan(seed, 7, least_jobs=3)
        yield scaled(random_plan(seed + count, 5), 10 if seed % 2 else 1)


def test_every_number_is_confirmed():
    used = set()
    for instance in [needing("lemma"), *cases(25)]:
        text, claims = explain(instance, full=True), Claims(instance, solve(instance))
        assert claims.unconfirmed(text) == [], text
        used |= claims.used
    assert [pattern for pattern in claims.patterns() if pattern not in used] == []


def test_changing_any_number_is_noticed():
    for instance in cases(2):
        text = explain(instance, full=True).partition("To check it")[0]
        claims = Claims(instance, solve(instance))
        for number in re.finditer(rf'(?<![\w"]){NUMBER}', text):
            wrong = f"{text[: number.start()]}{parsed(number[0]) + 97}{text[number.end() :]}"
            assert claims.unconfirmed(wrong, text.count("\n", 0, number.start())), wrong
