"""One table gives one graph, whichever library holds it."""

import pickle
import random
from pathlib import Path

import duckdb
import kplex
import networkx as nx
import numpy as np
import pandas as pd
import polars
import pyarrow
import pytest

LOGINS = pd.DataFrame({"account": list("aabbccd"), "device": ["x", "y", "x", "y", "x", "y", "x"]})


def routes(frame, folder):
    frame.to_csv(folder / "ties.csv", index=False)
    frame.to_parquet(folder / "ties.parquet")
    arrow = pyarrow.Table.from_pandas(frame)
    yield from [folder / "ties.csv", folder / "ties.parquet", frame, frame.convert_dtypes(), arrow]
    yield from [frame.astype(object), frame.convert_dtypes(dtype_backend="pyarrow")]
    yield from [polars.from_arrow(arrow), duckdb.from_arrow(arrow), arrow.to_reader(max_chunksize=7)]


def outcome(table, **options):
    try:
        graph = kplex.Graph(table, **options)
    except ValueError:
        return None
    ties = kplex.ties(graph, 2, 3)
    return graph.nodes.tolist(), graph.edge_count, ties.fillna(-1).values.tolist()


def generated(seed):
    draw = random.Random(seed)
    rows, name = draw.choice([12, 60, 3000]), draw.choice([int, "user {}".format, lambda n: n - 2**62])
    headings = draw.choice([("Source", "Target"), ("from_id", "to_id"), ("person", "friend")])
    columns = {heading: [name(draw.randrange(8 + rows // 9)) for _ in range(rows)] for heading in headings}
    extras = {
        "weight": [draw.choice([0, 0.5, 2, 3]) for _ in range(rows)],
        "record": sorted(draw.sample(range(5000, 50000), rows)),
        "kind": ["friend"] * rows,
    }
    columns = [*columns.items(), *draw.sample(sorted(extras.items()), draw.randrange(4))]
    if draw.random() < 0.5:
        draw.shuffle(columns)
    return pd.DataFrame(dict(columns)), draw.choice([{}, {"repeats": "count"}, {"directed": "mutual"}])


def test_every_route_gives_the_same_graph_or_refuses(tmp_path):
    refusals = 0
    for seed in range(40):
        frame, options = generated(seed)
        first, *others = (outcome(table, **options) for table in routes(frame, tmp_path))
        assert others == [first] * len(others), seed
        refusals += first is None
    assert 0 < refusals < 20


def test_a_missing_weight_is_refused_or_dropped_by_every_route(tmp_path):
    frame = pd.DataFrame({"source": [1, 2, 3], "target": [2, 3, 1], "weight": [1.5, None, 2.5]})
    for table in routes(frame, tmp_path):
        with pytest.raises(ValueError, match='weight is missing; pass missing="drop"'):
            kplex.Graph(table)
    assert {kplex.Graph(table, missing="drop").edge_count for table in routes(frame, tmp_path)} == {2}


@pytest.mark.parametrize("graph", [nx.les_miserables_graph(), nx.karate_club_graph(), nx.path_graph("abc")])
def test_a_frame_whose_names_agree_is_a_matrix(graph):
    read = kplex.Graph(nx.to_pandas_adjacency(graph))
    assert (read.nodes.tolist(), read.edge_count) == (sorted(graph), graph.size())


def test_categories_and_unsigned_ids():
    ids = np.array([1, 2**63, 2**64 - 1], np.uint64)
    frame = pd.DataFrame({"source": ids, "target": np.roll(ids, 1)})
    for table, nodes in [(frame, ids.tolist()), (frame.astype(str), sorted(map(str, ids)))]:
        for each in [table, table.astype("category"), pyarrow.table(table.astype("category"))]:
            assert sorted(kplex.largest(each, 1)[0]) == nodes


def test_the_keys_of_a_multigraph_are_not_weights():
    graph = nx.MultiGraph([(1, 2), (2, 3), (3, 1), (3, 1)])
    for edges in [graph.edges, graph.edges(keys=True), graph.edges(keys=True, data=True)]:
        assert kplex.scores(edges, 1, repeats="count").weight.tolist() == [4]


@pytest.mark.parametrize("question", ["memberships", "scores", "ties", "items"])
def test_arrow_has_the_cells_of_the_frame(question):
    frame = getattr(kplex, question)(LOGINS, 1, two_mode=True)
    answer = kplex.to_arrow(question, LOGINS, 1, two_mode=True)
    assert len(frame) and pyarrow.table(answer).to_pydict() == frame.to_dict("list")
    assert polars.DataFrame(answer).rows() == duckdb.sql("FROM answer").fetchall()


def test_a_graph_takes_one_threshold_after_another():
    source = nx.les_miserables_graph()
    graph = kplex.Graph(source)
    for least in [1, 2, 10]:
        heavy = sum(weight >= least for _, _, weight in source.edges(data="weight"))
        assert kplex.Graph(graph, min_weight=least).edge_count == heavy


@pytest.mark.skipif(np.lib.NumpyVersion(np.__version__) < "1.26.1", reason="it holds arrays of NumPy 2")
def test_a_pickle_keeps_its_weights_and_items():
    stored = (Path(__file__).with_name("stored") / "graph-2.pickle").read_bytes()
    for graph in map(pickle.loads, [stored, pickle.dumps(kplex.Graph(LOGINS, two_mode=True))]):
        assert kplex.scores(graph, 1).weight.tolist() == [9]
        assert kplex.items(graph, 1).values.tolist() == [[1, "x", 4, 4], [1, "y", 3, 3]]
