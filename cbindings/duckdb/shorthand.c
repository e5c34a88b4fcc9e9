/* Messages, and shorter forms of DuckDB's calls. */
#include "extension.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void *copy_of(const void *data, size_t size) {
    void *copy = malloc(size);
    return copy ? memcpy(copy, data, size) : NULL;
}

const char *message(const char *format, ...) {
    static __thread char text[1024] = "kplex: ";
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(text + 7, sizeof text - 7, format, arguments);
    va_end(arguments);
    return text;
}

const char *failure(const kplex_scan *scan) {
    const kplex_error *error = kplex_scan_error(scan);
    return error ? message("%s", kplex_error_message(error)) : NULL;
}

void add_column(duckdb_bind_info bind, const char *name, duckdb_logical_type type) {
    duckdb_bind_add_result_column(bind, name, type);
    duckdb_destroy_logical_type(&type);
}

duckdb_logical_type list_of(duckdb_logical_type item) {
    duckdb_logical_type list = duckdb_create_list_type(item);
    duckdb_destroy_logical_type(&item);
    return list;
}

duckdb_scalar_function new_scalar(const char *name, duckdb_type result, duckdb_scalar_function_t run) {
    duckdb_scalar_function function = duckdb_create_scalar_function();
    duckdb_logical_type type = duckdb_create_logical_type(result);
    duckdb_scalar_function_set_name(function, name);
    duckdb_scalar_function_set_return_type(function, type);
    duckdb_scalar_function_set_function(function, run);
    duckdb_scalar_function_set_volatile(function);
    duckdb_scalar_function_set_special_handling(function);
    duckdb_destroy_logical_type(&type);
    return function;
}

void add_parameter(duckdb_scalar_function function, duckdb_logical_type type) {
    duckdb_scalar_function_add_parameter(function, type);
    duckdb_destroy_logical_type(&type);
}

bool register_scalar(duckdb_connection connection, duckdb_scalar_function function) {
    duckdb_state state = duckdb_register_scalar_function(connection, function);
    duckdb_destroy_scalar_function(&function);
    return state == DuckDBSuccess;
}

bool register_table(duckdb_connection connection, duckdb_table_function function) {
    duckdb_state state = duckdb_register_table_function(connection, function);
    duckdb_destroy_table_function(&function);
    return state == DuckDBSuccess;
}
