import ctypes
import itertools
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import known
import neo4j
import psutil
import pytest
from on_neo4j import PASSWORD, Neo4j
from pages import examples, in_readme
from watch import eventually, search_threads


def test_every_question_is_a_procedure_with_the_librarys_columns(db):
    library = ctypes.CDLL(known.TARGET / "release/libkplex.so")
    library.kplex_question_at.restype = library.kplex_question_column.restype = ctypes.c_void_p
    library.kplex_question_name.restype = library.kplex_field_name.restype = ctypes.c_char_p

    def each(function, *arguments):
        found = (function(*arguments, ctypes.c_size_t(i)) for i in itertools.count())
        return list(map(ctypes.c_void_p, itertools.takewhile(bool, found)))

    procedures = dict(db.execute("SHOW PROCEDURES YIELD name, returnDescription"))
    assert len(each(library.kplex_question_at)) >= 13
    for question in each(library.kplex_question_at):
        columns = procedures["kplex." + library.kplex_question_name(question).decode()]
        expected = map(library.kplex_field_name, each(library.kplex_question_column, question))
        assert [column["name"].encode() for column in columns] == list(expected)


@pytest.fixture(scope="module")
def office(connect):
    db = connect()
    db.execute("""
        CREATE (a:Staff {id: 'a'}), (b:Staff:Guest {id: 'b'}), (c:Guest {id: 'c'}), (:Staff {id: 'd'}), (e:Pet {id: 'e'}),
        (a)-[:MAILS {weight: 5, n: 1}]->(b), (b)-[:MAILS {weight: 0.5, n: 9}]->(c), (c)-[:CALLS]->(a), (a)-[:MAILS]->(e)""")
    db.close()


def names(db, graph="office"):
    return ["".join(sorted(plex)) for plex in db.members(graph, 1, 1, sorted=True)]


@pytest.mark.parametrize(
    ("arguments", "plexes"),
    [
        ("['Staff'], []", ["ab", "d"]),
        ("['Staff', 'Guest', 'Staff'], []", ["abc", "d"]),
        ("['Staff', 'Guest'], ['MAILS', 'MAILS']", ["ab", "bc", "d"]),
        ("['Staff', 'Guest'], ['MAILS'], {min_weight: 1}", ["ab", "c", "d"]),
        ("['Staff', 'Guest'], ['MAILS'], {min_weight: 9, weight_property: 'n'}", ["bc", "a", "d"]),
    ],
)
def test_labels_types_and_weights(db, office, arguments, plexes):
    db.execute(f"CALL kplex.load('office', {arguments})")
    assert names(db) == plexes


def test_a_weight_of_32_bits_is_compared_in_32(db):
    db.execute("CREATE (:Light)-[tie:E]->(:Light) WITH tie CALL probe.set_float(tie, 0.7) RETURN 1")
    edges = "CALL kplex.load('light', ['Light'], [], {min_weight: $1}) YIELD edges RETURN edges"
    assert [db.execute(edges, least) for least in (0.7, 0.7001)] == [[(1,)], [(0,)]]


def test_the_pairs_of_a_query(db, office):
    query = "MATCH (a:Staff)-[:MAILS]->()-[:MAILS]->(c {id: $id}) RETURN a, c"
    db.execute("CALL kplex.load_query('office', $1, {parameters: {id: 'c'}})", query)
    assert names(db) == ["ac"]
    assert db.execute("CALL kplex.count($1, 1, 2, {parameters: {id: 'x'}})", query) == [(0,)]


