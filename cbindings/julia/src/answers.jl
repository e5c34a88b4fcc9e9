# The form in which each question's answer comes. One that has no function here is a named tuple of columns. The comment
# above each goes into the docstring of the question, which `make generate` writes.

const Group{V} = @NamedTuple{members::Vector{V}, fringe::Vector{V}, extension::Vector{V}}

# It is a lazy iterator over vectors of vertices, and each pass over it searches afresh. A pass that is left early keeps its
# threads until it is garbage collected, or you `close` the iterator. With a function `f` as the first argument, it returns
# `f(iterator)`, and closes that for you.
#
# ```jldoctest
# julia> ring = [0 1 0 1; 1 0 1 0; 0 1 0 1; 1 0 1 0];
#
# julia> collect(maximal_kplexes(ring, 2, 3))
# 1-element Vector{Vector{Int64}}:
#  [1, 2, 3, 4]
#
# julia> maximal_kplexes(first, ring, 1, 2; sorted=true)
# 2-element Vector{Int64}:
#  1
#  2
# ```
function answer_list(query::Query{V})::Plexes{Vector{V}} where {V}
    members = findfirst(==(:members) ∘ field_name, query.columns)
    return Plexes{Vector{V}}(query, answer -> read_column(answer, query, members), WeakKeyDict())
end

maximal_kplexes(f, graph, k::Integer, min_size::Integer; keywords...) = closing(f, maximal_kplexes(graph, k, min_size; keywords...))

# It is a lazy iterator like that of [`maximal_kplexes`](@ref), and takes a function first in the same way.
#
# ```jldoctest
# julia> first(kplex_groups([(1, 2), (2, 3), (3, 1), (3, 4)], 1; fringe=0.3))
# (members = [1, 2, 3], fringe = [4], extension = Int64[])
# ```
function answer_groups(query::Query{V})::Plexes{Group{V}} where {V}
    lists = findall(==(ABI.TYPE_VERTICES) ∘ ABI.field_type, query.columns)
    read(answer::Handle) = Group{V}[Group{V}(row) for row in zip((read_column(answer, query, i) for i in lists)...)]
    return Plexes{Group{V}}(query, read, WeakKeyDict())
end

kplex_groups(f::Function, graph, k::Integer, min_size::Optional{Integer}=nothing; keywords...) =
    closing(f, kplex_groups(graph, k, min_size; keywords...))
kplex_groups(::Function, ::Integer, ::Integer; keywords...) = throw(ArgumentError("the graph is missing"))

# ```jldoctest
# julia> count_kplexes([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2)
# 2
# ```
answer_count(query::Query)::Int = only(ask(query).count)

# The ranges are `count_low` to `count_high`, and `seconds_low` to `seconds_high`.
#
# ```jldoctest
# julia> kplex_estimate([(1, 2), (2, 3), (3, 1), (3, 4)], 1, 2).count
# 2.0
# ```
answer_estimate(query::Query)::NamedTuple = map(only, ask(query))

# It is a symmetric sparse matrix, whose rows and columns follow the `vertex` column of [`kplex_vertices`](@ref).
#
# ```jldoctest
# julia> kplex_pairs([(1, 2), (2, 3), (3, 4)], 2, 3)[2, 3]
# 2
# ```
function answer_pairs(query::Query)::SparseMatrixCSC{Int,Int}
    side = length(query.graph.vertices)
    (; u, v, count) = ask(query, 1:side)
    return sparse(Int[u; v], Int[v; u], [count; count], side, side)
end

# ```jldoctest
# julia> largest_kplexes(["a" => "b", "b" => "c", "c" => "a", "c" => "d"], 1)
# 1-element Vector{Vector{String}}:
#  ["a", "b", "c"]
# ```
answer_largest(query::Query)::Vector = ask(query).members

# ```jldoctest
# julia> kplex_communities([(1, 2), (2, 3), (3, 1), (3, 4), (4, 2), (4, 5)], 1, 3)
# 1-element Vector{Vector{Int64}}:
#  [1, 2, 3, 4]
# ```
answer_communities(query::Query)::Vector = ask(query).members

# The `verdict` is `:maximal`, `:extendable` or `:not_a_plex`.
#
# ```jldoctest
# julia> check_kplexes([(1, 2), (2, 3), (3, 1), (3, 4)], 1, [[1, 2, 3], [1, 2]])
# (verdict = [:maximal, :extendable], vertex = Union{Nothing, Int64}[nothing, 3])
# ```
answer_check(query::Query)::NamedTuple = ask(query)[(:verdict, :vertex)]

"The library's names avoid the keywords of SQL. No vertex is missing here."
function answer_frame(query::Query{V})::NamedTuple where {V}
    heading(name::Symbol) = Symbol(replace(String(name), r"_(id|members)$" => ""))
    plain(cells::Vector) = cells isa Vector{Optional{V}} ? Vector{V}(cells) : cells
    return NamedTuple(heading(name) => plain(cells) for (name, cells) in pairs(ask(query)))
end
