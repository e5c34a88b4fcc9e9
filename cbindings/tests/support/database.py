"""One way to drive every database, so that the same tests and benchmarks serve them all."""

import importlib
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any

Rows = list[tuple[Any, ...]]
AnyEdges = Sequence[tuple[Any, Any]]


class Connection(ABC):
    error: type[Exception]
    version_query: str
    interrupt_message: str
    timeout_message: str

    @property
    def pid(self) -> int:
        """The process that runs this connection's queries."""
        return os.getpid()

    @abstractmethod
    def execute(self, statement: str, *parameters: object) -> Rows: ...

    @abstractmethod
    def prepare(self, statement: str) -> Callable[..., Rows]: ...

    @abstractmethod
    def load(self, graph: str, edges: AnyEdges) -> None:
        """Stores the edges, whose keys are all integers or all text."""

    def attach(self, graph: str) -> None:  # noqa: B027
        """Makes a graph that another connection has loaded known to this one."""

    @abstractmethod
    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        """The query for all of a function's columns. `$1` stands for a parameter."""

    @abstractmethod
    def interrupt(self) -> None: ...

    @abstractmethod
    def set_timeout(self, milliseconds: int) -> None: ...

    @abstractmethod
    def close(self) -> None: ...

    def call(self, function: str, graph: str, *numbers: object, **options: object) -> Rows:
        return self.execute(self.statement(function, graph, *numbers, **options))

    def members(self, graph: str, *numbers: object, function: str = "kplex", **options: object) -> list[Any]:
        return [as_list(row[2]) for row in self.call(function, graph, *numbers, **options)]


def as_list(cell: Any) -> Any:
    return json.loads(cell) if isinstance(cell, str) else cell


def start(host: str) -> AbstractContextManager[Callable[[], Connection]]:
    """Starts a new, empty database, and gives the function that connects to it."""
    started: AbstractContextManager[Callable[[], Connection]] = importlib.import_module(f"on_{host}").start()
    return started


def sql_literal(value: object) -> str:
    if isinstance(value, str) and not value.startswith("$"):
        return "'" + value.replace("'", "''") + "'"
    return "NULL" if value is None else str(value)
