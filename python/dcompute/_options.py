"""How calls run. The options are kept for each thread and task, as those of `decimal` are."""

from __future__ import annotations

import os
import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, replace
from typing import Any, Callable, Protocol, Union

from dcompute._arguments import count
from dcompute._errors import InputError


class ProgressBar(Protocol):
    """The part of tqdm that is used."""

    def reset(self, total: float) -> object: ...
    def set_description(self, description: str, /) -> object: ...
    def update(self, steps: float, /) -> object: ...


Progress = Union[Callable[[str, float], object], ProgressBar]
Folder = Union[str, "os.PathLike[str]"]


class _BarDriver:
    """Shows each phase from 0 to 100."""

    def __init__(self, bar: ProgressBar) -> None:
        self._bar = bar
        self._phase: str | None = None
        self._percent = 0

    def __call__(self, phase: str, done: float) -> None:
        percent = round(100 * done)
        if phase != self._phase or percent < self._percent:
            self._bar.reset(total=100)
            self._bar.set_description(phase)
            self._phase, self._percent = phase, 0
        self._bar.update(percent - self._percent)
        self._percent = percent


@dataclass(frozen=True)
class Settings:
    """As the native module reads them."""

    threads: int = 0
    progress: Callable[[str, float], object] | None = None
    checkpoint: bytes = b""
    scratch: tuple[bytes, ...] = ()
    max_memory: int = 0
    max_precision: int = 0
    verify: bool = False

    @staticmethod
    def warn(message: bytes) -> None:
        warnings.warn(os.fsdecode(message), RuntimeWarning, stacklevel=3)


_settings: ContextVar[Settings | None] = ContextVar("dcompute.options", default=None)
_defaults = Settings()


def current() -> Settings:
    return _settings.get() or _defaults


def _listener(progress: Any) -> Callable[[str, float], object]:
    is_update = getattr(progress, "__name__", None) == "update"
    bar: Any = getattr(progress, "__self__", None) if is_update else progress
    if hasattr(bar, "set_description"):
        return _BarDriver(bar)
    if not callable(progress):
        raise TypeError("progress must be a function of the phase and its part, or a tqdm bar")
    return lambda phase, done: progress(phase, done)


def _path(folder: Folder) -> bytes:
    path = os.fsencode(folder)
    if not path or b"\0" in path:
        raise InputError(f"{folder!r} is not the name of a folder")
    return path


@contextmanager
def options(
    *,
    threads: int | None = None,
    progress: Progress | None = None,
    checkpoint: Folder | None = None,
    scratch: Folder | Iterable[Folder] | None = None,
    max_memory: int | float | None = None,
    max_precision: int | None = None,
    verify: bool | None = None,
) -> Iterator[None]:
    """Sets how the calls inside a `with` block run. What is not given stays as it is.

    threads: 0 stands for all cores. The threads never change a result.
    progress: a tqdm bar, or a function that hears the phase and the part of it that is done, from
        0 to 1. It is called on the caller's thread; an exception from it ends the call.
    checkpoint: a folder that keeps finished work, for a call that is repeated or asks for more.
    scratch: a folder or several, for the long numbers of a job that does not fit in memory.
    max_memory: in bytes. A job that needs more goes to scratch, or raises MemoryError.
    max_precision: the most digits of working precision that are tried.
    verify: whether digits are checked by an independent computation.
    """
    changes: dict[str, Any] = {}
    if threads is not None:
        changes["threads"] = count("threads", threads)
        if threads > 1024:
            raise InputError("the threads must be from 0 to 1024")
    if progress is not None:
        changes["progress"] = _listener(progress)
    if checkpoint is not None:
        changes["checkpoint"] = _path(checkpoint)
    if scratch is not None:
        folders = [scratch] if isinstance(scratch, (str, os.PathLike)) else scratch
        changes["scratch"] = tuple(_path(folder) for folder in folders)
    if max_memory is not None:
        changes["max_memory"] = count("max_memory", max_memory)
    if max_precision is not None:
        changes["max_precision"] = count("max_precision", max_precision)
    if verify is not None:
        changes["verify"] = bool(verify)
    token = _settings.set(replace(current(), **changes))
    try:
        yield
    finally:
        _settings.reset(token)
