/* The questions as SQL functions. */
#include "keys.h"

#include "access/htup_details.h"
#include "funcapi.h"
#include "settings.h"
#include "store.h"
#include "utils/array.h"
#include "utils/builtins.h"

PG_MODULE_MAGIC;

PGDLLEXPORT void _PG_init(void);
void _PG_init(void) {
    settings_define();
    call_watch_aborts();
    store_watch();
}

/* Reads the arguments and the edges. */
static Call *open_call(FunctionCallInfo fcinfo) {
    Oid *types;
    char **names;
    Call *call = call_of_function(fcinfo->flinfo->fn_oid, &names, &types);
    for (int i = 1; i < PG_NARGS(); i++) {
        if (!PG_ARGISNULL(i)) call_set_argument(call, names[i], PG_GETARG_DATUM(i), types[i]);
    }
    char *edges = PG_ARGISNULL(0) ? NULL : text_to_cstring(PG_GETARG_TEXT_PP(0));
    bool is_name = edges && kplex_kept_is_name(edges);
    if (is_name) store_use(call, text_for_library(edges), statement_of(fcinfo));
    call_begin(call);
    if (is_name) check_kept_keys(call, edges);
    else read_edges(call, edges);
    return call;
}

static Datum members_array(Call *call, size_t column) {
    size_t count;
    const uint32 *members = kplex_scan_members(call->scan, column, &count);
    Datum *keys = palloc(count * sizeof *keys);
    for (size_t i = 0; i < count; i++) keys[i] = key_of_vertex(call, kplex_scan_snapshot(call->scan), members[i]);
    return PointerGetDatum(
        construct_array(keys, (int)count, call->function.key_type, call->key_length, call->key_by_value, call->key_align));
}

static Datum cell(Call *call, size_t column, bool *is_null) {
    const kplex_field *field = kplex_question_column(call->function.question, column);
    *is_null = kplex_field_type(field) == KPLEX_TYPE_VERTEX && kplex_scan_number(call->scan, column) == KPLEX_NO_VERTEX;
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_VERTICES: return members_array(call, column);
    case KPLEX_TYPE_VERTEX: return *is_null ? (Datum)0 : key_of_vertex(call, kplex_scan_snapshot(call->scan), kplex_scan_number(call->scan, column));
    case KPLEX_TYPE_ITEM: return key_of_vertex(call, kplex_snapshot_items(kplex_scan_snapshot(call->scan)), kplex_scan_number(call->scan, column));
    case KPLEX_TYPE_TEXT:
    case KPLEX_TYPE_WORD: return CStringGetTextDatum(text_from_library(kplex_scan_text(call->scan, column), strlen(kplex_scan_text(call->scan, column))));
    case KPLEX_TYPE_REAL: return Float8GetDatum(kplex_scan_real(call->scan, column));
    default: return Int64GetDatum(kplex_scan_integer(call->scan, column));
    }
}

static Datum table_function(FunctionCallInfo fcinfo) {
    if (SRF_IS_FIRSTCALL()) {
        FuncCallContext *first = SRF_FIRSTCALL_INIT();
        MemoryContext before = MemoryContextSwitchTo(first->multi_call_memory_ctx);
        if (get_call_result_type(fcinfo, NULL, &first->tuple_desc) != TYPEFUNC_COMPOSITE) elog(ERROR, "kplex: no row type");
        first->tuple_desc = BlessTupleDesc(first->tuple_desc);
        first->user_fctx = open_call(fcinfo);
        MemoryContextSwitchTo(before);
    }
    FuncCallContext *context = SRF_PERCALL_SETUP();
    if (!call_next(context->user_fctx)) SRF_RETURN_DONE(context);

    int width = context->tuple_desc->natts;
    Datum *values = palloc((size_t)width * sizeof *values);
    bool *nulls = palloc((size_t)width * sizeof *nulls);
    for (int column = 0; column < width; column++) values[column] = cell(context->user_fctx, (size_t)column, &nulls[column]);
    SRF_RETURN_NEXT(context, HeapTupleGetDatum(heap_form_tuple(context->tuple_desc, values, nulls)));
}

/* PL/pgSQL may keep the memory of an expression for long after it has failed. */
static Datum scalar_function(FunctionCallInfo fcinfo) {
    Call *call = open_call(fcinfo);
    volatile Datum value = 0;
    PG_TRY();
    {
        if (!call_next(call)) elog(ERROR, "kplex: the function gave no row");
        value = cell(call, 0, &fcinfo->isnull);
    }
    PG_FINALLY();
    {
        call_close(call);
    }
    PG_END_TRY();
    return value;
}

#define ENTRY_POINT(name)      \
    PG_FUNCTION_INFO_V1(name); \
    Datum name(PG_FUNCTION_ARGS) { return fcinfo->flinfo->fn_retset ? table_function(fcinfo) : scalar_function(fcinfo); }

ENTRY_POINT(pg_kplex_call)
/* The functions of extension 1.0 name these. */
ENTRY_POINT(pg_kplex)
ENTRY_POINT(pg_kplex_count)
ENTRY_POINT(pg_kplex_sizes)
ENTRY_POINT(pg_kplex_vertices)
ENTRY_POINT(pg_kplex_largest)
ENTRY_POINT(pg_kplex_communities)

PG_FUNCTION_INFO_V1(pg_kplex_version);
Datum pg_kplex_version(PG_FUNCTION_ARGS) { PG_RETURN_TEXT_P(cstring_to_text(kplex_version())); }
