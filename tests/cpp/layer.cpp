// The C++ layer: values, lifetimes, partial answers and exceptions.
#include <kplex.hpp>

#include <cstdio>
#include <cstdlib>
#include <set>

using namespace kplex;
using namespace std::chrono_literals;

#define CHECK(...) \
    ((__VA_ARGS__) ? (void)0 : (std::fprintf(stderr, "%s:%d: failed: %s\n", __FILE__, __LINE__, #__VA_ARGS__), std::abort()))
#define THROWS(status, ...) CHECK(status_thrown([&] { __VA_ARGS__; }) == (status))

static_assert(!std::is_copy_constructible_v<Graph> && std::is_nothrow_move_constructible_v<Graph>);
static_assert(!std::is_convertible_v<Answer<uint64_t>, uint64_t>);

template <class Action> static kplex_status status_thrown(Action action) {
    try {
        action();
    } catch (const Error &error) {
        CHECK(*error.what() && (error.status() > 0) == (dynamic_cast<const Incomplete *>(&error) != nullptr));
        return error.status();
    }
    return KPLEX_OK;
}

// Triples of strangers, with every other pair adjacent: 3^count maximal cliques.
static Graph triples(int count) {
    Builder builder;
    for (int u = 0; u < 3 * count; u++) {
        for (int v = 0; v < u / 3 * 3; v++) builder.add_edge(u, v);
    }
    return builder.finish();
}

// A square 0-1-2-3, with a tail from 3 to 4.
template <class Offset = uint64_t, class Vertex = uint32_t> static Graph square() {
    const Offset offsets[] = {0, 2, 4, 6, 9, 10};
    return Graph::from_csr(offsets, std::vector<Vertex>{1, 3, 0, 2, 1, 3, 0, 2, 4, 3});
}

static void graphs() {
    CHECK(square<int32_t, int32_t>().edge_count() == 5 && square<int64_t, int64_t>().vertex_count() == 5);
    THROWS(KPLEX_ERROR_INVALID_GRAPH, Graph::from_csr(Span<uint64_t>(), Span<uint32_t>()));
    const std::vector<int64_t> sources{70, -5}, targets{-5, 9};
    Graph built = Builder().add_edges(sources, targets).finish();
    CHECK(built.ids().to_vector() == std::vector<int64_t>{-5, 9, 70} && built.find_id(70) == 2);
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, Builder().add_edges(sources, {targets.data(), 1}));
    Graph moved = std::move(built);
    CHECK(moved.degeneracy() == 1);
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, built.degeneracy());

    Reader reader;
    reader.format("edge-list").separator(';').header(true).columns("a", "b").weight_column("w").min_weight(2);
    Graph read = reader.read_bytes("w;a;b\n3;Ann;Bo\n1;Bo;Cy\n");
    CHECK(read.edge_count() == 1 && read.name(2) == "Cy" && read.find_name("Bo") == 1 && !reader.report().empty());
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, read.find_name(std::string("Bo\0b", 4)));
    THROWS(KPLEX_ERROR_IO, reader.read_file("no/such/file"));

    Cancel cancel;
    cancel.request();
    THROWS(KPLEX_CANCELLED, Builder().cancel(cancel).add_edge(1, 2).finish());
    THROWS(KPLEX_CANCELLED, Builder().cancel(cancel).finish_start().wait().whole());
    Graph named = Builder().add_named_edge("b", "a").finish_start().wait().whole();
    CHECK(named.name(1) == "b" && named.to_csr().second == (std::vector<uint32_t>{1, 0}));
    THROWS(KPLEX_CANCELLED, Reader().cancel(cancel).read_bytes("1 2\n"));
    THROWS(KPLEX_CANCELLED, Reader().cancel(cancel).read_file_start("data/les-miserables.txt").wait().whole());
    const Loaded loaded = Reader().read_file_start("data/les-miserables.txt").wait().whole();
    CHECK(loaded.neighbors(loaded.find_name("Napoleon")).size() == 1 && loaded.report.find("254 edges") != std::string::npos);
    CHECK(Builder().add_vertices(sources).finish().vertex_count() == 2 && Builder().add_named_vertex("a").finish().name(0) == "a");
    try {
        Builder(KPLEX_SYMMETRIC).add_edge(70, -5).finish();
        CHECK(false);
    } catch (const Error &error) {
        CHECK(error.cause() == KPLEX_CAUSE_ONE_WAY_ARC && error.number(0) == 70 && error.number(1) == -5 && !*error.key());
    }
    try {
        Query(2, 3).fringe(2);
        CHECK(false);
    } catch (const Error &error) {
        CHECK(std::string(error.option(0)) == "fringe" && !error.option(1));
    }
}

