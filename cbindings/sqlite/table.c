/* The kplex functions as eponymous virtual tables, whose arguments are hidden columns. */
#include <string.h>

#include "call.h"

SQLITE_EXTENSION_INIT1

/* The first argument is the edge query or a kept graph's name, and the question's options follow it. */
enum { EDGES };
/* Passing over more rows than fit in here costs SQLite more than the search for them does. */
enum { BYTES_HELD = 16 << 20 };

typedef struct Cursor Cursor;

typedef struct {
    sqlite3_vtab base;
    sqlite3 *db;
    const kplex_question *question;
    int width, argument_count;
    /* The cursor that was opened last, until it is used. */
    Cursor *newest;
} Table;

/* A join or a subquery starts its scan again for each outer row. If the arguments are the same, it gets the
 * rows that were held, and not another search. */
typedef struct {
    Call call;
    sqlite3_value **arguments;
    /* For an OR, SQLite makes a call for each arm and drops a row whose rowid it has seen. So the rowids
     * start from a hash of the arguments. */
    uint64_t first_rowid;
    sqlite3_int64 changes;
} Search;

struct Cursor {
    sqlite3_vtab_cursor base;
    Search search;
};

static const kplex_field *column_field(const Table *table, int column) {
    return kplex_question_column(table->question, (size_t)column);
}

static const char *argument_name(const Table *table, int argument) {
    if (argument != EDGES) return kplex_field_name(kplex_question_option(table->question, KPLEX_FOR_DATABASES, argument - 1));
    /* Arguments and results are columns of one table. */
    for (int column = 0; column < table->width; column++) {
        if (!strcmp(kplex_field_name(column_field(table, column)), "edges")) return "edge_query";
    }
    return "edges";
}

