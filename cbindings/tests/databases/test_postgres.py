import json
import uuid
from concurrent.futures import ThreadPoolExecutor

import known
import on_postgres
import pytest
from on_postgres import Postgres
from pages import examples, in_readme
from watch import eventually, search_threads


def listed(db, edges, function="kplex"):
    return sorted(row[0] for row in db.execute(f"SELECT members FROM {function}($1, 1, 2)", edges))


@pytest.mark.parametrize(
    ("edges", "state", "message"),
    [
        ("VALUES (1, 2), (2, NULL)", "22004", 'row 2 of the edge query has NULL in column "column2"'),
        ("SELECT 1.5 AS a, 2", "42804", 'column "a" of the edge query has type numeric'),
        ("SELECT 1, 'x'::text AS b", "42804", 'column "b" .* text\n.*Cast both.*id::text::bigint'),
        ("SELECT 'a', 'b'", "42804", "call kplex_text"),
        ("SELECT 1", "42804", "2 columns, or 3 with a weight, but gives 1"),
        ("SELECT 1, 2, 3, 4 WHERE false", "42804", "but gives 4"),
        ("SELECT 1, FROM", "42601", "syntax error"),
        ("", "22023", "one read-only SELECT"),
        (None, "22004", "the edge query is NULL"),
    ],
)
def test_bad_edges_are_named(db, edges, state, message):
    with pytest.raises(db.error, match=message) as raised:
        listed(db, edges)
    assert raised.value.sqlstate == state


def test_key_types(db):
    a, b = sorted([uuid.uuid4(), uuid.uuid4()])
    edges = f"SELECT '{a}'::uuid, '{b}'::uuid"
    assert listed(db, edges, "kplex_uuid") == [[a, b]]
    assert db.execute("SELECT kplex_count($1, 1, 2)", edges) == [(1,)]
    assert db.execute("SELECT kplex_count_uuid($1, 1, 2, containing => $2)", edges, [b]) == [(1,)]
    assert db.execute("SELECT vertex FROM kplex_vertices_uuid($1, 1, 2)", edges) == [(a,), (b,)]
    db.execute("CREATE DOMAIN person_id AS integer")
    assert listed(db, "SELECT (-3)::smallint, (-4)::person_id") == [[-4, -3]]
    assert listed(db, "SELECT 'a'::varchar(3), repeat('b', 100000)", "kplex_text") == [["a", "b" * 100_000]]


def test_a_database_that_is_not_in_utf8(db):
    db.execute("CREATE DATABASE latin ENCODING 'LATIN1' TEMPLATE template0")
    latin = Postgres(db.folder, database="latin")
    latin.execute("CREATE EXTENSION kplex")
    query = "SELECT members FROM kplex_text($$VALUES ('é', 'ü'), ('a', 'b')$$, 1, 2, containing => '{ü}')"
    assert latin.execute(query) == [(["é", "ü"],)]
    latin.execute("DROP EXTENSION kplex")
    latin.close()


@pytest.mark.parametrize(("encoding", "a", "b"), [("EUC_JP", "a2e2", "adf0"), ("SQL_ASCII", "85", "ff")])
def test_keys_that_have_no_spelling_of_their_own_in_utf8(db, encoding, a, b):
    db.execute(f"CREATE DATABASE {encoding} ENCODING '{encoding}' TEMPLATE template0")
    other = Postgres(db.folder, database=encoding.lower())
    first, second = (f"convert_from('\\x{key}', '{encoding}')" for key in (a, b))
    other.execute(f"CREATE EXTENSION kplex; CREATE TABLE knows AS SELECT {first} AS src, {second} AS dst")
    call = f"kplex_vertices_text('TABLE knows', 1, 2, containing => ARRAY[{second}])"
    rows = other.execute(f"SELECT encode(convert_to(vertex, '{encoding}'), 'hex'), count FROM {call}")
    assert rows == [(a, 1), (b, 1)]
    with pytest.raises(db.error, match='no vertex named "é"'):
        other.execute("""SELECT kplex_check_text('TABLE knows', 1, '["é"]')""")
    other.close()


