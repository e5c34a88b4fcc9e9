"""A private Neo4j server on the loopback interface. A node's key is its property `id`, and its `name` too."""

import itertools
import os
import shutil
import socket
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import neo4j
from database import AnyEdges, Connection, Kept, Rows, kept_as, source_of
from database import cypher_literal as literal
from known import ROOT, TARGET

PASSWORD = "only-for-tests"
HEAP = "1g"


@dataclass
class Server:
    address: str
    pid: int
    #: The element id of each graph's keys.
    nodes: dict[str, dict[object, str]] = field(default_factory=dict)
    #: What each procedure returns, with keys in place of nodes.
    columns: dict[str, str] = field(default_factory=dict)


class Neo4j(Connection):
    error = neo4j.exceptions.Neo4jError
    version_query = "CALL kplex.version()"
    graphs_query = "CALL kplex.graphs()"
    drop_query = "CALL kplex.drop($1)"
    interrupt_message = "The transaction has been terminated.*Explicitly terminated"
    timeout_message = "The transaction has been terminated.*not completed within the timeout"
    shares_graphs = True
    # The JVM goes on compiling.
    own_growth = 12 << 20
    warm_up = 1000
    numbers = itertools.count()

    def __init__(self, server: Server, user: str = "neo4j") -> None:
        self.server, self.number = server, next(self.numbers)
        self.timeout: float | None = None
        self.driver = neo4j.GraphDatabase.driver(
            server.address, auth=(user, PASSWORD), notifications_min_severity="OFF", telemetry_disabled=True
        )

    @property
    def pid(self) -> int:
        return self.server.pid

    def execute(self, statement: str, *parameters: object) -> Rows:
        query = neo4j.Query(statement, {"connection": self.number}, self.timeout)
        with self.driver.session(database="neo4j", fetch_size=20_000) as session:
            return list(map(tuple, session.run(query, {str(i): v for i, v in enumerate(parameters, 1)})))

    def administer(self, statement: str) -> None:
        with self.driver.session(database="system") as session:
            session.run(statement).consume()

    def prepare(self, statement: str) -> Callable[..., Rows]:
        return lambda *parameters: self.execute(statement, *parameters)

    def load(self, graph: str, edges: AnyEdges) -> None:
        keys = sorted({end for edge in edges for end in edge})
        made = self.execute(
            f"UNWIND $1 AS key CREATE (n:{graph} {{id: key, name: key}}) RETURN key, elementId(n)", keys
        )
        nodes = self.server.nodes[graph] = {key: node for key, node in made}
        for start in range(0, len(edges), 50_000):
            self.add_edges([[nodes[u], nodes[v]] for u, v in edges[start : start + 50_000]])

    def keep_rows(self, name: str, rows: Sequence[tuple[Any, ...]], **options: object) -> Kept:
        second = f"{name}_item" if options.get("two_mode") else name
        # Members are in the order of their nodes.
        first = sorted({key for row in rows for key in row[: 1 if options.get("two_mode") else 2]})
        self.execute(f"UNWIND $1 AS key CREATE (:{name} {{id: key, name: key}})", first)
        ends = (
            f"MERGE (a:{name} {{id: row[0], name: row[0]}}) MERGE (b:{second} {{id: row[1], name: row[1]}})"
        )
        self.execute(
            f"UNWIND $1 AS row {ends} CREATE (a)-[:E {{weight: row[2]}}]->(b)", list(map(list, rows))
        )
        self.execute(f"CALL kplex.load('{name}', ['{name}'], ['E'], $1)", options)
        return kept_as(name, name)

    def add_edges(self, pairs: list[list[str]]) -> None:
        ends = "MATCH (a) WHERE elementId(a) = pair[0] MATCH (b) WHERE elementId(b) = pair[1]"
        self.execute(f"UNWIND $1 AS pair {ends} CREATE (a)-[:E]->(b)", pairs)

    def add_edge(self, graph: str, source: int, target: int) -> None:
        self.add_edges([[self.server.nodes[graph][end] for end in (source, target)]])

    def keep_statement(self, name: str, graph: str, mutual: bool) -> str:
        return f"CALL kplex.load({literal(name)}, ['{graph}'], [], {{mutual: {mutual}}})"

    def statement(self, function: str, graph: str, *numbers: object, **options: object) -> str:
        nodes, matches = self.server.nodes.get(source_of(graph)), []

        def argument(value: object, is_key: bool = False) -> str:
            if isinstance(value, list):
                return f"[{', '.join(argument(item, is_key=True) for item in value)}]"
            if not is_key or value is None or nodes is None:
                return literal(value)
            if value not in nodes:
                [(nodes[value],)] = self.execute("CREATE (n:Outsider {id: $1}) RETURN elementId(n)", value)
            matches.append(f"MATCH (n{len(matches)}) WHERE elementId(n{len(matches)}) = '{nodes[value]}' ")
            return f"n{len(matches) - 1}"

        is_stored = nodes is not None and not isinstance(graph, Kept)
        source = f"MATCH (a:{graph})-->(b) RETURN a, b" if is_stored else graph
        named = ", ".join(f"{name}: {argument(value)}" for name, value in options.items())
        arguments = ", ".join([literal(source), *map(argument, numbers), f"{{{named}}}"])
        procedure = "kplex.list" if function == "kplex" else function.replace("_", ".", 1)
        return f"{''.join(matches)}CALL {procedure}({arguments}) {self.columns(procedure)}"

    def columns(self, procedure: str) -> str:
        if procedure not in self.server.columns:
            show = "SHOW PROCEDURES YIELD name, returnDescription WHERE name = $1 RETURN returnDescription"
            [(columns,)] = self.execute(show, procedure)
            forms = {"NODE": "{0}.id", "LIST<NODE>": "[n IN {0} | n.id]"}
            cells = [forms.get(column["type"], "{0}").format(column["name"]) for column in columns]
            names = ", ".join(column["name"] for column in columns)
            self.server.columns[procedure] = f"YIELD {names} RETURN {', '.join(cells)}"
        return self.server.columns[procedure]

    def interrupt(self) -> None:
        with self.driver.session(database="neo4j") as session:
            show = "SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.connection = $n"
            ids = session.run(show + " RETURN transactionId", n=self.number).value()
            if ids:
                session.run("TERMINATE TRANSACTIONS $ids", ids=ids).consume()

    def set_timeout(self, milliseconds: int) -> None:
        self.timeout = milliseconds / 1000 or None

    def close(self) -> None:
        self.driver.close()


