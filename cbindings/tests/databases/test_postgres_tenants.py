"""A pool gives one connection, with one role, to many tenants. A kept graph shows none of them another's rows."""

import itertools

import pytest

FIRST, SECOND = [[1, 2]], [[3, 4], [4, 5]]
EDGES = "SELECT src, dst FROM ties"
SHOP = "current_setting('app.shop')::int"
SECURED = "ALTER TABLE ties ENABLE ROW LEVEL SECURITY; CREATE POLICY own ON ties USING ({})"
numbers = itertools.count()


@pytest.fixture
def admin(connect):
    """Another connection, in a new schema. The role `{s}_app` may read all of that, as a member of `{s}_readers`."""
    admin = connect()
    admin.schema = s = f"s{next(numbers)}"
    admin.execute(f"""
        CREATE ROLE {s}_readers; CREATE ROLE {s}_app IN ROLE {s}_readers; CREATE SCHEMA {s}; SET search_path = {s}, public;
        GRANT ALL ON SCHEMA {s} TO {s}_readers; ALTER DEFAULT PRIVILEGES IN SCHEMA {s} GRANT ALL ON TABLES TO {s}_readers;
        CREATE TABLE ties (shop, src, dst) AS VALUES (1, 1, 2), (2, 3, 4), (2, 4, 5), (2, 5, 4)""")
    yield admin
    admin.close()


@pytest.fixture
def app(db, admin):
    db.execute(f"SET ROLE {admin.schema}_app; SET search_path = {admin.schema}, public; SET app.shop = 1")
    return db


def keep(app, query=EDGES, mutual=False):
    return app.execute("SELECT kplex_load('g', $1, $2)", query, mutual)[0][0]


def seen(app):
    return sorted(row[0] for row in app.execute("SELECT members FROM kplex('g', 1, 2)"))


def sizes(app):
    return app.execute(
        "SELECT name, vertices, edges, bytes > 0, loaded_at <= clock_timestamp() FROM kplex_graphs()"
    )


NO_SIZES = [("g", None, None, None, None)]


def function(language, kind):
    body = f"BEGIN RETURN {SHOP}; END" if language == "plpgsql" else f"SELECT {SHOP}"
    return f"CREATE FUNCTION shop() RETURNS int LANGUAGE {language} {kind} AS $${body}$$;"


POLICY = SECURED.format(f"shop = {SHOP}")
WAYS = {
    "policy": (POLICY, EDGES),
    "policy with a function": (function("plpgsql", "VOLATILE") + SECURED.format("shop = shop()"), EDGES),
    "policy in a CTE": (POLICY, f"WITH t AS MATERIALIZED ({EDGES}) TABLE t"),
    "policy in a sublink": (
        POLICY,
        "SELECT a, a + 1 FROM (VALUES (1), (3), (4)) v (a) WHERE a IN (SELECT src FROM ties)",
    ),
    "policy under a view": (f"{POLICY}; CREATE VIEW v WITH (security_invoker) AS {EDGES}", "TABLE v"),
    "policy under a function": (
        f"{POLICY}; CREATE FUNCTION f() RETURNS TABLE (a int, b int) LANGUAGE sql STABLE AS '{EDGES}'",
        "SELECT * FROM f()",
    ),
    "policy on partitions": (
        "ALTER TABLE ties RENAME TO part; CREATE TABLE ties (LIKE part) PARTITION BY LIST (shop);"
        f"ALTER TABLE ties ATTACH PARTITION part DEFAULT; {POLICY}",
        EDGES,
    ),
    "view": (f"CREATE VIEW v AS {EDGES} WHERE shop = {SHOP}; CREATE VIEW w AS TABLE v", "TABLE w"),
    "query": ("SELECT", f"{EDGES} WHERE shop = (SELECT {SHOP})"),
    "pg_settings": (
        "SELECT",
        f"{EDGES} JOIN pg_settings ON name = 'application_name' AND setting = shop::text",
    ),
    "stable function": (function("sql", "STABLE"), f"{EDGES} WHERE shop = shop()"),
    "function that claims to be immutable": (
        function("plpgsql", "IMMUTABLE"),
        f"{EDGES} WHERE shop = shop()",
    ),
    "aggregate": (
        f"CREATE FUNCTION step(int) RETURNS int RETURN {SHOP}; CREATE AGGREGATE shop(*) (sfunc = step, stype = int)",
        f"{EDGES} WHERE shop = (SELECT shop(*))",
    ),
}


