"""What all the plugins promise alike."""

import itertools
import random
import threading
import tomllib
from collections import Counter
from concurrent.futures import ThreadPoolExecutor

import known
import psutil
import pytest
from database import as_list
from watch import eventually, search_threads

FUNCTIONS = ["kplex", "kplex_count", "kplex_sizes", "kplex_vertices", "kplex_largest", "kplex_communities"]
TRIANGLE = [(1, 2), (2, 3), (3, 1)]


def as_sets(lists):
    assert len(set(map(frozenset, lists))) == len(lists)
    return set(map(frozenset, lists))


@pytest.mark.skipif(known.LACKS_DATA, reason="no real graphs: set KPLEX_DATA")
@pytest.mark.parametrize(
    ("name", "k", "q", "key"), [("wiki-vote", 3, 20, int), ("jazz", 2, 10, int), ("ca-grqc", 3, 10, str)]
)
def test_real_graphs_by_count_and_digest(db, load, name, k, q, key):
    graph = load([(key(u), key(v)) for u, v in known.real_graph(name)])
    assert known.count_and_digest(db.members(graph, k, q)) == known.expected(name, k, q)
    assert db.call("kplex_count", graph, k, q) == [(known.expected(name, k, q)[0],)]


@pytest.mark.parametrize("seed", range(4))
def test_every_function_against_brute_force(db, load, seed):
    rng = random.Random(seed)
    ids = [-(2**63), -5, 0, 1, 2, 70, 2**32, 2**40, 2**63 - 1]
    edges = [(rng.choice(ids), rng.choice(ids)) for _ in range(45)]
    graph, k, q = load(edges), 1 + seed % 3, 3
    plexes = known.brute_force(edges, k, q)
    sizes = sorted(map(len, plexes), reverse=True)
    assert len(plexes) > 2

    rows = db.call("kplex", graph, k, q)
    assert len({row[0] for row in rows}) == len(plexes)
    assert sorted((row[1] for row in rows), reverse=True) == sizes
    assert as_sets(db.members(graph, k, q)) == plexes
    assert db.call("kplex_count", graph, k, q) == [(len(plexes),)]
    assert db.call("kplex_sizes", graph, k, q) == sorted(Counter(sizes).items())
    holders = {v: [len(plex) for plex in plexes if v in plex] for edge in edges for v in edge}
    figures = [(v, len(held), max(held, default=0)) for v, held in sorted(holders.items())]
    assert sorted(db.call("kplex_vertices", graph, k, q)) == figures
    assert [row[1] for row in db.call("kplex_largest", graph, k)] == sizes[:1]
    for option in ["top", "max_results"]:
        largest = db.members(graph, k, q, function="kplex_largest", **{option: 3})
        assert list(map(len, largest)) == sizes[:3] and as_sets(largest) <= plexes

    pair = sorted(min(plexes, key=sorted))[:2]
    assert as_sets(db.members(graph, k, q, containing=pair)) == {p for p in plexes if p >= set(pair)}
    assert as_sets(db.members(graph, k, q, max_size=sizes[-1])) == {p for p in plexes if len(p) == sizes[-1]}
    both_ways = [(u, v) for u, v in edges if (v, u) in edges] + [(v, v) for v in holders]
    assert as_sets(db.members(graph, k, 2, mutual=True)) == known.brute_force(both_ways, k, 2)


def test_communities_and_their_overlap(db, load):
    graph = load([*TRIANGLE, (2, 4), (3, 4), (4, 5), (5, 6), (6, 4)])
    assert db.members(graph, 1, 3, function="kplex_communities") == [[1, 2, 3, 4], [4, 5, 6]]
    assert db.members(graph, 1, 3, function="kplex_communities", max_results=1) == [[1, 2, 3, 4]]
    assert db.members(graph, 1, 3, function="kplex_communities", overlap=1) == [[1, 2, 3, 4, 5, 6]]