def test_options_as_json_or_by_name(db):
    a, b, c = sorted(uuid.uuid4() for _ in range(3))
    edges = f"VALUES ('{a}'::uuid, '{b}'::uuid), ('{b}', '{c}')"
    options = json.dumps({"containing": [str(c).upper()], "threads": 1.0, "max_size": None})
    assert db.execute("SELECT members FROM kplex_uuid($1, 1, 2, $2)", edges, options) == [([b, c],)]
    assert db.execute("SELECT members FROM kplex_uuid($1, 1, 2, sorted => true)", edges) == [
        ([a, b],),
        ([b, c],),
    ]
    for faulty, message in [
        ("[]", "options must be a JSON object"),
        ('{"thread": 1}', 'kplex has no option "thread"'),
        ('{"threads": [1]}', "threads is a list, but must be one value"),
        ('{"threads": {"n": 1}}', "threads cannot hold a JSON object"),
        ('{"containing": 1}', "must be a list of keys"),
        ('{"containing": [null]}', "containing holds a NULL"),
        ('{"containing": ["x"]}', "invalid input syntax for type bigint"),
    ]:
        with pytest.raises(db.error, match=message):
            db.execute("SELECT kplex('VALUES (1, 2)', 1, 2, $1)", faulty)


def test_the_edge_query_changes_nothing(db, load):
    graph = load([(1, 2)])
    db.execute(f"CREATE FUNCTION wipe() RETURNS int LANGUAGE sql AS 'DELETE FROM {graph}; SELECT 1'")
    for edges in [
        f"DELETE FROM {graph} RETURNING src, dst",
        f"WITH gone AS (DELETE FROM {graph} RETURNING *) SELECT * FROM gone",
        f"SELECT 1, 2; DELETE FROM {graph}",
        f"SELECT * FROM {graph} FOR UPDATE",
        "SELECT wipe(), 2",
        "SELECT 1, length(set_config('transaction_read_only', 'off', true)) + wipe()",
    ]:
        with pytest.raises(db.error, match="read-only|non-volatile|read-write"):
            listed(db, edges)
    db.execute(f"INSERT INTO {graph} SELECT size, 3 FROM kplex('TABLE {graph}', 1, 2)")
    assert listed(db, f"TABLE {graph}") == [[1, 2], [2, 3]]


@pytest.mark.parametrize(
    "write",
    [
        "SELECT lo_from_bytea(0, 'x')",
        "INSERT INTO scratch VALUES (1)",
        "RESET transaction_read_only",
        "RESET transaction_read_only; INSERT INTO {graph} VALUES (3, 4)",
    ],
)
def test_a_write_that_read_only_mode_allows_is_refused(db, load, write):
    graph = load([(1, 2)])
    db.execute(f"""
        CREATE TEMP TABLE scratch (n int);
        CREATE FUNCTION pg_temp.writes() RETURNS int LANGUAGE sql AS $${write.format(graph=graph)}; SELECT 1$$""")
    for function in ["kplex_count($1, 1, 2)", "kplex_load('g', $1)"]:
        with pytest.raises(db.error, match="read.only"):
            db.execute(f"SELECT {function}", "SELECT pg_temp.writes(), 2")
    written = f"SELECT count(*) FROM pg_largeobject_metadata UNION ALL SELECT count(*) FROM scratch, {graph}"
    assert db.execute(written) == [(0,), (0,)] and listed(db, f"TABLE {graph}") == [[1, 2]]


def test_an_edge_querys_error_leaves_the_transaction_writable(db, load):
    graph = load([(1, 2)])
    db.execute(f"""DO $$ BEGIN PERFORM kplex('SELECT 1, 1 / 0', 1, 2);
        EXCEPTION WHEN division_by_zero THEN INSERT INTO {graph} VALUES (3, 4); END $$""")
    assert listed(db, f"TABLE {graph}") == [[1, 2], [3, 4]]


