/* The names of vertices that a host knows by numbers of its own. The library breaks ties by them. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "state.h"

enum { LONGEST_ID = sizeof "-9223372036854775808" };

typedef struct NamedVertex {
    int64_t id;
    size_t start, length;
} NamedVertex;

bool rows_name_vertex(Rows *rows, int64_t id, RowsText name) {
    VertexNames *names = &rows->vertex_names;
    NamedVertex *vertices = rows_with_room(names->vertices, &names->vertex_room, (names->count + 1) * sizeof *vertices);
    if (vertices) names->vertices = vertices;
    char *text = rows_with_room(names->text, &names->text_room, names->length + name.length);
    if (text) names->text = text;
    if (!vertices || !text) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    vertices[names->count++] = (NamedVertex){id, names->length, name.length};
    memcpy(text + names->length, name.bytes, name.length);
    names->length += name.length;
    return true;
}

void rows_drop_names(Rows *rows) {
    free(rows->vertex_names.vertices);
    free(rows->vertex_names.text);
    rows->vertex_names = (VertexNames){0};
}

bool rows_apply_names(Rows *rows) {
    const VertexNames *names = &rows->vertex_names;
    GraphSnapshot *made = rows->snapshot;
    if (!names->count || !made->vertices) return true;
    const NamedVertex **named = calloc(made->vertices, sizeof *named);
    size_t *ends = malloc(made->vertices * sizeof *ends), unnamed = made->vertices, length = 0;
    for (const NamedVertex *each = names->vertices; named && each < names->vertices + names->count; each++) {
        uint32_t vertex;
        if (kplex_graph_find_id(made->graph, each->id, &vertex, NULL) != KPLEX_OK) continue;
        unnamed -= !named[vertex];
        named[vertex] = each;
    }
    char *text = named && ends ? malloc(names->length + unnamed * LONGEST_ID + 1) : NULL;
    for (uint32_t vertex = 0; text && vertex < made->vertices; ends[vertex++] = length) {
        if (named[vertex]) memcpy(text + length, names->text + named[vertex]->start, named[vertex]->length);
        length += named[vertex] ? named[vertex]->length : (size_t)sprintf(text + length, "%" PRId64, made->ids[vertex]);
    }
    kplex_graph *keyed = NULL;
    bool is_keyed = text ? CALL(kplex_graph_with_keys, made->graph, text, ends, made->vertices, &keyed) : rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    free(named);
    free(ends);
    free(text);
    rows_drop_names(rows);
    if (!is_keyed) return false;
    kplex_graph_free(made->graph);
    made->graph = keyed;
    return CALL(kplex_graph_ids, made->graph, &made->ids);
}
