# A triangle whose arcs go both ways, and a triangle whose arcs go one way.
arcs <- data.frame(from = c(1, 2, 2, 3, 1, 3, 3, 4, 5), to = c(2, 1, 3, 2, 3, 1, 4, 5, 3))
lopsided <- matrix(0, 5, 5)
lopsided[as.matrix(arcs)] <- 1

test_that("every form of a graph gives the same plexes", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("Matrix")
  dense <- random_matrix(9, 0.5, 3)
  at <- which(dense, arr.ind = TRUE)
  noisy <- rbind(at, at[1:3, ], c(2, 2))
  symmetric <- Matrix::Matrix(dense * 2.5, sparse = TRUE)
  expect_s4_class(symmetric, "dsCMatrix")
  forms <- list(
    dense, dense + diag(9), as.table(dense), symmetric, Matrix::Matrix(dense, sparse = FALSE),
    Matrix::sparseMatrix(at[, 1], at[, 2]), Matrix::sparseMatrix(noisy[, 1], noisy[, 2], x = 1, repr = "T"),
    Matrix::sparseMatrix(c(row(dense)), c(col(dense)), x = as.double(dense)),
    as.data.frame(noisy), igraph::graph_from_edgelist(noisy, directed = FALSE), kplex_graph(dense)
  )
  dimnames(forms[[3]]) <- list(1:9, 1:9)
  for (form in forms) expect_sets(max_kplexes(form, 2, 3), brute_force(dense, 2, 3))
})

test_that("vertices come back as they were given", {
  triangle <- function(a, b = a, ...) max_kplexes(data.frame(from = a, to = b[c(2, 3, 1)]), 1, 3, ...)[[1]]
  expect_identical(triangle(c(7L, -1L, 0L)), c(-1L, 0L, 7L))
  expect_identical(triangle(c(1, 2^52, 2^52 + 1)), c(1, 2^52, 2^52 + 1))
  expect_identical(triangle(c("Zo\u00eb", " a ", "NA"), missing = "name"), c("NA", "Zo\u00eb", "a"))
  expect_length(triangle(factor(c(1e5, 2e5, 3e5)), c(1e5, 2e5, 3e5)), 3)
  expect_identical(triangle(factor(c("x", "y", "z")), factor(c("x", "y", "z"), c("z", "y", "x"))), c("x", "y", "z"))
  for (numbers in list(c(1e5, 2, 3), c(100000L, 2L, 3L))) {
    expect_identical(triangle(numbers, c("100000", "2", "3")), c("2", "3", "100000"))
  }
  named <- matrix(1, 2, 2, dimnames = list(NULL, c("b", "a")))
  expect_identical(max_kplexes(named, 1, 1), list(c("b", "a")))
  from_csv <- as.matrix(utils::read.csv(text = ",7,a b\n7,0,1\na b,1,0", row.names = 1))
  expect_identical(max_kplexes(from_csv, 1, 1), list(c("7", "a b")))
  expect_identical(max_kplexes(diag(2), 1, 1, sorted = TRUE), list(1L, 2L))
})

test_that("an igraph vertex is found by name, position or sequence", {
  skip_if_not_installed("igraph")
  path <- igraph::make_graph(~ x - y - z)
  for (z in list("z", 3, igraph::V(path)["z"], factor("z"))) {
    expect_identical(max_kplexes(path, 1, 2, containing = z), list(c("y", "z")))
  }
  sets <- c(igraph::max_cliques(path), list(1:2, c("y", "z")))
  expect_identical(check_kplexes(path, 1, sets)$verdict, rep("maximal", 4))
  reversed <- igraph::make_graph(~ z - y - x)
  expect_identical(max_kplexes(path, 1, 2, containing = igraph::V(reversed)["z"]), list(c("y", "z")))
  expect_identical(check_kplexes(path, 1, igraph::V(reversed)["z"])$vertex, "y")
  igraph::V(path)$name <- c("3", "2", "1")
  expect_error(max_kplexes(path, 1, 2, containing = 3), "could be a position or a name")
  igraph::V(path)$name <- c("x", "y", "x")
  expect_error(max_kplexes(path, 1, 2, containing = "x"), "name of several")
  igraph::V(path)$name <- c("x", NA, "z")
  expect_error(kplex_graph(path), "name of vertex 2 is a missing value")
})

test_that("an empty graph has nothing", {
  for (empty in list(matrix(0, 0, 0), arcs[0, ], data.frame(a = character(), b = character()))) {
    expect_identical(max_kplexes(empty, 2, 1), list())
    expect_identical(largest_kplexes(empty, 2), list())
    expect_identical(kplex_sizes(empty, 2, 1), data.frame(size = integer(), count = double()))
    expect_identical(nrow(kplex_vertices(empty, 2, 1)), 0L)
  }
})

