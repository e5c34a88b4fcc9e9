/* A database's table functions and kept graphs. */
#include "check.h"

#define SCAN_FAILS(scan, call, status, text)                                                  \
    do {                                                                                      \
        CHECK((call) == (status) && strstr(kplex_error_message(kplex_scan_error(scan)), text)); \
        kplex_scan_free(scan);                                                                \
    } while (0)
#define SCAN_REFUSES(scan, call, text) SCAN_FAILS(scan, call, KPLEX_ERROR_INVALID_ARGUMENT, text)

static kplex_scan *cliques(const char *question) {
    kplex_scan *scan = kplex_scan_new(kplex_question_named(question));
    OK(kplex_scan_set(scan, "k", "1"));
    OK(kplex_scan_set(scan, "min_size", "2"));
    return scan;
}

static kplex_status next(kplex_scan *scan) { return kplex_scan_next(scan, KPLEX_WAIT_FOREVER); }

/* The path 10 - 20 - 30 - ... */
static kplex_scan *along_a_path(kplex_scan *scan, int64_t edges) {
    OK(kplex_scan_begin(scan, 0, 0));
    for (int64_t i = 1; i <= edges; i++) OK(kplex_scan_add_id(scan, 10 * i) | kplex_scan_add_id(scan, 10 * i + 10));
    return scan;
}

static kplex_scan *load(const char *owner, const char *name, const char *cap, int64_t edges) {
    kplex_scan *scan = kplex_scan_new(NULL);
    OK(kplex_scan_keep_as(scan, owner, name, "the_cap", cap));
    return along_a_path(scan, edges);
}

static void rows_have_the_hosts_keys(void) {
    kplex_scan *scan = cliques("list");
    OK(kplex_scan_open_list(scan, "containing"));
    OK(kplex_scan_add_key(scan, "30"));
    OK(kplex_scan_close_list(scan));
    CHECK(next(along_a_path(scan, 2)) == KPLEX_BATCH && kplex_scan_integer(scan, 1) == 2);
    size_t count, length;
    char digits[KPLEX_ID_ROOM];
    const uint32_t *members = kplex_scan_members(scan, 2, &count);
    const kplex_snapshot *snapshot = kplex_scan_snapshot(scan);
    CHECK(count == 2 && kplex_snapshot_ids(snapshot)[members[0]] == 20);
    CHECK(!strncmp(kplex_snapshot_key(snapshot, members[1], digits, &length), "30", 2) && length == 2);
    CHECK(!kplex_snapshot_key(snapshot, 3, digits, &length) && kplex_scan_number(scan, 9) == KPLEX_NO_VERTEX);
    OK(next(scan));
    kplex_scan_free(scan);

    uint8_t uuids[2][16] = {{0xfa, [15] = 0x1b}, {9}}, read[16];
    OK(kplex_scan_begin(scan = cliques("pairs"), 0, 0));
    for (int end = 0; end < 2; end++) OK(kplex_scan_add_uuid(scan, uuids[end]));
    CHECK(next(scan) == KPLEX_BATCH && kplex_snapshot_uuid(kplex_scan_snapshot(scan), kplex_scan_number(scan, 1), read));
    CHECK(!memcmp(read, uuids[0], 16));
    kplex_scan_free(scan);
}

static void the_first_failure_stays(void) {
    kplex_scan *scan = cliques("count");
    CHECK(kplex_scan_set(scan, "threads", "-1") < 0);
    SCAN_REFUSES(scan, kplex_scan_begin(scan, 0, 0), "threads is -1");
    scan = cliques("count");
    SCAN_REFUSES(scan, next(scan), "has not begun");
    scan = cliques("count");
    SCAN_REFUSES(scan, kplex_scan_close_list(scan), "no list is open");
    OK(kplex_scan_begin(scan = cliques("count"), 0, 0));
    SCAN_REFUSES(scan, kplex_scan_add_name(scan, "\xff", 1), "row 1 of the edges has a key that is not UTF-8");
    CHECK(next(scan = along_a_path(cliques("count"), 1)) == KPLEX_BATCH);
    SCAN_REFUSES(scan, kplex_scan_add_id(scan, 1), "before its first row");
    CHECK(kplex_scan_next(NULL, 0) < 0 && !kplex_scan_error(NULL) && !kplex_snapshot_name(NULL));
}

