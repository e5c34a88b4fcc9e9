canonical <- function(sets) sort(vapply(sets, function(set) paste(sort(as.vector(set)), collapse = " "), ""))

expect_sets <- function(actual, expected) expect_identical(canonical(actual), canonical(expected))

random_matrix <- function(n, density, seed) {
  set.seed(seed)
  upper <- upper.tri(diag(n)) & stats::runif(n * n) < density
  upper | t(upper)
}

# So dense that no question about it is ever answered, not even the largest clique.
endless <- kplex_graph(random_matrix(500, 0.9, 1))

brute_force <- function(adjacent, k, min_size) {
  everyone <- seq_len(nrow(adjacent))
  is_plex <- function(set) all(rowSums(!adjacent[set, set, drop = FALSE]) <= k)
  is_maximal <- function(set) is_plex(set) && !any(vapply(setdiff(everyone, set), function(v) is_plex(c(set, v)), NA))
  subsets <- lapply(min_size:nrow(adjacent), function(size) utils::combn(everyone, size, simplify = FALSE))
  Filter(is_maximal, unlist(subsets, recursive = FALSE))
}

search_threads <- function() {
  name <- function(task) tryCatch(suppressWarnings(readLines(file.path(task, "comm"))), error = function(e) "")
  sum(unlist(lapply(list.files("/proc/self/task", full.names = TRUE), name)) == "kplex")
}

# The kernel lists a thread for a moment after it has ended.
expect_no_threads <- function() {
  for (attempt in 1:2000) if (search_threads() > 0) Sys.sleep(0.005) else break
  expect_equal(search_threads(), 0)
}
