/* A call: its arguments, the rows of its edge query, and the wait for its own rows. */
#include "call.h"

#include <ctype.h>
#include <stdarg.h>
#include <string.h>

SQLITE_EXTENSION_INIT3

enum { MAX_NESTING = 16, POLL_MS = 10 };
/* How many edge queries are open. One that calls itself would otherwise overflow the stack. */
static __thread int nesting;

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
int call_check(Call *call, kplex_status status) {
    return status < 0 ? call_refuse(call, "%s", kplex_error_message(kplex_scan_error(call->scan))) : SQLITE_OK;
}

int call_host_failed(Call *call, int code) {
    if (code != SQLITE_INTERRUPT) call_refuse(call, "%s", sqlite3_errmsg(call->db));
    return code;
}

Owner owner_of(sqlite3 *db) {
    Owner owner;
    sqlite3_snprintf(sizeof owner.text, owner.text, "%p", (void *)db);
    return owner;
}

const char *whole_text(sqlite3_value *value) {
    const char *text = value ? (const char *)sqlite3_value_text(value) : NULL;
    return text && strlen(text) == (size_t)sqlite3_value_bytes(value) ? text : NULL;
}

/* `json_each` ends a string there. */
static bool escapes_nul(const char *json) {
    for (; json && (json = strchr(json, '\\')) && json[1]; json += 2) {
        if (!strncmp(json + 1, "u0000", 5)) return true;
    }
    return false;
}

/* Text meets integer keys as it would a column of integers, where '007' and '1.0' are numbers. */
static int add_key(Call *call, sqlite3_value *given) {
    sqlite3_value *key = sqlite3_value_dup(given);
    if (!key) return SQLITE_NOMEM;
    int type = call_key_type(call) == SQLITE_INTEGER ? sqlite3_value_numeric_type(key) : SQLITE_TEXT;
    sqlite3_int64 id = sqlite3_value_int64(key);
    double real = sqlite3_value_double(key);
    sqlite3_value_free(key);
    char digits[24];
    bool is_id = type == SQLITE_INTEGER || (type == SQLITE_FLOAT && real == (double)id && real < 0x1p63);
    const char *text = is_id ? sqlite3_snprintf(sizeof digits, digits, "%lld", id) : (const char *)sqlite3_value_text(given);
    return text ? call_check(call, kplex_scan_add_key(call->scan, text)) : SQLITE_NOMEM;
}

static int add_list(Call *call, const char *name, sqlite3_value *json) {
    /* The first row says whether the argument is a list at all. */
    static const char sql[] = "SELECT '', CASE WHEN typeof(?1) = 'text' AND json_valid(?1) THEN json_type(?1) END"
                              " UNION ALL SELECT value, type FROM json_each(?1)";
    sqlite3_stmt *each;
    int code = sqlite3_prepare_v2(call->db, sql, -1, &each, NULL), outcome = SQLITE_OK;
    if (code == SQLITE_OK) code = sqlite3_bind_value(each, 1, json);
    for (int row = 0; code == SQLITE_OK && !outcome && (code = sqlite3_step(each)) == SQLITE_ROW; row++) {
        const char *type = (const char *)sqlite3_column_text(each, 1);
        bool is_list = type && !strcmp(type, "array"), is_key = row && type && (!strcmp(type, "integer") || !strcmp(type, "text"));
        code = SQLITE_OK;
        if (!is_list && !is_key) {
            outcome = call_refuse(call, "%s must be a JSON array of integers or text, as json_array() makes", name);
        } else if (row && is_list) {
            outcome = add_list(call, name, sqlite3_column_value(each, 0));
        } else if (row) {
            outcome = add_key(call, sqlite3_column_value(each, 0));
        } else {
            outcome = call_check(call, kplex_scan_open_list(call->scan, name));
        }
    }
    if (!outcome && code != SQLITE_DONE) outcome = call_host_failed(call, code);
    sqlite3_finalize(each);
    return outcome ? outcome : call_check(call, kplex_scan_close_list(call->scan));
}

