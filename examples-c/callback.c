/* Hands over CSR arrays, and receives each maximal 2-plex of at least 4 vertices. */
#include <inttypes.h>
#include <stdio.h>

#include <kplex.h>

static int32_t print_plex(const uint32_t *members, size_t size, void *out) {
    for (size_t i = 0; i < size; i++) fprintf(out, "%" PRIu32 "%c", members[i], i + 1 < size ? ' ' : '\n');
    return 0; /* go on */
}

int main(void) {
    /* A square 0-1-2-3, with a tail from 3 to 4. */
    const uint64_t offsets[] = {0, 2, 4, 6, 9, 10};
    const uint32_t neighbors[] = {1, 3, 0, 2, 1, 3, 0, 2, 4, 3};
    kplex_graph *graph = NULL;
    kplex_query *query = NULL;
    kplex_error *error = NULL;

    kplex_status status = kplex_graph_from_csr(5, offsets, neighbors, 10, 0, &graph, &error);
    if (status == KPLEX_OK) status = kplex_query_new(2, 4, &query, &error);
    if (status == KPLEX_OK) status = kplex_enumerate(graph, query, print_plex, stdout, &error);
    if (status < 0) fprintf(stderr, "%s\n", kplex_error_message(error));

    kplex_error_free(error);
    kplex_query_free(query);
    kplex_graph_free(graph);
    return status != KPLEX_OK;
}
