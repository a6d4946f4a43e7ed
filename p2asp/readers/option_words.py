"""Spells reading options as a command line gives them."""

import os
import re
import shlex
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from p2asp.messages.wording import printable


def option_words(reading: Mapping[str, Any]) -> Iterator[str]:
    """``reading`` holds keywords of ``load``."""
    for key, value in reading.items():
        flag = "--column" if key == "columns" else "--" + key.replace("_", "-")
        if key in ("reverse", "ignore_unknown", "free_manual", "pause"):
            yield flag
        elif isinstance(value, Mapping):
            for name, item in value.items():
                yield from flag_words(flag, f"{name}={_listed(item)}")
        else:
            yield from flag_words(flag, f"{value:g}" if isinstance(value, float) else str(value))


def options_text(reading: Mapping[str, Any]) -> str:
    return shell_line(option_words(reading))


def flag_words(flag: str, value: str) -> list[str]:
    """A value that begins with a dash must not be taken for another option."""
    return [f"{flag}={value}"] if re.match("-.", value) else [flag, value]


def shell_line(words: Iterable[str], system: str = os.name) -> str:
    return " ".join(map(_windows_word if system == "nt" else _shell_word, words))


def _listed(value: object) -> str:
    if not isinstance(value, list):
        return str(value)
    return ",".join("..".join(map(str, v)) if isinstance(v, list) else str(v) for v in value)


def _shell_word(word: str) -> str:
    if printable(word) == word:
        return shlex.quote(word)
    # Control characters, and bytes that are not text, cannot be shown, so they are spelled out.
    try:
        data = os.fsencode(word)
    except UnicodeError:
        data = word.encode(errors="backslashreplace")
    return "$'" + "".join(f"\\x{byte:02x}" for byte in data) + "'"


def _windows_word(word: str) -> str:
    """For cmd.exe, which expands % even inside quotes."""
    if re.fullmatch(r"[\w.:/\\=-]+", word):
        return word
    # A backslash before a quote would escape it, so those are doubled, as quotes themselves are.
    pieces = (re.sub(r'(\\+)(?="|$)', r"\1\1", piece) for piece in printable(word).split("%"))
    return "^%".join(piece and '"' + piece.replace('"', '""') + '"' for piece in pieces) or '""'