test_that("direction must be settled", {
  skip_if_not_installed("igraph")
  skip_if_not_installed("Matrix")
  for (graph in list(lopsided, Matrix::Matrix(lopsided, sparse = TRUE), igraph::graph_from_data_frame(arcs))) {
    expect_error(kplex_graph(graph), 'directed = "either".*directed = "mutual"')
    expect_sets(max_kplexes(graph, 1, 3, directed = "either"), list(1:3, 3:5))
    expect_sets(max_kplexes(graph, 1, 3, directed = "mutual"), list(1:3))
  }
  expect_sets(max_kplexes(arcs, 1, 3), list(1:3, 3:5))
  expect_sets(max_kplexes(arcs, 1, 3, directed = "mutual"), list(1:3))
  expect_sets(max_kplexes(arcs, 1, 3, directed = factor("mutual")), list(1:3))
  expect_error(max_kplexes(kplex_graph(arcs), 1, 3, directed = "mutual"), "already settled")
  expect_error(kplex_graph(Matrix::Matrix(matrix(c(0, NA, 1, 0), 2), sparse = TRUE)), "missing value at \\[2, 1\\]")
})

test_that("numbers of any class stay apart", {
  pairs <- function(ids, as) list2DF(list(from = as(ids[c(1, 3)]), to = as(ids[c(2, 4)])))
  labelled <- function(ids) structure(ids, class = c("labelled", "numeric"))
  expect_identical(max_kplexes(pairs(1e15 + 1:4, labelled), 1, 2, sorted = TRUE), list(1e15 + 1:2, 1e15 + 3:4))
  expect_equal(count_kplexes(pairs(1 + 1:4 * 2^-52, labelled), 1, 2), 2)
  expect_error(kplex_graph(pairs(2^53 + 2 * 1:4, labelled)), "too large to tell ids apart")
  expect_error(kplex_graph(pairs(c(0, 0.25, 0.5, 0.75), .Date)), "print alike")
  skip_if(isNamespaceLoaded("bit64"))
  expect_error(kplex_graph(pairs(1:4 * 5e-324, function(ids) structure(ids, class = "integer64"))), "bit64")
})

test_that("a fault says where", {
  refused <- function(graph, message) expect_error(kplex_graph(graph), message, fixed = TRUE)
  refused(lopsided, "an entry at [3, 4] but none at [4, 3]")
  refused(matrix(c(0, 1, NaN, 0), 2), "missing value at [1, 2]")
  refused(data.frame(a = 1:2, b = c("x", NA)), "row 2: expected a vertex in column 2")
  refused(data.frame(a = 1, b = 2^60), "too large to tell ids apart")
  refused(data.frame(a = 1), "needs two columns")
  refused(utils::read.csv(text = "a,b\nx,y\ny,"), "row 2: expected a vertex in column 2")
  refused(as.matrix(arcs), "as.data.frame()")
  refused(matrix("a", 2, 2), "numeric or logical")
  refused(matrix(1, 2, 2, dimnames = list(1:2, 2:1)), "row 1 of the matrix is called 1 but that column 2")
  refused(table(c("a", "b"), c("b", "c")), "the same vertices in the same order")
  refused(c("a", "b"), "not character")
  refused("friends.csv", "friends.csv: ")
})

test_that("a frame is read as its file would be", {
  as_saved <- function(table) utils::read.csv(text = utils::capture.output(utils::write.csv(table)))
  for (frame in list(as_saved(arcs), as.data.frame(lopsided), as.data.frame(2.5 * (lopsided + t(lopsided))), as_saved(lopsided))) {
    file <- tempfile(fileext = ".csv")
    utils::write.csv(frame, file, row.names = FALSE)
    found <- lapply(list(frame, file), max_kplexes, 1, 3, directed = "either", sorted = TRUE)
    expect_identical(found[[1]], found[[2]])
    expect_identical(lengths(found[[1]]), c(3L, 3L))
  }
})

test_that("light ties are dropped, and their ends kept", {
  skip_if_not_installed("igraph")
  ties <- data.frame(a = c(1, 2, 3, 3), b = c(2, 3, 1, 4), n = c(2, 3.5, 2, 0.5))
  heavy <- function(graph, ...) expect_sets(max_kplexes(graph, 1, 1, min_weight = 2, ...), list(1:3, 4))
  heavy(ties)
  heavy(kplex_graph(ties))
  heavy(stats::setNames(ties[c(3, 1, 2)], c("Weight", "a", "b")))
  heavy(ties[c(3, 1, 2)], columns = c("a", "b"))
  heavy(cbind(weight = 9, ties), columns = 2:3, weight_column = "n")
  heavy(igraph::graph_from_data_frame(ties, directed = FALSE), weight_column = "n")
  heavy(replace(diag(4), as.matrix(ties[1:2]), ties$n), directed = "either")
  expect_sets(max_kplexes(ties, 1, 1), list(1:3, 3:4))
  expect_sets(max_kplexes(cbind(Weight = 9, ties), 1, 1), list(1:3, 3:4))
  expect_sets(max_kplexes(data.frame(a = ties$a, weight = 9, b = ties$b), 1, 1), list(1:3, 3:4))

  refused <- function(message, graph = ties, ...) expect_error(count_kplexes(graph, 1, 1, ...), message, fixed = TRUE)
  refused("this needs weights", ties[1:2], min_weight = 1)
  refused("min_weight needs weights", igraph::make_ring(3), min_weight = 1)
  refused('weight_column has "w"', min_weight = 1, weight_column = "w")
  refused("so the weight is missing", transform(ties, n = c(1, NA, 1, 1)), min_weight = 1)
  refused("a weight must be a finite number", transform(ties, n = "heavy"), min_weight = 1)
  refused("separator is of no use", separator = ";")
  refused("repeats is already settled", kplex_graph(ties), repeats = "sum")
})

