# The collector does not know what an abandoned pass holds, so it is run whenever this many are open.
const PASSES_A_COLLECTION = 16
const OPEN_PASSES = Threads.Atomic{Int}(0)

"One pass over a listing: its search, and the items that have arrived."
mutable struct Pass{T}
    const job::Handle{ABI.job_close}
    # Held while the job is in use, since another thread may close it.
    const lock::ReentrantLock
    ready::Vector{T}
    taken::Int
    is_whole::Bool
end

"What [`maximal_kplexes`](@ref) and [`kplex_groups`](@ref) return."
struct Plexes{T}
    query::Query
    # From a table to its items.
    read::Function
    # Weak, so that a pass that a loop has left is collected.
    passes::WeakKeyDict{Pass{T},Nothing}
end

function closing(f, plexes::Plexes)
    try
        return f(plexes)
    finally
        close(plexes)
    end
end

Base.IteratorSize(::Type{<:Plexes}) = Base.SizeUnknown()
Base.eltype(::Type{Plexes{T}}) where {T} = T
Base.show(io::IO, plexes::Plexes) = print(io, eltype(plexes) <: Vector ? "maximal_kplexes(" : "kplex_groups(", plexes.query.graph, ", …)")

Base.close(plexes::Plexes) = foreach(close, collect(keys(plexes.passes)))
Base.close(pass::Pass) = @lock pass.lock begin
    pass.job.pointer == C_NULL || Threads.atomic_sub!(OPEN_PASSES, 1)
    close(pass.job)
end

"The first plex or `nothing`, from a pass that is closed at once."
function peek_first(plexes::Plexes{T})::Optional{T} where {T}
    step = iterate(plexes)
    isnothing(step) && return nothing
    close(step[2])
    return step[1]
end

Base.isempty(plexes::Plexes) = isnothing(peek_first(plexes))
Base.first(plexes::Plexes) = @something peek_first(plexes) throw(ArgumentError("there is no such plex"))

function Base.iterate(plexes::Plexes{T}) where {T}
    query = plexes.query
    if Threads.atomic_add!(OPEN_PASSES, 1) >= PASSES_A_COLLECTION
        OPEN_PASSES[] = 1
        GC.gc(false)
    end
    pass = Pass{T}(Handle(ABI.job_close), ReentrantLock(), [], 0, false)
    plexes.passes[pass] = nothing
    call(ABI.call_start, query.handle, query.graph.handle, pass.job)
    return iterate(plexes, pass)
end

function Base.iterate(plexes::Plexes{T}, pass::Pass{T}) where {T}
    while pass.taken == length(pass.ready)
        pass.is_whole && return nothing
        refill!(pass, plexes)
    end
    return pass.ready[pass.taken+=1], pass
end

function refill!(pass::Pass{T}, plexes::Plexes{T})::Nothing where {T}
    try
        ready, pass.is_whole = @lock pass.lock begin
            pass.job.pointer == C_NULL && error("the search is incomplete: it was closed")
            poll(plexes.read, pass.job)
        end
        pass.ready, pass.taken = something(ready, T[]), 0
        pass.is_whole && close(pass)
        report(plexes.query; last=pass.is_whole)
        yield()
    catch
        close(pass)
        rethrow()
    end
    return nothing
end
