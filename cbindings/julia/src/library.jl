# The C ABI: calls, handles and background jobs.

const Optional{T} = Union{Nothing,T}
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

"Owns a pointer from the library. `Free` is the function that frees it, on `close` or when it is collected."
mutable struct Handle{Free}
    pointer::Ptr{Cvoid}
    # At exit every finalizer runs, even if another thread is still using its handle.
    Handle{Free}() where {Free} = finalizer(handle -> IS_EXITING[] || close(handle), new{Free}(C_NULL))
end

Handle(free::Function) = Handle{free}()

function Base.close(handle::Handle{Free})::Nothing where {Free}
    disable_sigint() do
        pointer, handle.pointer = handle.pointer, C_NULL
        Free(pointer)
    end
end

# A copy of the pointer would outlive what it points to.
Base.deepcopy_internal(handle::Handle, ::IdDict) = handle

# As a `Ptr{Cvoid}` a handle is an argument, and as a `Ptr{Ptr{Cvoid}}` it is filled in.
Base.unsafe_convert(::Type{Ptr{Cvoid}}, handle::Handle) = handle.pointer
Base.unsafe_convert(::Type{Ptr{Ptr{Cvoid}}}, handle::Handle) = Ptr{Ptr{Cvoid}}(pointer_from_objref(handle))

"""
Calls a function of `ABI` and returns its status. It throws if the call failed, or was cut short by anything but
the caller's limit. `wording` is a cause of errors, and a function from that cause's two numbers to a message.
An interrupt is never thrown through the library.
"""
function call(f::F, arguments...; wording::Optional{Pair}=nothing)::Int32 where {F}
    fault = Ref(C_NULL)
    status = disable_sigint(() -> f(arguments..., fault))
    status in (ABI.OK, ABI.LIMIT_REACHED, ABI.PENDING, ABI.BATCH) && return status
    status == ABI.TIMED_OUT && throw(KPlexTimeout())
    status > 0 && error("the search is incomplete: status $status")
    message = if !isnothing(wording) && ABI.error_cause(fault[]) == first(wording)
        last(wording)(ABI.error_number(fault[], 0), ABI.error_number(fault[], 1))
    else
        unsafe_string(ABI.error_message_in(fault[], ABI.SPELLING_JULIA))
    end
    ABI.error_free(fault[])
    throw(status in (ABI.ERROR_INVALID_ARGUMENT, ABI.ERROR_INVALID_GRAPH) ? ArgumentError(message) : ErrorException(message))
end

"The value that `f` writes to its one out-parameter."
function output(::Type{T}, f::Function, arguments...)::T where {T}
    value = Ref{T}()
    call(f, arguments..., value)
    return value[]
end

"Waits a moment. Returns `read(answer)` or `nothing`, and whether the job has ended."
function poll(read::Function, job::Handle; wording::Optional{Pair}=nothing)::Tuple{Any,Bool}
    answer = Handle(ABI.answer_free)
    try
        status = call(ABI.job_wait, job, POLL_MS, answer; wording)
        return answer.pointer == C_NULL ? nothing : read(answer), !(status in (ABI.PENDING, ABI.BATCH))
    finally
        close(answer)
    end
end

"Runs a job, and returns `read` of each answer. Any exception ends the job's threads."
function run_job(read::Function, start::Function, arguments...; waiting::Function=() -> nothing, wording::Optional{Pair}=nothing)::Vector
    job, values = Handle(ABI.job_close), []
    try
        call(start, arguments..., job; wording)
        while true
            value, has_ended = poll(read, job; wording)
            isnothing(value) || push!(values, value)
            has_ended && return values
            waiting()
            yield()
        end
    finally
        close(job)
    end
end

"A view of an array that the library lends, for as long as its handle allows."
lent(array::Ptr{T}, length::Integer) where {T} = length == 0 ? T[] : unsafe_wrap(Array, array, length)

"A narrow float as the decimal that it prints as."
as_written(number::Real)::Real = number isa Union{Float16,Float32} && !isinteger(number) ? parse(Float64, string(number)) : number

"An option's value as the library takes it."
as_text(value)::String = string(value isa Real && !(value isa Integer) ? Float64(as_written(value)) : value)
