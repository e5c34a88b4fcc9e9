/* What the database plugins share: one call of a table function, from its options to its rows. The
 * functions, their options and their columns are the library's: see `kplex_question_at`.
 *
 *   rows_new, rows_set, rows_open_list      the arguments
 *   rows_begin, rows_add_ids or _names      the edges
 *   rows_next                               the rows
 *   rows_free                               at any point; it joins the threads
 *
 * No call blocks for long or calls back into the host, so a host may leave by longjmp or an exception
 * between any two. A call that returns false has failed, and `rows_message` says why. */
#ifndef KPLEX_ROWS_H
#define KPLEX_ROWS_H

#include <stdbool.h>

#include <kplex.h>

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

/* It is lent until the next call of `rows_next`, or for as long as the rows are kept. */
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

typedef enum { ROWS_ROW, ROWS_WAITING, ROWS_END, ROWS_FAILED } RowsStep;

typedef struct Rows Rows;

int rows_width(const kplex_question *question);
/* Each of the question's options in turn, and then NULL. */
const kplex_field *rows_option(const kplex_question *question, int index);
/* The KPLEX_TYPE of the option with this name, or 0. */
uint32_t rows_option_type(const kplex_question *question, const char *name);

/* NULL if memory is short. */
Rows *rows_new(const kplex_question *question);
void rows_free(Rows *rows);

bool rows_set(Rows *rows, const char *option, const char *value);
/* A list of keys, or of such lists, given as the host walks it. A key is a name, or an id in decimal.
 * Where several sets are wanted, a list of keys is one. */
bool rows_open_list(Rows *rows, const char *option);
bool rows_add_key(Rows *rows, const char *option, const char *key);
bool rows_close_list(Rows *rows, const char *option);

/* Ends the arguments. The threads and memory that they ask for are lowered to the caps, where 0 is none. */
bool rows_begin(Rows *rows, uint32_t thread_cap, uint64_t memory_cap);
bool rows_add_vertex(Rows *rows, int64_t id);
bool rows_add_ids(Rows *rows, int64_t source, int64_t target);
bool rows_add_names(Rows *rows, const char *source, const char *target);

/* Gives ROWS_WAITING about every 10 ms without a row: the host should then look for an interrupt. */
RowsStep rows_next(Rows *rows, RowsRow *row);
/* The id of each vertex, once there is a row. */
const int64_t *rows_ids(const Rows *rows);
/* A vertex's name, with no NUL after it. It is lent until the next call. */
const char *rows_name(Rows *rows, uint32_t vertex, size_t *length);
/* The vertex that has this key, or KPLEX_NO_VERTEX. */
uint32_t rows_find(const Rows *rows, const char *key);

/* Keeps the rows that have been given, until those before the latest table pass so many bytes. */
void rows_keep(Rows *rows, size_t bytes);
bool rows_are_kept(const Rows *rows);
/* Starts again from the first row, if they are kept. */
void rows_rewind(Rows *rows);

kplex_status rows_status(const Rows *rows);
const char *rows_message(const Rows *rows);
/* The library's error, if the failure was one. */
const kplex_error *rows_error(const Rows *rows);

#ifdef __cplusplus
}
#endif

#endif
