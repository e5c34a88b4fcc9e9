"""Times each database plugin beside the command, checks every count, and prints a Markdown table."""

import argparse
import subprocess
import threading
import time
from collections.abc import Callable

import database
import known
from suite import print_heading, print_row

GRAPH, K, Q = "epinions", 2, 20
ROUNDS = 15


def seconds(action: Callable[[], object], expected: object) -> float:
    start = time.perf_counter()
    result = action()
    elapsed = time.perf_counter() - start
    if result != expected:
        raise SystemExit(f"expected {expected}, but got {result}")
    return elapsed


def count_beside_the_command(db: database.Connection, threads: int, count: int) -> tuple[float, float]:
    file = known.DATA / "graphs" / f"{GRAPH}.txt"
    command = f"{known.TARGET}/release/kplex count {file} -k {K} -q {Q} --threads {threads}".split()
    turns = [
        (
            seconds(lambda: db.call("kplex_count", GRAPH, K, Q, threads=threads), [(count,)]),
            seconds(lambda: int(subprocess.run(command, capture_output=True).stdout), count),
        )
        for _ in range(ROUNDS)
    ]
    return min(ours for ours, _ in turns), min(theirs for _, theirs in turns)


def rows_a_second(db: database.Connection, host: str, count: int) -> float:
    """Every row's members are made and looked at, but none leaves the database."""
    listing = db.statement("kplex", GRAPH, K, Q)
    statement = {
        "ladybug": listing.replace("RETURN *", "WHERE size(members) > 0 RETURN count(*)"),
        "postgres": f"SELECT count(*) FROM ({listing}) AS rows WHERE cardinality(members) > 0",
        "sqlite": f"SELECT count(*) FROM ({listing}) WHERE members <> ''",
    }[host]
    return count / min(seconds(lambda: db.execute(statement), [(count,)]) for _ in range(3))


def delay(db: database.Connection, graph: str, after: float, by_timeout: bool) -> float:
    """From an interrupt or a timeout to the error."""
    timer = threading.Timer(after, (lambda: None) if by_timeout else db.interrupt)
    db.set_timeout(round(after * 1000) if by_timeout else 0)
    start = time.perf_counter()
    timer.start()
    try:
        db.call("kplex_count", graph, 5, 9)
    except db.error:
        return time.perf_counter() - start - after
    finally:
        db.set_timeout(0)
    raise SystemExit("the search ended before it was stopped")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hosts", nargs="+", choices=["ladybug", "postgres", "sqlite"])
    count, _ = known.expected(GRAPH, K, Q)
    print_heading(
        "host",
        "1 thread",
        "÷ command",
        "2 threads",
        "÷ command",
        "million rows a second",
        "interrupt ms",
        "timeout ms",
    )
    for host in parser.parse_args().hosts:
        with database.start(host) as connect:
            db = connect()
            db.load(GRAPH, known.real_graph(GRAPH))
            cells = []
            for threads in [1, 2]:
                ours, command = count_beside_the_command(db, threads, count)
                cells += [f"{ours:.3f}", f"{ours / command:.2f}"]
            cells.append(f"{rows_a_second(db, host, count) / 1e6:.1f}")
            for by_timeout in [False, True]:
                # The moments fall in the reading, the building, the ordering and the search.
                worst = max(delay(db, GRAPH, after / 1000, by_timeout) for after in range(5, 300, 10))
                cells.append(f"{worst * 1000:.0f}")
            print_row(host, *cells)
            db.close()


if __name__ == "__main__":
    main()
