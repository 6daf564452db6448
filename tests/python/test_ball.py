import copy
import math
import operator
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import mpmath
import pytest

import dcompute
from dcompute import Ball, UndecidedError


def exactly(x):
    sign, mantissa, exponent, _ = x._mpf_
    return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent


def random_fraction(rng):
    size = rng.choice([3, 60, 64, 200])
    return Fraction(rng.randint(-(2**size), 2**size) or 1, rng.choice([1, 8, 3, 10**30 + 1]))


@pytest.mark.parametrize(
    "number",
    [0, True, -1, 2**63, -(2**63), -(2**64), 3**500, 0.1, -5e-324, 1.7e308, Fraction(-7, 2**300),
     Decimal("0.375"), Decimal("-12e40"), Decimal("0e-999999999"), Decimal(0.1)],
)  # fmt: skip
def test_binary_fractions_convert_exactly_at_any_precision(number):
    value = 0 if number == 0 else Fraction(number)
    for ball in (Ball(number), Ball(number, 2)):
        assert ball.bounds() == (value, value)


@pytest.mark.parametrize("number", [Fraction(1, 3), Decimal("0.1"), Decimal("-7.7e-400")])
def test_other_fractions_are_enclosed_to_the_precision(number):
    for ball in (Ball(number, 1000), Ball(0, 1000) + number):
        low, high = ball.bounds()
        assert low < Fraction(number) < high
        assert high - low < abs(Fraction(number)) / 2**996


def test_a_decimal_with_a_huge_exponent_is_not_multiplied_out():
    tiny = Decimal("3e-999999999999")
    assert format(Ball(tiny, 100), ".3e") == "3.000e-999999999999"
    assert Ball(0) < tiny


def test_operators_hold_the_exact_result():
    rng = random.Random(1)
    operations = [operator.add, operator.sub, operator.mul, operator.truediv]
    for _ in range(300):
        a, b, bits = random_fraction(rng), random_fraction(rng), rng.choice([20, 64, 500])
        for operation in [*operations, operator.mod, operator.floordiv]:
            x, y = Ball(a, bits), Ball(b, bits)
            for result in (operation(x, y), operation(x, b), operation(a, y)):
                assert operation(a, b) in result
                assert result.is_bounded()
                assert result.precision == bits
        assert a**-3 in x**-3
        assert abs(a) in abs(-x)
        assert a + Fraction(1, 10**5) * abs(a) not in x


ORACLES = {
    "abs": abs, "log2": lambda x: mpmath.log(x, 2), "lgamma": mpmath.loggamma,
    "round": mpmath.nint, "trunc": mpmath.floor, "min": min, "max": max, "pow": mpmath.power,
    "mod": mpmath.fmod, "root": lambda x, n: mpmath.root(x, int(n)),
}  # fmt: skip
BINARY = ["pow", "atan2", "mod", "min", "max", "binomial", "root", "hypot", "agm", "besselj", "log"]


@pytest.mark.parametrize("bits", [100, 1025])
def test_every_function_holds_mpmaths_value(bits):
    cases = [(name, [0.625 + (name == "acosh")]) for name in dcompute._core.unary]
    cases += [(name, [3, 2.5] if name == "besselj" else [7.25, 3]) for name in BINARY]
    assert set(dcompute._core.binary) - set(BINARY) == {"add", "subtract", "times", "divide"}
    for name, arguments in cases:
        if name == "negate":
            continue
        with mpmath.workprec(2 * bits):
            oracle = ORACLES.get(name) or getattr(mpmath, name)
            expected = exactly(mpmath.mpf(oracle(*map(mpmath.mpf, arguments))))
        function = getattr(dcompute, name)
        low, high = function(*(Ball(x, bits) for x in arguments)).bounds()
        assert low <= expected <= high, name
        assert high - low < Fraction(1, 2 ** (bits - 14)), name
        assert function(*arguments, precision=bits).bounds() == (low, high)
        assert function.__doc__
        assert pickle.loads(pickle.dumps(function)) is function


def test_comparisons_are_those_of_all_points_or_raise():
    rng = random.Random(2)
    orders = [operator.lt, operator.le, operator.gt, operator.ge, operator.eq, operator.ne]
    for _ in range(400):
        x = Ball(Fraction(rng.randint(-4, 4), 2)).widened(rng.choice([0, 0.5, 1]))
        y = Fraction(rng.randint(-6, 6), rng.choice([2, 3])) + rng.choice([0, Fraction(1, 3**90)])
        low, high = x.bounds()
        points = {low, high, min(max(y, low), high)}
        for order in orders:
            answers = {order(point, y) for point in points}
            if len(answers) == 1:
                assert order(x, y) == answers.pop()
            else:
                with pytest.raises(UndecidedError):
                    order(x, y)


def test_comparisons_at_the_extremes():
    third = Ball("1/3", 100)
    assert -math.inf < third < math.inf
    assert third != math.nan and not third <= math.nan and third != "1/3"
    assert Ball(2**500 + 1, 2) > Ball(2**500, 2)
    assert Ball("2^(-10^15)") < Ball("2^(10^15)")
    for undecided in (lambda: third == third, lambda: bool(third - third), lambda: int(3 * third)):
        with pytest.raises(UndecidedError):
            undecided()
    with pytest.raises(TypeError):
        hash(third)


