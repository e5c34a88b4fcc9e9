const SECONDS_BETWEEN_REPORTS = 0.1

"A graph, and what to ask of it."
mutable struct Query{V}
    const graph::KPlexGraph{V}
    const handle::Handle{ABI.call_free}
    const columns::Vector{Ptr{Cvoid}}
    const progress::Handle{ABI.progress_free}
    const callback::Any
    reported::Float64
end

"What a function of the library's description gives for 0, 1 and so on."
each(getter::Function, arguments...) = collect(Ptr{Cvoid}, Iterators.takewhile(!=(C_NULL), getter(arguments..., i) for i in Iterators.countfrom(0)))

field_name(field::Ptr{Cvoid})::Symbol = Symbol(unsafe_string(ABI.field_name(field)))

"The library says which options the question has, and checks their values."
function Query(question::String, graph, keywords::NamedTuple)
    described, progress = ABI.question_named(question), keywords.progress
    types = Dict(field_name(option) => ABI.field_type(option) for option in each(ABI.question_option, described, ABI.FOR_LANGUAGES))
    values = Pair{Symbol,Any}[name => name == :shard ? shard_text(value...) : value for (name, value) in pairs(keywords) if !isnothing(value)]
    require_known(first.(values), [keys(types)..., READING..., :progress], question)
    handle, watcher = Handle(ABI.call_free), Handle(ABI.progress_free)
    call(ABI.call_new, question, ABI.FOR_LANGUAGES, handle)
    is_list(name::Symbol) = get(types, name, 0) in (ABI.TYPE_VERTICES, ABI.TYPE_SETS)
    for (name, value) in values
        is_list(name) ? call(ABI.call_begin_list, handle, name) : haskey(types, name) && call(ABI.call_set, handle, name, as_text(value))
    end
    call(ABI.call_validate, handle)
    if !isnothing(progress)
        applicable(progress, 0.0, 0) || throw(ArgumentError("progress must be a function of (fraction, found)"))
        watcher.pointer = ABI.progress_new()
        call(ABI.call_set_progress, handle, watcher)
    end
    built = KPlexGraph(graph; filter(in(READING) ∘ first, values)...)
    for (name, value) in values
        is_list(name) && add_lists(handle, built, name, value, types[name] == ABI.TYPE_SETS)
    end
    return Query(built, handle, each(ABI.question_column, described), watcher, progress, time())
end

function shard_text(index::Integer, count::Integer)::String
    1 <= index <= count || throw(ArgumentError("the shard's index is $index, but must be from 1 to $count"))
    return "$(index - 1)/$count"
end

function add_lists(handle::Handle, graph::KPlexGraph, option::Symbol, value, are_sets::Bool)::Nothing
    for (i, list) in enumerate(are_sets ? value : (value,))
        are_sets && list isa Union{Number,AbstractString,Symbol} &&
            throw(ArgumentError("set $i is $(repr(list)): pass a collection of sets, even for one"))
        numbers = vertex_numbers(graph, list, are_sets ? "set $i" : String(option))
        call(ABI.call_add_vertices, handle, option, numbers, length(numbers))
    end
end

function report(query::Query; last::Bool=false)::Nothing
    if !isnothing(query.callback) && (last || time() >= query.reported + SECONDS_BETWEEN_REPORTS)
        fraction, found = Ref{Float64}(), Ref{UInt64}()
        call(ABI.progress_read, query.progress, fraction, found)
        query.callback(fraction[], Int(found[]))
        query.reported = time()
    end
    return nothing
end

"A column of a table, in the user's vertices. A missing vertex is `nothing`."
function read_column(answer::Handle, query::Query, index::Int, vertices::AbstractVector{V}=query.graph.vertices)::Optional{Vector} where {V}
    field, values, offsets = query.columns[index], Ref{Ptr{Cvoid}}(), Ref{Ptr{UInt64}}()
    rows, type = Int(output(Csize_t, ABI.answer_rows, answer)), ABI.field_type(field)
    call(ABI.answer_column, answer, index - 1, values, offsets)
    values[] == C_NULL && return nothing
    type == ABI.TYPE_INTEGER && return Vector{Int}(lent(Ptr{UInt64}(values[]), rows))
    type == ABI.TYPE_REAL && return copy(lent(Ptr{Float64}(values[]), rows))
    type == ABI.TYPE_TEXT && return String[unsafe_string(Ptr{UInt8}(values[]) + start) for start in lent(offsets[], rows)]
    type == ABI.TYPE_ITEM && return query.graph.items[lent(Ptr{UInt32}(values[]), rows).+1]
    stops = type == ABI.TYPE_VERTICES ? lent(offsets[], rows + 1) : UInt64[rows]
    numbers = lent(Ptr{UInt32}(values[]), stops[end])
    type == ABI.TYPE_VERTEX && return Optional{V}[v == ABI.NO_VERTEX ? nothing : vertices[v+1] for v in numbers]
    if type == ABI.TYPE_WORD
        words = Dict(word => Symbol(replace(unsafe_string(ABI.field_word(field, word)), '-' => '_')) for word in unique(numbers))
        return Symbol[words[word] for word in numbers]
    end
    return Vector{V}[V[vertices[numbers[p]+1] for p in Int(stops[i])+1:Int(stops[i+1])] for i in 1:rows]
end

"A question's tables as one, with `vertices` standing for the graph's."
function ask(query::Query, vertices::AbstractVector=query.graph.vertices)::NamedTuple
    wording = ABI.CAUSE_REPEATED_MEMBER => (set, vertex) -> "set $(set + 1) has $(repr(query.graph.vertices[vertex+1])) twice"
    tables = run_job(ABI.call_start, query.handle, query.graph.handle; waiting=() -> report(query), wording) do answer
        columns = [field_name(field) => read_column(answer, query, index, vertices) for (index, field) in enumerate(query.columns)]
        NamedTuple(filter(!isnothing ∘ last, columns))
    end
    report(query; last=true)
    return reduce((all, more) -> map(append!, all, more), tables)
end
