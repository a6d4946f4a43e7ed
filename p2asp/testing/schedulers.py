"""The scheduler under test: a command, a Python function or a built-in. Each pickles."""

import dataclasses
import re
from dataclasses import dataclass
from typing import Protocol

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable, quoted, suggestion
from p2asp.model.instance import Instance
from p2asp.parallel.child import Abandoned, Child, Died, borrowed, how_it_ended
from p2asp.parallel.commands import MOST_OUTPUT, Finished, run_command
from p2asp.readers.formats.itmo import parse_answer
from p2asp.readers.text.json_text import parse_json
from p2asp.testing import command_line, user_code
from p2asp.testing.answers import Answer, answer_of, has_hard_limits
from p2asp.testing.built_in import BUILT_IN
from p2asp.testing.failures import Failure
from p2asp.writers import itmo_instance

DEFAULT_TIMEOUT = 5.0
FORMATS = ("json", "itmo")
_START_SECONDS = 60.0  # Starting Python and importing a module do not count as hanging.


class Scheduler(Protocol):
    def run(self, instance: Instance) -> Answer | Failure: ...


@dataclass(frozen=True)
class BuiltIn:
    name: str

    def run(self, instance: Instance) -> Answer | Failure:
        return answer_of(BUILT_IN[self.name](instance))


@dataclass(frozen=True)
class Function:
    name: str
    timeout: float
    folder: str | None = None
    sources: user_code.Sources = ()

    def run(self, instance: Instance) -> Answer | Failure:
        try:
            with borrowed(self) as child:
                self._load(child)
                return child.call(user_code.call, instance, seconds=self.timeout)
        except Abandoned:
            return _hang(self.timeout)
        except Died as death:
            return Failure("crash", f"the interpreter ended ({death.how})", _last(death.errors))

    def portable(self) -> "Function":
        """A copy that carries the user's own modules, for workers that cannot see our disk."""
        with borrowed(self) as child:
            self._load(child)
            sources = child.call(user_code.own_sources, seconds=_START_SECONDS)
        return dataclasses.replace(self, folder=None, sources=sources)

    def loaded_files(self) -> list[str]:
        """The files of its module, and of all that the module imports."""
        with borrowed(self) as child:
            self._load(child)
            return child.call(user_code.loaded_files, seconds=_START_SECONDS)

    def _load(self, child: Child) -> None:
        if child.calls:
            return
        seconds = max(_START_SECONDS, self.timeout)
        try:
            child.call(user_code.load, self.name, self.folder, self.sources, seconds=seconds)
        except Abandoned:
            raise InputError(f"{printable(self.name)}: its import took {seconds:g} s") from None
        except Died as end:
            raise InputError(f"{printable(self.name)}: its import ended Python ({end})") from None
        except InputError as error:
            if not self.sources:
                raise
            advice = "Workers get your own modules; install other packages on each of them."
            raise InputError(f"on a worker: {error}\n{advice}") from None


@dataclass(frozen=True)
class Command:
    line: str
    timeout: float
    folder: str | None = None
    format: str = "json"

    def run(self, instance: Instance) -> Answer | Failure:
        text = itmo_instance(instance) if self.format == "itmo" else instance.to_json() + "\n"
        try:
            with borrowed(self) as child:
                if not child.calls:  # Gets the imports done, outside the timeout.
                    child.call(callable, run_command, seconds=_START_SECONDS)
                finished = child.call(
                    run_command, self.line, text.encode(), self.folder, seconds=self.timeout
                )
        except Abandoned:
            return _hang(self.timeout)
        except Died as death:
            return Failure("crash", f"the process that ran it ended ({death})")
        return self._answer(instance, finished)

    def _answer(self, instance: Instance, finished: Finished) -> Answer | Failure:
        errors = finished.errors.decode(errors="replace").strip()
        last_words = _last(errors)
        output = finished.output.decode("utf-8-sig", errors="replace")
        printed = f"stdout: {quoted(output, 300)}"
        if len(finished.output) > MOST_OUTPUT:
            return Failure("garbage", f"it printed more than {MOST_OUTPUT >> 20} MB", [printed])
        if command_line.could_not_start(self.line, self.folder, finished.code, errors):
            cause = printable(errors.partition("\n")[0].strip()) or "there is no such program"
            raise InputError(f"cannot start {quoted(self.line)}: {cause}")
        if finished.code:
            return Failure("crash", f"it ended ({how_it_ended(finished.code)})", last_words)
        try:
            return self._parse(instance, output)
        except InputError as error:
            details = [str(error), printed, *last_words]
            return Failure("garbage", "its output is not a schedule", details)

    def _parse(self, instance: Instance, output: str) -> Answer:
        if not output.strip():
            raise InputError("it printed nothing")
        if self.format == "itmo":
            lmax, rows = parse_answer(output, instance)
            return Answer(rows, lmax)
        document = parse_json(output)
        if not document and instance.jobs and not has_hard_limits(instance):
            raise InputError('expected {"schedule": [{"id": ..., "start": ...}]} or {"id": start}')
        return answer_of(document, instance)


def choose(
    name: str | None, command: str | None, format: str, timeout: float, folder: str | None = None
) -> Scheduler:
    """The scheduler that a user named. It runs in ``folder``, or else in the current one."""
    if not timeout > 0:
        raise InputError(f"the timeout must be more than 0 seconds, not {timeout:g}")
    if format not in FORMATS:
        raise InputError(f"the format is {' or '.join(FORMATS)}, not {quoted(format)}")
    if name is None:
        if not command or command.isspace():
            raise InputError("the command is empty")
        return Command(command, timeout, folder, format)
    if format != "json":
        raise InputError(f"the format {format} is for a command, not for {quoted(name)}")
    if name in BUILT_IN:
        return BuiltIn(name)
    if not is_scheduler_name(name):
        raise InputError(
            f"the scheduler {quoted(name)} is neither module:function nor a built-in "
            f"({', '.join(BUILT_IN)}){suggestion(name, BUILT_IN)}"
        )
    return Function(name, timeout, folder)


def is_scheduler_name(name: str) -> bool:
    return name in BUILT_IN or bool(re.fullmatch(r".+:[\w.]+", name))


def files_behind(scheduler: Scheduler) -> list[str]:
    """The files that running the scheduler reads, as far as can be told beforehand."""
    if isinstance(scheduler, Command):
        return [name for name in command_line.files_named(scheduler.line) if name != "-"]
    return scheduler.loaded_files() if isinstance(scheduler, Function) else []


def _last(errors: str) -> list[str]:
    return [f"stderr: {line[:300]}" for line in errors.strip().splitlines()[-10:]]


def _hang(timeout: float) -> Failure:
    return Failure("hang", f"it gave no answer within {timeout:g} s")
