#include "rows.h"

#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { POLL_MS = 10, EDGE_BATCH = 1024 };

typedef enum { READING, BUILDING, SEARCHING, ENDED } Stage;

struct Rows {
    const kplex_question *question;
    Stage stage;

    /* The list of keys that is being given: how deep it is open, and whether it has held a list. */
    char **keys;
    size_t key_count, key_room;
    int depth;
    bool is_nested;

    int64_t sources[EDGE_BATCH], targets[EDGE_BATCH];
    size_t buffered;

    kplex_call *call;
    kplex_builder *builder;
    kplex_graph *graph;
    kplex_job *job;

    /* The tables that are held, and the next row to give. */
    RowsTable *first, *last;
    RowsRow next;
    size_t room_to_keep;

    const int64_t *ids;
    const char *names;
    const size_t *name_ends;
    char digits[24];

    kplex_error *error;
    kplex_status status;
    char message[256];
};

__attribute__((format(printf, 3, 4))) static bool fail(Rows *rows, kplex_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rows->message, sizeof rows->message, format, arguments);
    va_end(arguments);
    rows->status = status;
    return false;
}

static bool ok(Rows *rows, kplex_status status) {
    return status == KPLEX_OK || fail(rows, status, "%s", kplex_status_message(status));
}

#define CALL(function, ...) ok(rows, function(__VA_ARGS__, &rows->error))

kplex_status rows_status(const Rows *rows) { return rows->status; }
const char *rows_message(const Rows *rows) { return rows->error ? kplex_error_message(rows->error) : rows->message; }
const kplex_error *rows_error(const Rows *rows) { return rows->error; }

int rows_width(const kplex_question *question) {
    int width = 0;
    while (kplex_question_column(question, (size_t)width)) width++;
    return width;
}

const kplex_field *rows_option(const kplex_question *question, int index) {
    return kplex_question_option(question, KPLEX_FOR_DATABASES, (size_t)index);
}

uint32_t rows_option_type(const kplex_question *question, const char *name) {
    const kplex_field *option;
    for (int i = 0; (option = rows_option(question, i)) && strcmp(kplex_field_name(option), name);) i++;
    return kplex_field_type(option);
}

Rows *rows_new(const kplex_question *question) {
    Rows *rows = calloc(1, sizeof *rows);
    if (!rows) return NULL;
    rows->question = question;
    if (kplex_call_new(kplex_question_name(question), KPLEX_FOR_DATABASES, &rows->call, NULL) == KPLEX_OK) return rows;
    free(rows);
    return NULL;
}

static void drop_keys(Rows *rows) {
    while (rows->key_count) free(rows->keys[--rows->key_count]);
}

static void drop_tables_before(Rows *rows, const RowsTable *kept) {
    while (rows->first != kept) {
        RowsTable *table = rows->first;
        rows->first = table->next;
        kplex_answer_free(table->answer);
        free(table);
    }
}

void rows_free(Rows *rows) {
    if (!rows) return;
    kplex_job_close(rows->job);
    drop_tables_before(rows, NULL);
    kplex_graph_free(rows->graph);
    kplex_builder_free(rows->builder);
    kplex_call_free(rows->call);
    kplex_error_free(rows->error);
    drop_keys(rows);
    free(rows->keys);
    free(rows);
}

bool rows_set(Rows *rows, const char *option, const char *value) { return CALL(kplex_call_set, rows->call, option, value); }

static bool refuse_shape(Rows *rows, const char *option) {
    return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s must be a list of keys%s", option,
                rows_option_type(rows->question, option) == KPLEX_TYPE_SETS ? ", or a list of such lists" : "");
}

bool rows_open_list(Rows *rows, const char *option) {
    rows->is_nested = rows->depth++ > 0;
    if (!rows->is_nested) return CALL(kplex_call_begin_list, rows->call, option);
    bool takes_sets = rows_option_type(rows->question, option) == KPLEX_TYPE_SETS;
    return (takes_sets && rows->depth == 2 && !rows->key_count) || refuse_shape(rows, option);
}

bool rows_add_key(Rows *rows, const char *option, const char *key) {
    if (rows->is_nested && rows->depth == 1) return refuse_shape(rows, option);
    if (rows->key_count == rows->key_room) {
        char **grown = realloc(rows->keys, (2 * rows->key_room + 16) * sizeof *grown);
        if (!grown) return ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
        rows->keys = grown;
        rows->key_room = 2 * rows->key_room + 16;
    }
    char *copy = malloc(strlen(key) + 1);
    if (!copy) return ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    rows->keys[rows->key_count++] = strcpy(copy, key);
    return true;
}

bool rows_close_list(Rows *rows, const char *option) {
    bool is_added = (--rows->depth == 0 && !rows->key_count) ||
                    CALL(kplex_call_add_keys, rows->call, option, (const char *const *)rows->keys, rows->key_count);
    drop_keys(rows);
    return is_added;
}

bool rows_begin(Rows *rows, uint32_t thread_cap, uint64_t memory_cap) {
    return CALL(kplex_call_set_caps, rows->call, thread_cap, memory_cap) && CALL(kplex_call_validate, rows->call) &&
           CALL(kplex_call_builder, rows->call, &rows->builder);
}

