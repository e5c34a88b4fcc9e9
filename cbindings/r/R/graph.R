# The library's graph, and what it takes to make it again once it has been saved.

REMEDY <- 'pass directed = "either" to count a tie in either direction, or directed = "mutual" to require both'

stored_graph <- function(graph, reading) {
  graph <- as_graph(graph, without_nulls(reading))
  # Users store this with saveRDS(), so later versions must go on reading it. See docs/r.md.
  if (is.null(graph$stored)) graph$stored <- c(list(format = 1L), .Call(C_graph_edges, graph$handle))
  graph
}

reading_options <- function() names(formals(kplex_graph))[-1]

print.kplex_graph <- function(x, ...) {
  size <- .Call(C_graph_size, as_graph(x, list())$handle)
  cat(sprintf("<kplex_graph: %.0f vertices, %.0f edges>\n", size[1], size[2]))
  invisible(x)
}

as_graph <- function(graph, reading) {
  threads <- if (is.null(reading$threads)) 0 else whole(reading$threads, "threads", 0)
  reading$threads <- NULL
  if (inherits(graph, "kplex_graph")) {
    if (length(reading) > 0) fail(names(reading)[1], " is already settled in a kplex_graph: pass it when you make one")
    if (.Call(C_is_empty, graph$handle)) restore(graph, threads)
    # The C code indexes the vertices without checking.
    if (length(graph$vertices) != .Call(C_graph_size, graph$handle)[1]) fail("this kplex_graph has been changed")
    return(graph)
  }
  directed <- if (is.factor(reading$directed)) as.character(reading$directed) else reading$directed
  reading$directed <- NULL
  if (!is.null(directed) && !isTRUE(is.character(directed) & directed %in% c("either", "mutual"))) {
    fail("directed is ", deparse1(directed), ": ", REMEDY)
  }
  if (!is.null(reading$weight_column) && is.null(reading$min_weight)) fail("weight_column makes no difference without min_weight")
  is_path <- is.character(graph) && length(graph) == 1 && is.null(dim(graph)) && !is.na(graph)
  made <- if (is_path) read_file(graph, directed, reading, threads) else build(as_arcs(graph, directed, reading), threads)
  structure(c(made, list(by_position = !is_path && !is.data.frame(graph))), class = "kplex_graph")
}

as_arcs <- function(graph, directed, reading) {
  projection <- as_projection(reading)
  uses <- function(...) {
    unused <- setdiff(names(reading), c("min_weight", "two_mode", "min_shared", "max_degree", ...))
    if (length(unused) > 0) fail(unused[1], " is of no use with a graph of class ", class(graph)[1])
  }
  arcs <- if (inherits(graph, "igraph")) {
    uses("weight_column")
    if (!is.null(projection)) fail("two_mode needs the two modes apart: pass edges or an incidence matrix")
    from_igraph(graph, directed, reading$weight_column)
  } else if (is.data.frame(graph)) {
    uses("weight_column", "columns")
    from_edges(graph, directed, reading, !is.null(projection))
  } else if (is.matrix(graph) || (isS4(graph) && methods::is(graph, "Matrix"))) {
    uses()
    from_matrix(graph, directed, !is.null(projection))
  } else {
    fail("graph must be an igraph graph, an adjacency matrix, a data frame of edges or a file's path, not ", class(graph)[1])
  }
  arcs$projection <- projection
  if (is.null(reading$min_weight)) arcs else without_light(arcs, reading$min_weight)
}

# NULL, or else min_shared and max_degree, where 0 is none.
as_projection <- function(reading) {
  if (is.null(reading$two_mode) || isFALSE(reading$two_mode)) {
    if (!is.null(c(reading$min_shared, reading$max_degree))) fail("min_shared and max_degree need two_mode")
    return(NULL)
  }
  if (!isTRUE(reading$two_mode)) fail("two_mode is ", deparse1(reading$two_mode), ", but must be TRUE or FALSE")
  as.double(c(
    if (is.null(reading$min_shared)) 1 else whole(reading$min_shared, "min_shared", 1),
    if (is.null(reading$max_degree)) 0 else whole(reading$max_degree, "max_degree", 1)
  ))
}

without_light <- function(arcs, min_weight) {
  if (!is_number(min_weight)) fail("min_weight is ", deparse(min_weight, nlines = 1), ", but must be one number")
  if (is.null(arcs$weights)) fail("min_weight needs weights: pass weight_column to say where they are")
  if (!is.numeric(arcs$weights)) fail("the weights must be numbers, not ", class(arcs$weights)[1])
  require_methods(arcs$weights)
  if (anyNA(arcs$weights)) fail("the weight of edge ", match(TRUE, is.na(arcs$weights)), " is a missing value")
  kept <- as.double(arcs$weights) >= min_weight
  utils::modifyList(arcs, list(from = arcs$from[kept], to = arcs$to[kept]))
}

build <- function(arcs, threads) {
  start <- function() {
    .Call(C_start_build, length(arcs$vertices), as.integer(arcs$from), as.integer(arcs$to), arcs$directed, arcs$projection, threads)
  }
  made <- tryCatch(wait_for_graph(start), one_way_arc = function(error) {
    fail(sprintf("the matrix has an entry at [%1$d, %2$d] but none at [%2$d, %1$d]: %3$s", error$first, error$second, REMEDY))
  })
  # The library knows the vertices by their positions, and breaks ties by their names.
  if (!identical(arcs$vertices, seq_along(arcs$vertices))) made$handle <- .Call(C_graph_with_keys, made$handle, as_text(arcs$vertices))
  list(handle = made$handle, vertices = arcs$vertices)
}

read_file <- function(path, directed, reading, threads) {
  if (is.null(directed)) directed <- "either"
  made <- wait_for_graph(function() .Call(C_start_read, path.expand(path), lapply(reading, as_text), directed, threads))
  c(made, list(vertices = .Call(C_graph_keys, made$handle)))
}

wait_for_graph <- function(start) run(start, function(answer) .Call(C_answer_graph, answer))[[1]]

# Every copy of the graph shares its handle, so this is done once.
restore <- function(graph, threads) {
  stored <- graph$stored
  if (is.null(stored)) fail("this kplex_graph was saved by kplex 1.0, without its edges: call kplex_graph() again")
  if (!identical(stored$format, 1L)) fail("this kplex_graph has format ", stored$format, ", which needs a later kplex")
  n <- length(graph$vertices)
  if (length(stored$counts) != n || sum(as.double(stored$counts)) != length(stored$neighbors) || any(stored$neighbors > n)) {
    fail("this kplex_graph has been changed")
  }
  from <- rep.int(seq_along(stored$counts), stored$counts)
  arcs <- list(from = from, to = stored$neighbors, vertices = graph$vertices, directed = "either")
  .Call(C_move_handle, build(arcs, threads)$handle, graph$handle)
}
