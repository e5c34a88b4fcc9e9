/* Builds a graph from edges between database keys, and pulls its plexes through a cursor. The
 * program's own thread is never blocked for more than 50 ms. */
#include <inttypes.h>

#include "example.h"

int main(void) {
    const int64_t sources[] = {1001, 1001, 1001, 1002, 1003, 1004, 1004, 7000000000};
    const int64_t targets[] = {1002, 1003, 1004, 1003, 1004, -5, 7000000000, -5};
    kplex_builder *builder;
    kplex_graph *graph;
    check(kplex_builder_new(0, &builder, &error));
    check(kplex_builder_add_edges(builder, sources, targets, 8, &error));
    check(kplex_builder_finish(builder, &graph, &error));
    kplex_builder_free(builder);

    const int64_t *ids;
    kplex_query *query;
    kplex_cursor *cursor;
    check(kplex_graph_ids(graph, &ids, &error));
    check(kplex_query_new(2, 4, &query, &error));
    check(kplex_cursor_open(graph, query, &cursor, &error));
    kplex_query_free(query);

    kplex_status status;
    do {
        const uint32_t *members;
        const uint64_t *offsets;
        size_t count;
        status = check(kplex_cursor_next(cursor, 50, &members, &offsets, &count, &error));
        for (size_t plex = 0; plex < count; plex++) {
            for (uint64_t i = offsets[plex]; i < offsets[plex + 1]; i++) {
                printf("%" PRId64 "%c", ids[members[i]], i + 1 < offsets[plex + 1] ? ' ' : '\n');
            }
        }
        /* A host would look for its own interrupts here. */
    } while (status == KPLEX_BATCH || status == KPLEX_PENDING);

    kplex_cursor_close(cursor);
    kplex_graph_free(graph);
    return status != KPLEX_OK;
}
