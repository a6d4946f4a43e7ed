"""Calls a library in a child process, so that what it prints, or its crash, cannot reach us."""

from collections.abc import Callable
from typing import TypeVar

from p2asp.messages.errors import InputError
from p2asp.messages.wording import printable
from p2asp.parallel.child import Abandoned, Died, borrowed

T = TypeVar("T")
_MOST_SECONDS = 300


def call_library(library: str, function: Callable[..., T], *arguments: object) -> T:
    """What ``function`` returns. Every failure becomes an InputError that names ``library``."""
    with borrowed(library) as child:
        try:
            return child.call(function, *arguments, seconds=_MOST_SECONDS)
        except InputError as error:
            refusal = error  # Raised below, since it leaves the child fit for the next file.
        except Abandoned:
            raise InputError(f"{library} did not read the file within {_MOST_SECONDS} s") from None
        except Died as death:
            raise InputError(f"{library} crashed on the file ({death})") from None
        except Exception as error:
            raise InputError(f"{library} failed ({printable(repr(error)[:300])})") from None
    raise refusal
