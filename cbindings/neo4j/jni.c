/* The methods of Native.java, over the library's scan. Text crosses as UTF-8 with a NUL after it. */
#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <kplex.h>

#include "kplex_neo4j_Native.h"

#define METHOD(result, name, ...) JNIEXPORT result JNICALL Java_kplex_neo4j_Native_##name(JNIEnv *java, jclass class, __VA_ARGS__)
#define SCAN ((kplex_scan *)(intptr_t)handle)

enum { BATCH = 8192, POLL_MS = 10 };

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
    const kplex_question *question = kplex_question_named(text);
    give_back(java, name, text);
    return question;
}

METHOD(jlong, open, jbyteArray question) { return (jlong)(intptr_t)kplex_scan_new(question_named(java, question)); }
METHOD(void, free, jlong handle) { kplex_scan_free(SCAN); }
METHOD(jbyteArray, message, jlong handle) { return bytes_of(java, kplex_error_message(kplex_scan_error(SCAN))); }

METHOD(jboolean, set, jlong handle, jbyteArray option, jbyteArray value) {
    char *name = borrow(java, option), *text = borrow(java, value);
    bool is_set = kplex_scan_set(SCAN, name, text) >= 0;
    give_back(java, option, name);
    give_back(java, value, text);
    return is_set;
}

METHOD(jboolean, list, jlong handle, jbyteArray option, jlong item) {
    char *name = borrow(java, option), key[24];
    sprintf(key, "%" PRId64, (int64_t)item);
    kplex_status status = item == kplex_neo4j_Native_OPEN_LIST    ? kplex_scan_open_list(SCAN, name)
                          : item == kplex_neo4j_Native_CLOSE_LIST ? kplex_scan_close_list(SCAN)
                                                                  : kplex_scan_add_key(SCAN, key);
    give_back(java, option, name);
    return status >= 0;
}

METHOD(jlong, size, jbyteArray setting) {
    char *text = borrow(java, setting);
    jlong bytes = kplex_parse_size(text);
    give_back(java, setting, text);
    return bytes;
}

METHOD(jboolean, begin, jlong handle, jint threads, jlong memory) { return kplex_scan_begin(SCAN, (uint32_t)threads, (uint64_t)memory) >= 0; }

METHOD(jboolean, keepAs, jlong handle, jbyteArray owner, jbyteArray name, jbyteArray cap) {
    char *texts[] = {borrow(java, owner), borrow(java, name), borrow(java, cap)};
    kplex_status status = kplex_scan_keep_as(SCAN, texts[0], texts[1], "kplex.max_kept_memory", texts[2]);
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
    give_back(java, cap, texts[2]);
    return status >= 0;
}

METHOD(jboolean, addVertex, jlong handle, jlong id) { return kplex_scan_add_vertex(SCAN, id) >= 0; }

METHOD(jboolean, nameVertex, jlong handle, jlong id, jbyteArray name) {
    size_t length = (size_t)(*java)->GetArrayLength(java, name);
    char *text = borrow(java, name);
    bool is_named = !(*java)->ExceptionCheck(java) && kplex_scan_name_vertex(SCAN, id, text, length) >= 0;
    give_back(java, name, text);
    return is_named;
}

METHOD(jboolean, hasTwoModes, jlong handle) { return kplex_scan_has_two_modes(SCAN) != 0; }

METHOD(jboolean, weigh, jlong handle, jdouble weight, jboolean is_float) {
    return (is_float ? kplex_scan_weigh_float(SCAN, (float)weight) : kplex_scan_weigh(SCAN, weight)) >= 0;
}

METHOD(jboolean, addEdge, jlong handle, jlong source, jlong target) { return kplex_scan_add_id(SCAN, source), kplex_scan_add_id(SCAN, target) >= 0; }

