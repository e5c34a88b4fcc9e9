/* A call's graph: one that is kept, or one from edges, which a load then keeps. */
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "state.h"

#define DEFAULT_CAP "1GB"
/* Edges take more room while they are read than in the graph, since they may repeat. */
enum { BUILDER_SHARE = 4, BUILDER_ALLOWANCE = 16 << 20, TEXT_BATCH = 1 << 16 };

bool rows_begin(Rows *rows, uint32_t thread_cap, uint64_t memory_cap) {
    return CALL(kplex_call_set_caps, rows->call, thread_cap, memory_cap) && CALL(kplex_call_validate, rows->call) &&
           CALL(kplex_call_builder, rows->call, &rows->builder);
}

bool rows_begin_load(Rows *rows, uint32_t thread_cap, uint64_t memory_cap, RowsKeeping keeping) {
    if (!keeping.name || !kept_is_name(keeping.name)) {
        return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "a graph's name must be letters, digits and _, and at most %d bytes",
                         KEPT_LONGEST_NAME);
    }
    if (!kept_parse_size(keeping.cap && *keeping.cap ? keeping.cap : DEFAULT_CAP, &rows->cap)) {
        return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s must be a size, such as 500MB or 4GB", keeping.setting);
    }
    if (!rows->cap) rows->cap = UINT64_MAX;
    if (!(rows->owner = malloc(strlen(keeping.owner) + 1))) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    strcpy(rows->owner, keeping.owner);
    strcpy(rows->name, keeping.name);
    rows->cap_setting = keeping.setting;
    uint64_t bound = rows->cap < UINT64_MAX / 8 ? BUILDER_SHARE * rows->cap + BUILDER_ALLOWANCE : 0;
    rows->is_bound_by_cap = bound && (!memory_cap || bound < memory_cap);
    return rows_begin(rows, thread_cap, rows->is_bound_by_cap ? bound : memory_cap);
}

bool rows_blame_cap(Rows *rows) {
    if (rows->status != KPLEX_ERROR_OUT_OF_MEMORY || !rows->is_bound_by_cap) return false;
    return rows_fail(rows, KPLEX_ERROR_OUT_OF_MEMORY,
                     "the edges of \"%s\" do not fit in memory: %s allows %" PRIu64 " bytes for kept graphs", rows->name,
                     rows->cap_setting, rows->cap);
}

bool rows_use_kept(Rows *rows, const char *owner, const char *name) {
    GraphSnapshot *kept = kept_find(owner, name);
    if (!kept) {
        return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "no graph named \"%s\" is kept here: load it first",
                         kept_is_name(name) ? name : "?");
    }
    snapshot_release(rows->snapshot);
    rows->snapshot = kept;
    return !rows->is_mutual || kept->is_mutual ||
           rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "\"%s\" was loaded without mutual: give that option when you load it", name);
}

const GraphSnapshot *rows_snapshot(const Rows *rows) { return rows->snapshot; }

void rows_choose_keys(Rows *rows, KeyKind kind) { rows->snapshot->key_kind = kind; }

void rows_attach_keys(Rows *rows, void *keys, uint64_t bytes, void (*free_keys)(void *)) {
    rows->snapshot->host_keys = keys;
    rows->snapshot->free_host_keys = free_keys;
    rows->snapshot->bytes = bytes;
}

/* The builder takes all of a batch or none, so the name at fault is sought one edge at a time. */
static bool add_names(Rows *rows, const char *const *sources, const char *const *targets, size_t count) {
    kplex_status status = kplex_builder_add_named_edges(rows->builder, sources, targets, count, NULL);
    for (size_t i = 0; status != KPLEX_OK && i < count; i++) {
        if (CALL(kplex_builder_add_named_edges, rows->builder, sources + i, targets + i, 1)) continue;
        if (rows->status != KPLEX_ERROR_INVALID_ARGUMENT) return false;
        return rows_fail(rows, rows->status, "row %" PRIu64 " of the edges has a key that is not UTF-8", rows->flushed + i + 1);
    }
    return true;
}

