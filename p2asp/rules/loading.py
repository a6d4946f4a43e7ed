"""Turns names and paths into rule texts, which can travel to other processes."""

import os
import re
import zlib
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from p2asp.messages.errors import InputError
from p2asp.messages.notes import Caution, Note, Remark
from p2asp.messages.wording import printable, quoted, suggestion
from p2asp.model.values import is_text

READY_NAMES = ("exclusive", "resource", "machine", "downtime", "lag", "together", "hard-deadlines")


@dataclass(frozen=True)
class Rules:
    """Rules in ASP as text, which can stand in ``rules=`` wherever the path of a file can.

    ``name`` takes the place of the file's name in messages and results. By default it is made
    from the text, so that different texts never share one.

    >>> from p2asp import Instance, Job, solve
    >>> solve(Instance([Job("a")]), rules=Rules(':- start("a",T), T < 3.')).starts
    {'a': 3}
    """

    text: str
    name: str = ""

    def __post_init__(self) -> None:
        if not isinstance(self.text, str) or not isinstance(self.name, str):
            raise InputError("Rules takes its text and its name as strings")
        # clingo ends a comment only at \n. With other line ends one would swallow later rules.
        object.__setattr__(self, "text", re.sub("\r\n?", "\n", self.text))
        if not self.name:
            checksum = zlib.crc32(self.text.encode(errors="replace"))
            object.__setattr__(self, "name", f"<rules {checksum:08x}>")
        if not is_text(self.text):
            raise InputError(f"{printable(self.name)}: the text holds a NUL or a broken character")


def lines_to_show(text: str) -> list[str]:
    """Broken only where clingo ends a comment, so that no part of one can pass for a rule."""
    lines = re.split("\r\n?|\n", text.rstrip("\r\n"))
    return [printable(line.expandtabs()) for line in lines]


RuleNames = str | os.PathLike[str] | Rules | Iterable[str | os.PathLike[str] | Rules]
Constants = Mapping[str, int | str]


@dataclass(frozen=True)
class RuleSet:
    ready: tuple[str, ...] = ()
    files: tuple[Rules, ...] = ()
    constants: Constants = field(default_factory=dict)

    def __bool__(self) -> bool:
        return bool(self.ready or self.files)

    def record(self) -> tuple[dict[str, Any], ...]:
        """What a result keeps, so that it can be solved again."""
        entries: list[dict[str, Any]] = [{"name": name, "ready": True} for name in self.ready]
        entries += [{"name": file.name, "text": file.text} for file in self.files]
        shared = {"constants": dict(self.constants)} if self.constants else {}
        return tuple(entry | shared for entry in entries)


def load_rules(names: RuleNames = (), constants: Constants | None = None) -> RuleSet:
    """A ready rule's name means that rule, even if a file has the same name."""
    return _checked(named_rules(names, constants))


def named_rules(names: RuleNames, constants: Constants | None) -> RuleSet:
    """As ``load_rules``, where the constants may be meant for rules that a result records."""
    ready, files = [], []
    items = [names] if isinstance(names, str) or not isinstance(names, Iterable) else list(names)
    for item in items:
        if not isinstance(item, str | os.PathLike | Rules):
            raise InputError(f"rules are names, paths or Rules, not {quoted(item)}")
    for item in dict.fromkeys(items):
        if isinstance(item, str) and item in READY_NAMES:
            ready.append(item)
        else:
            files.append(item if isinstance(item, Rules) else _read(os.fspath(item)))
    return RuleSet(tuple(ready), tuple(files), _typed(constants or {}))


def with_recorded(given: RuleSet, entries: object) -> tuple[RuleSet, list[Note]]:
    """``given`` and the rules that a result records, with notes on which of those apply.

    A file or constant that is given takes the place of a recorded one of the same name.
    """
    recorded = _from_record(entries)
    texts = {file.text for file in given.files}
    names = {file.name for file in given.files}
    others = [file for file in recorded.files if file.text not in texts]
    replaced = [file.name for file in others if file.name in names]
    applied = [*recorded.ready, *(f.name for f in recorded.files if f.name not in replaced)]
    for name, value in recorded.constants.items():
        is_kept = given.constants.get(name, value) == value
        (applied if is_kept else replaced).append(f"{name}={value}")
    notes: list[Note] = []
    if names_applied := printable(", ".join(applied)):
        notes.append(Remark(f"Applied the rules that the result records: {names_applied}."))
    if names_replaced := printable(", ".join(replaced)):
        instead = "what you gave under the same name was applied instead"
        notes.append(Caution(f"the result records {names_replaced}, but {instead}."))
    rules = RuleSet(
        tuple(dict.fromkeys(recorded.ready + given.ready)),
        (*(file for file in others if file.name not in names), *given.files),
        {**recorded.constants, **given.constants},
    )
    return _checked(rules), notes


def _from_record(entries: object) -> RuleSet:
    if not isinstance(entries, list | tuple):
        raise InputError(f'the result\'s "rules" must be a list, not {quoted(entries)}')
    ready, files = [], []
    constants: dict[str, int | str] = {}
    for number, entry in enumerate(entries, 1):
        where = f"rule {number} of the result"
        match entry:
            case {"name": str(name), "text": str(text)} if not entry.get("ready"):
                if not is_text(text):
                    raise InputError(f"{where} holds a NUL or a broken character")
                files.append(Rules(text, name))
            case {"name": name, "ready": True} if name in READY_NAMES and "text" not in entry:
                ready.append(name)
            case _:
                raise InputError(f"{where} is neither a file's name and text nor a ready rule")
        settings = entry.get("constants", {})
        if not isinstance(settings, Mapping):
            raise InputError(f"{where}: the constants must map names to values")
        for name, value in _typed(settings).items():
            if constants.setdefault(name, value) != value:
                raise InputError(f"{where} gives the constant {name} a second value")
    return RuleSet(tuple(dict.fromkeys(ready)), tuple(files), constants)


def _checked(rules: RuleSet) -> RuleSet:
    if rules.constants and not rules:
        raise InputError("constants are for rules, and no rules were given")
    return rules


def _read(path: str) -> Rules:
    from p2asp.readers.text.source import read_text

    if not os.path.lexists(path) and ":-" in path:
        raise InputError(
            f"{quoted(path)} is no file. Save rules in one, or in Python wrap them in p2asp.Rules"
        )
    if not os.path.lexists(path) and not Path(path).suffix:
        raise InputError(
            f"{printable(path)}: neither a file nor a ready rule ({', '.join(READY_NAMES)})"
            + suggestion(path, READY_NAMES)
        )
    return Rules(read_text(path), path)


def _typed(constants: Constants) -> dict[str, int | str]:
    typed: dict[str, int | str] = {}
    for name, value in constants.items():
        if not re.fullmatch(r"[a-z][A-Za-z0-9_]*", name) or name == "not":
            raise InputError(f"{quoted(name)} is no constant's name: start with a small letter")
        if isinstance(value, bool) or not isinstance(value, int | str) or not is_text(str(value)):
            raise InputError(f"the constant {name} must be a whole number or text")
        numeric = isinstance(value, str) and re.fullmatch(r"-?[0-9]{1,30}", value)
        typed[name] = int(value) if numeric else value
    return typed
