/* A program written for version 1. It sees only the frozen header, and draws each constant that a
 * caller can provoke out of the current library. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "v1/kplex.h"

#define CHECK(condition) \
    ((condition) ? (void)0 : (fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #condition), abort()))
#define OK(call) CHECK((call) == KPLEX_OK)

/* A square 0-1-2-3, with a tail from 3 to 4. */
static const uint64_t offsets[] = {0, 2, 4, 6, 9, 10};
static const uint32_t neighbors[] = {1, 3, 0, 2, 1, 3, 0, 2, 4, 3}, square[] = {0, 1, 2, 3};

static int32_t on_square(const uint32_t *members, size_t size, void *reply) {
    CHECK(size == 4 && !memcmp(members, square, sizeof square));
    return *(int32_t *)reply;
}

static void constants(void) {
    CHECK(KPLEX_OK == 0 && KPLEX_STOPPED == 1 && KPLEX_CANCELLED == 2 && KPLEX_LIMIT_REACHED == 3);
    CHECK(KPLEX_TIMED_OUT == 4 && KPLEX_PENDING == 5 && KPLEX_BATCH == 6);
    CHECK(KPLEX_ERROR_INVALID_ARGUMENT == -1 && KPLEX_ERROR_INVALID_GRAPH == -2);
    CHECK(KPLEX_ERROR_OUT_OF_MEMORY == -3 && KPLEX_ERROR_INTERNAL == -4 && KPLEX_ERROR_IO == -5);
    CHECK(KPLEX_ONE_BASED == 1 && KPLEX_EITHER_DIRECTION == 2 && KPLEX_MUTUAL_ONLY == 4);
    CHECK(KPLEX_MAXIMAL == 0 && KPLEX_EXTENDABLE == 1 && KPLEX_NOT_A_PLEX == 2);
    CHECK(KPLEX_ALGORITHM_AUTO == 0 && KPLEX_ALGORITHM_PAPER == 1 && KPLEX_WAIT_FOREVER == UINT32_MAX);
    CHECK(!strcmp(kplex_status_message(KPLEX_TIMED_OUT), "timed out"));
    CHECK(!strncmp(kplex_version(), "1.", 2));
}

static void flags_and_errors(void) {
    const int32_t starts[] = {1, 2, 2}, arc[] = {2};
    kplex_graph *graph;
    kplex_error *error = NULL;
    CHECK(kplex_graph_from_csr_i32(2, starts, arc, 1, KPLEX_ONE_BASED, &graph, &error) == KPLEX_ERROR_INVALID_GRAPH);
    CHECK(!graph && *kplex_error_message(error));
    kplex_error_free(error);
    for (uint64_t expected = 0, edges; expected < 2; expected++) {
        uint32_t flags = KPLEX_ONE_BASED | (expected ? KPLEX_EITHER_DIRECTION : KPLEX_MUTUAL_ONLY);
        OK(kplex_graph_from_csr_i32(2, starts, arc, 1, flags, &graph, NULL));
        OK(kplex_graph_edge_count(graph, &edges, NULL));
        CHECK(edges == expected);
        kplex_graph_free(graph);
    }
    kplex_reader *reader;
    OK(kplex_reader_new(0, &reader, NULL));
    CHECK(kplex_reader_read_file(reader, "no/such/file", &graph, NULL) == KPLEX_ERROR_IO);
    kplex_reader_free(reader);
    CHECK(kplex_count(NULL, NULL, NULL, NULL) == KPLEX_ERROR_INVALID_ARGUMENT);
}

static void cursor_and_job(const kplex_graph *graph, const kplex_query *query) {
    const uint32_t *members, *verdicts, *vertices, sets[] = {0, 1, 2, 3, 0, 1, 0, 2, 4};
    const uint64_t *starts, bounds[] = {0, 4, 6, 9};
    size_t count;
    kplex_cursor *cursor;
    OK(kplex_cursor_open(graph, query, &cursor, NULL));
    CHECK(kplex_cursor_next(cursor, KPLEX_WAIT_FOREVER, &members, &starts, &count, NULL) == KPLEX_BATCH);
    CHECK(count == 1 && starts[1] - starts[0] == 4 && !memcmp(members + starts[0], square, sizeof square));
    OK(kplex_cursor_next(cursor, KPLEX_WAIT_FOREVER, &members, &starts, &count, NULL));
    kplex_cursor_close(cursor);

    kplex_job *job;
    kplex_answer *answer;
    OK(kplex_check_start(graph, query, sets, bounds, 3, &job, NULL));
    OK(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &answer, NULL));
    kplex_job_close(job);
    OK(kplex_answer_verdicts(answer, &verdicts, &vertices, &count, NULL));
    CHECK(count == 3 && verdicts[0] == KPLEX_MAXIMAL && verdicts[1] == KPLEX_EXTENDABLE);
    CHECK(verdicts[2] == KPLEX_NOT_A_PLEX);
    kplex_answer_free(answer);
}

static void endings(const kplex_graph *graph, kplex_query *query) {
    uint64_t count;
    int32_t go_on = 0, stop = 1;
    for (uint32_t algorithm = KPLEX_ALGORITHM_AUTO; algorithm <= KPLEX_ALGORITHM_PAPER; algorithm++) {
        OK(kplex_query_set_algorithm(query, algorithm, NULL));
        OK(kplex_count(graph, query, &count, NULL));
        CHECK(count == 1);
    }
    OK(kplex_enumerate(graph, query, on_square, &go_on, NULL));
    CHECK(kplex_enumerate(graph, query, on_square, &stop, NULL) == KPLEX_STOPPED);
    OK(kplex_query_set_limit(query, 1, NULL));
    CHECK(kplex_count(graph, query, &count, NULL) == KPLEX_LIMIT_REACHED);
    OK(kplex_query_set_memory_limit(query, 1, NULL));
    CHECK(kplex_count(graph, query, &count, NULL) == KPLEX_ERROR_OUT_OF_MEMORY);
    OK(kplex_query_set_memory_limit(query, 0, NULL));

    kplex_cancel *cancel = kplex_cancel_new();
    OK(kplex_query_set_cancel(query, cancel, NULL));
    kplex_cancel_request(cancel);
    kplex_cancel_free(cancel);
    CHECK(kplex_count(graph, query, &count, NULL) == KPLEX_CANCELLED);
}

int main(void) {
    kplex_graph *graph;
    kplex_query *query;
    constants();
    flags_and_errors();
    OK(kplex_graph_from_csr(5, offsets, neighbors, 10, 0, &graph, NULL));
    OK(kplex_query_new(2, 4, &query, NULL));
    cursor_and_job(graph, query);
    endings(graph, query);
    kplex_query_free(query);
    kplex_graph_free(graph);
    return 0;
}
