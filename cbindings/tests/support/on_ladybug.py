"""LadybugDB, embedded in this process."""

import csv
import tempfile
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from typing import Any

import ladybug
from database import AnyEdges, Connection, Kept, Rows, kept_as
from database import cypher_literal as literal
from known import TARGET

EXTENSION = TARGET / "hosts/ladybug/kplex.lbug_extension"


class Ladybug(Connection):
    error = RuntimeError
    version_query = "CALL kplex_version() RETURN version"
    graphs_query = "CALL kplex_graphs() RETURN *"
    drop_query = "CALL kplex_drop($1) RETURN *"
    interrupt_message = timeout_message = "^Interrupted"

    def __init__(self, database: ladybug.Database) -> None:
        self.link = ladybug.Connection(database)

    def run(self, statement: Any, *parameters: object) -> Rows:
        result: Any = self.link.execute(statement, {str(i): value for i, value in enumerate(parameters, 1)})
        with result:
            return list(map(tuple, result))

    def execute(self, statement: str, *parameters: object) -> Rows:
        return self.run(statement, *parameters)

    def prepare(self, statement: str) -> Callable[..., Rows]:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", DeprecationWarning)
            prepared = self.link.prepare(statement)
        return lambda *parameters: self.run(prepared, *parameters)

    def load(self, graph: str, edges: AnyEdges) -> None:
        key = "STRING" if edges and isinstance(edges[0][0], str) else "INT64"
        self.execute(f"CREATE NODE TABLE {graph}_node (id {key} PRIMARY KEY)")
        self.execute(f"CREATE REL TABLE {graph}_edge (FROM {graph}_node TO {graph}_node)")
        nodes = [(end,) for end in sorted({end for edge in edges for end in edge})]
        if len(edges) > 100:
            for table, rows in [("node", nodes), ("edge", edges)]:
                with tempfile.NamedTemporaryFile("w", suffix=".csv") as file:
                    csv.writer(file, lineterminator="\n").writerows(rows)
                    file.flush()
                    self.execute(f"COPY {graph}_{table} FROM '{file.name}' (header = false)")
        else:
            for node in nodes:
                self.execute(f"CREATE (:{graph}_node {{id: $1}})", *node)
            for edge in edges:
                self.add_edge(graph, *edge)
        self.attach(graph)

    def keep_rows(self, name: str, rows: Sequence[tuple[Any, ...]], **options: object) -> Kept:
        tables = [f"{name}_node", f"{name}_item" if options.get("two_mode") else f"{name}_node"]
        for table in dict.fromkeys(tables):
            keys = {row[side] for row in rows for side in (0, 1) if tables[side] == table}
            self.execute(
                f"CREATE NODE TABLE {table} (id {'STRING' if str in map(type, keys) else 'INT64'} PRIMARY KEY)"
            )
            self.execute(f"UNWIND $1 AS key CREATE (:{table} {{id: key}})", list(keys))
        self.execute(
            f"CREATE REL TABLE {name}_edge (FROM {tables[0]} TO {tables[1]}{', weight DOUBLE' * (len(rows[0]) - 2)})"
        )
        for source, target, *weight in rows:
            ends = f"(a:{tables[0]} {{id: $1}}), (b:{tables[1]} {{id: $2}})"
            held = "".join(f" {{weight: {literal(each)}}}" for each in weight)
            self.execute(f"MATCH {ends} CREATE (a)-[:{name}_edge{held}]->(b)", source, target)
        self.execute(f"CALL project_graph('{name}', {list(dict.fromkeys(tables))}, ['{name}_edge'])")
        named = "".join(f", {option} := {literal(value)}" for option, value in options.items())
        self.execute(f"CALL kplex_load('{name}', '{name}'{named}) RETURN *")
        return kept_as(name, name)

    def add_edge(self, graph: str, source: int, target: int) -> None:
        ends = f"(a:{graph}_node {{id: $1}}), (b:{graph}_node {{id: $2}})"
        self.execute(f"MATCH {ends} CREATE (a)-[:{graph}_edge]->(b)", source, target)

    def keep_statement(self, name: str, graph: str, mutual: bool) -> str:
        return f"CALL kplex_load({literal(name)}, '{graph}', mutual := {mutual}) RETURN *"

    def attach(self, graph: str) -> None:
        self.execute(f"CALL project_graph('{graph}', ['{graph}_node'], ['{graph}_edge'])")

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        arguments = [
            *map(literal, [graph, *numbers]),
            *(f"`{o}` := {literal(v)}" for o, v in options.items()),
        ]
        return f"CALL {function}({', '.join(arguments)}) RETURN *"

    def interrupt(self) -> None:
        self.link.interrupt()

    def set_timeout(self, milliseconds: int) -> None:
        self.link.set_query_timeout(milliseconds)

    def close(self) -> None:
        self.link.close()


@contextmanager
def start() -> Iterator[Callable[[], Connection]]:
    with tempfile.TemporaryDirectory() as folder, ladybug.Database(f"{folder}/test.lbug") as database:
        Ladybug(database).execute(f"LOAD EXTENSION '{EXTENSION}'")
        yield lambda: Ladybug(database)
