"""Runs the shards of one search on Dask's workers."""

import contextlib
import time
import uuid
from collections.abc import Callable, Iterator, Sequence
from typing import Any, TypeVar, cast

import numpy as np
from distributed import Client, Reschedule, Scheduler, SchedulerPlugin, WorkerPlugin, as_completed, get_worker
from numpy.typing import NDArray

from ._graph import Graph
from ._keywords import Options
from ._library import VERSION
from ._options import whole_number
from ._progress import reporting
from ._query import Query

T = TypeVar("T")
POLL_SECONDS = 0.01
LEAST_SHARDS, SHARDS_A_THREAD = 64, 4


class Search(WorkerPlugin):
    """What every shard needs. As a plugin, it goes once to each worker, even one that joins later."""

    def __init__(self, query: Query) -> None:
        self.name = f"kplex-{uuid.uuid4().hex}"
        # Dask runs a task on each of a worker's threads. The client keeps the time.
        values = {"threads": 1} | {name: value for name, value in query.values.items() if name != "timeout"}
        self.version, self.k, self.min_size, self.is_wanted = (
            VERSION,
            values.pop("k"),
            values.pop("min_size"),
            True,
        )
        # The workers get numbers for names, since a node may be an object that cannot travel.
        self.graph = Graph(query.graph)
        numbers = np.arange(len(query.graph.nodes))
        self.graph._built = self.graph._built._replace(nodes=lambda: numbers, items=lambda: np.empty(0))
        self.names: NDArray[Any] = self.graph.nodes
        self.options = cast(Options, values)

    def describe(self) -> dict[str, Any]:
        """All that decides which plexes are found. A manifest always has the first five."""
        always = {"k": self.k, "min_size": self.min_size, "max_size": None, "connected": False}
        others = {
            name: value for name, value in self.options.items() if name not in ("threads", "memory_limit")
        }
        return always | others | {"containing": sorted(set(self.options.get("containing") or [])) or None}

    def teardown(self, worker: object) -> None:
        self.is_wanted = False

    def check_wanted(self, fraction: float, found: int) -> None:
        """Dask cannot stop a task that is running, so each one looks for itself.

        If it is the worker that is leaving, and not the client, another takes the shard over.
        """
        if not self.is_wanted:
            raise Reschedule


class Minder(SchedulerPlugin):
    """Takes a search off the workers if its client goes without doing so, as when it is killed."""

    def __init__(self, search: str, client: str) -> None:
        self.name, self.client = search, client

    def remove_client(self, scheduler: Scheduler, client: str) -> None:
        if client == self.client:
            scheduler.remove_plugin(self.name)
            if self.name in scheduler.worker_plugins:
                scheduler.loop.add_callback(scheduler.unregister_worker_plugin, None, self.name)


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
        if options.get("shard") is not None:
            raise TypeError("shard cannot be used on a cluster")
        query = Query("count", graph, {"k": k, "min_size": min_size, **options})
        self.client, self.graph, self.options = client, query.graph, options
        self.search = Search(query)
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
        left, timeout, started = len(shards), self.options.get("timeout"), time.monotonic()
        with reporting(self.options.get("progress"), lambda: (1 - left / self.shards, found)) as report:
            if shards:
                with self._submitted(task, shards) as pending:
                    finished = as_completed(pending.values(), loop=self.client.loop)
                    while left := len(pending):
                        if timeout is not None and time.monotonic() >= started + timeout:
                            raise TimeoutError("the search is incomplete: timed out")
                        report()
                        if finished.has_ready():
                            found += collect(pending.pop(next(finished).key).result())
                        else:
                            time.sleep(POLL_SECONDS)
        return found

    @contextlib.contextmanager
    def _submitted(
        self, task: Callable[[Search, Options], T], shards: Sequence[int]
    ) -> Iterator[dict[object, Any]]:
        """The shards' futures by key. Those that are still there at the end are cancelled."""
        name, parts = self.search.name, [(i, self.shards) for i in shards]
        pending: dict[object, Any] = {}
        try:
            self.client.register_plugin(Minder(name, self.client.id))
            self.client.register_plugin(self.search)
            futures = self.client.map(run_shard, parts, name=name, task=task, key=name, pure=False)
            pending = {future.key: future for future in futures}
            # A worker keeps a result for as long as its future lives.
            del futures
            yield pending
        finally:
            self.client.cancel(list(pending.values()))
            for unregister in (self.client.unregister_worker_plugin, self.client.unregister_scheduler_plugin):
                # It is not there if registering it was what failed.
                with contextlib.suppress(ValueError):
                    unregister(name)
