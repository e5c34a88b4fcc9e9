/* Every way of making a graph, and every way of getting it wrong. */
#include "check.h"

#define INVALID(call, text) FAILS(call, KPLEX_ERROR_INVALID_GRAPH, text)

static void expect_and_free(kplex_graph *graph, uint32_t vertices, uint64_t edges, int64_t last_id) {
    uint32_t vertex_count;
    uint64_t edge_count;
    const int64_t *ids;
    OK(kplex_graph_vertex_count(graph, &vertex_count, &error));
    OK(kplex_graph_edge_count(graph, &edge_count, &error));
    OK(kplex_graph_ids(graph, &ids, &error));
    CHECK(vertex_count == vertices && edge_count == edges && (vertices == 0 || ids[vertices - 1] == last_id));
    kplex_graph_free(graph);
}

static void accepted_arrays(void) {
    kplex_graph *graph;
    /* Unsorted, with a loop and a repeat. */
    OK(kplex_graph_from_csr(3, (uint64_t[]){0, 4, 5, 6}, (uint32_t[]){2, 0, 1, 2, 0, 0}, 6, 0, &graph, &error));
    expect_and_free(graph, 3, 2, 2);
    OK(kplex_graph_from_csr(0, (uint64_t[]){0}, NULL, 0, 0, &graph, &error));
    expect_and_free(graph, 0, 0, 0);
    OK(kplex_graph_from_csr(0, NULL, NULL, 0, 0, &graph, NULL));
    expect_and_free(graph, 0, 0, 0);
    /* 1 and 2 point at each other, and 1 at 3. */
    uint32_t either = KPLEX_ONE_BASED | KPLEX_EITHER_DIRECTION, mutual = KPLEX_ONE_BASED | KPLEX_MUTUAL_ONLY;
    OK(kplex_graph_from_csr_i32(3, (int32_t[]){1, 3, 4, 4}, (int32_t[]){2, 3, 1}, 3, either, &graph, &error));
    expect_and_free(graph, 3, 2, 3);
    OK(kplex_graph_from_csr_i64(3, (int64_t[]){1, 3, 4, 4}, (int64_t[]){2, 3, 1}, 3, mutual, &graph, &error));
    expect_and_free(graph, 3, 1, 3);
}

static void refused_arrays(void) {
    const uint64_t offsets[] = {0, 1, 2};
    const uint32_t neighbors[] = {1, 0, 0};
    kplex_graph *graph = (kplex_graph *)&graph;
    INVALID(kplex_graph_from_csr(2, (uint64_t[]){0, 2, 1}, neighbors, 2, 0, &graph, &error), "offsets[2] is 1");
    CHECK(graph == NULL);
    INVALID(kplex_graph_from_csr(2, (uint64_t[]){1, 1, 2}, neighbors, 2, 0, &graph, &error), "offsets[0] is 1");
    INVALID(kplex_graph_from_csr(2, offsets, neighbors, 3, 0, &graph, &error), "neighbor_count is 3");
    INVALID(kplex_graph_from_csr(2, offsets, neighbors, 1, 0, &graph, &error), "neighbor_count is 1");
    INVALID(kplex_graph_from_csr(2, offsets, (uint32_t[]){1, 2}, 2, 0, &graph, &error), "neighbors[1] is 2");
    INVALID(kplex_graph_from_csr(2, offsets, (uint32_t[]){0, 0}, 2, 0, &graph, &error), "from 1 to 0 but none");
    INVALID(kplex_graph_from_csr(2, offsets, (uint32_t[]){1, 1}, 2, 0, &graph, &error), "KPLEX_EITHER_DIRECTION");
    INVALID(kplex_graph_from_csr_i32(1, (int32_t[]){0, 1}, (int32_t[]){-1}, 1, 0, &graph, &error), "is -1");
    INVALID(kplex_graph_from_csr_i64(1, (int64_t[]){0, -4}, NULL, 0, 0, &graph, &error), "offsets[1] is -4");
    INVALID(kplex_graph_from_csr_i32(1, (int32_t[]){1, 2}, (int32_t[]){0}, 1, KPLEX_ONE_BASED, &graph, &error), "is 0");
    REFUSED(kplex_graph_from_csr_i32(-3, (int32_t[]){0}, NULL, 0, 0, &graph, &error), "vertex_count is -3");
    REFUSED(kplex_graph_from_csr(2, offsets, neighbors, UINT64_MAX, 0, &graph, &error), "neighbor_count is 1844");
    REFUSED(kplex_graph_from_csr(2, offsets, neighbors, 2, 0x80, &graph, &error), "flags is 0x80");
    REFUSED(kplex_graph_from_csr(2, offsets, neighbors, 2, 6, &graph, &error), "exclude each other");
    REFUSED(kplex_graph_from_csr(2, NULL, neighbors, 2, 0, &graph, &error), "offsets is NULL");
    REFUSED(kplex_graph_from_csr(2, offsets, NULL, 2, 0, &graph, &error), "neighbors is NULL");
    REFUSED(kplex_graph_from_csr(2, offsets, neighbors, 2, 0, NULL, &error), "graph is NULL");
    CHECK(kplex_graph_from_csr(2, NULL, NULL, 2, 0, &graph, NULL) == KPLEX_ERROR_INVALID_ARGUMENT);
}

