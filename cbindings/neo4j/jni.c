/* The methods of Native.java, over the calls that all the plugins share. Text crosses as UTF-8 with a NUL after it. */
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "kplex_neo4j_Native.h"
#include "rows.h"

#define METHOD(result, name, ...) JNIEXPORT result JNICALL Java_kplex_neo4j_Native_##name(JNIEnv *java, jclass class, __VA_ARGS__)
#define ROWS ((Rows *)(intptr_t)handle)

enum { BATCH = 8192 };

/* After a failure Java has an exception, and must not be called again. So that gives empty text. */
static char *borrow(JNIEnv *java, jbyteArray bytes) {
    char *text = (*java)->ExceptionCheck(java) ? NULL : (char *)(*java)->GetByteArrayElements(java, bytes, NULL);
    return text ? text : "";
}

static void give_back(JNIEnv *java, jbyteArray bytes, char *text) {
    if (!(*java)->ExceptionCheck(java)) (*java)->ReleaseByteArrayElements(java, bytes, (jbyte *)text, JNI_ABORT);
}

static jbyteArray bytes_of(JNIEnv *java, const char *text) {
    jsize length = text ? (jsize)strlen(text) : 0;
    jbyteArray bytes = text && !(*java)->ExceptionCheck(java) ? (*java)->NewByteArray(java, length) : NULL;
    if (bytes) (*java)->SetByteArrayRegion(java, bytes, 0, length, (const jbyte *)text);
    return bytes;
}

static const kplex_question *question_named(JNIEnv *java, jbyteArray name) {
    char *text = borrow(java, name);
    const kplex_question *question;
    for (size_t i = 0; (question = kplex_question_at(i)) && strcmp(kplex_question_name(question), text);) i++;
    give_back(java, name, text);
    return question;
}

METHOD(jlong, open, jbyteArray question) { return (jlong)(intptr_t)rows_new(question_named(java, question)); }
METHOD(void, free, jlong handle) { rows_free(ROWS); }
METHOD(jbyteArray, message, jlong handle) { return bytes_of(java, rows_message(ROWS)); }

METHOD(jbyteArray, word, jbyteArray question, jint column, jint index) {
    return bytes_of(java, kplex_field_word(kplex_question_column(question_named(java, question), (size_t)column), (size_t)index));
}

METHOD(jboolean, set, jlong handle, jbyteArray option, jbyteArray value) {
    char *name = borrow(java, option), *text = borrow(java, value);
    bool is_set = rows_set(ROWS, name, text);
    give_back(java, option, name);
    give_back(java, value, text);
    return is_set;
}

METHOD(jboolean, list, jlong handle, jbyteArray option, jlong item) {
    char *name = borrow(java, option), key[24];
    sprintf(key, "%" PRId64, (int64_t)item);
    bool is_well = item == kplex_neo4j_Native_OPEN_LIST    ? rows_open_list(ROWS, name)
                   : item == kplex_neo4j_Native_CLOSE_LIST ? rows_close_list(ROWS, name)
                                                           : rows_add_key(ROWS, name, key);
    give_back(java, option, name);
    return is_well;
}

METHOD(jlong, size, jbyteArray setting) {
    char *text = borrow(java, setting);
    uint64_t bytes;
    bool is_size = kept_parse_size(text, &bytes);
    give_back(java, setting, text);
    return !is_size ? -1 : bytes > INT64_MAX ? INT64_MAX : (jlong)bytes;
}

METHOD(jboolean, begin, jlong handle, jint threads, jlong memory) { return rows_begin(ROWS, (uint32_t)threads, (uint64_t)memory); }

METHOD(jboolean, beginLoad, jlong handle, jint threads, jlong memory, jbyteArray owner, jbyteArray name, jbyteArray cap) {
    char *texts[] = {borrow(java, owner), borrow(java, name), borrow(java, cap)};
    bool has_begun = rows_begin_load(ROWS, (uint32_t)threads, (uint64_t)memory, (RowsKeeping){texts[0], texts[1], "kplex.max_kept_memory", texts[2]});
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
    give_back(java, cap, texts[2]);
    return has_begun;
}

METHOD(jboolean, addVertex, jlong handle, jlong id) { return rows_add_vertex(ROWS, id); }

