/* A row's cells as SQLite's values. A list of vertices is a JSON array of their keys. */
#include "call.h"

SQLITE_EXTENSION_INIT3

static void append_integer(sqlite3_str *json, char before, int64_t id) {
    char digits[24], *start = digits + sizeof digits;
    uint64_t rest = id < 0 ? -(uint64_t)id : (uint64_t)id;
    do *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (id < 0) *--start = '-';
    *--start = before;
    sqlite3_str_append(json, start, (int)(digits + sizeof digits - start));
}

static void append_string(sqlite3_str *json, char before, RowsText name) {
    sqlite3_str_append(json, (char[]){before, '"'}, 2);
    for (const char *text = name.bytes, *end = text + name.length, *plain; text < end; text++) {
        for (plain = text; text < end && (unsigned char)*text >= ' ' && *text != '"' && *text != '\\';) text++;
        sqlite3_str_append(json, plain, (int)(text - plain));
        if (text == end) break;
        sqlite3_str_appendf(json, *text < ' ' ? "\\u%04x" : "\\%c", *text);
    }
    sqlite3_str_append(json, "\"", 1);
}

static int give_members(Call *call, sqlite3_context *result, RowsRow row, int column) {
    sqlite3_str *json = sqlite3_str_new(call->db);
    size_t count;
    const uint32_t *members = rows_members(row, column, &count);
    const GraphSnapshot *keys = rows_snapshot(call->rows);
    for (size_t i = 0; i < count; i++) {
        if (keys->key_kind == KEYS_INTEGER) append_integer(json, i ? ',' : '[', keys->ids[members[i]]);
        else append_string(json, i ? ',' : '[', rows_name(call->rows, members[i]));
    }
    sqlite3_str_appendall(json, count ? "]" : "[]");
    int code = sqlite3_str_errcode(json), bytes = sqlite3_str_length(json);
    sqlite3_result_text(result, sqlite3_str_finish(json), bytes, sqlite3_free);
    return code;
}

static void give_key(Call *call, sqlite3_context *result, uint32_t vertex) {
    if (vertex == KPLEX_NO_VERTEX) {
        sqlite3_result_null(result);
    } else if (call_key_type(call) == SQLITE_INTEGER) {
        sqlite3_result_int64(result, rows_snapshot(call->rows)->ids[vertex]);
    } else {
        RowsText name = rows_name(call->rows, vertex);
        sqlite3_result_text(result, name.bytes, (int)name.length, SQLITE_TRANSIENT);
    }
}

int call_give_cell(Call *call, sqlite3_context *result, const kplex_field *field, RowsRow row, int column) {
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_VERTICES: return give_members(call, result, row, column);
    case KPLEX_TYPE_VERTEX: give_key(call, result, rows_number(row, column)); break;
    case KPLEX_TYPE_WORD: sqlite3_result_text(result, kplex_field_word(field, rows_number(row, column)), -1, SQLITE_STATIC); break;
    case KPLEX_TYPE_REAL: sqlite3_result_double(result, rows_real(row, column)); break;
    default: sqlite3_result_int64(result, rows_integer(row, column));
    }
    return SQLITE_OK;
}
