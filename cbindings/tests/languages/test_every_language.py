import re
import signal
import tomllib

import known
import language
import pytest
from pages import examples, in_readme
from watch import eventually, search_threads

# Each prints the plexes of the edges in FILE, by way of a matrix in R and Julia, in the file's own ids.
LISTINGS = {
    "python": """
import kplex, numpy
print("\\n".join(" ".join(map(str, p)) for p in kplex.maximal_kplexes(numpy.loadtxt("FILE"), K, Q)))
""",
    "r": """
edges <- read.table("FILE") + 1L
adjacency <- Matrix::sparseMatrix(do.call(pmin, edges), do.call(pmax, edges), symmetric = TRUE)
writeLines(vapply(kplex::max_kplexes(adjacency, K, Q), function(p) paste(p - 1L, collapse = " "), ""))
""",
    "julia": """
using KPlex, SparseArrays
edges = [parse.(Int, split(line)) .+ 1 for line in eachline("FILE")]
n = maximum(maximum, edges)
A = sparse(first.(edges), last.(edges), 1, n, n)
println(join((join(p .- 1, " ") for p in maximal_kplexes(A + A', K, Q)), "\\n"))
""",
}


def listing(host, folder, name, k, q):
    if known.LACKS_DATA:
        pytest.skip(f"the real graphs are not in {known.DATA}")
    program = LISTINGS[host].replace("K, Q", f"{k}, {q}").replace("FILE", f"{known.DATA}/graphs/{name}.txt")
    return known.count_and_digest(map(str.split, language.run(host, program, folder).splitlines()))


@pytest.mark.parametrize("row", [("wiki-vote", 3, 20), ("ca-grqc", 3, 10), ("wiki-vote", 1, 3)])
def test_known_answers(host, tmp_path, row):
    assert listing(host, tmp_path, *row) == known.expected(*row)


def test_cliques_equal_those_of_networkx(host, tmp_path):
    networkx = pytest.importorskip("networkx")
    ours = listing(host, tmp_path, "jazz", 1, 2)
    assert ours == known.count_and_digest(networkx.find_cliques(networkx.Graph(known.real_graph("jazz"))))


def test_ctrl_c_ends_a_search_and_the_interpreter_goes_on(host, tmp_path):
    with language.start(host, language.INTERRUPTED[host].replace("ROUNDS", "4"), tmp_path) as process:
        try:
            assert "500" in process.stdout.readline()
            for _ in range(4):
                assert eventually(lambda: search_threads(process.pid))
                process.send_signal(signal.SIGINT)
                assert process.stdout.readline().split()[1] == "3"
                assert eventually(lambda: search_threads(process.pid) == 0)
                print(file=process.stdin, flush=True)
            assert process.wait() == 0
        finally:
            process.kill()


def test_the_manuals_examples(host, tmp_path):
    (tmp_path / "data").symlink_to(known.ROOT / "data")
    blocks = examples(f"docs/{host}.md", host)
    printed = language.run(host, "".join(code for code, _ in blocks), tmp_path)
    assert printed.split() == "".join(output or "" for _, output in blocks).split()
    assert "Bahorel" in language.run(host, in_readme(host)[0][0], tmp_path)


def test_the_package_has_the_librarys_version(host):
    version = tomllib.loads((known.ROOT / "Cargo.toml").read_text())["package"]["version"]
    file = {"python": "pyproject.toml", "r": "DESCRIPTION", "julia": "Project.toml"}[host]
    text = (known.ROOT / "cbindings" / host / file).read_text()
    assert re.search(r'^(?:version = "|Version: )([\d.]+)', text, re.M)[1] == version
