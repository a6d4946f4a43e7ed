"""Random programs that read all of slot/1, and what plain clingo makes of them at several cuts."""

import math
import random
import re

import clingo

from p2asp import Rules
from p2asp.rules.analysis import ranges
from p2asp.rules.analysis.domains import Domains, Layers, Table
from p2asp.rules.analysis.slots import last_slot
from p2asp.rules.parsing.syntax import parse
from p2asp.runtime.limits import Clock

JOBS = "abc"
INNER = "%*inner*%"  # Where a bound on T keeps a rule away from the cut.

# A word in <> is replaced by one of its choices. Many of the programs have no safe cut.
GRAMMAR = {
    "constraint": [
        f":- <anchor>{INNER}, <test>.",
        f":- <anchor>{INNER}, <test>; <test>.",
        f":- <anchor>{INNER}, <test>; <test>; <when>.",
        f":- <anchor>{INNER}, T > <big>, <test>; <when>.",
        f":- week(T){INNER}, <of_week>.",
        f":- week(T){INNER}, <of_week>; <when>.",
        ":- <total>.",
        # These try to push chosen slots to the cut, or to fill more slots than it leaves.
        f":- first(T){INNER}, <not><p>(T+<n>). :- not <n> {{ first(T) }}.",
        f":- first(T){INNER}, first(T+<n>), <when>. :- #count {{ T : first(T) }} < <big>.",
        ":- <not>ok.",
        ":- <not><p>(_).",
        ":- start(_,T), <not><p>(T+<big>).",
    ],
    "anchor": ["slot(T)", "slot(T)", "<p>(T)", "<p>(T)", "slot(T), slot(T+<n>)", "day(T,_)"],
    "test": [
        "<when>",
        "<not><p>(T)",
        "<not><p>(T)",
        "<not><p>(<time>)",
        "<not>busy(<time>)",
        "<not>free(T/<block>)",
        "day(T,D), D \\ <m> <order> <n>",
        "day(T,D), <not>free(D)",
        "<not>#count { U : <p>(U), <window> } <order> <n>",
        "#sum { U\\3-1,U : <p>(U), <window> } <order> <n>",
        "<not><p>(U) : slot(U), <window>",
        "<p>(U), <window>",
        "<not>ok",
        "<total>",
    ],
    "of_week": [
        "<not>free(T)",
        "<not>free(<time>)",
        "#count { U : <p>(U), U/<block> = T } <order> <n>",
        "#count { U : day(U,T), <not><p>(U) } <order> <n>",
        "<not><p>(T*<block>+<n>)",
        "<n> { <p>(U) : U = <block>*T..<block>*T+<n> }",
        "load(T,N), N <order> <n>",
    ],
    "total": [
        "<not>#count { U : <p>(U) } <order> <big>",
        "#count { U : <p>(U), <not><p>(U+<n>) } <order> <n>",
        "#count { U : <p>(U), U \\ <m> = <n> } <order> <big>",
        "#count { U/<block> : <p>(U) } <order> <big>",
        "#count { U\\<m> : <p>(U), U > <big> } <order> <n>",
        "#count { U : <p>(U); U+<n> : <p>(U) } <order> <big>",
        "#sum { U\\2,U : <p>(U); -<big>,J : start(J,_) } <order> <n>",
        "<big> { free(U) }",
    ],
    "window": [
        "T <= U, U <= T+<n>",
        "T-<n> <= U, U < T",
        "U = T-<n>..T",
        "U/<block> = T/<block>",
        "U < T",
    ],
    "when": ["T \\ <m> <order> <n>", "T <order> <big>", "(T/<block>) \\ 2 = 1", "T \\ <m> = <n>"],
    "time": ["T+<n>", "T-<n>", "T-<big>", "T+1", "T+(0..1)"],
    "p": ["slot", "idle", "first", "first", "second", "second"],
    "lower": ["slot", "idle", "first", "first"],
    "order": ["<", "<=", ">", ">=", "=", "!="],
    "not": ["", "", "not ", "not ", "not not "],
    "n": list("01234"),
    "m": list("23457"),
    "big": ["5", "9", "17", "30"],
}
HELPERS = {
    "ok": [
        f"ok :- <anchor>{INNER}, <when>, <not><p>(T).",
        "ok :- <not><p>(U) : slot(U), U > <big>.",
    ],
    "load": ["load(W,N) :- week(W), N = #count { U : <p>(U), U/<block> = W }."],
    "free": [
        "free(T/<block>) :- <p>(T).",
        "free(T/<block>) :- <p>(T), <when>.",
        "free(0). free(T+1) :- free(T), week(T), <when>.",
    ],
    "second": [
        "second(<time>) :- <lower>(T), <when>.",
        "second(T) :- slot(T), <not><lower>(<time>).",
        "second(T) :- <lower>(T), <lower>(<time>).",
        "second(T) :- <lower>(T), <when>. second(T+1) :- second(T), slot(T+1), <when>.",
        "second(T) :- busy(T). second(T+1) :- second(T), <lower>(T).",
        "second(T) :- slot(T), not first(T).",
        "second(T) :- first(T). first(T) :- second(T), <when>.",
        "second(T) :- slot(T), #count { U : <lower>(U), <window> } <order> <n>.",
        "{ second(T) } :- <lower>(T).",
        "<n> { second(T) : <lower>(T), <when> } <big>.",
    ],
    "first": [
        "first(T) :- slot(T), <when>.",
        "first(<time>) :- idle(T), <when>.",
        "first(T) :- busy(T). first(T+<m>) :- first(T), slot(T).",
        "first(T) :- busy(T). first(T) :- first(T-1), slot(T), <when>.",
        "first(T) :- busy(T). first(T+1) :- first(T), idle(T+1).",
        "{ first(T) } :- slot(T), <when>.",
        "{ first(T) : slot(T) }.",
        "first(T) ; other(T) :- slot(T).",
        "1 { first(T); other(T) } 1 :- idle(T). :- other(T), <when>.",
        "{ first(T) : slot(T) } <n>.",
        "{ first(T) : idle(T) } = <n>.",
        "{ first(T) : slot(T), T/<block> = W } = 1 :- week(W).",
    ],
    "week": [
        "week(T/<block>) :- slot(T).",
        "week(T/<block>+1) :- slot(T).",
        "week(D) :- day(_,D).",
    ],
    "day": ["day(T,T/<block>) :- slot(T).", "day(T,(T+<n>)/<block>) :- slot(T)."],
    "idle": ["idle(T) :- slot(T), not busy(T)."],
    "busy": ["busy(T) :- start(_,T)."],
}


