const SECONDS_BETWEEN_REPORTS = 0.1
const Optional{T} = Union{Nothing,T}

"A graph, and what to search it for."
mutable struct Query{V}
    const graph::KPlexGraph{V}
    const handle::Handle{:kplex_query_free}
    const limit::Optional{UInt64}
    const progress::Handle{:kplex_progress_free}
    const callback::Any
    reported::Float64
end

function Query(graph, k::Integer, min_size::Integer; containing=nothing, connected::Bool=false,
               max_size::Optional{Integer}=nothing, directed=nothing, threads::Optional{Integer}=nothing,
               limit::Optional{Integer}=nothing, timeout::Optional{Real}=nothing,
               memory_limit::Optional{Integer}=nothing, progress=nothing, sorted::Bool=false,
               shard::Optional{Tuple{Integer,Integer}}=nothing, unknown...)
    isempty(unknown) || throw(ArgumentError("no keyword is called $(first(keys(unknown))): see ?KPlex"))
    # To the library, 0 means no limit.
    optional(T, name, value, least) = isnothing(value) ? zero(T) : checked(T, name, value, least)
    query, watcher = Handle(:kplex_query_free), Handle(:kplex_progress_free)
    @call query_new(checked(UInt32, "k", k, 1)::UInt32, checked(UInt32, "min_size", min_size, 1)::UInt32, query::Out)
    @call query_set_max_size(query::In, optional(UInt32, "max_size", max_size, 1)::UInt32)
    @call query_set_threads(query::In, optional(UInt32, "threads", threads, 0)::UInt32)
    @call query_set_limit(query::In, optional(UInt64, "limit", limit, 0)::UInt64)
    @call query_set_memory_limit(query::In, optional(UInt64, "memory_limit", memory_limit, 1)::UInt64)
    @call query_set_timeout(query::In, milliseconds(something(timeout, Inf))::UInt64)
    @call query_set_connected(query::In, connected::Int32)
    @call query_set_sorted(query::In, sorted::Int32)
    if !isnothing(shard)
        index, count = shard
        1 <= index <= count || throw(ArgumentError("the shard's index is $index, but must be from 1 to $count"))
        @call query_set_shard(query::In, (index - 1)::UInt32, checked(UInt32, "the count of shards", count, 1)::UInt32)
    end
    if !isnothing(progress)
        applicable(progress, 0.0, 0) || throw(ArgumentError("progress must be a function of (fraction, found)"))
        watcher.pointer = @ccall LIBRARY.kplex_progress_new()::Ptr{Cvoid}
        @call query_set_progress(query::In, watcher::In)
    end
    built = KPlexGraph(graph; directed)
    required = vertex_numbers(built, something(containing, ()), "containing")
    @call query_set_containing(query::In, required::Ptr{UInt32}, length(required)::Csize_t)
    return Query(built, query, isnothing(limit) ? nothing : UInt64(limit), watcher, progress, time())
end

function milliseconds(timeout::Real)::UInt64
    timeout >= 0 || throw(ArgumentError("timeout is $timeout, but must be 0 or more seconds"))
    return timeout >= 2^53 ? 0 : max(1, ceil(UInt64, 1000 * timeout))
end

function report(query::Query; last::Bool=false)::Nothing
    if !isnothing(query.callback) && (last || time() >= query.reported + SECONDS_BETWEEN_REPORTS)
        fraction, found = Ref{Float64}(), Ref{UInt64}()
        @call progress_read(query.progress::In, fraction::Ref{Float64}, found::Ref{UInt64})
        query.callback(fraction[], Int(found[]))
        query.reported = time()
    end
    return nothing
end

"Runs the job that `start(graph, query, job)` starts, and returns `read(answer)`."
function ask(read::Function, query::Query, start::Function)
    isnothing(query.limit) ||
        throw(ArgumentError("limit is for maximal_kplexes only: here it would make a part look like the whole"))
    result = run_job(read, job -> start(query.graph.handle, query.handle, job), () -> report(query))
    report(query; last=true)
    return result
end