def test_outermost_communities(db, load):
    ring = [(i, (i + step) % 15) for i in range(15) for step in (1, 2)]
    graph = load([*ring, (0, 5), (5, 10), (10, 0)])
    assert db.members(graph, 1, 3, function="kplex_communities") == [list(range(15)), [0, 5, 10]]
    assert db.members(graph, 1, 3, function="kplex_communities", outermost=True) == [list(range(15))]


@pytest.mark.parametrize("key", [int, "v{}".format])
def test_groups_and_their_tables(db, load, key):
    a, b, c, d, w, e, x, y, z = map(key, range(1, 10))
    cliques = [(a, b, c, d, w), (a, b, c, e), (d, x, y, z)]
    graph = load([pair for clique in cliques for pair in itertools.combinations(clique, 2)])
    options = {"fringe": 0.5, "extend": True}
    groups = [(*row[:2], *map(as_list, row[2:])) for row in db.call("kplex_groups", graph, 1, **options)]
    assert groups == [(1, 5, [a, b, c, d, w], [e], []), (2, 3, [x, y, z], [], [d])]
    roles = ["member", "fringe", "extension"]
    rows = [
        (group[0], v, role)
        for group in groups
        for role, part in zip(roles, group[2:], strict=True)
        for v in part
    ]
    assert db.call("kplex_memberships", graph, 1, **options) == rows
    scores = [(*row[:5], *row[6:8], as_list(row[8])) for row in db.call("kplex_scores", graph, 1, **options)]
    assert scores == [
        (1, 5, 10, 1, 0.5, 10, pytest.approx(10 / 26), [a, b, c, d, w]),
        (2, 3, 3, 1, pytest.approx(1 / 3), 3, 0.25, [x, y, z]),
    ]
    assert [row[1] for row in db.call("kplex_scores", graph, 1, 3, question="communities")] == [6, 4]
    for option in ["top", "max_results"]:
        assert db.members(graph, 1, function="kplex_groups", **{option: 1}) == [[a, b, c, d, w]]
    assert (
        db.call("kplex_groups", graph, 1, containing=[key(99)]) == db.call("kplex_scores", graph, 1, 9) == []
    )

    each = db.call("kplex_for_each", graph, 1, [z, key(99), d])
    assert [(*row[:3], as_list(row[3])) for row in each] == [
        (z, 1, 4, [d, x, y, z]),
        (d, 2, 5, [a, b, c, d, w]),
        (d, 3, 4, [d, x, y, z]),
    ]
    assert [row[2] for row in db.call("kplex_for_each", graph, 1, [a], question="largest", top=9)] == [5, 4]
    assert db.call("kplex_for_each", graph, 1, []) == []
    both = Counter(pair for clique in cliques for pair in itertools.combinations(clique, 2))
    assert db.call("kplex_pairs", graph, 1, 3) == [(*pair, count) for pair, count in sorted(both.items())]


def as_text(rows):
    return {tuple(map(str, row)) for row in rows}


@pytest.mark.parametrize("key", [str, lambda name: int.from_bytes(name[-7:].encode()) - len(name) ** 9])
def test_ids_and_groups_are_those_of_a_file(db, load, key):
    edges = [(key(u), key(v)) for u, v in known.les_miserables()]
    graph = load(edges)
    for arguments, numbers, options in [
        ("groups -k 2 --fringe 0.6 --extend", [2], {"fringe": 0.6, "extend": True}),
        ("largest -k 2 --top 3", [2], {"question": "largest", "top": 3}),
        ("communities -k 1 -q 3", [1, 3], {"question": "communities"}),
        ("list -k 2 -q 5", [2, 5], {"question": "list"}),
        ("list -k 2 -q 5 --sorted", [2, 5], {"question": "list", "sorted": True}),
    ]:
        rows = db.call("kplex_memberships", graph, *numbers, **options)
        assert as_text(rows) == known.from_the_command(arguments, edges), arguments


