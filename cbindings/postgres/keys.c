#include "keys.h"

#include "catalog/pg_type.h"
#include "edge_query.h"
#include "mb/pg_wchar.h"
#include "utils/builtins.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/uuid.h"

char *key_to_name(Datum key, Oid type) {
    if (type == INT8OID) return DatumGetCString(DirectFunctionCall1(int8out, key));
    if (type == UUIDOID) return DatumGetCString(DirectFunctionCall1(uuid_out, key));
    return text_for_library(TextDatumGetCString(key));
}

Datum key_of_vertex(const Call *call, const kplex_snapshot *graph, uint32 vertex) {
    if (call->function.key_type == INT8OID) return Int64GetDatum(kplex_snapshot_ids(graph)[vertex]);
    if (call->function.key_type == UUIDOID) {
        pg_uuid_t *uuid = palloc(sizeof *uuid);
        kplex_snapshot_uuid(graph, vertex, uuid->data);
        return UUIDPGetDatum(uuid);
    }
    char digits[KPLEX_ID_ROOM];
    size_t length;
    const char *name = kplex_snapshot_key(graph, vertex, digits, &length);
    return CStringGetTextDatum(text_from_library(name, length));
}

static uint32_t kind_of(Oid key_type) { return key_type == TEXTOID ? KPLEX_KEYS_TEXT : key_type == UUIDOID ? KPLEX_KEYS_UUID : KPLEX_KEYS_INTEGER; }

static int hint_function(const Call *call, uint32_t kind) {
    return errhint("For such keys, call %s%s.", call->function.stem, kind == KPLEX_KEYS_TEXT ? "_text" : kind == KPLEX_KEYS_UUID ? "_uuid" : "");
}

void check_kept_keys(Call *call, const char *name) {
    const kplex_snapshot *graph = kplex_scan_snapshot(call->scan);
    for (int mode = 0; mode < 2; mode++, graph = kplex_snapshot_items(graph)) {
        uint32_t kind = kplex_snapshot_key_kind(graph);
        if (!call->has_keys[mode] || kind == kind_of(call->function.key_type)) continue;
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("kplex: the %s of \"%s\" have type %s", mode ? "items" : "keys", name,
                       kind == KPLEX_KEYS_TEXT ? "text" : kind == KPLEX_KEYS_UUID ? "uuid" : "bigint"),
                hint_function(call, kind));
    }
}

/* Takes each row straight from the executor, so that the edges are never stored as tuples. */
typedef struct {
    DestReceiver base;
    Call *call;
    int width;
    Oid key_types[2], column_types[3];
    NameData column_names[3];
    MemoryContext scratch;
    long long row;
} EdgeReceiver;

static Oid key_type_for(Oid column_type) {
    switch (column_type) {
    case INT2OID:
    case INT4OID:
    case INT8OID: return INT8OID;
    case TEXTOID:
    case VARCHAROID: return TEXTOID;
    case UUIDOID: return UUIDOID;
    default: return InvalidOid;
    }
}

static void check_columns(DestReceiver *base, int operation, TupleDesc columns) {
    (void)operation;
    EdgeReceiver *receiver = (EdgeReceiver *)base;
    Call *call = receiver->call;
    if ((receiver->width = columns->natts) != 2 && columns->natts != 3) {
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("kplex: the edge query must give 2 columns, or 3 with a weight, but gives %d", columns->natts));
    }
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);
        receiver->column_names[i] = column->attname;
        Oid own = receiver->column_types[i] = getBaseType(column->atttypid), type = key_type_for(own);
        bool is_free = i == 0 || (i == 1 && kplex_scan_has_two_modes(call->scan));
        if (i < 2) receiver->key_types[i] = !is_free ? receiver->key_types[0] : call->has_keys[i] ? call->function.key_type : type;
        if (i < 2 ? OidIsValid(type) && type == receiver->key_types[i] : type == INT8OID || own == FLOAT4OID || own == FLOAT8OID || own == NUMERICOID) continue;
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("kplex: column \"%s\" of the edge query has type %s", NameStr(column->attname),
                       format_type_be(column->atttypid)),
                i == 2                        ? errhint("A third column is the weight, which must be a number.")
                : OidIsValid(type) && is_free ? hint_function(call, kind_of(type))
                                              : errhint("Cast both columns to text, or through text to bigint or uuid: id::text::bigint."));
    }
    kplex_scan_choose_keys(call->scan, kind_of(receiver->key_types[0]), kind_of(receiver->key_types[1]));
}

