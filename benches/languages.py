"""Times maximal cliques beside networkx and igraph, and Ctrl-C in each language. Prints Markdown tables."""

import gc
import signal
import tempfile
import time
from collections.abc import Callable, Sized
from pathlib import Path

import igraph
import known
import kplex
import language
import networkx
from suite import print_heading, print_row
from watch import eventually, search_threads

GRAPHS = ["wiki-vote", "email-enron", "ca-astroph"]
ROUNDS, INTERRUPTS = 3, 20

# igraph is told to return plain ids, which is many times as fast as its default of vertex sequences.
IN_R = """
edges <- as.matrix(read.table("FILE"))
g <- igraph::graph_from_edgelist(array(match(edges, unique(c(edges))), dim(edges)), directed = FALSE)
igraph::igraph_options(return.vs.es = FALSE)
stopifnot(length(kplex::max_kplexes(g, 1, 1)) == length(igraph::max_cliques(g)))
seconds <- function(work) system.time(work)[["elapsed"]]
turns <- replicate(ROUNDS, c(seconds(kplex::max_kplexes(g, 1, 1, threads = 1)), seconds(igraph::max_cliques(g))))
cat(apply(turns, 1, min))
"""


def best_seconds(*listings: Callable[[], Sized]) -> tuple[int, list[float]]:
    """The number of cliques, on which all must agree, and each listing's best time."""
    counts, best = set(), [float("inf")] * len(listings)
    for _ in range(ROUNDS):
        for i, listing in enumerate(listings):
            gc.collect()
            start = time.perf_counter()
            counts.add(len(listing()))
            best[i] = min(best[i], time.perf_counter() - start)
    (count,) = counts
    return count, best


def compare_cliques(name: str, folder: Path) -> None:
    for_networkx = networkx.convert_node_labels_to_integers(networkx.Graph(known.real_graph(name)))
    for_igraph = igraph.Graph(list(for_networkx.edges))
    count, seconds = best_seconds(
        lambda: list(kplex.maximal_kplexes(for_networkx, 1, 1, threads=1)),
        lambda: list(networkx.find_cliques(for_networkx)),
        lambda: list(kplex.maximal_kplexes(for_igraph, 1, 1, threads=1)),
        for_igraph.maximal_cliques,
    )
    program = IN_R.replace("ROUNDS", str(ROUNDS)).replace("FILE", f"{known.DATA}/graphs/{name}.txt")
    seconds += map(float, language.run("r", program, folder).split())
    cells = []
    for ours, theirs in zip(seconds[::2], seconds[1::2], strict=True):
        cells += [f"{theirs:.2f}", f"{ours:.3f} ({theirs / ours:.1f})"]
    print_row(name, count, *cells)


def interrupt_delays(host: str, folder: Path) -> list[float]:
    """From the signal to the handler, for counts and listings by turns."""
    delays = []
    with language.start(
        host, language.INTERRUPTED[host].replace("ROUNDS", str(INTERRUPTS)), folder
    ) as process:
        assert process.stdin and process.stdout
        process.stdout.readline()
        for i in range(INTERRUPTS):
            eventually(lambda: search_threads(process.pid))
            # The first two rounds leave Julia time to compile.
            time.sleep(2 if i < 2 else 0.023 * i)
            sent = time.time()
            process.send_signal(signal.SIGINT)
            delays.append(float(process.stdout.readline().split()[0]) - sent)
            eventually(lambda: not search_threads(process.pid))
            print(file=process.stdin, flush=True)
    return delays


def main() -> None:
    with tempfile.TemporaryDirectory() as folder:
        print_heading("graph", "cliques", "networkx", "kplex", "igraph", "kplex", "igraph in R", "kplex in R")
        for name in GRAPHS:
            compare_cliques(name, Path(folder))
        print_heading("Ctrl-C in", "count, median ms", "worst", "listing, median ms", "worst")
        for host in language.INTERPRETERS:
            delays = interrupt_delays(host, Path(folder))
            kinds = [sorted(delays[first::2]) for first in (0, 1)]
            print_row(host, *(f"{1000 * kind[i]:.0f}" for kind in kinds for i in (len(kind) // 2, -1)))


if __name__ == "__main__":
    main()