/* A missing vertex is -1. A list is its length, and then its members; and so is a text, of its bytes. */
static jlong *write_row(jlong *at, const kplex_scan *scan, const kplex_question *question) {
    const int64_t *ids = kplex_snapshot_ids(kplex_scan_snapshot(scan));
    const kplex_field *field;
    for (size_t column = 0, count; (field = kplex_question_column(question, column)); column++) {
        switch (kplex_field_type(field)) {
        case KPLEX_TYPE_INTEGER: *at++ = kplex_scan_integer(scan, column); break;
        case KPLEX_TYPE_REAL: memcpy(at++, &(double){kplex_scan_real(scan, column)}, sizeof *at); break;
        case KPLEX_TYPE_TEXT:
        case KPLEX_TYPE_WORD:
            *at++ = (jlong)strlen(kplex_scan_text(scan, column));
            for (const char *text = kplex_scan_text(scan, column); *text; text++) *at++ = *text;
            break;
        case KPLEX_TYPE_ITEM: *at++ = kplex_snapshot_ids(kplex_snapshot_items(kplex_scan_snapshot(scan)))[kplex_scan_number(scan, column)]; break;
        case KPLEX_TYPE_VERTEX: *at++ = kplex_scan_number(scan, column) == KPLEX_NO_VERTEX ? -1 : ids[kplex_scan_number(scan, column)]; break;
        default:;
            const uint32_t *members = kplex_scan_members(scan, column, &count);
            *at++ = (jlong)count;
            for (size_t i = 0; i < count; i++) *at++ = ids[members[i]];
        }
    }
    return at;
}

METHOD(jlongArray, next, jlong handle, jbyteArray name) {
    const kplex_question *question = question_named(java, name);
    size_t width = kplex_question_width(question), length = 1, room = 2 * BATCH, count;
    jlong *cells = malloc(room * sizeof *cells), *grown = cells;
    kplex_status status = KPLEX_PENDING;
    /* Rows that are ready go out at once. */
    while (grown && length < BATCH && (status = kplex_scan_next(SCAN, length == 1 ? POLL_MS : 0)) == KPLEX_BATCH) {
        size_t needed = length + width;
        for (size_t column = 0; column < width; column++) kplex_scan_members(SCAN, column, &count), needed += count + strlen(kplex_scan_text(SCAN, column));
        if (needed > room && (grown = realloc(cells, (room = needed) * sizeof *cells))) cells = grown;
        if (grown) length = (size_t)(write_row(cells + length, SCAN, question) - cells);
    }
    /* Java refuses the longest array as it does any for which it has no memory. */
    bool fits = grown && length < INT32_MAX;
    jlongArray batch = (*java)->ExceptionCheck(java) ? NULL : (*java)->NewLongArray(java, fits ? (jsize)length : INT32_MAX);
    if (batch && fits) {
        /* The scan says again how it has ended, once the rows before that are out. */
        cells[0] = length > 1 || status > 0 ? 0 : status < 0 ? kplex_neo4j_Native_FAILED : kplex_neo4j_Native_ENDED;
        (*java)->SetLongArrayRegion(java, batch, 0, (jsize)length, cells);
    }
    free(cells);
    return fits ? batch : NULL;
}

METHOD(jboolean, useKept, jlong handle, jbyteArray owner, jbyteArray name) {
    char *texts[] = {borrow(java, owner), borrow(java, name)};
    bool is_kept = kplex_scan_use_kept(SCAN, texts[0], texts[1]) >= 0;
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
    return is_kept;
}

METHOD(jboolean, isName, jbyteArray graph) {
    char *text = borrow(java, graph);
    bool is_name = kplex_kept_is_name(text);
    give_back(java, graph, text);
    return is_name;
}

METHOD(jlong, figure, jlong handle, jint which) { return kplex_snapshot_figure(kplex_scan_snapshot(SCAN), (uint32_t)which); }

METHOD(void, drop, jbyteArray owner, jbyteArray name) {
    char *texts[] = {borrow(java, owner), borrow(java, name)};
    kplex_kept_drop(texts[0], texts[1]);
    give_back(java, owner, texts[0]);
    give_back(java, name, texts[1]);
}

JNIEXPORT jbyteArray JNICALL Java_kplex_neo4j_Native_version(JNIEnv *java, jclass class) { return bytes_of(java, kplex_version()); }
