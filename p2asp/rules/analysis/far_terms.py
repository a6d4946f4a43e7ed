"""How terms move when an instance of a rule is shifted to later slots: step 1 of ``slots``."""

import math
from collections import defaultdict, deque
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from fractions import Fraction
from typing import NamedTuple

from p2asp.messages.errors import InputError
from p2asp.rules.analysis.ranges import INF
from p2asp.rules.analysis.scopes import Scope
from p2asp.rules.tree import SLOT, Function, Operation, Rule, Signature, Term, Variable, variables

_ENDLESS = (
    "slot/1 has no end, and this rule may depend on all of it. Bound the slot by a number or by a"
    " job's start, as in slot(T), T < 100"
)


class NoSafeCut(InputError):
    """``rule`` may be able to tell every cut of ``slot/1`` from an endless one."""

    def __init__(self, rule: Rule) -> None:
        super().__init__(f"{rule.place}: {_ENDLESS}")
        self.rule = rule


def require(holds: object, rule: Rule) -> None:
    if not holds:
        raise NoSafeCut(rule)


@dataclass(eq=False)
class Mover:
    """A variable, a quotient or a column of a predicate, whose values have no known end.

    One step of it is ``unit`` slots: 1 for ``T`` in ``slot(T)``, and 5 for ``T/5``. Its value
    times its unit is its *position*. The unit stays 0 if it never meets a slot, like a depth found
    by recursion. Such a number only seems endless, and a shift leaves it as it is.
    """

    unit: int = 0


class Line(NamedTuple):
    """A sum of multiples of movers, plus a number from ``low`` to ``high``."""

    factors: Mapping[Mover, int]
    low: float = 0
    high: float = 0

    @property
    def slack(self) -> float:
        return max(-self.low, self.high)

    def times(self, number: int) -> "Line":
        if not number:
            return Line({})
        factors = {mover: factor * number for mover, factor in self.factors.items()}
        return Line(factors, *sorted((self.low * number, self.high * number)))

    def plus(self, other: "Line") -> "Line":
        movers = {**self.factors, **other.factors}
        sums = {each: self.factors.get(each, 0) + other.factors.get(each, 0) for each in movers}
        factors = {mover: factor for mover, factor in sums.items() if factor}
        return Line(factors, self.low + other.low, self.high + other.high)

    def minus(self, other: "Line") -> "Line":
        return self.plus(other.times(-1))


class Motion:
    """What all the rules together say about their movers."""

    def __init__(self) -> None:
        self.columns: dict[tuple[Signature, int], Mover] = defaultdict(Mover)
        self.slot = self.columns[SLOT, 0]
        self._ratios: dict[Mover, list[tuple[Mover, Fraction, Rule]]] = defaultdict(list)
        self._marks: list[tuple[Mover, float, Rule]] = []
        self._cycles: list[tuple[Mover, int]] = []

    def keep_pace(self, one: Mover, other: Mover, ratio: Fraction, rule: Rule) -> None:
        """A step of ``other`` must be as long as ``ratio`` steps of ``one``."""
        self._ratios[one].append((other, ratio, rule))
        self._ratios[other].append((one, 1 / ratio, rule))

    def mark(self, mover: Mover, value: float, rule: Rule) -> None:
        """The rule may treat the values of ``mover`` up to this one as special."""
        self._marks.append((mover, value, rule))

    def cycle(self, mover: Mover, steps: int) -> None:
        """A shift must move ``mover`` by a multiple of ``steps``."""
        self._cycles.append((mover, steps))

    def find_units(self) -> None:
        """Refuses a mover that would need two units, or part of a slot, as ``p(2*T)`` would."""
        self.slot.unit = 1
        waiting = deque([self.slot])
        while waiting:
            known = waiting.popleft()
            for mover, ratio, rule in self._ratios[known]:
                if not mover.unit:
                    mover.unit = math.ceil(known.unit * ratio)
                    waiting.append(mover)
                require(mover.unit == known.unit * ratio, rule)
        for mover, value, rule in self._marks:
            require(value < INF or not mover.unit, rule)

    @property
    def last_mark(self) -> float:
        """The last position that any rule treats as special."""
        marks = (mover.unit * value for mover, value, _ in self._marks if mover.unit)
        return max(marks, default=0)

    @property
    def block(self) -> int:
        """The least shift that moves every mover by whole steps."""
        return math.lcm(*(mover.unit for mover in self._ratios if mover.unit))

    @property
    def period(self) -> int:
        """The least shift that also completes every cycle."""
        lengths = (mover.unit * steps for mover, steps in self._cycles if mover.unit)
        return math.lcm(self.block, *lengths)


@dataclass
class Terms:
    """Reads the terms of one scope as lines, and refuses those that are none, such as ``T*T``."""

    rule: Rule
    scope: Scope
    motion: Motion
    mover_of: Callable[[Term], Mover]  # For a variable or a quotient.
    on_zero: Callable[[Line], None]  # Told of each line that is sure to be 0.

    def is_bounded(self, term: Term) -> bool:
        return all(self.scope.value(Variable(name)).magnitude < INF for name in variables(term))

    def line(self, term: Term) -> Line:
        if self.is_bounded(term):
            return self._bounded(term)
        if isinstance(term, Variable):
            return Line({self.mover_of(term): 1})
        assert isinstance(term, Function | Operation)
        lines = [self.line(part) for part in term.arguments]
        if not any(line.factors for line in lines):  # As in (T\7)*2.
            return self._bounded(term)
        require(all(line.slack < INF for line in lines), self.rule)
        require(isinstance(term, Operation) and len(lines) == 2, self.rule)
        left, right = lines
        match term:
            case Operation("+"):
                return left.plus(right)
            case Operation("-"):
                return left.minus(right)
            case Operation("..") if left.factors == right.factors:
                return Line(left.factors, min(left.low, right.low), max(left.high, right.high))
            case Operation("*") if left.factors:
                return left.times(self._number(right))
            case Operation("*"):
                return right.times(self._number(left))
            case Operation("\\") if divisor := self._number(right):
                self.motion.cycle(self.settle(left), abs(divisor))
                return self._bounded(term)
            case Operation("/") if (divisor := self._number(right)) > 0:
                self.settle(left)
                quotient = Line({self.mover_of(term): 1})
                self.on_zero(left.minus(quotient.times(divisor)).minus(Line({}, 0, divisor - 1)))
                return quotient
        raise NoSafeCut(self.rule)

    def settle(self, line: Line, size: float = 0) -> Mover:
        """Marks where the line's one mover takes it past all numbers of this size."""
        require(len(line.factors) == 1, self.rule)
        (mover,) = line.factors
        self.motion.mark(mover, size + line.slack, self.rule)
        return mover

    def _bounded(self, term: Term) -> Line:
        values = self.scope.value(term)
        return Line({}, values.low, values.high) if values.has_numbers else Line({})

    def _number(self, line: Line) -> int:
        require(not line.factors and line.low == line.high, self.rule)
        return int(line.low)
