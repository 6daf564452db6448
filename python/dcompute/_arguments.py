"""Checks of arguments, so that the native module sees only what its types can hold."""

from __future__ import annotations

import operator
from typing import Literal, SupportsIndex, get_args

from dcompute._errors import InputError, LimitError
from dcompute._native import core

Rounding = Literal["truncate", "nearest", "down", "up"]


def count(name: str, value: SupportsIndex | float, least: int = 0) -> int:
    """A whole number. It may be written as 1e6."""
    if isinstance(value, float):
        if not value.is_integer():
            raise InputError(f"{name} must be a whole number, not {value}")
        value = int(value)
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {type(value).__name__}") from None
    if number < least:
        raise InputError(f"{name} must be at least {least}")
    if number >= 2**62:
        raise LimitError(f"{name} is past the limit of any machine")
    return number


def bits(precision: int) -> int:
    return count("the precision", precision, 2)


def radix(base: int) -> int:
    if not 2 <= operator.index(base) <= 62:
        raise InputError("the base must be from 2 to 62")
    return operator.index(base)


def text(name: str, value: str) -> str:
    if not isinstance(value, str):
        raise TypeError(f"{name} must be a str, not {type(value).__name__}")
    if not value.isascii():
        value.encode()  # A lone surrogate raises a ValueError.
    return value


def rounding_number(rounding: Rounding) -> int:
    names = get_args(Rounding)
    if rounding not in names:
        raise InputError(f"the rounding must be one of {', '.join(names)}, not {rounding!r}")
    return names.index(rounding)


def format_of(digits: int | float, base: int, rounding: Rounding, significant: bool) -> core.Format:
    places = count("the number of digits", digits)
    return core.Format(places, radix(base), rounding_number(rounding), bool(significant))