@pytest.mark.parametrize(
    ("call", "message"),
    [
        ("load('bad', ['Stuff'], [])", 'no label "Stuff"'),
        ("load('bad', [null], [])", 'no label "null"'),
        ("load('bad', [], ['MALES'])", 'no relationship type "MALES"'),
        ("load('bad', null, [])", "list of labels is null"),
        ("load(null, [], [])", "letters, digits and _"),
        ("load('bad', ['Staff', 'Pet'], [], {min_weight: 1})", 'has no number in "weight"'),
        ("load('bad', [], [], {min_weight: 'x'})", 'min_weight is "x"'),
        ("load('bad', [], [], {k: 2})", 'a load has no option "k"'),
        ("list(null, 1, 2)", "the graph is null"),
        ("list('RETURN 1, 2', 1, 2)", 'row 1 .* has 1 in column "1", which must hold nodes'),
        ("list('RETURN 1', 1, 2)", "2 columns, or 3 with a weight, but gives 1"),
        ("list('MATCH (a:Pet) OPTIONAL MATCH (a)-->(b) RETURN a, b', 1, 2)", 'null in column "b"'),
        ("list('MATCH (', 1, 2)", "Invalid input"),
        ("list('CREATE (a:Made) RETURN a, a AS b', 1, 2)", "not allowed"),
        ("list('g', 1, 2, {containing: [1]})", "must hold nodes"),
        ("list('g', 1, 2, {threads: {a: 1}})", "cannot be a map"),
        ("list('g', 1, 2, {k: 2})", "k is given twice"),
        ("list('g', date(), 2)", "must be an integer"),
        ("list('g\\u0000x', 1, 2)", "NUL character"),
        ("check('g', 1, reduce(list = [], i IN range(1, 200) | [list]))", "must be a list of keys"),
    ],
)
def test_bad_input_is_named(db, office, call, message):
    with pytest.raises(db.error, match=message):
        db.execute(f"CALL kplex.{call}")
    assert db.execute("MATCH (n:Made) RETURN n") == []


def test_a_query_that_calls_itself(db):
    query = "CALL kplex.pairs($q, 1, 2, {parameters: {q: $q}}) YIELD u, v RETURN u, v"
    with pytest.raises(db.error, match="nested more than 16"):
        db.execute(query.replace("$q", "$1"), query)


def test_the_callers_transaction_is_read(db):
    with db.driver.session() as session, session.begin_transaction() as transaction:
        transaction.run("CREATE (:Draft)-[:E]->(:Draft)")
        assert transaction.run("CALL kplex.count('MATCH (a:Draft)-->(b) RETURN a, b', 1, 2)").value() == [1]
        transaction.rollback()


def test_only_what_needs_no_transaction_is_thread_safe(db):
    safe = [name for (name,) in db.execute("CALL probe.thread_safe()") if name.startswith("kplex.")]
    assert safe == ["kplex.version"]


@pytest.mark.parametrize(
    ("default", "caller", "own", "language"),
    [
        (5, "CYPHER 25", "", 25),
        (5, "CYPHER 25", "CYPHER runtime=slotted /* CYPHER 5 */", 25),
        (5, "CYPHER 25", "// old\n cypher runtime = slotted CYPHER /**/ 5", 5),
        (5, "", "CYPHER 25", 25),
        (5, "", "", 5),
        (25, "", "", 25),
        (25, "CYPHER 5", "", 5),
        (25, "", "PROFILE CYPHER 5", 5),
    ],
)
def test_an_edge_query_has_its_own_language_or_else_the_callers(db, office, default, caller, own, language):
    if db.execute("CALL dbms.components() YIELD versions RETURN versions[0]")[0][0].startswith("5."):
        pytest.skip("Neo4j 5 has one language")
    query = f"{own} MATCH (a:Pet)--(b) FILTER b:Staff RETURN a, b"
    db.administer(f"ALTER DATABASE neo4j SET DEFAULT LANGUAGE CYPHER {default}")
    try:
        for call in ["count($1, 1, 2) YIELD count AS n", "load_query('office', $1) YIELD edges AS n"]:
            if language == 25:
                assert db.execute(f"{caller} CALL kplex.{call} RETURN n", query) == [(1,)]
            else:
                with pytest.raises(db.error, match="Invalid input 'FILTER'"):
                    db.execute(f"{caller} CALL kplex.{call} RETURN n", query)
    finally:
        db.administer("ALTER DATABASE neo4j SET DEFAULT LANGUAGE CYPHER 5")


