import ctypes
import shutil
import subprocess

import known
import on_sqlite
import pytest
from known import TARGET
from pages import examples, in_readme


def count(db, edges):
    return db.execute("SELECT count FROM kplex_count(?, 1, 1)", edges)[0][0]


@pytest.mark.parametrize(
    ("edges", "message"),
    [
        ("VALUES (1, 2), (2, NULL)", 'row 2 of the edge query has NULL in column "column2"'),
        ("SELECT 1.5 AS a, 2", 'a real in column "a"'),
        ("SELECT x'00' AS a, 2", "a blob"),
        ("VALUES (1, 2), ('1', 3)", "row 2 .* has text .* all integers or all text"),
        ("SELECT 'a' || char(0) || 'b', 'c'", "NUL character"),
        ("SELECT CAST(x'ff' AS TEXT), 'c'", "row 1 .* not UTF-8"),
        ("SELECT 1", "2 columns, or 3 with a weight, but gives 1"),
        ("SELECT 1, 2, 3, 4 WHERE false", "but gives 4"),
        ("SELECT 1, ?", "parameter"),
        ("SELECT 1, FROM", "syntax error"),
        ("SELECT 1, abs(-9223372036854775807 - 1)", "integer overflow"),
        ("", "one read-only SELECT"),
    ],
)
def test_bad_edges_are_named(db, edges, message):
    with pytest.raises(db.error, match=message):
        count(db, edges)


def test_the_edge_query_changes_nothing(db, load):
    graph = load([(1, 2)])
    for edges in [
        f"DELETE FROM {graph} RETURNING src, dst",
        f"WITH t AS (SELECT 1) DELETE FROM {graph} RETURNING src, dst",
        f"SELECT 1, 2; DELETE FROM {graph}",
        "/* SELECT */ PRAGMA query_only = true",
        "ATTACH ':memory:' AS other",
    ]:
        with pytest.raises(db.error, match="one read-only SELECT"):
            count(db, edges)
    assert db.execute("PRAGMA query_only") == [(0,)]
    assert count(db, f"-- all\n select * from {graph}; /* done */ ") == 1


def test_the_callers_transaction_is_read(db, connect, load):
    graph, other = load([(1, 2), (2, 3)]), connect()
    db.execute("BEGIN")
    db.execute(f"INSERT INTO {graph} VALUES (3, 4)")
    db.execute(f"DELETE FROM {graph} WHERE src = 1")
    with pytest.raises(db.error, match="memory"):
        db.call("kplex", graph, 1, 1, memory_limit=1)
    assert sorted(db.members(graph, 1, 2)) == [[2, 3], [3, 4]]
    assert sorted(other.members(graph, 1, 2)) == [[1, 2], [2, 3]]
    db.execute("ROLLBACK")
    other.close()


def test_a_stored_view_cannot_choose_the_edge_query(db):
    db.execute("CREATE VIEW stored AS SELECT * FROM kplex('VALUES (1, 2)', 1, 1)")
    with pytest.raises(db.error, match="unsafe use"):
        db.execute("SELECT * FROM stored")
    db.execute("CREATE TEMP VIEW own AS SELECT * FROM kplex('VALUES (1, 2)', 1, 1)")
    assert db.execute("SELECT * FROM own") == [(3508697848155425334, 2, "[1,2]")]


def test_an_edge_query_that_calls_itself_is_stopped(db):
    edges = "SELECT plex_id, size FROM kplex((SELECT text FROM quine), 1, 1)"
    db.execute("CREATE TABLE quine AS SELECT ? AS text", edges)
    with pytest.raises(db.error, match="nested more than 16"):
        count(db, edges)


def test_arguments_from_a_join_and_conditions_on_the_result(db, load):
    graph = load([(1, 2), (2, 3), (3, 1), (3, 4)])
    edges = f"'SELECT * FROM {graph}'"
    joined = f"SELECT DISTINCT dst, count FROM kplex_count({edges}, 1, 2), {graph} WHERE containing = json_array(dst)"
    assert sorted(db.execute(joined)) == [(1, 1), (2, 1), (3, 2), (4, 1)]
    assert db.execute(f"SELECT size FROM kplex({edges}, 1, 2) WHERE size = 3 OR plex_id = 9") == [(3,)]
    assert db.execute(f"SELECT k, count FROM kplex_count({edges}) WHERE k IN (1, 2) AND min_size = 3") == [
        (1, 1),
        (2, 3),
    ]
    with pytest.raises(db.error, match="JSON array"):
        db.execute(f"SELECT * FROM kplex({edges}, 1, 2) WHERE containing = 'Ann'")


