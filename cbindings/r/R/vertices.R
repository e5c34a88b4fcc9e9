# Finds the vertices that a user gives, by name or by position.

# Plain numbers or plain text.
plain_vertices <- function(vertices) {
  if (inherits(vertices, "igraph.vs")) vertices <- igraph::as_ids(vertices)
  if (is.numeric(vertices) && !is.object(vertices)) as.vector(vertices) else as_text(vertices)
}

# The library's numbers, from 0, for the user's vertices. `place` says where the one at an index was given.
vertex_numbers <- function(graph, vertices, place) {
  vertices <- plain_vertices(vertices)
  are_numbers <- is.numeric(vertices)
  if (are_numbers && graph$by_position && is.character(graph$vertices)) {
    clash <- match(TRUE, match(as_text(vertices), graph$vertices) != vertices)
    if (!is.na(clash)) {
      fail(place(clash), " has ", as_text(vertices[clash]), ", which could be a position or a name: give names as text")
    }
  }
  known <- if (are_numbers && graph$by_position) seq_along(graph$vertices) else graph$vertices
  if (!are_numbers || is.character(known)) {
    vertices <- as_text(vertices)
    known <- as_text(known)
  }
  found <- match(vertices, known)
  unknown <- match(NA, found)
  if (!is.na(unknown)) fail(place(unknown), " has ", as_text(vertices[unknown]), ", which is not in the graph")
  shared <- if (is.character(known)) match(TRUE, vertices %in% known[-found]) else NA
  if (!is.na(shared)) fail(place(shared), " has ", vertices[shared], ", which is the name of several vertices")
  found - 1L
}

list_numbers <- function(graph, vertices, option) {
  members <- if (length(vertices) > 0) vertex_numbers(graph, vertices, function(i) option) else integer()
  list(members = members, sizes = length(members))
}

set_numbers <- function(graph, sets) {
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
    members[at] <- vertex_numbers(graph, given, function(i) paste("set", owner[at[i]]))
  }
  list(members = members, sizes = lengths(sets))
}
