import datetime
import itertools
import random
import subprocess
import sys
import uuid

import known
import pyarrow
import pytest
from on_ladybug import EXTENSION, start
from pages import examples, in_readme

tables = (f"t{i}" for i in itertools.count())


def project(db, graph, nodes="true", edges="true"):
    db.execute(f"CALL drop_projected_graph('{graph}')")
    db.execute(f"CALL project_graph('{graph}', {{'{graph}_node': '{nodes}'}}, {{'{graph}_edge': '{edges}'}})")


def test_a_projections_filters_apply(db, load):
    graph = load([(u, v) for u in range(6) for v in range(u)])
    db.execute(f"ALTER TABLE {graph}_edge ADD level INT64 DEFAULT 1")
    db.execute(f"MATCH (:{graph}_node {{id: 5}})-[r]->(:{graph}_node {{id: 4}}) SET r.level = 0")
    listing = db.prepare(f"CALL kplex('{graph}', 1, 1) RETURN members")
    assert listing() == [([0, 1, 2, 3, 4, 5],)]
    project(db, graph, nodes="n.id > 1", edges="r.level > 0")
    assert sorted(listing()) == [([2, 3, 4],), ([2, 3, 5],)]
    assert [row[0] for row in db.call("kplex_vertices", graph, 1, 1)] == [2, 3, 4, 5]
    project(db, graph, nodes="n.id > 99")
    assert listing() == []


def test_a_prepared_statement_filters_afresh(db, load):
    graph = load([(1, 2), (2, 3), (3, 1)])
    db.execute(f"ALTER TABLE {graph}_node ADD active BOOL DEFAULT true")
    project(db, graph, nodes="n.active")
    listing = db.prepare(f"CALL kplex('{graph}', 1, 1) WHERE size > $1 RETURN members")
    assert listing(0) == listing(0) == [([1, 2, 3],)]
    db.execute(f"MATCH (n:{graph}_node {{id: 2}}) SET n.active = false")
    assert listing(0) == [([1, 3],)]


@pytest.mark.parametrize("nodes", [None, "n.id <> 0"])
def test_the_callers_transaction_is_read(db, connect, load, nodes):
    graph, other = load([(1, 2), (2, 3), (3, 4), (4, 5)]), connect()
    other.attach(graph)
    if nodes:
        project(db, graph, nodes)
    db.execute("BEGIN TRANSACTION")
    db.execute(f"MATCH (a:{graph}_node {{id: 5}}) CREATE (a)-[:{graph}_edge]->(:{graph}_node {{id: 6}})")
    db.execute(f"MATCH (a:{graph}_node {{id: 6}}) CREATE (a)-[:{graph}_edge]->(:{graph}_node {{id: 7}})")
    db.execute(f"MATCH (a:{graph}_node {{id: 1}}) DETACH DELETE a")
    db.execute(f"MATCH (:{graph}_node {{id: 2}})-[r]->() DELETE r")
    after = [[2], [3, 4], [4, 5], [5, 6], [6, 7]]
    assert sorted(db.members(graph, 1, 1)) == after
    assert sorted(other.members(graph, 1, 1)) == [[1, 2], [2, 3], [3, 4], [4, 5]]
    for step in ["COMMIT", "CHECKPOINT"]:
        db.execute(step)
        assert sorted(db.members(graph, 1, 1)) == sorted(other.members(graph, 1, 1)) == after
    other.close()


def test_a_reader_keeps_its_snapshot(db, connect, load):
    graph, other = load([(1, 2)]), connect()
    db.execute("BEGIN TRANSACTION READ ONLY")
    chain = f"(:{graph}_node {{id: i}})-[:{graph}_edge]->(:{graph}_node {{id: -i}})"
    other.execute(f"UNWIND range(10, 5009) AS i CREATE {chain}")
    other.execute(f"MATCH (n:{graph}_node {{id: 1}}) DETACH DELETE n")
    assert db.members(graph, 1, 1) == [[1, 2]]
    db.execute("COMMIT")
    assert db.call("kplex_sizes", graph, 1, 1) == [(1, 1), (2, 5000)]
    other.close()


