// kplex for C++17: a header-only layer over kplex.h.        SPDX-License-Identifier: MIT OR Apache-2.0
//
// Each member stands for the C call of the same name, where its details and the rules for threads
// are. Handles free themselves, in any order; they can be moved but not copied. A call that fails
// throws `kplex::Error`.
//
// The parts between BEGIN and END are written by `make generate`.

#ifndef KPLEX_HPP
#define KPLEX_HPP

#if __cplusplus < 201703L && !defined(_MSC_VER)
#error "kplex.hpp needs C++17 or later"
#endif

#include <algorithm>
#include <chrono>
#include <exception>
#include <iterator>
#include <locale>
#include <memory>
#include <optional>
#include <sstream>
#include <stdexcept>
#include <string>
#include <string_view>
#include <tuple>
#include <type_traits>
#include <utility>
#include <variant>
#include <vector>

#include "kplex.h"

namespace kplex {

inline const char *version() noexcept { return kplex_version(); }

/// A call failed, with a status below 0; or see `Incomplete`.
class Error : public std::runtime_error {
public:
    /// Takes over `details`, which may be null.
    Error(kplex_status status, const char *message, kplex_error *details = nullptr)
        : std::runtime_error(message), status_(status), details_(details, kplex_error_free) {}

    kplex_status status() const noexcept { return status_; }
    uint32_t cause() const noexcept { return kplex_error_cause(details_.get()); }
    int64_t number(size_t index) const noexcept { return kplex_error_number(details_.get(), index); }
    const char *key() const noexcept { return kplex_error_key(details_.get()); }
    const char *option(size_t index, const char **value = nullptr) const noexcept {
        return kplex_error_option(details_.get(), index, value);
    }

private:
    kplex_status status_;
    std::shared_ptr<kplex_error> details_;
};

/// A whole answer was asked for, but the work was cut short, with a status above 0.
class Incomplete : public Error {
public:
    explicit Incomplete(kplex_status status) : Error(status, kplex_status_message(status)) {}
};

namespace detail {

struct Free {
    void operator()(kplex_answer *handle) const noexcept { kplex_answer_free(handle); }
    void operator()(kplex_builder *handle) const noexcept { kplex_builder_free(handle); }
    void operator()(kplex_cancel *handle) const noexcept { kplex_cancel_free(handle); }
    void operator()(kplex_cursor *handle) const noexcept { kplex_cursor_close(handle); }
    void operator()(kplex_graph *handle) const noexcept { kplex_graph_free(handle); }
    void operator()(kplex_job *handle) const noexcept { kplex_job_close(handle); }
    void operator()(kplex_progress *handle) const noexcept { kplex_progress_free(handle); }
    void operator()(kplex_query *handle) const noexcept { kplex_query_free(handle); }
    void operator()(kplex_reader *handle) const noexcept { kplex_reader_free(handle); }
};

template <class T> using Owned = std::unique_ptr<T, Free>;

/// Supplies the last argument of a C call, and throws if the call fails.
template <class Function, class... Args> kplex_status call(Function function, Args... args) {
    kplex_error *error = nullptr;
    kplex_status status = function(args..., &error);
    if (status < 0) throw Error(status, error ? kplex_error_message(error) : kplex_status_message(status), error);
    return status;
}

inline void require_whole(kplex_status status) {
    if (status != KPLEX_OK) throw Incomplete(status);
}

/// The out-parameter of a call that has nothing to give unless it is done.
template <class T, class Function, class... Args> T result(Function function, Args... args) {
    T value{};
    require_whole(call(function, args..., &value));
    return value;
}

inline uint32_t patience(std::chrono::milliseconds timeout) {
    return static_cast<uint32_t>(std::clamp<int64_t>(timeout.count(), 0, KPLEX_WAIT_FOREVER));
}

/// The library takes 0 for never, so the shortest time is 1.
inline uint64_t milliseconds(std::optional<std::chrono::milliseconds> time) {
    return time ? static_cast<uint64_t>(std::max<int64_t>(time->count(), 1)) : 0;
}

inline std::string in_decimal(double number) {
    std::ostringstream text;
    text.imbue(std::locale::classic());
    text.precision(17);
    text << number;
    return text.str();
}

/// C would see only the text before a NUL, and so another name or file.
inline const char *c_string(const std::string &text) {
    if (text.find('\0') != text.npos) throw Error(KPLEX_ERROR_INVALID_ARGUMENT, "a string holds a NUL");
    return text.c_str();
}

template <class T> class Handle {
public:
    /// Takes over a handle from the C API.
    explicit Handle(T *handle) noexcept : handle_(handle) {}
    /// Lends the handle to the C API.
    T *get() const noexcept { return handle_.get(); }

private:
    Owned<T> handle_;
};

} // namespace detail

/// A borrowed array.
template <class T> class Span {
public:
    Span() noexcept = default;
    Span(const T *data, size_t size) noexcept : data_(data), size_(size) {}
    template <class Array, class = std::enable_if_t<
                               std::is_convertible_v<decltype(std::data(std::declval<const Array &>())), const T *>>>
    Span(const Array &array) : Span(std::data(array), std::size(array)) {}

    const T *data() const noexcept { return data_; }
    size_t size() const noexcept { return size_; }
    bool empty() const noexcept { return size_ == 0; }
    const T *begin() const noexcept { return data_; }
    const T *end() const noexcept { return data_ + size_; }
    const T &operator[](size_t index) const noexcept { return data_[index]; }
    std::vector<T> to_vector() const { return std::vector<T>(begin(), end()); }

private:
    const T *data_ = nullptr;
    size_t size_ = 0;
};

/// Vertex numbers, ascending. They live until the callback returns or the cursor moves on.
using Plex = Span<uint32_t>;
using Sets = std::vector<std::vector<uint32_t>>;

/// What a callback may return.
enum class Flow { go_on, stop };

struct VertexCounts {
    std::vector<uint64_t> plexes;
    std::vector<uint32_t> largest;
};

struct Group {
    std::vector<uint32_t> core, fringe, extension;
};
using Groups = std::vector<Group>;

template <class T> struct ForEach {
    /// For each of `found`, the vertex that it was sought around.
    std::vector<uint32_t> whose;
    T found;
};

struct Pairs {
    std::vector<uint32_t> first, second;
    std::vector<uint64_t> plexes;
    auto columns() { return std::tie(first, second, plexes); }
};

struct Score {
    uint64_t edges;
    double density, conductance;
};

struct Verdict {
    /// `KPLEX_MAXIMAL`, `KPLEX_EXTENDABLE` or `KPLEX_NOT_A_PLEX`.
    uint32_t kind;
    uint32_t vertex;
};

struct Interval {
    double low, likely, high;
};

struct Estimate {
    Interval count, seconds;
};

// BEGIN tables
struct MembershipsTable {
    std::vector<uint64_t> group_id;
    std::vector<uint32_t> vertex;
    std::vector<uint32_t> role;
    auto columns() { return std::tie(group_id, vertex, role); }
};

struct ScoresTable {
    std::vector<uint64_t> group_id;
    std::vector<uint64_t> size;
    std::vector<uint64_t> edges;
    std::vector<double> density;
    std::vector<double> conductance;
    std::vector<std::string> key;
    std::vector<double> weight;
    std::vector<double> cohesion;
    std::vector<std::vector<uint32_t>> members;
    std::vector<uint64_t> upper_bound;
    auto columns() { return std::tie(group_id, size, edges, density, conductance, key, weight, cohesion, members, upper_bound); }
};

struct TiesTable {
    std::vector<uint64_t> group_id;
    std::vector<uint32_t> u;
    std::vector<uint32_t> v;
    std::vector<uint64_t> tied;
    std::vector<double> weight;
    auto columns() { return std::tie(group_id, u, v, tied, weight); }
};

struct ItemsTable {
    std::vector<uint64_t> group_id;
    std::vector<uint32_t> item;
    std::vector<uint64_t> members;
    std::vector<uint64_t> degree;
    auto columns() { return std::tie(group_id, item, members, degree); }
};
// END tables

/// What a search found. The value can be had only by saying whether a part of it will do.
template <class T = std::monostate> class [[nodiscard]] Answer {
public:
    Answer(kplex_status status, std::optional<T> value) : status_(status), value_(std::move(value)) {}

    kplex_status status() const noexcept { return status_; }
    bool is_whole() const noexcept { return status_ == KPLEX_OK; }

    /// Throws `Incomplete` if the search was cut short.
    const T &whole() const & { return require(is_whole()), *value_; }
    T whole() && { return require(is_whole()), std::move(*value_); }

    /// What had been found, whole or not. An estimate or a graph may have nothing, and throws `Incomplete`.
    const T &so_far() const & { return require(value_.has_value()), *value_; }
    T so_far() && { return require(value_.has_value()), std::move(*value_); }

private:
    void require(bool holds) const {
        if (!holds) throw Incomplete(status_);
    }

    kplex_status status_;
    std::optional<T> value_;
};

class Cancel : public detail::Handle<kplex_cancel> {
public:
    Cancel() : Handle(kplex_cancel_new()) {
        if (!get()) throw std::bad_alloc();
    }
    /// Any thread or signal handler may call this.
    void request() const noexcept { kplex_cancel_request(get()); }
};

class Progress : public detail::Handle<kplex_progress> {
public:
    struct Reading {
        double fraction;
        uint64_t found;
    };

