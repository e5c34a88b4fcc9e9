"""The values of keywords, and the library's description of a question's columns."""

import functools
import itertools
import numbers
import operator
from collections.abc import Callable, Iterable, Mapping
from typing import Any, NamedTuple

import numpy as np

from . import _abi as abi
from ._library import library


def given(keywords: Mapping[str, Any], known: Iterable[str], function: str) -> dict[str, Any]:
    """The keywords that are not None."""
    values = {name: value for name, value in keywords.items() if value is not None}
    if unknown := values.keys() - set(known):
        raise TypeError(f"{function} has no option {min(unknown)!r}: choose from {', '.join(known)}")
    return values


class Column(NamedTuple):
    type: int
    words: list[str]


def each(getter: Callable[..., Any], *arguments: object) -> list[Any]:
    return list(itertools.takewhile(bool, (getter(*arguments, i) for i in itertools.count())))


@functools.cache
def describe(name: str) -> tuple[dict[str, int], dict[str, Column]]:
    """The types of a question's options, and its columns."""
    question, columns = library.kplex_question_named(name.encode()), {}
    if not question:
        raise ValueError(f"no question is called {name!r}")
    for column in each(library.kplex_question_column, question):
        # The library's names avoid the keywords of SQL.
        heading = library.kplex_field_name(column).decode().removesuffix("_id").removesuffix("_members")
        words = [word.decode() for word in each(library.kplex_field_word, column)]
        columns[heading] = Column(library.kplex_field_type(column), words)
    options = each(library.kplex_question_option, question, abi.FOR_LANGUAGES)
    return {
        library.kplex_field_name(each).decode(): library.kplex_field_type(each) for each in options
    }, columns


def as_written(number: Any) -> Any:
    """A narrow float as the decimal that it prints as, so that 0.7 in 32 bits is not less than 0.7."""
    return float(str(number)) if isinstance(number, np.float32 | np.float16) else number


def as_text(value: Any) -> str:
    """An option's value as the library takes it."""
    is_real = isinstance(value, numbers.Real) and not isinstance(value, numbers.Integral)
    return str(float(as_written(value)) if is_real else value)


def scalar(name: str, kind: int, value: Any) -> bool | int | float | str:
    """A plain value of the option's type. The library checks its range."""
    if kind == abi.TYPE_BOOLEAN:
        return bool(value)
    if kind == abi.TYPE_WORD or (name == "memory_limit" and isinstance(value, str)):
        return str(value)
    if name == "shard":
        if not isinstance(value, tuple | list) or len(value) != 2:
            raise TypeError(f"shard must be (index, count), not {value!r}")
        return "/".join(str(scalar("each part of shard", abi.TYPE_INTEGER, part)) for part in value)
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
