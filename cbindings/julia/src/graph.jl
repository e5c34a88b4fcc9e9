const FLAGS = Dict(nothing => 0, :either => ABI.EITHER_DIRECTION, :mutual => ABI.MUTUAL_ONLY)
const REMEDY = "pass directed=:either to count a tie in either direction, or directed=:mutual to require both"
const ARCS_A_CALL = 1 << 18
const GraphHandle = Handle{ABI.graph_free}

"""
    KPlexGraph(graph; keywords...)

An immutable copy of a graph, to build once and query often. Tasks and threads may share it.

`graph` is one of these. Loops and stored zeros make no difference. It keeps its weights, so a question on it may
take a `min_weight`.

- A square matrix, sparse or dense, whose nonzero entries are the edges. Its vertices are `1:n`.
- A collection of edges, each a tuple, pair or vector of two and perhaps a weight. Its vertices are the numbers or names
  that appear in them.
- A table, such as a `DataFrame`, which is read as a CSV file would be.
- A file's path.

The graph's `report` says what was read, dropped and merged.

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
    items::Vector
    report::String
end

function require_known(given, known, owner::String)::Nothing
    foreach(name -> throw(ArgumentError("$owner has no keyword $name: see its help")), setdiff(given, known))
end

function KPlexGraph(graph; directed=nothing, threads::Optional{Integer}=nothing, keywords...)
    require_known(keys(keywords), READING, "KPlexGraph")
    haskey(FLAGS, directed) || throw(ArgumentError("directed is $(repr(directed)): $REMEDY"))
    options = Dict{Symbol,Any}(name => value for (name, value) in keywords if !isnothing(value))
    count = something(threads, 0)
    0 <= count <= typemax(UInt32) || throw(ArgumentError("threads is $count, which is out of range"))
    return make_graph(graph, FLAGS[directed], UInt32(count), options)
end

function Base.show(io::IO, graph::KPlexGraph)
    print(io, "KPlexGraph(", length(graph.vertices), " vertices, ", output(UInt64, ABI.graph_edge_count, graph.handle), " edges)")
end

Base.broadcastable(graph::KPlexGraph) = Ref(graph)

"With two modes, an edge weighs the number of items that its ends share."
function make_graph(graph::KPlexGraph, flags::Int, threads::UInt32, options::Dict)::KPlexGraph
    for name in (flags == 0 ? setdiff(keys(options), [:min_weight], isempty(graph.items) ? [] : [:min_shared]) : [:directed])
        throw(ArgumentError("$name is already settled in a KPlexGraph: pass it when you make one"))
    end
    graph.handle.pointer == C_NULL && throw(ArgumentError("a KPlexGraph cannot be serialized: make it again"))
    isempty(options) && return graph
    least = maximum(as_weight(value, () -> name) for (name, value) in options)
    handle = only(run_job(graph_of, ABI.graph_with_min_weight_start, graph.handle, least, threads))
    return KPlexGraph(handle, graph.vertices, graph.positions, graph.items, graph.report)
end

function new_reader(flags::Int, threads::UInt32, options::Dict)::Handle
    reader = Handle(ABI.reader_free)
    call(ABI.reader_new, flags, reader)
    call(ABI.reader_set_threads, reader, threads)
    for (name, value) in options
        values = String[as_text(each) for each in (value isa Union{Tuple,AbstractVector} ? value : [value])]
        call(ABI.reader_set, reader, name, values, length(values))
    end
    return reader
end

make_graph(path::AbstractString, flags::Int, threads::UInt32, options::Dict)::KPlexGraph =
    only(run_job(take_graph, ABI.reader_read_file_start, new_reader(flags, threads, options), String(path)))

function make_graph(graph, flags::Int, threads::UInt32, options::Dict)::KPlexGraph
    is_matrix = graph isa AbstractMatrix
    !is_matrix && is_table(graph) && return read_table(graph, new_reader(flags, threads, options))
    column = pop!(options, :weight_column, nothing)
    string(column) in ("nothing", "none", "3") || throw(ArgumentError("weight_column can only be :none for this kind of graph"))
    wants_weights = string(column) == "none" ? false : any(in(keys(options)), (:min_weight, :repeats, :absolute)) ? true : nothing
    arcs = (is_matrix ? matrix_arcs : edge_arcs)(graph, wants_weights, get(options, :two_mode, false) == true)
    return build(arcs, is_matrix && flags == 0 ? ABI.SYMMETRIC : flags, threads, options)
end

function build((; sources, targets, weights, vertices, items)::Arcs, flags::Int, threads::UInt32, options::Dict)::KPlexGraph
    builder = Handle(ABI.builder_free)
    try
        call(ABI.builder_new, flags, builder)
        call(ABI.builder_set_threads, builder, threads)
        foreach(((name, value),) -> call(ABI.builder_set, builder, name, as_text(value)), options)
        isnothing(vertices) || call(ABI.builder_add_vertices, builder, collect(Int64, eachindex(vertices)), length(vertices))
        for part in Iterators.partition(eachindex(sources), ARCS_A_CALL)
            isnothing(weights) ? call(ABI.builder_add_edges, builder, sources[part], targets[part], length(part)) :
            call(ABI.builder_add_weighted_edges, builder, sources[part], targets[part], weights[part], length(part))
        end
        wording = ABI.CAUSE_ONE_WAY_ARC => (i, j) -> "the matrix has an entry at [$i, $j] but none at [$j, $i]: $REMEDY"
        built = only(run_job(take_graph, ABI.builder_finish_start, builder; wording))
        vertices isa Vector || return built
        handle, items = with_keys(ABI.graph_with_keys, built.handle, vertices), isnothing(items) ? [] : items[built.items]
        isempty(items) || (handle = with_keys(ABI.graph_with_item_keys, handle, items))
        return KPlexGraph(handle, vertices, positions_of(vertices), items, built.report)
    finally
        close(builder)
    end
end

"What a file would call a vertex."
key(vertex)::String = string(is_id(vertex) ? Int(vertex) : vertex)

"The library knows the vertices by their positions, and breaks ties by their keys. This closes `numbered`."
function with_keys(give::Function, numbered::GraphHandle, vertices::Vector)::GraphHandle
    keys, keyed = String[key(vertex) for vertex in vertices], GraphHandle()
    text, ends = join(keys), cumsum(Csize_t[sizeof(each) for each in keys])
    GC.@preserve text call(give, numbered, Cstring(pointer(text)), ends, length(keys), keyed)
    close(numbered)
    return keyed
end

graph_of(answer::Handle, handle::GraphHandle=GraphHandle())::GraphHandle = (call(ABI.answer_graph, answer, handle); handle)

"`originals` has the values that were given as their keys."
function take_graph(answer::Handle, originals::Dict{String}=Dict{String,Any}())::KPlexGraph
    handle, second = graph_of(answer), GraphHandle()
    call(ABI.graph_second_mode, handle, second)
    vertices, items = own_names(handle, originals), second.pointer == C_NULL ? [] : own_names(second, originals)
    positions = vertices isa Vector{Int} && issorted(vertices) ? nothing : positions_of(vertices)
    return KPlexGraph(handle, vertices, positions, items, unsafe_string(ABI.answer_report_in(answer, ABI.SPELLING_JULIA)))
end

"In the type that they were given as."
function own_names(graph::GraphHandle, originals::Dict{String})::Vector
    count, text, ends = output(UInt32, ABI.graph_vertex_count, graph), Ref{Cstring}(), Ref{Ptr{Csize_t}}()
    kind = output(UInt32, ABI.graph_key_type, graph)
    call(ABI.graph_names, graph, text, ends)
    names = GC.@preserve graph if ends[] == C_NULL
        ids = copy(lent(output(Ptr{Int64}, ABI.graph_ids, graph), count))
        kind == ABI.TYPE_TEXT || return ids
        String[string(id) for id in ids]
    else
        bounds = [0; Vector{Int}(lent(ends[], count))]
        String[unsafe_string(pointer(text[]) + bounds[v], bounds[v+1] - bounds[v]) for v in 1:Int(count)]
    end
    kind == ABI.TYPE_REAL && return parse.(Float64, names)
    kind == ABI.TYPE_INTEGER && return parse.(any(startswith('-'), names) ? Int128 : UInt64, names)
    return isempty(originals) ? names : [get(originals, name, name) for name in names]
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
