"""One way to drive every database, so that the same tests and benchmarks serve them all."""

import importlib
import json
import os
from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from contextlib import AbstractContextManager
from typing import Any
from uuid import UUID

Rows = list[tuple[Any, ...]]
AnyEdges = Sequence[tuple[Any, Any]]


class Kept(str):
    """The name of a kept graph, which goes where that of a stored one does."""

    source: str


def kept_as(name: str, source: str) -> Kept:
    kept = Kept(name)
    kept.source = source
    return kept


def source_of(graph: str) -> str:
    return graph.source if isinstance(graph, Kept) else graph


class Connection(ABC):
    error: type[Exception]
    version_query: str
    interrupt_message: str
    timeout_message: str
    graphs_query = "SELECT * FROM kplex_graphs()"
    drop_query = "SELECT kplex_drop($1)"
    #: Whether a user's other connections see its kept graphs.
    shares_graphs = False
    #: What to replace in a load, to have two modes in place of `mutual`.
    as_two_modes = ("mutual", "two_mode")
    #: By how many bytes the host's own memory may grow over a thousand calls.
    own_growth = 4 << 20
    #: How many calls come before those.
    warm_up = 300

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
        """Stores the edges, whose keys are all of one type."""

    def attach(self, graph: str) -> None:  # noqa: B027
        """Makes a graph that another connection has loaded known to this one."""

    @abstractmethod
    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        """The query for all of a function's columns. `$1` stands for a parameter."""

    def keep_statement(self, name: str, graph: str, mutual: bool) -> str:
        return f"SELECT kplex_load({sql_literal(name)}, {edge_query(graph)}, {mutual})"

    def keep(self, name: str, graph: str, mutual: bool = False) -> Kept:
        self.execute(self.keep_statement(name, graph, mutual))
        return kept_as(name, graph)

    def keep_rows(self, name: str, rows: Sequence[tuple[Any, ...]], **options: object) -> Kept:
        """Stores and keeps rows of two ends, which may differ in type, and perhaps a weight."""
        values = ", ".join(f"({', '.join(map(sql_literal, row))})" for row in rows)
        headings = ", ".join(["src", "dst", "weight"][: len(rows[0])])
        self.execute(f"CREATE TABLE {name} AS WITH t({headings}) AS (VALUES {values}) SELECT * FROM t")
        self.execute(self.load_statement(name, headings, options))
        return kept_as(name, name)

    def load_statement(self, name: str, headings: str, options: dict[str, object]) -> str:
        return f"SELECT kplex_load('{name}', 'SELECT {headings} FROM {name}', '{json.dumps(options)}')"

    def drop(self, name: str) -> bool:
        return bool(self.execute(self.drop_query, str(name))[0][0])

    def add_edge(self, graph: str, source: int, target: int) -> None:
        """Its ends must have edges already."""
        self.execute(f"INSERT INTO {graph} VALUES ({source}, {target})")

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


def sql_type(edges: AnyEdges) -> str:
    return {str: "text", UUID: "uuid"}.get(type(edges[0][0]), "bigint") if edges else "bigint"


def edge_query(graph: str) -> str:
    return sql_literal(graph if isinstance(graph, Kept) else f"SELECT src, dst FROM {graph}")


def cypher_literal(value: object) -> str:
    if isinstance(value, list):
        return f"[{', '.join(map(cypher_literal, value))}]"
    if isinstance(value, str) and not value.startswith("$"):
        return "'" + value.replace("\\", "\\\\").replace("'", "\\'") + "'"
    return "NULL" if value is None else str(value)


def sql_literal(value: object) -> str:
    if isinstance(value, UUID):
        return f"'{value}'::uuid"
    if isinstance(value, str) and not value.startswith("$"):
        return "'" + value.replace("'", "''") + "'"
    return "NULL" if value is None else str(value)
