"""DuckDB, embedded in this process. It searches only kept graphs, so each stored one is kept too."""

import ctypes
import itertools
import tempfile
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import _duckdb
import duckdb
import pandas
from database import AnyEdges, Connection, Kept, Rows, sql_literal, sql_type
from known import TARGET

EXTENSION = TARGET / "hosts/duckdb/kplex.duckdb_extension"
#: To this build, every release is an untested one.
UNTESTED = TARGET / "hosts/duckdb-untested/kplex.duckdb_extension"
NEED_NO_MIN_SIZE = [
    "kplex_largest",
    "kplex_groups",
    "kplex_memberships",
    "kplex_scores",
    "kplex_ties",
    "kplex_items",
]


def literal(value: object) -> str:
    return f"[{', '.join(map(literal, value))}]" if isinstance(value, list) else sql_literal(value)


def open_database(
    path: str = ":memory:", read_only: bool = False, extension: Path = EXTENSION
) -> duckdb.DuckDBPyConnection:
    link = duckdb.connect(
        path, read_only, {"allow_unsigned_extensions": True, "autoinstall_known_extensions": False}
    )
    link.execute(f"LOAD '{extension}'")
    return link


def through_the_c_api(script: str) -> list[int]:
    """The first column of the one query, with NULL as 0. Python's module would run each statement apart."""
    api = ctypes.CDLL(_duckdb.__file__)
    api.duckdb_result_error.restype = ctypes.c_char_p
    config, database, link = (ctypes.c_void_p() for _ in range(3))
    result = (ctypes.c_uint64 * 6)()
    api.duckdb_create_config(ctypes.byref(config))
    api.duckdb_set_config(config, b"allow_unsigned_extensions", b"true")
    api.duckdb_set_config(config, b"autoinstall_known_extensions", b"false")
    api.duckdb_open_ext(None, ctypes.byref(database), config, None)
    api.duckdb_connect(database, ctypes.byref(link))
    try:
        if api.duckdb_query(link, f"LOAD '{EXTENSION}'; {script}".encode(), result):
            raise RuntimeError(api.duckdb_result_error(result))
        rows = map(ctypes.c_uint64, range(api.duckdb_row_count(result)))
        return [api.duckdb_value_int32(result, ctypes.c_uint64(0), row) for row in rows]
    finally:
        api.duckdb_destroy_result(result)
        api.duckdb_disconnect(ctypes.byref(link))
        api.duckdb_close(ctypes.byref(database))
        api.duckdb_destroy_config(ctypes.byref(config))


class Duck(Connection):
    error = duckdb.Error
    as_two_modes = ("True)", "{two_mode: true})")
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

    def load_statement(self, name: str, headings: str, options: dict[str, object]) -> str:
        lists = ", ".join(f"list({heading})" for heading in headings.split(", "))
        return f"SELECT kplex_load('{name}', {lists}, {options or 'NULL'}) FROM {name}"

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
