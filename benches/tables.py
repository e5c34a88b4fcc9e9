"""From a table to a graph that is ready to search, by each way in, beside DuckDB reading the same file.

Usage: tables.py FOLDER MILLIONS... The files are made in FOLDER, and kept there. Below 50 million rows, each figure is the
least of three runs.
"""

import json
import os
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import duckdb
import kplex
import pandas
import pyarrow.parquet
from known import TARGET

KEYS = {
    "integers": "{}",
    "int64": "(hash({})::HUGEINT - 9223372036854775808)::BIGINT",
    "uint64": "hash({})",
    "uuids": "md5({}::VARCHAR)::UUID::VARCHAR",
}


def least(work: Callable[[], object], runs: int = 3) -> float:
    def seconds() -> float:
        start = time.perf_counter()
        work()
        return time.perf_counter() - start

    return min(seconds() for _ in range(runs))


def connect(threads: int) -> duckdb.DuckDBPyConnection:
    link = duckdb.connect(config={"allow_unsigned_extensions": True, "threads": threads})
    link.execute(f"LOAD '{TARGET}/hosts/duckdb/kplex.duckdb_extension'; SET enable_progress_bar = false")
    return link


def make(path: Path, rows: int, key: str) -> None:
    """There is a vertex for every ten rows, and some are far more popular than others."""
    ends = (
        f"(pow((hash(i, {side}) % 1000000007) / 1000000007, 2) * {rows // 10})::BIGINT" for side in (0, 1)
    )
    source, target = map(KEYS[key].format, ends)
    if not path.exists():
        connect(2).execute(
            f"COPY (SELECT {source} AS src, {target} AS dst FROM range({rows}) AS t(i)) TO '{path}'"
        )


def load(path: Path, threads: int, runs: int) -> tuple[float, float, int]:
    """The seconds, the peak megabytes and the vertices, in a process of its own."""
    program = (
        "import kplex, resource, sys, time; start = time.perf_counter();"
        f"graph = kplex.Graph(sys.argv[1], threads={threads}); seconds = time.perf_counter() - start;"
        "peak = int(open('/proc/self/status').read().split('VmHWM:')[1].split()[0]) / 1024;"
        "print([seconds, peak, int(repr(graph).split()[1])])"
    )
    return min(
        tuple(json.loads(subprocess.check_output([sys.executable, "-c", program, path]))) for _ in range(runs)
    )


def files(folder: Path, millions: int) -> None:
    runs = 3 if millions < 50 else 1
    for key, suffix in ("integers", "csv"), ("uuids", "csv"), ("integers", "parquet"), ("uuids", "parquet"):
        make(path := folder / f"{key}-{millions}.{suffix}", millions * 10**6, key)
        (one, *_), (two, peak, vertices) = load(path, 1, runs), load(path, 2, runs)
        ids = f"FROM (SELECT DISTINCT unnest([src, dst]) AS key FROM '{path}') SELECT row_number() OVER () AS id, key"
        link = connect(2)
        theirs = least(partial(link.execute, f"CREATE OR REPLACE TEMP TABLE ids AS {ids}"), runs)
        if link.execute("SELECT count(*) FROM ids").fetchall() != [(vertices,)]:
            raise SystemExit(f"DuckDB finds other vertices in {path}")
        print(
            f"| {millions} | {suffix}, {key} | {one:.2f} | {two:.2f} | {peak:.0f} | {theirs:.2f} |",
            flush=True,
        )


def in_memory(folder: Path, millions: int, key: str) -> None:
    make(path := folder / f"{key}-{millions}.parquet", millions * 10**6, key)
    table, frame, link = pyarrow.parquet.read_table(path), pandas.read_parquet(path), connect(2)
    link.execute(f"CREATE TABLE edges AS FROM '{path}'")
    ways = [lambda: kplex.Graph(table), lambda: kplex.Graph(frame)]
    load_it = "SELECT kplex_load('g', list(src), list(dst)) FROM edges"
    figures = [*map(least, ways), least(lambda: link.execute(load_it).fetchall())]
    if link.execute(load_it).fetchall() != [(kplex.Graph(frame).edge_count,)]:
        raise SystemExit(f"the ways in disagree on {path}")
    print(f"| {millions} | {key} | " + " | ".join(f"{figure:.2f}" for figure in figures) + " |", flush=True)


def main(folder: Path, sizes: list[int]) -> None:
    os.environ["KPLEX_MAX_KEPT_MEMORY"] = "0"
    print(
        "| million rows | file | 1 thread s | 2 threads s | peak MB | DuckDB s |\n|--:|---|--:|--:|--:|--:|"
    )
    for millions in sizes:
        files(folder, millions)
    print("\n| million rows | keys | Arrow s | pandas s | DuckDB's kplex_load s |\n|--:|---|--:|--:|--:|")
    for key in KEYS:
        in_memory(folder, sizes[0], key)


main(Path(sys.argv[1]), list(map(int, sys.argv[2:])))
