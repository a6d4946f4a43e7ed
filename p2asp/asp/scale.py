"""Fits numbers into clingo's 32-bit integers, which wrap silently."""

from bisect import bisect_right
from collections.abc import Iterable
from itertools import pairwise

from p2asp.messages.errors import Undecided

LARGEST = 500_000_000  # The encodings add up to four such numbers.


def fits(numbers: Iterable[int], largest: int = LARGEST) -> bool:
    return all(abs(number) <= largest for number in numbers)


class Scale:
    """Keeps 0, the order of the points, and every distance up to ``gap``. Longer gaps shrink.

    Where ``gap`` exceeds the time that all jobs take, none can fill one, so no answer changes.
    Points that fit as they are stay as they are, unless ``force`` is set.
    """

    def __init__(self, points: Iterable[int], gap: int, force: bool = False) -> None:
        self._points = self._images = sorted({0, *points})
        if force or not fits((self._points[0], self._points[-1])):
            images = [0]
            for left, right in pairwise(self._points):
                images.append(images[-1] + min(right - left, gap))
            zero = images[self._points.index(0)]
            self._images = [image - zero for image in images]
        if not fits((self._images[0], self._images[-1])):
            raise Undecided("the times are too many and too far apart for clingo's integers")
        self.is_shortened = self._images != self._points
        self.small = dict(zip(self._points, self._images, strict=True))

    def real(self, image: int) -> int:
        """The number behind an image, measured from the point at or before it."""
        index = max(0, bisect_right(self._images, image) - 1)
        return self._points[index] + image - self._images[index]
