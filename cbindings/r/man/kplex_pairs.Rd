\name{kplex_pairs}
\alias{kplex_pairs}
\title{How many k-plexes hold each pair of vertices}
\description{The co-membership matrix of the maximal k-plexes. No plex is stored.}
\usage{
kplex_pairs(graph, k, min_size, ...)
}
\arguments{
  \item{graph}{An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path,
    or a \code{\link{kplex_graph}}.}
  \item{k}{Each member of a k-plex is adjacent to all but at most \code{k - 1} of the others, so 1 finds
    cliques. At most 200.}
  \item{min_size}{The least number of members. There are very many small plexes, so start high.}
  \item{\dots}{Named options: see \link{kplex_options}.}
}
\value{
A symmetric sparse matrix of the Matrix package. Its diagonal is empty; \code{\link{kplex_vertices}} has those counts.
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
if (requireNamespace("Matrix", quietly = TRUE)) kplex_pairs(edges, k = 2, min_size = 3)
}
