"""A set of values that is sure to hold those that a term can take, and arithmetic on such sets."""

import math
import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from p2asp.rules.tree import Signature

INF = math.inf
Other = str | tuple[str]  # Text, or a name such as ("true",).
BOTTOM, TOP = ("#inf",), ("#sup",)
UNKNOWN = ("#unknown",)  # Stands for every text, name and function.
_DEEPEST = 5  # Levels of functions that are told apart.
_HUGE = 2**80
_NUMERAL = re.compile(r"[-+]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][-+]?[0-9]+)?")


@dataclass(frozen=True)
class Values:
    """The numbers from ``low`` to ``high``, the ``others``, and functions by their arguments."""

    low: float = INF
    high: float = -INF
    others: frozenset[Other] = frozenset()
    functions: Mapping[Signature, tuple["Values", ...]] = field(default_factory=dict)

    def __bool__(self) -> bool:
        return self.has_numbers or self.has_more

    @property
    def has_numbers(self) -> bool:
        return self.low <= self.high

    @property
    def has_more(self) -> bool:
        return bool(self.others or self.functions)

    @property
    def magnitude(self) -> float:
        """Of the largest number, inside functions too."""
        inner = [part.magnitude for parts in self.functions.values() for part in parts]
        return max([0, -self.low, self.high, *inner])

    @property
    def size(self) -> float:
        if UNKNOWN in self.others:
            return INF
        inner = sum(product([part.size for part in parts]) for parts in self.functions.values())
        return max(0, self.high - self.low + 1) + len(self.others) + inner

    @cached_property
    def numerals(self) -> dict[str, float]:
        """The texts that people would read as numbers, such as ``03`` and ``2.5``."""
        texts = (text for text in self.others if isinstance(text, str))
        return {t: float(t.replace(",", ".")) for t in texts if _NUMERAL.fullmatch(t.strip())}

    def between(self, low: float, high: float) -> "Values":
        """Without the numbers outside these limits."""
        if low <= self.low and self.high <= high:
            return self
        kept = numbers(max(low, self.low), min(high, self.high))
        return Values(kept.low, kept.high, self.others, self.functions)


NOTHING = Values()
ANY = Values(-INF, INF, frozenset({UNKNOWN}))


def numbers(low: float, high: float) -> Values:
    if low > high:
        return NOTHING
    return Values(
        -INF if low < -_HUGE else min(low, _HUGE), INF if high > _HUGE else max(high, -_HUGE)
    )


def exactly(value: Any) -> Values:
    """``value`` is a number, text or ``(name, *arguments)``, as the solver reports them."""
    if isinstance(value, int):
        return Values(value, value)
    if isinstance(value, str):
        return Values(others=frozenset({value}))
    return function(value[0], [exactly(part) for part in value[1:]])


def function(name: str, arguments: Sequence[Values]) -> Values:
    if not arguments:
        return Values(others=frozenset({(name,)}))
    shallow = tuple(_cut(part, _DEEPEST) for part in arguments)
    return Values(functions={(name, len(arguments)): shallow})


def _cut(values: Values, depth: int) -> Values:
    if not values.functions:
        return values
    functions = {k: tuple(_cut(p, depth - 1) for p in v) for k, v in values.functions.items()}
    return replace(values, functions=functions) if depth else ANY


def union(every: Sequence[Values]) -> Values:
    if len(every) < 2:
        return every[0] if every else NOTHING
    functions = defaultdict(list)
    for each in every:
        for signature, arguments in each.functions.items():
            functions[signature].append(arguments)
    return Values(
        min(each.low for each in every),
        max(each.high for each in every),
        frozenset().union(*{each.others for each in every}),
        {signature: columns_of(rows) for signature, rows in functions.items()},
    )


def columns_of(rows: Sequence[Sequence[Values]]) -> tuple[Values, ...]:
    return tuple(map(union, zip(*rows, strict=True)))


def common(first: Values, second: Values) -> Values:
    if first is second or UNKNOWN in second.others:
        return first.between(second.low, second.high)
    if UNKNOWN in first.others:
        return second.between(first.low, first.high)
    functions = {
        signature: tuple(map(common, arguments, second.functions[signature]))
        for signature, arguments in first.functions.items()
        if signature in second.functions
    }
    others = first.others if first.others is second.others else first.others & second.others
    return Values(first.low, first.high, others, functions).between(second.low, second.high)


def widened(old: Values, new: Values) -> Values:
    """``new``, with any limit that has moved since ``old`` taken away."""
    functions = {
        signature: tuple(map(widened, old.functions.get(signature, arguments), arguments))
        for signature, arguments in new.functions.items()
    }
    low = -INF if old.has_numbers and new.low < old.low else new.low
    high = INF if old.has_numbers and new.high > old.high else new.high
    return Values(low, high, new.others, functions)


def product(factors: Sequence[float]) -> float:
    total: float = 1
    for factor in factors if all(factors) else [0]:
        total = total * factor if abs(total) <= _HUGE else math.copysign(INF, total) * factor
    return total


def unary(operator: str, value: Values) -> Values:
    if operator == "-":  # It applies to names too, whose sign is not kept here.
        return Values(-value.high, -value.low, value.others, value.functions)
    if operator == "~":
        return numbers(-value.high - 1, -value.low - 1)
    return numbers(max(0, value.low, -value.high), max(-value.low, value.high))


def binary(operator: str, left: Values, right: Values) -> Values:
    if not (left.has_numbers and right.has_numbers):
        return NOTHING
    left_size, right_size = max(-left.low, left.high), max(-right.low, right.high)
    match operator:
        case "..":
            return numbers(left.low, right.high)
        case "+":
            return numbers(left.low + right.low, left.high + right.high)
        case "-":
            return numbers(left.low - right.high, left.high - right.low)
        case "*":
            ends = [product([a, b]) for a in (left.low, left.high) for b in (right.low, right.high)]
            return numbers(min(ends), max(ends))
        case "\\":  # The remainder has the sign of the left side.
            return numbers(
                max(min(0, left.low), 1 - right_size), min(max(0, left.high), right_size - 1)
            )
        case "/":
            size = left_size if left_size == INF else left_size // max(1, right.low)
        case "**":
            is_huge = left_size > 1 and right.high * math.log2(left_size) > math.log2(_HUGE)
            size = INF if is_huge else 1 if left_size <= 1 else left_size ** max(0, right.high)
        case _:  # Bits.
            size = 2 * max(left_size, right_size) + 1
    return numbers(0 if min(left.low, right.low) >= 0 else -size, size)
