"""Decides whether a command may write a file.

No command replaces a file that it reads, or one that the user did not name as its output.
"""

import argparse
import os
import sys
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.rules.loading import READY_NAMES
from p2asp.runtime.files import is_same_file, is_stream, write_atomically

# The arguments, of any command, that name one file to read. ``-`` is standard input.
_READ_ARGUMENTS = ("file", "deadlines", "resources", "schedule")
# Lists what an export wrote, with checksums, so that the next one knows what it may replace.
_EXPORT_RECORD = ".p2asp-export"


def files_read(arguments: argparse.Namespace) -> Iterator[str]:
    """The inputs that the arguments name."""
    yield from filter(None, (getattr(arguments, key, None) for key in _READ_ARGUMENTS))
    yield from (name for name in getattr(arguments, "rules", ()) if name not in READY_NAMES)


def output_file(arguments: argparse.Namespace) -> str | None:
    """What ``-o`` names, once it is checked. None stands for standard output."""
    if arguments.output in (None, "", "-"):
        return None
    check_output(arguments.output, files_read(arguments))
    return str(arguments.output)


def check_output(output: str | Path, inputs: Iterable[str]) -> None:
    """Refuses an output that cannot be written or is an input. Call it before any work is done."""
    name = printable(str(output))
    if Path(output).is_dir():
        raise InputError(f"{name}: cannot write: it is a folder")
    if not Path(output).absolute().parent.is_dir():
        raise InputError(f"{name}: cannot write: the folder does not exist")
    for read in inputs:
        if is_same_file(output, _standard_input() if read == "-" else read):
            known_as = "standard input" if read == "-" else printable(read)
            which = "" if known_as == name else f" ({known_as})"
            raise InputError(
                f"{name} is the input{which}: the output would replace an input file; "
                "write to another file"
            )
    folder = os.path.dirname(os.path.realpath(output))  # noqa: PTH120
    if not is_stream(Path(output)) and not os.access(folder, os.W_OK):
        raise InputError(f"{name}: cannot write: the folder is not writable")


def holds(path: Path, content: str | bytes) -> bool:
    """Whether the file has exactly this content, so that nothing needs writing."""
    data = _as_bytes(content)
    return path.is_file() and path.stat().st_size == len(data) and path.read_bytes() == data


def check_unused(path: Path) -> None:
    """Refuses to put a file under a name that we chose, if something already has that name."""
    if os.path.lexists(path):
        raise InputError(
            f"{printable(str(path))} already exists with other content, so nothing was written; "
            "move it away, or name another folder"
        )


def made_folder(name: str | Path) -> Path:
    try:
        Path(name).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        message = f"{printable(str(name))}: cannot make a folder: {error.strerror}"
        raise InputError(message) from None
    return Path(name)


def export(folder: str, files: Mapping[str, str | bytes], inputs: Iterable[str]) -> None:
    """Writes ``files``, by their paths inside ``folder``, or none of them if one is refused.

    It replaces only what an earlier export wrote and nobody has changed since.
    """
    root, inputs = made_folder(folder), list(inputs)
    record = root / _EXPORT_RECORD
    written = record.read_text("utf-8", "replace").splitlines() if record.is_file() else []
    changed = {name: content for name, content in files.items() if not holds(root / name, content)}
    for name in changed:
        path = root / name
        if path.exists():
            check_output(path, inputs)
        if not (path.is_file() and _record_line(name, path.read_bytes()) in written):
            check_unused(path)
    # A file of the user's that happens to equal ours stays the user's.
    lines = [_record_line(name, _as_bytes(content)) for name, content in changed.items()]
    if lines:
        # The record goes first and keeps its old lines, so an interrupted export can be repeated.
        write_atomically(record, "".join(f"{line}\n" for line in dict.fromkeys(written + lines)))
    for name, content in changed.items():
        made_folder((root / name).parent)
        write_atomically(root / name, content)


def _record_line(name: str, data: bytes) -> str:
    import hashlib

    return f"{hashlib.sha256(data).hexdigest()}  {printable(name)}"


def _as_bytes(content: str | bytes) -> bytes:
    return content.encode() if isinstance(content, str) else content


def _standard_input() -> int:
    """Its file descriptor, or -1 if it has none."""
    try:
        return sys.stdin.fileno()
    except (AttributeError, OSError, ValueError):
        return -1
