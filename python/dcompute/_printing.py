"""A ball as text: a decimal midpoint, and a radius that covers its rounding too."""

from __future__ import annotations

import math
import re

from dcompute._arguments import Rounding, format_of
from dcompute._errors import InputError, UndecidedError
from dcompute._native import core
from dcompute._numbers import add, unbounded

_PRINTED = re.compile(r"\s*\[([^\[\]]*)(?:\+/-|±)([^\[\]]*)\]\s*")


def top_bits(x: core.Ball) -> int:
    """The least t with |midpoint| < 2^t; 0 for zero."""
    mantissa, exponent = x.parts()
    return mantissa.bit_length() + exponent


def proved_digits(
    x: core.Ball, digits: int | float, base: int, rounding: Rounding, significant: bool
) -> str:
    text = x.digits(format_of(digits, base, rounding, significant))
    if text is None:
        raise UndecidedError("the points of the ball do not all round to the same digits")
    return text


def _scientific(x: core.Ball, digits: int, rounding: Rounding) -> tuple[str, int]:
    """The digits of an exact number, with its sign and point, and their power of ten."""
    mantissa, _, tens = proved_digits(x, digits, 10, rounding, True).partition("e")
    return mantissa, int(tens or 0)


def _plainly(mantissa: str, tens: int) -> str:
    sign = "-" if mantissa.startswith("-") else ""
    digits = mantissa.lstrip("-").replace(".", "")
    if -5 < tens < 0:
        return f"{sign}0.{'0' * (-tens - 1)}{digits}"
    if not 0 <= tens < len(digits):
        return f"{mantissa}e{tens:+}"
    return f"{sign}{digits[: tens + 1]}.{digits[tens + 1 :]}".rstrip(".")


def _exactly(x: core.Ball) -> str | None:
    """All digits of an exact number, unless they are far more than its precision."""
    mantissa, exponent = x.parts()
    if abs(exponent) > 2 * x.precision() + 64:
        return None
    return proved_digits(x, max(-exponent, 0), 10, "truncate", False) if mantissa else "0"


def write(x: core.Ball) -> str:
    if not x.is_bounded():
        return "[0 +/- inf]"
    if x.is_exact() and (text := _exactly(x)) is not None:
        return f"[{text} +/- 0]"
    middle, radius = x.midpoint(), x.radius().with_precision(64)
    text = "0"
    if middle.sign() != 0:
        bits = x.precision()
        if not x.is_exact():
            bits = min(bits, top_bits(middle) - top_bits(radius))
        digits = max(int(bits * math.log10(2)), 0) + 1
        mantissa, tens = _scientific(middle, digits, "nearest")
        text = _plainly(mantissa, tens)
        radius = add(radius, core.evaluate(f"5 * 10^({tens - digits})", 64))
    bound, tens = _scientific(core.dyadic(0, 0).widened(radius).radius(), 2, "up")
    return f"[{text} +/- {bound}e{tens:+}]"


def read(text: str, bits: int) -> core.Ball:
    """An expression, or what `write` gives."""
    printed = _PRINTED.fullmatch(text)
    if printed is None:
        return core.evaluate(text, bits)
    middle, radius = (part.strip() for part in printed.groups())
    if radius == "inf":
        return unbounded().with_precision(bits)
    error = core.evaluate(radius, 64)
    if error.sign() < 0:
        raise InputError("a radius cannot be negative")
    return core.evaluate(middle or "0", bits).widened(error)


def formatted(x: core.Ball, specification: str) -> str:
    if not specification:
        return write(x)
    parts = re.fullmatch(r"(.?[<>^])?([-+ ]?)([1-9]\d*)?(?:\.(\d+))?([ef])", specification)
    if parts is None:
        raise InputError(f"a ball's format ends in e or f, as in '.20f', unlike {specification!r}")
    align, sign, width, places, kind = parts.groups()
    digits = int(places or 6)
    if kind == "f":
        text = proved_digits(x, digits, 10, "nearest", False)
    else:
        mantissa, tens = _scientific(x, digits + 1, "nearest")
        text = f"{mantissa}e{tens:+03}"
    if sign != "-" and not text.startswith("-"):
        text = sign + text
    return format(text, f"{align or '>'}{width or ''}")