static void settings() {
    CHECK(std::string(version()).rfind("1.", 0) == 0);
    const uint8_t low[16] = {0}, high[16] = {0xAB};
    CHECK(Builder().threads(1).add_uuid_edge(high, low).finish().name(1) == "ab000000-0000-0000-0000-000000000000");
    // 1 and 2 share both events, and 3 has only one of them.
    const std::vector<int64_t> people{1, 2, 1, 2, 3}, events{1, 1, 2, 2, 2};
    CHECK(Builder().two_mode().add_edges(people, events).finish().edge_count() == 3);
    CHECK(Builder().two_mode(2).add_edges(people, events).finish().edge_count() == 1);
    CHECK(Builder().two_mode(1, 1).add_edges(people, events).finish().edge_count() == 0);
    CHECK(Reader().threads(1).option("missing", "drop").read_bytes("from,to\na,b\na,NA\n").edge_count() == 1);
    THROWS(KPLEX_ERROR_OUT_OF_MEMORY, Builder().memory_limit(1).add_edges(people, events).finish());
    THROWS(KPLEX_ERROR_OUT_OF_MEMORY, Reader().memory_limit(1).read_bytes("1 2\n"));

    // Its maximal 2-plexes are the square, 0 3 4, 2 3 4, and the strangers 1 and 4.
    const Graph graph = square();
    CHECK(graph.memory() > 0 && graph.memory() < triples(9).memory());
    CHECK(graph.count(Query(2, 2)).whole() == 4 && graph.count(Query(2, 2).connected()).whole() == 3);
    CHECK(graph.count(Query(2, 2).max_size(2)).whole() == 1);
    CHECK(graph.count(Query(2, 3).algorithm(KPLEX_ALGORITHM_PAPER)).whole() == 3);
    CHECK(graph.count(Query(2, 2).shard(0, 2)).whole() + graph.count(Query(2, 2).shard(1, 2)).whole() == 4);
    CHECK(graph.cursor(Query(2, 2).sorted()).next()->size() == 4);
}

static void questions() {
    const Graph graph = square();
    const Query query(2, 4);
    const Sets only{{0, 1, 2, 3}}, candidates{{3, 2, 1, 0}, {0, 1}, {0, 2, 4}};
    CHECK(graph.count(query).whole() == 1 && graph.count_start(query).wait().whole() == 1);
    for (const auto &sizes : {graph.sizes(query), graph.sizes_start(query).wait()}) {
        CHECK(sizes.whole() == std::vector<uint64_t>{0, 0, 0, 0, 1});
    }
    for (const auto &counts : {graph.vertices(query), graph.vertices_start(query).wait()}) {
        CHECK(counts.whole().plexes == std::vector<uint64_t>{1, 1, 1, 1, 0} && counts.whole().largest[0] == 4);
    }
    CHECK(graph.largest(Query(2, 1)).whole() == only && graph.largest_start(query, 5).wait().whole() == only);
    CHECK(graph.communities(query).whole() == only && graph.communities_start(query).wait().whole() == only);
    for (const auto &answer : {graph.check(query, candidates), graph.check_start(query, candidates).wait()}) {
        const auto &verdicts = answer.whole();
        CHECK(verdicts.size() == 3 && verdicts[0].kind == KPLEX_MAXIMAL && verdicts[2].kind == KPLEX_NOT_A_PLEX);
        CHECK(verdicts[1].kind == KPLEX_EXTENDABLE && verdicts[1].vertex == 2);
    }
    CHECK(graph.check(query, {}).whole().empty());
    for (const auto &estimate : {graph.estimate(query), graph.estimate_start(query).wait()}) {
        CHECK(estimate.whole().count.likely == 1);
    }
    CHECK(graph.count(Query(1, 2).containing({3})).whole() == 3);
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, Query(0, 1));
    THROWS(KPLEX_ERROR_OUT_OF_MEMORY, (void)triples(8).count(Query(1, 1).memory_limit(1)));
}

