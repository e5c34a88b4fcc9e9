const ONE_BASED = 0x1
const FLAGS = Dict(nothing => 0x0, :either => 0x2, :mutual => 0x4)
const REMEDY = "pass directed=:either to count a tie in either direction, or directed=:mutual to require both"
const EDGES_A_CALL = 1 << 18
const GraphHandle = Handle{:kplex_graph_free}

"""
    KPlexGraph(graph; directed=nothing)

An immutable copy of a graph, to build once and query often. Tasks and threads may share it.

`graph` is a square matrix, sparse or dense, whose nonzero entries are the edges; its vertices are `1:n`.
Or it is a collection of edges, each a tuple, pair or vector of two; its vertices are the numbers or
names that appear in them. Loops, repeated edges, weights and stored zeros make no difference.

An asymmetric matrix needs `directed`: with `:either`, a tie in either direction is an edge, and with
`:mutual` it must go both ways. A list of edges is read as `:either` by default.

```jldoctest
julia> KPlexGraph([1 => 2, 2 => 1, 2 => 3]; directed=:mutual)
KPlexGraph(3 vertices, 1 edges)
```
"""
struct KPlexGraph{V}
    handle::GraphHandle
    vertices::Vector{V}
    # Absent where the vertices are sorted integers, and so can be bisected.
    positions::Union{Nothing,Dict{V,Int}}
end

function KPlexGraph(graph; directed=nothing)
    haskey(FLAGS, directed) || throw(ArgumentError("directed is $(repr(directed)): $REMEDY"))
    return build(graph, FLAGS[directed])
end

function Base.show(io::IO, graph::KPlexGraph)
    edges = Ref{UInt64}()
    @call graph_edge_count(graph.handle::In, edges::Ref{UInt64})
    print(io, "KPlexGraph(", length(graph.vertices), " vertices, ", edges[], " edges)")
end

Base.broadcastable(graph::KPlexGraph) = Ref(graph)

function build(graph::KPlexGraph, flags::UInt8)::KPlexGraph
    flags == 0 || throw(ArgumentError("directed is already settled in a KPlexGraph: pass it when you make one"))
    graph.handle.pointer == C_NULL && throw(ArgumentError("a KPlexGraph cannot be serialized: make it again"))
    return graph
end

stored(matrix::SparseMatrixCSC, j::Int) = ((rowvals(matrix)[p], nonzeros(matrix)[p]) for p in nzrange(matrix, j))
stored(matrix::AbstractMatrix, j::Int) = ((i, matrix[i, j]) for i in axes(matrix, 1))

is_missing(value)::Bool = ismissing(value) || isnothing(value) || (value isa Number && isnan(value))

function build(matrix::AbstractMatrix, flags::UInt8)::KPlexGraph{Int}
    issparse(matrix) && !(matrix isa SparseMatrixCSC) && return build(SparseMatrixCSC(sparse(matrix)), flags)
    Base.require_one_based_indexing(matrix)
    n, width = size(matrix)
    n == width ||
        throw(ArgumentError("an adjacency matrix must be square, but this one is $n by $width; for edges, pass eachrow(matrix)"))
    offsets, neighbors = Int64[1], Int64[]
    for j in 1:n
        for (i, value) in stored(matrix, j)
            is_missing(value) && throw(ArgumentError("the matrix has a missing value at [$i, $j]"))
            value isa Number || throw(ArgumentError("the matrix has $(repr(value)) at [$i, $j], which is no number"))
            iszero(value) || push!(neighbors, i)
        end
        push!(offsets, length(neighbors) + 1)
    end
    handle = GraphHandle()
    try
        @call graph_from_csr_i64(n::Int64, offsets::Ptr{Int64}, neighbors::Ptr{Int64}, length(neighbors)::Int64,
                                 (flags | ONE_BASED)::UInt32, handle::Out)
    catch fault
        fault isa ArgumentError && flags == 0 && require_symmetry(matrix)
        rethrow()
    end
    return KPlexGraph{Int}(handle, 1:n, nothing)
end

function require_symmetry(matrix::AbstractMatrix)::Nothing
    for j in axes(matrix, 2), (i, value) in stored(matrix, j)
        !iszero(value) && iszero(matrix[j, i]) &&
            throw(ArgumentError("the matrix has an entry at [$i, $j] but none at [$j, $i]: $REMEDY"))
    end
