/* kplex_load, kplex_drop and kplex_graphs.
 *
 * The edges come as two lists. A second connection would miss temporary tables, data frames and uncommitted
 * rows, and an aggregate of our own crashes some releases under OVER () or ORDER BY. */
#include <stdlib.h>
#include <string.h>

#include "values.h"

static Values argument(duckdb_data_chunk input, idx_t place) { return values_of(duckdb_data_chunk_get_vector(input, place)); }

/* Empty, which is no graph's name, if it cannot be one. */
static const char *name_at(duckdb_data_chunk input, idx_t row, char name[KPLEX_LONGEST_NAME + 1]) {
    Text text = is_null(argument(input, 0), row) ? (Text){"", 0} : text_at(argument(input, 0), row);
    if (text.length > KPLEX_LONGEST_NAME || memchr(text.bytes, 0, text.length)) return "";
    name[text.length] = '\0';
    return memcpy(name, text.bytes, text.length);
}

enum { POLL_MS = 5 };

/* These give NULL, or else why they failed. */

/* After the ends may come the weights, and then a struct of options; or else `mutual` alone. */
static const char *read_arguments(kplex_scan *scan, duckdb_data_chunk input, idx_t row, duckdb_vector *weights) {
    idx_t count = duckdb_data_chunk_get_column_count(input);
    const char *fault = NULL;
    for (idx_t i = 3; !fault && i < count; i++) {
        duckdb_vector given = duckdb_data_chunk_get_vector(input, i);
        duckdb_logical_type type = duckdb_vector_get_column_type(given);
        duckdb_type kind = duckdb_get_type_id(type);
        duckdb_destroy_logical_type(&type);
        if (i == 3 && (kind == DUCKDB_TYPE_LIST || kind == DUCKDB_TYPE_ARRAY)) *weights = given;
        else if (is_null(argument(input, i), row)) continue;
        else if (kind == DUCKDB_TYPE_STRUCT) fault = set_options(scan, given, row);
        else if (kind == DUCKDB_TYPE_BOOLEAN && count == 4) kplex_scan_set(scan, "mutual", ((bool *)argument(input, i).data)[row] ? "true" : "false");
        else fault = message("after its ends, a load takes a list of weights, and a struct of options such as {two_mode: true, min_shared: 2}");
    }
    return fault;
}

static const char *load(kplex_scan *scan, const Database *database, duckdb_data_chunk input, idx_t row, const char *flag) {
    char name[KPLEX_LONGEST_NAME + 1];
    duckdb_vector lists[3] = {duckdb_data_chunk_get_vector(input, 1), duckdb_data_chunk_get_vector(input, 2)};
    const char *fault = read_arguments(scan, input, row, &lists[2]);
    kplex_scan_keep_as(scan, database->owner, name_at(input, row, name), NULL, NULL);
    if (!fault && kplex_scan_begin(scan, 0, 0) == KPLEX_OK) fault = add_edges(scan, lists, row, flag);
    while (!fault && !is_interrupted(flag) && kplex_scan_next(scan, POLL_MS) == KPLEX_PENDING) continue;
    return fault ? fault : failure(scan);
}

static void load_function(duckdb_function_info info, duckdb_data_chunk input, duckdb_vector output) {
    const Database *database = duckdb_scalar_function_get_extra_info(info);
    const char *fault = NULL, *flag = scalar_interrupt_flag(database, info);
    for (idx_t row = 0; !fault && row < duckdb_data_chunk_get_size(input); row++) {
        kplex_scan *scan = kplex_scan_new(NULL);
        if ((fault = load(scan, database, input, row, flag))) duckdb_scalar_function_set_error(info, fault);
        ((int64_t *)duckdb_vector_get_data(output))[row] = kplex_snapshot_figure(kplex_scan_snapshot(scan), KPLEX_FIGURE_EDGES);
        /* After an interrupt, DuckDB raises its own error before it takes this NULL. */
        if (!kplex_snapshot_name(kplex_scan_snapshot(scan))) {
            duckdb_vector_ensure_validity_writable(output);
            duckdb_validity_set_row_invalid(duckdb_vector_get_validity(output), row);
        }
        kplex_scan_free(scan);
    }
}

