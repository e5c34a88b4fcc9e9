/* The questions as table functions. */
#include "extension.h"

#include <stdlib.h>

/* DuckDB goes back to its client after some fifty chunks, so ticks must come often. */
enum { POLL_MS = 1 };

typedef struct {
    Database database;
    const kplex_question *question;
} Function;

/* A prepared statement may run long after it was bound, and many times, so this holds no graph. */
typedef struct {
    Function function;
    char *graph;
    duckdb_type key_type;
    bool wants_ticks;
    const char *interrupt_flag;
    int option_count;
    duckdb_value options[];
} Bound;

static void bound_free(void *data) {
    Bound *bound = data;
    for (int i = 0; i < bound->option_count; i++) duckdb_destroy_value(&bound->options[i]);
    duckdb_free(bound->graph);
    free(bound);
}

/* One run of a bound call. */
typedef struct {
    Rows *rows;
    int width;
    /* Only the columns that the statement reads are written. */
    idx_t wanted[];
} Running;

static void running_free(void *data) {
    Running *running = data;
    rows_free(running->rows);
    free(running);
}

/* These give NULL, or else why they failed. */

static const char *set_arguments(const Bound *bound, Rows *rows, bool are_keys) {
    const char *fault = NULL;
    for (int i = 0; !fault && i < bound->option_count; i++) {
        const kplex_field *option = rows_option(bound->function.question, i);
        if (takes_keys(option) == are_keys) fault = set_argument(rows, option, bound->options[i]);
    }
    return fault;
}

/* The graph is checked against the options, and the keys against the graph. */
static const char *open_call(const Bound *bound, Rows *rows) {
    const char *fault = rows ? set_arguments(bound, rows, false) : message("out of memory");
    if (!fault) fault = failure(rows, rows_use_kept(rows, bound->function.database.owner, bound->graph));
    return fault ? fault : set_arguments(bound, rows, true);
}

static const char *read_arguments(Bound *bound, duckdb_bind_info info) {
    duckdb_value graph = duckdb_bind_get_parameter(info, 0), ticks = duckdb_bind_get_named_parameter(info, "ticks");
    bound->graph = duckdb_is_null_value(graph) || has_nul(graph) ? NULL : duckdb_get_varchar(graph);
    bound->wants_ticks = ticks && !duckdb_is_null_value(ticks) && duckdb_get_bool(ticks);
    duckdb_destroy_value(&graph);
    duckdb_destroy_value(&ticks);
    if (!bound->graph || !kept_is_name(bound->graph)) {
        return message("the first argument must name a graph, as made by SET VARIABLE edges = (SELECT kplex_load('g', list(src), list(dst)) FROM knows)");
    }
    for (int i = 0; i < bound->option_count; i++) {
        const kplex_field *option = rows_option(bound->function.question, i);
        bound->options[i] = kplex_field_place(option) == KPLEX_REQUIRED ? duckdb_bind_get_parameter(info, (idx_t)i + 1)
                                                                        : duckdb_bind_get_named_parameter(info, kplex_field_name(option));
    }
    return NULL;
}

static void bind(duckdb_bind_info info) {
    const Function *function = duckdb_bind_get_extra_info(info);
    int count = 0;
    while (rows_option(function->question, count)) count++;
    Bound *bound = calloc(1, sizeof *bound + (size_t)count * sizeof(duckdb_value));
    if (!bound) {
        duckdb_bind_set_error(info, message("out of memory"));
        return;
    }
    *bound = (Bound){.function = *function, .option_count = count, .interrupt_flag = interrupt_flag(&function->database, info)};
    duckdb_bind_set_bind_data(info, bound, bound_free);
    Rows *rows = rows_new(function->question);
    const char *fault = read_arguments(bound, info);
    if (fault || (fault = open_call(bound, rows))) {
        duckdb_bind_set_error(info, fault);
    } else {
        const GraphSnapshot *graph = rows_snapshot(rows);
        const kplex_field *column;
        bound->key_type = key_type_of(rows);
        for (size_t i = 0; (column = kplex_question_column(function->question, i)); i++) {
            add_column(info, kplex_field_name(column), type_of_column(column, bound->key_type));
        }
        duckdb_bind_set_cardinality(info, (idx_t)rows_guess(rows, graph->vertices, (double)graph->edges), false);
    }
    rows_free(rows);
}

