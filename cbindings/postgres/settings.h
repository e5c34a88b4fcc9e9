/* What an administrator allows, and what a user lowers it to. */
#ifndef KPLEX_POSTGRES_SETTINGS_H
#define KPLEX_POSTGRES_SETTINGS_H

#include "postgres.h"

void settings_define(void);
/* For all the calls of this connection together. */
uint32 settings_threads(void);
/* In bytes, for one call. 0 is no cap. */
uint64 settings_memory(void);
/* It is an error if the administrator's caps are not known. */
void settings_require_caps(void);

/* All of PostgreSQL's settings that have been set in this session, with their values. */
char *settings_of_session(void);

#endif
