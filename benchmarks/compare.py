"""Measures p2asp beside CP-SAT, and writes performance.md and performance.svg.

Needs the extra "bench" and an otherwise idle computer. docs/performance.md has the method.
"""

import argparse
import math
import sys
import time
from pathlib import Path

from page import SECTIONS, races_by_set, renewed
from plot import drawing
from reference import FROM_TOOLS
from saved import load_all
from sections import Run
from sets import GENERATED, PUBLISHED, Selection

from p2asp import InputError
from p2asp.runtime.files import write_atomically

RESULTS = Path(__file__).resolve().parent / "results"


def parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=__doc__)
    option = parser.add_argument
    option("--published", type=existing_folder, metavar="DIR", help="holds optima.tsv")
    option("--tools", type=existing_folder, metavar="DIR", help="holds teams.py and plans.py")
    option("--slow", type=existing_folder, metavar="DIR", help="*.json, each under its own *.lp")
    option(
        "--only",
        nargs="*",
        choices=SECTIONS,
        default=SECTIONS,
        metavar="NAME",
        help=f"measures these sections, or none: {', '.join(SECTIONS)}",
    )
    option(
        "--every",
        nargs="+",
        type=sample_steps,
        default=[],
        metavar="[SET=]N",
        help="takes one case in N of that set, or of each published set",
    )
    option("--estimate", action="store_true", help="only says how long the run would take")
    option("--seconds", type=time_limit, default=10.0, help="each side's time limit (10)")
    option("--seed", type=int, default=0, help="gives other cases of each generated set")
    option("--cases", type=existing_folder, metavar="DIR", help="*.json to use as the hard cases")
    option("--results", type=Path, default=RESULTS, metavar="DIR", help="keeps the measurements")
    option("--out", type=Path, metavar="DIR", help="gets the page, in place of --results")
    return parser


def existing_folder(text: str) -> Path:
    if not Path(text).is_dir():
        raise argparse.ArgumentTypeError(f"{text} is not a folder")
    return Path(text).resolve()


def time_limit(text: str) -> float:
    if not 0 < float(text) < math.inf:
        raise argparse.ArgumentTypeError(f"{text} is not a number of seconds above 0")
    return float(text)


def sample_steps(text: str) -> dict[str, int]:
    name, _, step = text.rpartition("=")
    sets = (*PUBLISHED, *GENERATED, *FROM_TOOLS)
    if name and name not in sets:
        raise argparse.ArgumentTypeError(f"the sets are {', '.join(sets)}")
    if not step.isdecimal() or not int(step):
        raise argparse.ArgumentTypeError(f"{step} is not a whole number above 0")
    return dict.fromkeys([name] if name else PUBLISHED, int(step))


def announce(run: Run, wanted: list[str]) -> list[str]:
    """Prints the estimates, and returns the sections that have cases."""
    estimates = {name: run.estimate(name) for name in SECTIONS if name in wanted}
    for name, seconds in estimates.items():
        lacking = " and ".join(run.selection.lacking(name))
        reason = f"it needs {lacking}" if lacking else "it has no cases"
        print(f"{name:13}", f"about {seconds / 60:4.1f} min" if seconds else f"skipped: {reason}")
    print(f"{'in all':13} about {sum(estimates.values()) / 60:4.1f} min", flush=True)
    return [name for name, seconds in estimates.items() if seconds]


def write_page(results: Path, out: Path) -> None:
    saved, page = load_all(results), out / "performance.md"
    if not saved:
        raise SystemExit(f"{results} holds no measurements, so the page stays as it is")
    out.mkdir(parents=True, exist_ok=True)
    write_atomically(page, renewed(page.read_text("utf-8") if page.exists() else "", saved))
    if sets := races_by_set(saved):
        write_atomically(page.with_suffix(".svg"), drawing(sets))


def main() -> None:
    arguments = parser().parse_args()
    # A step for one set wins over the step for all, whichever comes first.
    steps = sorted(arguments.every, key=len, reverse=True)
    every = {name: step for some in steps for name, step in some.items()}
    selection = Selection(
        arguments.seed, arguments.published, arguments.cases, every, arguments.tools, arguments.slow
    )
    run = Run(selection, arguments.seconds, arguments.results)
    sections, out = announce(run, arguments.only), arguments.out or arguments.results
    if arguments.estimate:
        return
    for section in sections:
        began = time.monotonic()
        run.measure(section)
        print(f"{section} took {time.monotonic() - began:.0f} s", flush=True)
        write_page(arguments.results, out)
    if not sections:
        write_page(arguments.results, out)


if __name__ == "__main__":
    try:
        main()
    except InputError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        sys.exit("Interrupted. The sections that had finished are saved.")
