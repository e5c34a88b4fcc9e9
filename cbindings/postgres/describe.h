/* How the library's questions appear as SQL functions. */
#ifndef KPLEX_POSTGRES_DESCRIBE_H
#define KPLEX_POSTGRES_DESCRIBE_H

#include "postgres.h"

#include "rows.h"

typedef struct {
    const kplex_question *question;
    Oid key_type;
    /* Its name without the suffix for the type of its keys. */
    char stem[NAMEDATALEN];
} Function;

/* A function's name is its question's, then perhaps _with, and then perhaps _text or _uuid. */
Function function_named(const char *name);

#endif
