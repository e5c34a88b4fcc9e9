/* What the package's C files share.
 *
 * An R error or interrupt is a longjmp. So no call here blocks for long or calls R from inside the
 * library, and every handle belongs to an external pointer from the moment that it exists. */
#ifndef KPLEX_R_GLUE_H
#define KPLEX_R_GLUE_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <kplex.h>

typedef enum { GRAPH, QUERY, PROGRESS, CURSOR, JOB, ANSWER } handle_kind;

/* An external pointer that is empty so far, and frees what it is given. */
SEXP new_handle(handle_kind kind);
void *address(SEXP handle, handle_kind kind);

/* Raises R's error for a status below 0, and returns any other. */
kplex_status check(kplex_status status, kplex_error **error);
/* Calls the library with the `error` that is in scope. */
#define CALL(function, ...) check(function(__VA_ARGS__, &error), &error)

SEXP close_handle(SEXP handle);

SEXP new_graph(SEXP offsets, SEXP neighbors, SEXP flags);
SEXP graph_size(SEXP graph);
SEXP new_query(SEXP numbers, SEXP containing);
SEXP watch_query(SEXP query);
SEXP read_progress(SEXP progress);

SEXP open_cursor(SEXP graph, SEXP query);
SEXP poll_cursor(SEXP cursor, SEXP names);
SEXP start_job(SEXP question, SEXP graph, SEXP query, SEXP argument);
SEXP poll_job(SEXP job, SEXP question, SEXP names);

#endif