@pytest.mark.parametrize(
    "source",
    [
        "kplex(?, 1, 1) WHERE connected",
        "kplex(?, 1, 1) WHERE NOT mutual",
        "kplex(?, 1, 1) WHERE max_size <= 5",
        "(SELECT 1 AS id) LEFT JOIN kplex_vertices(?, 1, 1) AS v ON v.vertex = id WHERE v.threads = 1",
    ],
)
def test_an_option_is_set_only_with_an_equals_sign(db, source):
    with pytest.raises(db.error, match="use [a-z_]+ = "):
        db.execute(f"SELECT count(*) FROM {source}", "VALUES (1, 2)")


def test_each_arm_of_an_or_gives_all_its_rows(db):
    arm = "(edges = ? AND k = 1 AND min_size = 2)"
    sql = f"SELECT members FROM kplex WHERE {arm} OR {arm}"
    rows = db.execute(sql, "VALUES (1, 2), (3, 4)", "VALUES (1, 2), (3, 5)")
    assert sorted(rows) == [("[1,2]",), ("[1,2]",), ("[3,4]",), ("[3,5]",)]


@pytest.fixture
def readings(db):
    """Gets an entry each time that the SQL function `reading()` is called."""
    calls = []
    function = ctypes.CFUNCTYPE(None, ctypes.c_void_p, ctypes.c_int, ctypes.c_void_p)(
        lambda *_: calls.append(1)
    )
    db.check(on_sqlite.lib.sqlite3_create_function(db.db, b"reading", 0, 1, None, function, None, None))
    yield calls


@pytest.mark.parametrize("key", ["{}", "'v' || {}"])
@pytest.mark.parametrize(
    "query",
    [
        "SELECT id, v.count FROM people LEFT JOIN kplex_vertices({call}) AS v ON v.vertex = id",
        "SELECT id, v.count FROM people LEFT JOIN kplex_vertices({call}) AS v ON +v.vertex = id",
        "SELECT id, (SELECT count FROM kplex_vertices({call}) WHERE vertex = id) FROM people",
        "SELECT id, nullif(count(size), 0) FROM people LEFT JOIN kplex({call})"
        " ON id IN (SELECT value FROM json_each(members)) GROUP BY people.rowid",
    ],
)
def test_a_join_searches_once(db, load, readings, key, query):
    graph = load([*known.triples(2), (0, 7)])
    db.execute(
        f"CREATE TEMP TABLE people AS SELECT {key.format('value')} AS id FROM json_each('[7, 0, 9, null, 5, 7]')"
    )
    ends = ", ".join(key.format(end) for end in ["src", "dst"])
    edges = f"SELECT {ends} FROM {graph} UNION ALL SELECT 0, 0 WHERE reading()"
    rows = db.execute(query.format(call="?, 1, 2"), edges)
    assert [count for _, count in rows] == [1, 4, None, None, 3, 1] and len(readings) == 1


def test_a_join_compares_as_sqlite_does(db):
    def matches(column, key, edges):
        db.execute("DROP TABLE IF EXISTS temp.people")
        db.execute(f"CREATE TEMP TABLE people (id {column})")
        db.execute(f"INSERT INTO people VALUES ({key}), ({key})")
        return db.execute("SELECT vertex FROM people LEFT JOIN kplex_vertices(?, 1, 1) ON id = vertex", edges)

    assert matches("REAL", "2.0", "VALUES (1, 2)") == [(2,)] * 2
    assert matches("INTEGER", "2", "VALUES ('1', '02')") == [("02",)] * 2
    assert matches("TEXT COLLATE NOCASE", "'ann'", "VALUES ('Ann', 'Bo')") == [("Ann",)] * 2


def test_a_join_with_more_rows_than_are_kept(db, load):
    call = f"kplex('SELECT * FROM {load(known.triples(12))}', 1, 1)"
    joined = f"SELECT count(size) FROM json_each('[1, 2, 3]') LEFT JOIN {call} ON size > value"
    assert db.execute(joined) == [(3 * 3**12,)]


def test_a_statement_that_runs_again_reads_again(db, load):
    graph = load([(1, 2)])
    count = db.prepare(
        f"SELECT (SELECT count FROM kplex_count('SELECT * FROM {graph}', 1, 2) WHERE count > value) FROM json_each('[0, 0]')"
    )
    assert count() == [(1,)] * 2
    db.execute(f"INSERT INTO {graph} VALUES (3, 4)")
    assert count() == [(2,)] * 2


def test_a_required_key_is_not_cut_at_a_nul(db):
    sql = r"SELECT count FROM kplex_count('VALUES (''a'', ''\u0000'')', 1, 1) WHERE containing = ?"
    assert db.execute(sql, r'["\\u0000"]') == [(1,)]
    for suffix, keys in [("", r'["a\u0000x"]'), (" || char(0)", '["a"]')]:
        with pytest.raises(db.error, match="NUL character"):
            db.execute(sql + suffix, keys)


