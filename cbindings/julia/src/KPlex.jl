"""
Finds the tightly knit groups in a network. In a k-plex, each member is adjacent to all but at most
`k - 1` of the others, so `k = 1` is a clique. It is maximal if no vertex can join it.

Each function takes a [`KPlexGraph`](@ref), or anything that one can be made from, and these keywords:

| Keyword | Effect |
|:--|:--|
| `containing` | Keeps the plexes that hold all of these vertices. They are maximal in the whole graph |
| `connected` | Keeps the plexes that are connected. Those of `2k - 1` members or more all are |
| `max_size` | Leaves out the larger plexes |
| `directed`, `min_weight` and the like | As for `KPlexGraph` |
| `threads` | The default is one for each core, however many Julia has |
| `limit` | Ends [`maximal_kplexes`](@ref) after this many plexes. The other functions refuse it |
| `timeout` | Seconds from the start of the search, after which it throws [`KPlexTimeout`](@ref) |
| `memory_limit` | Bytes for the search, apart from the graph. Passing it is an error |
| `progress` | Called as `progress(fraction, found)`, ten times a second and at the end |
| `sorted` | Lists the largest first, and then by members. The plexes are held in memory until the end |
| `shard` | `(index, count)`. Keeps one of `count` disjoint parts of the answer, numbered from 1 |
"""
module KPlex

using SparseArrays: SparseMatrixCSC, issparse, nonzeros, nzrange, rowvals, sparse

export KPlexGraph, KPlexTimeout
export maximal_kplexes, count_kplexes, kplex_estimate, kplex_sizes, kplex_vertices
export largest_kplexes, kplex_communities, kplex_pairs, check_kplexes
export kplex_groups, kplex_memberships, kplex_scores, kplex_for_each

const LIBRARY = normpath(@__DIR__, "..", "deps", Sys.isapple() ? "libkplex.dylib" : "libkplex.so")

include("abi.jl")
include("library.jl")
include("inputs.jl")
include("graph.jl")
include("query.jl")
include("listing.jl")
include("questions.jl")
include("groups.jl")

end
