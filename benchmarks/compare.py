"""Measures p2asp beside CP-SAT, and writes performance.md and performance.svg.

Needs the extra ``bench``, and about six minutes of an otherwise idle computer.
"""

import argparse
import json
import os
import platform
import statistics
import sys
import tempfile
from collections.abc import Iterable, Sequence
from importlib.metadata import version
from itertools import product
from pathlib import Path

from cases import make
from plot import drawing
from processes import measure
from races import SECONDS, Race, hard_cases, instance_of, race

import p2asp
from p2asp.files import write_atomically

HERE = Path(__file__).resolve().parent
TWO_MACHINES = list(product(("sparse", "window", "layer"), ("zero", "mixed")))
MARK = "<!-- benchmarks/compare.py writes everything below this line. -->"
SIZES = (1000, 10_000, 100_000)


def table(header: Sequence[str], rows: Iterable[Sequence[object]]) -> str:
    lines = [header, ["---"] * len(header)]
    for row in rows:
        print(*row, sep="  ", file=sys.stderr)
        lines.append([str(cell) for cell in row])
    return "\n".join("| " + " | ".join(line) + " |" for line in lines)


def hard_section(races: list[Race]) -> str:
    both = [r for r in races if r.ours.proved and r.theirs.proved]
    speedup = statistics.geometric_mean([r.theirs.seconds / r.ours.seconds for r in both] or [1])
    losses = [
        r.name
        for r in races
        if (r.theirs.proved and r.theirs.seconds < r.ours.seconds)
        or r.theirs.lower > r.ours.lower
        or r.theirs.upper < r.ours.upper
    ]
    rows = (
        (r.name, r.ours, r.proof, f"{r.ours.seconds:.3f}", r.theirs, f"{r.theirs.seconds:.2f}")
        for r in races
    )
    return (
        f"## Hard cases, {SECONDS} s each\n\n"
        f"Of {len(races)} cases p2asp proves {sum(r.ours.proved for r in races)} and CP-SAT"
        f" {sum(r.theirs.proved for r in races)}. On the {len(both)} that both prove, p2asp is"
        f" {speedup:.0f} times as fast (geometric mean).\n\n"
        f"p2asp is slower, or has a worse bound, on: {', '.join(losses) or 'none'}.\n\n"
        + table(("Case", "p2asp Lmax", "Proof", "Seconds", "CP-SAT Lmax", "Seconds"), rows)
    )


def two_machine_section(seed: int) -> str:
    def row(family: str, times: str) -> Sequence[object]:
        r = race(f"{family}-{times}", make(family, 3000, 2, times, seed), repeats=3)
        ours, whole, theirs = r.ours.seconds, r.ours.seconds + r.building, r.theirs.seconds
        milliseconds = (f"{1000 * seconds:,.0f}" for seconds in (ours, whole, theirs))
        return r.name, *milliseconds, f"{theirs / ours:.0f}", f"{theirs / whole:.0f}"

    header = ("Case", "`solve`, ms", "With building", "CP-SAT, ms", "Speed-up", "With building")
    return "## Two machines, 3,000 jobs\n\n" + table(header, (row(*c) for c in TWO_MACHINES))


def scale_section(seed: int, growth: dict[str, dict[int, float]]) -> str:
    def row(family: str, times: str) -> Sequence[object]:
        solves, verifies, audits = [], [], []
        with tempfile.TemporaryDirectory() as folder:
            case, result = Path(folder, "case.json"), Path(folder, "result.json")
            for n in SIZES:
                case.write_text(json.dumps(make(family, n, 2, times, seed)))
                solves.append(measure("-m", "p2asp", "solve", case, "-o", result))
                verifies.append(measure("-m", "p2asp", "verify", case, result))
                if n < SIZES[-1]:
                    audits.append(measure("-m", "p2asp", "audit", case))
        growth[f"{family}-{times}"] = {n: run[0] for n, run in zip(SIZES, solves, strict=True)}
        seconds = (
            " / ".join(f"{run[0]:.1f}" for run in runs) for runs in (solves, verifies, audits)
        )
        return f"{family}-{times}", *seconds, f"{solves[-1][1]:.0f} / {verifies[-1][1]:.0f}"

    header = ("Case", "`solve`", "`verify`", "`audit`", "Peak MB of `solve` / `verify`")
    return (
        "## Two machines, whole process\n\nSeconds for 1,000 / 10,000 / 100,000 jobs.\n\n"
        + table(header, (row(*case) for case in TWO_MACHINES))
    )


def certificate_section(seed: int) -> str:
    def row(family: str, machines: int) -> Sequence[object]:
        seeds = range(100 * seed, 100 * (seed + 1))
        cases = [make(family, 100, machines, t, k) for t in ("zero", "mixed") for k in seeds]
        proofs = [p2asp.solve(instance_of(case), time_limit=SECONDS).proof for case in cases]
        return family, machines, *map(proofs.count, ("certificate", "solver", "none"))

    header = ("Family", "Machines", "Certificate", "Solver", "Unproved")
    rows = (row(*shape) for shape in product(("window", "layer"), (3, 4)))
    return "## Proofs of random 100-job cases\n\n" + table(header, rows)


def start_up_section() -> str:
    commands = (
        ("-m", "p2asp", "solve", HERE.parent / "examples/release.csv"),
        ("-c", "import networkx, numpy"),
    )
    runs = [[measure(*command)[0] for command in commands] for _ in range(15)]
    ours, imports = (statistics.median(times) for times in zip(*runs, strict=True))
    return (
        f"## Start-up\n\n`p2asp solve examples/release.csv` takes {ours:.2f} s, which is"
        f' {ours / imports:.2f} times `python -c "import networkx, numpy"` (medians of 15).'
    )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seed", type=int, default=0, help="gives other cases of each family")
    parser.add_argument("--cases", type=Path, help="race only on the *.json files of this folder")
    parser.add_argument("--out", type=Path, default=HERE / "results", help="the folder to write to")
    arguments = parser.parse_args()
    arguments.out.mkdir(parents=True, exist_ok=True)
    cases = hard_cases(arguments.seed)
    if arguments.cases:
        paths = sorted(arguments.cases.glob("*.json"))
        cases = ((path.stem, json.loads(path.read_text())) for path in paths)
    races = []
    for name, case in cases:
        print(name, file=sys.stderr)
        races.append(race(name, case))
    versions = ", ".join(f"{name} {version(name)}" for name in ("p2asp", "clingo", "ortools"))
    growth: dict[str, dict[int, float]] = {}
    sections = [
        f"Measured on {os.cpu_count()} {platform.machine()} cores with Python"
        f" {platform.python_version()}, {versions}.",
        "![Time to a proof on each side, and growth with the number of jobs](performance.svg)",
        hard_section(races),
    ]
    if not arguments.cases:
        sections += [
            two_machine_section(arguments.seed),
            scale_section(arguments.seed, growth),
            certificate_section(arguments.seed),
            start_up_section(),
        ]
    page = arguments.out / "performance.md"
    method = page.read_text().partition(MARK)[0] if page.exists() else ""
    write_atomically(page, method + "\n\n".join([MARK, *sections]) + "\n")
    write_atomically(page.with_suffix(".svg"), drawing(races, growth))


if __name__ == "__main__":
    main()
