"""Times dcompute beside python-flint, gmpy2 and mpmath, in turn in one process.

Usage: python tools/bench/in_python.py [ROUNDS]
"""

from __future__ import annotations

import statistics
import sys
import time
from importlib import import_module
from typing import Callable

import dcompute

flint, gmpy2, mpmath = map(import_module, ("flint", "gmpy2", "mpmath"))

Job = Callable[[], object]
Contest = dict[str, Job]


def set_precision(digits: int) -> int:
    bits = int(digits * 3.3219281) + 64
    flint.ctx.prec = gmpy2.get_context().precision = mpmath.mp.prec = bits
    return bits


def clear_caches() -> None:
    """Else a peer would only look its constants up."""
    flint.ctx.cleanup()
    gmpy2.free_cache()
    for constant in (mpmath.libmp.libelefun.pi_fixed, mpmath.libmp.libelefun.ln2_fixed):
        for cell in constant.__closure__:
            if hasattr(cell.cell_contents, "memo_prec"):
                cell.cell_contents.memo_prec = -1


def pi_as_text(digits: int) -> Contest:
    set_precision(digits)
    return {
        "dcompute": lambda: dcompute.digits("pi", digits),
        "python-flint": lambda: flint.arb.pi().str(digits, radius=False),
        "gmpy2": lambda: format(gmpy2.const_pi(), f".{digits}f"),
        "mpmath": lambda: mpmath.nstr(+mpmath.pi, digits),
    }


def arguments(digits: int) -> tuple[dcompute.Ball, object, object, object]:
    """sqrt(2) - 1 in full length, for each package."""
    own = dcompute.Ball("sqrt(2) - 1", set_precision(digits))
    return own, flint.arb(2).sqrt() - 1, gmpy2.sqrt(2) - 1, mpmath.sqrt(2) - 1


def exp_as_text(digits: int) -> Contest:
    own, arb, mpfr, mpf = arguments(digits)
    return {
        "dcompute": lambda: dcompute.exp(own).digits(digits),
        "python-flint": lambda: flint.arb.exp(arb).str(digits, radius=False),
        "gmpy2": lambda: format(gmpy2.exp(mpfr), f".{digits}f"),
        "mpmath": lambda: mpmath.nstr(mpmath.exp(mpf), digits),
    }


def integer_as_text(digits: int) -> Contest:
    theirs = gmpy2.mpz(7) ** int(digits / 0.8451)
    own = int(theirs)
    return {"dcompute": lambda: dcompute.int_to_text(own), "gmpy2": theirs.digits}


def exp_in_a_loop(digits: int) -> Contest:
    own, arb, _, _ = arguments(digits)

    def loop(function: Callable[..., object], x: object) -> object:
        for _ in range(100_000):
            function(x)
        return format(function(x), "")[1:]

    return {
        "dcompute": lambda: loop(dcompute.exp, own),
        "python-flint": lambda: loop(flint.arb.exp, arb),
    }


def run(name: str, digits: int, contest: Contest, rounds: int) -> None:
    times: dict[str, list[float]] = {package: [] for package in contest}
    starts = set()
    for _ in range(rounds):
        for package, job in contest.items():
            clear_caches()
            start = time.perf_counter()
            result = job()
            times[package].append(time.perf_counter() - start)
            starts.add(str(result)[: digits - 20])
    if len(starts) != 1:
        sys.exit(f"{name}: the results differ")
    medians = {package: statistics.median(seconds) for package, seconds in times.items()}
    listed = ", ".join(f"{package} {seconds:.3f} s" for package, seconds in medians.items())
    ratio = medians.pop("dcompute") / min(medians.values())
    print(
        f"{name}, {digits:.0e} digits: {listed}; {ratio:.2f} of the fastest peer's time", flush=True
    )


def main(rounds: int) -> None:
    flint.ctx.threads = 2
    with dcompute.options(threads=2):
        run("pi as text", 10**6, pi_as_text(10**6), rounds)
        run("exp(x) as text", 10**6, exp_as_text(10**6), rounds)
        run("an integer as text", 10**7, integer_as_text(10**7), rounds)
        run("100,000 times exp(x)", 100, exp_in_a_loop(100), rounds)


if __name__ == "__main__":
    main(int(sys.argv[1]) if len(sys.argv) > 1 else 5)
