# A question and its options. The library says which there are, and checks their ranges.

# `options` are the question's own, and `others` what else the caller gave.
new_query <- function(question, graph, options, others) {
  types <- .Call(C_option_types, question)
  if (length(types) == 0) fail("no question is called ", deparse1(question))
  require_known(c(options, others), c(names(types), reading_options(), "progress"), question)
  # c() is NULL, and is also how no vertices are written.
  if (is.null(options[["vertices"]]) && "vertices" %in% names(options)) options$vertices <- integer()
  options <- without_nulls(c(options, others))
  progress <- options$progress
  if (!is.null(progress) && !is.function(progress) && !isTRUE(progress) && !isFALSE(progress)) {
    fail("progress must be TRUE, FALSE or a function of (fraction, found)")
  }
  if (!is.null(options[["shard"]])) options$shard <- shard_text(options$shard)

  values <- options[names(options) %in% names(types)]
  is_list <- types[names(values)] %in% c("vertices", "sets")
  texts <- vapply(names(values)[!is_list], function(name) option_text(values[[name]], name, types[[name]]), "")
  handle <- .Call(C_new_call, question, texts, names(values)[is_list])
  graph <- as_graph(graph, options[names(options) %in% reading_options()])
  for (name in names(values)[is_list]) {
    lists <- if (types[[name]] == "sets") set_numbers(graph, values[[name]]) else list_numbers(graph, values[[name]], name)
    .Call(C_add_lists, handle, name, lists$members, lists$sizes)
  }
  list(question = question, graph = graph, handle = handle, progress = progress)
}

require_known <- function(options, known, question) {
  given <- if (is.null(names(options))) character(length(options)) else names(options)
  if (!all(nzchar(given))) fail("options must be named: see ?kplex_options")
  unknown <- setdiff(names(without_nulls(options)), known)
  if (length(unknown) > 0) fail(question, " has no option ", unknown[1], ": see ?kplex_options")
  if (anyDuplicated(given)) fail(given[anyDuplicated(given)], " is given twice")
}

option_text <- function(value, name, type) {
  if (inherits(value, "difftime")) value <- as.double(value, units = "secs")
  if (name == "memory_limit" && is.character(value)) type <- "word"
  if (type == "flag" && !isTRUE(value) && !isFALSE(value)) fail(name, " must be TRUE or FALSE")
  if (length(value) != 1 || (type == "number" && !is_number(value))) {
    fail(name, " is ", deparse(value, nlines = 1), ", but must be one ", type)
  }
  as_text(if (type == "number") as.double(value) else value)
}

without_nulls <- function(values) values[!vapply(values, is.null, NA)]

is_number <- function(value) is.numeric(value) && length(value) == 1 && !is.na(value)

whole <- function(value, name, least, most = 2^32 - 1) {
  refuse <- function(...) fail(name, " is ", deparse(value, nlines = 1), ...)
  if (!is_number(value) || value != trunc(value)) refuse(", but must be one whole number")
  if (value < least) refuse(", but must be at least ", least)
  if (value > most) refuse(", which is too large")
  as.double(value)
}

shard_text <- function(shard) {
  if (length(shard) != 2) fail("shard must be c(index, count)")
  count <- whole(shard[[2]], "the count of shards", 1)
  sprintf("%.0f/%.0f", whole(shard[[1]], "the shard's index", 1, count) - 1, count)
}
