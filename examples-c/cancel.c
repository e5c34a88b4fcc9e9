/* Starts a count that would take years, and cancels it on Ctrl-C. */
#include <inttypes.h>
#include <signal.h>

#include "example.h"

enum { VERTICES = 120 };

static kplex_cancel *cancel;

static void on_interrupt(int signal_number) {
    (void)signal_number;
    kplex_cancel_request(cancel);
}

int main(void) {
    /* Each vertex is adjacent to all but the two others of its triple: 3^40 maximal cliques. */
    static uint64_t offsets[VERTICES + 1];
    static uint32_t neighbors[VERTICES * VERTICES];
    uint64_t arcs = 0;
    for (uint32_t u = 0; u < VERTICES; u++) {
        for (uint32_t v = 0; v < VERTICES; v++) {
            if (u / 3 != v / 3) neighbors[arcs++] = v;
        }
        offsets[u + 1] = arcs;
    }

    kplex_graph *graph;
    kplex_query *query;
    cancel = kplex_cancel_new();
    check(kplex_graph_from_csr(VERTICES, offsets, neighbors, arcs, 0, &graph, &error));
    check(kplex_query_new(1, 3, &query, &error));
    check(kplex_query_set_cancel(query, cancel, &error));

    signal(SIGINT, on_interrupt);
    puts("Counting; press Ctrl-C to stop.");
    fflush(stdout);
    uint64_t count;
    kplex_status status = check(kplex_count(graph, query, &count, &error));
    printf("%s after %" PRIu64 " cliques\n", kplex_status_message(status), count);

    signal(SIGINT, SIG_IGN); /* The handler must not outlive the token. */
    kplex_cancel_free(cancel);
    kplex_query_free(query);
    kplex_graph_free(graph);
    return 0;
}
