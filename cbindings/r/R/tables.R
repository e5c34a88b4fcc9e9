# Hands a table's columns to the library, which decides what they mean.

# The library looks at every column of the first rows, and then says which it needs.
FIRST_ROWS <- 2^11
CELLS_A_CALL <- 2^19

start_table <- function(table, reader) {
  intake <- .Call(C_new_intake, reader)
  on.exit(.Call(C_close_handle, intake))
  if (is.data.frame(table)) add_frame(intake, table) else .Call(C_add_stream, intake, table)
  .Call(C_start_intake, intake)
}

add_frame <- function(intake, frame) {
  # The numbers that subsetting leaves as row names are no names.
  row_names <- attr(frame, "row.names")
  columns <- c(if (is.character(row_names)) list(row_names), unclass(frame))
  .Call(C_set_headings, intake, c(if (is.character(row_names)) NA, names(frame)))
  done <- 0
  while (done < nrow(frame)) {
    needed <- which(.Call(C_needed_columns, intake, length(columns)))
    rows <- seq(done + 1, min(nrow(frame), done + if (done == 0) FIRST_ROWS else max(CELLS_A_CALL %/% length(needed), 1)))
    .Call(C_add_rows, intake, needed - 1L, lapply(columns[needed], plain_cells, rows))
    done <- done + length(rows)
  }
}

# Plain numbers or plain text.
plain_cells <- function(column, rows) {
  if (!is.atomic(column) || !is.null(dim(column))) {
    return(rep(NA_character_, length(rows)))
  }
  require_methods(column)
  cells <- column[rows]
  if (is.numeric(cells) && !inherits(cells, "integer64")) {
    return(as.vector(unclass(cells)))
  }
  text <- as_text(cells)
  if (is.double(cells) && !inherits(cells, "POSIXt") && length(unique(text)) < length(unique(as.vector(unclass(cells))))) {
    fail("a column of class ", class(cells)[1], " has different values that print alike: give it as numbers or as text")
  }
  # A factor of numbers has R's own spelling of them.
  if (is.factor(cells)) is_rounded <- which(grepl("^[1-9]e\\+[0-9][0-9]$", text)) else is_rounded <- integer()
  replace(text, is_rounded, sprintf("%.0f", as.double(text[is_rounded])))
}

kplex_arrow <- function(question, graph, k, min_size = NULL, ...) {
  query <- new_query(question, graph, list(k = k, min_size = min_size), list(...))
  answers <- tables(query, read = function(answer) .Call(C_take_handle, answer))
  structure(.Call(C_answers_to_stream, answers, query$graph$handle), class = "nanoarrow_array_stream")
}
