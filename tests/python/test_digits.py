import hashlib
import io
import random
from decimal import Decimal
from fractions import Fraction

import gmpy2
import pytest

import dcompute
from dcompute import Ball


def test_digits_of_expressions_and_numbers():
    digest = hashlib.sha256((dcompute.digits("pi", 1e4) + "\n").encode()).hexdigest()
    assert digest.startswith("d44e2dba39a378de3f41dace85394c8a02130e8442a61e91f3a8dd8e406f6")
    assert dcompute.digits("pi", 6, base=16) == "3.243f6a"
    roundings = ("truncate", "nearest", "down", "up")
    assert [dcompute.digits("-2/3", 1, rounding=r) for r in roundings] == [
        "-0.6", "-0.7", "-0.7", "-0.6"
    ]  # fmt: skip
    assert dcompute.digits("exp(-100)", 3, significant=True) == "3.72e-44"
    assert dcompute.digits(Fraction(-1, 10), 3) == dcompute.digits(Decimal("-0.1"), 3) == "-0.100"
    assert dcompute.digits(0.1, 20) == "0.10000000000000000555"
    assert dcompute.digits(Ball("1/3"), 5) == "0.33333"
    assert dcompute.complex_digits("log(-1)", 3) == ("0.000", "3.141")


def test_digits_of_a_function_rise_through_cancellation():
    precisions = []

    def rest(bits):
        precisions.append(bits)
        return dcompute.log((dcompute.exp(Ball("1e-200", bits)) - 1) * 10**200 * 2)

    assert dcompute.digits(rest, 30) == dcompute.digits("log(2)", 30)
    assert len(precisions) > 1


def test_a_function_fails_with_its_own_exception():
    with pytest.raises(KeyError):
        dcompute.digits(lambda bits: {}[bits])
    for rounded in (0.1, gmpy2.mpfr("0.1")):
        with pytest.raises(TypeError, match="no radius"):
            dcompute.digits(lambda bits, x=rounded: x)
    with pytest.raises(dcompute.UndecidedError):
        dcompute.digits(lambda bits: 3 * Ball("1/3", bits), 5, max_precision=100)


@pytest.mark.parametrize(
    "arguments",
    [("1/0",), ("foo(1)",), ("",), ("pi", -1), ("pi", 1.5), ("pi", 5, 63), ("pi", 5, 10, "even")],
)
def test_bad_input_is_a_value_error(arguments):
    with pytest.raises(ValueError):
        dcompute.digits(*arguments)


def test_writing_to_files(tmp_path):
    expected = dcompute.digits("e", 1000)
    for mode in ("w", "wb"):
        with open(tmp_path / "e", mode) as file:
            dcompute.write_digits(file, "e", 1000)
        assert (tmp_path / "e").read_text() == expected
    with open(tmp_path / "e") as file, pytest.raises(io.UnsupportedOperation):
        dcompute.write_digits(file, "e", 10**9)
    with open("/dev/full", "wb", buffering=0) as file, pytest.raises(OSError, match="space"):
        dcompute.write_digits(file, "e", 1000)


def test_series():
    assert (dcompute.series(q="k", precision=400) + 1).digits(100) == dcompute.digits("e", 100)
    with pytest.raises(ValueError):
        dcompute.series(r=2, precision=64)


def test_equations():
    assert dcompute.roots("x^5 - x - 1", 30) == ["1.167303978261418684256045899854"]
    assert dcompute.roots("x^2\n+ 1", 1, complex=True) == ["0.0-1.0i", "0.0+1.0i"]
    assert dcompute.solve(["(x - 1)^2", "y = x/4"], 2) == [
        dcompute.Solution({"x": "1.00", "y": "0.25"}, 2)
    ]
    for text in ("x + y", "x, y", "0", "sin(x)"):
        with pytest.raises(ValueError):
            dcompute.roots(text)


@pytest.mark.parametrize("bits", [0, 1, 63, 64, 65, 65_536, 65_537, 96_000, 96_001, 1_000_000])
def test_integers_equal_gmpy2s(bits):
    rng = random.Random(bits)
    for n in (rng.getrandbits(bits), -(2**bits), 2**bits - 1, -(10 ** (bits // 3))):
        for base in (2, 10, 36, 62):
            text = gmpy2.mpz(n).digits(base)
            assert dcompute.int_to_text(n, base) == text
            assert dcompute.text_to_int(text, base) == n
        other = rng.getrandbits(bits // 2) - 5
        assert dcompute.multiply(n, other) == gmpy2.mpz(n) * other
        assert dcompute.multiply(n, n) == gmpy2.mpz(n) ** 2


def test_text_is_read_as_int_reads_it():
    rng = random.Random(1)
    for _ in range(20_000):
        text = "".join(
            rng.choices(
                ["0", "0", "1", "7", "f", "B", "x", "_", "-", "+", " ", "\r\n", "."],
                k=rng.randint(0, 5),
            )
        )
        for base in (2, 10, 16):
            try:
                expected = int(text, base)
            except ValueError:
                with pytest.raises(ValueError):
                    dcompute.text_to_int(text, base)
            else:
                assert dcompute.text_to_int(text.encode(), base) == expected
    assert dcompute.text_to_int("\ufeff12\r\n") == 12


def test_base_conversion():
    assert dcompute.convert_base("ff.8", 16, 10) == "255.5"
    assert dcompute.convert_base("0.1", 10, 2, 5, "up") == "0.00100"
    with pytest.raises(ValueError):
        dcompute.convert_base("12", 2, 10)
