/* Reads a graph in any format, and prints the cores of its first 20 groups by name. */
#include "example.h"

int main(int argc, char **argv) {
    if (argc != 3) {
        fputs("usage: groups FILE K\n", stderr);
        return EXIT_FAILURE;
    }
    kplex_reader *reader;
    kplex_graph *graph;
    check(kplex_reader_new(0, &reader, &error));
    check(kplex_reader_read_file(reader, argv[1], &graph, &error));
    kplex_reader_free(reader);

    kplex_query *query;
    kplex_answer *answer;
    check(kplex_query_new_for_groups((uint32_t)atoi(argv[2]), &query, &error));
    check(kplex_query_set_fringe(query, 0.5, &error));
    kplex_status status = check(kplex_groups(graph, query, 20, &answer, &error));
    kplex_query_free(query);

    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    check(kplex_answer_groups(answer, &members, &offsets, &count, &error));
    /* Each group is three sets: its core, its fringe and its extension. */
    for (size_t core = 0; core < 3 * count; core += 3) {
        for (uint64_t i = offsets[core]; i < offsets[core + 1]; i++) {
            char name[256];
            size_t length;
            check(kplex_graph_name(graph, members[i], name, sizeof name, &length, &error));
            printf("%s%s%c", name, length < sizeof name ? "" : "...", i + 1 < offsets[core + 1] ? '\t' : '\n');
        }
    }

    kplex_answer_free(answer);
    kplex_graph_free(graph);
    return status != KPLEX_OK;
}
