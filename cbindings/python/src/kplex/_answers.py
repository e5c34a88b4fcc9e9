"""The form in which each question's answer comes. One that has no function here is a data frame.

`make generate` gives users a function of the same name, with the question's arguments and this docstring.
"""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._listing import Results, start
from ._query import Batch, Plex, Query, Table

if TYPE_CHECKING:
    from pandas import DataFrame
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


class Group(NamedTuple):
    """`members` are its core: a largest k-plex among the nodes that were still free."""

    members: Plex
    fringe: Plex
    extension: Plex


def maximal_kplexes(query: Query) -> Results[Plex]:
    """Each is a tuple of nodes.

    >>> import networkx as nx
    >>> sorted(maximal_kplexes(nx.karate_club_graph(), 2, 6))
    [(0, 1, 2, 3, 7, 13)]
    """
    return start(query, lambda table: table["members"])


def batches(query: Query) -> Results[Batch]:
    """They are in NumPy arrays, which is much faster than `maximal_kplexes` where there are millions.

    >>> batch = next(batches([(10, 20), (20, 30), (30, 10)], 1, 3))
    >>> batch.members.tolist(), batch.offsets.tolist()
    ([10, 20, 30], [0, 3])
    """
    return start(query, lambda table: filter(len, [table["members"]]))


def groups(query: Query) -> Results[Group]:
    """They come as they are found.

    >>> import networkx as nx
    >>> next(groups(nx.karate_club_graph(), 2, fringe=0.3))
    Group(members=(0, 1, 2, 3, 7, 13), fringe=(8, 12, 17, 19, 21), extension=())
    """

    def unpack(table: Table) -> Iterable[Group]:
        return map(Group, table["members"], table["fringe"], table["extension"])

    return start(query, unpack)


def count(query: Query) -> int:
    """
    >>> import networkx as nx
    >>> count(nx.karate_club_graph(), 2, 3)
    273
    """
    return int(query.table()["count"][0])


def estimate(query: Query) -> Estimate:
    """
    >>> estimate([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2).count
    2.0
    """
    return Estimate(**{name: column.item() for name, column in query.table().items()})


def sizes(query: Query) -> dict[int, int]:
    """The smallest comes first.

    >>> import networkx as nx
    >>> sizes(nx.les_miserables_graph(), 2, 8)
    {8: 9, 9: 3, 10: 6}
    """
    table = query.table()
    return dict(zip(table["size"].tolist(), table["count"].tolist(), strict=True))


def vertices(query: Query) -> VertexCounts:
    """
    >>> figures = vertices([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, 2)
    >>> figures.nodes.tolist(), figures.counts.tolist(), figures.largest.tolist()
    (['a', 'b', 'c', 'd'], [1, 1, 2, 1], [3, 3, 3, 2])
    """
    table = query.table()
    return VertexCounts(query.graph.nodes, table["count"], table["largest"].astype(np.uint32))


def pairs(query: Query) -> "csr_array":
    """It is a symmetric SciPy matrix, whose rows and columns follow `Graph(graph).nodes`.

    >>> pairs([(1, 2), (2, 3), (3, 4)], 2, 3).toarray().tolist()
    [[0, 1, 1, 0], [1, 0, 2, 1], [1, 2, 0, 1], [0, 1, 1, 0]]
    """
    from scipy.sparse import csr_array

    table, side = query.table(), len(query.graph.nodes)
    upper = csr_array((table["count"].astype(np.int64), (table["u"], table["v"])), shape=(side, side))
    return upper + upper.T


def largest(query: Query) -> list[Plex]:
    """
    >>> import networkx as nx
    >>> largest(nx.karate_club_graph(), 2)
    [(0, 1, 2, 3, 7, 13)]
    """
    return list(query.table()["members"])


def communities(query: Query) -> list[Plex]:
    """
    >>> import networkx as nx
    >>> [len(nodes) for nodes in communities(nx.les_miserables_graph(), 2, 7)]
    [13, 11, 8, 7]
    """
    return list(query.table()["members"])


def check(query: Query) -> list[Verdict]:
    """
    >>> check([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, [["a", "b", "c"], ["a", "b"]])
    [Verdict(kind='maximal', node=None), Verdict(kind='extendable', node='c')]
    """
    table, words, nodes = query.table(), query.columns["verdict"].words, query.graph.nodes
    return [
        Verdict(cast(Kind, words[word]), None if vertex == abi.NO_VERTEX else nodes.item(vertex))
        for word, vertex in zip(table["verdict"], table["vertex"], strict=True)
    ]


def frame(query: Query) -> "DataFrame":
    import pandas

    with query.tables() as parts:
        tables = list(parts)

    def column(name: str) -> object:
        (kind, words), parts = query.columns[name], [table[name] for table in tables]
        if kind == abi.TYPE_VERTICES:
            return pandas.Series([plex for part in parts for plex in part], dtype=object)
        cells = np.concatenate(parts)
        if kind in (abi.TYPE_VERTEX, abi.TYPE_ITEM):
            names = query.graph.nodes if kind == abi.TYPE_VERTEX else query.graph._built.items()
            return pandas.Series(names.take(cells)).infer_objects()
        if kind == abi.TYPE_WORD:
            return pandas.Categorical.from_codes(cells.astype(np.int8), words)
        return cells.astype(np.int64) if kind == abi.TYPE_INTEGER else cells

    return pandas.DataFrame({name: column(name) for name in query.columns if tables[0][name] is not None})
