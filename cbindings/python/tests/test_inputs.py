import pickle
import re
from pathlib import Path

import igraph
import known
import kplex
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from scipy import sparse

# A triangle whose arcs go both ways, and a triangle whose arcs go one way.
ARCS = [(0, 1), (1, 0), (1, 2), (2, 1), (0, 2), (2, 0), (2, 3), (3, 4), (4, 2)]


def cliques(graph, min_size=3, **options):
    return sorted(map(list, kplex.maximal_kplexes(graph, 1, min_size, **options)))


def matrix(arcs, kind=sparse.coo_array):
    size = np.max(arcs) + 1
    return kind(sparse.coo_array((np.ones(len(arcs)), np.transpose(arcs)), shape=(size, size)))


FORMS = {
    "array": lambda edges: edges,
    "floats": lambda edges: edges.astype(float),
    "columns": lambda edges: np.asfortranarray(edges.astype(">u2")),
    "text": lambda edges: edges.astype(str),
    "pairs": lambda edges: map(tuple, edges.tolist()),
    "frame": pd.DataFrame,
    "networkx": lambda edges: nx.Graph(edges.tolist()),
    "multigraph": lambda edges: nx.MultiGraph([*edges.tolist(), *edges[:9].tolist(), (5, 5)]),
    "igraph": lambda edges: igraph.Graph([*edges.tolist(), *edges[:9].tolist(), (5, 5)]),
    "igraph names": lambda edges: igraph.Graph.TupleList(edges.astype(str).tolist()),
    **{
        kind: lambda edges, kind=kind: matrix([*edges, *edges[:, ::-1], (5, 5)], getattr(sparse, kind))
        for kind in ["csr_array", "csc_matrix", "coo_array", "lil_matrix", "dok_array"]
    },
}


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_digest(real, form):
    plexes = kplex.maximal_kplexes(FORMS[form](real("jazz")), 2, 10)
    assert known.count_and_digest(plexes) == known.expected("jazz", 2, 10)


@pytest.mark.parametrize(
    "nodes",
    [
        [(0, 1), (1, 1), (2, 0)],
        [1, "2", frozenset()],
        ["Zoë", "", "a\0b"],
        [-(2**63), 0, 2**63 - 1],
        [2**70, 0.5, object()],
    ],
)
def test_nodes_come_back_as_they_are(nodes):
    pairs = list(zip(nodes, nodes[1:] + nodes[:1], strict=True))
    assert cliques(pairs) == cliques(nx.Graph(pairs)) == [nodes]
    assert cliques(pairs, containing=nodes[:1]) == [nodes]


def test_large_ids_are_not_rounded():
    big = 2**63 + 1
    assert cliques(np.array([[1, big]], np.uint64), 2) == [[1, big]]
    assert cliques(pd.DataFrame({"from": [2**60 + 1], "to": [0.5]}), 2, columns=(1, 2)) == [[0.5, 2**60 + 1]]
    mixed = pd.DataFrame({"from": [1], "to": np.float32([2**24])})
    for rounded in [np.array([[1.0, 2.0**53]]), np.float32([[1, 2**24]]), [(1, 2.0**60)], mixed]:
        with pytest.raises(ValueError, match="too large to tell ids apart"):
            kplex.Graph(rounded)


def test_columns_keep_their_meaning():
    assert repr(cliques(pd.DataFrame({"a": [1, 2, 3], "b": [2.0, 3.0, 1.0]}))) == "[[1, 2, 3]]"
    assert cliques(pd.Series([(1, 2)]), 2) == [[1, 2]]
    days = np.array([["2020-01-01", "2020-01-02"]], "datetime64[ns]")
    assert [type(day) for day in cliques(days, 2)[0]] == [np.datetime64] * 2


def test_a_node_without_edges_is_kept():
    lonely = nx.empty_graph(3)
    lonely.add_edge(0, 2)
    for graph in [lonely, igraph.Graph(3, [(0, 2)]), matrix([(0, 2), (2, 0)])]:
        assert cliques(graph, 1) == [[0, 2], [1]]


@pytest.mark.parametrize("empty", [[], np.array([]), np.empty((0, 2)), nx.Graph(), igraph.Graph()])
def test_an_empty_graph_has_nothing(empty):
    assert cliques(empty, 1) == kplex.largest(empty, 2) == kplex.communities(empty, 2, 3) == []
    assert kplex.sizes(empty, 2, 1) == {}
    assert len(kplex.vertices(empty, 2, 1).counts) == 0


