import os
import re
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
from on_duckdb import EXTENSION, UNTESTED, Duck, open_database, through_the_c_api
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


@pytest.mark.parametrize(
    ("source", "target", "keys", "comes_back"),
    [
        ("UINTEGER", "SMALLINT", [0, 1, 2], "BIGINT"),
        ("UBIGINT", "UBIGINT", [0, 7, 2**63 - 1], "UBIGINT"),
        ("UBIGINT", "UHUGEINT", [0, 10**19, 2**64 - 1], "UBIGINT"),
        ("HUGEINT", "HUGEINT", [-(2**63), -1, 2**63 - 1], "HUGEINT"),
        ("BIGINT", "UBIGINT", [-(2**63), 0, 2**64 - 1], "HUGEINT"),
        ("DECIMAL(4, 1)", "DECIMAL(9, 2)", [-7, 0, 10], "HUGEINT"),
        ("DECIMAL(18, 3)", "DECIMAL(38, 10)", [-7, 10**14, 2**64 - 1], "HUGEINT"),
        ("ENUM('c', 'b', 'a')", "VARCHAR", ["a", "b", "c"], "VARCHAR"),
    ],
)
def test_keys_come_back_as_the_same_values(db, source, target, keys, comes_back):
    a, b, c = keys
    rows = f"('{a}'::{source}, '{b}'::{target}), ('{b}'::{source}, '{c}'::{target})"
    db.execute(f"CREATE TEMP TABLE typed AS FROM (VALUES {rows}) AS t (src, dst)")
    assert members_of(db, "typed") == [[a, b], [b, c]]
    assert db.members("found", 1, 2, containing=[c]) == [[b, c]]
    assert db.call("kplex_check", "found", 1, [a]) == [(1, "extendable", b)]
    for end, joined in [("src", [a, b]), ("dst", [b, c])]:
        found = (
            f"SELECT vertex, typeof(vertex) FROM kplex_vertices('found', 1, 2) JOIN typed ON vertex = {end}"
        )
        assert sorted(db.execute(found)) == [(key, comes_back) for key in joined]


def test_the_library_knows_a_hash_by_its_true_digits(db):
    edges = "FROM range(40) a(u), range(40) b(v) WHERE hash(u, v) % 4 = 0"
    groups = {}
    for kind in ["UBIGINT", "VARCHAR"]:
        db.execute(f"SELECT kplex_load('hashed', list(hash(u)::{kind}), list(hash(v)::{kind})) {edges}")
        groups[kind] = [list(map(int, group)) for group in db.members("hashed", 2, function="kplex_groups")]
    assert groups["UBIGINT"] == groups["VARCHAR"] and max(map(max, groups["UBIGINT"])) > 2**63


def test_edges_in_arrays_and_in_lists_of_no_type(db):
    arrays = "(VALUES ([1, 1]::INT[2], [2, 2]::INT[2]), ([3, 4], [4, 5])) AS t (src, dst)"
    assert db.execute(f"SELECT kplex_load('arrays', src, dst) FROM {arrays}") == [(1,), (2,)]
    assert db.members("arrays", 1, 2, sorted=True) == [[3, 4], [4, 5]]
    assert db.execute("SELECT kplex_load('none', [], []), kplex_load('none', NULL, []::TEXT[])") == [(0, 0)]


ONE_UUID = uuid.UUID("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")


def questions_about(db, key, given):
    """One for each option that takes keys. Each gives one row if `given` names `key`, which has only a loop."""
    db.execute(f"SELECT kplex_load('keyed', [{key}], [{key}])")
    return [
        f"FROM kplex('keyed', 1, 1, containing := [{given}])",
        f"FROM kplex_for_each('keyed', 1, [{given}], question := 'largest')",
        f"FROM kplex_check('keyed', 1, [[{given}]])",
    ]