def settings(libraries: Path, port: int) -> dict[str, str]:
    # Each of these would speak to something beyond this machine.
    outward = ["dbms.usage_report", "server.http"]
    if any(libraries.glob("neo4j-fleet-*")):
        outward += ["dbms.fleet_manager", "server.fleet_discovery"]
    return {f"{name}.enabled": "false" for name in outward} | {
        "server.default_listen_address": "127.0.0.1",
        "server.bolt.enabled": "true",
        "server.bolt.listen_address": f"127.0.0.1:{port}",
        "server.memory.pagecache.size": "128m",
        "dbms.security.procedures.allowlist": "kplex.*,probe.*",
        "db.tx_log.preallocate": "false",
    }


def probe_jar(libraries: Path, java: str) -> Path:
    """The tests' own plugin. One build serves both releases."""
    source, jar = ROOT / "cbindings/neo4j/test/Probe.java", TARGET / "hosts/neo4j/probe.jar"
    if not jar.exists() or jar.stat().st_mtime < source.stat().st_mtime:
        with tempfile.TemporaryDirectory() as classes:
            javac = [java, "-cp", f"{libraries}/*", "com.sun.tools.javac.Main"]
            flags = ["--release", "17", "-Xlint:all,-path", "-Werror", "-proc:none"]
            subprocess.run([*javac, *flags, "-d", classes, str(source)], check=True)
            Path(shutil.make_archive(str(jar), "zip", classes)).replace(jar)
    return jar


def wait_until_up(server: Server, process: subprocess.Popen[bytes], log: Path) -> None:
    while "Started." not in log.read_text():
        if process.poll() is not None:
            raise RuntimeError(log.read_text())
        time.sleep(0.1)
    with neo4j.GraphDatabase.driver(server.address, auth=("neo4j", "neo4j")) as driver:
        driver.execute_query(
            f"ALTER CURRENT USER SET PASSWORD FROM 'neo4j' TO '{PASSWORD}'", database_="system"
        )


@contextmanager
def start() -> Iterator[Callable[[], Connection]]:
    libraries = Path(os.environ.get("NEO4J_LIB", TARGET / "tools/neo4j")).resolve()
    java = os.environ.get("NEO4J_JAVA", "java")
    main_class = "CommunityEntryPoint" if any(libraries.glob("neo4j-5.*.jar")) else "Neo4jCommunity"
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    with tempfile.TemporaryDirectory() as name:
        home, log = Path(name), Path(name, "console.log")
        (home / "plugins").mkdir()
        shutil.copy(TARGET / "hosts/neo4j/kplex.jar", home / "plugins")
        shutil.copy(probe_jar(libraries, java), home / "plugins")
        lines = (f"{setting}={value}\n" for setting, value in settings(libraries, port).items())
        (home / "neo4j.conf").write_text("".join(lines))
        command = [
            java,
            # With all of its heap resident from the start, the process grows only by native memory.
            *[f"-Xms{HEAP}", f"-Xmx{HEAP}", "-XX:+AlwaysPreTouch", "--enable-native-access=ALL-UNNAMED"],
            *(f"--add-opens=java.base/{part}=ALL-UNNAMED" for part in ["java.nio", "java.io", "sun.nio.ch"]),
            f"-Dkplex.max_kept_memory={os.environ.get('KPLEX_MAX_KEPT_MEMORY', '')}",
            *["-cp", f"{libraries}/*", f"org.neo4j.server.{main_class}"],
            *[f"--home-dir={home}", f"--config-dir={home}", "--console-mode"],
        ]
        with (
            log.open("w") as console,
            subprocess.Popen(command, cwd=home, stdout=console, stderr=console) as process,
        ):
            try:
                server = Server(f"bolt://127.0.0.1:{port}", process.pid)
                wait_until_up(server, process, log)
                yield lambda: Neo4j(server)
            finally:
                process.kill()
