/* Tables in and out, and the weights and items that a graph keeps. */
#include "check.h"

struct ArrowArrayStream {
    void *callbacks[5];
};

static kplex_graph *finished(kplex_job *job) {
    kplex_answer *answer;
    kplex_graph *graph;
    OK(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &answer, &error));
    OK(kplex_answer_graph(answer, &graph, &error));
    kplex_answer_free(answer);
    kplex_job_close(job);
    return graph;
}

static kplex_intake *new_intake(const char *option, const char *value) {
    kplex_reader *reader;
    kplex_intake *intake;
    OK(kplex_reader_new(0, &reader, &error));
    OK(kplex_reader_set(reader, option, &value, 1, &error));
    OK(kplex_intake_new(reader, &intake, &error));
    kplex_reader_free(reader);
    return intake;
}

static kplex_intake *logins(size_t text_length, const uint8_t *missing) {
    static const int64_t accounts[] = {7, 8, 9, 7, 8};
    kplex_intake *intake = new_intake("two_mode", "true");
    OK(kplex_intake_set_headings(intake, (const char *[]){"account", "device"}, 2, &error));
    OK(kplex_intake_set_column(intake, 0, KPLEX_CELLS_INT64, accounts, 5, missing, &error));
    OK(kplex_intake_set_column(intake, 1, KPLEX_CELLS_TEXT, "x\0x\0x\0y\0y", text_length, NULL, &error));
    return intake;
}

static kplex_graph *graph_of_logins(void) {
    kplex_job *job;
    kplex_intake *intake = logins(10, NULL);
    OK(kplex_intake_add_rows(intake, 5, &error));
    OK(kplex_intake_finish_start(intake, &job, &error));
    REFUSED(kplex_intake_add_rows(intake, 0, &error), "finished already");
    kplex_intake_free(intake);
    return finished(job);
}

static void a_faulty_batch_fails_the_whole_table(void) {
    kplex_job *job;
    kplex_intake *intake = logins(10, (uint8_t[]){0, 0, 1, 0, 0});
    OK(kplex_intake_add_rows(intake, 5, &error));
    OK(kplex_intake_finish_start(intake, &job, &error));
    FAILS(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &(kplex_answer *){NULL}, &error), KPLEX_ERROR_INVALID_GRAPH, "row 3: ");
    kplex_job_close(job);
    kplex_intake_free(intake);

    intake = logins(8, NULL);
    FAILS(kplex_intake_add_rows(intake, 5, &error), KPLEX_ERROR_INVALID_GRAPH, "column 2");
    FAILS(kplex_intake_finish_start(intake, &job, &error), KPLEX_ERROR_INVALID_GRAPH, "column 2");
    kplex_intake_free(intake);

    intake = logins(10, NULL);
    REFUSED(kplex_intake_add_rows(intake, 4, &error), "column 1 has 5 cells");
    kplex_intake_free(intake);
}

static void extras_come_back_or_are_refused(void) {
    kplex_graph *graph = graph_of_logins(), *bare, *whole;
    uint8_t bytes[200], again[200];
    size_t length, count;
    const uint32_t *items;
    OK(kplex_graph_extras(graph, bytes, sizeof bytes, &length, &error));
    OK(kplex_graph_from_csr(3, (uint64_t[]){0, 2, 4, 6}, (uint32_t[]){1, 2, 0, 2, 0, 1}, 6, 0, &bare, &error));
    OK(kplex_graph_with_extras(bare, bytes, length, &whole, &error));
    OK(kplex_graph_extras(whole, again, length, &count, &error));
    CHECK(count == length && !memcmp(bytes, again, length));
    OK(kplex_graph_items_of(whole, 1, &items, &count, &error));
    CHECK(count == 2 && items[1] == 1);
    kplex_graph_free(whole);
    for (size_t at = 0; at < length; at++) {
        FAILS(kplex_graph_with_extras(bare, bytes, at, &whole, &error), KPLEX_ERROR_INVALID_GRAPH, "damaged");
        bytes[at] ^= 0xF4;
        kplex_status status = kplex_graph_with_extras(bare, bytes, length, &whole, NULL);
        CHECK(status == KPLEX_OK || status == KPLEX_ERROR_INVALID_GRAPH);
        kplex_graph_free(whole);
        bytes[at] ^= 0xF4;
    }
    kplex_graph_free(bare);
    kplex_graph_free(graph);
}

static void ties_go_out_as_arrow_and_come_back(void) {
    kplex_graph *graph = graph_of_logins(), *back;
    kplex_query *query = new_query(1, 3, 1);
    kplex_answer *ties;
    kplex_job *job;
    struct ArrowArrayStream stream;
    const double *weights;
    OK(kplex_ties(graph, query, KPLEX_QUESTION_GROUPS, 0, 0, &ties, &error));
    REFUSED(kplex_answers_to_stream(NULL, 0, graph, &stream, &error), "one or more tables");
    OK(kplex_answers_to_stream(&(const kplex_answer *){ties}, 1, graph, &stream, &error));
    kplex_answer_free(ties);
    kplex_graph_free(graph);
    kplex_query_free(query);

    kplex_intake *intake = new_intake("repeats", "max");
    OK(kplex_intake_open_stream(intake, &stream, &error));
    while (kplex_intake_pull(intake, &error) == KPLEX_PENDING) continue;
    OK(kplex_intake_finish_start(intake, &job, &error));
    kplex_intake_free(intake);
    OK(kplex_graph_weights(back = finished(job), &weights, &error));
    CHECK(weights[0] == 2 && weights[1] == 1 && weights[2] == 1 && !stream.callbacks[3]);
    kplex_graph_free(back);
}

int main(void) {
    a_faulty_batch_fails_the_whole_table();
    extras_come_back_or_are_refused();
    ties_go_out_as_arrow_and_come_back();
    return 0;
}
