\name{kplex_options}
\alias{kplex_options}
\alias{kplex}
\alias{kplex-package}
\title{Options of a search}
\description{
Each function that searches takes these by name. An interrupt ends a search and its threads.
\describe{
  \item{\code{containing}}{Keeps the plexes that hold all of these vertices. They are maximal in the whole graph.}
  \item{\code{connected}}{If \code{TRUE}, keeps the plexes that are connected. Those of \code{2 * k - 1} members or more all are.}
  \item{\code{max_size}}{Leaves out the larger plexes.}
  \item{\code{directed}, \code{min_weight} and the like}{As for \code{\link{kplex_graph}}.}
  \item{\code{threads}}{The default is one for each core.}
  \item{\code{limit}}{Ends \code{\link{max_kplexes}} after this many plexes. The other functions refuse it.}
  \item{\code{timeout}}{Seconds or a \code{difftime}, after which the search is an error of class \code{kplex_timeout}.}
  \item{\code{memory_limit}}{Bytes for the search, apart from the graph and the list that R builds. Passing it is an error.}
  \item{\code{progress}}{\code{TRUE} for a bar, or a \code{function(fraction, found)}, which is called ten times a
    second and at the end. The fraction is a guess at the work done.}
  \item{\code{sorted}}{If \code{TRUE}, lists the largest first, and then by members.}
  \item{\code{shard}}{\code{c(index, count)}. Keeps one of \code{count} disjoint parts of the answer, numbered from 1.
    Not for \code{\link{largest_kplexes}} or \code{\link{kplex_communities}}.}
}
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
max_kplexes(edges, k = 2, min_size = 3, containing = "e", sorted = TRUE, limit = 2)
tryCatch(count_kplexes(edges, 2, 3, threads = 1, timeout = 60), kplex_timeout = function(error) NA)
}
