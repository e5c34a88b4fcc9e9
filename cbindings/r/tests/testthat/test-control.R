questions <- list(max_kplexes, count_kplexes, kplex_sizes, kplex_vertices, largest_kplexes, kplex_communities)

test_that("a timeout is an error", {
  for (question in questions) {
    expect_error(question(endless, 2, 9, timeout = 0.02), "incomplete", class = "kplex_timeout")
    expect_no_threads()
  }
  expect_error(count_kplexes(endless, 2, 9, timeout = as.difftime(0, units = "mins")), class = "kplex_timeout")
})

test_that("an interrupt ends the threads, and R goes on", {
  interrupt <- function(fraction, found) {
    expect_gt(search_threads(), 0)
    tools::pskill(Sys.getpid(), tools::SIGINT)
  }
  for (question in questions) {
    expect_true(tryCatch(question(endless, 2, 9, progress = interrupt), interrupt = function(condition) TRUE))
    expect_no_threads()
  }
  expect_identical(count_kplexes(diag(3), 1, 1), 3)
})

test_that("a limit ends a listing only", {
  for (limit in c(0, 1, 5000)) {
    expect_length(max_kplexes(endless, 1, 9, limit = limit), limit)
    expect_error(count_kplexes(endless, 1, 9, limit = limit), "has no option.*limit")
  }
  expect_error(kplex_communities(endless, 1, 9, memory_limit = 2^22), "memory limit")
  expect_no_threads()
})

test_that("progress is reported, and its error ends the search", {
  last <- NULL
  max_kplexes(diag(3), 1, 1, progress = function(...) last <<- c(...))
  expect_identical(last, c(1, 3))
  expect_error(count_kplexes(endless, 1, 9, progress = function(...) stop("enough")), "enough")
  expect_no_threads()
  bar <- utils::capture.output(invisible(count_kplexes(diag(3), 1, 1, progress = TRUE)), type = "message")
  expect_match(paste(bar, collapse = ""), "100%")
})

test_that("forked workers share a graph", {
  graph <- kplex_graph(random_matrix(60, 0.4, 2))
  whole <- count_kplexes(graph, 2, 5)
  parts <- parallel::mclapply(1:4, function(i) count_kplexes(graph, 2, 5, shard = c(i, 4)), mc.cores = 2)
  expect_gt(whole, 0)
  expect_identical(sum(unlist(parts)), whole)
})

test_that("results survive a collection at every allocation", {
  edges <- kplex_graph(data.frame(from = c("a", "b"), to = c("b", "c")))
  listing <- new_query("list", edges, list(k = 1, min_size = 2), list(sorted = TRUE))
  checking <- new_query("check", edges, list(k = 1, sets = "a"), list())
  gctorture(TRUE)
  results <- list(ask(listing)$members, ask(checking), .Call(C_graph_edges, edges$handle))
  gctorture(FALSE)
  expect_identical(results, list(
    list(c("a", "b"), c("b", "c")), list(set_id = 1, verdict = "extendable", vertex = 2L),
    list(counts = c(1L, 1L, 0L), neighbors = 2:3)
  ))
})
