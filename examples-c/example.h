/* What the examples share: one way to give up. */
#ifndef EXAMPLE_H
#define EXAMPLE_H

#include <stdio.h>
#include <stdlib.h>

#include <kplex.h>

static kplex_error *error;

/* Ends the program if a call failed. A status above 0 is no failure, so it is handed back. */
static inline kplex_status check(kplex_status status) {
    if (status < 0) {
        fprintf(stderr, "%s\n", kplex_error_message(error));
        kplex_error_free(error);
        exit(EXIT_FAILURE);
    }
    return status;
}

#endif