def test_a_view_shows_only_its_part():
    assert cliques(nx.complete_graph(9).subgraph([2, 4, 6])) == [[2, 4, 6]]


@pytest.mark.parametrize("graph", [nx.DiGraph(ARCS), igraph.Graph(ARCS, directed=True), matrix(ARCS)])
def test_direction_must_be_settled(graph):
    with pytest.raises(ValueError, match='directed="either".*directed="mutual"'):
        kplex.Graph(graph)
    assert cliques(graph, directed="either") == [[0, 1, 2], [2, 3, 4]]
    assert cliques(graph, directed="mutual") == [[0, 1, 2]]


def test_direction_in_edges_and_undirected_graphs():
    assert cliques(ARCS, directed="mutual") == cliques(np.array(ARCS), directed="mutual") == [[0, 1, 2]]
    assert cliques(ARCS) == cliques(igraph.Graph(ARCS), directed="mutual") == [[0, 1, 2], [2, 3, 4]]
    with pytest.raises(ValueError, match="already settled"):
        cliques(kplex.Graph(ARCS), directed="mutual")


def test_stored_zeros_are_no_edges_and_stay_stored():
    full = sparse.csr_array(np.ones((3, 3)))
    full[0, 2] = full[2, 0] = 0
    assert cliques(full, 2) == [[0, 1], [1, 2]]
    assert full.nnz == 9


def test_repeats_do_not_wrap_to_zero():
    repeated = sparse.coo_array((np.ones(512, np.uint8), ([0, 1] * 256, [1, 0] * 256)))
    assert cliques(repeated, 2) == [[0, 1]]


