/* A call's arguments. */
#include <stdlib.h>
#include <string.h>

#include "state.h"

int rows_width(const kplex_question *question) {
    int width = 0;
    while (kplex_question_column(question, (size_t)width)) width++;
    return width;
}

const kplex_field *rows_option(const kplex_question *question, int index) {
    return kplex_question_option(question, KPLEX_FOR_DATABASES, (size_t)index);
}

uint32_t rows_option_type(const kplex_question *question, const char *name) {
    const kplex_field *option;
    for (int i = 0; (option = rows_option(question, i)) && strcmp(kplex_field_name(option), name);) i++;
    return kplex_field_type(option);
}

void rows_drop_keys(Rows *rows) {
    while (rows->key_count) free(rows->keys[--rows->key_count]);
}

static bool require_option(Rows *rows, const char *option) {
    return rows->question || !strcmp(option, "mutual") || !strcmp(option, "threads") ||
           rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "a load has no option \"%s\"", kept_is_name(option) ? option : "?");
}

bool rows_set(Rows *rows, const char *option, const char *value) {
    if (!require_option(rows, option) || !CALL(kplex_call_set, rows->call, option, value)) return false;
    if (!strcmp(option, "mutual")) rows->is_mutual = strchr("tT1", *value) != NULL;
    return true;
}

static bool refuse_shape(Rows *rows, const char *option) {
    return rows_fail(rows, KPLEX_ERROR_INVALID_ARGUMENT, "%s must be a list of keys%s", option,
                     rows_option_type(rows->question, option) == KPLEX_TYPE_SETS ? ", or a list of such lists" : "");
}

bool rows_open_list(Rows *rows, const char *option) {
    rows->is_nested = rows->depth++ > 0;
    if (!rows->is_nested) return require_option(rows, option) && CALL(kplex_call_begin_list, rows->call, option);
    bool takes_sets = rows_option_type(rows->question, option) == KPLEX_TYPE_SETS;
    return (takes_sets && rows->depth == 2 && !rows->key_count) || refuse_shape(rows, option);
}

void *rows_with_room(void *array, size_t *room, size_t bytes) {
    if (array && bytes <= *room) return array;
    void *grown = realloc(array, 2 * bytes + 1);
    if (grown) *room = 2 * bytes + 1;
    return grown;
}

bool rows_add_key(Rows *rows, const char *option, const char *key) {
    if (rows->is_nested && rows->depth == 1) return refuse_shape(rows, option);
    char **keys = rows_with_room(rows->keys, &rows->key_room, (rows->key_count + 1) * sizeof *keys);
    if (!keys) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    rows->keys = keys;
    char *copy = malloc(strlen(key) + 1);
    if (!copy) return rows_ok(rows, KPLEX_ERROR_OUT_OF_MEMORY);
    rows->keys[rows->key_count++] = strcpy(copy, key);
    return true;
}

bool rows_close_list(Rows *rows, const char *option) {
    bool is_added = (--rows->depth == 0 && !rows->key_count) ||
                    CALL(kplex_call_add_keys, rows->call, option, (const char *const *)rows->keys, rows->key_count);
    rows_drop_keys(rows);
    return is_added;
}

double rows_guess(const Rows *rows, double vertices, double edges) {
    double count = 1;
    kplex_call_guess_rows(rows->call, vertices, edges, &count, NULL);
    return count;
}
