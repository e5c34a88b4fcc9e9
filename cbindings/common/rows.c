#ifndef _GNU_SOURCE
#define _GNU_SOURCE
#endif
#include "rows.h"

#include <inttypes.h>
#include <sched.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { POLL_MS = 10, EDGE_BATCH = 1024 };

const RowsFunction rows_functions[ASK_KINDS] = {
    {"kplex", NULL, 3, {{"plex_id", CELL_NUMBER}, {"size", CELL_NUMBER}, {"members", CELL_MEMBERS}}},
    {"kplex_count", NULL, 1, {{"count", CELL_NUMBER}}},
    {"kplex_sizes", NULL, 2, {{"size", CELL_NUMBER}, {"count", CELL_NUMBER}}},
    {"kplex_vertices", NULL, 3, {{"vertex", CELL_VERTEX}, {"count", CELL_NUMBER}, {"largest", CELL_NUMBER}}},
    {"kplex_largest", "top", 3, {{"plex_id", CELL_NUMBER}, {"size", CELL_NUMBER}, {"members", CELL_MEMBERS}}},
    {"kplex_communities", "overlap", 3, {{"community_id", CELL_NUMBER}, {"size", CELL_NUMBER}, {"members", CELL_MEMBERS}}},
};

enum { K, MIN_SIZE, MAX_SIZE, CONNECTED, MUTUAL, THREADS, MAX_RESULTS, MEMORY_LIMIT, TOP, OVERLAP, OPTIONS };
enum { UNSET = -1 };

static const struct {
    const char *name;
    int64_t least, most, otherwise;
} options[OPTIONS] = {
    {"k", 1, 200, UNSET},
    {"min_size", 1, UINT32_MAX, UNSET},
    {"max_size", 1, UINT32_MAX, 0},
    {"connected", 0, 1, 0},
    {"mutual", 0, 1, 0},
    {"threads", 0, 1024, UNSET},
    {"max_results", 0, INT64_MAX, UNSET},
    {"memory_limit", 0, INT64_MAX, 0},
    {"top", 1, INT64_MAX, UNSET},
    {"overlap", 1, UINT32_MAX, 0},
};

typedef enum { READING, BUILDING, SEARCHING, STREAMING, ANSWERED } Stage;

struct Rows {
    Question question;
    Stage stage;
    int64_t values[OPTIONS];
    char **required;
    size_t required_count;

    int64_t sources[EDGE_BATCH], targets[EDGE_BATCH];
    size_t buffered;

    kplex_query *query;
    kplex_builder *builder;
    kplex_graph *graph;
    kplex_job *job;
    kplex_cursor *cursor;
    kplex_answer *answer;

    /* The batch or answer that is being read out. Without an answer, every figure is 0. */
    const uint32_t *members, *largest;
    const uint64_t *offsets, *counts;
    uint64_t total;
    size_t at, length;
    int64_t given;

    const int64_t *ids;
    char *name;
    size_t name_room;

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

Rows *rows_new(Question question) {
    Rows *rows = calloc(1, sizeof *rows);
    if (!rows) return NULL;
    rows->question = question;
    for (int option = 0; option < OPTIONS; option++) rows->values[option] = options[option].otherwise;
    if (question == ASK_LARGEST) rows->values[MIN_SIZE] = 1;
    return rows;
}

void rows_free(Rows *rows) {
    if (!rows) return;
    kplex_cursor_close(rows->cursor);
    kplex_job_close(rows->job);
    kplex_answer_free(rows->answer);
    kplex_graph_free(rows->graph);
    kplex_builder_free(rows->builder);
    kplex_query_free(rows->query);
    kplex_error_free(rows->error);
    for (size_t i = 0; i < rows->required_count; i++) free(rows->required[i]);
    free(rows->required);
    free(rows->name);
    free(rows);
}

bool rows_set(Rows *rows, const char *name, int64_t value) {
    const RowsFunction *function = &rows_functions[rows->question];
    int option = 0;
    while (option < OPTIONS && strcmp(name, options[option].name)) option++;
    if (option >= TOP && (!function->own_option || strcmp(name, function->own_option))) {
        return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s has no option \"%.64s\"", function->name, name);
    }
    if (value < options[option].least || value > options[option].most) {
        return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s is %" PRId64 ", but must be from %" PRId64 " to %" PRId64,
                    name, value, options[option].least, options[option].most);
    }
    if (option == MAX_RESULTS && function->columns[2].kind != CELL_MEMBERS) {
        return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT,
                    "max_results would leave the figures of %s short; give it to kplex, and count the rows",
                    function->name);
    }
    rows->values[option] = value;
    return true;
}

