"""A private PostgreSQL cluster on a Unix socket. The system's installation is left alone."""

import itertools
import json
import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path

import psycopg
from database import AnyEdges, Connection, Rows, edge_query, source_of, sql_literal, sql_type
from known import ROOT


class Postgres(Connection):
    error = psycopg.Error
    as_two_modes = ("True)", "two_mode => true)")
    version_query = "SELECT kplex_version()"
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
        key = sql_type(edges)
        self.suffixes[graph] = "" if key == "bigint" else f"_{key}"
        self.execute(f"CREATE TABLE {graph} (src {key}, dst {key})")
        with self.link.cursor().copy(f"COPY {graph} FROM STDIN".encode()) as copy:
            for edge in edges:
                copy.write_row(edge)
        self.execute(f"VACUUM ANALYZE {graph}")

    def load_statement(self, name: str, headings: str, options: dict[str, object]) -> str:
        named = "".join(f", {option} => {sql_literal(value)}" for option, value in options.items())
        return f"SELECT kplex_load('{name}', 'SELECT {headings} FROM {name}'{named})"

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        leading = [
            json.dumps(number, default=str) if isinstance(number, list) else number for number in numbers
        ]
        if function == "kplex_for_each":
            leading[1] = "{" + str(leading[1])[1:-1] + "}"
        arguments = [edge_query(graph), *map(sql_literal, leading)]
        # So that both ways to give an option are tested.
        if "sorted" in options:
            options = {"options": json.dumps(options)}
        for name, value in options.items():
            is_list = isinstance(value, list)
            items = ", ".join(map(sql_literal, value if isinstance(value, list) else [value]))
            arguments.append(f"{name} => ARRAY[{items}]" if is_list else f"{name} => {items}")
        # A function in FROM is run to its end before any LIMIT is applied, but one in SELECT streams.
        suffix = {"kplex_items": "_text", "kplex_report": ""}.get(
            function, self.suffixes.get(source_of(graph), "")
        )
        call = f"{function}{suffix}({', '.join(arguments)})"
        return (
            f"SELECT {call}" if function == "kplex_count" else f"SELECT (r).* FROM (SELECT {call} AS r) AS s"
        )

    def run(self, tool: str, *arguments: str, script: str | None = None) -> str:
        """One of PostgreSQL's programs, against this server."""
        command = [f"{pg_config('--bindir')}/{tool}", "-h", str(self.folder), "-p", "5432", "-U", "postgres"]
        done = subprocess.run([*command, *arguments], input=script, text=True, capture_output=True)
        assert done.returncode == 0, done.stderr
        return done.stdout

    def interrupt(self) -> None:
        self.link.cancel()

    def set_timeout(self, milliseconds: int) -> None:
        self.execute(f"SET statement_timeout = {milliseconds}")

    def close(self) -> None:
        self.link.close()


def pg_config(name: str) -> Path:
    return Path(subprocess.check_output([os.environ.get("PG_CONFIG", "pg_config"), name], text=True).strip())


@contextmanager
def start(*settings: str, command_line: str = "") -> Iterator[Callable[[], Connection]]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        programs, libraries, share = map(pg_config, ["--bindir", "--pkglibdir", "--sharedir"])
        own = ["listen_addresses = ''", f"unix_socket_directories = '{folder}'", "port = 5432", "fsync = off"]
        if cap := os.environ.get("KPLEX_MAX_KEPT_MEMORY"):
            own.append(f"kplex.max_kept_memory = {cap}")
        if "extension_control_path" in (share / "postgresql.conf.sample").read_text():
            own += [
                f"extension_control_path = '{folder}{share}:$system'",
                f"dynamic_library_path = '{folder}{libraries}:$libdir'",
            ]
        else:
            # Before version 18, PostgreSQL finds its extensions only from where its program lies.
            for part in [programs, libraries, share]:
                shutil.copytree(part, f"{folder}{part}", ignore=shutil.ignore_patterns("bitcode", "man"))
            programs = Path(f"{folder}{programs}")
        install = ["make", "-s", "-C", str(ROOT), "install-postgres", f"DESTDIR={folder}"]
        subprocess.run(install, check=True, stdout=subprocess.DEVNULL)
        as_owner = []
        if os.geteuid() == 0:
            shutil.chown(folder, "nobody")
            as_owner = ["runuser", "-u", "nobody", "--"]

        def run(program: str, *arguments: str) -> None:
            command = [*as_owner, f"{programs}/{program}", "-D", "data", *arguments]
            subprocess.run(command, check=True, cwd=folder, stdout=subprocess.DEVNULL)

        run("initdb", "--username=postgres", "--auth=trust", "--encoding=UTF8", "--locale=C", "--no-sync")
        with open(folder / "data/postgresql.conf", "a") as file:
            print(*own, *settings, sep="\n", file=file)
        run("pg_ctl", "--wait", "--log=log", f"--options={command_line}", "start")
        try:
            with Postgres(folder).link as link:
                link.execute("CREATE EXTENSION kplex")
            yield lambda: Postgres(folder)
        finally:
            run("pg_ctl", "--wait", "--mode=immediate", "stop")