@pytest.fixture
def nothing_kept(db):
    db.execute("""CALL kplex.admin.graphs() YIELD database, user, name
        CALL kplex.admin.drop(database, user, name) YIELD dropped RETURN dropped""")
    # A dropped user's graphs are not listed, and go with the next sweep.
    assert eventually(lambda: listeners(db) == 0)


def listeners(db):
    return db.execute("CALL probe.listeners()")[0][0]


@pytest.fixture
def log_in(db):
    """Connects as a user, who is made if need be and lasts for one test."""
    connections = {}

    def log_in(user):
        db.administer(f"CREATE USER {user} IF NOT EXISTS SET PASSWORD '{PASSWORD}' CHANGE NOT REQUIRED")
        connection = Neo4j(db.server, user)
        connections[connection] = user
        return connection

    yield log_in
    for connection, user in connections.items():
        connection.close()
        db.administer(f"DROP USER {user} IF EXISTS")


def assert_has_no_graph(user, kept):
    assert user.execute(user.graphs_query) == [] and not user.drop(kept)
    with pytest.raises(user.error, match=f'no graph named "{kept}"'):
        user.call("kplex_count", kept, 1, 2)


def test_only_an_administrator_reaches_the_graphs_of_others(db, load, log_in, nothing_kept):
    graph, guest = load([(1, 2)]), log_in("guest")
    assert_has_no_graph(guest, db.keep("private", graph))
    kept = guest.keep("private", graph)
    for call in ["graphs()", "drop('neo4j', 'neo4j', 'private')"]:
        with pytest.raises(db.error, match="only a user in kplex.administrators"):
            guest.execute(f"CALL kplex.admin.{call}")
    listed = [row[:5] for row in db.execute("CALL kplex.admin.graphs()")]
    assert listed == [("neo4j", user, "private", 2, 1) for user in ["guest", "neo4j"]]
    drops = [("other", "guest"), ("neo4j", None), ("neo4j", "guest"), ("neo4j", "guest")]
    dropped = [db.execute("CALL kplex.admin.drop($1, $2, 'private')", *whose)[0][0] for whose in drops]
    assert dropped == [False, False, True, False]
    assert_has_no_graph(guest, kept)
    assert db.drop(kept)


def test_a_dropped_users_graphs_pass_to_no_one(db, load, log_in):
    graph, first = load([(1, 2)]), log_in("guest")
    kept = first.keep("private", graph)
    db.administer("DROP USER guest")
    second = log_in("guest")
    assert_has_no_graph(second, kept)
    second.keep(kept, graph)
    with pytest.raises(db.error, match="has been dropped"):
        first.call("kplex_count", kept, 1, 2)


def test_a_dropped_users_memory_comes_back(db, load, log_in, nothing_kept):
    large, guest = load(known.triples(60)), log_in("guest")
    with pytest.raises(db.error, match="max_kept_memory allows"):
        guest.execute(
            f"UNWIND range(1, 200) AS i CALL kplex.load('g' + i, ['{large}'], []) YIELD name RETURN name"
        )
    db.administer("DROP USER guest")
    assert eventually(lambda: listeners(db) == 0)
    assert db.drop(db.keep("large", large))


def test_a_renamed_user_keeps_their_graphs(db, load, log_in):
    before = log_in("guest")
    kept = before.keep("private", load([(1, 2)]))
    db.administer("RENAME USER guest TO visitor")
    assert_has_no_graph(log_in("guest"), kept)
    assert log_in("visitor").members(kept, 1, 2) == before.members(kept, 1, 2) == [[1, 2]]


TRIANGLE = "CREATE (a:Brief {id: 1})-[:E]->(:Brief {id: 2})-[:E]->(:Brief {id: 3})-[:E]->(a)"
NODE_IDS = "MATCH (n:Brief) RETURN elementId(n) ORDER BY n.id"
DELETE = "MATCH (n:Brief) DETACH DELETE n"
EDGES = "MATCH (a:Brief)-->(b) RETURN a, b"
LOAD = "CALL kplex.load('brief', ['Brief'], [])"
LIST = "CALL kplex.list('brief', 1, 3) YIELD members UNWIND members AS n RETURN n.id ORDER BY n.id"
WHOLE = [(1,), (2,), (3,)]