@pytest.mark.parametrize(
    ("graph", "message"),
    [
        (np.array([[1, 2], [3, np.nan]]), "row 2: expected a vertex in column 2, but it is missing"),
        (np.ma.masked_equal([[1, 2], [9, 3]], 9), "row 2: expected a vertex in column 1"),
        ([("a", "b"), ("b", "c"), (None, "a")], "end 0 of edge 2"),
        (
            pd.DataFrame({"a": [1, 2], "b": pd.array([2, None], "Int64")}),
            "row 2: expected a vertex in column 2",
        ),
        (pd.DataFrame({"a": ["x", None], "b": ["y", "z"]}), "row 2: expected a vertex in column 1"),
        (nx.Graph([(1, float("nan"))]), "node 1 of the graph"),
        (igraph.Graph(2, vertex_attrs={"name": ["a", None]}), "the name of vertex 1"),
        (sparse.csr_array([[0, 1], [np.nan, 0]]), "missing value at [1, 0]"),
        (matrix(ARCS), "an entry at [2, 3] but none at [3, 2]"),
        (sparse.csr_array((2, 3)), "must be square"),
        (np.eye(3), "scipy.sparse.csr_array(matrix)"),
        ([(1, 2), (1, 2, 3)], "edge 1 is (1, 2, 3)"),
        ([(1, "2"), (2, "guest")], "both 2 and '2'"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), 'The columns are 1 a ("1"), 2 b ("2"), 3 c ("3")'),
        ([{"source": 1, "target": 2}], "must be a pair"),
        (["ab"], "edge 0 is 'ab'"),
    ],
)
def test_a_fault_says_where(graph, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        kplex.Graph(graph)


@pytest.mark.parametrize("graph", [None, b"friends.csv", {(1, 2): 3}])
def test_other_types_are_refused(graph):
    with pytest.raises(TypeError, match="graph must be a networkx"):
        kplex.Graph(graph)


# A heavy triangle, and a light tie to a fourth node.
WEIGHTED = [(0, 1, 2.0), (1, 2, 3.5), (2, 0, 2.0), (2, 3, 0.5)]
WEIGHTED_FRAME = pd.DataFrame(WEIGHTED, columns=["a", "b", "n"])


@pytest.mark.parametrize(
    ("graph", "options"),
    [
        (WEIGHTED, {}),
        (np.array(WEIGHTED), {}),
        (WEIGHTED_FRAME, {}),
        (WEIGHTED_FRAME.rename(columns={"n": "Weight"})[["Weight", "a", "b"]], {}),
        (WEIGHTED_FRAME.rename(columns={"n": "weight"})[["a", "weight", "b"]], {}),
        (WEIGHTED_FRAME[["n", "a", "b"]], {"columns": ("a", "b")}),
        (WEIGHTED_FRAME.assign(weight=9), {"columns": ("b", "a"), "weight_column": "n"}),
        (nx.MultiGraph([(u, v, {"n": w}) for u, v, w in [*WEIGHTED, (0, 1, 0.1)]]), {"weight_column": "n"}),
        (nx.Graph([*((u, v, {"weight": w}) for u, v, w in WEIGHTED[:3]), (2, 3)]), {}),
        (igraph.Graph([edge[:2] for edge in WEIGHTED], edge_attrs={"weight": [2, 3, 2, 1]}), {}),
        (
            sparse.coo_array((WEIGHTED_FRAME.n, (WEIGHTED_FRAME.a, WEIGHTED_FRAME.b)), (4, 4)),
            {"directed": "either"},
        ),
    ],
)
def test_light_ties_are_dropped_and_their_ends_kept(graph, options):
    assert cliques(graph, 1, min_weight=2, **options) == [[0, 1, 2], [3]]


def test_weights_make_no_difference_unless_asked_for():
    assert cliques(WEIGHTED_FRAME.rename(columns={"n": "weight"}), 1) == [[0, 1, 2], [2, 3]]


@pytest.mark.parametrize(
    ("graph", "options", "message"),
    [
        (ARCS, {"min_weight": 1}, "min_weight needs weights, and the ties have none"),
        (pd.DataFrame(ARCS), {"min_weight": 1}, "weight_column must say where they are"),
        (nx.Graph(ARCS), {"min_weight": 1}, "min_weight needs weights, and the ties have none"),
        (
            WEIGHTED_FRAME,
            {"min_weight": 1, "weight_column": "w"},
            'weight_column has "w", which is no heading',
        ),
        ([(1, 2, None)], {"min_weight": 1}, "the weight of the tie (1, 2) is missing"),
        ([(1, 2, "heavy")], {"min_weight": 1}, "'heavy'"),
        (WEIGHTED, {"min_weight": np.nan}, "min_weight is nan"),
        (ARCS, {"separator": ";"}, "separator is of no use"),
        (kplex.Graph(ARCS), {"min_weight": 1}, "min_weight needs weights, and this graph has none"),
    ],
)
def test_a_fault_in_the_weights_says_where(graph, options, message):
    with pytest.raises(ValueError, match=re.escape(message)):
        kplex.count(graph, 1, 1, **options)


def test_a_file(tmp_path):
    path = tmp_path / "Zoë.csv"
    path.write_text("n;x,y;b\n2,5;Zoë;007\n2;007;Zoë\n3;7;Zoë\n0,5;7;007\n")
    options = {"columns": ("x,y", 3), "separator": ";", "header": True, "format": "edge-list"}
    assert cliques(path, **options) == [["007", "7", "Zoë"]]
    assert cliques(path, 1, directed="mutual", containing=["Zoë"], **options) == [["007", "Zoë"]]
    graph = kplex.Graph(str(path), min_weight=1, weight_column="n", **options)
    assert graph.edge_count == 2 and "below the least weight dropped: 1" in graph.report
    path.write_text(f"{2**62} -1\n")
    assert cliques(path, 1) == [[-1, 2**62]]
    for options, message in [
        ({"format": "xlsx"}, "xlsx"),
        ({"columns": "a"}, "two"),
        ({"header": 2}, "header is"),
    ]:
        with pytest.raises(ValueError, match=message):
            kplex.Graph(path, **options)
    for faulty, error in [
        (tmp_path / "none", FileNotFoundError),
        (tmp_path, ValueError),
        (f"{path}\0", ValueError),
    ]:
        with pytest.raises(error):
            kplex.Graph(faulty)


def test_a_shared_name_cannot_be_looked_up():
    twins = igraph.Graph([(0, 1), (1, 2)], vertex_attrs={"name": ["a", "b", "a"]})
    assert kplex.count(twins, 1, 2, containing=["b"]) == 2
    with pytest.raises(ValueError, match="name of several"):
        kplex.count(twins, 1, 2, containing=["a"])


def test_a_graph_is_a_copy_and_can_be_pickled():
    source = nx.les_miserables_graph()
    graph, before = kplex.Graph(source), cliques(source)
    source.clear()
    assert cliques(graph) == cliques(pickle.loads(pickle.dumps(graph))) == before
    assert (len(graph.nodes), graph.edge_count) == (77, 254)
    with pytest.raises(ValueError, match="read-only"):
        graph.nodes[0] = "nobody"


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="it holds arrays of NumPy 2")
def test_a_pickle_from_version_1_opens():
    stored = Path(__file__).with_name("stored") / "graph-1.pickle"
    assert kplex.largest(pickle.loads(stored.read_bytes()), 1, top=5) == [("a", "b", 3), (3, "Zoë")]


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph, nx.MultiGraph, nx.MultiDiGraph])
def test_views_of_a_networkx_graph(kind):
    graph = nx.complete_graph(4, kind)
    kept = [edge for edge in graph.edges if {edge[0], edge[1]} != {0, 3}]
    filtered = nx.subgraph_view(graph, filter_edge=lambda u, v, *_: {u, v} != {0, 3})
    for view in [graph.edge_subgraph(kept), filtered]:
        cliques = kplex.maximal_kplexes(view, 1, 1, directed="either")
        assert sorted(map(sorted, cliques)) == [[0, 1, 2], [1, 2, 3]]


