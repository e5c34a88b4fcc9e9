#include "settings.h"

#include <limits.h>

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "tcop/utility.h"
#include "utils/guc.h"
#include "utils/guc_tables.h"

/* Older minor releases lack it. */
#ifndef GUC_ALLOW_IN_PARALLEL
#define GUC_ALLOW_IN_PARALLEL 0
#endif

static int max_threads = 8, max_memory_kb = 4 << 20, max_kept_memory_kb = 1 << 20, own_threads, own_memory_kb;
/* The name of a cap whose value for this connection was refused. */
static const char *lost_cap;

/* In order of name. Unlike pg_settings, it has those that no library has defined, such as app.shop. */
static struct config_generic **all_settings(int *count) {
#if PG_VERSION_NUM < 160000
    *count = GetNumConfigOptions();
    return get_guc_variables();
#else
    return get_guc_variables(count);
#endif
}

/* Where the value that RESET would give comes from. */
static GucSource source_at_start(const char *name) {
    int count;
    struct config_generic **settings = all_settings(&count);
    for (int i = 0; i < count; i++) {
        if (!pg_strcasecmp(settings[i]->name, name)) return settings[i]->reset_source;
    }
    return PGC_S_DEFAULT;
}

/* Until the library is loaded, anyone may set a cap, and PostgreSQL refuses the value only now. After a SET it goes
 * back to the administrator's. But a connection's options have overwritten that, and would leave the default.
 * So would a load during a parallel query, were it not for the flag. */
static void define(const char *name, const char *purpose, int *value, int least, GucContext who, int flags) {
    GucSource source = source_at_start(name);
    DefineCustomIntVariable(name, purpose, least ? NULL : "0 turns the limit off.", value, *value, least, INT_MAX, who,
                            flags | GUC_ALLOW_IN_PARALLEL, NULL, NULL, NULL);
    /* A server that preloads the library reports a bad value as it starts, and can take a better one later. */
    if (who == PGC_SUSET && source_at_start(name) != source && IsUnderPostmaster) lost_cap = name;
}

void settings_define(void) {
    define("kplex.max_threads", "Sets the most threads that a connection may search with.", &max_threads, 1, PGC_SUSET, 0);
    define("kplex.max_memory", "Sets the most memory for one kplex call's graph, and for its search.", &max_memory_kb, 0, PGC_SUSET, GUC_UNIT_KB);
    define("kplex.max_kept_memory", "Sets the most memory for a connection's kept graphs.", &max_kept_memory_kb, 0, PGC_SUSET, GUC_UNIT_KB);
    define("kplex.threads", "Lowers kplex.max_threads.", &own_threads, 0, PGC_USERSET, 0);
    define("kplex.memory_limit", "Lowers kplex.max_memory.", &own_memory_kb, 0, PGC_USERSET, GUC_UNIT_KB);
    MarkGUCPrefixReserved("kplex");
}

static int lower(int cap, int own) { return own && (!cap || own < cap) ? own : cap; }

uint32 settings_threads(void) { return (uint32)lower(max_threads, own_threads); }
uint64 settings_memory(void) { return (uint64)lower(max_memory_kb, own_memory_kb) * 1024; }

void settings_require_caps(void) {
    /* Each worker would have the caps to itself, and may not have been given the administrator's. */
    PreventCommandIfParallelMode("a kplex search");
    if (!lost_cap) return;
    ereport(ERROR, errcode(ERRCODE_INSUFFICIENT_PRIVILEGE), errmsg("kplex: this connection's value for \"%s\" was refused", lost_cap),
            errhint("Remove it from the connection's options. If it is not there, the administrator's value is not valid."));
}

char *settings_of_session(void) {
    int count;
    struct config_generic **settings = all_settings(&count);
    StringInfo text = makeStringInfo();
    for (int i = 0; i < count; i++) {
        const char *value = settings[i]->source == PGC_S_SESSION ? GetConfigOption(settings[i]->name, false, false) : NULL;
        if (value) appendStringInfo(text, "%s %zu %s", settings[i]->name, strlen(value), value);
    }
    return text->data;
}
