"""A graph that is built once and queried often."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from ._inputs import convert
from ._keys import with_keys
from ._keywords import Reading
from ._library import Handle, call, copy, fetch, pointer
from ._options import given

AMBIGUOUS = -1


class Graph:
    """An immutable copy of a graph, which threads may share and which can be pickled.

    It is made from a networkx or igraph graph; a SciPy sparse matrix, whose nonzero entries are the edges;
    a file's path; or edges, as an array, a data frame or an iterable of pairs. Loops and repeated edges make
    no difference, nor do weights unless you pass `min_weight`. `Reading` has the keywords.

    A directed graph or an asymmetric matrix needs `directed`: with "either", a tie in either direction is
    an edge, and with "mutual" it must go both ways. A list of edges is read as "either" by default.

    >>> Graph([("a", "b"), ("b", "a"), ("b", "c")], directed="mutual")
    <kplex.Graph: 3 nodes, 1 edges>
    """

    _handle: Handle
    _nodes: NDArray[Any]
    _report = ""

    def __init__(self, graph: object, **reading: Unpack[Reading]) -> None:
        options = given(reading, Reading.__annotations__, "Graph")
        if not isinstance(graph, Graph):
            self._handle, self._nodes, self._report = convert(graph, options)
        elif settled := options.keys() - {"threads"}:
            raise ValueError(f"{min(settled)} is already settled in a kplex.Graph: pass it when you make one")
        else:
            self._handle, self._nodes, self._report = graph._handle, graph._nodes, graph._report

    @property
    def report(self) -> str:
        """For a graph that was read from a file: what was read, dropped and merged. It is not pickled."""
        return self._report

    @property
    def nodes(self) -> NDArray[Any]:
        """The nodes' own names, in the order that members and per-node figures follow."""
        nodes = self._nodes.view()
        nodes.flags.writeable = False
        return nodes

    @property
    def edge_count(self) -> int:
        """The number of edges, without loops and repeats."""
        return int(fetch("graph_edge_count", self._handle)[0].value)

    def __repr__(self) -> str:
        return f"<kplex.Graph: {len(self._nodes)} nodes, {self.edge_count} edges>"

    # Users store pickles, so later versions must go on reading this state.
    def __getstate__(self) -> dict[str, NDArray[Any]]:
        offsets, neighbors = (
            np.empty(len(self._nodes) + 1, np.uint64),
            np.empty(2 * self.edge_count, np.uint32),
        )
        call("graph_to_csr", self._handle, pointer(offsets), len(offsets), pointer(neighbors), len(neighbors))
        return {"nodes": self._nodes, "offsets": offsets, "neighbors": neighbors}

    def __setstate__(self, state: dict[str, NDArray[Any]]) -> None:
        offsets, neighbors = (
            np.ascontiguousarray(state["offsets"], np.uint64),
            np.ascontiguousarray(state["neighbors"], np.uint32),
        )
        arrays = len(offsets) - 1, pointer(offsets), pointer(neighbors), len(neighbors)
        self._nodes = state["nodes"]
        self._handle = with_keys(Handle("graph").make("graph_from_csr", *arrays, 0), self._nodes)

    def _neighbors(self, vertex: int) -> NDArray[np.uint32]:
        neighbors, count = fetch("graph_neighbors", self._handle, vertex)
        return copy(neighbors, count.value, np.uint32)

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


def as_graph(graph: object, reading: Mapping[str, Any]) -> Graph:
    return graph if isinstance(graph, Graph) and reading.keys() <= {"threads"} else Graph(graph, **reading)
