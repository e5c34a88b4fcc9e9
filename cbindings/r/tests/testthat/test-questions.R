test_that("every question agrees with brute force", {
  for (seed in 1:9) {
    k <- 1 + seed %% 3
    adjacent <- random_matrix(9, 0.5, seed)
    graph <- kplex_graph(adjacent)
    right <- brute_force(adjacent, k, 3)
    holding <- function(v) Filter(function(set) v %in% set, right)
    expect_sets(max_kplexes(graph, k, 3, threads = 3), right)
    expect_sets(max_kplexes(graph, k, 3, containing = 2), holding(2))
    expect_sets(max_kplexes(graph, k, 3, max_size = 4), right[lengths(right) <= 4])
    expect_sets(c(max_kplexes(graph, k, 3, shard = c(1, 2)), max_kplexes(graph, k, 3, shard = c(2, 2))), right)
    expect_identical(lengths(max_kplexes(graph, k, 3, sorted = TRUE)), rev(lengths(right)))
    expect_identical(lengths(largest_kplexes(graph, k, 3, top = 2)), utils::head(rev(lengths(right)), 2))
    expect_identical(count_kplexes(graph, k, 3), as.double(length(right)))
    expect_identical(with(kplex_sizes(graph, k, 3), rep(size, count)), lengths(right))
    held <- lapply(1:9, function(v) lengths(holding(v)))
    figures <- data.frame(vertex = 1:9, count = lengths(held), largest = sapply(held, max, 0))
    expect_equal(kplex_vertices(graph, k, 3), figures)
    expect_identical(check_kplexes(graph, k, right)$verdict, rep("maximal", length(right)))
  }
})

test_that("for k = 1 the plexes are igraph's maximal cliques", {
  skip_if_not_installed("igraph")
  set.seed(1)
  for (graph in list(igraph::make_graph("Zachary"), igraph::sample_gnp(150, 0.2), igraph::sample_gnp(50, 0.02))) {
    expect_sets(max_kplexes(graph, 1, 1), igraph::max_cliques(graph))
  }
})

test_that("communities, connectedness and verdicts", {
  bow <- data.frame(from = c("a", "b", "c", "c", "d", "e"), to = c("b", "c", "a", "d", "e", "c"))
  expect_identical(kplex_communities(bow, 1, 3), list(c("a", "b", "c"), c("c", "d", "e")))
  expect_identical(kplex_communities(bow, 1, 3, overlap = 1), list(letters[1:5]))
  apart <- data.frame(from = c(1, 3), to = c(2, 4))
  expect_identical(c(count_kplexes(apart, 3, 4), count_kplexes(apart, 3, 4, connected = TRUE)), c(1, 0))
  expect_identical(
    check_kplexes(bow, 1, list(c("c", "b", "a"), c("a", "b"), c("a", "d"))),
    data.frame(verdict = c("maximal", "extendable", "not-a-plex"), vertex = c(NA, "c", "a"))
  )
  expect_identical(check_kplexes(bow, 1, c("a", "b", "c")), data.frame(verdict = "maximal", vertex = NA_character_))
  expect_identical(nrow(check_kplexes(bow, 1, list())), 0L)
  rows <- rbind(c("a", "b", "c"), c("c", "d", "e"))
  expect_error(check_kplexes(bow, 1, rows), "asplit")
  expect_identical(check_kplexes(bow, 1, asplit(rows, 1))$verdict, rep("maximal", 2))
  expect_error(check_kplexes(bow, 1, list("a", c("b", "z"))), "set 2 has z, which is not in the graph")
  expect_error(check_kplexes(bow, 1, list("a", c("b", "b"))), "set 2 has b twice")
})

test_that("an estimate is near the count", {
  graph <- kplex_graph(random_matrix(60, 0.4, 2))
  guess <- kplex_estimate(graph, 2, 5, threads = 1)
  expect_named(guess, c("count", "count_low", "count_high", "seconds", "seconds_low", "seconds_high"))
  expect_equal(guess$count, count_kplexes(graph, 2, 5), tolerance = 0.5)
})

test_that("a bad argument is named", {
  refused <- function(message, k = 2, ...) expect_error(max_kplexes(diag(3), k, 3, ...), message, fixed = TRUE)
  refused("k is 0", 0)
  refused("k is 201", 201)
  refused("k is 2.5", 2.5)
  refused("k is NA", NA)
  refused("k is 4294967297", 2^32 + 1)
  refused("threads is 5000", threads = 5000)
  refused("timeout is -1", timeout = -1)
  refused("containing has 4", containing = 4)
  refused("containing has NA", containing = NA)
  refused("directed is TRUE", directed = TRUE)
  refused("sorted must be TRUE or FALSE", sorted = NA)
  refused("the shard's index is 0", shard = c(0, 2))
  refused("list has no option thread", thread = 1)
  refused("options must be named", 2, 1)
  refused("limit is -1", limit = -1)
  refused("threads is given twice", threads = 1, threads = 2)
})
