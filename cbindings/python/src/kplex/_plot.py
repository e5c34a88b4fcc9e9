"""The network, coloured by group."""

from collections.abc import Iterator
from typing import TYPE_CHECKING, Any, Unpack

import numpy as np
from numpy.typing import NDArray

from ._graph import Graph
from ._keys import second_mode
from ._keywords import GroupOptions
from ._library import copy, fetch
from ._query import Query

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A larger network is drawn without the nodes that are in no group, and with each group as a disc.
MOST_NODES = 300
MOST_NAMES = 100
MOST_ITEMS_A_GROUP = 4
GREY = "#c8c8c8"
GOLDEN_ANGLE = np.pi * (3 - np.sqrt(5))


def plot(
    graph: object,
    k: int,
    min_size: int | None = None,
    *,
    ax: "Axes | None" = None,
    **options: Unpack[GroupOptions],
) -> "Axes":
    """Draws the network with matplotlib and networkx, coloured by its first ten `groups`, or the `top`.

    A fringe is paler than its core, and a heavier tie is thicker. With two modes, the items that a core shares most are
    squares beside it. With two modes, or over 300 nodes, only the groups are drawn.
    """
    import networkx
    from matplotlib import colormaps, pyplot
    from matplotlib.lines import Line2D

    options.setdefault("top", 10)
    query = Query("memberships", graph, {"k": k, "min_size": min_size, **options})
    # Each vertex's first group and its role there, in the order of the groups.
    places: dict[int, tuple[int, int]] = {}
    with query.tables() as tables:
        for table in tables:
            for vertex, group, role in zip(
                *(table[name].tolist() for name in ("vertex", "group", "role")), strict=True
            ):
                places.setdefault(vertex, (group, role))
    nodes, count = query.graph.nodes, max((group for group, _ in places.values()), default=0)
    is_whole = len(nodes) <= MOST_NODES and not second_mode(query.graph._handle)
    network = networkx.empty_graph(range(len(nodes)) if is_whole else places)
    groups = {vertex: places.get(vertex, (0, 0))[0] for vertex in network}
    for u, v, strength in ties_among(query.graph, list(groups)):
        network.add_edge(u, v, weight=1 if groups[v] == groups[u] != 0 else 1.8, strength=strength)
    positions = spread(network) if is_whole else discs(groups)

    ax = ax or pyplot.subplots(figsize=(10, 8), layout="constrained")[1]
    palette = [*colormaps["tab10"]([0, 1, 2, 3, 4, 5, 6, 8, 9]), "navy", *colormaps["Dark2"](range(7))]
    colors = {0: GREY} | {group: palette[(group - 1) % len(palette)] for group in range(1, count + 1)}
    if network:
        edge_colors = [colors[groups[u] if groups[u] == groups[v] else 0] for u, v in network.edges]
        widths = thickness([strength for *_, strength in network.edges(data="strength")]) * min(
            1, 80 / len(network)
        )
        networkx.draw_networkx_edges(
            network, positions, ax=ax, edge_color=edge_colors, alpha=0.5, width=widths
        )
        networkx.draw_networkx_nodes(
            network,
            positions,
            ax=ax,
            node_color=to_rgba(
                [colors[groups[vertex]] for vertex in network],
                [places.get(vertex, (0, 0))[1] > 0 for vertex in network],
            ),
            node_size=min(160, 20_000 / len(network)),
            linewidths=0,
        )
    for vertex, (x, y) in positions.items() if len(network) <= MOST_NAMES else ():
        ax.text(
            x,
            y,
            str(nodes.item(vertex)),
            fontsize=7,
            ha="center",
            va="center",
            parse_math=False,
            usetex=False,
        )
    for group in range(1, count + 1):
        core = [vertex for vertex, place in places.items() if place == (group, 0)]
        draw_items(ax, query.graph, core, positions, colors[group])
    keys = [
        Line2D([], [], marker="o", linestyle="", color=colors[group], label=str(group))
        for group in list(colors)[1 : len(palette) + 1]
    ]
    if keys:
        ax.legend(handles=keys, title="group", frameon=False, loc="upper left", bbox_to_anchor=(1, 1))
    ax.set_axis_off()
    return ax


