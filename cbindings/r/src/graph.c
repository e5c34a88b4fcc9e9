/* Making a graph, and reading it back. Its vertices are R's positions, from 1, unless it is from a file. */
#include "glue.h"

#include <R_ext/Utils.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>

enum { BATCH = 1024 };

static uint32_t flags(SEXP directed) {
    if (Rf_isNull(directed)) return KPLEX_SYMMETRIC;
    return strcmp(first_text(directed), "mutual") ? KPLEX_EITHER_DIRECTION : KPLEX_MUTUAL_ONLY;
}

SEXP start_build(SEXP count, SEXP from, SEXP to, SEXP directed, SEXP projection, SEXP threads) {
    SEXP held = PROTECT(new_handle(BUILDER)), handle = PROTECT(new_handle(JOB));
    kplex_error *error = NULL;
    kplex_builder *builder;
    kplex_job *job;
    CHECKED(kplex_builder_new, flags(directed), &builder);
    R_SetExternalPtrAddr(held, builder);
    CHECKED(kplex_builder_set_threads, builder, (uint32_t)Rf_asReal(threads));
    if (!Rf_isNull(projection)) CHECKED(kplex_builder_set_two_mode, builder, (uint32_t)REAL(projection)[0], (uint32_t)REAL(projection)[1]);
    int64_t sources[BATCH], targets[BATCH];
    for (int64_t vertex = 1, last = Rf_asInteger(count); vertex <= last;) {
        size_t size = 0;
        while (size < BATCH && vertex <= last) sources[size++] = vertex++;
        CHECKED(kplex_builder_add_vertices, builder, sources, size);
    }
    const int *starts = INTEGER_RO(from), *ends = INTEGER_RO(to);
    for (R_xlen_t at = 0, length = Rf_xlength(to); at < length; R_CheckUserInterrupt()) {
        size_t size = 0;
        for (; size < BATCH && at < length; size++, at++) sources[size] = starts[at], targets[size] = ends[at];
        CHECKED(kplex_builder_add_edges, builder, sources, targets, size);
    }
    CHECKED(kplex_builder_finish_start, builder, &job);
    R_SetExternalPtrAddr(handle, job);
    UNPROTECT(2);
    return handle;
}

/* `options` is a named list of character vectors. */
SEXP start_read(SEXP path, SEXP options, SEXP directed, SEXP threads) {
    SEXP held = PROTECT(new_handle(READER)), handle = PROTECT(new_handle(JOB));
    kplex_error *error = NULL;
    kplex_reader *reader;
    kplex_job *job;
    CHECKED(kplex_reader_new, flags(directed), &reader);
    R_SetExternalPtrAddr(held, reader);
    CHECKED(kplex_reader_set_threads, reader, (uint32_t)Rf_asReal(threads));
    for (R_xlen_t i = 0; i < Rf_xlength(options); i++) {
        SEXP given = VECTOR_ELT(options, i);
        const char **values = (const char **)R_alloc((size_t)Rf_xlength(given), sizeof *values);
        for (R_xlen_t j = 0; j < Rf_xlength(given); j++) values[j] = Rf_translateCharUTF8(STRING_ELT(given, j));
        CHECKED(kplex_reader_set, reader, CHAR(STRING_ELT(Rf_getAttrib(options, R_NamesSymbol), i)), values, (size_t)Rf_xlength(given));
    }
    CHECKED(kplex_reader_read_file_start, reader, Rf_translateChar(STRING_ELT(path, 0)), &job);
    R_SetExternalPtrAddr(handle, job);
    UNPROTECT(2);
    return handle;
}

SEXP answer_graph(SEXP answer) {
    SEXP made = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"handle", "report", ""}));
    SET_VECTOR_ELT(made, 0, new_handle(GRAPH));
    SET_VECTOR_ELT(made, 1, Rf_ScalarString(Rf_mkCharCE(kplex_answer_report_in(address(answer, ANSWER), KPLEX_SPELLING_R), CE_UTF8)));
    kplex_error *error = NULL;
    kplex_graph *graph;
    CHECKED(kplex_answer_graph, address(answer, ANSWER), &graph);
    R_SetExternalPtrAddr(VECTOR_ELT(made, 0), graph);
    UNPROTECT(1);
    return made;
}

/* A name that is marked as bytes has no translation. */
static const char *key_at(SEXP keys, R_xlen_t i) {
    SEXP key = STRING_ELT(keys, i);
    return Rf_getCharCE(key) == CE_BYTES ? CHAR(key) : Rf_translateCharUTF8(key);
}

