import math
import pickle
from decimal import Decimal
from fractions import Fraction

import mpmath
import pytest

import dcompute
from dcompute import Ball, Interval


def test_numbers_get_the_tightest_interval():
    tenth = (math.nextafter(0.1, 0), 0.1)
    for value in (Fraction(1, 10), Decimal("0.1"), "0.1", Interval("0.1", precision=200)):
        x = Interval(value, precision=53)
        assert (x.lower, x.upper) == tenth
    assert Interval(2**53 + 1) == Interval(2**53, 2**53 + 2)
    assert Interval(10**400).upper == math.inf
    assert Interval("-inf", "pi") == Interval("[-inf, pi]")
    low, high = Interval(Fraction(1, 3), precision=300).ends()
    assert low < Fraction(1, 3) < high and high - low == Fraction(1, 2**301)


def test_operations_are_on_sets():
    x = Interval(-1, 2)
    assert x * x == Interval(-2, 4) and x**2 == Interval(0, 4) and 1 - x == Interval(-1, 2)
    assert Ball(1) / abs(x) == Interval(0.5, math.inf)
    assert dcompute.sqrt(x).lower == 0 and dcompute.log(Interval(-2, -1)).is_empty()
    assert x | 5 == Interval(-1, 5) and (x & 5).is_empty()
    assert Fraction(1, 3) in x and 3 not in x and math.inf not in Interval(0, math.inf)
    assert Interval("pi/4") in dcompute.atan2(1, Interval(1))
    assert dcompute.exp(Interval(1, precision=200)).to_ball().digits(40) == dcompute.digits("e", 40)


def test_an_interval_pickles_exactly_and_prints_outward():
    wide = Interval("1/3", math.inf, precision=300)
    for x in (Interval(0.1, 0.2), Interval.empty(), wide, -wide, wide - wide):
        again = pickle.loads(pickle.dumps(x))
        assert (again, again.precision, hash(again)) == (x, x.precision, hash(x))
        assert x in eval(repr(x))


@pytest.mark.parametrize(
    "ends", [(2, 1), (math.nan,), (math.inf,), (math.inf, math.inf), (0, -math.inf), ("[1,",)]
)
def test_bad_ends_raise(ends):
    with pytest.raises(ValueError):
        Interval(*ends)


def test_ranges():
    found = dcompute.range("x*sin(x)", {"x": (0, "2*pi")})
    assert found.enclosure.to_text(5) == "[-4.8145, 1.8198]"
    assert found.is_within_tolerance and not found.may_be_undefined
    box = {"x": Interval(-1, 4), "y": Fraction(1, 3), "z": (Decimal("0.1"), Ball("1/5"))}
    found = dcompute.range("sqrt(x) + 3*y + 10*z", box)
    assert Interval(2, 5) in found.enclosure in Interval(1.9999, 5.0001)
    assert found.may_be_undefined
    assert dcompute.range("exp(x)", {"x": (-math.inf, 0)}).enclosure in Interval(0, 1.0001)
    for bad in ({"x=1; y": (0, 1)}, {}, {"x": (1, 0)}, {"x": Interval.empty()}):
        with pytest.raises(ValueError):
            dcompute.range("x", bad)


def test_the_further_operations_of_the_standard():
    x = Interval(-1.5, 4)
    assert (x.mid, x.width, x.magnitude, x.mignitude) == (1.25, 5.5, 4, 0)
    assert dcompute.floor(x) == Interval(-2, 4) and dcompute.max(x, 0) == Interval(0, 4)
    assert dcompute.hypot(x, 3) == Interval(3, 5) and x.root(2) == Interval(0, 2)
    assert Interval(1 + 2**-52).fma(1 - 2**-52, -1) == Interval(-(2**-104))
    assert x.precedes(Interval(4)) and not x.strictly_precedes(Interval(4))
    assert x.is_interior_to(Interval(-2, math.inf)) and not x.is_interior_to(x)
    assert x and not Interval(str(Interval.empty()))


def test_ends_are_kept_as_they_are_given():
    assert Interval(mpmath.iv.mpf([1e-30, 1])) == Interval(1e-30, 1)
    assert Interval(mpmath.iv.mpf([1, "inf"])) == Interval(1, math.inf)
    assert Interval(1, math.inf, precision=24).precision == 24
    assert (Fraction(1, 3) ** Interval(1, precision=200)).to_ball().digits(50) == "0." + "3" * 50
    with pytest.raises(TypeError):
        Interval(0, Interval.empty())


def test_equations_are_not_mistaken_for_another_format():
    assert dcompute.solve(["x", "0", "x - 1"]) == []
    assert dcompute.roots("x^2  # a square, so far\n - 4", 0) == ["-2", "2"]