def test_tables_that_have_only_uncommitted_rows(db):
    db.execute("BEGIN TRANSACTION")
    db.load("fresh", [(1, 2), (2, 3)])
    assert sorted(db.members("fresh", 1, 1)) == [[1, 2], [2, 3]]
    db.execute("MATCH (n:fresh_node) DETACH DELETE n")
    for step in ["COMMIT", "CHECKPOINT", "RETURN 1"]:
        assert db.members("fresh", 1, 1) == []
        db.execute(step)


def test_deleted_and_new_nodes_across_storage_groups(db, load):
    count = 300_000
    graph = load([(v, v + 1) for v in range(count - 1)])
    db.execute(
        f"MATCH (n:{graph}_node) WHERE n.id % 1000 = 500 OR (n.id >= 4000 AND n.id < 9000) DETACH DELETE n"
    )
    db.execute("BEGIN TRANSACTION")
    db.execute(
        f"UNWIND range(1, 5000) AS i CREATE (:{graph}_node {{id: -i}})-[:{graph}_edge]->(:{graph}_node {{id: -i - 5000}})"
    )
    for step in ["COMMIT", "CHECKPOINT", "RETURN 1"]:
        assert db.call("kplex_count", graph, 1, 2) == db.execute(
            f"MATCH ()-[r:{graph}_edge]->() RETURN count(*)"
        )
        nodes = db.execute(f"MATCH (n:{graph}_node) RETURN count(*), sum(n.id)")
        assert db.execute(f"CALL kplex_vertices('{graph}', 1, 2) RETURN count(*), sum(vertex)") == nodes
        db.execute(step)


@pytest.mark.parametrize(
    ("kind", "keys"),
    [
        ("INT8", [-3, 4]),
        ("UINT64", [1, 2**63 - 1]),
        ("UUID", [uuid.UUID(int=5), uuid.UUID(int=2**127)]),
        ("DATE", [datetime.date(1832, 6, 5), datetime.date(1862, 4, 3)]),
        ("SERIAL", [0, 1]),
    ],
)
def test_primary_keys_of_other_types(db, kind, keys):
    db.execute(f"CREATE NODE TABLE n{kind} (id {kind} PRIMARY KEY)")
    db.execute(f"CREATE REL TABLE e{kind} (FROM n{kind} TO n{kind})")
    ends = [
        f"(:n{kind}" + (")" if kind == "SERIAL" else f" {{id: CAST('{key}' AS {kind})}})") for key in keys
    ]
    db.execute(f"CREATE {ends[0]}-[:e{kind}]->{ends[1]}")
    db.execute(f"CALL project_graph('G', ['n{kind}'], ['e{kind}'])")
    assert db.execute("CALL kplex($1, 1, 2, containing := $2) RETURN members", "G", keys[1:]) == [(keys,)]
    joined = (
        f"CALL kplex('G', 1, 2) UNWIND members AS m MATCH (n:n{kind} {{id: m}}) RETURN n.id ORDER BY n.id"
    )
    assert db.execute(joined) == [(key,) for key in keys]


def stored(db, kind, keys, edges=()):
    """A new projection, whose nodes are stored in this order. The keys are Cypher's text."""
    name = next(tables)
    db.execute(f"CREATE NODE TABLE {name} (id {kind} PRIMARY KEY, label STRING)")
    db.execute(f"CREATE REL TABLE {name}_edge (FROM {name} TO {name})")
    for key in keys:
        db.execute(f"CREATE (:{name} {{id: CAST('{key}' AS {kind}), label: '{key}'}})")
    for u, v in edges:
        ends = f"(a:{name} {{label: '{u}'}}), (b:{name} {{label: '{v}'}})"
        db.execute(f"MATCH {ends} CREATE (a)-[:{name}_edge]->(b)")
    db.execute(f"CALL project_graph('{name}', ['{name}'], ['{name}_edge'])")
    return name


