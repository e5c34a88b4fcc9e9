/* The SQL functions and the settings. */
#include "keys.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "funcapi.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/syscache.h"

PG_MODULE_MAGIC;

static int max_threads = 8, max_memory_kb = 4 << 20;

PGDLLEXPORT void _PG_init(void);
void _PG_init(void) {
    DefineCustomIntVariable("kplex.max_threads", "Sets the most threads that one kplex call may search with.", NULL,
                            &max_threads, max_threads, 1, INT_MAX, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable("kplex.max_memory", "Sets the most memory for one kplex call's graph, and for its search.",
                            "0 turns the limit off.", &max_memory_kb, max_memory_kb, 0, INT_MAX, PGC_SUSET, GUC_UNIT_KB,
                            NULL, NULL, NULL);
    MarkGUCPrefixReserved("kplex");
    call_watch_aborts();
}

/* Reads the arguments and the edges. The catalog says which function this is, and what its parameters are. */
static Call *open_call(FunctionCallInfo fcinfo) {
    Oid *types;
    char **names, *modes;
    HeapTuple entry = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
    if (!HeapTupleIsValid(entry)) elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
    Call *call = call_new(function_named(NameStr(((Form_pg_proc)GETSTRUCT(entry))->proname)));
    get_func_arg_info(entry, &types, &names, &modes);
    ReleaseSysCache(entry);

    for (int i = 1; i < PG_NARGS(); i++) {
        if (!PG_ARGISNULL(i)) call_set_argument(call, names[i], PG_GETARG_DATUM(i), types[i]);
    }
    call_check(call, rows_begin(call->rows, (uint32)max_threads, (uint64)max_memory_kb * 1024));
    if (PG_ARGISNULL(0)) ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("kplex: the edge query is NULL"));
    read_edges(call, text_to_cstring(PG_GETARG_TEXT_PP(0)));
    return call;
}

static Datum members_array(Call *call, RowsRow row, int column) {
    size_t count;
    const uint32 *members = rows_members(row, column, &count);
    Datum *keys = palloc(count * sizeof *keys);
    for (size_t i = 0; i < count; i++) keys[i] = key_of_vertex(call, members[i]);
    return PointerGetDatum(
        construct_array(keys, (int)count, call->function.key_type, call->key_length, call->key_by_value, call->key_align));
}

static Datum cell(Call *call, RowsRow row, int column, bool *is_null) {
    const kplex_field *field = kplex_question_column(call->function.question, (size_t)column);
    *is_null = kplex_field_type(field) == KPLEX_TYPE_VERTEX && rows_number(row, column) == KPLEX_NO_VERTEX;
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_VERTICES: return members_array(call, row, column);
    case KPLEX_TYPE_VERTEX: return *is_null ? (Datum)0 : key_of_vertex(call, rows_number(row, column));
    case KPLEX_TYPE_WORD: return CStringGetTextDatum(kplex_field_word(field, rows_number(row, column)));
    case KPLEX_TYPE_REAL: return Float8GetDatum(rows_real(row, column));
    default: return Int64GetDatum(rows_integer(row, column));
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
    RowsRow row;
    if (!call_next(context->user_fctx, &row)) SRF_RETURN_DONE(context);

    int width = context->tuple_desc->natts;
    Datum *values = palloc((size_t)width * sizeof *values);
    bool *nulls = palloc((size_t)width * sizeof *nulls);
    for (int column = 0; column < width; column++) values[column] = cell(context->user_fctx, row, column, &nulls[column]);
    SRF_RETURN_NEXT(context, HeapTupleGetDatum(heap_form_tuple(context->tuple_desc, values, nulls)));
}

/* PL/pgSQL may keep the memory of an expression for long after it has failed. */
static Datum scalar_function(FunctionCallInfo fcinfo) {
    Call *call = open_call(fcinfo);
    volatile Datum value = 0;
    PG_TRY();
    {
        RowsRow row;
        if (!call_next(call, &row)) elog(ERROR, "kplex: the function gave no row");
        value = cell(call, row, 0, &fcinfo->isnull);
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
