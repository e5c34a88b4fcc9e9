"""Turns each kind of input into arcs, and the names of their ends."""

import itertools
import math
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._build import FLAGS, REMEDY, Arcs, Built, build, read
from ._edges import as_weights, from_array, from_frame, from_pairs, names
from ._options import scalar, whole_number


def convert(graph: Any, reading: Mapping[str, Any]) -> Built:
    options = dict(reading)
    directed, threads = options.pop("directed", None), options.pop("threads", 0)
    if directed not in FLAGS:
        raise ValueError(f"directed is {directed!r}: {REMEDY}")
    if "weight_column" in options and "min_weight" not in options:
        raise ValueError("weight_column makes no difference without min_weight")
    if isinstance(graph, str | os.PathLike):
        return read(graph, FLAGS[directed], threads, options)
    min_weight = options.pop("min_weight", None)
    if min_weight is not None and math.isnan(
        min_weight := cast(float, scalar("min_weight", abi.TYPE_REAL, min_weight))
    ):
        raise ValueError("min_weight is nan, but must be a number")
    projection = None
    if options.pop("two_mode", False):
        most = options.pop("max_degree", None)
        least = whole_number("min_shared", options.pop("min_shared", 1), 1)
        projection = least, 0 if most is None else whole_number("max_degree", most, 1)
    elif stray := options.keys() & {"min_shared", "max_degree"}:
        raise ValueError(f"{min(stray)} needs two_mode")
    arcs = as_arcs(graph, FLAGS[directed], min_weight is not None, projection is not None, options)
    if options:
        raise ValueError(f"{min(options)} is of no use with a graph of type {type(graph).__name__}")
    return build(arcs, min_weight, projection, threads)


def as_arcs(graph: Any, flags: int, is_weighted: bool, two_mode: bool, options: dict[str, Any]) -> Arcs:
    """Takes the options that it uses out of `options`."""
    for module, from_module in [("networkx", from_networkx), ("igraph", from_igraph)]:
        if is_instance(graph, module, "Graph"):
            if two_mode:
                raise ValueError("two_mode needs the two modes apart: pass edges or an incidence matrix")
            if graph.is_directed() and not flags:
                raise ValueError(f"the graph is directed: {REMEDY}")
            weight = options.pop("weight_column", "weight") if is_weighted else None
            return from_module(graph, flags if graph.is_directed() else 0, weight)
    if is_instance(graph, "scipy.sparse", "sparray") or is_instance(graph, "scipy.sparse", "spmatrix"):
        return from_matrix(graph, flags or abi.SYMMETRIC, two_mode)
    arcs = from_edges(graph, flags, is_weighted, options)
    if not two_mode or arcs.nodes is None:
        return arcs
    first_mode, sources = np.unique(arcs.sources, return_inverse=True)
    return arcs._replace(sources=sources, nodes=arcs.nodes[first_mode])


def from_edges(graph: Any, flags: int, is_weighted: bool, options: dict[str, Any]) -> Arcs:
    if is_instance(graph, "pandas", "DataFrame"):
        return from_frame(
            graph, flags, is_weighted, options.pop("columns", None), options.pop("weight_column", None)
        )
    if hasattr(graph, "__array__"):
        return from_array(graph, flags, is_weighted)
    if isinstance(graph, Iterable) and not isinstance(graph, bytes | dict):
        return from_pairs(graph, flags, is_weighted)
    kinds = (
        "a networkx or igraph graph, a SciPy sparse matrix, a file's path, or edges as a table or as pairs"
    )
    raise TypeError(f"graph must be {kinds}, not {type(graph).__name__}")


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: whoever holds an instance has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def from_networkx(graph: Any, flags: int, weight: Any) -> Arcs:
    nodes = names(graph, lambda i: f"node {i} of the graph")
    position = dict(zip(graph, itertools.count())).__getitem__
    if weight is not None:
        edges = list(graph.edges(data=weight))
        sources, targets = (np.array([position(edge[end]) for edge in edges], np.int64) for end in (0, 1))
        return Arcs(sources, targets, nodes, flags, attribute([edge[2] for edge in edges], weight))
    # A view's row may be longer by its own account than it is.
    rows = {position(node): row if isinstance(row, dict) else list(row) for node, row in graph.adjacency()}
    sources = np.fromiter(rows, np.int64).repeat(np.fromiter(map(len, rows.values()), np.int64))
    targets = np.fromiter(map(position, itertools.chain.from_iterable(rows.values())), np.int64, len(sources))
    return Arcs(sources, targets, nodes, flags)


def from_igraph(graph: Any, flags: int, weight: Any) -> Arcs:
    nodes: NDArray[Any] = np.arange(graph.vcount())
    if "name" in graph.vertex_attributes():
        nodes = names(graph.vs["name"], lambda i: f"the name of vertex {i}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    arcs = Arcs(ends[::2], ends[1::2], nodes, flags)
    if weight is None:
        return arcs
    values = graph.es[weight] if weight in graph.edge_attributes() else [None] * graph.ecount()
    return arcs._replace(weights=attribute(values, weight))


def attribute(values: list[Any], name: Any) -> NDArray[Any]:
    """As in a file, an edge without a weight weighs 1."""
    if values and all(value is None for value in values):
        raise ValueError(f"min_weight needs weights, and no edge has {name!r}: pass weight_column")
    return as_weights([1 if value is None else value for value in values])


def from_matrix(matrix: Any, flags: int, two_mode: bool) -> Arcs:
    if matrix.ndim != 2 or (matrix.shape[0] != matrix.shape[1] and not two_mode):
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {matrix.shape}")
    # Repeats are summed as floats, since a small integer could wrap to zero. That also makes a copy.
    entries = matrix.tocoo()
    values = entries.data.astype(np.result_type(entries.dtype, float))
    rows = sys.modules["scipy.sparse"].csr_array((values, (entries.row, entries.col)), shape=matrix.shape)
    if (missing := np.flatnonzero(np.isnan(values))).size:
        raise ValueError(
            f"the matrix has a missing value at [{entries.row[missing[0]]}, {entries.col[missing[0]]}]"
        )
    precision = entries.data.real.dtype if entries.dtype.kind in "fc" else float
    rows.eliminate_zeros()
    entries = rows.tocoo()
    return Arcs(
        entries.row, entries.col, np.arange(matrix.shape[0]), flags, entries.data.real.astype(precision)
    )
