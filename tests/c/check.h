/* Assertions and graphs for the C tests. */
#ifndef CHECK_H
#define CHECK_H

#define _GNU_SOURCE
#include <dirent.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <kplex.h>

static __thread kplex_error *error;

static inline void check_at(int holds, const char *what, const char *file, int line) {
    if (holds) return;
    fprintf(stderr, "%s:%d: failed: %s %s\n", file, line, what, kplex_error_message(error));
    abort();
}

#define CHECK(condition) check_at(!!(condition), #condition, __FILE__, __LINE__)
#define OK(call) CHECK((call) == KPLEX_OK && error == NULL)
/* The call must fail with `status`, and a message that holds `text`. */
#define FAILS(call, status, text)                                          \
    do {                                                                   \
        CHECK((call) == (status) && strstr(kplex_error_message(error), text)); \
        kplex_error_free(error);                                           \
        error = NULL;                                                      \
    } while (0)
#define REFUSED(call, text) FAILS(call, KPLEX_ERROR_INVALID_ARGUMENT, text)

/* Triples of strangers, with every other pair adjacent: 3^triples maximal cliques. */
static inline kplex_graph *triples_graph(uint32_t triples) {
    uint32_t n = 3 * triples;
    uint64_t arcs = 0, *offsets = calloc(n + 1, sizeof *offsets);
    uint32_t *neighbors = calloc((size_t)n * n, sizeof *neighbors);
    for (uint32_t u = 0; u < n; offsets[++u] = arcs) {
        for (uint32_t v = 0; v < n; v++) {
            if (u / 3 != v / 3) neighbors[arcs++] = v;
        }
    }
    kplex_graph *graph;
    OK(kplex_graph_from_csr(n, offsets, neighbors, arcs, 0, &graph, &error));
    free(offsets);
    free(neighbors);
    return graph;
}

static inline kplex_query *new_query(uint32_t k, uint32_t min_size, uint32_t threads) {
    kplex_query *query;
    OK(kplex_query_new(k, min_size, &query, &error));
    OK(kplex_query_set_threads(query, threads, &error));
    return query;
}

/* KPLEX_ROUNDS multiplies the length of the random trials. */
static inline int rounds(int quick) {
    const char *factor = getenv("KPLEX_ROUNDS");
    return factor ? quick * atoi(factor) : quick;
}

static inline int thread_count(void) {
    int count = 0;
    DIR *tasks = opendir("/proc/self/task");
    if (!tasks) abort();
    for (struct dirent *entry; (entry = readdir(tasks));) count += entry->d_name[0] != '.';
    closedir(tasks);
    return count;
}

/* The kernel lists a thread for a moment after it has been joined. */
static inline int threads_fall_to(int count) {
    for (int tries = 0; tries < 2000 && thread_count() > count; tries++) usleep(1000);
    return thread_count() == count;
}

#endif
