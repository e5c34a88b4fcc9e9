/* One call of a kplex table function in SQLite. */
#ifndef KPLEX_SQLITE_CALL_H
#define KPLEX_SQLITE_CALL_H

#include <kplex.h>
#include <sqlite3ext.h>
#include <stdbool.h>

typedef struct {
    sqlite3 *db;
    sqlite3_vtab *table;
    kplex_scan *scan;
    bool has_row;
    /* The statement that lets SQLite notice an interrupt. */
    sqlite3_stmt *pulse;
} Call;

/* Kept graphs belong to their connection. */
typedef struct {
    char text[24];
} Owner;
Owner owner_of(sqlite3 *db);

/* SQLITE_INTEGER or SQLITE_TEXT, or 0 before the first edge. */
static inline int key_type_of(const kplex_snapshot *keys) {
    uint32_t kind = kplex_snapshot_key_kind(keys);
    return kind == KPLEX_KEYS_INTEGER ? SQLITE_INTEGER : kind == KPLEX_KEYS_TEXT ? SQLITE_TEXT : 0;
}
static inline int call_key_type(const Call *call) { return key_type_of(kplex_scan_snapshot(call->scan)); }

/* NULL for NULL, and for text that has a NUL character. */
const char *whole_text(sqlite3_value *value);

/* Adds the functions for kept graphs. In graphs.c. */
int add_kept_graphs(sqlite3 *db);

/* These give an SQLite result code, and leave any message on the table. */

int call_refuse(Call *call, const char *format, ...);
/* For the status of any call on the scan. */
int call_check(Call *call, kplex_status status);
int call_host_failed(Call *call, int code);

/* Waits for the next row, or for an interrupt. */
int call_next(Call *call);
/* Goes back to the first row, or with a `key` to the first that may equal it in a column. `*is_held` says whether it could. */
int call_rewind(Call *call, int column, sqlite3_value *key, bool *is_held);

/* It leaves a list of keys empty, to be filled once the type of the graph's keys is known. */
int call_set_argument(Call *call, const kplex_field *option, sqlite3_value *value);
/* From a JSON object. The scan keeps any failure of its own. */
int call_set_options(Call *call, sqlite3_value *json);
int call_fill_list(Call *call, const kplex_field *option, sqlite3_value *value);
int call_read_edges(Call *call, const char *query);

int call_give_cell(Call *call, sqlite3_context *result, const kplex_field *field, size_t column);
void call_close(Call *call);

#endif
