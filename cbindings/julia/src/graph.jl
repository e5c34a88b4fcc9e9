const FLAGS = Dict(nothing => 0, :either => ABI.EITHER_DIRECTION, :mutual => ABI.MUTUAL_ONLY)
const REMEDY = "pass directed=:either to count a tie in either direction, or directed=:mutual to require both"
const ARCS_A_CALL = 1 << 18
const GraphHandle = Handle{ABI.graph_free}

"""
    KPlexGraph(graph; keywords...)

An immutable copy of a graph, to build once and query often. Tasks and threads may share it.

`graph` is one of these. Loops, repeated edges and stored zeros make no difference.

- A square matrix, sparse or dense, whose nonzero entries are the edges. Its vertices are `1:n`.
- A collection of edges, each a tuple, pair or vector of two, or a table of them, such as a `DataFrame`. Its
  vertices are the numbers or names that appear in them.
- A file's path. The graph's `report` then says what was read, dropped and merged.

These are its keywords:

$READING_HELP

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
    report::String
end

function require_known(given, known, owner::String)::Nothing
    foreach(name -> throw(ArgumentError("$owner has no keyword $name: see its help")), setdiff(given, known))
end

function KPlexGraph(graph; directed=nothing, threads::Optional{Integer}=nothing, keywords...)
    require_known(keys(keywords), READING, "KPlexGraph")
    haskey(FLAGS, directed) || throw(ArgumentError("directed is $(repr(directed)): $REMEDY"))
    options = Dict{Symbol,Any}(name => value for (name, value) in keywords if !isnothing(value))
    haskey(options, :weight_column) && !haskey(options, :min_weight) &&
        throw(ArgumentError("weight_column makes no difference without min_weight"))
    count = something(threads, 0)
    0 <= count <= typemax(UInt32) || throw(ArgumentError("threads is $count, which is out of range"))
    return make_graph(graph, FLAGS[directed], UInt32(count), options)
end

function Base.show(io::IO, graph::KPlexGraph)
    print(io, "KPlexGraph(", length(graph.vertices), " vertices, ", output(UInt64, ABI.graph_edge_count, graph.handle), " edges)")
end

Base.broadcastable(graph::KPlexGraph) = Ref(graph)

function make_graph(graph::KPlexGraph, flags::Int, ::UInt32, options::Dict)::KPlexGraph
    for name in (flags == 0 ? keys(options) : [:directed])
        throw(ArgumentError("$name is already settled in a KPlexGraph: pass it when you make one"))
    end
    graph.handle.pointer == C_NULL && throw(ArgumentError("a KPlexGraph cannot be serialized: make it again"))
    return graph
end

function make_graph(path::AbstractString, flags::Int, threads::UInt32, options::Dict)::KPlexGraph
    reader = Handle(ABI.reader_free)
    call(ABI.reader_new, flags, reader)
    call(ABI.reader_set_threads, reader, threads)
    for (name, value) in options
        values = String[as_text(each) for each in (value isa Union{Tuple,AbstractVector} ? value : [value])]
        call(ABI.reader_set, reader, name, values, length(values))
    end
    return only(run_job(answer -> take_graph(answer, nothing), ABI.reader_read_file_start, reader, String(path)))
end

function make_graph(graph, flags::Int, threads::UInt32, options::Dict)::KPlexGraph
    min_weight = pop!(options, :min_weight, nothing)
    min_weight isa Optional{Real} && !(min_weight isa Real && isnan(min_weight)) ||
        throw(ArgumentError("min_weight is $(repr(min_weight)), but must be a number"))
    isnothing(min_weight) || (min_weight = as_written(min_weight))
    is_matrix, projection = graph isa AbstractMatrix, take_projection!(options)
    if !is_matrix && is_table(graph)
        graph = table_rows(graph, !isnothing(min_weight), pop!(options, :columns, nothing), pop!(options, :weight_column, nothing))
    end
    isempty(options) || throw(ArgumentError("$(first(keys(options))) is of no use with this kind of graph"))
    arcs = (is_matrix ? matrix_arcs : edge_arcs)(graph, min_weight, !isnothing(projection))
    return build(arcs, is_matrix && flags == 0 ? ABI.SYMMETRIC : flags, projection, threads)
end

"`min_shared` and `max_degree`, where 0 is none, if there are two modes."
function take_projection!(options::Dict)::Optional{NTuple{2,UInt32}}
    two_mode = pop!(options, :two_mode, false)
    two_mode isa Bool || throw(ArgumentError("two_mode is $(repr(two_mode)), but must be true or false"))
    function count(name::Symbol, default::Int)::UInt32
        haskey(options, name) || return default
        value = pop!(options, name)
        two_mode || throw(ArgumentError("$name needs two_mode"))
        value isa Integer && 1 <= value <= typemax(UInt32) || throw(ArgumentError("$name is $(repr(value)), but must be an integer from 1"))
        return value
    end
    projection = count(:min_shared, 1), count(:max_degree, 0)
    return two_mode ? projection : nothing
end

function build((; sources, targets, vertices, kept)::Arcs, flags::Int, projection::Optional{NTuple{2,UInt32}}, threads::UInt32)::KPlexGraph
    builder = Handle(ABI.builder_free)
    add_vertices(ids::Vector{Int64}) = call(ABI.builder_add_vertices, builder, ids, length(ids))
    try
        call(ABI.builder_new, flags, builder)
        call(ABI.builder_set_threads, builder, threads)
        isnothing(projection) || call(ABI.builder_set_two_mode, builder, projection...)
        isnothing(vertices) || add_vertices(collect(Int64, eachindex(vertices)))
        for part in Iterators.partition(eachindex(sources), ARCS_A_CALL)
            heavy, light = isnothing(kept) ? (part, 1:0) : (part[kept[part]], part[.!kept[part]])
            add_vertices(isnothing(projection) ? [sources[light]; targets[light]] : sources[light])
            call(ABI.builder_add_edges, builder, sources[heavy], targets[heavy], length(heavy))
        end
        wording = ABI.CAUSE_ONE_WAY_ARC => (i, j) -> "the matrix has an entry at [$i, $j] but none at [$j, $i]: $REMEDY"
        return only(run_job(answer -> take_graph(answer, vertices), ABI.builder_finish_start, builder; wording))
    finally
        close(builder)
    end
end

"What a file would call a vertex."
key(vertex)::String = string(is_id(vertex) ? Int(vertex) : vertex)

"The library knows the vertices by their positions, and breaks ties by their keys. This closes `numbered`."
function with_keys(numbered::GraphHandle, vertices::Vector)::GraphHandle
    keys, keyed = String[key(vertex) for vertex in vertices], GraphHandle()
    text, ends = join(keys), cumsum(Csize_t[sizeof(each) for each in keys])
    GC.@preserve text call(ABI.graph_with_keys, numbered, Cstring(pointer(text)), ends, length(keys), keyed)
    close(numbered)
    return keyed
end

function take_graph(answer::Handle, vertices::Optional{AbstractVector})::KPlexGraph
    handle = GraphHandle()
    call(ABI.answer_graph, answer, handle)
    report = unsafe_string(ABI.answer_report_in(answer, ABI.SPELLING_JULIA))
    vertices isa Vector && return KPlexGraph(with_keys(handle, vertices), vertices, positions_of(vertices), report)
    count, text, ends = output(UInt32, ABI.graph_vertex_count, handle), Ref{Cstring}(), Ref{Ptr{Csize_t}}()
    call(ABI.graph_names, handle, text, ends)
    GC.@preserve handle begin
        ends[] == C_NULL && return KPlexGraph{Int}(handle, copy(lent(output(Ptr{Int64}, ABI.graph_ids, handle), count)), nothing, report)
        bounds = [0; Vector{Int}(lent(ends[], count))]
        names = [unsafe_string(pointer(text[]) + bounds[v], bounds[v+1] - bounds[v]) for v in 1:Int(count)]
        return KPlexGraph(handle, names, positions_of(names), report)
    end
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
