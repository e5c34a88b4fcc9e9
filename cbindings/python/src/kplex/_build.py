"""Has the library make a graph in the background, from arcs or with a reader."""

import os
from collections.abc import Mapping
from ctypes import c_char_p
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._keys import Names, own_names, second_mode, with_keys
from ._library import Handle, Wording, c_text, call, job, library, pointer
from ._options import as_text, whole_number

FLAGS = {None: 0, "either": abi.EITHER_DIRECTION, "mutual": abi.MUTUAL_ONLY}
REMEDY = 'pass directed="either" to count a tie in either direction, or directed="mutual" to require both'
ARCS_A_CALL = 1 << 18


class Arcs(NamedTuple):
    """The ends are positions in `nodes`, and for two modes the targets are positions in `items`. Without those, they
    are their own ids."""

    sources: NDArray[Any]
    targets: NDArray[Any]
    nodes: NDArray[Any] | None
    flags: int
    weights: NDArray[np.float64] | None = None
    items: NDArray[Any] | None = None


class Built(NamedTuple):
    handle: Handle
    nodes: Names
    items: Names
    report: str = ""


def build(arcs: Arcs, threads: int, options: Mapping[str, Any]) -> Built:
    def ids(column: NDArray[Any]) -> Any:
        return pointer(np.ascontiguousarray(column, np.int64))

    def no_weight(i: int, j: int) -> str:
        source, targets = arcs.nodes, arcs.nodes if arcs.items is None else arcs.items
        ends = (i, j) if source is None or targets is None else (source.item(i), targets.item(j))
        return f'the weight of the tie {ends} is missing or infinite: weight_column="none" reads no weights'

    wording: Wording = {
        abi.CAUSE_ONE_WAY_ARC: lambda i,
        j: f"the matrix has an entry at [{i}, {j}] but none at [{j}, {i}]: {REMEDY}",
        abi.CAUSE_WEIGHT: no_weight,
    }
    with Handle("builder").make("builder_new", arcs.flags) as builder:
        call("builder_set_threads", builder, whole_number("threads", threads))
        for name, value in options.items():
            call("builder_set", builder, name.encode(), c_text(as_text(value)))
        if arcs.nodes is not None:
            call("builder_add_vertices", builder, ids(np.arange(len(arcs.nodes))), len(arcs.nodes))
        for start in range(0, len(arcs.sources), ARCS_A_CALL):
            part = slice(start, start + ARCS_A_CALL)
            ends, count = (ids(arcs.sources[part]), ids(arcs.targets[part])), len(arcs.sources[part])
            if arcs.weights is None:
                call("builder_add_edges", builder, *ends, count)
            else:
                weights = pointer(np.ascontiguousarray(arcs.weights[part]))
                call("builder_add_weighted_edges", builder, *ends, weights, count, wording=wording)
        built = finish("builder_finish", builder, wording=wording)
    if arcs.nodes is None:
        return built
    items = built.items() if arcs.items is None else arcs.items.take(built.items())
    return named(built.handle, arcs.nodes, items)._replace(report=built.report)


def named(numbered: Handle, nodes: NDArray[Any], items: NDArray[Any]) -> Built:
    return Built(with_keys(numbered, nodes, items), lambda: nodes, lambda: items)


def new_reader(flags: int, threads: int, options: Mapping[str, Any]) -> Handle:
    reader = Handle("reader").make("reader_new", flags)
    call("reader_set_threads", reader, whole_number("threads", threads))
    for name, value in options.items():
        is_pair = name == "columns" and isinstance(value, tuple | list)
        values = [c_text(as_text(each)) for each in (value if is_pair else [value])]
        call("reader_set", reader, name.encode(), (c_char_p * len(values))(*values), len(values))
    return reader


def read(path: str | os.PathLike[str], reader: Handle) -> Built:
    # This raises Python's own errors for a file that is not there, or a path with a NUL.
    if "\0" in os.fsdecode(path) or not set("*?[") & set(os.fsdecode(path)):
        os.stat(path)
    return finish("reader_read_file", reader, os.fsencode(path))


def finish(
    name: str, *arguments: object, wording: Wording | None = None, originals: Mapping[str, Any] | None = None
) -> Built:
    with job(name, *arguments, wording=wording) as polls:
        answer = next(filter(None, polls))
        graph = Handle("graph").make("answer_graph", answer)
        report = library.kplex_answer_report_in(answer, abi.SPELLING_PYTHON).decode()
    return Built(graph, own_names(graph, originals), own_names(second_mode(graph), originals), report)
