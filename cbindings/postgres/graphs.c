/* kplex_load, kplex_drop and kplex_graphs. */
#include "store.h"

#include "edge_query.h"
#include "funcapi.h"
#include "keys.h"
#include "utils/builtins.h"
#include "utils/timestamp.h"

static char *text_argument(FunctionCallInfo fcinfo, int place) { return PG_ARGISNULL(place) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(place)); }

PG_FUNCTION_INFO_V1(pg_kplex_load);
Datum pg_kplex_load(PG_FUNCTION_ARGS) {
    Oid *types;
    char *name = text_argument(fcinfo, 0), **names;
    Call *volatile given = call_of_function(fcinfo->flinfo->fn_oid, &names, &types);
    PG_TRY();
    {
        for (int i = 2; i < PG_NARGS(); i++) {
            if (!PG_ARGISNULL(i)) call_set_argument(given, names[i], PG_GETARG_DATUM(i), types[i]);
        }
    }
    PG_FINALLY();
    {
        call_close(given);
    }
    PG_END_TRY();
    PG_RETURN_INT64(store_load(name ? text_for_library(name) : NULL, text_argument(fcinfo, 1), given->settings, statement_of(fcinfo)));
}

PG_FUNCTION_INFO_V1(pg_kplex_drop);
Datum pg_kplex_drop(PG_FUNCTION_ARGS) { PG_RETURN_BOOL(!PG_ARGISNULL(0) && store_drop(text_for_library(text_argument(fcinfo, 0)))); }

typedef struct {
    const char *name;
    bool has_figures;
    Figures figures;
} Listed;

static void peek(void *argument) {
    Listed *graph = argument;
    graph->has_figures = store_peek(graph->name, graph->figures);
}

PG_FUNCTION_INFO_V1(pg_kplex_graphs);
Datum pg_kplex_graphs(PG_FUNCTION_ARGS) {
    ReturnSetInfo *result = (ReturnSetInfo *)fcinfo->resultinfo;
    InitMaterializedSRF(fcinfo, 0);
    List *names = store_names();
    ListCell *each;
    foreach (each, names) {
        Listed graph = {.name = lfirst(each)};
        /* A graph that the caller may no longer read is listed all the same, so that it can be dropped. */
        attempt(peek, &graph);
        Datum values[] = {
            CStringGetTextDatum(text_from_library(graph.name, strlen(graph.name))),
            Int64GetDatum(graph.figures[KPLEX_FIGURE_VERTICES]),
            Int64GetDatum(graph.figures[KPLEX_FIGURE_EDGES]),
            Int64GetDatum(graph.figures[KPLEX_FIGURE_BYTES]),
            TimestampTzGetDatum(time_t_to_timestamptz(0) + graph.figures[KPLEX_FIGURE_LOADED_AT]),
        };
        bool is_null = !graph.has_figures;
        tuplestore_putvalues(result->setResult, result->setDesc, values, (bool[]){false, is_null, is_null, is_null, is_null});
    }
    return (Datum)0;
}
