/* Tells the planner how many rows a call is likely to give. */
#include "keys.h"

#include "access/xact.h"
#include "edge_query.h"
#include "nodes/supportnodes.h"
#include "optimizer/optimizer.h"
#include "store.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"

/* What is assumed of a graph that cannot be looked at, and of any whose vertices have not been counted. */
enum { USUAL_EDGES = 100000, EDGES_PER_VERTEX = 5 };

/* EXPLAIN runs nothing, and checks the caller's rights as the query would. */
static double planned_rows(const char *query) {
    static const char label[] = "\"Plan Rows\":";
    EdgeQuery open;
    SPIPlanPtr plan = edge_query_open(&open, "EXPLAIN (FORMAT JSON) ", query);
    const char *found = SPI_execute_plan(plan, NULL, NULL, false, 0) >= 0 && SPI_processed == 1
                            ? strstr(SPI_getvalue(SPI_tuptable->vals[0], SPI_tuptable->tupdesc, 1), label)
                            : NULL;
    double rows = found ? strtod(found + strlen(label), NULL) : USUAL_EDGES;
    edge_query_close(&open);
    return rows;
}

static double rows_for(Call *call, double vertices, double edges) {
    double rows;
    kplex_call_guess_rows(kplex_scan_call(call->scan), vertices, edges, &rows, NULL);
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
                kplex_scan_open_list(call->scan, names[i]);
                kplex_scan_add_key(call->scan, "");
                call_check(call, kplex_scan_close_list(call->scan));
            }
        } else if (!value->constisnull) {
            if (i == 0) graph = TextDatumGetCString(value->constvalue);
            else call_set_argument(call, names[i], value->constvalue, types[i]);
        }
    }
    if (graph && kplex_kept_is_name(graph)) {
        const char *name = text_for_library(graph);
        Figures figures;
        if (store_peek(name, figures)) return rows_for(call, (double)figures[KPLEX_FIGURE_VERTICES], (double)figures[KPLEX_FIGURE_EDGES]);
        graph = store_query(name);
    }
    double edges = graph ? planned_rows(graph) : USUAL_EDGES;
    return rows_for(call, edges / EDGES_PER_VERTEX, edges);
}

typedef struct {
    SupportRequestRows *request;
    Call *call;
    char **names;
    Oid *types;
} Estimate;

static void fill_in(void *argument) {
    Estimate *estimate = argument;
    estimate->request->rows = guess(estimate->call, estimate->request, estimate->names, estimate->types);
}

PG_FUNCTION_INFO_V1(pg_kplex_support);
Datum pg_kplex_support(PG_FUNCTION_ARGS) {
    SupportRequestRows *request = (SupportRequestRows *)PG_GETARG_POINTER(0);
    if (!IsA(request, SupportRequestRows) || !request->node || !IsA(request->node, FuncExpr) || IsInParallelMode()) PG_RETURN_POINTER(NULL);
    Estimate estimate = {.request = request};
    estimate.call = call_of_function(request->funcid, &estimate.names, &estimate.types);
    /* A faulty argument is for the call to report, if it is ever made. */
    bool has_guessed = attempt(fill_in, &estimate);
    call_close(estimate.call);
    PG_RETURN_POINTER(has_guessed ? request : NULL);
}
