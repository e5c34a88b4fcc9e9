# The form in which each question's answer comes. One that has no function here is a data frame. The comment above each
# is the value and the examples of its help page, which `make generate` writes.

#' A list with a vector for each plex: of names if the vertices have them, and otherwise of their ids.
#'
#' max_kplexes(edges, k = 2, min_size = 4)
#' max_kplexes(edges, k = 2, min_size = 3, containing = "e", sorted = TRUE, limit = 2)
answer_list <- function(query) as.list(unlist(tables(query, function(answer) read_table(query, answer)$members), recursive = FALSE))

#' A double, since it can pass the greatest integer.
answer_count <- function(query) ask(query)$count

#' A list with a vector for each plex, largest first.
answer_largest <- function(query) ask(query)$members

#' A list with a vector of vertices for each community.
answer_communities <- answer_largest

#' A data frame of `vertex`, `count` and `largest`.
answer_vertices <- function(query) {
  table <- ask(query)
  data.frame(vertex = query$graph$vertices, count = table$count, largest = as.integer(table$largest))
}

#' A symmetric sparse matrix of the Matrix package. `kplex_vertices` has the counts for its diagonal.
#'
#' if (requireNamespace("Matrix", quietly = TRUE)) kplex_pairs(edges, k = 2, min_size = 3)
answer_pairs <- function(query) {
  table <- ask(query)
  names <- as_text(query$graph$vertices)
  Matrix::sparseMatrix(table$u, table$v, x = table$count, dims = rep(length(names), 2), dimnames = list(names, names), symmetric = TRUE)
}

#' A data frame of `verdict` and `vertex`. The verdict is `"maximal"`, `"extendable"` or `"not-a-plex"`.
#'
#' check_kplexes(edges, k = 2, list(c("a", "b", "c", "d"), c("a", "b", "c"), c("a", "b", "e")))
answer_check <- function(query) {
  vertices <- query$graph$vertices
  table <- tryCatch(ask(query), repeated_member = function(error) {
    fail("set ", as_text(error$first + 1), " has ", as_text(vertices[error$second + 1]), " twice")
  })
  data.frame(verdict = table$verdict, vertex = vertices[table$vertex])
}

answer_frame <- function(query) {
  parts <- tryCatch(tables(query), kplex_timeout = function(error) {
    error$so_far <- if (length(error$so_far) > 0) as_frame(error$so_far, query$graph$vertices)
    stop(error)
  })
  as_frame(parts, query$graph$vertices)
}

#' A data frame of `group`, `item`, `members` and `degree`.
#'
#' logins <- data.frame(account = c("a", "b", "c", "a", "b"), device = c("x", "x", "x", "y", "y"))
#' kplex_items(logins, k = 1, two_mode = TRUE)
answer_items <- answer_frame

bind_tables <- function(parts) do.call(Map, c(list(f = c), parts))

as_frame <- function(parts, vertices) {
  columns <- bind_tables(parts)
  # The library's names avoid the keywords of SQL.
  names(columns) <- sub("_(id|members)$", "", names(columns))
  # Apart from items, only the positions of vertices come as integers.
  for (name in setdiff(names(Filter(is.integer, columns)), "item")) columns[[name]] <- vertices[columns[[name]]]
  for (name in intersect(names(columns), c("group", "size"))) columns[[name]] <- as.integer(columns[[name]])
  list2DF(columns)
}
