#include "basis.h"

#include "access/htup_details.h"
#include "access/table.h"
#include "access/transam.h"
#include "catalog/namespace.h"
#include "catalog/pg_inherits.h"
#include "catalog/pg_language.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "edge_query.h"
#include "miscadmin.h"
#include "nodes/nodeFuncs.h"
#include "parser/parse_coerce.h"
#include "rewrite/rewriteHandler.h"
#include "utils/acl.h"
#include "utils/inval.h"
#include "utils/lsyscache.h"
#include "utils/memutils.h"
#include "utils/rel.h"
#include "utils/syscache.h"

typedef struct {
    Oid id, owner;
    NameData name;
    char *schema;
} Table;

typedef struct {
    Basis *basis;
    StringInfo meaning;
} Survey;

static uint64 catalog_changes;

static void on_relation(Datum unused, Oid relation) { catalog_changes++; }
static void on_object(Datum unused, int cache, uint32 hash) { catalog_changes++; }

/* A relation's notice also stands for its columns, rights, policies, definition and partitions. */
void basis_watch_catalog(void) {
    static const int caches[] = {AUTHOID, AUTHMEMROLEMEM, DATABASEOID, NAMESPACEOID, OPEROID, PROCOID, TYPEOID};
    CacheRegisterRelcacheCallback(on_relation, (Datum)0);
    for (size_t i = 0; i < lengthof(caches); i++) CacheRegisterSyscacheCallback(caches[i], on_object, (Datum)0);
}

static bool is_time(Oid type) { return TypeCategory(type) == TYPCATEGORY_DATETIME; }

/* These built-in functions are not immutable, but only for the clock, for chance, or for how a value is spelled. */
static bool tells_no_one_apart(Form_pg_proc function) {
    static const char *const names[] = {"anytextcat", "array_to_string", "concat", "concat_ws", "enum_out", "format", "random", "textanycat"};
    for (size_t i = 0; i < lengthof(names); i++) {
        if (!strcmp(NameStr(function->proname), names[i])) return true;
    }
    for (int i = 0; i < function->pronargs; i++) {
        if (is_time(function->proargtypes.values[i])) return true;
    }
    return is_time(function->prorettype);
}

/* A user's own function is not taken at its word: one that reads a setting is often marked IMMUTABLE for speed. */
static bool note_function(Oid id, void *argument) {
    Survey *survey = argument;
    HeapTuple entry = SearchSysCache1(PROCOID, ObjectIdGetDatum(id));
    if (!HeapTupleIsValid(entry)) elog(ERROR, "cache lookup failed for function %u", id);
    Form_pg_proc function = (Form_pg_proc)GETSTRUCT(entry);
    bool is_immutable = function->provolatile == PROVOLATILE_IMMUTABLE;
    bool is_compiled = function->prokind == PROKIND_FUNCTION && (function->prolang == ClanguageId || function->prolang == INTERNALlanguageId);
    survey->basis->depends_on_context |= id < FirstUnpinnedObjectId ? !is_immutable && !tells_no_one_apart(function) : !is_immutable || !is_compiled;
    ReleaseSysCache(entry);
    appendStringInfo(survey->meaning, "f%u ", id);
    return false;
}

static void note_relation(Survey *survey, Oid id) {
    /* The parser and the rewriter have locked it. */
    Relation relation = table_open(id, NoLock);
    appendStringInfo(survey->meaning, "r%u %s", id, relation->rd_rel->relkind == RELKIND_VIEW ? nodeToString(get_view_query(relation)) : "");
    MemoryContext before = MemoryContextSwitchTo(survey->basis->memory);
    Table *table = palloc(sizeof *table);
    *table = (Table){id, relation->rd_rel->relowner, relation->rd_rel->relname, get_namespace_name(RelationGetNamespace(relation))};
    survey->basis->tables = lappend(survey->basis->tables, table);
    MemoryContextSwitchTo(before);
    table_close(relation, NoLock);

    /* A temporary table is part of the session's state, and a foreign one may be anything. Either can be a partition. */
    ListCell *each;
    foreach (each, find_all_inheritors(id, NoLock, NULL)) {
        Oid part = lfirst_oid(each);
        survey->basis->depends_on_context |= get_rel_relkind(part) == RELKIND_FOREIGN_TABLE || isTempNamespace(get_rel_namespace(part));
    }
}

/* The query has been rewritten, so its views and policies are in the tree. */
static bool note_node(Node *node, void *argument) {
    Survey *survey = argument;
    if (!node) return false;
    if (IsA(node, Query)) return query_tree_walker((Query *)node, note_node, survey, QTW_EXAMINE_RTES_BEFORE | QTW_IGNORE_JOINALIASES);
    if (IsA(node, RangeTblEntry)) {
        const RangeTblEntry *entry = (RangeTblEntry *)node;
        survey->basis->depends_on_context |= entry->securityQuals != NIL || entry->security_barrier;
        if (OidIsValid(entry->relid)) note_relation(survey, entry->relid);
        return false;
    }
    if (IsA(node, Var)) appendStringInfo(survey->meaning, "c%d ", ((Var *)node)->varattno);
    if (IsA(node, SQLValueFunction)) survey->basis->depends_on_context |= !is_time(exprType(node));
    check_functions_in_node(node, note_function, survey);
    return expression_tree_walker(node, note_node, survey);
}

Basis *basis_of(const char *query) {
    MemoryContext memory = AllocSetContextCreate(CurrentMemoryContext, "kplex basis", ALLOCSET_SMALL_SIZES);
    Basis *basis = MemoryContextAlloc(memory, sizeof *basis);
    /* The count is taken first, so that a change in the meantime leaves it stale. */
    *basis = (Basis){.memory = memory, .search_path = MemoryContextStrdup(memory, namespace_search_path), .catalog_changes = catalog_changes};
    EdgeQuery open;
    SPIPlanPtr plan = edge_query_open(&open, "", query);
    Survey survey = {basis, makeStringInfo()};
    note_node((Node *)((CachedPlanSource *)linitial(SPI_plan_get_plan_sources(plan)))->query_list, &survey);
    basis->meaning = MemoryContextStrdup(memory, survey.meaning->data);
    /* The executor checks the rights as it starts. */
    SPI_cursor_close(SPI_cursor_open(NULL, plan, NULL, NULL, true));
    edge_query_close(&open);
    return basis;
}

bool basis_is_fresh(const Basis *basis) {
    /* Within a transaction, another connection's changes would otherwise wait for the next new lock. */
    AcceptInvalidationMessages();
    return basis->catalog_changes == catalog_changes && !strcmp(basis->search_path, namespace_search_path);
}

bool basis_was_dropped_by_owner(const Basis *basis) {
    ListCell *each;
    foreach (each, basis->tables) {
        const Table *table = lfirst(each);
        const char *name = NameStr(table->name);
        if (SearchSysCacheExists1(RELOID, ObjectIdGetDatum(table->id)) || OidIsValid(RelnameGetRelid(name)) ||
            OidIsValid(get_relname_relid(name, get_namespace_oid(table->schema, true))) || !has_privs_of_role(GetUserId(), table->owner)) {
            return false;
        }
    }
    return basis->tables != NIL && !basis->depends_on_context && !strcmp(basis->search_path, namespace_search_path);
}
