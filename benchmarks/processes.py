"""Times whole commands, and takes their peak memory."""

import subprocess
import sys

# A child's peak memory starts from its parent's, so a small process stands in between.
_MEASURE = """
import os, subprocess, sys, time
began = time.perf_counter()
child = subprocess.Popen(sys.argv[1:], stdout=subprocess.DEVNULL)
_, status, usage = os.wait4(child.pid, 0)
print(status, time.perf_counter() - began, usage.ru_maxrss)
"""


def measure(*words: object) -> tuple[float, float]:
    """Seconds and megabytes of ``python WORDS``, which must succeed."""
    command = [sys.executable, "-c", _MEASURE, sys.executable, *map(str, words)]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    status, seconds, peak = map(float, done.stdout.split())
    if status:
        raise SystemExit(f"{words} failed:\n{done.stderr}")
    return seconds, peak / (1 << 20 if sys.platform == "darwin" else 1 << 10)