    Progress() : Handle(kplex_progress_new()) {
        if (!get()) throw std::bad_alloc();
    }
    Reading read() const {
        Reading reading{};
        detail::call(kplex_progress_read, get(), &reading.fraction, &reading.found);
        return reading;
    }
};

class Query : public detail::Handle<kplex_query> {
public:
    using Handle::Handle;
    Query(uint32_t k, uint32_t min_size) : Handle(detail::result<kplex_query *>(kplex_query_new, k, min_size)) {}
    static Query for_groups(uint32_t k) { return Query(detail::result<kplex_query *>(kplex_query_new_for_groups, k)); }

    Query &cancel(const Cancel &token) { return set(kplex_query_set_cancel, token.get()); }
    Query &cancel(std::nullptr_t) { return set(kplex_query_set_cancel, nullptr); }
    Query &progress(const Progress &meter) { return set(kplex_query_set_progress, meter.get()); }
    Query &progress(std::nullptr_t) { return set(kplex_query_set_progress, nullptr); }
    // BEGIN setters
    Query &limit(uint64_t value) { return set(kplex_query_set_limit, value); }
    Query &sorted(bool on = true) { return set(kplex_query_set_sorted, on); }
    Query &rank(uint32_t which) { return set(kplex_query_set_rank, which); }
    Query &outermost(bool on = true) { return set(kplex_query_set_outermost, on); }
    Query &fringe(double value) { return set(kplex_query_set_fringe, value); }
    Query &extend(bool on = true) { return set(kplex_query_set_extend, on); }
    Query &containing(const std::vector<uint32_t> &vertices) { return set(kplex_query_set_containing, vertices.data(), vertices.size()); }
    Query &connected(bool on = true) { return set(kplex_query_set_connected, on); }
    Query &max_size(uint32_t value) { return set(kplex_query_set_max_size, value); }
    Query &shard(uint32_t index, uint32_t count) { return set(kplex_query_set_shard, index, count); }
    Query &threads(uint32_t value) { return set(kplex_query_set_threads, value); }
    Query &memory_limit(uint64_t value) { return set(kplex_query_set_memory_limit, value); }
    Query &timeout(std::optional<std::chrono::milliseconds> time) { return set(kplex_query_set_timeout, detail::milliseconds(time)); }
    Query &within(double value) { return set(kplex_query_set_within, value); }
    Query &algorithm(uint32_t which) { return set(kplex_query_set_algorithm, which); }
    // END setters

private:
    template <class Function, class... Args> Query &set(Function function, Args... args) {
        detail::call(function, get(), args...);
        return *this;
    }
};

/// A search in the background, and a range over its plexes. The range ends only if it has given
/// them all; if the search was cut short, even by the query's own limit, it throws `Incomplete`.
class [[nodiscard]] Cursor : public detail::Handle<kplex_cursor> {
public:
    class iterator {
    public:
        using iterator_category = std::input_iterator_tag;
        using value_type = Plex;
        using difference_type = std::ptrdiff_t;
        using pointer = const Plex *;
        using reference = const Plex &;

