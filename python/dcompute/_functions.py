"""The functions of `dcompute eval`, on balls and, where they have them, on intervals."""

from __future__ import annotations

import builtins
from typing import Any, Callable, Protocol, TypeVar, overload

from dcompute import _interval
from dcompute._ball import Ball, Real, checked
from dcompute._interval import Enclosable, Interval
from dcompute._native import core

_Function = TypeVar("_Function", bound=Callable[..., Any])


class OnBall(Protocol):
    def __call__(self, x: Real | str, /, *, precision: int | None = None) -> Ball: ...


class OnBallOrInterval(Protocol):
    @overload
    def __call__(self, x: Interval, /, *, precision: int | None = None) -> Interval: ...
    @overload
    def __call__(self, x: Real | str, /, *, precision: int | None = None) -> Ball: ...


class OnBalls(Protocol):
    def __call__(
        self, a: Real | str, b: Real | str, /, *, precision: int | None = None
    ) -> Ball: ...


class OnBallsOrIntervals(Protocol):
    @overload
    def __call__(
        self, a: Interval, b: Enclosable, /, *, precision: int | None = None
    ) -> Interval: ...
    @overload
    def __call__(self, a: Real, b: Interval, /, *, precision: int | None = None) -> Interval: ...
    @overload
    def __call__(
        self, a: Real | str, b: Real | str, /, *, precision: int | None = None
    ) -> Ball: ...


def _published(function: _Function, name: str, meaning: str) -> _Function:
    function.__name__ = function.__qualname__ = name
    function.__module__ = "dcompute"
    function.__doc__ = (
        f"{meaning}\n\nThe result has `precision` bits, by default those of the arguments. "
        "A ball outside the domain raises ValueError."
    )
    return function


def _apply(name: str, arguments: tuple[Any, ...], precision: int | None) -> Ball | Interval:
    if precision is None:
        given = (x.precision for x in arguments if isinstance(x, (Ball, Interval)))
        precision = builtins.max(given, default=None)
    is_unary = len(arguments) == 1
    if not any(isinstance(x, Interval) for x in arguments):
        on_balls: Any = core.unary if is_unary else core.binary
        return checked(name, on_balls[name], *(Ball(x, precision)._value for x in arguments))
    on_intervals: Any = core.interval_unary if is_unary else core.interval_binary
    if name not in on_intervals:
        raise TypeError(f"{name} takes no interval; to_ball() gives a ball around one")
    intervals = (Interval(x, precision=precision)._value for x in arguments)
    return _interval.wrap(on_intervals[name](*intervals))


def _unary(name: str, meaning: str) -> Any:
    on_ball = core.unary[name]

    def function(x: Enclosable | str, /, *, precision: int | None = None) -> Ball | Interval:
        if precision is None and isinstance(x, Ball):
            return checked(name, on_ball, x._value)
        return _apply(name, (x,), precision)

    return _published(function, name, meaning)


def _binary(name: str, meaning: str) -> Any:
    def function(
        a: Enclosable | str, b: Enclosable | str, /, *, precision: int | None = None
    ) -> Ball | Interval:
        return _apply(name, (a, b), precision)

    return _published(function, name, meaning)


@overload
def log(x: Interval, /, *, precision: int | None = None) -> Interval: ...
@overload
def log(
    x: Real | str, base: Real | str | None = None, /, *, precision: int | None = None
) -> Ball: ...
def log(
    x: Enclosable | str, base: Real | str | None = None, /, *, precision: int | None = None
) -> Ball | Interval:
    """The natural logarithm, or that to a base.

    The result has `precision` bits, by default those of the arguments. A ball outside the domain
    raises ValueError.
    """
    if base is not None:
        return _apply("log", (x, base), precision)
    if precision is None and isinstance(x, Ball):
        return checked("log", core.unary["log"], x._value)
    return _apply("log", (x,), precision)


