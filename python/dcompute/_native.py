"""Loads the native module, and keeps its worker threads out of the way of fork and exit."""

import atexit
import os

_PACKAGES = {
    "libgmp": "libgmp-dev",
    "libmpfr": "libmpfr-dev",
    "libfftw3": "libfftw3-dev",
    "libflint": "libflint-dev",
    "libgomp": "libgomp1",
}

try:
    import dcompute._core as core
except ImportError as error:
    for library, package in _PACKAGES.items():
        if str(error).startswith(library):
            raise ImportError(f"{error}; on Debian or Ubuntu install {package}") from error
    raise

os.register_at_fork(before=core.retire_idle_workers, after_in_child=core.forget_workers)
atexit.register(core.stop_workers)

__all__ = ["core"]
