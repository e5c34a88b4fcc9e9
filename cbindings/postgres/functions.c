/* The SQL functions and the settings. Errors are raised only from here, never across the library. */
#include "keys.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/guc.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

PG_MODULE_MAGIC;

static int max_threads = 8, max_memory_kb = 4 << 20;

PGDLLEXPORT void _PG_init(void);
void _PG_init(void) {
    DefineCustomIntVariable("kplex.max_threads", "Sets the most threads that one kplex call may search with.", NULL,
                            &max_threads, max_threads, 1, 1024, PGC_SUSET, 0, NULL, NULL, NULL);
    DefineCustomIntVariable("kplex.max_memory", "Sets the most memory for one kplex call's graph, and for its search.",
                            "0 turns the limit off.", &max_memory_kb, max_memory_kb, 0, INT_MAX, PGC_SUSET, GUC_UNIT_KB,
                            NULL, NULL, NULL);
    MarkGUCPrefixReserved("kplex");
}

typedef struct {
    Rows *rows;
    MemoryContextCallback closer;
    Oid key_type;
    int16 key_length;
    bool key_by_value;
    char key_align;
} Call;

static void close_call(void *call) { rows_free(((Call *)call)->rows); }

static void require_keys(Call *call, ArrayType *keys) {
    Datum *values;
    bool *nulls;
    int count;
    deconstruct_array(keys, call->key_type, call->key_length, call->key_by_value, call->key_align, &values, &nulls, &count);
    for (int i = 0; i < count; i++) {
        if (nulls[i]) ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("kplex: containing holds a NULL"));
        if (!rows_require(call->rows, key_to_name(values[i], call->key_type))) report_failure(call->rows);
    }
}

/* Reads the arguments and the edges. The call ends with the current memory context, however that goes. */
static Call *open_call(FunctionCallInfo fcinfo, Question question) {
    Call *call = palloc0(sizeof *call);
    call->closer = (MemoryContextCallback){.func = close_call, .arg = call};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &call->closer);
    if (!(call->rows = rows_new(question))) ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));

    Oid *types;
    char **names, *modes;
    HeapTuple function = SearchSysCache1(PROCOID, ObjectIdGetDatum(fcinfo->flinfo->fn_oid));
    if (!HeapTupleIsValid(function)) elog(ERROR, "cache lookup failed for function %u", fcinfo->flinfo->fn_oid);
    get_func_arg_info(function, &types, &names, &modes);
    ReleaseSysCache(function);

    /* A bare count is the same whatever the keys are, so every form of it takes every type. */
    bool shows_keys = question != ASK_COUNT && question != ASK_SIZES;
    for (int i = 1; i < PG_NARGS(); i++) {
        if (!strcmp(names[i], "containing")) {
            call->key_type = get_element_type(types[i]);
            get_typlenbyvalalign(call->key_type, &call->key_length, &call->key_by_value, &call->key_align);
            if (!PG_ARGISNULL(i)) require_keys(call, PG_GETARG_ARRAYTYPE_P(i));
            shows_keys |= !PG_ARGISNULL(i);
        } else if (!PG_ARGISNULL(i)) {
            int64 value = types[i] == BOOLOID ? PG_GETARG_BOOL(i) : PG_GETARG_INT64(i);
            if (!rows_set(call->rows, names[i], value)) report_failure(call->rows);
        }
    }
    if (!rows_begin(call->rows, max_threads, (int64)max_memory_kb * 1024)) report_failure(call->rows);
    if (PG_ARGISNULL(0)) ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("kplex: the edge query is NULL"));
    read_edges(call->rows, rows_functions[question].name, text_to_cstring(PG_GETARG_TEXT_PP(0)),
               shows_keys ? call->key_type : InvalidOid);
    return call;
}

static bool next_row(Call *call, RowsRow *row) {
    RowsStep step;
    do {
        CHECK_FOR_INTERRUPTS();
        step = rows_next(call->rows, row);
    } while (step == ROWS_WAITING);
    if (step == ROWS_FAILED) report_failure(call->rows);
    return step == ROWS_ROW;
}

static Datum members_array(Call *call, const uint32 *members, int64 count) {
    Datum *keys = palloc((size_t)count * sizeof *keys);
    for (int64 i = 0; i < count; i++) keys[i] = key_of_vertex(call->rows, members[i], call->key_type);
    return PointerGetDatum(
        construct_array(keys, (int)count, call->key_type, call->key_length, call->key_by_value, call->key_align));
}

static Datum table_function(FunctionCallInfo fcinfo, Question question) {
    if (SRF_IS_FIRSTCALL()) {
        FuncCallContext *first = SRF_FIRSTCALL_INIT();
        MemoryContext before = MemoryContextSwitchTo(first->multi_call_memory_ctx);
        if (get_call_result_type(fcinfo, NULL, &first->tuple_desc) != TYPEFUNC_COMPOSITE) elog(ERROR, "kplex: no row type");
        first->tuple_desc = BlessTupleDesc(first->tuple_desc);
        first->user_fctx = open_call(fcinfo, question);
        MemoryContextSwitchTo(before);
    }
    FuncCallContext *context = SRF_PERCALL_SETUP();
    Call *call = context->user_fctx;
    RowsRow row;
    if (!next_row(call, &row)) SRF_RETURN_DONE(context);

    Datum values[ROWS_MAX_COLUMNS];
    bool nulls[ROWS_MAX_COLUMNS] = {false};
    for (int column = 0; column < rows_functions[question].width; column++) {
        CellKind kind = rows_functions[question].columns[column].kind;
        int64 cell = row.cells[column];
        values[column] = kind == CELL_MEMBERS  ? members_array(call, row.members, cell)
                         : kind == CELL_VERTEX ? key_of_vertex(call->rows, (uint32)cell, call->key_type)
                                               : Int64GetDatum(cell);
    }
    SRF_RETURN_NEXT(context, HeapTupleGetDatum(heap_form_tuple(context->tuple_desc, values, nulls)));
}

#define TABLE_FUNCTION(name, question) \
    PG_FUNCTION_INFO_V1(name);         \
    Datum name(PG_FUNCTION_ARGS) { return table_function(fcinfo, question); }

TABLE_FUNCTION(pg_kplex, ASK_PLEXES)
TABLE_FUNCTION(pg_kplex_sizes, ASK_SIZES)
TABLE_FUNCTION(pg_kplex_vertices, ASK_VERTICES)
TABLE_FUNCTION(pg_kplex_largest, ASK_LARGEST)
TABLE_FUNCTION(pg_kplex_communities, ASK_COMMUNITIES)

PG_FUNCTION_INFO_V1(pg_kplex_count);
Datum pg_kplex_count(PG_FUNCTION_ARGS) {
    Call *call = open_call(fcinfo, ASK_COUNT);
    RowsRow row;
    if (!next_row(call, &row)) elog(ERROR, "kplex: a count gave no row");
    rows_free(call->rows);
    call->rows = NULL;
    PG_RETURN_INT64(row.cells[0]);
}
