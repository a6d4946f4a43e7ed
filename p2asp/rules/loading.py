"""Turns names and paths into rule texts, which can travel to other processes."""

import os
import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

from p2asp.errors import InputError
from p2asp.values import is_text
from p2asp.wording import printable, quoted, suggestion

READY_NAMES = ("exclusive", "resource", "machine", "downtime", "lag", "together", "hard-deadlines")

RuleNames = str | os.PathLike[str] | Iterable[str | os.PathLike[str]]
Constants = Mapping[str, int | str]


@dataclass(frozen=True)
class RuleFile:
    name: str
    text: str


@dataclass(frozen=True)
class RuleSet:
    ready: tuple[str, ...] = ()
    files: tuple[RuleFile, ...] = ()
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
    ready, files = [], []
    for name in [names] if isinstance(names, str | os.PathLike) else dict.fromkeys(names):
        if isinstance(name, str) and name in READY_NAMES:
            ready.append(name)
        else:
            files.append(_read(os.fspath(name)))
    rules = RuleSet(tuple(ready), tuple(files), _typed(constants or {}))
    if rules.constants and not rules:
        raise InputError("constants are for rules, and no rules were given")
    return rules


def _read(path: str) -> RuleFile:
    from p2asp.readers.text.source import read_text

    if not os.path.lexists(path) and not Path(path).suffix:
        raise InputError(
            f"{printable(path)}: neither a file nor a ready rule ({', '.join(READY_NAMES)})"
            + suggestion(path, READY_NAMES)
        )
    # clingo ends a comment only at \n, so with other line ends one would swallow the next rules.
    return RuleFile(path, re.sub("\r\n?", "\n", read_text(path)))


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
