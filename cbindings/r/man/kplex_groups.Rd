\name{kplex_groups}
\alias{kplex_groups}
\alias{kplex_memberships}
\alias{kplex_scores}
\alias{kplex_for_each}
\alias{plot_kplex_groups}
\title{A short list of distinct groups}
\description{
All vertices start free. Each round takes a largest k-plex among the free vertices as a group's core, and its
members stop being free. The answer depends only on the vertices' names and the edges.
}
\usage{
kplex_groups(graph, k, min_size = NULL, ...)
kplex_memberships(graph, k, min_size = NULL, ...)
kplex_scores(graph, k, min_size = NULL, ...)
kplex_for_each(graph, k, vertices, min_size = NULL, ...)
plot_kplex_groups(graph, k, min_size = NULL, ..., top = 10)
}
\arguments{
  \item{graph}{An igraph graph, a sparse or dense adjacency matrix, a data frame of edges, a file's path,
    or a \code{\link{kplex_graph}}.}
  \item{k}{Each member of a k-plex is adjacent to all but at most \code{k - 1} of the others, so 1 finds
    cliques. At most 200.}
  \item{min_size}{The least number of members of a core; by default the greater of 3 and \code{2 * k - 1}.}
  \item{vertices}{The vertices to search around, each in turn. They are spread over the threads.}
  \item{top}{Ends after this many groups. The other functions take it too, and by default give all.}
  \item{\dots}{Named options: those below, and see \link{kplex_options}.}
}
\details{
\describe{
  \item{\code{fringe}}{The free vertices that are tied to at least this share of a core are its fringe, and stop
    being free too. 0.5 keeps one dense region from being sliced into many groups.}
  \item{\code{extend}}{If \code{TRUE}, also gives the vertices of earlier groups that make each core a maximal plex
    of the whole graph.}
  \item{\code{containing}}{Every core holds these vertices and at least one other, and they alone stay free.}
  \item{\code{question}}{Where the groups come from: \code{"groups"}, the default, or \code{"largest"}. For
    \code{kplex_memberships} and \code{kplex_scores}, also \code{"communities"} or \code{"list"}.}
}
After a \code{timeout}, the error's \code{so_far} has the rows that had been found, if any. They are right.

\code{plot_kplex_groups} draws the network with igraph, coloured by group. A fringe is paler than its core. Of a
network of over 300 vertices, only the groups are drawn.
}
\value{
A data frame, in which \code{group} counts from 1.
\describe{
  \item{\code{kplex_groups}}{\code{group}, \code{size}, and the lists \code{members}, \code{fringe} and \code{extension}.}
  \item{\code{kplex_for_each}}{\code{whose}, and then the same.}
  \item{\code{kplex_memberships}, and \code{plot_kplex_groups} invisibly}{\code{group}, \code{vertex} and \code{role}.}
  \item{\code{kplex_scores}}{\code{group}, and the \code{size}, \code{edges}, \code{density} and \code{conductance} of its core.}
}
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
kplex_groups(edges, k = 2, fringe = 0.5)
merge(kplex_memberships(edges, k = 1), kplex_scores(edges, k = 1))
kplex_for_each(edges, k = 2, vertices = c("d", "e"))
if (requireNamespace("igraph", quietly = TRUE)) plot_kplex_groups(edges, k = 2)
}
