\name{kplex_graph}
\alias{kplex_graph}
\alias{print.kplex_graph}
\title{Build a graph once, to query it often}
\description{
The other functions call this on their first argument. Call it yourself to convert a graph only once. The
result also serves forked workers, as in \code{parallel::mclapply}, but cannot be saved or sent to another process.
}
\usage{
kplex_graph(graph, directed = NULL)
}
\arguments{
  \item{graph}{An igraph graph; a square matrix, of base R or of the Matrix package, whose nonzero entries
    are the edges; or a data frame whose first two columns are the ends of the edges.}
  \item{directed}{Needed for a directed graph or an asymmetric matrix. With \code{"either"}, a tie in either
    direction is an edge; with \code{"mutual"}, it must go both ways. A data frame is read as \code{"either"}
    by default.}
}
\details{
Loops, repeated edges, weights and stored zeros make no difference. A missing value is an error.

Results use an igraph graph's \code{name} attribute or a matrix's dimnames, or else positions from 1. You may
give such a graph's vertices by name or by position. A data frame's vertices are the values in its columns.
}
\value{
An object of class \code{kplex_graph}.
}
\examples{
follows <- data.frame(from = c(1, 2, 2), to = c(2, 1, 3))
graph <- kplex_graph(follows, directed = "mutual")
graph
max_kplexes(graph, k = 1, min_size = 2)
}
