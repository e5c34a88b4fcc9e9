"""A question on its way to the library, and its tables on their way back."""

import contextlib
from collections.abc import Iterator, Mapping
from ctypes import c_uint32
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._graph import as_graph
from ._keywords import Reading
from ._library import Handle, c_text, call, copy, fetch, job, library
from ._options import describe, given, scalar
from ._progress import reporting, require_progress

# The garbage collector soon stops tracking a tuple of names; millions of lists would keep it busy.
Plex = tuple[Any, ...]
# Each column is an array, or a Batch if its cells are lists. Vertices and words are given by number.
Table = dict[str, Any]

CELLS: dict[int, type[np.generic]] = {
    abi.TYPE_INTEGER: np.uint64,
    abi.TYPE_REAL: np.float64,
    abi.TYPE_WORD: np.uint32,
    abi.TYPE_VERTEX: np.uint32,
    abi.TYPE_ITEM: np.uint32,
}


@dataclass(frozen=True, eq=False)
class Batch:
    """Some plexes in flat arrays, which are yours to keep. Plex i is `members[offsets[i]:offsets[i + 1]]`.

    `indices` has each member's position in `nodes`, the nodes of the whole graph.
    """

    indices: NDArray[np.uint32]
    offsets: NDArray[np.int64]
    nodes: NDArray[Any] = field(repr=False)

    @property
    def members(self) -> NDArray[Any]:
        """`nodes[indices]`: the members in the graph's own names."""
        return self.nodes.take(self.indices)

    def __len__(self) -> int:
        return len(self.offsets) - 1

    def __iter__(self) -> Iterator[Plex]:
        members, offsets = tuple(self.members.tolist()), self.offsets.tolist()
        return map(members.__getitem__, map(slice, offsets, offsets[1:]))


class Query:
    """A graph, and what to ask of it. `values` has the options as they were passed on."""

    def __init__(self, question: str, graph: object, keywords: Mapping[str, Any]) -> None:
        (types, self.columns), for_graph = describe(question), Reading.__annotations__
        wanted = given(keywords, types | {"progress": 0} | for_graph, question)
        self._progress = wanted.get("progress")
        require_progress(self._progress)

        self._handle = Handle("call").make("call_new", question.encode(), abi.FOR_LANGUAGES)
        self.values: dict[str, Any] = {}
        lists: dict[str, Any] = {}
        for name, value in wanted.items():
            if types.get(name) in (abi.TYPE_VERTICES, abi.TYPE_SETS):
                call("call_begin_list", self._handle, name.encode())
                lists[name] = value
            elif name in types:
                self.values[name] = scalar(name, types[name], value)
                call("call_set", self._handle, name.encode(), c_text(str(self.values[name])))
        call("call_validate", self._handle)

        self.graph = as_graph(graph, {name: wanted[name] for name in wanted.keys() & for_graph.keys()})
        for name, value in lists.items():
            is_one = types[name] == abi.TYPE_VERTICES
            for i, nodes in enumerate([value] if is_one else value):
                vertices = self.graph._vertices(nodes, name if is_one else f"set {i}")
                call(
                    "call_add_vertices",
                    self._handle,
                    name.encode(),
                    (c_uint32 * len(vertices))(*vertices),
                    len(vertices),
                )
                if is_one:
                    self.values[name] = vertices

    @contextlib.contextmanager
    def tables(self) -> Iterator[Iterator[Table]]:
        """Starts the search. Its threads end with the block."""
        with self.answers() as answers:
            yield map(self._table, answers)

    @contextlib.contextmanager
    def answers(self) -> Iterator[Iterator[Handle]]:
        """The same with each table as the library holds it, until the next is asked for."""
        meter = Handle("progress")
        if self._progress not in (None, False):
            meter.pointer.value = library.kplex_progress_new()
        call("call_set_progress", self._handle, meter)

        def read_meter() -> tuple[float, int]:
            fraction, found = fetch("progress_read", meter)
            return fraction.value, found.value

        def read_answers() -> Iterator[Handle]:
            for answer in polls:
                report()
                if answer:
                    yield answer

        twice = {
            abi.CAUSE_REPEATED_MEMBER: lambda i,
            vertex: f"set {i} has {self.graph.nodes.item(vertex)!r} twice"
        }
        with (
            reporting(self._progress, read_meter) as report,
            job("call", self._handle, self.graph._handle, wording=twice) as polls,
        ):
            yield read_answers()

    def table(self) -> Table:
        with self.tables() as tables:
            (table,) = tables
        return table

    def _table(self, answer: Handle) -> Table:
        rows = fetch("answer_rows", answer)[0].value

        def column(index: int, kind: int) -> object:
            values, offsets = fetch("answer_column", answer, index)
            if not values:
                return None
            if not offsets:
                return copy(values, rows, CELLS[kind])
            ends = copy(offsets, rows + 1, np.int64)
            if kind == abi.TYPE_TEXT:
                return np.array(copy(values, ends[-1], np.uint8).tobytes().decode().split("\0")[:-1], object)
            return Batch(copy(values, ends[-1], np.uint32), ends, self.graph.nodes)

        return {name: column(index, kind) for index, (name, (kind, _)) in enumerate(self.columns.items())}