static void keys(void) {
    kplex_graph *graph, *keyed;
    OK(kplex_graph_from_csr(2, (uint64_t[]){0, 1, 2}, (uint32_t[]){1, 0}, 2, 0, &graph, &error));
    REFUSED(kplex_graph_with_keys(graph, "a", (size_t[]){1}, 1, &keyed, &error), "1 keys, but the graph has 2");
    REFUSED(kplex_graph_with_keys(graph, "ab", (size_t[]){2, 1}, 2, &keyed, &error), "out of order");
    REFUSED(kplex_graph_with_keys(graph, NULL, (size_t[]){1, 2}, 2, &keyed, &error), "text is NULL");
    OK(kplex_graph_with_keys(graph, "ba", (size_t[]){1, 2}, 2, &keyed, &error));
    kplex_graph_free(graph);
    expect_and_free(keyed, 2, 1, 1);
}

static void builder(void) {
    const int64_t sources[] = {INT64_MIN, 5, INT64_MAX}, targets[] = {5, INT64_MIN, 5};
    kplex_builder *builder;
    kplex_graph *graph;
    for (uint32_t mutual = 0; mutual < 2; mutual++) {
        OK(kplex_builder_new(mutual ? KPLEX_MUTUAL_ONLY : 0, &builder, &error));
        OK(kplex_builder_add_edges(builder, sources, targets, 1, &error));
        OK(kplex_builder_add_edges(builder, NULL, NULL, 0, &error));
        OK(kplex_builder_add_edges(builder, sources + 1, targets + 1, 2, &error));
        REFUSED(kplex_builder_set_memory_limit(builder, 1, &error), "before edges");
        OK(kplex_builder_finish(builder, &graph, &error));
        expect_and_free(graph, 3, 2 - mutual, INT64_MAX);
        REFUSED(kplex_builder_finish(builder, &graph, &error), "finished already");
        kplex_builder_free(builder);
    }
    REFUSED(kplex_builder_new(KPLEX_ONE_BASED, &builder, &error), "flags is 0x1");

    OK(kplex_builder_new(0, &builder, &error));
    REFUSED(kplex_builder_set_threads(builder, 5000, &error), "threads is 5000");
    OK(kplex_builder_set_threads(builder, 2, &error));
    OK(kplex_builder_set_memory_limit(builder, 16, &error));
    FAILS(kplex_builder_add_edges(builder, sources, targets, 3, &error), KPLEX_ERROR_OUT_OF_MEMORY, "limit of 16");
    FAILS(kplex_builder_finish(builder, &graph, &error), KPLEX_ERROR_OUT_OF_MEMORY, "limit of 16");
    kplex_builder_free(builder);

    kplex_cancel *cancel = kplex_cancel_new();
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_set_cancel(builder, cancel, &error));
    OK(kplex_builder_add_edges(builder, sources, targets, 3, &error));
    kplex_cancel_request(cancel);
    kplex_cancel_free(cancel);
    CHECK(kplex_builder_finish(builder, &graph, &error) == KPLEX_CANCELLED && graph == NULL && error == NULL);
    kplex_builder_free(builder);
}

