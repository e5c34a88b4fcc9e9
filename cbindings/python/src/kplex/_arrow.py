"""Any question's table as Arrow."""

from ctypes import CFUNCTYPE, c_char_p, c_void_p, py_object, pythonapi, sizeof
from typing import Any

from ._library import Handle, call
from ._query import Query

NAME = b"arrow_array_stream"
# An ArrowArrayStream is five pointers, of which the fourth is its `release`.
Stream = c_void_p * 5


def python_call(name: str, result: Any, *parameters: Any) -> Any:
    function = pythonapi[name]
    function.restype, function.argtypes = result, parameters
    return function


allocate = python_call("PyMem_RawCalloc", c_void_p, c_void_p, c_void_p)
free = python_call("PyMem_RawFree", None, c_void_p)
new_capsule = python_call("PyCapsule_New", py_object, c_void_p, c_char_p, c_void_p)
inside = python_call("PyCapsule_GetPointer", c_void_p, c_void_p, c_char_p)


def release(capsule: int) -> None:
    stream = inside(capsule, NAME)
    if callback := Stream.from_address(stream)[3]:
        CFUNCTYPE(None, c_void_p)(callback)(stream)
    free(stream)


RELEASE = CFUNCTYPE(None, c_void_p)(release)


class ArrowTable:
    """A whole answer, for any library that reads the Arrow PyCapsule interface. It may be read many times."""

    def __init__(self, graph: Handle, answers: list[Handle]) -> None:
        self._graph, self._answers = graph, answers

    def __arrow_c_stream__(self, requested_schema: object = None) -> object:
        stream, answers = allocate(1, sizeof(Stream)), [answer.pointer.value for answer in self._answers]
        capsule = new_capsule(stream, NAME, RELEASE)
        call("answers_to_stream", (c_void_p * len(answers))(*answers), len(answers), self._graph, stream)
        return capsule


def to_arrow(question: str, graph: object, k: int, min_size: int | None = None, **options: Any) -> ArrowTable:
    """The table of a question, such as "groups", "scores" or "list", with no Python object for any row.

    Pass it to `pyarrow.table` or `polars.DataFrame`, or query it by name in DuckDB. Its columns are those of the
    command. A node that is neither a number nor text is given as it prints.
    """
    query = Query(question, graph, {"k": k, "min_size": min_size, **options})
    with query.answers() as answers:
        return ArrowTable(query.graph._handle, [answer.take() for answer in answers])