def test_an_id_means_one_set(db, load):
    graph = load(known.triples(8))

    def by_id(function, *numbers, **options):
        return {row[0]: as_list(row[2]) for row in db.call(function, graph, 1, *numbers, **options)}

    plexes = by_id("kplex", 3, threads=1)
    assert len(plexes) == 3**8 and by_id("kplex", 3, threads=2) == plexes
    assert by_id("kplex", 3, containing=[5]).items() < plexes.items()
    assert by_id("kplex_scores", 3, question="list").keys() == plexes.keys()
    memberships = db.call("kplex_memberships", graph, 1, 3, question="list", containing=[5, 7])
    assert {row[:2] for row in memberships} == {
        (i, v) for i, p in plexes.items() if {5, 7} <= {*p} for v in p
    }
    assert by_id("kplex", 3, sorted=True) == dict(enumerate(sorted(plexes.values()), 1))


def test_ties_for_the_last_place_go_to_the_first_by_name(db, endless):
    first = list(range(0, 120, 3))
    for threads in [1, 2]:
        assert db.members(endless, 1, function="kplex_largest", threads=threads) == [first]
    assert db.members(endless, 1, function="kplex_largest", top=2) == [first, [*first[:-1], 118]]
    [row] = db.call("kplex_for_each", endless, 1, [1], question="largest")
    assert as_list(row[3]) == [1, *first[1:]]


def test_sorted(db, load):
    graph = load([(1, 2), (3, 4), (4, 5), (5, 3), (5, 6), (0, 6)])
    assert db.members(graph, 1, 2, sorted=True) == [[3, 4, 5], [0, 6], [1, 2], [5, 6]]
    assert db.members(graph, 1, 2, sorted=True, max_results=2, containing=[6]) == [[0, 6], [5, 6]]
    assert db.members(graph, 1, function="kplex_largest", sorted=True, top=2) == [[3, 4, 5], [0, 6]]


def test_estimate(db, load):
    [(count, low, high, seconds, least, most)] = db.call(
        "kplex_estimate", load(known.triples(5)), 1, 5, threads=1
    )
    assert low <= count <= high and count == pytest.approx(243, rel=0.5) and 0 < least < seconds < most
    assert db.call("kplex_estimate", load(TRIANGLE), 1, 1, containing=[99])[0][:3] == (0, 0, 0)


@pytest.mark.parametrize("key", [int, "v{}".format])
def test_check(db, load, key):
    a, b, c, d = map(key, [1, 2, 3, 4])
    graph = load([(a, b), (b, c), (c, a), (c, d)])
    verdicts = [(1, "maximal", None), (2, "extendable", c), (3, "not-a-plex", a), (4, "extendable", a)]
    assert db.call("kplex_check", graph, 1, [[c, b, a], [a, b], [a, d], []]) == verdicts
    assert db.call("kplex_check", graph, 1, [c, d]) == verdicts[:1]
    assert db.call("kplex_check", graph, 1, [c, d], mutual=True) == [(1, "not-a-plex", c)]
    assert db.call("kplex_check", graph, 1, []) == []


def test_version(db):
    version = tomllib.loads((known.ROOT / "Cargo.toml").read_text())["package"]["version"]
    assert db.execute(db.version_query) == [(version,)]


def test_connected(db, load):
    graph = load([(1, 2), (3, 4)])
    assert db.members(graph, 3, 4) == [[1, 2, 3, 4]]
    assert db.members(graph, 3, 4, connected=True) == []


def test_text_keys_come_back_as_they_went_in(db, load):
    keys = [
        "7",
        "007",
        "",
        "O'Neil",
        'a "b" \\ c',
        "tab\there\n",
        "Éponine 🙂",
        "'); DROP TABLE x; --",
        "x" * 500,
    ]
    graph = load([(u, v) for u in keys for v in keys if u < v] + [("7", "other")])
    assert as_sets(db.members(graph, 1, 3)) == {frozenset(keys)}
    assert as_sets(db.members(graph, 1, 1, containing=[keys[3], keys[6]])) == {frozenset(keys)}
    assert {row[0] for row in db.call("kplex_vertices", graph, 1, 3)} == {*keys, "other"}
    assert db.members(load([("1", "2")]), 1, 1) == [["1", "2"]]