static kplex_status set(kplex_reader *reader, const char *option, const char *value) {
    return kplex_reader_set(reader, option, &value, 1, &error);
}

static void an_error_names_the_option_that_would_settle_it(void) {
    const char table[] = "w;b;a\n2;Jean Valjean;Cosette\n0,5;Javert;Cosette\n", *value;
    kplex_reader *reader;
    kplex_graph *graph;
    OK(kplex_reader_new(0, &reader, &error));
    CHECK(kplex_reader_read_bytes(reader, table, strlen(table), &graph, &error) == KPLEX_ERROR_INVALID_GRAPH);
    CHECK(!strcmp(kplex_error_option(error, 0, &value), "columns") && !kplex_error_option(error, 9, NULL));
    CHECK(strstr(kplex_error_message_in(error, KPLEX_SPELLING_COMMAND), "--columns") && !strstr(kplex_error_message(error), "--"));
    kplex_error_free(error);
    error = NULL;
    kplex_reader_free(reader);
}

static void reader(void) {
    const char table[] = "w;b;a\n2;Jean Valjean;Cosette\n0,5;Javert;Cosette\n";
    kplex_reader *reader;
    kplex_graph *graph;
    char name[5];
    size_t length;
    uint32_t vertex;
    OK(kplex_reader_new(0, &reader, &error));
    OK(kplex_reader_read_file(reader, "data/les-miserables.txt", &graph, &error));
    expect_and_free(graph, 77, 254, 76);
    FAILS(kplex_reader_read_file(reader, "no-such-file", &graph, &error), KPLEX_ERROR_IO, "no-such-file");
    INVALID(kplex_reader_read_bytes(reader, table, strlen(table), &graph, &error), "columns");
    REFUSED(set(reader, "format", "xlsx"), "\"xlsx\"");
    REFUSED(set(reader, "separator", "\""), "must be able to separate fields");

    OK(set(reader, "format", "edge-list"));
    OK(set(reader, "separator", ";"));
    OK(set(reader, "header", "true"));
    OK(kplex_reader_set(reader, "columns", (const char *[]){"a", "2"}, 2, &error));
    OK(set(reader, "weight_column", "w"));
    OK(set(reader, "min_weight", "1"));
    OK(kplex_reader_read_bytes(reader, table, strlen(table), &graph, &error));
    CHECK(strstr(kplex_reader_report(reader), "below the least weight dropped: 1"));
    OK(kplex_graph_find_name(graph, "Jean Valjean", &vertex, &error));
    OK(kplex_graph_name(graph, vertex, name, sizeof name, &length, &error));
    CHECK(length == 12 && strcmp(name, "Jean") == 0);
    REFUSED(kplex_graph_name(graph, 3, NULL, 0, &length, &error), "vertex 3");
    expect_and_free(graph, 3, 1, 2);

    REFUSED(kplex_reader_set_threads(reader, 5000, &error), "threads is 5000");
    OK(kplex_reader_set_threads(reader, 2, &error));
    OK(kplex_reader_set_memory_limit(reader, 100, &error));
    FAILS(kplex_reader_read_bytes(reader, table, 9, &graph, &error), KPLEX_ERROR_OUT_OF_MEMORY, "limit of 100");
    kplex_cancel *cancel = kplex_cancel_new();
    kplex_cancel_request(cancel);
    OK(kplex_reader_set_cancel(reader, cancel, &error));
    kplex_cancel_free(cancel);
    CHECK(kplex_reader_read_bytes(reader, table, 9, &graph, &error) == KPLEX_CANCELLED && graph == NULL);
    kplex_reader_free(reader);
}

