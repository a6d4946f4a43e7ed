"""Puts users' text and numbers into messages."""

import difflib
import re
from collections.abc import Iterable, Mapping, Sequence

# Control characters, line separators, bidirectional overrides and lone surrogates.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\u202a-\u202e\u2066-\u2069\ud800-\udfff]")


def printable(text: str) -> str:
    """One line of text that cannot steer a terminal."""
    return _UNPRINTABLE.sub(lambda match: ascii(match[0])[1:-1], text)


def quoted(value: object, limit: int = 120) -> str:
    """A value as a message shows it: text in quotes, cut if it is very long."""
    text = printable(value if isinstance(value, str) else repr(value))
    if len(text) > limit:
        text = text[: limit - 3] + "..."
    return f'"{text}"' if isinstance(value, str) else text


def counted(count: int, noun: str, plural: str = "") -> str:
    """``1 job``, ``1,200 jobs``."""
    return f"{count:,} {noun if count == 1 else plural or noun + 's'}"


def on_machines(count: int | None) -> str:
    return "on unlimited machines" if count is None else f"on {counted(count, 'machine')}"


def listed(names: Sequence[str], limit: int = 8) -> str:
    """Quoted names, and how many more there are."""
    shown = ", ".join(quoted(name) for name in names[:limit])
    return shown if len(names) <= limit else f"{shown} and {len(names) - limit:,} more"


def with_counts(counts: Mapping[str, int], limit: int = 20) -> str:
    """``"owner" (12), "team" (3)``."""
    shown = [f"{quoted(name, 40)} ({count:,})" for name, count in counts.items()]
    more = f" and {len(shown) - limit:,} more" if len(shown) > limit else ""
    return ", ".join(shown[:limit]) + more


def suggestion(wrong: str, known: Iterable[str]) -> str:
    """``; did you mean "x"?`` for the nearest known name, or nothing if none is near."""
    by_folded = {name[:200].casefold(): name for name in known}
    near = difflib.get_close_matches(wrong[:200].casefold(), by_folded, n=1, cutoff=0.5)
    return f"; did you mean {quoted(by_folded[near[0]])}?" if near else ""
