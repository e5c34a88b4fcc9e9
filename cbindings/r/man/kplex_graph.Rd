\name{kplex_graph}
\alias{kplex_graph}
\alias{print.kplex_graph}
\title{Build a graph once, to query it often}
\description{
The other functions call this on their first argument. Call it yourself to convert a graph only once. The
result can be saved with \code{saveRDS}, or sent to another process.
}
\usage{
% BEGIN usage, which `make generate` writes
kplex_graph(graph, directed = NULL, min_weight = NULL, weight_column = NULL,
  columns = NULL, format = NULL, separator = NULL, header = NULL, missing = NULL,
  encoding = NULL, relation = NULL, two_mode = NULL, min_shared = NULL,
  max_degree = NULL, threads = NULL)
% END usage
}
\arguments{
  \item{graph}{An igraph graph; a square matrix, of base R or of the Matrix package, whose nonzero entries
    are the edges; a data frame of edges; or a file's path. A frame's ends are its columns \code{from} and \code{to},
    \code{source} and \code{target}, or \code{src} and \code{dst}, or else its first two apart from \code{weight}.}
% BEGIN options
  \item{directed}{Whether a tie in either direction is an edge, or it must be mutual. A directed graph or an
    asymmetric matrix needs this. A file or a list of edges is read in either direction by default. It is
    "either" or "mutual".}
  \item{min_weight}{Drops the ties that weigh less than this. Their ends are still vertices.}
  \item{weight_column}{The column or attribute that \code{min_weight} looks at. The default is one called
    weight, or the third.}
  \item{columns}{The two columns that hold the ends. In a file, they are headings or numbers from 1.}
  \item{format}{The file's format: edge-list, matrix, adjacency-list, dimacs, matrix-market, metis, pajek, dl,
    gml, graphml, gexf, sif or json. The default is told from its content and name.}
  \item{separator}{What is between a file's fields: one ASCII character, "tab" or "space".}
  \item{header}{Whether the first row of an edge list is headings. The default is told from the file.}
  \item{missing}{What an end such as NA, NULL or - means in a file: drop the tie, or it is a name. It is
    "drop" or "name".}
  \item{encoding}{The file's encoding, such as windows-1251 or shift_jis.}
  \item{relation}{Which of a file's networks, relations or matrices, by name or by number from 1. The default
    is the first.}
  \item{two_mode}{The two ends are of different kinds, such as people and events. The first kind is then tied
    through the second. In a matrix, the rows are the first.}
  \item{min_shared}{How many of the second kind two vertices must share. The default is 1.}
  \item{max_degree}{Leaves out those of the second kind whose degree is above this.}
  \item{threads}{How many threads to use, where 0 is one for each processor. It is from 0 to 1024. The default
    is 0, but a database takes half the processors, from 2 to 4.}
% END options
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