test_that("a file is read by its path", {
  path <- tempfile(fileext = ".csv")
  on.exit(unlink(path))
  holding <- function(...) {
    writeLines(enc2utf8(c(...)), path, useBytes = TRUE)
    path
  }
  holding("n;x;b", "2,5;Zo\u00eb;007", "2;007;Zo\u00eb", "3;7;Zo\u00eb", "0,5;7;007")
  listed <- function(...) max_kplexes(path, 1, 2, columns = c("x", "b"), separator = ";", header = TRUE, sorted = TRUE, ...)
  expect_identical(listed(format = "edge-list"), list(c("007", "7", "Zo\u00eb")))
  expect_identical(listed(directed = "mutual", containing = "007"), list(c("007", "Zo\u00eb")))
  expect_match(kplex_graph(path, columns = 2:3, min_weight = 1, weight_column = "n")$report, "weight dropped: 1")
  expect_error(kplex_graph(path, format = "xlsx"), "xlsx")
  expect_identical(max_kplexes(holding("7 -1"), 1, 1, containing = 7), list(c(-1L, 7L)))
  expect_identical(max_kplexes(holding("7 -2147483648"), 1, 1), list(c(-2^31, 7)))
  expect_identical(max_kplexes(holding("7 9007199254740993"), 1, 1), list(c("7", "9007199254740993")))
})

test_that("other columns are not taken for the ends", {
  ties <- data.frame(year = 2001:2004, a = c("x", "y", "z", "z"), b = c("y", "z", "x", "w"))
  right <- list(c("x", "y", "z"), c("z", "w"))
  expect_error(max_kplexes(ties, 1, 1), "pass columns = c(2, 3) if those are the ends", fixed = TRUE)
  expect_sets(max_kplexes(ties, 1, 1, columns = 2:3), right)
  expect_sets(max_kplexes(ties[c(2, 3, 1)], 1, 1), right)
  expect_sets(max_kplexes(stats::setNames(ties, c("year", "Source", "Target")), 1, 1), right)
})

test_that("a graph prints, and survives saving", {
  for (graph in list(kplex_graph(arcs), kplex_graph(lopsided + diag(5), "mutual"), kplex_graph(arcs[0, ]))) {
    copy <- unserialize(serialize(graph, NULL))
    expect_identical(max_kplexes(copy, 2, 1, sorted = TRUE), max_kplexes(graph, 2, 1, sorted = TRUE))
  }
  graph <- kplex_graph(arcs)
  saved <- function(...) unserialize(serialize(utils::modifyList(graph, list(...)), NULL))
  expect_output(print(saved()), "5 vertices, 6 edges")
  expect_error(print(saved(stored = NULL)), "call kplex_graph() again", fixed = TRUE)
  expect_error(print(saved(stored = list(format = 3L))), "has format 3")
  for (neighbors in list(1:2, 4:9)) expect_error(print(saved(stored = list(neighbors = neighbors))), "has been changed")
  graph$vertices <- 1
  expect_error(max_kplexes(graph, 1, 3), "has been changed")
})

test_that("a graph that was saved in format 1 opens", {
  graph <- readRDS(test_path("stored", "graph-1.rds"))
  expect_identical(max_kplexes(graph, 1, 1, sorted = TRUE), list(c("a", "b", "c"), c("c", "Zo\u00eb"), "alone"))
})

test_that("a saved graph keeps its weights and its items", {
  logins <- data.frame(account = c("a", "a", "b", "b", "c", "c", "d"), device = c("x", "y", "x", "y", "x", "y", "x"))
  for (graph in list(readRDS(test_path("stored", "graph-2.rds")), unserialize(serialize(kplex_graph(logins, two_mode = TRUE), NULL)))) {
    expect_identical(kplex_scores(graph, 1)$weight, 9)
    expect_equal(kplex_items(graph, 1), data.frame(group = 1L, item = c("x", "y"), members = c(4, 3), degree = c(4, 3)))
  }
})

test_that("two modes stay apart", {
  uses <- data.frame(account = c(7, 8, 7, 8, 9, 10), device = c(7, 7, 8, 8, 8, 9))
  file <- tempfile(fileext = ".csv")
  write.csv(uses, file, row.names = FALSE)
  for (source in list(uses, file, unclass(table(uses)))) {
    groups <- function(...) lapply(max_kplexes(source, 1, 1, sorted = TRUE, two_mode = TRUE, ...), as.integer)
    expect_equal(groups(), list(7:9, 10L))
    expect_equal(groups(min_shared = 2), list(7:8, 9L, 10L))
    expect_equal(groups(max_degree = 2), list(7:8, 9L, 10L))
  }
  expect_error(kplex_graph(uses, min_shared = 2), "need two_mode")
})
