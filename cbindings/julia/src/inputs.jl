# A matrix or a collection of edges becomes arcs.

"The ends are positions in `vertices`, and for two modes the targets are in `items`. Without those, they are their own ids."
struct Arcs
    sources::Vector{Int64}
    targets::Vector{Int64}
    weights::Optional{Vector{Float64}}
    vertices::Optional{AbstractVector}
    items::Optional{AbstractVector}
end

stored(matrix::SparseMatrixCSC, j::Int) = ((rowvals(matrix)[p], nonzeros(matrix)[p]) for p in nzrange(matrix, j))
stored(matrix::AbstractMatrix, j::Int) = ((i, matrix[i, j]) for i in axes(matrix, 1))

is_missing(value)::Bool = ismissing(value) || isnothing(value) || (value isa Number && isnan(value))

function as_weight(weight, place::Function)::Float64
    is_missing(weight) && throw(ArgumentError("$(place()) is a missing value"))
    weight isa Real && isfinite(weight) || throw(ArgumentError("$(place()) is $(repr(weight)), but must be a finite number"))
    return as_written(weight)
end

function matrix_arcs(matrix::AbstractMatrix, wants_weights::Optional{Bool}, two_mode::Bool)::Arcs
    issparse(matrix) && !(matrix isa SparseMatrixCSC) && return matrix_arcs(SparseMatrixCSC(sparse(matrix)), wants_weights, two_mode)
    Base.require_one_based_indexing(matrix)
    n, width = size(matrix)
    n == width || two_mode ||
        throw(ArgumentError("an adjacency matrix must be square, but this one is $n by $width; for edges, pass eachrow(matrix)"))
    rows, columns, weights = Int64[], Int64[], Float64[]
    for j in 1:width, (i, value) in stored(matrix, j)
        is_missing(value) && throw(ArgumentError("the matrix has a missing value at [$i, $j]"))
        value isa Number || throw(ArgumentError("the matrix has $(repr(value)) at [$i, $j], which is no number"))
        iszero(value) && continue
        push!(rows, i)
        push!(columns, j)
        wants_weights === false || push!(weights, isone(value) ? 1.0 : as_weight(value, () -> "the entry at [$i, $j]"))
    end
    return Arcs(rows, columns, something(wants_weights, !all(isone, weights)) ? weights : nothing, 1:n, nothing)
end

function ends(row::Int, edge)::Tuple
    edge isa Union{Tuple,NamedTuple,Pair,AbstractVector} && length(edge) in 2:3 ||
        throw(ArgumentError("edge $row is $(repr(edge)), but must be a tuple, pair or vector of two vertices, and perhaps a weight"))
    source, target = edge
    any(is_missing, (source, target)) && throw(ArgumentError("edge $row has a missing value: $(repr(edge))"))
    any(vertex -> vertex isa AbstractFloat && abs(vertex) >= maxintfloat(vertex), (source, target)) &&
        throw(ArgumentError("edge $row has numbers too large to tell apart: read them as integers or text"))
    return source, target, last(edge), length(edge) == 3
end

is_id(vertex)::Bool = vertex isa Real && isinteger(vertex) && typemin(Int) <= vertex <= typemax(Int)

function edge_arcs(edges, wants_weights::Optional{Bool}, two_mode::Bool)::Arcs
    applicable(iterate, edges) && !(edges isa Union{AbstractDict,Number}) ||
        throw(ArgumentError("graph must be an adjacency matrix, a collection of edges or a file's path, not $(typeof(edges))"))
    rows = [ends(row, edge) for (row, edge) in enumerate(edges)]
    odd = findfirst(row -> row[4] != rows[1][4], rows)
    isnothing(odd) || throw(ArgumentError("edge $odd is $(repr(rows[odd][1:2+rows[odd][4]])), but all or none must have a weight"))
    has_weights = wants_weights !== false && !isempty(rows) && rows[1][4]
    weights = has_weights ? Float64[as_weight(row[3], () -> "the weight of edge $i") for (i, row) in enumerate(rows)] : nothing
    all(row -> is_id(row[1]) && is_id(row[2]), rows) &&
        return Arcs(Int64[row[1] for row in rows], Int64[row[2] for row in rows], weights, nothing, nothing)
    vertices = unique([row[i] for row in rows for i in 1:(two_mode ? 1 : 2)])
    positions = positions_of(vertices)
    items = two_mode ? unique([row[2] for row in rows]) : nothing
    of_targets = two_mode ? positions_of(items) : positions
    # Readers of tables guess each column's type apart, which must not split a vertex in two.
    for vertex in vertices
        is_id(vertex) && haskey(positions, string(Int(vertex))) &&
            throw(ArgumentError("the edges have both $vertex and \"$(Int(vertex))\": give their ends one type"))
    end
    return Arcs(Int64[positions[row[1]] for row in rows], Int64[of_targets[row[2]] for row in rows], weights, vertices, items)
end

positions_of(vertices::Vector{V}) where {V} = Dict{V,Int}(zip(vertices, eachindex(vertices)))
