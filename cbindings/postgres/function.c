#include "function.h"

#include "catalog/pg_type.h"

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
    char *retired = strstr(function.stem, "_before_");
    if (retired) *retired = '\0';
    function.key_type = cut_suffix(function.stem, "_text") ? TEXTOID : cut_suffix(function.stem, "_uuid") ? UUIDOID : INT8OID;
    cut_suffix(strcpy(plain, function.stem), "_with");
    if (!strcmp(plain, "kplex_load")) return (Function){.key_type = TEXTOID};
    for (size_t i = 0; (function.question = kplex_question_at(i)); i++) {
        if (!strcmp(plain, kplex_question_function(function.question))) return function;
    }
    ereport(ERROR, errcode(ERRCODE_UNDEFINED_FUNCTION), errmsg("kplex: the library has no function %s", name));
}
