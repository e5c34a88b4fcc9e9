# The options of a search. To the library, 0 means no limit.

new_query <- function(graph, k, min_size, ..., containing = NULL, connected = FALSE, max_size = NULL,
                      directed = NULL, threads = NULL, limit = NULL, timeout = NULL, memory_limit = NULL,
                      progress = NULL, sorted = FALSE, shard = NULL) {
  if (...length() > 0) {
    unknown <- c(...names(), "")[1]
    fail(if (nzchar(unknown)) paste("no option is called", unknown) else "options must be named", ": see ?kplex_options")
  }
  numbers <- c(
    whole(k, "k", 1), whole(min_size, "min_size", 1), optional(max_size, "max_size", 1),
    flag(connected, "connected"), flag(sorted, "sorted"), optional(threads, "threads", 0),
    optional(limit, "limit", 0, 2^53), milliseconds(timeout), optional(memory_limit, "memory_limit", 1, 2^53),
    shard_numbers(shard)
  )
  if (!is.null(progress) && !is.function(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    fail("progress must be TRUE, FALSE or a function of (fraction, found)")
  }
  graph <- kplex_graph(graph, directed)
  required <- if (length(containing) > 0) vertex_numbers(graph, containing, function(i) "containing")
  list(
    graph = graph, handle = .Call(C_new_query, numbers, as.integer(required)), progress = progress,
    limit = if (!is_unlimited(limit)) limit
  )
}

is_number <- function(value) is.numeric(value) && length(value) == 1 && !is.na(value)

is_unlimited <- function(value) is.null(value) || identical(value, Inf)

whole <- function(value, name, least, most = 2^32 - 1) {
  refuse <- function(...) fail(name, " is ", deparse(value, nlines = 1), ...)
  if (!is_number(value) || value != trunc(value)) refuse(", but must be one whole number")
  if (value < least) refuse(", but must be at least ", least)
  if (value > most) refuse(", which is too large")
  as.double(value)
}

optional <- function(value, ...) if (is_unlimited(value)) 0 else whole(value, ...)

flag <- function(value, name) {
  if (!isTRUE(value) && !isFALSE(value)) fail(name, " must be TRUE or FALSE")
  as.double(value)
}

milliseconds <- function(timeout) {
  if (inherits(timeout, "difftime")) timeout <- as.double(timeout, units = "secs")
  if (is_unlimited(timeout)) {
    return(0)
  }
  if (!is_number(timeout) || timeout < 0) fail("timeout is ", deparse(timeout, nlines = 1), ", but must be 0 or more seconds")
  min(max(1, ceiling(timeout * 1000)), 2^53)
}

shard_numbers <- function(shard) {
  if (is.null(shard)) {
    return(c(0, 0))
  }
  if (length(shard) != 2) fail("shard must be c(index, count)")
  count <- whole(shard[[2]], "the count of shards", 1)
  c(whole(shard[[1]], "the shard's index", 1, count) - 1, count)
}