ONE_UUID = uuid.UUID("a0eebc99-9c0b-4ef8-bb6d-6bb9bd380a11")


def questions_about(graph, given):
    """One for each option that takes keys. Each gives the one member that `given` names, if it has no edges."""
    return [
        f"CALL kplex('{graph}', 1, 1, containing := [{given}]) RETURN members[1]",
        f"CALL kplex_for_each('{graph}', 1, [{given}], question := 'largest') RETURN whose",
        f"CALL kplex_check('{graph}', 1, [[{given}]]) RETURN verdict",
    ]


@pytest.mark.parametrize(
    ("kind", "keys", "spellings"),
    [
        ("INT32", [8, 7], ["'007'", "' 7'", "7.0", "CAST(7 AS FLOAT)", "CAST(7 AS DECIMAL(5, 2))"]),
        ("INT64", [10, 10**6], ["1000000.0", "CAST(1000000 AS DECIMAL(9, 0))"]),
        ("UINT64", [1, 2**64 - 1], [f"' {2**64 - 1}'"]),
        ("DECIMAL(5, 2)", [1, 1.5], ["1.5", "'1.5'", "CAST(1.5 AS DECIMAL(9, 4))"]),
        ("DOUBLE", [0.1234561, 0.1234562], ["0.1234562", "'0.1234562'"]),
        ("FLOAT", [1, 2], ["2"]),
        ("UUID", [uuid.UUID(int=1), ONE_UUID], [f"'{ONE_UUID.hex.upper()}'", f"'{{{ONE_UUID}}}'"]),
        ("DATE", ["2020-02-01", "2020-01-02"], ["'2020-1-2'"]),
        ("TIMESTAMP", ["2020-01-02 03:00:00", "2020-01-02"], ["date('2020-01-02')"]),
    ],
)
def test_a_key_of_another_type_is_cast(db, kind, keys, spellings):
    graph = stored(db, kind, keys)
    key = db.execute(f"RETURN CAST('{keys[1]}' AS {kind})")
    for given in spellings:
        assert list(map(db.execute, questions_about(graph, given))) == [key, key, [("maximal",)]]


@pytest.mark.parametrize(
    ("kind", "key", "spellings"),
    [
        ("STRING", "007", ["7", "7.0", "true"]),
        ("STRING", ONE_UUID.hex, [f"uuid('{ONE_UUID}')"]),
        ("INT8", 7, ["'seven'", "''", "'null'", "7.4", "CAST(7.4 AS DECIMAL(3, 1))", "true", "263"]),
        ("INT64", 2**53 + 1, [f"CAST({2**53 + 1} AS DOUBLE)"]),
        ("UINT64", 2**64 - 1, ["-1"]),
        ("DECIMAL(5, 1)", 1.3, ["1.25"]),
        ("UUID", ONE_UUID, ["'a0eebc99'", "7"]),
        ("DATE", "2020-01-02", ["20200102", "timestamp('2020-01-02 03:00:00')"]),
    ],
)
def test_a_key_that_cannot_be_cast_is_an_error(db, kind, key, spellings):
    graph = stored(db, kind, [key])
    for question in (question for given in spellings for question in questions_about(graph, given)):
        with pytest.raises(db.error, match="holds a key that is not exactly of the graph's type"):
            db.execute(question)


