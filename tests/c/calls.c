/* The description of the questions, and calls by name. */
#include "check.h"

static kplex_call *new_call(const kplex_question *question, uint32_t audience) {
    kplex_call *call;
    OK(kplex_call_new(kplex_question_name(question), audience, &call, &error));
    return call;
}

static void options_are_as_described(const kplex_question *question, uint32_t audience) {
    kplex_call *call = new_call(question, audience);
    const kplex_field *option;
    uint32_t place = KPLEX_REQUIRED;
    for (size_t i = 0; (option = kplex_question_option(question, audience, i)); i++) {
        const char *name = kplex_field_name(option);
        CHECK(kplex_field_place(option) <= place && kplex_question_option_named(question, audience, name) == option);
        place = kplex_field_place(option);
        REFUSED(kplex_call_set(call, name, "nonsense", &error), name);
    }
    REFUSED(kplex_call_set(call, "colour", "1", &error), "no option \"colour\"");
    kplex_call_free(call);
}

/* Reads every cell as its column's type says, and returns the number of rows. */
static size_t read_table(const kplex_question *question, const kplex_answer *table, uint32_t vertex_count) {
    size_t rows, i;
    const void *values;
    const uint64_t *offsets;
    const kplex_field *column;
    OK(kplex_answer_rows(table, &rows, &error));
    for (i = 0; (column = kplex_question_column(question, i)); i++) {
        OK(kplex_answer_column(table, i, &values, &offsets, &error));
        uint32_t type = kplex_field_type(column);
        const uint32_t *numbers = values;
        const char *name = kplex_field_name(column);
        uint64_t most = !strcmp(name, "plex_id") || !strcmp(name, "group_id") ? INT64_MAX : 1000;
        if (!values && rows) {
            CHECK(!strcmp(name, "members") || !strcmp(name, "upper_bound"));
            CHECK(!strcmp(kplex_question_name(question), "scores"));
            continue;
        }
        CHECK(!offsets == (type != KPLEX_TYPE_VERTICES && type != KPLEX_TYPE_TEXT));
        for (size_t at = 0; at < (offsets ? offsets[rows] : rows); at++) {
            CHECK(type == KPLEX_TYPE_INTEGER ? ((const uint64_t *)values)[at] <= most
                  : type == KPLEX_TYPE_REAL  ? ((const double *)values)[at] >= 0
                  : type == KPLEX_TYPE_TEXT  ? at + 1 < offsets[rows] || !((const char *)values)[at]
                  : type == KPLEX_TYPE_WORD  ? kplex_field_word(column, numbers[at]) != NULL
                                             : numbers[at] < vertex_count || (!offsets && numbers[at] == KPLEX_NO_VERTEX));
        }
    }
    CHECK(i == kplex_question_width(question));
    REFUSED(kplex_answer_column(table, i, &values, &offsets, &error), "the table has");
    return rows;
}

/* Frees the call, and returns how it ended. */
static kplex_status run(const kplex_question *question, kplex_call *call, const kplex_graph *graph, size_t *rows) {
    kplex_job *job;
    kplex_answer *table;
    kplex_status status;
    uint32_t vertex_count;
    OK(kplex_graph_vertex_count(graph, &vertex_count, &error));
    OK(kplex_call_start(call, graph, &job, &error));
    kplex_call_free(call);
    for (*rows = 0; (status = kplex_job_wait(job, KPLEX_WAIT_FOREVER, &table, &error)) == KPLEX_BATCH; kplex_answer_free(table)) {
        *rows += read_table(question, table, vertex_count);
    }
    CHECK(!table && kplex_job_wait(job, 0, &table, &error) == status && !table);
    kplex_job_close(job);
    return status;
}

static kplex_call *with_required_arguments(const kplex_question *question, uint32_t audience) {
    kplex_call *call = new_call(question, audience);
    const kplex_field *option;
    for (size_t i = 0; kplex_field_place(option = kplex_question_option(question, audience, i)) == KPLEX_REQUIRED; i++) {
        const char *name = kplex_field_name(option);
        REFUSED(kplex_call_validate(call, &error), name);
        if (kplex_field_type(option) == KPLEX_TYPE_INTEGER) OK(kplex_call_set(call, name, "1", &error));
        else OK(kplex_call_add_vertices(call, name, (uint32_t[]){0, 3}, 2, &error));
    }
    OK(kplex_call_validate(call, &error));
    return call;
}

