/* Graphs and queries. The R code has checked the types and ranges of their arguments. */
#include "glue.h"

SEXP new_graph(SEXP offsets, SEXP neighbors, SEXP flags) {
    SEXP handle = PROTECT(new_handle(GRAPH));
    kplex_error *error = NULL;
    kplex_graph *graph;
    CALL(kplex_graph_from_csr_i32, Rf_length(offsets) - 1, INTEGER(offsets), INTEGER(neighbors), Rf_xlength(neighbors),
         (uint32_t)Rf_asInteger(flags) | KPLEX_ONE_BASED, &graph);
    R_SetExternalPtrAddr(handle, graph);
    UNPROTECT(1);
    return handle;
}

static SEXP two_numbers(double first, double second) {
    SEXP both = Rf_allocVector(REALSXP, 2);
    REAL(both)[0] = first;
    REAL(both)[1] = second;
    return both;
}

SEXP graph_size(SEXP graph) {
    kplex_error *error = NULL;
    uint32_t vertices;
    uint64_t edges;
    CALL(kplex_graph_vertex_count, address(graph, GRAPH), &vertices);
    CALL(kplex_graph_edge_count, address(graph, GRAPH), &edges);
    return two_numbers(vertices, (double)edges);
}

/* The order in which R/query.R gives a query's numbers. */
enum { K, MIN_SIZE, MAX_SIZE, CONNECTED, SORTED, THREADS, LIMIT, TIMEOUT_MS, MEMORY_LIMIT, SHARD, SHARDS };

SEXP new_query(SEXP numbers, SEXP containing) {
    SEXP handle = PROTECT(new_handle(QUERY));
    const double *number = REAL(numbers);
    kplex_error *error = NULL;
    kplex_query *query;
    CALL(kplex_query_new, (uint32_t)number[K], (uint32_t)number[MIN_SIZE], &query);
    R_SetExternalPtrAddr(handle, query);
    CALL(kplex_query_set_max_size, query, (uint32_t)number[MAX_SIZE]);
    CALL(kplex_query_set_connected, query, (int32_t)number[CONNECTED]);
    CALL(kplex_query_set_sorted, query, (int32_t)number[SORTED]);
    CALL(kplex_query_set_threads, query, (uint32_t)number[THREADS]);
    CALL(kplex_query_set_limit, query, (uint64_t)number[LIMIT]);
    CALL(kplex_query_set_timeout, query, (uint64_t)number[TIMEOUT_MS]);
    CALL(kplex_query_set_memory_limit, query, (uint64_t)number[MEMORY_LIMIT]);
    if (number[SHARDS] > 0) CALL(kplex_query_set_shard, query, (uint32_t)number[SHARD], (uint32_t)number[SHARDS]);
    CALL(kplex_query_set_containing, query, (const uint32_t *)INTEGER(containing), (size_t)Rf_xlength(containing));
    UNPROTECT(1);
    return handle;
}

SEXP watch_query(SEXP query) {
    SEXP handle = PROTECT(new_handle(PROGRESS));
    kplex_error *error = NULL;
    R_SetExternalPtrAddr(handle, kplex_progress_new());
    CALL(kplex_query_set_progress, address(query, QUERY), address(handle, PROGRESS));
    UNPROTECT(1);
    return handle;
}

SEXP read_progress(SEXP progress) {
    kplex_error *error = NULL;
    double fraction;
    uint64_t found;
    CALL(kplex_progress_read, address(progress, PROGRESS), &fraction, &found);
    return two_numbers(fraction, (double)found);
}
