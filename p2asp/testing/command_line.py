"""What the text of a shell command tells about the program and the files behind it."""

import contextlib
import os
import re
import shlex
import shutil
import sys

ON_WINDOWS = sys.platform == "win32"
_SHELL_REFUSALS = (126, 127)
_CMD_REFUSAL = 9009
_CMD_BUILT_INS = """
    assoc break call cd chdir cls color copy date del dir echo endlocal erase exit for ftype goto
    if md mkdir mklink move path pause popd prompt pushd rd rem ren rename rmdir set setlocal shift
    start time title type ver verify vol
"""


def files_named(line: str) -> list[str]:
    """Every path that a word of the command might stand for. Most will not exist."""
    words = re.split(r"""[\s"'<>|;&()=,]+""", line)
    words += [text for _, text in re.findall(r"""(["'])(.*?)\1""", line)]
    with contextlib.suppress(ValueError):
        words += shlex.split(line)
    words = [os.path.expandvars(os.path.expanduser(word)) for word in words if word]  # noqa: PTH111
    return [*words, *filter(None, map(shutil.which, words))]


def could_not_start(line: str, folder: str | None, code: int, errors: str) -> bool:
    """Whether a failure is the shell's, which found no program to run."""
    if not ON_WINDOWS:
        return code in _SHELL_REFUSALS and bool(re.match(r"\S*sh: ", errors))
    # cmd.exe mostly exits 1, as a crash does, and complains in the user's language.
    first = re.match(r'[\s@(]*(?:"([^"]+)"|([^\s"<>|&()]+))', os.path.expandvars(line))
    if code != 1 or not first:
        return code == _CMD_REFUSAL
    program = first[1] or first[2]
    if re.split(r"[./\\]", program)[0].lower() in _CMD_BUILT_INS.split():
        return False
    beside = os.path.join(folder or ".", program)  # noqa: PTH118
    return not (shutil.which(program) or shutil.which(beside) or os.path.isfile(beside))  # noqa: PTH113
