/* Text between the database's encoding and the library's. */
#ifndef KPLEX_POSTGRES_ENCODING_H
#define KPLEX_POSTGRES_ENCODING_H

#include "postgres.h"

/* The library takes UTF-8. Converting to that can make two texts one, as in EUC_JP, so in any other
 * encoding each byte travels as the character of its number. */
char *text_for_library(char *text);
char *text_from_library(const char *text, size_t length);

#endif