abs: OnBallOrInterval = _unary("abs", "The absolute value.")
sqrt: OnBallOrInterval = _unary("sqrt", "The square root.")
cbrt: OnBallOrInterval = _unary("cbrt", "The real cube root.")
exp: OnBallOrInterval = _unary("exp", "e to the power x.")
expm1: OnBallOrInterval = _unary("expm1", "exp(x) - 1, also for a tiny x.")
log2: OnBallOrInterval = _unary("log2", "The logarithm to base 2.")
log10: OnBallOrInterval = _unary("log10", "The logarithm to base 10.")
log1p: OnBallOrInterval = _unary("log1p", "log(1 + x), also for a tiny x.")
sin: OnBallOrInterval = _unary("sin", "The sine of an angle in radians.")
cos: OnBallOrInterval = _unary("cos", "The cosine of an angle in radians.")
tan: OnBallOrInterval = _unary("tan", "The tangent of an angle in radians.")
asin: OnBallOrInterval = _unary("asin", "The inverse sine.")
acos: OnBallOrInterval = _unary("acos", "The inverse cosine.")
atan: OnBallOrInterval = _unary("atan", "The inverse tangent.")
sinh: OnBallOrInterval = _unary("sinh", "The hyperbolic sine.")
cosh: OnBallOrInterval = _unary("cosh", "The hyperbolic cosine.")
tanh: OnBallOrInterval = _unary("tanh", "The hyperbolic tangent.")
asinh: OnBallOrInterval = _unary("asinh", "The inverse hyperbolic sine.")
acosh: OnBallOrInterval = _unary("acosh", "The inverse hyperbolic cosine.")
atanh: OnBallOrInterval = _unary("atanh", "The inverse hyperbolic tangent.")
erf: OnBallOrInterval = _unary("erf", "The error function.")
erfc: OnBallOrInterval = _unary("erfc", "1 - erf(x), also for a large x.")
si: OnBallOrInterval = _unary("si", "The sine integral.")
j0: OnBallOrInterval = _unary("j0", "Bessel's function of the first kind and order 0.")

sec: OnBall = _unary("sec", "1 / cos(x).")
csc: OnBall = _unary("csc", "1 / sin(x).")
cot: OnBall = _unary("cot", "1 / tan(x).")
floor: OnBallOrInterval = _unary("floor", "The greatest integer that is at most x.")
ceil: OnBallOrInterval = _unary("ceil", "The least integer that is at least x.")
round: OnBall = _unary("round", "The nearest integer; a half goes away from zero.")
trunc: OnBall = _unary("trunc", "The integer part.")
frac: OnBall = _unary("frac", "x - floor(x).")
sign: OnBall = _unary("sign", "-1, 0 or 1.")
factorial: OnBall = _unary("factorial", "gamma(x + 1).")
gamma: OnBall = _unary("gamma", "The gamma function.")
lgamma: OnBall = _unary("lgamma", "log |gamma(x)|.")
zeta: OnBall = _unary("zeta", "Riemann's zeta function.")
ei: OnBall = _unary("ei", "The exponential integral.")
ci: OnBall = _unary("ci", "The cosine integral.")
lambertw: OnBall = _unary("lambertw", "The principal branch of Lambert's W.")
ellipk: OnBall = _unary("ellipk", "The complete elliptic integral K of the parameter m.")
ellipe: OnBall = _unary("ellipe", "The complete elliptic integral E of the parameter m.")

pow: OnBallsOrIntervals = _binary("pow", "a to the power b.")
atan2: OnBallsOrIntervals = _binary("atan2", "The angle of the point (b, a), in (-pi, pi].")

mod: OnBalls = _binary("mod", "a - b floor(a / b).")
min: OnBallsOrIntervals = _binary("min", "The lesser of two.")
max: OnBallsOrIntervals = _binary("max", "The greater of two.")
binomial: OnBalls = _binary("binomial", "a choose b.")
root: OnBalls = _binary("root", "The b-th root of a.")
hypot: OnBallsOrIntervals = _binary("hypot", "sqrt(a^2 + b^2).")
agm: OnBalls = _binary("agm", "The arithmetic-geometric mean.")
besselj: OnBalls = _binary(
    "besselj", "Bessel's function of the first kind and the whole order a, at b."
)
