/* The kplex functions as eponymous virtual tables, whose arguments are hidden columns. */
#include <string.h>

#include "call.h"

SQLITE_EXTENSION_INIT1

enum { EDGES, MAX_ARGUMENTS = 11, MAX_NESTING = 16 };

typedef struct {
    sqlite3_vtab base;
    sqlite3 *db;
    const RowsFunction *function;
    const char *arguments[MAX_ARGUMENTS];
    int argument_count;
    /* How many edge queries are open. One that calls itself would otherwise overflow the stack. */
    int nesting;
} Table;

typedef struct {
    sqlite3_vtab_cursor base;
    Call call;
    sqlite3_value *arguments[MAX_ARGUMENTS];
    sqlite3_stmt *pulse;
    RowsRow row;
    /* For an OR, SQLite makes a call for each arm and drops a row whose rowid it has seen. So the rowids
     * start from a hash of the arguments. */
    uint64_t rowid;
    bool is_over;
} Cursor;

static int table_connect(sqlite3 *db, void *function, int argc, const char *const *argv, sqlite3_vtab **made, char **message) {
    (void)argc, (void)argv, (void)message;
    Table table = {.db = db, .function = function};
    /* Users may give these by position, so a new one goes at the end. */
    const char *arguments[MAX_ARGUMENTS] = {"edges",  "k",       "min_size",    table.function->own_option, "containing", "connected",
                                            "mutual", "threads", "max_results", "memory_limit",             "max_size"};
    sqlite3_str *schema = sqlite3_str_new(db);
    for (int column = 0; column < table.function->width; column++) {
        sqlite3_str_appendf(schema, "%s%s%s", column ? ", " : "CREATE TABLE x(", table.function->columns[column].name,
                            table.function->columns[column].kind == CELL_NUMBER ? " INTEGER" : "");
    }
    for (int i = 0; i < MAX_ARGUMENTS; i++) {
        if (arguments[i]) sqlite3_str_appendf(schema, ", %s HIDDEN", table.arguments[table.argument_count++] = arguments[i]);
    }
    sqlite3_str_appendall(schema, ")");
    char *sql = sqlite3_str_finish(schema);
    int code = sql ? sqlite3_declare_vtab(db, sql) : SQLITE_NOMEM;
    sqlite3_free(sql);
    /* It runs the SQL that it is given, which a view or trigger in a stranger's file must not choose. */
    if (code == SQLITE_OK) code = sqlite3_vtab_config(db, SQLITE_VTAB_DIRECTONLY);
    if (code != SQLITE_OK) return code;
    if (!(*made = sqlite3_malloc(sizeof table))) return SQLITE_NOMEM;
    *(Table *)*made = table;
    return SQLITE_OK;
}

static int table_disconnect(sqlite3_vtab *table) {
    sqlite3_free(table);
    return SQLITE_OK;
}

/* `idxNum` gets a bit for each argument that is given, and their values arrive in that order. */
static int table_best_index(sqlite3_vtab *base, sqlite3_index_info *plan) {
    Table *table = (Table *)base;
    int given = 0;
    for (int argument = 0; argument < table->argument_count; argument++) {
        int usable = -1;
        bool is_wanted = false;
        for (int i = plan->nConstraint - 1; i >= 0; i--) {
            const struct sqlite3_index_constraint *term = &plan->aConstraint[i];
            if (term->iColumn != table->function->width + argument) continue;
            if (term->op != SQLITE_INDEX_CONSTRAINT_EQ && term->op != SQLITE_INDEX_CONSTRAINT_IS) continue;
            is_wanted = true;
            if (term->usable) usable = i;
        }
        if (!is_wanted) continue;
        if (usable < 0) return SQLITE_CONSTRAINT;
        plan->aConstraintUsage[usable] = (struct sqlite3_index_constraint_usage){.argvIndex = ++given, .omit = 1};
        plan->idxNum |= 1 << argument;
    }
    /* Dear enough that a join runs the search once, as its outer loop, and never once for each arm of an OR. */
    plan->estimatedCost = plan->idxNum & 1 << EDGES ? 1e15 : 1e30;
    plan->estimatedRows = 1000;
    return SQLITE_OK;
}

