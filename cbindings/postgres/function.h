/* How the library's questions appear as SQL functions. */
#ifndef KPLEX_POSTGRES_FUNCTION_H
#define KPLEX_POSTGRES_FUNCTION_H

#include "postgres.h"

#include <kplex.h>

typedef struct {
    /* NULL for a load. */
    const kplex_question *question;
    Oid key_type;
    /* Its name without the suffix for the type of its keys. */
    char stem[NAMEDATALEN];
} Function;

/* A function's name is its question's, and then perhaps _text or _uuid. A database that was made with an earlier
 * version may have _with before that, and what its update added after it. */
Function function_named(const char *name);

#endif