@pytest.fixture
def no_triangle(db):
    db.execute(DELETE)


@pytest.fixture
def triangle(db, no_triangle):
    db.execute(TRIANGLE)
    return [node for (node,) in db.execute(NODE_IDS)]


def reuse(db, nodes):
    """Makes strangers until they have these element ids."""

    def are_taken():
        db.administer("CALL probe.free_ids()")
        db.execute("UNWIND range(1, 200) AS i CREATE (:Stranger {id: -i})")
        return db.execute("MATCH (n:Stranger) WHERE elementId(n) IN $1 RETURN count(n)", nodes) == [
            (len(nodes),)
        ]

    assert any(are_taken() for _ in range(500))


def must_load_again():
    return pytest.raises(Neo4j.error, match='the graph "brief" .*: load it again')


@contextmanager
def transaction(db):
    with db.driver.session(database="neo4j") as session, session.begin_transaction() as begun:
        yield begun


@contextmanager
def paused(db, statement, *parameters):
    """Runs a statement as far as the probe's pause, and afterwards to its end."""
    with ThreadPoolExecutor() as pool:
        running = pool.submit(db.execute, statement, *parameters)
        db.execute("CALL probe.await_pause()")
        try:
            yield
        finally:
            db.execute("CALL probe.resume()")
        running.result()


@pytest.mark.parametrize(
    ("load", "delete"),
    [
        (LOAD, DELETE),
        (f"CALL kplex.load_query('brief', '{EDGES}')", DELETE),
        (LOAD, "MATCH (n:Brief) CALL (n) { DETACH DELETE n } IN TRANSACTIONS OF 1 ROW"),
    ],
)
def test_a_member_is_never_the_node_that_took_its_id(db, triangle, load, delete):
    db.execute(load)
    db.execute(delete)
    with must_load_again():
        db.execute(LIST)
    reuse(db, triangle)
    with must_load_again():
        db.execute(LIST)
    db.execute(TRIANGLE)
    db.execute(load)
    assert db.execute(LIST) == WHOLE


def test_a_given_node_is_never_taken_for_the_one_whose_id_it_has(db, triangle):
    db.execute(LOAD)
    db.execute(DELETE)
    reuse(db, triangle)
    strangers = "MATCH (n) WHERE elementId(n) IN $1 WITH collect(n) AS nodes"
    for call in [
        "count('brief', 1, 3, {containing: nodes}) YIELD count",
        "for_each('brief', 1, nodes, 4) YIELD size",
        "check('brief', 1, [nodes]) YIELD verdict",
    ]:
        with must_load_again():
            db.execute(f"{strangers} CALL kplex.{call} RETURN 1", triangle)


def test_other_writes_leave_a_graph_as_it_was(db, triangle):
    db.execute("CREATE (:Brief {id: 4})")
    [(other,)] = db.execute("CREATE (n:Passing) RETURN elementId(n)")
    db.execute(LOAD)
    db.execute("MATCH (n:Passing) DELETE n")
    db.execute("MATCH (n:Brief)-[tie]->() SET n.unheard_of = 1, n:NewLabel DELETE tie")
    db.execute("CREATE INDEX FOR (n:NewLabel) ON (n.unheard_of)")
    db.execute("MATCH (n:Brief {id: 4}) DELETE n")
    db.execute("CALL probe.on_delete('fail')")
    with pytest.raises(db.error, match="the probe refuses"):
        db.execute(DELETE)
    reuse(db, [other])
    assert db.execute(LIST) == WHOLE
    holding = "MATCH (n) WHERE elementId(n) = $1 CALL kplex.count('brief', 1, 1, {containing: n}) YIELD count"
    assert db.execute(f"{holding} RETURN count", other) == [(0,)]


def test_a_delete_in_the_callers_own_transaction(db, triangle):
    db.execute(LOAD)
    with must_load_again(), transaction(db) as deleting:
        deleting.run(DELETE)
        assert db.execute(LIST) == WHOLE
        deleting.run(LIST).values()
    assert db.execute(LIST) == WHOLE


