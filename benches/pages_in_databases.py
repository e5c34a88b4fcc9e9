"""One user's page, from a kept graph: the ten largest 2-plexes that hold the user, beside the same C call."""

import ctypes
import random
import statistics
import time
import uuid
from collections.abc import Callable
from ctypes import byref, c_size_t, c_uint32, c_uint64, c_void_p
from functools import partial
from typing import Any

import database
import known

K, TOP, USERS, THREADS, ROUNDS = 2, 10, 100, 2, 9
HEADINGS = ["host", "keys", "load ms", "÷ integers", "idle ms", "page ms", "÷ C", "for_each ÷ C", "join ÷ C"]
KEYS: dict[str, Callable[[int], Any]] = {
    "integer": int,
    "text": "user-{:07}".format,
    "uuid": lambda number: uuid.UUID(int=known.mix(number) << 64 | known.mix(-number)),
}
OPTIONS = f"top => {TOP}, threads => {THREADS}"
# The sum of the sizes on the pages of all the users, who are the column `src` of a table.
JOINS = {
    "postgres": f"SELECT sum(size) FROM {{users}}, LATERAL kplex_largest{{suffix}}('g', {K}, containing => ARRAY[src], {OPTIONS})",
    "sqlite": f"SELECT sum(size) FROM {{users}}, kplex_largest('g', {K}) WHERE containing = json_array(src) AND top = {TOP} AND threads = {THREADS}",
    "neo4j": f"MATCH (u:{{users}}) MATCH (p:{{graph}} {{{{id: u.id}}}}) CALL kplex.largest('g', {K}, {{{{containing: p, top: {TOP}, threads: {THREADS}}}}}) YIELD size RETURN sum(size)",
}


class Library:
    def __init__(self, graph: str) -> None:
        self.abi = ctypes.CDLL(str(known.TARGET / "release/libkplex.so"))
        reader, self.graph, self.query = c_void_p(), c_void_p(), c_void_p()
        self.call("reader_new", 0, byref(reader))
        self.call("reader_read_file", reader, bytes(known.DATA / f"graphs/{graph}.txt"), byref(self.graph))
        self.call("query_new", K, 1, byref(self.query))
        self.call("query_set_threads", self.query, THREADS)

    def call(self, name: str, *arguments: object) -> None:
        if getattr(self.abi, f"kplex_{name}")(*arguments, None):
            raise SystemExit(f"{name} failed")

    def page(self, user: int) -> int:
        vertex, answer, members, count = c_uint32(), c_void_p(), c_void_p(), c_size_t()
        offsets = ctypes.POINTER(c_uint64)()
        self.call("graph_find_name", self.graph, b"%d" % user, byref(vertex))
        self.call("query_set_containing", self.query, byref(vertex), c_size_t(1))
        self.call("largest", self.graph, self.query, c_size_t(TOP), byref(answer))
        self.call("answer_sets", answer, byref(members), byref(offsets), byref(count))
        total = int(offsets[count.value])
        self.abi.kplex_answer_free(answer)
        return total


def best_in_turns(*actions: Callable[[], object]) -> list[float]:
    """They must all give the same."""
    times: list[list[float]] = [[] for _ in actions]
    for _ in range(ROUNDS):
        results = set()
        for action, own in zip(actions, times, strict=True):
            start = time.perf_counter()
            results.add(action())
            own.append(time.perf_counter() - start)
        if len(results) > 1:
            raise SystemExit(f"the answers differ: {results}")
    return list(map(min, times))


def total(run: Callable[[], database.Rows], column: int) -> int:
    return sum(int(row[column]) for row in run())


def rows(db: database.Connection, host: str, graph: str, edges: known.Edges) -> list[list[str]]:
    library = Library(graph)
    users = random.Random(1).sample(sorted({end for edge in edges for end in edge}), USERS)
    kinds = {"neo4j": ["integer"], "sqlite": ["integer", "text"], "ladybug": ["integer", "text"]}.get(
        host, KEYS
    )
    stored = {kind: graph if kind == "integer" else f"{graph}_{kind}" for kind in kinds}
    for kind, name in stored.items():
        db.load(f"users_{kind}", [(KEYS[kind](user),) * 2 for user in users])
        if name != graph:
            db.load(name, [(KEYS[kind](u), KEYS[kind](v)) for u, v in edges])
    if host == "neo4j":
        db.execute(f"CREATE INDEX FOR (n:{graph}) ON n.id")
        db.execute("CALL db.awaitIndexes()")
    loads = best_in_turns(*(partial(db.keep, "g", name) for name in stored.values()))
    table = []
    idle = statistics.median(best_in_turns(lambda: db.execute(db.version_query)[0])[0] for _ in range(200))
    for (kind, name), load in zip(stored.items(), loads, strict=True):
        kept, keys = db.keep("g", name), list(map(KEYS[kind], users))
        pages = []
        for user, key in zip(users, keys, strict=True):
            statement = db.statement("kplex_largest", kept, K, containing=[key], top=TOP, threads=THREADS)
            ours = partial(total, partial(db.execute, statement), 1)
            pages.append(best_in_turns(ours, partial(library.page, user)))
        page, in_c = (statistics.median(times) for times in zip(*pages, strict=True))
        each = db.statement("kplex_for_each", kept, K, keys, question="largest", top=TOP, threads=THREADS)
        together = [partial(total, partial(db.execute, each), 2)]
        if host in JOINS:
            join = JOINS[host].format(users=f"users_{kind}", graph=graph, suffix=f"_{kind}" * (name != graph))
            together.append(partial(total, partial(db.execute, join), 0))
        *many, all_in_c = best_in_turns(*together, lambda: sum(map(library.page, users)))
        figures = [
            f"{load * 1000:.0f}",
            f"{load / loads[0]:.1f}",
            f"{idle * 1000:.2f}",
            f"{page * 1000:.2f}",
            f"{page / in_c:.1f}",
        ]
        table.append(
            [host, kind, *figures, *(f"{time / all_in_c:.2f}" for time in many), ""][: len(HEADINGS)]
        )
    return table
