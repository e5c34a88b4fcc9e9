"""What weights and two modes cost: a database's load beside the command's, and each table beside its search.

Usage: evidence.py FOLDER HOST... The files are made in FOLDER.
"""

import random
import re
import subprocess
import sys
import time
from collections.abc import Callable
from functools import partial
from pathlib import Path

import database
import graphs
import kplex
import numpy as np
from known import TARGET
from suite import print_heading, print_row

LOGINS = 1_000_000


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def megabytes(pid: int, field: str) -> float:
    return int(Path(f"/proc/{pid}/status").read_text().split(field)[1].split()[0]) / 1024


def logins(rows: int) -> list[tuple[int, int]]:
    """A few devices are popular. Their ids are apart from those of the accounts."""
    draw = random.Random(25)
    return [(draw.randrange(rows // 5), rows + int(draw.random() ** 3 * rows / 5)) for _ in range(rows)]


def two_modes(folder: Path, hosts: list[str]) -> None:
    rows, file = logins(LOGINS), folder / "logins.txt"
    file.write_text("".join(f"{account} {device}\n" for account, device in rows))
    command = (
        f"time -f peak=%M {TARGET}/release/kplex count {file} -k 1 -q 999 --two-mode --min-shared 2".split()
    )
    run = partial(subprocess.run, command, capture_output=True, text=True, check=True)
    edges, peak = map(int, re.findall(r"(?s)(\d+) edges.*peak=(\d+)", run().stderr)[0])
    print_heading("host", "load s", "÷ command", "more MB", "÷ command")
    for host in hosts:
        with database.start(host) as connect:
            db = connect()
            db.load("logins", rows)
            bare = db.keep_statement("shared", "logins", True).replace(*db.as_two_modes)
            both = re.sub(r"(?i)('?)two_mode(\W+)true", r"\g<0>, \1min_shared\g<2>2", bare)
            load = partial(db.execute, both)
            Path(f"/proc/{db.pid}/clear_refs").write_text("5")
            before = megabytes(db.pid, "VmRSS:")
            if edges not in (given := load()[0]):
                raise SystemExit(f"{host} gives {given}, but the command finds {edges} edges")
            more = megabytes(db.pid, "VmHWM:") - before
            ours, theirs = map(min, zip(*((seconds(load), seconds(run)) for _ in range(3)), strict=True))
            print_row(host, f"{ours:.2f}", f"{ours / theirs:.2f}", f"{more:.0f}", f"{more * 1024 / peak:.2f}")
            db.close()


def tables(name: str, graph: kplex.Graph, questions: list[str]) -> None:
    turns = [
        [seconds(partial(kplex.to_arrow, each, graph, 2)) for each in ["groups", *questions]]
        for _ in range(3)
    ]
    search, *others = np.min(turns, axis=0)
    ratios = (f"{question} {other / search:.2f}" for question, other in zip(questions, others, strict=True))
    print_row(name, str(graph.edge_count), f"{search:.2f}", ", ".join(ratios))


def main(folder: Path, hosts: list[str]) -> None:
    two_modes(folder, hosts)
    print_heading("graph", "edges", "all groups s", "÷ that")
    ends = np.array(list(graphs.power_law(1_000_000)))
    weighted = np.c_[ends, np.random.default_rng(25).integers(1, 1000, len(ends))]
    tables("power law, weighted", kplex.Graph(weighted, weight_column=3), ["scores", "ties"])
    shared = kplex.Graph(np.array(logins(3 * LOGINS // 2)), two_mode=True, max_degree=30)
    tables("logins", shared, ["scores", "ties", "items"])


main(Path(sys.argv[1]), sys.argv[2:])