        iterator() noexcept = default;
        explicit iterator(Cursor &cursor) : cursor_(&cursor) { ++*this; }
        reference operator*() const noexcept { return plex_; }
        pointer operator->() const noexcept { return &plex_; }
        iterator &operator++() {
            std::optional<Plex> next = cursor_->next();
            if (next) plex_ = *next;
            else cursor_ = nullptr;
            return *this;
        }
        /// Gives nothing, since the plex that was passed may be gone.
        void operator++(int) { ++*this; }
        bool operator==(const iterator &other) const noexcept { return cursor_ == other.cursor_; }
        bool operator!=(const iterator &other) const noexcept { return cursor_ != other.cursor_; }

    private:
        Cursor *cursor_ = nullptr;
        Plex plex_;
    };

    using Handle::Handle;

    /// Waits at most `timeout` until `next` would not block, and says whether that is so.
    bool ready(std::chrono::milliseconds timeout) { return fill(detail::patience(timeout)) != KPLEX_PENDING; }

    /// The next plex, or none after the last of a whole answer. Throws as the range does.
    std::optional<Plex> next() {
        kplex_status status = fill(KPLEX_WAIT_FOREVER);
        if (status != KPLEX_BATCH) return detail::require_whole(status), std::nullopt;
        const uint64_t *bounds = offsets_ + taken_++;
        return Plex(members_ + bounds[0], static_cast<size_t>(bounds[1] - bounds[0]));
    }

    /// Starts at the first plex that has not been given yet.
    iterator begin() { return iterator(*this); }
    iterator end() noexcept { return iterator(); }

private:
    kplex_status fill(uint32_t timeout_ms) {
        if (get() && taken_ < count_) return KPLEX_BATCH;
        taken_ = count_ = 0;
        return detail::call(kplex_cursor_next, get(), timeout_ms, &members_, &offsets_, &count_);
    }

