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
    start(graph, query, job) = @call count_start(graph::In, query::In, job::Out)
    ask(Query(graph, k, min_size; keywords...), start) do answer
        count = Ref{UInt64}()
        @call answer_count(answer::In, count::Ref{UInt64})
        count[]
    end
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
    start(graph, query, job) = @call sizes_start(graph::In, query::In, job::Out)
    ask(Query(graph, k, min_size; keywords...), start) do answer
        array, entries = Ref{Ptr{UInt64}}(), Ref{Csize_t}()
        @call answer_sizes(answer::In, array::Ref{Ptr{UInt64}}, entries::Ref{Csize_t})
        counts = Vector{Int}(lent(array, entries[]))
        occurs = findall(>(0), counts)
        (size=occurs .- 1, count=counts[occurs])
    end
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
    start(graph, query, job) = @call vertices_start(graph::In, query::In, job::Out)
    query = Query(graph, k, min_size; keywords...)
    ask(query, start) do answer
        counts, largest, n = Ref{Ptr{UInt64}}(), Ref{Ptr{UInt32}}(), Ref{Csize_t}()
        @call answer_vertices(answer::In, counts::Ref{Ptr{UInt64}}, largest::Ref{Ptr{UInt32}}, n::Ref{Csize_t})
        (vertex=copy(query.graph.vertices), count=Vector{Int}(lent(counts, n[])), largest=Vector{Int}(lent(largest, n[])))
    end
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
    wanted = checked(Csize_t, "top", top, 1)
    start(graph, query, job) = @call largest_start(graph::In, query::In, wanted::Csize_t, job::Out)
    return ask_for_sets(Query(graph, k, min_size; keywords...), start)
end

"""
    kplex_communities(graph, k, min_size; overlap=min_size - 1, keywords...)

Merges the plexes that share at least `overlap` members, and gives the vertices of each group, largest
first. For `k = 1` this is clique percolation. All the plexes are held in memory.

```jldoctest
julia> kplex_communities([(1, 2), (2, 3), (3, 1), (3, 4), (4, 2), (4, 5)], 1, 3)
1-element Vector{Vector{Int64}}:
 [1, 2, 3, 4]
```
"""
function kplex_communities(graph, k::Integer, min_size::Integer; overlap::Optional{Integer}=nothing, keywords...)::Vector
    shared = isnothing(overlap) ? UInt32(0) : checked(UInt32, "overlap", overlap, 1)
    start(graph, query, job) = @call communities_start(graph::In, query::In, shared::UInt32, job::Out)
    return ask_for_sets(Query(graph, k, min_size; keywords...), start)
end

ask_for_sets(query::Query, start::Function) = ask(query, start) do answer
    read_sets(query.graph) do members, offsets, count
        @call answer_sets(answer::In, members::Ref{Ptr{UInt32}}, offsets::Ref{Ptr{UInt64}}, count::Ref{Csize_t})
    end
end

const VERDICTS = (:maximal, :extendable, :not_a_plex)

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
    query = Query(graph, k, 1; keywords...)
    vertices, members, offsets = query.graph.vertices, UInt32[], UInt64[0]
    for (i, set) in enumerate(sets)
        set isa Union{Number,AbstractString,Symbol} &&
            throw(ArgumentError("set $i is $(repr(set)): pass a collection of sets, even for one"))
        numbers = sort!(vertex_numbers(query.graph, set, "set $i"))
        twice = findfirst(iszero, diff(numbers))
        isnothing(twice) || throw(ArgumentError("set $i has $(repr(vertices[numbers[twice]+1])) twice"))
        push!(offsets, length(append!(members, numbers)))
    end
    start(graph, query, job) = @call check_start(graph::In, query::In, members::Ptr{UInt32}, offsets::Ptr{UInt64},
                                                 (length(offsets) - 1)::Csize_t, job::Out)
    ask(query, start) do answer
        kinds, witnesses, n = Ref{Ptr{UInt32}}(), Ref{Ptr{UInt32}}(), Ref{Csize_t}()
        @call answer_verdicts(answer::In, kinds::Ref{Ptr{UInt32}}, witnesses::Ref{Ptr{UInt32}}, n::Ref{Csize_t})
        rows = zip(lent(kinds, n[]), lent(witnesses, n[]))
        (verdict=Symbol[VERDICTS[kind+1] for (kind, _) in rows],
         vertex=Optional{eltype(vertices)}[kind == 0 ? nothing : vertices[v+1] for (kind, v) in rows])
    end
end
