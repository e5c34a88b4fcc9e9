/* Callbacks, cursors and jobs: their answers, their statuses, and what they do with threads. */
#include "check.h"

#include <pthread.h>
#include <signal.h>

enum { TRIPLES = 9, CLIQUES = 19683, ENDLESS = 40 };

struct tally {
    pthread_t caller;
    uint64_t seen, stop_at;
    kplex_cancel *cancel; /* requested instead of stopping */
    int threads;
};

static int32_t take(const uint32_t *members, size_t size, void *data) {
    struct tally *tally = data;
    CHECK(pthread_equal(pthread_self(), tally->caller));
    for (size_t i = 0; i < size; i++) CHECK(members[i] / 3 == i);
    if (tally->seen++ == 0) tally->threads = thread_count();
    if (tally->seen != tally->stop_at) return 0;
    kplex_cancel_request(tally->cancel);
    return tally->cancel == NULL;
}

static kplex_status pull(kplex_graph *graph, kplex_query *query, struct tally *tally) {
    kplex_cursor *cursor;
    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    kplex_status status;
    OK(kplex_cursor_open(graph, query, &cursor, &error));
    while ((status = kplex_cursor_next(cursor, 0, &members, &offsets, &count, &error)) >= KPLEX_PENDING) {
        CHECK((status == KPLEX_BATCH) == (count > 0));
        for (size_t i = 0; i < count; i++) take(members + offsets[i], offsets[i + 1] - offsets[i], tally);
        if (status == KPLEX_PENDING) usleep(100);
    }
    CHECK(threads_fall_to(1));
    CHECK(kplex_cursor_next(cursor, KPLEX_WAIT_FOREVER, &members, &offsets, &count, NULL) == status && count == 0);
    kplex_cursor_close(cursor);
    return status;
}

static kplex_status count_in_background(kplex_graph *graph, kplex_query *query, uint64_t *count) {
    kplex_job *job;
    kplex_answer *answer;
    kplex_status status;
    OK(kplex_count_start(graph, query, &job, &error));
    while ((status = kplex_job_wait(job, 1, &answer, &error)) == KPLEX_PENDING) CHECK(answer == NULL);
    kplex_job_close(job);
    if (status >= 0) OK(kplex_answer_count(answer, count, &error));
    kplex_answer_free(answer);
    return status;
}

/* All four ways of running the query must end alike, and with `results` unless that is -1. */
static void expect(kplex_graph *graph, kplex_query *query, kplex_status status, int64_t results) {
    struct tally called = {.caller = pthread_self()}, pulled = called;
    uint64_t counted, awaited;
    CHECK(kplex_enumerate(graph, query, take, &called, &error) == status);
    CHECK(pull(graph, query, &pulled) == status);
    CHECK(kplex_count(graph, query, &counted, &error) == status);
    CHECK(count_in_background(graph, query, &awaited) == status && error == NULL);
    uint64_t n = (uint64_t)results;
    CHECK(results < 0 || (called.seen == n && pulled.seen == n && counted == n && awaited == n));
    CHECK(threads_fall_to(1));
}

static void endings(uint32_t threads) {
    kplex_graph *small = triples_graph(TRIPLES), *endless = triples_graph(ENDLESS);
    kplex_query *query = new_query(1, 3, threads), *too_large = new_query(2, UINT32_MAX, threads);
    expect(small, query, KPLEX_OK, CLIQUES);
    expect(small, too_large, KPLEX_OK, 0);

    struct tally tally = {.caller = pthread_self(), .stop_at = 5000};
    CHECK(kplex_enumerate(endless, query, take, &tally, &error) == KPLEX_STOPPED && tally.seen == 5000);
    CHECK(threads > 1 ? tally.threads == (int)threads + 1 : tally.threads == 1);

    OK(kplex_query_set_limit(query, 4321, &error));
    expect(endless, query, KPLEX_LIMIT_REACHED, 4321);
    OK(kplex_query_set_limit(query, CLIQUES + 1, &error));
    expect(small, query, KPLEX_OK, CLIQUES);
    OK(kplex_query_set_limit(query, 0, &error));

    OK(kplex_query_set_timeout(query, 20, &error));
    expect(endless, query, KPLEX_TIMED_OUT, -1);
    OK(kplex_query_set_timeout(query, 0, &error));

    tally = (struct tally){.caller = pthread_self(), .stop_at = 777, .cancel = kplex_cancel_new()};
    OK(kplex_query_set_cancel(query, tally.cancel, &error));
    CHECK(kplex_enumerate(endless, query, take, &tally, &error) == KPLEX_CANCELLED && tally.seen == 777);
    kplex_cancel_free(tally.cancel);
    expect(endless, query, KPLEX_CANCELLED, 0);
    OK(kplex_query_set_cancel(query, NULL, &error));

    uint64_t count;
    OK(kplex_query_set_memory_limit(query, 1000, &error));
    FAILS(kplex_count(small, query, &count, &error), KPLEX_ERROR_OUT_OF_MEMORY, "limit of 1000 bytes");
    FAILS(pull(small, query, &tally), KPLEX_ERROR_OUT_OF_MEMORY, "limit of 1000 bytes");
    OK(kplex_query_set_memory_limit(query, 0, &error));
    expect(small, query, KPLEX_OK, CLIQUES);

    kplex_query_free(query);
    kplex_query_free(too_large);
    kplex_graph_free(small);
    kplex_graph_free(endless);
}