    const uint32_t *members_ = nullptr;
    const uint64_t *offsets_ = nullptr;
    size_t count_ = 0, taken_ = 0;
};

struct Loaded;

namespace detail {

inline void read(const kplex_answer *answer, uint64_t &count) { call(kplex_answer_count, answer, &count); }

inline void read(const kplex_answer *answer, std::vector<uint64_t> &sizes) {
    const uint64_t *counts;
    size_t length;
    call(kplex_answer_sizes, answer, &counts, &length);
    sizes.assign(counts, counts + length);
}

inline void read(const kplex_answer *answer, VertexCounts &counts) {
    const uint64_t *plexes;
    const uint32_t *largest;
    size_t count;
    call(kplex_answer_vertices, answer, &plexes, &largest, &count);
    counts.plexes.assign(plexes, plexes + count);
    counts.largest.assign(largest, largest + count);
}

inline void read(const kplex_answer *answer, Sets &sets) {
    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    call(kplex_answer_sets, answer, &members, &offsets, &count);
    sets.reserve(count);
    for (size_t i = 0; i < count; i++) sets.emplace_back(members + offsets[i], members + offsets[i + 1]);
}

inline void read(const kplex_answer *answer, Groups &groups) {
    const uint32_t *members;
    const uint64_t *offsets;
    size_t count;
    call(kplex_answer_groups, answer, &members, &offsets, &count);
    auto set = [&](size_t i) { return std::vector<uint32_t>(members + offsets[i], members + offsets[i + 1]); };
    for (size_t i = 0; i < count; i++) groups.push_back({set(3 * i), set(3 * i + 1), set(3 * i + 2)});
}

template <class A, class B> void require_same_length(Span<A> one, Span<B> other, const std::string &which) {
    if (one.size() != other.size()) throw Error(KPLEX_ERROR_INVALID_ARGUMENT, (which + " differ in length").c_str());
}

template <class Cell> void read_column(const kplex_answer *answer, size_t column, std::vector<Cell> &cells) {
    const size_t rows = result<size_t>(kplex_answer_rows, answer);
    const void *values;
    const uint64_t *offsets;
    call(kplex_answer_column, answer, column, &values, &offsets);
    if constexpr (std::is_arithmetic_v<Cell>) {
        cells.assign(static_cast<const Cell *>(values), static_cast<const Cell *>(values) + rows);
    } else if constexpr (std::is_same_v<Cell, std::string>) {
        for (size_t i = 0; i < rows; i++) cells.emplace_back(static_cast<const char *>(values) + offsets[i]);
    } else {
        const auto *members = static_cast<const uint32_t *>(values);
        for (size_t i = 0; i < rows; i++) cells.emplace_back(members + offsets[i], members + offsets[i + 1]);
    }
}

template <class Table> auto read(const kplex_answer *answer, Table &table) -> decltype(void(table.columns())) {
    size_t column = 0;
    std::apply([&](auto &...cells) { (read_column(answer, column++, cells), ...); }, table.columns());
}

template <class T> void read(const kplex_answer *answer, ForEach<T> &each) {
    const uint32_t *whose;
    size_t count;
    call(kplex_answer_whose, answer, &whose, &count);
    each.whose.assign(whose, whose + count);
    detail::read(answer, each.found);
}

inline void read(const kplex_answer *answer, std::vector<Verdict> &verdicts) {
    const uint32_t *kinds, *vertices;
    size_t count;
    call(kplex_answer_verdicts, answer, &kinds, &vertices, &count);
    verdicts.reserve(count);
    for (size_t i = 0; i < count; i++) verdicts.push_back({kinds[i], vertices[i]});
}

inline void read(const kplex_answer *answer, Estimate &estimate) {
    double count[3], seconds[3];
    call(kplex_answer_estimate, answer, count, seconds);
    estimate = {{count[0], count[1], count[2]}, {seconds[0], seconds[1], seconds[2]}};
}

/// Makes a call that gives a `kplex_answer`, and copies that out.
template <class T, class Function, class... Args> Answer<T> ask(Function function, Args... args) {
    kplex_answer *answer = nullptr;
    kplex_status status = call(function, args..., &answer);
    Owned<kplex_answer> owned(answer);
    std::optional<T> value;
    if constexpr (std::is_base_of_v<Handle<kplex_graph>, T>) {
        if (answer) value.emplace(result<kplex_graph *>(kplex_answer_graph, answer));
        if constexpr (std::is_same_v<T, Loaded>) {
            if (answer) value->report = kplex_answer_report(answer);
        }
    } else if (answer) {
        detail::read(answer, value.emplace());
    }
    return {status, std::move(value)};
}

struct FlatSets {
    FlatSets(std::initializer_list<std::vector<uint32_t>> sets) : FlatSets(Sets(sets)) {}
    FlatSets(const Sets &sets) : offsets(1, 0) {
        for (const auto &set : sets) {
            members.insert(members.end(), set.begin(), set.end());
            offsets.push_back(members.size());
        }
    }

    std::vector<uint32_t> members;
    std::vector<uint64_t> offsets;
};

/// Holds a callback's exception while the library winds the search down.
template <class Callback, class Item> struct Relay {
    using Reply = std::invoke_result_t<Callback &, Item>;
    static_assert(std::is_void_v<Reply> || std::is_same_v<Reply, Flow>, "a callback returns void or kplex::Flow");

    static int32_t deliver(const uint32_t *members, size_t size, void *relay) noexcept {
        return static_cast<Relay *>(relay)->pass([&] { return Plex(members, size); });
    }
    static int32_t deliver_group(const uint32_t *core, size_t core_size, const uint32_t *fringe, size_t fringe_size,
                                 const uint32_t *extension, size_t extension_size, void *relay) noexcept {
        return static_cast<Relay *>(relay)->pass([&] {
            return Group{Plex(core, core_size).to_vector(), Plex(fringe, fringe_size).to_vector(),
                         Plex(extension, extension_size).to_vector()};
        });
    }

    template <class Make> int32_t pass(Make make) noexcept {
        try {
            if constexpr (std::is_void_v<Reply>) return callback(make()), 0;
            else return callback(make()) == Flow::stop;
        } catch (...) {
            thrown = std::current_exception();
            return 1;
        }
    }

    /// Makes a call whose last argument is the callback.
    template <class Function, class... Args> Answer<> run(Function function, Args... args) {
        kplex_status status = KPLEX_STOPPED;
        try {
            status = call(function, args..., this);
        } catch (...) {
            // A worker may fail too while the search winds down; the callback's exception wins.
            if (!thrown) throw;
        }
        if (thrown) std::rethrow_exception(thrown);
        return {status, std::monostate()};
    }

    Callback &callback;
    std::exception_ptr thrown;
};

} // namespace detail

/// A question being answered in the background. Destroying it stops the search.
template <class T> class [[nodiscard]] Job : public detail::Handle<kplex_job> {
public:
    using Handle::Handle;

    Answer<T> wait() { return detail::ask<T>(kplex_job_wait, get(), uint32_t{KPLEX_WAIT_FOREVER}); }
    /// Gives nothing if the job is still running after `timeout`.
    [[nodiscard]] std::optional<Answer<T>> wait_for(std::chrono::milliseconds timeout) {
        Answer<T> answer = detail::ask<T>(kplex_job_wait, get(), detail::patience(timeout));
        if (answer.status() == KPLEX_PENDING) return std::nullopt;
        return answer;
    }
};

namespace detail {

template <class T, class Function, class... Args> Job<T> start(Function function, Args... args) {
    return Job<T>(result<kplex_job *>(function, args...));
}

} // namespace detail

class Graph : public detail::Handle<kplex_graph> {
public:
    using Handle::Handle;

