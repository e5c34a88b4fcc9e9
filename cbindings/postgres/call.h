/* One call of a function. Errors are raised only from the extension, never across the library. */
#ifndef KPLEX_POSTGRES_CALL_H
#define KPLEX_POSTGRES_CALL_H

#include "describe.h"

#include "lib/ilist.h"

typedef struct {
    Function function;
    /* NULL once the call is closed. */
    Rows *rows;
    /* Whether an argument or a column has keys. A call that has none takes edges of any type. */
    bool has_keys;
    int16 key_length;
    bool key_by_value;
    char key_align;

    /* The name of the portal that runs it, or NULL. */
    char *portal;
    dlist_node among_open;
    MemoryContextCallback closer;
} Call;

/* From then on, an aborted statement ends its calls. */
void call_watch_aborts(void);

/* The call is closed with the current memory context at the latest. */
Call *call_new(Function function);
void call_close(Call *call);

/* Raises the call's failure, unless it has succeeded. */
void call_check(Call *call, bool has_succeeded);
bool call_next(Call *call, RowsRow *row);

/* Sets an option from a parameter, or all that `options` holds. In arguments.c. */
void call_set_argument(Call *call, const char *name, Datum value, Oid type);

#endif