def test_conversions_to_pythons_numbers():
    x = Ball("-5/2") - Ball("1/3", 200)
    assert (int(x), math.floor(x), math.ceil(x), round(x)) == (-2, -3, -2, -3)
    assert round(Ball(2.5)) == 2 and round(Ball(1250), -2) == 1200
    assert Fraction("-2.83") in round(x, 2)
    assert float(Ball(2**53 + 1) - Ball("2^-10")) == 2.0**53
    assert float(Ball(Fraction(2**153 + 2**100 + 1, 2**100))) == 2.0**53 + 2
    assert float(Ball("2^-2000")) == 0
    with pytest.raises(OverflowError):
        float(Ball("2^2000"))


def test_a_printed_ball_holds_the_ball_and_reads_back():
    rng = random.Random(3)
    for _ in range(300):
        x = Ball(random_fraction(rng), rng.choice([10, 64, 300])) * Ball(2) ** rng.randint(-700, 99)
        x = x.widened(rng.choice([0, 0, x / 1000, 3 * x]))
        middle, radius = map(Fraction, str(x).strip("[]").split(" +/- "))
        low, high = x.bounds()
        assert middle - radius <= low and high <= middle + radius
        assert radius <= 10 * (high - low) + abs(high) / 2 ** (x.precision - 4)
        assert x in eval(repr(x))
    assert str(Ball(-1.5)) == "[-1.5 +/- 0]"
    assert f"{Ball('pi'):+10.3f}|{Ball('pi') * 100:.2e}" == "    +3.142|3.14e+02"


def state(x):
    return (x.precision, x.midpoint.bounds(), x.is_bounded() and x.bounds())


def test_a_ball_pickles_exactly():
    for x in (Ball(), Ball("pi", 10_000), Ball(-3, 7).widened("1e-30"), 1 / Ball("[0 +/- 1]")):
        for protocol in range(pickle.HIGHEST_PROTOCOL + 1):
            assert state(pickle.loads(pickle.dumps(x, protocol))) == state(x)
        assert state(copy.deepcopy(x)) == state(x)


def test_pickles_of_format_1_open():
    ball, interval = pickle.loads((Path(__file__).parents[1] / "data/pickle-1.pkl").read_bytes())
    assert (ball.precision, ball.bounds()) == (100, (Fraction(5, 4), Fraction(7, 4)))
    assert (interval.precision, interval.lower, interval.upper) == (80, -math.inf, 0.5)
    with pytest.raises(ValueError, match="format 2"):
        dcompute._ball._restore(2, 64, (1, 0), (0, 0))


@pytest.mark.parametrize(
    ("call", "error"),
    [
        (lambda: Ball("1 +"), ValueError),
        (lambda: Ball("\ud800"), ValueError),
        (lambda: Ball("1\0"), ValueError),
        (lambda: Ball("[1 +/- -1]"), ValueError),
        (lambda: Ball(math.nan), ValueError),
        (lambda: Ball(Decimal("-inf")), ValueError),
        (lambda: Ball(1, 1), ValueError),
        (lambda: Ball(1, 2**80), OverflowError),
        (lambda: Ball(1j), TypeError),
        (lambda: Ball(1) + "1", TypeError),
        (lambda: Ball(1) / 0, ZeroDivisionError),
        (lambda: Ball("1/3") % 0, ZeroDivisionError),
        (lambda: Ball(0) ** -1, ZeroDivisionError),
        (lambda: Ball("-1/3") ** 0.5, ValueError),
        (lambda: dcompute.log(0), ValueError),
        (lambda: dcompute.sqrt(Ball("-1/3")), ValueError),
        (lambda: dcompute.gamma(-2), ValueError),
        (lambda: dcompute.exp(Ball("1e30")), OverflowError),
        (lambda: format(Ball(1), "d"), ValueError),
        (lambda: Ball("1/3").digits(400), UndecidedError),
    ],
)
def test_bad_input_raises(call, error):
    with pytest.raises(error):
        call()


def test_a_ball_that_lies_partly_in_the_domain_gives_an_unbounded_one():
    for result in (dcompute.log(Ball("[0 +/- 0.1]")), dcompute.asin(Ball("[5 +/- 4.5]"))):
        assert str(result) == "[0 +/- inf]"


def test_a_fraction_is_not_rounded_as_a_base():
    assert (Fraction(1, 3) ** Ball(1, 200)).digits(50) == "0." + "3" * 50


def test_a_domain_fault_is_raised_just_where_it_is_proved():
    tiny = Ball("1e-50")
    for ball in (
        dcompute.zeta(1 + tiny),
        dcompute.atanh(1 - tiny),
        Ball(-2) ** (Ball("1/3") * 3),
        dcompute.lambertw(Ball("-1/e")),
    ):
        assert not ball.is_bounded()
    wide = Ball(-10).widened(5)
    for function in (
        dcompute.sqrt,
        dcompute.log,
        dcompute.asin,
        dcompute.lambertw,
        lambda x: x**0.5,
    ):
        with pytest.raises(ValueError):
            function(wide)
    with pytest.raises(ZeroDivisionError):
        wide.widened(20) / 0


def test_odd_operands_get_no_wrong_answer():
    for other in (1 + 0j, mpmath.mpc(1)):
        with pytest.raises(TypeError):
            operator.eq(Ball(1), other)
    assert math.nan not in Ball(1) and Decimal("1e999999999") not in Ball(1)
    assert round(Ball(25), -1) == 20 and round(Ball(35), -1) == 40
    assert divmod(Ball(7), 2) == (3, 1)
