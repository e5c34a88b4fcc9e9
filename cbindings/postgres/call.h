/* One call of a function. Errors are raised only from the extension, never across the library. */
#ifndef KPLEX_POSTGRES_CALL_H
#define KPLEX_POSTGRES_CALL_H

#include "function.h"

#include "lib/ilist.h"
#include "nodes/pg_list.h"

typedef struct {
    Function function;
    /* NULL once the call is closed. */
    kplex_scan *scan;
    /* Whether an argument or a column has keys of vertices, and of items. Those that it has not may be of any type. */
    bool has_keys[2];
    /* The options that have one value: each name, and then its text. */
    List *settings;
    /* Earlier versions gave this option to questions for which it does nothing, and a stored view may still use it. */
    bool ignores_sorted;
    int16 key_length;
    bool key_by_value;
    char key_align;

    kplex_progress *progress;
    /* How many threads it has, or 0 once it has ended. */
    uint32 threads;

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

/* Ends the arguments, and gives the call its share of the connection's threads. */
void call_begin(Call *call);
/* Raises the scan's failure, if the status of a call on it is one. */
void call_check(Call *call, kplex_status status);
/* Says whether there is a row. */
bool call_next(Call *call);

/* In arguments.c. It makes a call of this function, and gives the names and types of its parameters. */
Call *call_of_function(Oid function, char ***names, Oid **types);
/* Sets an option from a parameter, or all that `options` holds. */
void call_set_argument(Call *call, const char *name, Datum value, Oid type);

/* In progress.c. It tells other connections how far a call has come, or with NULL that none is running. */
void progress_show(const kplex_progress *progress);

#endif
