#include "call.h"

#include "access/xact.h"
#include "encoding.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "settings.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"

static dlist_head open_calls = DLIST_STATIC_INIT(open_calls);
/* The call that was last asked for a row. */
static Call *served;

void call_close(Call *call) {
    if (!call->rows) return;
    dlist_delete(&call->among_open);
    rows_free(call->rows);
    call->rows = NULL;
    if (served == call) served = NULL;
    progress_show(NULL);
}

static void close_with_memory(void *call) { call_close(call); }

/* A failed statement's memory may last until ROLLBACK, and its threads must not. A cursor that has not
 * failed outlives a savepoint. */
static void close_aborted(bool all) {
    dlist_mutable_iter each;
    dlist_foreach_modify(each, &open_calls) {
        Call *call = dlist_container(Call, among_open, each.cur);
        Portal portal = all ? NULL : GetPortalByName(call->portal);
        if (all || (portal && portal->status == PORTAL_FAILED)) call_close(call);
    }
}

static void on_transaction(XactEvent event, void *unused) {
    if (event == XACT_EVENT_ABORT || event == XACT_EVENT_PARALLEL_ABORT) close_aborted(true);
}

static void on_savepoint(SubXactEvent event, SubTransactionId own, SubTransactionId parent, void *unused) {
    if (event == SUBXACT_EVENT_ABORT_SUB) close_aborted(false);
}

void call_watch_aborts(void) {
    RegisterXactCallback(on_transaction, NULL);
    RegisterSubXactCallback(on_savepoint, NULL);
}

Call *call_new(Function function) {
    Call *call = palloc0(sizeof *call);
    call->function = function;
    get_typlenbyvalalign(function.key_type, &call->key_length, &call->key_by_value, &call->key_align);
    const kplex_field *column;
    for (size_t i = 0; (column = kplex_question_column(function.question, i)); i++) {
        call->has_keys |= kplex_field_type(column) == KPLEX_TYPE_VERTEX || kplex_field_type(column) == KPLEX_TYPE_VERTICES;
    }
    call->portal = ActivePortal ? pstrdup(ActivePortal->name) : NULL;
    call->closer = (MemoryContextCallback){.func = close_with_memory, .arg = call};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &call->closer);
    if (!(call->rows = rows_new(function.question))) ereport(ERROR, errcode(ERRCODE_OUT_OF_MEMORY), errmsg("out of memory"));
    dlist_push_head(&open_calls, &call->among_open);
    return call;
}

void call_begin(Call *call, const RowsKeeping *keeping) {
    settings_require_caps();
    int64 left = settings_threads();
    dlist_iter each;
    dlist_foreach(each, &open_calls) left -= dlist_container(Call, among_open, each.cur)->threads;
    uint32 threads = (uint32)Max(left, 1);
    call_check(call, keeping ? rows_begin_load(call->rows, threads, settings_memory(), *keeping)
                             : rows_begin(call->rows, threads, settings_memory()));
    call->threads = rows_threads(call->rows);
}

/* A call that found no thread left has one all the same. So that no more than the cap ever search, others sleep. */
static void serve(Call *call) {
    int64 left = (int64)settings_threads() - call->threads;
    dlist_iter each;
    dlist_foreach(each, &open_calls) {
        Call *other = dlist_container(Call, among_open, each.cur);
        rows_pause(other->rows, other != call && (left -= other->threads) < 0);
    }
    served = call;
}

void call_check(Call *call, bool has_succeeded) {
    if (has_succeeded) return;
    const kplex_error *error = rows_error(call->rows);
    kplex_status status = rows_status(call->rows);
    bool is_memory = status == KPLEX_ERROR_OUT_OF_MEMORY;
    int code = is_memory                        ? ERRCODE_OUT_OF_MEMORY
               : status == KPLEX_ERROR_INTERNAL ? ERRCODE_INTERNAL_ERROR
                                                : ERRCODE_INVALID_PARAMETER_VALUE;
    /* The library's own message would escape some of a key's bytes, and may cut a long value short. */
    const char *theirs = kplex_error_cause(error) == KPLEX_CAUSE_UNKNOWN_KEY
                             ? psprintf("the graph has no vertex named \"%s\"", kplex_error_key(error))
                             : rows_message(call->rows);
    const char *message = text_from_library(theirs, strlen(theirs));
    ereport(ERROR, errcode(code),
            errmsg("kplex: %.*s", pg_encoding_verifymbstr(GetDatabaseEncoding(), message, (int)strlen(message)), message),
            is_memory && error ? errhint("A call is limited by its memory_limit, and by the settings kplex.memory_limit and kplex.max_memory.") : 0);
}

bool call_next(Call *call, RowsRow *row) {
    if (!call->rows) ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE), errmsg("kplex: an error has ended this search"));
    if (served != call) serve(call);
    const kplex_progress *progress = rows_watch(call->rows);
    RowsStep step;
    do {
        CHECK_FOR_INTERRUPTS();
        step = rows_next(call->rows, row);
        if (step != ROWS_ROW || row->at == 0) progress_show(progress);
    } while (step == ROWS_WAITING);
    call_check(call, step != ROWS_FAILED);
    if (step == ROWS_END) call->threads = 0;
    return step == ROWS_ROW;
}