    /// `offsets` has one entry more than there are vertices.
    static Graph from_csr(Span<uint64_t> offsets, Span<uint32_t> neighbors, uint32_t flags = 0) {
        return csr(kplex_graph_from_csr, offsets, neighbors, flags);
    }
    static Graph from_csr(Span<int32_t> offsets, Span<int32_t> neighbors, uint32_t flags = 0) {
        return csr(kplex_graph_from_csr_i32, offsets, neighbors, flags);
    }
    static Graph from_csr(Span<int64_t> offsets, Span<int64_t> neighbors, uint32_t flags = 0) {
        return csr(kplex_graph_from_csr_i64, offsets, neighbors, flags);
    }

    /// There is a weight for each entry of `neighbors`.
    static Graph from_weighted_csr(Span<uint64_t> offsets, Span<uint32_t> neighbors, Span<double> weights, uint32_t flags = 0) {
        detail::require_same_length(neighbors, weights, "neighbors and weights");
        const auto make = [&](auto count, auto starts, auto ends, auto... rest) {
            return kplex_graph_from_weighted_csr(count, starts, ends, weights.data(), rest...);
        };
        return csr(make, offsets, neighbors, flags);
    }

    /// The same graph, without the edges that weigh less.
    Graph with_min_weight(double least) const {
        return Graph(detail::result<kplex_graph *>(kplex_graph_with_min_weight, get(), least));
    }
    /// One for each edge, by its lower end and then by its higher, or none. Lives as long as this graph.
    Span<double> weights() const & {
        const double *lent = detail::result<const double *>(kplex_graph_weights, get());
        return {lent, lent ? static_cast<size_t>(edge_count()) : 0};
    }
    void weights() const && = delete;
    /// The items of a vertex, ascending. Lives as long as this graph.
    Span<uint32_t> items_of(uint32_t vertex) const & {
        const uint32_t *lent;
        size_t count;
        detail::call(kplex_graph_items_of, get(), vertex, &lent, &count);
        return {lent, count};
    }
    void items_of(uint32_t) const && = delete;
    /// With two modes: a graph without edges whose vertices are the items, for their names.
    std::optional<Graph> second_mode() const {
        kplex_graph *made = detail::result<kplex_graph *>(kplex_graph_second_mode, get());
        return made ? std::optional(Graph(made)) : std::nullopt;
    }

    /// The same graph, with your own key for each vertex to break ties by.
    Graph with_keys(const std::vector<std::string> &keys) const {
        std::string text;
        std::vector<size_t> ends;
        for (const std::string &key : keys) ends.push_back((text += key).size());
        return Graph(detail::result<kplex_graph *>(kplex_graph_with_keys, get(), text.data(), ends.data(), ends.size()));
    }

    uint32_t vertex_count() const { return detail::result<uint32_t>(kplex_graph_vertex_count, get()); }
    uint64_t edge_count() const { return detail::result<uint64_t>(kplex_graph_edge_count, get()); }
    /// In bytes, with room for its ordering.
    uint64_t memory() const { return detail::result<uint64_t>(kplex_graph_memory, get()); }
    /// The offsets and the neighbours.
    std::pair<std::vector<uint64_t>, std::vector<uint32_t>> to_csr() const {
        std::vector<uint64_t> offsets(size_t{vertex_count()} + 1);
        std::vector<uint32_t> neighbors(2 * edge_count());
        detail::call(kplex_graph_to_csr, get(), offsets.data(), offsets.size(), neighbors.data(), neighbors.size());
        return {std::move(offsets), std::move(neighbors)};
    }
    /// Lives as long as this graph.
    Span<uint32_t> neighbors(uint32_t vertex) const & {
        const uint32_t *lent;
        size_t count;
        detail::call(kplex_graph_neighbors, get(), vertex, &lent, &count);
        return {lent, count};
    }
    void neighbors(uint32_t) const && = delete;
    uint32_t degeneracy() const { return detail::result<uint32_t>(kplex_graph_degeneracy, get()); }
    /// Lives as long as this graph.
    Span<int64_t> ids() const & { return {detail::result<const int64_t *>(kplex_graph_ids, get()), vertex_count()}; }
    void ids() const && = delete;
    uint32_t find_id(int64_t id) const { return detail::result<uint32_t>(kplex_graph_find_id, get(), id); }
    uint32_t find_name(const std::string &text) const {
        return detail::result<uint32_t>(kplex_graph_find_name, get(), detail::c_string(text));
    }
    std::string name(uint32_t vertex) const {
        std::string text(detail::result<size_t>(kplex_graph_name, get(), vertex, nullptr, size_t{0}), '\0');
        detail::result<size_t>(kplex_graph_name, get(), vertex, text.data(), text.size() + 1);
        return text;
    }