static bool flush(Rows *rows) {
    const struct Batch *batch = rows->batch;
    size_t count = rows->buffered;
    if (!count) return true;
    bool is_added;
    switch (rows->snapshot->key_kind) {
    case KEYS_TEXT: is_added = add_names(rows, batch->sources.names, batch->targets.names, count); break;
    case KEYS_UUID:
        is_added = CALL(kplex_builder_add_uuid_edges, rows->builder, (const uint8_t *)&batch->sources, (const uint8_t *)&batch->targets, count);
        break;
    default: is_added = CALL(kplex_builder_add_edges, rows->builder, batch->sources.ids, batch->targets.ids, count);
    }
    rows->flushed += count;
    rows->buffered = rows->text_used = 0;
    return is_added || rows_blame_cap(rows);
}

static bool make_room(Rows *rows) {
    if (!rows->batch && !(rows->batch = malloc(sizeof *rows->batch))) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    return rows->buffered < EDGE_BATCH || flush(rows);
}

bool rows_add_vertex(Rows *rows, int64_t id) {
    return CALL(kplex_builder_add_vertices, rows->builder, &id, 1) || rows_blame_cap(rows);
}

bool rows_add_ids(Rows *rows, int64_t source, int64_t target) {
    if (!make_room(rows)) return false;
    rows->batch->sources.ids[rows->buffered] = source;
    rows->batch->targets.ids[rows->buffered++] = target;
    return true;
}

bool rows_add_uuids(Rows *rows, const uint8_t source[16], const uint8_t target[16]) {
    if (!make_room(rows)) return false;
    memcpy(rows->batch->sources.uuids[rows->buffered], source, 16);
    memcpy(rows->batch->targets.uuids[rows->buffered++], target, 16);
    return true;
}

static const char *copy_name(Rows *rows, RowsText name) {
    char *copy = memcpy(rows->text + rows->text_used, name.bytes, name.length);
    copy[name.length] = '\0';
    rows->text_used += name.length + 1;
    return copy;
}

bool rows_add_names(Rows *rows, RowsText source, RowsText target) {
    if (memchr(source.bytes, 0, source.length) || memchr(target.bytes, 0, target.length)) {
        return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "row %" PRIu64 " of the edges has a key with a NUL character",
                         rows->flushed + rows->buffered + 1);
    }
    size_t bytes = source.length + target.length + 2;
    if (!make_room(rows) || (bytes > rows->text_room - rows->text_used && !flush(rows))) return false;
    if (bytes > rows->text_room) {
        free(rows->text);
        rows->text_room = (rows->text = malloc(bytes + TEXT_BATCH)) ? bytes + TEXT_BATCH : 0;
        if (!rows->text) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    }
    rows->batch->sources.names[rows->buffered] = copy_name(rows, source);
    rows->batch->targets.names[rows->buffered++] = copy_name(rows, target);
    return true;
}

bool rows_end_edges(Rows *rows) {
    return flush(rows) && (CALL(kplex_builder_finish_start, rows->builder, &rows->job) || rows_blame_cap(rows));
}

static bool keep(Rows *rows) {
    uint64_t others;
    if (kept_add(rows->snapshot, rows->owner, rows->name, rows->cap, &others)) return rows->owner = NULL, true;
    return rows_fail(rows, KPLEX_ERROR_OUT_OF_MEMORY,
                     "\"%s\" needs %" PRIu64 " bytes of memory and other kept graphs hold %" PRIu64 ", but %s allows %" PRIu64,
                     rows->name, rows->snapshot->bytes, others, rows->cap_setting, rows->cap);
}

bool rows_take_graph(Rows *rows, const kplex_answer *built) {
    GraphSnapshot *made = rows->snapshot;
    uint64_t bytes;
    if (!CALL(kplex_answer_graph, built, &made->graph) ||
        !CALL(kplex_graph_vertex_count, made->graph, &made->vertices) || !CALL(kplex_graph_edge_count, made->graph, &made->edges) ||
        !CALL(kplex_graph_names, made->graph, &made->names, &made->name_ends) ||
        !(made->name_ends || CALL(kplex_graph_ids, made->graph, &made->ids)) || !rows_apply_names(rows) ||
        !CALL(kplex_graph_memory, made->graph, &bytes)) {
        return false;
    }
    made->bytes += bytes + sizeof *made;
    made->is_mutual = rows->is_mutual;
    return rows->question || keep(rows);
}
