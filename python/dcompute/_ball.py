"""The class Ball."""

from __future__ import annotations

import math
from decimal import Decimal
from fractions import Fraction
from importlib import import_module
from typing import Any, Callable, SupportsFloat, Union

from dcompute import _arguments, _domains, _numbers, _order, _printing
from dcompute._errors import InputError, LimitError, UndecidedError
from dcompute._native import core

Real = Union["Ball", int, float, Fraction, Decimal, SupportsFloat]
"""A ball, or a real number of Python, numpy, mpmath, gmpy2 or python-flint."""

_PICKLE_VERSION = 1


def wrap(value: core.Ball) -> Ball:
    ball = object.__new__(Ball)
    ball._value = value
    return ball


def ratio_of(value: object) -> _numbers.Ratio | None:
    return _numbers.Ratio(value._value) if isinstance(value, Ball) else _numbers.read(value)


def operand(value: object, bits: int | None) -> core.Ball | None:
    """A ball keeps its precision, and any other number gets the given one."""
    if isinstance(value, Ball):
        return value._value
    ratio = _numbers.read(value)
    return None if ratio is None else ratio.ball(bits)


def checked(name: str, function: Callable[..., core.Ball], *operands: core.Ball) -> Ball:
    """Applies a function. Outside its domain that raises, where the native one is unbounded."""
    value = function(*operands)
    if not value.is_bounded() and _domains.is_outside(name, operands):
        is_zero = [_domains.is_zero(x) for x in operands]
        if is_zero[0] if name == "pow" else name in ("divide", "mod") and is_zero[1]:
            raise ZeroDivisionError("division by zero")
        raise InputError(f"{name}: the argument is outside the domain")
    return wrap(value)


def _operator(name: str, is_reflected: bool = False) -> Callable[[Ball, Real], Ball]:
    function = core.binary[name]

    def operate(self: Ball, other: Real) -> Ball:
        value = operand(other, self._value.precision())
        if value is None:
            return NotImplemented
        if is_reflected:
            return checked(name, function, value, self._value)
        return checked(name, function, self._value, value)

    return operate


def _comparison(*true_for: int) -> Callable[[Ball, object], bool]:
    def compare(self: Ball, other: Any) -> bool:
        try:
            ratio = ratio_of(other)
        except _numbers.NotFiniteError as error:
            return _order.decide(_order.signs_beside(self._value, error.value), set(true_for))
        if ratio is None:
            # Python would take two numbers that it cannot compare to be unequal.
            if hasattr(other, "imag") and not hasattr(other, "__array_ufunc__"):
                raise TypeError(f"a ball cannot be compared with {type(other).__name__}")
            if getattr(other, "shape", None) == ():
                return compare(self, other.item())
            return NotImplemented
        return _order.decide(_order.possible_signs(self._value, ratio), set(true_for))

    return compare


def _fraction(x: core.Ball) -> Fraction:
    mantissa, exponent = x.parts()
    if abs(exponent) > 2**36:
        raise LimitError("an exact value is limited to 2^36 bits")
    return Fraction(mantissa << max(exponent, 0), 1 << max(-exponent, 0))


