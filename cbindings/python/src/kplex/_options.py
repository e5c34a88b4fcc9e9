"""The keywords that users pass, and the library's description of them."""

import functools
import itertools
import numbers
import operator
from collections.abc import Callable, Hashable, Iterable, Mapping
from typing import Any, Literal, NamedTuple, TypedDict

import numpy as np

from . import _abi as abi
from ._library import library

Directed = Literal["either", "mutual"]


class Reading(TypedDict, total=False):
    """The keywords that say how to make a graph. None keeps the default.

    directed: "either" counts a tie in either direction, and "mutual" requires both.
    min_weight: Drops the ties that weigh less. Their ends are still nodes.
    weight_column: The column or attribute that holds the weights. The default is "weight", or the third.
    columns: The two columns of a table that hold the ends. In a file, headings or numbers from 1.
    format, separator, header, missing, encoding: For a file that cannot be read without them.
    relation: Which of a file's networks, relations or matrices, by name or by number from 1.
    two_mode: The two ends, or a matrix's rows and columns, are of different kinds, such as people and events.
        Two of the first are tied if they share `min_shared` of the second, by default 1. Those of the second whose
        degree is above `max_degree` are left out.
    threads: The default is one for each core.
    """

    directed: Directed | None
    min_weight: float | None
    weight_column: Hashable | None
    columns: tuple[Hashable, Hashable] | None
    format: str | None
    separator: str | None
    header: bool | None
    missing: Literal["drop", "name"] | None
    encoding: str | None
    relation: str | int | None
    two_mode: bool | None
    min_shared: int | None
    max_degree: int | None
    threads: int | None


class Options(Reading, total=False):
    """The keywords that each function takes, beside those of `Reading`. None keeps the default.

    containing: Keeps the plexes that hold all of these nodes. They are maximal in the whole graph.
    connected: Keeps the plexes that are connected. Those of 2k - 1 members or more all are.
    max_size: Leaves out the larger plexes.
    limit: Ends a listing after this many plexes. Other questions refuse it.
    timeout: Seconds from the start of the search, after which it raises TimeoutError.
    memory_limit: Bytes for the search, apart from the graph. Passing it raises MemoryError, and so does
        taking most of the memory that the process has left.
    progress: True shows a bar. A function is called as `progress(fraction, found)` on the caller's thread,
        ten times a second and at the end.
    sorted: Lists the largest first, and then by members. The plexes are held in memory until the end.
    shard: `(index, count)`. Keeps one of `count` disjoint parts of the answer, numbered from 0.
    """

    containing: Iterable[Any] | None
    connected: bool | None
    max_size: int | None
    limit: int | None
    timeout: float | None
    memory_limit: int | None
    progress: Callable[[float, int], object] | bool | None
    sorted: bool | None
    shard: tuple[int, int] | None


def given(keywords: Mapping[str, Any], known: type) -> dict[str, Any]:
    """The keywords that are not None."""
    if unknown := keywords.keys() - known.__annotations__.keys():
        raise TypeError(
            f"no option is called {min(unknown)!r}: choose from {', '.join(known.__annotations__)}"
        )
    return {name: value for name, value in keywords.items() if value is not None}


class Field(NamedTuple):
    type: int
    words: list[str]


def each(getter: Callable[..., Any], *arguments: object) -> list[Any]:
    return list(itertools.takewhile(bool, (getter(*arguments, i) for i in itertools.count())))


@functools.cache
def describe(question: str) -> tuple[dict[str, Field], dict[str, Field]]:
    """Its options and its columns."""

    def by_name(fields: list[int]) -> dict[str, Field]:
        return {
            library.kplex_field_name(field).decode(): Field(
                library.kplex_field_type(field),
                [word.decode() for word in each(library.kplex_field_word, field)],
            )
            for field in fields
        }

    (found,) = (
        q for q in each(library.kplex_question_at) if library.kplex_question_name(q).decode() == question
    )
    return by_name(each(library.kplex_question_option, found, abi.FOR_LANGUAGES)), by_name(
        each(library.kplex_question_column, found)
    )


def as_written(number: Any) -> Any:
    """A narrow float as the decimal that it prints as, so that 0.7 in 32 bits is not less than 0.7."""
    return float(str(number)) if isinstance(number, np.float32 | np.float16) else number


def scalar(name: str, kind: int, value: Any) -> bool | int | float | str:
    """A plain value of the option's type. The library checks its range."""
    if kind == abi.TYPE_BOOLEAN:
        return bool(value)
    if kind == abi.TYPE_WORD:
        return str(value)
    try:
        return operator.index(value)
    except TypeError:
        if kind == abi.TYPE_REAL and isinstance(value, numbers.Real):
            return float(as_written(value))
    raise TypeError(f"{name} must be {'a number' if kind == abi.TYPE_REAL else 'an integer'}, not {value!r}")


def whole_number(name: str, value: Any, least: int = 0) -> int:
    number = int(scalar(name, abi.TYPE_INTEGER, value))
    if not least <= number < 2**32:
        raise ValueError(f"{name} is {number}, but must be at least {least} and below 2**32")
    return number
