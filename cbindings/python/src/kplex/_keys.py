"""The text by which the library knows each node when it breaks a tie."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._library import Handle, pointer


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


def with_keys(numbered: Handle, nodes: NDArray[Any]) -> Handle:
    """The graph whose vertices are the positions in `nodes`, with their keys."""
    if nodes.dtype.kind == "i" and np.array_equal(nodes, np.arange(len(nodes))):
        return numbered
    keys = [key(node).encode(errors="surrogatepass") for node in nodes.tolist()]
    ends = np.cumsum(np.fromiter(map(len, keys), np.uintp, len(keys)), dtype=np.uintp)
    with numbered:
        return Handle("graph").make("graph_with_keys", numbered, b"".join(keys), pointer(ends), len(keys))