end

function ends(row::Int, edge)::Tuple
    edge isa Union{Tuple,NamedTuple,Pair,AbstractVector} && length(edge) == 2 ||
        throw(ArgumentError("edge $row is $(repr(edge)), but must be a tuple, pair or vector of two vertices"))
    any(is_missing, edge) && throw(ArgumentError("edge $row has a missing value: $(repr(edge))"))
    any(vertex -> vertex isa AbstractFloat && abs(vertex) >= maxintfloat(vertex), edge) &&
        throw(ArgumentError("edge $row has numbers too large to tell apart: read them as integers or text"))
    return first(edge), last(edge)
end

is_id(vertex)::Bool = vertex isa Real && isinteger(vertex) && typemin(Int) <= vertex <= typemax(Int)

function build(edges, flags::UInt8)::KPlexGraph
    applicable(iterate, edges) && !(edges isa Union{AbstractString,AbstractDict,Number}) ||
        throw(ArgumentError("graph must be an adjacency matrix or a collection of edges, not $(typeof(edges))"))
    pairs = [ends(row, edge) for (row, edge) in enumerate(edges)]
    all(pair -> all(is_id, pair), pairs) && return from_ids(Int64[p[1] for p in pairs], Int64[p[2] for p in pairs], flags)
    vertices = unique([vertex for pair in pairs for vertex in pair])
    positions = Dict{eltype(vertices),Int}(zip(vertices, eachindex(vertices)))
    # Readers of tables guess each column's type apart, which must not split a vertex in two.
    for vertex in vertices
        is_id(vertex) && haskey(positions, string(Int(vertex))) &&
            throw(ArgumentError("the edges have both $vertex and \"$(Int(vertex))\": give their ends one type"))
    end
    numbered = from_ids(Int64[positions[p[1]] for p in pairs], Int64[positions[p[2]] for p in pairs], flags)
    return KPlexGraph(numbered.handle, vertices, positions)
end

function from_ids(sources::Vector{Int64}, targets::Vector{Int64}, flags::UInt8)::KPlexGraph{Int}
    builder, handle = Handle(:kplex_builder_free), GraphHandle()
    try
        @call builder_new(flags::UInt32, builder::Out)
        for part in Iterators.partition(eachindex(sources), EDGES_A_CALL)
            @call builder_add_edges(builder::In, view(sources, part)::Ptr{Int64}, view(targets, part)::Ptr{Int64},
                                    length(part)::Csize_t)
        end
        run_job(job -> @call builder_finish_start(builder::In, job::Out)) do answer
            @call answer_graph(answer::In, handle::Out)
        end
    finally
        close(builder)
    end
    count, ids = Ref{UInt32}(), Ref{Ptr{Int64}}()
    @call graph_vertex_count(handle::In, count::Ref{UInt32})
    @call graph_ids(handle::In, ids::Ref{Ptr{Int64}})
    return KPlexGraph{Int}(handle, GC.@preserve(handle, copy(lent(ids, count[]))), nothing)
end

"The library's numbers, from 0, for the user's vertices."
function vertex_numbers(graph::KPlexGraph, vertices, place::String)::Vector{UInt32}
    vertices isa Union{AbstractString,Symbol} && return vertex_numbers(graph, [vertices], place)
    numbers = UInt32[]
    for vertex in vertices
        position = if !isnothing(graph.positions)
            get(graph.positions, vertex, 0)
        else
            found = is_id(vertex) ? searchsorted(graph.vertices, Int(vertex)) : 1:0
            isempty(found) ? 0 : only(found)
        end
        position == 0 && throw(ArgumentError("$place has $(repr(vertex)), which is not in the graph"))
        push!(numbers, position - 1)
    end
    return numbers
end

"The sets that `lend(members, offsets, count)` lends, in the user's vertices."
function read_sets(lend::Function, graph::KPlexGraph{V})::Vector{Vector{V}} where {V}
    members, offsets, count = Ref{Ptr{UInt32}}(), Ref{Ptr{UInt64}}(), Ref{Csize_t}()
    lend(members, offsets, count)
    count[] == 0 && return []
    stops = lent(offsets, count[] + 1)
    numbers = lent(members, stops[end])
    return [V[graph.vertices[numbers[p]+1] for p in Int(stops[i])+1:Int(stops[i+1])] for i in 1:Int(count[])]
end
