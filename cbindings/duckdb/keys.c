/* A key that an argument gives, in the type of the graph's keys. */
#include "extension.h"

#include <string.h>

KeyTypes key_types_of(const kplex_scan *scan) { return *(const KeyTypes *)kplex_snapshot_attachment(kplex_scan_snapshot(scan)); }

bool is_integer(duckdb_type type) {
    /* The types from TINYINT to UBIGINT have consecutive numbers. */
    return (type >= DUCKDB_TYPE_TINYINT && type <= DUCKDB_TYPE_UBIGINT) || type == DUCKDB_TYPE_HUGEINT || type == DUCKDB_TYPE_UHUGEINT;
}

/* NULL if DuckDB's cast fails. The API has no cast that says so, but a new list casts its items. */
static duckdb_value cast(duckdb_value value, duckdb_logical_type type) {
    duckdb_value list = duckdb_create_list_value(type, &value, 1), item = list ? duckdb_get_list_child(list, 0) : NULL;
    duckdb_destroy_value(&list);
    return item;
}

/* A cast rounds a fraction. */
static bool is_rounded(duckdb_value given, duckdb_value key) {
    duckdb_value back = cast(key, duckdb_get_value_type(given));
    char *before = duckdb_get_varchar(given), *after = back ? duckdb_get_varchar(back) : NULL;
    bool differs = !before || !after || strcmp(before, after);
    duckdb_free(before);
    duckdb_free(after);
    duckdb_destroy_value(&back);
    return differs;
}

/* From there on, it stands for several integers. */
static bool is_below(duckdb_value real, double bound) { return -bound < duckdb_get_double(real) && duckdb_get_double(real) < bound; }

/* Only text can name a text key: DuckDB takes the number 7 to equal both '7' and '007'. */
static bool names_one_key(duckdb_value given, duckdb_value key, duckdb_type key_type) {
    duckdb_type type = duckdb_get_type_id(duckdb_get_value_type(given));
    if (type == key_type || type == DUCKDB_TYPE_VARCHAR || type == DUCKDB_TYPE_ENUM) return true;
    if (!is_integer(key_type)) return false;
    if (type == DUCKDB_TYPE_DECIMAL || (type == DUCKDB_TYPE_DOUBLE && is_below(given, 0x1p53)) || (type == DUCKDB_TYPE_FLOAT && is_below(given, 0x1p24))) {
        return !is_rounded(given, key);
    }
    return is_integer(type);
}

static const char *wanted(duckdb_type key_type) {
    switch (key_type) {
    case DUCKDB_TYPE_VARCHAR: return "text";
    case DUCKDB_TYPE_UUID: return "a UUID";
    case DUCKDB_TYPE_UBIGINT: return "exactly a UBIGINT";
    case DUCKDB_TYPE_HUGEINT: return "exactly a HUGEINT";
    default: return "exactly a BIGINT";
    }
}

const char *add_key(kplex_scan *scan, const char *option, duckdb_value given) {
    duckdb_type key_type = key_types_of(scan).vertices;
    duckdb_logical_type type = duckdb_create_logical_type(key_type);
    duckdb_value key = cast(given, type);
    bool is_key = key && names_one_key(given, key, key_type);
    char *text = duckdb_get_varchar(is_key ? key : given);
    const char *fault = !text    ? message("out of memory")
                        : is_key ? (kplex_scan_add_key(scan, text), failure(scan))
                                 : message("%s holds a key that is not %s, as the graph's keys are: %s", option, wanted(key_type), text);
    duckdb_free(text);
    duckdb_destroy_value(&key);
    duckdb_destroy_logical_type(&type);
    return fault;
}
