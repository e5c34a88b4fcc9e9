# Runs work in the background, and polls it so that R can be interrupted.

SECONDS_BETWEEN_REPORTS <- 0.1

fail <- function(...) stop(..., call. = FALSE)

# The C code calls this with the library's error, and the two numbers of its cause.
raise <- function(message, class, first, second) stop(errorCondition(message, class = class, first = first, second = second))

# What `read` makes of each of the job's answers; a timeout has them as `so_far`. However this ends, the job's
# threads end with it.
run <- function(start, read, waiting = function() NULL) {
  job <- NULL
  on.exit(if (!is.null(job)) .Call(C_close_handle, job))
  job <- start()
  values <- list()
  keep_values <- function(error) stop(utils::modifyList(error, list(so_far = values)))
  repeat {
    polled <- tryCatch(.Call(C_poll_job, job), kplex_timeout = keep_values)
    if (!is.null(polled$answer)) {
      values[[length(values) + 1]] <- read(polled$answer)
      .Call(C_close_handle, polled$answer)
    }
    if (polled$is_over) break
    waiting()
  }
  values
}

ask <- function(query) tables(query)[[1]]

read_table <- function(query, answer) {
  without_nulls(.Call(C_answer_table, answer, query$question, query$graph$vertices, query$graph$items))
}

# What `read` makes of each table. By default, that is a list of columns.
tables <- function(query, read = function(answer) read_table(query, answer)) {
  progress <- query$progress
  if (isTRUE(progress)) {
    bar <- utils::txtProgressBar(style = 3, file = stderr())
    on.exit(close(bar))
    progress <- function(fraction, found) utils::setTxtProgressBar(bar, fraction)
  }
  report <- reporter(query, progress)
  values <- run(function() .Call(C_start_call, query$handle, query$graph$handle), read, function() report(last = FALSE))
  report(last = TRUE)
  values
}

reporter <- function(query, progress) {
  if (!is.function(progress)) {
    return(function(last) NULL)
  }
  handle <- .Call(C_watch_call, query$handle)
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
