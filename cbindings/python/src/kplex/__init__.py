"""Finds the tightly knit groups in a network.

In a k-plex, each member is adjacent to all but at most k - 1 of the others, so k = 1 is a clique. It is
maximal if no node can join it.

>>> import kplex
>>> ring_with_tail = [("a", "b"), ("b", "c"), ("c", "d"), ("d", "a"), ("d", "e")]
>>> [group.members for group in kplex.groups(ring_with_tail, k=2)]
[('a', 'b', 'c', 'd')]
>>> list(kplex.maximal_kplexes(ring_with_tail, k=2, min_size=4))
[('a', 'b', 'c', 'd')]

Each function takes a `Graph`, or anything that a `Graph` can be made from, and the keywords in `Reading`.
`kplex.dask` spreads a search over a cluster.
"""

from ._answers import Estimate, Group, Verdict, VertexCounts
from ._arrow import ArrowTable, to_arrow
from ._graph import Graph
from ._keywords import GroupOptions, Options, Reading
from ._library import VERSION as __version__
from ._listing import Results
from ._plot import plot
from ._query import Batch
from ._questions import (  # BEGIN imports, which `make generate` writes
    batches,
    check,
    communities,
    count,
    estimate,
    for_each,
    groups,
    items,
    largest,
    maximal_kplexes,
    memberships,
    pairs,
    scores,
    sizes,
    ties,
    vertices,
)  # END imports

__all__ = [
    "ArrowTable",
    "Batch",
    "Estimate",
    "Graph",
    "Group",
    "GroupOptions",
    "Options",
    "Reading",
    "Results",
    "Verdict",
    "VertexCounts",
    "__version__",
    "plot",
    "to_arrow",
    # BEGIN exports
    "batches",
    "check",
    "communities",
    "count",
    "estimate",
    "for_each",
    "groups",
    "items",
    "largest",
    "maximal_kplexes",
    "memberships",
    "pairs",
    "scores",
    "sizes",
    "ties",
    "vertices",
    # END exports
]
