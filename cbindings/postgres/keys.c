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

Datum key_of_vertex(Call *call, uint32 vertex) {
    const kplex_snapshot *graph = kplex_scan_snapshot(call->scan);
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
    uint32_t kind = kplex_snapshot_key_kind(kplex_scan_snapshot(call->scan));
    if (!call->has_keys || kind == kind_of(call->function.key_type)) return;
    ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
            errmsg("kplex: the keys of \"%s\" have type %s", name, kind == KPLEX_KEYS_TEXT ? "text" : kind == KPLEX_KEYS_UUID ? "uuid" : "bigint"),
            hint_function(call, kind));
}

/* Takes each row straight from the executor, so that the edges are never stored as tuples. */
typedef struct {
    DestReceiver base;
    Call *call;
    Oid key_type, column_types[2];
    NameData column_names[2];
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
    if (columns->natts != 2) {
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("kplex: the edge query must give 2 columns, but gives %d", columns->natts));
    }
    for (int i = 0; i < 2; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);
        receiver->column_names[i] = column->attname;
        Oid type = key_type_for(receiver->column_types[i] = getBaseType(column->atttypid));
        if (!OidIsValid(receiver->key_type)) receiver->key_type = type;
        if (OidIsValid(type) && type == receiver->key_type) continue;
        ereport(ERROR, errcode(ERRCODE_DATATYPE_MISMATCH),
                errmsg("kplex: column \"%s\" of the edge query has type %s", NameStr(column->attname),
                       format_type_be(column->atttypid)),
                OidIsValid(type) && i == 0 ? hint_function(receiver->call, kind_of(type))
                                           : errhint("Cast both columns to text, or through text to bigint or uuid: id::text::bigint."));
    }
    kplex_scan_choose_keys(receiver->call->scan, kind_of(receiver->key_type));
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

static bool receive_edge(TupleTableSlot *slot, DestReceiver *base) {
    EdgeReceiver *receiver = (EdgeReceiver *)base;
    receiver->row++;
    slot_getallattrs(slot);
    const Datum *ends = slot->tts_values;
    if (slot->tts_isnull[0] || slot->tts_isnull[1]) {
        const char *column = NameStr(receiver->column_names[slot->tts_isnull[0] ? 0 : 1]);
        ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED),
                errmsg("kplex: row %lld of the edge query has NULL in column \"%s\"", receiver->row, column));
    }
    kplex_status status;
    if (receiver->key_type == INT8OID) {
        status = kplex_scan_add_ids(receiver->call->scan, integer(ends[0], receiver->column_types[0]),
                                    integer(ends[1], receiver->column_types[1]));
    } else if (receiver->key_type == UUIDOID) {
        status = kplex_scan_add_uuids(receiver->call->scan, DatumGetUUIDP(ends[0])->data, DatumGetUUIDP(ends[1])->data);
    } else {
        MemoryContext before = MemoryContextSwitchTo(receiver->scratch);
        size_t lengths[2];
        const char *source = name_of(ends[0], &lengths[0]), *target = name_of(ends[1], &lengths[1]);
        status = kplex_scan_add_names(receiver->call->scan, source, lengths[0], target, lengths[1]);
        MemoryContextSwitchTo(before);
        MemoryContextReset(receiver->scratch);
    }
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
        .key_type = call->has_keys ? call->function.key_type : InvalidOid,
        .scratch = AllocSetContextCreate(CurrentMemoryContext, "kplex edge", ALLOCSET_DEFAULT_SIZES),
    };
    int code = SPI_execute_plan_extended(plan, &(SPIExecuteOptions){.read_only = true, .dest = &receiver.base});
    if (code < 0) elog(ERROR, "kplex: the edge query failed: %s", SPI_result_code_string(code));
    edge_query_close(&open);
}
