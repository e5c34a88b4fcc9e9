\name{max_kplexes}
\alias{max_kplexes}
\alias{largest_kplexes}
\title{List the maximal k-plexes of a graph}
\description{
A k-plex is maximal if no vertex can join it. \code{max_kplexes} lists all that have at least
\code{min_size} members, and \code{largest_kplexes} finds the largest much sooner.
}
\usage{
max_kplexes(graph, k, min_size, ...)

largest_kplexes(graph, k, min_size = 1, ..., top = 1)
}
\arguments{
  \item{graph}{An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path,
    or a \code{\link{kplex_graph}}.}
  \item{k}{Each member of a k-plex is adjacent to all but at most \code{k - 1} of the others, so 1 finds
    cliques. At most 200.}
  \item{min_size}{The least number of members. There are very many small plexes, so start high.}
  \item{\dots}{Named options: see \link{kplex_options}.}
  \item{top}{How many to give. A tie for the last place is broken arbitrarily, unless \code{sorted = TRUE}.}
}
\seealso{
\code{\link{count_kplexes}}, \code{\link{kplex_communities}}, \code{\link{check_kplexes}}
}
\value{
A list with a vector for each plex: of names if the vertices have them, and otherwise of their ids.
\code{largest_kplexes} gives the largest first; \code{max_kplexes} keeps no order unless \code{sorted = TRUE}.
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
max_kplexes(edges, k = 2, min_size = 4)
largest_kplexes(edges, k = 1)

if (requireNamespace("igraph", quietly = TRUE)) {
  max_kplexes(igraph::make_graph("Zachary"), k = 2, min_size = 6)
}
}