@pytest.mark.parametrize(
    ("kind", "ascending"),
    [
        ("INT16", [-300, -2, 1, 256]),
        ("UINT64", [2, 10, 2**63, 2**64 - 1]),
        ("INT128", [-(2**70), -1, 2**63, 2**64]),
        ("DOUBLE", [-2.5, -1.0, 0.5, 10.0]),
        ("STRING", ["10", "9", "z", "é"]),
        ("STRING", ["-1", "2", "9", "10"]),
        ("UUID", [uuid.UUID(int=i) for i in [1, 2**64, 2**127, 2**128 - 1]]),
    ],
)
def test_members_are_in_the_order_of_their_keys(db, kind, ascending):
    a, b, c, d = ascending
    graph = stored(db, kind, [d, b, c, a], [(d, a), (c, b)])
    # The plexes go by their names' bytes where those are not all signed 64-bit integers.
    plexes = [[b, c], [a, d]] if kind in ("UINT64", "INT128", "DOUBLE") else [[a, d], [b, c]]
    assert db.members(graph, 1, 2, sorted=True) == plexes
    for key in ascending:
        holding = f"CALL kplex('{graph}', 1, 2, containing := [CAST('{key}' AS {kind})]) RETURN members"
        assert db.execute(holding) == [([a, d] if key in (a, d) else [b, c],)]
    assert kind != "STRING" or db.members(graph, 1, 2, containing=["09"]) == []


def test_no_answer_depends_on_the_order_in_which_nodes_were_stored(db):
    keys, answers = list("abcde"), []
    for seed in range(6):
        random.Random(seed).shuffle(keys)
        graph = stored(db, "STRING", keys, ["ab", "bc", "ac", "cd", "de", "ce"])
        answers.append([db.members(graph, 1, function=f"kplex_{name}") for name in ["groups", "largest"]])
    assert answers == answers[:1] * 6


@pytest.fixture
def pets(db):
    """Two empty node tables and their projection, all named from one word."""
    name = next(tables)
    for table in ["dog", "cat"]:
        db.execute(f"CREATE NODE TABLE {name}_{table} (id STRING PRIMARY KEY)")
    db.execute(f"CREATE REL TABLE {name}_likes (FROM {name}_cat TO {name}_dog)")
    db.execute(f"CALL project_graph('{name}', ['{name}_dog', '{name}_cat'], ['{name}_likes'])")
    return name


def befriend(db, pets, cat, dog):
    db.execute(f"CREATE (:{pets}_cat {{id: '{cat}'}})-[:{pets}_likes]->(:{pets}_dog {{id: '{dog}'}})")


def names_of(db, pets, graph, **options):
    nodes = db.execute(f"MATCH (n:{pets}_cat:{pets}_dog) RETURN id(n), n.id")
    names = {str(node): name for node, name in nodes}
    return [[names.get(str(v)) for v in plex] for plex in db.members(graph, 1, 2, sorted=True, **options)]


def test_several_tables_are_in_the_order_of_their_names(db, pets):
    befriend(db, pets, "Tom", "Ace")
    befriend(db, pets, "Tib", "Rex")
    assert names_of(db, pets, pets) == [["Tib", "Rex"], ["Tom", "Ace"]]
    assert names_of(db, pets, pets, containing=["999:0"]) == []
    for key in ["Tom", 1, "1:", "1:0x"]:
        with pytest.raises(db.error, match="not exactly of the graph's type, INTERNAL_ID"):
            names_of(db, pets, pets, containing=[key])


def test_a_kept_internal_id_never_names_another_node(db, pets):
    befriend(db, pets, "Tom", "Rex")
    db.execute("BEGIN TRANSACTION")
    befriend(db, pets, "Tib", "Ace")
    kept = db.keep("kept", pets)
    assert names_of(db, pets, kept) == [["Tib", "Ace"], ["Tom", "Rex"]]
    db.execute("ROLLBACK")
    for cat, dog in [("Kit", "Max"), ("Sam", "Rio")]:
        with pytest.raises(db.error, match="load it again"):
            names_of(db, pets, kept)
        befriend(db, pets, cat, dog)

    db.keep(kept, pets)
    db.execute(f"MATCH (n:{pets}_cat) DETACH DELETE n")
    db.execute("CHECKPOINT")
    befriend(db, pets, "New", "Pup")
    assert names_of(db, pets, kept) == [[None, "Max"], [None, "Rio"], [None, "Rex"]]
    for table in ["likes", "cat"]:
        db.execute(f"DROP TABLE {pets}_{table}")
    with pytest.raises(db.error, match="load it again"):
        db.members(kept, 1, 2)


