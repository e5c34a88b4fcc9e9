# The library's graph, and what it takes to make it again once it has been saved.

REMEDY <- 'pass directed = "either" to count a tie in either direction, or directed = "mutual" to require both'

stored_graph <- function(graph, reading) {
  graph <- as_graph(graph, without_nulls(reading))
  # Users store this with saveRDS(), so later versions must go on reading it. See docs/r.md.
  if (is.null(graph$stored)) graph$stored <- {
    c(list(format = 2L, extras = .Call(C_graph_extras, graph$handle)), .Call(C_graph_edges, graph$handle))
  }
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
    if (.Call(C_is_empty, graph$handle)) restore(graph, threads)
    # The C code indexes the vertices without checking.
    items <- .Call(C_second_mode, graph$handle)
    sizes <- c(.Call(C_graph_size, graph$handle)[1], if (is.null(items)) 0 else .Call(C_graph_size, items)[1])
    if (any(c(length(graph$vertices), length(graph$items)) != sizes)) fail("this kplex_graph has been changed")
    return(narrowed(graph, reading, threads))
  }
  directed <- if (is.factor(reading$directed)) as.character(reading$directed) else reading$directed
  reading$directed <- NULL
  if (!is.null(directed) && !isTRUE(is.character(directed) & directed %in% c("either", "mutual"))) {
    fail("directed is ", deparse1(directed), ": ", REMEDY)
  }
  is_path <- is.character(graph) && length(graph) == 1 && is.null(dim(graph)) && !is.na(graph)
  is_table <- is.data.frame(graph) || inherits(graph, "nanoarrow_array_stream")
  options <- lapply(reading, as_text)
  made <- if (is_path || is_table) {
    reader <- .Call(C_new_reader, options, if (is.null(directed)) "either" else directed, threads)
    with_own_names(wait_for_graph(function() if (is_path) .Call(C_start_read, reader, path.expand(graph)) else start_table(graph, reader)))
  } else {
    build(as_arcs(graph, directed, reading), options[names(options) != "weight_column"], threads)
  }
  structure(c(made, list(by_position = !is_path && !is_table)), class = "kplex_graph")
}

# With two modes, an edge weighs the number of items that its ends share.
narrowed <- function(graph, reading, threads) {
  settled <- setdiff(names(reading), c("min_weight", if (!is.null(graph$items)) "min_shared"))
  if (length(settled) > 0) fail(settled[1], " is already settled in a kplex_graph: pass it when you make one")
  for (name in names(reading)) {
    least <- as.double(option_text(reading[[name]], name, "number"))
    graph$handle <- wait_for_graph(function() .Call(C_start_narrowing, graph$handle, least, threads))$handle
    graph$stored <- NULL
  }
  graph
}

with_own_names <- function(made) {
  items <- .Call(C_second_mode, made$handle)
  c(made, list(vertices = .Call(C_graph_keys, made$handle), items = if (!is.null(items)) .Call(C_graph_keys, items)))
}

build <- function(arcs, options, threads) {
  start <- function() {
    .Call(C_start_build, length(arcs$vertices), as.integer(arcs$from), as.integer(arcs$to), arcs$weights, arcs$directed, options, threads)
  }
  made <- with_own_names(tryCatch(wait_for_graph(start), one_way_arc = function(error) {
    fail(sprintf("the matrix has an entry at [%1$d, %2$d] but none at [%2$d, %1$d]: %3$s", error$first, error$second, REMEDY))
  }, no_weight = function(error) {
    ends <- c(arcs$vertices[error$first], (if (is.null(arcs$items)) arcs$vertices else arcs$items)[error$second])
    fail("the weight of the tie from ", ends[1], " to ", ends[2], ' is missing or infinite: weight_column = "none" reads no weights')
  }))
  items <- if (!is.null(made$items)) arcs$items[made$items]
  list(handle = with_keys(made$handle, arcs$vertices, items), report = made$report, vertices = arcs$vertices, items = items)
}

# The library knows the vertices by their positions, and breaks ties by their names.
with_keys <- function(handle, vertices, items) {
  if (!identical(vertices, seq_along(vertices))) handle <- .Call(C_graph_with_keys, handle, as_text(vertices), FALSE)
  if (is.null(items)) handle else .Call(C_graph_with_keys, handle, as_text(items), TRUE)
}

wait_for_graph <- function(start) run(start, function(answer) .Call(C_answer_graph, answer))[[1]]

# Every copy of the graph shares its handle, so this is done once.
restore <- function(graph, threads) {
  stored <- graph$stored
  if (is.null(stored)) fail("this kplex_graph was saved by kplex 1.0, without its edges: call kplex_graph() again")
  if (!isTRUE(stored$format %in% 1:2)) fail("this kplex_graph has format ", stored$format, ", which needs a later kplex")
  n <- length(graph$vertices)
  if (length(stored$counts) != n || sum(as.double(stored$counts)) != length(stored$neighbors) || any(stored$neighbors > n)) {
    fail("this kplex_graph has been changed")
  }
  from <- rep.int(seq_along(stored$counts), stored$counts)
  arcs <- list(from = from, to = stored$neighbors, vertices = seq_len(n), directed = "either")
  handle <- build(arcs, list(), threads)$handle
  if (!is.null(stored$extras)) handle <- .Call(C_graph_with_extras, handle, as.raw(stored$extras))
  .Call(C_move_handle, with_keys(handle, graph$vertices, graph$items), graph$handle)
}
