"""DuckDB, embedded in this process. It searches only kept graphs, so each stored one is kept too."""

import itertools
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

import duckdb
import pandas
from database import AnyEdges, Connection, Kept, Rows, sql_literal, sql_type
from known import TARGET

EXTENSION = TARGET / "hosts/duckdb/kplex.duckdb_extension"
NEED_NO_MIN_SIZE = ["kplex_largest", "kplex_groups", "kplex_memberships", "kplex_scores"]


def literal(value: object) -> str:
    return f"[{', '.join(map(literal, value))}]" if isinstance(value, list) else sql_literal(value)


def open_database(path: str = ":memory:", read_only: bool = False) -> duckdb.DuckDBPyConnection:
    link = duckdb.connect(
        path, read_only, {"allow_unsigned_extensions": True, "autoinstall_known_extensions": False}
    )
    link.execute(f"LOAD '{EXTENSION}'")
    return link


class Duck(Connection):
    error = duckdb.Error
    version_query = "SELECT kplex_version()"
    interrupt_message = "Interrupted"
    timeout_message = "Interrupted|exceeded maximum execution time"
    shares_graphs = True
    numbers = itertools.count()

    def __init__(self, link: duckdb.DuckDBPyConnection) -> None:
        self.link = link
        self.timeout = 0.0
        self.has_deadlines = bool(self.execute("FROM duckdb_settings() WHERE name = 'max_execution_time'"))

    def execute(self, statement: str, *parameters: object) -> Rows:
        timer = threading.Timer(self.timeout, self.interrupt)
        if self.timeout:
            timer.start()
        try:
            return self.link.execute(statement, parameters).fetchall()
        finally:
            timer.cancel()

    def prepare(self, statement: str) -> Callable[..., Rows]:
        name = f"prepared_{next(self.numbers)}"
        self.execute(f"PREPARE {name} AS {statement}")
        return lambda *values: self.execute(
            f"EXECUTE {name}" + (f"({', '.join(map(literal, values))})" if values else "")
        )

    def load(self, graph: str, edges: AnyEdges) -> None:
        key = sql_type(edges)
        self.link.register("given", pandas.DataFrame(edges, columns=["src", "dst"], dtype=object))
        self.execute(f"CREATE TABLE {graph} AS SELECT src::{key} AS src, dst::{key} AS dst FROM given")
        self.link.unregister("given")
        self.keep(graph, graph)

    def keep_statement(self, name: str, graph: str, mutual: bool) -> str:
        return f"SELECT kplex_load({literal(name)}, list(src), list(dst), {mutual}) FROM {graph}"

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        if options.get("mutual") and not isinstance(graph, Kept):
            graph = self.keep(f"{graph}_mutual", graph, mutual=True)
        if function in NEED_NO_MIN_SIZE and len(numbers) == 2:
            numbers, options = numbers[:1], {"min_size": numbers[1], **options}
        arguments = [
            *map(literal, [graph, *numbers]),
            *(f'"{o}" := {literal(v)}' for o, v in options.items()),
        ]
        return f"FROM {function}({', '.join(arguments)})"

    def interrupt(self) -> None:
        self.link.interrupt()

    def set_timeout(self, milliseconds: int) -> None:
        if self.has_deadlines:
            self.execute(self.execute("SELECT kplex_macros()")[0][0])
            self.execute(f"SET max_execution_time = {milliseconds}")
        else:
            self.timeout = milliseconds / 1000

    def close(self) -> None:
        self.link.close()


@contextmanager
def start() -> Iterator[Callable[[], Connection]]:
    with tempfile.TemporaryDirectory() as folder, open_database(f"{folder}/test.duckdb") as database:
        yield lambda: Duck(database.cursor())
