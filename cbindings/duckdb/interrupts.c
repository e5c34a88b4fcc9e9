/* Stopping a search that gives no rows.
 *
 * DuckDB looks for an interrupt only between chunks, an empty chunk ends the scan, and the API has no call that
 * polls. So a silent search gives a *tick*, a row of NULLs, and there are two ways to keep that from the user:
 *
 * - It comes only once the connection's interrupt flag is set, and DuckDB then fails before it takes the row.
 *   The flag is private, so it is read only in the releases that the file `tested-releases` lists.
 * - With `ticks := true` it comes all the time, and a macro filters it out. That also lets DuckDB check its
 *   deadline. We cannot add such macros ourselves: only the user's own connection can make temporary ones, and
 *   any other would be written to the user's database. */
#define _GNU_SOURCE
#include "extension.h"

#include <dlfcn.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The flag is among the first members of an object that is many times as large. */
enum { BYTES_COMPARED = 96 };
/* The flag has other values. After a COMMIT, one of them tells DuckDB 2.0 to ignore interrupts, so it would pass a tick on. */
enum { INTERRUPTED = 1 };

/* TESTED_RELEASES has a space before and after each. */
static bool is_tested_release(void) {
    char word[64];
    const char *version = duckdb_library_version();
    snprintf(word, sizeof word, " %s ", version + (*version == 'v'));
    return strstr(TESTED_RELEASES, word) != NULL;
}

/* A connection's handle, and that of a bind, both start with a pointer to the connection's context. */
static const char *context_of(const void *handle) { return *(const char *const *)handle; }

static __thread const char *probed_context;

static void bind_probe(duckdb_bind_info info) {
    probed_context = context_of(info);
    duckdb_bind_set_error(info, "kplex_probe is for the extension's own use");
}

static void no_init(duckdb_init_info info) { (void)info; }
static void no_scan(duckdb_function_info info, duckdb_data_chunk chunk) { (void)info, (void)chunk; }

/* The API promises neither of those pointers, nor where the flag lies. So this tries them out on the extension's
 * own connection: the pointers must agree, and an interrupt must set exactly one byte. If not, it gives 0. */
size_t find_interrupt_flag(duckdb_connection own) {
    if (!is_tested_release()) return 0;
    duckdb_table_function probe = duckdb_create_table_function();
    duckdb_table_function_set_name(probe, "kplex_probe");
    duckdb_table_function_set_bind(probe, bind_probe);
    duckdb_table_function_set_init(probe, no_init);
    duckdb_table_function_set_function(probe, no_scan);
    probed_context = NULL;
    if (register_table(own, probe)) duckdb_query(own, "FROM system.main.kplex_probe()", NULL);
    const char *context = probed_context;
    /* A query starts by clearing the flag. */
    if (!context || context != context_of(own) || duckdb_query(own, "SELECT 1", NULL) != DuckDBSuccess) return 0;

    char before[BYTES_COMPARED];
    size_t offset = 0, changes = 0;
    memcpy(before, context, sizeof before);
    duckdb_interrupt(own);
    for (size_t i = 0; i < sizeof before; i++) {
        if (context[i] != before[i]) offset = context[i] == INTERRUPTED ? i : 0, changes++;
    }
    duckdb_query(own, "SELECT 1", NULL);
    return changes == 1 && before[offset] == 0 && context[offset] == 0 ? offset : 0;
}

const char *interrupt_flag(const Database *database, duckdb_bind_info bind) {
    return database->flag_offset ? context_of(bind) + database->flag_offset : NULL;
}

/* A scalar function learns its connection only through calls that came after the API of 1.2.0. So they are looked up in the
 * library that has loaded the extension. */
static struct {
    void (*set_bind)(duckdb_scalar_function, void (*)(duckdb_bind_info));
    void (*get_client_context)(duckdb_bind_info, void **);
    void (*destroy_client_context)(void **);
    void (*set_bind_data)(duckdb_bind_info, void *, duckdb_delete_callback_t);
    void (*set_bind_data_copy)(duckdb_bind_info, void *(*)(void *));
    void *(*get_bind_data)(duckdb_function_info);
    bool are_found;
} later;