static int cursor_open(sqlite3_vtab *table, sqlite3_vtab_cursor **made) {
    if (!(*made = sqlite3_malloc(sizeof(Cursor)))) return SQLITE_NOMEM;
    *(Cursor *)*made = (Cursor){.call = {.db = ((Table *)table)->db, .table = table}};
    return SQLITE_OK;
}

static void cursor_clear(Cursor *cursor) {
    rows_free(cursor->call.rows);
    for (int i = 0; i < MAX_ARGUMENTS; i++) sqlite3_value_free(cursor->arguments[i]);
    *cursor = (Cursor){.base = cursor->base, .call = {.db = cursor->call.db, .table = cursor->call.table}, .pulse = cursor->pulse};
}

static int cursor_close(sqlite3_vtab_cursor *base) {
    cursor_clear((Cursor *)base);
    sqlite3_finalize(((Cursor *)base)->pulse);
    sqlite3_free(base);
    return SQLITE_OK;
}

/* SQLite notices an interrupt, and calls its progress handler, only while it runs a statement. This one
 * takes some 20,000 steps, so that a handler that enforces a timeout gets its turn. */
static int look_for_interrupt(Cursor *cursor) {
    static const char sql[] = "WITH t(x) AS (VALUES (0), (1), (2), (3), (4), (5), (6), (7), (8), (9))"
                              " SELECT 1 FROM t AS a, t AS b, t AS c, t AS d LIMIT 1 OFFSET 9999";
    int code = cursor->pulse ? SQLITE_OK : sqlite3_prepare_v2(cursor->call.db, sql, -1, &cursor->pulse, NULL);
    if (code == SQLITE_OK) {
        sqlite3_step(cursor->pulse);
        code = sqlite3_reset(cursor->pulse);
    }
    return code == SQLITE_OK ? code : call_host_failed(&cursor->call, code);
}

static int cursor_next(sqlite3_vtab_cursor *base) {
    Cursor *cursor = (Cursor *)base;
    RowsStep step;
    while ((step = rows_next(cursor->call.rows, &cursor->row)) == ROWS_WAITING) {
        int code = look_for_interrupt(cursor);
        if (code != SQLITE_OK) return code;
    }
    cursor->rowid++;
    cursor->is_over = step != ROWS_ROW;
    return step == ROWS_FAILED ? call_rows_failed(&cursor->call) : SQLITE_OK;
}

/* FNV-1a, of the argument's place and its text. */
static uint64_t hash_argument(uint64_t hash, int place, sqlite3_value *value) {
    const uint64_t prime = 0x100000001b3;
    const unsigned char *text = sqlite3_value_text(value);
    hash = (hash ^ (uint64_t)(256 + place)) * prime;
    while (text && *text) hash = (hash ^ *text++) * prime;
    return hash * prime * prime;
}

static int cursor_filter(sqlite3_vtab_cursor *base, int given, const char *unused, int argc, sqlite3_value **values) {
    (void)unused, (void)argc;
    Cursor *cursor = (Cursor *)base;
    Table *table = (Table *)base->pVtab;
    Call *call = &cursor->call;
    cursor_clear(cursor);
    if (!(call->rows = rows_new((Question)(table->function - rows_functions)))) return SQLITE_NOMEM;
    for (int i = 0; i < table->argument_count; i++) {
        if (!(given & 1 << i)) continue;
        if (!(cursor->arguments[i] = sqlite3_value_dup(*values))) return SQLITE_NOMEM;
        cursor->rowid = hash_argument(cursor->rowid, i, *values++);
        int code = i == EDGES ? SQLITE_OK : call_set_argument(call, table->arguments[i], cursor->arguments[i]);
        if (code != SQLITE_OK) return code;
    }
    if (!rows_begin(call->rows, 0, 0)) return call_rows_failed(call);
    if (table->nesting == MAX_NESTING) return call_refuse(call, "edge queries are nested more than %d deep", MAX_NESTING);
    table->nesting++;
    int code = call_read_edges(call, cursor->arguments[EDGES]);
    table->nesting--;
    return code == SQLITE_OK ? cursor_next(base) : code;
}

static void append_integer(sqlite3_str *json, char before, int64_t id) {
    char digits[24], *start = digits + sizeof digits;
    uint64_t rest = id < 0 ? -(uint64_t)id : (uint64_t)id;
    do *--start = (char)('0' + rest % 10);
    while (rest /= 10);
    if (id < 0) *--start = '-';
    *--start = before;
    sqlite3_str_append(json, start, (int)(digits + sizeof digits - start));
}

