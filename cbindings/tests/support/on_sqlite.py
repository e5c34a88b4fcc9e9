"""The system's SQLite through ctypes, since Python's own module is often built without extensions."""

import ctypes
import json
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from ctypes import byref, c_char_p, c_int64, c_void_p

from database import AnyEdges, Connection, Rows, edge_query, sql_literal
from known import TARGET

INTEGER, FLOAT, NULL, ROW, DONE, TRANSIENT = 1, 2, 5, 100, 101, c_void_p(-1)
lib = ctypes.CDLL("libsqlite3.so.0")
lib.sqlite3_errmsg.restype = lib.sqlite3_column_text.restype = c_char_p
lib.sqlite3_column_int64.restype = c_int64
lib.sqlite3_column_double.restype = ctypes.c_double


def literal(value: object) -> str:
    return sql_literal(json.dumps(value) if isinstance(value, list) else value)


class SqliteError(Exception):
    pass


class Sqlite(Connection):
    error = SqliteError
    as_two_modes = ("True)", "json_object('two_mode', true))")
    version_query = "SELECT kplex_version()"
    interrupt_message = timeout_message = "^9: interrupted$"

    def __init__(self, path: str) -> None:
        self.db = c_void_p()
        self.prepared: list[c_void_p] = []
        self.timeout = self.deadline = 0.0
        self.handler = ctypes.CFUNCTYPE(ctypes.c_int, c_void_p)(lambda _: time.monotonic() > self.deadline)
        self.check(lib.sqlite3_open(path.encode(), byref(self.db)))
        self.check(lib.sqlite3_enable_load_extension(self.db, 1))
        self.execute("SELECT load_extension(?)", str(TARGET / "hosts/sqlite/kplex"))

    def check(self, code: int) -> None:
        if code not in (0, DONE):
            raise SqliteError(f"{code}: {lib.sqlite3_errmsg(self.db).decode()}")

    def prepare(self, statement: str) -> Callable[..., Rows]:
        handle = c_void_p()
        self.check(lib.sqlite3_prepare_v2(self.db, statement.encode(), -1, byref(handle), None))
        self.prepared.append(handle)

        def cell(column: int) -> object:
            kind = lib.sqlite3_column_type(handle, column)
            if kind == INTEGER:
                return lib.sqlite3_column_int64(handle, column)
            if kind == FLOAT:
                return lib.sqlite3_column_double(handle, column)
            return None if kind == NULL else lib.sqlite3_column_text(handle, column).decode()

        def run(*parameters: object) -> Rows:
            for place, value in enumerate(parameters, 1):
                if isinstance(value, int):
                    self.check(lib.sqlite3_bind_int64(handle, place, c_int64(value)))
                else:
                    self.check(lib.sqlite3_bind_text(handle, place, str(value).encode(), -1, TRANSIENT))
            rows, width = [], lib.sqlite3_column_count(handle)
            self.deadline = time.monotonic() + self.timeout
            while lib.sqlite3_step(handle) == ROW:
                rows.append(tuple(map(cell, range(width))))
            self.check(lib.sqlite3_reset(handle))
            return rows

        return run

    def execute(self, statement: str, *parameters: object) -> Rows:
        run = self.prepare(statement)
        try:
            return run(*parameters)
        finally:
            lib.sqlite3_finalize(self.prepared.pop())

    def load(self, graph: str, edges: AnyEdges) -> None:
        select = "SELECT value ->> 0 AS src, value ->> 1 AS dst FROM json_each(?)"
        self.execute(f"CREATE TABLE {graph} AS {select}", json.dumps(edges))

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        arguments = ", ".join([edge_query(graph), *map(literal, numbers)])
        terms = [f"{name} = {literal(value)}" for name, value in options.items()]
        return f"SELECT * FROM {function}({arguments}) WHERE {' AND '.join(terms) or 'true'}"

    def interrupt(self) -> None:
        lib.sqlite3_interrupt(self.db)

    def set_timeout(self, milliseconds: int) -> None:
        self.timeout = milliseconds / 1000
        lib.sqlite3_progress_handler(self.db, 10_000, self.handler if milliseconds else None, None)

    def close(self) -> None:
        while self.prepared:
            lib.sqlite3_finalize(self.prepared.pop())
        self.check(lib.sqlite3_close(self.db))


@contextmanager
def start() -> Iterator[Callable[[], Connection]]:
    with tempfile.TemporaryDirectory() as folder:
        yield lambda: Sqlite(f"{folder}/test.db")
