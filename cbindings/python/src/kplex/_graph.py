"""A graph that is built once and queried often."""

import functools
from collections.abc import Iterable, Mapping
from typing import Any, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._build import Built, finish, named
from ._inputs import convert
from ._keys import second_mode
from ._keywords import Reading
from ._library import Handle, call, fetch, pointer
from ._options import given, scalar, whole_number

AMBIGUOUS = -1


class Graph:
    """An immutable copy of a graph, which threads may share and which can be pickled.

    It is made from a networkx or igraph graph; a SciPy sparse matrix, whose nonzero entries are the edges;
    a file's path; a table, such as a data frame of pandas or Polars, an Arrow table or a DuckDB relation; or
    edges, as an array or an iterable of pairs. It keeps their weights, so a question on it may take a
    `min_weight`. `Reading` has the keywords.

    A directed graph or an asymmetric matrix needs `directed`: with "either", a tie in either direction is
    an edge, and with "mutual" it must go both ways. A list of edges is read as "either" by default.

    >>> Graph([("a", "b"), ("b", "a"), ("b", "c")], directed="mutual")
    <kplex.Graph: 3 nodes, 1 edges>
    """

    _built: Built

    def __init__(self, graph: object, **reading: Unpack[Reading]) -> None:
        options = given(reading, Reading.__annotations__, "Graph")
        self._built = narrowed(graph._built, options) if isinstance(graph, Graph) else convert(graph, options)

    @property
    def _handle(self) -> Handle:
        return self._built.handle

    @property
    def report(self) -> str:
        """What was read, dropped and merged, and the range of the weights. It is not pickled."""
        return self._built.report

    @property
    def nodes(self) -> NDArray[Any]:
        """The nodes' own names, in the order that members and per-node figures follow."""
        nodes = self._built.nodes().view()
        nodes.flags.writeable = False
        return nodes

    @property
    def edge_count(self) -> int:
        """The number of edges, without loops and repeats."""
        return int(fetch("graph_edge_count", self._handle)[0].value)

    def __repr__(self) -> str:
        return f"<kplex.Graph: {fetch('graph_vertex_count', self._handle)[0].value} nodes, {self.edge_count} edges>"

    # Users store pickles, so later versions must go on reading this state.
    def __getstate__(self) -> dict[str, NDArray[Any]]:
        offsets, neighbors = (
            np.empty(len(self.nodes) + 1, np.uint64),
            np.empty(2 * self.edge_count, np.uint32),
        )
        call("graph_to_csr", self._handle, pointer(offsets), len(offsets), pointer(neighbors), len(neighbors))
        extras = np.empty(fetch("graph_extras", self._handle, None, 0)[0].value, np.uint8)
        fetch("graph_extras", self._handle, pointer(extras), len(extras))
        names = {"nodes": self._built.nodes(), "items": self._built.items()}
        return names | {"offsets": offsets, "neighbors": neighbors, "extras": extras}

    def __setstate__(self, state: dict[str, NDArray[Any]]) -> None:
        offsets, neighbors = (
            np.ascontiguousarray(state["offsets"], np.uint64),
            np.ascontiguousarray(state["neighbors"], np.uint32),
        )
        arrays = len(offsets) - 1, pointer(offsets), pointer(neighbors), len(neighbors)
        graph = Handle("graph").make("graph_from_csr", *arrays, 0)
        if (extras := state.get("extras")) is not None:
            graph = Handle("graph").make("graph_with_extras", graph, pointer(extras), len(extras))
        self._built = named(graph, state["nodes"], state.get("items", np.empty(0)))

    @functools.cached_property
    def _index(self) -> dict[Any, int]:
        index: dict[Any, int] = {}
        for vertex, node in enumerate(self.nodes.tolist()):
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


def narrowed(built: Built, options: Mapping[str, Any]) -> Built:
    """With two modes, an edge weighs the number of items that its ends share."""
    bounds = {"min_weight", "min_shared"} if second_mode(built.handle) else {"min_weight"}
    if settled := options.keys() - bounds - {"threads"}:
        raise ValueError(f"{min(settled)} is already settled in a kplex.Graph: pass it when you make one")
    if not options.keys() & bounds:
        return built
    least = max(float(scalar(name, abi.TYPE_REAL, options[name])) for name in options.keys() & bounds)
    threads = whole_number("threads", options.get("threads", 0))
    return built._replace(handle=finish("graph_with_min_weight", built.handle, least, threads).handle)


def as_graph(graph: object, reading: Mapping[str, Any]) -> Graph:
    return graph if isinstance(graph, Graph) and reading.keys() <= {"threads"} else Graph(graph, **reading)
