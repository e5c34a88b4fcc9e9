"""Lists of edges, whose nodes may be any objects."""

import sys
from collections.abc import Callable, Collection, Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._build import Arcs
from ._library import call, pointer
from ._options import as_written


def from_pairs(
    pairs: Iterable[Any], flags: int, two_mode: bool, may_have_weights: bool, attribute: Any
) -> Arcs:
    """A third value is a weight only if the options speak of weights, since it could be a multigraph's key. A mapping
    there holds attributes."""
    first: dict[Any, int] = {}
    second = {} if two_mode else first
    ends: list[int] = []
    weights = {}
    for pair in pairs:
        try:
            if isinstance(pair, str | bytes | dict):
                raise TypeError
            source, target, *rest = pair
            if len(rest) == 1 and isinstance(rest[0], Mapping):
                rest = [rest[0][attribute]] if attribute in rest[0] else []
            elif len(rest) > may_have_weights:
                raise ValueError
            if rest and attribute != "none":
                weights[len(ends) // 2] = rest[0]
            ends += first.setdefault(source, len(first)), second.setdefault(target, len(second))
        except (TypeError, ValueError):
            wanted = (
                "and perhaps a weight" if may_have_weights else "(and a weight only with weight_column=3)"
            )
            raise ValueError(
                f"edge {len(ends) // 2} is {pair!r}, but must be a pair of hashable nodes {wanted}"
            ) from None
    positions = np.array(ends, np.int64).reshape(-1, 2)

    def distinct(index: dict[Any, int], sides: list[int]) -> NDArray[Any]:
        def place(i: int) -> str:
            edge, side = np.argwhere(positions[:, sides] == i)[0]
            return f"end {sides[side]} of edge {edge}"

        nodes = names(index, place)
        # Readers of tables guess each column's type apart, which must not split a node in two.
        for i, node in enumerate(nodes):
            if isinstance(node, float | np.floating) and node.is_integer():
                if abs(float(node)) >= 2.0 ** min(np.finfo(type(node)).nmant + 1, 63):
                    raise ValueError(
                        "the edges have floats too large to tell ids apart: read them as integers or text"
                    )
                nodes[i] = node = int(node)
            if isinstance(node, int | np.integer) and str(node) in index:
                raise ValueError(
                    f"the edges have both {node} and '{node}': give their ends one type, such as str"
                )
        return nodes

    nodes, items = (
        (distinct(first, [0]), distinct(second, [1])) if two_mode else (distinct(first, [0, 1]), None)
    )
    all_weights = as_weights([weights.get(edge, 1) for edge in range(len(positions))]) if weights else None
    return Arcs(positions[:, 0], positions[:, 1], nodes, flags, all_weights, items)


def as_weights(values: list[Any] | NDArray[Any]) -> NDArray[np.float64]:
    """One that is missing becomes NaN, which the library refuses."""
    if isinstance(values, np.ndarray) and values.dtype == np.float32:
        wide = np.empty(len(values))
        call("widen_weights", pointer(np.ascontiguousarray(values)), pointer(wide), len(wide))
        return wide
    try:
        is_plain = isinstance(values, np.ndarray) or set(map(type, values)) <= {int, float}
        weights = np.asarray(values if is_plain else list(map(as_written, values)), np.float64)
    except (TypeError, ValueError) as error:
        raise ValueError(f'the weights must be numbers: {error}; weight_column="none" reads none') from None
    if weights.ndim != 1:
        raise ValueError("each weight must be one number")
    return weights


def names(nodes: Collection[Any], place: Callable[[int], str]) -> NDArray[Any]:
    pandas_missing = getattr(sys.modules.get("pandas"), "NA", None)
    for i, node in enumerate(nodes):
        if node is None or node is pandas_missing or node != node:
            raise ValueError(f"{place(i)}, counting from 0, is a missing value: {node!r}")
    return np.fromiter(nodes, object, len(nodes))
