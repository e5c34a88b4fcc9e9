/* A call's options, from DuckDB's values. */
#include "extension.h"

#include <string.h>

static size_t printed_length(duckdb_value value, idx_t times) {
    duckdb_value list = duckdb_create_list_value(duckdb_get_value_type(value), (duckdb_value[]){value, value}, times);
    char *text = list ? duckdb_get_varchar(list) : NULL;
    size_t length = text ? strlen(text) : times;
    duckdb_free(text);
    duckdb_destroy_value(&list);
    return length;
}

/* The API gives a value's text without its length. If that text ends early, so does that of the value twice over. */
bool has_nul(duckdb_value value) { return printed_length(value, 1) == printed_length(value, 2); }

static bool is_list(duckdb_value value) { return duckdb_get_type_id(duckdb_get_value_type(value)) == DUCKDB_TYPE_LIST; }

static const char *add_item(kplex_scan *scan, const char *option, duckdb_value item) {
    if (duckdb_is_null_value(item)) return message("%s holds a NULL", option);
    if (!is_list(item)) return add_key(scan, option, item);
    const char *fault = NULL;
    kplex_scan_open_list(scan, option);
    for (idx_t i = 0; !fault && i < duckdb_get_list_size(item); i++) {
        duckdb_value inner = duckdb_get_list_child(item, i);
        fault = add_item(scan, option, inner);
        duckdb_destroy_value(&inner);
    }
    kplex_scan_close_list(scan);
    return fault ? fault : failure(scan);
}

bool takes_keys(const kplex_field *option) { return kplex_field_type(option) == KPLEX_TYPE_VERTICES || kplex_field_type(option) == KPLEX_TYPE_SETS; }

const char *set_argument(kplex_scan *scan, const kplex_field *option, duckdb_value value) {
    const char *name = kplex_field_name(option);
    if (!value || duckdb_is_null_value(value)) return NULL;
    if (has_nul(value)) return message("%s cannot have a NUL character", name);
    if (takes_keys(option) && is_list(value)) return add_item(scan, name, value);
    char *text = duckdb_get_varchar(value);
    kplex_scan_set(scan, name, text);
    duckdb_free(text);
    return failure(scan);
}
