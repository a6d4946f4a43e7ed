"""Writes output files so that a crash never leaves half of one."""

import contextlib
import os
import re
import shutil
from pathlib import Path

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable


def write_atomically(path: str | os.PathLike[str], content: str | bytes) -> None:
    """Replaces the file at ``path`` with ``content`` (text as UTF-8), or leaves it as it was."""
    data = content.encode("utf-8") if isinstance(content, str) else content
    target = Path(path)
    try:
        if (descriptor := _descriptor(target)) is not None:
            with open(descriptor, "wb", closefd=False) as stream:
                stream.write(data)
        elif is_stream(target):
            target.write_bytes(data)
        else:
            _replace(target.resolve(), data)
    except OSError as error:
        raise InputError(f"{printable(str(path))}: cannot write: {error.strerror}") from None


def is_stream(path: Path) -> bool:
    """Whether it is a pipe, a device or an open stream, which is written to and never replaced."""
    return _descriptor(path) is not None or (path.exists() and not path.is_file())


def is_same_file(output: str | Path, other: str | int) -> bool:
    """Whether ``output`` is, under any name, the file with the path or descriptor ``other``.

    A pipe or a device is never replaced, so it does not count.
    """
    try:
        status = os.stat(other)  # noqa: PTH116
        return Path(output).is_file() and os.path.samestat(Path(output).stat(), status)
    except (OSError, ValueError):
        return False


def _descriptor(path: Path) -> int | None:
    """The number behind a name such as /dev/stdout, where the shell may have opened a log."""
    numbered = re.fullmatch(r"/(?:dev|proc/self)/fd/([0-9]{1,9})", str(path))
    return int(numbered[1]) if numbered else {"/dev/stdout": 1, "/dev/stderr": 2}.get(str(path))


def _replace(target: Path, data: bytes) -> None:
    draft = target.with_name(f".p2asp-{os.urandom(6).hex()}.tmp")
    try:
        with draft.open("xb") as stream:
            stream.write(data)
            stream.flush()
            os.fsync(stream.fileno())
        with contextlib.suppress(FileNotFoundError):
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)
