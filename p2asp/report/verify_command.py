"""The shell command that checks a page's result against the user's file."""

import os
import re
import shlex
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from p2asp.wording import printable


def result_name(page: str) -> str:
    """A name for the download that no browser will want to change."""
    stem = re.sub(r"[^\w.-]+", "-", Path(page).stem)[:100].strip(".-")
    return f"{stem or 'p2asp'}.result.json"


def verify_command(file: str, result: str, machines: int, reading: Mapping[str, Any]) -> str:
    """``reading`` holds the keywords that ``file`` was loaded with."""
    words = ["p2asp", "verify", f"./{file}" if re.match("-.", file) else file, result]
    words += ["-m", str(machines)]
    for key, value in reading.items():
        flag = "--" + key.replace("_", "-")
        if key == "columns":
            words += [f"--column={role}={name}" for role, name in value.items()]
        else:
            words.append(flag if value is True else f"{flag}={value}")
    return " ".join(map(_shell_word, words))


def _shell_word(word: str) -> str:
    if printable(word) == word:
        return shlex.quote(word)
    # A page cannot show control characters or bytes that are not text, so these are spelled out.
    return "$'" + "".join(f"\\x{byte:02x}" for byte in os.fsencode(word)) + "'"
