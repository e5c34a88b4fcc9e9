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
