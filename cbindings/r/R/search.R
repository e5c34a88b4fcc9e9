# Runs a search in the background, and polls it so that R can be interrupted.

STATUS <- c(ok = 0L, limit_reached = 3L, timed_out = 4L, pending = 5L, batch = 6L)
QUESTIONS <- c("count", "sizes", "vertices", "largest", "communities", "check")
SECONDS_BETWEEN_REPORTS <- 0.1

list_plexes <- function(query) {
  batches <- run(
    query, function() .Call(C_open_cursor, query$graph$handle, query$handle),
    function(cursor) .Call(C_poll_cursor, cursor, query$graph$vertices)
  )
  as.list(unlist(batches, recursive = FALSE))
}

ask <- function(query, question, argument = NULL) {
  if (!is.null(query$limit)) fail("limit is for max_kplexes() only: here it would make a part look like the whole")
  question <- match(question, QUESTIONS)
  run(
    query, function() .Call(C_start_job, question, query$graph$handle, query$handle, argument),
    function(job) .Call(C_poll_job, job, question, query$graph$vertices)
  )[[1]]
}

# The values that the polls gave. However this ends, the search's threads end with it.
run <- function(query, start, poll) {
  progress <- query$progress
  if (isTRUE(progress)) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar))
    progress <- function(fraction, found) utils::setTxtProgressBar(bar, fraction)
  }
  report <- reporter(query, progress)
  search <- NULL
  on.exit(if (!is.null(search)) .Call(C_close_handle, search), add = TRUE, after = FALSE)
  search <- start()
  values <- list()
  repeat {
    polled <- poll(search)
    status <- polled[[1]]
    if (status != STATUS[["pending"]]) values[length(values) + 1] <- polled[2]
    if (!status %in% STATUS[c("pending", "batch")]) break
    report(last = FALSE)
  }
  if (status == STATUS[["timed_out"]]) {
    stop(errorCondition("the search is incomplete: timed out", class = "kplex_timeout"))
  }
  if (!status %in% STATUS[c("ok", "limit_reached")]) fail("the search is incomplete: status ", status)
  report(last = TRUE)
  values
}

reporter <- function(query, progress) {
  if (!is.function(progress)) {
    return(function(last) NULL)
  }
  handle <- .Call(C_watch_query, query$handle)
  now <- function() proc.time()[["elapsed"]]
  reported <- now()
  function(last) {
    if (last || now() >= reported + SECONDS_BETWEEN_REPORTS) {
      figures <- .Call(C_read_progress, handle)
      progress(figures[1], figures[2])
      reported <<- now()
    }
  }
}
