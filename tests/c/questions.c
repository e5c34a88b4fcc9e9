/* Each question, blocking and as a job, on a graph whose answers are plain. */
#include "check.h"

/* Two triangles on the edge 20-30, and a tail from 40 to 50. */
static kplex_graph *kite(void) {
    kplex_builder *builder;
    kplex_graph *graph;
    OK(kplex_builder_new(0, &builder, &error));
    OK(kplex_builder_add_edges(builder, (int64_t[]){10, 10, 20, 20, 30, 40}, (int64_t[]){20, 30, 30, 40, 40, 50}, 6, &error));
    OK(kplex_builder_finish(builder, &graph, &error));
    kplex_builder_free(builder);
    return graph;
}

static kplex_answer *answer;
static kplex_job *job;

/* Replaces `answer` by what the question gives, either way. */
#define ASK(in_background, question, ...)                             \
    do {                                                              \
        kplex_answer_free(answer);                                    \
        if (in_background) {                                          \
            OK(question##_start(__VA_ARGS__, &job, &error));          \
            OK(kplex_job_wait(job, KPLEX_WAIT_FOREVER, &answer, &error)); \
            kplex_job_close(job);                                     \
        } else {                                                      \
            OK(question(__VA_ARGS__, &answer, &error));               \
        }                                                             \
    } while (0)
#define HOLDS(array, type, ...) CHECK(memcmp(array, (type[]){__VA_ARGS__}, sizeof (type[]){__VA_ARGS__}) == 0)

static void questions(kplex_graph *graph, int in_background) {
    kplex_query *cliques = new_query(1, 2, 2);
    const uint64_t *numbers, *offsets;
    const uint32_t *members, *verdicts;
    size_t count;

    ASK(in_background, kplex_sizes, graph, cliques);
    OK(kplex_answer_sizes(answer, &numbers, &count, &error));
    CHECK(count == 4);
    HOLDS(numbers, uint64_t, 0, 0, 1, 2);
    REFUSED(kplex_answer_sets(answer, &members, &offsets, &count, &error), "does not hold sets");

    ASK(in_background, kplex_vertices, graph, cliques);
    OK(kplex_answer_vertices(answer, &numbers, &members, &count, &error));
    HOLDS(numbers, uint64_t, 1, 2, 2, 2, 1);
    HOLDS(members, uint32_t, 3, 3, 3, 3, 2);

    ASK(in_background, kplex_largest, graph, cliques, 2);
    OK(kplex_answer_sets(answer, &members, &offsets, &count, &error));
    CHECK(count == 2 && offsets[2] == 6);
    HOLDS(members, uint32_t, 0, 1, 2, 1, 2, 3);

    ASK(in_background, kplex_communities, graph, cliques, 2);
    OK(kplex_answer_sets(answer, &members, &offsets, &count, &error));
    HOLDS(offsets, uint64_t, 0, 4, 6);
    HOLDS(members, uint32_t, 0, 1, 2, 3, 3, 4);

    const uint32_t sets[] = {4, 3, 1, 0, 4, 0};
    const uint64_t starts[] = {0, 2, 4, 6};
    ASK(in_background, kplex_check, graph, cliques, sets, starts, 3);
    OK(kplex_answer_verdicts(answer, &verdicts, &members, &count, &error));
    HOLDS(verdicts, uint32_t, KPLEX_MAXIMAL, KPLEX_EXTENDABLE, KPLEX_NOT_A_PLEX);
    HOLDS(members + 1, uint32_t, 2, 0);

    double found[3], seconds[3];
    ASK(in_background, kplex_estimate, graph, cliques);
    OK(kplex_answer_estimate(answer, found, seconds, &error));
    HOLDS(found, double, 3, 3, 3);

    const uint32_t *second;
    ASK(in_background, kplex_pairs, graph, cliques);
    OK(kplex_answer_pairs(answer, &members, &second, &numbers, &count, &error));
    CHECK(count == 6 && members[2] == 1 && second[2] == 2);
    HOLDS(numbers, uint64_t, 1, 1, 2, 1, 1, 1);
    kplex_query_free(cliques);
}

static int32_t note_sizes(const uint32_t *core, size_t size, const uint32_t *fringe, size_t fringe_size,
                          const uint32_t *extension, size_t extension_size, void *sizes) {
    (void)extension;
    memcpy(sizes, (size_t[]){size, fringe_size, extension_size, core[0], fringe[0]}, 5 * sizeof size);
    return 1;
}

static void groups(kplex_graph *graph, int in_background) {
    kplex_query *query;
    const uint64_t *offsets;
    const uint32_t *members;
    size_t count, sizes[5];
    OK(kplex_query_new_for_groups(1, &query, &error));
    REFUSED(kplex_query_set_fringe(query, 1.5, &error), "fringe is 1.5");
    OK(kplex_query_set_fringe(query, 0.5, &error));
    OK(kplex_query_set_extend(query, 1, &error));

    ASK(in_background, kplex_groups, graph, query, 0);
    OK(kplex_answer_groups(answer, &members, &offsets, &count, &error));
    CHECK(count == 1 && members[3] == (members[0] ? 0 : 3));
    HOLDS(offsets, uint64_t, 0, 3, 4, 4);
    CHECK(kplex_enumerate_groups(graph, query, 0, note_sizes, sizes, &error) == KPLEX_STOPPED);
    HOLDS(sizes, size_t, 3, 1, 0, members[0] ? 1 : 0, members[3]);
    REFUSED(kplex_answer_whose(answer, &members, &count, &error), "for each vertex");

    ASK(in_background, kplex_groups_for_each, graph, query, ((uint32_t[]){4, 0}), 2, 0);
    OK(kplex_answer_groups(answer, &members, &offsets, &count, &error));
    HOLDS(members, uint32_t, 0, 1, 2, 3);
    OK(kplex_answer_whose(answer, &members, &count, &error));
    CHECK(count == 1 && members[0] == 0);
    ASK(in_background, kplex_largest_for_each, graph, query, ((uint32_t[]){3, 1}), 2, 5);
    OK(kplex_answer_whose(answer, &members, &count, &error));
    HOLDS(members, uint32_t, 3, 1, 1);
    ASK(in_background, kplex_largest_for_each, graph, query, NULL, 0, 1);
    OK(kplex_answer_sets(answer, &members, &offsets, &count, &error));
    CHECK(count == 0);

    uint64_t edges;
    double density, conductance;
    OK(kplex_graph_score(graph, (uint32_t[]){4, 3}, 2, &edges, &density, &conductance, &error));
    CHECK(edges == 1 && density == 1 && conductance == 0.5);
    kplex_query_free(query);
}

static uint64_t count_of(kplex_graph *graph, kplex_query *query) {
    uint64_t count;
    OK(kplex_count(graph, query, &count, &error));
    return count;
}

static void restrictions(kplex_graph *graph) {
    kplex_query *query = new_query(2, 2, 1);
    kplex_progress *progress = kplex_progress_new();
    uint32_t tail, degeneracy;
    uint64_t found;
    double fraction;
    OK(kplex_graph_degeneracy(graph, &degeneracy, &error));
    OK(kplex_query_set_progress(query, progress, &error));
    CHECK(count_of(graph, query) == 4 && degeneracy == 2);
    OK(kplex_progress_read(progress, &fraction, &found, &error));
    CHECK(fraction == 1 && found == 4);
    kplex_progress_free(progress);

    OK(kplex_graph_find_id(graph, 50, &tail, &error));
    OK(kplex_query_set_containing(query, &tail, 1, &error));
    CHECK(count_of(graph, query) == 3);
    OK(kplex_query_set_connected(query, 1, &error));
    CHECK(count_of(graph, query) == 2);
    OK(kplex_query_set_shard(query, 0, 2, &error));
    found = count_of(graph, query);
    OK(kplex_query_set_shard(query, 1, 2, &error));
    CHECK(found + count_of(graph, query) == 2);
    OK(kplex_query_set_max_size(query, 2, &error));
    OK(kplex_query_set_sorted(query, 1, &error));
    CHECK(count_of(graph, query) == 0);

    kplex_answer_free(answer);
    REFUSED(kplex_graph_find_id(graph, 51, &tail, &error), "\"51\"");
    REFUSED(kplex_query_set_shard(query, 2, 2, &error), "2/2");
    REFUSED(kplex_query_set_max_size(query, 1, &error), "max_size is 1");
    REFUSED(kplex_largest(graph, query, 1, &answer, &error), "cannot be divided");
    REFUSED(kplex_check(graph, query, (uint32_t[]){1, 1}, (uint64_t[]){0, 2}, 1, &answer, &error), "vertex 1 twice");
    REFUSED(kplex_check(graph, query, (uint32_t[]){1, 1}, (uint64_t[]){2, 0}, 1, &answer, &error), "offsets[1] is 0");
    OK(kplex_query_set_containing(query, (uint32_t[]){5}, 1, &error));
    REFUSED(kplex_count(graph, query, &found, &error), "containing has vertex 5");
    OK(kplex_query_set_limit(query, 9, &error));
    REFUSED(kplex_sizes(graph, query, &answer, &error), "limit of 9");
    kplex_query_free(query);
}

int main(void) {
    kplex_graph *graph = kite();
    questions(graph, 0);
    questions(graph, 1);
    groups(graph, 0);
    groups(graph, 1);
    restrictions(graph);
    kplex_graph_free(graph);
    return 0;
}
