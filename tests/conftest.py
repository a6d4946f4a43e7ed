import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import pytest
from hypothesis import settings

from p2asp.cli.main import main

ROOT = Path(__file__).resolve().parent.parent

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@dataclass
class Run:
    code: int
    out: str
    err: str


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    folder = ROOT.parent / "shared"
    if not (folder / "corpus").is_dir():
        pytest.skip("the public corpus is not beside the checkout")
    return folder


@pytest.fixture
def cli(capsys):
    """Runs a command in this process."""

    def run(*words):
        try:
            code = main([str(word) for word in words])
        except SystemExit as stop:
            code = stop.code
        return Run(code, *capsys.readouterr())

    return run


@pytest.fixture
def cli_process():
    """Runs a command in a process of its own."""

    def run(*words, **options):
        command = [sys.executable, "-m", "p2asp", *map(str, words)]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120, **options)
        return Run(done.returncode, done.stdout, done.stderr)

    return run