static void groups() {
    const Graph graph = square();
    Query query = Query::for_groups(2);
    query.fringe(0.25).extend();
    const std::vector<uint32_t> ring{0, 1, 2, 3}, tail{4};
    const Groups found = graph.groups(query).whole();
    CHECK(found.size() == 1 && found[0].core == ring && found[0].fringe == tail && found[0].extension.empty());
    CHECK(graph.groups_start(query, 1).wait().whole()[0].core == ring);
    Group last;
    CHECK(graph.enumerate_groups(query, 0, [&](Group group) { last = std::move(group); }).is_whole() && last.fringe == tail);
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, (void)graph.enumerate_groups(query, 0, [](const Group &) { Query(0, 1); }));

    CHECK(graph.groups_for_each(query, {1}).whole().found[0].core == ring);
    CHECK(graph.groups_for_each_start(query, {}).wait().whole().whose.empty());
    const Query edges(1, 2);
    CHECK(graph.largest_for_each(edges, {4, 4}).whole().found == Sets{{3, 4}, {3, 4}});
    CHECK(graph.largest_for_each_start(edges, {4, 0}, 9).wait().whole().whose == std::vector<uint32_t>{4, 0, 0});
    CHECK(graph.pairs(edges).whole().second == std::vector<uint32_t>{1, 3, 2, 3, 4});
    CHECK(graph.pairs_start(edges).wait().whole().plexes.size() == 5);
    CHECK(graph.with_keys(std::vector<std::string>(graph.vertex_count(), "key")).edge_count() == graph.edge_count());
    CHECK(graph.memberships(query).whole().role == std::vector<uint32_t>{0, 0, 0, 0, 1});
    CHECK(graph.memberships_start(edges, KPLEX_QUESTION_LARGEST, 2).wait().whole().group_id == std::vector<uint64_t>{1, 1, 2, 2});
    CHECK(graph.scores(query).whole().edges[0] == 4 && graph.scores_start(edges, KPLEX_QUESTION_LIST).wait().whole().size.size() == 5);
    CHECK(graph.scores(Query(2, 4).within(600)).whole().upper_bound == std::vector<uint64_t>{4});
    CHECK(graph.ties(query).whole().tied == std::vector<uint64_t>{1, 0, 1, 1, 0, 1});
    CHECK(graph.ties_start(Query(2, 4).rank(KPLEX_RANK_COHESION)).wait().whole().u.size() == 6);
    CHECK(graph.score(ring).edges == 4 && graph.score(ring).conductance == 1);
    CHECK(graph.communities(query.outermost()).whole().size() == 1);
}

static void listing(uint32_t threads) {
    Progress progress;
    Query query(1, 1);
    query.threads(threads).progress(progress);
    std::set<std::vector<uint32_t>> pushed, pulled;
    triples(9).enumerate(query, [&](Plex plex) { CHECK(pushed.insert(plex.to_vector()).second); }).whole();
    CHECK(pushed.size() == 19683 && progress.read().found == 19683 && progress.read().fraction == 1);

    // The cursor outlives its graph, and is moved in the middle of a batch.
    Cursor first = triples(9).cursor(query);
    while (!first.ready(10ms)) {}
    pulled.insert(first.next()->to_vector());
    Cursor rest = std::move(first);
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, first.next());
    for (Plex plex : rest) CHECK(pulled.insert(plex.to_vector()).second);
    CHECK(pulled == pushed && !rest.next());
}

