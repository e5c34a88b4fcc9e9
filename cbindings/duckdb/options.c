/* A load's options, from a struct. The API tells a scalar function nothing of its arguments' names. */
#include <stdio.h>
#include <string.h>

#include "values.h"

enum { LONGEST_VALUE = 80 };

/* False if no option takes such a value. */
static bool spell(Values values, duckdb_logical_type type, idx_t row, char text[LONGEST_VALUE]) {
    duckdb_type kind = duckdb_get_type_id(type);
    if (kind == DUCKDB_TYPE_VARCHAR) {
        Text given = text_at(values, row);
        return given.length < LONGEST_VALUE && (size_t)snprintf(text, LONGEST_VALUE, "%.*s", (int)given.length, given.bytes) == given.length;
    }
    if (kind == DUCKDB_TYPE_BOOLEAN) return strcpy(text, ((const bool *)values.data)[row] ? "true" : "false");
    duckdb_value number = kind == DUCKDB_TYPE_FLOAT     ? duckdb_create_float(((const float *)values.data)[row])
                          : kind == DUCKDB_TYPE_DOUBLE  ? duckdb_create_double(((const double *)values.data)[row])
                          : kind == DUCKDB_TYPE_DECIMAL ? duckdb_create_double((double)whole_at(values, duckdb_decimal_internal_type(type), row) / (double)unit_of(type))
                          : is_integer(kind)            ? duckdb_create_double((double)whole_at(values, kind, row))
                                                        : NULL;
    /* Unlike printf, this pays no heed to the locale. */
    char *digits = number ? duckdb_get_varchar(number) : NULL;
    bool is_spelt = digits && snprintf(text, LONGEST_VALUE, "%s", digits) > 0;
    duckdb_free(digits);
    duckdb_destroy_value(&number);
    return is_spelt;
}

const char *set_options(kplex_scan *scan, duckdb_vector fields, idx_t row) {
    duckdb_logical_type all = duckdb_vector_get_column_type(fields);
    const char *fault = NULL;
    for (idx_t i = 0; !fault && i < duckdb_struct_type_child_count(all); i++) {
        duckdb_logical_type type = duckdb_struct_type_child_type(all, i);
        char *name = duckdb_struct_type_child_name(all, i), text[LONGEST_VALUE];
        Values values = values_of(duckdb_struct_vector_get_child(fields, i));
        if (is_null(values, row)) fault = NULL;
        else if (spell(values, type, row, text)) kplex_scan_set(scan, name, text);
        else fault = message("%.64s must be a number, a boolean or a word", name);
        duckdb_free(name);
        duckdb_destroy_logical_type(&type);
    }
    duckdb_destroy_logical_type(&all);
    return fault;
}
