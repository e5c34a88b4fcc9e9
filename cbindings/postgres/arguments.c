/* A call's options, from its parameters and from JSON. */
#include "call.h"

#include "access/htup_details.h"
#include "catalog/pg_proc.h"
#include "catalog/pg_type.h"
#include "funcapi.h"
#include "keys.h"
#include "miscadmin.h"
#include "utils/array.h"
#include "utils/builtins.h"
#include "utils/jsonb.h"
#include "utils/lsyscache.h"
#include "utils/syscache.h"

Call *call_of_function(Oid function, char ***names, Oid **types) {
    char *modes;
    HeapTuple entry = SearchSysCache1(PROCOID, ObjectIdGetDatum(function));
    if (!HeapTupleIsValid(entry)) elog(ERROR, "cache lookup failed for function %u", function);
    Call *call = call_new(function_named(NameStr(((Form_pg_proc)GETSTRUCT(entry))->proname)));
    for (int i = get_func_arg_info(entry, types, names, &modes); i-- > 0;) call->ignores_sorted |= !strcmp((*names)[i], "sorted");
    call->ignores_sorted &= !kplex_question_option_named(call->function.question, KPLEX_FOR_DATABASES, "sorted");
    ReleaseSysCache(entry);
    return call;
}

static void set(Call *call, const char *option, const char *value) {
    if (!call->ignores_sorted || strcmp(option, "sorted")) call_check(call, kplex_scan_set(call->scan, option, value));
    call->settings = lappend(lappend(call->settings, pstrdup(option)), pstrdup(value));
}

static void add_key(Call *call, const char *option, Datum key, bool is_null) {
    if (is_null) ereport(ERROR, errcode(ERRCODE_NULL_VALUE_NOT_ALLOWED), errmsg("kplex: %s holds a NULL", option));
    CHECK_FOR_INTERRUPTS();
    call_check(call, kplex_scan_add_key(call->scan, key_to_name(key, call->function.key_type)));
}

static void open_list(Call *call, const char *option) {
    call->has_keys[0] = true;
    call_check(call, kplex_scan_open_list(call->scan, option));
}

static void set_array(Call *call, const char *option, ArrayType *keys) {
    Datum *values;
    bool *nulls;
    int count;
    deconstruct_array(keys, call->function.key_type, call->key_length, call->key_by_value, call->key_align, &values, &nulls, &count);
    open_list(call, option);
    for (int i = 0; i < count; i++) add_key(call, option, values[i], nulls[i]);
    call_check(call, kplex_scan_close_list(call->scan));
}

/* A number is spelled as ->> would for a text key, and otherwise without the zeros that an integer cannot have. */
static char *scalar_text(const JsonbValue *value, bool is_text_key) {
    switch (value->type) {
    case jbvString: return pnstrdup(value->val.string.val, (Size)value->val.string.len);
    case jbvNumeric:
        return is_text_key ? DatumGetCString(DirectFunctionCall1(numeric_out, NumericGetDatum(value->val.numeric)))
                           : numeric_normalize(value->val.numeric);
    case jbvBool: return pstrdup(value->val.boolean ? "true" : "false");
    default: return NULL;
    }
}

/* With an `option`, the JSON is its value. Without, it is an object of options. */
static void set_json(Call *call, const char *option, Jsonb *json) {
    bool is_object = !option;
    if (is_object ? !JB_ROOT_IS_OBJECT(json) : !JB_ROOT_IS_ARRAY(json) || JB_ROOT_IS_SCALAR(json)) {
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("kplex: %s must be a JSON %s", is_object ? "options" : option, is_object ? "object" : "array"));
    }
    Oid parse, parse_type;
    getTypeInputInfo(call->function.key_type, &parse, &parse_type);
    JsonbIterator *walk = JsonbIteratorInit(&json->root);
    JsonbValue value;
    for (JsonbIteratorToken token; (token = JsonbIteratorNext(&walk, &value, false)) != WJB_DONE;) {
        bool is_text_key = token == WJB_ELEM && call->function.key_type == TEXTOID;
        char *text = token == WJB_KEY || token == WJB_VALUE || token == WJB_ELEM ? scalar_text(&value, is_text_key) : NULL;
        if (token == WJB_KEY) {
            option = text_for_library(text);
        } else if (token == WJB_VALUE && text) {
            set(call, option, text_for_library(text));
        } else if (token == WJB_ELEM) {
            add_key(call, option, text ? OidInputFunctionCall(parse, text, parse_type, -1) : (Datum)0, !text);
        } else if (token == WJB_BEGIN_ARRAY) {
            open_list(call, option);
        } else if (token == WJB_END_ARRAY) {
            call_check(call, kplex_scan_close_list(call->scan));
        } else if (token == WJB_BEGIN_OBJECT && option) {
            ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                    errmsg("kplex: %s cannot hold a JSON object", text_from_library(option, strlen(option))));
        }
    }
}

void call_set_argument(Call *call, const char *name, Datum value, Oid type) {
    if (type == JSONBOID) {
        set_json(call, strcmp(name, "options") ? name : NULL, DatumGetJsonbP(value));
    } else if (type_is_array(type)) {
        set_array(call, name, DatumGetArrayTypeP(value));
    } else {
        const char *shown = type == BOOLOID     ? (DatumGetBool(value) ? "true" : "false")
                            : type == INT8OID   ? psprintf(INT64_FORMAT, DatumGetInt64(value))
                            : type == FLOAT8OID ? psprintf("%.17g", DatumGetFloat8(value))
                                                : text_for_library(TextDatumGetCString(value));
        set(call, name, shown);
    }
}
