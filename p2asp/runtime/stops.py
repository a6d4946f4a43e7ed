"""Lets Ctrl-C and SIGTERM stop a search, but not the delivery of what it has found.

A stop raises KeyboardInterrupt. Inside ``stops_held`` the first one waits instead, until the work
reaches a ``stoppable`` part or ends. A second Ctrl-C never waits.
"""

import contextlib
import signal
import threading
from collections.abc import Callable, Iterator
from dataclasses import dataclass


@dataclass
class _Stops:
    are_held: bool | None = None  # None outside any ``stops_held``.
    is_waiting: bool = False
    count: int = 0  # Since the outermost ``stops_held`` began.


_stops = _Stops()


def _stop(*_: object) -> None:
    _stops.count += 1
    _stops.is_waiting = bool(_stops.are_held) and _stops.count == 1
    if not _stops.is_waiting:
        raise KeyboardInterrupt


@contextlib.contextmanager
def _handled(number: int, usual: object, handler: Callable[..., None]) -> Iterator[None]:
    """A program's own handler is left alone."""
    is_ours = _is_main_thread() and signal.getsignal(number) == usual
    if is_ours:
        signal.signal(number, handler)
    try:
        yield
    finally:
        if is_ours:
            signal.signal(number, usual)  # type: ignore[arg-type]


def _is_main_thread() -> bool:
    return threading.current_thread() is threading.main_thread()


@contextlib.contextmanager
def _holding(are_held: bool) -> Iterator[None]:
    if not _is_main_thread():  # No other thread ever hears a signal.
        yield
        return
    before, _stops.are_held = _stops.are_held, are_held
    try:
        yield
    finally:
        _stops.are_held = before


@contextlib.contextmanager
def stops_held() -> Iterator[None]:
    """A stop that still waits at the end has nothing left to stop, unless it was taken."""
    if _is_main_thread() and _stops.are_held is None:
        _stops.count, _stops.is_waiting = 0, False
    with _handled(signal.SIGINT, signal.default_int_handler, _stop), _holding(True):
        yield


@contextlib.contextmanager
def stoppable() -> Iterator[None]:
    with _holding(False):
        if take_held_stop():
            raise KeyboardInterrupt
        yield


def is_stopped_twice() -> bool:
    """Then the user wants the end, and whoever catches KeyboardInterrupt must raise it again."""
    return _stops.count > 1


def take_held_stop() -> bool:
    if not (_is_main_thread() and _stops.is_waiting):
        return False
    _stops.is_waiting = False
    return True


@contextlib.contextmanager
def sigterm_as_interrupt() -> Iterator[list[int]]:
    """Yields a list that is no longer empty once the signal has come."""
    received: list[int] = []

    def interrupt(number: int, _: object) -> None:
        # The program `timeout` signals twice, and the second must not stop the saving.
        if not received:
            received.append(number)
            _stop()

    with _handled(signal.SIGTERM, signal.SIG_DFL, interrupt):
        yield received
