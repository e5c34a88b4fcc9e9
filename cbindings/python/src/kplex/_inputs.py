"""Turns each kind of input into a graph handle and the names of its vertices."""

import itertools
import sys
from collections.abc import Callable, Collection, Iterable
from ctypes import byref, c_int64, c_size_t, c_uint32, c_void_p
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ._library import Handle, call, copy, pointer, run_job

Directed = Literal["either", "mutual"]
Converted = tuple[Handle, NDArray[Any]]

FLAGS = {None: 0, "either": 2, "mutual": 4}
REMEDY = 'pass directed="either" to count a tie in either direction, or directed="mutual" to require both'
EDGES_A_CALL = 1 << 18


def convert(graph: Any, directed: Directed | None) -> Converted:
    if directed not in FLAGS:
        raise ValueError(f"directed is {directed!r}: {REMEDY}")
    flags = FLAGS[directed]
    if is_instance(graph, "networkx", "Graph"):
        return from_networkx(graph, direction_flags(graph, flags))
    if is_instance(graph, "igraph", "Graph"):
        return from_igraph(graph, direction_flags(graph, flags))
    if is_instance(graph, "scipy.sparse", "sparray") or is_instance(graph, "scipy.sparse", "spmatrix"):
        return from_matrix(graph, flags)
    if is_instance(graph, "pandas", "DataFrame"):
        return from_frame(graph, flags)
    if hasattr(graph, "__array__"):
        return from_array(graph, flags)
    if isinstance(graph, Iterable) and not isinstance(graph, str | bytes | dict):
        return from_pairs(graph, flags)
    kinds = "a networkx or igraph graph, a SciPy sparse matrix, or edges as an array or as pairs"
    raise TypeError(f"graph must be {kinds}, not {type(graph).__name__}")


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: whoever holds an instance has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def direction_flags(graph: Any, flags: int) -> int:
    if graph.is_directed() and not flags:
        raise ValueError(f"the graph is directed: {REMEDY}")
    return flags if graph.is_directed() else 0


def from_networkx(graph: Any, flags: int) -> Converted:
    # A view's row may be longer by its own account than it is.
    rows = {node: row if isinstance(row, dict) else list(row) for node, row in graph.adjacency()}
    nodes = names(rows, lambda i: f"node {i} of the graph")
    index = dict(zip(rows, itertools.count()))
    offsets = np.cumsum([0, *map(len, rows.values())])
    neighbors = map(index.__getitem__, itertools.chain.from_iterable(rows.values()))
    return from_csr(offsets, np.fromiter(neighbors, np.int64, offsets[-1]), flags), nodes