@pytest.mark.parametrize("ending", ["commit", "rollback", "delete"])
def test_a_load_of_nodes_that_are_not_committed(db, no_triangle, ending):
    with transaction(db) as loading:
        loading.run(TRIANGLE)
        nodes = loading.run(NODE_IDS).value()
        loading.run(LOAD).consume()
        assert loading.run(LIST).value() == [1, 2, 3]
        with must_load_again():
            db.execute("CALL kplex.count('brief', 1, 3)")
        if ending == "delete":
            loading.run(f"{DELETE} CREATE (:Passing)")
        elif ending == "rollback":
            loading.rollback()
    if ending == "commit":
        assert db.execute(LIST) == WHOLE
    else:
        reuse(db, nodes)
        with must_load_again():
            db.execute(LIST)


def test_a_delete_in_the_loading_transaction(db, triangle, nothing_kept):
    db.execute(f"{LOAD} YIELD name {DELETE}")
    reuse(db, triangle)
    with must_load_again():
        db.execute(LIST)


def test_a_load_in_an_inner_transaction(db, no_triangle):
    db.execute(f"CALL () {{ {TRIANGLE} WITH a {LOAD} YIELD name RETURN name }} IN TRANSACTIONS RETURN name")
    assert db.execute(LIST) == WHOLE


@pytest.mark.parametrize(
    "query",
    [
        f"{EDGES} UNION ALL CALL probe.pause() {EDGES}",
        "MATCH (a:Brief)-->(b) WITH collect([a, b]) AS pairs CALL probe.pause() UNWIND pairs AS p RETURN p[0], p[1]",
    ],
    ids=["after they are read", "before"],
)
def test_a_delete_that_commits_while_a_load_reads(db, triangle, nothing_kept, query):
    with paused(db, "CALL kplex.load_query('brief', $1)", query):
        db.execute(DELETE)
    reuse(db, triangle)
    with must_load_again():
        db.execute(LIST)


def test_a_load_waits_for_a_commit_that_began_before_any_graph_was_kept(db, triangle, nothing_kept):
    db.execute("CALL probe.on_delete('pause')")
    with ThreadPoolExecutor() as pool, paused(db, DELETE):
        loading = pool.submit(db.execute, f"{LOAD} YIELD vertices RETURN vertices")
        assert eventually(lambda: listeners(db) == 1)
    assert loading.result() == [(0,)]


@pytest.mark.parametrize("is_kept", [True, False])
def test_a_delete_that_commits_while_a_listing_streams(db, load, is_kept):
    graph = load(known.triples(8))
    statement = db.statement("kplex", db.keep("brief", graph) if is_kept else graph, 1, 3)
    with db.driver.session(fetch_size=1) as session:
        rows = session.run(statement)
        # These have been given once, and will come again.
        db.execute(f"MATCH (n:{graph}) WHERE n.id IN $1 DETACH DELETE n", next(rows)[2])
        db.administer("CALL probe.free_ids()")
        db.execute("UNWIND range(1, 2000) AS i CREATE (:Stranger)")
        with pytest.raises(db.error, match="has been deleted.*again"):
            list(rows)


def test_a_listing_may_delete_each_group_as_it_comes(db, load):
    graph = load([(3 * i + u, 3 * i + v) for i in range(50) for u, v in [(0, 1), (1, 2), (2, 0)]])
    deleting = "CALL (members) { UNWIND members AS n DETACH DELETE n } IN TRANSACTIONS OF 5 ROWS"
    db.execute(f"CALL kplex.groups('{db.keep('brief', graph)}', 1) YIELD members {deleting}")
    assert db.execute(f"MATCH (n:{graph}) RETURN count(n)") == [(0,)]


def test_writes_are_watched_only_while_a_graph_is_kept(db, triangle, nothing_kept):
    with pytest.raises(db.error, match="no label"):
        db.execute("CALL kplex.load('brief', ['Stuff'], [])")
    db.execute("CALL kplex.count($1, 1, 3)", EDGES)
    assert listeners(db) == 0
    db.execute(LOAD)
    db.execute(LOAD)
    assert listeners(db) == 1
    assert db.drop("brief") and listeners(db) == 0


