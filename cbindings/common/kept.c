#ifndef _POSIX_C_SOURCE
#define _POSIX_C_SOURCE 200809L
#endif
#include "kept.h"

#include <ctype.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <time.h>

/* It guards the list, the sum, and every snapshot's count of holders. */
static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;
/* In order of name. */
static GraphSnapshot *first;
/* A graph that has been dropped still counts while a search holds it. */
static uint64_t bytes_kept;

GraphSnapshot *snapshot_new(void) {
    GraphSnapshot *snapshot = calloc(1, sizeof *snapshot);
    if (snapshot) snapshot->holders = 1;
    return snapshot;
}

void snapshot_release(GraphSnapshot *snapshot) {
    if (!snapshot) return;
    pthread_mutex_lock(&lock);
    bool is_last = --snapshot->holders == 0;
    if (is_last && snapshot->owner) bytes_kept -= snapshot->bytes;
    pthread_mutex_unlock(&lock);
    if (!is_last) return;
    if (snapshot->host_keys) snapshot->free_host_keys(snapshot->host_keys);
    kplex_graph_free(snapshot->graph);
    free(snapshot->owner);
    free(snapshot);
}

bool kept_is_name(const char *text) {
    size_t length = 0;
    /* As in SQL, whatever is not ASCII counts as a letter. */
    for (unsigned char c; (c = (unsigned char)text[length]); length++) {
        if (c < 0x80 && !isalnum(c) && c != '_') return false;
    }
    return length > 0 && length <= KEPT_LONGEST_NAME;
}

bool kept_parse_size(const char *text, uint64_t *bytes) {
    static const char *const units[] = {"B", "kB", "MB", "GB", "TB"};
    if (!isdigit((unsigned char)*text)) return false;
    char *unit;
    uint64_t number = strtoull(text, &unit, 10);
    unit += strspn(unit, " ");
    for (int i = 0; i < 5; i++) {
        if (strncasecmp(unit, units[i], strlen(unit))) continue;
        *bytes = number > UINT64_MAX >> 10 * i ? UINT64_MAX : number << 10 * i;
        return true;
    }
    return false;
}

/* The link that leads to the first match, or to the end. */
static GraphSnapshot **link_to(const char *owner, const char *name) {
    GraphSnapshot **link = &first;
    while (*link && ((owner && strcmp((*link)->owner, owner)) || (name && strcmp((*link)->name, name)))) link = &(*link)->next;
    return link;
}

bool kept_add(GraphSnapshot *snapshot, char *owner, const char *name, uint64_t cap, uint64_t *others) {
    struct timespec now;
    clock_gettime(CLOCK_REALTIME, &now);
    pthread_mutex_lock(&lock);
    GraphSnapshot **link = link_to(owner, name), *old = *link;
    *others = bytes_kept - (old && old->holders == 1 ? old->bytes : 0);
    bool fits = *others + snapshot->bytes <= cap;
    if (fits) {
        if (old) *link = old->next;
        for (link = &first; *link && strcmp((*link)->name, name) < 0;) link = &(*link)->next;
        strcpy(snapshot->name, name);
        snapshot->owner = owner;
        snapshot->loaded_at = (int64_t)now.tv_sec * 1000000 + now.tv_nsec / 1000;
        snapshot->holders++;
        snapshot->next = *link;
        *link = snapshot;
        bytes_kept += snapshot->bytes;
    }
    pthread_mutex_unlock(&lock);
    if (fits) snapshot_release(old);
    return fits;
}

static GraphSnapshot *hold_and_unlock(GraphSnapshot *snapshot) {
    if (snapshot) snapshot->holders++;
    pthread_mutex_unlock(&lock);
    return snapshot;
}

GraphSnapshot *kept_find(const char *owner, const char *name) {
    pthread_mutex_lock(&lock);
    return hold_and_unlock(*link_to(owner, name));
}

GraphSnapshot *kept_after(const char *owner, const char *name) {
    pthread_mutex_lock(&lock);
    GraphSnapshot *snapshot = first;
    while (snapshot && (strcmp(snapshot->name, name) <= 0 || strcmp(snapshot->owner, owner))) snapshot = snapshot->next;
    return hold_and_unlock(snapshot);
}

bool kept_drop(const char *owner, const char *name) {
    for (bool has_dropped = false;; has_dropped = true) {
        pthread_mutex_lock(&lock);
        GraphSnapshot **link = link_to(owner, name), *snapshot = *link;
        if (snapshot) *link = snapshot->next;
        pthread_mutex_unlock(&lock);
        if (!snapshot) return has_dropped;
        snapshot_release(snapshot);
    }
}
