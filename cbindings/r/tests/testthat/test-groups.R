# A clique of four with e tied to half of it, and a triangle that d would extend.
ties <- data.frame(
  from = c("a", "a", "a", "b", "b", "c", "a", "b", "c", "d", "a", "b", "c", "x", "x", "y", "d", "d", "d"),
  to = c("b", "c", "d", "c", "d", "d", "w", "w", "w", "w", "e", "e", "e", "y", "z", "z", "x", "y", "z")
)

test_that("groups, memberships and scores join", {
  groups <- kplex_groups(ties, 1, fringe = 0.5, extend = TRUE)
  expect_named(groups, c("group", "size", "members", "fringe", "extension"))
  expect_identical(groups$members, list(c("a", "b", "c", "d", "w"), c("x", "y", "z")))
  expect_identical(list(groups$fringe, groups$extension), list(list("e", character()), list(character(), "d")))
  expect_identical(
    kplex_memberships(ties, 1, fringe = 0.5, top = 1),
    data.frame(group = 1L, vertex = c("a", "b", "c", "d", "w", "e"), role = rep(c("member", "fringe"), c(5, 1)))
  )
  expect_equal(kplex_scores(ties, 1)[1:5], data.frame(group = 1:2, size = c(5L, 3L), edges = c(10, 3), density = 1, conductance = 1 / 2:3))
  expect_equal(kplex_scores(ties, 1)[c("weight", "cohesion")], data.frame(weight = c(10, 3), cohesion = c(10 / (10 + 6 + 2 * 5), 3 / (3 + 3 + 2 * 3))))
  expect_identical(kplex_scores(ties, 1, with_members = TRUE)$members, groups$members)
  expect_identical(kplex_scores(ties, 1, 3, question = "communities")$size, lengths(kplex_communities(ties, 1, 3, outermost = TRUE)))
  expect_error(kplex_scores(ties, 1, question = "largest", fringe = 0.5), "takes no fringe")
})

test_that("for each vertex, for none, and no groups", {
  found <- kplex_for_each(ties, 1, c("z", "d"))
  expect_identical(found[c("whose", "size")], data.frame(whose = c("z", "d", "d"), size = c(4L, 5L, 4L)))
  expect_identical(dim(kplex_for_each(ties, 1, NULL)), c(0L, 6L))
  expect_identical(dim(kplex_groups(ties, 1, 9)), c(0L, 5L))
})

test_that("a timeout keeps the groups so far", {
  adjacent <- matrix(FALSE, 900, 900)
  adjacent[1:500, 1:500] <- TRUE
  adjacent[501:900, 501:900] <- random_matrix(400, 0.9, 1)
  graph <- kplex_graph(adjacent)
  for (timeout in 2^(-1:5)) {
    so_far <- tryCatch(kplex_groups(graph, 1, timeout = timeout), kplex_timeout = function(error) error$so_far)
    if (!is.null(so_far)) break
  }
  expect_identical(so_far$members, list(1:500))
})

test_that("pairs are the co-membership matrix", {
  skip_if_not_installed("Matrix")
  adjacent <- random_matrix(9, 0.5, 3)
  right <- tcrossprod(vapply(brute_force(adjacent, 2, 3), function(set) 1:9 %in% set, logical(9)))
  expect_equal(unname(as.matrix(kplex_pairs(adjacent, 2, 3))), right - diag(diag(right)))
  expect_identical(kplex_pairs(ties, 1, 3)["a", "b"], 2)
  expect_identical(sum(kplex_pairs(ties, 1, 9)), 0)
})

test_that("a plot names the vertices that it draws", {
  skip_if_not_installed("igraph")
  drawn <- function(graph, ...) {
    file <- tempfile()
    grDevices::pdf(file, compress = FALSE, useKerning = FALSE)
    tryCatch(plot_kplex_groups(graph, 1, ...), finally = grDevices::dev.off())
    sub(".*[(](.*)[)] Tj$", "\\1", grep("Tj$", readLines(file, warn = FALSE), value = TRUE, useBytes = TRUE))
  }
  expect_setequal(drawn(ties, top = 1), c(unlist(ties), "group", "1"))
  expect_setequal(drawn(ties, 9), unlist(ties))
  large <- rbind(ties, data.frame(from = paste0("p", 1:200), to = paste0("q", 1:200)))
  expect_setequal(drawn(large), c(setdiff(unlist(ties), "e"), "group", "1", "2"))
  expect_error(drawn(large, 9), "no group")
  expect_setequal(drawn(data.frame(account = c("a", "b", "c"), device = "x"), two_mode = TRUE), c("a", "b", "c", "x", "group", "1"))
})
