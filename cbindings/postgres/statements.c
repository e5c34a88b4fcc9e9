#include "statements.h"

#include "access/xact.h"
#include "executor/executor.h"
#include "lib/ilist.h"
#include "settings.h"

/* It lies in the executor's memory, and ends with that, also after an error. */
typedef struct {
    Statement number;
    MemoryContext memory;
    dlist_node among_running;
    MemoryContextCallback closer;
} Running;

static dlist_head running = DLIST_STATIC_INIT(running);
static Statement latest;
static void (*tell_of_end)(Statement);
static ExecutorStart_hook_type next_hook;

static void end_statement(void *argument) {
    Running *statement = argument;
    dlist_delete(&statement->among_running);
    tell_of_end(statement->number);
}

static void start_statement(QueryDesc *query, int flags) {
    (next_hook ? next_hook : standard_ExecutorStart)(query, flags);
    MemoryContext memory = query->estate->es_query_cxt;
    Running *statement = MemoryContextAlloc(memory, sizeof *statement);
    *statement = (Running){.number = ++latest, .memory = memory, .closer = {.func = end_statement, .arg = statement}};
    MemoryContextRegisterResetCallback(memory, &statement->closer);
    dlist_push_head(&running, &statement->among_running);
}

void statements_watch(void (*on_end)(Statement)) {
    tell_of_end = on_end;
    next_hook = ExecutorStart_hook;
    ExecutorStart_hook = start_statement;
}

Statement statement_of(FunctionCallInfo fcinfo) {
    dlist_iter each;
    dlist_foreach(each, &running) {
        const Running *statement = dlist_container(Running, among_running, each.cur);
        if (statement->memory == fcinfo->flinfo->fn_mcxt) return statement->number;
    }
    return NO_STATEMENT;
}

CommandId next_command(void) {
    CommandCounterIncrement();
    return GetCurrentCommandId(false);
}

char *statement_state(void) { return psprintf("%u %u %s", next_command(), GetCurrentSubTransactionId(), settings_of_session()); }
