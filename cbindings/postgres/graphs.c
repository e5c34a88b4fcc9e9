/* kplex_load, kplex_drop and kplex_graphs. */
#include "keys.h"

#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/timestamp.h"

#define CAP_SETTING "kplex.max_kept_memory"

const char *graphs_owner(void) { return psprintf("%u %u", GetSessionUserId(), GetUserId()); }

static char *text_argument(FunctionCallInfo fcinfo, int place) { return PG_ARGISNULL(place) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(place)); }

PG_FUNCTION_INFO_V1(pg_kplex_load);
Datum pg_kplex_load(PG_FUNCTION_ARGS) {
    char *name = text_argument(fcinfo, 0);
    RowsKeeping keeping = {graphs_owner(), name ? text_for_library(name) : NULL, CAP_SETTING, GetConfigOptionByName(CAP_SETTING, NULL, false)};
    Call *call = call_new((Function){.key_type = TEXTOID});
    volatile int64 edges = 0;
    PG_TRY();
    {
        RowsRow none;
        if (!PG_ARGISNULL(2)) call_set_argument(call, "mutual", PG_GETARG_DATUM(2), BOOLOID);
        call_begin(call, &keeping);
        read_edges(call, text_argument(fcinfo, 1));
        call_next(call, &none);
        edges = (int64)rows_snapshot(call->rows)->edges;
    }
    PG_FINALLY();
    {
        call_close(call);
    }
    PG_END_TRY();
    PG_RETURN_INT64(edges);
}

PG_FUNCTION_INFO_V1(pg_kplex_drop);
Datum pg_kplex_drop(PG_FUNCTION_ARGS) { PG_RETURN_BOOL(!PG_ARGISNULL(0) && kept_drop(graphs_owner(), text_for_library(text_argument(fcinfo, 0)))); }

PG_FUNCTION_INFO_V1(pg_kplex_graphs);
Datum pg_kplex_graphs(PG_FUNCTION_ARGS) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    const char *owner = graphs_owner();
    InitMaterializedSRF(fcinfo, 0);
    /* A copy, so that an error leaves no snapshot held. */
    GraphSnapshot graph = {0};
    for (GraphSnapshot *next; (next = kept_after(owner, graph.name));) {
        graph = *next;
        snapshot_release(next);
        Datum values[] = {
            CStringGetTextDatum(text_from_library(graph.name, strlen(graph.name))),
            Int64GetDatum(graph.vertices),
            Int64GetDatum((int64)graph.edges),
            Int64GetDatum((int64)graph.bytes),
            TimestampTzGetDatum(time_t_to_timestamptz(0) + graph.loaded_at),
        };
        tuplestore_putvalues(result->setResult, result->setDesc, values, (bool[lengthof(values)]){false});
    }
    return (Datum)0;
}

static ProcessUtility_hook_type next_hook;

/* A pool runs DISCARD ALL before it gives the connection to its next client. */
static void run_utility(PlannedStmt *planned, const char *text, bool is_tree_shared, ProcessUtilityContext context, ParamListInfo parameters,
                        QueryEnvironment *environment, DestReceiver *destination, QueryCompletion *completion) {
    bool discards_all = IsA(planned->utilityStmt, DiscardStmt) && ((DiscardStmt *)planned->utilityStmt)->target == DISCARD_ALL;
    (next_hook ? next_hook : standard_ProcessUtility)(planned, text, is_tree_shared, context, parameters, environment, destination, completion);
    if (discards_all) kept_drop(NULL, NULL);
}

void graphs_watch_discard(void) {
    next_hook = ProcessUtility_hook;
    ProcessUtility_hook = run_utility;
}
