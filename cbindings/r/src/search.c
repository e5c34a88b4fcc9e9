/* Starting a search, and polling it. Each poll gives list(status, value). */
#include "glue.h"

#include <R_ext/Utils.h>

/* The order of QUESTIONS in R/search.R. */
typedef enum { COUNT = 1, SIZES, VERTICES, LARGEST, COMMUNITIES, CHECK } question_kind;
enum { POLL_MS = 10 };

static SEXP pair(SEXP first, SEXP second) {
    SEXP both = Rf_allocVector(VECSXP, 2);
    SET_VECTOR_ELT(both, 0, first);
    SET_VECTOR_ELT(both, 1, second);
    return both;
}

static SEXP with_status(kplex_status status, SEXP value) {
    PROTECT(value);
    SEXP result = pair(PROTECT(Rf_ScalarInteger(status)), value);
    UNPROTECT(2);
    return result;
}

/* Counts pass 2^31, so they are doubles. */
static SEXP doubles(const uint64_t *counts, size_t length) {
    SEXP vector = Rf_allocVector(REALSXP, (R_xlen_t)length);
    for (size_t i = 0; i < length; i++) REAL(vector)[i] = (double)counts[i];
    return vector;
}

static SEXP integers(const uint32_t *values, size_t length) {
    SEXP vector = Rf_allocVector(INTSXP, (R_xlen_t)length);
    for (size_t i = 0; i < length; i++) INTEGER(vector)[i] = (int)values[i];
    return vector;
}

static SEXP named(const uint32_t *members, R_xlen_t size, SEXP names) {
    SEXP set = PROTECT(Rf_allocVector(TYPEOF(names), size));
    if (TYPEOF(names) == STRSXP) {
        for (R_xlen_t i = 0; i < size; i++) SET_STRING_ELT(set, i, STRING_ELT(names, members[i]));
    } else if (TYPEOF(names) == INTSXP) {
        const int *from = INTEGER_RO(names);
        int *to = INTEGER(set);
        for (R_xlen_t i = 0; i < size; i++) to[i] = from[members[i]];
    } else {
        const double *from = REAL_RO(names);
        double *to = REAL(set);
        for (R_xlen_t i = 0; i < size; i++) to[i] = from[members[i]];
    }
    UNPROTECT(1);
    return set;
}

static SEXP sets(const uint32_t *members, const uint64_t *offsets, size_t count, SEXP names) {
    SEXP list = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)count));
    for (size_t i = 0; i < count; i++)
        SET_VECTOR_ELT(list, (R_xlen_t)i, named(members + offsets[i], (R_xlen_t)(offsets[i + 1] - offsets[i]), names));
    UNPROTECT(1);
    return list;
}

SEXP open_cursor(SEXP graph, SEXP query) {
    SEXP handle = PROTECT(new_handle(CURSOR));
    kplex_error *error = NULL;
    kplex_cursor *cursor;
    CALL(kplex_cursor_open, address(graph, GRAPH), address(query, QUERY), &cursor);
    R_SetExternalPtrAddr(handle, cursor);
    UNPROTECT(1);
    return handle;
}

SEXP poll_cursor(SEXP cursor, SEXP names) {
    R_CheckUserInterrupt();
    kplex_error *error = NULL;
    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    kplex_status status = CALL(kplex_cursor_next, address(cursor, CURSOR), POLL_MS, &members, &offsets, &count);
    return with_status(status, sets(members, offsets, count, names));
}

/* `argument` is list(members, offsets), both from 0. */
static void start_check(const kplex_graph *graph, const kplex_query *query, SEXP argument, kplex_job **job) {
    SEXP members = VECTOR_ELT(argument, 0), ends = VECTOR_ELT(argument, 1);
    size_t length = (size_t)Rf_xlength(ends);
    uint64_t *offsets = (uint64_t *)R_alloc(length, sizeof *offsets);
    for (size_t i = 0; i < length; i++) offsets[i] = (uint64_t)REAL(ends)[i];
    kplex_error *error = NULL;
    CALL(kplex_check_start, graph, query, (const uint32_t *)INTEGER(members), offsets, length - 1, job);
}

SEXP start_job(SEXP question, SEXP graph_handle, SEXP query_handle, SEXP argument) {
    SEXP handle = PROTECT(new_handle(JOB));
    const kplex_graph *graph = address(graph_handle, GRAPH);
    const kplex_query *query = address(query_handle, QUERY);
    kplex_error *error = NULL;
    kplex_job *job = NULL;
    switch ((question_kind)Rf_asInteger(question)) {
    case COUNT: CALL(kplex_count_start, graph, query, &job); break;
    case SIZES: CALL(kplex_sizes_start, graph, query, &job); break;
    case VERTICES: CALL(kplex_vertices_start, graph, query, &job); break;
    case LARGEST: CALL(kplex_largest_start, graph, query, (size_t)Rf_asReal(argument), &job); break;
    case COMMUNITIES: CALL(kplex_communities_start, graph, query, (uint32_t)Rf_asReal(argument), &job); break;
    case CHECK: start_check(graph, query, argument, &job); break;
    }
    R_SetExternalPtrAddr(handle, job);
    UNPROTECT(1);
    return handle;
}

static SEXP read_answer(const kplex_answer *answer, question_kind question, SEXP names) {
    kplex_error *error = NULL;
    uint64_t count;
    const uint64_t *wide;
    const uint32_t *narrow, *verdicts;
    size_t length;
    SEXP first;
    switch (question) {
    case COUNT: CALL(kplex_answer_count, answer, &count); return doubles(&count, 1);
    case SIZES: CALL(kplex_answer_sizes, answer, &wide, &length); return doubles(wide, length);
    case VERTICES:
        CALL(kplex_answer_vertices, answer, &wide, &narrow, &length);
        first = PROTECT(doubles(wide, length));
        break;
    case CHECK:
        CALL(kplex_answer_verdicts, answer, &verdicts, &narrow, &length);
        first = PROTECT(integers(verdicts, length));
        break;
    default: CALL(kplex_answer_sets, answer, &narrow, &wide, &length); return sets(narrow, wide, length, names);
    }
    SEXP columns = pair(first, PROTECT(integers(narrow, length)));
    UNPROTECT(2);
    return columns;
}

SEXP poll_job(SEXP job, SEXP question, SEXP names) {
    R_CheckUserInterrupt();
    SEXP handle = PROTECT(new_handle(ANSWER));
    kplex_error *error = NULL;
    kplex_answer *answer;
    kplex_status status = CALL(kplex_job_wait, address(job, JOB), POLL_MS, &answer);
    R_SetExternalPtrAddr(handle, answer);
    SEXP value = status == KPLEX_OK ? read_answer(answer, (question_kind)Rf_asInteger(question), names) : R_NilValue;
    SEXP result = PROTECT(with_status(status, value));
    close_handle(handle);
    UNPROTECT(2);
    return result;
}
