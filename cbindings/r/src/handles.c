/* Handles, errors, polling, and the routines that R may call. */
#include "glue.h"

#include <R_ext/Rdynload.h>
#include <R_ext/Visibility.h>
#include <R_ext/Utils.h>
#include <stdio.h>

enum { POLL_MS = 10 };

static void release(SEXP handle) {
    void *pointer = R_ExternalPtrAddr(handle);
    R_ClearExternalPtr(handle);
    switch ((handle_kind)Rf_asInteger(R_ExternalPtrTag(handle))) {
    case GRAPH: kplex_graph_free(pointer); break;
    case CALL: kplex_call_free(pointer); break;
    case PROGRESS: kplex_progress_free(pointer); break;
    case JOB: kplex_job_close(pointer); break;
    case ANSWER: kplex_answer_free(pointer); break;
    case BUILDER: kplex_builder_free(pointer); break;
    case READER: kplex_reader_free(pointer); break;
    case INTAKE: kplex_intake_free(pointer); break;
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
    return R_ExternalPtrAddr(handle);
}

SEXP close_handle(SEXP handle) {
    release(handle);
    return R_NilValue;
}

/* A graph's handle is empty once it has been saved and read. */
SEXP is_empty(SEXP handle) { return Rf_ScalarLogical(!address(handle, GRAPH)); }

SEXP move_handle(SEXP from, SEXP to) {
    R_RegisterCFinalizer(to, release);
    R_SetExternalPtrAddr(to, address(from, GRAPH));
    R_ClearExternalPtr(from);
    return R_NilValue;
}

SEXP take_handle(SEXP answer) {
    SEXP heir = new_handle(ANSWER);
    R_SetExternalPtrAddr(heir, address(answer, ANSWER));
    R_ClearExternalPtr(answer);
    return heir;
}

kplex_status check(kplex_status status, kplex_error **error) {
    if (status == KPLEX_OK || status == KPLEX_LIMIT_REACHED || status == KPLEX_PENDING || status == KPLEX_BATCH) return status;
    char message[8192];
    if (status < 0) snprintf(message, sizeof message, "%s", kplex_error_message_in(*error, KPLEX_SPELLING_R));
    else snprintf(message, sizeof message, "the search is incomplete: %s", kplex_status_message(status));
    uint32_t cause = kplex_error_cause(*error);
    double first = (double)kplex_error_number(*error, 0), second = (double)kplex_error_number(*error, 1);
    kplex_error_free(*error);
    const char *kind = status == KPLEX_TIMED_OUT               ? "kplex_timeout"
                       : cause == KPLEX_CAUSE_ONE_WAY_ARC     ? "one_way_arc"
                       : cause == KPLEX_CAUSE_WEIGHT          ? "no_weight"
                       : cause == KPLEX_CAUSE_REPEATED_MEMBER ? "repeated_member"
                                                              : "simpleError";
    SEXP text = PROTECT(Rf_ScalarString(Rf_mkCharCE(message, CE_UTF8))), class = PROTECT(Rf_mkString(kind));
    SEXP one = PROTECT(Rf_ScalarReal(first)), two = PROTECT(Rf_ScalarReal(second));
    SEXP raise = PROTECT(Rf_lang5(Rf_install("raise"), text, class, one, two));
    Rf_eval(raise, R_FindNamespace(PROTECT(Rf_mkString("kplex"))));
    UNPROTECT(6);
    return status;
}

const char *text_at(SEXP strings, R_xlen_t i) {
    SEXP text = STRING_ELT(strings, i);
    return Rf_getCharCE(text) == CE_BYTES ? CHAR(text) : Rf_translateCharUTF8(text);
}

const char *first_text(SEXP strings) { return Rf_translateCharUTF8(STRING_ELT(strings, 0)); }

/* Gives list(answer, is_over), where the answer may be NULL. */
SEXP poll_job(SEXP job) {
    R_CheckUserInterrupt();
    SEXP handle = PROTECT(new_handle(ANSWER)), polled = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"answer", "is_over", ""}));
    kplex_error *error = NULL;
    kplex_answer *answer;
    kplex_status status = CHECKED(kplex_job_wait, address(job, JOB), POLL_MS, &answer);
    R_SetExternalPtrAddr(handle, answer);
    if (answer) SET_VECTOR_ELT(polled, 0, handle);
    SET_VECTOR_ELT(polled, 1, Rf_ScalarLogical(status != KPLEX_PENDING && status != KPLEX_BATCH));
    UNPROTECT(2);
    return polled;
}

/* The cast through a function of no arguments is the one that compilers take as deliberate. */
#define ROUTINE(name, arguments) {#name, (DL_FUNC)(void (*)(void))name, arguments}

attribute_visible void R_init_kplex(DllInfo *library) {
    static const R_CallMethodDef routines[] = {
        ROUTINE(close_handle, 1), ROUTINE(is_empty, 1), ROUTINE(move_handle, 2), ROUTINE(take_handle, 1),
        ROUTINE(poll_job, 1), ROUTINE(start_build, 7), ROUTINE(new_reader, 3), ROUTINE(start_read, 2),
        ROUTINE(start_narrowing, 3), ROUTINE(answer_graph, 1), ROUTINE(second_mode, 1), ROUTINE(graph_with_keys, 3),
        ROUTINE(graph_extras, 1), ROUTINE(graph_with_extras, 2), ROUTINE(graph_weights, 1), ROUTINE(items_of, 2),
        ROUTINE(graph_size, 1), ROUTINE(graph_keys, 1), ROUTINE(graph_edges, 1), ROUTINE(new_intake, 1),
        ROUTINE(set_headings, 2), ROUTINE(needed_columns, 2), ROUTINE(add_rows, 3), ROUTINE(add_stream, 2),
        ROUTINE(start_intake, 1), ROUTINE(answers_to_stream, 2), ROUTINE(option_types, 1), ROUTINE(new_call, 3),
        ROUTINE(add_lists, 4), ROUTINE(watch_call, 1), ROUTINE(read_progress, 1), ROUTINE(start_call, 2),
        ROUTINE(answer_table, 4), {NULL, NULL, 0},
    };
    R_registerRoutines(library, NULL, routines, NULL, NULL);
    R_useDynamicSymbols(library, FALSE);
}
