"""The graphs that the suite generates. The first three kinds are those of the second DIMACS challenge."""

import math
import random
from collections.abc import Callable, Iterator, Sequence
from itertools import combinations
from pathlib import Path

Edges = Iterator[tuple[int, int]]


def far_apart(words: Sequence[int], distance: int) -> Edges:
    """Binary words, tied if they differ in that many bits or more."""
    for u, v in combinations(range(len(words)), 2):
        if (words[u] ^ words[v]).bit_count() >= distance:
            yield u, v


def c_fat(vertices: int, c: int) -> Edges:
    """A ring of cliques, each wholly tied to the next."""
    parts = int(vertices / (c * math.log(vertices)))
    return ((u, v) for u, v in combinations(range(vertices), 2) if (v - u) % parts in (0, 1, parts - 1))


def uniform(vertices: int, density: float) -> Edges:
    # Of a seeded generator's methods, only this one is promised to stay the same in later versions of Python.
    draw = random.Random(1).random
    return (pair for pair in combinations(range(vertices), 2) if draw() < density)


def power_law(vertices: int) -> Edges:
    """Degrees of exponent 2.5. Among every 1,000 vertices, 24 are a clique less a perfect matching: a 2-plex."""
    draw = random.Random(1).random
    for v in range(vertices):
        for _ in range(10):
            # A hub's number says nothing of its degree.
            hub = (int((x := draw()) * x * x * vertices) * 2_654_435_761 + 500) % vertices
            if hub != v:
                yield v, hub
        if (place := v % 1000) < 24:
            yield from ((v, u) for u in range(v - place, v - place % 2))


GENERATED: dict[str, Callable[[], Edges]] = {
    "hamming6-2": lambda: far_apart(range(64), 2),
    "johnson8-4-4": lambda: far_apart([word for word in range(256) if word.bit_count() == 4], 4),
    "c-fat200-5": lambda: c_fat(200, 5),
    "c-fat500-5": lambda: c_fat(500, 5),
    "random200": lambda: uniform(200, 0.4),
    "random1000": lambda: uniform(1000, 0.1),
    "power-law": lambda: power_law(100_000),
}


def edge_list(name: str, data: Path, scratch: Path) -> Path:
    """The graph's file: written into `scratch` if it can be generated, and otherwise one of `data`."""
    if name not in GENERATED:
        file = data / "graphs" / f"{name}.txt"
        if not file.exists():
            raise SystemExit(f"There is no {file}: docs/testing.md says where the real graphs come from")
        return file
    scratch.mkdir(parents=True, exist_ok=True)
    file = scratch / f"{name}.txt"
    file.write_text("".join(f"{u} {v}\n" for u, v in GENERATED[name]()))
    return file
