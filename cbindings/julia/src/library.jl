# The C ABI: calls, handles and background jobs.

const LIBRARY = normpath(@__DIR__, "..", "deps", "libkplex.so")
const OK, LIMIT_REACHED, TIMED_OUT, PENDING, BATCH = 0, 3, 4, 5, 6
const INVALID_ARGUMENT, INVALID_GRAPH = -1, -2
# Ctrl-C and other tasks get their turn only between calls, so none waits longer than this.
const POLL_MS = 10
const IS_EXITING = Ref(false)

function __init__()
    isfile(LIBRARY) || error("KPlex lacks its library: run Pkg.build(\"KPlex\")")
    atexit(() -> IS_EXITING[] = true)
end

"Thrown when a search passes its `timeout`, so that a part of the answer is never taken for the whole."
struct KPlexTimeout <: Exception end

Base.showerror(io::IO, ::KPlexTimeout) = print(io, "KPlexTimeout: the search is incomplete: timed out")

"Owns a pointer from the library. `Free` is the call that frees it, on `close` or when it is collected."
mutable struct Handle{Free}
    pointer::Ptr{Cvoid}
    # At exit every finalizer runs, even if another thread is still using its handle.
    Handle{Free}() where {Free} = finalizer(handle -> IS_EXITING[] || close(handle), new{Free}(C_NULL))
end

Handle(free::Symbol) = Handle{free}()

function Base.close(handle::Handle{Free})::Nothing where {Free}
    disable_sigint() do
        pointer, handle.pointer = handle.pointer, C_NULL
        ccall((Free, LIBRARY), Cvoid, (Ptr{Cvoid},), pointer)
    end
end

# A copy of the pointer would outlive what it points to.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle

# As a `Ptr{Cvoid}` a handle is an argument, and as a `Ptr{Ptr{Cvoid}}` it is filled in.
Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer
Base.unsafe_convert(::Type{Ptr{Ptr{Cvoid}}}, handle::Handle) = Ptr{Ptr{Cvoid}}(pointer_from_objref(handle))
const In, Out = Ptr{Cvoid}, Ptr{Ptr{Cvoid}}

"""
`@call name(argument::Type, ...)` calls `kplex_name` and returns its status. It throws if the call failed,
or was cut short by anything but the caller's limit. An interrupt is never thrown through the library.
"""
macro call(signature::Expr)
    name, arguments = Symbol(:kplex_, signature.args[1]), signature.args[2:end]
    fault = gensym()
    esc(quote
        let $fault = Ref(C_NULL)
            check(disable_sigint(() -> @ccall gc_safe=true LIBRARY.$name($(arguments...), $fault::Out)::Int32), $fault[])
        end
    end)
end

function check(status::Int32, fault::Ptr{Cvoid})::Int32
    status in (OK, LIMIT_REACHED, PENDING, BATCH) && return status
    status == TIMED_OUT && throw(KPlexTimeout())
    status > 0 && error("the search is incomplete: status $status")
    message = unsafe_string(@ccall LIBRARY.kplex_error_message(fault::In)::Cstring)
    @ccall LIBRARY.kplex_error_free(fault::In)::Cvoid
    throw(status in (INVALID_ARGUMENT, INVALID_GRAPH) ? ArgumentError(message) : ErrorException(message))
end

"Runs the job that `start(job)` starts, and returns `read(answer)`. Any exception ends the job's threads."
function run_job(read::Function, start::Function, waiting::Function=() -> nothing)
    job, answer = Handle(:kplex_job_close), Handle(:kplex_answer_free)
    try
        start(job)
        while @call(job_wait(job::In, POLL_MS::UInt32, answer::Out)) == PENDING
            waiting()
            yield()
        end
        return read(answer)
    finally
        close(job)
        close(answer)
    end
end

"A view of an array that the library lends, for as long as its handle allows."
lent(array::Ref{Ptr{T}}, length::Integer) where {T} = length == 0 ? T[] : unsafe_wrap(Array, array[], length)

function checked(::Type{T}, name::String, value::Integer, least::Int)::T where {T<:Unsigned}
    least <= value <= typemax(T) || throw(ArgumentError("$name is $value, but must be from $least to $(typemax(T))"))
    return value
end