def test_no_plex_holds_an_unknown_key(db, load):
    graph = load(TRIANGLE)
    for function, rows in zip(
        FUNCTIONS, [[], [(0,)], [], [(1, 0, 0), (2, 0, 0), (3, 0, 0)], [], []], strict=True
    ):
        assert db.call(function, graph, 1, 1, containing=[1, 99]) == rows


def test_an_empty_graph(db, load):
    graph = load([])
    for function in FUNCTIONS:
        assert db.call(function, graph, 2, 3) == ([(0,)] if function == "kplex_count" else [])


@pytest.mark.parametrize(
    ("function", "numbers", "options", "message"),
    [
        ("kplex", (0, 3), {}, "k is 0, but must be from 1 to 200"),
        ("kplex", (-1, 3), {}, "k is -1"),
        ("kplex_count", (2**32 + 2, 3), {}, "k is 4294967298"),
        ("kplex", (None, 3), {}, "k is missing or NULL"),
        ("kplex", ("two", 3), {}, 'k is "two", but must be an integer|invalid input syntax'),
        ("kplex_sizes", (2, 0), {}, "min_size is 0"),
        ("kplex", (2, 3), {"threads": 2000}, "threads is 2000"),
        ("kplex", (2, 3), {"max_results": -1}, "max_results is -1"),
        ("kplex", (2, 3), {"max_size": 2}, "max_size is 2, but must be at least min_size, which is 3"),
        ("kplex", (2, 3), {"memory_limit": 16}, "limit of 16"),
        ("kplex", (2, 3), {"containing": [1, None]}, "containing"),
        ("kplex", (2, 3), {"top": 1}, "top"),
        ("kplex_count", (2, 3), {"max_results": 1}, "max_results"),
        ("kplex_largest", (2, 3), {"top": 0}, "top is 0"),
        ("kplex_groups", (2,), {"fringe": 1.5}, "fringe is 1.5, but must be above 0 and at most 1"),
        ("kplex_scores", (2,), {"question": "sizes"}, "must be groups or largest"),
        ("kplex_memberships", (2,), {"overlap": 2}, "question is groups, which takes no overlap"),
        ("kplex", (2, 3), {"sorted": 2}, "sorted is 2, but must be true or false"),
        ("kplex", (2, 3), {"sorted": True, "containing": [[1], [2]]}, "containing must be a list of keys"),
        ("kplex_check", (2, [[1, 2], [3, 99]]), {}, r'no vertex named "\d+"'),
        ("kplex_check", (2, [[1, 2], [3, 3]]), {}, "set 2 has a member twice"),
        ("kplex_check", (2, [[[1, 2]]]), {}, "sets must be a list of keys, or a list of such lists"),
        ("kplex_check", (2, None), {}, "sets is missing or NULL"),
    ],
)
def test_bad_arguments_are_named(db, load, function, numbers, options, message):
    graph = load(TRIANGLE)
    with pytest.raises(db.error, match=message):
        db.call(function, graph, *numbers, **options)
    assert db.members(graph, 1, 3) == [[1, 2, 3]]


def test_an_unknown_graph_is_named(db):
    with pytest.raises(db.error, match="nowhere"):
        db.call("kplex", "nowhere", 2, 3)


def test_a_search_that_outgrows_its_memory_gives_no_rows(db, endless):
    with pytest.raises(db.error, match="memory"):
        db.call("kplex_communities", endless, 1, 20, memory_limit=20_000_000)


def test_a_limit_ends_the_search_and_its_threads(db, endless):
    assert len(db.execute(db.statement("kplex", endless, 1, 3) + " LIMIT 5")) == 5
    assert eventually(lambda: search_threads(db.pid) == 0)
    for most in [0, 7, 5000]:
        assert len(db.call("kplex", endless, 1, 3, max_results=most)) == most
    assert eventually(lambda: search_threads(db.pid) == 0)


