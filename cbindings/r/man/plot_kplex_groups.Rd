\name{plot_kplex_groups}
\alias{plot_kplex_groups}
\title{Draw a network, coloured by group}
\description{
Draws the network with igraph. A fringe is paler than its core, and a heavier tie is thicker. With two modes, the items
that a core shares most are squares beside it. With two modes, or over 300 vertices, only the groups are drawn.
}
\usage{
plot_kplex_groups(graph, k, min_size = NULL, ..., top = 10)
}
\arguments{
  \item{graph, k, min_size, top, \dots}{As for \code{\link{kplex_memberships}}.}
}
\value{
The result of \code{kplex_memberships}, invisibly.
}
\examples{
if (requireNamespace("igraph", quietly = TRUE)) {
  plot_kplex_groups(igraph::make_graph("Zachary"), k = 2, fringe = 0.5)
}
}