/* Most keys are read where they lie. */
static const char *name_of(Datum key, size_t *length) {
    text *whole = DatumGetTextPP(key);
    bool is_utf8 = GetDatabaseEncoding() == PG_UTF8;
    const char *name = is_utf8 ? VARDATA_ANY(whole) : text_for_library(text_to_cstring(whole));
    *length = is_utf8 ? VARSIZE_ANY_EXHDR(whole) : strlen(name);
    return name;
}

static int64 integer(Datum value, Oid type) {
    return type == INT8OID ? DatumGetInt64(value) : type == INT4OID ? DatumGetInt32(value) : DatumGetInt16(value);
}

static kplex_status weigh(kplex_scan *scan, Datum weight, Oid type) {
    if (type == FLOAT4OID) return kplex_scan_weigh_float(scan, DatumGetFloat4(weight));
    if (type == NUMERICOID) weight = DirectFunctionCall1(numeric_float8_no_overflow, weight);
    return kplex_scan_weigh(scan, type == FLOAT8OID || type == NUMERICOID ? DatumGetFloat8(weight) : (double)integer(weight, type));
}

static kplex_status add_end(kplex_scan *scan, Datum key, Oid key_type, Oid column_type) {
    if (key_type == INT8OID) return kplex_scan_add_id(scan, integer(key, column_type));
    if (key_type == UUIDOID) return kplex_scan_add_uuid(scan, DatumGetUUIDP(key)->data);
    size_t length;
    const char *name = name_of(key, &length);
    return kplex_scan_add_name(scan, name, length);
}

static bool receive_edge(TupleTableSlot *slot, DestReceiver *base) {
    EdgeReceiver *receiver = (EdgeReceiver *)base;
    kplex_scan *scan = receiver->call->scan;
    receiver->row++;
    slot_getallattrs(slot);
    for (int i = 0; i < receiver->width; i++) {
        if (!slot->tts_isnull[i]) continue;
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("kplex: row %lld of the edge query has NULL in column \"%s\"", receiver->row, NameStr(receiver->column_names[i])));
    }
    MemoryContext before = MemoryContextSwitchTo(receiver->scratch);
    if (receiver->width == 3) weigh(scan, slot->tts_values[2], receiver->column_types[2]);
    add_end(scan, slot->tts_values[0], receiver->key_types[0], receiver->column_types[0]);
    kplex_status status = add_end(scan, slot->tts_values[1], receiver->key_types[1], receiver->column_types[1]);
    MemoryContextSwitchTo(before);
    MemoryContextReset(receiver->scratch);
    call_check(receiver->call, status);
    return true;
}

static void do_nothing(DestReceiver *base) { (void)base; }

void read_edges(Call *call, const char *query) {
    EdgeQuery open;
    SPIPlanPtr plan = edge_query_open(&open, "", query);
    EdgeReceiver receiver = {
        .base = {receive_edge, check_columns, do_nothing, do_nothing, DestTuplestore},
        .call = call,
        .scratch = AllocSetContextCreate(CurrentMemoryContext, "kplex edge", ALLOCSET_DEFAULT_SIZES),
    };
    int code = SPI_execute_plan_extended(plan, &(SPIExecuteOptions){.read_only = true, .dest = &receiver.base});
    if (code < 0) elog(ERROR, "kplex: the edge query failed: %s", SPI_result_code_string(code));
    edge_query_close(&open);
}
