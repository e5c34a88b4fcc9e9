"""The questions that have one answer. Each gives all of it, or raises."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack, cast

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._options import Options
from ._query import Plex, Query, optional

if TYPE_CHECKING:
    from scipy.sparse import csr_array

Kind = Literal["maximal", "extendable", "not-a-plex"]


class Estimate(NamedTuple):
    """The likely `count` and the `seconds` that counting would take, each with a range that usually holds."""

    count: float  # type: ignore[assignment]
    count_low: float
    count_high: float
    seconds: float
    seconds_low: float
    seconds_high: float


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
    return int(Query("count", graph, options, k=k, min_size=min_size).table()["count"][0])


def estimate(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> Estimate:
    """Samples the search of `count`, usually for about half a second.

    >>> estimate([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2).count
    2.0
    """
    table = Query("estimate", graph, options, k=k, min_size=min_size).table()
    return Estimate(**{name: column.item() for name, column in table.items()})


def sizes(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> dict[int, int]:
    """How many of the plexes have each size that occurs, smallest first.

    >>> import networkx as nx
    >>> sizes(nx.les_miserables_graph(), 2, 8)
    {8: 9, 9: 3, 10: 6}
    """
    table = Query("sizes", graph, options, k=k, min_size=min_size).table()
    return dict(zip(table["size"].tolist(), table["count"].tolist(), strict=True))


def vertices(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> VertexCounts:
    """For each node, how many of the plexes hold it, and the size of the largest.

    >>> figures = vertices([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, 2)
    >>> figures.nodes.tolist(), figures.counts.tolist(), figures.largest.tolist()
    (['a', 'b', 'c', 'd'], [1, 1, 2, 1], [3, 3, 3, 2])
    """
    query = Query("vertices", graph, options, k=k, min_size=min_size)
    table = query.table()
    return VertexCounts(query.graph.nodes, table["count"], table["largest"].astype(np.uint32))


def pairs(graph: object, k: int, min_size: int, **options: Unpack[Options]) -> "csr_array":
    """How many of the plexes hold each pair of nodes, as a symmetric SciPy matrix with an empty diagonal.

    Its rows and columns follow `Graph(graph).nodes`.

    >>> pairs([(1, 2), (2, 3), (3, 4)], 2, 3).toarray().tolist()
    [[0, 1, 1, 0], [1, 0, 2, 1], [1, 2, 0, 1], [0, 1, 1, 0]]
    """
    from scipy.sparse import csr_array

    query = Query("pairs", graph, options, k=k, min_size=min_size)
    table, side = query.table(), len(query.graph.nodes)
    upper = csr_array((table["count"].astype(np.int64), (table["u"], table["v"])), shape=(side, side))
    return upper + upper.T


def largest(
    graph: object, k: int, min_size: int = 1, *, top: int = 1, **options: Unpack[Options]
) -> list[Plex]:
    """The `top` largest plexes, largest first. A tie for the last place is broken arbitrarily unless `sorted`.

    >>> import networkx as nx
    >>> largest(nx.karate_club_graph(), 2)
    [(0, 1, 2, 3, 7, 13)]
    """
    return list(Query("largest", graph, options, k=k, min_size=min_size, top=top).table()["members"])


def communities(
    graph: object,
    k: int,
    min_size: int,
    *,
    overlap: int | None = None,
    outermost: bool = False,
    **options: Unpack[Options],
) -> list[Plex]:
    """Merges the plexes that share `overlap` members, by default `min_size` - 1. Largest first.

    For k = 1 this is clique percolation. `outermost` leaves out each community that lies inside another.

    >>> import networkx as nx
    >>> [len(nodes) for nodes in communities(nx.les_miserables_graph(), 2, 7)]
    [13, 11, 8, 7]
    """
    shared = optional(overlap=overlap, outermost=outermost)
    return list(Query("communities", graph, options, k=k, min_size=min_size, **shared).table()["members"])


def check(graph: object, k: int, sets: Iterable[Iterable[Any]], **options: Unpack[Options]) -> list[Verdict]:
    """Says of each set of nodes whether it is a maximal k-plex. Options that restrict a search play no part.

    >>> check([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, [["a", "b", "c"], ["a", "b"]])
    [Verdict(kind='maximal', node=None), Verdict(kind='extendable', node='c')]
    """
    query = Query("check", graph, options, k=k, sets=sets)
    table, words, nodes = query.table(), query.columns["verdict"].words, query.graph.nodes
    return [
        Verdict(cast(Kind, words[word]), None if vertex == abi.NO_VERTEX else nodes.item(vertex))
        for word, vertex in zip(table["verdict"], table["vertex"], strict=True)
    ]