@pytest.mark.parametrize(
    ("definition", "statements"),
    [
        ("SELECT size, size FROM kplex('TABLE a', 1, 2)", ["EXPLAIN TABLE a", "TABLE a"]),
        ("SELECT size, size FROM kplex('TABLE a UNION TABLE a', 1, 2)", ["EXPLAIN TABLE a", "TABLE a"]),
        ("SELECT size, size FROM kplex('TABLE b', 1, 2)", ["EXPLAIN TABLE b", "TABLE b"]),
        ("SELECT kplex_count('TABLE a', 1, 2), 1::bigint", ["TABLE a"]),
        ("SELECT size, size FROM kplex('g', 1, 2)", ["TABLE a", "SELECT kplex_load('g', 'TABLE a')"]),
        ("SELECT kplex_drop('g')::int::bigint, 1::bigint", ["SELECT kplex_count('g', 1, 2)"]),
    ],
)
def test_a_view_whose_edge_query_names_the_view(db, definition, statements):
    db.execute(f"""
        CREATE TEMP VIEW a (src, dst) AS VALUES (1::bigint, 2::bigint);
        CREATE TEMP VIEW b AS SELECT u, v FROM kplex_pairs('TABLE a', 1, 2);
        SELECT kplex_load('g', 'TABLE a');
        CREATE OR REPLACE TEMP VIEW a (src, dst) AS {definition}""")
    db.set_timeout(20_000)
    for statement in statements:
        with pytest.raises(db.error, match="the edge query depends on itself") as raised:
            db.execute(statement)
        assert raised.value.sqlstate == "42P17"
    assert listed(db, "SELECT u, v FROM kplex_pairs('VALUES (1, 2)', 1, 2)") == [[1, 2]]


def test_a_key_in_json_is_read_as_its_type_would_be(db):
    def counted(function, edges, key):
        return db.execute(f"SELECT {function}($1, 1, 2, $2)", edges, f'{{"containing": [{key}]}}')[0][0]

    for key in ["7", "7.0", '"007"', '" +7"']:
        assert counted("kplex_count", "VALUES (7, 8)", key) == 1
    for key in ["7.5", '"7.0"']:
        with pytest.raises(db.error, match="invalid input syntax for type bigint"):
            counted("kplex_count", "VALUES (7, 8)", key)
    edges = "VALUES ('7', '1.50')"
    assert [counted("kplex_count_text", edges, key) for key in ["7", "1.50", "1.5"]] == [1, 1, 0]
    assert db.execute("SELECT verdict FROM kplex_check_text($1, 1, '[7, 1.50]')", edges) == [("maximal",)]
    with pytest.raises(db.error, match="call kplex_count_text"):
        counted("kplex_count", edges, "7")


def test_the_callers_transaction_is_read(db, connect, load):
    graph, other = load([(1, 2), (2, 3)]), connect()
    db.execute(f"BEGIN; INSERT INTO {graph} VALUES (3, 4); DELETE FROM {graph} WHERE src = 1")
    assert listed(db, f"TABLE {graph}") == [[2, 3], [3, 4]]
    assert listed(other, f"TABLE {graph}") == [[1, 2], [2, 3]]
    db.execute(f"INSERT INTO {graph} VALUES (5, 6); ROLLBACK")
    other.close()


def test_the_callers_rights_apply(db, load):
    graph = load([(1, 2), (2, 3)])
    db.execute("CREATE ROLE reader; SET ROLE reader")
    with pytest.raises(db.error, match="permission denied"):
        listed(db, f"TABLE {graph}")
    db.execute(
        f"RESET ROLE; GRANT SELECT ON {graph} TO reader; ALTER TABLE {graph} ENABLE ROW LEVEL SECURITY"
    )
    db.execute(f"CREATE POLICY some_rows ON {graph} USING (src = 2); SET ROLE reader")
    assert listed(db, f"TABLE {graph}") == [[2, 3]]