/* Closes `graph`. */
SEXP graph_with_keys(SEXP graph, SEXP keys) {
    R_xlen_t count = Rf_xlength(keys);
    const char **texts = (const char **)R_alloc((size_t)count, sizeof *texts);
    size_t *ends = (size_t *)R_alloc((size_t)count, sizeof *ends), length = 0;
    for (R_xlen_t i = 0; i < count; i++) ends[i] = length += strlen(texts[i] = key_at(keys, i));
    char *text = R_alloc(length + 1, 1);
    for (R_xlen_t i = 0; i < count; i++) strcpy(text + (i ? ends[i - 1] : 0), texts[i]);
    SEXP handle = PROTECT(new_handle(GRAPH));
    kplex_error *error = NULL;
    kplex_graph *keyed;
    CHECKED(kplex_graph_with_keys, address(graph, GRAPH), text, ends, (size_t)count, &keyed);
    R_SetExternalPtrAddr(handle, keyed);
    close_handle(graph);
    UNPROTECT(1);
    return handle;
}

SEXP graph_size(SEXP graph) {
    kplex_error *error = NULL;
    uint32_t vertices;
    uint64_t edges;
    CHECKED(kplex_graph_vertex_count, address(graph, GRAPH), &vertices);
    CHECKED(kplex_graph_edge_count, address(graph, GRAPH), &edges);
    SEXP both = Rf_allocVector(REALSXP, 2);
    REAL(both)[0] = vertices;
    REAL(both)[1] = (double)edges;
    return both;
}

/* What a file calls the vertices: integers, or else doubles, or else text, whichever keeps them apart. */
SEXP graph_keys(SEXP graph) {
    kplex_error *error = NULL;
    uint32_t count;
    const char *names;
    const size_t *ends;
    const int64_t *ids;
    CHECKED(kplex_graph_vertex_count, address(graph, GRAPH), &count);
    CHECKED(kplex_graph_names, address(graph, GRAPH), &names, &ends);
    CHECKED(kplex_graph_ids, address(graph, GRAPH), &ids);
    double widest = !count ? 0 : -(double)ids[0] > (double)ids[count - 1] ? -(double)ids[0] : (double)ids[count - 1];
    SEXP keys = PROTECT(Rf_allocVector(ends || widest >= 0x1p53 ? STRSXP : widest > INT32_MAX ? REALSXP : INTSXP, count));
    for (uint32_t v = 0; v < count; v++) {
        char digits[24];
        size_t start = ends && v ? ends[v - 1] : 0;
        if (TYPEOF(keys) == INTSXP) INTEGER(keys)[v] = (int)ids[v];
        else if (TYPEOF(keys) == REALSXP) REAL(keys)[v] = (double)ids[v];
        else if (ends) SET_STRING_ELT(keys, v, Rf_mkCharLenCE(names + start, (int)(ends[v] - start), CE_UTF8));
        else SET_STRING_ELT(keys, v, Rf_mkCharLen(digits, snprintf(digits, sizeof digits, "%" PRId64, ids[v])));
    }
    UNPROTECT(1);
    return keys;
}

/* For each vertex, how many later ones are its neighbours, and the positions of all those in turn. */
SEXP graph_edges(SEXP graph) {
    const double *size = REAL(PROTECT(graph_size(graph)));
    SEXP edges = PROTECT(Rf_mkNamed(VECSXP, (const char *[]){"counts", "neighbors", ""}));
    int *counts = INTEGER(SET_VECTOR_ELT(edges, 0, Rf_allocVector(INTSXP, (R_xlen_t)size[0])));
    int *later = INTEGER(SET_VECTOR_ELT(edges, 1, Rf_allocVector(INTSXP, (R_xlen_t)size[1])));
    kplex_error *error = NULL;
    for (uint32_t vertex = 0; vertex < size[0]; vertex++) {
        const uint32_t *neighbors;
        size_t degree;
        CHECKED(kplex_graph_neighbors, address(graph, GRAPH), vertex, &neighbors, &degree);
        const int *first = later;
        for (size_t i = 0; i < degree; i++) {
            if (neighbors[i] > vertex) *later++ = (int)neighbors[i] + 1;
        }
        counts[vertex] = (int)(later - first);
    }
    UNPROTECT(2);
    return edges;
}
