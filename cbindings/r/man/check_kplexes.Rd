\name{check_kplexes}
\alias{check_kplexes}
\title{Check whether sets are maximal k-plexes}
\description{
Options that restrict a search play no part in the verdict.
}
\usage{
check_kplexes(graph, k, sets, ...)
}
\arguments{
  \item{graph}{An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path,
    or a \code{\link{kplex_graph}}.}
  \item{k}{Each member of a k-plex is adjacent to all but at most \code{k - 1} of the others, so 1 finds
    cliques. At most 200.}
  \item{sets}{A list of vectors of vertices, or one such vector.}
  \item{\dots}{Named options: see \link{kplex_options}.}
}
\value{
A data frame with a row for each set. Its \code{verdict} is \code{"maximal"}; or \code{"extendable"}, with a
\code{vertex} that could join; or \code{"not-a-plex"}, with a \code{vertex} that misses too many of the others.
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
check_kplexes(edges, k = 2, list(c("a", "b", "c", "d"), c("a", "b", "c"), c("a", "b", "e")))
}