static void caps_lower_the_options(void) {
    uint32_t threads;
    kplex_scan *scan = cliques("count");
    OK(kplex_scan_set(scan, "threads", "9"));
    OK(kplex_scan_begin(scan, 3, 0));
    OK(kplex_call_threads(kplex_scan_call(scan), &threads, &error));
    CHECK(threads == 3 && kplex_parse_size("2 kB") == 2048 && kplex_parse_size("much") < 0);
    kplex_scan_free(scan);
}

static void rows_are_held_and_looked_up(void) {
    kplex_scan *scan = along_a_path(cliques("vertices"), 5);
    OK(kplex_scan_hold(scan, 1 << 20));
    OK(kplex_scan_select(scan, 0, "30", KPLEX_WAIT_FOREVER));
    CHECK(next(scan) == KPLEX_BATCH && kplex_scan_row(scan) == 2 && kplex_scan_integer(scan, 1) == 2 && next(scan) == KPLEX_OK);
    OK(kplex_scan_select(scan, 0, "31", KPLEX_WAIT_FOREVER));
    OK(next(scan));
    OK(kplex_scan_rewind(scan));
    int rows = 0;
    while (next(scan) == KPLEX_BATCH) rows++;
    CHECK(rows == 6);
    kplex_scan_free(scan);
}

static void count_freeing(void *count) { ++*(int *)count; }

static void a_kept_graph_is_its_owners_and_outlives_its_name(void) {
    int freed = 0;
    kplex_scan *scan = load("ann", "path", "1MB", 4);
    OK(kplex_scan_attach(scan, &freed, 600000, count_freeing));
    OK(next(scan));
    kplex_scan_free(scan);
    kplex_snapshot *kept = kplex_kept_after("ann", "");
    CHECK(!strcmp(kplex_snapshot_name(kept), "path") && kplex_snapshot_figure(kept, KPLEX_FIGURE_EDGES) == 4);
    CHECK(kplex_snapshot_attachment(kept) == &freed && !kplex_kept_after("ann", "path") && !kplex_kept_after("al", ""));
    kplex_snapshot_free(kept);
    scan = cliques("count");
    SCAN_REFUSES(scan, kplex_scan_use_kept(scan, "bo", "path"), "no graph named \"path\"");

    kplex_scan *search = cliques("count");
    OK(kplex_scan_use_kept(search, "ann", "path"));
    CHECK(kplex_kept_drop("ann", NULL) && !kplex_kept_find("ann", "path") && !freed);
    /* The search still holds it, so it still counts. */
    scan = load("bo", "other", "500kB", 4);
    CHECK(next(scan) < 0 && kplex_error_cause(kplex_scan_error(scan)) == KPLEX_CAUSE_KEPT_GRAPHS);
    SCAN_FAILS(scan, next(scan), KPLEX_ERROR_OUT_OF_MEMORY, "the_cap allows 512000");
    OK(kplex_scan_begin(search, 0, 0));
    CHECK(next(search) == KPLEX_BATCH && kplex_scan_integer(search, 0) == 4);
    kplex_scan_free(search);
    OK(next(scan = load("bo", "other", "500kB", 4)));
    kplex_scan_free(scan);
    CHECK(freed == 1 && kplex_kept_drop(NULL, NULL));
}

int main(void) {
    rows_have_the_hosts_keys();
    the_first_failure_stays();
    caps_lower_the_options();
    rows_are_held_and_looked_up();
    a_kept_graph_is_its_owners_and_outlives_its_name();
    return 0;
}