static bool takes_keys(const kplex_field *option) {
    return kplex_field_type(option) == KPLEX_TYPE_VERTICES || kplex_field_type(option) == KPLEX_TYPE_SETS;
}

int call_set_argument(Call *call, const kplex_field *option, sqlite3_value *value) {
    const char *name = kplex_field_name(option);
    bool is_list = takes_keys(option);
    int type = is_list ? sqlite3_value_type(value) : sqlite3_value_numeric_type(value);
    if (type == SQLITE_NULL) return SQLITE_OK;
    if (type == SQLITE_BLOB) return call_refuse(call, "%s cannot be a blob", name);
    const char *text = (const char *)sqlite3_value_text(value);
    if (!text) return SQLITE_NOMEM;
    if (!whole_text(value) || escapes_nul(text)) return call_refuse(call, "%s cannot have a NUL character", name);
    if (is_list) kplex_scan_open_list(call->scan, name);
    return call_check(call, is_list ? kplex_scan_close_list(call->scan) : kplex_scan_set(call->scan, name, text));
}

int call_set_options(Call *call, sqlite3_value *json) {
    sqlite3_stmt *each;
    if (!whole_text(json) || escapes_nul(whole_text(json))) return call_refuse(call, "the options cannot have a NUL character");
    int code = sqlite3_prepare_v2(call->db, "SELECT key, value FROM json_each(?1) WHERE type <> 'null'", -1, &each, NULL);
    if (code == SQLITE_OK) code = sqlite3_bind_value(each, 1, json);
    while (code == SQLITE_OK && (code = sqlite3_step(each)) == SQLITE_ROW) {
        kplex_scan_set(call->scan, (const char *)sqlite3_column_text(each, 0), (const char *)sqlite3_column_text(each, 1));
        code = SQLITE_OK;
    }
    code = code == SQLITE_DONE ? SQLITE_OK : call_host_failed(call, code);
    sqlite3_finalize(each);
    return code;
}