def test_kept_internal_ids_do_not_pass_to_another_graph_of_the_database():
    def fill(key):
        for table in "AB":
            db.execute(f"CREATE NODE TABLE {table} (id STRING PRIMARY KEY)")
            db.execute(f"CREATE (:{table} {{id: '{key}'}})")

    with start() as connect:
        db = connect()
        fill("first")
        db.execute("CALL project_graph('G', ['A', 'B'], [])")
        kept = db.keep("kept", "G")
        db.execute("CREATE GRAPH other")
        db.execute("USE GRAPH other")
        fill("second")
        with pytest.raises(db.error, match="load it again"):
            db.members(kept, 1, 1)
        db.execute("USE GRAPH main")
        assert len(db.members(kept, 1, 1)) == 2
        db.close()


def test_a_kept_serial_key_never_names_another_node(db):
    db.execute("CREATE NODE TABLE Counted (id SERIAL PRIMARY KEY)")
    db.execute("CALL project_graph('Counted', ['Counted'], [])")
    for end in ["COMMIT", "ROLLBACK"]:
        db.execute("BEGIN TRANSACTION")
        db.execute("CREATE (:Counted)")
        db.keep(f"after_{end}", "Counted")
        db.execute(end)
    assert db.execute("CREATE (n:Counted) RETURN n.id") == [(1,)]
    assert db.members("after_COMMIT", 1, 1) == [[0]]
    with pytest.raises(db.error, match="load it again"):
        db.members("after_ROLLBACK", 1, 1)


def test_a_kept_graph_hides_no_newer_projection(db, load):
    graph = load([(1, 2), (2, 3)])
    db.keep(graph, graph)
    db.add_edge(graph, 1, 3)
    db.execute(f"LOAD EXTENSION '{EXTENSION}'")
    assert db.members(graph, 1, 2, sorted=True) == [[1, 2], [2, 3]]
    project(db, graph, nodes="n.id > 1")
    with pytest.raises(db.error, match="both a kept graph and a newer projection"):
        db.members(graph, 1, 2)
    assert db.members(db.keep(graph, graph), 1, 2) == [[2, 3]]


def test_several_node_tables_give_internal_ids(db):
    for table in ["Cat", "Dog"]:
        db.execute(f"CREATE NODE TABLE {table} (id INT64 PRIMARY KEY, name STRING)")
    db.execute("CREATE REL TABLE Likes (FROM Cat TO Dog, FROM Dog TO Dog)")
    db.execute(
        "CREATE (a:Cat {id: 1, name: 'Tom'})-[:Likes]->(b:Dog {id: 1, name: 'Rex'}),"
        " (b)-[:Likes]->(c:Dog {id: 2, name: 'Fido'}), (a)-[:Likes]->(c), (:Cat {id: 2, name: 'Tib'})"
    )
    db.execute("CALL project_graph('G', ['Cat', 'Dog'], ['Likes'])")
    [(tom,)] = db.execute("MATCH (n:Cat {id: 1}) RETURN CAST(id(n) AS STRING)")
    joined = "CALL kplex('G', 1, 1, containing := $1) UNWIND members AS m MATCH (n:Cat:Dog) WHERE id(n) = m"
    assert sorted(db.execute(f"{joined} RETURN n.name", [tom])) == [("Fido",), ("Rex",), ("Tom",)]


def test_parameters_yield_and_two_calls_in_one_query(db, load):
    graph = load(known.triples(3))
    listing = db.prepare("CALL kplex($1, 1, 3, max_results := $2) UNWIND members AS m RETURN count(*)")
    assert [listing(graph, 2), listing(graph, 4)] == [[(6,)], [(12,)]]
    both = f"CALL kplex_count('{graph}', 1, 3) YIELD count AS a CALL kplex_count('{graph}', 3, 3) RETURN a, count"
    assert db.execute(both) == [(27, 1)]
    with pytest.raises(db.error, match="name is NULL"):
        listing(None, 1)
    with pytest.raises(db.error, match='kplex has no option "thread"'):
        db.call("kplex", graph, 1, 3, thread=1)


