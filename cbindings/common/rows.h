/* What the database plugins share: one call of a table function, from its options to its rows. The
 * functions, their options and their columns are the library's: see `kplex_question_at`.
 *
 *   rows_new, rows_set, rows_open_list      the arguments
 *   rows_begin                              the caps
 *   rows_use_kept, or rows_add_ids...       the graph
 *   rows_next                               the rows
 *   rows_free                               at any point; it joins the threads
 *
 * A load is a call without a question. It has `rows_begin_load` and no rows, and at its end the graph is kept.
 *
 * No call blocks for long or calls back into the host, so a host may leave by longjmp or an exception
 * between any two. A call that returns false has failed, and `rows_message` says why. */
#ifndef KPLEX_ROWS_H
#define KPLEX_ROWS_H

#include "kept.h"

#ifdef __cplusplus
extern "C" {
#endif

/* Some rows, by column. Each integer fits in an `int64_t`. */
typedef struct RowsTable {
    size_t length;
    /* How many rows the earlier tables had. */
    uint64_t before;
    struct RowsColumn {
        const void *values;
        const uint64_t *offsets;
    } *columns;
    kplex_answer *answer;
    struct RowsTable *next;
} RowsTable;

/* It is lent until the next call of `rows_next`, or for as long as the rows are held. */
typedef struct {
    const RowsTable *table;
    size_t at;
} RowsRow;

static inline int64_t rows_integer(RowsRow row, int column) {
    return (int64_t)((const uint64_t *)row.table->columns[column].values)[row.at];
}

static inline double rows_real(RowsRow row, int column) { return ((const double *)row.table->columns[column].values)[row.at]; }

/* Of a vertex or a word. */
static inline uint32_t rows_number(RowsRow row, int column) {
    return ((const uint32_t *)row.table->columns[column].values)[row.at];
}

static inline const uint32_t *rows_members(RowsRow row, int column, size_t *count) {
    const uint64_t *bounds = row.table->columns[column].offsets + row.at;
    *count = (size_t)(bounds[1] - bounds[0]);
    return (const uint32_t *)row.table->columns[column].values + bounds[0];
}

/* UTF-8, which need have no NUL after it. */
typedef struct {
    const char *bytes;
    size_t length;
} RowsText;

typedef struct {
    const char *owner, *name;
    /* The name of the setting that caps all kept graphs, and its value: NULL for the default, or 0 for no cap. */
    const char *setting, *cap;
} RowsKeeping;

typedef enum { ROWS_ROW, ROWS_WAITING, ROWS_END, ROWS_FAILED } RowsStep;

typedef struct Rows Rows;

int rows_width(const kplex_question *question);
/* Each of the question's options in turn, and then NULL. */
const kplex_field *rows_option(const kplex_question *question, int index);
/* The KPLEX_TYPE of the option with this name, or 0. */
uint32_t rows_option_type(const kplex_question *question, const char *name);

/* NULL if memory is short. For a load, `question` is NULL. */
Rows *rows_new(const kplex_question *question);
void rows_free(Rows *rows);
const kplex_question *rows_question(const Rows *rows);

bool rows_set(Rows *rows, const char *option, const char *value);
/* A list of keys, or of such lists, given as the host walks it. A key is a name, or an id in decimal.
 * Where several sets are wanted, a list of keys is one. */
bool rows_open_list(Rows *rows, const char *option);
bool rows_add_key(Rows *rows, const char *option, const char *key);
bool rows_close_list(Rows *rows, const char *option);
/* For a planner: about how many rows the call would give on a graph of this size. */
double rows_guess(const Rows *rows, double vertices, double edges);

/* These end the arguments. The threads and memory that they ask for are lowered to the caps, where 0 is none. */
bool rows_begin(Rows *rows, uint32_t thread_cap, uint64_t memory_cap);
bool rows_begin_load(Rows *rows, uint32_t thread_cap, uint64_t memory_cap, RowsKeeping keeping);

bool rows_use_kept(Rows *rows, const char *owner, const char *name);
/* Comes before the first edge, and says which of the calls below gives them. */
void rows_choose_keys(Rows *rows, KeyKind kind);
bool rows_add_vertex(Rows *rows, int64_t id);
/* For a host whose ids are only numbers of its own: ties are broken by this name, and not by the id. */
bool rows_name_vertex(Rows *rows, int64_t id, RowsText name);
bool rows_add_ids(Rows *rows, int64_t source, int64_t target);
bool rows_add_names(Rows *rows, RowsText source, RowsText target);
bool rows_add_uuids(Rows *rows, const uint8_t source[16], const uint8_t target[16]);
/* Gives the snapshot what a host needs to turn ids back into its keys. */
void rows_attach_keys(Rows *rows, void *keys, uint64_t bytes, void (*free_keys)(void *));

/* Gives ROWS_WAITING about every 10 ms without a row: the host should then look for an interrupt. */
RowsStep rows_next(Rows *rows, RowsRow *row);
void rows_poll_every(Rows *rows, uint32_t milliseconds);
/* It is whole once there is a row, or a load has ended. */
const GraphSnapshot *rows_snapshot(const Rows *rows);
/* It is lent until the next call. */
RowsText rows_name(Rows *rows, uint32_t vertex);
void rows_uuid(Rows *rows, uint32_t vertex, uint8_t bytes[16]);
/* The vertex that has this key, or KPLEX_NO_VERTEX. */
uint32_t rows_find(const Rows *rows, const char *key);

/* Holds the rows that have been given, until those before the latest table pass so many bytes. */
void rows_hold(Rows *rows, size_t bytes);
bool rows_are_held(const Rows *rows);
/* Starts again from the first row, if they are held. */
void rows_rewind(Rows *rows);

/* The search's progress, or NULL if memory is short. It is kept only if this is first called before the search starts. */
const kplex_progress *rows_watch(Rows *rows);
/* How many threads the call may use, or 0 once it has ended. */
uint32_t rows_threads(const Rows *rows);
void rows_pause(Rows *rows, bool is_paused);

kplex_status rows_status(const Rows *rows);
const char *rows_message(const Rows *rows);
/* The library's error, if the failure was one. */
const kplex_error *rows_error(const Rows *rows);

#ifdef __cplusplus
}
#endif

#endif
