"""The C ABI: calls, handles and background jobs. ctypes releases the GIL during each call."""

import ctypes
import operator
import os
import weakref
from collections.abc import Callable
from ctypes import byref, c_char_p, c_uint32, c_uint64, c_void_p
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

OK, LIMIT_REACHED, TIMED_OUT, PENDING, BATCH = 0, 3, 4, 5, 6
EXCEPTIONS = {-1: ValueError, -2: ValueError, -3: MemoryError, TIMED_OUT: TimeoutError}
# Python handles Ctrl-C only between calls, so none waits longer than this.
POLL_MS = c_uint32(10)

Number = TypeVar("Number", bound=np.generic)

library = ctypes.CDLL(str(Path(__file__).with_name("libkplex.so")))
for _text in (library.kplex_version, library.kplex_error_message, library.kplex_status_message):
    _text.restype = c_char_p
library.kplex_progress_new.restype = c_void_p
VERSION: str = library.kplex_version().decode()


def call(name: str, *arguments: object) -> int:
    """Calls `kplex_NAME`, and raises if it failed or was cut short by anything but the caller's limit."""
    error = c_void_p()
    status: int = getattr(library, f"kplex_{name}")(*arguments, byref(error))
    if status in (OK, LIMIT_REACHED, PENDING, BATCH):
        return status
    if error:
        message = library.kplex_error_message(error).decode()
        library.kplex_error_free(error)
    else:
        message = f"the search is incomplete: {library.kplex_status_message(status).decode()}"
    raise EXCEPTIONS.get(status, RuntimeError)(message)


class Handle:
    """Owns a pointer from the library, and frees it when it is closed or collected."""

    def __init__(self, kind: str) -> None:
        self.pointer = c_void_p()
        # A forked child lacks a search's threads, so it can neither wait for them nor join them.
        self._process = os.getpid() if kind in ("cursor", "job") else None
        free = getattr(library, f"kplex_{kind}_{'close' if self._process else 'free'}")
        self.close = weakref.finalize(self, _free, free, self.pointer, self._process)
        # A daemon thread may still be using it at exit.
        self.close.atexit = False  # type: ignore[misc]

    def make(self, name: str, *arguments: object) -> Self:
        call(name, *arguments, byref(self.pointer))
        return self

    @property
    def _as_parameter_(self) -> c_void_p:
        return self.pointer

    def check_process(self) -> None:
        if self._process != os.getpid():
            raise RuntimeError("this search was started in another process")

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def _free(free: Callable[[c_void_p], object], pointer: c_void_p, process: int | None) -> None:
    if process in (None, os.getpid()):
        free(pointer)


def run_job(name: str, *arguments: object, waiting: Callable[[], None] = lambda: None) -> Handle:
    """The answer of `kplex_NAME_start`. An exception, Ctrl-C included, ends the job's threads."""
    answer = Handle("answer")
    with Handle("job") as job:
        job.make(f"{name}_start", *arguments)
        while call("job_wait", job, POLL_MS, byref(answer.pointer)) == PENDING:
            waiting()
    return answer


def whole_number(name: str, value: Any, least: int = 0, bits: int = 32) -> int:
    try:
        number = operator.index(value)
    except TypeError:
        raise TypeError(f"{name} must be an integer, not {value!r}") from None
    if not least <= number < 2**bits:
        raise ValueError(f"{name} is {number}, but must be at least {least} and below 2**{bits}")
    return number


def u32(name: str, value: Any, least: int = 0) -> c_uint32:
    return c_uint32(whole_number(name, value, least))


def u64(name: str, value: Any, least: int = 0) -> c_uint64:
    return c_uint64(whole_number(name, value, least, 64))


def pointer(array: NDArray[Any]) -> c_void_p:
    """Keeps the array alive."""
    return array.ctypes.data_as(c_void_p)


def copy(lent: c_void_p, length: int, dtype: type[Number]) -> NDArray[Number]:
    array = np.empty(length, dtype)
    ctypes.memmove(array.ctypes.data, lent, array.nbytes)
    return array
