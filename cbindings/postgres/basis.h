/* What the rows of an edge query rest on, for the present role and search_path. */
#ifndef KPLEX_POSTGRES_BASIS_H
#define KPLEX_POSTGRES_BASIS_H

#include "postgres.h"

#include "nodes/pg_list.h"

typedef struct {
    /* It holds all of this. It starts as a child of the current context. */
    MemoryContext memory;
    /* Whether the same role might get other rows from the same tables, as under row security. */
    bool depends_on_context;
    /* The tables, views, columns and functions that the query's names stand for. */
    char *meaning;
    List *tables;

    /* The meaning and the rights stay as they are for as long as these do. */
    char *search_path;
    uint64 catalog_changes;
} Basis;

void basis_watch_catalog(void);

/* Reads no rows, but raises the errors that the query would raise before its first, as for a lack of rights. */
Basis *basis_of(const char *query);

/* Whether `basis_of` would certainly give the same again. It is cheap. */
bool basis_is_fresh(const Basis *basis);
/* Whether all its tables have been dropped, their names mean nothing now, and they were the caller's own.
 * Anyone else's rights went with the tables, and may have been revoked first. */
bool basis_was_dropped_by_owner(const Basis *basis);

#endif
