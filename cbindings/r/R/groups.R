# A short list of distinct groups, and tables of groups that join.

kplex_groups <- function(graph, k, min_size = NULL, ...) group_frame(group_query("groups", graph, k, min_size, list(...)))

kplex_memberships <- function(graph, k, min_size = NULL, ...) {
  group_frame(group_query("memberships", graph, k, min_size, list(...)))
}

kplex_scores <- function(graph, k, min_size = NULL, ...) group_frame(group_query("scores", graph, k, min_size, list(...)))

kplex_for_each <- function(graph, k, vertices, min_size = NULL, ...) {
  group_frame(group_query("for_each", graph, k, min_size, list(...), list(vertices = vertices)))
}

group_query <- function(question, graph, k, min_size, options, arguments = list()) {
  new_query(question, graph, c(list(k = k), arguments, without_nulls(list(min_size = min_size))), options)
}

group_frame <- function(query) {
  parts <- tryCatch(tables(query), kplex_timeout = function(error) {
    error$so_far <- if (length(error$so_far) > 0) as_frame(error$so_far, query$graph$vertices)
    stop(error)
  })
  as_frame(parts, query$graph$vertices)
}

bind_tables <- function(parts) do.call(Map, c(list(f = c), parts))

as_frame <- function(parts, vertices) {
  columns <- bind_tables(parts)
  # The library's names avoid the keywords of SQL.
  names(columns) <- sub("_(id|members)$", "", names(columns))
  for (name in intersect(names(columns), c("whose", "vertex"))) columns[[name]] <- vertices[columns[[name]]]
  for (name in intersect(names(columns), c("group", "size"))) columns[[name]] <- as.integer(columns[[name]])
  list2DF(columns)
}
