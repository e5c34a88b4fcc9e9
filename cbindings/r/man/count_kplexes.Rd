\name{count_kplexes}
\alias{count_kplexes}
\alias{kplex_estimate}
\alias{kplex_sizes}
\alias{kplex_vertices}
\title{Count and summarise the maximal k-plexes}
\description{
These store no plex, so they are faster than a listing, and suit answers of any size.
}
\usage{
count_kplexes(graph, k, min_size, ...)

kplex_estimate(graph, k, min_size, ...)

kplex_sizes(graph, k, min_size, ...)

kplex_vertices(graph, k, min_size, ...)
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
\code{count_kplexes} gives their number. Counts are doubles, since they can pass \eqn{2^{31}}{2^31}.

\code{kplex_estimate} samples the search, usually for about half a second. It gives one row: the likely
\code{count} and the \code{seconds} that counting would take, each with a \code{_low} and a \code{_high}.

\code{kplex_sizes} gives a data frame of \code{size} and \code{count}, with a row for each size that occurs.

\code{kplex_vertices} gives a data frame with a row for each \code{vertex}: the \code{count} of plexes that
hold it, and the size of the \code{largest}. Both are 0 for a vertex in no plex.
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
count_kplexes(edges, k = 2, min_size = 3)
kplex_sizes(edges, k = 2, min_size = 3)
kplex_vertices(edges, k = 2, min_size = 4)
}