bool rows_require(Rows *rows, const char *key) {
    char **grown = realloc(rows->required, (rows->required_count + 1) * sizeof *grown);
    if (!grown) return ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    rows->required = grown;
    return (grown[rows->required_count++] = strdup(key)) || ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
}

/* The lesser of two limits, of which 0 is none. */
static int64_t capped(int64_t wanted, int64_t cap) { return cap && (!wanted || cap < wanted) ? cap : wanted; }

/* A server has other work, so the default is half its cores, from two to four. */
static int64_t thread_count(int64_t wanted) {
    cpu_set_t allowed;
    int64_t cores = sched_getaffinity(0, sizeof allowed, &allowed) ? sysconf(_SC_NPROCESSORS_ONLN) : CPU_COUNT(&allowed);
    if (wanted != UNSET) return wanted ? wanted : capped(cores, options[THREADS].most);
    return cores < 4 ? capped(cores, 2) : capped(cores / 2, 4);
}

bool rows_begin(Rows *rows, int64_t thread_cap, int64_t memory_cap) {
    const int64_t *values = rows->values;
    for (int option = K; option <= MIN_SIZE; option++) {
        if (values[option] == UNSET) {
            return fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s is missing or NULL", options[option].name);
        }
    }
    uint64_t memory = (uint64_t)capped(values[MEMORY_LIMIT], memory_cap);
    uint32_t threads = (uint32_t)capped(thread_count(values[THREADS]), thread_cap);
    bool is_limited = rows->question == ASK_PLEXES && values[MAX_RESULTS] > 0;
    return CALL(kplex_query_new, (uint32_t)values[K], (uint32_t)values[MIN_SIZE], &rows->query) &&
           CALL(kplex_query_set_max_size, rows->query, (uint32_t)values[MAX_SIZE]) &&
           CALL(kplex_query_set_connected, rows->query, (int32_t)values[CONNECTED]) &&
           CALL(kplex_query_set_threads, rows->query, threads) &&
           CALL(kplex_query_set_limit, rows->query, is_limited ? (uint64_t)values[MAX_RESULTS] : 0) &&
           CALL(kplex_query_set_memory_limit, rows->query, memory) &&
           CALL(kplex_builder_new, values[MUTUAL] ? KPLEX_MUTUAL_ONLY : KPLEX_EITHER_DIRECTION, &rows->builder) &&
           CALL(kplex_builder_set_threads, rows->builder, threads) &&
           CALL(kplex_builder_set_memory_limit, rows->builder, memory);
}

static bool flush(Rows *rows) {
    size_t count = rows->buffered;
    rows->buffered = 0;
    return !count || CALL(kplex_builder_add_edges, rows->builder, rows->sources, rows->targets, count);
}

bool rows_add_ids(Rows *rows, int64_t source, int64_t target) {
    rows->sources[rows->buffered] = source;
    rows->targets[rows->buffered] = target;
    return ++rows->buffered < EDGE_BATCH || flush(rows);
}

bool rows_add_names(Rows *rows, const char *source, const char *target) {
    return CALL(kplex_builder_add_named_edges, rows->builder, &source, &target, 1);
}

static bool restrict_to_required(Rows *rows, bool *all_known) {
    uint32_t *vertices = calloc(rows->required_count + 1, sizeof *vertices);
    if (!vertices) return ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    *all_known = true;
    for (size_t i = 0; i < rows->required_count; i++) {
        *all_known &= kplex_graph_find_name(rows->graph, rows->required[i], &vertices[i], NULL) == KPLEX_OK;
    }
    bool is_set = CALL(kplex_query_set_containing, rows->query, vertices, rows->required_count);
    free(vertices);
    return is_set;
}

static bool start_search(Rows *rows) {
    const int64_t *values = rows->values;
    uint32_t vertex_count;
    bool all_known = false;
    if (!CALL(kplex_answer_graph, rows->answer, &rows->graph) || !CALL(kplex_graph_ids, rows->graph, &rows->ids) ||
        !CALL(kplex_graph_vertex_count, rows->graph, &vertex_count) || !restrict_to_required(rows, &all_known)) {
        return false;
    }
    kplex_answer_free(rows->answer);
    rows->answer = NULL;
    if (!all_known) {
        rows->stage = ANSWERED;
        rows->length = rows->question == ASK_VERTICES ? vertex_count : rows->question == ASK_COUNT;
        return true;
    }
    rows->stage = rows->question == ASK_PLEXES ? STREAMING : SEARCHING;
    switch (rows->question) {
    case ASK_PLEXES: return CALL(kplex_cursor_open, rows->graph, rows->query, &rows->cursor);
    case ASK_COUNT: return CALL(kplex_count_start, rows->graph, rows->query, &rows->job);
    case ASK_SIZES: return CALL(kplex_sizes_start, rows->graph, rows->query, &rows->job);
    case ASK_VERTICES: return CALL(kplex_vertices_start, rows->graph, rows->query, &rows->job);
    case ASK_LARGEST: {
        int64_t top = values[TOP] != UNSET ? values[TOP] : values[MAX_RESULTS] != UNSET ? values[MAX_RESULTS] : 1;
        return CALL(kplex_largest_start, rows->graph, rows->query, (size_t)top, &rows->job);
    }
    default: return CALL(kplex_communities_start, rows->graph, rows->query, (uint32_t)values[OVERLAP], &rows->job);
    }
}

