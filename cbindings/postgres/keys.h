/* Keys on their way in, from the edge query or a kept graph, and on their way out. */
#ifndef KPLEX_POSTGRES_KEYS_H
#define KPLEX_POSTGRES_KEYS_H

#include "call.h"
#include "encoding.h"

/* A key as the library takes it: as text, or in decimal. */
char *key_to_name(Datum key, Oid type);
/* `graph` is the call's snapshot, or that of its items. */
Datum key_of_vertex(const Call *call, const kplex_snapshot *graph, uint32 vertex);

/* It is an error if the keys of the call's kept graph, which has this name, do not suit its function. */
void check_kept_keys(Call *call, const char *name);
/* A `query` of NULL is an error. */
void read_edges(Call *call, const char *query);

#endif
