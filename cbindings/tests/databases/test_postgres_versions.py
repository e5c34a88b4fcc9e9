"""Databases of the extension's earlier versions. The files in stored/ were made by the release of 1.1."""

from contextlib import closing
from pathlib import Path

import pytest
from on_postgres import Postgres

STORED = Path(__file__).parent / "stored"
FUNCTIONS = """
    SELECT proname || '(' || pg_get_function_arguments(p.oid) || ') ' || pg_get_function_result(p.oid)
    FROM pg_proc AS p JOIN pg_depend ON objid = p.oid AND deptype = 'e' WHERE proname LIKE 'kplex%' ORDER BY proname"""
MAY_CALL = """
    SELECT proname, rolname FROM pg_proc, pg_roles WHERE proname IN ('kplex_sizes', 'kplex_pairs', 'kplex_count')
    AND rolname IN ('analyst', 'outsider') AND has_function_privilege(rolname, pg_proc.oid, 'EXECUTE') ORDER BY 1, 2"""


@pytest.fixture(scope="module")
def database(connect):
    with closing(connect()) as db:
        db.execute("CREATE ROLE analyst; CREATE ROLE outsider")
        opened = []

        def database(script):
            name = f"version_{len(opened)}"
            db.execute(f"CREATE DATABASE {name}")
            db.run("psql", "-Xq", "-v", "ON_ERROR_STOP=1", name, script=script)
            opened.append(Postgres(db.folder, database=name))
            return opened[-1]

        yield database
        for each in opened:
            each.close()


def dumped(db):
    return db.run("pg_dump", db.link.info.dbname)


def at_version_1_1(dump):
    """The manual's step for a dump that was made before 1.2."""
    return dump.replace(
        "CREATE EXTENSION IF NOT EXISTS kplex WITH", "CREATE EXTENSION kplex WITH VERSION '1.1'"
    )


def test_version_1_1_has_the_functions_of_its_release(database):
    made = database("CREATE EXTENSION kplex VERSION '1.1'").execute(FUNCTIONS)
    assert [row[0] for row in made] == (STORED / "postgres-1.1-functions.txt").read_text().splitlines()


@pytest.mark.parametrize("version", ["1.0", "1.1"])
def test_an_update_gives_what_a_new_database_has(database, version):
    new = database("CREATE EXTENSION kplex").execute(FUNCTIONS)
    updated = database(f"CREATE EXTENSION kplex VERSION '{version}'; ALTER EXTENSION kplex UPDATE")
    assert updated.execute(FUNCTIONS) == new
    assert updated.execute("SELECT count(*) FROM pg_proc WHERE proname LIKE 'kplex%'") == [(len(new),)]
    assert not any("_with" in row[0] for row in new)


def test_views_and_rights_of_1_0_survive(database):
    old = database("""
        CREATE SCHEMA plugins; CREATE EXTENSION kplex VERSION '1.0' SCHEMA plugins; SET search_path = public, plugins;
        CREATE TABLE knows AS VALUES (1, 2), (2, 3);
        CREATE VIEW listed AS SELECT members FROM kplex('TABLE public.knows', 1, 2, '{3}');
        CREATE MATERIALIZED VIEW counted AS SELECT kplex_count('TABLE public.knows', k => 1, min_size => 2);
        REVOKE EXECUTE ON FUNCTION kplex_sizes FROM PUBLIC""")
    views = "SELECT *, has_function_privilege('outsider', 'plugins.kplex_sizes'::regproc, 'EXECUTE') FROM listed, counted"
    assert old.execute(views) == [([2, 3], 2, False)]
    late = database(at_version_1_1(dumped(old)))
    for each in old, late:
        each.execute("ALTER EXTENSION kplex UPDATE")
    for each in old, late, database(dumped(old)):
        each.execute("REFRESH MATERIALIZED VIEW counted")
        assert each.execute(views) == [([2, 3], 2, False)]
        assert each.execute("SELECT plugins.kplex_count('TABLE knows', 1, 2, '{\"max_size\": 2}')") == [(2,)]


def test_views_and_rights_of_1_1_survive(database):
    def assert_whole(db):
        db.execute("REFRESH MATERIALIZED VIEW counted")
        assert db.execute("SELECT * FROM listed, listed_with, counted_with, counted") == [
            ([2, 3], [1, 2], 2, 2)
        ]
        # A group needs four members.
        db.execute("INSERT INTO knows VALUES (3, 4), (4, 1)")
        assert db.execute("TABLE scored") == [(1, 4, 4, 2 / 3, 0)]
        db.execute("DELETE FROM knows WHERE 4 IN (column1, column2)")
        allowed = [("kplex_count", "analyst"), ("kplex_count", "outsider"), ("kplex_pairs", "analyst")]
        assert db.execute(MAY_CALL) == allowed

    old = database(at_version_1_1((STORED / "postgres-1.1.sql").read_text()))
    assert_whole(old)
    old.execute("ALTER EXTENSION kplex UPDATE")
    assert_whole(old)
    restored = database(dumped(old))
    assert_whole(restored)
    assert_whole(database(dumped(restored)))
    restored.execute("DROP EXTENSION kplex CASCADE")
    assert restored.execute("SELECT proname FROM pg_proc WHERE proname LIKE 'kplex%'") == []
