"""Helpers for tests that wait for other processes."""

import time

import psutil


def eventually(condition, seconds=30):
    end = time.monotonic() + seconds
    while not (value := condition()):
        assert time.monotonic() < end, "it never happened"
        time.sleep(0.02)
    return value


def lines_in(path):
    return path.read_text().splitlines() if path.exists() else []


def pids_in(path):
    return [int(line) for line in lines_in(path)]


def is_running(pid):
    try:
        return psutil.Process(pid).status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


def all_gone(pids):
    return bool(pids) and not any(map(is_running, pids))


def sleeper(path):
    """Code for ``exec`` that records its process and then waits."""
    return f"import os, time; print(os.getpid(), file=open({str(path)!r}, 'a', 1)); time.sleep(99)"
