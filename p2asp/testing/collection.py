"""A saved case as a pytest test. The plugin imports this only when it has found a case."""

from collections.abc import Iterator
from pathlib import Path

import pytest

from p2asp.errors import InputError, Undecided
from p2asp.testing.cases import check_case, read_case
from p2asp.testing.failures import describe
from p2asp.testing.schedulers import DEFAULT_TIMEOUT, Scheduler, choose
from p2asp.wording import printable


class CaseFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        # The name shows what is tested, so that a missing setting cannot go unnoticed.
        name = self.config.getini("p2asp_scheduler")
        name = "command" if self.config.getini("p2asp_command") else name or "p2asp"
        yield CaseItem.from_parent(self, name=name)


class CaseItem(pytest.Item):
    def runtest(self) -> None:
        try:
            case = read_case(self.path)
            failure = check_case(case, _configured(self.config))
            report = failure and describe(case.instance, failure)
        except InputError as error:
            report = "\n".join(map(printable, f"error: {error}".split("\n")))
        except Undecided as reason:
            report = f"undecided: {reason}"
        if report:
            pytest.fail(report, pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, f"{self.path.name} against {self.name}"


def _configured(config: pytest.Config) -> Scheduler | None:
    name, command, format = (
        config.getini(f"p2asp_{key}") for key in ("scheduler", "command", "format")
    )
    if name and command:
        raise InputError("set p2asp_scheduler or p2asp_command, not both")
    if not name and not command:
        return None
    try:
        timeout = config.getini("p2asp_timeout")
        seconds = DEFAULT_TIMEOUT if timeout in (None, "") else float(timeout)
    except (TypeError, ValueError) as error:
        raise InputError(f"p2asp_timeout must be a number of seconds: {error}") from None
    return choose(name or None, command, format or "json", seconds, str(config.rootpath))
