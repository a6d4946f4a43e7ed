"""The shell command that checks a page's result against the user's file."""

import re
from pathlib import Path

from p2asp.model.values import UNLIMITED
from p2asp.readers.option_words import shell_line


def result_name(page: str) -> str:
    """A name for the download that no browser will want to change."""
    stem = re.sub(r"[^\w.-]+", "-", Path(page).stem)[:100].strip(".-")
    return f"{stem or 'p2asp'}.result.json"


def verify_command(file: str, page: str, machines: int | None) -> str:
    """It needs no reading options, because the result records them."""
    paths = (f"./{path}" if re.match("-.", path) else path for path in (file, page))
    return shell_line(["p2asp", "verify", *paths, "-m", str(machines or UNLIMITED)])
