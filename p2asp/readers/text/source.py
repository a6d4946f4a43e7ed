"""The one place where input is opened, measured and decoded."""

import os
import re
import stat
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cached_property
from pathlib import Path
from typing import Any, BinaryIO

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.readers import limits
from p2asp.readers.notes import Notes
from p2asp.readers.text.decoding import decode
from p2asp.readers.text.json_text import parse_json

FilePath = str | os.PathLike[str]
OFFICE = b"\xd0\xcf\x11\xe0"  # How .xls and .mpp files begin.
_OPENING_FENCE = re.compile(r"\s*```[\w-]*[ \t]*(?=[\r\n])")


class Source:
    """The bytes of one file. Its text and its JSON are worked out once, when first needed."""

    def __init__(self, data: bytes, name: str, encoding: str | None = None) -> None:
        self.data, self.name, self.encoding = data, name, encoding
        self.notes = Notes()
        self.is_guessed = False  # Whether the code page of the text was.

    @property
    def is_workbook(self) -> bool:
        return self.data.startswith((b"PK\x03\x04", OFFICE))

    @cached_property
    def text(self) -> str:
        text, warnings = decode(self.data, self.encoding, guess=True)
        self.notes += warnings
        self.is_guessed = bool(warnings)
        text = text.rstrip("\x1a")  # The end-of-file mark of DOS programs.
        if (fence := _OPENING_FENCE.match(text)) and text.rstrip().endswith("\n```"):
            text = text.rstrip()[fence.end() : -3]
        if not text or text.isspace():
            raise InputError("the file is empty")
        return text

    @cached_property
    def json(self) -> Any:
        return parse_json(self.text)


@contextmanager
def naming(place: str) -> Iterator[None]:
    """Puts ``place`` in front of any InputError raised inside."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{printable(place)}: {error}") from None


def name_of(path: FilePath) -> str:
    """What messages call the file."""
    return "standard input" if os.fspath(path) == "-" else os.fspath(path)


def read_bytes(path: FilePath) -> bytes:
    """The content of a file, or of standard input for ``-``."""
    with naming(name_of(path)):
        try:
            if os.fspath(path) != "-":
                with Path(path).open("rb") as stream:
                    status = os.fstat(stream.fileno())
                    limits.FILE_BYTES.check(status.st_size if stat.S_ISREG(status.st_mode) else 0)
                    return _read_within_limit(stream)
            if sys.stdin is None:
                raise InputError("it is closed")
            if hasattr(sys.stdin, "buffer"):
                return _read_within_limit(sys.stdin.buffer)
            return sys.stdin.read().encode()
        except InputError:
            raise
        except (OSError, ValueError) as error:
            raise InputError(f"cannot read: {getattr(error, 'strerror', None) or error}") from None


def side_source(table: FilePath | bytes, option: str) -> Source:
    """The table that an option such as --deadlines gives, as a path or as its content."""
    if isinstance(table, bytes):
        return Source(table, f"the {option} table")
    return Source(read_bytes(table), name_of(table))


def read_text(path: FilePath) -> str:
    """The text of a UTF-8, UTF-16 or UTF-32 file."""
    data = read_bytes(path)
    with naming(name_of(path)):
        return decode(data, None, guess=False)[0]


def _read_within_limit(stream: BinaryIO) -> bytes:
    chunks, size = [], 0
    while chunk := stream.read(1 << 20):
        size += len(chunk)
        limits.FILE_BYTES.check(size)
        chunks.append(chunk)
    return b"".join(chunks)
