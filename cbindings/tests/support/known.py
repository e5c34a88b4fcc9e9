"""Graphs whose answers are known, and the digest that compares a listing with them."""

import csv
import itertools
import os
import random
import subprocess
from collections.abc import Iterable
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
TARGET = Path(os.environ.get("KPLEX_TARGET", ROOT / "target"))
DATA = Path(os.environ.get("KPLEX_DATA") or ROOT.parent / "shared/data")
LACKS_DATA = not DATA.exists() and not os.environ.get("KPLEX_DATA")
MASK = 2**64 - 1

Edges = list[tuple[int, int]]


def real_graph(name: str) -> Edges:
    with open(DATA / "graphs" / f"{name}.txt") as lines:
        return [(int(u), int(v)) for u, v in map(str.split, lines)]


def expected(name: str, k: int, q: int) -> tuple[int, str]:
    """The count and the digest."""
    with open(DATA / "expected.tsv") as table:
        row = next(row for row in csv.reader(table, delimiter="\t") if row[:3] == [name, str(k), str(q)])
    return int(row[3]), row[4]


def mix(x: int) -> int:
    x = (x + 0x9E3779B97F4A7C15) & MASK
    x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9 & MASK
    x = (x ^ x >> 27) * 0x94D049BB133111EB & MASK
    return x ^ x >> 31


class _Mixed(dict[object, int]):
    def __missing__(self, member: object) -> int:
        return self.setdefault(member, mix(int(str(member))))


def count_and_digest(plexes: Iterable[Iterable[object]]) -> tuple[int, str]:
    mixed = _Mixed().__getitem__
    hashes = [mix(sum(map(mixed, plex)) & MASK) for plex in plexes]
    return len(hashes), f"{sum(hashes) & MASK:016x}"


def les_miserables() -> list[tuple[str, str]]:
    lines = (ROOT / "data/les-miserables.txt").read_text().splitlines()
    return [(line.split()[0], line.split()[1]) for line in lines if not line.startswith("#")]


def from_the_command(arguments: str, edges: Iterable[tuple[object, object]]) -> set[tuple[str, ...]]:
    """The rows of its `--memberships` for a file of these edges."""
    command = [str(TARGET / "release/kplex"), *arguments.split(), "-", "--memberships", "--no-header"]
    file = "".join(f"{u} {v}\n" for u, v in edges)
    printed = subprocess.run(command, input=file, capture_output=True, text=True, check=True).stdout
    return {tuple(line.split("\t")) for line in printed.splitlines()}


def triples(count: int) -> Edges:
    """Triples of strangers, with every other pair adjacent: 3 ** count maximal cliques."""
    return [(u, v) for u, v in itertools.combinations(range(3 * count), 2) if u // 3 != v // 3]


def brute_force(edges: Edges, k: int, q: int) -> set[frozenset[int]]:
    """The maximal k-plexes of a graph of a dozen vertices, from their definition."""
    vertices = sorted({end for edge in edges for end in edge})
    adjacent = {frozenset(edge) for edge in edges if edge[0] != edge[1]}
    subsets = (s for size in range(len(vertices) + 1) for s in itertools.combinations(vertices, size))
    plexes = {
        frozenset(s)
        for s in subsets
        if all(sum(frozenset((u, v)) not in adjacent for v in s) <= k for u in s)
    }
    return {p for p in plexes if len(p) >= q and all(p | {v} not in plexes for v in vertices if v not in p)}


# A clique of five with many leaves, and a ring of four that stands alone and so is more cohesive.
RING_AND_HUB = [(1, 2), (2, 3), (3, 4), (4, 1), *itertools.combinations(range(5, 10), 2)]
RING_AND_HUB += [(5, leaf) for leaf in range(10, 30)]
RING_TIES = [(1, u, v, (u + v) % 2, (u + v) % 2) for u, v in itertools.combinations(range(1, 5), 2)]


def hard_graph() -> Edges:
    """Its largest 5-plex takes years to prove."""
    rng = random.Random(64)
    return [pair for pair in itertools.combinations(range(1, 301), 2) if rng.random() < 0.6]


def payments(seed: int) -> list[tuple[int, int, float]]:
    """With repeats, and with some that weigh 0 or less. The weights are quarters, so that their sums are exact."""
    rng = random.Random(seed)
    return [(rng.randrange(14), rng.randrange(14), rng.randrange(-2, 20) / 4) for _ in range(90)]


def logins(seed: int) -> list[tuple[int, str]]:
    rng = random.Random(seed)
    return [(rng.randrange(14), f"d{rng.randrange(12)}") for _ in range(70)]


def rounded(rows: Iterable[Iterable[object]]) -> list[tuple[str, ...]]:
    """Rows in a form that is the same for every host."""

    def cell(value: object) -> str:
        try:
            return f"{float(str(value)):.6f}"
        except ValueError:
            return str(value)

    return sorted(tuple(map(cell, row)) for row in rows)


def table_from_the_command(arguments: str, rows: Iterable[tuple[object, ...]]) -> list[tuple[str, ...]]:
    lines = [",".join(map(str, row)) for row in rows]
    text = "\n".join(["from,to,weight" if lines[0].count(",") == 2 else "from,to", *lines])
    command = [str(TARGET / "release/kplex"), "groups", "-", *arguments.split()]
    printed = subprocess.run(command, input=text, capture_output=True, text=True, check=True).stdout
    if not printed:
        raise LookupError(f"{arguments} gives no rows")
    return rounded(line.split("\t") for line in printed.splitlines())
