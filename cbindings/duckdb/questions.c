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
    KeyTypes key_types;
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
    kplex_scan *scan;
    int width;
    /* Only the columns that the statement reads are written. */
    idx_t wanted[];
} Running;

static void running_free(void *data) {
    Running *running = data;
    kplex_scan_free(running->scan);
    free(running);
}

/* These give NULL, or else why they failed. */

static const char *set_arguments(const Bound *bound, kplex_scan *scan, bool are_keys) {
    const char *fault = NULL;
    for (int i = 0; !fault && i < bound->option_count; i++) {
        const kplex_field *option = kplex_question_option(bound->function.question, KPLEX_FOR_DATABASES, i);
        if (takes_keys(option) == are_keys) fault = set_argument(scan, option, bound->options[i]);
    }
    return fault;
}

/* The graph is checked against the options, and the keys against the graph. */
static const char *open_call(const Bound *bound, kplex_scan *scan) {
    const char *fault = set_arguments(bound, scan, false);
    kplex_scan_use_kept(scan, bound->function.database.owner, bound->graph);
    return fault || (fault = failure(scan)) ? fault : set_arguments(bound, scan, true);
}

static const char *read_arguments(Bound *bound, duckdb_bind_info info) {
    duckdb_value graph = duckdb_bind_get_parameter(info, 0), ticks = duckdb_bind_get_named_parameter(info, "ticks");
    bound->graph = duckdb_is_null_value(graph) || has_nul(graph) ? NULL : duckdb_get_varchar(graph);
    bound->wants_ticks = ticks && !duckdb_is_null_value(ticks) && duckdb_get_bool(ticks);
    duckdb_destroy_value(&graph);
    duckdb_destroy_value(&ticks);
    if (!bound->graph || !kplex_kept_is_name(bound->graph)) {
        return message("the first argument must name a graph, as made by SET VARIABLE edges = (SELECT kplex_load('g', list(src), list(dst)) FROM knows)");
    }
    for (int i = 0; i < bound->option_count; i++) {
        const kplex_field *option = kplex_question_option(bound->function.question, KPLEX_FOR_DATABASES, i);
        bound->options[i] = kplex_field_place(option) == KPLEX_REQUIRED ? duckdb_bind_get_parameter(info, (idx_t)i + 1)
                                                                        : duckdb_bind_get_named_parameter(info, kplex_field_name(option));
    }
    return NULL;
}

static void bind(duckdb_bind_info info) {
    const Function *function = duckdb_bind_get_extra_info(info);
    int count = 0;
    while (kplex_question_option(function->question, KPLEX_FOR_DATABASES, count)) count++;
    Bound *bound = calloc(1, sizeof *bound + (size_t)count * sizeof(duckdb_value));
    if (!bound) {
        duckdb_bind_set_error(info, message("out of memory"));
        return;
    }
    *bound = (Bound){.function = *function, .option_count = count, .interrupt_flag = interrupt_flag(&function->database, info)};
    duckdb_bind_set_bind_data(info, bound, bound_free);
    kplex_scan *scan = kplex_scan_new(function->question);
    const char *fault = read_arguments(bound, info);
    if (fault || (fault = open_call(bound, scan))) {
        duckdb_bind_set_error(info, fault);
    } else {
        const kplex_snapshot *graph = kplex_scan_snapshot(scan);
        const kplex_field *column;
        bound->key_types = key_types_of(scan);
        for (size_t i = 0; (column = kplex_question_column(function->question, i)); i++) {
            add_column(info, kplex_field_name(column), type_of_column(column, bound->key_types));
        }
        double rows, vertices = (double)kplex_snapshot_figure(graph, KPLEX_FIGURE_VERTICES);
        kplex_call_guess_rows(kplex_scan_call(scan), vertices, (double)kplex_snapshot_figure(graph, KPLEX_FIGURE_EDGES), &rows, NULL);
        duckdb_bind_set_cardinality(info, (idx_t)rows, false);
    }
    kplex_scan_free(scan);
}