static const char *start(const Bound *bound, Rows *rows) {
    const char *fault = open_call(bound, rows);
    if (fault) return fault;
    if (key_type_of(rows) != bound->key_type) {
        return message("\"%s\" now has keys of another type: prepare the statement again", bound->graph);
    }
    rows_poll_every(rows, POLL_MS);
    return failure(rows, rows_begin(rows, 0, 0));
}

static void init(duckdb_init_info info) {
    const Bound *bound = duckdb_init_get_bind_data(info);
    idx_t width = duckdb_init_get_column_count(info);
    Running *running = malloc(sizeof *running + width * sizeof(idx_t));
    if (!running) {
        duckdb_init_set_error(info, message("out of memory"));
        return;
    }
    *running = (Running){rows_new(bound->function.question), (int)width};
    duckdb_init_set_init_data(info, running, running_free);
    const char *fault = NULL;
    for (idx_t i = 0; i < width; i++) {
        running->wanted[i] = duckdb_init_get_column_index(info, i);
        if (!kplex_question_column(bound->function.question, running->wanted[i])) fault = message("the function has no virtual columns");
    }
    if (!fault) fault = start(bound, running->rows);
    if (fault) duckdb_init_set_error(info, fault);
}

static void scan(duckdb_function_info info, duckdb_data_chunk chunk) {
    const Bound *bound = duckdb_function_get_bind_data(info);
    const Running *running = duckdb_function_get_init_data(info);
    Rows *rows = running->rows;
    int width = running->width;
    Column columns[width];
    for (int i = 0; i < width; i++) {
        columns[i] = column_open(kplex_question_column(bound->function.question, running->wanted[i]), duckdb_data_chunk_get_vector(chunk, (idx_t)i));
    }
    idx_t count = 0, room = duckdb_vector_size();
    bool has_memory = true;
    RowsStep step;
    RowsRow row;
    do {
        if ((step = rows_next(rows, &row)) == ROWS_ROW) {
            for (int i = 0; i < width; i++) has_memory &= column_write(&columns[i], count, rows, row, (int)running->wanted[i]);
            count++;
        } else if (step == ROWS_WAITING && !count && (bound->wants_ticks || is_interrupted(bound->interrupt_flag))) {
            for (int i = 0; i < width; i++) column_write_null(&columns[i], count);
            count++;
        }
        /* Rows that are ready go out at once, since they may be all that a LIMIT wants. */
    } while (has_memory && (step == ROWS_ROW ? count < room : step == ROWS_WAITING && !count));
    for (int i = 0; i < width; i++) column_close(&columns[i]);
    duckdb_data_chunk_set_size(chunk, count);
    if (step == ROWS_FAILED || !has_memory) duckdb_function_set_error(info, message("%s", has_memory ? rows_message(rows) : "out of memory"));
}

/* The API allows a table function one signature, so only the required options go by position. The library checks their types. */
bool add_question(duckdb_connection connection, const Database *database, const kplex_question *question) {
    duckdb_logical_type any = duckdb_create_logical_type(DUCKDB_TYPE_ANY), text = duckdb_create_logical_type(DUCKDB_TYPE_VARCHAR),
                        boolean = duckdb_create_logical_type(DUCKDB_TYPE_BOOLEAN);
    duckdb_table_function function = duckdb_create_table_function();
    Function *own = copy_of(&(Function){*database, question}, sizeof *own);
    const kplex_field *option;
    duckdb_table_function_set_name(function, kplex_question_function(question));
    duckdb_table_function_add_parameter(function, text);
    for (int i = 0; (option = rows_option(question, i)); i++) {
        if (kplex_field_place(option) == KPLEX_REQUIRED) duckdb_table_function_add_parameter(function, any);
        else duckdb_table_function_add_named_parameter(function, kplex_field_name(option), any);
    }
    duckdb_table_function_add_named_parameter(function, "ticks", boolean);
    duckdb_table_function_set_extra_info(function, own, free);
    /* Without its bind, DuckDB refuses the function. */
    if (own) duckdb_table_function_set_bind(function, bind);
    duckdb_table_function_supports_projection_pushdown(function, true);
    duckdb_table_function_set_init(function, init);
    duckdb_table_function_set_function(function, scan);
    duckdb_destroy_logical_type(&any);
    duckdb_destroy_logical_type(&text);
    duckdb_destroy_logical_type(&boolean);
    return register_table(connection, function);
}
