/* A call's life, and its rows. */
#include <inttypes.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

#include "state.h"

enum { POLL_MS = 10 };

bool rows_fail(Rows *rows, kplex_status status, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(rows->message, sizeof rows->message, format, arguments);
    va_end(arguments);
    kplex_error_free(rows->error);
    rows->error = NULL;
    rows->status = status;
    return false;
}

bool rows_ok(Rows *rows, kplex_status status) {
    if (status == KPLEX_OK) return true;
    rows->status = status;
    return !rows->error && rows_fail(rows, status, "%s", kplex_status_message(status));
}

kplex_status rows_status(const Rows *rows) { return rows->status; }
const char *rows_message(const Rows *rows) { return rows->error ? kplex_error_message(rows->error) : rows->message; }
const kplex_error *rows_error(const Rows *rows) { return rows->error; }

/* A load borrows a count's options for its builder. */
static bool make_call(Rows *rows) {
    if (rows->question) return CALL(kplex_call_new, kplex_question_name(rows->question), KPLEX_FOR_DATABASES, &rows->call);
    return CALL(kplex_call_new, "count", KPLEX_FOR_DATABASES, &rows->call) && CALL(kplex_call_set, rows->call, "k", "1") &&
           CALL(kplex_call_set, rows->call, "min_size", "1");
}

Rows *rows_new(const kplex_question *question) {
    Rows *rows = calloc(1, sizeof *rows);
    if (!rows) return NULL;
    rows->question = question;
    rows->poll_ms = POLL_MS;
    if ((rows->snapshot = snapshot_new()) && make_call(rows)) return rows;
    rows_free(rows);
    return NULL;
}

const kplex_question *rows_question(const Rows *rows) { return rows->question; }

static void drop_tables_before(Rows *rows, const RowsTable *held) {
    while (rows->first != held) {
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
    snapshot_release(rows->snapshot);
    kplex_progress_free(rows->progress);
    kplex_builder_free(rows->builder);
    kplex_call_free(rows->call);
    kplex_error_free(rows->error);
    rows_drop_keys(rows);
    rows_drop_names(rows);
    free(rows->keys);
    free(rows->batch);
    free(rows->text);
    free(rows->owner);
    free(rows);
}

static void start_search(Rows *rows) {
    kplex_job_close(rows->job);
    rows->job = NULL;
    rows->stage = rows->question ? SEARCHING : ENDED;
    if (rows->question) CALL(kplex_call_start, rows->call, rows->snapshot->graph, &rows->job);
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
            return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "the count %" PRIu64 " does not fit in a column", *cell);
        }
    }
    return true;
}

static bool add_table(Rows *rows, kplex_answer *answer) {
    int width = rows_width(rows->question);
    RowsTable *table = calloc(1, sizeof *table + (size_t)width * sizeof *table->columns), *last = rows->last;
    if (!table) return kplex_answer_free(answer), rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    *table = (RowsTable){.before = last ? last->before + last->length : 0, .columns = (void *)(table + 1), .answer = answer};
    *(last ? &last->next : &rows->first) = rows->last = table;
    rows->next = (RowsRow){table, 0};
    size_t bytes = last ? table_size(last, width) : 0;
    rows->room_to_hold = bytes < rows->room_to_hold ? rows->room_to_hold - bytes : 0;
    if (!rows->room_to_hold) drop_tables_before(rows, table);
    return open_columns(rows, table, width);
}

/* Says whether there was anything but time that passed. */
static bool wait_for_job(Rows *rows) {
    kplex_answer *answer;
    kplex_status status = kplex_job_wait(rows->job, rows->poll_ms, &answer, &rows->error);
    if (status == KPLEX_BATCH) return add_table(rows, answer), true;
    if (answer && rows_take_graph(rows, answer)) start_search(rows);
    kplex_answer_free(answer);
    if (status == KPLEX_PENDING || answer) return answer;
    if (status == KPLEX_LIMIT_REACHED || rows_ok(rows, status) || rows_blame_cap(rows)) rows->stage = ENDED;
    return true;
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
        } else if (rows->stage != READING) {
            if (!wait_for_job(rows)) return ROWS_WAITING;
        } else if (rows->snapshot->graph) {
            start_search(rows);
        } else if (rows_end_edges(rows)) {
            rows->stage = BUILDING;
        }
    }
    return ROWS_FAILED;
}

void rows_poll_every(Rows *rows, uint32_t milliseconds) { rows->poll_ms = milliseconds; }

RowsText rows_name(Rows *rows, uint32_t vertex) {
    const GraphSnapshot *keys = rows->snapshot;
    if (!keys->name_ends) return (RowsText){rows->digits, (size_t)sprintf(rows->digits, "%" PRId64, keys->ids[vertex])};
    size_t start = vertex ? keys->name_ends[vertex - 1] : 0;
    return (RowsText){keys->names + start, keys->name_ends[vertex] - start};
}

static int hex_digit(char digit) { return (digit & 15) + 9 * (digit >> 6); }

void rows_uuid(Rows *rows, uint32_t vertex, uint8_t bytes[16]) {
    static const uint8_t places[16] = {0, 2, 4, 6, 9, 11, 14, 16, 19, 21, 24, 26, 28, 30, 32, 34};
    const char *text = rows_name(rows, vertex).bytes;
    for (int i = 0; i < 16; i++) bytes[i] = (uint8_t)(hex_digit(text[places[i]]) << 4 | hex_digit(text[places[i] + 1]));
}

uint32_t rows_find(const Rows *rows, const char *key) {
    uint32_t vertex;
    return kplex_graph_find_name(rows->snapshot->graph, key, &vertex, NULL) == KPLEX_OK ? vertex : KPLEX_NO_VERTEX;
}

void rows_hold(Rows *rows, size_t bytes) { rows->room_to_hold = bytes; }
bool rows_are_held(const Rows *rows) { return !rows->first || !rows->first->before; }
void rows_rewind(Rows *rows) { rows->next = (RowsRow){rows->first, 0}; }

const kplex_progress *rows_watch(Rows *rows) {
    if (!rows->progress && (rows->progress = kplex_progress_new())) kplex_call_set_progress(rows->call, rows->progress, NULL);
    return rows->progress;
}

uint32_t rows_threads(const Rows *rows) {
    uint32_t threads = 0;
    if (rows->stage != ENDED) kplex_call_threads(rows->call, &threads, NULL);
    return threads;
}

void rows_pause(Rows *rows, bool is_paused) { kplex_call_pause(rows->call, is_paused, NULL); }
