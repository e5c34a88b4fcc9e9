# Each kind of input becomes arcs.

"The ends are positions in `vertices`. Without those, they are the vertices' own ids."
struct Arcs
    sources::Vector{Int64}
    targets::Vector{Int64}
    vertices::Optional{AbstractVector}
    # Whether each weighs enough, if that is asked.
    kept::Optional{Vector{Bool}}
end

stored(matrix::SparseMatrixCSC, j::Int) = ((rowvals(matrix)[p], nonzeros(matrix)[p]) for p in nzrange(matrix, j))
stored(matrix::AbstractMatrix, j::Int) = ((i, matrix[i, j]) for i in axes(matrix, 1))

is_missing(value)::Bool = ismissing(value) || isnothing(value) || (value isa Number && isnan(value))

function is_heavy(weight, min_weight::Real, place::Function)::Bool
    is_missing(weight) && throw(ArgumentError("$(place()) is a missing value"))
    weight isa Real || throw(ArgumentError("$(place()) is $(repr(weight)), but must be a number"))
    return weighs_at_least(weight, min_weight)
end

"Compares in the weight's own precision, since 0.7 is less in 32 bits than in 64. No bound above 0 rounds to 0."
weighs_at_least(weight::AbstractFloat, least::Real)::Bool = weight >= oftype(weight, least) && (weight > 0 || least <= 0)
weighs_at_least(weight::Rational, least::AbstractFloat)::Bool = oftype(least, weight) >= least
weighs_at_least(weight::Real, least::Real)::Bool = weight >= least

function matrix_arcs(matrix::AbstractMatrix, min_weight::Optional{Real}, two_mode::Bool)::Arcs
    issparse(matrix) && !(matrix isa SparseMatrixCSC) && return matrix_arcs(SparseMatrixCSC(sparse(matrix)), min_weight, two_mode)
    Base.require_one_based_indexing(matrix)
    n, width = size(matrix)
    n == width || two_mode ||
        throw(ArgumentError("an adjacency matrix must be square, but this one is $n by $width; for edges, pass eachrow(matrix)"))
    rows, columns = Int64[], Int64[]
    for j in 1:width, (i, value) in stored(matrix, j)
        is_missing(value) && throw(ArgumentError("the matrix has a missing value at [$i, $j]"))
        value isa Number || throw(ArgumentError("the matrix has $(repr(value)) at [$i, $j], which is no number"))
        if !iszero(value) && (isnothing(min_weight) || is_heavy(value, min_weight, () -> "the entry at [$i, $j]"))
            push!(rows, i)
            push!(columns, j)
        end
    end
    return Arcs(rows, columns, 1:n, nothing)
end

"Whether it has columns by name, as a named tuple of vectors and a `DataFrame` have."
function is_table(value)::Bool
    value isa NamedTuple && return !isempty(value) && all(column -> column isa AbstractVector, value)
    names = propertynames(value)
    return length(names) >= 2 && names != fieldnames(typeof(value)) && all(name -> getproperty(value, name) isa AbstractVector, names)
end

"The rows of a table's two ends, and of its weights if they are wanted."
function table_rows(table, is_weighted::Bool, columns, weight_column)
    names = collect(Symbol, propertynames(table))
    function place(column)::Int
        found = column isa Integer ? findfirst(==(column), eachindex(names)) : findfirst(==(Symbol(column)), names)
        return @something found throw(ArgumentError("the table has no column $(repr(column)): choose from $(join(names, ", "))"))
    end
    is_weight(name::Symbol)::Bool = length(names) > 2 && lowercase(string(name)) == "weight"
    weight = isnothing(weight_column) ? findfirst(is_weight, names) : place(weight_column)
    places = isnothing(columns) ? setdiff(eachindex(names), something(weight, length(names) == 3 && is_weighted ? 3 : 0)) : Int[place(column) for column in columns]
    length(places) == 2 || throw(ArgumentError("a table of edges needs two ends: pass columns, and choose them from $(join(names, ", "))"))
    if is_weighted
        isnothing(weight) && length(names) != 3 && throw(ArgumentError("min_weight needs weights: pass weight_column"))
        push!(places, @something weight first(setdiff(1:3, places)))
    end
    chosen = [getproperty(table, names[i]) for i in places]
    allequal(length, chosen) || throw(ArgumentError("the table's columns differ in length"))
    return zip(chosen...)
end

function ends(row::Int, edge, is_weighted::Bool)::Tuple
    edge isa Union{Tuple,NamedTuple,Pair,AbstractVector} && length(edge) == 2 + is_weighted ||
        throw(ArgumentError("edge $row is $(repr(edge)), but must be a tuple, pair or vector of two vertices " *
                            (is_weighted ? "and a weight" : "(and a weight only with min_weight)")))
    source, target = edge
    any(is_missing, (source, target)) && throw(ArgumentError("edge $row has a missing value: $(repr(edge))"))
    any(vertex -> vertex isa AbstractFloat && abs(vertex) >= maxintfloat(vertex), (source, target)) &&
        throw(ArgumentError("edge $row has numbers too large to tell apart: read them as integers or text"))
    return source, target, last(edge)
end

is_id(vertex)::Bool = vertex isa Real && isinteger(vertex) && typemin(Int) <= vertex <= typemax(Int)

function edge_arcs(edges, min_weight::Optional{Real}, two_mode::Bool)::Arcs
    applicable(iterate, edges) && !(edges isa Union{AbstractDict,Number}) ||
        throw(ArgumentError("graph must be an adjacency matrix, a collection of edges or a file's path, not $(typeof(edges))"))
    rows = [ends(row, edge, !isnothing(min_weight)) for (row, edge) in enumerate(edges)]
    kept = isnothing(min_weight) ? nothing : Bool[is_heavy(row[3], min_weight, () -> "the weight of edge $i") for (i, row) in enumerate(rows)]
    all(row -> is_id(row[1]) && is_id(row[2]), rows) && return Arcs(Int64[row[1] for row in rows], Int64[row[2] for row in rows], nothing, kept)
    vertices = unique([row[i] for row in rows for i in 1:(two_mode ? 1 : 2)])
    positions = positions_of(vertices)
    of_targets = two_mode ? positions_of(unique([row[2] for row in rows])) : positions
    # Readers of tables guess each column's type apart, which must not split a vertex in two.
    for vertex in vertices
        is_id(vertex) && haskey(positions, string(Int(vertex))) &&
            throw(ArgumentError("the edges have both $vertex and \"$(Int(vertex))\": give their ends one type"))
    end
    return Arcs(Int64[positions[row[1]] for row in rows], Int64[of_targets[row[2]] for row in rows], vertices, kept)
end

positions_of(vertices::Vector{V}) where {V} = Dict{V,Int}(zip(vertices, eachindex(vertices)))