METHOD(jboolean, nameVertex, jlong handle, jlong id, jbyteArray name) {
    size_t length = (size_t)(*java)->GetArrayLength(java, name);
    char *text = borrow(java, name);
    bool is_named = !(*java)->ExceptionCheck(java) && rows_name_vertex(ROWS, id, (RowsText){text, length});
    give_back(java, name, text);
    return is_named;
}

METHOD(jboolean, addEdge, jlong handle, jlong source, jlong target) { return rows_add_ids(ROWS, source, target); }

/* A missing vertex is -1. A list is its length, and then its members. */
static jlong *write_row(jlong *at, const kplex_question *question, const int64_t *ids, RowsRow row) {
    const kplex_field *field;
    size_t count;
    for (int column = 0; (field = kplex_question_column(question, (size_t)column)); column++) {
        switch (kplex_field_type(field)) {
        case KPLEX_TYPE_INTEGER: *at++ = rows_integer(row, column); break;
        case KPLEX_TYPE_REAL: memcpy(at++, &(double){rows_real(row, column)}, sizeof *at); break;
        case KPLEX_TYPE_WORD: *at++ = rows_number(row, column); break;
        case KPLEX_TYPE_VERTEX: *at++ = rows_number(row, column) == KPLEX_NO_VERTEX ? -1 : ids[rows_number(row, column)]; break;
        default:;
            const uint32_t *members = rows_members(row, column, &count);
            *at++ = (jlong)count;
            for (size_t i = 0; i < count; i++) *at++ = ids[members[i]];
        }
    }
    return at;
}

/* The cells of so many rows from this one. */
static size_t cell_count(RowsRow row, size_t rows, int width) {
    size_t cells = rows * (size_t)width;
    for (int i = 0; i < width; i++) {
        const uint64_t *offsets = row.table->columns[i].offsets;
        cells += offsets ? offsets[row.at + rows] - offsets[row.at] : 0;
    }
    return cells;
}

METHOD(jlongArray, next, jlong handle) {
    RowsRow row;
    RowsStep step = rows_next(ROWS, &row);
    const kplex_question *question = rows_question(ROWS);
    int width = rows_width(question);
    size_t rows = step == ROWS_ROW;
    while (rows && row.at + rows < row.table->length && cell_count(row, rows + 1, width) < BATCH) rows++;
    size_t length = 1 + (rows ? cell_count(row, rows, width) : 0);
    /* Java refuses the longest array as it does any for which it has no memory. */
    jlongArray batch = (*java)->NewLongArray(java, length < INT32_MAX ? (jsize)length : INT32_MAX);
    jlong *cells = batch && length < INT32_MAX ? (*java)->GetLongArrayElements(java, batch, NULL) : NULL, *at = cells;
    if (!cells) return NULL;
    *at++ = step == ROWS_FAILED ? kplex_neo4j_Native_FAILED : step == ROWS_END ? kplex_neo4j_Native_ENDED : 0;
    for (size_t i = 0; i < rows && (i == 0 || rows_next(ROWS, &row) == ROWS_ROW); i++) at = write_row(at, question, rows_snapshot(ROWS)->ids, row);
    (*java)->ReleaseLongArrayElements(java, batch, cells, 0);
    return batch;
}

METHOD(jboolean, useKept, jlong handle, jbyteArray owner, jbyteArray name) {
    char *texts[] = {borrow(java, owner), borrow(java, name)};
    bool is_kept = rows_use_kept(ROWS, texts[0], texts[1]);
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
    return is_kept;
}

METHOD(jboolean, isName, jbyteArray graph) {
    char *text = borrow(java, graph);
    bool is_name = kept_is_name(text);
    give_back(java, graph, text);
    return is_name;
}

METHOD(jbyteArray, loaded, jlong handle) {
    const GraphSnapshot *graph = rows_snapshot(ROWS);
    char text[KEPT_LONGEST_NAME + 100];
    sprintf(text, "%s %" PRIu32 " %" PRIu64 " %" PRIu64 " %" PRId64, graph->name, graph->vertices, graph->edges, graph->bytes, graph->loaded_at);
    return bytes_of(java, text);
}

METHOD(void, drop, jbyteArray owner, jbyteArray name) {
    char *texts[] = {borrow(java, owner), borrow(java, name)};
    kept_drop(texts[0], texts[1]);
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
}

JNIEXPORT jbyteArray JNICALL Java_kplex_neo4j_Native_version(JNIEnv *java, jclass class) { return bytes_of(java, kplex_version()); }
