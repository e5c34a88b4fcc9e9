#include "lookup.h"

#include <stdlib.h>

SQLITE_EXTENSION_INIT3

typedef struct LookupEntry {
    uint32_t vertex;
    RowsRow row;
} Entry;

static int compare_entries(const void *left, const void *right) {
    const Entry *a = left, *b = right;
    uint64_t first = a->row.table->before + a->row.at, second = b->row.table->before + b->row.at;
    return a->vertex != b->vertex ? (a->vertex > b->vertex) - (a->vertex < b->vertex) : (first > second) - (first < second);
}

int lookup_build(Lookup *lookup, Call *call, int column) {
    lookup_clear(lookup);
    RowsRow row;
    size_t count = 0;
    int code;
    rows_rewind(call->rows);
    while ((code = call_next(call, &row)) == SQLITE_OK && row.table && rows_are_held(call->rows)) count++;
    if (code != SQLITE_OK || !rows_are_held(call->rows)) return code;
    if (!(lookup->entries = sqlite3_malloc64((count + 1) * sizeof(Entry)))) return SQLITE_NOMEM;
    for (rows_rewind(call->rows); rows_next(call->rows, &row) == ROWS_ROW;) {
        uint32_t vertex = rows_number(row, column);
        if (vertex != KPLEX_NO_VERTEX) lookup->entries[lookup->length++] = (Entry){vertex, row};
    }
    qsort(lookup->entries, lookup->length, sizeof(Entry), compare_entries);
    lookup->column = column;
    lookup->is_built = true;
    return SQLITE_OK;
}

bool lookup_find(Lookup *lookup, Call *call, sqlite3_value *key) {
    int type = sqlite3_value_type(key);
    const char *name = type == call_key_type(call) ? (const char *)sqlite3_value_text(key) : NULL;
    if (!name && type != SQLITE_NULL) return false;
    uint32_t vertex = name ? rows_find(call->rows, name) : KPLEX_NO_VERTEX;
    size_t low = 0, high = lookup->length;
    while (low < high) {
        size_t middle = low + (high - low) / 2;
        if (lookup->entries[middle].vertex < vertex) low = middle + 1;
        else high = middle;
    }
    while (high < lookup->length && lookup->entries[high].vertex == vertex) high++;
    lookup->at = low;
    lookup->end = high;
    return true;
}

RowsRow lookup_next(Lookup *lookup) { return lookup->at < lookup->end ? lookup->entries[lookup->at++].row : (RowsRow){NULL, 0}; }

void lookup_clear(Lookup *lookup) {
    sqlite3_free(lookup->entries);
    *lookup = (Lookup){0};
}