/* With the signal blocked on this thread, it stays pending only if every worker blocks it too. */
static void workers_outlive_their_handles_and_take_no_signals(void) {
    kplex_graph *graph = triples_graph(ENDLESS);
    kplex_query *query = new_query(1, 3, 4);
    kplex_cursor *cursor;
    kplex_job *job;
    OK(kplex_cursor_open(graph, query, &cursor, &error));
    OK(kplex_count_start(graph, query, &job, &error));
    kplex_graph_free(graph);
    kplex_query_free(query);
    while (thread_count() < 9) usleep(1000);

    sigset_t usr1, before;
    int received;
    sigemptyset(&usr1);
    sigaddset(&usr1, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &usr1, &before);
    CHECK(!sigismember(&before, SIGUSR1));
    kill(getpid(), SIGUSR1);
    CHECK(sigwait(&usr1, &received) == 0 && received == SIGUSR1);

    kplex_cursor_close(cursor);
    kplex_job_close(job);
    CHECK(threads_fall_to(1));
}

static void refusals(void) {
    kplex_graph *graph = triples_graph(2);
    kplex_query *query = (kplex_query *)graph;
    kplex_cursor *cursor;
    kplex_answer *answer;
    uint64_t count;
    REFUSED(kplex_query_new(0, 5, &query, &error), "k is 0");
    CHECK(query == NULL);
    REFUSED(kplex_query_new(201, 999, &query, &error), "k is 201");
    REFUSED(kplex_query_new(3, 0, &query, &error), "is 0");
    query = new_query(200, 399, 0);
    REFUSED(kplex_query_set_threads(query, 1025, &error), "threads is 1025");
    OK(kplex_count(graph, query, &count, &error));
    REFUSED(kplex_query_set_threads(NULL, 1, &error), "query is NULL");
    REFUSED(kplex_count(NULL, query, &count, &error), "graph is NULL");
    REFUSED(kplex_count(graph, NULL, &count, &error), "query is NULL");
    REFUSED(kplex_count(graph, query, NULL, &error), "count is NULL");
    REFUSED(kplex_enumerate(graph, query, NULL, NULL, &error), "callback is NULL");
    REFUSED(kplex_cursor_open(graph, NULL, &cursor, &error), "query is NULL");
    REFUSED(kplex_job_wait(NULL, 0, &answer, &error), "job is NULL");
    setenv("KPLEX_ISA", "mmx", 1);
    REFUSED(kplex_count(graph, query, &count, &error), "KPLEX_ISA is \"mmx\"");
    unsetenv("KPLEX_ISA");
    kplex_query_free(query);
    kplex_graph_free(graph);

    kplex_graph_free(NULL), kplex_query_free(NULL), kplex_cancel_free(NULL), kplex_error_free(NULL);
    kplex_builder_free(NULL), kplex_answer_free(NULL), kplex_cursor_close(NULL), kplex_job_close(NULL);
    CHECK(strncmp(kplex_version(), "1.", 2) == 0);
}

static void the_papers_algorithm(void) {
    kplex_graph *graph = triples_graph(TRIPLES);
    kplex_query *query = new_query(1, TRIPLES, 2);
    uint64_t count;
    REFUSED(kplex_query_set_algorithm(query, 2, &error), "algorithm is 2");
    OK(kplex_query_set_algorithm(query, KPLEX_ALGORITHM_PAPER, &error));
    OK(kplex_count(graph, query, &count, &error));
    CHECK(count == CLIQUES);
    kplex_query_free(query);
    kplex_graph_free(graph);
}

int main(void) {
    endings(1);
    endings(2);
    endings(8);
    workers_outlive_their_handles_and_take_no_signals();
    the_papers_algorithm();
    refusals();
    return 0;
}
