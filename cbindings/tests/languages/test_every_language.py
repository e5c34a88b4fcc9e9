import importlib
import os
import random
import re
import signal
import tomllib

import known
import language
import pytest
from cgroup import cramped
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


# Each prints four tables of memberships from the edges in edges.txt, with a blank line after each.
TABLES = {
    "python": """
import kplex, networkx, pandas, pickle
frame = pandas.read_csv("edges.txt", sep=" ", header=None)
graphs = [frame, networkx.Graph(frame.values.tolist()), pickle.loads(pickle.dumps(kplex.Graph(frame))), frame.values]
asked = [dict(fringe=0.6, extend=True), dict(question="largest", top=3)]
asked += [dict(question=question, min_size=5) for question in ["communities", "list"]]
for graph in graphs:
    for options in asked:
        print(kplex.memberships(graph, 2, **options).to_csv(sep=" ", header=False, index=False))
""",
    "r": """
library(kplex)
frame <- read.table("edges.txt")
graphs <- list(frame, igraph::graph_from_data_frame(frame, FALSE), unserialize(serialize(kplex_graph(frame), NULL)))
asked <- list(list(fringe = 0.6, extend = TRUE), list(question = "largest", top = 3))
asked <- c(asked, lapply(c("communities", "list"), function(question) list(question = question, min_size = 5)))
for (graph in graphs) for (options in asked) {
  writeLines(c(do.call(paste, do.call(kplex_memberships, c(list(graph, 2), options))), ""))
}
""",
    "julia": """
using KPlex
graph = KPlexGraph([Symbol.(split(line)) for line in eachline("edges.txt")])
for (min_size, options) in [(nothing, (fringe=0.6, extend=true)), (nothing, (question=:largest, top=3)),
                            (5, (question=:communities,)), (5, (question=:list,))]
    println(join(join(row, " ") * "\\n" for row in zip(kplex_memberships(graph, 2, min_size; options...)...)))
end
""",
}

# Each prints the ties of the most cohesive group in edges.txt.
TIES = {
    "python": 'import kplex; print(kplex.ties("edges.txt", 2, 4, rank="cohesion", top=1).to_csv(header=False, index=False))',
    "r": 'writeLines(do.call(paste, c(kplex::kplex_ties("edges.txt", 2, 4, rank = "cohesion", top = 1), sep = ",")))',
    "julia": 'using KPlex; println.(join.(zip(kplex_ties("edges.txt", 2, 4; rank=:cohesion, top=1)...), ","))',
}

# Each prints the size and the upper bound of the first group in edges.txt.
BOUNDS = {
    "python": 'import kplex; print(*kplex.scores("edges.txt", 5, top=1, within=0.1)[["size", "upper_bound"]].iloc[0])',
    "r": 'cat(unlist(kplex::kplex_scores("edges.txt", 5, top = 1, within = 0.1)[c("size", "upper_bound")]))',
    "julia": 'using KPlex; s = kplex_scores("edges.txt", 5; top=1, within=0.1); println(s.size[1], " ", s.upper_bound[1])',
}

# Each prints the error for a table whose ends are in doubt, and then how the host spells the advice.
DOUBTS = {
    "python": (
        'import kplex\ntry: kplex.Graph("edges.txt")\nexcept ValueError as error: print(error)',
        "columns=(2, 3)",
    ),
    "r": (
        'tryCatch(kplex::kplex_graph("edges.txt"), error = function(e) cat(conditionMessage(e)))',
        "columns = c(2, 3)",
    ),
    "julia": (
        'using KPlex; try KPlexGraph("edges.txt") catch error; showerror(stdout, error) end',
        "columns=(2, 3)",
    ),
}

