"""Times each database plugin beside the command and the C ABI, checks every answer, and prints Markdown tables."""

import argparse
import subprocess
import threading
import time
from collections.abc import Callable

import database
import known
import pages_in_databases
from suite import print_heading, print_row
from watch import eventually, search_threads

GRAPH, K, Q = "epinions", 2, 20
ROUNDS = 15
# Each counts the rows of a listing. Their members are made and looked at, but none leaves the database.
LOOKING = {
    "duckdb": "SELECT count(*) FROM ({}) WHERE len(members) > 0",
    "ladybug": "{} WHERE size(members) > 0 RETURN count(*)",
    "neo4j": "{} WHERE size(members) > 0 RETURN count(*)",
    "postgres": "SELECT count(*) FROM ({}) AS rows WHERE cardinality(members) > 0",
    "sqlite": "SELECT count(*) FROM ({}) WHERE members <> ''",
}


def seconds(action: Callable[[], object], expected: object) -> float:
    start = time.perf_counter()
    result = action()
    elapsed = time.perf_counter() - start
    if result != expected:
        raise SystemExit(f"expected {expected}, but got {result}")
    return elapsed


def count_beside_the_command(db: database.Connection, graph: str, threads: int, count: int) -> float:
    file = known.DATA / "graphs" / f"{GRAPH}.txt"
    command = f"{known.TARGET}/release/kplex count {file} -k {K} -q {Q} --threads {threads}".split()
    turns = [
        (
            seconds(lambda: db.call("kplex_count", graph, K, Q, threads=threads), [(count,)]),
            seconds(lambda: int(subprocess.run(command, capture_output=True).stdout), count),
        )
        for _ in range(ROUNDS)
    ]
    return min(ours for ours, _ in turns) / min(theirs for _, theirs in turns)


def rows_a_second(db: database.Connection, host: str, graph: str, count: int) -> float:
    statement = LOOKING[host].format(db.statement("kplex", graph, K, Q).partition(" RETURN ")[0])
    return count / min(seconds(lambda: db.execute(statement), [(count,)]) for _ in range(5))


def until_no_thread(db: database.Connection, start: float) -> float:
    if not eventually(lambda: search_threads(db.pid) == 0):
        raise SystemExit("the search goes on")
    return time.perf_counter() - start


def delay(db: database.Connection, graph: str, after: float, by_timeout: bool) -> float:
    """From an interrupt or a timeout until the error has come and the threads have gone."""
    timer = threading.Timer(after, (lambda: None) if by_timeout else db.interrupt)
    db.set_timeout(round(after * 1000) if by_timeout else 0)
    start = time.perf_counter()
    timer.start()
    try:
        db.call("kplex_count", graph, 5, 9)
    except db.error:
        return until_no_thread(db, start) - after
    finally:
        timer.join()
        db.set_timeout(0)
    raise SystemExit("the search ended before it was stopped")


def limited(db: database.Connection, graph: str) -> float:
    """All of a listing that would take years, with a LIMIT."""
    start = time.perf_counter()
    if len(db.execute(db.statement("kplex", graph, 4, 12) + " LIMIT 5")) != 5:
        raise SystemExit("the listing is short")
    return until_no_thread(db, start)


def whole_graph_row(db: database.Connection, host: str, kept: str) -> list[str]:
    count, _ = known.expected(GRAPH, K, Q)
    # DuckDB has only kept graphs, and Neo4j is meant to use them.
    read = kept if host in ("duckdb", "neo4j") else GRAPH
    cells = [
        f"{count_beside_the_command(db, graph, threads, count):.2f}"
        if graph is kept or read is not kept
        else ""
        for graph in [kept, GRAPH]
        for threads in [1, 2]
    ]
    cells.append(f"{rows_a_second(db, host, kept, count) / 1e6:.1f}")
    limited(db, kept)
    cells.append(f"{max(limited(db, kept) for _ in range(20)) * 1000:.0f}")
    for by_timeout in [False, True]:
        delay(db, read, 1, by_timeout)
        # The moments fall in any reading, the building, the ordering and the search.
        worst = max(delay(db, read, after / 1000, by_timeout) for after in range(25, 320, 10))
        cells.append(f"{worst * 1000:.0f}")
    return cells


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hosts", nargs="+", choices=LOOKING)
    edges, whole, pages = known.real_graph(GRAPH), [], []
    for host in parser.parse_args().hosts:
        with database.start(host) as connect:
            db = connect()
            db.load(GRAPH, edges)
            pages += pages_in_databases.rows(db, host, GRAPH, edges)
            whole.append([host, *whole_graph_row(db, host, db.keep("kept", GRAPH))])
            db.close()
    counts = [
        f"{how}, {threads} ÷ command" for how in ["kept", "read"] for threads in ["1 thread", "2 threads"]
    ]
    whole_headings = ["host", *counts, "million rows a second", "LIMIT ms", "interrupt ms", "timeout ms"]
    for headings, rows in [(whole_headings, whole), (pages_in_databases.HEADINGS, pages)]:
        print_heading(*headings)
        for row in rows:
            print_row(*row)
        print()


if __name__ == "__main__":
    main()
