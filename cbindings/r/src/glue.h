/* What the package's C files share.
 *
 * An R error or interrupt is a longjmp. So no call here blocks for long or calls R from inside the
 * library, and every handle belongs to an external pointer from the moment that it exists. */
#ifndef KPLEX_R_GLUE_H
#define KPLEX_R_GLUE_H

#define R_NO_REMAP
#include <Rinternals.h>
#include <kplex.h>

/* A saved graph's handle has its number, so GRAPH stays first. */
typedef enum { GRAPH, CALL, PROGRESS, JOB, ANSWER, BUILDER, READER } handle_kind;

/* An external pointer that is empty so far, and frees what it is given. */
SEXP new_handle(handle_kind kind);
void *address(SEXP handle, handle_kind kind);

/* Has R raise an error, unless the work is done or going on. */
kplex_status check(kplex_status status, kplex_error **error);
/* Calls the library with the `error` that is in scope. */
#define CHECKED(function, ...) check(function(__VA_ARGS__, &error), &error)

/* The first string of a vector, in UTF-8. */
const char *first_text(SEXP strings);

SEXP close_handle(SEXP handle);
SEXP is_empty(SEXP handle);
SEXP move_handle(SEXP from, SEXP to);
SEXP poll_job(SEXP job);

SEXP start_build(SEXP count, SEXP from, SEXP to, SEXP directed, SEXP projection, SEXP threads);
SEXP start_read(SEXP path, SEXP options, SEXP directed, SEXP threads);
SEXP answer_graph(SEXP answer);
SEXP graph_with_keys(SEXP graph, SEXP keys);
SEXP graph_size(SEXP graph);
SEXP graph_keys(SEXP graph);
SEXP graph_edges(SEXP graph);

SEXP option_types(SEXP question);
SEXP new_call(SEXP question, SEXP values, SEXP lists);
SEXP add_lists(SEXP call, SEXP option, SEXP members, SEXP sizes);
SEXP watch_call(SEXP call);
SEXP read_progress(SEXP progress);
SEXP start_call(SEXP call, SEXP graph);
SEXP answer_table(SEXP answer, SEXP question, SEXP names);

#endif