    /// Calls `callback` with each `Plex`, on this thread. It returns nothing, or a `Flow`. If it
    /// throws, the search stops, and the exception is thrown from here once the threads have gone.
    template <class Callback> Answer<> enumerate(const Query &query, Callback &&callback) const {
        detail::Relay<Callback, Plex> relay{callback, nullptr};
        return relay.run(kplex_enumerate, get(), query.get(), &relay.deliver);
    }
    /// The same with each `Group`. Here and in the other calls for groups, a `top` of 0 is all.
    template <class Callback> Answer<> enumerate_groups(const Query &query, size_t top, Callback &&callback) const {
        detail::Relay<Callback, Group> relay{callback, nullptr};
        return relay.run(kplex_enumerate_groups, get(), query.get(), top, &relay.deliver_group);
    }
    Cursor cursor(const Query &query) const {
        return Cursor(detail::result<kplex_cursor *>(kplex_cursor_open, get(), query.get()));
    }

    Answer<uint64_t> count(const Query &query) const {
        uint64_t found = 0;
        kplex_status status = detail::call(kplex_count, get(), query.get(), &found);
        return {status, found};
    }
    Score score(const std::vector<uint32_t> &set) const {
        Score figures{};
        detail::call(kplex_graph_score, get(), set.data(), set.size(), &figures.edges, &figures.density, &figures.conductance);
        return figures;
    }