def from_igraph(graph: Any, flags: int) -> Converted:
    nodes: NDArray[Any] = np.arange(graph.vcount())
    if "name" in graph.vertex_attributes():
        nodes = names(graph.vs["name"], lambda i: f"the name of vertex {i}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    # A loop makes a vertex of each one that has no edges.
    loops = np.arange(len(nodes)).repeat(2)
    return from_ids(np.concatenate([ends, loops]).reshape(-1, 2), flags)[0], nodes


def from_matrix(matrix: Any, flags: int) -> Converted:
    if matrix.ndim != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {matrix.shape}")
    # Repeats are summed as floats, since a small integer could wrap to zero. That also makes a copy.
    entries = matrix.tocoo()
    values = entries.data.astype(np.result_type(entries.dtype, float))
    rows = sys.modules["scipy.sparse"].csr_array((values, (entries.row, entries.col)), shape=matrix.shape)
    if (missing := np.flatnonzero(np.isnan(values))).size:
        raise ValueError(
            f"the matrix has a missing value at [{entries.row[missing[0]]}, {entries.col[missing[0]]}]"
        )
    rows.eliminate_zeros()
    try:
        return from_csr(rows.indptr, rows.indices, flags), np.arange(matrix.shape[0])
    except ValueError:
        pattern = rows.astype(bool)
        lone = (pattern > pattern.T).tocoo()
        if not lone.nnz:
            raise
        i, j = lone.row[0], lone.col[0]
        raise ValueError(f"the matrix has an entry at [{i}, {j}] but none at [{j}, {i}]: {REMEDY}") from None


def from_frame(frame: Any, flags: int) -> Converted:
    if frame.shape[1] != 2:
        raise ValueError(
            f"a data frame of edges needs two columns: choose them from {list(frame.columns)[:9]}"
        )
    for _, column in frame.items():
        require_exact(column.to_numpy())
    # A common type could round one column's ids.
    return from_array(frame.to_numpy(object if frame.dtypes.nunique() > 1 else None), flags)


def from_array(array: Any, flags: int) -> Converted:
    edges = np.asarray(array)
    if edges.ndim == 1 and (edges.dtype == object or not edges.size):
        return from_pairs(edges, flags)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise ValueError(
            f"an edge array needs a row for each edge and two columns, but has shape {edges.shape}; "
            "for an adjacency matrix, pass scipy.sparse.csr_array(matrix)"
        )
    if np.ma.is_masked(array):
        return from_pairs(array.tolist(), flags)
    require_exact(edges)
    if edges.dtype.kind == "f" and (edges == np.floor(edges)).all():
        edges = edges.astype(np.int64)
    if edges.dtype.kind in "iu" and int(edges.max(initial=0)) < 2**63:
        return from_ids(edges, flags)
    # Times would become plain integers in a list.
    return from_pairs(edges if edges.dtype.kind in "mM" else edges.tolist(), flags)


def require_exact(ids: NDArray[Any]) -> None:
    if ids.dtype.kind == "f" and (np.abs(ids) >= 2.0 ** min(np.finfo(ids.dtype).nmant + 1, 63)).any():
        raise ValueError("the edges have floats too large to tell ids apart: read them as integers or text")


def from_pairs(pairs: Iterable[Any], flags: int) -> Converted:
    index: dict[Any, int] = {}
    ends: list[int] = []
    for pair in pairs:
        try:
            if isinstance(pair, str | bytes | dict):
                raise TypeError
            source, target = pair
            ends += index.setdefault(source, len(index)), index.setdefault(target, len(index))
        except (TypeError, ValueError):
            raise ValueError(
                f"edge {len(ends) // 2} is {pair!r}, but must be a pair of hashable nodes"
            ) from None
    nodes = names(index, lambda i: "end {1} of edge {0}".format(*divmod(ends.index(i), 2)))
    # Readers of tables guess each column's type apart, which must not split a node in two.
    for i, node in enumerate(nodes):
        if isinstance(node, float | np.floating) and node.is_integer():
            require_exact(np.array(node))
            nodes[i] = node = int(node)
        if isinstance(node, int | np.integer) and str(node) in index:
            raise ValueError(
                f"the edges have both {node} and '{node}': give their ends one type, such as str"
            )
    return from_ids(np.array(ends, np.int64).reshape(-1, 2), flags)[0], nodes


def names(nodes: Collection[Any], place: Callable[[int], str]) -> NDArray[Any]:
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    for i, node in enumerate(nodes):
        if node is None or node is pandas_missing or node != node:
            raise ValueError(f"{place(i)}, counting from 0, is a missing value: {node!r}")
    return np.fromiter(nodes, object, len(nodes))


def from_csr(offsets: NDArray[Any], neighbors: NDArray[Any], flags: int) -> Handle:
    arrays = [pointer(np.ascontiguousarray(array, np.int64)) for array in (offsets, neighbors)]
    vertex_count, neighbor_count = c_int64(len(offsets) - 1), c_int64(len(neighbors))
    return Handle("graph").make("graph_from_csr_i64", vertex_count, *arrays, neighbor_count, c_uint32(flags))


def from_ids(edges: NDArray[Any], flags: int) -> Converted:
    with Handle("builder").make("builder_new", c_uint32(flags)) as builder:
        for start in range(0, len(edges), EDGES_A_CALL):
            sources, targets = np.ascontiguousarray(edges[start : start + EDGES_A_CALL].T, np.int64)
            call("builder_add_edges", builder, pointer(sources), pointer(targets), c_size_t(len(sources)))
        graph = Handle("graph").make("answer_graph", run_job("builder_finish", builder))
    count, ids = c_uint32(), c_void_p()
    call("graph_vertex_count", graph, byref(count))
    call("graph_ids", graph, byref(ids))
    return graph, copy(ids, count.value, np.int64)
