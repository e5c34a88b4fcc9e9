/* One call of a kplex table function in SQLite. */
#ifndef KPLEX_SQLITE_CALL_H
#define KPLEX_SQLITE_CALL_H

#include <sqlite3ext.h>

#include "rows.h"

typedef struct {
    sqlite3 *db;
    sqlite3_vtab *table;
    Rows *rows;
    /* SQLITE_INTEGER or SQLITE_TEXT, or 0 before the first edge. */
    int key_type;
    /* The statement that lets SQLite notice an interrupt. */
    sqlite3_stmt *pulse;
} Call;

/* These give an SQLite result code, and leave any message on the table. */

int call_refuse(Call *call, const char *format, ...);
int call_rows_failed(Call *call);
int call_host_failed(Call *call, int code);

/* Waits for the next row, or for an interrupt. Without a row, `row->table` is NULL. */
int call_next(Call *call, RowsRow *row);

int call_set_argument(Call *call, const kplex_field *option, sqlite3_value *value);
int call_read_edges(Call *call, sqlite3_value *query);

int call_give_cell(Call *call, sqlite3_context *result, const kplex_field *field, RowsRow row, int column);
void call_close(Call *call);

#endif
