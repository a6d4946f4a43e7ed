"""Times whole commands, and takes their peak memory."""

import json
import statistics
import subprocess
import sys
import tempfile
from pathlib import Path

from case import Case
from measurements import Bounds, Growth, Process, StartUp

_EXAMPLE = Path(__file__).resolve().parent.parent / "examples/release.csv"
_UNIT_SECONDS = 120
_CUT_OFF_SECONDS = 180
_VERDICTS: dict[int | None, str] = {0: "verified", 3: "verified in part"}
# A child's peak memory starts from its parent's, so a small process stands in between.
_MEASURE = """
import json, resource, signal, subprocess, sys, time
began = time.perf_counter()
child = subprocess.Popen(sys.argv[2:], stdout=sys.stderr)
signal.signal(signal.SIGALRM, lambda *_: child.kill())
signal.alarm(int(sys.argv[1]))
status = child.wait()
peak = resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss
print(json.dumps([status, time.perf_counter() - began, peak]))
"""


def measure(*words: object) -> tuple[Process, str]:
    """Runs ``python WORDS``, and also returns what it printed."""
    command = [sys.executable, "-c", _MEASURE, _CUT_OFF_SECONDS, sys.executable, *words]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=True)
    status, seconds, peak = json.loads(done.stdout)
    megabytes = peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)
    return Process(status if seconds < _CUT_OFF_SECONDS else None, seconds, megabytes), done.stderr


def growth(case: Case, plan_seconds: float) -> Growth:
    """A plan this large is searched until the time limit, so it gets the shorter one."""
    limit = plan_seconds if case.name.startswith(("team", "build")) else _UNIT_SECONDS
    with tempfile.TemporaryDirectory() as folder:
        file, output = case.written_to(Path(folder)), Path(folder, "result.json")
        solve, printed = measure("-m", "p2asp", "solve", file, "--time-limit", limit, "-o", output)
        if not output.exists():
            print(printed, file=sys.stderr)
            return Growth(case.name, "no result", solve, None)
        verify, printed = measure("-m", "p2asp", "verify", file, output)
        if verify.status == 1:
            raise SystemExit(f"{case.name}: verify failed:\n{printed}")
        result = json.loads(output.read_bytes())
    bounds = Bounds(result["lower_bound"], result["lmax"], solve.seconds)
    verdict = _VERDICTS.get(verify.status, "not verified")
    return Growth(case.name, f"{'optimal' if bounds.proved else bounds}, {verdict}", solve, verify)


def start_up(repeats: int = 15) -> StartUp:
    commands = (("-m", "p2asp", "solve", _EXAMPLE), ("-c", "import networkx, numpy"))
    runs = [[_seconds(*command) for command in commands] for _ in range(repeats)]
    return StartUp(*(statistics.median(times) for times in zip(*runs, strict=True)))


def _seconds(*words: object) -> float:
    process, printed = measure(*words)
    if process.status != 0:
        raise SystemExit(f"{words} failed:\n{printed}")
    return process.seconds
