/* A call's input: its arguments, and the rows of its edge query. */
#include "call.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

SQLITE_EXTENSION_INIT3

static const char *const type_names[] = {
    [SQLITE_INTEGER] = "an integer", [SQLITE_FLOAT] = "a real", [SQLITE_TEXT] = "text",
    [SQLITE_BLOB] = "a blob",        [SQLITE_NULL] = "NULL",
};

int call_refuse(Call *call, const char *format, ...) {
    va_list arguments;
    va_start(arguments, format);
    char *message = sqlite3_mprintf("kplex: %z", sqlite3_vmprintf(format, arguments));
    va_end(arguments);
    sqlite3_free(call->table->zErrMsg);
    call->table->zErrMsg = message;
    return SQLITE_ERROR;
}

/* Not SQLITE_NOMEM for a memory limit: SQLite would drop the message, and roll the transaction back. */
int call_rows_failed(Call *call) { return call_refuse(call, "%s", rows_message(call->rows)); }

int call_host_failed(Call *call, int code) {
    if (code != SQLITE_INTERRUPT) call_refuse(call, "%s", sqlite3_errmsg(call->db));
    return code;
}

static bool holds_nul(sqlite3_value *text) {
    const char *bytes = (const char *)sqlite3_value_text(text);
    return bytes && strlen(bytes) != (size_t)sqlite3_value_bytes(text);
}

/* `json_each` ends a string there. */
static bool escapes_nul(const char *json) {
    for (; json && (json = strchr(json, '\\')) && json[1]; json += 2) {
        if (!strncmp(json + 1, "u0000", 5)) return true;
    }
    return false;
}

static int require_keys(Call *call, sqlite3_value *keys) {
    if (sqlite3_value_type(keys) == SQLITE_TEXT && (holds_nul(keys) || escapes_nul((const char *)sqlite3_value_text(keys)))) {
        return call_refuse(call, "containing has a NUL character, which no key can have");
    }
    /* The first row says whether the argument is a list at all. */
    static const char sql[] = "SELECT 'array', CASE WHEN typeof(?1) = 'text' AND json_valid(?1) THEN json_type(?1) END"
                              " UNION ALL SELECT value, type FROM json_each(?1)";
    sqlite3_stmt *each;
    int code = sqlite3_prepare_v2(call->db, sql, -1, &each, NULL), outcome = SQLITE_OK;
    if (code == SQLITE_OK) code = sqlite3_bind_value(each, 1, keys);
    for (int row = 0; code == SQLITE_OK && !outcome && (code = sqlite3_step(each)) == SQLITE_ROW; row++) {
        const char *key = (const char *)sqlite3_column_text(each, 0), *type = (const char *)sqlite3_column_text(each, 1);
        code = SQLITE_OK;
        if (!key || !type || (row ? strcmp(type, "integer") && strcmp(type, "text") : strcmp(type, "array"))) {
            outcome = call_refuse(call, "containing must be a JSON array of integers or text, as json_array() makes");
        } else if (row && !rows_require(call->rows, key)) {
            outcome = call_rows_failed(call);
        }
    }
    if (!outcome && code != SQLITE_DONE) outcome = call_host_failed(call, code);
    sqlite3_finalize(each);
    return outcome;
}

int call_set_argument(Call *call, const char *name, sqlite3_value *value) {
    if (sqlite3_value_type(value) == SQLITE_NULL) return SQLITE_OK;
    if (!strcmp(name, "containing")) return require_keys(call, value);
    int type = sqlite3_value_numeric_type(value);
    int64_t number = sqlite3_value_int64(value);
    if (type != SQLITE_INTEGER && !(type == SQLITE_FLOAT && (double)number == sqlite3_value_double(value))) {
        return call_refuse(call, "%s is %s, but must be an integer", name, type_names[type]);
    }
    return rows_set(call->rows, name, number) ? SQLITE_OK : call_rows_failed(call);
}

