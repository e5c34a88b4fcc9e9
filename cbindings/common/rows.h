/* What the database plugins share: one call of a table function, from its options to its rows.
 *
 *   rows_new, rows_set and rows_require      the arguments
 *   rows_begin, rows_add_ids or _names       the edges
 *   rows_next                                the rows
 *   rows_free                                at any point; it joins the threads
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

typedef enum { ASK_PLEXES, ASK_COUNT, ASK_SIZES, ASK_VERTICES, ASK_LARGEST, ASK_COMMUNITIES, ASK_KINDS } Question;

typedef enum { CELL_NUMBER, CELL_VERTEX, CELL_MEMBERS } CellKind;

enum { ROWS_MAX_COLUMNS = 3 };

/* A table function as its users see it. */
typedef struct {
    const char *name;
    /* The option that only this function has, or NULL. */
    const char *own_option;
    int width;
    struct {
        const char *name;
        CellKind kind;
    } columns[ROWS_MAX_COLUMNS];
} RowsFunction;

extern const RowsFunction rows_functions[ASK_KINDS];

/* The cell of a CELL_MEMBERS column is the number of `members`, which are lent until the next row. */
typedef struct {
    int64_t cells[ROWS_MAX_COLUMNS];
    const uint32_t *members;
} RowsRow;

typedef enum { ROWS_ROW, ROWS_WAITING, ROWS_END, ROWS_FAILED } RowsStep;

typedef struct Rows Rows;

/* NULL if memory is short. */
Rows *rows_new(Question question);
void rows_free(Rows *rows);

/* Sets k, min_size or a numeric or boolean option, by the name that users know. */
bool rows_set(Rows *rows, const char *option, int64_t value);
/* Keeps only the plexes that hold this key: a name, or an id in decimal. No plex holds an unknown key. */
bool rows_require(Rows *rows, const char *key);

/* Ends the arguments. The threads and memory that they ask for are lowered to the caps, where 0 is none. */
bool rows_begin(Rows *rows, int64_t thread_cap, int64_t memory_cap);
bool rows_add_ids(Rows *rows, int64_t source, int64_t target);
bool rows_add_names(Rows *rows, const char *source, const char *target);

/* Gives ROWS_WAITING about every 10 ms without a row: the host should then look for an interrupt. */
RowsStep rows_next(Rows *rows, RowsRow *row);
/* The id of each vertex, once there is a row. */
const int64_t *rows_ids(const Rows *rows);
/* A vertex's name, lent until the next call. NULL on failure. */
const char *rows_name(Rows *rows, uint32_t vertex, size_t *length);

kplex_status rows_status(const Rows *rows);
const char *rows_message(const Rows *rows);

#ifdef __cplusplus
}
#endif

#endif
