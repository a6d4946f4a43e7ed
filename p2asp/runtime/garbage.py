"""Keeps Python's cycle collector out of work that makes many objects and no cycles."""

import contextlib
import gc
from collections.abc import Iterator

_MANY_OBJECTS = 200_000


@contextlib.contextmanager
def collection_paused() -> Iterator[None]:
    """In a process with a large heap, one full collection costs more than a whole solve."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if was_enabled:
            if gc.get_count()[0] > _MANY_OBJECTS and not gc.get_freeze_count():
                # This makes them old at once, without the two scans that would take them there.
                gc.freeze()
                gc.unfreeze()
            gc.enable()