# Each asks for more than any machine holds, prints the errors, and then 3 from another search.
GREEDY = {
    "python": """
import kplex
for ask in [kplex.communities, lambda *query: list(kplex.maximal_kplexes(*query, sorted=True)),
            lambda *query: list(kplex.maximal_kplexes(*query))]:
    try:
        ask("edges.txt", 1, 20)
    except MemoryError as error:
        print(error)
print(kplex.count([(1, 2), (3, 4), (5, 6)], 1, 2))
""",
    "r": """
library(kplex)
for (ask in list(kplex_communities, function(...) max_kplexes(..., sorted = TRUE), max_kplexes)) {
  tryCatch(ask("edges.txt", 1, 20), error = function(error) writeLines(conditionMessage(error)))
}
cat(count_kplexes(diag(3), 1, 1))
""",
    "julia": """
using KPlex
for ask in [kplex_communities, (query...) -> collect(maximal_kplexes(query...; sorted=true)), collect ∘ maximal_kplexes]
    try
        ask("edges.txt", 1, 20)
    catch error
        println(error.msg)
    end
end
println(count_kplexes(zeros(3, 3), 1, 1))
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
    networkx = (importlib.import_module if os.environ.get("KPLEX_NO_SKIP") else pytest.importorskip)(
        "networkx"
    )
    ours = listing(host, tmp_path, "jazz", 1, 2)
    assert ours == known.count_and_digest(networkx.find_cliques(networkx.Graph(known.real_graph("jazz"))))


def write_edges(folder, edges):
    (folder / "edges.txt").write_text("".join(f"{u} {v}\n" for u, v in edges))


def test_groups_and_ids_are_those_of_a_file_whatever_the_order(host, tmp_path):
    edges = known.les_miserables()
    write_edges(tmp_path, random.Random(1).sample([(v, u) for u, v in edges], len(edges)))
    questions = ["groups --fringe 0.6 --extend", "largest --top 3", "communities -q 5", "list -q 5 --sorted"]
    expected = [known.from_the_command(f"{question} -k 2", edges) for question in questions]
    printed = language.run(host, TABLES[host], tmp_path).strip().split("\n\n")
    tables = [{tuple(row.split()) for row in table.splitlines()} for table in printed]
    assert tables == expected * {"python": 4, "r": 3, "julia": 1}[host]


def test_the_ties_of_the_most_cohesive_group(host, tmp_path):
    write_edges(tmp_path, known.RING_AND_HUB)
    rows = language.run(host, TIES[host], tmp_path).split()
    assert [tuple(map(float, row.split(","))) for row in rows] == known.RING_TIES


def test_within_gives_the_best_so_far_and_a_bound(host, tmp_path):
    write_edges(tmp_path, known.hard_graph())
    size, bound = map(int, language.run(host, BOUNDS[host], tmp_path).split())
    assert 15 < size < bound


# Each prints some tables of the rows in rows.csv, which it reads as a frame and converts once.
EVIDENCE = {
    "python": """
import kplex, pandas, pickle
graph = pickle.loads(pickle.dumps(kplex.Graph(pandas.read_csv("rows.csv"), LOADED)))
for ask in [kplex.scores, kplex.LAST]:
    print(ask(graph, 2, rank="cohesion", min_weight=2).to_csv(header=False, index=False))
""",
    "r": """
library(kplex)
graph <- unserialize(serialize(kplex_graph(read.csv("rows.csv"), LOADED), NULL))
for (ask in c(kplex_scores, kplex_LAST)) {
  write.table(ask(graph, 2, rank = "cohesion", min_weight = 2), sep = ",", quote = FALSE, row.names = FALSE, col.names = FALSE)
  cat("\\n")
}
""",
    "julia": """
using KPlex
headings, rows... = split.(readlines("rows.csv"), ',')
column(i) = [something(tryparse(Int, row[i]), tryparse(Float64, row[i]), row[i]) for row in rows]
plain(cells) = cells isa Vector{Real} ? Float64.(cells) : cells
graph = KPlexGraph(NamedTuple(Symbol(headings[i]) => plain(column(i)) for i in eachindex(headings)); LOADED)
for ask in (kplex_scores, kplex_LAST)
    foreach(row -> println(join(row, ",")), zip(ask(graph, 2; rank=:cohesion, min_weight=2)...))
    println()
end
""",
}


@pytest.mark.parametrize(
    ("rows", "flag", "last"),
    [(known.payments(1), "--repeats sum", "ties"), (known.logins(1), "--two-mode", "items")],
)
def test_weights_and_items_are_those_of_the_command(host, tmp_path, rows, flag, last):
    headings = ("from", "to", "weight")[: len(rows[0])]
    (tmp_path / "rows.csv").write_text("".join(",".join(map(str, row)) + "\n" for row in [headings, *rows]))
    true = {"python": "True", "r": "TRUE", "julia": "true"}[host]
    program = EVIDENCE[host].replace("LOADED", 'repeats="sum"' if last == "ties" else f"two_mode={true}")
    printed = language.run(host, program.replace("LAST", last), tmp_path).strip().split("\n\n")
    for table, name in zip(printed, ["scores", last], strict=True):
        expected = known.table_from_the_command(f"-k 2 {flag} --{name} --rank cohesion --min-weight 2", rows)
        assert known.rounded(line.split(",") for line in table.splitlines()) == expected


def test_an_error_spells_an_option_as_the_language_does(host, tmp_path):
    (tmp_path / "edges.txt").write_text("year,a,b\n2020,1,2\n2021,2,3\n")
    program, advice = DOUBTS[host]
    assert advice in language.run(host, program, tmp_path)


def test_too_large_an_answer_is_an_error_and_not_the_end_of_the_process(host, tmp_path):
    write_edges(tmp_path, known.triples(40))
    with cramped(500 if host == "julia" else 200) as prefix:
        if not prefix:
            pytest.skip("no cgroup with a memory limit can be made here")
        interpreter = prefix + language.INTERPRETERS[host]
        *errors, count = language.run(host, GREEDY[host], tmp_path, interpreter=interpreter).splitlines()
    advice = ["communities hold every plex", "a sorted listing holds every plex", "keep fewer of the results"]
    assert [re.match("out of memory: .*?; ([^:,]*)", error)[1] for error in errors] == advice and count == "3"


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
