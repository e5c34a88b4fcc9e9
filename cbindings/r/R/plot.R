# The network, coloured by group.

# A larger network is drawn without the vertices that are in no group, and with each group as a disc.
MOST_VERTICES <- 300
MOST_NAMES <- 100

plot_kplex_groups <- function(graph, k, min_size = NULL, ..., top = 10) {
  query <- new_query("memberships", graph, list(k = k, min_size = min_size, top = top), list(...))
  parts <- tables(query)
  rows <- list2DF(bind_tables(parts))
  rows <- rows[!duplicated(rows$vertex), ]
  vertices <- query$graph$vertices
  is_whole <- length(vertices) <= MOST_VERTICES
  shown <- if (is_whole) seq_along(vertices) else rows$vertex
  if (length(shown) == 0) fail("there is no group to draw")
  group <- rows$group_id[match(shown, rows$vertex)]

  edges <- .Call(C_graph_edges, query$graph$handle)
  ends <- cbind(match(rep.int(seq_along(vertices), edges$counts), shown), match(edges$neighbors, shown))
  ends <- ends[!is.na(rowSums(ends)), , drop = FALSE]
  network <- igraph::make_graph(t(ends), n = length(shown), directed = FALSE)
  is_inner <- (group[ends[, 1]] == group[ends[, 2]]) %in% TRUE

  palette <- c(grDevices::palette.colors(9, "Tableau 10"), grDevices::palette.colors(7, "Dark 2"))
  color <- ifelse(is.na(group), "grey78", palette[(group - 1) %% length(palette) + 1])
  pale <- grDevices::adjustcolor(color, offset = c(0.6, 0.6, 0.6, 0), transform = diag(c(0.4, 0.4, 0.4, 1)))
  fill <- ifelse(shown %in% rows$vertex[rows$role != "member"], pale, color)
  margins <- graphics::par(mar = c(0, 0, 0, 3), xpd = TRUE)
  on.exit(graphics::par(margins))
  igraph::plot.igraph(
    network,
    layout = if (is_whole) igraph::layout_with_kk(network, weights = ifelse(is_inner, 1, 1.8)) else discs(group),
    vertex.color = fill, vertex.frame.color = fill, vertex.size = min(6, 55 / sqrt(length(shown))),
    vertex.label = if (length(shown) <= MOST_NAMES) as_text(vertices[shown]) else NA,
    vertex.label.cex = 0.6, vertex.label.color = "black", vertex.label.family = "sans",
    edge.color = grDevices::adjustcolor(ifelse(is_inner, color[ends[, 1]], "grey78"), min(0.6, 150 / length(shown)))
  )
  keys <- utils::head(unique(rows$group_id), length(palette))
  if (length(keys) > 0) graphics::legend("topright", legend = keys, col = palette[keys], pch = 19, title = "group", bty = "n", inset = c(-0.05, 0))
  invisible(as_frame(parts, vertices))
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
