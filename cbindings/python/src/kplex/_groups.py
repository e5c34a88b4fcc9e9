"""A short list of distinct groups, and tables of groups that join."""

from collections.abc import Iterable
from typing import TYPE_CHECKING, Any, Literal, NamedTuple, Unpack

import numpy as np

from . import _abi as abi
from ._listing import Results, start
from ._options import Options
from ._query import Plex, Query, Table, optional

if TYPE_CHECKING:
    from pandas import DataFrame

Question = Literal["groups", "largest", "communities", "list"]
# The library's names avoid the keywords of SQL.
HEADINGS = {"group_id": "group", "fringe_members": "fringe", "extension_members": "extension"}


class GroupOptions(Options, total=False):
    """The keywords of the functions for groups, beside those of `Options`.

    top: Ends after this many groups. For "largest", the default is 1.
    fringe: The free nodes that are tied to at least this share of a core are its fringe, and stop being
        free too. 0.5 keeps one dense region from being sliced into many groups.
    extend: Also gives the nodes of earlier groups that make each core a maximal plex of the whole graph.
    overlap, outermost: For the question "communities".
    """

    top: int | None
    fringe: float | None
    extend: bool | None
    overlap: int | None
    outermost: bool | None


class Group(NamedTuple):
    """`members` are its core: a largest k-plex among the nodes that were still free."""

    members: Plex
    fringe: Plex
    extension: Plex


def new_query(
    question: str, graph: object, min_size: int | None, options: GroupOptions, /, **arguments: object
) -> Query:
    return Query(question, graph, options, GroupOptions, **optional(min_size=min_size), **arguments)


def groups(
    graph: object, k: int, min_size: int | None = None, **options: Unpack[GroupOptions]
) -> Results[Group]:
    """A largest k-plex, then a largest among the nodes that are left, and so on, as they are found.

    It ends after `top` groups, or below `min_size`, which is by default the greater of 3 and 2k - 1. With
    `containing`, every core holds those nodes and at least one other. The answer depends only on the
    nodes' names and the edges.

    >>> import networkx as nx
    >>> next(groups(nx.karate_club_graph(), 2, fringe=0.3))
    Group(members=(0, 1, 2, 3, 7, 13), fringe=(8, 12, 17, 19, 21), extension=())
    """

    def unpack(table: Table) -> Iterable[Group]:
        return map(Group, table["members"], table["fringe_members"], table["extension_members"])

    return start(new_query("groups", graph, min_size, options, k=k), unpack)


def memberships(
    graph: object,
    k: int,
    min_size: int | None = None,
    *,
    question: Question = "groups",
    **options: Unpack[GroupOptions],
) -> "DataFrame":
    """A row for each `group` and `vertex`, with its `role`: "member", "fringe" or "extension".

    The groups are those of `question`, counted from 1.

    >>> memberships([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, fringe=0.3).values.tolist()
    [[1, 'a', 'member'], [1, 'b', 'member'], [1, 'c', 'member'], [1, 'd', 'fringe']]
    """
    return frame(new_query("memberships", graph, min_size, options, k=k, question=question))


def scores(
    graph: object,
    k: int,
    min_size: int | None = None,
    *,
    question: Question = "groups",
    **options: Unpack[GroupOptions],
) -> "DataFrame":
    """A row for each `group` of `memberships`: the `size`, `edges`, `density` and `conductance` of its core.

    >>> scores([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1).values.tolist()
    [[1.0, 3.0, 3.0, 1.0, 1.0]]
    """
    return frame(new_query("scores", graph, min_size, options, k=k, question=question))


def for_each(
    graph: object,
    k: int,
    vertices: Iterable[Any],
    min_size: int | None = None,
    *,
    question: Literal["groups", "largest"] = "groups",
    **options: Unpack[GroupOptions],
) -> "DataFrame":
    """The groups, or the largest plexes, around each of some nodes, which are spread over the threads.

    The columns are `whose`, `group`, `size`, `members`, `fringe` and `extension`.

    >>> found = for_each([("a", "b"), ("b", "c"), ("c", "a"), ("c", "d")], 1, ["d", "a"], question="largest")
    >>> found[["whose", "members"]].values.tolist()
    [['d', ('c', 'd')], ['a', ('a', 'b', 'c')]]
    """
    return frame(new_query("for_each", graph, min_size, options, k=k, vertices=vertices, question=question))


def frame(query: Query) -> "DataFrame":
    import pandas

    with query.tables() as parts:
        tables = list(parts)

    def column(name: str) -> object:
        (kind, words), parts = query.columns[name], [table[name] for table in tables]
        if kind == abi.TYPE_VERTICES:
            return pandas.Series([plex for part in parts for plex in part], dtype=object)
        cells = np.concatenate(parts)
        if kind == abi.TYPE_VERTEX:
            return pandas.Series(query.graph.nodes.take(cells)).infer_objects()
        if kind == abi.TYPE_WORD:
            return pandas.Categorical.from_codes(cells.astype(np.int8), words)
        return cells.astype(np.int64) if kind == abi.TYPE_INTEGER else cells

    return pandas.DataFrame({HEADINGS.get(name, name): column(name) for name in query.columns})
