"""Solves or audits many files. A file's fault becomes its row, and stops nothing."""

import contextlib
import glob
import hashlib
import os
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, NamedTuple

from p2asp.drivers.solve import solve_with
from p2asp.messages.errors import InputError
from p2asp.messages.wording import counted, listed, printable
from p2asp.model.instance import Instance
from p2asp.model.values import Machines
from p2asp.parallel.executor import Executor, Lost
from p2asp.readers import load_bytes
from p2asp.readers.detection import FORMATS, choose
from p2asp.readers.text.source import Source, name_of, read_bytes
from p2asp.rules.loading import RuleSet
from p2asp.runtime.limits import Clock

Row = dict[str, Any]
_SOLVE_COLUMNS = ("status", "jobs", "machines", "lmax", "lower_bound", "makespan", "proof")
_AUDIT_COLUMNS = ("verdict", "jobs", "machines", "lmax", "lower_bound", "optimum")
SETTLED = ("optimal", "infeasible", "confirmed", "suboptimal", "invalid")


@dataclass(frozen=True, kw_only=True)
class Settings:
    audit: bool = False
    machines: Machines = None
    time_limit: float | None = None
    rules: RuleSet = field(default_factory=RuleSet)
    reading: Mapping[str, Any] = field(default_factory=dict)  # With no path: tables are bytes.

    @property
    def columns(self) -> tuple[str, ...]:
        values = _AUDIT_COLUMNS if self.audit else _SOLVE_COLUMNS
        return ("file", *values, "error", "notes", "key")


class Task(NamedTuple):
    name: str
    data: bytes
    settings: Settings

    def key(self, outcome: str) -> str:
        """Changes with whatever could change a row. More time cannot change a settled one."""
        settings = self.settings
        limit = None if outcome in SETTLED else settings.time_limit
        inputs = (self.name, settings.audit, settings.machines, limit, settings.rules.record())
        head = ascii((inputs, sorted(settings.reading.items()))).encode()
        return "k" + hashlib.sha256(head + self.data).hexdigest()[:20]


def outcome_of(row: Row) -> str:
    """The status of a solve, the verdict of an audit, or ``error``."""
    return str(row.get("status") or row["verdict"])


def files_in(names: Iterable[str]) -> list[str]:
    """Each file once. A folder stands for every file below it that is not hidden."""
    files = []
    for name in (match for pattern in names for match in _matches(pattern)):
        below = sorted(_files_below(name)) if os.path.isdir(name) else []  # noqa: PTH112
        files += below or [name]
    return list(dict.fromkeys(files))


def _matches(pattern: str) -> list[str]:
    """Windows' shells leave patterns to the program. A file with that very name comes first."""
    if pattern == "-" or os.path.lexists(pattern):
        return [pattern]
    return sorted(glob.glob(pattern, recursive=True)) or [pattern]  # noqa: PTH207


def _files_below(folder: str) -> Iterator[str]:
    unreadable: list[OSError] = []
    for parent, folders, files in os.walk(folder, onerror=unreadable.append):
        folders[:] = [name for name in folders if not name.startswith(".")]
        paths = [Path(parent, name) for name in files if not name.startswith(".")]
        yield from (str(path) for path in paths if not path.is_fifo())
    yield from (error.filename for error in unreadable)  # They get a row that says why.


def check_workers(names: Iterable[str], settings: Settings, executor: Executor) -> None:
    """Refuses at once a batch with a file that some worker lacks the extra to read."""
    if not (workers := executor.workers_without("pygraphviz")):
        return
    for name in filter(os.path.isfile, names):  # A pipe can be read only once.
        chosen = None
        with contextlib.suppress(InputError):  # The file's row will say what is wrong.
            source = Source(read_bytes(name), name, settings.reading.get("encoding"))
            chosen = choose(source, settings.reading.get("format"))
        if chosen is FORMATS["dot"]:
            raise InputError(
                f"{printable(name)}: reading DOT needs pygraphviz, which is missing on "
                f"{counted(len(workers), 'worker')}: {listed(workers)}; "
                "install it there with: pip install 'p2asp[dot]'"
            )


def rows_for(
    names: Sequence[str], settings: Settings, executor: Executor, earlier: Mapping[str, Row]
) -> Iterator[tuple[str, Row]]:
    """Each file's row, as it finishes. A row in ``earlier``, by key, is used if it still holds."""
    ready: list[tuple[str, Row]] = []
    sent: list[str] = []

    def tasks() -> Iterator[Task]:
        for name in names:
            try:
                task = Task(name, read_bytes(name), settings)
            except InputError as error:
                ready.append((name, _error_row(name, settings, str(error))))
                continue
            found = [earlier.get(task.key(outcome)) for outcome in (SETTLED[0], "unsettled")]
            if kept := next(filter(None, found), None):
                ready.append((name, kept))
            else:
                sent.append(name)
                yield task

    for position, row in executor.completed(row_of, tasks()):
        name = sent[position]
        if isinstance(row, Lost):
            row = _error_row(name, settings, f"{printable(name)}: {row}")
        yield name, row
        while ready:
            yield ready.pop()
    yield from ready


def row_of(task: Task) -> Row:
    name, settings = name_of(task.name), task.settings
    try:
        instance = load_bytes(task.data, name, **settings.reading)
        fields = _audited(instance, settings) if settings.audit else _solved(instance, settings)
    except Exception as error:
        cause = str(error) if isinstance(error, InputError) else repr(error)
        named = cause if cause.startswith(f"{printable(name)}: ") else f"{printable(name)}: {cause}"
        return _error_row(task.name, settings, named)
    fields |= {"file": task.name, "jobs": len(instance.jobs), "key": task.key(outcome_of(fields))}
    return {column: fields.get(column) for column in settings.columns}


def _solved(instance: Instance, settings: Settings) -> Row:
    result = solve_with(instance, settings.machines, Clock(settings.time_limit), settings.rules)
    notes = [*result.notes, *(f"Conflict: {part}" for part in result.conflict)]
    return vars(result) | {"notes": notes}


def _audited(instance: Instance, settings: Settings) -> Row:
    from p2asp.drivers.audit import audit_with

    clock = Clock(settings.time_limit)
    audit = audit_with(instance, settings.machines, None, False, clock, settings.rules)
    return vars(audit) | {"notes": [*audit.notes, *(f"Violation: {v}" for v in audit.violations)]}


def _error_row(name: str, settings: Settings, message: str) -> Row:
    """It has no key, so a resumed batch tries the file again."""
    fields = {"file": name, settings.columns[1]: "error", "error": message, "notes": []}
    return {column: fields.get(column) for column in settings.columns}