def test_a_cursor_streams_and_ends_with_its_transaction(db, endless):
    for ending in ["CLOSE c", "COMMIT", "ROLLBACK"]:
        db.execute(f"BEGIN; DECLARE c CURSOR FOR {db.statement('kplex', endless, 1, 3)}")
        assert len(db.execute("FETCH 3 FROM c")) == 3 and search_threads(db.pid) > 0
        db.execute(ending)
        assert eventually(lambda: search_threads(db.pid) == 0)
        db.execute("ROLLBACK")


@pytest.mark.parametrize(
    ("before", "statement"),
    [
        ("", "DO $do$ DECLARE n bigint; BEGIN n := kplex_count({call}); END $do$"),
        ("SAVEPOINT s", "DO $do$ DECLARE n bigint; BEGIN n := kplex_count({call}); END $do$"),
        ("", "DO $do$ BEGIN PERFORM kplex({call}, max_size => 39); END $do$"),
        ("DECLARE c CURSOR FOR SELECT kplex({call}, max_size => 39); SAVEPOINT s", "FETCH c"),
        ("DECLARE c CURSOR FOR SELECT kplex_count({call}); SAVEPOINT s", "FETCH c"),
        ("DECLARE c CURSOR FOR SELECT kplex({call}), pg_sleep(0.01); FETCH c; SAVEPOINT s", "MOVE ALL c"),
    ],
)
def test_an_error_ends_the_threads_before_the_transaction_ends(db, endless, before, statement):
    call = f"'TABLE {endless}', 1, 3"
    db.execute(f"BEGIN; {before.format(call=call)}; SET LOCAL statement_timeout = 200")
    with pytest.raises(db.error, match=db.timeout_message):
        db.execute(statement.format(call=call))
    assert eventually(lambda: search_threads(db.pid) == 0)


def test_a_cursor_outlives_another_statements_error(db, endless):
    plexes = db.statement("kplex", endless, 1, 3)
    db.execute(f"BEGIN; DECLARE c CURSOR FOR SELECT row_number() OVER () FROM ({plexes}) AS t")
    db.execute("SAVEPOINT s; FETCH c")
    with pytest.raises(db.error, match="division by zero"):
        db.execute("SELECT 1 / 0")
    db.execute("ROLLBACK TO s")
    assert db.execute("FETCH 9000 FROM c")[-1] == (9001,)


def test_a_lateral_join(db, load):
    graph = load([(1, 2), (2, 3)])
    call = f"kplex('TABLE {graph}', 1, 2, containing => ARRAY[id])"
    query = f"SELECT id, count(size) FROM generate_series(1, 4) AS id LEFT JOIN {call} ON true GROUP BY 1 ORDER BY 1"
    assert db.execute(query) == [(1, 1), (2, 2), (3, 1), (4, 0)]


def test_ending_a_backend_leaves_the_server_running(db, connect, endless):
    other = connect()
    pid = other.pid
    with ThreadPoolExecutor() as pool:
        running = pool.submit(other.call, "kplex_count", endless, 1, 3, threads=2)
        assert eventually(lambda: search_threads(pid) == 2)
        assert db.execute(f"SELECT pg_terminate_backend({pid}, 60000)") == [(True,)]
        assert "administrator command" in str(running.exception())
    assert len(db.call("kplex", endless, 1, 3, max_results=1)) == 1


