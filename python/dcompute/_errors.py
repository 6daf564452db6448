"""The exceptions."""


class Error(Exception):
    """The base of dcompute's own errors."""


class InputError(Error, ValueError):
    """The input is malformed, or outside a function's domain."""


class UndecidedError(Error, ArithmeticError):
    """The enclosure is too wide to answer the question; more precision may help."""


class LimitError(Error, OverflowError):
    """The job passes a stated limit, or cannot use its folders."""


class MemoryLimitError(Error, MemoryError):
    """By its estimate, the job does not fit in memory. It has not started."""


class VerificationError(Error, ArithmeticError):
    """A check on a computed result failed: a fault in the hardware or in this library."""