static void nothing_left(void) {
    const kplex_question *list = kplex_question_at(0);
    kplex_graph *endless = triples_graph(40);
    const char *endings[][2] = {{"limit", "0"}, {"limit", "5"}, {"timeout", "0"}};
    for (size_t i = 0, rows; i < 3; i++) {
        kplex_call *call = with_required_arguments(list, KPLEX_FOR_LANGUAGES);
        OK(kplex_call_set(call, endings[i][0], endings[i][1], &error));
        CHECK(run(list, call, endless, &rows) == (i < 2 ? KPLEX_LIMIT_REACHED : KPLEX_TIMED_OUT) && rows == (i == 1 ? 5 : 0));
    }
    kplex_graph_free(endless);
}

static void guesses_and_a_pause(void) {
    kplex_call *call = with_required_arguments(kplex_question_at(0), KPLEX_FOR_DATABASES);
    uint32_t threads;
    double rows;
    OK(kplex_call_set(call, "threads", "9", &error));
    OK(kplex_call_threads(call, &threads, &error));
    OK(kplex_call_guess_rows(call, 100, 700, &rows, &error));
    CHECK(threads == 9 && rows == 700);
    OK(kplex_call_set(call, "max_results", "20", &error));
    OK(kplex_call_guess_rows(call, 100, 700, &rows, &error));
    CHECK(rows == 20);

    kplex_graph *graph = triples_graph(3);
    kplex_job *resumed, *closed;
    kplex_answer *table;
    OK(kplex_call_pause(call, 1, &error));
    OK(kplex_call_start(call, graph, &resumed, &error));
    OK(kplex_call_start(call, graph, &closed, &error));
    CHECK(kplex_job_wait(resumed, 100, &table, &error) == KPLEX_PENDING);
    kplex_job_close(closed);
    OK(kplex_call_pause(call, 0, &error));
    CHECK(kplex_job_wait(resumed, KPLEX_WAIT_FOREVER, &table, &error) == KPLEX_BATCH);
    kplex_answer_free(table);
    kplex_job_close(resumed);
    kplex_call_free(call);
    kplex_graph_free(graph);
}

static void uuids_are_names(void) {
    const uint8_t uuids[3][16] = {{0xff, [15] = 1}, {0, 0x11, 0x22, 0x33, 0x44, 0x55, 0x66, 0x77, 0x88, 0x99, 0xaa, 0xbb, 0xcc, 0xdd, 0xee, 0xff}, {0}};
    kplex_builder *builder;
    kplex_graph *graph;
    uint32_t vertex;
    uint64_t edges, bytes;
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_add_uuid_edges(builder, (const uint8_t *)uuids, (const uint8_t *)(uuids + 1), 2, &error));
    OK(kplex_builder_finish(builder, &graph, &error));
    kplex_builder_free(builder);
    OK(kplex_graph_find_name(graph, "00112233-4455-6677-8899-aabbccddeeff", &vertex, &error));
    OK(kplex_graph_edge_count(graph, &edges, &error));
    OK(kplex_graph_memory(graph, &bytes, &error));
    CHECK(vertex == 1 && edges == 2 && bytes > 3 * 36 && bytes < 1000);
    kplex_graph_free(graph);
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_add_vertices(builder, &(int64_t){1}, 1, &error));
    REFUSED(kplex_builder_add_uuid_edges(builder, uuids[0], uuids[1], 1, &error), "no UUIDs with either");
    kplex_builder_free(builder);
}

int main(void) {
    kplex_graph *graph = triples_graph(3);
    const kplex_question *question;
    size_t count = 0, rows;
    for (; (question = kplex_question_at(count)); count++) {
        const char *name = kplex_question_name(question);
        CHECK(!strncmp(kplex_question_function(question), "kplex", 5) && *kplex_question_summary(question));
        for (uint32_t audience = KPLEX_FOR_LANGUAGES; audience <= KPLEX_FOR_DATABASES; audience++) {
            options_are_as_described(question, audience);
            kplex_call *call = with_required_arguments(question, audience);
            if (strcmp(name, "items")) {
                OK(run(question, call, graph, &rows));
                CHECK(rows > 0 || !strcmp(name, "report"));
            } else {
                kplex_job *job;
                REFUSED(kplex_call_start(call, graph, &job, &error), "has no items");
                kplex_call_free(call);
            }
        }
    }
    CHECK(count >= 8 && !kplex_question_name(NULL) && !kplex_question_option(kplex_question_at(0), 3, 0));
    kplex_call *call;
    REFUSED(kplex_call_new("riddle", KPLEX_FOR_LANGUAGES, &call, &error), "riddle");
    REFUSED(kplex_call_new("list", 0, &call, &error), "audience is 0");
    kplex_graph_free(graph);
    nothing_left();
    guesses_and_a_pause();
    uuids_are_names();
    return 0;
}