int call_fill_list(Call *call, const kplex_field *option, sqlite3_value *value) {
    bool is_given = value && takes_keys(option) && sqlite3_value_type(value) != SQLITE_NULL;
    return is_given ? add_list(call, kplex_field_name(option), value) : SQLITE_OK;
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

static int refuse_cell(Call *call, sqlite3_stmt *edges, sqlite3_int64 row, int column, const char *rule) {
    return call_refuse(call, "row %lld of the edge query has %s in column \"%s\"; %s", row, type_names[sqlite3_column_type(edges, column)],
                       sqlite3_column_name(edges, column), rule);
}

/* The first row settles the `types` of the sources and of the targets. */
static int add_edge(Call *call, sqlite3_stmt *edges, sqlite3_int64 row, int types[2]) {
    if (row == 1) {
        for (int i = 0; i < 2; i++) types[i] = sqlite3_column_type(edges, kplex_scan_has_two_modes(call->scan) ? i : 0) == SQLITE_TEXT ? SQLITE_TEXT : SQLITE_INTEGER;
        kplex_scan_choose_keys(call->scan, types[0] == SQLITE_TEXT ? KPLEX_KEYS_TEXT : KPLEX_KEYS_INTEGER, types[1] == SQLITE_TEXT ? KPLEX_KEYS_TEXT : KPLEX_KEYS_INTEGER);
    }
    /* SQLite holds the connection's mutex while a virtual table runs, so these values are protected. */
    if (sqlite3_column_count(edges) == 3) {
        sqlite3_value *weight = sqlite3_column_value(edges, 2);
        int type = sqlite3_value_numeric_type(weight);
        if (type != SQLITE_INTEGER && type != SQLITE_FLOAT) return refuse_cell(call, edges, row, 2, "a weight must be a number");
        kplex_scan_weigh(call->scan, sqlite3_value_double(weight));
    }
    kplex_status status = KPLEX_OK;
    for (int column = 0; column < 2; column++) {
        sqlite3_value *end = sqlite3_column_value(edges, column);
        if (sqlite3_value_type(end) != types[column]) return refuse_cell(call, edges, row, column, "keys must be all integers or all text");
        const char *name = types[column] == SQLITE_TEXT ? (const char *)sqlite3_value_text(end) : "";
        if (!name) return SQLITE_NOMEM;
        status = types[column] == SQLITE_TEXT ? kplex_scan_add_name(call->scan, name, (size_t)sqlite3_value_bytes(end))
                                              : kplex_scan_add_id(call->scan, sqlite3_value_int64(end));
    }
    return call_check(call, status);
}

static int add_edges(Call *call, sqlite3_stmt *edges) {
    int width = sqlite3_column_count(edges), types[2] = {0};
    if (width != 2 && width != 3) return call_refuse(call, "the edge query must give 2 columns, or 3 with a weight, but gives %d", width);
    if (sqlite3_bind_parameter_count(edges)) return call_refuse(call, "the edge query has a parameter, which nothing binds");
    int code;
    for (sqlite3_int64 row = 1; (code = sqlite3_step(edges)) == SQLITE_ROW; row++) {
        if ((code = add_edge(call, edges, row, types))) return code;
    }
    return code == SQLITE_DONE ? SQLITE_OK : call_host_failed(call, code);
}

int call_read_edges(Call *call, const char *sql) {
    static const char not_a_query[] = "the edge query must be one read-only SELECT, such as 'SELECT src, dst FROM knows'";
    if (!sql || !starts_as_query(sql = skip_blanks(sql))) return call_refuse(call, not_a_query);
    if (nesting == MAX_NESTING) return call_refuse(call, "edge queries are nested more than %d deep", MAX_NESTING);
    const char *rest;
    sqlite3_stmt *edges;
    int code = sqlite3_prepare_v2(call->db, sql, -1, &edges, &rest);
    if (code != SQLITE_OK) return call_host_failed(call, code);
    nesting++;
    code = sqlite3_stmt_readonly(edges) && !*skip_blanks(rest) ? add_edges(call, edges) : call_refuse(call, not_a_query);
    nesting--;
    sqlite3_finalize(edges);
    return code;
}

/* SQLite notices an interrupt, and calls its progress handler, only while it runs a statement. This one
 * takes some 20,000 steps, so that a handler that enforces a timeout gets its turn. */
static int look_for_interrupt(Call *call) {
    static const char sql[] = "WITH t(x) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))"
                              " SELECT 1 FROM t AS a, t AS b, t AS c, t AS d LIMIT 1 OFFSET 9999";
    int code = call->pulse ? SQLITE_OK : sqlite3_prepare_v2(call->db, sql, -1, &call->pulse, NULL);
    if (code == SQLITE_OK) {
        sqlite3_step(call->pulse);
        code = sqlite3_reset(call->pulse);
    }
    return code == SQLITE_OK ? code : call_host_failed(call, code);
}

int call_next(Call *call) {
    kplex_status status;
    int code = SQLITE_OK;
    while (!code && (status = kplex_scan_next(call->scan, POLL_MS)) == KPLEX_PENDING) code = look_for_interrupt(call);
    call->has_row = status == KPLEX_BATCH;
    return code ? code : call_check(call, status);
}

int call_rewind(Call *call, int column, sqlite3_value *key, bool *is_held) {
    int type = key ? sqlite3_value_type(key) : 0, code = SQLITE_OK;
    const char *name = key && type == call_key_type(call) ? (const char *)sqlite3_value_text(key) : NULL;
    /* Only SQLite can tell what a key of another type equals. */
    kplex_status status = name || type == SQLITE_NULL ? KPLEX_PENDING : kplex_scan_rewind(call->scan);
    while (!code && status == KPLEX_PENDING) {
        if ((status = kplex_scan_select(call->scan, (size_t)column, name, POLL_MS)) == KPLEX_PENDING) code = look_for_interrupt(call);
    }
    *is_held = status == KPLEX_OK;
    return code ? code : call_check(call, status);
}

void call_close(Call *call) {
    kplex_scan_free(call->scan);
    sqlite3_finalize(call->pulse);
    *call = (Call){.db = call->db, .table = call->table};
}