def test_an_administrators_caps_hold():
    settings = ["shared_preload_libraries = kplex", "kplex.max_threads = 3", "kplex.max_memory = 10MB"]
    with on_postgres.start(*settings) as connect:
        owner = connect()
        owner.load("endless", known.triples(40))
        owner.execute("CREATE ROLE guest LOGIN; GRANT SELECT ON endless TO guest")
        with pytest.raises(owner.error, match="permission denied to set"):
            Postgres(owner.folder, "guest", options="-c kplex.max_threads=9")
        guest = Postgres(owner.folder, "guest")
        with pytest.raises(guest.error, match="permission denied to set"):
            guest.execute("SET kplex.max_memory = 0")
        with pytest.raises(guest.error, match="limit of 10485760(.|\n)*kplex.max_memory") as raised:
            guest.call("kplex_communities", "endless", 1, 20, memory_limit=2**40)
        assert raised.value.sqlstate == "53200"
        guest.execute(f"BEGIN; DECLARE c CURSOR FOR {guest.statement('kplex', 'endless', 1, 3, threads=50)}")
        guest.execute("FETCH 1 FROM c")
        assert eventually(lambda: search_threads(guest.pid) == 3)
        guest.close()
        owner.close()


def test_a_kept_graph_belongs_to_its_role(db, load):
    kept = db.keep("secret", load([(1, 2)]))
    db.execute("CREATE ROLE stranger")
    db.execute("CREATE FUNCTION peek() RETURNS bigint SECURITY DEFINER RETURN kplex_count('secret', 1, 2)")
    db.execute("ALTER FUNCTION peek OWNER TO stranger")
    count = db.prepare(db.statement("kplex_count", kept, 1, 2))
    with pytest.raises(db.error, match='no graph named "secret"'):
        db.execute("SELECT peek()")
    for change in ["ROLE", "SESSION AUTHORIZATION"]:
        db.execute(f"SET {change} stranger")
        assert db.execute(db.graphs_query) == [] and not db.drop(kept)
        with pytest.raises(db.error, match='no graph named "secret"'):
            count()
        db.execute("SELECT kplex_load('secret', 'VALUES (1, 2), (3, 4)')")
        assert count() == [(2,)]
        db.execute(f"RESET {change}")
        assert count() == [(1,)]
    db.execute("DISCARD ALL")
    assert db.execute(db.graphs_query) == []


def test_the_keys_of_a_kept_graph_choose_the_function(db, load):
    a, b = sorted([uuid.uuid4(), uuid.uuid4()])
    kept = db.keep("g", load([(b, a)]))
    assert db.members(kept, 1, 2, containing=[a]) == [[a, b]]
    with pytest.raises(db.error, match="have type uuid\n.*call kplex_uuid"):
        listed(db, "g")


def test_a_cursor_survives_a_drop(db, load):
    kept = db.keep("g", load(known.triples(11)))
    db.execute(f"BEGIN; DECLARE c CURSOR FOR {db.statement('kplex', kept, 1, 3)}; FETCH c")
    assert db.drop(kept)
    assert len(db.execute("FETCH ALL c")) == 3**11 - 1


def test_a_user_lowers_the_caps(db, endless):
    db.execute(f"CREATE ROLE modest; GRANT SELECT ON {endless} TO modest; LOAD 'kplex'; SET ROLE modest")
    with pytest.raises(db.error, match="permission denied to set"):
        db.execute("SET kplex.max_kept_memory = 0")
    db.execute("SET kplex.memory_limit = '5MB'")
    with pytest.raises(db.error, match="limit of 5242880"):
        db.call("kplex_communities", endless, 1, 20)
    for own, threads in [(3, 3), (50, 8)]:
        db.execute(f"SET kplex.threads = {own}; RESET kplex.memory_limit")
        db.execute(f"BEGIN; DECLARE c CURSOR FOR {db.statement('kplex', endless, 1, 3, threads=20)}; FETCH c")
        assert eventually(lambda wanted=threads: search_threads(db.pid) == wanted)
        db.execute("COMMIT")


def test_cursors_share_the_connections_threads(db, endless):
    db.execute("LOAD 'kplex'; SET kplex.max_threads = 4; BEGIN")
    # A call that finds none left has one, and others then sleep.
    for name, threads in [("a", 3), ("b", 4), ("c", 5)]:
        db.execute(
            f"DECLARE {name} CURSOR FOR {db.statement('kplex', endless, 1, 3, threads=3)}; FETCH {name}"
        )
        assert eventually(lambda wanted=threads: search_threads(db.pid) == wanted)
    assert [len(db.execute(f"FETCH 30000 {name}")) for name in "abca"] == [30000] * 4