@pytest.mark.parametrize(
    ("key", "given"),
    [
        *(("7", given) for given in ["'007'", "' 7'", "'+7'", "7.0", "7::DOUBLE", "7::FLOAT", "7::UHUGEINT"]),
        ("hash(2)", "' ' || hash(2)"),
        (f"{2**64 - 1}::UBIGINT", f"{2**64 - 1}::DECIMAL(30, 2)"),
        ("7.0", "7.00"),
        ("'a'", "'a'::ENUM('b', 'a')"),
        *((f"'{ONE_UUID}'::UUID", f"'{text}'") for text in [ONE_UUID.hex.upper(), f"{{{ONE_UUID}}}"]),
    ],
)
def test_a_key_of_another_type_is_cast(db, key, given):
    for question in questions_about(db, key, given):
        assert len(db.execute(question)) == 1


@pytest.mark.parametrize(
    ("key", "given"),
    [
        *(("'007'", given) for given in ["7", "7.0", "true", "{'a': 1}"]),
        (f"'{ONE_UUID.hex}'", f"'{ONE_UUID}'::UUID"),
        *(("7", given) for given in ["'seven'", "''", "7.4", "7.4::DOUBLE", "'nan'::DOUBLE", "true", 2**63]),
        (2**53 + 1, f"{2**53 + 1}::DOUBLE"),
        (2**24 + 1, f"{2**24 + 1}::FLOAT"),
        (f"{2**64 - 1}::UBIGINT", "-1"),
        *((f"'{ONE_UUID}'::UUID", given) for given in ["'a0eebc99'", "7"]),
    ],
)
def test_a_key_that_cannot_be_cast_is_an_error(db, key, given):
    for question in questions_about(db, key, given):
        with pytest.raises(db.error, match="holds a key that is not .*, as the graph's keys are"):
            db.execute(question)


@pytest.mark.parametrize("method", ["sql", "execute"])
def test_the_manuals_load_and_drop_run_without_a_fetch(method):
    manual = "".join(code for code, _ in examples("docs/duckdb.md", "sql"))
    load, drop = (re.search(f"^.*kplex_{verb}.*$", manual, re.M)[0] for verb in ["load", "drop"])
    with open_database() as link:
        link.execute("CREATE TABLE knows AS SELECT 1 AS src, 2 AS dst")
        for statement, edges in [
            (f"EXPLAIN {load}", []),
            (load, [(1,)]),
            (f"EXPLAIN {drop}", [(1,)]),
            (drop, []),
        ]:
            getattr(link, method)(statement)
            assert link.execute("SELECT edges FROM kplex_graphs()").fetchall() == edges


def test_a_second_load_of_the_extension_keeps_the_graphs():
    with open_database() as link:
        link.execute("SELECT kplex_load('g', [1], [2])").fetchall()
        for alias in ["", "AS again"] if duckdb.__version__ >= "2" else [""]:
            link.execute(f"LOAD '{EXTENSION}' {alias}")
            assert link.execute("FROM kplex_count('g', 1, 2)").fetchall() == [(1,)]


def test_no_tick_comes_after_a_commit():
    sources, targets = map(list, zip(*known.triples(15), strict=True))
    load = f"SET VARIABLE edges = kplex_load('g', {sources}, {targets})"
    assert through_the_c_api(f"{load}; BEGIN; COMMIT; FROM kplex_count('g', 1, 3)") == [3**15]


