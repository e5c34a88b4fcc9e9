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
  triangle <- function(a, b = a) max_kplexes(data.frame(from = a, to = b[c(2, 3, 1)]), 1, 3)[[1]]
  expect_identical(triangle(c(7L, -1L, 0L)), c(-1L, 0L, 7L))
  expect_identical(triangle(c(1, 2^52, 2^52 + 1)), c(1, 2^52, 2^52 + 1))
  expect_identical(triangle(c("Zo\u00eb", " ", "NA")), c("Zo\u00eb", " ", "NA"))
  expect_length(triangle(factor(c(1e5, 2e5, 3e5)), c(1e5, 2e5, 3e5)), 3)
  expect_identical(triangle(factor(c("x", "y", "z")), factor(c("x", "y", "z"), c("z", "y", "x"))), c("x", "y", "z"))
  for (numbers in list(c(1e5, 2, 3), c(100000L, 2L, 3L))) {
    expect_identical(triangle(numbers, c("100000", "2", "3")), c("100000", "2", "3"))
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
  expect_sets(
    max_kplexes(pairs(1e15 + 1:4, labelled), 1, 2),
    list(c("1000000000000001", "1000000000000002"), c("1000000000000003", "1000000000000004"))
  )
  expect_equal(count_kplexes(pairs(1 + 1:4 * 2^-52, labelled), 1, 2), 2)
  expect_error(kplex_graph(pairs(2^53 + 2 * 1:4, labelled)), "too large to tell apart")
  expect_error(kplex_graph(pairs(c(0, 0.25, 0.5, 0.75), .Date)), "print alike")
  skip_if(isNamespaceLoaded("bit64"))
  expect_error(kplex_graph(pairs(1:4 * 5e-324, function(ids) structure(ids, class = "integer64"))), "bit64")
})

test_that("a fault says where", {
  refused <- function(graph, message) expect_error(kplex_graph(graph), message, fixed = TRUE)
  refused(lopsided, "an entry at [5, 3] but none at [3, 5]")
  refused(matrix(c(0, 1, NaN, 0), 2), "missing value at [1, 2]")
  refused(data.frame(a = 1:2, b = c("x", NA)), "column b has a missing value in row 2")
  refused(data.frame(a = 1, b = 2^60), "too large to tell apart")
  refused(data.frame(a = 1), "needs two columns")
  refused(as.data.frame(lopsided), "looks like an adjacency matrix")
  refused(as.data.frame(2.5 * (lopsided + t(lopsided))), "looks like an adjacency matrix")
  for (table in list(arcs, lopsided)) {
    refused(utils::read.csv(text = utils::capture.output(utils::write.csv(table))), "looks like row names")
  }
  refused(utils::read.csv(text = "a,b\nx,y\ny,"), "column b has a missing value in row 2")
  refused(as.matrix(arcs), "as.data.frame()")
  refused(matrix("a", 2, 2), "numeric or logical")
  refused(matrix(1, 2, 2, dimnames = list(1:2, 2:1)), "row 1 of the matrix is called 1 but that column 2")
  refused(table(c("a", "b"), c("b", "c")), "the same vertices in the same order")
  refused("friends.csv", "not character")
})

test_that("a graph prints, and says so if it did not survive saving", {
  graph <- kplex_graph(arcs)
  expect_output(print(graph), "5 vertices, 6 edges")
  expect_error(count_kplexes(unserialize(serialize(graph, NULL)), 1, 3), "call kplex_graph() again", fixed = TRUE)
  graph$vertices <- 1
  expect_error(max_kplexes(graph, 1, 3), "has been changed")
})
