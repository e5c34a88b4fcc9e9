/* Keys on their way in, from the edge query, and on their way out. */
#ifndef KPLEX_POSTGRES_KEYS_H
#define KPLEX_POSTGRES_KEYS_H

#include "postgres.h"

#include "rows.h"

/* Raises the failure of a call on `rows`. */
void report_failure(Rows *rows) pg_attribute_noreturn();

/* A key as the library takes it: in UTF-8, or in decimal. */
char *key_to_name(Datum key, Oid type);
Datum key_of_vertex(Rows *rows, uint32 vertex, Oid type);

/* Runs the edge query, whose keys must be of `type` unless that is InvalidOid. */
void read_edges(Rows *rows, const char *function, const char *query, Oid type);

#endif
