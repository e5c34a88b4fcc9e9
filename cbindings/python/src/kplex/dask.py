"""Spreads a search over a Dask cluster, in shards. A lost worker's shards are run again by the others.

Each function takes a `distributed.Client`, and then the arguments of its namesake in `kplex`, except
`limit`, `shard` and `sorted`. `threads` and `memory_limit` apply to each task, and `threads` is 1 by default.
`shards` is the number of tasks: by default four for each thread of the cluster, and at least 64.
"""

import functools
import os
from collections import Counter
from collections.abc import Iterator
from typing import Unpack

import numpy as np
from distributed import Client
from numpy.typing import NDArray

from . import _questions
from ._answers import VertexCounts
from ._cluster import Search, Spread
from ._folder import MANIFEST, Folder, encode, fingerprint, local_path
from ._keywords import Options
from ._query import Plex

__all__ = ["count", "read", "sizes", "vertices", "write"]

_Figures = tuple[NDArray[np.intp], NDArray[np.uint64], NDArray[np.uint32]]


def count(
    client: Client,
    graph: object,
    k: int,
    min_size: int,
    *,
    shards: int | None = None,
    **options: Unpack[Options],
) -> int:
    """As `kplex.count`."""
    return Spread(client, graph, k, min_size, shards, options).run(_count, int)


def sizes(
    client: Client,
    graph: object,
    k: int,
    min_size: int,
    *,
    shards: int | None = None,
    **options: Unpack[Options],
) -> dict[int, int]:
    """As `kplex.sizes`."""
    total: Counter[int] = Counter()

    def collect(part: dict[int, int]) -> int:
        total.update(part)
        return sum(part.values())

    Spread(client, graph, k, min_size, shards, options).run(_sizes, collect)
    return dict(sorted(total.items()))


def vertices(
    client: Client,
    graph: object,
    k: int,
    min_size: int,
    *,
    shards: int | None = None,
    **options: Unpack[Options],
) -> VertexCounts:
    """As `kplex.vertices`."""
    spread = Spread(client, graph, k, min_size, shards, options)
    nodes = spread.graph.nodes
    total = VertexCounts(nodes, np.zeros(len(nodes), np.uint64), np.zeros(len(nodes), np.uint32))

    def collect(part: tuple[_Figures, int]) -> int:
        (held, counts, largest), found = part
        total.counts[held] += counts
        total.largest[held] = np.maximum(total.largest[held], largest)
        return found

    spread.run(_vertices, collect)
    return total


def write(
    client: Client,
    graph: object,
    k: int,
    min_size: int,
    folder: str | os.PathLike[str],
    *,
    shards: int | None = None,
    **options: Unpack[Options],
) -> int:
    """Lists the plexes into a folder that the client and every worker see, and returns their number.

    Each shard is a file, with a JSON array of names on each line, and appears only once it is whole. A second
    call does only the missing or damaged shards. A folder that was written for another graph or query is a
    ValueError. The nodes must be strings or integers.
    """
    path, spread = local_path(folder), Spread(client, graph, k, min_size, shards, options)
    search = spread.search
    search.names = encode(spread.graph.nodes)
    listing = Folder.claim(path, fingerprint(search.graph, search.names), search.describe(), spread.shards)
    if shards is not None and shards != listing.shards:
        raise ValueError(f"{folder} was written in {listing.shards} shards, not {shards}")
    spread.shards = listing.shards
    total = spread.run(functools.partial(_write, listing), int, listing.missing(), listing.count())
    if listing.missing():
        raise OSError(f"not all that the workers wrote has reached {folder}")
    listing.sweep()
    return total


def read(folder: str | os.PathLike[str]) -> Iterator[Plex]:
    """The plexes that `write` listed. It needs no cluster. A missing or damaged shard is a ValueError."""
    return Folder(folder).read()


def _count(search: Search, options: Options) -> int:
    return _questions.count(search.graph, search.k, search.min_size, **options)


def _sizes(search: Search, options: Options) -> dict[int, int]:
    return _questions.sizes(search.graph, search.k, search.min_size, **options)


def _vertices(search: Search, options: Options) -> tuple[_Figures, int]:
    found = 0

    def watch(fraction: float, so_far: int) -> None:
        nonlocal found
        found = so_far
        search.check_wanted(fraction, so_far)

    options["progress"] = watch
    _, counts, largest = _questions.vertices(search.graph, search.k, search.min_size, **options)
    held = np.flatnonzero(counts)
    return (held, counts[held], largest[held]), found


def _write(listing: Folder, search: Search, options: Options) -> int:
    if not (listing.path / MANIFEST).exists() or Folder(listing.path).manifest != listing.manifest:
        raise OSError(f"a worker does not see the client's {listing.path}: choose a folder that they share")
    shard, _ = options["shard"] or (0, 1)
    with _questions.batches(search.graph, search.k, search.min_size, **options) as batches:
        return listing.write(shard, batches, search.names)
