# A graph or a matrix becomes arcs between positions, their weights, and the vertices that the positions stand for.

as_arcs <- function(graph, directed, reading) {
  if (inherits(graph, "igraph")) {
    if (isTRUE(reading$two_mode)) fail("two_mode needs the two modes apart: pass edges or an incidence matrix")
    return(from_igraph(graph, directed, reading$weight_column))
  }
  if (!is.matrix(graph) && !(isS4(graph) && methods::is(graph, "Matrix"))) {
    fail("graph must be an igraph graph, an adjacency matrix, a data frame of edges or a file's path, not ", class(graph)[1])
  }
  if (!is.null(reading$weight_column) && !identical(reading$weight_column, "none")) {
    fail('the weights of a matrix are its entries, so weight_column can only be "none"')
  }
  arcs <- from_matrix(graph, directed, isTRUE(reading$two_mode))
  is_bare <- all(arcs$weights == 1) && !any(c("min_weight", "repeats", "absolute") %in% names(reading))
  if (is_bare || !is.null(reading$weight_column)) arcs$weights <- NULL
  arcs
}

from_igraph <- function(graph, directed, weight_column) {
  if (!igraph::is_directed(graph)) {
    directed <- "either"
  } else if (is.null(directed)) {
    fail("the graph is directed: ", REMEDY)
  }
  ends <- igraph::as_edgelist(graph, names = FALSE)
  vertices <- names_or_positions(igraph::vertex_attr(graph, "name"), igraph::vcount(graph))
  weights <- if (!identical(weight_column, "none")) igraph::edge_attr(graph, if (is.null(weight_column)) "weight" else weight_column)
  if (!is.null(weights)) {
    if (!is.numeric(weights)) fail("the weights must be numbers, not ", class(weights)[1], ': weight_column = "none" reads none')
    require_methods(weights)
    weights <- as.double(weights)
  } else if (!is.null(weight_column) && weight_column != "none" && length(ends) > 0) {
    fail("weight_column is ", weight_column, ", which no edge has")
  }
  list(from = ends[, 1], to = ends[, 2], weights = weights, vertices = vertices, directed = directed)
}

from_matrix <- function(matrix, directed, two_mode) {
  if (nrow(matrix) != ncol(matrix) && !two_mode) {
    fail(
      "an adjacency matrix must be square, but this one is ", nrow(matrix), " by ", ncol(matrix),
      "; for a matrix of edges, use as.data.frame()"
    )
  }
  entries <- if (isS4(matrix)) sparse_entries(matrix) else dense_entries(matrix)
  missing <- match(TRUE, is.na(entries$value))
  if (!is.na(missing)) {
    fail(sprintf("the matrix has a missing value at [%d, %d]", entries$row[missing], entries$column[missing]))
  }
  rows <- rownames(matrix)
  columns <- if (!two_mode) colnames(matrix)
  # read.csv() changes the columns' names, but not the rows'.
  differs <- if (is.null(rows) || is.null(columns)) NA else match(FALSE, make.names(rows) == make.names(columns))
  if (!is.na(differs)) {
    fail(
      "row ", differs, " of the matrix is called ", rows[differs], " but that column ", columns[differs],
      ": both must name the same vertices in the same order"
    )
  }
  kept <- entries$value != 0
  vertices <- names_or_positions(if (is.null(rows)) columns else rows, nrow(matrix))
  weights <- as.double(entries$value[kept])
  items <- if (two_mode) names_or_positions(colnames(matrix), ncol(matrix))
  list(from = entries$row[kept], to = entries$column[kept], weights = weights, vertices = vertices, items = items, directed = directed)
}

sparse_entries <- function(matrix) {
  # A symmetric class stores one triangle, and a pattern no values.
  for (class in c("CsparseMatrix", "generalMatrix", "dMatrix")) matrix <- methods::as(matrix, class)
  list(row = matrix@i + 1L, column = rep.int(seq_len(ncol(matrix)), diff(matrix@p)), value = matrix@x)
}

dense_entries <- function(matrix) {
  if (!is.numeric(matrix) && !is.logical(matrix)) {
    fail("an adjacency matrix must be numeric or logical, not ", typeof(matrix), "; for edges, use as.data.frame()")
  }
  at <- unname(which(is.na(matrix) | matrix != 0, arr.ind = TRUE))
  list(row = at[, 1], column = at[, 2], value = unclass(matrix)[at])
}

# Without its package, an integer64 is a double of the same bits.
require_methods <- function(values) {
  if (inherits(values, "integer64") && !isNamespaceLoaded("bit64")) {
    fail("integer64 values need their package: call library(bit64) first")
  }
}

# as.character() alone would make 100000 "1e+05", and keeps only 15 digits.
as_text <- function(values) {
  require_methods(values)
  if (inherits(values, "AsIs")) class(values) <- setdiff(class(values), "AsIs")
  text <- as.character(values)
  if (!is.numeric(values) || inherits(values, "integer64")) {
    return(text)
  }
  numbers <- as.double(unclass(values))
  error <- abs(suppressWarnings(as.double(text)) - numbers)
  is_rounded <- error > 0 & error <= 1e-14 * abs(numbers)
  whole <- which(numbers == trunc(numbers) & (is_rounded | !is.object(values)))
  text[which(is_rounded)] <- sprintf("%.17g", numbers[which(is_rounded)])
  replace(text, whole, sprintf("%.0f", numbers[whole]))
}

names_or_positions <- function(names, count) {
  if (is.null(names)) {
    return(seq_len(count))
  }
  if (anyNA(names)) fail("the name of vertex ", match(TRUE, is.na(names)), " is a missing value")
  as_text(names)
}
