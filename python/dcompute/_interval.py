"""The class Interval."""

from __future__ import annotations

import math
import operator
from typing import Callable, Union

from dcompute import _arguments, _numbers, _order
from dcompute._ball import Ball, Real, ratio_of
from dcompute._ball import wrap as wrap_ball
from dcompute._errors import InputError, LimitError
from dcompute._native import core

Enclosable = Union["Interval", Real]

_DOUBLE_BITS = 53
_PICKLE_VERSION = 1
_hull = core.interval_binary["hull"]
_add = core.interval_binary["add"]


def wrap(value: core.Interval) -> Interval:
    interval = object.__new__(Interval)
    interval._value = value
    return interval


def _interval_of(other: Interval) -> core.Interval:
    if not isinstance(other, Interval):
        raise TypeError(f"an interval is needed, not {type(other).__name__}")
    return other._value


def _around(x: core.Ball, bits: int) -> core.Interval:
    return core.Interval.around(x.with_precision(bits))


def operand(value: object, bits: int) -> core.Interval | None:
    """An interval keeps its precision, and any other number gets the given one."""
    if isinstance(value, Interval):
        return value._value
    if type(value) is float and bits == _DOUBLE_BITS:
        return core.Interval(value, value)
    if (ends := _numbers.mpmath_ends(value)) is not None:
        return _between(*ends, bits)
    ratio = ratio_of(value)
    if ratio is None:
        return None
    # So many bits leave no end point of that precision between the ball and a fraction.
    spare_bits = ratio.denominator.bit_length() + ratio.numerator.precision() + 64
    return _around(ratio.ball(bits + spare_bits), bits)


def _enclose(value: Enclosable | str, bits: int) -> core.Interval:
    if isinstance(value, str):
        if value.strip() == "[empty]":
            return core.Interval.empty()
        return core.Interval.parse(_arguments.text("the interval", value), bits)
    if isinstance(value, Interval):
        ends = (value._value.lower_end(), value._value.upper_end())
        return core.Interval.empty() if value.is_empty() else _between(*ends, bits)
    enclosure = operand(value, bits)
    if enclosure is None:
        raise TypeError(f"an interval cannot be made of {type(value).__name__}")
    return enclosure


def _between(lower: core.Ball, upper: core.Ball, bits: int) -> core.Interval:
    """An unbounded ball stands for an open end."""
    if lower.is_bounded() == upper.is_bounded():
        return _hull(_around(lower, bits), _around(upper, bits))
    if lower.is_bounded():
        return _add(_around(lower, bits), core.Interval.parse("[0, inf]", bits))
    return _add(_around(upper, bits), core.Interval.parse("[-inf, 0]", bits))


def _end(value: Real | str, bits: int, side: int) -> core.Ball:
    if isinstance(value, str) and value.strip().lstrip("+-") == "inf":
        value = float(value)
    try:
        ratio_of(value)
    except _numbers.NotFiniteError as error:
        if error.value != side * math.inf:
            raise InputError("the interval holds no real number") from None
        return _numbers.unbounded()
    enclosure = _enclose(value, bits)
    return enclosure.lower_end() if side < 0 else enclosure.upper_end()


def _operator(name: str, is_reflected: bool = False) -> Callable[[Interval, Enclosable], Interval]:
    function = core.interval_binary[name]

    def operate(self: Interval, other: Enclosable) -> Interval:
        value = operand(other, self.precision)
        if value is None:
            return NotImplemented
        return wrap(function(value, self._value) if is_reflected else function(self._value, value))

    return operate