    // BEGIN questions
    Job<uint64_t> count_start(const Query &query) const {
        return detail::start<uint64_t>(kplex_count_start, get(), query.get());
    }
    Answer<std::vector<uint64_t>> sizes(const Query &query) const {
        return detail::ask<std::vector<uint64_t>>(kplex_sizes, get(), query.get());
    }
    Job<std::vector<uint64_t>> sizes_start(const Query &query) const {
        return detail::start<std::vector<uint64_t>>(kplex_sizes_start, get(), query.get());
    }
    Answer<VertexCounts> vertices(const Query &query) const {
        return detail::ask<VertexCounts>(kplex_vertices, get(), query.get());
    }
    Job<VertexCounts> vertices_start(const Query &query) const {
        return detail::start<VertexCounts>(kplex_vertices_start, get(), query.get());
    }
    Answer<Sets> largest(const Query &query, size_t top = 1) const {
        return detail::ask<Sets>(kplex_largest, get(), query.get(), top);
    }
    Job<Sets> largest_start(const Query &query, size_t top = 1) const {
        return detail::start<Sets>(kplex_largest_start, get(), query.get(), top);
    }
    Answer<Sets> communities(const Query &query, uint32_t overlap = 0) const {
        return detail::ask<Sets>(kplex_communities, get(), query.get(), overlap);
    }
    Job<Sets> communities_start(const Query &query, uint32_t overlap = 0) const {
        return detail::start<Sets>(kplex_communities_start, get(), query.get(), overlap);
    }
    Answer<Estimate> estimate(const Query &query) const {
        return detail::ask<Estimate>(kplex_estimate, get(), query.get());
    }
    Job<Estimate> estimate_start(const Query &query) const {
        return detail::start<Estimate>(kplex_estimate_start, get(), query.get());
    }
    Answer<std::vector<Verdict>> check(const Query &query, const detail::FlatSets &sets) const {
        return detail::ask<std::vector<Verdict>>(kplex_check, get(), query.get(), sets.members.data(), sets.offsets.data(), sets.offsets.size() - 1);
    }
    Job<std::vector<Verdict>> check_start(const Query &query, const detail::FlatSets &sets) const {
        return detail::start<std::vector<Verdict>>(kplex_check_start, get(), query.get(), sets.members.data(), sets.offsets.data(), sets.offsets.size() - 1);
    }
    Answer<Groups> groups(const Query &query, size_t top = 0) const {
        return detail::ask<Groups>(kplex_groups, get(), query.get(), top);
    }
    Job<Groups> groups_start(const Query &query, size_t top = 0) const {
        return detail::start<Groups>(kplex_groups_start, get(), query.get(), top);
    }
    Answer<MembershipsTable> memberships(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::ask<MembershipsTable>(kplex_memberships, get(), query.get(), question, top, overlap);
    }
    Job<MembershipsTable> memberships_start(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::start<MembershipsTable>(kplex_memberships_start, get(), query.get(), question, top, overlap);
    }
    Answer<ScoresTable> scores(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::ask<ScoresTable>(kplex_scores, get(), query.get(), question, top, overlap);
    }
    Job<ScoresTable> scores_start(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::start<ScoresTable>(kplex_scores_start, get(), query.get(), question, top, overlap);
    }
    Answer<TiesTable> ties(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::ask<TiesTable>(kplex_ties, get(), query.get(), question, top, overlap);
    }
    Job<TiesTable> ties_start(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::start<TiesTable>(kplex_ties_start, get(), query.get(), question, top, overlap);
    }
    Answer<ItemsTable> items(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::ask<ItemsTable>(kplex_items, get(), query.get(), question, top, overlap);
    }
    Job<ItemsTable> items_start(const Query &query, uint32_t question = 0, size_t top = 0, uint32_t overlap = 0) const {
        return detail::start<ItemsTable>(kplex_items_start, get(), query.get(), question, top, overlap);
    }
    Answer<ForEach<Groups>> groups_for_each(const Query &query, const std::vector<uint32_t> &each, size_t top = 0) const {
        return detail::ask<ForEach<Groups>>(kplex_groups_for_each, get(), query.get(), each.data(), each.size(), top);
    }
    Job<ForEach<Groups>> groups_for_each_start(const Query &query, const std::vector<uint32_t> &each, size_t top = 0) const {
        return detail::start<ForEach<Groups>>(kplex_groups_for_each_start, get(), query.get(), each.data(), each.size(), top);
    }
    Answer<ForEach<Sets>> largest_for_each(const Query &query, const std::vector<uint32_t> &each, size_t top = 1) const {
        return detail::ask<ForEach<Sets>>(kplex_largest_for_each, get(), query.get(), each.data(), each.size(), top);
    }
    Job<ForEach<Sets>> largest_for_each_start(const Query &query, const std::vector<uint32_t> &each, size_t top = 1) const {
        return detail::start<ForEach<Sets>>(kplex_largest_for_each_start, get(), query.get(), each.data(), each.size(), top);
    }
    Answer<Pairs> pairs(const Query &query) const {
        return detail::ask<Pairs>(kplex_pairs, get(), query.get());
    }
    Job<Pairs> pairs_start(const Query &query) const {
        return detail::start<Pairs>(kplex_pairs_start, get(), query.get());
    }
    // END questions

private:
    template <class Function, class Offset, class Vertex>
    static Graph csr(Function function, Span<Offset> offsets, Span<Vertex> neighbors, uint32_t flags) {
        auto vertex_total = static_cast<Vertex>(offsets.size() - 1);
        if (offsets.empty() || static_cast<size_t>(vertex_total) != offsets.size() - 1) {
            throw Error(KPLEX_ERROR_INVALID_GRAPH, "offsets is empty or too long");
        }
        auto arcs = static_cast<std::common_type_t<Offset, int64_t>>(neighbors.size());
        return Graph(detail::result<kplex_graph *>(function, vertex_total, offsets.data(), neighbors.data(), arcs, flags));
    }
};

/// A graph from a file, and what was read, dropped and merged.
struct Loaded : Graph {
    using Graph::Graph;
    std::string report;
};

/// Collects edges between 64-bit ids, or between names. If it is cancelled, it throws `Incomplete`.
class Builder : public detail::Handle<kplex_builder> {
public:
    explicit Builder(uint32_t flags = 0) : Handle(detail::result<kplex_builder *>(kplex_builder_new, flags)) {}

    Builder &cancel(const Cancel &token) { return apply(kplex_builder_set_cancel, token.get()); }
    Builder &cancel(std::nullptr_t) { return apply(kplex_builder_set_cancel, nullptr); }
    Builder &threads(uint32_t count) { return apply(kplex_builder_set_threads, count); }
    Builder &memory_limit(uint64_t bytes) { return apply(kplex_builder_set_memory_limit, bytes); }
    Builder &two_mode(uint32_t min_shared = 1, uint32_t max_degree = 0) {
        return apply(kplex_builder_set_two_mode, min_shared, max_degree);
    }
    Builder &min_weight(double least) { return option("min_weight", detail::in_decimal(least)); }
    /// "max", "sum", "count" or "mean".
    Builder &repeats(const std::string &how) { return option("repeats", how); }
    Builder &absolute(bool on = true) { return option("absolute", on ? "true" : "false"); }
    Builder &option(const std::string &name, const std::string &value) {
        return apply(kplex_builder_set, detail::c_string(name), detail::c_string(value));
    }
    Builder &add_edge(int64_t source, int64_t target) { return add_edges({&source, 1}, {&target, 1}); }
    Builder &add_edges(Span<int64_t> sources, Span<int64_t> targets) {
        detail::require_same_length(sources, targets, "sources and targets");
        return apply(kplex_builder_add_edges, sources.data(), targets.data(), sources.size());
    }
    Builder &add_edge(int64_t source, int64_t target, double weight) { return add_edges({&source, 1}, {&target, 1}, {&weight, 1}); }
    Builder &add_edges(Span<int64_t> sources, Span<int64_t> targets, Span<double> weights) {
        detail::require_same_length(sources, targets, "sources and targets");
        detail::require_same_length(sources, weights, "sources and weights");
        return apply(kplex_builder_add_weighted_edges, sources.data(), targets.data(), weights.data(), sources.size());
    }
    Builder &add_named_edge(const std::string &source, const std::string &target, double weight) {
        const char *ends[] = {detail::c_string(source), detail::c_string(target)};
        return apply(kplex_builder_add_weighted_named_edges, ends, ends + 1, &weight, size_t{1});
    }
    Builder &add_named_edge(const std::string &source, const std::string &target) {
        const char *ends[] = {detail::c_string(source), detail::c_string(target)};
        return apply(kplex_builder_add_named_edges, ends, ends + 1, size_t{1});
    }
    Builder &add_uuid_edge(const uint8_t (&source)[16], const uint8_t (&target)[16]) {
        return apply(kplex_builder_add_uuid_edges, &source[0], &target[0], size_t{1});
    }
    Builder &add_vertices(Span<int64_t> ids) { return apply(kplex_builder_add_vertices, ids.data(), ids.size()); }
    Builder &add_named_vertex(const std::string &name) {
        const char *text = detail::c_string(name);
        return apply(kplex_builder_add_named_vertices, &text, size_t{1});
    }
    Graph finish() { return Graph(detail::result<kplex_graph *>(kplex_builder_finish, get())); }
    Job<Graph> finish_start() { return detail::start<Graph>(kplex_builder_finish_start, get()); }

private:
    template <class Function, class... Args> Builder &apply(Function function, Args... args) {
        detail::require_whole(detail::call(function, get(), args...));
        return *this;
    }
};

/// Reads graphs from files. If it is cancelled, it throws `Incomplete`.
class Reader : public detail::Handle<kplex_reader> {
public:
    explicit Reader(uint32_t flags = 0) : Handle(detail::result<kplex_reader *>(kplex_reader_new, flags)) {}

