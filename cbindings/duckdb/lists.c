/* A load's edges, from lists of their sources, targets and weights. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "values.h"

enum { EDGES_A_POLL = 1 << 12 };

/* The sources, the targets or the weights. */
typedef struct {
    const char *role;
    Values items;
    duckdb_list_entry list;
    /* The items' type. An ENUM is stored as an integer, and so is a DECIMAL, in which `unit` stands for 1. */
    duckdb_logical_type type;
    duckdb_type stored;
    Wide unit;
    /* An ENUM's values, and then NULL. */
    char **labels;
    /* That in which such keys come back: SQLNULL if any will do, and INVALID if they are no keys. */
    duckdb_type key_type;
} Ends;

static duckdb_type key_type_for(duckdb_type given) {
    switch (given) {
    case DUCKDB_TYPE_SQLNULL:
    case DUCKDB_TYPE_UUID: return given;
    case DUCKDB_TYPE_VARCHAR:
    case DUCKDB_TYPE_ENUM: return DUCKDB_TYPE_VARCHAR;
    case DUCKDB_TYPE_UBIGINT:
    case DUCKDB_TYPE_UHUGEINT: return DUCKDB_TYPE_UBIGINT;
    case DUCKDB_TYPE_HUGEINT:
    case DUCKDB_TYPE_DECIMAL: return DUCKDB_TYPE_HUGEINT;
    default: return is_integer(given) ? DUCKDB_TYPE_BIGINT : DUCKDB_TYPE_INVALID;
    }
}

static bool is_real(duckdb_type type) { return type == DUCKDB_TYPE_DOUBLE || type == DUCKDB_TYPE_FLOAT; }

static duckdb_type common_key_type(duckdb_type one, duckdb_type other) {
    if (one == DUCKDB_TYPE_SQLNULL) return other == one ? DUCKDB_TYPE_BIGINT : other;
    if (other == DUCKDB_TYPE_SQLNULL || other == one) return one;
    return is_integer(one) && is_integer(other) ? DUCKDB_TYPE_HUGEINT : DUCKDB_TYPE_INVALID;
}

static Ends ends_of(const char *role, duckdb_vector lists, idx_t row) {
    Ends ends = {.role = role, .type = duckdb_vector_get_column_type(lists), .unit = 1};
    duckdb_type shape = duckdb_get_type_id(ends.type);
    if (shape != DUCKDB_TYPE_LIST && shape != DUCKDB_TYPE_ARRAY) {
        ends.key_type = shape == DUCKDB_TYPE_SQLNULL ? shape : DUCKDB_TYPE_INVALID;
        return ends;
    }
    /* The list of no rows is NULL. */
    if (!is_null(values_of(lists), row)) {
        idx_t size = shape == DUCKDB_TYPE_ARRAY ? duckdb_array_type_array_size(ends.type) : 0;
        ends.list = size ? (duckdb_list_entry){row * size, size} : ((duckdb_list_entry *)duckdb_vector_get_data(lists))[row];
    }
    duckdb_vector items = shape == DUCKDB_TYPE_ARRAY ? duckdb_array_vector_get_child(lists) : duckdb_list_vector_get_child(lists);
    duckdb_destroy_logical_type(&ends.type);
    ends.type = duckdb_vector_get_column_type(items);
    ends.stored = duckdb_get_type_id(ends.type);
    ends.key_type = key_type_for(ends.stored);
    if (ends.key_type != DUCKDB_TYPE_INVALID || is_real(ends.stored)) ends.items = values_of(items);
    if (ends.stored == DUCKDB_TYPE_ENUM) ends.stored = duckdb_enum_internal_type(ends.type);
    if (ends.stored == DUCKDB_TYPE_DECIMAL) ends.stored = duckdb_decimal_internal_type(ends.type), ends.unit = unit_of(ends.type);
    return ends;
}

static inline Wide stored_at(const Ends *ends, idx_t edge) { return whole_at(ends->items, ends->stored, ends->list.offset + edge); }

static inline Wide integer_at(const Ends *ends, idx_t edge) { return ends->unit == 1 ? stored_at(ends, edge) : stored_at(ends, edge) / ends->unit; }

/* The API's own call for a label would end it at a NUL in silence. */
static const char *read_labels(Ends *ends) {
    if (duckdb_get_type_id(ends->type) != DUCKDB_TYPE_ENUM) return NULL;
    uint32_t count = duckdb_enum_dictionary_size(ends->type);
    if (!(ends->labels = calloc((size_t)count + 1, sizeof *ends->labels))) return message("out of memory");
    for (uint32_t i = 0; i < count; i++) {
        duckdb_value label = duckdb_create_enum_value(ends->type, i);
        bool is_whole = !has_nul(label);
        ends->labels[i] = duckdb_get_varchar(label);
        duckdb_destroy_value(&label);
        if (!ends->labels[i]) return message("out of memory");
        if (!is_whole) return message("the ENUM of the %ss has a value with a NUL character", ends->role);
    }
    return NULL;
}

static void ends_free(Ends *ends) {
    for (char **label = ends->labels; label && *label; label++) duckdb_free(*label);
    free(ends->labels);
    duckdb_destroy_logical_type(&ends->type);
}

