#include "store.h"

#include "basis.h"
#include "catalog/pg_type.h"
#include "edge_query.h"
#include "keys.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/guc.h"
#include "utils/memutils.h"

#define CAP_SETTING "kplex.max_kept_memory"

/* Where a graph comes from. It is neither dropped nor replaced while its name is being read. */
typedef struct {
    MemoryContext memory;
    const char *owner, *name, *query;
    List *settings;
    Basis *basis;
    /* If it depends on the context: the statement that it has been read for, and that statement's state. */
    Statement statement;
    const char *state;
    dlist_node among_sources;
} Source;

static dlist_head sources = DLIST_STATIC_INIT(sources);

/* Kept graphs belong to a role, within the role that has logged in. */
static const char *present_owner(void) { return psprintf("%u %u", GetSessionUserId(), GetUserId()); }

static Source *find(const char *owner, const char *name) {
    dlist_iter each;
    dlist_foreach(each, &sources) {
        Source *source = dlist_container(Source, among_sources, each.cur);
        if (!strcmp(source->name, name) && !strcmp(source->owner, owner)) return source;
    }
    return NULL;
}

static void forget(Source *source) {
    dlist_delete(&source->among_sources);
    MemoryContextDelete(source->memory);
}

/* Rows that were read in one context do not stay in memory for the next. */
static void end_statement(Statement statement) {
    dlist_iter each;
    dlist_foreach(each, &sources) {
        const Source *source = dlist_container(Source, among_sources, each.cur);
        if (source->basis->depends_on_context && source->statement == statement) kplex_kept_drop(source->owner, source->name);
    }
}

/* The source lasts only as long as the current memory context, unless the load succeeds. */
static Source *describe(const char *owner, const char *name, const char *query, const List *settings) {
    MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "kplex source", ALLOCSET_SMALL_SIZES);
    MemoryContext before = MemoryContextSwitchTo(memory);
    Source *source = palloc(sizeof *source);
    *source = (Source){.memory = memory, .owner = pstrdup(owner), .name = pstrdup(name), .basis = basis_of(query)};
    source->query = pstrdup(query);
    for (int i = 0; i < list_length(settings); i++) source->settings = lappend(source->settings, pstrdup(list_nth(settings, i)));
    MemoryContextSwitchTo(before);
    return source;
}

static void load_with(Call *call, const char *name, const char *query, const List *settings, Statement statement) {
    const char *owner = present_owner();
    for (int i = 0; i < list_length(settings); i += 2) kplex_scan_set(call->scan, list_nth(settings, i), list_nth(settings, i + 1));
    kplex_scan_keep_as(call->scan, owner, name, CAP_SETTING, GetConfigOptionByName(CAP_SETTING, NULL, false));
    call_begin(call);
    Reading reading;
    reading_begin(&reading, owner, name);
    Source *source = describe(owner, name, query, settings), *old = find(owner, name);
    source->statement = statement;
    if (source->basis->depends_on_context) source->state = MemoryContextStrdup(source->memory, statement_state());
    read_edges(call, query);
    reading_end(&reading);
    call_next(call);
    /* The graph is kept now, and nothing may fail until its source is too. */
    if (old) forget(old);
    MemoryContextSetParent(source->memory, TopMemoryContext);
    dlist_push_head(&sources, &source->among_sources);
}

static int64 load(const char *name, const char *query, const List *settings, Statement statement) {
    Call *call = call_new((Function){.key_type = TEXTOID});
    volatile int64 edges = 0;
    PG_TRY();
    {
        load_with(call, name, query, settings, statement);
        edges = kplex_snapshot_figure(kplex_scan_snapshot(call->scan), KPLEX_FIGURE_EDGES);
    }
    PG_FINALLY();
    {
        call_close(call);
    }
    PG_END_TRY();
    return edges;
}

