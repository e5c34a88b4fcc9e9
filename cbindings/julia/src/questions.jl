# The questions that have one answer. Each gives all of it, or throws.

"""
    count_kplexes(graph, k, min_size; keywords...)

The number of maximal k-plexes that have at least `min_size` members. This is faster than listing them.
See [`KPlex`](@ref) for the keywords.

```jldoctest
julia> count_kplexes([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2)
2
```
"""
function count_kplexes(graph, k::Integer, min_size::Integer; keywords...)::Int
    return only(ask(Query("count", graph, (; k, min_size); keywords...)).count)
end

"""
    kplex_estimate(graph, k, min_size; keywords...)

Samples the search, usually for about half a second. Gives the likely `count` and the `seconds` that counting
would take. Each has a range that usually holds: `count_low`, `count_high`, `seconds_low` and `seconds_high`.

```jldoctest
julia> kplex_estimate([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2).count
2.0
```
"""
function kplex_estimate(graph, k::Integer, min_size::Integer; keywords...)::NamedTuple
    return map(only, ask(Query("estimate", graph, (; k, min_size); keywords...)))
end

"""
    kplex_sizes(graph, k, min_size; keywords...)

Two columns: each `size` that occurs among the plexes, and its `count`.

```jldoctest
julia> kplex_sizes([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2)
(size = [2, 3], count = [1, 1])
```
"""
function kplex_sizes(graph, k::Integer, min_size::Integer; keywords...)::NamedTuple
    return ask(Query("sizes", graph, (; k, min_size); keywords...))
end

"""
    kplex_vertices(graph, k, min_size; keywords...)

Three columns: each `vertex`, the `count` of plexes that hold it, and the size of the `largest`. Both are 0
for a vertex in no plex.

```jldoctest
julia> kplex_vertices([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2)
(vertex = [1, 2, 3, 4], count = [1, 1, 2, 1], largest = [3, 3, 3, 2])
```
"""
function kplex_vertices(graph, k::Integer, min_size::Integer; keywords...)::NamedTuple
    query = Query("vertices", graph, (; k, min_size); keywords...)
    return (; ask(query)..., vertex=copy(query.graph.vertices))
end

"""
    kplex_pairs(graph, k, min_size; keywords...)

How many of the plexes hold each pair of vertices, as a symmetric sparse matrix with an empty diagonal. Its
rows and columns follow the `vertex` column of [`kplex_vertices`](@ref).

```jldoctest
julia> kplex_pairs([(1, 2), (2, 3), (3, 4)], 2, 3)[2, 3]
2
```
"""
function kplex_pairs(graph, k::Integer, min_size::Integer; keywords...)::SparseMatrixCSC{Int,Int}
    query = Query("pairs", graph, (; k, min_size); keywords...)
    side = length(query.graph.vertices)
    (; u, v, count) = ask(query, 1:side)
    return sparse(Int[u; v], Int[v; u], [count; count], side, side)
end

"""
    largest_kplexes(graph, k, min_size=1; top=1, keywords...)

The `top` largest plexes, largest first. A tie for the last place is broken arbitrarily unless `sorted=true`.

```jldoctest
julia> largest_kplexes(["a" => "b", "b" => "c", "c" => "a", "c" => "d"], 1)
1-element Vector{Vector{String}}:
 ["a", "b", "c"]
```
"""
function largest_kplexes(graph, k::Integer, min_size::Integer=1; top::Integer=1, keywords...)::Vector
    return ask(Query("largest", graph, (; k, min_size, top); keywords...)).members
end

"""
    kplex_communities(graph, k, min_size; overlap=min_size - 1, outermost=false, keywords...)

Merges the plexes that share at least `overlap` members, and gives the vertices of each group, largest
first. For `k = 1` this is clique percolation. `outermost` leaves out each that lies inside another.

```jldoctest
julia> kplex_communities([(1, 2), (2, 3), (3, 1), (3, 4), (4, 2), (4, 5)], 1, 3)
1-element Vector{Vector{Int64}}:
 [1, 2, 3, 4]
```
"""
function kplex_communities(graph, k::Integer, min_size::Integer; overlap::Optional{Integer}=nothing, keywords...)::Vector
    return ask(Query("communities", graph, (; k, min_size, overlap); keywords...)).members
end

"""
    check_kplexes(graph, k, sets; keywords...)

Two columns, with a row for each set of vertices. Its `verdict` is `:maximal`; or `:extendable`, with a
`vertex` that could join; or `:not_a_plex`, with a `vertex` that misses too many of the others.

```jldoctest
julia> check_kplexes([(1, 2), (2, 3), (3, 1), (3, 4)], 1, [[1, 2, 3], [1, 2]])
(verdict = [:maximal, :extendable], vertex = Union{Nothing, Int64}[nothing, 3])
```
"""
function check_kplexes(graph, k::Integer, sets; keywords...)::NamedTuple
    return ask(Query("check", graph, (; k, sets); keywords...))[(:verdict, :vertex)]
end
