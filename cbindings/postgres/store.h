/* The connection's kept graphs. A pool may give the connection, with one role, to many tenants in turn.
 * So a name stands for its edge query, and the graph under it serves only while that query would be
 * allowed, and would mean the same. Otherwise the query is read again, as the caller. */
#ifndef KPLEX_POSTGRES_STORE_H
#define KPLEX_POSTGRES_STORE_H

#include "call.h"
#include "nodes/pg_list.h"
#include "statements.h"

/* Every name here is as the library takes it, and is the present role's. */

void store_watch(void);

/* Gives the number of edges. The settings are as a call has them. */
int64 store_load(const char *name, const char *query, const List *settings, Statement statement);
bool store_drop(const char *name);
/* Copies, in order. */
List *store_names(void);
/* A copy of its edge query, or NULL if there is no such graph. */
char *store_query(const char *name);

/* Gives the call this graph. It must come before `call_begin`, since a load needs the threads. */
void store_use(Call *call, const char *name, Statement statement);
/* By their KPLEX_FIGURE constants. */
typedef int64 Figures[4];
/* Copies the figures of a graph that would serve without being read again, or says that there is none. */
bool store_peek(const char *name, Figures figures);

#endif
