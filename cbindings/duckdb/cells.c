/* A row's cells in DuckDB's vectors. */
#include "extension.h"

duckdb_logical_type type_of_column(const kplex_field *field, KeyTypes types) {
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_INTEGER: return duckdb_create_logical_type(DUCKDB_TYPE_BIGINT);
    case KPLEX_TYPE_REAL: return duckdb_create_logical_type(DUCKDB_TYPE_DOUBLE);
    case KPLEX_TYPE_VERTEX: return duckdb_create_logical_type(types.vertices);
    case KPLEX_TYPE_ITEM: return duckdb_create_logical_type(types.items);
    case KPLEX_TYPE_VERTICES: return list_of(duckdb_create_logical_type(types.vertices));
    default: return duckdb_create_logical_type(DUCKDB_TYPE_VARCHAR);
    }
}

Column column_open(const kplex_field *field, duckdb_vector vector, const kplex_scan *scan) {
    bool is_item = kplex_field_type(field) == KPLEX_TYPE_ITEM;
    const kplex_snapshot *graph = is_item ? kplex_snapshot_items(kplex_scan_snapshot(scan)) : kplex_scan_snapshot(scan);
    return (Column){.type = kplex_field_type(field), .vector = vector, .data = duckdb_vector_get_data(vector), .graph = graph,
                    .key_type = is_item ? key_types_of(scan).items : key_types_of(scan).vertices, .ids = kplex_snapshot_ids(graph)};
}

/* DuckDB holds a UUID as a signed number, with its first bit turned over. */
static duckdb_hugeint uuid_of(const Column *column, uint32_t vertex) {
    uint8_t bytes[16];
    uint64_t upper = 0, lower = 0;
    kplex_snapshot_uuid(column->graph, vertex, bytes);
    for (int i = 0; i < 8; i++) upper = upper << 8 | bytes[i], lower = lower << 8 | bytes[8 + i];
    return (duckdb_hugeint){.lower = lower, .upper = (int64_t)(upper ^ UINT64_C(1) << 63)};
}

static Text name_of(const Column *column, uint32_t vertex, char digits[KPLEX_ID_ROOM]) {
    Text name;
    name.bytes = kplex_snapshot_key(column->graph, vertex, digits, &name.length);
    return name;
}

/* The library has it as a name if any of the graph's keys is too large for an id. */
static duckdb_hugeint integer_of(const Column *column, uint32_t vertex) {
    if (column->ids) return (duckdb_hugeint){.lower = (uint64_t)column->ids[vertex], .upper = -(column->ids[vertex] < 0)};
    char digits[KPLEX_ID_ROOM];
    Text name = name_of(column, vertex, digits);
    bool is_negative = name.bytes[0] == '-';
    uint64_t size = 0;
    for (size_t i = is_negative; i < name.length; i++) size = 10 * size + (uint64_t)(name.bytes[i] - '0');
    return (duckdb_hugeint){.lower = is_negative ? -size : size, .upper = -is_negative};
}

static void write_keys(const Column *column, duckdb_vector vector, void *data, idx_t at, const uint32_t *vertices, size_t count) {
    for (size_t i = 0; i < count; i++) {
        if (column->key_type == DUCKDB_TYPE_BIGINT) {
            ((int64_t *)data)[at + i] = column->ids[vertices[i]];
        } else if (column->key_type == DUCKDB_TYPE_UBIGINT) {
            ((uint64_t *)data)[at + i] = integer_of(column, vertices[i]).lower;
        } else if (column->key_type == DUCKDB_TYPE_HUGEINT) {
            ((duckdb_hugeint *)data)[at + i] = integer_of(column, vertices[i]);
        } else if (column->key_type == DUCKDB_TYPE_UUID) {
            ((duckdb_hugeint *)data)[at + i] = uuid_of(column, vertices[i]);
        } else {
            char digits[KPLEX_ID_ROOM];
            Text name = name_of(column, vertices[i], digits);
            duckdb_vector_assign_string_element_len(vector, at + i, name.bytes, name.length);
        }
    }
}

static bool write_members(Column *column, idx_t at, const kplex_scan *scan, size_t number) {
    size_t count;
    const uint32_t *members = kplex_scan_members(scan, number, &count);
    if (column->length + count > column->room) {
        /* Growing keeps only the items that the list is known to have. */
        column_close(column);
        column->room = 2 * (column->length + count);
        if (duckdb_list_vector_reserve(column->vector, column->room) != DuckDBSuccess) return false;
        column->items = duckdb_list_vector_get_child(column->vector);
        column->item_data = duckdb_vector_get_data(column->items);
    }
    ((duckdb_list_entry *)column->data)[at] = (duckdb_list_entry){column->length, count};
    write_keys(column, column->items, column->item_data, column->length, members, count);
    column->length += count;
    return true;
}

bool column_write(Column *column, idx_t at, const kplex_scan *scan, size_t number) {
    switch (column->type) {
    case KPLEX_TYPE_VERTICES: return write_members(column, at, scan, number);
    case KPLEX_TYPE_INTEGER: ((int64_t *)column->data)[at] = kplex_scan_integer(scan, number); break;
    case KPLEX_TYPE_REAL: ((double *)column->data)[at] = kplex_scan_real(scan, number); break;
    case KPLEX_TYPE_TEXT:
    case KPLEX_TYPE_WORD: duckdb_vector_assign_string_element(column->vector, at, kplex_scan_text(scan, number)); break;
    default:
        if (kplex_scan_number(scan, number) == KPLEX_NO_VERTEX) column_write_null(column, at);
        else write_keys(column, column->vector, column->data, at, &(uint32_t){kplex_scan_number(scan, number)}, 1);
    }
    return true;
}

void column_write_null(Column *column, idx_t at) {
    if (column->type == KPLEX_TYPE_VERTICES) ((duckdb_list_entry *)column->data)[at] = (duckdb_list_entry){0, 0};
    duckdb_vector_ensure_validity_writable(column->vector);
    duckdb_validity_set_row_invalid(duckdb_vector_get_validity(column->vector), at);
}

void column_close(Column *column) {
    if (column->length) duckdb_list_vector_set_size(column->vector, column->length);
}