def test_one_key_as_a_parameter(db, load):
    graph = load([(1, 2), (2, 3)])
    assert db.execute(f"CALL kplex('{graph}', 1, 1, containing := $1) RETURN members", 3) == [([2, 3],)]
    in_a_list = f"CALL kplex('{graph}', 1, 1, containing := [$1]) RETURN members"
    for run in [db.prepare(in_a_list), lambda key: db.execute(in_a_list, key)]:
        with pytest.raises(db.error, match="PARAMETER.* was expected"):
            run(3)


def test_a_table_that_is_projected_twice(db, load):
    graph = load([(1, 2), (2, 3)])
    nodes, edges = f"{graph}_node", f"{graph}_edge"
    db.execute(f"CALL project_graph('Twice', ['{nodes}', '{nodes.upper()}'], ['{edges}', '{edges}'])")
    assert sorted(db.members("Twice", 1, 1)) == [[1, 2], [2, 3]]
    db.execute(
        f"CALL project_graph('Torn', {{'{nodes}': 'n.id > 1', '{nodes.upper()}': 'n.id < 3'}}, ['{edges}'])"
    )
    with pytest.raises(db.error, match="projected twice, with different filters"):
        db.members("Torn", 1, 1)


def test_node_tables_that_cannot_be_read_are_refused(db, tmp_path):
    db.link.create_arrow_table("Held", pyarrow.table({"id": [1, 2]}))
    db.execute("CREATE NODE TABLE Split (id INT64 PRIMARY KEY) PARTITION BY HASH(id) PARTITIONS 2")
    db.execute(f"COPY (UNWIND [1, 2] AS id RETURN id) TO '{tmp_path}/nodes_Iced.parquet'")
    db.execute(
        f"CREATE NODE TABLE Iced (id INT64 PRIMARY KEY) WITH (storage = '{tmp_path}', format = 'icebug-disk')"
    )
    kinds = {
        "Held": "held in Arrow",
        "Split": "partitioned",
        "Split_p0": "partitioned",
        "Iced": "stored as icebug-disk",
    }
    for table, kind in kinds.items():
        db.execute(f"CALL project_graph('{table}', ['{table}'], [])")
        with pytest.raises(db.error, match=f"the table {table} is {kind}.*copy it"):
            db.members(table, 1, 1)
    db.execute("CREATE NODE TABLE Copied AS MATCH (n:Held) RETURN n.id AS id")
    db.execute("CALL project_graph('Copied', ['Copied'], [])")
    assert sorted(db.members("Copied", 1, 1)) == [[1], [2]]


def test_relationships_that_are_held_in_arrow(db, load):
    edges = known.triples(5) + [(0, v) for v in range(100, 3100)]
    graph = load(edges)
    table = pyarrow.table(dict(zip(["from", "to"], zip(*edges, strict=True), strict=True)))
    db.link.create_arrow_rel_table("Arrows", table, f"{graph}_node", f"{graph}_node")
    db.execute(f"CALL project_graph('Arrows', ['{graph}_node'], ['Arrows'])")
    assert db.call("kplex_sizes", "Arrows", 1, 1) == [(2, 3000), (5, 243)]


def test_the_manual(tmp_path):
    (tmp_path / "target").symlink_to(known.TARGET)
    [(script, _)] = examples("docs/ladybug.md", "python")
    blocks = examples("docs/ladybug.md", "cypher") + in_readme("ladybug")
    for code, _ in blocks:
        script += f"for statement in {code.split(';')[:-1]!r}: run(statement)\nprint('===')\n"
    python = subprocess.run([sys.executable, "-c", script], cwd=tmp_path, text=True, capture_output=True)
    assert python.returncode == 0, python.stderr
    for (_, output), printed in zip(blocks, python.stdout.split("===\n"), strict=False):
        assert output is None or printed.split() == output.split()
