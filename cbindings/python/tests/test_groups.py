import itertools
from datetime import date

import kplex
import matplotlib.figure
import networkx as nx
import pytest

MISERABLES = nx.les_miserables_graph()


def test_tables_join_and_agree_with_networkx():
    options = {"fringe": 0.5, "extend": True}
    groups = list(kplex.groups(MISERABLES, 2, **options))
    rows = [
        [i, v, role]
        for i, group in enumerate(groups, 1)
        for role, part in zip(["member", "fringe", "extension"], group, strict=True)
        for v in part
    ]
    memberships = kplex.memberships(MISERABLES, 2, **options)
    assert memberships.values.tolist() == rows and memberships.role.nunique() == 3
    scores = kplex.scores(MISERABLES, 2, **options)
    assert list(memberships.merge(scores)) == [
        "group",
        "vertex",
        "role",
        "size",
        "edges",
        "density",
        "conductance",
        "key",
        "weight",
        "cohesion",
    ]
    for group, row in zip(groups, scores.itertuples(), strict=True):
        core = MISERABLES.subgraph(group.members)
        right = len(core), core.size(), nx.density(core), nx.conductance(MISERABLES, core)
        assert row[2:6] == pytest.approx(right) and row.weight == core.size("weight")
    assert kplex.scores(MISERABLES, 2, with_members=True, **options).members.tolist() == [
        g.members for g in groups
    ]


@pytest.mark.parametrize(
    ("question", "sets", "options"),
    [
        ("largest", kplex.largest, {"top": 3, "sorted": True}),
        ("communities", kplex.communities, {"outermost": True}),
        ("list", kplex.maximal_kplexes, {"sorted": True}),
    ],
)
def test_memberships_of_the_other_questions(question, sets, options):
    table = kplex.memberships(MISERABLES, 3, 6, question=question, **options)
    assert table.groupby("group").vertex.agg(tuple).tolist() == list(sets(MISERABLES, 3, 6, **options))


def test_for_each_and_nodes_of_any_kind():
    grid = nx.grid_2d_graph(3, 3)
    table = kplex.for_each(grid, 2, [(1, 1), (0, 0)], 4)
    singly = [
        (v, group.members) for v in [(1, 1), (0, 0)] for group in kplex.groups(grid, 2, 4, containing=[v])
    ]
    assert list(zip(table.whose, table.members, strict=True)) == singly and table.group.tolist() == [1, 2, 3]


def test_empty_tables_have_their_columns():
    assert list(kplex.for_each(MISERABLES, 2, [])) == [
        "whose",
        "group",
        "size",
        "members",
        "fringe",
        "extension",
    ]
    assert kplex.memberships(MISERABLES, 2, 99).shape == (0, 3) and kplex.scores([], 2).shape == (0, 8)
    assert list(kplex.groups([], 2)) == [] and kplex.pairs(MISERABLES, 2, 99).nnz == 0


def test_pairs_are_the_co_membership_matrix():
    plexes, nodes = list(kplex.maximal_kplexes(MISERABLES, 2, 6)), list(MISERABLES)
    matrix = kplex.pairs(MISERABLES, 2, 6).toarray()
    for (i, u), (j, v) in itertools.product(enumerate(nodes), repeat=2):
        assert matrix[i, j] == sum(u != v and u in plex and v in plex for plex in plexes)


def test_groups_come_before_a_search_that_never_ends():
    found = kplex.groups(nx.disjoint_union(nx.complete_graph(500), nx.gnp_random_graph(400, 0.9, seed=1)), 1)
    with found:
        assert len(next(found).members) == 500


def test_options_that_do_not_fit():
    with pytest.raises(ValueError, match="question is largest, which takes no fringe"):
        kplex.scores(MISERABLES, 2, question="largest", fringe=0.5)
    with pytest.raises(ValueError, match="needs a min_size"):
        kplex.memberships(MISERABLES, 2, question="communities")
    with pytest.raises(ValueError, match="fringe is 0"):
        kplex.groups(MISERABLES, 2, fringe=0)
    with pytest.raises(ValueError, match="vertices has 'Nobody'"):
        kplex.for_each(MISERABLES, 2, ["Nobody"])


@pytest.mark.parametrize(("others", "drawn"), [(2, 6), (400, 4)])
def test_a_plot_colours_by_group_and_keeps_names_as_text(tmp_path, others, drawn):
    graph = nx.Graph([("$\\oops$", "b"), ("b", "c"), ("c", "$\\oops$"), ("c", "d")])
    graph.add_nodes_from(range(others))
    ax = kplex.plot(graph, 1, fringe=0.3, ax=matplotlib.figure.Figure().subplots())
    ax.figure.savefig(tmp_path / "groups.png")
    colors = list(map(tuple, ax.collections[-1].get_facecolors()))
    assert len(colors) == drawn and colors[0] == colors[1] == colors[2] != colors[3] not in colors[4:]
    assert [text.get_text() for text in ax.texts][:2] == ["$\\oops$", "b"]
    assert not kplex.plot([], 1, ax=matplotlib.figure.Figure().subplots()).collections


def test_a_plot_shows_weights_and_items():
    def drawn(graph, **options):
        return kplex.plot(graph, 1, ax=matplotlib.figure.Figure().subplots(), **options)

    widths = drawn([(1, 2, 1), (2, 3, 1), (3, 1, 9)], weight_column=3).collections[0].get_linewidths()
    assert len(widths) == 3 and sorted(widths)[1] < max(widths)
    texts = drawn([(account, "laptop") for account in "abc"], two_mode=True).texts
    assert sorted(text.get_text() for text in texts) == ["a", "b", "c", "laptop"]


def test_the_order_of_the_edges_plays_no_part():
    orders = ["ab bc ac cd de ce", "de ce cd ab bc ac"]
    first, second = ([set(g.members) for g in kplex.groups(map(tuple, order.split()), 1)] for order in orders)
    assert first == second and len(first) == 1


def test_nodes_of_any_type_go_by_their_text():
    kinds = [
        int,
        str,
        float,
        lambda n: (n, "a"),
        lambda n: frozenset({"a", n}),
        lambda n: date.fromordinal(n + 1),
    ]
    graph = nx.relabel_nodes(nx.karate_club_graph(), lambda n: kinds[n % 6](n))

    def cores(nodes):
        ordered = nx.empty_graph(nodes)
        ordered.add_edges_from(graph.edges)
        return [set(group.members) for group in kplex.groups(ordered, 2)]

    assert cores(list(graph)) == cores(list(graph)[::-1])


def test_nodes_without_a_text_go_by_their_order():
    def places():
        nodes = [object() for _ in range(34)]
        graph = nx.relabel_nodes(nx.karate_club_graph(), dict(enumerate(nodes)))
        return nodes, [list(map(nodes.index, group.members)) for group in kplex.groups(graph, 2)]

    first, second = places(), places()
    assert first[1] == second[1]
