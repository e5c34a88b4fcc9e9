/* A load's edges, from a list of sources and a list of targets. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "values.h"

__extension__ typedef __int128 Wide;

/* With a sign. */
enum { MOST_DIGITS = 21 };

/* The sources, or the targets. */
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

static bool is_wide(duckdb_type key_type) { return key_type == DUCKDB_TYPE_UBIGINT || key_type == DUCKDB_TYPE_HUGEINT; }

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
    if (ends.key_type != DUCKDB_TYPE_INVALID) ends.items = values_of(items);
    if (ends.stored == DUCKDB_TYPE_ENUM) ends.stored = duckdb_enum_internal_type(ends.type);
    if (ends.stored == DUCKDB_TYPE_DECIMAL) {
        ends.stored = duckdb_decimal_internal_type(ends.type);
        for (int i = duckdb_decimal_scale(ends.type); i > 0; i--) ends.unit *= 10;
    }
    return ends;
}

static inline Wide stored_at(const Ends *ends, idx_t edge) {
    const void *data = ends->items.data;
    idx_t at = ends->list.offset + edge;
    switch (ends->stored) {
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
    if (ends->stored == DUCKDB_TYPE_UHUGEINT) huge.upper = huge.upper != 0;
    return huge.upper * ((Wide)1 << 64) + huge.lower;
}

static inline Wide integer_at(const Ends *ends, idx_t edge) { return ends->unit == 1 ? stored_at(ends, edge) : stored_at(ends, edge) / ends->unit; }

static Text in_decimal(Wide integer, char digits[MOST_DIGITS]) {
    char *end = digits + MOST_DIGITS, *start = end;
    uint64_t rest = (uint64_t)(integer < 0 ? -integer : integer);
    do *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (integer < 0) *--start = '-';
    return (Text){start, (size_t)(end - start)};
}

static Text name_at(const Ends *ends, idx_t edge, char digits[MOST_DIGITS]) {
    if (ends->labels) return (Text){ends->labels[stored_at(ends, edge)], strlen(ends->labels[stored_at(ends, edge)])};
    return ends->stored == DUCKDB_TYPE_VARCHAR ? text_at(ends->items, ends->list.offset + edge) : in_decimal(integer_at(ends, edge), digits);
}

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

/* It gives NULL, or else what is wrong with the key. The library's ids are signed, so one key that
 * passes them makes all the keys names, in decimal. */
static const char *check_key(const Ends *ends, idx_t edge, uint32_t *kind) {
    if (is_null(ends->items, ends->list.offset + edge)) return "NULL";
    if (!is_wide(ends->key_type)) return NULL;
    Wide key = integer_at(ends, edge);
    if (key * ends->unit != stored_at(ends, edge)) return "a fraction";
    if (key > INT64_MAX) *kind = KPLEX_KEYS_TEXT;
    return key < INT64_MIN || key > UINT64_MAX ? "a number of more than 64 bits" : NULL;
}

static kplex_status add_edge(kplex_scan *scan, uint32_t kind, const Ends *from, const Ends *to, idx_t edge) {
    uint64_t uuids[2][2];
    char digits[2][MOST_DIGITS];
    if (kind == KPLEX_KEYS_INTEGER) return kplex_scan_add_ids(scan, (int64_t)integer_at(from, edge), (int64_t)integer_at(to, edge));
    if (kind == KPLEX_KEYS_UUID) return kplex_scan_add_uuids(scan, uuid_at(from, edge, uuids[0]), uuid_at(to, edge, uuids[1]));
    Text source = name_at(from, edge, digits[0]), target = name_at(to, edge, digits[1]);
    return kplex_scan_add_names(scan, source.bytes, source.length, target.bytes, target.length);
}

static const char *add_ends(kplex_scan *scan, const Ends ends[2]) {
    const Ends *from = &ends[0], *to = &ends[1];
    duckdb_type key_type = common_key_type(from->key_type, to->key_type);
    if (key_type == DUCKDB_TYPE_INVALID) return message("the edges must be two lists of integers, two of text, or two of UUIDs");
    idx_t count = from->list.length;
    if (count != to->list.length) return message("there are %" PRIu64 " sources, but %" PRIu64 " targets", count, to->list.length);

    uint32_t kind = is_integer(key_type) ? KPLEX_KEYS_INTEGER : key_type == DUCKDB_TYPE_UUID ? KPLEX_KEYS_UUID : KPLEX_KEYS_TEXT;
    bool may_fail = from->items.validity || to->items.validity || is_wide(key_type);
    for (idx_t edge = 0; may_fail && edge < count; edge++) {
        for (int side = 0; side < 2; side++) {
            const char *fault = check_key(&ends[side], edge, &kind);
            if (fault) return message("row %" PRIu64 " of the edges has %s for its %s", edge + 1, fault, ends[side].role);
        }
    }
    duckdb_type *kept_type = copy_of(&key_type, sizeof key_type);
    if (!kept_type) return message("out of memory");
    kplex_scan_attach(scan, kept_type, sizeof key_type, free);
    kplex_scan_choose_keys(scan, kind);
    for (idx_t edge = 0; edge < count && add_edge(scan, kind, from, to, edge) == KPLEX_OK;) edge++;
    return failure(scan);
}

const char *add_edges(kplex_scan *scan, duckdb_vector sources, duckdb_vector targets, idx_t row) {
    Ends ends[2] = {ends_of("source", sources, row), ends_of("target", targets, row)};
    const char *fault = read_labels(&ends[0]);
    if (!fault) fault = read_labels(&ends[1]);
    if (!fault) fault = add_ends(scan, ends);
    ends_free(&ends[0]);
    ends_free(&ends[1]);
    return fault;
}
