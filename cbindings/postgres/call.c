#include "call.h"

#include "access/xact.h"
#include "encoding.h"
#include "mb/pg_wchar.h"
#include "miscadmin.h"
#include "settings.h"
#include "tcop/pquery.h"
#include "utils/lsyscache.h"

/* Other connections are told of the progress whenever the search waits, and after so many rows. */
enum { POLL_MS = 10, ROWS_A_REPORT = 1024 };

static dlist_head open_calls = DLIST_STATIC_INIT(open_calls);
/* The call that was last asked for a row. */
static Call *served;

void call_close(Call *call) {
    if (!call->scan) return;
    dlist_delete(&call->among_open);
    kplex_scan_free(call->scan);
    kplex_progress_free(call->progress);
    call->scan = NULL;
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
        call->has_keys[0] |= kplex_field_type(column) == KPLEX_TYPE_VERTEX || kplex_field_type(column) == KPLEX_TYPE_VERTICES;
        call->has_keys[1] |= kplex_field_type(column) == KPLEX_TYPE_ITEM;
    }
    call->portal = ActivePortal ? pstrdup(ActivePortal->name) : NULL;
    call->closer = (MemoryContextCallback){.func = close_with_memory, .arg = call};
    MemoryContextRegisterResetCallback(CurrentMemoryContext, &call->closer);
    call->scan = kplex_scan_new(function.question);
    kplex_call_set_progress(kplex_scan_call(call->scan), call->progress = kplex_progress_new(), NULL);
    dlist_push_head(&open_calls, &call->among_open);
    return call;
}

void call_begin(Call *call) {
    settings_require_caps();
    int64 left = settings_threads();
    dlist_iter each;
    dlist_foreach(each, &open_calls) left -= dlist_container(Call, among_open, each.cur)->threads;
    call_check(call, kplex_scan_begin(call->scan, (uint32)Max(left, 1), settings_memory()));
    kplex_call_threads(kplex_scan_call(call->scan), &call->threads, NULL);
}

/* A call that found no thread left has one all the same. So that no more than the cap ever search, others sleep. */
static void serve(Call *call) {
    int64 left = (int64)settings_threads() - call->threads;
    dlist_iter each;
    dlist_foreach(each, &open_calls) {
        Call *other = dlist_container(Call, among_open, each.cur);
        kplex_call_pause(kplex_scan_call(other->scan), other != call && (left -= other->threads) < 0, NULL);
    }
    served = call;
}

void call_check(Call *call, kplex_status status) {
    if (status >= 0) return;
    const kplex_error *error = kplex_scan_error(call->scan);
    bool is_memory = status == KPLEX_ERROR_OUT_OF_MEMORY;
    int code = is_memory                        ? ERRCODE_OUT_OF_MEMORY
               : status == KPLEX_ERROR_INTERNAL ? ERRCODE_INTERNAL_ERROR
                                                : ERRCODE_INVALID_PARAMETER_VALUE;
    /* The library's own message would escape some of a key's bytes, and may cut a long value short. */
    const char *theirs = kplex_error_cause(error) == KPLEX_CAUSE_UNKNOWN_KEY
                             ? psprintf("the graph has no vertex named \"%s\"", kplex_error_key(error))
                             : kplex_error_message(error);
    const char *message = text_from_library(theirs, strlen(theirs));
    ereport(ERROR, errcode(code),
            errmsg("kplex: %.*s", pg_encoding_verifymbstr(GetDatabaseEncoding(), message, (int)strlen(message)), message),
            is_memory && kplex_error_cause(error) != KPLEX_CAUSE_KEPT_GRAPHS ? errhint("A call is limited by its memory_limit, and by the settings kplex.memory_limit and kplex.max_memory.") : 0);
}

bool call_next(Call *call) {
    if (!call->scan) ereport(ERROR, errcode(ERRCODE_OBJECT_NOT_IN_PREREQUISITE_STATE), errmsg("kplex: an error has ended this search"));
    if (served != call) serve(call);
    kplex_status status;
    do {
        CHECK_FOR_INTERRUPTS();
        status = kplex_scan_next(call->scan, POLL_MS);
        if (status != KPLEX_BATCH || kplex_scan_row(call->scan) % ROWS_A_REPORT == 0) progress_show(call->progress);
    } while (status == KPLEX_PENDING);
    call_check(call, status);
    if (status == KPLEX_OK) call->threads = 0;
    return status == KPLEX_BATCH;
}
