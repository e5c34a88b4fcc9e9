"""The C ABI: calls, handles and background jobs. ctypes releases the GIL during each call."""

import contextlib
import ctypes
import os
import sys
import weakref
from collections.abc import Callable, Iterator, Mapping
from ctypes import POINTER, byref, c_void_p
from pathlib import Path
from typing import Any, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi

EXCEPTIONS: dict[int, type[Exception]] = {
    abi.ERROR_INVALID_ARGUMENT: ValueError,
    abi.ERROR_INVALID_GRAPH: ValueError,
    abi.ERROR_OUT_OF_MEMORY: MemoryError,
    abi.ERROR_IO: OSError,
    abi.TIMED_OUT: TimeoutError,
}
# Python handles Ctrl-C only between calls, so none waits longer than this.
POLL_MS = 10

Number = TypeVar("Number", bound=np.generic)
# For some causes of an error, a message in the user's terms, from the cause's two numbers.
Wording = Mapping[int, Callable[[int, int], str]]

FILE = Path(__file__).with_name("libkplex.dylib" if sys.platform == "darwin" else "libkplex.so")
library = ctypes.CDLL(str(FILE))
for _name, (_result, *_arguments) in abi.CALLS.items():
    _function = getattr(library, f"kplex_{_name}")
    _function.restype, _function.argtypes = _result, _arguments
VERSION: str = library.kplex_version().decode()


def call(name: str, *arguments: object, wording: Wording | None = None) -> int:
    """Calls `kplex_NAME`, and raises if it failed or was cut short by anything but the caller's limit."""
    error = c_void_p()
    status: int = getattr(library, f"kplex_{name}")(*arguments, byref(error))
    if status in (abi.OK, abi.LIMIT_REACHED, abi.PENDING, abi.BATCH):
        return status
    if not error:
        message = f"the search is incomplete: {library.kplex_status_message(status).decode()}"
    elif wording and (reword := wording.get(library.kplex_error_cause(error))):
        message = reword(library.kplex_error_number(error, 0), library.kplex_error_number(error, 1))
    else:
        message = library.kplex_error_message_in(error, abi.SPELLING_PYTHON).decode()
    library.kplex_error_free(error)
    raise EXCEPTIONS.get(status, RuntimeError)(message)


def fetch(name: str, *arguments: object) -> list[Any]:
    """The out-parameters of `kplex_NAME`, which are those after the `arguments`."""
    outputs = [kind._type_() for kind in abi.CALLS[name][1 + len(arguments) : -1]]
    call(name, *arguments, *map(byref, outputs))
    return outputs


class Handle:
    """Owns a pointer from the library, and frees it when it is closed or collected."""

    def __init__(self, kind: str) -> None:
        self.pointer, self._kind = c_void_p(), kind
        # A forked child lacks a search's threads, so it can neither wait for them nor join them.
        self._process = os.getpid() if kind == "job" else None
        free = getattr(library, f"kplex_{kind}_{'close' if self._process else 'free'}")
        self.close = weakref.finalize(self, _free, free, self.pointer, self._process)
        # A daemon thread may still be using it at exit.
        self.close.atexit = False  # type: ignore[misc]

    def make(self, name: str, *arguments: object, wording: Wording | None = None) -> Self:
        call(name, *arguments, byref(self.pointer), wording=wording)
        return self

    def take(self) -> "Handle":
        """A handle that owns the pointer from now on."""
        heir = Handle(self._kind)
        heir.pointer.value, self.pointer.value = self.pointer.value, None
        return heir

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


@contextlib.contextmanager
def job(name: str, *arguments: object, wording: Wording | None = None) -> Iterator[Iterator[Handle | None]]:
    """The polls of `kplex_NAME_start`: each an answer, or None. Its threads end with the block."""

    def polls() -> Iterator[Handle | None]:
        status = abi.PENDING
        while status in (abi.PENDING, abi.BATCH):
            running.check_process()
            with Handle("answer") as answer:
                status = call("job_wait", running, POLL_MS, byref(answer.pointer), wording=wording)
                yield answer if answer.pointer else None

    with Handle("job") as running:
        running.make(f"{name}_start", *arguments, wording=wording)
        yield polls()


def c_text(text: str) -> bytes:
    if "\0" in text:
        raise ValueError(f"{text!r} has a NUL character")
    return text.encode()


def pointer(array: NDArray[Any]) -> Any:
    """Keeps the array alive."""
    return array.ctypes.data_as(POINTER(np.ctypeslib.as_ctypes_type(array.dtype)))


def copy(lent: Any, length: int, dtype: type[Number]) -> NDArray[Number]:
    array = np.empty(length, dtype)
    ctypes.memmove(array.ctypes.data, lent, array.nbytes)
    return array
