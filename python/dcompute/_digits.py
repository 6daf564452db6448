"""Proved digits, and sums of series."""

from __future__ import annotations

import errno
import io
from collections.abc import Iterable
from numbers import Rational
from typing import IO, Any, Callable

from dcompute import _arguments, _numbers
from dcompute._arguments import Rounding, format_of
from dcompute._ball import Ball, Real, wrap
from dcompute._native import core
from dcompute._options import Folder, Progress, options


def _enclosure(function: Callable[[int], Real], bits: int) -> core.Ball:
    value = function(bits)
    if not isinstance(value, (Ball, Rational)) and _numbers.enclosure(value) is None:
        raise TypeError(f"the function must return a Ball; a {type(value).__name__} has no radius")
    return Ball(value, bits)._value


def digits(
    value: str | Callable[[int], Real] | Real,
    digits: int | float = 50,
    base: int = 10,
    rounding: Rounding = "truncate",
    *,
    significant: bool = False,
    threads: int | None = None,
    progress: Progress | None = None,
    checkpoint: Folder | None = None,
    scratch: Folder | Iterable[Folder] | None = None,
    max_memory: int | float | None = None,
    max_precision: int | None = None,
    verify: bool | None = None,
) -> str:
    """A value to so many proved places, or significant digits.

    The value is an expression such as "exp(pi)", a number, or a function from a precision in bits
    to a Ball. That is called with rising precisions until its ball is narrow enough.

    The rounding is "truncate", "nearest", "down" or "up". The last arguments are those of
    `options`. Raises UndecidedError if no precision up to the limit decides the last digit.
    """
    form = format_of(digits, base, rounding, significant)
    with options(
        threads=threads,
        progress=progress,
        checkpoint=checkpoint,
        scratch=scratch,
        max_memory=max_memory,
        max_precision=max_precision,
        verify=verify,
    ):
        if isinstance(value, str):
            return core.digits(_arguments.text("the expression", value), form)
        ratio = None if isinstance(value, Ball) else _numbers.read(value)
        if ratio is not None and ratio.numerator.is_exact():
            return core.digits(ratio.expression(), form)
        if not callable(value):
            return Ball(value).digits(digits, base, rounding, significant=significant)
        function = value
        return core.function_digits(lambda bits: _enclosure(function, bits), form)


def complex_digits(
    expression: str,
    digits: int | float = 50,
    base: int = 10,
    rounding: Rounding = "truncate",
    *,
    significant: bool = False,
) -> tuple[str, str]:
    """The real and the imaginary part of an expression, in which i is the imaginary unit."""
    form = format_of(digits, base, rounding, significant)
    return core.complex_digits(_arguments.text("the expression", expression), form)


def _write_bytes(file: IO[bytes], piece: bytes) -> None:
    """A file without a buffer may take only a part."""
    while piece:
        count: int | None = file.write(piece)
        if count is None and isinstance(file, io.RawIOBase):
            raise BlockingIOError(errno.EAGAIN, "the file takes no more digits")
        piece = piece[count:] if count is not None else b""


def write_digits(
    file: IO[Any],
    expression: str,
    digits: int | float = 50,
    base: int = 10,
    rounding: Rounding = "truncate",
    *,
    significant: bool = False,
) -> None:
    """Writes what `digits` returns to an open file, text or binary.

    With the option `scratch`, the digits need not fit in memory. Nothing is written until all of
    them are proved.
    """
    form = format_of(digits, base, rounding, significant)
    text = _arguments.text("the expression", expression)
    # A file that cannot be written shows here, before the work.
    try:
        file.write(b"")
    except TypeError:
        file.write("")
        core.write_digits(lambda piece: file.write(piece.decode()), text, form)
    else:
        core.write_digits(lambda piece: _write_bytes(file, piece), text, form)


def series(
    p: str | int = "1", q: str | int = "1", r: str | int = "1", *, first: int = 1, precision: int
) -> Ball:
    """The sum over k >= first of P(k) R(first)...R(k-1) / (Q(first)...Q(k)).

    p, q and r are polynomials in k. The radius is about 2^-precision. Raises ValueError if the
    series cannot be proved to converge.
    """
    p, q, r = (
        core.int_to_text(f, 10) if isinstance(f, int) else _arguments.text("a polynomial", f)
        for f in (p, q, r)
    )
    start = _arguments.count("the first k", first)
    return wrap(core.series(p, q, r, start, _arguments.bits(precision)))