class Ball:
    """A real number within a proved radius of a binary midpoint. It never changes.

    Ball(value, precision) takes an expression such as "exp(pi)", a number, or a printed ball. The
    precision is in bits, and by default 64 or what an exact number needs. No number passes through
    a float: one that is a binary fraction stays exact, and any other is enclosed.

    A result holds the operation's value at every point of its operands, and has the precision of
    the more precise ball. A comparison that the balls do not decide raises UndecidedError.
    """

    __slots__ = ("_value",)
    _value: core.Ball

    # numpy's scalars then leave mixed operations to the ball.
    __array_priority__ = 100

    def __new__(cls, value: Real | str = 0, precision: int | None = None) -> Ball:
        bits = None if precision is None else _arguments.bits(precision)
        self = object.__new__(cls)
        if isinstance(value, str):
            text = _arguments.text("the expression", value)
            self._value = _printing.read(text, bits or _numbers.DEFAULT_PRECISION)
        elif (ratio := ratio_of(value)) is not None:
            self._value = ratio.ball(bits)
        else:
            raise TypeError(f"a ball cannot be made of {type(value).__name__}")
        return self

    @property
    def precision(self) -> int:
        """The bits of results."""
        return self._value.precision()

    @property
    def midpoint(self) -> Ball:
        """An exact ball."""
        return wrap(self._value.midpoint())

    @property
    def radius(self) -> Ball:
        """An exact ball, unless this one is unbounded."""
        return wrap(self._value.radius())

    def is_exact(self) -> bool:
        """Whether the radius is zero."""
        return self._value.is_exact()

    def is_bounded(self) -> bool:
        """False after a function of a ball that lies only partly in its domain."""
        return self._value.is_bounded()

    def widened(self, error: Real | str) -> Ball:
        """With |error| more in the radius."""
        return wrap(self._value.widened(Ball(error)._value))

    def bounds(self) -> tuple[Fraction, Fraction]:
        """The exact ends."""
        if not self.is_bounded():
            raise UndecidedError("the ball is unbounded")
        middle, radius = _fraction(self._value), _fraction(self._value.radius())
        return middle - radius, middle + radius

    def as_integer_ratio(self) -> tuple[int, int]:
        """Of an exact ball; `midpoint` gives one."""
        if not self.is_exact():
            raise UndecidedError("the ball is not exact; take its midpoint or its bounds")
        return _fraction(self._value).as_integer_ratio()

    def digits(
        self,
        digits: int | float,
        base: int = 10,
        rounding: _arguments.Rounding = "truncate",
        *,
        significant: bool = False,
    ) -> str:
        """The digits that every point rounds to. Raises UndecidedError if there are none."""
        return _printing.proved_digits(self._value, digits, base, rounding, significant)

    def __contains__(self, number: Real) -> bool:
        """Whether all of a number or a ball lies in this one."""
        try:
            ratio = ratio_of(number)
        except _numbers.NotFiniteError:
            return False
        if ratio is None:
            raise TypeError(f"a ball holds no {type(number).__name__}")
        if not self.is_bounded() or not ratio.numerator.is_bounded():
            return not self.is_bounded()
        if _order.possible_signs(self._value, ratio) in ({-1}, {1}):
            return False
        low, high = self.bounds()
        least, most = wrap(ratio.numerator).bounds()
        scale = Fraction(10) ** ratio.tens / ratio.denominator
        return low <= least * scale and most * scale <= high

    __add__ = __radd__ = _operator("add")
    __mul__ = __rmul__ = _operator("times")
    __sub__ = _operator("subtract")
    __rsub__ = _operator("subtract", is_reflected=True)
    __truediv__ = _operator("divide")
    __rtruediv__ = _operator("divide", is_reflected=True)
    __mod__ = _operator("mod")
    __rmod__ = _operator("mod", is_reflected=True)
    __pow__ = _operator("pow")
    _power_of = _operator("pow", is_reflected=True)

    def __rpow__(self, base: Real) -> Ball:
        return self._power_of(_numbers.unrounded_base(base))

    def __divmod__(self, other: Real) -> tuple[Ball, Ball]:
        return self // other, self % other

    def __floordiv__(self, other: Real) -> Ball:
        return wrap(core.unary["floor"]((self / other)._value))

    def __rfloordiv__(self, other: Real) -> Ball:
        return Ball(other, self.precision) // self

    def __neg__(self) -> Ball:
        return wrap(core.unary["negate"](self._value))

    def __pos__(self) -> Ball:
        return self

    def __abs__(self) -> Ball:
        return wrap(core.unary["abs"](self._value))

    __lt__ = _comparison(-1)
    __le__ = _comparison(-1, 0)
    __gt__ = _comparison(1)
    __ge__ = _comparison(0, 1)
    __eq__ = _comparison(0)  # type: ignore[assignment]
    __ne__ = _comparison(-1, 1, 2)  # type: ignore[assignment]
    __hash__ = None  # type: ignore[assignment]

    def __bool__(self) -> bool:
        return bool(self != 0)

    def _whole(self, rounding: _arguments.Rounding) -> int:
        return core.text_to_int(self.digits(0, 16, rounding), 16)

    def __int__(self) -> int:
        return self._whole("truncate")

    __trunc__ = __int__

    def __floor__(self) -> int:
        return self._whole("down")

    def __ceil__(self) -> int:
        return self._whole("up")

    def __round__(self, places: int | None = None) -> int | Ball:
        if places is None:
            return self._whole("nearest")
        if places >= 0:
            return Ball(self.digits(places, 10, "nearest"), self.precision)
        unit: int = 10**-places
        low, high = (round(end / unit) for end in self.bounds())
        if low != high:
            raise UndecidedError("the points of the ball do not all round to the same digits")
        return Ball(low * unit, self.precision)

    def _midpoint_parts(self) -> tuple[int, int]:
        if not self.is_bounded():
            raise UndecidedError("the ball is unbounded")
        return self._value.parts()

    def __float__(self) -> float:
        """The float nearest to the midpoint."""
        mantissa, exponent = self._midpoint_parts()
        top = mantissa.bit_length() + exponent
        if abs(top) > 1100:
            return math.ldexp(1 if mantissa > 0 else -1, top)
        return (mantissa << max(exponent, 0)) / (1 << max(-exponent, 0))

    def _mpmath_(self, precision: int, rounding: str) -> Any:
        """For mpmath.mpf: the midpoint."""
        mpmath = import_module("mpmath")
        return mpmath.mp.make_mpf(mpmath.libmp.from_man_exp(*self._midpoint_parts()))

    def __mpfr__(self) -> Any:
        """For gmpy2.mpfr: the midpoint, exactly."""
        gmpy2 = import_module("gmpy2")
        mantissa, exponent = self._midpoint_parts()
        return gmpy2.mpfr(f"{mantissa:x}p{exponent}", max(mantissa.bit_length(), 2), 16)

    def __mpz__(self) -> Any:
        return import_module("gmpy2").mpz(int(self))

    def __str__(self) -> str:
        return _printing.write(self._value)

    def __repr__(self) -> str:
        return f"Ball('{self}', {self.precision})"

    def __format__(self, specification: str) -> str:
        return _printing.formatted(self._value, specification)

    def __reduce__(self) -> tuple[Callable[..., Ball], tuple[object, ...]]:
        radius = self._value.radius().parts() if self.is_bounded() else None
        return _restore, (_PICKLE_VERSION, self.precision, self._value.parts(), radius)


def _restore(
    version: int, bits: int, midpoint: tuple[int, int], radius: tuple[int, int] | None
) -> Ball:
    """Pickles name this function, so it must stay where it is (docs/formats.md)."""
    if version != _PICKLE_VERSION:
        raise InputError(f"this ball was pickled in format {version}; upgrade dcompute")
    error = _numbers.unbounded() if radius is None else core.dyadic(*radius)
    return wrap(core.dyadic(*midpoint).widened(error).with_precision(bits))
