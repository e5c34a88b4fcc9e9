/* kplex_load, kplex_drop and kplex_graphs. */
#define _POSIX_C_SOURCE 200809L
#include <string.h>
#include <time.h>

#include "call.h"

SQLITE_EXTENSION_INIT3

static int load(Call *call, int count, sqlite3_value **values) {
    const char *options = count > 2 ? (const char *)sqlite3_value_text(values[2]) : NULL;
    bool is_object = options && options[strspn(options, " \t\r\n")] == '{';
    call->scan = kplex_scan_new(NULL);
    if (options && !is_object) kplex_scan_set(call->scan, "mutual", options);
    int code = is_object ? call_set_options(call, values[2]) : SQLITE_OK;
    kplex_scan_keep_as(call->scan, owner_of(call->db).text, whole_text(values[0]), NULL, NULL);
    if (code == SQLITE_OK) code = call_check(call, kplex_scan_begin(call->scan, 0, 0));
    if (code == SQLITE_OK) code = call_read_edges(call, whole_text(values[1]));
    return code == SQLITE_OK ? call_next(call) : code;
}

static void load_function(sqlite3_context *result, int count, sqlite3_value **values) {
    sqlite3_vtab messages = {0};
    Call call = {.db = sqlite3_context_db_handle(result), .table = &messages};
    int code = load(&call, count, values);
    if (code == SQLITE_OK) sqlite3_result_int64(result, kplex_snapshot_figure(kplex_scan_snapshot(call.scan), KPLEX_FIGURE_EDGES));
    if (messages.zErrMsg) sqlite3_result_error(result, messages.zErrMsg, -1);
    if (code != SQLITE_OK) sqlite3_result_error_code(result, code);
    sqlite3_free(messages.zErrMsg);
    call_close(&call);
}

static void drop_function(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count;
    const char *name = whole_text(values[0]);
    sqlite3_result_int(result, name && kplex_kept_drop(owner_of(sqlite3_context_db_handle(result)).text, name));
}

/* A function is destroyed with its connection, but also when it is added again. That happens if an authorizer
 * hides the first load from the second. */
static __thread bool is_adding;

static void drop_all(void *db) {
    if (!is_adding) kplex_kept_drop(owner_of(db).text, NULL);
}

typedef struct {
    sqlite3_vtab base;
    Owner owner;
} Table;

typedef struct {
    sqlite3_vtab_cursor base;
    kplex_snapshot *graph;
    sqlite3_int64 row;
} Cursor;

static int table_connect(sqlite3 *db, void *unused, int argc, const char *const *argv, sqlite3_vtab **made, char **message) {
    (void)unused, (void)argc, (void)argv, (void)message;
    int code = sqlite3_declare_vtab(db, "CREATE TABLE x(name TEXT, vertices INTEGER, edges INTEGER, bytes INTEGER, loaded_at TEXT)");
    if (code != SQLITE_OK) return code;
    if (!(*made = sqlite3_malloc(sizeof(Table)))) return SQLITE_NOMEM;
    *(Table *)*made = (Table){.owner = owner_of(db)};
    return SQLITE_OK;
}

static int table_disconnect(sqlite3_vtab *table) { return sqlite3_free(table), SQLITE_OK; }

static int table_best_index(sqlite3_vtab *table, sqlite3_index_info *plan) { return (void)table, (void)plan, SQLITE_OK; }

static int cursor_open(sqlite3_vtab *table, sqlite3_vtab_cursor **made) {
    (void)table;
    if (!(*made = sqlite3_malloc(sizeof(Cursor)))) return SQLITE_NOMEM;
    memset(*made, 0, sizeof(Cursor));
    return SQLITE_OK;
}

static int cursor_close(sqlite3_vtab_cursor *cursor) {
    kplex_snapshot_free(((Cursor *)cursor)->graph);
    return sqlite3_free(cursor), SQLITE_OK;
}

static int cursor_next(sqlite3_vtab_cursor *base) {
    Cursor *cursor = (Cursor *)base;
    kplex_snapshot *last = cursor->graph;
    cursor->graph = kplex_kept_after(((Table *)base->pVtab)->owner.text, cursor->row++ ? kplex_snapshot_name(last) : "");
    kplex_snapshot_free(last);
    return SQLITE_OK;
}

static int cursor_filter(sqlite3_vtab_cursor *cursor, int number, const char *text, int count, sqlite3_value **values) {
    (void)number, (void)text, (void)count, (void)values;
    ((Cursor *)cursor)->row = 0;
    return cursor_next(cursor);
}

static int cursor_eof(sqlite3_vtab_cursor *cursor) { return !((Cursor *)cursor)->graph; }

static int cursor_rowid(sqlite3_vtab_cursor *cursor, sqlite3_int64 *rowid) { return *rowid = ((Cursor *)cursor)->row, SQLITE_OK; }

/* The time is in UTC, as datetime() gives it. */
static int cursor_column(sqlite3_vtab_cursor *cursor, sqlite3_context *result, int column) {
    const kplex_snapshot *graph = ((Cursor *)cursor)->graph;
    time_t seconds = kplex_snapshot_figure(graph, KPLEX_FIGURE_LOADED_AT) / 1000000;
    char text[32];
    switch (column) {
    case 0: sqlite3_result_text(result, kplex_snapshot_name(graph), -1, SQLITE_TRANSIENT); break;
    case 4: sqlite3_result_text(result, text, (int)strftime(text, sizeof text, "%F %T", gmtime_r(&seconds, &(struct tm){0})), SQLITE_TRANSIENT); break;
    default: sqlite3_result_int64(result, kplex_snapshot_figure(graph, (uint32_t)column - 1));
    }
    return SQLITE_OK;
}

static const sqlite3_module module = {
    .xConnect = table_connect,
    .xBestIndex = table_best_index,
    .xDisconnect = table_disconnect,
    .xOpen = cursor_open,
    .xClose = cursor_close,
    .xFilter = cursor_filter,
    .xNext = cursor_next,
    .xEof = cursor_eof,
    .xColumn = cursor_column,
    .xRowid = cursor_rowid,
};

int add_kept_graphs(sqlite3 *db) {
    const int flags = SQLITE_UTF8 | SQLITE_DIRECTONLY;
    is_adding = true;
    int code = sqlite3_create_function_v2(db, "kplex_drop", 1, flags, db, drop_function, NULL, NULL, drop_all);
    is_adding = false;
    for (int count = 2; code == SQLITE_OK && count <= 3; count++) {
        code = sqlite3_create_function(db, "kplex_load", count, flags, NULL, load_function, NULL, NULL);
    }
    return code == SQLITE_OK ? sqlite3_create_module(db, "kplex_graphs", &module, NULL) : code;
}
