"""Long integers, and numbers in other bases."""

from __future__ import annotations

import operator
from typing import SupportsIndex

from dcompute import _arguments
from dcompute._errors import InputError
from dcompute._native import core

_PREFIXES = {"0b": 2, "0o": 8, "0x": 16}


def int_to_text(n: SupportsIndex, base: int = 10) -> str:
    """The digits of an integer of any length, in a base from 2 to 62.

    Above base 36 the digits are 0-9, A-Z and a-z, as in GMP.
    """
    return core.int_to_text(operator.index(n), _arguments.radix(base))


def text_to_int(s: str | bytes, base: int = 10) -> int:
    """The integer that a text of any length spells, in a base from 2 to 62.

    As for `int`, it may have white space around it, a sign, the prefix of its base and single
    underscores between its digits. Up to base 36, letters may have either case.
    """
    base = _arguments.radix(base)
    text = _arguments.text("the text", s.decode() if isinstance(s, (bytes, bytearray)) else s)
    text = text.lstrip("\ufeff").strip()
    sign = text[:1] if text[:1] in ("+", "-") else ""
    digits = text[len(sign) :]
    if _PREFIXES.get(digits[:2].lower()) == base:
        digits = digits[2:].removeprefix("_")
    if digits.startswith(("_", "-")) or digits.endswith("_") or "__" in digits:
        raise InputError("a sign stands before all digits, and an underscore between two")
    return core.text_to_int(sign.strip("+") + digits.replace("_", ""), base)


def multiply(a: SupportsIndex, b: SupportsIndex) -> int:
    """a * b, on all cores. It is faster than Python's own from a few thousand digits on."""
    return core.multiply(operator.index(a), operator.index(b))


def convert_base(
    number: str,
    from_base: int,
    to_base: int,
    places: int | None = None,
    rounding: _arguments.Rounding = "truncate",
) -> str:
    """A number such as "ff.8" in another base.

    Without `places` the result is exact where it ends, and otherwise has as many places as the
    number's length supports.
    """
    return core.convert_base(
        _arguments.text("the number", number),
        _arguments.radix(from_base),
        _arguments.radix(to_base),
        None if places is None else _arguments.count("the number of places", places),
        _arguments.rounding_number(rounding),
    )
