"""
Finds the tightly knit groups in a network. In a k-plex, each member is adjacent to all but at most
`k - 1` of the others, so `k = 1` is a clique. It is maximal if no vertex can join it.

Each function takes a [`KPlexGraph`](@ref), or anything that one can be made from. Its own help has its keywords.
Start with [`kplex_groups`](@ref).
"""
module KPlex

using SparseArrays: SparseMatrixCSC, issparse, nonzeros, nzrange, rowvals, sparse

export KPlexGraph, KPlexTimeout, kplex_arrow

const LIBRARY = normpath(@__DIR__, "..", "deps", Sys.isapple() ? "libkplex.dylib" : "libkplex.so")

include("abi.jl")
include("library.jl")
include("questions.jl")
include("inputs.jl")
include("graph.jl")
include("query.jl")
include("tables.jl")
include("listing.jl")
include("answers.jl")

end
