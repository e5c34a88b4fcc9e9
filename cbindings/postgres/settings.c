#include "settings.h"

#include <limits.h>

#include "utils/guc.h"

static int max_threads = 8, max_memory_kb = 4 << 20, max_kept_memory_kb = 1 << 20, own_threads, own_memory_kb;

static void define(const char *name, const char *purpose, int *value, int least, GucContext who, int flags) {
    DefineCustomIntVariable(name, purpose, least ? NULL : "0 turns the limit off.", value, *value, least, INT_MAX, who, flags, NULL, NULL, NULL);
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
