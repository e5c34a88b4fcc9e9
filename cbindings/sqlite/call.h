/* One call of a kplex table function in SQLite. */
#ifndef KPLEX_SQLITE_CALL_H
#define KPLEX_SQLITE_CALL_H

#include <sqlite3ext.h>

#include "rows.h"

typedef struct {
    sqlite3 *db;
    sqlite3_vtab *table;
    Rows *rows;
    /* The statement that lets SQLite notice an interrupt. */
    sqlite3_stmt *pulse;
} Call;

/* Kept graphs belong to their connection. */
typedef struct {
    char text[24];
} Owner;
Owner owner_of(sqlite3 *db);

/* SQLITE_INTEGER or SQLITE_TEXT, or 0 before the first edge. */
static inline int call_key_type(const Call *call) {
    KeyKind kind = rows_snapshot(call->rows)->key_kind;
    return kind == KEYS_INTEGER ? SQLITE_INTEGER : kind == KEYS_TEXT ? SQLITE_TEXT : 0;
}

/* NULL for NULL, and for text that has a NUL character. */
const char *whole_text(sqlite3_value *value);

/* Adds the functions for kept graphs. In graphs.c. */
int add_kept_graphs(sqlite3 *db);

/* These give an SQLite result code, and leave any message on the table. */

int call_refuse(Call *call, const char *format, ...);
int call_rows_failed(Call *call);
int call_host_failed(Call *call, int code);

/* Waits for the next row, or for an interrupt. Without a row, `row->table` is NULL. */
int call_next(Call *call, RowsRow *row);

/* It leaves a list of keys empty, to be filled once the type of the graph's keys is known. */
int call_set_argument(Call *call, const kplex_field *option, sqlite3_value *value);
int call_fill_list(Call *call, const kplex_field *option, sqlite3_value *value);
int call_read_edges(Call *call, const char *query);

int call_give_cell(Call *call, sqlite3_context *result, const kplex_field *field, RowsRow row, int column);
void call_close(Call *call);

#endif