class Interval:
    """A closed set of reals, which may be empty or unbounded, as in IEEE 1788. It never changes.

    Interval(lower, upper) is the tightest one around two numbers or expressions, and Interval(x)
    that around one, or around a text such as "[0.1, pi]". The ends have `precision` bits.

    A result holds the operation's values wherever that is defined on its operands. `==` compares
    the sets, `in` tests for a member or a subset, `|` is the hull and `&` the intersection.
    """

    __slots__ = ("_value",)
    _value: core.Interval

    __array_priority__ = 101

    def __new__(
        cls,
        lower: Enclosable | str = 0,
        upper: Real | str | None = None,
        *,
        precision: int | None = None,
    ) -> Interval:
        if precision is None:
            given = (x.precision for x in (lower, upper) if isinstance(x, (Ball, Interval)))
            precision = max([_DOUBLE_BITS, *given])
        bits = _arguments.count("the precision", precision, 16)
        self = object.__new__(cls)
        if upper is None:
            self._value = _enclose(lower, bits)
            return self
        if isinstance(lower, Interval) or isinstance(upper, Interval):
            raise TypeError("an end cannot be an interval; write a | b for a hull")
        low, high = _end(lower, bits, -1), _end(upper, bits, 1)
        if _order.possible_signs(low, _numbers.Ratio(high)) == {1}:
            raise InputError("the interval is reversed")
        self._value = _between(low, high, bits)
        return self

    @staticmethod
    def empty() -> Interval:
        """The empty set."""
        return wrap(core.Interval.empty())

    @property
    def precision(self) -> int:
        """The bits of the ends."""
        return self._value.precision()

    @property
    def lower(self) -> float:
        """The lower end, rounded down to a float; inf if the interval is empty."""
        return self._value.lower()

    @property
    def upper(self) -> float:
        """The upper end, rounded up to a float; -inf if the interval is empty."""
        return self._value.upper()

    @property
    def mid(self) -> float:
        """The nearest float to the middle; NaN if the interval is empty."""
        return self._value.mid()

    @property
    def width(self) -> float:
        """The width, rounded up; NaN if the interval is empty."""
        return self._value.width()

    @property
    def magnitude(self) -> float:
        """The greatest absolute value, rounded up; NaN if the interval is empty."""
        return self._value.magnitude()

    @property
    def mignitude(self) -> float:
        """The least absolute value, rounded down; NaN if the interval is empty."""
        return self._value.mignitude()

    def ends(self) -> tuple[Ball, Ball]:
        """Both ends as exact balls. An infinite one is unbounded."""
        return wrap_ball(self._value.lower_end()), wrap_ball(self._value.upper_end())

    def is_empty(self) -> bool:
        """Whether it holds no number."""
        return self._value.is_empty()

    def is_disjoint_from(self, other: Interval) -> bool:
        """Whether they share no point."""
        return self._value.is_disjoint_from(_interval_of(other))

    def is_interior_to(self, other: Interval) -> bool:
        """Whether it lies in the other, and touches no finite end of it."""
        return self._value.is_interior_to(_interval_of(other))

    def is_less(self, other: Interval) -> bool:
        """Whether each end is at most the same end of the other."""
        return self._value.is_less(_interval_of(other))

    def is_strictly_less(self, other: Interval) -> bool:
        """Whether each finite end is below the same end of the other."""
        return self._value.is_strictly_less(_interval_of(other))

    def precedes(self, other: Interval) -> bool:
        """Whether each point is at most each point of the other."""
        return self._value.precedes(_interval_of(other))

    def strictly_precedes(self, other: Interval) -> bool:
        """Whether each point is below each point of the other."""
        return self._value.strictly_precedes(_interval_of(other))

    def fma(self, factor: Enclosable, term: Enclosable) -> Interval:
        """self * factor + term, rounded once."""
        values = (
            x._value if isinstance(x, Interval) else _enclose(x, self.precision)
            for x in (factor, term)
        )
        return wrap(self._value.fma(*values))

    def root(self, degree: int) -> Interval:
        """The real roots of a whole degree; for an odd one also those of negative numbers."""
        if abs(operator.index(degree)) >= 2**63:
            raise LimitError("a root's degree is limited to 63 bits")
        return wrap(self._value.root(degree))

    def to_ball(self) -> Ball:
        """A ball that holds it."""
        return wrap_ball(self._value.to_ball())

    def to_text(self, digits: int = 0) -> str:
        """`[lower, upper]`, rounded outward to so many significant digits, or to all."""
        return self._value.to_string(_arguments.count("the number of digits", digits))

    def __contains__(self, other: Enclosable) -> bool:
        try:
            value = operand(other, self.precision)
        except InputError:
            return False
        if value is None:
            raise TypeError(f"an interval holds no {type(other).__name__}")
        return self._value.contains(value)

    __add__ = __radd__ = _operator("add")
    __mul__ = __rmul__ = _operator("times")
    __or__ = __ror__ = _operator("hull")
    __and__ = __rand__ = _operator("intersection")
    __sub__ = _operator("subtract")
    __rsub__ = _operator("subtract", is_reflected=True)
    __truediv__ = _operator("divide")
    __rtruediv__ = _operator("divide", is_reflected=True)
    __pow__ = _operator("pow")
    _power_of = _operator("pow", is_reflected=True)

    def __rpow__(self, base: Enclosable) -> Interval:
        return self._power_of(_numbers.unrounded_base(base))

    def __bool__(self) -> bool:
        return not self.is_empty()

    def __neg__(self) -> Interval:
        return wrap(core.interval_unary["negate"](self._value))

    def __pos__(self) -> Interval:
        return self

    def __abs__(self) -> Interval:
        return wrap(core.interval_unary["abs"](self._value))

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Interval):
            return NotImplemented
        return other in self and self in other

    def __hash__(self) -> int:
        return hash((self.lower, self.upper))

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        if self.is_empty():
            return "Interval.empty()"
        precision = "" if self.precision == _DOUBLE_BITS else f", precision={self.precision}"
        return f"Interval('{self}'{precision})"

    def __reduce__(self) -> tuple[Callable[..., Interval], tuple[object, ...]]:
        return _restore, (_PICKLE_VERSION, self.precision, None if self.is_empty() else self.ends())


def _restore(version: int, bits: int, ends: tuple[Ball, Ball] | None) -> Interval:
    """Pickles name this function, so it must stay where it is (docs/formats.md)."""
    if version != _PICKLE_VERSION:
        raise InputError(f"this interval was pickled in format {version}; upgrade dcompute")
    return (
        Interval.empty() if ends is None else wrap(_between(ends[0]._value, ends[1]._value, bits))
    )
