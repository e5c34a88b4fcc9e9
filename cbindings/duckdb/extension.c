/* The entry point. */
#include "extension.h"

#include <stdio.h>

static void give_version(duckdb_function_info info, duckdb_data_chunk input, duckdb_vector output) {
    (void)info;
    for (idx_t i = 0; i < duckdb_data_chunk_get_size(input); i++) duckdb_vector_assign_string_element(output, i, kplex_version());
}

/* LOAD ... AS runs the entry point again, and to replace the functions would drop the database's graphs. */
static bool is_loaded(duckdb_connection connection) { return duckdb_query(connection, "SELECT system.main.kplex_version()", NULL) == DuckDBSuccess; }

DUCKDB_EXTENSION_ENTRYPOINT(duckdb_connection connection, duckdb_extension_info info, struct duckdb_extension_access *access) {
    static unsigned long databases;
    if (is_loaded(connection)) return true;
    Database database = {.flag_offset = find_interrupt_flag(connection)};
    sprintf(database.owner, "%lu", __atomic_add_fetch(&databases, 1, __ATOMIC_RELAXED));
    bool is_added = add_macros_function(connection) && add_kept_graphs(connection, &database);
    const kplex_question *question;
    for (size_t i = 0; is_added && (question = kplex_question_at(i)); i++) is_added = add_question(connection, &database, question);
    /* It comes last, since it says that the others are there. */
    is_added = is_added && register_scalar(connection, new_scalar("kplex_version", DUCKDB_TYPE_VARCHAR, give_version));
    if (!is_added) access->set_error(info, "kplex could not add its functions: it needs DuckDB 1.4 or later");
    return is_added;
}