@pytest.mark.parametrize("way", WAYS)
def test_each_tenant_gets_its_own_graph(app, admin, way):
    setup, query = WAYS[way]
    admin.execute(setup)
    app.execute("SET application_name = '1'")
    assert keep(app, query) == 1
    for shop, wanted in [(2, SECOND), (1, FIRST), (2, SECOND)]:
        app.execute(f"BEGIN; SET LOCAL app.shop = {shop}; SET LOCAL application_name = '{shop}'")
        assert seen(app) == wanted
        assert sizes(app) == NO_SIZES
        app.execute("COMMIT")


def test_mutual_applies_to_each_reading(app, admin):
    admin.execute(POLICY)
    assert keep(app, mutual=True) == 0
    app.execute("SET app.shop = 2")
    assert seen(app) == [[4, 5]]


def test_the_tenant_changes_within_a_statement(app, admin):
    admin.execute(POLICY)
    keep(app)
    each = "SELECT set_config('app.shop', shop::text, true), kplex_count('g', 1, 2) FROM unnest('{1, 2, 1}'::int[]) shop"
    assert app.execute(each) == [("1", 1), ("2", 2), ("1", 1)]
    app.execute(
        "BEGIN; DECLARE c CURSOR FOR SELECT kplex_count('g', 1, 2) FROM generate_series(1, 2); FETCH c"
    )
    app.execute("SET LOCAL app.shop = 2")
    assert app.execute("FETCH c") == [(2,)]


@pytest.mark.parametrize("count", ["kplex_count('g', 1, 2)", "(SELECT count(*) FROM kplex('g', 1, 2))"])
def test_a_tenant_that_is_not_in_a_setting(app, admin, count):
    admin.execute(
        "CREATE SEQUENCE turn; GRANT ALL ON turn TO PUBLIC;" + SECURED.format("shop = currval('turn')")
    )
    app.execute(f"""
        CREATE FUNCTION counts() RETURNS bigint[] LANGUAGE plpgsql AS $$
        DECLARE counts bigint[];
        BEGIN
            FOR shop IN 1..2 LOOP
                PERFORM setval('turn', shop);
                counts := counts || {count};
            END LOOP;
            RETURN counts;
        END $$""")
    app.execute("SELECT setval('turn', 1)")
    keep(app)
    assert app.execute("SELECT counts()") == [([1, 2],)]


@pytest.mark.parametrize(
    ("setup", "query"),
    [
        (SECURED.format("shop IN (SELECT shop FROM members)"), EDGES),
        (f"CREATE VIEW v AS {EDGES} JOIN members USING (shop) WHERE who = current_user", "TABLE v"),
        (f"CREATE VIEW v WITH (security_barrier) AS {EDGES} JOIN members USING (shop)", "TABLE v"),
    ],
)
def test_a_table_of_members(app, admin, setup, query):
    admin.execute(f"CREATE TABLE members AS SELECT 1 AS shop, '{admin.schema}_app' AS who; {setup}")
    keep(app, query)
    admin.execute("UPDATE members SET shop = 2")
    assert seen(app) == SECOND


@pytest.mark.parametrize("table", ["mine", "anyones"])
def test_a_temporary_table(app, table):
    app.execute("CREATE TABLE anyones (shop int); CREATE TEMP TABLE mine () INHERITS (anyones)")
    app.execute("INSERT INTO mine VALUES (1)")
    keep(app, f"{EDGES} JOIN {table} USING (shop)")
    app.execute("UPDATE mine SET shop = 2")
    assert seen(app) == SECOND


def test_a_write_within_a_statement_counts(app):
    app.execute("""
        CREATE TEMP TABLE mine AS SELECT 1 AS shop;
        CREATE FUNCTION shop() RETURNS int LANGUAGE sql AS 'TABLE mine';
        CREATE FUNCTION enter(int) RETURNS int LANGUAGE sql AS 'UPDATE mine SET shop = $1 RETURNING shop'""")
    keep(app, f"{EDGES} WHERE shop = shop()")
    assert app.execute("SELECT enter(n), kplex_count('g', 1, 2) FROM generate_series(1, 2) n") == [
        (1, 1),
        (2, 2),
    ]
    app.execute("BEGIN; DECLARE c CURSOR FOR SELECT kplex_count('g', 1, 2) FROM generate_series(1, 2)")
    app.execute("SAVEPOINT s; SELECT enter(1); FETCH c; ROLLBACK TO s")
    assert app.execute("FETCH c") == [(2,)]