static const char *start(const Bound *bound, kplex_scan *scan) {
    const char *fault = open_call(bound, scan);
    if (fault) return fault;
    if (key_types_of(scan).vertices != bound->key_types.vertices || key_types_of(scan).items != bound->key_types.items) {
        return message("\"%s\" now has keys of another type: prepare the statement again", bound->graph);
    }
    kplex_scan_begin(scan, 0, 0);
    return failure(scan);
}

static void init(duckdb_init_info info) {
    const Bound *bound = duckdb_init_get_bind_data(info);
    idx_t width = duckdb_init_get_column_count(info);
    Running *running = malloc(sizeof *running + width * sizeof(idx_t));
    if (!running) {
        duckdb_init_set_error(info, message("out of memory"));
        return;
    }
    *running = (Running){kplex_scan_new(bound->function.question), (int)width};
    duckdb_init_set_init_data(info, running, running_free);
    const char *fault = NULL;
    for (idx_t i = 0; i < width; i++) {
        running->wanted[i] = duckdb_init_get_column_index(info, i);
        if (!kplex_question_column(bound->function.question, running->wanted[i])) fault = message("the function has no virtual columns");
    }
    if (!fault) fault = start(bound, running->scan);
    if (fault) duckdb_init_set_error(info, fault);
}

static void give_rows(duckdb_function_info info, duckdb_data_chunk chunk) {
    const Bound *bound = duckdb_function_get_bind_data(info);
    const Running *running = duckdb_function_get_init_data(info);
    kplex_scan *scan = running->scan;
    int width = running->width;
    Column columns[width];
    for (int i = 0; i < width; i++) {
        columns[i] = column_open(kplex_question_column(bound->function.question, running->wanted[i]), duckdb_data_chunk_get_vector(chunk, (idx_t)i), scan);
    }
    idx_t count = 0, room = duckdb_vector_size();
    bool has_memory = true;
    kplex_status step;
    do {
        if ((step = kplex_scan_next(scan, POLL_MS)) == KPLEX_BATCH) {
            for (int i = 0; i < width; i++) has_memory &= column_write(&columns[i], count, scan, running->wanted[i]);
            count++;
        } else if (step == KPLEX_PENDING && !count && (bound->wants_ticks || is_interrupted(bound->interrupt_flag))) {
            for (int i = 0; i < width; i++) column_write_null(&columns[i], count);
            count++;
        }
        /* Rows that are ready go out at once, since they may be all that a LIMIT wants. */
    } while (has_memory && (step == KPLEX_BATCH ? count < room : step == KPLEX_PENDING && !count));
    for (int i = 0; i < width; i++) column_close(&columns[i]);
    duckdb_data_chunk_set_size(chunk, count);
    if (step < 0 || !has_memory) duckdb_function_set_error(info, has_memory ? failure(scan) : message("out of memory"));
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
    for (int i = 0; (option = kplex_question_option(question, KPLEX_FOR_DATABASES, i)); i++) {
        if (kplex_field_place(option) == KPLEX_REQUIRED) duckdb_table_function_add_parameter(function, any);
        else duckdb_table_function_add_named_parameter(function, kplex_field_name(option), any);
    }
    duckdb_table_function_add_named_parameter(function, "ticks", boolean);
    duckdb_table_function_set_extra_info(function, own, free);
    /* Without its bind, DuckDB refuses the function. */
    if (own) duckdb_table_function_set_bind(function, bind);
    duckdb_table_function_supports_projection_pushdown(function, true);
    duckdb_table_function_set_init(function, init);
    duckdb_table_function_set_function(function, give_rows);
    duckdb_destroy_logical_type(&any);
    duckdb_destroy_logical_type(&text);
    duckdb_destroy_logical_type(&boolean);
    return register_table(connection, function);
}
