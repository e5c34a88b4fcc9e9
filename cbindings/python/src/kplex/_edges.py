"""Tables and lists of edges."""

import sys
from collections.abc import Callable, Collection, Iterable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._build import Arcs
from ._options import as_written


def from_frame(frame: Any, flags: int, is_weighted: bool, columns: Any, weight_column: Any) -> Arcs:
    headings = list(frame.columns)

    def place(heading: Any) -> int:
        if headings.count(heading) != 1:
            raise ValueError(
                f"the data frame must have one column called {heading!r}, but has {headings[:9]}"
            )
        return headings.index(heading)

    if columns is not None and (not isinstance(columns, tuple | list) or len(columns) != 2):
        raise TypeError(f"columns must be the headings of the two ends, not {columns!r}")
    named = [
        i for i, heading in enumerate(headings) if str(heading).lower() == "weight" and len(headings) > 2
    ]
    weight = next(iter(named), None) if weight_column is None else place(weight_column)
    if weight is None and is_weighted and len(headings) == 3:
        weight = min({0, 1, 2} - set(map(place, columns))) if columns else 2
    ends = list(map(place, columns)) if columns else [i for i in range(len(headings)) if i != weight]
    if len(ends) != 2:
        raise ValueError(
            f"a data frame of edges needs two ends: pass columns, and choose them from {headings[:9]}"
        )
    if is_weighted and weight is None:
        raise ValueError(f"min_weight needs weights: pass weight_column, and choose it from {headings[:9]}")
    edges = frame.iloc[:, ends]
    for _, column in edges.items():
        require_exact(column.to_numpy())
    # A common type could round one column's ids.
    arcs = from_array(edges.to_numpy(object if edges.dtypes.nunique() > 1 else None), flags, False)
    return arcs._replace(weights=as_weights(frame.iloc[:, weight])) if is_weighted else arcs


def from_array(array: Any, flags: int, is_weighted: bool) -> Arcs:
    edges = np.asarray(array)
    if edges.ndim == 1 and (edges.dtype == object or not edges.size):
        return from_pairs(edges, flags, is_weighted)
    if edges.ndim != 2 or edges.shape[1] != 2 + is_weighted:
        raise ValueError(
            "an edge array needs a row for each edge and two columns, or three with min_weight, but has shape "
            f"{edges.shape}; for an adjacency matrix, pass scipy.sparse.csr_array(matrix)"
        )
    if np.ma.is_masked(array):
        return from_pairs(array.tolist(), flags, is_weighted)
    if is_weighted:
        return from_array(edges[:, :2], flags, False)._replace(weights=as_weights(edges[:, 2]))
    require_exact(edges)
    if edges.dtype.kind == "f" and (edges == np.floor(edges)).all():
        edges = edges.astype(np.int64)
    if edges.dtype.kind in "iu" and int(edges.max(initial=0)) < 2**63:
        return Arcs(edges[:, 0], edges[:, 1], None, flags)
    # Times would become plain integers in a list.
    return from_pairs(edges if edges.dtype.kind in "mM" else edges.tolist(), flags, False)


def require_exact(ids: NDArray[Any]) -> None:
    if ids.dtype.kind == "f" and (np.abs(ids) >= 2.0 ** min(np.finfo(ids.dtype).nmant + 1, 63)).any():
        raise ValueError("the edges have floats too large to tell ids apart: read them as integers or text")


def from_pairs(pairs: Iterable[Any], flags: int, is_weighted: bool) -> Arcs:
    index: dict[Any, int] = {}
    ends: list[int] = []
    weights = []
    for pair in pairs:
        try:
            if isinstance(pair, str | bytes | dict):
                raise TypeError
            if is_weighted:
                source, target, weight = pair
                weights.append(weight)
            else:
                source, target = pair
            ends += index.setdefault(source, len(index)), index.setdefault(target, len(index))
        except (TypeError, ValueError):
            wanted = "and a weight" if is_weighted else "(and a weight only with min_weight)"
            raise ValueError(
                f"edge {len(ends) // 2} is {pair!r}, but must be a pair of hashable nodes {wanted}"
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
    positions = np.array(ends, np.int64)
    return Arcs(positions[::2], positions[1::2], nodes, flags, as_weights(weights) if is_weighted else None)


def as_weights(values: Any) -> NDArray[Any]:
    """Integers and floats keep their precision."""
    try:
        # Those of pandas may have missing values, and would then become wider.
        kind = getattr(getattr(values, "dtype", None), "numpy_dtype", None)
        weights = np.asarray(values, object if isinstance(values, list) else None)
        if kind is not None and kind.kind == "f":
            weights = values.to_numpy(kind, na_value=np.nan)
        elif weights.dtype.kind not in "iuf":
            weights = np.asarray(np.frompyfunc(as_written, 1, 1)(weights), np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f"the weights must be numbers: {error}") from None
    if weights.ndim != 1:
        raise ValueError("each weight must be one number")
    if (missing := np.flatnonzero(np.isnan(weights))).size:
        raise ValueError(f"the weight of edge {missing[0]}, counting from 0, is a missing value")
    return weights


def names(nodes: Collection[Any], place: Callable[[int], str]) -> NDArray[Any]:
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    for i, node in enumerate(nodes):
        if node is None or node is pandas_missing or node != node:
            raise ValueError(f"{place(i)}, counting from 0, is a missing value: {node!r}")
    return np.fromiter(nodes, object, len(nodes))