@pytest.mark.parametrize("table", ["far", "whole"])
def test_a_foreign_table(app, admin, table):
    def write(row):
        admin.execute(f"COPY (VALUES {row}) TO '{admin.folder}/ties'")

    admin.execute(f"""
        CREATE EXTENSION IF NOT EXISTS file_fdw; CREATE SERVER {admin.schema} FOREIGN DATA WRAPPER file_fdw;
        CREATE TABLE whole (src int, dst int) PARTITION BY LIST (src);
        CREATE FOREIGN TABLE far PARTITION OF whole DEFAULT SERVER {admin.schema} OPTIONS (filename '{admin.folder}/ties')""")
    write((1, 2))
    keep(app, f"TABLE {table}")
    write((3, 4))
    assert seen(app) == [[3, 4]]


def test_a_schema_for_each_tenant(app, admin):
    s = admin.schema
    admin.execute(f"CREATE SCHEMA {s}_2 AUTHORIZATION {s}_app")
    app.execute(
        f"CREATE TABLE {s}_2.ties AS SELECT * FROM ties WHERE shop = 2; DELETE FROM ties WHERE shop = 2"
    )
    keep(app)
    app.execute(f"SET search_path = {s}_2, public")
    assert sizes(app) == NO_SIZES and seen(app) == SECOND
    app.execute("SET search_path = public")
    with pytest.raises(app.error, match='"ties" does not exist(.|\n)*kept graph "g"'):
        seen(app)
    app.execute(f"SET search_path = {s}, public")
    assert seen(app) == FIRST
    app.execute("CREATE TEMP TABLE ties AS SELECT 8 AS src, 9 AS dst")
    assert seen(app) == [[8, 9]]
    app.execute("DISCARD TEMP")
    assert seen(app) == FIRST


@pytest.mark.parametrize(
    ("before", "change"),
    [
        ("SELECT", POLICY),
        (f"{POLICY}; ALTER ROLE {{s}}_app BYPASSRLS", "ALTER ROLE {s}_app NOBYPASSRLS"),
        (f"{POLICY}; ALTER TABLE ties OWNER TO {{s}}_app", "ALTER TABLE ties FORCE ROW LEVEL SECURITY"),
        (SECURED.format("true"), "ALTER POLICY own ON ties USING (shop = 1)"),
        ("SELECT", "CREATE OR REPLACE VIEW v AS SELECT src, dst FROM ties WHERE shop < 2"),
        ("SELECT", "DROP VIEW v; CREATE TABLE v AS SELECT 1 AS src, 2 AS dst"),
    ],
)
def test_a_later_change_of_definition_counts(app, admin, before, change):
    admin.execute(f"CREATE VIEW v WITH (security_invoker) AS {EDGES} WHERE shop < 3")
    admin.execute(before.format(s=admin.schema))
    assert keep(app, "TABLE v") == 3
    admin.execute(change.format(s=admin.schema))
    assert sizes(app) == NO_SIZES and seen(app) == FIRST


@pytest.mark.parametrize("is_secured", [False, True])
@pytest.mark.parametrize(
    ("right", "grantee"),
    [
        ("SELECT ON ties", "{s}_readers"),
        ("SELECT (a) ON columns", "{s}_readers"),
        ("SELECT ON v", "{s}_readers"),
        ("USAGE ON SCHEMA {s}", "{s}_readers"),
        ("EXECUTE ON FUNCTION plus", "PUBLIC"),
        ("{s}_readers", "{s}_app"),
    ],
)
def test_a_revoke_counts_at_the_next_call(app, admin, right, grantee, is_secured):
    s = admin.schema
    right, grantee = right.format(s=s), grantee.format(s=s)
    admin.execute(f"""
        CREATE VIEW v AS SELECT 1 AS b; CREATE TABLE columns AS SELECT 0 AS a;
        REVOKE ALL ON columns FROM {s}_readers; GRANT SELECT (a) ON columns TO {s}_readers;
        CREATE FUNCTION plus(int, int) RETURNS int LANGUAGE internal IMMUTABLE STRICT AS 'int4pl';
        {POLICY if is_secured else ""}""")
    keep(app, f"SELECT {s}.plus(src, a), dst FROM {s}.ties, {s}.columns, {s}.v WHERE shop = b")
    app.execute(
        "BEGIN; DECLARE c CURSOR FOR SELECT kplex_count('g', 1, 2) FROM generate_series(1, 2); FETCH c"
    )
    admin.execute(f"REVOKE {right} FROM {grantee}")
    with pytest.raises(app.error, match="permission denied"):
        app.execute("FETCH c")
    app.execute("ROLLBACK")
    with pytest.raises(app.error, match="permission denied"):
        seen(app)
    assert sizes(app) == NO_SIZES
    admin.execute(f"GRANT {right} TO {grantee}")
    assert seen(app) == FIRST


