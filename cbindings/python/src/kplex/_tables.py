"""Hands a table's columns to the library, which decides what they mean."""

import sys
from collections.abc import Sequence
from ctypes import c_char_p, c_void_p, py_object, pythonapi
from typing import Any

import numpy as np
from numpy.typing import NDArray

from . import _abi as abi
from ._build import Built, finish
from ._keys import key
from ._library import Handle, c_text, call, fetch, pointer

# The library looks at every column of the first rows, and then says which it needs.
FIRST_ROWS = 1 << 11
CELLS_A_CALL = 1 << 19
KINDS = {
    "i": (abi.CELLS_INT64, np.int64),
    "u": (abi.CELLS_UINT64, np.uint64),
    "f": (abi.CELLS_DOUBLE, np.float64),
}


def inside(capsule: object, name: bytes) -> c_void_p:
    get = pythonapi["PyCapsule_GetPointer"]
    get.restype, get.argtypes = c_void_p, [py_object, c_char_p]
    return c_void_p(get(capsule, name))


def from_stream(table: Any, reader: Handle) -> Built:
    with Handle("intake").make("intake_new", reader) as intake:
        capsule = table.__arrow_c_stream__()
        call("intake_open_stream", intake, inside(capsule, b"arrow_array_stream"))
        while call("intake_pull", intake) == abi.PENDING:
            pass
        return finish("intake_finish", intake)


def from_frame(frame: Any, reader: Handle) -> Built:
    headings, columns, index = list(frame.columns), [column.array for _, column in frame.items()], frame.index
    # The rows of a small list of edges may be numbered as its columns are.
    are_numbers, agree = index.dtype.kind in "iu", index.equals(frame.columns)
    if (
        len(headings) > 3
        and agree
        or not (isinstance(index, sys.modules["pandas"].RangeIndex) or are_numbers and agree)
    ):
        headings, columns = [None, *headings], [index.to_flat_index().array, *columns]
    return from_columns(headings, columns, reader)


def from_columns(headings: Sequence[Any], columns: Sequence[Any], reader: Handle) -> Built:
    """A column is an array of NumPy or pandas. That of the rows' names has the heading None."""
    texts = [None if heading is None else c_text(str(heading)) for heading in headings]
    spelling, start = Spelling(), 0
    with Handle("intake").make("intake_new", reader) as intake:
        call("intake_set_headings", intake, (c_char_p * len(texts))(*texts), len(texts))
        while start < len(columns[0]):
            needed = [place for place in range(len(columns)) if fetch("intake_needs", intake, place)[0].value]
            end = min(start + (max(CELLS_A_CALL // len(needed), 1) if start else FIRST_ROWS), len(columns[0]))
            lent = [lend(intake, place, columns[place][start:end], spelling) for place in needed]
            call("intake_add_rows", intake, end - start)
            start, _ = end, lent
        needed = [place for place in range(len(columns)) if fetch("intake_needs", intake, place)[0].value]
        return finish("intake_finish", intake, originals=spelling.originals(needed))


class Spelling:
    """Gives the objects in each column their keys as text, and remembers which was which."""

    def __init__(self) -> None:
        self.columns: dict[int, dict[Any, str]] = {}

    def spell(self, place: int, cells: list[Any]) -> list[str]:
        known, missing = self.columns.setdefault(place, {}), getattr(sys.modules.get("pandas"), "NA", None)

        def text(cell: Any) -> str:
            if isinstance(cell, str):
                return cell
            try:
                if cell not in known:
                    is_missing = cell is None or cell is missing or cell != cell
                    known[cell] = "" if is_missing else key(cell) or f"object {id(cell)}"
                return known[cell]
            except TypeError:
                return type(cell).__name__

        return list(map(text, cells))

    def originals(self, places: list[int]) -> dict[str, Any]:
        originals: dict[str, Any] = {}
        for cell, text in (
            each for place in places for each in self.columns.get(place, {}).items() if each[1]
        ):
            if originals.setdefault(text, cell) != cell:
                raise ValueError(f"the table has both {originals[text]!r} and {cell!r}, which print alike")
        return originals


def lend(intake: Handle, place: int, cells: Any, spelling: Spelling) -> object:
    """Gives the intake a part of a column, and returns what must live until the rows are added."""
    if hasattr(cells, "_pa_array") and (cells.dtype.kind in "iuf" or cells.dtype.type is str):
        array = cells.__arrow_array__()
        schema, data = (
            array.chunk(0) if array.num_chunks == 1 else array.combine_chunks()
        ).__arrow_c_array__()
        call(
            "intake_set_arrow_column",
            intake,
            place,
            inside(data, b"arrow_array"),
            inside(schema, b"arrow_schema"),
        )
        return None
    missing: NDArray[Any] | None = None
    dtype = getattr(cells.dtype, "numpy_dtype", cells.dtype)
    if isinstance(cells, np.ma.MaskedArray):
        missing, cells = np.ascontiguousarray(np.ma.getmaskarray(cells), np.uint8), cells.data
    elif hasattr(cells, "_mask"):
        missing, cells = np.ascontiguousarray(cells.isna(), np.uint8), cells.to_numpy(dtype, na_value=0)
    elif hasattr(cells, "categories") and cells.categories.dtype.kind in "iu":
        missing, dtype = np.asarray(cells.codes < 0, np.uint8), cells.categories.dtype
        cells = np.append(cells.categories.to_numpy(), dtype.type(0)).take(cells.codes)
    if isinstance(dtype, np.dtype) and dtype.kind in KINDS:
        kind, wide = (abi.CELLS_FLOAT, np.float32) if dtype == np.float32 else KINDS[dtype.kind]
        values = np.ascontiguousarray(cells, wide)
    else:
        objects = np.asarray(cells, object).tolist() if dtype.kind not in "mM" else list(cells)
        try:
            text = "\0".join(objects)
        except TypeError:
            text = "\0".join(spelling.spell(place, objects))
        kind, values = abi.CELLS_TEXT, np.frombuffer((text + "\0").encode(), np.uint8)
    mask = None if missing is None else pointer(missing)
    call("intake_set_column", intake, place, kind, values.ctypes.data, len(values), mask)
    return values, mask
