"""Writes a number the way that the cell which gets it has one."""

import math
import re
from fractions import Fraction

from p2asp.explanation.edits.reading import Place, Reading

# A mark before three digits may be one of thousands, so such a number is not read or written.
_ONE_NUMBER = re.compile(r"([^0-9.,]*)([0-9]+(?:[.,](?![0-9]{3}\b)[0-9]+)?)([^0-9]*)")
_STEPS = (Fraction(1), Fraction(1, 10), Fraction(1, 100))


def number_in(text: str) -> Fraction | None:
    """The number in ``3``, ``2,5 days`` or ``Week 3``. None if there are several, or none."""
    match = _ONE_NUMBER.fullmatch(text)
    return Fraction(match[2].replace(",", ".")) if match else None


def renumbered(reading: Reading, place: Place, amount: Fraction) -> str:
    """The text of a place that holds one number, with ``amount`` for that number."""
    before, unit = _ONE_NUMBER.split(reading.text(place))[1::2]
    if amount == 1:
        unit = re.sub("(hour|day|week|month)s", r"\1", unit)
    return before + marked(reading, place, amount) + unit


def with_unit(reading: Reading, place: Place, amount: Fraction) -> str:
    number, unit = marked(reading, place, amount), reading.instance.unit
    return f"{number} {unit}{'s' * (amount != 1)}" if unit else number


def marked(reading: Reading, place: Place, amount: Fraction) -> str:
    """``amount`` with the decimal mark of the place."""
    has_comma = re.search("[0-9],[0-9]{1,2}(?![0-9])", reading.text(place))
    return decimal(amount).replace(".", reading.options.decimal or ("," if has_comma else "."))


def decimal(amount: Fraction) -> str:
    whole, hundredths = divmod(math.floor(abs(amount) * 100), 100)
    return f"{'-' * (amount < 0)}{whole}.{hundredths:02}".rstrip("0").rstrip(".")


def rounded_down(amount: Fraction, tolerance: Fraction) -> Fraction:
    """With the fewest decimals that lose less than ``tolerance``, and leave something."""
    roundings = [amount // step * step for step in _STEPS]
    return next((each for each in roundings if each and amount - each < tolerance), roundings[-1])


def rounded_up(amount: Fraction) -> Fraction:
    """Exact if that takes few decimals, and otherwise whole."""
    return amount if amount % _STEPS[-1] == 0 else Fraction(math.ceil(amount))