/* DuckDB runs only on machines that put the least byte first. */
static const uint8_t *uuid_at(const Ends *ends, idx_t edge, uint64_t halves[2]) {
    duckdb_hugeint uuid = ((duckdb_hugeint *)ends->items.data)[ends->list.offset + edge];
    halves[0] = __builtin_bswap64((uint64_t)uuid.upper ^ UINT64_C(1) << 63);
    halves[1] = __builtin_bswap64(uuid.lower);
    return (const uint8_t *)halves;
}

/* These give NULL, or else what is wrong with the value. */

static inline const char *add_end(kplex_scan *scan, const Ends *ends, idx_t edge) {
    if (is_null(ends->items, ends->list.offset + edge)) return "NULL";
    if (ends->key_type == DUCKDB_TYPE_VARCHAR) {
        const char *label = ends->labels ? ends->labels[stored_at(ends, edge)] : NULL;
        Text name = label ? (Text){label, strlen(label)} : text_at(ends->items, ends->list.offset + edge);
        kplex_scan_add_name(scan, name.bytes, name.length);
    } else if (ends->key_type == DUCKDB_TYPE_UUID) {
        kplex_scan_add_uuid(scan, uuid_at(ends, edge, (uint64_t[2]){0}));
    } else {
        Wide key = integer_at(ends, edge);
        if (ends->unit != 1 && key * ends->unit != stored_at(ends, edge)) return "a fraction";
        if (key < INT64_MIN || key > UINT64_MAX) return "a number of more than 64 bits";
        if (key > INT64_MAX) kplex_scan_add_unsigned(scan, (uint64_t)key);
        else kplex_scan_add_id(scan, (int64_t)key);
    }
    return NULL;
}

static inline const char *weigh(kplex_scan *scan, const Ends *weights, idx_t edge) {
    idx_t at = weights->list.offset + edge;
    if (is_null(weights->items, at)) return "NULL";
    if (weights->stored == DUCKDB_TYPE_FLOAT) kplex_scan_weigh_float(scan, ((const float *)weights->items.data)[at]);
    else if (weights->stored == DUCKDB_TYPE_DOUBLE) kplex_scan_weigh(scan, ((const double *)weights->items.data)[at]);
    else kplex_scan_weigh(scan, (double)stored_at(weights, edge) / (double)weights->unit);
    return NULL;
}

static uint32_t kind_of(duckdb_type key_type) {
    return is_integer(key_type) ? KPLEX_KEYS_INTEGER : key_type == DUCKDB_TYPE_UUID ? KPLEX_KEYS_UUID : KPLEX_KEYS_TEXT;
}

static const char *choose_keys(kplex_scan *scan, duckdb_type sources, duckdb_type targets) {
    bool are_apart = kplex_scan_has_two_modes(scan);
    KeyTypes types = {common_key_type(sources, are_apart ? sources : targets), common_key_type(targets, are_apart ? targets : sources)};
    if (types.vertices == DUCKDB_TYPE_INVALID || types.items == DUCKDB_TYPE_INVALID) {
        return message("the edges must be two lists of integers, two of text, or two of UUIDs; with two_mode they may differ");
    }
    KeyTypes *kept = copy_of(&types, sizeof types);
    if (!kept) return message("out of memory");
    kplex_scan_attach(scan, kept, sizeof types, free);
    kplex_scan_choose_keys(scan, kind_of(types.vertices), kind_of(types.items));
    return NULL;
}

static const char *add_rows(kplex_scan *scan, const Ends lists[3], int width, const char *flag) {
    idx_t count = lists[0].list.length;
    if (width == 3 && !is_integer(lists[2].key_type) && !is_real(lists[2].stored) && lists[2].key_type != DUCKDB_TYPE_SQLNULL) {
        return message("the weights must be a list of numbers");
    }
    for (int i = 1; i < width; i++) {
        if (lists[i].list.length != count) return message("there are %" PRIu64 " sources, but %" PRIu64 " %ss", count, lists[i].list.length, lists[i].role);
    }
    for (idx_t edge = 0; edge < count && (edge % EDGES_A_POLL || !(kplex_scan_error(scan) || is_interrupted(flag))); edge++) {
        int at = 2;
        const char *fault = width == 3 ? weigh(scan, &lists[2], edge) : NULL;
        if (!fault) fault = add_end(scan, &lists[at = 0], edge);
        if (!fault) fault = add_end(scan, &lists[at = 1], edge);
        if (fault && !kplex_scan_error(scan)) return message("row %" PRIu64 " of the edges has %s for its %s", edge + 1, fault, lists[at].role);
    }
    return failure(scan);
}

const char *add_edges(kplex_scan *scan, const duckdb_vector lists[3], idx_t row, const char *flag) {
    int width = lists[2] ? 3 : 2;
    Ends ends[3] = {0};
    const char *fault = NULL;
    for (int i = 0; i < width; i++) {
        ends[i] = ends_of((const char *[]){"source", "target", "weight"}[i], lists[i], row);
        if (!fault) fault = read_labels(&ends[i]);
    }
    if (!fault) fault = choose_keys(scan, ends[0].key_type, ends[1].key_type);
    if (!fault) fault = add_rows(scan, ends, width, flag);
    for (int i = 0; i < width; i++) ends_free(&ends[i]);
    return fault;
}