/* Passes over spaces, comments and semicolons. */
static const char *skip_blanks(const char *sql) {
    for (;;) {
        if (isspace((unsigned char)*sql) || *sql == ';') {
            sql++;
        } else if (!strncmp(sql, "--", 2)) {
            sql += strcspn(sql, "\n");
        } else if (!strncmp(sql, "/*", 2)) {
            const char *end = strstr(sql + 2, "*/");
            sql = end ? end + 2 : sql + strlen(sql);
        } else {
            return sql;
        }
    }
}

/* This is asked before the text is prepared, since preparing a PRAGMA already carries it out. */
static bool starts_as_query(const char *sql) {
    return !sqlite3_strnicmp(sql, "SELECT", 6) || !sqlite3_strnicmp(sql, "WITH", 4) || !sqlite3_strnicmp(sql, "VALUES", 6);
}

static int add_edge(Call *call, sqlite3_stmt *edges, sqlite3_int64 row) {
    /* SQLite holds the connection's mutex while a virtual table runs, so these values are protected. */
    sqlite3_value *ends[2] = {sqlite3_column_value(edges, 0), sqlite3_column_value(edges, 1)};
    for (int column = 0; column < 2; column++) {
        int type = sqlite3_value_type(ends[column]);
        if (!call->key_type && (type == SQLITE_INTEGER || type == SQLITE_TEXT)) call->key_type = type;
        const char *fault = type != call->key_type                          ? type_names[type]
                            : type == SQLITE_TEXT && holds_nul(ends[column]) ? "text with a NUL character"
                                                                             : NULL;
        if (fault) {
            return call_refuse(call, "row %lld of the edge query has %s in column \"%s\"; keys must be all integers or all text",
                               row, fault, sqlite3_column_name(edges, column));
        }
    }
    if (call->key_type == SQLITE_INTEGER) {
        bool is_added = rows_add_ids(call->rows, sqlite3_value_int64(ends[0]), sqlite3_value_int64(ends[1]));
        return is_added ? SQLITE_OK : call_rows_failed(call);
    }
    const char *source = (const char *)sqlite3_value_text(ends[0]), *target = (const char *)sqlite3_value_text(ends[1]);
    if (!source || !target) return SQLITE_NOMEM;
    if (rows_add_names(call->rows, source, target)) return SQLITE_OK;
    return call_refuse(call, "row %lld of the edge query: %s", row, rows_message(call->rows));
}

static int add_edges(Call *call, sqlite3_stmt *edges) {
    if (sqlite3_column_count(edges) != 2) {
        return call_refuse(call, "the edge query must give 2 columns, but gives %d", sqlite3_column_count(edges));
    }
    if (sqlite3_bind_parameter_count(edges)) return call_refuse(call, "the edge query has a parameter, which nothing binds");
    int code;
    for (sqlite3_int64 row = 1; (code = sqlite3_step(edges)) == SQLITE_ROW; row++) {
        if ((code = add_edge(call, edges, row))) return code;
    }
    return code == SQLITE_DONE ? SQLITE_OK : call_host_failed(call, code);
}

int call_read_edges(Call *call, sqlite3_value *query) {
    static const char not_a_query[] = "the edge query must be one read-only SELECT, such as 'SELECT src, dst FROM knows'";
    const char *sql = query && !holds_nul(query) ? (const char *)sqlite3_value_text(query) : NULL, *rest;
    if (!sql || !starts_as_query(sql = skip_blanks(sql))) return call_refuse(call, not_a_query);
    sqlite3_stmt *edges;
    int code = sqlite3_prepare_v2(call->db, sql, -1, &edges, &rest);
    if (code != SQLITE_OK) return call_host_failed(call, code);
    code = sqlite3_stmt_readonly(edges) && !*skip_blanks(rest) ? add_edges(call, edges) : call_refuse(call, not_a_query);
    sqlite3_finalize(edges);
    return code;
}