def test_two_modes(tmp_path):
    rows = [(7, 7, 1), (8, 7, 1), (7, 8, 1), (8, 8, 1), (9, 8, 1), (10, 9, 0), (7, 9, 1)]
    frame = pd.DataFrame(rows, columns=["account", "device", "weight"])
    frame.to_csv(tmp_path / "uses.csv", index=False)
    named = [(f"a{account}", f"d{device}", weight) for account, device, weight in rows]
    matrix = sparse.coo_array((frame.weight, (frame.account - 7, frame.device - 7)))
    for source, name in [
        (frame, int),
        (tmp_path / "uses.csv", int),
        (named, "a{}".format),
        (matrix, lambda a: a - 7),
    ]:
        for options, groups in [
            ({}, [[7, 8, 9], [10]]),
            ({"min_shared": 2}, [[7, 8], [9], [10]]),
            ({"max_degree": 2}, [[7, 8], [9], [10]]),
        ]:
            graph = kplex.Graph(source, two_mode=True, min_weight=1, **options)
            assert list(map(list, kplex.maximal_kplexes(graph, 1, 1, sorted=True))) == [
                list(map(name, g)) for g in groups
            ]
    with pytest.raises(ValueError, match="min_shared and max_degree need two_mode=True"):
        kplex.Graph(frame, min_shared=2)


def test_a_files_relation_and_encoding(tmp_path):
    text = '*Vertices 3\n1 Анна\n2 Вера\n3 Глеб\n*Edges :1 "kin"\n1 2\n*Edges :2 "work"\n2 3\n'
    (tmp_path / "club.net").write_bytes(text.encode("cp1251"))
    plexes = kplex.maximal_kplexes(tmp_path / "club.net", 1, 2, relation="work", encoding="windows-1251")
    assert list(map(list, plexes)) == [["Вера", "Глеб"]]


def weighted_graphs(weight):
    """One edge of that weight, by each way in that keeps its type."""
    frame = pd.DataFrame({"a": [0], "b": [1], "weight": np.array([weight])})
    yield from [frame, frame.convert_dtypes(), frame.assign(weight=pd.Series([weight], dtype=object))]
    yield from [
        np.array([[0, 1, weight]], type(weight)),
        [(0, 1, weight)],
        nx.Graph([(0, 1, {"weight": weight})]),
    ]
    yield igraph.Graph([(0, 1)], edge_attrs={"weight": [weight]})
    yield sparse.csr_array(np.array([[0, weight], [weight, 0]], type(weight)))


@pytest.mark.parametrize(
    ("weight", "enough", "too_much"),
    [
        (np.float32(0.7), 0.7, 0.7000001),
        (np.float32(0.1), 0.1, 1e300),
        (np.float64(0.1), np.float32(0.1), 0.1000000001),
    ],
)
def test_weights_are_compared_in_their_own_precision(weight, enough, too_much):
    for graph in weighted_graphs(weight):
        assert [kplex.Graph(graph, min_weight=w).edge_count for w in (enough, too_much)] == [1, 0], graph


def test_a_bound_is_not_rounded_to_a_weight_below_it():
    frame = pd.DataFrame({"a": [0], "b": [1], "weight": np.float32([0])})
    assert kplex.Graph(frame, min_weight=1e-60).edge_count == 0
