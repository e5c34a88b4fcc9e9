# Each kind of input becomes arcs between positions, their weights, and the vertices that the positions stand for.

from_igraph <- function(graph, directed, weight_column) {
  if (!igraph::is_directed(graph)) {
    directed <- "either"
  } else if (is.null(directed)) {
    fail("the graph is directed: ", REMEDY)
  }
  ends <- igraph::as_edgelist(graph, names = FALSE)
  vertices <- names_or_positions(igraph::vertex_attr(graph, "name"), igraph::vcount(graph))
  weights <- if (length(ends) == 0) double() else igraph::edge_attr(graph, if (is.null(weight_column)) "weight" else weight_column)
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
  list(from = entries$row[kept], to = entries$column[kept], weights = weights, vertices = vertices, directed = directed)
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

from_edges <- function(edges, directed, reading, two_mode) {
  if (ncol(edges) < 2) fail("a data frame of edges needs two columns, but this one has ", ncol(edges))
  if (is.null(reading$columns)) require_plain_edges(edges)
  at <- choose_columns(edges, reading, two_mode)
  ends <- lapply(at$ends, function(i) end_column(edges[[i]], names(edges)[i]))
  if (!two_mode && any(vapply(ends, is.character, NA))) ends <- Map(spelled_as_in, ends, rev(ends))
  vertices <- unique(if (two_mode) ends[[1]] else unlist(ends))
  if (is.numeric(vertices)) vertices <- sort(vertices)
  if (is.null(directed)) directed <- "either"
  list(
    from = match(ends[[1]], vertices), to = match(ends[[2]], if (two_mode) ends[[2]] else vertices),
    vertices = vertices, directed = directed, weights = if (length(at$weight) == 1) edges[[at$weight]]
  )
}

require_plain_edges <- function(edges) {
  if (looks_like_adjacency(edges)) {
    fail("this data frame looks like an adjacency matrix: pass as.matrix() of it, or its two columns of edges")
  }
  if (ncol(edges) > 2 && names(edges)[1] %in% c("", "X", "...1") && !anyDuplicated(edges[[1]])) {
    fail("the first column looks like row names: read them with row.names = 1, or pass only the two columns of edges")
  }
}

# The positions of the two ends and, if it can be told, of the weight.
choose_columns <- function(edges, reading, two_mode) {
  places <- function(name, count) {
    found <- match(reading[[name]], if (is.character(reading[[name]])) names(edges) else seq_along(edges))
    if (length(found) != count || anyNA(found)) {
      fail(name, " is ", deparse1(reading[[name]]), ", but must be ", c("one", "two")[count], " of: ", toString(names(edges), 200))
    }
    found
  }
  weight <- if (!is.null(reading$weight_column)) {
    places("weight_column", 1)
  } else if (ncol(edges) > 2 || !is.null(reading$min_weight)) {
    which(tolower(names(edges)) == "weight")
  }
  ends <- if (is.null(reading$columns)) unnamed_ends(edges, setdiff(seq_along(edges), weight), two_mode) else places("columns", 2)
  if (length(ends) < 2) fail("a data frame of edges needs two columns beside its weights")
  list(ends = ends, weight = if (length(weight) == 0 && ncol(edges) == 3) setdiff(1:3, ends) else weight)
}

# The first two of the columns, unless the headings or the values point to others.
unnamed_ends <- function(edges, columns, two_mode) {
  if (length(columns) <= 2) {
    return(columns)
  }
  for (roles in list(c("from", "to"), c("source", "target"), c("src", "dst"))) {
    found <- columns[match(roles, tolower(names(edges)[columns]))]
    if (!anyNA(found)) {
      return(found)
    }
  }
  if (!two_mode) {
    # The two ends draw on the same vertices.
    values <- lapply(edges[columns], function(column) if (is.atomic(column)) as.vector(unique(column)))
    pairs <- utils::combn(min(length(columns), 12), 2)
    shared <- apply(pairs, 2, function(pair) {
      sum(values[[pair[1]]] %in% values[[pair[2]]]) / max(lengths(values[pair]), 1)
    })
    if (max(shared) > max(2 * shared[1], 0.2)) {
      fail("the first two columns do not look like the ends: pass columns, with two of ", toString(names(edges), 200))
    }
  }
  columns[1:2]
}

looks_like_adjacency <- function(frame) {
  if (ncol(frame) <= 2 || nrow(frame) != ncol(frame)) {
    return(FALSE)
  }
  cells <- unname(as.matrix(frame))
  identical(make.names(rownames(frame)), make.names(names(frame))) || all(cells %in% 0:1) || identical(cells, t(cells))
}

# Numbers as text, in R's own spelling where the other column has that, as a factor of them does.
spelled_as_in <- function(column, other) {
  if (is.character(column)) {
    return(column)
  }
  text <- as_text(column)
  own <- as.character(column)
  shared <- own %in% other & as.double(own) == column
  replace(text, shared, own[shared])
}

end_column <- function(column, name) {
  if (!is.atomic(column) || !is.null(dim(column))) fail("column ", name, " must hold numbers or names")
  require_methods(column)
  # read.csv() leaves an empty cell of text as "".
  missing <- match(TRUE, if (is.numeric(column)) is.na(column) else as.character(column) %in% c(NA, ""))
  if (!is.na(missing)) fail(sprintf("column %s has a missing value in row %d", name, missing))
  if (is.numeric(column) && !inherits(column, "integer64") && any(abs(unclass(column)) >= 2^53)) {
    fail("column ", name, " has numbers too large to tell apart: read it as text")
  }
  if (is.numeric(column) && !is.object(column)) {
    return(column)
  }
  text <- as_text(column)
  if (is.double(column) && length(unique(text)) < length(unique(as.vector(unclass(column))))) {
    fail("column ", name, " has different values that print alike: give it as numbers or as text")
  }
  text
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
