"""Runs the shards of one search on Dask's workers."""

import contextlib
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar

import numpy as np
from distributed import Client, Reschedule, WorkerPlugin, as_completed, get_worker
from numpy.typing import NDArray

from ._graph import Graph
from ._library import VERSION, whole_number
from ._query import SECONDS_BETWEEN_REPORTS, Options, Query

T = TypeVar("T")
POLL_SECONDS = 0.01
LEAST_SHARDS, SHARDS_A_THREAD = 64, 4


class Search(WorkerPlugin):
    """What every shard needs. As a plugin, it goes once to each worker, even one that joins later."""

    def __init__(self, query: Query, k: int, min_size: int, options: Options) -> None:
        self.name = f"kplex-{uuid.uuid4().hex}"
        self.version, self.k, self.min_size, self.is_wanted = VERSION, int(k), int(min_size), True
        # The workers get numbers for names, since a node may be an object that cannot travel.
        self.graph = Graph(query.graph)
        self.graph._nodes = np.arange(len(query.graph.nodes))
        self.names: NDArray[Any] = self.graph.nodes
        self.options: Options = {
            "containing": query.containing or None,
            "connected": bool(options.get("connected")),
            "max_size": options.get("max_size"),
            "memory_limit": options.get("memory_limit"),
            # Dask runs a task on each of a worker's threads.
            "threads": 1 if options.get("threads") is None else options["threads"],
        }

    def describe(self) -> dict[str, Any]:
        """All that decides which plexes are found."""
        max_size = self.options["max_size"]
        return {
            "k": self.k,
            "min_size": self.min_size,
            "max_size": None if max_size is None else int(max_size),
            "connected": self.options["connected"],
            "containing": self.options["containing"],
        }

    def teardown(self, worker: object) -> None:
        self.is_wanted = False

    def check_wanted(self, fraction: float, found: int) -> None:
        """Dask cannot stop a task that is running, so each one looks for itself.

        If it is the worker that is leaving, and not the client, another takes the shard over.
        """
        if not self.is_wanted:
            raise Reschedule


def run_shard(shard: tuple[int, int], name: str, task: Callable[[Search, Options], T]) -> T:
    search: Search = get_worker().plugins[name]  # type: ignore[assignment]
    if search.version != VERSION:
        raise RuntimeError(
            f"the client has kplex {search.version} and a worker {VERSION}, whose shards may differ"
        )
    return task(search, {**search.options, "shard": shard, "progress": search.check_wanted})


class Spread:
    """A search that has been checked on the client, and can be sent out."""

    def __init__(
        self, client: Client, graph: object, k: int, min_size: int, shards: int | None, options: Options
    ):
        if not isinstance(client, Client):
            raise TypeError(f"the first argument must be a distributed.Client, not {type(client).__name__}")
        if client.status == "closed":
            raise ValueError("the client is closed")
        for name in ("limit", "shard", "sorted"):
            if options.get(name) is not None and options.get(name) is not False:
                raise TypeError(f"{name} cannot be used on a cluster")
        query = Query(graph, k, min_size, options)
        self.client, self.graph, self.options = client, query.graph, options
        self.search = Search(query, k, min_size, options)
        if shards is None:
            shards = max(LEAST_SHARDS, SHARDS_A_THREAD * sum(client.nthreads().values()))
        self.shards = whole_number("shards", shards, 1)

    def run(
        self,
        task: Callable[[Search, Options], T],
        collect: Callable[[T], int],
        wanted: Sequence[int] | None = None,
        found: int = 0,
    ) -> int:
        """Gives the result of each wanted shard to `collect` once, which says how many plexes it stands for.

        Returns their total, with those `found` before.
        """
        shards = range(self.shards) if wanted is None else wanted
        progress, timeout = self.options.get("progress"), self.options.get("timeout")
        started = reported = time.monotonic()
        if shards:
            with self._submitted(task, shards) as pending:
                finished = as_completed(pending.values(), loop=self.client.loop)
                while pending:
                    if timeout is not None and time.monotonic() >= started + timeout:
                        raise TimeoutError("the search is incomplete: timed out")
                    if progress and time.monotonic() >= reported + SECONDS_BETWEEN_REPORTS:
                        progress(1 - len(pending) / self.shards, found)
                        reported = time.monotonic()
                    if finished.has_ready():
                        found += collect(pending.pop(next(finished).key).result())
                    else:
                        time.sleep(POLL_SECONDS)
        if progress:
            progress(1.0, found)
        return found

    @contextlib.contextmanager
    def _submitted(
        self, task: Callable[[Search, Options], T], shards: Sequence[int]
    ) -> Iterator[dict[object, Any]]:
        """The shards' futures by key. Those that are still there at the end are cancelled."""
        name, parts = self.search.name, [(i, self.shards) for i in shards]
        pending: dict[object, Any] = {}
        try:
            self.client.register_plugin(self.search)
            futures = self.client.map(run_shard, parts, name=name, task=task, key=name, pure=False)
            pending = {future.key: future for future in futures}
            # A worker keeps a result for as long as its future lives.
            del futures
            yield pending
        finally:
            self.client.cancel(list(pending.values()))
            # It is not there if registering it was what failed.
            with contextlib.suppress(ValueError):
                self.client.unregister_worker_plugin(name)