static bool open_answer(Rows *rows) {
    rows->stage = ANSWERED;
    switch (rows->question) {
    case ASK_COUNT: rows->length = 1; return CALL(kplex_answer_count, rows->answer, &rows->total);
    case ASK_SIZES: return CALL(kplex_answer_sizes, rows->answer, &rows->counts, &rows->length);
    case ASK_VERTICES: return CALL(kplex_answer_vertices, rows->answer, &rows->counts, &rows->largest, &rows->length);
    default: return CALL(kplex_answer_sets, rows->answer, &rows->members, &rows->offsets, &rows->length);
    }
}

/* Waits a moment for the present stage, and enters the next if it has ended. */
static bool advance(Rows *rows) {
    kplex_status status;
    switch (rows->stage) {
    case READING:
        rows->stage = BUILDING;
        return flush(rows) && CALL(kplex_builder_finish_start, rows->builder, &rows->job);
    case STREAMING:
        rows->at = 0;
        status = kplex_cursor_next(rows->cursor, POLL_MS, &rows->members, &rows->offsets, &rows->length, &rows->error);
        if (status == KPLEX_BATCH || status == KPLEX_PENDING) return true;
        rows->stage = ANSWERED;
        return ok(rows, status);
    default:
        status = kplex_job_wait(rows->job, POLL_MS, &rows->answer, &rows->error);
        if (status == KPLEX_PENDING) return true;
        kplex_job_close(rows->job);
        rows->job = NULL;
        return ok(rows, status) && (rows->stage == BUILDING ? start_search(rows) : open_answer(rows));
    }
}

static bool put_count(Rows *rows, int64_t *cell, uint64_t count) {
    *cell = (int64_t)count;
    return count <= INT64_MAX ||
           fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "the count %" PRIu64 " does not fit in a column", count);
}

static bool read_row(Rows *rows, RowsRow *row) {
    size_t at = rows->at++;
    rows->given++;
    switch (rows->question) {
    case ASK_COUNT: return put_count(rows, &row->cells[0], rows->total);
    case ASK_SIZES:
    case ASK_VERTICES:
        row->cells[0] = (int64_t)at;
        row->cells[2] = rows->largest ? rows->largest[at] : 0;
        return put_count(rows, &row->cells[1], rows->counts ? rows->counts[at] : 0);
    default:
        row->cells[0] = rows->given;
        row->cells[1] = row->cells[2] = (int64_t)(rows->offsets[at + 1] - rows->offsets[at]);
        row->members = rows->members + rows->offsets[at];
        return true;
    }
}

RowsStep rows_next(Rows *rows, RowsRow *row) {
    if (rows->status != KPLEX_OK) return ROWS_FAILED;
    if (rows->given == rows->values[MAX_RESULTS]) return ROWS_END;
    while (rows->at == rows->length && rows->stage != ANSWERED) {
        Stage before = rows->stage;
        if (!advance(rows)) return ROWS_FAILED;
        if (rows->stage == before && rows->at == rows->length) return ROWS_WAITING;
    }
    while (rows->question == ASK_SIZES && rows->at < rows->length && !rows->counts[rows->at]) rows->at++;
    if (rows->at == rows->length) return ROWS_END;
    return read_row(rows, row) ? ROWS_ROW : ROWS_FAILED;
}

const int64_t *rows_ids(const Rows *rows) { return rows->ids; }

const char *rows_name(Rows *rows, uint32_t vertex, size_t *length) {
    while (CALL(kplex_graph_name, rows->graph, vertex, rows->name, rows->name_room, length)) {
        if (*length < rows->name_room) return rows->name;
        free(rows->name);
        rows->name = malloc(2 * *length + 64);
        rows->name_room = rows->name ? 2 * *length + 64 : 0;
        if (!rows->name) return ok(rows, KPLEX_ERROR_OUT_OF_MEMORY), NULL;
    }
    return NULL;
}
