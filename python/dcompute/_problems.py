"""Ranges of expressions, and solutions of polynomial equations."""

from __future__ import annotations

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Union

from dcompute import _arguments, _interval, _numbers
from dcompute._arguments import Rounding, format_of
from dcompute._ball import Real, ratio_of
from dcompute._errors import InputError
from dcompute._interval import Interval
from dcompute._native import core

Side = Union[Interval, str, Real, tuple[Union[Real, str], Union[Real, str]]]


@dataclass(frozen=True)
class Range:
    """What `range` has proved."""

    enclosure: Interval
    """It holds every value."""
    is_within_tolerance: bool
    """False after a single method, or at the work limit."""
    may_be_undefined: bool
    """The enclosure is then that of the part of the box where the expression is defined."""


@dataclass(frozen=True)
class Solution:
    """One solution of a system."""

    coordinates: dict[str, str]
    """Proved digits by variable; a complex one reads a+bi."""
    multiplicity: int


def _end_text(end: Real | str, side: int) -> str:
    if isinstance(end, str):
        return _arguments.text("an end", end)
    try:
        ratio = ratio_of(end)
    except _numbers.NotFiniteError as error:
        if math.isnan(error.value):
            raise
        return str(error.value)
    if ratio is None:
        raise TypeError(f"an end cannot be {type(end).__name__}")
    if ratio.numerator.is_exact():
        return ratio.expression()
    outer = Interval(end).ends()[side > 0]
    return _end_text(outer if outer.is_bounded() else side * math.inf, side)


def _side_text(name: str, side: Side) -> str:
    if not _arguments.text("a variable's name", name).isidentifier():
        raise InputError(f"{name!r} is not the name of a variable")
    if isinstance(side, str):
        return f"{name}={_arguments.text('a side', side)}"
    if isinstance(side, Interval):
        if side.is_empty():
            raise InputError(f"the side of {name} is empty")
        side = side.ends()
    low, high = side if isinstance(side, (tuple, list)) else (side, side)
    return f"{name}=[{_end_text(low, -1)}, {_end_text(high, 1)}]"


def range(
    expression: str,
    box: Mapping[str, Side],
    *,
    tolerance: float = 1e-6,
    method: str = "auto",
    precision: int = 53,
) -> Range:
    """A proved enclosure of an expression's values over a box, such as {"x": (0, "2*pi")}.

    Each end is refined to the tolerance, relative to the larger one. Any other method of
    `dcompute range` runs once.
    """
    if not isinstance(box, Mapping):
        raise TypeError('the box must map names to sides, as {"x": (0, 1)} does')
    enclosure, is_within_tolerance, may_be_undefined = core.range(
        _arguments.text("the expression", expression),
        [_side_text(name, side) for name, side in box.items()],
        _arguments.text("the method", method),
        float(tolerance),
        _arguments.bits(precision),
    )
    return Range(_interval.wrap(enclosure), is_within_tolerance, may_be_undefined)


def solve(
    equations: str | Iterable[str],
    digits: int | float = 50,
    base: int = 10,
    rounding: Rounding = "truncate",
    *,
    significant: bool = False,
    complex: bool = False,
) -> list[Solution]:
    """All real solutions of polynomial equations, or all complex ones, in ascending order.

    They are plain equations with commas or new lines between them, or in msolve's format. Raises
    ValueError if there are infinitely many complex solutions.
    """
    text = equations if isinstance(equations, str) else "".join(f"{line}\n;" for line in equations)
    form = format_of(digits, base, rounding, significant)
    names, points = core.solve(_arguments.text("the equations", text), form, bool(complex))
    solutions = []
    for real, imaginary, multiplicity in points:
        if complex:
            real = [f"{a}{'' if b.startswith('-') else '+'}{b}i" for a, b in zip(real, imaginary)]
        solutions.append(Solution(dict(zip(names, real)), multiplicity))
    return solutions


def roots(
    polynomial: str,
    digits: int | float = 50,
    base: int = 10,
    rounding: Rounding = "truncate",
    *,
    significant: bool = False,
    complex: bool = False,
) -> list[str]:
    """All real roots of a polynomial in one variable, or all complex ones, in ascending order.

    Each is listed once; `solve` gives the multiplicities.
    """
    lines = _arguments.text("the polynomial", polynomial).splitlines()
    line = " ".join(part.partition("#")[0] for part in lines)
    if "," in line or ";" in line.rstrip("; "):
        raise InputError("there is more than one polynomial; solve takes systems")
    found = solve(line, digits, base, rounding, significant=significant, complex=complex)
    return [root for solution in found for root in solution.coordinates.values()]
