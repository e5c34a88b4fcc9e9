/* The signatures that the script of version 1.1 asks for. A dump of that version is restored into it, and then updated. */
#include "function.h"

#include "access/htup_details.h"
#include "catalog/pg_collation.h"
#include "funcapi.h"
#include "utils/builtins.h"

#define OPTIONAL(name, type) ", " #name " " type " DEFAULT NULL"
#define OPTIONS OPTIONAL(options, "jsonb")
#define SIZED ", min_size bigint" OPTIONS
#define UNSIZED OPTIONAL(min_size, "bigint") OPTIONS
#define MAKING OPTIONAL(mutual, "boolean") OPTIONAL(threads, "bigint")
#define PLEXES OPTIONAL(containing, "KEY[]") OPTIONAL(connected, "boolean") MAKING
#define MEMORY OPTIONAL(memory_limit, "bigint")
#define ORDER OPTIONAL(max_size, "bigint") OPTIONAL(sorted, "boolean")
#define SEARCH PLEXES OPTIONAL(max_results, "bigint") MEMORY ORDER
#define GROUPS OPTIONAL(top, "bigint") OPTIONAL(fringe, "double precision") OPTIONAL(extend, "boolean") PLEXES MEMORY
#define SUBJECT UNSIZED OPTIONAL(question, "text") GROUPS
#define ANY_SUBJECT SUBJECT OPTIONAL(overlap, "bigint") OPTIONAL(outermost, "boolean") ORDER
#define GROUP_COLUMNS "group_id bigint, size bigint, members KEY[], fringe_members KEY[], extension_members KEY[])"

/* Each question's name, its arguments after k, and its result. */
static const char *const signatures[][3] = {
    {"list", SIZED SEARCH, "TABLE (plex_id bigint, size bigint, members KEY[])"},
    {"count", SIZED SEARCH, "bigint"},
    {"sizes", SIZED SEARCH, "TABLE (size bigint, count bigint)"},
    {"vertices", SIZED SEARCH, "TABLE (vertex KEY, count bigint, largest bigint)"},
    {"pairs", SIZED SEARCH, "TABLE (u KEY, v KEY, count bigint)"},
    {"largest", UNSIZED OPTIONAL(top, "bigint") SEARCH, "TABLE (plex_id bigint, size bigint, members KEY[])"},
    {"communities", SIZED OPTIONAL(overlap, "bigint") SEARCH OPTIONAL(outermost, "boolean"), "TABLE (community_id bigint, size bigint, members KEY[])"},
    {"estimate", SIZED PLEXES MEMORY OPTIONAL(max_size, "bigint"),
     "TABLE (count float8, count_low float8, count_high float8, seconds float8, seconds_low float8, seconds_high float8)"},
    {"check", ", sets jsonb" OPTIONS MAKING MEMORY, "TABLE (set_id bigint, verdict text, vertex KEY)"},
    {"groups", UNSIZED GROUPS OPTIONAL(max_results, "bigint"), "TABLE (" GROUP_COLUMNS},
    {"memberships", ANY_SUBJECT, "TABLE (group_id bigint, vertex KEY, role text)"},
    {"scores", ANY_SUBJECT, "TABLE (group_id bigint, size bigint, edges bigint, density float8, conductance float8)"},
    {"for_each", ", vertices KEY[]" SUBJECT ORDER, "TABLE (whose KEY, " GROUP_COLUMNS},
};

static Datum with_key(const char *sql, Oid type) {
    return DirectFunctionCall3Coll(replace_text, C_COLLATION_OID, CStringGetTextDatum(sql), CStringGetTextDatum("KEY"), CStringGetTextDatum(format_type_be(type)));
}

PG_FUNCTION_INFO_V1(pg_kplex_describe);
Datum pg_kplex_describe(PG_FUNCTION_ARGS) {
    Function function = function_named(text_to_cstring(PG_GETARG_TEXT_PP(0)));
    size_t i = 0;
    while (i < lengthof(signatures) && strcmp(signatures[i][0], kplex_question_name(function.question))) i++;
    TupleDesc shape;
    if (i == lengthof(signatures) || get_call_result_type(fcinfo, NULL, &shape) != TYPEFUNC_COMPOSITE) elog(ERROR, "kplex: 1.1 has no such function");
    Datum values[] = {
        with_key(psprintf("edges text, k bigint%s", signatures[i][1]), function.key_type),
        with_key(signatures[i][2], function.key_type),
        CStringGetTextDatum(kplex_question_summary(function.question)),
    };
    PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(shape), values, (bool[lengthof(values)]){false})));
}
