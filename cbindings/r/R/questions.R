# The functions that users call. Their help pages are in man/.

max_kplexes <- function(graph, k, min_size, ...) {
  query <- new_query(graph, k, min_size, ...)
  if (isTRUE(query$limit == 0)) list() else list_plexes(query)
}

count_kplexes <- function(graph, k, min_size, ...) {
  ask(new_query(graph, k, min_size, ...), "count")
}

kplex_sizes <- function(graph, k, min_size, ...) {
  counts <- ask(new_query(graph, k, min_size, ...), "sizes")
  occurs <- which(counts > 0)
  data.frame(size = occurs - 1L, count = counts[occurs])
}

kplex_vertices <- function(graph, k, min_size, ...) {
  query <- new_query(graph, k, min_size, ...)
  figures <- ask(query, "vertices")
  data.frame(vertex = query$graph$vertices, count = figures[[1]], largest = figures[[2]])
}

largest_kplexes <- function(graph, k, min_size = 1, ..., top = 1) {
  top <- whole(top, "top", 1)
  ask(new_query(graph, k, min_size, ...), "largest", top)
}

kplex_communities <- function(graph, k, min_size, ..., overlap = NULL) {
  overlap <- if (is.null(overlap)) 0 else whole(overlap, "overlap", 1)
  ask(new_query(graph, k, min_size, ...), "communities", overlap)
}

check_kplexes <- function(graph, k, sets, ...) {
  query <- new_query(graph, k, 1, ...)
  if (length(dim(sets)) > 1) fail("sets must be a list of vectors, not a table; asplit(sets, 1) makes one of its rows")
  if (!is.list(sets)) sets <- list(sets)
  sets <- lapply(sets, plain_vertices)
  owner <- rep.int(seq_along(sets), lengths(sets))
  # Names and positions are looked up apart, since unlist() would turn a position into a name.
  members <- integer(length(owner))
  is_name <- vapply(sets, is.character, NA)
  for (kind in unique(is_name[owner])) {
    at <- which(is_name[owner] == kind)
    given <- unlist(sets[is_name == kind], use.names = FALSE)
    members[at] <- vertex_numbers(query$graph, given, function(i) paste("set", owner[at[i]]))
  }
  vertices <- query$graph$vertices
  twice <- anyDuplicated(owner * as.double(length(vertices)) + members)
  if (twice > 0) fail("set ", owner[twice], " has ", as_text(vertices[members[twice] + 1]), " twice")
  answer <- ask(query, "check", list(members, cumsum(c(0, lengths(sets)))))
  witness <- replace(answer[[2]] + 1L, answer[[1]] == 0, NA)
  data.frame(verdict = c("maximal", "extendable", "not-a-plex")[answer[[1]] + 1], vertex = vertices[witness])
}