def test_an_untested_release_is_not_probed_and_has_interrupts_through_the_macros(db):
    probes = "FROM duckdb_functions() WHERE function_name = 'kplex_probe'"
    with open_database(extension=UNTESTED) as link, ThreadPoolExecutor() as pool:
        untested = Duck(link)
        assert db.execute(probes) and not untested.execute(probes)
        untested.load("long", known.triples(15))
        untested.load("endless", known.triples(40))
        assert untested.call("kplex_count", "long", 1, 3) == [(3**15,)]
        untested.execute(untested.execute("SELECT kplex_macros()")[0][0])
        assert untested.call("kplex_count", "long", 1, 3) == [(3**15,)]
        assert eventually(lambda: search_threads() == 0)
        running = pool.submit(untested.call, "kplex_count", "endless", 1, 3)
        assert eventually(search_threads)
        link.interrupt()
        assert isinstance(running.exception(), duckdb.InterruptException)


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
        ("SELECT kplex_load('bad', [1, 1.5], [2, 3])", "row 2 of the edges has a fraction for its source"),
        (
            f"SELECT kplex_load('bad', [1], ['2.{'0' * 29}1'::DECIMAL(38, 30)])",
            "row 1 .* a fraction for its target",
        ),
        (f"SELECT kplex_load('bad', [1, 2], [3, {2**64}])", "row 2 .* more than 64 bits for its target"),
        (f"SELECT kplex_load('bad', [{-(2**63) - 1}], [1])", "row 1 .* more than 64 bits"),
        (f"SELECT kplex_load('bad', [{2**128 - 1}::UHUGEINT], [1])", "row 1 .* more than 64 bits"),
        (f"SELECT kplex_load('bad', [{10**37}::DECIMAL(38, 0)], [1])", "row 1 .* more than 64 bits"),
        ("SELECT kplex_load('bad', [NULL], [1])", "row 1 of the edges has NULL for its source"),
        ("SELECT kplex_load('bad', NULL, [1.0])", "0 sources, but 1 targets"),
        ("SELECT kplex_load('bad', [1::DOUBLE], [2])", "two lists of integers"),
        ("SELECT kplex_load('bad', 1, 2)", "two lists of integers"),
        ("SELECT kplex_load('bad', [1], ['a'])", "two lists of integers"),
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


@pytest.mark.skipif(known.LACKS_DATA, reason="no real graphs: set KPLEX_DATA")
def test_a_call_that_one_statement_runs_twice_has_the_same_ids(db):
    edges = f"read_csv('{known.DATA}/graphs/email-enron.txt', sep = ' ', names = ['src', 'dst'])"
    db.execute(f"SET VARIABLE edges = (SELECT kplex_load('enron', list(src), list(dst)) FROM {edges})")
    plexes = "kplex('enron', 2, 16)"
    [(count,)] = db.execute("FROM kplex_count('enron', 2, 16)")
    window = f"SELECT size, min(size) OVER (PARTITION BY plex_id) AS least FROM {plexes}"
    assert db.execute(f"SELECT count(*), count_if(size <> least) FROM ({window})") == [(count, 0)]
    twice = f"WITH p AS NOT MATERIALIZED (FROM {plexes}) FROM p a JOIN p b USING (plex_id)"
    assert db.execute(f"{twice} SELECT count(*), count_if(a.members <> b.members)") == [(count, 0)]
    db.drop("enron")


def test_an_interrupt_ends_a_load_and_keeps_nothing(db):
    # Each of the accounts shares one device with every other, so the projection is slow and has no edges.
    rows = "SELECT kplex_load('slow', list(i), list(i % 2), {two_mode: true, min_shared: 1000, max_degree: 999999})"
    timer = threading.Timer(0.3, db.interrupt)
    timer.start()
    with pytest.raises(duckdb.InterruptException):
        db.execute(rows + " FROM range(1200000) AS t(i)")
    timer.join()
    assert db.execute("FROM kplex_graphs() WHERE name = 'slow'") == []


def test_the_arguments_of_a_load(db):
    def load(*more):
        return db.execute(f"SELECT kplex_load('w', [1, 2], [2, 3], {', '.join(more)})")[0][0]

    for kind in ["FLOAT", "DOUBLE", "DECIMAL(4, 2)", "DECIMAL(30, 10)"]:
        assert load(f"[0.7, 0.69]::{kind}[]", f"{{min_weight: 0.7::{kind}, repeats: NULL}}") == 1
    for more, message in [
        (["['a', 'b']"], "must be a list of numbers"),
        (["[1]"], "2 sources, but 1 weights"),
        (["[1, 'nan'::DOUBLE]"], "row 2 of the edges: the tie from 2 to 3 weighs NaN"),
        (["[1, 1]", "true"], "a struct of options"),
        (["{fringe: 0.5}"], "no option"),
        (["{repeats: ['sum']}"], "must be a number, a boolean or a word"),
    ]:
        with pytest.raises(db.error, match=message):
            load(*more)


def test_the_guides_story(db):
    db.execute(f"SET file_search_path = '{known.ROOT}'")
    for code, output in examples("docs/guide.md", "sql"):
        rows = db.execute(code)
        assert output is None or [" ".join(map(str, row)) for row in rows] == output.splitlines()
