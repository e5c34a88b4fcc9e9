\name{kplex_graph}
\alias{kplex_graph}
\alias{print.kplex_graph}
\title{Build a graph once, to query it often}
\description{
The other functions call this on their first argument. Call it yourself to convert a graph only once. The
result can be saved with \code{saveRDS}, or sent to another process.
}
\usage{
kplex_graph(graph, directed = NULL, min_weight = NULL, weight_column = NULL,
  columns = NULL, format = NULL, separator = NULL, header = NULL, threads = NULL,
  missing = NULL, encoding = NULL, relation = NULL, two_mode = NULL,
  min_shared = NULL, max_degree = NULL)
}
\arguments{
  \item{graph}{An igraph graph; a square matrix, of base R or of the Matrix package, whose nonzero entries
    are the edges; a data frame of edges; or a file's path. A frame's ends are its columns \code{from} and \code{to},
    \code{source} and \code{target}, or \code{src} and \code{dst}, or else its first two apart from \code{weight}.}
  \item{directed}{Needed for a directed graph or an asymmetric matrix. With \code{"either"}, a tie in either
    direction is an edge; with \code{"mutual"}, it must go both ways. A data frame or a file is read as
    \code{"either"} by default.}
  \item{min_weight}{Drops the ties that weigh less. Their ends are still vertices.}
  \item{weight_column}{The column or edge attribute that holds the weights. The default is \code{"weight"}, or
    the third of three columns.}
  \item{columns}{The two columns of a data frame or a file that hold the ends, by name or by number.}
  \item{format, separator, header, missing, encoding}{For a file that cannot be read without them. The error then names one as
    the \command{kplex} command spells it, such as \option{--header}.}
  \item{relation}{Which of a file's networks, relations or matrices, by name or by number.}
  \item{two_mode, min_shared, max_degree}{With \code{two_mode = TRUE}, the two ends, or a matrix's rows and columns,
    are of different kinds, such as people and events. Two of the first are tied if they share \code{min_shared} of the
    second, by default 1. Those of the second whose degree is above \code{max_degree} are left out.}
  \item{threads}{The default is one for each core.}
}
\details{
Loops, repeated edges and stored zeros make no difference, nor do weights without \code{min_weight}. A missing value is an error.

Results use an igraph graph's \code{name} attribute or a matrix's dimnames, or else positions from 1. You may
give such a graph's vertices by name or by position. The vertices of a data frame or a file are the values in it.
}
\value{
An object of class \code{kplex_graph}. For a file, its \code{report} says what was read, dropped and merged.
}
\examples{
follows <- data.frame(from = c(1, 2, 2), to = c(2, 1, 3))
graph <- kplex_graph(follows, directed = "mutual")
graph
max_kplexes(graph, k = 1, min_size = 2)
}
