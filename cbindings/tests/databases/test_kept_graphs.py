"""What all the plugins promise of the graphs that stay loaded."""

import datetime
from concurrent.futures import ThreadPoolExecutor

import known
import pytest
from watch import eventually, search_threads

PATH = [(1, 2), (2, 3)]
QUESTIONS = ["", "_count", "_sizes", "_vertices", "_pairs", "_communities", "_groups", "_scores"]


def listed(db):
    return {row[0]: row[1:] for row in db.execute(db.graphs_query) if row[0].startswith("k_")}


@pytest.fixture(autouse=True)
def nothing_stays_kept(db):
    yield
    for name in listed(db):
        assert db.drop(name)


@pytest.mark.parametrize("key", [int, "v{}".format])
def test_a_kept_graph_gives_the_same_answers(db, load, key):
    graph = load([(key(u), key(v)) for u, v in known.triples(3) + [(1, 9), (9, 9)]])
    kept = db.keep("k_same", graph)
    for function in (f"kplex{question}" for question in QUESTIONS):
        options = {"sorted": True} if function == "kplex" else {}
        assert db.call(function, kept, 1, 2, **options) == db.call(function, graph, 1, 2, **options) != []
    assert db.members(kept, 1, function="kplex_largest", containing=[key(9)], top=10) == [[key(1), key(9)]]
    assert db.call("kplex_check", kept, 1, [key(1), key(9)]) == [(1, "maximal", None)]


def test_it_is_a_snapshot_until_it_is_loaded_again(db, load):
    graph = load(PATH)
    kept = db.keep("k_snap", graph)
    count = db.prepare(db.statement("kplex_count", kept, 1, 3))
    db.add_edge(graph, 3, 1)
    assert count() == [(0,)]
    db.keep(kept, graph)
    assert count() == [(1,)] and list(listed(db)) == ["k_snap"]
    assert [db.drop(kept), db.drop(kept), listed(db)] == [True, False, {}]
    with pytest.raises(db.error, match="k_snap"):
        count()


def test_the_list_of_graphs(db, load):
    db.keep("k_é2", load(PATH))
    db.keep("k_B", load(known.triples(10)))
    graphs = listed(db)
    assert [(name, *row[:2]) for name, row in graphs.items()] == [("k_B", 30, 405), ("k_é2", 3, 2)]
    assert 8 * 405 < graphs["k_B"][2] < 32 * 405
    loaded_at = datetime.datetime.fromisoformat(str(graphs["k_B"][3])[:19] + "Z")
    assert abs(datetime.datetime.now(datetime.UTC) - loaded_at) < datetime.timedelta(days=1)


def test_mutual_is_settled_by_the_load(db, load):
    graph = load([*PATH, (2, 1)])
    assert db.members(db.keep("k_both", graph, mutual=True), 1, 2) == [[1, 2]]
    with pytest.raises(db.error, match="loaded without this mutual"):
        db.members(db.keep("k_either", graph), 1, 2, mutual=True)


@pytest.mark.parametrize("name", ["", "two words", "k_a;b", "k_" + "x" * 127])
def test_a_name_is_never_a_query(db, load, name):
    with pytest.raises(db.error, match="letters, digits and _"):
        db.keep(name, load(PATH))


def test_a_failed_load_leaves_the_old_graph(db, load):
    kept = db.keep("k_old", load(PATH))
    with pytest.raises(db.error, match="nowhere"):
        db.keep(kept, "nowhere")
    assert db.call("kplex_count", kept, 1, 2) == [(2,)]


def test_the_cap_holds_for_all_graphs_together(db, load):
    large, small = load(known.triples(60)), db.keep("k_small", load(PATH))
    with pytest.raises(
        db.error, match="(?i)needs .* other kept graphs hold .*max_kept_memory allows 31457280"
    ):
        for number in range(200):
            db.keep(f"k_{number}", large)
    assert 20 << 20 < sum(row[2] for row in listed(db).values()) <= 30 << 20
    with pytest.raises(db.error, match="allows"):
        db.keep(small, large)
    assert db.call("kplex_count", small, 1, 2) == [(2,)]
    db.keep("k_1", large)
    db.drop("k_0")
    assert db.call("kplex_count", db.keep(small, large), 1, 61) == [(0,)]


def test_whose_a_graph_is(db, connect, load):
    kept, other = db.keep("k_mine", load(PATH)), connect()
    if db.shares_graphs:
        assert other.call("kplex_count", kept, 1, 2) == [(2,)]
    else:
        assert listed(other) == {} and not other.drop(kept)
        with pytest.raises(db.error, match="k_mine"):
            other.call("kplex_count", kept, 1, 2)
    other.close()
    assert list(listed(db)) == ["k_mine"]


def test_a_connection_takes_its_own_graphs_with_it(db, connect, load):
    if db.shares_graphs:
        pytest.skip("here a graph outlives its connection")
    large = load(known.triples(150))
    for _ in range(25):
        other = connect()
        other.attach(large)
        assert listed(other) == {}
        other.keep("k_large", large)
        assert listed(other)["k_large"][2] > (30 << 20) / 25
        other.close()


def test_a_search_survives_a_drop_from_elsewhere(db, connect, endless):
    if not db.shares_graphs:
        pytest.skip("here no other connection can drop it")
    kept, other = db.keep("k_doomed", endless), connect()
    with ThreadPoolExecutor() as pool:
        running = pool.submit(other.call, "kplex_count", kept, 1, 3, threads=2)
        assert eventually(lambda: search_threads(db.pid) == 2)
        assert db.drop(kept)
        with pytest.raises(TimeoutError):
            running.result(0.2)
        other.interrupt()
        with pytest.raises(db.error, match=db.interrupt_message):
            running.result()
    other.close()