    // BEGIN reading
    Reader &mutual(bool on = true) { return by_name("mutual", {on ? "true" : "false"}); }
    Reader &min_weight(double value) { return by_name("min_weight", {detail::in_decimal(value)}); }
    Reader &weight_column(const std::string &value) { return by_name("weight_column", {value}); }
    Reader &columns(const std::string &first, const std::string &second) { return by_name("columns", {first, second}); }
    Reader &format(const std::string &value) { return by_name("format", {value}); }
    Reader &separator(const std::string &value) { return by_name("separator", {value}); }
    Reader &header(bool on = true) { return by_name("header", {on ? "true" : "false"}); }
    Reader &missing(const std::string &value) { return by_name("missing", {value}); }
    Reader &encoding(const std::string &value) { return by_name("encoding", {value}); }
    Reader &relation(const std::string &value) { return by_name("relation", {value}); }
    Reader &two_mode(bool on = true) { return by_name("two_mode", {on ? "true" : "false"}); }
    Reader &min_shared(uint32_t value) { return by_name("min_shared", {std::to_string(value)}); }
    Reader &max_degree(uint32_t value) { return by_name("max_degree", {std::to_string(value)}); }
    Reader &repeats(const std::string &value) { return by_name("repeats", {value}); }
    Reader &absolute(bool on = true) { return by_name("absolute", {on ? "true" : "false"}); }
    Reader &comments(bool on = true) { return by_name("comments", {on ? "true" : "false"}); }
    Reader &quotes(bool on = true) { return by_name("quotes", {on ? "true" : "false"}); }
    // END reading
    Reader &separator(char between) { return separator(std::string(1, between)); }
    /// Any option that has one value, by its name.
    Reader &option(const std::string &name, const std::string &value) { return by_name(name, {value}); }
    Reader &cancel(const Cancel &token) { return set(kplex_reader_set_cancel, token.get()); }
    Reader &cancel(std::nullptr_t) { return set(kplex_reader_set_cancel, nullptr); }
    Reader &threads(uint32_t count) { return set(kplex_reader_set_threads, count); }
    Reader &memory_limit(uint64_t bytes) { return set(kplex_reader_set_memory_limit, bytes); }

    Graph read_file(const std::string &path) {
        return Graph(detail::result<kplex_graph *>(kplex_reader_read_file, get(), detail::c_string(path)));
    }
    Job<Loaded> read_file_start(const std::string &path) const {
        return detail::start<Loaded>(kplex_reader_read_file_start, get(), detail::c_string(path));
    }
    Graph read_bytes(std::string_view bytes) {
        return Graph(detail::result<kplex_graph *>(kplex_reader_read_bytes, get(), bytes.data(), bytes.size()));
    }
    /// The stream is moved.
    Graph read_stream(ArrowArrayStream &stream) {
        return Graph(detail::result<kplex_graph *>(kplex_reader_read_stream, get(), &stream));
    }
    std::string report() const { return kplex_reader_report(get()); }

private:
    Reader &by_name(const std::string &name, std::initializer_list<std::string> values) {
        std::vector<const char *> texts;
        for (const std::string &value : values) texts.push_back(detail::c_string(value));
        return set(kplex_reader_set, detail::c_string(name), texts.data(), texts.size());
    }
    template <class Function, class... Args> Reader &set(Function function, Args... args) {
        detail::call(function, get(), args...);
        return *this;
    }
};

} // namespace kplex

#endif // KPLEX_HPP
