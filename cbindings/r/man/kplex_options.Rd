\name{kplex_options}
\alias{kplex_options}
\alias{kplex}
\alias{kplex-package}
\title{Options of a search}
\description{
The functions that search take these by name. Each function's own page says which. An interrupt ends a search and its
threads. After a \code{timeout}, the error's \code{so_far} has the rows of a data frame that had been found, if any. They
are right.
\describe{
% BEGIN options, which `make generate` writes
  \item{top}{How many groups, or how many of the largest plexes. The default is all the groups, or one plex.}
  \item{limit}{Ends a listing after this many plexes.}
  \item{sorted}{Gives the largest first, and then goes by the members. A listing is then held in memory until
    its end. With a limit, it seeks only that many of the largest, and holds about twice as many.}
  \item{rank}{Which come first: the largest, or those that are best tied within and least without. By
    cohesion, all groups are found before any is given, and \code{top} keeps the best of them. The largest
    plexes are only put in that order. It is "size" or "cohesion". The default is size.}
  \item{overlap}{How many members two plexes must share to be in one community. The default is one less than
    \code{min_size}.}
  \item{outermost}{Leaves out each community that lies inside another.}
  \item{fringe}{Adds to a group the free vertices that are tied to at least this share of its core. They stop
    being free too. 0.5 keeps one dense region from being sliced into many groups. It is above 0 and at most
    1.}
  \item{extend}{Also gives the vertices of earlier groups that make each core a maximal plex of the whole
    graph. This extension changes no later group.}
  \item{containing}{Keeps the plexes that hold all of these vertices. They are still maximal in the whole
    graph. Every group's core holds these and at least one other, and no other vertex is in two cores.}
  \item{connected}{Keeps the plexes that are connected. Those of 2k - 1 members or more all are. Every group's
    core is connected, and has at least k members.}
  \item{max_size}{Leaves out the plexes that have more members than this.}
  \item{shard}{Keeps one of some disjoint parts of the answer. For one graph, query and version of kplex, the
    parts are the same on every machine. It is \code{c(index, count)}, with an index from 1.}
  \item{threads}{How many threads to use, where 0 is one for each processor. It is from 0 to 1024. The default
    is 0, but a database takes half the processors, from 2 to 4.}
  \item{memory_limit}{Fails rather than let the search hold more than this many bytes. The graph and the
    results that you keep do not count. The command and the databases apply it to making the graph too. It may
    be text, such as "4G".}
  \item{timeout}{Gives up after this long. The time that you spend on each result counts, and in the command
    so does loading. It is seconds or a \code{difftime}, and ends in an error of class \code{kplex_timeout}.}
  \item{within}{Gives the best that a search of so many seconds finds. The scores then end with upper_bound,
    which no plex could pass. A plex or a group is proven largest if that is its size.}
  \item{progress}{A function of the fraction done and the plexes found, which is called ten times a second and
    at the end. \code{TRUE} shows a bar.}
% END options
}
}
\examples{
# A ring of four, and a triangle on one of its corners.
edges <- data.frame(from = c("a", "b", "c", "d", "d", "e", "f"),
                    to = c("b", "c", "d", "a", "e", "f", "d"))
max_kplexes(edges, k = 2, min_size = 3, containing = "e", sorted = TRUE, limit = 2)
tryCatch(count_kplexes(edges, 2, 3, threads = 1, timeout = 60), kplex_timeout = function(error) NA)
}
