"""The shell command that checks a page's result against the user's file."""

import os
import re
import shlex
from pathlib import Path

from p2asp.values import UNLIMITED
from p2asp.wording import printable


def result_name(page: str) -> str:
    """A name for the download that no browser will want to change."""
    stem = re.sub(r"[^\w.-]+", "-", Path(page).stem)[:100].strip(".-")
    return f"{stem or 'p2asp'}.result.json"


def verify_command(file: str, page: str, machines: int | None, system: str = os.name) -> str:
    """It needs no reading options, because the result records them."""
    paths = (f"./{path}" if re.match("-.", path) else path for path in (file, page))
    quote = _windows_word if system == "nt" else _posix_word
    return " ".join(["p2asp", "verify", *map(quote, paths), "-m", str(machines or UNLIMITED)])


def _posix_word(word: str) -> str:
    if printable(word) == word:
        return shlex.quote(word)
    # A page cannot show control characters or bytes that are not text, so these are spelled out.
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"


def _windows_word(word: str) -> str:
    """For cmd.exe. No file name there holds a double quote, but % is expanded even inside them."""
    if re.fullmatch(r"[\w.:/\\-]+", word):
        return word
    # A backslash before a quote would escape it, so those are doubled.
    pieces = (re.sub(r"(\\+)$", r"\1\1", piece) for piece in printable(word).split("%"))
    return "^%".join(f'"{piece}"' if piece else "" for piece in pieces)
