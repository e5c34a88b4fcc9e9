"""Has the library make a graph, from arcs or from a file, in the background."""

import itertools
import math
import os
from collections.abc import Mapping
from ctypes import c_char_p
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._keys import with_keys
from ._library import Handle, Wording, c_text, call, copy, fetch, job, library, pointer
from ._options import whole_number

FLAGS = {None: 0, "either": abi.EITHER_DIRECTION, "mutual": abi.MUTUAL_ONLY}
REMEDY = 'pass directed="either" to count a tie in either direction, or directed="mutual" to require both'
ARCS_A_CALL = 1 << 18


class Arcs(NamedTuple):
    """The ends are positions in `nodes`. Without those, they are the nodes' own ids."""

    sources: NDArray[Any]
    targets: NDArray[Any]
    nodes: NDArray[Any] | None
    flags: int
    weights: NDArray[Any] | None = None


class Built(NamedTuple):
    handle: Handle
    nodes: NDArray[Any]
    report: str = ""


def are_heavy(weights: NDArray[Any], min_weight: float) -> NDArray[np.bool_]:
    """Compares in the weights' own precision, since 0.7 is less in 32 bits than in 64."""
    if weights.dtype.kind != "f":
        return weights >= (math.ceil(min_weight) if abs(min_weight) < 2**63 else min_weight)
    with np.errstate(over="ignore"):
        least = weights.dtype.type(min_weight)
    # One that is too small to be held is still above 0.
    return np.asarray(weights > 0 if least == 0 < min_weight else weights >= least)


def build(arcs: Arcs, min_weight: float | None, projection: tuple[int, int] | None, threads: int) -> Built:
    """`projection` is `min_shared` and `max_degree`, if the arcs lead to a second mode."""

    def add(name: str, *columns: NDArray[Any]) -> None:
        ends = [pointer(np.ascontiguousarray(column, np.int64)) for column in columns]
        call(f"builder_add_{name}", builder, *ends, len(columns[0]))

    with Handle("builder").make("builder_new", arcs.flags) as builder:
        call("builder_set_threads", builder, whole_number("threads", threads))
        if projection:
            call("builder_set_two_mode", builder, *projection)
        if arcs.nodes is not None:
            add("vertices", np.arange(len(arcs.nodes)))
        for start in range(0, len(arcs.sources), ARCS_A_CALL):
            part = slice(start, start + ARCS_A_CALL)
            sources, targets = arcs.sources[part], arcs.targets[part]
            if arcs.weights is not None and min_weight is not None:
                kept = are_heavy(arcs.weights[part], min_weight)
                add(
                    "vertices",
                    sources[~kept] if projection else np.concatenate([sources[~kept], targets[~kept]]),
                )
                sources, targets = sources[kept], targets[kept]
            add("edges", sources, targets)
        one_way = {
            abi.CAUSE_ONE_WAY_ARC: lambda i,
            j: f"the matrix has an entry at [{i}, {j}] but none at [{j}, {i}]: {REMEDY}"
        }
        return finish("builder_finish", builder, nodes=arcs.nodes, wording=one_way)


def read(path: str | os.PathLike[str], flags: int, threads: int, options: Mapping[str, Any]) -> Built:
    # This raises Python's own errors for a file that is not there, or a path with a NUL.
    os.stat(path)
    with Handle("reader").make("reader_new", flags) as reader:
        call("reader_set_threads", reader, whole_number("threads", threads))
        for name, value in options.items():
            values = [c_text(str(each)) for each in (value if isinstance(value, tuple | list) else [value])]
            call("reader_set", reader, name.encode(), (c_char_p * len(values))(*values), len(values))
        return finish("reader_read_file", reader, os.fsencode(path))


def finish(
    name: str, *arguments: object, nodes: NDArray[Any] | None = None, wording: Wording | None = None
) -> Built:
    with job(name, *arguments, wording=wording) as polls:
        answer = next(filter(None, polls))
        graph = Handle("graph").make("answer_graph", answer)
        report = library.kplex_answer_report_in(answer, abi.SPELLING_PYTHON).decode()
    return (
        Built(graph, keys(graph), report) if nodes is None else Built(with_keys(graph, nodes), nodes, report)
    )


def keys(graph: Handle) -> NDArray[Any]:
    count, (text, ends) = fetch("graph_vertex_count", graph)[0].value, fetch("graph_names", graph)
    if not ends:
        return copy(fetch("graph_ids", graph)[0], count, np.int64)
    bounds = [0, *copy(ends, count, np.uintp).tolist()]
    names = copy(text, bounds[-1], np.uint8).tobytes()
    return np.fromiter(
        (names[start:end].decode() for start, end in itertools.pairwise(bounds)), object, count
    )
