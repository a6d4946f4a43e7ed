"""Collects saved cases as tests.

Every pytest run loads this module wherever p2asp is installed, so it imports nothing of ours
until it has found a case. Under a pytest older than 7 it does nothing.
"""

from __future__ import annotations

import json
import os
import re
from pathlib import Path
from typing import Any

import pytest

UNCONFIGURED = "p2asp"  # The name of a case's test where no scheduler is set.
_MARK = re.compile(rb'"p2asp-case\\?/')
_PEEK_BYTES = 16 << 10
_SETTINGS = {
    "p2asp_scheduler": "run saved cases against each module:function (default: against p2asp)",
    "p2asp_command": "run saved cases against this shell command",
    "p2asp_format": "what p2asp_command reads and writes: json or itmo (default: json)",
}


def pytest_addoption(parser: pytest.Parser) -> None:
    for name, meaning in _SETTINGS.items():
        parser.addini(name, meaning)
    parser.addini("p2asp_commands", "several such commands, one on each line", type="linelist")
    # TOML gives a number, which newer versions of pytest refuse for a setting declared as text.
    number: Any = "float" if pytest.version_tuple >= (8, 4) else None
    parser.addini(
        "p2asp_timeout",
        "seconds after which the scheduler counts as hanging (default: 5)",
        type=number,
        default=None,
    )


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    suffix = file_path.suffix.lower()
    is_named = suffix != ".py" and parent.session.isinitpath(file_path)
    if not (suffix == ".json" or is_named) or not _is_case(file_path):
        return None
    from p2asp.testing.collection import CaseFile

    return CaseFile.from_parent(parent, path=file_path, unconfigured=UNCONFIGURED)


def pytest_terminal_summary(terminalreporter: Any) -> None:
    """Not a Python warning, which a project's filters could hide, or turn into a failure."""
    passed = terminalreporter.stats.get("passed", ())
    count = sum(report.nodeid.endswith(f"::{UNCONFIGURED}") for report in passed)
    if count:
        terminalreporter.write_line(
            f"Warning: {count} saved {'case' if count == 1 else 'cases'} tested only p2asp itself, "
            "and no scheduler of yours. Set p2asp_scheduler or p2asp_command in pytest's "
            "configuration.",
            yellow=True,
        )


def _is_case(path: Path) -> bool:
    """Only the two ends of an unrelated file are read, however large it is."""
    try:
        with path.open("rb") as stream:
            ends = stream.read(_PEEK_BYTES)
            if len(ends) == _PEEK_BYTES:
                stream.seek(-_PEEK_BYTES, os.SEEK_END)
                ends += stream.read()
        if not _MARK.search(ends.replace(b"\0", b"")):  # UTF-16 too.
            return False
        return str(json.loads(path.read_bytes())["expected"]["format"]).startswith("p2asp-case/")
    except (OSError, LookupError, TypeError):
        return False
    except (ValueError, RecursionError):
        return True  # A damaged case must fail, not vanish.


if not hasattr(pytest, "version_tuple"):  # It came with pytest 7, as did these hooks' arguments.
    del pytest_addoption, pytest_collect_file, pytest_terminal_summary
