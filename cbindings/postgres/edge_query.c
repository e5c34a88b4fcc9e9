#include "edge_query.h"

#include "access/xact.h"
#include "catalog/namespace.h"
#include "kplex.h"
#include "statements.h"

/* As pg_restore leaves it, and as PostgreSQL 17 and later set it for a materialized view. The path that the author
 * had is stored nowhere, and any other might lead to someone else's table. */
static bool is_restricted(const char *search_path) { return !*search_path || !strcmp(search_path, "pg_catalog, pg_temp"); }

static void explain_error(void *argument) {
    const Reading *reading = argument;
    int code = geterrcode();
    bool is_unknown = code == ERRCODE_UNDEFINED_TABLE || code == ERRCODE_UNDEFINED_FUNCTION || code == ERRCODE_UNDEFINED_OBJECT;
    if (kplex_kept_is_name(reading->text)) {
        errcontext("the edge query of the kept graph \"%s\"", reading->text);
    } else if (is_unknown && is_restricted(reading->scope)) {
        errhint("search_path is restricted here, as it is for a materialized view and in pg_restore. "
                "Give each name in the edge query its schema, as in public.knows.");
    }
}

void reading_begin(Reading *reading, const char *scope, const char *text) {
    for (const ErrorContextCallback *outer = error_context_stack; outer; outer = outer->previous) {
        const Reading *other = outer->arg;
        if (outer->callback != explain_error || strcmp(other->text, text) || strcmp(other->scope, scope)) continue;
        ereport(ERROR, errcode(ERRCODE_INVALID_OBJECT_DEFINITION), errmsg("kplex: the edge query depends on itself"),
                errhint("An edge query cannot use the view, function or kept graph that it defines."));
    }
    *reading = (Reading){{.previous = error_context_stack, .callback = explain_error, .arg = reading}, scope, text};
    error_context_stack = &reading->context;
}

void reading_end(Reading *reading) { error_context_stack = reading->context.previous; }

SPIPlanPtr edge_query_open(EdgeQuery *open, const char *prefix, const char *query) {
    if (!query) ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("kplex: the edge query is NULL"));
    reading_begin(&open->reading, pstrdup(namespace_search_path), query);
    open->command = next_command();
    /* SPI's read_only vets the statement alone. XactReadOnly also binds the functions that it calls. */
    open->was_read_only = XactReadOnly;
    XactReadOnly = true;
    if (SPI_connect() != SPI_OK_CONNECT) elog(ERROR, "kplex: could not connect to SPI");
    SPIPlanPtr plan = SPI_prepare(psprintf("%s%s", prefix, query), 0, NULL);
    if (plan && SPI_is_cursor_plan(plan)) return plan;
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("kplex: the edge query must be one read-only SELECT, such as 'SELECT src, dst FROM knows'"));
}

void edge_query_close(EdgeQuery *open) {
    /* Read-only mode allows writes to temporary tables. PostgreSQL 15 also allows large objects, and a RESET of the mode. */
    if (next_command() != open->command || !XactReadOnly) {
        ereport(ERROR, errcode(ERRCODE_READ_ONLY_SQL_TRANSACTION),
                errmsg("kplex: the edge query must be read-only, but a function that it calls is not"));
    }
    XactReadOnly = open->was_read_only;
    SPI_finish();
    reading_end(&open->reading);
}

/* A cancel or a timeout comes only once, and a recursion would be tried again at each of its levels. */
static bool ends_the_statement(int code) {
    return code == ERRCODE_QUERY_CANCELED || code == ERRCODE_LOCK_NOT_AVAILABLE || code == ERRCODE_INVALID_OBJECT_DEFINITION ||
           code == ERRCODE_STATEMENT_TOO_COMPLEX;
}

bool attempt(void (*work)(void *), void *argument) {
    MemoryContext memory = CurrentMemoryContext;
    ResourceOwner resources = CurrentResourceOwner;
    ErrorData *volatile error = NULL;
    BeginInternalSubTransaction(NULL);
    MemoryContextSwitchTo(memory);
    PG_TRY();
    {
        work(argument);
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(memory);
        error = CopyErrorData();
        FlushErrorState();
    }
    PG_END_TRY();
    RollbackAndReleaseCurrentSubTransaction();
    MemoryContextSwitchTo(memory);
    CurrentResourceOwner = resources;
    if (error && ends_the_statement(error->sqlerrcode)) ReThrowError(error);
    return !error;
}
