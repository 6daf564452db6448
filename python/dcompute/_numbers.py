"""The numbers of Python and of other packages, read without rounding.

Other packages' types are told by their methods, so that none has to be imported.
"""

from __future__ import annotations

import math
import operator
import sys
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import Any

from dcompute._errors import InputError
from dcompute._native import core

DEFAULT_PRECISION = 64

add = core.binary["add"]
subtract = core.binary["subtract"]
times = core.binary["times"]
divide = core.binary["divide"]

# Past this, a decimal's power of ten is not multiplied out.
_MAX_EXPANDED_TENS = 10**6


class NotFiniteError(InputError):
    """An infinity or a NaN, which only comparisons and the ends of intervals take."""

    def __init__(self, value: float) -> None:
        super().__init__(f"a ball cannot be made of {value}")
        self.value = value

    def __reduce__(self) -> tuple[type[NotFiniteError], tuple[float]]:
        return NotFiniteError, (self.value,)


@dataclass
class Ratio:
    """numerator * 10^tens / denominator, with an odd and positive denominator."""

    numerator: core.Ball
    denominator: int = 1
    tens: int = 0

    def is_ball(self) -> bool:
        return self.denominator == 1 and self.tens == 0

    def ball(self, bits: int | None) -> core.Ball:
        """Nothing is rounded that a ball can hold."""
        if self.is_ball():
            return self.numerator if bits is None else self.numerator.with_precision(bits)
        bits = bits or DEFAULT_PRECISION
        top = self.numerator.with_precision(bits + 8)
        if self.tens != 0:
            return times(top, core.evaluate(f"1e{self.tens}", bits + 8)).with_precision(bits)
        return divide(top, whole(self.denominator).with_precision(bits)).with_precision(bits)

    def expression(self) -> str:
        """Of an exact number."""
        mantissa, twos = self.numerator.parts()
        top, bottom = core.int_to_text(mantissa, 10), core.int_to_text(self.denominator, 10)
        return f"{top}e{self.tens} / {bottom} * 2^({twos})"


def whole(number: int) -> core.Ball:
    return core.dyadic(number, 0)


def dyadic(mantissa: Any, exponent: Any) -> core.Ball:
    # Further out, a value is past the limit or part of the radius all the same.
    return core.dyadic(int(mantissa), max(-(2**62), min(int(exponent), 2**62)))


def unbounded() -> core.Ball:
    return divide(whole(1), whole(0))


def _fraction(numerator: int, denominator: int) -> Ratio:
    twos = (denominator & -denominator).bit_length() - 1
    return Ratio(core.dyadic(numerator, -twos), denominator >> twos)


def _decimal(value: Decimal) -> Ratio:
    sign, digits, tens = value.as_tuple()
    if not isinstance(tens, int):
        raise NotFiniteError(math.nan if value.is_nan() else float(value))
    number = core.text_to_int("-" * sign + "".join(map(str, digits)), 10)
    if number == 0 or abs(tens) > _MAX_EXPANDED_TENS + 3 * len(digits):
        return Ratio(whole(number), 1, tens if number != 0 else 0)
    if tens >= 0:
        return Ratio(whole(number * 10**tens))
    fives = 5**-tens
    is_dyadic = digits[-1] % 5 == 0 and number % fives == 0
    return Ratio(
        core.dyadic(number // fives if is_dyadic else number, tens), 1 if is_dyadic else fives
    )


def _mpmath_float(parts: Any) -> core.Ball:
    sign, mantissa, exponent, _ = parts
    if mantissa == 0 and exponent != 0:
        raise NotFiniteError({-456: math.inf, -789: -math.inf}.get(exponent, math.nan))
    return dyadic(-mantissa if sign else mantissa, exponent)


def mpmath_ends(value: Any) -> tuple[core.Ball, core.Ball] | None:
    """Of an interval of mpmath. An infinite one is unbounded."""

    def end(parts: Any) -> core.Ball:
        try:
            return _mpmath_float(parts)
        except NotFiniteError:
            return unbounded()

    return (end(value._mpi_[0]), end(value._mpi_[1])) if hasattr(value, "_mpi_") else None


def unrounded_base(base: Any) -> Any:
    """For `__rpow__`. Before Python 3.13, a Fraction makes itself a float, and only then asks."""
    caller = sys._getframe(1).f_back
    if caller is not None and caller.f_code is Fraction.__pow__.__code__:
        return caller.f_locals[caller.f_code.co_varnames[0]]
    return base


def enclosure(value: Any) -> core.Ball | None:
    """Of python-flint's arb, or of an interval of mpmath."""
    if hasattr(value, "rel_accuracy_bits") and hasattr(value, "man_exp"):
        if not value.is_finite():
            return unbounded()
        return dyadic(*value.mid().man_exp()).widened(dyadic(*value.rad().man_exp()))
    if (ends := mpmath_ends(value)) is None:
        return None
    low, high = ends
    half = core.dyadic(1, -1)
    return times(add(low, high), half).widened(times(subtract(high, low), half))


def read(value: Any) -> Ratio | None:
    """Nothing if it is not a real number."""
    if isinstance(value, int):
        return Ratio(whole(value))
    if isinstance(value, Decimal):
        return _decimal(value)
    if not isinstance(value, float):
        if (ball := enclosure(value)) is not None:
            return Ratio(ball)
        if type(value).__name__ == "constant":
            raise TypeError(
                'a constant of mpmath is rounded; name it instead, as in Ball("pi", bits)'
            )
        if hasattr(value, "as_mantissa_exp"):
            if not value.is_finite():
                raise NotFiniteError(float(value))
            return Ratio(dyadic(*value.as_mantissa_exp()))
        if hasattr(value, "_mpf_"):
            return Ratio(_mpmath_float(value._mpf_))
        if hasattr(value, "denominator") and not callable(value.denominator):
            return _fraction(operator.index(value.numerator), operator.index(value.denominator))
    if not hasattr(value, "as_integer_ratio"):
        return None
    try:
        return _fraction(*value.as_integer_ratio())
    except (OverflowError, ValueError):
        raise NotFiniteError(float(value)) from None
