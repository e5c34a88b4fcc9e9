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

static void append_string(sqlite3_str *json, char before, const char *name, size_t length) {
    sqlite3_str_append(json, (char[]){before, '"'}, 2);
    for (const char *text = name, *end = text + length, *plain; text < end; text++) {
        for (plain = text; text < end && (unsigned char)*text >= ' ' && *text != '"' && *text != '\\';) text++;
        sqlite3_str_append(json, plain, (int)(text - plain));
        if (text == end) break;
        sqlite3_str_appendf(json, *text < ' ' ? "\\u%04x" : "\\%c", *text);
    }
    sqlite3_str_append(json, "\"", 1);
}

static int give_members(Call *call, sqlite3_context *result, size_t column) {
    sqlite3_str *json = sqlite3_str_new(call->db);
    const kplex_snapshot *keys = kplex_scan_snapshot(call->scan);
    const int64_t *ids = call_key_type(call) == SQLITE_INTEGER ? kplex_snapshot_ids(keys) : NULL;
    size_t count, length;
    const uint32_t *members = kplex_scan_members(call->scan, column, &count);
    for (size_t i = 0; i < count; i++) {
        char digits[KPLEX_ID_ROOM];
        const char *name = ids ? NULL : kplex_snapshot_key(keys, members[i], digits, &length);
        if (ids) append_integer(json, i ? ',' : '[', ids[members[i]]);
        else append_string(json, i ? ',' : '[', name, length);
    }
    sqlite3_str_appendall(json, count ? "]" : "[]");
    int code = sqlite3_str_errcode(json), bytes = sqlite3_str_length(json);
    sqlite3_result_text(result, sqlite3_str_finish(json), bytes, sqlite3_free);
    return code;
}

static void give_key(const kplex_snapshot *keys, sqlite3_context *result, uint32_t vertex) {
    if (vertex == KPLEX_NO_VERTEX) {
        sqlite3_result_null(result);
    } else if (key_type_of(keys) == SQLITE_INTEGER) {
        sqlite3_result_int64(result, kplex_snapshot_ids(keys)[vertex]);
    } else {
        char digits[KPLEX_ID_ROOM];
        size_t length;
        const char *name = kplex_snapshot_key(keys, vertex, digits, &length);
        sqlite3_result_text(result, name, (int)length, SQLITE_TRANSIENT);
    }
}

int call_give_cell(Call *call, sqlite3_context *result, const kplex_field *field, size_t column) {
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_VERTICES: return give_members(call, result, column);
    case KPLEX_TYPE_VERTEX: give_key(kplex_scan_snapshot(call->scan), result, kplex_scan_number(call->scan, column)); break;
    case KPLEX_TYPE_ITEM: give_key(kplex_snapshot_items(kplex_scan_snapshot(call->scan)), result, kplex_scan_number(call->scan, column)); break;
    case KPLEX_TYPE_TEXT:
    case KPLEX_TYPE_WORD: sqlite3_result_text(result, kplex_scan_text(call->scan, column), -1, SQLITE_TRANSIENT); break;
    case KPLEX_TYPE_REAL: sqlite3_result_double(result, kplex_scan_real(call->scan, column)); break;
    default: sqlite3_result_int64(result, kplex_scan_integer(call->scan, column));
    }
    return SQLITE_OK;
}
