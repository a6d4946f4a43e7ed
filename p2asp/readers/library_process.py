"""Calls a library in a child process, so that what it prints, or its crash, cannot reach us."""

from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

from p2asp.messages.errors import InputError, Undecided
from p2asp.messages.wording import printable
from p2asp.parallel.child import Abandoned, Died, borrowed

T = TypeVar("T")
MOST_SECONDS = 300


def call_library(library: str, function: Callable[..., T], *arguments: object) -> T:
    """What ``function`` returns. Every failure becomes an InputError that names ``library``."""
    with failures_of(library), borrowed(library) as child:
        try:
            return child.call(function, *arguments, seconds=MOST_SECONDS)
        except InputError as error:
            refusal = error  # Raised below, since it leaves the child fit for the next file.
    raise refusal


@contextmanager
def failures_of(library: str) -> Iterator[None]:
    try:
        yield
    except (InputError, Undecided):
        raise
    except Abandoned:
        raise InputError(f"{library} did not read the file within {MOST_SECONDS} s") from None
    except Died as death:
        raise InputError(f"{library} crashed on the file ({death})") from None
    except Exception as error:
        raise InputError(f"{library} failed ({printable(repr(error)[:300])})") from None
