"""Turns each kind of input into a table or into arcs."""

import itertools
import os
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._build import FLAGS, REMEDY, Arcs, Built, build, new_reader, read
from ._edges import as_weights, from_pairs, names
from ._tables import from_columns, from_frame, from_stream

OF_WEIGHTS = {"min_weight", "repeats", "absolute", "weight_column"}


def convert(graph: Any, reading: Mapping[str, Any]) -> Built:
    options = dict(reading)
    directed, threads = options.pop("directed", None), options.pop("threads", 0)
    if directed not in FLAGS:
        raise ValueError(f"directed is {directed!r}: {REMEDY}")
    flags = FLAGS[directed]
    if isinstance(graph, str | os.PathLike):
        return read(graph, new_reader(flags, threads, options))
    if is_instance(graph, "pandas", "DataFrame"):
        return from_frame(graph, new_reader(flags, threads, options))
    if hasattr(graph, "__arrow_c_stream__") and not is_instance(graph, "pandas", "Series"):
        return from_stream(graph, new_reader(flags, threads, options))
    if (
        hasattr(graph, "__array__")
        and not is_sparse(graph)
        and (edges := np.asanyarray(graph)).size
        and edges.ndim > 1
    ):
        width = edges.shape[1] if edges.ndim == 2 else 0
        if width != 2 and not (width == 3 and options.keys() & OF_WEIGHTS):
            raise ValueError(
                "an edge array needs a row for each edge and two columns, or three with weight_column=3, but has "
                f"shape {edges.shape}; for an adjacency matrix, pass scipy.sparse.csr_array(matrix)"
            )
        if edges.dtype.kind in "iuf":
            options = {"weight_column": 3 if width == 3 else "none"} | options
            return from_columns(
                ["source", "target", "weight"][:width], list(edges.T), new_reader(flags, threads, options)
            )
        # Times would become plain integers in a list.
        graph = edges if edges.dtype.kind in "mM" else edges.tolist()
    arcs = as_arcs(graph, flags, options)
    options.pop("weight_column", None)
    return build(arcs, threads, options)


def as_arcs(graph: Any, flags: int, options: Mapping[str, Any]) -> Arcs:
    two_mode, attribute = bool(options.get("two_mode")), options.get("weight_column", "weight")
    for module, from_module in [("networkx", from_networkx), ("igraph", from_igraph)]:
        if is_instance(graph, module, "Graph"):
            if two_mode:
                raise ValueError("two_mode needs the two modes apart: pass edges or an incidence matrix")
            if graph.is_directed() and not flags:
                raise ValueError(f"the graph is directed: {REMEDY}")
            arcs = from_module(graph, flags if graph.is_directed() else 0, attribute, "repeats" in options)
            if arcs.weights is None and len(arcs.sources) and attribute not in ("weight", "none"):
                raise ValueError(f"weight_column is {attribute!r}, which no edge has")
            return arcs
    if is_sparse(graph):
        return from_matrix(graph, flags or abi.SYMMETRIC, options)
    if not isinstance(graph, Iterable) or isinstance(graph, bytes | dict):
        kinds = "a networkx or igraph graph, a SciPy sparse matrix, a file's path, or edges as a table or as pairs"
        raise TypeError(f"graph must be {kinds}, not {type(graph).__name__}")
    return from_pairs(without_keys(graph), flags, two_mode, bool(options.keys() & OF_WEIGHTS), attribute)


def is_instance(value: object, module: str, name: str) -> bool:
    """Imports nothing: whoever holds an instance has imported its module."""
    return isinstance(value, getattr(sys.modules.get(module), name, ()))


def is_sparse(value: object) -> bool:
    return is_instance(value, "scipy.sparse", "sparray") or is_instance(value, "scipy.sparse", "spmatrix")


def without_keys(edges: Any) -> Any:
    """The edges of a multigraph of networkx, with their attributes in place of their keys."""
    views = "networkx.classes.reportviews"
    if is_instance(edges, views, "OutMultiEdgeView"):
        return edges(data=True)
    if is_instance(edges, views, "OutMultiEdgeDataView") and edges.keys:
        return (edge[:2] + edge[3:] for edge in edges)
    return edges


def from_networkx(graph: Any, flags: int, attribute: Any, counts_repeats: bool) -> Arcs:
    nodes = names(graph, lambda i: f"node {i} of the graph")
    position = dict(zip(graph, itertools.count())).__getitem__
    # A view's row may be longer by its own account than it is.
    rows = {
        position(node): row if isinstance(row, dict) else dict(row.items()) for node, row in graph.adjacency()
    }
    data = itertools.chain.from_iterable(map(dict.values, rows.values()))
    if counts_repeats or (attribute != "none" and any(data)):
        edges = list(graph.edges(data=attribute))
        sources, targets = (np.array([position(edge[end]) for edge in edges], np.int64) for end in (0, 1))
        return Arcs(sources, targets, nodes, flags, from_attribute([edge[2] for edge in edges]))
    sources = np.fromiter(rows, np.int64).repeat(np.fromiter(map(len, rows.values()), np.int64))
    targets = np.fromiter(map(position, itertools.chain.from_iterable(rows.values())), np.int64, len(sources))
    return Arcs(sources, targets, nodes, flags)


def from_igraph(graph: Any, flags: int, attribute: Any, _: bool) -> Arcs:
    nodes: NDArray[Any] = np.arange(graph.vcount())
    if "name" in graph.vertex_attributes():
        nodes = names(graph.vs["name"], lambda i: f"the name of vertex {i}")
    ends = np.fromiter(itertools.chain.from_iterable(graph.get_edgelist()), np.int64, 2 * graph.ecount())
    weights = from_attribute(graph.es[attribute]) if attribute in graph.edge_attributes() else None
    return Arcs(ends[::2], ends[1::2], nodes, flags, weights)


def from_attribute(values: list[Any]) -> NDArray[np.float64] | None:
    """As in a file, an edge without a weight weighs 1."""
    if all(value is None for value in values):
        return None
    return as_weights([1 if value is None else value for value in values])


def from_matrix(matrix: Any, flags: int, options: Mapping[str, Any]) -> Arcs:
    if matrix.ndim != 2 or (matrix.shape[0] != matrix.shape[1] and not options.get("two_mode")):
        raise ValueError(f"an adjacency matrix must be square, but this one has shape {matrix.shape}")
    if options.get("weight_column", "none") != "none":
        raise ValueError('the weights of a matrix are its entries, so weight_column can only be "none"')
    # Repeats are summed as floats, since a small integer could wrap to zero. That also makes a copy.
    entries = matrix.tocoo()
    values = entries.data.astype(entries.dtype if entries.dtype.kind in "fc" else float)
    rows = sys.modules["scipy.sparse"].csr_array((values, (entries.row, entries.col)), shape=matrix.shape)
    if (missing := np.flatnonzero(np.isnan(values))).size:
        raise ValueError(
            f"the matrix has a missing value at [{entries.row[missing[0]]}, {entries.col[missing[0]]}]"
        )
    rows.eliminate_zeros()
    entries = rows.tocoo()
    is_bare = "weight_column" in options or (not options.keys() & OF_WEIGHTS and (entries.data == 1).all())
    weights = (
        None if is_bare else as_weights(abs(entries.data) if entries.dtype.kind == "c" else entries.data)
    )
    items = np.arange(matrix.shape[1]) if options.get("two_mode") else None
    return Arcs(entries.row, entries.col, np.arange(matrix.shape[0]), flags, weights, items)
