\name{kplex_communities}
\alias{kplex_communities}
\title{Merge overlapping k-plexes into communities}
\description{
Merges the maximal k-plexes that share enough members, directly or through others. For \code{k = 1} this is
clique percolation. Memory grows with the number of plexes.
}
\usage{
kplex_communities(graph, k, min_size, ..., overlap = NULL, outermost = FALSE)
}
\arguments{
  \item{graph}{An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path,
    or a \code{\link{kplex_graph}}.}
  \item{k}{Each member of a k-plex is adjacent to all but at most \code{k - 1} of the others, so 1 finds
    cliques. At most 200.}
  \item{min_size}{The least number of members. There are very many small plexes, so start high.}
  \item{\dots}{Named options: see \link{kplex_options}.}
  \item{overlap}{The members that two plexes must share; by default \code{min_size - 1}.}
  \item{outermost}{If \code{TRUE}, leaves out each community that lies inside another.}
}
\value{
A list with a vector of vertices for each community, largest first. A vertex may be in several.
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
kplex_communities(edges, k = 1, min_size = 2)
kplex_communities(edges, k = 2, min_size = 4)
}
