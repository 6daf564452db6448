"""The numbers of other packages, in the same process."""

from fractions import Fraction

import gmpy2
import mpmath
import numpy
import pytest

import dcompute
from dcompute import Ball, Interval


def test_mpmath():
    with mpmath.workprec(300):
        third = -mpmath.mpf(1) / 3
        assert Ball(third).is_exact() and mpmath.mpf(Ball(third)) == third
        assert abs(mpmath.mpf(Ball("pi", 400)) - mpmath.pi) < mpmath.mpf(2) ** -298
    assert Ball(mpmath.mpf(2) ** 10**12) == Ball(2) ** 10**12
    assert Ball(mpmath.iv.mpf([1, 2])).bounds() == (1, 2)
    assert -mpmath.inf < 0 and Ball(1) > -mpmath.inf and Ball(1) < mpmath.inf
    for bad, error in (
        (mpmath.pi, TypeError),
        (mpmath.mpc(1, 1), TypeError),
        (mpmath.nan, ValueError),
    ):
        with pytest.raises(error):
            Ball(bad)


def test_gmpy2():
    third = -gmpy2.mpfr("1.1", 300)
    assert Ball(third).is_exact() and gmpy2.mpfr(Ball(third), 300) == third
    assert gmpy2.mpz(Ball(gmpy2.mpz(7) ** 99)) == 7**99
    assert Fraction(1, 3) in Ball(gmpy2.mpq(1, 3), 200) and Ball(gmpy2.mpfr(0)) == 0
    assert gmpy2.mpq(*Ball(0.375).as_integer_ratio()) == gmpy2.mpq(3, 8)
    assert dcompute.int_to_text(gmpy2.mpz(-255), 16) == "-ff"
    with pytest.raises(ValueError):
        Ball(gmpy2.inf())


def test_numpy():
    for number in (numpy.int64(-3), numpy.uint8(3), numpy.float32(0.1), numpy.longdouble(1) / 3):
        ratio = (int(number), 1) if number == int(number) else number.as_integer_ratio()
        assert Ball(number).as_integer_ratio() == ratio
        assert isinstance(number * Ball(2), Ball) and isinstance(number + Interval(2), Interval)
    total = numpy.array([Ball("1/3", 100)] * 3).sum()
    assert 1 in total and total.precision == 100
    assert numpy.fft.irfft(numpy.fft.rfft(numpy.ones(64)))[0] == pytest.approx(1)


def test_python_flint():
    flint = pytest.importorskip("flint")
    flint.ctx.prec = 200
    pi = Ball(flint.arb.pi())
    assert Ball("pi", 1000) in pi and pi.radius < 2.0**-190
    assert Fraction(1, 3) in Ball(flint.fmpq(1, 3)) and Ball(flint.fmpz(2) ** 100) == 2**100
    assert flint.arb(str(Ball("pi", 100))).contains(flint.arb.pi())
    assert len(dcompute.roots("x^3 - x", 5)) == len(flint.fmpz_poly([0, -1, 0, 1]).roots()) == 3