# No maximal clique has 39 members, but the search cannot know that: the listing stays silent.
@pytest.mark.parametrize(
    ("function", "options"), [("kplex", {"max_size": 39}), ("kplex_count", {}), ("kplex_vertices", {})]
)
def test_an_interrupt_is_the_hosts_own_error(db, endless, function, options):
    pid = db.pid
    thread = threading.Thread(target=lambda: (eventually(lambda: search_threads(pid) == 2), db.interrupt()))
    thread.start()
    with pytest.raises(db.error, match=db.interrupt_message):
        db.call(function, endless, 1, 3, threads=2, **options)
    thread.join()
    assert eventually(lambda: search_threads(pid) == 0)
    assert len(db.call("kplex", endless, 1, 3, max_results=1)) == 1


@pytest.mark.parametrize("function", ["kplex", "kplex_sizes"])
def test_a_timeout_is_the_hosts_own_error(db, endless, function):
    db.set_timeout(200)
    with pytest.raises(db.error, match=db.timeout_message):
        db.call(function, endless, 1, 3)
    db.set_timeout(0)
    assert eventually(lambda: search_threads(db.pid) == 0)
    assert len(db.call("kplex", endless, 1, 3, max_results=1)) == 1


def test_a_prepared_statement_runs_again(db, load):
    graph = load(known.triples(4))
    count = db.prepare(db.statement("kplex_count", graph, "$1", "$2"))
    assert [count(1, 4), count(1, 4), count(1, 5), count(3, 12)] == [[(81,)], [(81,)], [(0,)], [(1,)]]
    first = db.prepare(db.statement("kplex", graph, 1, 3) + " LIMIT 50")
    assert len(first()) == len(first()) == len(first()) == 50


def test_two_connections_at_once(db, connect, load, endless):
    graph, other = load(known.triples(9)), connect()
    other.attach(endless)
    pid = other.pid
    with ThreadPoolExecutor() as pool:
        running = pool.submit(other.call, "kplex_count", endless, 1, 3, threads=2)
        assert eventually(lambda: search_threads(pid) == 2)
        assert len(as_sets(db.members(graph, 1, 3))) == 3**9
        assert not running.done()
        other.interrupt()
        assert isinstance(running.exception(), db.error)
    other.close()


def test_a_thousand_calls_leave_nothing_behind(db, load):
    # Were a call to keep its graph or its buffers, that would be at least 16 MB in all.
    graph, process = (
        load(known.triples(6) + [(100 + i, 101 + i) for i in range(2000)]),
        psutil.Process(db.pid),
    )
    statements = [db.statement(function, graph, 1, 3) + " LIMIT 3" for function in FUNCTIONS]
    refused = db.statement("kplex", graph, 1, 3, memory_limit=20_000)

    def measure_after(calls):
        for i in range(calls):
            assert db.execute(statements[i % len(statements)])
            with pytest.raises(db.error, match="memory"):
                db.execute(refused)
        assert eventually(lambda: search_threads(db.pid) == 0)
        return process.memory_info().rss, process.num_threads()

    (memory, threads), (memory_after, threads_after) = measure_after(db.warm_up), measure_after(1000)
    print(f"resident memory grew by {(memory_after - memory) // 1024} KB")
    assert threads_after <= threads and memory_after - memory < db.own_growth


def test_the_ties_of_the_most_cohesive_group(db, load):
    graph = load(known.RING_AND_HUB)
    assert db.call("kplex_ties", graph, 2, 4, rank="cohesion", top=1) == known.RING_TIES


def test_within_gives_the_best_so_far_and_a_bound(db, load):
    hard, easy = load(known.hard_graph()), load(known.RING_AND_HUB)
    for question in ["largest", "groups"]:
        [unproven] = db.call("kplex_scores", hard, 5, question=question, top=1, within=0.1)
        [proven] = db.call("kplex_scores", easy, 1, question=question, top=1, within=600)
        assert 15 < unproven[1] < unproven[-1] and proven[1] == proven[-1] >= 5
    assert len(db.call("kplex_largest", hard, 5, within=0.1)) == 1
