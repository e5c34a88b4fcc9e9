/* What an administrator allows, and what a user lowers it to. */
#ifndef KPLEX_POSTGRES_SETTINGS_H
#define KPLEX_POSTGRES_SETTINGS_H

#include "postgres.h"

void settings_define(void);
/* For all the calls of this connection together. */
uint32 settings_threads(void);
/* In bytes, for one call. 0 is no cap. */
uint64 settings_memory(void);

#endif
