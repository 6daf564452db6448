"""Proofs that no point of a ball is in a function's domain."""

from __future__ import annotations

from typing import Callable

from dcompute._native import core
from dcompute._numbers import Ratio, times, whole
from dcompute._order import possible_signs


def _signs(x: core.Ball, edge: int) -> set[int]:
    return possible_signs(x, Ratio(whole(edge)))


def _is_below(x: core.Ball, edge: int = 0) -> bool:
    return _signs(x, edge) == {-1}


def _is_at_most(x: core.Ball, edge: int = 0) -> bool:
    return 1 not in _signs(x, edge)


def is_zero(x: core.Ball) -> bool:
    return x.is_exact() and x.sign() == 0


def _holds_no_integer(x: core.Ball) -> bool:
    floor = core.unary["floor"](x)
    return floor.is_exact() and possible_signs(x, Ratio(floor)) == {1}


def _is_even(x: core.Ball) -> bool:
    return x.is_exact() and is_zero(core.binary["mod"](x, whole(2)))


def _is_beyond_one(x: core.Ball) -> bool:
    return _is_below(x, -1) or _signs(x, 1) == {1}


_IS_OUTSIDE: dict[str, Callable[..., bool]] = {
    "sqrt": _is_below,
    "log": lambda x, *base: (
        _is_at_most(x) or any(_is_at_most(b) or _signs(b, 1) == {0} for b in base)
    ),
    "log2": _is_at_most,
    "log10": _is_at_most,
    "ci": _is_at_most,
    "log1p": lambda x: _is_at_most(x, -1),
    "asin": _is_beyond_one,
    "acos": _is_beyond_one,
    "acosh": lambda x: _is_below(x, 1),
    "atanh": lambda x: _is_at_most(x, -1) or -1 not in _signs(x, 1),
    "ellipk": lambda x: -1 not in _signs(x, 1),
    "ellipe": lambda x: _signs(x, 1) == {1},
    "lambertw": lambda x: _is_below(times(x, core.evaluate("e", x.precision() + 64)), -1),
    "divide": lambda _, b: is_zero(b),
    "mod": lambda _, b: is_zero(b),
    "pow": lambda a, b: (_is_below(a) and _holds_no_integer(b)) or (is_zero(a) and _is_below(b)),
    "root": lambda a, b: is_zero(b) or (_is_below(a) and (_is_even(b) or _holds_no_integer(b))),
    "agm": lambda a, b: _is_below(a) or _is_below(b),
    "besselj": lambda order, _: _holds_no_integer(order),
}


def is_outside(name: str, operands: tuple[core.Ball, ...]) -> bool:
    """For operands on which the function has given an unbounded ball."""
    if all(x.is_exact() for x in operands):
        return True
    return name in _IS_OUTSIDE and _IS_OUTSIDE[name](*operands)
