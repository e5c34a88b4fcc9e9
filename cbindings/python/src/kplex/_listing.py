"""Plexes as they are found."""

import contextlib
import itertools
from collections.abc import Callable, Generator, Iterable, Iterator
from ctypes import byref, c_size_t, c_void_p
from dataclasses import dataclass, field
from typing import Any, NoReturn, Self, TypeVar, Unpack

import numpy as np
from numpy.typing import NDArray

from ._library import BATCH, PENDING, POLL_MS, Handle, call, copy
from ._query import Options, Query

T = TypeVar("T")
# The garbage collector soon stops tracking a tuple of names; millions of lists would keep it busy.
Plex = tuple[Any, ...]


@dataclass(frozen=True, eq=False)
class Batch:
    """Some plexes in flat arrays, which are yours to keep. Plex i is `members[offsets[i]:offsets[i + 1]]`.

    `indices` has each member's position in `nodes`, the nodes of the whole graph.
    """

    indices: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    nodes: NDArray[Any] = field(repr=False)

    @property
    def members(self) -> NDArray[Any]:
        """`nodes[indices]`: the members in the graph's own names."""
        return self.nodes.take(self.indices)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Plex]:
        members, offsets = tuple(self.members.tolist()), self.offsets.tolist()
        return map(members.__getitem__, map(slice, offsets, offsets[1:]))


def read_batch(lend: Callable[..., int], nodes: NDArray[Any]) -> tuple[int, Batch]:
    members, offsets, count = c_void_p(), c_void_p(), c_size_t()
    status = lend(byref(members), byref(offsets), byref(count))
    ends = copy(offsets, count.value + 1, np.int64) if count.value else np.zeros(1, np.int64)
    return status, Batch(copy(members, ends[-1], np.uint32), ends, nodes)


class Ending(Iterator[Any]):
    """Follows a generator. One that has raised seems merely exhausted from then on, as if it were whole."""

    fault: str | None = "it was closed"

    def __next__(self) -> NoReturn:
        raise RuntimeError(f"the listing is incomplete: {self.fault}") if self.fault else StopIteration

    @contextlib.contextmanager
    def watch(self) -> Iterator[None]:
        """Goes around the generator's body."""
        try:
            yield
        except (Exception, KeyboardInterrupt) as error:
            self.fault = f"it was ended by {type(error).__name__}"
            raise
        self.fault = None


class Results(itertools.chain[T]):
    """A lazy iterator over a search, which starts when the first result is asked for.

    Its threads end when it is exhausted, closed or dropped, when its `with` block ends, or when it raises.
    It is exhausted only once it has given everything, or the `limit`: after any other ending, it raises.
    """

    _search: Generator[T, None, None]

    def close(self) -> None:
        """Ends the search and its threads."""
        self._search.close()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()


def guard(generate: Callable[[Ending], Generator[T, None, None]]) -> Results[T]:
    ending = Ending()
    generator = generate(ending)
    results: Results[T] = Results(generator, ending)
    results._search = generator
    return results


def start(
    graph: object, k: int, min_size: int, options: Options, unpack: Callable[[Batch], Iterable[T]]
) -> Results[T]:
    query = Query(graph, k, min_size, options, lists=True)

    def search(ending: Ending) -> Generator[T, None, None]:
        with ending.watch(), Handle("cursor") as cursor:
            # To the library, a limit of 0 is none.
            if options.get("limit") == 0:
                return
            cursor.make("cursor_open", query.graph._handle, query.handle)
            nodes, status = query.graph.nodes, PENDING
            while status in (PENDING, BATCH):
                cursor.check_process()
                query.report()
                status, batch = read_batch(lambda *out: call("cursor_next", cursor, POLL_MS, *out), nodes)
                if status == BATCH:
                    yield from unpack(batch)
        query.report(last=True)

    return guard(search)


def maximal_kplexes(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> Results[Plex]:
    """Each maximal k-plex of at least `min_size` members, as a tuple of nodes, in no particular order.

    >>> import networkx as nx
    >>> sorted(maximal_kplexes(nx.karate_club_graph(), 2, 6))
    [(0, 1, 2, 3, 7, 13)]
    """
    return start(graph, k, min_size, options, iter)


def batches(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> Results[Batch]:
    """The plexes of `maximal_kplexes` in NumPy arrays, which is much faster where there are millions.

    >>> batch = next(batches([(10, 20), (20, 30), (30, 10)], 1, 3))
    >>> batch.members.tolist(), batch.offsets.tolist()
    ([10, 20, 30], [0, 3])
    """
    return start(graph, k, min_size, options, lambda batch: [batch])
