/* Graphs that stay loaded between calls. A plugin has one store of them, which any thread may use.
 *
 * Each graph has an owner: any text by which the host tells its connections or users apart. Nothing
 * here shows one owner another's graphs, but all of them count against one cap. */
#ifndef KPLEX_KEPT_H
#define KPLEX_KEPT_H

#include <stdbool.h>

#include <kplex.h>

#ifdef __cplusplus
extern "C" {
#endif

enum { KEPT_LONGEST_NAME = 128 };
/* The setting of the hosts that have none of their own is this environment variable. */
#define KEPT_CAP_VARIABLE "KPLEX_MAX_KEPT_MEMORY"

/* A graph that has no edges may have no kind. */
typedef enum { KEYS_NONE, KEYS_INTEGER, KEYS_TEXT, KEYS_UUID } KeyKind;

/* A graph and its keys. It does not change once it is built, and lives until its last holder releases it. */
typedef struct GraphSnapshot {
    kplex_graph *graph;
    uint32_t vertices;
    uint64_t edges, bytes;
    bool is_mutual;

    KeyKind key_kind;
    /* As `kplex_graph_names` gives them, and otherwise the ids. */
    const char *names;
    const size_t *name_ends;
    const int64_t *ids;
    /* For a host that numbers its keys itself. */
    void *host_keys;
    void (*free_host_keys)(void *);

    /* These are set once it is kept. The time is in microseconds since 1970. */
    char *owner, name[KEPT_LONGEST_NAME + 1];
    int64_t loaded_at;

    size_t holders;
    struct GraphSnapshot *next;
} GraphSnapshot;

/* NULL if memory is short. */
GraphSnapshot *snapshot_new(void);
void snapshot_release(GraphSnapshot *snapshot);

/* Letters, digits and _, so never a query. */
bool kept_is_name(const char *text);
/* A number of bytes, perhaps followed by kB, MB, GB or TB. */
bool kept_parse_size(const char *text, uint64_t *bytes);

/* Keeps a snapshot in place of any of that name, unless all would then pass `cap`. It takes `owner`, which
 * is from malloc, if it succeeds. `*others` is what the other graphs hold. */
bool kept_add(GraphSnapshot *snapshot, char *owner, const char *name, uint64_t cap, uint64_t *others);
/* These give NULL, or a snapshot to release. */
GraphSnapshot *kept_find(const char *owner, const char *name);
/* The owner's first by name that comes after this one, which may be "". */
GraphSnapshot *kept_after(const char *owner, const char *name);
/* NULL matches every owner, or every name. Says whether there was such a graph. */
bool kept_drop(const char *owner, const char *name);

#ifdef __cplusplus
}
#endif

#endif
