"""A graph that is built once and queried often."""

import functools
from collections.abc import Iterable
from ctypes import byref, c_uint64
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ._inputs import Directed, convert, from_csr
from ._library import Handle, call, pointer

AMBIGUOUS = -1


class Graph:
    """An immutable copy of a graph, which threads may share and which can be pickled.

    It is made from a networkx or igraph graph; a SciPy sparse matrix, whose nonzero entries are the edges;
    or edges, as an array or data frame of two columns or as an iterable of pairs. Loops, repeated edges and
    weights make no difference.

    A directed graph or an asymmetric matrix needs `directed`: with "either", a tie in either direction is
    an edge, and with "mutual" it must go both ways. A list of edges is read as "either" by default.

    >>> Graph([("a", "b"), ("b", "a"), ("b", "c")], directed="mutual")
    <kplex.Graph: 3 nodes, 1 edges>
    """

    _handle: Handle
    _nodes: NDArray[Any]

    def __init__(self, graph: object, *, directed: Directed | None = None) -> None:
        if not isinstance(graph, Graph):
            self._handle, self._nodes = convert(graph, directed)
        elif directed is None:
            self._handle, self._nodes = graph._handle, graph._nodes
        else:
            raise ValueError("directed is already settled in a kplex.Graph: pass it when you make one")

    @property
    def nodes(self) -> NDArray[Any]:
        """The nodes' own names, in the order that members and per-node figures follow."""
        nodes = self._nodes.view()
        nodes.flags.writeable = False
        return nodes

    @property
    def edge_count(self) -> int:
        """The number of edges, without loops and repeats."""
        count = c_uint64()
        call("graph_edge_count", self._handle, byref(count))
        return count.value

    def __repr__(self) -> str:
        return f"<kplex.Graph: {len(self._nodes)} nodes, {self.edge_count} edges>"

    # Users store pickles, so later versions must go on reading this state.
    def __getstate__(self) -> dict[str, NDArray[Any]]:
        offsets, neighbors = (
            np.empty(len(self._nodes) + 1, np.uint64),
            np.empty(2 * self.edge_count, np.uint32),
        )
        lengths = c_uint64(len(offsets)), c_uint64(len(neighbors))
        call("graph_to_csr", self._handle, pointer(offsets), lengths[0], pointer(neighbors), lengths[1])
        return {"nodes": self._nodes, "offsets": offsets, "neighbors": neighbors}

    def __setstate__(self, state: dict[str, NDArray[Any]]) -> None:
        self._handle, self._nodes = from_csr(state["offsets"], state["neighbors"], 0), state["nodes"]

    @functools.cached_property
    def _index(self) -> dict[Any, int]:
        index: dict[Any, int] = {}
        for vertex, node in enumerate(self._nodes.tolist()):
            index[node] = AMBIGUOUS if node in index else vertex
        return index

    def _vertices(self, nodes: Iterable[Any], place: str) -> list[int]:
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise TypeError(f"{place} must be a list of nodes' names or ids, even for one, not {nodes!r}")
        vertices = []
        for node in nodes:
            vertex = self._index.get(node)
            if vertex is None or vertex == AMBIGUOUS:
                fault = "is not in the graph" if vertex is None else "is the name of several vertices"
                raise ValueError(f"{place} has {node!r}, which {fault}")
            vertices.append(vertex)
        return vertices


def as_graph(graph: object, directed: Directed | None) -> Graph:
    return graph if isinstance(graph, Graph) and directed is None else Graph(graph, directed=directed)
