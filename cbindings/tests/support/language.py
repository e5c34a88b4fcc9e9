"""Running a program in Python, R or Julia, with the package that `make` installed."""

import os
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from known import TARGET

R, RSCRIPT, JULIA = (os.environ.get(name.upper(), name) for name in ["R", "Rscript", "julia"])
INTERPRETERS = {
    "python": [sys.executable, "-u"],
    "r": [RSCRIPT, "--vanilla"],
    "julia": [JULIA, "--startup-file=no"],
}
INSTALLED = {
    "PYTHONPATH": f"{TARGET}/installed/python",
    "R_LIBS": f"{TARGET}/installed/r",
    "JULIA_LOAD_PATH": f"{TARGET}/hosts/julia:@stdlib",
    "JULIA_DEPOT_PATH": f"{TARGET}/installed/julia:",
}

# Makes `graph` so dense that no question about it is ever answered, and prints a line. After each of ROUNDS
# interrupts of a count or a listing, it prints the time, and then 3 from another search.
INTERRUPTED = {
    "python": """
import time, kplex, networkx
graph = kplex.Graph(networkx.gnp_random_graph(500, 0.9, seed=1))
print(graph)
for round in range(ROUNDS):
    try:
        [kplex.count, lambda *query: list(kplex.maximal_kplexes(*query))][round % 2](graph, 2, 9)
    except KeyboardInterrupt:
        print(time.time(), kplex.count([(1, 2), (3, 4), (5, 6)], 1, 2))
    input()
""",
    "r": """
library(kplex)
set.seed(1)
graph <- kplex_graph(matrix(runif(500^2) < 0.7, 500), directed = "either")
graph
stdin <- file("stdin", "r")
for (round in seq_len(ROUNDS)) {
  tryCatch(list(max_kplexes, count_kplexes)[[round %% 2 + 1]](graph, 2, 9), interrupt = function(condition) {
    cat(sprintf("%.4f %.0f\\n", as.double(Sys.time()), count_kplexes(diag(3), 1, 1)))
  })
  readLines(stdin, 1)
}
""",
    "julia": """
using KPlex, Random
Base.exit_on_sigint(false)
const graph = KPlexGraph(rand(Xoshiro(1), 500, 500) .< 0.7; directed=:either)
search(round, graph) = isodd(round) ? count_kplexes(graph, 2, 9) : collect(maximal_kplexes(graph, 2, 9))
println(graph)
flush(stdout)
for round in 1:ROUNDS
    try
        search(round, graph)
    catch error
        error isa InterruptException || rethrow()
        stopped = time()
        GC.gc()
        println(stopped, " ", count_kplexes(zeros(3, 3), 1, 1))
        flush(stdout)
    end
    readline()
end
""",
}


def start(
    language: str,
    program: str,
    folder: Path,
    env: dict[str, str] | None = None,
    interpreter: Sequence[str] = (),
) -> "subprocess.Popen[str]":
    """The program is a file, since Dask's workers import it."""
    script = folder / f"program.{language}"
    script.write_text(program)
    command, env = [*(interpreter or INTERPRETERS[language]), str(script)], env or os.environ | INSTALLED
    return subprocess.Popen(
        command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True, env=env, cwd=folder
    )


def run(language: str, program: str, folder: Path, **options: Any) -> str:
    with start(language, program, folder, **options) as process:
        output, _ = process.communicate()
    if process.returncode:
        raise RuntimeError(
            f"{language} ended with status {process.returncode}, after printing {output[-999:]!r}"
        )
    return output
