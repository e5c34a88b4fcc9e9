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

__extension__ typedef __int128 Wide;

/* Of any type of integer. */
static inline Wide whole_at(Values values, duckdb_type stored, idx_t at) {
    const void *data = values.data;
    switch (stored) {
    case DUCKDB_TYPE_TINYINT: return ((const int8_t *)data)[at];
    case DUCKDB_TYPE_SMALLINT: return ((const int16_t *)data)[at];
    case DUCKDB_TYPE_INTEGER: return ((const int32_t *)data)[at];
    case DUCKDB_TYPE_BIGINT: return ((const int64_t *)data)[at];
    case DUCKDB_TYPE_UTINYINT: return ((const uint8_t *)data)[at];
    case DUCKDB_TYPE_USMALLINT: return ((const uint16_t *)data)[at];
    case DUCKDB_TYPE_UINTEGER: return ((const uint32_t *)data)[at];
    case DUCKDB_TYPE_UBIGINT: return ((const uint64_t *)data)[at];
    default: break;
    }
    duckdb_hugeint huge = ((const duckdb_hugeint *)data)[at];
    /* A UHUGEINT that would read as negative must still be too large. */
    if (stored == DUCKDB_TYPE_UHUGEINT) huge.upper = huge.upper != 0;
    return huge.upper * ((Wide)1 << 64) + huge.lower;
}

/* A DECIMAL is stored as an integer, in which this stands for 1. */
static inline Wide unit_of(duckdb_logical_type decimal) {
    Wide unit = 1;
    for (int i = duckdb_decimal_scale(decimal); i > 0; i--) unit *= 10;
    return unit;
}

#endif