static void find_later_calls(void) {
    Dl_info host;
    void *known = __extension__(void *) duckdb_library_version, *library = dladdr(known, &host) ? dlopen(host.dli_fname, RTLD_LAZY | RTLD_NOLOAD) : NULL;
#define FIND(field, prefix) (*(void **)&later.field = dlsym(library ? library : RTLD_DEFAULT, prefix #field))
    later.are_found = dlsym(library ? library : RTLD_DEFAULT, "duckdb_library_version") == known && FIND(destroy_client_context, "duckdb_") &&
                      FIND(set_bind, "duckdb_scalar_function_") && FIND(get_client_context, "duckdb_scalar_function_") &&
                      FIND(set_bind_data, "duckdb_scalar_function_") && FIND(set_bind_data_copy, "duckdb_scalar_function_") &&
                      FIND(get_bind_data, "duckdb_scalar_function_");
    if (library) dlclose(library);
}

static void *the_same(void *data) { return data; }

static void bind_scalar(duckdb_bind_info bind) {
    void *handle;
    later.get_client_context(bind, &handle);
    later.set_bind_data(bind, (void *)context_of(handle), NULL);
    later.set_bind_data_copy(bind, the_same);
    later.destroy_client_context(&handle);
}

void watch_scalar(const Database *database, duckdb_scalar_function function) {
    static pthread_once_t once = PTHREAD_ONCE_INIT;
    if (database->flag_offset && !pthread_once(&once, find_later_calls) && later.are_found) later.set_bind(function, bind_scalar);
}

const char *scalar_interrupt_flag(const Database *database, duckdb_function_info info) {
    const char *context = database->flag_offset && later.are_found ? later.get_bind_data(info) : NULL;
    return context ? context + database->flag_offset : NULL;
}

bool is_interrupted(const char *flag) { return flag && __atomic_load_n(flag, __ATOMIC_RELAXED) == INTERRUPTED; }

/* A macro takes `top = 1` for a comparison that is given by position, and DuckDB 1.4 would then lose the option
 * in silence. So the first optional parameter is there to catch such an argument. */
static void write_macro(FILE *sql, const kplex_question *question) {
    const kplex_field *option;
    int i = 0;
    fprintf(sql, "CREATE OR REPLACE TEMP MACRO %s(graph", kplex_question_function(question));
    for (; (option = kplex_question_option(question, KPLEX_FOR_DATABASES, i)) && kplex_field_place(option) == KPLEX_REQUIRED; i++) {
        fprintf(sql, ", \"%s\"", kplex_field_name(option));
    }
    fprintf(sql, ", unnamed := NULL");
    for (; (option = kplex_question_option(question, KPLEX_FOR_DATABASES, i)); i++) fprintf(sql, ", \"%s\" := NULL", kplex_field_name(option));
    fprintf(sql, ") AS TABLE FROM system.main.%s(graph", kplex_question_function(question));
    for (i = 0; (option = kplex_question_option(question, KPLEX_FOR_DATABASES, i)); i++) {
        const char *name = kplex_field_name(option);
        if (kplex_field_place(option) == KPLEX_REQUIRED) fprintf(sql, ", \"%s\"", name);
        else fprintf(sql, ", \"%s\" := \"%s\"", name, name);
    }
    fprintf(sql, ", ticks := if(typeof(unnamed) = typeof(NULL), true, error('kplex: write each option as name := value')))");
    fprintf(sql, " WHERE \"%s\" IS NOT NULL;\n", kplex_field_name(kplex_question_column(question, 0)));
}

static void give_macros(duckdb_function_info info, duckdb_data_chunk input, duckdb_vector output) {
    char *text = NULL;
    size_t length;
    const kplex_question *question;
    FILE *sql = open_memstream(&text, &length);
    for (size_t i = 0; sql && (question = kplex_question_at(i)); i++) write_macro(sql, question);
    if (!sql || fclose(sql) || !text) duckdb_scalar_function_set_error(info, message("out of memory"));
    for (idx_t i = 0; text && i < duckdb_data_chunk_get_size(input); i++) duckdb_vector_assign_string_element(output, i, text);
    free(text);
}

bool add_macros_function(duckdb_connection connection) {
    return register_scalar(connection, new_scalar("kplex_macros", DUCKDB_TYPE_VARCHAR, give_macros));
}
