/* What a C caller pays: reads an edge list of small integers, builds a graph, and receives every
 * plex in a callback on one thread. Usage: callback EDGES K Q */
#include <inttypes.h>

#include "../examples-c/example.h"

enum { BATCH = 4096 };

struct totals {
    uint64_t plexes, checksum;
};

static int32_t take(const uint32_t *members, size_t size, void *data) {
    struct totals *totals = data;
    totals->plexes++;
    totals->checksum += members[0] + members[size - 1];
    return 0;
}

static kplex_graph *read_graph(FILE *file) {
    static char text[1 << 16];
    static int64_t ends[2][BATCH];
    size_t numbers = 0;
    int64_t number = -1;
    kplex_builder *builder;
    kplex_graph *graph;
    check(kplex_builder_new(0, &builder, &error));
    for (size_t length; (length = fread(text, 1, sizeof text, file)) > 0;) {
        for (size_t i = 0; i < length; i++) {
            if (text[i] >= '0') {
                number = (number < 0 ? 0 : 10 * number) + text[i] - '0';
            } else if (number >= 0) {
                ends[numbers % 2][numbers / 2] = number;
                number = -1;
                if (++numbers < 2 * BATCH) continue;
                check(kplex_builder_add_edges(builder, ends[0], ends[1], BATCH, &error));
                numbers = 0;
            }
        }
    }
    check(kplex_builder_add_edges(builder, ends[0], ends[1], numbers / 2, &error));
    check(kplex_builder_finish(builder, &graph, &error));
    kplex_builder_free(builder);
    return graph;
}

int main(int argc, char **argv) {
    FILE *file = argc == 4 ? fopen(argv[1], "r") : NULL;
    if (!file) {
        fputs("usage: callback EDGES K Q\n", stderr);
        return 2;
    }
    kplex_graph *graph = read_graph(file);
    kplex_query *query;
    struct totals totals = {0, 0};
    check(kplex_query_new((uint32_t)atoi(argv[2]), (uint32_t)atoi(argv[3]), &query, &error));
    check(kplex_query_set_threads(query, 1, &error));
    check(kplex_enumerate(graph, query, take, &totals, &error));
    printf("%" PRIu64 " plexes, checksum %" PRIx64 "\n", totals.plexes, totals.checksum);
    return 0;
}
