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
typedef enum { GRAPH, CALL, PROGRESS, JOB, ANSWER, BUILDER, READER, INTAKE } handle_kind;

/* An external pointer that is empty so far, and frees what it is given. */
SEXP new_handle(handle_kind kind);
void *address(SEXP handle, handle_kind kind);

/* Has R raise an error, unless the work is done or going on. */
kplex_status check(kplex_status status, kplex_error **error);
/* Calls the library with the `error` that is in scope. */
#define CHECKED(function, ...) check(function(__VA_ARGS__, &error), &error)

/* The body of a routine that gives the handle which a call of the library makes. */
#define GIVE(kind, type, function, ...)          \
    SEXP handle = PROTECT(new_handle(kind));     \
    kplex_error *error = NULL;                   \
    type *made;                                  \
    CHECKED(function, __VA_ARGS__, &made);       \
    R_SetExternalPtrAddr(handle, made);          \
    UNPROTECT(1);                                \
    return made ? handle : R_NilValue

/* In UTF-8, unless it is marked as bytes, which have no translation. */
const char *text_at(SEXP strings, R_xlen_t i);
/* The first string of a vector, in UTF-8. */
const char *first_text(SEXP strings);

SEXP close_handle(SEXP handle);
SEXP is_empty(SEXP handle);
SEXP move_handle(SEXP from, SEXP to);
SEXP take_handle(SEXP answer);
SEXP poll_job(SEXP job);

SEXP start_build(SEXP count, SEXP from, SEXP to, SEXP weights, SEXP directed, SEXP options, SEXP threads);
SEXP new_reader(SEXP options, SEXP directed, SEXP threads);
SEXP start_read(SEXP reader, SEXP path);
SEXP start_narrowing(SEXP graph, SEXP min_weight, SEXP threads);
SEXP answer_graph(SEXP answer);
SEXP second_mode(SEXP graph);
SEXP graph_with_keys(SEXP graph, SEXP keys, SEXP are_items);
SEXP graph_extras(SEXP graph);
SEXP graph_with_extras(SEXP graph, SEXP extras);
SEXP graph_weights(SEXP graph);
SEXP items_of(SEXP graph, SEXP vertex);
SEXP graph_size(SEXP graph);
SEXP graph_keys(SEXP graph);
SEXP graph_edges(SEXP graph);

SEXP new_intake(SEXP reader);
SEXP set_headings(SEXP intake, SEXP headings);
SEXP needed_columns(SEXP intake, SEXP count);
SEXP add_rows(SEXP intake, SEXP places, SEXP columns);
SEXP add_stream(SEXP intake, SEXP stream);
SEXP start_intake(SEXP intake);
SEXP answers_to_stream(SEXP answers, SEXP graph);

SEXP option_types(SEXP question);
SEXP new_call(SEXP question, SEXP values, SEXP lists);
SEXP add_lists(SEXP call, SEXP option, SEXP members, SEXP sizes);
SEXP watch_call(SEXP call);
SEXP read_progress(SEXP progress);
SEXP start_call(SEXP call, SEXP graph);
SEXP answer_table(SEXP answer, SEXP question, SEXP names, SEXP items);

#endif
