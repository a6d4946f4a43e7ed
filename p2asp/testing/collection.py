"""A saved case as a pytest test. The plugin imports this only when it has found a case."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import pytest

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import printable
from p2asp.testing.cases import check_case, read_case
from p2asp.testing.failures import describe
from p2asp.testing.schedulers import DEFAULT_TIMEOUT, Scheduler, choose, is_scheduler_name


class Subject(NamedTuple):
    """What a case is run against. With neither a scheduler nor a command, it is p2asp alone."""

    test_name: str
    scheduler: str | None = None
    command: str | None = None


class CaseFile(pytest.File):
    def __init__(self, *, unconfigured: str, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._unconfigured = unconfigured

    def collect(self) -> Iterator[pytest.Item]:
        try:
            subjects = _subjects(self.config)
        except InputError as error:
            raise self.CollectError(f"error: {error}") from None
        for subject in subjects or [Subject(self._unconfigured)]:
            yield CaseItem.from_parent(self, name=subject.test_name, subject=subject)


class CaseItem(pytest.Item):
    def __init__(self, *, subject: Subject, **arguments: Any) -> None:
        super().__init__(**arguments)
        self.subject = subject

    def runtest(self) -> None:
        try:
            case = read_case(self.path)
            failure = check_case(case, _scheduler(self.config, self.subject))
            report = failure and describe(case.instance, failure)
        except InputError as error:
            report = "\n".join(map(printable, f"error: {error}".split("\n")))
        except Undecided as reason:
            report = f"undecided: {reason}"
        if report:
            pytest.fail(report, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name} against {self.name}"


def _subjects(config: pytest.Config) -> list[Subject]:
    names = []
    for line in "\n".join(_texts(config, "p2asp_scheduler")).splitlines():
        words = line.replace(",", " ").split()  # A path with spaces is still one name.
        names += words if all(map(is_scheduler_name, words)) else [line.strip()]
    commands = [*_texts(config, "p2asp_command"), *_texts(config, "p2asp_commands")]
    return [Subject(name, scheduler=name) for name in dict.fromkeys(names)] + [
        Subject(f"command{number if len(commands) > 1 else ''}", command=command)
        for number, command in enumerate(commands, 1)
    ]


def _texts(config: pytest.Config, setting: str) -> list[str]:
    try:
        value = config.getini(setting)
    except (TypeError, pytest.UsageError) as error:
        raise InputError(f"{error}. Write several schedulers as the lines of one text.") from None
    return [str(text) for text in (value if isinstance(value, list) else [value]) if text]


def _scheduler(config: pytest.Config, subject: Subject) -> Scheduler | None:
    if not subject.scheduler and not subject.command:
        return None
    format = config.getini("p2asp_format") or "json"
    if subject.scheduler and any(each.command for each in _subjects(config)):
        format = "json"  # The setting is for the commands.
    try:
        timeout = config.getini("p2asp_timeout")
        seconds = DEFAULT_TIMEOUT if timeout in (None, "") else float(timeout)
    except (TypeError, ValueError, pytest.UsageError) as error:
        raise InputError(f"p2asp_timeout must be a number of seconds: {error}") from None
    return choose(subject.scheduler, subject.command, format, seconds, str(config.rootpath))
