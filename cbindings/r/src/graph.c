/* Making a graph, and reading it back. Its vertices are R's positions, from 1, unless it is from a file or a table. */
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

/* `options` is a named list of character vectors. */
SEXP start_build(SEXP count, SEXP from, SEXP to, SEXP weights, SEXP directed, SEXP options, SEXP threads) {
    SEXP held = PROTECT(new_handle(BUILDER)), handle = PROTECT(new_handle(JOB));
    kplex_error *error = NULL;
    kplex_builder *builder;
    kplex_job *job;
    CHECKED(kplex_builder_new, flags(directed), &builder);
    R_SetExternalPtrAddr(held, builder);
    CHECKED(kplex_builder_set_threads, builder, (uint32_t)Rf_asReal(threads));
    for (R_xlen_t i = 0; i < Rf_xlength(options); i++) {
        const char *name = CHAR(STRING_ELT(Rf_getAttrib(options, R_NamesSymbol), i));
        CHECKED(kplex_builder_set, builder, name, Rf_xlength(VECTOR_ELT(options, i)) == 1 ? first_text(VECTOR_ELT(options, i)) : "several values");
    }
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
        if (Rf_isNull(weights)) CHECKED(kplex_builder_add_edges, builder, sources, targets, size);
        else CHECKED(kplex_builder_add_weighted_edges, builder, sources, targets, REAL_RO(weights) + at - size, size);
    }
    CHECKED(kplex_builder_finish_start, builder, &job);
    R_SetExternalPtrAddr(handle, job);
    UNPROTECT(2);
    return handle;
}

SEXP new_reader(SEXP options, SEXP directed, SEXP threads) {
    SEXP held = PROTECT(new_handle(READER));
    kplex_error *error = NULL;
    kplex_reader *reader;
    CHECKED(kplex_reader_new, flags(directed), &reader);
    R_SetExternalPtrAddr(held, reader);
    CHECKED(kplex_reader_set_threads, reader, (uint32_t)Rf_asReal(threads));
    for (R_xlen_t i = 0; i < Rf_xlength(options); i++) {
        SEXP given = VECTOR_ELT(options, i);
        const char **values = (const char **)R_alloc((size_t)Rf_xlength(given), sizeof *values);
        for (R_xlen_t j = 0; j < Rf_xlength(given); j++) values[j] = Rf_translateCharUTF8(STRING_ELT(given, j));
        CHECKED(kplex_reader_set, reader, CHAR(STRING_ELT(Rf_getAttrib(options, R_NamesSymbol), i)), values, (size_t)Rf_xlength(given));
    }
    UNPROTECT(1);
    return held;
}

SEXP start_read(SEXP reader, SEXP path) { GIVE(JOB, kplex_job, kplex_reader_read_file_start, address(reader, READER), Rf_translateChar(STRING_ELT(path, 0))); }

SEXP start_narrowing(SEXP graph, SEXP min_weight, SEXP threads) {
    GIVE(JOB, kplex_job, kplex_graph_with_min_weight_start, address(graph, GRAPH), Rf_asReal(min_weight), (uint32_t)Rf_asReal(threads));
}

SEXP second_mode(SEXP graph) { GIVE(GRAPH, kplex_graph, kplex_graph_second_mode, address(graph, GRAPH)); }

SEXP graph_with_extras(SEXP graph, SEXP extras) {
    GIVE(GRAPH, kplex_graph, kplex_graph_with_extras, address(graph, GRAPH), RAW(extras), (size_t)Rf_xlength(extras));
}

SEXP graph_extras(SEXP graph) {
    kplex_error *error = NULL;
    size_t length;
    CHECKED(kplex_graph_extras, address(graph, GRAPH), NULL, 0, &length);
    SEXP extras = PROTECT(Rf_allocVector(RAWSXP, (R_xlen_t)length));
    CHECKED(kplex_graph_extras, address(graph, GRAPH), RAW(extras), length, &length);
    UNPROTECT(1);
    return extras;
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

SEXP graph_with_keys(SEXP graph, SEXP keys, SEXP are_items) {
    R_xlen_t count = Rf_xlength(keys);
    const char **texts = (const char **)R_alloc((size_t)count, sizeof *texts);
    size_t *ends = (size_t *)R_alloc((size_t)count, sizeof *ends), length = 0;
    for (R_xlen_t i = 0; i < count; i++) ends[i] = length += strlen(texts[i] = text_at(keys, i));
    char *text = R_alloc(length + 1, 1);
    for (R_xlen_t i = 0; i < count; i++) strcpy(text + (i ? ends[i - 1] : 0), texts[i]);
    GIVE(GRAPH, kplex_graph, (Rf_asLogical(are_items) ? kplex_graph_with_item_keys : kplex_graph_with_keys), address(graph, GRAPH), text, ends, (size_t)count);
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

/* What a file or a table calls the vertices: in the type of its columns if that keeps them apart, and otherwise as text. */
SEXP graph_keys(SEXP graph) {
    kplex_error *error = NULL;
    uint32_t count, kind;
    const char *names;
    const size_t *ends;
    const int64_t *ids;
    CHECKED(kplex_graph_vertex_count, address(graph, GRAPH), &count);
    CHECKED(kplex_graph_names, address(graph, GRAPH), &names, &ends);
    CHECKED(kplex_graph_key_type, address(graph, GRAPH), &kind);
    CHECKED(kplex_graph_ids, address(graph, GRAPH), &ids);
    double widest = !count ? 0 : -(double)ids[0] > (double)ids[count - 1] ? -(double)ids[0] : (double)ids[count - 1];
    SEXPTYPE type = kind == KPLEX_TYPE_REAL ? REALSXP : kind == KPLEX_TYPE_TEXT || ends || widest >= 0x1p53 ? STRSXP : widest > INT32_MAX ? REALSXP : INTSXP;
    SEXP keys = PROTECT(Rf_allocVector(type, count));
    for (uint32_t v = 0; v < count; v++) {
        char digits[24];
        size_t start = ends && v ? ends[v - 1] : 0;
        if (TYPEOF(keys) == INTSXP) INTEGER(keys)[v] = (int)ids[v];
        else if (TYPEOF(keys) == REALSXP) REAL(keys)[v] = ends ? R_strtod(CHAR(Rf_mkCharLen(names + start, (int)(ends[v] - start))), NULL) : (double)ids[v];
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

/* In the order of `graph_edges`, or NULL. */
SEXP graph_weights(SEXP graph) {
    kplex_error *error = NULL;
    const double *lent;
    R_xlen_t count = (R_xlen_t)REAL(graph_size(graph))[1];
    CHECKED(kplex_graph_weights, address(graph, GRAPH), &lent);
    SEXP weights = lent ? Rf_allocVector(REALSXP, count) : R_NilValue;
    for (R_xlen_t i = 0; lent && i < count; i++) REAL(weights)[i] = lent[i];
    return weights;
}

SEXP items_of(SEXP graph, SEXP vertex) {
    kplex_error *error = NULL;
    const uint32_t *lent;
    size_t count;
    CHECKED(kplex_graph_items_of, address(graph, GRAPH), (uint32_t)Rf_asInteger(vertex) - 1, &lent, &count);
    SEXP items = Rf_allocVector(INTSXP, (R_xlen_t)count);
    for (size_t i = 0; i < count; i++) INTEGER(items)[i] = (int)lent[i] + 1;
    return items;
}