static int table_connect(sqlite3 *db, void *question, int argc, const char *const *argv, sqlite3_vtab **made, char **message) {
    (void)argc, (void)argv, (void)message;
    Table table = {.db = db, .question = question, .width = (int)kplex_question_width(question)};
    sqlite3_str *schema = sqlite3_str_new(db);
    for (int column = 0; column < table.width; column++) {
        uint32_t type = kplex_field_type(column_field(&table, column));
        sqlite3_str_appendf(schema, "%s\"%s\" %s", column ? ", " : "CREATE TABLE x(", kplex_field_name(column_field(&table, column)),
                            type == KPLEX_TYPE_INTEGER ? "INTEGER" : type == KPLEX_TYPE_REAL ? "REAL" : "");
    }
    for (const char *name; (name = argument_name(&table, table.argument_count)); table.argument_count++) {
        sqlite3_str_appendf(schema, ", \"%s\" HIDDEN", name);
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

/* If a column of vertices must equal some key, that key comes after the arguments. SQLite still compares. */
static void plan_lookup(const Table *table, sqlite3_index_info *plan, int given) {
    for (int i = 0; i < plan->nConstraint && !plan->idxNum; i++) {
        const struct sqlite3_index_constraint *term = &plan->aConstraint[i];
        if (term->usable && term->op == SQLITE_INDEX_CONSTRAINT_EQ &&
            kplex_field_type(column_field(table, term->iColumn)) == KPLEX_TYPE_VERTEX && !sqlite3_vtab_in(plan, i, -1) &&
            !sqlite3_stricmp(sqlite3_vtab_collation(plan, i), "BINARY")) {
            plan->aConstraintUsage[i].argvIndex = given + 1;
            plan->idxNum = term->iColumn + 1;
        }
    }
}

/* `idxStr` gets a + for each argument that is given, and their values arrive in that order. `idxNum` is 0, or
 * one more than the column to look a key up in. */
static int table_best_index(sqlite3_vtab *base, sqlite3_index_info *plan) {
    Table *table = (Table *)base;
    int given = 0;
    char *signs = sqlite3_mprintf("%*s", table->argument_count, "");
    if (!signs) return SQLITE_NOMEM;
    for (int argument = 0; argument < table->argument_count; argument++) {
        int usable = -1;
        bool is_wanted = false;
        for (int i = plan->nConstraint - 1; i >= 0; i--) {
            const struct sqlite3_index_constraint *term = &plan->aConstraint[i];
            if (term->iColumn != table->width + argument) continue;
            if (term->op != SQLITE_INDEX_CONSTRAINT_EQ && term->op != SQLITE_INDEX_CONSTRAINT_IS) continue;
            is_wanted = true;
            if (term->usable) usable = i;
        }
        if (!is_wanted) continue;
        if (usable < 0) return sqlite3_free(signs), SQLITE_CONSTRAINT;
        plan->aConstraintUsage[usable] = (struct sqlite3_index_constraint_usage){.argvIndex = ++given, .omit = 1};
        signs[argument] = '+';
    }
    plan_lookup(table, plan, given);
    plan->idxStr = signs;
    plan->needToFreeIdxStr = 1;
    /* Dear enough that a join runs the search as its outer loop if it can, and never once for each arm of an OR. */
    plan->estimatedCost = signs[EDGES] == '+' ? 1e15 : 1e30;
    plan->estimatedRows = plan->idxNum ? 1 : 1000;
    return SQLITE_OK;
}

static int cursor_open(sqlite3_vtab *base, sqlite3_vtab_cursor **made) {
    Table *table = (Table *)base;
    if (!(*made = sqlite3_malloc(sizeof(Cursor)))) return SQLITE_NOMEM;
    table->newest = (Cursor *)*made;
    *table->newest = (Cursor){.search.call = {.db = table->db, .table = base}};
    return SQLITE_OK;
}

static void search_clear(Search *search, const Table *table) {
    call_close(&search->call);
    for (int i = 0; search->arguments && i < table->argument_count; i++) sqlite3_value_free(search->arguments[i]);
    sqlite3_free(search->arguments);
    *search = (Search){.call = search->call};
}

static int cursor_close(sqlite3_vtab_cursor *base) {
    Cursor *cursor = (Cursor *)base;
    Table *table = (Table *)base->pVtab;
    /* For each outer row, a subquery opens a new cursor and then closes its old one. */
    if (table->newest && table->newest != cursor && cursor->search.changes == sqlite3_total_changes64(table->db)) {
        table->newest->search = cursor->search;
    } else {
        search_clear(&cursor->search, table);
    }
    table->newest = NULL;
    sqlite3_free(cursor);
    return SQLITE_OK;
}

static int cursor_next(sqlite3_vtab_cursor *base) { return call_next(&((Cursor *)base)->search.call); }

/* FNV-1a, of the argument's place and its text. */
static uint64_t hash_argument(uint64_t hash, int place, sqlite3_value *value) {
    const uint64_t prime = 0x100000001b3;
    const unsigned char *text = sqlite3_value_text(value);
    hash = (hash ^ (uint64_t)(256 + place)) * prime;
    while (text && *text) hash = (hash ^ *text++) * prime;
    return hash * prime * prime;
}

static int take_graph(Call *call, const char *edges) {
    if (!edges || !kplex_kept_is_name(edges)) return call_read_edges(call, edges);
    return call_check(call, kplex_scan_use_kept(call->scan, owner_of(call->db).text, edges));
}

static int search_start(Search *search, Table *table, const char *signs, sqlite3_value **values) {
    Call *call = &search->call;
    size_t bytes = (size_t)table->argument_count * sizeof *search->arguments;
    search_clear(search, table);
    if (!(search->arguments = sqlite3_malloc64(bytes))) return SQLITE_NOMEM;
    memset(search->arguments, 0, bytes);
    call->scan = kplex_scan_new(table->question);
    kplex_scan_hold(call->scan, BYTES_HELD);
    search->changes = sqlite3_total_changes64(table->db);
    for (int i = 0; i < table->argument_count; i++) {
        if (signs[i] != '+') continue;
        if (!(search->arguments[i] = sqlite3_value_dup(*values))) return SQLITE_NOMEM;
        search->first_rowid = hash_argument(search->first_rowid, i, *values++);
        int code = i == EDGES ? SQLITE_OK : call_set_argument(call, kplex_question_option(table->question, KPLEX_FOR_DATABASES, i - 1), search->arguments[i]);
        if (code != SQLITE_OK) return code;
    }
    int code = call_check(call, kplex_scan_begin(call->scan, 0, 0));
    if (code == SQLITE_OK) code = take_graph(call, whole_text(search->arguments[EDGES]));
    for (int i = EDGES + 1; code == SQLITE_OK && i < table->argument_count; i++) {
        code = call_fill_list(call, kplex_question_option(table->question, KPLEX_FOR_DATABASES, i - 1), search->arguments[i]);
    }
    return code;
}

static bool is_same_value(sqlite3_value *a, sqlite3_value *b) {
    const unsigned char *left = sqlite3_value_text(a), *right = sqlite3_value_text(b);
    int bytes = sqlite3_value_bytes(a);
    return left && right ? bytes == sqlite3_value_bytes(b) && !memcmp(left, right, (size_t)bytes) : left == right;
}

static bool search_is_for(const Search *search, const char *signs, sqlite3_value **values) {
    if (!search->call.scan) return false;
    for (sqlite3_value **held = search->arguments; *signs; signs++, held++) {
        if (*signs == '+' ? !*held || !is_same_value(*held, *values++) : *held != NULL) return false;
    }
    return true;
}

static int cursor_filter(sqlite3_vtab_cursor *base, int lookup_column, const char *signs, int count, sqlite3_value **values) {
    Cursor *cursor = (Cursor *)base;
    Table *table = (Table *)base->pVtab;
    Search *search = &cursor->search;
    int code = SQLITE_OK;
    bool is_again = search_is_for(search, signs, values);
    table->newest = NULL;
    if (is_again) code = call_rewind(&search->call, lookup_column - 1, lookup_column ? values[count - 1] : NULL, &is_again);
    if (code == SQLITE_OK && !is_again) code = search_start(search, table, signs, values);
    if (code == SQLITE_OK) code = cursor_next(base);
    if (code != SQLITE_OK) search_clear(search, table);
    return code;
}

static int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
    Cursor *cursor = (Cursor *)base;
    const Table *table = (Table *)base->pVtab;
    Call *call = &cursor->search.call;
    if (column < table->width) return call_give_cell(call, result, column_field(table, column), (size_t)column);
    sqlite3_value *argument = cursor->search.arguments[column - table->width];
    /* Any other condition would compare with NULL, and drop every row in silence. */
    if (!argument) {
        const char *name = argument_name(table, column - table->width);
        return call_refuse(call, "%s is an option and has not been set: use %s = ... in WHERE, or in ON for a LEFT JOIN", name, name);
    }
    sqlite3_result_value(result, argument);
    return SQLITE_OK;
}

static int cursor_eof(sqlite3_vtab_cursor *base) { return !((Cursor *)base)->search.call.has_row; }

static int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
    const Cursor *cursor = (Cursor *)base;
    *rowid = (sqlite3_int64)((cursor->search.first_rowid + kplex_scan_row(cursor->search.call.scan)) & INT64_MAX);
    return SQLITE_OK;
}

