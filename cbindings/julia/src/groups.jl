# A short list of distinct groups, and tables of groups that join.

const Group{V} = @NamedTuple{members::Vector{V}, fringe::Vector{V}, extension::Vector{V}}

"""
    kplex_groups(graph, k, min_size=max(3, 2k - 1); top, fringe, extend=false, keywords...)
    kplex_groups(f, graph, k, min_size=max(3, 2k - 1); top, fringe, extend=false, keywords...)

A lazy iterator, like that of [`maximal_kplexes`](@ref), over distinct groups. All vertices start free. Each round
takes a largest k-plex among the free vertices as a group's `members`, and they stop being free. It ends after
`top` groups, or below `min_size`. The answer depends only on the vertices' names and the edges.

- `fringe`: the free vertices that are tied to at least this share of the members are the group's `fringe`, and
  stop being free too. 0.5 keeps one dense region from being sliced into many groups.
- `extend`: the group's `extension` makes its members a maximal plex of the whole graph.
- `containing`: every group holds these vertices and at least one other, and they alone stay free.

```jldoctest
julia> first(kplex_groups([(1, 2), (2, 3), (3, 1), (3, 4)], 1; fringe=0.3))
(members = [1, 2, 3], fringe = [4], extension = Int64[])
```
"""
kplex_groups(graph, k::Integer, min_size::Optional{Integer}=nothing; keywords...)::Plexes =
    lazy_groups(Query("groups", graph, (; k, min_size); keywords...))

kplex_groups(f::Function, graph, k::Integer, min_size::Optional{Integer}=nothing; keywords...) =
    closing(f, kplex_groups(graph, k, min_size; keywords...))
kplex_groups(::Function, ::Integer, ::Integer; keywords...) = throw(ArgumentError("the graph is missing"))

function lazy_groups(query::Query{V})::Plexes{Group{V}} where {V}
    lists = findall(==(ABI.TYPE_VERTICES) ∘ ABI.field_type, query.columns)
    read(answer::Handle) = Group{V}[Group{V}(row) for row in zip((read_column(answer, query, i) for i in lists)...)]
    return Plexes{Group{V}}(query, read, WeakKeyDict())
end

"""
    kplex_memberships(graph, k, min_size=nothing; question=:groups, keywords...)

Three columns, with a row for each `group` and `vertex`. The `role` is `:member`, `:fringe` or `:extension`. The
groups count from 1, and are those of `:groups`, `:largest`, `:communities` or `:list`, with its keywords.

```jldoctest
julia> kplex_memberships([(1, 2), (2, 3), (3, 1), (3, 4)], 1; fringe=0.3)
(group = [1, 1, 1, 1], vertex = [1, 2, 3, 4], role = [:member, :member, :member, :fringe])
```
"""
function kplex_memberships(graph, k::Integer, min_size::Optional{Integer}=nothing; keywords...)::NamedTuple
    return group_table(Query("memberships", graph, (; k, min_size); keywords...))
end

"""
    kplex_scores(graph, k, min_size=nothing; question=:groups, keywords...)

For each `group` of [`kplex_memberships`](@ref): the `size`, `edges`, `density` and `conductance` of its members.

```jldoctest
julia> kplex_scores([(1, 2), (2, 3), (3, 1), (3, 4)], 1)
(group = [1], size = [3], edges = [3], density = [1.0], conductance = [1.0])
```
"""
function kplex_scores(graph, k::Integer, min_size::Optional{Integer}=nothing; keywords...)::NamedTuple
    return group_table(Query("scores", graph, (; k, min_size); keywords...))
end

"""
    kplex_for_each(graph, k, vertices, min_size=nothing; question=:groups, keywords...)

The `:groups`, or the `:largest` plexes, around each of `vertices`, which are spread over the threads. The columns
are `whose`, `group`, `size`, `members`, `fringe` and `extension`.

```jldoctest
julia> kplex_for_each([(1, 2), (2, 3), (3, 1), (3, 4)], 1, [4, 1]; question=:largest)[(:whose, :members)]
(whose = [4, 1], members = [[3, 4], [1, 2, 3]])
```
"""
function kplex_for_each(graph, k::Integer, vertices, min_size::Optional{Integer}=nothing; keywords...)::NamedTuple
    return group_table(Query("for_each", graph, (; k, vertices, min_size); keywords...))
end

"The library's names avoid the keywords of SQL. No vertex is missing here."
function group_table(query::Query{V})::NamedTuple where {V}
    heading(name::Symbol) = Symbol(replace(String(name), r"_(id|members)$" => ""))
    return NamedTuple(heading(name) => name in (:whose, :vertex) ? Vector{V}(cells) : cells for (name, cells) in pairs(ask(query)))
end