def ties_among(graph: Graph, vertices: list[int]) -> Iterator[tuple[int, int, float]]:
    arrays, lent = graph.__getstate__(), fetch("graph_weights", graph._handle)[0]
    higher = arrays["neighbors"]
    lower = np.arange(len(graph.nodes)).repeat(np.diff(arrays["offsets"]).astype(np.int64))
    lower, higher = lower[lower < higher], higher[lower < higher]
    weights = copy(lent, len(lower), np.float64) if lent else np.ones(len(lower))
    shown = np.isin(lower, vertices) & np.isin(higher, vertices)
    return zip(lower[shown].tolist(), higher[shown].tolist(), weights[shown].tolist(), strict=True)


def thickness(weights: list[float]) -> NDArray[np.float64]:
    """By their rank, since weights may span orders of magnitude."""
    distinct, ranks = np.unique(weights, return_inverse=True)
    return 0.4 + 3 * (ranks / (len(distinct) - 1)) ** 2 if len(distinct) > 1 else np.ones(len(weights))


def draw_items(ax: "Axes", graph: Graph, core: list[int], positions: dict[int, Any], color: Any) -> None:
    holders: dict[int, list[int]] = {}
    for vertex in core:
        lent, count = fetch("graph_items_of", graph._handle, vertex)
        for item in copy(lent, count.value, np.uint32).tolist():
            holders.setdefault(item, []).append(vertex)
    shared = sorted(
        (item for item in holders if len(holders[item]) > 1), key=lambda item: -len(holders[item])
    )
    shared, points = (
        shared[:MOST_ITEMS_A_GROUP],
        {vertex: complex(*place) for vertex, place in positions.items()},
    )
    if not shared:
        return
    middle, centre = (np.mean([points[vertex] for vertex in some]) for some in (points, core))
    reach = max(abs(points[vertex] - centre) for vertex in core) + 0.12 * max(
        abs(p - middle) for p in points.values()
    )
    for turn, item in zip(np.arange(len(shared)) - (len(shared) - 1) / 2, shared, strict=True):
        at = centre + reach * np.exp(1j * (np.angle(centre - middle) + 0.6 * turn))
        for end in map(points.__getitem__, holders[item]):
            ax.plot([at.real, end.real], [at.imag, end.imag], ":", color=color, linewidth=0.5, zorder=0)
        ax.plot(at.real, at.imag, "s", markerfacecolor="white", markeredgecolor=color)
        label = str(graph._built.items().item(item))
        style: dict[str, Any] = {"fontsize": 7, "ha": "center", "parse_math": False, "usetex": False}
        ax.annotate(label, (at.real, at.imag), (0, 6), textcoords="offset points", **style)


def to_rgba(colors: list[Any], are_pale: list[bool]) -> NDArray[np.float64]:
    from matplotlib.colors import to_rgba_array

    rgba: NDArray[np.float64] = to_rgba_array(colors)
    rgba[are_pale] = 0.6 + 0.4 * rgba[are_pale]
    return rgba


def spread(network: Any) -> dict[int, Any]:
    """Ties within a group are the shorter. Parts with no path between them lie just beyond the furthest."""
    import networkx

    lengths = dict(networkx.shortest_path_length(network, weight="weight"))
    beyond = 1 + max((max(row.values()) for row in lengths.values()), default=0)
    distances = {u: dict.fromkeys(network, beyond) | row for u, row in lengths.items()}
    return dict(networkx.kamada_kawai_layout(network, dist=distances))


def discs(groups: dict[int, int]) -> dict[int, Any]:
    """The groups in a ring, each a spiral that has its core in the middle."""
    _, firsts, sizes = np.unique(list(groups.values()), return_index=True, return_counts=True)
    widths = 2.6 * np.sqrt(sizes)
    angles = 2 * np.pi * (np.cumsum(widths) - widths / 2) / max(widths.sum(), 1)
    centres = np.repeat(max(widths.sum() / 6, widths.max(initial=0) / 2) * np.exp(1j * angles), sizes)
    ranks = np.arange(len(groups)) - np.repeat(firsts, sizes)
    points = centres + np.sqrt(ranks + 0.5) * np.exp(1j * GOLDEN_ANGLE * ranks)
    return dict(zip(groups, np.column_stack([points.real, points.imag]), strict=True))
