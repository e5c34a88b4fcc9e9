\name{kplex_arrow}
\alias{kplex_arrow}
\title{Any question's table as Arrow}
\description{
Runs the search, and gives its table with no R object for any row. The columns are those of the command.
}
\usage{
kplex_arrow(question, graph, k, min_size = NULL, ...)
}
\arguments{
  \item{question}{Its name, such as \code{"groups"}, \code{"scores"} or \code{"list"}.}
  \item{graph, k, min_size, \dots}{As for that question's own function.}
}
\value{
An Arrow C stream, of class \code{nanoarrow_array_stream}, for the packages nanoarrow, arrow and duckdb. It can be read
once.
}
\examples{
ties <- kplex_arrow("ties", data.frame(from = c(1, 2, 3), to = c(2, 3, 1)), k = 1)
kplex_graph(ties)
}
