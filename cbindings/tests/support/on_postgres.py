"""A private PostgreSQL cluster on a Unix socket, in a private copy of the installation."""

import itertools
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from database import AnyEdges, Connection, Rows, sql_literal
from known import ROOT


class Postgres(Connection):
    error = psycopg.Error
    interrupt_message = "canceling statement due to user request"
    timeout_message = "canceling statement due to statement timeout"
    numbers = itertools.count()

    def __init__(
        self, folder: Path, user: str = "postgres", database: str = "postgres", options: str = ""
    ) -> None:
        self.folder = folder
        self.link = psycopg.connect(
            host=str(folder), port=5432, user=user, dbname=database, options=options, client_encoding="UTF8"
        )
        self.link.autocommit = True
        self.suffixes: dict[str, str] = {}

    @property
    def pid(self) -> int:
        return self.link.info.backend_pid

    def execute(self, statement: str, *parameters: object) -> Rows:
        cursor = psycopg.RawCursor(self.link).execute(statement.encode(), parameters or None, prepare=False)
        return cursor.fetchall() if cursor.description else []

    def prepare(self, statement: str) -> Callable[..., Rows]:
        name = f"prepared_{next(self.numbers)}"
        self.execute(f"PREPARE {name} AS {statement}")
        return lambda *values: self.execute(
            f"EXECUTE {name}" + (f"({', '.join(map(sql_literal, values))})" if values else "")
        )

    def load(self, graph: str, edges: AnyEdges) -> None:
        key = "text" if edges and isinstance(edges[0][0], str) else "bigint"
        self.suffixes[graph] = "_text" if key == "text" else ""
        self.execute(f"CREATE TABLE {graph} (src {key}, dst {key})")
        with self.link.cursor().copy(f"COPY {graph} FROM STDIN".encode()) as copy:
            for edge in edges:
                copy.write_row(edge)
        self.execute(f"VACUUM ANALYZE {graph}")

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        arguments = list(map(sql_literal, [f"SELECT src, dst FROM {graph}", *numbers]))
        for name, value in options.items():
            is_list = isinstance(value, list)
            items = ", ".join(map(sql_literal, value if isinstance(value, list) else [value]))
            arguments.append(f"{name} => ARRAY[{items}]" if is_list else f"{name} => {items}")
        # A function in FROM is run to its end before any LIMIT is applied, but one in SELECT streams.
        call = f"{function}{self.suffixes.get(graph, '')}({', '.join(arguments)})"
        return (
            f"SELECT {call}" if function == "kplex_count" else f"SELECT (r).* FROM (SELECT {call} AS r) AS s"
        )

    def interrupt(self) -> None:
        self.link.cancel()

    def set_timeout(self, milliseconds: int) -> None:
        self.execute(f"SET statement_timeout = {milliseconds}")

    def close(self) -> None:
        self.link.close()


def pg_config(name: str) -> Path:
    return Path(subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), name], text=True).strip())


@contextmanager
def start(*settings: str) -> Iterator[Callable[[], Connection]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        # PostgreSQL finds its extensions from where its program lies, so the system's are left alone.
        for part in map(pg_config, ["--bindir", "--pkglibdir", "--sharedir"]):
            shutil.copytree(part, f"{folder}{part}", ignore=shutil.ignore_patterns("bitcode", "man"))
        install = ["make", "-s", "-C", str(ROOT), "install-postgres", f"DESTDIR={folder}"]
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        as_owner = []
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            as_owner = ["runuser", "-u", "nobody", "--"]

        def run(program: str, *arguments: str) -> None:
            command = [*as_owner, f"{folder}{pg_config('--bindir')}/{program}", "-D", "data", *arguments]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL)

        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        own = ["listen_addresses = ''", f"unix_socket_directories = '{folder}'", "port = 5432", "fsync = off"]
        with open(folder / "data/postgresql.conf", "a") as file:
            print(*own, *settings, sep="\n", file=file)
        run("pg_ctl", "--wait", "--log=log", "start")
        try:
            with Postgres(folder).link as link:
                link.execute("CREATE EXTENSION kplex")
            yield lambda: Postgres(folder)
        finally:
            run("pg_ctl", "--wait", "--mode=immediate", "stop")
