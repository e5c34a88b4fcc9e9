# The functions that users call. Their help pages are in man/.

max_kplexes <- function(graph, k, min_size, ...) {
  batches <- tables(new_query("list", graph, list(k = k, min_size = min_size), list(...)), "members")
  as.list(unlist(batches, recursive = FALSE))
}

count_kplexes <- function(graph, k, min_size, ...) {
  ask(new_query("count", graph, list(k = k, min_size = min_size), list(...)))$count
}

kplex_estimate <- function(graph, k, min_size, ...) {
  as.data.frame(ask(new_query("estimate", graph, list(k = k, min_size = min_size), list(...))))
}

kplex_sizes <- function(graph, k, min_size, ...) {
  table <- ask(new_query("sizes", graph, list(k = k, min_size = min_size), list(...)))
  data.frame(size = as.integer(table$size), count = table$count)
}

kplex_vertices <- function(graph, k, min_size, ...) {
  query <- new_query("vertices", graph, list(k = k, min_size = min_size), list(...))
  table <- ask(query)
  data.frame(vertex = query$graph$vertices, count = table$count, largest = as.integer(table$largest))
}

kplex_pairs <- function(graph, k, min_size, ...) {
  query <- new_query("pairs", graph, list(k = k, min_size = min_size), list(...))
  table <- ask(query)
  names <- as_text(query$graph$vertices)
  Matrix::sparseMatrix(table$u, table$v, x = table$count, dims = rep(length(names), 2), dimnames = list(names, names), symmetric = TRUE)
}

largest_kplexes <- function(graph, k, min_size = 1, ..., top = 1) {
  ask(new_query("largest", graph, list(k = k, min_size = min_size, top = top), list(...)))$members
}

kplex_communities <- function(graph, k, min_size, ..., overlap = NULL, outermost = FALSE) {
  arguments <- c(list(k = k, min_size = min_size, outermost = outermost), without_nulls(list(overlap = overlap)))
  ask(new_query("communities", graph, arguments, list(...)))$members
}

check_kplexes <- function(graph, k, sets, ...) {
  query <- new_query("check", graph, list(k = k, sets = sets), list(...))
  vertices <- query$graph$vertices
  table <- tryCatch(ask(query), repeated_member = function(error) {
    fail("set ", as_text(error$first + 1), " has ", as_text(vertices[error$second + 1]), " twice")
  })
  data.frame(verdict = table$verdict, vertex = vertices[table$vertex])
}
