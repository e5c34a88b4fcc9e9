/* Handles, errors, and the routines that R may call. */
#include "glue.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <stdio.h>

static void release(SEXP handle) {
    void *pointer = R_ExternalPtrAddr(handle);
    R_ClearExternalPtr(handle);
    switch ((handle_kind)Rf_asInteger(R_ExternalPtrTag(handle))) {
    case GRAPH: kplex_graph_free(pointer); break;
    case QUERY: kplex_query_free(pointer); break;
    case PROGRESS: kplex_progress_free(pointer); break;
    case CURSOR: kplex_cursor_close(pointer); break;
    case JOB: kplex_job_close(pointer); break;
    case ANSWER: kplex_answer_free(pointer); break;
    }
}

SEXP new_handle(handle_kind kind) {
    SEXP tag = PROTECT(Rf_ScalarInteger(kind));
    SEXP handle = PROTECT(R_MakeExternalPtr(NULL, tag, R_NilValue));
    R_RegisterCFinalizer(handle, release);
    UNPROTECT(2);
    return handle;
}

void *address(SEXP handle, handle_kind kind) {
    if (TYPEOF(handle) != EXTPTRSXP || Rf_asInteger(R_ExternalPtrTag(handle)) != (int)kind)
        Rf_errorcall(R_NilValue, "this object was not made by kplex");
    if (!R_ExternalPtrAddr(handle))
        Rf_errorcall(R_NilValue, "a kplex_graph cannot be saved or sent to another process: call kplex_graph() again");
    return R_ExternalPtrAddr(handle);
}

SEXP close_handle(SEXP handle) {
    release(handle);
    return R_NilValue;
}

kplex_status check(kplex_status status, kplex_error **error) {
    if (status >= 0) return status;
    char message[1024];
    snprintf(message, sizeof message, "%s", kplex_error_message(*error));
    kplex_error_free(*error);
    Rf_errorcall(R_NilValue, "%s", message);
}

/* The cast through a function of no arguments is the one that compilers take as deliberate. */
#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

attribute_visible void R_init_kplex(DllInfo *library) {
    static const R_CallMethodDef routines[] = {
        ROUTINE(close_handle, 1), ROUTINE(new_graph, 3),     ROUTINE(graph_size, 1),  ROUTINE(new_query, 2),
        ROUTINE(watch_query, 1),  ROUTINE(read_progress, 1), ROUTINE(open_cursor, 2), ROUTINE(poll_cursor, 2),
        ROUTINE(start_job, 4),    ROUTINE(poll_job, 3),      {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
