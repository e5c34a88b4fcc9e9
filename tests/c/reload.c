/* Loading and unloading the library at run time. It calls nothing directly, so it is not linked in. */
#include "check.h"

#include <dlfcn.h>
#include <pthread.h>

#define REQUIRE(condition) ((condition) ? (void)0 : (fprintf(stderr, "failed: %s\n", #condition), abort()))
#define LOOK_UP(name)      \
    __typeof__(name) *name##_; \
    *(void **)&name##_ = dlsym(library, #name)

/* On a thread that ends after the unloading, which is when thread-local destructors run. */
static void *load_search_and_unload(void *unused) {
    void *library = dlopen("libkplex.so.2", RTLD_NOW);
    REQUIRE(library);
    LOOK_UP(kplex_graph_from_csr);
    LOOK_UP(kplex_query_new);
    LOOK_UP(kplex_query_set_threads);
    LOOK_UP(kplex_count);
    LOOK_UP(kplex_query_free);
    LOOK_UP(kplex_graph_free);
    kplex_graph *graph;
    kplex_query *query;
    uint64_t count;
    REQUIRE(!kplex_graph_from_csr_(3, (uint64_t[]){0, 1, 3, 4}, (uint32_t[]){1, 0, 2, 1}, 4, 0, &graph, &error));
    REQUIRE(!kplex_query_new_(1, 2, &query, &error) && !kplex_query_set_threads_(query, 3, &error));
    REQUIRE(!kplex_count_(graph, query, &count, &error) && count == 2);
    kplex_query_free_(query);
    kplex_graph_free_(graph);
    REQUIRE(dlclose(library) == 0);
    return unused;
}

int main(void) {
    REQUIRE(!dlopen("libkplex.so.2", RTLD_NOW | RTLD_NOLOAD));
    for (int i = 0; i < rounds(5); i++) {
        pthread_t thread;
        REQUIRE(pthread_create(&thread, NULL, load_search_and_unload, NULL) == 0 && pthread_join(thread, NULL) == 0);
    }
    REQUIRE(threads_fall_to(1));
    return 0;
}
