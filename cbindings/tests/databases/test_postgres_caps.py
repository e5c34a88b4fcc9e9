"""The administrator's caps on a server that has not preloaded the library."""

import on_postgres
import pytest
from on_postgres import Postgres

# Each cap is set in some places, of which the last counts.
PLACES = {
    "file": ("guest", "postgres", "kplex.max_threads", "3"),
    "system": ("guest", "postgres", "kplex.max_memory", "10MB"),
    "command line": ("guest", "postgres", "kplex.max_kept_memory", "5MB"),
    "database": ("guest", "capped", "kplex.max_threads", "2"),
    "role": ("modest", "postgres", "kplex.max_threads", "1"),
}
COUNT = "SELECT kplex_count('VALUES (1, 2)', 1, 2)"


@pytest.fixture(scope="module")
def folder():
    with on_postgres.start("kplex.max_threads = 3", command_line="-c kplex.max_kept_memory=5MB") as connect:
        owner = connect()
        owner.execute(f"""
            CREATE ROLE guest LOGIN; CREATE ROLE modest LOGIN; ALTER ROLE modest SET kplex.max_threads = 1;
            CREATE ROLE trusted LOGIN; GRANT SET ON PARAMETER kplex.max_threads TO trusted;
            CREATE ROLE mistyped LOGIN; ALTER ROLE mistyped SET kplex.max_memory = '10 megs';
            CREATE FUNCTION loosely() RETURNS bigint LANGUAGE sql
                SET kplex.max_threads = 99 SET kplex.max_memory = 99 SET kplex.max_kept_memory = 99 AS $${COUNT}$$;
            CREATE FUNCTION in_parallel(query text) RETURNS text LANGUAGE plpgsql PARALLEL SAFE
                AS 'DECLARE answer text; BEGIN EXECUTE query INTO answer; RETURN answer; END'""")
        owner.execute("LOAD 'kplex'")
        owner.execute("ALTER SYSTEM SET kplex.max_memory = '10MB'")
        owner.execute("SELECT pg_reload_conf()")
        owner.close()
        other = Postgres(owner.folder, database="template1")
        other.execute("CREATE DATABASE capped TEMPLATE postgres")
        other.execute("ALTER DATABASE capped SET kplex.max_threads = 2")
        other.close()
        yield owner.folder


def force_parallel(db):
    name = "debug_parallel_query" if db.link.info.server_version >= 160000 else "force_parallel_mode"
    db.execute(f"SET {name} = on")


@pytest.mark.parametrize(
    "statement",
    [
        "SET {cap} = 99",
        "BEGIN; SET LOCAL {cap} = 99",
        "BEGIN; SET {cap} = 98; SAVEPOINT s; SET LOCAL {cap} = 99",
        "SELECT set_config('{cap}', '99', false)",
        "SET {cap} = 'nonsense'",
        "SELECT loosely()",
    ],
)
@pytest.mark.parametrize("place", PLACES)
def test_a_cap_holds_against_a_clients_setting(folder, place, statement):
    user, database, cap, value = PLACES[place]
    client = Postgres(folder, user, database)
    client.execute(statement.format(cap=cap))
    for ending in ["COMMIT", "RESET ALL", "SELECT"]:
        assert client.execute(f"{COUNT}, current_setting($1)", cap) == [(1, value)]
        client.execute(ending)
    client.close()


@pytest.mark.parametrize("place", PLACES)
def test_a_connection_whose_options_replace_a_cap_cannot_search(folder, place):
    user, database, cap, _ = PLACES[place]
    client = Postgres(folder, user, database, options=f"-c {cap.upper()}=99")
    for statement in [COUNT, "SELECT kplex_load('g', 'VALUES (1, 2)')", f"RESET ALL; {COUNT}"]:
        with pytest.raises(client.error, match=f'"{cap}" was refused'):
            client.execute(statement)
    client.close()


def test_a_cap_that_is_not_valid_does_not_become_the_default(folder):
    client = Postgres(folder, "mistyped")
    with pytest.raises(client.error, match='"kplex.max_memory" was refused(.|\n)*not valid'):
        client.execute(COUNT)
    client.close()


@pytest.mark.parametrize(
    ("user", "setting"),
    [("postgres", "kplex.max_threads"), ("trusted", "kplex.max_threads"), ("guest", "kplex.threads")],
)
def test_a_connections_options_set_what_its_role_may(folder, user, setting):
    client = Postgres(folder, user, options=f"-c {setting}=5")
    assert client.execute(f"{COUNT}, current_setting($1)", setting) == [(1, "5")]
    client.close()


def test_the_caps_hold_when_a_parallel_query_loads_the_library(folder):
    client = Postgres(folder, "guest")
    force_parallel(client)
    client.execute("SET max_parallel_workers = 0; SELECT in_parallel('SELECT kplex_version()')")
    assert client.execute(f"{COUNT}, current_setting('kplex.max_threads')") == [(1, "3")]
    client.close()


def test_a_parallel_worker_does_not_search(folder):
    client = Postgres(folder, "guest")
    force_parallel(client)
    client.execute("SET kplex.max_threads = 99")
    with pytest.raises(client.error, match="kplex search during a parallel operation"):
        client.execute("SELECT in_parallel($1)", COUNT)
    client.close()