// The search of this graph would never end.
static void partial_answers(const Graph &endless, uint32_t threads) {
    Query query(1, 1);
    query.threads(threads);
    THROWS(KPLEX_STOPPED, endless.enumerate(query, [](Plex) { return Flow::stop; }).whole());
    CHECK(endless.cursor(query).begin()->size() == 40);

    size_t seen = 0;
    Answer<uint64_t> count = endless.count(query.limit(7));
    CHECK(!count.is_whole() && count.so_far() == 7);
    THROWS(KPLEX_LIMIT_REACHED, count.whole());
    THROWS(KPLEX_LIMIT_REACHED, for (Plex plex : endless.cursor(query)) seen += plex.size());
    CHECK(seen == 7 * 40);
    THROWS(KPLEX_TIMED_OUT, endless.sizes(query.limit(0).timeout(0ms)).whole());

    Cancel cancel;
    Job<uint64_t> job = endless.count_start(query.timeout(std::nullopt).cancel(cancel));
    CHECK(!job.wait_for(2ms));
    cancel.request();
    THROWS(KPLEX_CANCELLED, job.wait().whole());
    CHECK(job.wait_for(0ms)->status() == KPLEX_CANCELLED);
    THROWS(KPLEX_CANCELLED, endless.estimate(query).so_far());
}

static void exceptions(const Graph &endless, uint32_t threads) {
    struct Thrown {
        int at;
    };
    Query query(1, 1);
    query.threads(threads);
    for (int at : {1, 50000}) {
        int calls = 0, caught = 0;
        try {
            (void)endless.enumerate(query, [&](Plex) {
                if (++calls == at) throw Thrown{at};
            });
        } catch (const Thrown &thrown) {
            caught = thrown.at;
        }
        CHECK(caught == at && calls == at);
    }
    // Out of a search within a search.
    auto inner = [](Plex) { Query(0, 1); };
    THROWS(KPLEX_ERROR_INVALID_ARGUMENT, (void)endless.enumerate(query, [&](Plex) { (void)endless.enumerate(query, inner); }));
    CHECK(endless.count(query.limit(3)).so_far() == 3);
}

static void evidence() {
    const Graph paid = Builder().repeats("sum").absolute().min_weight(2).add_edge(1, 2, 1.5).add_edge(2, 1, -1).add_edge(2, 3, 4).finish();
    CHECK(paid.weights().to_vector() == std::vector<double>{2.5, 4} && paid.with_min_weight(3).edge_count() == 1);
    const ScoresTable scores = paid.scores(Query(2, 3)).whole();
    CHECK(scores.weight[0] == 6.5 && scores.key[0].size() == 17 && scores.members == Sets{{0, 1, 2}} && !paid.second_mode());
    THROWS(KPLEX_ERROR_INVALID_GRAPH, Builder().add_named_edge("a", "b", 1 / 0.0));
    const std::vector<double> weights{3, 2};
    const Graph pair = Graph::from_weighted_csr(std::vector<uint64_t>{0, 1, 2}, std::vector<uint32_t>{1, 0}, weights);
    CHECK(pair.weights()[0] == 2);

    const Graph logins = Reader().two_mode().read_bytes("account,device\n1,x\n2,x\n2,y\n");
    CHECK(logins.second_mode()->name(logins.items(Query(1, 2)).whole().item[0]) == "x" && logins.items_of(1).size() == 2);
    CHECK(logins.items_start(Query(1, 2)).wait().whole().degree[0] == 2);
    void *released[5] = {};
    THROWS(KPLEX_ERROR_INVALID_GRAPH, Reader().read_stream(*reinterpret_cast<ArrowArrayStream *>(released)));
}

int main() {
    graphs();
    settings();
    questions();
    groups();
    evidence();
    const Graph endless = triples(40);
    for (uint32_t threads : {1, 4}) {
        listing(threads);
        partial_answers(endless, threads);
        exceptions(endless, threads);
    }
}
