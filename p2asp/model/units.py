"""Gives a number of slots in the unit of the file that an instance was read from."""

from fractions import Fraction

from p2asp.messages.wording import printable
from p2asp.model.instance import Instance


def exact_slot_length(instance: Instance) -> Fraction:
    """The slot length as the fraction that its float stands for, such as a third."""
    near = Fraction(instance.slot_length).limit_denominator(1_000_000)
    return near if float(near) == instance.slot_length else Fraction(instance.slot_length)


def in_units(instance: Instance, slots: int) -> int | float:
    """``slots`` as a number in the file's unit."""
    amount = slots * exact_slot_length(instance)
    return int(amount) if amount.denominator == 1 else float(amount)


def time_in_words(instance: Instance, slots: int) -> str:
    """``2.5 days``, ``1 hour``, or where the file names no unit ``3 slots``."""
    amount = in_units(instance, slots)
    number = f"{amount:,}" if isinstance(amount, int) else f"{amount:,.4f}".rstrip("0").rstrip(".")
    unit = printable(instance.unit or ("slot" if instance.slot_length == 1 else "time unit"))
    is_bare = abs(amount) == 1 or unit.endswith("s") or len(unit) < 3  # As in "ms" or "h".
    return f"{number} {unit}{'' if is_bare else 's'}"
