import doctest
import inspect
import itertools
import random
from collections import Counter

import igraph
import known
import kplex
import networkx as nx
import numpy as np
import pytest


def sets(plexes):
    return sorted(map(sorted, plexes))


@pytest.mark.parametrize("row", [("wiki-vote", 3, 20), ("ca-grqc", 3, 10), ("as-caida", 2, 12)])
def test_known_answers(real, row):
    graph, (count, digest) = kplex.Graph(real(row[0])), known.expected(*row)
    assert known.count_and_digest(kplex.maximal_kplexes(graph, *row[1:])) == (count, digest)
    batches = list(kplex.batches(graph, *row[1:]))
    flat = (plex.tolist() for batch in batches for plex in np.split(batch.members, batch.offsets[1:-1]))
    assert known.count_and_digest(flat) == (count, digest)
    assert kplex.count(graph, *row[1:]) == sum(map(len, batches)) == count


@pytest.mark.parametrize("name", ["karate", "jazz", "ca-grqc", "as-caida"])
def test_cliques_equal_those_of_networkx_and_igraph(real, name):
    for_networkx, for_igraph = nx.Graph(real(name).tolist()), igraph.Graph(real(name).tolist())
    assert sets(kplex.maximal_kplexes(for_networkx, 1, 1)) == sets(nx.find_cliques(for_networkx))
    assert sets(kplex.maximal_kplexes(for_igraph, 1, 1)) == sets(for_igraph.maximal_cliques())


@pytest.mark.parametrize("seed", range(12))
def test_every_question_against_brute_force(seed):
    rng = random.Random(seed)
    k, q = 1 + seed % 3, rng.randint(2, 4)
    edges = [(7 * u - 9, 7 * v - 9) for u, v in itertools.combinations(range(9), 2) if rng.random() < 0.5]
    rng.shuffle(edges)
    reference, graph, right = nx.Graph(edges), kplex.Graph(edges), known.brute_force(edges, k, q)

    def listed(**options):
        return sets(kplex.maximal_kplexes(graph, k, q, **options))

    assert listed() == sets(right)
    assert listed(containing=edges[0]) == sets(p for p in right if p >= set(edges[0]))
    assert listed(max_size=q) == sets(p for p in right if len(p) == q)
    assert listed(connected=True) == sets(p for p in right if nx.is_connected(reference.subgraph(p)))
    assert sorted(listed(shard=(0, 2)) + listed(shard=(1, 2))) == sets(right)
    descending = sorted(map(len, right), reverse=True)
    assert list(map(len, kplex.maximal_kplexes(graph, k, q, sorted=True))) == descending
    assert list(map(len, kplex.largest(graph, k, q, top=3))) == descending[:3]
    assert kplex.count(graph, k, q, threads=3) == len(right)
    assert kplex.sizes(graph, k, q) == Counter(descending)
    for node, count, largest in zip(*kplex.vertices(graph, k, q), strict=True):
        held = [len(p) for p in right if node in p]
        assert (count, largest) == (len(held), max(held, default=0))
    touching = nx.Graph((a, b) for a in right for b in right if a == b or len(a & b) >= 2)
    merged = (frozenset().union(*group) for group in nx.connected_components(touching))
    assert sets(kplex.communities(graph, k, q, overlap=2)) == sets(merged)
    assert all(kplex.check(graph, k, right))


def test_an_estimate(real):
    guess = kplex.estimate(real("jazz"), 2, 10, threads=1)
    assert guess.count_low <= guess.count <= guess.count_high and 0 < guess.seconds_low < guess.seconds_high
    assert guess.count == pytest.approx(known.expected("jazz", 2, 10)[0], rel=0.5)


def test_each_question_shows_its_options():
    for name in ["count", "groups", "largest", "check"]:
        function, options = getattr(kplex, name), kplex._options.describe(name)[0].keys() - {"threads"}
        assert options <= inspect.signature(function).parameters.keys()
        assert all(f" {option}: " in function.__doc__ for option in options)


def test_verdicts():
    path = nx.path_graph("abcd")
    verdicts = kplex.check(path, 2, [list("abc"), ["a", "c"], list("abcd")])
    assert verdicts == [("maximal", None), ("extendable", "b"), ("not-a-plex", "a")]
    assert list(map(bool, verdicts)) == [True, False, False]
    assert kplex.check(path, 2, []) == []
    for fault, message in [("a", "set 0 has 'a' twice"), ("z", "set 0 has 'z', which is not in the graph")]:
        with pytest.raises(ValueError, match=message):
            kplex.check(path, 2, [["a", fault]])


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"k": 0}, ValueError, "k is 0"),
        ({"k": 201}, ValueError, "k is 201"),
        ({"k": 2**32 + 1}, ValueError, "k is 4294967297"),
        ({"k": 2.5}, TypeError, "k must be an integer"),
        ({"min_size": -1}, ValueError, "min_size is -1"),
        ({"threads": 5000}, ValueError, "threads is 5000"),
        ({"timeout": float("nan")}, ValueError, "timeout is nan"),
        ({"timeout": "1s"}, TypeError, "timeout must be"),
        ({"containing": "ab"}, TypeError, "even for one, not 'ab'"),
        ({"containing": [99]}, ValueError, "containing has 99"),
        ({"directed": True}, ValueError, "directed is True"),
        ({"progress": 1}, TypeError, "progress must be True, False or a function"),
        ({"memory_limit": 0}, ValueError, "memory_limit is 0"),
        ({"limit": -1}, ValueError, "limit is -1"),
        ({"k": None}, ValueError, "k is missing"),
        ({"shard": (2, 2)}, ValueError, "shard"),
        ({"shard": 2}, TypeError, r"shard must be \(index, count\)"),
        ({"thread": 1}, TypeError, "list has no option 'thread'"),
    ],
)
def test_a_bad_argument_is_refused_by_the_call(arguments, error, message):
    with pytest.raises(error, match=message):
        kplex.maximal_kplexes([(1, 2)], **{"k": 2, "min_size": 3} | arguments)


@pytest.mark.parametrize("module", [kplex, kplex._graph, kplex._questions])
def test_docstring_examples(module):
    outcome = doctest.testmod(module)
    assert outcome.attempted and not outcome.failed