static void named_edges_in_the_background(void) {
    const char *sources[] = {"7", "007", "\xC3\xA9", "", "\xFF"}, *targets[] = {"007", "\xC3\xA9", "7", "", "x"};
    kplex_builder *builder;
    kplex_job *job;
    kplex_answer *answer;
    kplex_graph *graph;
    OK(kplex_builder_new(0, &builder, &error));
    REFUSED(kplex_builder_add_named_edges(builder, targets + 3, sources + 3, 2, &error), "not UTF-8");
    OK(kplex_builder_add_named_edges(builder, sources, targets, 4, &error));
    OK(kplex_builder_finish_start(builder, &job, &error));
    REFUSED(kplex_builder_finish(builder, &graph, &error), "finished already");
    kplex_builder_free(builder);
    OK(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &answer, &error));
    kplex_job_close(job);
    OK(kplex_answer_graph(answer, &graph, &error));
    kplex_answer_free(answer);

    uint64_t offsets[5], expected_offsets[] = {0, 0, 2, 4, 6};
    uint32_t vertex, neighbors[6], expected_neighbors[] = {2, 3, 1, 3, 1, 2};
    OK(kplex_graph_find_name(graph, "7", &vertex, &error));
    CHECK(vertex == 2);
    REFUSED(kplex_graph_to_csr(graph, offsets, 4, neighbors, 6, &error), "needs 5");
    REFUSED(kplex_graph_to_csr(graph, offsets, 5, neighbors, 5, &error), "needs 6");
    REFUSED(kplex_graph_to_csr(graph, offsets, 5, NULL, 6, &error), "neighbors is NULL");
    OK(kplex_graph_to_csr(graph, offsets, 5, neighbors, 6, &error));
    CHECK(!memcmp(offsets, expected_offsets, sizeof offsets) && !memcmp(neighbors, expected_neighbors, sizeof neighbors));
    kplex_graph_free(graph);

    int64_t id = 1;
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_add_edges(builder, &id, &id, 1, &error));
    REFUSED(kplex_builder_add_named_edges(builder, sources, targets, 1, &error), "not both");
    OK(kplex_builder_finish_start(builder, &job, &error));
    REFUSED(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &answer, &error), "not both");
    kplex_job_close(job);
    kplex_builder_free(builder);
}

static void lone_vertices_and_neighbors(void) {
    const char *names[] = {"bc", "", "a"}, *text;
    const size_t *ends;
    const uint32_t *neighbors;
    size_t count;
    kplex_builder *builder;
    kplex_graph *graph;
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_add_named_vertices(builder, names, 3, &error));
    OK(kplex_builder_add_named_edges(builder, names, names + 2, 1, &error));
    OK(kplex_builder_finish(builder, &graph, &error));
    kplex_builder_free(builder);
    OK(kplex_graph_names(graph, &text, &ends, &error));
    CHECK(ends[0] == 0 && ends[1] == 1 && ends[2] == 3 && !memcmp(text, "abc", 3));
    OK(kplex_graph_neighbors(graph, 1, &neighbors, &count, &error));
    CHECK(count == 1 && neighbors[0] == 2);
    REFUSED(kplex_graph_neighbors(graph, 3, &neighbors, &count, &error), "vertex 3");
    expect_and_free(graph, 3, 1, 2);
}

static void causes(void) {
    kplex_graph *graph;
    uint32_t vertex;
    kplex_status status = kplex_graph_from_csr_i32(2, (int32_t[]){1, 1, 2}, (int32_t[]){1}, 1, KPLEX_ONE_BASED, &graph, &error);
    CHECK(kplex_error_cause(error) == KPLEX_CAUSE_ONE_WAY_ARC && kplex_error_number(error, 0) == 2 && kplex_error_number(error, 1) == 1);
    INVALID(status, "from 2 to 1");
    graph = triples_graph(1);
    status = kplex_graph_find_id(graph, -7, &vertex, &error);
    CHECK(kplex_error_cause(error) == KPLEX_CAUSE_UNKNOWN_KEY && !strcmp(kplex_error_key(error), "-7"));
    REFUSED(status, "-7");
    status = kplex_graph_find_name(graph, "\xFF", &vertex, &error);
    CHECK(kplex_error_cause(error) == KPLEX_CAUSE_OTHER && kplex_error_number(error, 9) == 0 && !*kplex_error_key(NULL));
    REFUSED(status, "UTF-8");
    kplex_graph_free(graph);
}

int main(void) {
    lone_vertices_and_neighbors();
    causes();
    reader();
    an_error_names_the_option_that_would_settle_it();
    accepted_arrays();
    refused_arrays();
    keys();
    builder();
    named_edges_in_the_background();
    return 0;
}
