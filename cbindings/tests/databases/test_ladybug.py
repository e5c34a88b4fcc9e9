import datetime
import subprocess
import sys
import uuid

import known
import pyarrow
import pytest
from pages import examples, in_readme


def project(db, graph, nodes="true", edges="true"):
    db.execute(f"CALL drop_projected_graph('{graph}')")
    db.execute(f"CALL project_graph('{graph}', {{'{graph}_node': '{nodes}'}}, {{'{graph}_edge': '{edges}'}})")


def test_a_projections_filters_apply(db, load):
    graph = load([(u, v) for u in range(6) for v in range(u)])
    db.execute(f"ALTER TABLE {graph}_edge ADD weight INT64 DEFAULT 1")
    db.execute(f"MATCH (:{graph}_node {{id: 5}})-[r]->(:{graph}_node {{id: 4}}) SET r.weight = 0")
    listing = db.prepare(f"CALL kplex('{graph}', 1, 1) RETURN members")
    assert listing() == [([0, 1, 2, 3, 4, 5],)]
    project(db, graph, nodes="n.id > 1", edges="r.weight > 0")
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
