/* What hosts do to a library: many threads, re-entry, slow readers, fork, and small stacks. */
#include "check.h"

#include <pthread.h>
#include <sys/wait.h>

enum { TRIPLES = 7, CLIQUES = 2187, HOST_THREADS = 64 };

static kplex_graph *shared;

static uint64_t count_cliques(kplex_graph *graph, uint32_t threads) {
    uint64_t count;
    kplex_query *query = new_query(1, 3, threads);
    OK(kplex_count(graph, query, &count, &error));
    kplex_query_free(query);
    return count;
}

/* Pulls from a cursor, which may be cancelled or abandoned, and frees its handles in any order. */
static void *host_thread(void *seed) {
    unsigned state = (unsigned)(uintptr_t)seed;
    for (int round = 0; round < rounds(2); round++) {
        kplex_graph *own = rand_r(&state) % 2 ? triples_graph(TRIPLES) : NULL;
        kplex_query *query = new_query(1, 3 + (uint32_t)rand_r(&state) % 4, 1 + (uint32_t)rand_r(&state) % 3);
        kplex_cancel *cancel = kplex_cancel_new();
        kplex_cursor *cursor;
        OK(kplex_query_set_cancel(query, cancel, &error));
        OK(kplex_cursor_open(own ? own : shared, query, &cursor, &error));
        uint64_t seen = 0;
        int cancelled = 0;
        for (kplex_status status = KPLEX_PENDING; cursor || own || query || cancel;) {
            const uint32_t *members;
            const uint64_t *offsets;
            size_t count;
            switch (rand_r(&state) % 16) {
            case 0: kplex_graph_free(own), own = NULL; break;
            case 1: kplex_query_free(query), query = NULL; break;
            case 2:
                if (cancel && rand_r(&state) % 3 == 0) kplex_cancel_request(cancel), cancelled = 1;
                kplex_cancel_free(cancel), cancel = NULL;
                break;
            case 3:
                if (status < KPLEX_PENDING || rand_r(&state) % 8 == 0) kplex_cursor_close(cursor), cursor = NULL;
                break;
            default:
                if (!cursor) break;
                status = kplex_cursor_next(cursor, 20, &members, &offsets, &count, &error);
                seen += count;
                CHECK(status >= KPLEX_PENDING || (status == KPLEX_OK ? seen == CLIQUES : status == KPLEX_CANCELLED && cancelled));
            }
        }
        CHECK(count_cliques(shared, 1 + (uint32_t)round % 2) == CLIQUES);
    }
    return NULL;
}

static void many_host_threads(void) {
    pthread_t threads[HOST_THREADS];
    for (uintptr_t i = 0; i < HOST_THREADS; i++) CHECK(pthread_create(&threads[i], NULL, host_thread, (void *)i) == 0);
    for (int i = 0; i < HOST_THREADS; i++) pthread_join(threads[i], NULL);
    CHECK(threads_fall_to(1));
}

struct handles {
    kplex_graph *graph;
    kplex_query *query;
    uint64_t seen;
};

static int32_t search_again_and_free(const uint32_t *members, size_t size, void *data) {
    struct handles *outer = data;
    CHECK(size == TRIPLES && members[0] < 3);
    if (outer->seen++ > 0) return 0;
    CHECK(count_cliques(outer->graph, 2) == CLIQUES);
    kplex_graph_free(outer->graph);
    kplex_query_free(outer->query);
    return 0;
}

static void a_callback_may_call_the_library(uint32_t threads) {
    struct handles outer = {triples_graph(TRIPLES), new_query(1, 3, threads), 0};
    OK(kplex_enumerate(outer.graph, outer.query, search_again_and_free, &outer, &error));
    CHECK(outer.seen == CLIQUES);
}

/* The search would pass its memory limit within milliseconds if it did not wait for its reader. */
static void a_cursor_may_be_slow_or_abandoned(void) {
    kplex_graph *graph = triples_graph(40);
    kplex_query *query = new_query(1, 3, 4);
    kplex_cursor *cursor;
    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    OK(kplex_query_set_memory_limit(query, 8 << 20, &error));
    OK(kplex_cursor_open(graph, query, &cursor, &error));
    for (int i = 0; i < rounds(3); i++) {
        usleep(100000);
        CHECK(kplex_cursor_next(cursor, KPLEX_WAIT_FOREVER, &members, &offsets, &count, &error) == KPLEX_BATCH);
    }
    kplex_cursor_close(cursor);
    CHECK(threads_fall_to(1));
    kplex_query_free(query);
    kplex_graph_free(graph);
}

static void a_child_may_search_after_fork(void) {
    int status;
    CHECK(count_cliques(shared, 4) == CLIQUES);
    pid_t child = fork();
    if (child == 0) _exit(count_cliques(shared, 4) != CLIQUES);
    CHECK(waitpid(child, &status, 0) == child && WIFEXITED(status) && WEXITSTATUS(status) == 0);
}

static int32_t expect_2000(const uint32_t *members, size_t size, void *seen) {
    CHECK(size == 2000 && members[size - 1] == 2001);
    ++*(int *)seen;
    return 0;
}

/* A clique of 2,002 less two edges has four maximal cliques. The second search reaches each width of the kernel. */
static void *search_on_a_small_stack(void *unused) {
    enum { N = 2002 };
    uint64_t arcs = 0, *offsets = calloc(N + 1, sizeof *offsets), count;
    uint32_t *neighbors = calloc(N * N / 2, sizeof *neighbors);
    for (uint32_t u = 0; u < N; offsets[++u] = arcs) {
        for (uint32_t v = 0; v < u; v++) {
            if (u > 3 || u / 2 != v / 2) neighbors[arcs++] = v;
        }
    }
    kplex_graph *graph, *wide = triples_graph(340);
    kplex_query *query = new_query(1, 2000, 1), *endless = new_query(2, 3, 1);
    int seen = 0;
    OK(kplex_graph_from_csr(N, offsets, neighbors, arcs, KPLEX_EITHER_DIRECTION, &graph, &error));
    OK(kplex_enumerate(graph, query, expect_2000, &seen, &error));
    OK(kplex_query_set_limit(endless, 100000, &error));
    CHECK(seen == 4 && kplex_count(wide, endless, &count, &error) == KPLEX_LIMIT_REACHED);
    kplex_query_free(query), kplex_query_free(endless), kplex_graph_free(graph), kplex_graph_free(wide);
    free(offsets), free(neighbors);
    return unused;
}

static void a_caller_may_have_a_small_stack(void) {
    pthread_attr_t attributes;
    pthread_t thread;
    pthread_attr_init(&attributes);
    CHECK(pthread_attr_setstacksize(&attributes, 128 << 10) == 0);
    CHECK(pthread_create(&thread, &attributes, search_on_a_small_stack, NULL) == 0);
    pthread_join(thread, NULL);
}

int main(void) {
    shared = triples_graph(TRIPLES);
    many_host_threads();
    a_callback_may_call_the_library(1);
    a_callback_may_call_the_library(3);
    a_cursor_may_be_slow_or_abandoned();
    a_child_may_search_after_fork();
    a_caller_may_have_a_small_stack();
    kplex_graph_free(shared);
    return 0;
}
