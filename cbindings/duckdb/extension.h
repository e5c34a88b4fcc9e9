/* What the parts of the DuckDB extension share. It uses the C API of version 1.2.0, which later ones keep. */
#ifndef KPLEX_DUCKDB_EXTENSION_H
#define KPLEX_DUCKDB_EXTENSION_H

#define DUCKDB_EXTENSION_NAME kplex
#define DUCKDB_EXTENSION_API_VERSION_MAJOR 1
#define DUCKDB_EXTENSION_API_VERSION_MINOR 2
#define DUCKDB_EXTENSION_API_VERSION_PATCH 0
#include <duckdb_extension.h>

#include <kplex.h>

DUCKDB_EXTENSION_EXTERN

/* That API knows no connection, so kept graphs belong to the database. */
typedef struct {
    char owner[24];
    /* From `find_interrupt_flag`. */
    size_t flag_offset;
} Database;

/* UTF-8, which need have no NUL after it. */
typedef struct {
    const char *bytes;
    size_t length;
} Text;

/* shorthand.c. A function's own copy of some data, for which `free` will do. NULL if memory is short. */
void *copy_of(const void *data, size_t size);
/* "kplex: " and the text. It is lent until this thread's next call. */
__attribute__((format(printf, 1, 2))) const char *message(const char *format, ...);
/* NULL, or else the message of a scan that has failed. */
const char *failure(const kplex_scan *scan);
/* These destroy the types and functions that they are given. */
void add_column(duckdb_bind_info bind, const char *name, duckdb_logical_type type);
duckdb_logical_type list_of(duckdb_logical_type item);
duckdb_scalar_function new_scalar(const char *name, duckdb_type result, duckdb_scalar_function_t run);
void add_parameter(duckdb_scalar_function function, duckdb_logical_type type);
bool register_scalar(duckdb_connection connection, duckdb_scalar_function function);
bool register_table(duckdb_connection connection, duckdb_table_function function);

/* arguments.c, keys.c and lists.c. These three give NULL, or else why they failed. Keys need the call's graph first. */
const char *set_argument(kplex_scan *scan, const kplex_field *option, duckdb_value value);
const char *add_key(kplex_scan *scan, const char *option, duckdb_value given);
/* `lists` are the sources, the targets and the weights, which may be NULL. It ends early if the `flag` is set. */
const char *add_edges(kplex_scan *scan, const duckdb_vector lists[3], idx_t row, const char *flag);
/* options.c. Sets an option for each field of a struct. */
const char *set_options(kplex_scan *scan, duckdb_vector fields, idx_t row);
bool has_nul(duckdb_value value);
bool takes_keys(const kplex_field *option);
bool is_integer(duckdb_type type);
/* Those of a graph's vertices and of its items: BIGINT, UBIGINT, HUGEINT, VARCHAR or UUID. */
typedef struct {
    duckdb_type vertices, items;
} KeyTypes;
KeyTypes key_types_of(const kplex_scan *scan);

/* cells.c */
typedef struct {
    uint32_t type;
    duckdb_vector vector;
    void *data;
    const kplex_snapshot *graph;
    duckdb_type key_type;
    /* NULL unless all the keys are signed integers. */
    const int64_t *ids;
    /* For a list: its items, how many there are, and for how many there is room. */
    duckdb_vector items;
    void *item_data;
    idx_t length, room;
} Column;
duckdb_logical_type type_of_column(const kplex_field *field, KeyTypes types);
Column column_open(const kplex_field *field, duckdb_vector vector, const kplex_scan *scan);
/* False if memory is short. */
bool column_write(Column *column, idx_t at, const kplex_scan *scan, size_t number);
void column_write_null(Column *column, idx_t at);
void column_close(Column *column);

/* questions.c and graphs.c */
bool add_question(duckdb_connection connection, const Database *database, const kplex_question *question);
bool add_kept_graphs(duckdb_connection connection, const Database *database);

/* interrupts.c */
size_t find_interrupt_flag(duckdb_connection own);
/* NULL if it was not found. */
const char *interrupt_flag(const Database *database, duckdb_bind_info bind);
/* The same for a scalar function, which must have been watched before it was registered. */
void watch_scalar(const Database *database, duckdb_scalar_function function);
const char *scalar_interrupt_flag(const Database *database, duckdb_function_info info);
bool is_interrupted(const char *flag);
bool add_macros_function(duckdb_connection connection);

#endif
