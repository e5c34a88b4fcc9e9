/* Reading the vectors that a scalar function is given. */
#ifndef KPLEX_DUCKDB_VALUES_H
#define KPLEX_DUCKDB_VALUES_H

#include "extension.h"

typedef struct {
    void *data;
    uint64_t *validity;
} Values;

static inline Values values_of(duckdb_vector vector) { return (Values){duckdb_vector_get_data(vector), duckdb_vector_get_validity(vector)}; }
static inline bool is_null(Values values, idx_t at) { return values.validity && !(values.validity[at / 64] >> at % 64 & 1); }

static inline Text text_at(Values values, idx_t at) {
    duckdb_string_t *text = (duckdb_string_t *)values.data + at;
    return (Text){duckdb_string_t_data(text), text->value.inlined.length};
}

#endif
