import math
import pickle
from decimal import Decimal
from fractions import Fraction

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
