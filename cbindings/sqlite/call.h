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
} Call;

/* These give an SQLite result code, and leave any message on the table. */

int call_refuse(Call *call, const char *format, ...);
int call_rows_failed(Call *call);
int call_host_failed(Call *call, int code);

int call_set_argument(Call *call, const char *name, sqlite3_value *value);
int call_read_edges(Call *call, sqlite3_value *query);

#endif
