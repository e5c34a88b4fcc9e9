# Tables on their way in, where the library decides what they mean, and on their way out as Arrow.

# The library looks at every column of the first rows, and then says which it needs.
const FIRST_ROWS = 1 << 11
const CELLS_A_CALL = 1 << 19

"Whether it has columns by name, as a named tuple of vectors and a `DataFrame` have, or is a vector of named rows."
function is_table(value)::Bool
    value isa NamedTuple && return !isempty(value) && all(column -> column isa AbstractVector, value)
    value isa Vector{<:NamedTuple} && return !isempty(value)
    names = propertynames(value)
    return length(names) >= 2 && names != fieldnames(typeof(value)) && all(name -> getproperty(value, name) isa AbstractVector, names)
end

function read_table(table, reader::Handle)::KPlexGraph
    headings = collect(Symbol, propertynames(table isa Vector ? first(table) : table))
    columns = [table isa Vector ? getproperty.(table, heading) : getproperty(table, heading) for heading in headings]
    allequal(length, columns) || throw(ArgumentError("the table's columns differ in length"))
    intake, originals, done = Handle(ABI.intake_free), [Dict{String,Any}() for _ in columns], 0
    needed() = filter(place -> output(Int32, ABI.intake_needs, intake, place - 1) != 0, eachindex(columns))
    try
        call(ABI.intake_new, reader, intake)
        call(ABI.intake_set_headings, intake, String.(headings), length(headings))
        while done < length(columns[1])
            places = needed()
            rows = done+1:min(length(columns[1]), done + (done == 0 ? FIRST_ROWS : cld(CELLS_A_CALL, length(places))))
            parts = [cells_of(view(columns[place], rows), originals[place]) for place in places]
            GC.@preserve parts begin
                for (place, (kind, cells, missing)) in zip(places, parts)
                    call(ABI.intake_set_column, intake, place - 1, kind, cells, length(cells), missing)
                end
                call(ABI.intake_add_rows, intake, length(rows))
            end
            done = last(rows)
        end
        all_originals = merge(Dict{String,Any}(), originals[needed()]...)
        return only(run_job(answer -> take_graph(answer, all_originals), ABI.intake_finish_start, intake))
    finally
        close(intake)
    end
end

"Their kind, their array, and which are missing."
function cells_of(values::AbstractVector, originals::Dict{String,Any})::Tuple{Int,Vector,Vector{UInt8}}
    missing, type = UInt8[is_missing(value) for value in values], nonmissingtype(eltype(values))
    for (kind, wide, narrow) in ((ABI.CELLS_INT64, Int64, Union{Int8,Int16,Int32,Int64}), (ABI.CELLS_UINT64, UInt64, Union{UInt8,UInt16,UInt32,UInt64}),
                                 (ABI.CELLS_FLOAT, Float32, Float32), (ABI.CELLS_DOUBLE, Float64, Float64))
        type <: narrow && return kind, convert(Vector{wide}, coalesce.(values, zero(wide))), missing
    end
    text = IOBuffer()
    for value in values
        name = is_missing(value) ? "" : value isa AbstractString ? value : value isa Union{Bool,Rational} ? as_text(value) : key(value)
        value isa AbstractString || is_missing(value) || isequal(get!(originals, name, value), value) ||
            throw(ArgumentError("the table has both $(repr(originals[name])) and $(repr(value)), which print alike"))
        print(text, name, '\0')
    end
    return ABI.CELLS_TEXT, take!(text), missing
end

"An `ArrowArrayStream`. Pass it to `ccall` as a `Ptr{Cvoid}`. It is released when it is collected, unless it has been moved."
mutable struct ArrowStream
    fields::NTuple{5,Ptr{Cvoid}}
    ArrowStream() = finalizer(release, new(ntuple(_ -> C_NULL, 5)))
end

Base.unsafe_convert(::Type{Ptr{Cvoid}}, stream::ArrowStream) = pointer_from_objref(stream)
release(stream::ArrowStream) = stream.fields[4] == C_NULL || @ccall $(stream.fields[4])(stream::Ptr{Cvoid})::Cvoid

is_table(::ArrowStream)::Bool = true

function read_table(stream::ArrowStream, reader::Handle)::KPlexGraph
    intake = Handle(ABI.intake_free)
    call(ABI.intake_new, reader, intake)
    call(ABI.intake_open_stream, intake, stream)
    while call(ABI.intake_pull, intake) == ABI.PENDING
        yield()
    end
    return only(run_job(take_graph, ABI.intake_finish_start, intake))
end

"""
    kplex_arrow(question, graph, k, min_size=nothing; keywords...)

The table of a question, such as `:groups`, `:scores` or `:list`, as a stream of the Arrow C interface. Its columns are
those of the command. It can be read once.

```jldoctest
julia> KPlexGraph(kplex_arrow(:ties, [(1, 2), (2, 3), (3, 1), (3, 4)], 1))
KPlexGraph(3 vertices, 3 edges)
```
"""
function kplex_arrow(question::Union{Symbol,String}, graph, k::Integer, min_size::Optional{Integer}=nothing; progress=nothing, keywords...)::ArrowStream
    ABI.question_named(question) == C_NULL && throw(ArgumentError("no question is called $(repr(question))"))
    query, stream = Query(String(question), graph, (; k, min_size, progress, keywords...)), ArrowStream()
    answers = run_job(ABI.call_start, query.handle, query.graph.handle; waiting=() -> report(query)) do answer
        heir = Handle(ABI.answer_free)
        heir.pointer, answer.pointer = answer.pointer, C_NULL
        heir
    end
    report(query; last=true)
    GC.@preserve answers call(ABI.answers_to_stream, Ptr{Cvoid}[answer.pointer for answer in answers], length(answers), query.graph.handle, stream)
    foreach(close, answers)
    return stream
end
