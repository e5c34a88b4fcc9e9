/* Tells the planner how many rows a call is likely to give. */
#include "keys.h"

#include "access/xact.h"
#include "executor/spi.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

/* What is assumed of a graph that cannot be looked at, and of any whose vertices have not been counted. */
enum { USUAL_EDGES = 100000, EDGES_PER_VERTEX = 5 };

/* EXPLAIN runs nothing, and checks the caller's rights as the query would. */
static double planned_rows(const char *query) {
    static const char label[] = "\"Plan Rows\":";
    if (SPI_connect() != SPI_OK_CONNECT) elog(ERROR, "kplex: could not connect to SPI");
    SPIPlanPtr plan = SPI_prepare(psprintf("EXPLAIN (FORMAT JSON) %s", query), 0, NULL);
    const char *found = plan && SPI_is_cursor_plan(plan) && SPI_execute_plan(plan, NULL, NULL, false, 0) >= 0 && SPI_processed == 1
                            ? strstr(SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1), label)
                            : NULL;
    double rows = found ? strtod(found + strlen(label), NULL) : USUAL_EDGES;
    SPI_finish();
    return rows;
}

static double guess(Call *call, const SupportRequestRows *request, char **names, const Oid *types) {
    char *graph = NULL;
    ListCell *each;
    foreach (each, ((FuncExpr *)request->node)->args) {
        int i = foreach_current_index(each);
        const Const *value = (Const *)estimate_expression_value(request->root, lfirst(each));
        if (!IsA(value, Const)) {
            /* A list that a join fills in is taken to have one key. */
            if (type_is_array(types[i])) {
                call_check(call, rows_open_list(call->rows, names[i]) && rows_add_key(call->rows, names[i], "") &&
                                     rows_close_list(call->rows, names[i]));
            }
        } else if (!value->constisnull) {
            if (i == 0) graph = TextDatumGetCString(value->constvalue);
            else call_set_argument(call, names[i], value->constvalue, types[i]);
        }
    }
    bool is_name = graph && kept_is_name(graph);
    if (is_name && rows_use_kept(call->rows, graphs_owner(), text_for_library(graph))) {
        return rows_guess(call->rows, rows_snapshot(call->rows)->vertices, (double)rows_snapshot(call->rows)->edges);
    }
    double edges = graph && !is_name ? planned_rows(graph) : USUAL_EDGES;
    return rows_guess(call->rows, edges / EDGES_PER_VERTEX, edges);
}

/* A faulty argument is for the call to report, if it is ever made. So this works in a subtransaction. */
PG_FUNCTION_INFO_V1(pg_kplex_support);
Datum pg_kplex_support(PG_FUNCTION_ARGS) {
    SupportRequestRows *request = (SupportRequestRows *)PG_GETARG_POINTER(0);
    if (!IsA(request, SupportRequestRows) || !request->node || !IsA(request->node, FuncExpr) || IsInParallelMode()) PG_RETURN_POINTER(NULL);
    Oid *types;
    char **names;
    Call *call = call_of_function(request->funcid, &names, &types);
    MemoryContext memory = CurrentMemoryContext;
    ResourceOwner resources = CurrentResourceOwner;
    ErrorData *volatile error = NULL;
    BeginInternalSubTransaction(NULL);
    MemoryContextSwitchTo(memory);
    PG_TRY();
    {
        request->rows = guess(call, request, names, types);
    }
    PG_CATCH();
    {
        MemoryContextSwitchTo(memory);
        error = CopyErrorData();
        FlushErrorState();
    }
    PG_END_TRY();
    call_close(call);
    RollbackAndReleaseCurrentSubTransaction();
    MemoryContextSwitchTo(memory);
    CurrentResourceOwner = resources;
    /* A cancel or a timeout comes only once. */
    if (error && (error->sqlerrcode == ERRCODE_QUERY_CANCELED || error->sqlerrcode == ERRCODE_LOCK_NOT_AVAILABLE)) ReThrowError(error);
    PG_RETURN_POINTER(error ? NULL : request);
}