def test_a_database_that_stops_loses_its_graphs(db, triangle):
    db.execute(LOAD)
    db.administer("CALL probe.restart()")
    assert db.execute(db.graphs_query) == []
    with pytest.raises(db.error, match='no graph named "brief"'):
        db.execute(LIST)
    db.execute(LOAD)
    assert db.execute(LIST) == WHOLE and eventually(lambda: listeners(db) == 1)


def test_rows_go_on_after_a_drop(db, load):
    kept = db.keep("doomed", load(known.triples(11)))
    dropping = "CALL { WITH plex_id WITH plex_id WHERE plex_id = 1 CALL kplex.drop('doomed') YIELD dropped RETURN count(*) AS n }"
    assert db.execute(
        f"CALL kplex.list('{kept}', 1, 3, {{sorted: true}}) YIELD plex_id {dropping} RETURN count(*), sum(n)"
    ) == [(3**11, 1)]


@pytest.mark.parametrize("timeout", [None, 0.5])
def test_the_search_of_a_client_that_reads_no_more(db, endless, timeout):
    with db.driver.session(fetch_size=1) as session:
        rows = session.run(
            neo4j.Query(db.statement("kplex", endless, 1, 3), {"connection": db.number}, timeout)
        )
        assert next(rows) and search_threads(db.pid) > 0
        if not timeout:
            db.interrupt()
        assert eventually(lambda: search_threads(db.pid) == 0)
        with pytest.raises(db.error, match="terminated"):
            list(rows)


def test_ten_thousand_calls_leave_nothing_behind(db, load):
    graph, process = load(known.triples(6)), psutil.Process(db.pid)
    round_trip = f"""UNWIND range(1, 250) AS i
        CALL kplex.load('again', ['{graph}'], []) YIELD name
        CALL {{ WITH name CALL kplex.list(name, 1, 3) YIELD members RETURN members LIMIT 1 }}
        RETURN count(members)"""

    def measure_after(rounds):
        assert [db.execute(round_trip) for _ in range(rounds)] == [[(250,)]] * rounds
        assert eventually(lambda: search_threads(db.pid) == 0)
        return process.memory_info().rss, process.num_fds()

    (memory, files), (memory_after, files_after) = measure_after(8), measure_after(20)
    print(f"resident memory grew by {(memory_after - memory) // 1024} KB")
    assert files_after <= files and memory_after - memory < db.own_growth


def test_the_manual(db):
    for code, output in examples("docs/neo4j.md", "cypher") + in_readme("neo4j"):
        rows = [db.execute(statement) for statement in code.split(";")[:-1]][-1]
        assert output is None or " ".join(str(cell) for row in rows for cell in row).split() == output.split()


def test_ties_go_by_the_property_that_names_the_nodes(db):
    edges = known.les_miserables()
    names = sorted({name for edge in edges for name in edge}, key=lambda name: name[::-1])
    db.execute("UNWIND $1 AS name CREATE (:Character {alias: name, name: 'anyone'})", names)
    ends = "MATCH (a:Character {alias: edge[0]}), (b:Character {alias: edge[1]})"
    db.execute(f"UNWIND $1 AS edge {ends} CREATE (a)-[:MEETS]->(b)", edges)
    db.execute("CALL kplex.load('characters', ['Character'], [], {name_property: 'alias'})")
    query = "'MATCH (a:Character)-->(b) RETURN a, b'"
    rows = "YIELD group_id, vertex, role RETURN toString(group_id), vertex.alias, role"
    for arguments in ["'characters', 2", f"{query}, 2, {{name_property: 'alias'}}"]:
        found = db.execute(f"CALL kplex.memberships({arguments}) {rows}")
        assert set(found) == known.from_the_command("groups -k 2", edges)
    # They all have one name, and their sets still have ids of their own.
    ids = f"CALL kplex.list({query}, 2, 7) YIELD plex_id RETURN count(DISTINCT plex_id)"
    assert db.execute(ids) == [(23,)]
    db.drop("characters")
