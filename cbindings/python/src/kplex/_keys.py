"""From nodes to the text by which the library knows them, and back."""

import functools
import itertools
from collections.abc import Callable, Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._library import Handle, copy, fetch, pointer

# Millions of names take a while to become objects, and a count never needs them.
Names = Callable[[], NDArray[Any]]


def key(node: object) -> str:
    """What a file would call it. It is the same in every run, or else empty."""
    if isinstance(node, str):
        return node
    if isinstance(node, int | np.integer) or (isinstance(node, float | np.floating) and node.is_integer()):
        return str(int(node))
    if isinstance(node, tuple):
        return f"({', '.join(map(key, node))})"
    # The order of a set's items, and an object's address, change from run to run.
    if isinstance(node, frozenset):
        return f"{{{', '.join(sorted(map(key, node)))}}}"
    kind: Any = type(node)
    return "" if kind.__str__ is object.__str__ and kind.__repr__ is object.__repr__ else str(node)


def with_keys(graph: Handle, nodes: NDArray[Any], items: NDArray[Any]) -> Handle:
    """The graph whose vertices and items are the positions in these arrays, with their keys."""
    for name, named in ("graph_with_keys", nodes), ("graph_with_item_keys", items):
        if len(named) and (
            named is items or named.dtype.kind != "i" or (named != np.arange(len(named))).any()
        ):
            keys = [key(node).encode(errors="surrogatepass") for node in named.tolist()]
            ends = np.cumsum(np.fromiter(map(len, keys), np.uintp, len(keys)), dtype=np.uintp)
            graph = Handle("graph").make(name, graph, b"".join(keys), pointer(ends), len(keys))
    return graph


def second_mode(graph: Handle) -> Handle | None:
    items = Handle("graph").make("graph_second_mode", graph)
    return items if items.pointer else None


def own_names(graph: Handle | None, originals: Mapping[str, Any] | None) -> Names:
    """In the type that they were given as. `originals` has the objects that were given as their keys."""

    def names() -> NDArray[Any]:
        if graph is None:
            return np.empty(0, np.int64)
        count, (text, ends) = fetch("graph_vertex_count", graph)[0].value, fetch("graph_names", graph)
        kind = fetch("graph_key_type", graph)[0].value
        if ends:
            bounds = [0, *copy(ends, count, np.uintp).tolist()]
            joined = copy(text, bounds[-1], np.uint8).tobytes()
            texts = (joined[start:end].decode() for start, end in itertools.pairwise(bounds))
        else:
            ids = copy(fetch("graph_ids", graph)[0], count, np.int64)
            if kind != abi.TYPE_TEXT:
                return ids
            texts = (str(each) for each in ids.tolist())
        if kind != abi.TYPE_TEXT:
            return np.fromiter(map(number, texts), object, count)
        return np.fromiter(
            (originals.get(each, each) for each in texts) if originals else texts, object, count
        )

    return functools.cache(names)


def number(text: str) -> int | float:
    return int(text) if text.lstrip("-").isdigit() else float(text)