static bool flush(Rows *rows) {
    size_t count = rows->buffered;
    rows->buffered = 0;
    return !count || CALL(kplex_builder_add_edges, rows->builder, rows->sources, rows->targets, count);
}

bool rows_add_vertex(Rows *rows, int64_t id) { return CALL(kplex_builder_add_vertices, rows->builder, &id, 1); }

bool rows_add_ids(Rows *rows, int64_t source, int64_t target) {
    rows->sources[rows->buffered] = source;
    rows->targets[rows->buffered] = target;
    return ++rows->buffered < EDGE_BATCH || flush(rows);
}

bool rows_add_names(Rows *rows, const char *source, const char *target) {
    return CALL(kplex_builder_add_named_edges, rows->builder, &source, &target, 1);
}

static bool start_search(Rows *rows, kplex_answer *built) {
    bool has_graph = CALL(kplex_answer_graph, built, &rows->graph);
    kplex_answer_free(built);
    kplex_job_close(rows->job);
    rows->job = NULL;
    rows->stage = SEARCHING;
    return has_graph && CALL(kplex_graph_ids, rows->graph, &rows->ids) &&
           CALL(kplex_graph_names, rows->graph, &rows->names, &rows->name_ends) &&
           CALL(kplex_call_start, rows->call, rows->graph, &rows->job);
}

/* About how many bytes it holds. */
static size_t table_size(const RowsTable *table, int width) {
    size_t bytes = sizeof *table + 8 * table->length * (size_t)width;
    for (int i = 0; i < width; i++) bytes += table->columns[i].offsets ? 4 * table->columns[i].offsets[table->length] : 0;
    return bytes;
}

static bool open_columns(Rows *rows, RowsTable *table, int width) {
    if (!CALL(kplex_answer_rows, table->answer, &table->length)) return false;
    for (int i = 0; i < width; i++) {
        struct RowsColumn *column = &table->columns[i];
        if (!CALL(kplex_answer_column, table->answer, (size_t)i, &column->values, &column->offsets)) return false;
        if (kplex_field_type(kplex_question_column(rows->question, (size_t)i)) != KPLEX_TYPE_INTEGER) continue;
        for (const uint64_t *cell = column->values, *end = cell + table->length; cell < end; cell++) {
            if (*cell <= INT64_MAX) continue;
            return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "the count %" PRIu64 " does not fit in a column", *cell);
        }
    }
    return true;
}

static bool add_table(Rows *rows, kplex_answer *answer) {
    int width = rows_width(rows->question);
    RowsTable *table = calloc(1, sizeof *table + (size_t)width * sizeof *table->columns), *last = rows->last;
    if (!table) return kplex_answer_free(answer), ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    *table = (RowsTable){.before = last ? last->before + last->length : 0, .columns = (void *)(table + 1), .answer = answer};
    *(last ? &last->next : &rows->first) = rows->last = table;
    rows->next = (RowsRow){table, 0};
    size_t bytes = last ? table_size(last, width) : 0;
    rows->room_to_keep = bytes < rows->room_to_keep ? rows->room_to_keep - bytes : 0;
    if (!rows->room_to_keep) drop_tables_before(rows, table);
    return open_columns(rows, table, width);
}

RowsStep rows_next(Rows *rows, RowsRow *row) {
    while (rows->status == KPLEX_OK) {
        const RowsTable *table = rows->next.table;
        if (table && rows->next.at < table->length) {
            *row = (RowsRow){table, rows->next.at++};
            return ROWS_ROW;
        } else if (table && table->next) {
            rows->next = (RowsRow){table->next, 0};
        } else if (rows->stage == ENDED) {
            return ROWS_END;
        } else if (rows->stage == READING) {
            if (flush(rows) && CALL(kplex_builder_finish_start, rows->builder, &rows->job)) rows->stage = BUILDING;
        } else {
            kplex_answer *answer;
            kplex_status status = kplex_job_wait(rows->job, POLL_MS, &answer, &rows->error);
            if (status == KPLEX_PENDING) return ROWS_WAITING;
            if (status == KPLEX_BATCH) add_table(rows, answer);
            else if (answer) start_search(rows, answer);
            else if (status == KPLEX_LIMIT_REACHED || ok(rows, status)) rows->stage = ENDED;
        }
    }
    return ROWS_FAILED;
}

const int64_t *rows_ids(const Rows *rows) { return rows->ids; }

const char *rows_name(Rows *rows, uint32_t vertex, size_t *length) {
    if (!rows->name_ends) {
        *length = (size_t)sprintf(rows->digits, "%" PRId64, rows->ids[vertex]);
        return rows->digits;
    }
    size_t start = vertex ? rows->name_ends[vertex - 1] : 0;
    *length = rows->name_ends[vertex] - start;
    return rows->names + start;
}

uint32_t rows_find(const Rows *rows, const char *key) {
    uint32_t vertex;
    return kplex_graph_find_name(rows->graph, key, &vertex, NULL) == KPLEX_OK ? vertex : KPLEX_NO_VERTEX;
}

void rows_keep(Rows *rows, size_t bytes) { rows->room_to_keep = bytes; }
bool rows_are_kept(const Rows *rows) { return !rows->first || !rows->first->before; }
void rows_rewind(Rows *rows) { rows->next = (RowsRow){rows->first, 0}; }