static void give_version(sqlite3_context *result, int count, sqlite3_value **values) {
    (void)count, (void)values;
    sqlite3_result_text(result, kplex_version(), -1, SQLITE_STATIC);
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

/* The version of the kplex that the connection has already, from this file or another, or NULL. It is to be freed. */
static char *loaded_version(sqlite3 *db) {
    sqlite3_stmt *asking;
    bool is_loaded = sqlite3_prepare_v2(db, "SELECT kplex_version()", -1, &asking, NULL) == SQLITE_OK && sqlite3_step(asking) == SQLITE_ROW;
    char *version = is_loaded ? sqlite3_mprintf("%s", sqlite3_column_text(asking, 0)) : NULL;
    sqlite3_finalize(asking);
    /* This clears the error, which would fail the opening of a connection that loads kplex automatically. */
    sqlite3_exec(db, "", NULL, NULL, NULL);
    return version;
}

__attribute__((visibility("default"))) int sqlite3_kplex_init(sqlite3 *db, char **message, const sqlite3_api_routines *api) {
    SQLITE_EXTENSION_INIT2(api)
    if (sqlite3_libversion_number() < 3038000) {
        *message = sqlite3_mprintf("kplex needs SQLite 3.38 or later, but this is %s", sqlite3_libversion());
        return SQLITE_ERROR;
    }
    /* The connection's graphs are held by the functions that it has, so those stay. */
    char *loaded = loaded_version(db);
    if (loaded) {
        bool is_same = !strcmp(loaded, kplex_version());
        if (!is_same) *message = sqlite3_mprintf("this connection has kplex %s: open a new one for %s", loaded, kplex_version());
        sqlite3_free(loaded);
        return is_same ? SQLITE_OK : SQLITE_ERROR;
    }
    int code = sqlite3_create_function(db, "kplex_version", 0, SQLITE_UTF8 | SQLITE_INNOCUOUS, NULL, give_version, NULL, NULL);
    const kplex_question *question;
    for (size_t i = 0; code == SQLITE_OK && (question = kplex_question_at(i)); i++) {
        code = sqlite3_create_module(db, kplex_question_function(question), &module, (void *)question);
    }
    return code == SQLITE_OK ? add_kept_graphs(db) : code;
}
