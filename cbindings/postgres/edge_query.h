/* The guards around an edge query, whether it is run, planned or only looked at. */
#ifndef KPLEX_POSTGRES_EDGE_QUERY_H
#define KPLEX_POSTGRES_EDGE_QUERY_H

#include "postgres.h"

#include "executor/spi.h"

/* A query or a kept graph that is being planned or read. It lies on the stack of error contexts, which an error unwinds. */
typedef struct {
    ErrorContextCallback context;
    /* The same text means the same only in the same scope: a query's search_path, or a name's owner. */
    const char *scope, *text;
} Reading;

/* It is an error if that is being read already, since it would never end. */
void reading_begin(Reading *reading, const char *scope, const char *text);
void reading_end(Reading *reading);

typedef struct {
    Reading reading;
    bool was_read_only;
    CommandId command;
} EdgeQuery;

/* Connects to SPI, and analyses and rewrites the query, after `prefix`. A `query` of NULL is an error.
 * Nothing may write until it is closed. After an error, the rollback closes it. */
SPIPlanPtr edge_query_open(EdgeQuery *open, const char *prefix, const char *query);
void edge_query_close(EdgeQuery *open);

/* Does the work in a subtransaction, which it rolls back, and says whether there was no error. */
bool attempt(void (*work)(void *), void *argument);

#endif
