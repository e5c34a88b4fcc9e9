# The network, coloured by group.

# A larger network is drawn without the vertices that are in no group, and with each group as a disc.
MOST_VERTICES <- 300
MOST_NAMES <- 100
MOST_ITEMS_A_GROUP <- 4

plot_kplex_groups <- function(graph, k, min_size = NULL, ..., top = 10) {
  query <- new_query("memberships", graph, list(k = k, min_size = min_size, top = top), list(...))
  parts <- tables(query)
  rows <- list2DF(bind_tables(parts))
  rows <- rows[!duplicated(rows$vertex), ]
  vertices <- query$graph$vertices
  is_whole <- length(vertices) <= MOST_VERTICES && is.null(query$graph$items)
  shown <- if (is_whole) seq_along(vertices) else rows$vertex
  if (length(shown) == 0) fail("there is no group to draw")
  group <- rows$group_id[match(shown, rows$vertex)]

  edges <- .Call(C_graph_edges, query$graph$handle)
  ends <- cbind(match(rep.int(seq_along(vertices), edges$counts), shown), match(edges$neighbors, shown))
  weights <- .Call(C_graph_weights, query$graph$handle)[!is.na(rowSums(ends))]
  ends <- ends[!is.na(rowSums(ends)), , drop = FALSE]
  network <- igraph::make_graph(t(ends), n = length(shown), directed = FALSE)
  is_inner <- (group[ends[, 1]] == group[ends[, 2]]) %in% TRUE

  palette <- c(grDevices::palette.colors(9, "Tableau 10"), grDevices::palette.colors(7, "Dark 2"))
  color <- ifelse(is.na(group), "grey78", palette[(group - 1) %% length(palette) + 1])
  pale <- grDevices::adjustcolor(color, offset = c(0.6, 0.6, 0.6, 0), transform = diag(c(0.4, 0.4, 0.4, 1)))
  fill <- ifelse(shown %in% rows$vertex[rows$role != "member"], pale, color)
  margins <- graphics::par(mar = c(0, 0, 0, 3), xpd = TRUE)
  on.exit(graphics::par(margins))
  layout <- if (is_whole) igraph::layout_with_kk(network, weights = ifelse(is_inner, 1, 1.8)) else discs(group)
  # The items need room around the groups.
  layout <- igraph::norm_coords(layout) * if (is.null(query$graph$items)) 1 else 0.8
  igraph::plot.igraph(
    network,
    layout = layout, rescale = FALSE, xlim = c(-1, 1), ylim = c(-1, 1), edge.width = thickness(weights),
    vertex.color = fill, vertex.frame.color = fill, vertex.size = min(6, 55 / sqrt(length(shown))),
    vertex.label = if (length(shown) <= MOST_NAMES) as_text(vertices[shown]) else NA,
    vertex.label.cex = 0.6, vertex.label.color = "black", vertex.label.family = "sans",
    edge.color = grDevices::adjustcolor(ifelse(is_inner, color[ends[, 1]], "grey78"), min(0.6, 150 / length(shown)))
  )
  for (core in split(rows$vertex[rows$role == "member"], rows$group_id[rows$role == "member"])) {
    draw_items(query$graph, core, complex(real = layout[, 1], imaginary = layout[, 2])[match(core, shown)], color[match(core[1], shown)])
  }
  keys <- utils::head(unique(rows$group_id), length(palette))
  if (length(keys) > 0) graphics::legend("topright", legend = keys, col = palette[keys], pch = 19, title = "group", bty = "n", inset = c(-0.05, 0))
  invisible(as_frame(parts, vertices))
}

# By their rank, since weights may span orders of magnitude.
thickness <- function(weights) {
  distinct <- sort(unique(weights))
  if (length(distinct) > 1) 0.4 + 4 * ((match(weights, distinct) - 1) / (length(distinct) - 1))^2 else 1
}

# Those that a core shares most, as squares beside it.
draw_items <- function(graph, core, points, color) {
  own <- lapply(core, function(vertex) .Call(C_items_of, graph$handle, vertex))
  counts <- sort(table(unlist(own)), decreasing = TRUE)
  shared <- utils::head(as.integer(names(counts)[counts > 1]), MOST_ITEMS_A_GROUP)
  centre <- mean(points)
  for (i in seq_along(shared)) {
    at <- centre + (max(Mod(points - centre)) + 0.12) * exp(1i * (Arg(centre) + 0.6 * (i - (length(shared) + 1) / 2)))
    ends <- points[vapply(own, function(items) shared[i] %in% items, NA)]
    graphics::segments(Re(at), Im(at), Re(ends), Im(ends), col = color, lty = 3, lwd = 0.5)
    graphics::points(at, pch = 22, col = color, bg = "white")
    graphics::text(Re(at), Im(at), as_text(graph$items[shared[i]]), pos = 3, cex = 0.6)
  }
}

# The groups in a ring, each a spiral that has its core in the middle.
discs <- function(group) {
  sizes <- rle(group)$lengths
  widths <- 2.6 * sqrt(sizes)
  centres <- max(sum(widths) / 6, widths / 2) * exp(2i * pi * (cumsum(widths) - widths / 2) / sum(widths))
  ranks <- sequence(sizes)
  points <- rep(centres, sizes) + sqrt(ranks - 0.5) * exp(1i * pi * (3 - sqrt(5)) * ranks)
  cbind(Re(points), Im(points))
}
