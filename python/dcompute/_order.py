"""Comparisons that hold for every point of two balls, or are refused."""

from __future__ import annotations

import math

from dcompute._errors import UndecidedError
from dcompute._native import core
from dcompute._numbers import Ratio, add, subtract, times, whole


def _length(x: core.Ball) -> int:
    return x.parts()[0].bit_length()


def _sign(x: core.Ball, if_unknown: int) -> int:
    return x.sign() or (0 if x.is_exact() else if_unknown)


def possible_signs(x: core.Ball, other: Ratio) -> set[int]:
    """Holds the sign of each point of x minus each point of the other."""
    # With so many bits, only terms far below the leading ones are rounded.
    bits = _length(x) + _length(other.numerator) + other.denominator.bit_length() + 192
    if other.tens != 0:
        other = Ratio(other.ball(bits))
    scale = whole(other.denominator).with_precision(bits)
    gap = subtract(times(x.midpoint(), scale), other.numerator.midpoint())
    reach = add(times(x.radius(), scale), other.numerator.radius())
    least, most = _sign(subtract(gap, reach), -1), _sign(add(gap, reach), 1)
    return set(range(least, most + 1))


def signs_beside(x: core.Ball, extreme: float) -> set[int]:
    """The same for an infinity. With a NaN, 2 stands for no order."""
    if math.isnan(extreme):
        return {2}
    return {-1 if extreme > 0 else 1} if x.is_bounded() else {-1, 0, 1}


def decide(signs: set[int], true_for: set[int]) -> bool:
    if signs <= true_for:
        return True
    if signs.isdisjoint(true_for):
        return False
    raise UndecidedError("the balls overlap, so they do not decide the comparison")
