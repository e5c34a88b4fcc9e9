/* Random arrays, flags and calls, most of them slightly wrong. Each must be refused, exactly when
 * the rules say so, or give what brute force gives. */
#include "check.h"

enum { MAX_VERTICES = 8, MAX_ARCS = 64 };

static unsigned state = 1;

static int64_t below(int64_t n) { return rand_r(&state) % n; }

/* The value, or now and then one near it or far from it. */
static int64_t perturbed(int64_t value, int rarity) {
    const int64_t others[] = {value - 1, value + 1, -1, 0, INT32_MAX, INT32_MIN};
    return below(rarity) ? value : others[below(6)];
}

static int is_plex(const unsigned *adjacent, unsigned set, int64_t k) {
    for (int v = 0; v < MAX_VERTICES; v++) {
        if (set >> v & 1 && __builtin_popcount(set & ~adjacent[v]) > k) return 0;
    }
    return 1;
}

struct wanted {
    int64_t k, min_size, max_size, vertex;
};

static uint64_t brute_force(const unsigned *adjacent, int64_t n, struct wanted wanted) {
    uint64_t count = 0;
    for (unsigned set = 1; set < 1u << n; set++) {
        int size = __builtin_popcount(set), counts = is_plex(adjacent, set, wanted.k) && size >= wanted.min_size;
        for (int v = 0; v < n; v++) counts &= set >> v & 1 || !is_plex(adjacent, set | 1u << v, wanted.k);
        count += counts && (!wanted.max_size || size <= wanted.max_size) && (wanted.vertex < 0 || set >> wanted.vertex & 1);
    }
    return count;
}

/* Returns whether the arrays are a graph, and if so fills in its rows. */
static int interpret(int64_t n, const int64_t *offsets, const int64_t *neighbors, int64_t arcs, uint32_t flags, unsigned *adjacent) {
    int64_t base = flags & KPLEX_ONE_BASED;
    unsigned out[MAX_VERTICES] = {0}, in[MAX_VERTICES] = {0};
    if (flags > 5 || offsets[0] != base || offsets[n] != arcs + base) return 0;
    for (int u = 0; u < n; u++) {
        if (offsets[u] > offsets[u + 1]) return 0;
    }
    for (int u = 0; u < n; u++) {
        for (int64_t i = offsets[u] - base; i < offsets[u + 1] - base; i++) {
            int64_t v = neighbors[i] - base;
            if (v < 0 || v >= n) return 0;
            if (v != u) out[u] |= 1u << v, in[v] |= 1u << u;
        }
    }
    for (int u = 0; u < n; u++) adjacent[u] = flags & KPLEX_MUTUAL_ONLY ? out[u] & in[u] : out[u] | in[u];
    return flags > 1 || memcmp(out, in, sizeof out) == 0;
}

/* Setters in any order, with any values. One that is refused must change nothing. */
static int query_at_random(kplex_graph *graph, const unsigned *adjacent, int64_t n) {
    struct wanted wanted = {(uint32_t)perturbed(1 + below(4), 10), (uint32_t)perturbed(1 + below(6), 10), 0, -1};
    kplex_query *query;
    int is_valid = wanted.k >= 1 && wanted.k <= 200 && wanted.min_size >= 1;
    CHECK((kplex_query_new((uint32_t)wanted.k, (uint32_t)wanted.min_size, &query, NULL) == KPLEX_OK) == is_valid);
    for (int64_t calls = below(6); calls > 0; calls--) {
        uint32_t value = (uint32_t)perturbed(below(8), 5);
        switch (below(4)) {
        case 0: CHECK((kplex_query_set_threads(query, value, NULL) == KPLEX_OK) == (is_valid && value <= 1024)); break;
        case 1: CHECK((kplex_query_set_algorithm(query, value, NULL) == KPLEX_OK) == (is_valid && value <= 1)); break;
        case 2: wanted.max_size = kplex_query_set_max_size(query, value, NULL) == KPLEX_OK ? value : wanted.max_size; break;
        case 3: wanted.vertex = kplex_query_set_containing(query, &value, 1, NULL) == KPLEX_OK ? value : wanted.vertex; break;
        }
    }
    uint64_t count;
    is_valid &= graph && wanted.vertex < n;
    CHECK(kplex_count(graph, query, &count, NULL) == (is_valid ? KPLEX_OK : KPLEX_ERROR_INVALID_ARGUMENT));
    CHECK(count == (is_valid ? brute_force(adjacent, n, wanted) : 0));
    kplex_query_free(query);
    return is_valid;
}

int main(void) {
    int answered = 0, total = rounds(2000);
    for (int round = 0; round < total; round++) {
        uint32_t flags = (uint32_t)perturbed(below(6), 20);
        int64_t n = below(MAX_VERTICES + 1), arcs = 0, base = flags & KPLEX_ONE_BASED;
        /* On the heap and of the exact size, so that Valgrind sees any read past the end. */
        int64_t *offsets = malloc((size_t)(n + 1) * sizeof *offsets), rows[MAX_ARCS + 1] = {0};
        for (int64_t u = 0; u <= n; u++) {
            offsets[u] = perturbed(arcs + base, 40);
            for (int64_t i = u < n ? below(n) : 0; i > 0; i--) rows[arcs++] = perturbed(below(n) + base, 150);
        }
        arcs += below(30) == 0;
        int64_t *neighbors = memcpy(malloc((size_t)arcs * sizeof *neighbors + 1), rows, (size_t)arcs * sizeof *neighbors);
        unsigned adjacent[MAX_VERTICES] = {0};
        kplex_graph *graph;
        kplex_status status = kplex_graph_from_csr_i64(n, offsets, neighbors, arcs, flags, &graph, NULL);
        CHECK(interpret(n, offsets, neighbors, arcs, flags, adjacent) ? status == KPLEX_OK : status < 0 && status != KPLEX_ERROR_INTERNAL && !graph);
        free(offsets);
        free(neighbors);
        answered += query_at_random(graph, adjacent, n);
        kplex_graph_free(graph);
    }
    CHECK(answered > total / 5 && answered < total * 4 / 5);
    return 0;
}