int64 store_load(const char *name, const char *query, const List *settings, Statement statement) {
    int64 edges = load(name, query, settings, statement);
    end_statement(NO_STATEMENT);
    return edges;
}

/* It is an error if the caller may not run the query. */
static bool means_the_same(Source *source) {
    if (basis_is_fresh(source->basis) || basis_was_dropped_by_owner(source->basis)) return true;
    Basis *now = basis_of(source->query);
    if (now->depends_on_context != source->basis->depends_on_context || strcmp(now->meaning, source->basis->meaning)) return false;
    MemoryContextSetParent(now->memory, source->memory);
    MemoryContextDelete(source->basis->memory);
    source->basis = now;
    return true;
}

static bool serves(Source *source, Statement statement) {
    Reading reading;
    reading_begin(&reading, source->owner, source->name);
    bool is_for_caller = !source->basis->depends_on_context ||
                         (statement != NO_STATEMENT && statement == source->statement && !strcmp(source->state, statement_state()));
    bool does_serve = is_for_caller && means_the_same(source);
    reading_end(&reading);
    return does_serve;
}

/* For its error, if the edge query of this name is running. */
static void require_idle(const char *owner, const char *name) {
    Reading reading;
    reading_begin(&reading, owner, name);
    reading_end(&reading);
}

void store_use(Call *call, const char *name, Statement statement) {
    const char *owner = present_owner();
    Source *source = find(owner, name);
    if (source && !serves(source, statement)) load(name, source->query, source->settings, statement);
    kplex_status status = kplex_scan_use_kept(call->scan, owner, name);
    end_statement(NO_STATEMENT);
    call_check(call, status);
}

bool store_peek(const char *name, Figures figures) {
    Source *source = find(present_owner(), name);
    kplex_snapshot *graph = source && serves(source, NO_STATEMENT) ? kplex_kept_find(source->owner, name) : NULL;
    if (!graph) return false;
    for (uint32 i = 0; i < sizeof(Figures) / sizeof *figures; i++) figures[i] = kplex_snapshot_figure(graph, i);
    kplex_snapshot_free(graph);
    return true;
}

char *store_query(const char *name) {
    const Source *source = find(present_owner(), name);
    return source ? pstrdup(source->query) : NULL;
}

bool store_drop(const char *name) {
    Source *source = find(present_owner(), name);
    if (!source) return false;
    require_idle(source->owner, name);
    kplex_kept_drop(source->owner, name);
    forget(source);
    return true;
}

static int compare_names(const ListCell *a, const ListCell *b) { return strcmp(lfirst(a), lfirst(b)); }

List *store_names(void) {
    const char *owner = present_owner();
    List *names = NIL;
    dlist_iter each;
    dlist_foreach(each, &sources) {
        const Source *source = dlist_container(Source, among_sources, each.cur);
        if (!strcmp(source->owner, owner)) names = lappend(names, pstrdup(source->name));
    }
    list_sort(names, compare_names);
    return names;
}

static ProcessUtility_hook_type next_hook;

/* A pool may run DISCARD ALL before it gives the connection to its next client. */
static void run_utility(PlannedStmt *planned, const char *text, bool is_tree_shared, ProcessUtilityContext context, ParamListInfo parameters,
                        QueryEnvironment *environment, DestReceiver *destination, QueryCompletion *completion) {
    bool discards_all = IsA(planned->utilityStmt, DiscardStmt) && ((DiscardStmt *)planned->utilityStmt)->target == DISCARD_ALL;
    (next_hook ? next_hook : standard_ProcessUtility)(planned, text, is_tree_shared, context, parameters, environment, destination, completion);
    if (!discards_all) return;
    kplex_kept_drop(NULL, NULL);
    while (!dlist_is_empty(&sources)) forget(dlist_head_element(Source, among_sources, &sources));
}

void store_watch(void) {
    next_hook = ProcessUtility_hook;
    ProcessUtility_hook = run_utility;
    basis_watch_catalog();
    statements_watch(end_statement);
}
