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
  max_degree = NULL, repeats = NULL, absolute = NULL, comments = NULL, quotes = NULL,
  threads = NULL)
% END usage
}
\arguments{
  \item{graph}{An igraph graph; a square matrix, of base R or of the Matrix package, whose nonzero entries
    are the edges; a data frame or a \code{nanoarrow_array_stream}, which is read as a CSV file would be; or a
    file's path.}
% BEGIN options
  \item{directed}{Whether a tie in either direction is an edge, or it must be mutual. A directed graph or an
    asymmetric matrix needs this. A file or a list of edges is read in either direction by default. It is
    "either" or "mutual".}
  \item{min_weight}{Drops the pairs that weigh less than this. Without it, those that weigh 0 or less are
    dropped. Their ends are still vertices. It works on a kept or converted graph too.}
  \item{weight_column}{The column or attribute that holds the weights, or "none". The default is one called
    weight, or the third.}
  \item{columns}{The two columns that hold the ends. They are headings, or numbers from 1.}
  \item{format}{The file's format: edge-list, matrix, adjacency-list, dimacs, matrix-market, metis, pajek, dl,
    gml, graphml, gexf, sif or json. The default is told from its content and name.}
  \item{separator}{What is between a file's fields: one ASCII character, "tab" or "space".}
  \item{header}{Whether the first row of an edge list is headings. The default is told from the file.}
  \item{missing}{What an end such as NA, NULL or - means in a table: drop the tie, or it is a name. A tie
    whose weight is missing can only be dropped. It is "drop" or "name".}
  \item{encoding}{The file's encoding, such as windows-1251 or shift_jis.}
  \item{relation}{Which of a file's networks, relations or matrices, by name or by number from 1. The default
    is the first.}
  \item{two_mode}{The two ends are of different kinds: vertices and their items, such as accounts and devices.
    The vertices are then tied through the items. In a matrix, the rows are the vertices.}
  \item{min_shared}{How many items two vertices must share. The default is 1.}
  \item{max_degree}{Leaves out the items that more vertices than this have.}
  \item{repeats}{How the ties of one pair make its weight, before \code{min_weight}. It is "max", "sum",
    "count" or "mean". The default is max.}
  \item{absolute}{A tie weighs its absolute value, as suits a correlation.}
  \item{comments}{Whether a line of a table that starts with #, \% or // is a comment. The default is an error
    for a line that could be a tie.}
  \item{quotes}{Whether a double quote in a table opens a quoted field. The default is an error for a field
    that would take in other rows.}
  \item{threads}{How many threads to use, where 0 is one for each processor. It is from 0 to 1024. The default
    is 0, but a database takes half the processors, from 2 to 4.}
% END options
}
\details{
Loops and stored zeros make no difference. The graph keeps its weights, so a question on it may take a \code{min_weight}. A
missing value is an error.

Results use an igraph graph's \code{name} attribute or a matrix's dimnames, or else positions from 1. You may
give such a graph's vertices by name or by position. The vertices of a data frame or a file are the values in it.
}
\value{
An object of class \code{kplex_graph}. Its \code{report} says what was read, dropped and merged.
}
\examples{
follows <- data.frame(from = c(1, 2, 2), to = c(2, 1, 3))
graph <- kplex_graph(follows, directed = "mutual")
graph
max_kplexes(graph, k = 1, min_size = 2)
}