@pytest.mark.parametrize(
    "query",
    [
        f"{EDGES} WHERE shop = 1",
        "SELECT src, dst FROM v JOIN (VALUES (1)) AS t (shop) USING (shop)",
        f"{EDGES} WHERE shop = 1 AND now() - interval '1 day' < current_date + 1 AND random() < 2",
        "SELECT ('' || src)::int, concat(dst)::int FROM ties WHERE shop = 1",
        "SELECT min(src), max(dst) FROM ties GROUP BY shop HAVING shop = 1",
    ],
)
def test_an_ordinary_table_is_not_read_again(app, admin, query):
    admin.execute("CREATE VIEW v AS TABLE ties")
    keep(app, query)
    admin.execute("TRUNCATE ties; ALTER TABLE ties ADD note text; CREATE INDEX ON ties (src); ANALYZE ties")
    app.execute(f"SET app.shop = 2; SET search_path = public, {admin.schema}; CREATE TEMP TABLE other ()")
    assert seen(app) == FIRST and sizes(app) == [("g", 2, 1, True, True)]


def test_only_its_owner_keeps_the_graph_of_a_dropped_table(app, admin):
    app.execute(f"CREATE TABLE staged AS {EDGES} WHERE shop = 1")
    keep(app, "TABLE staged")
    app.execute("DROP TABLE staged")
    assert seen(app) == FIRST
    app.execute("BEGIN; SET LOCAL search_path = public")
    assert sizes(app) == NO_SIZES
    app.execute(f"ROLLBACK; CREATE TABLE staged AS {EDGES} WHERE shop = 2")
    assert seen(app) == SECOND

    keep(app)
    admin.execute(f"REVOKE ALL ON ties FROM {admin.schema}_readers; DROP TABLE ties")
    with pytest.raises(app.error, match='"ties" does not exist'):
        seen(app)

    app.execute("CREATE TEMP TABLE mine AS VALUES (1, 2)")
    keep(app, "TABLE mine")
    app.execute("DISCARD TEMP")
    with pytest.raises(app.error, match='"mine" does not exist'):
        seen(app)
    assert app.drop("g")


def test_the_planner_knows_nothing_of_another_tenant(app, admin):
    admin.execute(f"INSERT INTO ties SELECT 2, n, -n FROM generate_series(10, 999) AS n; {POLICY}")

    def estimate():
        return app.execute("EXPLAIN (FORMAT JSON) SELECT * FROM kplex('g', 1, 2)")[0][0][0]["Plan"][
            "Plan Rows"
        ]

    keep(app)
    own = estimate()
    app.execute("SET app.shop = 2")
    keep(app)
    app.execute("SET app.shop = 1")
    assert estimate() == own


@pytest.mark.parametrize(
    "statement",
    [
        "SELECT count(*) FROM generate_series(1, 5) AS n, kplex('g', 1, 2, containing => ARRAY[n])",
        "SELECT kplex_count('g', 1, 2, containing => ARRAY[n]), kplex_count('g', 1, 1) FROM generate_series(1, 5) AS n",
        "INSERT INTO ties SELECT 3, n, size FROM generate_series(1, 5) AS n, kplex('g', 1, 2, containing => ARRAY[n])",
    ],
)
def test_a_join_reads_once(app, statement):
    readings = []
    app.link.add_notice_handler(readings.append)
    app.execute(
        "CREATE FUNCTION noted() RETURNS bool LANGUAGE plpgsql AS 'BEGIN RAISE NOTICE ''!''; RETURN true; END'"
    )
    keep(app, f"{EDGES} WHERE (SELECT noted())")
    app.execute(statement)
    assert len(readings) == 2


def test_a_tenants_rows_take_no_room_after_their_statement(app, admin):
    admin.execute(f"INSERT INTO ties SELECT 1, n, -n FROM generate_series(10, 9999) AS n; {POLICY}")
    admin.execute(f"GRANT SET ON PARAMETER kplex.max_kept_memory TO {admin.schema}_app")
    app.execute("SET kplex.max_kept_memory = '1MB'")
    app.execute(f"SELECT kplex_load('a', '{EDGES}')")
    app.execute(
        f"DO $$ DECLARE n bigint := kplex_load('b', '{EDGES}') + kplex_count('a', 1, 3); BEGIN END $$"
    )
    assert keep(app) == 9991