def test_the_planners_rows(db, load):
    graph = load([(i, i + step) for i in range(1000) for step in range(1, 6)])
    db.keep("g", graph)
    for call, rows in [
        ("kplex_vertices('g', 2, 3)", 1005),
        (f"kplex_vertices('TABLE {graph}', 2, 3)", 1000),
        ("kplex('g', 2, 3)", 5000),
        ("kplex('g', 2, 3, max_results => 7)", 7),
        ("kplex('g', 2, 3, containing => '{5}')", 10),
        ("kplex_largest('g', 2)", 1),
        ("kplex_groups('g', 2, options => '{\"top\": 20}')", 20),
        ("kplex_check('g', 2, '[[1], [2], [3]]')", 3),
        ("kplex('TABLE nowhere', 2, 3)", 1000),
    ]:
        assert db.execute(f"EXPLAIN (FORMAT JSON) SELECT * FROM {call}")[0][0][0]["Plan"]["Plan Rows"] == rows
    db.execute(f"EXPLAIN SELECT * FROM kplex('DELETE FROM {graph} RETURNING *', 2, 3)")
    assert db.execute(f"SELECT count(*) FROM {graph}") == [(5000,)]


def test_progress_is_seen_from_another_connection(db, connect, endless):
    other, progress = (
        connect(),
        "SELECT pid FROM kplex_progress() WHERE found > 0 AND fraction BETWEEN 0 AND 1",
    )
    db.execute("CREATE ROLE onlooker")
    with ThreadPoolExecutor() as pool:
        running = pool.submit(other.call, "kplex_count", endless, 1, 3)
        is_seen = eventually(lambda: db.execute(progress) == [(other.pid,)])
        db.execute("SET ROLE onlooker")
        seen_by_onlooker = db.execute(progress)
        other.interrupt()
        assert running.exception() and is_seen and seen_by_onlooker == []
    db.execute("RESET ROLE")
    assert db.execute(progress) == []
    other.close()


def test_a_restricted_search_path_is_named_with_the_way_out(db):
    hint = "search_path is restricted .* its schema"
    db.execute("CREATE DATABASE dumped")
    db.execute("CREATE DATABASE reloaded")
    own = Postgres(db.folder, database="dumped")
    own.execute("""
        CREATE EXTENSION kplex; CREATE TABLE knows AS VALUES (1, 2);
        CREATE MATERIALIZED VIEW whole AS SELECT members FROM kplex('TABLE public.knows', 1, 2);
        CREATE MATERIALIZED VIEW bare AS SELECT members FROM kplex('TABLE knows', 1, 2) WITH NO DATA;
        REFRESH MATERIALIZED VIEW whole""")
    if own.link.info.server_version >= 170000:
        with pytest.raises(db.error, match=hint):
            own.execute("REFRESH MATERIALIZED VIEW bare")
    with pytest.raises(db.error, match="nowhere") as raised:
        listed(own, "TABLE nowhere")
    assert raised.value.diag.message_hint is None
    dump = db.run("pg_dump", "dumped") + "REFRESH MATERIALIZED VIEW public.bare;"
    with pytest.raises(AssertionError, match=hint):
        db.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "reloaded", script=dump)
    assert db.run("psql", "-XAt", "-c", "TABLE whole", "reloaded") == "{1,2}\n"
    own.close()


def test_the_manual_in_psql(db):
    db.execute("CREATE DATABASE manual")
    blocks = examples("docs/postgres.md", "sql") + in_readme("postgres")
    script = "".join(f"{code}\n\\echo ===\n" for code, _ in blocks)
    shown = db.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-P", "footer=off", "manual", script=script)
    for (_, output), printed in zip(blocks, shown.split("===\n"), strict=False):
        assert output is None or printed.split() == output.split()
