/* Any question that the library describes: its options on the way in, and its tables on the way out. */
#include "glue.h"

static const char *type_name(uint32_t type) {
    switch (type) {
    case KPLEX_TYPE_INTEGER:
    case KPLEX_TYPE_REAL: return "number";
    case KPLEX_TYPE_BOOLEAN: return "flag";
    case KPLEX_TYPE_VERTICES: return "vertices";
    case KPLEX_TYPE_SETS: return "sets";
    default: return "word";
    }
}

SEXP option_types(SEXP name) {
    const kplex_question *question = kplex_question_named(first_text(name));
    R_xlen_t count = 0;
    while (kplex_question_option(question, KPLEX_FOR_LANGUAGES, (size_t)count)) count++;
    SEXP types = PROTECT(Rf_allocVector(STRSXP, count)), names = PROTECT(Rf_allocVector(STRSXP, count));
    for (R_xlen_t i = 0; i < count; i++) {
        const kplex_field *option = kplex_question_option(question, KPLEX_FOR_LANGUAGES, (size_t)i);
        SET_STRING_ELT(types, i, Rf_mkChar(type_name(kplex_field_type(option))));
        SET_STRING_ELT(names, i, Rf_mkChar(kplex_field_name(option)));
    }
    Rf_setAttrib(types, R_NamesSymbol, names);
    UNPROTECT(2);
    return types;
}

/* `values` is a named character vector. `lists` names the options that `add_lists` will fill. */
SEXP new_call(SEXP question, SEXP values, SEXP lists) {
    SEXP handle = PROTECT(new_handle(CALL)), names = PROTECT(Rf_getAttrib(values, R_NamesSymbol));
    kplex_error *error = NULL;
    kplex_call *call;
    CHECKED(kplex_call_new, first_text(question), KPLEX_FOR_LANGUAGES, &call);
    R_SetExternalPtrAddr(handle, call);
    for (R_xlen_t i = 0; i < Rf_xlength(values); i++)
        CHECKED(kplex_call_set, call, CHAR(STRING_ELT(names, i)), Rf_translateCharUTF8(STRING_ELT(values, i)));
    for (R_xlen_t i = 0; i < Rf_xlength(lists); i++) CHECKED(kplex_call_begin_list, call, CHAR(STRING_ELT(lists, i)));
    CHECKED(kplex_call_validate, call);
    UNPROTECT(2);
    return handle;
}

/* The members count from 0. */
SEXP add_lists(SEXP call, SEXP option, SEXP members, SEXP sizes) {
    kplex_error *error = NULL;
    const uint32_t *next = (const uint32_t *)INTEGER_RO(members);
    for (R_xlen_t i = 0; i < Rf_xlength(sizes); next += INTEGER_RO(sizes)[i++])
        CHECKED(kplex_call_add_vertices, address(call, CALL), first_text(option), next, (size_t)INTEGER_RO(sizes)[i]);
    return R_NilValue;
}

SEXP watch_call(SEXP call) {
    SEXP handle = PROTECT(new_handle(PROGRESS));
    kplex_error *error = NULL;
    R_SetExternalPtrAddr(handle, kplex_progress_new());
    CHECKED(kplex_call_set_progress, address(call, CALL), address(handle, PROGRESS));
    UNPROTECT(1);
    return handle;
}

SEXP read_progress(SEXP progress) {
    kplex_error *error = NULL;
    double fraction;
    uint64_t found;
    CHECKED(kplex_progress_read, address(progress, PROGRESS), &fraction, &found);
    SEXP both = Rf_allocVector(REALSXP, 2);
    REAL(both)[0] = fraction;
    REAL(both)[1] = (double)found;
    return both;
}

SEXP start_call(SEXP call, SEXP graph) { GIVE(JOB, kplex_job, kplex_call_start, address(call, CALL), address(graph, GRAPH)); }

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

/* Integers pass 2^31, so they are doubles. A single vertex is its position. */
static SEXP column(const kplex_field *field, const void *values, const uint64_t *offsets, R_xlen_t rows, SEXP names, SEXP items) {
    uint32_t type = kplex_field_type(field);
    const uint32_t *numbers = values;
    if (type == KPLEX_TYPE_ITEM) return named(numbers, rows, items);
    SEXP cells = PROTECT(Rf_allocVector(type == KPLEX_TYPE_VERTICES ? VECSXP : type == KPLEX_TYPE_VERTEX ? INTSXP : type == KPLEX_TYPE_WORD || offsets ? STRSXP : REALSXP, rows));
    for (R_xlen_t i = 0; i < rows; i++) {
        if (type == KPLEX_TYPE_TEXT) SET_STRING_ELT(cells, i, Rf_mkCharCE((const char *)values + offsets[i], CE_UTF8));
        else if (offsets) SET_VECTOR_ELT(cells, i, named(numbers + offsets[i], (R_xlen_t)(offsets[i + 1] - offsets[i]), names));
        else if (type == KPLEX_TYPE_VERTEX) INTEGER(cells)[i] = numbers[i] == KPLEX_NO_VERTEX ? NA_INTEGER : (int)numbers[i] + 1;
        else if (type == KPLEX_TYPE_WORD) SET_STRING_ELT(cells, i, Rf_mkChar(kplex_field_word(field, numbers[i])));
        else REAL(cells)[i] = type == KPLEX_TYPE_REAL ? ((const double *)values)[i] : (double)((const uint64_t *)values)[i];
    }
    UNPROTECT(1);
    return cells;
}

SEXP answer_table(SEXP answer, SEXP name, SEXP names, SEXP items) {
    const kplex_question *question = kplex_question_named(first_text(name));
    kplex_error *error = NULL;
    size_t rows, width = kplex_question_width(question);
    CHECKED(kplex_answer_rows, address(answer, ANSWER), &rows);
    SEXP table = PROTECT(Rf_allocVector(VECSXP, (R_xlen_t)width)), headings = PROTECT(Rf_allocVector(STRSXP, (R_xlen_t)width));
    for (size_t i = 0; i < width; i++) {
        const void *values;
        const uint64_t *offsets;
        CHECKED(kplex_answer_column, address(answer, ANSWER), i, &values, &offsets);
        if (values) SET_VECTOR_ELT(table, (R_xlen_t)i, column(kplex_question_column(question, i), values, offsets, (R_xlen_t)rows, names, items));
        SET_STRING_ELT(headings, (R_xlen_t)i, Rf_mkChar(kplex_field_name(kplex_question_column(question, i))));
    }
    Rf_setAttrib(table, R_NamesSymbol, headings);
    UNPROTECT(2);
    return table;
}
