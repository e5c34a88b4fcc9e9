#include "describe.h"

#include "access/htup_details.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "utils/builtins.h"

static bool cut_suffix(char *name, const char *suffix) {
    size_t length = strlen(name), cut = strlen(suffix);
    if (length < cut || strcmp(name + length - cut, suffix)) return false;
    name[length - cut] = '\0';
    return true;
}

Function function_named(const char *name) {
    Function function;
    char plain[NAMEDATALEN];
    strlcpy(function.stem, name, NAMEDATALEN);
    function.key_type = cut_suffix(function.stem, "_text") ? TEXTOID : cut_suffix(function.stem, "_uuid") ? UUIDOID : INT8OID;
    cut_suffix(strcpy(plain, function.stem), "_with");
    for (size_t i = 0; (function.question = kplex_question_at(i)); i++) {
        if (!strcmp(plain, kplex_question_function(function.question))) return function;
    }
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION), errmsg("kplex: the library has no function %s", name));
}

static const char *sql_type(const kplex_field *field, Oid key_type) {
    switch (kplex_field_type(field)) {
    case KPLEX_TYPE_INTEGER: return "bigint";
    case KPLEX_TYPE_REAL: return "double precision";
    case KPLEX_TYPE_BOOLEAN: return "boolean";
    case KPLEX_TYPE_VERTEX: return format_type_be(key_type);
    case KPLEX_TYPE_VERTICES: return psprintf("%s[]", format_type_be(key_type));
    /* An array's rows would all have to be of one length. */
    case KPLEX_TYPE_SETS: return "jsonb";
    default: return "text";
    }
}

static char *arguments(Function function, const char *last_option) {
    StringInfo list = makeStringInfo();
    const kplex_field *option;
    bool has_options = false;
    appendStringInfoString(list, "edges text");
    for (int i = 0; (option = rows_option(function.question, i)); i++) {
        if (kplex_field_place(option) == KPLEX_NAMED && !has_options) {
            appendStringInfoString(list, ", options jsonb DEFAULT NULL");
            has_options = true;
        }
        appendStringInfo(list, ", %s %s%s", quote_identifier(kplex_field_name(option)), sql_type(option, function.key_type),
                         kplex_field_place(option) == KPLEX_REQUIRED ? "" : " DEFAULT NULL");
        if (!strcmp(kplex_field_name(option), last_option)) return list->data;
    }
    elog(ERROR, "kplex: %s has no option %s", function.stem, last_option);
}

/* A single column is a single figure. */
static const char *result(Function function) {
    if (rows_width(function.question) == 1) return sql_type(kplex_question_column(function.question, 0), function.key_type);
    StringInfo table = makeStringInfo();
    const kplex_field *column;
    for (size_t i = 0; (column = kplex_question_column(function.question, i)); i++) {
        appendStringInfo(table, "%s%s %s", i ? ", " : "TABLE (", quote_identifier(kplex_field_name(column)),
                         sql_type(column, function.key_type));
    }
    return psprintf("%s)", table->data);
}

/* For the extension's scripts: what goes into a function's CREATE and COMMENT. */
PG_FUNCTION_INFO_V1(pg_kplex_describe);
Datum pg_kplex_describe(PG_FUNCTION_ARGS) {
    Function function = function_named(text_to_cstring(PG_GETARG_TEXT_PP(0)));
    Datum values[] = {
        CStringGetTextDatum(arguments(function, text_to_cstring(PG_GETARG_TEXT_PP(1)))),
        CStringGetTextDatum(result(function)),
        CStringGetTextDatum(kplex_question_summary(function.question)),
    };
    TupleDesc shape;
    if (get_call_result_type(fcinfo, NULL, &shape) != TYPEFUNC_COMPOSITE) elog(ERROR, "kplex: no row type");
    PG_RETURN_DATUM(HeapTupleGetDatum(heap_form_tuple(BlessTupleDesc(shape), values, (bool[lengthof(values)]){false})));
}
