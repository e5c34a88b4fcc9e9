/* Finds a call's rows by the vertex in one column, for a join that asks once for each of its own rows. */
#ifndef KPLEX_SQLITE_LOOKUP_H
#define KPLEX_SQLITE_LOOKUP_H

#include "call.h"

typedef struct {
    struct LookupEntry *entries;
    size_t length;
    /* The entries that have been found and not yet given. */
    size_t at, end;
    int column;
    bool is_built;
} Lookup;

/* Reads the call's rows to their end. `is_built` stays false if they are too many to keep. */
int lookup_build(Lookup *lookup, Call *call, int column);
/* Says whether it can tell which rows equal the key. It cannot for a key of another type. */
bool lookup_find(Lookup *lookup, Call *call, sqlite3_value *key);
/* After the last, the row's table is NULL. */
RowsRow lookup_next(Lookup *lookup);
void lookup_clear(Lookup *lookup);

#endif
