/* The inside of a call, which options.c, edges.c, names.c and rows.c share. */
#ifndef KPLEX_STATE_H
#define KPLEX_STATE_H

#include "rows.h"

enum { EDGE_BATCH = 1024 };

typedef enum { READING, BUILDING, SEARCHING, ENDED } Stage;

/* From `rows_name_vertex`. The rooms are in bytes. */
typedef struct {
    struct NamedVertex *vertices;
    char *text;
    size_t count, length, vertex_room, text_room;
} VertexNames;

struct Rows {
    /* NULL for a load. */
    const kplex_question *question;
    kplex_call *call;
    Stage stage;
    uint32_t poll_ms;
    bool is_mutual;

    /* The list of keys that is being given: how deep it is open, and whether it has held a list. */
    char **keys;
    size_t key_count, key_room;
    int depth;
    bool is_nested;

    /* The edges that have not gone to the builder yet, and how many have. The names point into `text`. */
    struct Batch {
        union {
            int64_t ids[EDGE_BATCH];
            const char *names[EDGE_BATCH];
            uint8_t uuids[EDGE_BATCH][16];
        } sources, targets;
    } *batch;
    size_t buffered;
    uint64_t flushed;
    char *text;
    size_t text_used, text_room;
    VertexNames vertex_names;

    /* Where a load is to be kept, and whether it is the cap that limits its builder. */
    char *owner, name[KEPT_LONGEST_NAME + 1];
    const char *cap_setting;
    uint64_t cap;
    bool is_bound_by_cap;

    kplex_builder *builder;
    GraphSnapshot *snapshot;
    kplex_job *job;
    kplex_progress *progress;

    /* The tables that are held, and the next row to give. */
    RowsTable *first, *last;
    RowsRow next;
    size_t room_to_hold;
    char digits[24];

    kplex_error *error;
    kplex_status status;
    char message[512];
};

/* These say whether all is well. */
__attribute__((format(printf, 3, 4))) bool rows_fail(Rows *rows, kplex_status status, const char *format, ...);
bool rows_ok(Rows *rows, kplex_status status);
#define CALL(function, ...) rows_ok(rows, function(__VA_ARGS__, &rows->error))

/* Grows an array to hold so many bytes, which `room` counts. NULL if memory is short, and it is then as it was. */
void *rows_with_room(void *array, size_t *room, size_t bytes);
void rows_drop_keys(Rows *rows);
/* Gives the snapshot's graph the names of its vertices, if there are any. */
bool rows_apply_names(Rows *rows);
void rows_drop_names(Rows *rows);
/* Starts the job that builds the graph. */
bool rows_end_edges(Rows *rows);
/* Takes the graph from that job's answer, and keeps it if this is a load. */
bool rows_take_graph(Rows *rows, const kplex_answer *built);
/* Rewords a builder's failure if the cap on kept graphs caused it. It gives false. */
bool rows_blame_cap(Rows *rows);

#endif