def random_program(seed):
    """Its text, the starts of some jobs, a limit to all starts, and the lines to switch off."""
    r = random.Random(f"slots/{seed}")
    block = r.choice("235")
    grammar = GRAMMAR | {"block": [block] * 9 + ["2"]}

    def expanded(text):
        while "<" in re.sub(r"<(?!\w+>)", "", text):
            text = re.sub(r"<(\w+)>", lambda word: r.choice(grammar[word[1]]), text)
        return text

    lines = [expanded("<constraint>") for _ in range(r.randint(1, 2))]
    switched_off = {0} if len(lines) > 1 and r.random() < 0.3 else set()
    for name, definitions in HELPERS.items():
        if name in "".join(lines):
            lines.append(expanded(r.choice(definitions)))
    latest = r.choice([0, 3, 12])
    starts = {job: r.randint(0, latest) for job in JOBS if r.random() < 0.7}
    return "\n".join(lines), starts, latest, switched_off


def domains_for(text, latest):
    statements = parse([Rules(text, "my.lp")], {}).statements
    layers = Layers([rule for statement in statements for rule in statement.rules])
    schedule = {
        ("start", 2): (ranges.Values(others=frozenset(JOBS)), ranges.numbers(0, latest)),
        ("slot", 1): (ranges.numbers(0, ranges.INF),),
    }
    return Domains(layers, Table({}), schedule, ranges.INF, Clock(None))


def cut_for(text, latest):
    return last_slot(domains_for(text, latest))


def holds(text, starts, cut):
    facts = "".join(f'start("{job}",{start}).' for job, start in starts.items())
    control = clingo.Control(["--warn=none"])
    control.add("base", [], f"slot(0..{cut}). {facts}\n{text}")
    control.ground([("base", [])])
    return control.solve().satisfiable


def compare(text, starts, latest, switched_off=()):
    """The verdict at the cut, once it is seen to be the verdict at far larger ones."""
    cut = cut_for(text, latest)
    text = "\n".join(line for k, line in enumerate(text.split("\n")) if k not in switched_off)
    verdict = holds(text, starts, cut)
    # Half a week can break a rule about weeks, so only whole blocks are added.
    block = math.lcm(*(int(a or b or c) for a, b, c in re.findall(r"/(\d+)|\*(\d)|(\d)\*", text)))
    for more in (1, 2 * cut + 60, 2 * cut + 61, 3 * cut + 103):
        larger = cut + math.ceil(more / block) * block + (more % 3) * block
        assert holds(text, starts, larger) == verdict, (cut, larger)
    # All cuts could be wrong alike. Without choices, the rules can be kept clear of the cut.
    if not re.search(r"{ (first|second)\(T|other", text):
        kept_clear = text.replace(INNER, f", T < {2 * cut + 60}")
        larger = cut + block * (2 * cut + 200)
        assert holds(kept_clear, starts, larger) == verdict, (cut, "kept clear")
    return verdict
