"""Reads a file as an earlier version did, so that the results which that saved still fit it."""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from p2asp.model.fingerprint import EDITION

# The editions that brought these. Before, what remains of a job was rounded up to a slot, and
# choices, roles and working weeks were not read from tables.
EXACT_REMAINDERS, TEAMS = 2, 3
_CURRENT = ContextVar("edition", default=EDITION)


@contextmanager
def as_of_edition(edition: int) -> Iterator[None]:
    token = _CURRENT.set(edition)
    try:
        yield
    finally:
        _CURRENT.reset(token)


def reads(edition: int = EDITION) -> bool:
    """Whether this reading knows what that edition brought."""
    return _CURRENT.get() >= edition