/* The lists come uncast, since a cast to any one DECIMAL type would round some keys. LIST(ANY) is an internal error for a NULL or an array. */
static bool add_load(duckdb_connection connection, const Database *database) {
    duckdb_scalar_function_set set = duckdb_create_scalar_function_set("kplex_load");
    bool is_added = true;
    for (int count = 2; count <= 4; count++) {
        duckdb_scalar_function function = new_scalar("kplex_load", DUCKDB_TYPE_BIGINT, load_function);
        Database *own = copy_of(database, sizeof *database);
        add_parameter(function, duckdb_create_logical_type(DUCKDB_TYPE_VARCHAR));
        for (int i = 0; i < count; i++) add_parameter(function, duckdb_create_logical_type(DUCKDB_TYPE_ANY));
        duckdb_scalar_function_set_extra_info(function, own, free);
        watch_scalar(database, function);
        is_added &= own && duckdb_add_scalar_function_to_set(set, function) == DuckDBSuccess;
        duckdb_destroy_scalar_function(&function);
    }
    is_added = is_added && duckdb_register_scalar_function_set(connection, set) == DuckDBSuccess;
    duckdb_destroy_scalar_function_set(&set);
    return is_added;
}

static void drop_function(duckdb_function_info info, duckdb_data_chunk input, duckdb_vector output) {
    const Database *database = duckdb_scalar_function_get_extra_info(info);
    char name[KPLEX_LONGEST_NAME + 1];
    for (idx_t row = 0; row < duckdb_data_chunk_get_size(input); row++) {
        ((bool *)duckdb_vector_get_data(output))[row] = kplex_kept_drop(database->owner, name_at(input, row, name));
    }
}

static void drop_all(void *database) {
    kplex_kept_drop(((Database *)database)->owner, NULL);
    free(database);
}

static void bind_graphs(duckdb_bind_info info) {
    add_column(info, "name", duckdb_create_logical_type(DUCKDB_TYPE_VARCHAR));
    add_column(info, "vertices", duckdb_create_logical_type(DUCKDB_TYPE_BIGINT));
    add_column(info, "edges", duckdb_create_logical_type(DUCKDB_TYPE_BIGINT));
    add_column(info, "bytes", duckdb_create_logical_type(DUCKDB_TYPE_BIGINT));
    add_column(info, "loaded_at", duckdb_create_logical_type(DUCKDB_TYPE_TIMESTAMP_TZ));
}

/* The state is the name that was given last. */
static void init_graphs(duckdb_init_info info) {
    char *last = calloc(1, KPLEX_LONGEST_NAME + 1);
    if (last) duckdb_init_set_init_data(info, last, free);
    else duckdb_init_set_error(info, message("out of memory"));
}

static void scan_graphs(duckdb_function_info info, duckdb_data_chunk chunk) {
    char *last = duckdb_function_get_init_data(info);
    kplex_snapshot *graph = kplex_kept_after(((Database *)duckdb_function_get_extra_info(info))->owner, last);
    if (!graph) return;
    duckdb_vector_assign_string_element(duckdb_data_chunk_get_vector(chunk, 0), 0, strcpy(last, kplex_snapshot_name(graph)));
    for (uint32_t i = 0; i < 4; i++) *(int64_t *)argument(chunk, i + 1).data = kplex_snapshot_figure(graph, i);
    kplex_snapshot_free(graph);
    duckdb_data_chunk_set_size(chunk, 1);
}

bool add_kept_graphs(duckdb_connection connection, const Database *database) {
    Database *own = copy_of(database, sizeof *database);
    if (!own) return false;
    duckdb_scalar_function drop = new_scalar("kplex_drop", DUCKDB_TYPE_BOOLEAN, drop_function);
    add_parameter(drop, duckdb_create_logical_type(DUCKDB_TYPE_VARCHAR));
    /* A function is destroyed with its database. */
    duckdb_scalar_function_set_extra_info(drop, own, drop_all);
    if (!register_scalar(connection, drop)) return false;
    duckdb_table_function graphs = duckdb_create_table_function();
    duckdb_table_function_set_name(graphs, "kplex_graphs");
    duckdb_table_function_set_extra_info(graphs, own, NULL);
    duckdb_table_function_set_bind(graphs, bind_graphs);
    duckdb_table_function_set_init(graphs, init_graphs);
    duckdb_table_function_set_function(graphs, scan_graphs);
    return register_table(connection, graphs) && add_load(connection, database);
}
