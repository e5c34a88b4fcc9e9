/* Tables on their way in, and on their way out as Arrow. */
#include "glue.h"

#include <R_ext/Utils.h>
#include <stdlib.h>
#include <string.h>

/* As the Arrow C stream interface has it, apart from the types of the first three callbacks. */
struct ArrowArrayStream {
    void (*get_schema)(void), (*get_next)(void), (*get_last_error)(void), (*release)(struct ArrowArrayStream *);
    void *private_data;
};

SEXP new_intake(SEXP reader) { GIVE(INTAKE, kplex_intake, kplex_intake_new, address(reader, READER)); }
SEXP start_intake(SEXP intake) { GIVE(JOB, kplex_job, kplex_intake_finish_start, address(intake, INTAKE)); }

/* That of the rows' names is NA. */
SEXP set_headings(SEXP intake, SEXP headings) {
    kplex_error *error = NULL;
    size_t count = (size_t)Rf_xlength(headings);
    const char **texts = (const char **)R_alloc(count, sizeof *texts);
    for (size_t i = 0; i < count; i++) texts[i] = STRING_ELT(headings, (R_xlen_t)i) == NA_STRING ? NULL : text_at(headings, (R_xlen_t)i);
    CHECKED(kplex_intake_set_headings, address(intake, INTAKE), texts, count);
    return R_NilValue;
}

SEXP needed_columns(SEXP intake, SEXP count) {
    kplex_error *error = NULL;
    SEXP needed = PROTECT(Rf_allocVector(LGLSXP, Rf_asInteger(count)));
    for (R_xlen_t i = 0; i < Rf_xlength(needed); i++) CHECKED(kplex_intake_needs, address(intake, INTAKE), (size_t)i, &LOGICAL(needed)[i]);
    UNPROTECT(1);
    return needed;
}

/* Its arrays live until R's call ends. */
static void set_column(kplex_intake *intake, size_t place, SEXP cells) {
    kplex_error *error = NULL;
    size_t rows = (size_t)Rf_xlength(cells), length = 0;
    if (TYPEOF(cells) == REALSXP) {
        CHECKED(kplex_intake_set_column, intake, place, KPLEX_CELLS_DOUBLE, REAL_RO(cells), rows, NULL);
        return;
    }
    uint8_t *missing = (uint8_t *)R_alloc(rows, 1);
    if (TYPEOF(cells) == INTSXP) {
        int64_t *wide = (int64_t *)R_alloc(rows, sizeof *wide);
        const int *narrow = INTEGER_RO(cells);
        for (size_t i = 0; i < rows; i++) missing[i] = (wide[i] = narrow[i]) == NA_INTEGER;
        CHECKED(kplex_intake_set_column, intake, place, KPLEX_CELLS_INT64, wide, rows, missing);
        return;
    }
    const char **texts = (const char **)R_alloc(rows, sizeof *texts);
    for (size_t i = 0; i < rows; i++) {
        missing[i] = STRING_ELT(cells, (R_xlen_t)i) == NA_STRING;
        length += strlen(texts[i] = text_at(cells, (R_xlen_t)i)) + 1;
    }
    char *text = R_alloc(length, 1), *end = text;
    for (size_t i = 0; i < rows; i++) end += strlen(strcpy(end, texts[i])) + 1;
    CHECKED(kplex_intake_set_column, intake, place, KPLEX_CELLS_TEXT, text, length, missing);
}

/* Each column is integers, doubles or text. */
SEXP add_rows(SEXP intake, SEXP places, SEXP columns) {
    kplex_error *error = NULL;
    for (R_xlen_t i = 0; i < Rf_xlength(columns); i++) set_column(address(intake, INTAKE), (size_t)INTEGER_RO(places)[i], VECTOR_ELT(columns, i));
    CHECKED(kplex_intake_add_rows, address(intake, INTAKE), (size_t)Rf_xlength(VECTOR_ELT(columns, 0)));
    return R_NilValue;
}

SEXP add_stream(SEXP intake, SEXP stream) {
    kplex_error *error = NULL;
    CHECKED(kplex_intake_open_stream, address(intake, INTAKE), TYPEOF(stream) == EXTPTRSXP ? R_ExternalPtrAddr(stream) : NULL);
    while (CHECKED(kplex_intake_pull, address(intake, INTAKE)) == KPLEX_PENDING) R_CheckUserInterrupt();
    return R_NilValue;
}

static void release_stream(SEXP held) {
    struct ArrowArrayStream *stream = R_ExternalPtrAddr(held);
    if (stream && stream->release) stream->release(stream);
    free(stream);
}

SEXP answers_to_stream(SEXP answers, SEXP graph) {
    kplex_error *error = NULL;
    size_t count = (size_t)Rf_xlength(answers);
    const kplex_answer **all = (const kplex_answer **)R_alloc(count, sizeof *all);
    for (size_t i = 0; i < count; i++) all[i] = address(VECTOR_ELT(answers, (R_xlen_t)i), ANSWER);
    SEXP held = PROTECT(R_MakeExternalPtr(NULL, R_NilValue, R_NilValue));
    R_RegisterCFinalizer(held, release_stream);
    R_SetExternalPtrAddr(held, calloc(1, sizeof(struct ArrowArrayStream)));
    CHECKED(kplex_answers_to_stream, all, count, address(graph, GRAPH), R_ExternalPtrAddr(held));
    UNPROTECT(1);
    return held;
}
