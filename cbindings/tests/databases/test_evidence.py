"""Weights and two modes give the command's tables in every database."""

import itertools

import known
import pytest

names = (f"rows{i}" for i in itertools.count())


def flags(options):
    return " ".join(
        f"--{name.replace('_', '-')} {value}".removesuffix(" True") for name, value in options.items()
    )


def assert_as_the_command(db, graph, rows, tables, loaded, **asked):
    for table in tables:
        found = [row[:8] for row in db.call(f"kplex_{table}", graph, 2, rank="cohesion", **asked)]
        expected = known.table_from_the_command(
            f"-k 2 --{table} --rank cohesion {flags(loaded | asked)}", rows
        )
        assert known.rounded(found) == expected


@pytest.mark.parametrize(
    "options",
    [{}, {"repeats": "sum", "min_weight": 1.5}, {"repeats": "mean", "absolute": True}, {"repeats": "count"}],
)
def test_weights(db, options):
    rows = known.payments(len(options))
    graph = db.keep_rows(next(names), rows, **options)
    assert_as_the_command(db, graph, rows, ["scores", "ties"], options)
    assert_as_the_command(
        db, graph, rows, ["scores", "ties"], options, min_weight=1 if "count" in options.values() else 2.75
    )
    assert any("the pairs weigh from" in note for _, note in db.call("kplex_report", graph))


def test_a_kept_graph_cannot_give_back_what_it_dropped(db):
    graph = db.keep_rows(next(names), [(1, 2, 0.7), (2, 3, 5.0), (3, 4, 0.5)], min_weight=0.6)
    assert [db.call("kplex_count", graph, 1, 2, min_weight=least)[0][0] for least in (0.55, 0.7, 0.71)] == [
        2,
        2,
        1,
    ]
    for options, message in [
        ({"min_weight": 0.5}, "without its pairs that weigh 0.5 or less"),
        ({"repeats": "sum"}, "loaded without this repeats"),
        ({"two_mode": True}, "loaded without this two_mode"),
    ]:
        with pytest.raises(db.error, match=message):
            db.call("kplex_count", graph, 1, 2, **options)
    with pytest.raises(db.error, match="has no items"):
        db.call("kplex_items", graph, 1)


def test_a_missing_weight_says_where(db):
    with pytest.raises(db.error, match="row 2 |relationship from 2 to 3|relationship .* has no number"):
        db.keep_rows(next(names), [(1, 2, 1.5), (2, 3, None)], min_weight=1)


@pytest.mark.parametrize("options", [{}, {"min_shared": 2, "max_degree": 6}])
def test_two_modes(db, options):
    rows, options = known.logins(1), {"two_mode": True, **options}
    graph = db.keep_rows(next(names), rows, **options)
    assert_as_the_command(db, graph, rows, ["scores", "ties", "items"], options)
    assert_as_the_command(db, graph, rows, ["scores", "items"], options, min_shared=2)
    left_out = [note for _, note in db.call("kplex_report", graph) if "left out above max_degree" in note]
    assert len(left_out) == ("max_degree" in options)


def test_a_popular_item_is_named_at_once(db, load):
    graph = load([(account, 0) for account in range(1, 7000)])
    with pytest.raises(db.error, match=r"most popular items are .*\(6999\).*min_shared=3"):
        db.execute(db.keep_statement("crowd", graph, True).replace(*db.as_two_modes))
