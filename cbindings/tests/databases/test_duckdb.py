import os
import signal
import subprocess
import sys
import threading
import uuid
from concurrent.futures import ThreadPoolExecutor

import duckdb
import known
import pandas
import pytest
from on_duckdb import open_database
from pages import examples, in_readme
from watch import eventually, search_threads


def members_of(db, source, k=1):
    db.execute(f"SELECT kplex_load('found', list(src), list(dst)) FROM {source}")
    return db.members("found", k, 2, sorted=True)


def test_what_only_this_connection_sees(db, load, tmp_path):
    db.execute("CREATE TEMP TABLE mine AS FROM (VALUES (1, 2)) AS t (src, dst)")
    assert members_of(db, "mine") == [[1, 2]]
    db.link.register("frame", pandas.DataFrame({"src": ["a", "b"], "dst": ["b", "c"]}))
    assert members_of(db, "frame") == [["a", "b"], ["b", "c"]]
    db.execute(f"COPY frame TO '{tmp_path}/edges.parquet'")
    assert members_of(db, f"'{tmp_path}/edges.parquet'") == [["a", "b"], ["b", "c"]]
    graph = load([(1, 2)])
    db.execute(f"BEGIN; INSERT INTO {graph} VALUES (2, 3)")
    assert members_of(db, graph) == [[1, 2], [2, 3]]
    db.execute("ROLLBACK")


def test_key_types(db, load):
    a, b, c = map(uuid.UUID, ["0" * 31 + "1", "7f" * 16, "f0" + "ab" * 15])
    graph = load([(c, a), (b, c)])
    assert db.members(graph, 1, 2, sorted=True) == [[a, c], [b, c]]
    for key in [b, str(b).upper()]:
        assert db.members(graph, 1, 2, containing=[key]) == [[b, c]]
    assert members_of(db, "(SELECT -3::TINYINT AS src, 4::UINTEGER AS dst)") == [[-3, 4]]


def test_a_graph_for_each_group_of_rows(db):
    edges = "(VALUES ('a', 1, 2), ('b', 1, 2), ('b', 2, 3)) AS t (kind, src, dst)"
    loads = f"SELECT kplex_load('by_' || kind, list(src), list(dst)) FROM {edges} GROUP BY kind ORDER BY kind"
    assert db.execute(loads) == [(1,), (2,)]
    assert db.call("kplex_count", "by_b", 1, 2) == [(2,)]


@pytest.mark.parametrize(
    ("statement", "message"),
    [
        ("SELECT kplex_load('bad', [1, NULL], [2, 3])", "row 2 of the edges has NULL for its source"),
        ("SELECT kplex_load('bad', [1], [2, 3])", "1 sources, but 2 targets"),
        ("SELECT kplex_load('bad', [1.5], [2])", "No function matches"),
        ("SELECT kplex_load('bad', [1], ['a'])", "No function matches"),
        ("SELECT kplex_load('bad', ['a' || chr(0)], ['a'])", "NUL character"),
        ("SELECT kplex_load(NULL, [1], [2])", "letters, digits and _"),
        ("FROM kplex('SELECT 1, 2', 1, 2)", "must name a graph"),
        ("FROM kplex(NULL, 1, 2)", "must name a graph"),
        ("FROM kplex('good', 1, 2, containing := ['a' || chr(0) || 'x'])", "NUL character"),
        ("FROM kplex('good', 1, 2, containing := {'a': 1})", "must be a list of keys"),
    ],
)
def test_bad_input_is_named(db, statement, message):
    db.execute("SELECT kplex_load('good', ['a'], ['b'])")
    with pytest.raises(db.error, match=message):
        db.execute(statement)
    assert db.members("good", 1, 2) == [["a", "b"]]


def test_a_prepared_statement_and_keys_of_a_new_type(db):
    db.execute("SELECT kplex_load('changing', [1], [2])")
    listing = db.prepare("SELECT members FROM kplex('changing', 1, 2)")
    db.execute("SELECT kplex_load('changing', ['a'], ['b'])")
    # Some releases bind it again.
    try:
        assert listing() == [(["a", "b"],)]
    except db.error as error:
        assert "prepare the statement again" in str(error)


def test_rows_go_on_after_a_drop(db, connect, load):
    graph, other = load(known.triples(13)), connect()
    db.link.execute(f"SELECT size FROM kplex('{graph}', 1, 3)").fetchone()
    assert other.drop(graph)
    assert len(db.link.fetchall()) == 3**13 - 1
    other.close()


def test_graphs_belong_to_one_database_and_end_with_it(db, tmp_path):
    db.execute("SELECT kplex_load('private', [1], [2])")
    path = str(tmp_path / "other.duckdb")
    duckdb.connect(path).close()
    for _ in range(8):
        with open_database(path, read_only=True) as other:
            assert other.execute("FROM kplex_graphs()").fetchall() == []
            other.execute("SELECT kplex_load('large', list(range), list(range + 1)) FROM range(100000)")
            assert other.execute("SELECT bytes FROM kplex_graphs()").fetchone()[0] > (30 << 20) / 8
    subprocess.run([sys.executable, "-c", f"import duckdb; duckdb.connect({path!r})"], check=True)


def test_ctrl_c_in_python_as_the_manual_has_it(db, endless, capsys):
    [(script, _)] = examples("docs/duckdb.md", "python")
    names = {"ThreadPoolExecutor": ThreadPoolExecutor, "connection": db.link}
    exec(script[script.index("def run") :], names)

    def press(stopped):
        # Python misses a signal that comes just as it starts to wait for a lock.
        while eventually(search_threads):
            os.kill(os.getpid(), signal.SIGINT)
            if stopped.wait(3):
                return

    # Chance decides which of DuckDB's threads gets the scan.
    for _ in range(10):
        stopped = threading.Event()
        user = threading.Thread(target=press, args=[stopped])
        with pytest.raises(KeyboardInterrupt):
            user.start()
            names["run"](db.statement("kplex_count", endless, 1, 3))
        stopped.set()
        user.join()
        assert eventually(lambda: search_threads() == 0)
    names["run"]("SELECT 1")
    assert capsys.readouterr().out == "1\n"


def test_the_macros_lose_no_option(db):
    db.execute("SELECT kplex_load('two', [1, 3], [2, 4])")
    assert len(db.execute("FROM kplex_groups('two', 1, min_size = 2, top = 1)")) == 1
    db.execute(db.execute("SELECT kplex_macros()")[0][0])
    assert len(db.execute("FROM kplex_groups('two', 1, min_size := 2, top := 1)")) == 1
    assert db.members("two", 1, function="kplex_largest", containing=[3]) == [[3, 4]]
    for option in ["top = 1", "fringe = 0.5", "containing = [1]", "connected = true", "2", "2, top = 1"]:
        with pytest.raises(Exception, match="name := value|Duplicate"):
            db.execute(f"FROM kplex_groups('two', 1, {option})")


def test_the_manual(tmp_path):
    (tmp_path / "target").symlink_to(known.TARGET)
    [(script, _)] = examples("docs/duckdb.md", "python")
    blocks = examples("docs/duckdb.md", "sql") + in_readme("duckdb")
    script += "".join(f"run({code!r})\nprint('===')\n" for code, _ in blocks)
    python = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, text=True, capture_output=True)
    assert python.returncode == 0, python.stderr
    for (_, output), printed in zip(blocks, python.stdout.split("===\n"), strict=False):
        assert output is None or printed.split() == output.split()