static void append_string(sqlite3_str *json, char before, const char *text) {
    sqlite3_str_append(json, (char[]){before, '"'}, 2);
    while (*text) {
        int plain = 0;
        while ((unsigned char)text[plain] >= ' ' && text[plain] != '"' && text[plain] != '\\') plain++;
        sqlite3_str_append(json, text, plain);
        text += plain;
        if (*text) sqlite3_str_appendf(json, *text < ' ' ? "\\u%04x" : "\\%c", *text), text++;
    }
    sqlite3_str_append(json, "\"", 1);
}

static int give_members(Call *call, sqlite3_context *result, const uint32_t *members, int64_t count) {
    sqlite3_str *json = sqlite3_str_new(call->db);
    const int64_t *ids = rows_ids(call->rows);
    const char *name = "";
    size_t length;
    for (int64_t i = 0; i < count && name; i++) {
        if (call->key_type == SQLITE_INTEGER) append_integer(json, i ? ',' : '[', ids[members[i]]);
        else if ((name = rows_name(call->rows, members[i], &length))) append_string(json, i ? ',' : '[', name);
    }
    sqlite3_str_append(json, "]", 1);
    int code = name ? sqlite3_str_errcode(json) : SQLITE_NOMEM, bytes = sqlite3_str_length(json);
    sqlite3_result_text(result, sqlite3_str_finish(json), bytes, sqlite3_free);
    return code;
}

static int give_key(Call *call, sqlite3_context *result, uint32_t vertex) {
    size_t length;
    const char *name;
    if (call->key_type == SQLITE_INTEGER) sqlite3_result_int64(result, rows_ids(call->rows)[vertex]);
    else if ((name = rows_name(call->rows, vertex, &length))) sqlite3_result_text(result, name, (int)length, SQLITE_TRANSIENT);
    else return SQLITE_NOMEM;
    return SQLITE_OK;
}

static int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    Cursor *cursor = (Cursor *)base;
    const RowsFunction *function = ((Table *)base->pVtab)->function;
    if (column >= function->width) {
        sqlite3_value *argument = cursor->arguments[column - function->width];
        /* Any other condition would compare with NULL, and drop every row in silence. */
        if (!argument) {
            const char *name = ((Table *)base->pVtab)->arguments[column - function->width];
            return call_refuse(&cursor->call, "%s is an option and has not been set: use %s = ... in WHERE, or in ON for a LEFT JOIN",
                               name, name);
        }
        sqlite3_result_value(result, argument);
        return SQLITE_OK;
    }
    int64_t cell = cursor->row.cells[column];
    switch (function->columns[column].kind) {
    case CELL_MEMBERS: return give_members(&cursor->call, result, cursor->row.members, cell);
    case CELL_VERTEX: return give_key(&cursor->call, result, (uint32_t)cell);
    default: sqlite3_result_int64(result, cell); return SQLITE_OK;
    }
}

static int cursor_eof(sqlite3_vtab_cursor *base) { return ((Cursor *)base)->is_over; }

static int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    *rowid = (sqlite3_int64)(((Cursor *)base)->rowid & INT64_MAX);
    return SQLITE_OK;
}

static const sqlite3_module module = {
    .xConnect = table_connect,
    .xBestIndex = table_best_index,
    .xDisconnect = table_disconnect,
    .xOpen = cursor_open,
    .xClose = cursor_close,
    .xFilter = cursor_filter,
    .xNext = cursor_next,
    .xEof = cursor_eof,
    .xColumn = cursor_column,
    .xRowid = cursor_rowid,
};

__attribute__((visibility("default"))) int sqlite3_kplex_init(sqlite3 *db, char **message, const sqlite3_api_routines *api) {
    SQLITE_EXTENSION_INIT2(api)
    if (sqlite3_libversion_number() < 3038000) {
        *message = sqlite3_mprintf("kplex needs SQLite 3.38 or later, but this is %s", sqlite3_libversion());
        return SQLITE_ERROR;
    }
    int code = SQLITE_OK;
    for (int i = 0; i < ASK_KINDS && code == SQLITE_OK; i++) {
        code = sqlite3_create_module(db, rows_functions[i].name, &module, (void *)&rows_functions[i]);
    }
    return code;
}
