/* Tells one statement from the next, and one state of the session from another within a statement. */
#ifndef KPLEX_POSTGRES_STATEMENTS_H
#define KPLEX_POSTGRES_STATEMENTS_H

#include "postgres.h"

#include "fmgr.h"

/* No two of a connection have the same number. */
typedef uint64 Statement;
#define NO_STATEMENT 0

void statements_watch(void (*on_end)(Statement));

/* The statement that this call is written in. An expression that PL/pgSQL works out by itself is in none. */
Statement statement_of(FunctionCallInfo fcinfo);

/* It differs from the last one if, and only if, the transaction has written since. */
CommandId next_command(void);
/* What a statement can change while it runs: the settings, and by a write or a savepoint, the rows. */
char *statement_state(void);

#endif
