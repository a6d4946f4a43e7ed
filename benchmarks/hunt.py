"""Measures hunt and the pytest plugin: ``python benchmarks/hunt.py [--seeds N]``."""

import argparse
import contextlib
import re
import runpy
import shlex
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import psutil
from hypothesis import Phase, given, seed, settings

from p2asp import Instance
from p2asp.testing import assert_optimal, instances
from p2asp.testing.built_in import BUILT_IN

EXAMPLE = Path(__file__).resolve().parent.parent / "examples/scheduler/scheduler.py"
HUNT = [sys.executable, "-m", "p2asp", "hunt"]
QUARRIES = {
    "earliest deadline first, 2 machines": ["--scheduler", "edf"],
    "direct successors only, function": ["--scheduler", f"{EXAMPLE}:flawed"],
    "direct successors only, command": [
        "--command",
        shlex.join([sys.executable, str(EXAMPLE), "--flawed"]),
    ],
    "our greedy, 3 machines": ["--scheduler", "greedy", "-m", "3"],
    "our greedy, 2 machines": ["--scheduler", "greedy"],
    "our greedy, durations": ["--scheduler", "greedy", "--use", "durations"],
    "our greedy, every part of a plan": ["--scheduler", "greedy", "--use", "all"],
}


def timed(command: list[str], folder: str | None = None) -> tuple[float, str]:
    began = time.perf_counter()
    done = subprocess.run(command, capture_output=True, text=True, cwd=folder)
    if done.returncode not in (0, 1):
        sys.exit(f"{shlex.join(command)} failed:\n{done.stdout}{done.stderr}")
    return time.perf_counter() - began, done.stdout


def time_to_find(seeds: int) -> None:
    for name, options in QUARRIES.items():
        runs = [timed([*HUNT, *options, "--seed", str(number)]) for number in range(seeds)]
        seconds = [took for took, _ in runs]
        sizes = [int(size) for _, out in runs for size in re.findall(r"Shrunk to (\d+)", out)]
        print(
            f"{name}: found on {len(sizes)} of {seeds} seeds, median "
            f"{statistics.median(seconds):.1f} s, slowest {max(seconds):.1f} s"
            + (f", shrunk to {min(sizes)} to {max(sizes)} jobs" if sizes else "")
        )


def found_by_hypothesis(runs: int) -> None:
    flawed = runpy.run_path(str(EXAMPLE))["flawed"]
    subjects = {
        "direct successors only": (flawed, 2),
        "our greedy, 3 machines": (BUILT_IN["greedy"], 3),
    }
    for name, (scheduler, machines) in subjects.items():
        found = sum(fails(scheduler, machines, number) for number in range(runs))
        print(f"{name}: a Hypothesis test of 100 examples fails in {found} of {runs} runs")


def fails(scheduler: Callable[[Instance], dict[str, int]], machines: int, number: int) -> bool:
    @seed(number)
    @settings(deadline=None, database=None, phases=[Phase.generate])
    @given(instances(machines=machines))
    def test(instance: Instance) -> None:
        assert_optimal(instance, scheduler(instance))

    try:
        test()
    except AssertionError:
        return True
    return False


def resident_megabytes(root: psutil.Process) -> float:
    total = 0
    with contextlib.suppress(psutil.Error):
        for process in [root, *root.children(recursive=True)]:
            with contextlib.suppress(psutil.Error):
                total += process.memory_info().rss
    return total / 2**20


def memory(count: int) -> None:
    """The gap lets the example pass on three machines, where it is not always optimal."""
    options = ["--scheduler", f"{EXAMPLE}:schedule", "-m", "3", "--gap", "9", "--count", str(count)]
    samples = []
    with psutil.Popen([*HUNT, *options], stdout=subprocess.PIPE, stderr=subprocess.DEVNULL) as run:
        while run.poll() is None:
            samples.append(resident_megabytes(run))
            time.sleep(0.1)
        print(run.stdout.read().decode().strip())
    quarters = [samples[len(samples) * q // 4 : len(samples) * (q + 1) // 4] for q in range(4)]
    for label, measure in (("median", statistics.median), ("peak", max)):
        figures = ", ".join(f"{measure(quarter):.0f}" for quarter in quarters)
        print(f"{label} resident MB of all processes, by quarter of the run: {figures}")


def plugin_start_up(repeats: int) -> None:
    seconds: dict[str, list[float]] = {"with": [], "without": []}
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "test_one.py").write_text("def test_one():\n    assert 1 + 1 == 2\n")
        for _ in range(repeats):
            for label, options in (("with", []), ("without", ["-p", "no:p2asp"])):
                seconds[label].append(timed([sys.executable, "-m", "pytest", *options], folder)[0])
    for label, taken in seconds.items():
        print(f"pytest {label} the plugin: median {1000 * statistics.median(taken):.0f} ms")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--seeds", type=int, default=10)
    time_to_find(parser.parse_args().seeds)
    found_by_hypothesis(40)
    memory(40_000)
    plugin_start_up(15)
