# The collector does not know what an abandoned pass holds, so it is run whenever this many are open.
const PASSES_A_COLLECTION = 16
const OPEN_PASSES = Threads.Atomic{Int}(0)

"One pass over a listing: its search, and the plexes that have arrived."
mutable struct Pass{V}
    const job::Handle{ABI.job_close}
    # Held while the job is in use, since another thread may close it.
    const lock::ReentrantLock
    ready::Vector{Vector{V}}
    taken::Int
    is_whole::Bool
end

"What [`maximal_kplexes`](@ref) returns."
struct Plexes{V}
    query::Query{V}
    # Weak, so that a pass that a loop has left is collected.
    passes::WeakKeyDict{Pass{V},Nothing}
end

"""
    maximal_kplexes(graph, k, min_size; keywords...)
    maximal_kplexes(f, graph, k, min_size; keywords...)

A lazy iterator over the maximal k-plexes that have at least `min_size` members, each a vector of vertices,
in no particular order. Each pass over it searches afresh. See [`KPlex`](@ref) for the keywords.

A pass that is left early keeps its threads until it is garbage collected, or you `close` the iterator.
The second form returns `f(iterator)`, and closes it for you.

```jldoctest
julia> ring = [0 1 0 1; 1 0 1 0; 0 1 0 1; 1 0 1 0];

julia> collect(maximal_kplexes(ring, 2, 3))
1-element Vector{Vector{Int64}}:
 [1, 2, 3, 4]

julia> maximal_kplexes(first, ring, 1, 2; sorted=true)
2-element Vector{Int64}:
 1
 2
```
"""
maximal_kplexes(graph, k::Integer, min_size::Integer; keywords...) =
    Plexes(Query("list", graph, (; k, min_size); keywords...))

function maximal_kplexes(f, graph, k::Integer, min_size::Integer; keywords...)
    plexes = maximal_kplexes(graph, k, min_size; keywords...)
    try
        return f(plexes)
    finally
        close(plexes)
    end
end

Plexes(query::Query{V}) where {V} = Plexes{V}(query, WeakKeyDict())

Base.IteratorSize(::Type{<:Plexes}) = Base.SizeUnknown()
Base.eltype(::Type{Plexes{V}}) where {V} = Vector{V}
Base.show(io::IO, plexes::Plexes) = print(io, "maximal_kplexes(", plexes.query.graph, ", …)")

Base.close(plexes::Plexes) = foreach(close, collect(keys(plexes.passes)))
Base.close(pass::Pass) = @lock pass.lock begin
    pass.job.pointer == C_NULL || Threads.atomic_sub!(OPEN_PASSES, 1)
    close(pass.job)
end

"The first plex or `nothing`, from a pass that is closed at once."
function peek_first(plexes::Plexes{V})::Optional{Vector{V}} where {V}
    step = iterate(plexes)
    isnothing(step) && return nothing
    close(step[2])
    return step[1]
end

Base.isempty(plexes::Plexes) = isnothing(peek_first(plexes))
Base.first(plexes::Plexes) = @something peek_first(plexes) throw(ArgumentError("there is no such plex"))

function Base.iterate(plexes::Plexes{V}) where {V}
    query = plexes.query
    if Threads.atomic_add!(OPEN_PASSES, 1) >= PASSES_A_COLLECTION
        OPEN_PASSES[] = 1
        GC.gc(false)
    end
    pass = Pass{V}(Handle(ABI.job_close), ReentrantLock(), [], 0, false)
    plexes.passes[pass] = nothing
    call(ABI.call_start, query.handle, query.graph.handle, pass.job)
    return iterate(plexes, pass)
end

function Base.iterate(plexes::Plexes{V}, pass::Pass{V}) where {V}
    while pass.taken == length(pass.ready)
        pass.is_whole && return nothing
        refill!(pass, plexes.query)
    end
    return pass.ready[pass.taken+=1], pass
end

function refill!(pass::Pass{V}, query::Query{V})::Nothing where {V}
    try
        members = findfirst(==(:members) ∘ field_name, query.columns)
        ready, pass.is_whole = @lock pass.lock begin
            pass.job.pointer == C_NULL && error("the search is incomplete: it was closed")
            poll(answer -> read_column(answer, query, members), pass.job)
        end
        pass.ready, pass.taken = something(ready, Vector{V}[]), 0
        pass.is_whole && close(pass)
        report(query; last=pass.is_whole)
        yield()
    catch
        close(pass)
        rethrow()
    end
    return nothing
end
