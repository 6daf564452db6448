"""Constants and functions to any number of proved digits.

>>> import dcompute
>>> dcompute.digits("exp(pi)", 20)
'23.14069263277926900572'
"""

from dcompute._ball import Ball
from dcompute._digits import complex_digits, digits, series, write_digits
from dcompute._errors import (
    Error,
    InputError,
    LimitError,
    MemoryLimitError,
    UndecidedError,
    VerificationError,
)
from dcompute._functions import abs as abs
from dcompute._functions import (
    acos,
    acosh,
    agm,
    asin,
    asinh,
    atan,
    atan2,
    atanh,
    besselj,
    binomial,
    cbrt,
    ceil,
    ci,
    cos,
    cosh,
    cot,
    csc,
    ei,
    ellipe,
    ellipk,
    erf,
    erfc,
    exp,
    expm1,
    factorial,
    floor,
    frac,
    gamma,
    hypot,
    j0,
    lambertw,
    lgamma,
    log,
    log1p,
    log2,
    log10,
    mod,
    root,
    sec,
    si,
    sign,
    sin,
    sinh,
    sqrt,
    tan,
    tanh,
    trunc,
    zeta,
)
from dcompute._functions import max as max
from dcompute._functions import min as min
from dcompute._functions import pow as pow
from dcompute._functions import round as round
from dcompute._integers import convert_base, int_to_text, multiply, text_to_int
from dcompute._interval import Interval
from dcompute._native import core as _native_module
from dcompute._options import options
from dcompute._problems import Range, Solution, roots, solve
from dcompute._problems import range as range

__version__: str = _native_module.version

# Without abs, max, min, pow, range and round, which would hide the built-in ones.
# fmt: off
__all__ = [
    "Ball", "complex_digits", "digits", "series", "write_digits", "Error", "InputError",
    "LimitError", "MemoryLimitError", "UndecidedError", "VerificationError", "acos", "acosh", "agm",
    "asin", "asinh", "atan", "atan2", "atanh", "besselj", "binomial", "cbrt", "ceil", "ci", "cos",
    "cosh", "cot", "csc", "ei", "ellipe", "ellipk", "erf", "erfc", "exp", "expm1", "factorial",
    "floor", "frac", "gamma", "hypot", "j0", "lambertw", "lgamma", "log", "log10", "log1p", "log2",
    "mod", "root", "sec", "si", "sign", "sin", "sinh", "sqrt", "tan", "tanh", "trunc", "zeta",
    "convert_base", "int_to_text", "multiply", "text_to_int", "Interval", "options", "Range",
    "Solution", "roots", "solve",
]
# fmt: on