def test_rows_go_on_after_a_drop(db, load):
    db.keep("doomed", load(known.triples(11)))
    assert db.execute("SELECT count(*), sum(kplex_drop('doomed')) FROM kplex('doomed', 1, 3)") == [(3**11, 1)]


@pytest.mark.parametrize("key", ["7", "'7'", "'007'", "'7.0'", "' 7 '", "'+7'", "'70e-1'", "'7.5'", "'7x'"])
@pytest.mark.parametrize("column", ["INTEGER", "TEXT"])
def test_a_key_matches_as_it_would_in_a_column(db, column, key):
    db.execute(f"CREATE TEMP TABLE ties (src {column}, dst {column})")
    db.execute("INSERT INTO ties VALUES (7, 8)")
    db.execute("SELECT kplex_load('ties', 'SELECT * FROM ties')")
    wanted, keys = db.execute(f"SELECT count(*) FROM ties WHERE src = {key}"), f"json_array({key})"
    for edges in ["ties", "SELECT * FROM ties"]:
        assert db.execute(f"SELECT count(*) FROM kplex(?, 1, 2) WHERE containing = {keys}", edges) == wanted
        assert db.execute(f"SELECT count(*) FROM kplex_for_each(?, 1, {keys}, 2)", edges) == wanted
        check = f"SELECT verdict FROM kplex_check(?, 1, json_array({keys}))"
        if wanted == [(1,)]:
            assert db.execute(check, edges) == [("extendable",)]
        else:
            with pytest.raises(db.error, match="no vertex named"):
                db.execute(check, edges)


def test_a_key_is_never_rounded(db):
    sql = "SELECT count FROM kplex_count('VALUES (7, 9223372036854775807)', 1, 2) WHERE containing = ?"
    assert db.execute(sql, '["9223372036854775808"]') == [(0,)]
    with pytest.raises(db.error, match="integers or text"):
        db.execute(sql, "[7.5]")


def load_extension(db, path):
    message = ctypes.c_char_p()
    on_sqlite.lib.sqlite3_load_extension(db.db, bytes(path), None, ctypes.byref(message))
    return message.value


@pytest.mark.parametrize("way", ["again", "in SQL", "from a copy", "under an authorizer"])
def test_a_second_load_keeps_the_graphs_until_the_connection_closes(db, connect, load, tmp_path, way):
    large, path = load(known.triples(150)), next((TARGET / "hosts/sqlite").glob("kplex.*"))
    if way == "from a copy":
        path = tmp_path / shutil.copy(path, tmp_path)
    deny_all = ctypes.CFUNCTYPE(ctypes.c_int)(lambda: 1)
    for _ in range(25):
        other = connect()
        assert other.execute(other.graphs_query) == []
        other.keep("g", large)
        if way == "in SQL":
            other.execute("SELECT load_extension(?)", str(path))
        else:
            on_sqlite.lib.sqlite3_set_authorizer(other.db, deny_all if "authorizer" in way else None, None)
            assert load_extension(other, path) is None
            on_sqlite.lib.sqlite3_set_authorizer(other.db, None, None)
        assert other.execute("SELECT name FROM kplex_graphs WHERE bytes > (30 << 20) / 25") == [("g",)]
        other.close()


def test_another_version_is_not_loaded_over_the_first(db):
    give_1 = ctypes.CFUNCTYPE(None, ctypes.c_void_p)(
        lambda result: on_sqlite.lib.sqlite3_result_int(ctypes.c_void_p(result), 1)
    )
    db.check(on_sqlite.lib.sqlite3_create_function(db.db, b"kplex_version", 0, 1, None, give_1, None, None))
    assert b"has kplex 1: open a new one" in load_extension(db, TARGET / "hosts/sqlite/kplex")


def test_it_can_be_loaded_into_each_connection_as_that_opens(db):
    start = ctypes.CDLL(next((TARGET / "hosts/sqlite").glob("kplex.*"))).sqlite3_kplex_init
    opened = ctypes.c_void_p()
    on_sqlite.lib.sqlite3_auto_extension(start)
    code = on_sqlite.lib.sqlite3_open(b":memory:", ctypes.byref(opened))
    on_sqlite.lib.sqlite3_cancel_auto_extension(start)
    on_sqlite.lib.sqlite3_close(opened)
    assert code == 0


def test_the_manual_in_the_shell(tmp_path):
    (tmp_path / "target").symlink_to(TARGET)
    blocks = examples("docs/sqlite.md", "sql") + in_readme("sqlite")
    script = "".join(f"{code}\n.print ===\n" for code, _ in blocks)
    shell = subprocess.run(["sqlite3", "-bail"], input=script, cwd=tmp_path, text=True, capture_output=True)
    assert shell.returncode == 0, shell.stderr
    for (_, output), printed in zip(blocks, shell.stdout.split("===\n"), strict=False):
        assert output is None or printed.split() == output.split()
