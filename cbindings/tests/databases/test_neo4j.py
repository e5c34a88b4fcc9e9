import ctypes
import itertools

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
        ("load('bad', [], [], {min_weight: 'x'})", "min_weight is x"),
        ("load('bad', [], [], {k: 2})", 'a load has no option "k"'),
        ("list(null, 1, 2)", "the graph is null"),
        ("list('RETURN 1, 2', 1, 2)", 'row 1 .* has 1 in column "1", which must hold nodes'),
        ("list('RETURN 1', 1, 2)", "2 columns, but gives 1"),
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


def test_another_user_sees_no_graph(db, load):
    kept = db.keep("private", load([(1, 2)]))
    db.execute(f"CREATE USER guest SET PASSWORD '{PASSWORD}' CHANGE NOT REQUIRED")
    guest = Neo4j(db.server, "guest")
    assert guest.execute(guest.graphs_query) == [] and not guest.drop(kept)
    with pytest.raises(db.error, match='no graph named "private"'):
        guest.call("kplex_count", kept, 1, 2)
    guest.close()
    assert db.drop(kept)


def test_a_deleted_node_is_null(db):
    db.execute("CREATE (:Brief {id: 1})-[:E]->(:Brief {id: 2})")
    db.execute("CALL kplex.load('brief', ['Brief'], [])")
    db.execute("MATCH (n:Brief {id: 2}) DETACH DELETE n")
    assert db.members("brief", 1, 2) == [[1, None]]


def test_rows_go_on_after_a_drop(db, load):
    kept = db.keep("doomed", load(known.triples(11)))
    dropping = "CALL { WITH plex_id WITH plex_id WHERE plex_id = 1 CALL kplex.drop('doomed') YIELD dropped RETURN count(*) AS n }"
    assert db.execute(
        f"CALL kplex.list('{kept}', 1, 3) YIELD plex_id {dropping} RETURN count(*), sum(n)"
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
