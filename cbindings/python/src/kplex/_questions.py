"""The questions that have one answer. Each gives all of it, or raises."""

import functools
import itertools
from collections.abc import Iterable
from ctypes import byref, c_size_t, c_uint32, c_uint64, c_void_p
from typing import Any, Literal, NamedTuple, Unpack

import numpy as np
from numpy.typing import NDArray

from ._library import Handle, call, copy, pointer, u32, u64
from ._listing import Plex, read_batch
from ._query import Options, Query

Kind = Literal["maximal", "extendable", "not-a-plex"]
KINDS: tuple[Kind, ...] = ("maximal", "extendable", "not-a-plex")


class VertexCounts(NamedTuple):
    """For each of `nodes`, how many plexes hold it and the size of the largest; 0 and 0 if none does."""

    nodes: NDArray[Any]
    counts: NDArray[np.uint64]
    largest: NDArray[np.uint32]


class Verdict(NamedTuple):
    """What a set is. `node` could join an "extendable" one, and misses too many in "not-a-plex".

    It is true only if the set is "maximal".
    """

    kind: Kind
    node: Any

    def __bool__(self) -> bool:
        return self.kind == "maximal"


def count(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> int:
    """The number of maximal k-plexes of at least `min_size` members. This is faster than listing them.

    >>> import networkx as nx
    >>> count(nx.karate_club_graph(), 2, 3)
    273
    """
    number = c_uint64()
    call("answer_count", Query(graph, k, min_size, options).ask("count"), byref(number))
    return number.value


def sizes(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> dict[int, int]:
    """How many of the plexes have each size that occurs, smallest first.

    >>> import networkx as nx
    >>> sizes(nx.les_miserables_graph(), 2, 8)
    {8: 9, 9: 3, 10: 6}
    """
    counts, length = c_void_p(), c_size_t()
    with Query(graph, k, min_size, options).ask("sizes") as answer:
        call("answer_sizes", answer, byref(counts), byref(length))
        return {size: n for size, n in enumerate(copy(counts, length.value, np.uint64).tolist()) if n}


def vertices(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> VertexCounts:
    """For each node, how many of the plexes hold it, and the size of the largest.

    >>> figures = vertices([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, 2)
    >>> figures.nodes.tolist(), figures.counts.tolist(), figures.largest.tolist()
    (['a', 'b', 'c', 'd'], [1, 1, 2, 1], [3, 3, 3, 2])
    """
    query = Query(graph, k, min_size, options)
    with query.ask("vertices") as answer:
        return VertexCounts(query.graph.nodes, *columns(answer, "answer_vertices", np.uint64, np.uint32))


def largest(
    graph: object, k: int, min_size: int = 1, *, top: int = 1, **options: Unpack[Options]
) -> list[Plex]:
    """The `top` largest plexes, largest first. A tie for the last place is broken arbitrarily unless `sorted`.

    >>> import networkx as nx
    >>> largest(nx.karate_club_graph(), 2)
    [(0, 1, 2, 3, 7, 13)]
    """
    return sets(Query(graph, k, min_size, options), "largest", u64("top", top, 1))


def communities(
    graph: object, k: int, min_size: int, *, overlap: int | None = None, **options: Unpack[Options]
) -> list[Plex]:
    """Merges the plexes that share `overlap` members, by default `min_size` - 1. Largest first.

    For k = 1 this is clique percolation. All the plexes are held in memory.

    >>> import networkx as nx
    >>> [len(nodes) for nodes in communities(nx.les_miserables_graph(), 2, 7)]
    [13, 11, 8, 7]
    """
    shared = c_uint32(0) if overlap is None else u32("overlap", overlap, 1)
    return sets(Query(graph, k, min_size, options), "communities", shared)


def check(graph: object, k: int, sets: Iterable[Iterable[Any]], **options: Unpack[Options]) -> list[Verdict]:
    """Says of each set of nodes whether it is a maximal k-plex. Options that restrict a search play no part.

    >>> check([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, [["a", "b", "c"], ["a", "b"]])
    [Verdict(kind='maximal', node=None), Verdict(kind='extendable', node='c')]
    """
    query = Query(graph, k, 1, options)
    found = [query.graph._vertices(nodes, f"set {i}") for i, nodes in enumerate(sets)]
    for i, members in enumerate(found):
        if len(set(members)) < len(members):
            raise ValueError(f"set {i} has {query.graph.nodes.item(max(members, key=members.count))!r} twice")
    flat = np.fromiter(itertools.chain.from_iterable(found), np.uint32)
    offsets = np.cumsum([0, *map(len, found)], dtype=np.uint64)
    with query.ask("check", pointer(flat), pointer(offsets), c_size_t(len(found))) as answer:
        kinds, witnesses = columns(answer, "answer_verdicts", np.uint32, np.uint32)
    nodes = query.graph.nodes
    return [
        Verdict(KINDS[kind], nodes.item(v) if kind else None)
        for kind, v in zip(kinds, witnesses, strict=True)
    ]


def columns(
    answer: Handle, getter: str, first: type[Any], second: type[Any]
) -> tuple[NDArray[Any], NDArray[Any]]:
    left, right, length = c_void_p(), c_void_p(), c_size_t()
    call(getter, answer, byref(left), byref(right), byref(length))
    return copy(left, length.value, first), copy(right, length.value, second)


def sets(query: Query, question: str, argument: object) -> list[Plex]:
    with query.ask(question, argument) as answer:
        return list(read_batch(functools.partial(call, "answer_sets", answer), query.graph.nodes)[1])
