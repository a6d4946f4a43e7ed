"""Lengths in the file's unit, in which plans with different slots can be compared."""

from fractions import Fraction

from p2asp.display.times import Times
from p2asp.model.instance import Instance
from p2asp.model.units import exact_slot_length


def in_file_unit(instance: Instance, slots: int) -> Fraction:
    return slots * exact_slot_length(instance)


def length_in_words(instance: Instance, amount: Fraction) -> str:
    """``amount`` need not be a whole number of the instance's slots."""
    slots = amount / exact_slot_length(instance)
    if slots.denominator > 1:
        finer = float(exact_slot_length(instance) / slots.denominator)
        instance = Instance([], calendar=instance.calendar, unit=instance.unit, slot_length=finer)
    return Times(instance).length(slots.numerator)
