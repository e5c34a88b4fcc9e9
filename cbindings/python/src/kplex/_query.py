"""The options of a search."""

import math
import numbers
import time
from collections.abc import Callable, Iterable
from ctypes import byref, c_double, c_int32, c_size_t, c_uint64
from typing import Any, TypedDict

import numpy as np

from ._graph import as_graph
from ._inputs import Directed
from ._library import Handle, call, library, pointer, run_job, u32, u64

SECONDS_BETWEEN_REPORTS = 0.1


class Options(TypedDict, total=False):
    """The keywords that each function takes. None keeps the default.

    containing: Keeps the plexes that hold all of these nodes. They are maximal in the whole graph.
    connected: Keeps the plexes that are connected. Those of 2k - 1 members or more all are.
    max_size: Leaves out the larger plexes.
    directed: As for `Graph`.
    threads: The default is one for each core.
    limit: Ends a listing after this many plexes. Other questions refuse it.
    timeout: Seconds from the start of the search, after which it raises TimeoutError.
    memory_limit: Bytes for the search, apart from the graph. Passing it raises MemoryError.
    progress: Called as `progress(fraction, found)` on the caller's thread, ten times a second and at the end.
    sorted: Lists the largest first, and then by members. The plexes are held in memory until the end.
    shard: `(index, count)`. Keeps one of `count` disjoint parts of the answer, numbered from 0.
    """

    containing: Iterable[Any] | None
    connected: bool | None
    max_size: int | None
    directed: Directed | None
    threads: int | None
    limit: int | None
    timeout: float | None
    memory_limit: int | None
    progress: Callable[[float, int], object] | None
    sorted: bool | None
    shard: tuple[int, int] | None


class Query:
    """A graph, and what to search it for."""

    def __init__(
        self, graph: object, k: int, min_size: int, options: Options, *, lists: bool = False
    ) -> None:
        if unknown := options.keys() - Options.__annotations__.keys():
            raise TypeError(
                f"no option is called {min(unknown)!r}: choose from {', '.join(Options.__annotations__)}"
            )
        self.handle = Handle("query").make("query_new", u32("k", k, 1), u32("min_size", min_size, 1))
        if (limit := options.get("limit")) is not None:
            if not lists:
                raise TypeError("limit is for listings only: here it would make a part look like the whole")
            self._set("limit", u64("limit", limit))
        if (max_size := options.get("max_size")) is not None:
            self._set("max_size", u32("max_size", max_size, 1))
        if (threads := options.get("threads")) is not None:
            self._set("threads", u32("threads", threads))
        if (memory_limit := options.get("memory_limit")) is not None:
            self._set("memory_limit", u64("memory_limit", memory_limit, 1))
        if (timeout := options.get("timeout")) is not None:
            self._set("timeout", c_uint64(milliseconds(timeout)))
        if (shard := options.get("shard")) is not None:
            if not isinstance(shard, tuple | list) or len(shard) != 2:
                raise TypeError(f"shard must be (index, count), not {shard!r}")
            index, count = shard
            self._set("shard", u32("the shard's index", index), u32("the count of shards", count, 1))
        self._set("connected", c_int32(bool(options.get("connected"))))
        self._set("sorted", c_int32(bool(options.get("sorted"))))
        self._watch(options.get("progress"))

        self.graph = as_graph(graph, options.get("directed"))
        self.containing: list[int] = []
        if (nodes := options.get("containing")) is not None:
            self.containing = sorted(set(self.graph._vertices(nodes, "containing")))
            self._set(
                "containing", pointer(np.array(self.containing, np.uint32)), c_size_t(len(self.containing))
            )

    def _set(self, option: str, *values: object) -> None:
        call(f"query_set_{option}", self.handle, *values)

    def _watch(self, callback: Callable[[float, int], object] | None) -> None:
        if callback is not None and not callable(callback):
            raise TypeError(f"progress must be a function of (fraction, found), not {callback!r}")
        self._callback, self._reported, self._progress = callback, time.monotonic(), Handle("progress")
        if callback is not None:
            self._progress.pointer.value = library.kplex_progress_new()
            self._set("progress", self._progress)

    def report(self, *, last: bool = False) -> None:
        if self._callback is not None and (
            last or time.monotonic() >= self._reported + SECONDS_BETWEEN_REPORTS
        ):
            fraction, found = c_double(), c_uint64()
            call("progress_read", self._progress, byref(fraction), byref(found))
            self._callback(fraction.value, found.value)
            self._reported = time.monotonic()

    def ask(self, question: str, *arguments: object) -> Handle:
        answer = run_job(question, self.graph._handle, self.handle, *arguments, waiting=self.report)
        self.report(last=True)
        return answer


def milliseconds(timeout: float) -> int:
    """To the library, 0 means never."""
    if not isinstance(timeout, numbers.Real):
        raise TypeError(f"timeout must be a number of seconds, not {timeout!r}")
    if not timeout >= 0:
        raise ValueError(f"timeout is {timeout}, but must be 0 or more seconds")
    return 0 if timeout >= 2**53 else max(1, math.ceil(timeout * 1000))
