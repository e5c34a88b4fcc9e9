/* Threads that cannot be started, and a low limit on address space. */
#include "check.h"

#include <dlfcn.h>
#include <errno.h>
#include <pthread.h>
#include <sys/resource.h>

static int threads_allowed = -1;

/* Stands in front of the C library's, for kplex too. */
int pthread_create(pthread_t *thread, const pthread_attr_t *attributes, void *(*body)(void *), void *argument) {
    int (*real)(pthread_t *, const pthread_attr_t *, void *(*)(void *), void *);
    *(void **)&real = dlsym(RTLD_NEXT, "pthread_create");
    return __atomic_fetch_sub(&threads_allowed, 1, __ATOMIC_SEQ_CST) == 0 ? EAGAIN : real(thread, attributes, body, argument);
}

static int32_t tally(const uint32_t *members, size_t size, void *seen) {
    *(uint64_t *)seen += size > 0 && members != NULL;
    return 0;
}

static void each_thread_may_fail_to_start(void) {
    kplex_graph *graph = triples_graph(6);
    kplex_query *query = new_query(1, 3, 4);
    uint64_t count = 0;
    for (int allowed = 0; allowed < 4; allowed++) {
        threads_allowed = allowed;
        FAILS(kplex_enumerate(graph, query, tally, &count, &error), KPLEX_ERROR_OUT_OF_MEMORY, "start a thread");
        CHECK(count == 0 && threads_fall_to(1));
        threads_allowed = allowed % 3;
        FAILS(kplex_count(graph, query, &count, &error), KPLEX_ERROR_OUT_OF_MEMORY, "start a thread");
        OK(kplex_enumerate(graph, query, tally, &count, &error));
        CHECK(count == 729);
        count = 0;
    }
    kplex_query_free(query);
    kplex_graph_free(graph);
}

static rlim_t address_space_in_use(void) {
    unsigned long pages = 0;
    FILE *statm = fopen("/proc/self/statm", "r");
    CHECK(statm && fscanf(statm, "%lu", &pages) == 1);
    fclose(statm);
    return pages * (rlim_t)sysconf(_SC_PAGESIZE);
}

/* Raises the limit until building a graph of separate triangles and counting them both succeed. */
static void address_space_may_run_out(uint32_t threads) {
    enum { N = 300000 };
    static uint64_t offsets[N + 1];
    static uint32_t neighbors[N];
    for (uint32_t v = 0; v < N; v++) offsets[v + 1] = v + 1, neighbors[v] = v - v % 3 + (v + 1) % 3;
    kplex_query *query = new_query(1, 3, threads);
    struct rlimit before, low;
    getrlimit(RLIMIT_AS, &before);
    int failures = 0;
    for (kplex_status status = -1; status != KPLEX_OK; failures += status != KPLEX_OK) {
        kplex_graph *graph;
        uint64_t count;
        low = (struct rlimit){address_space_in_use() + (rlim_t)failures * (700 << 10), before.rlim_max};
        CHECK(setrlimit(RLIMIT_AS, &low) == 0);
        status = kplex_graph_from_csr(N, offsets, neighbors, N, KPLEX_EITHER_DIRECTION, &graph, NULL);
        if (status == KPLEX_OK) status = kplex_count(graph, query, &count, NULL);
        kplex_graph_free(graph);
        setrlimit(RLIMIT_AS, &before);
        CHECK(status == KPLEX_OK ? count == N / 3 : status == KPLEX_ERROR_OUT_OF_MEMORY && failures < 1000);
    }
    CHECK(failures > 0);
    kplex_query_free(query);
}

int main(int argc, char **argv) {
    if (getenv("KPLEX_UNDER_VALGRIND")) {
        fprintf(stderr, "SKIPPED the address-space limit in %s: it would stop Valgrind itself\n", argv[argc - 1]);
    } else {
        address_space_may_run_out(1);
        address_space_may_run_out(4);
    }
    each_thread_may_fail_to_start();
    return 0;
}
