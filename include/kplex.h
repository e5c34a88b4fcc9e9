/* kplex: lists the maximal k-plexes of a graph.            SPDX-License-Identifier: MIT OR Apache-2.0
 *
 * Generated from src/capi by `make generate`. Later versions of one soname only add to it.
 *
 * These hold for every call:
 *
 * Ownership. A handle that a call gives out is the caller's, until it is passed to its `_free` or
 *   `_close`. Those take NULL, and may come in any order. No call keeps a pointer to the caller's
 *   memory after it returns, unless it says so.
 *
 * Errors. A call that can fail returns a `kplex_status`. With a negative one, every out-handle is
 *   NULL and, unless `error` is NULL, `*error` is a new handle to free with `kplex_error_free`. With
 *   any other, `*error` is not touched. Besides those listed for it, a call may fail with
 *   KPLEX_ERROR_INVALID_ARGUMENT for a NULL handle or out-parameter, or with KPLEX_ERROR_INTERNAL.
 *
 * Threads. Any thread may make any call; each handle says whether threads may share it. A search
 *   starts its own threads, with signals blocked, and joins them. The library has no global pool,
 *   installs no signal handler, and never exits.
 */

#ifndef KPLEX_H
#define KPLEX_H

#include <stddef.h>
#include <stdint.h>

/**
 * Verdict: a k-plex that no vertex can join.
 */
#define KPLEX_MAXIMAL 0

/**
 * Verdict: a k-plex that a vertex could join.
 */
#define KPLEX_EXTENDABLE 1

/**
 * Verdict: no k-plex, because a member misses too many of the others.
 */
#define KPLEX_NOT_A_PLEX 2

/**
 * Audience: a language package. Its calls have options for a timeout and a shard.
 */
#define KPLEX_FOR_LANGUAGES 1

/**
 * Audience: a database plugin. Its calls have options for building the graph, and by default use
 * half the processors, from two to four.
 */
#define KPLEX_FOR_DATABASES 2

/**
 * Type: a whole number that is not negative. A column of them is `uint64_t`.
 */
#define KPLEX_TYPE_INTEGER 1

/**
 * Type: a number. A column of them is `double`.
 */
#define KPLEX_TYPE_REAL 2

/**
 * Type: true or false. Only options have it.
 */
#define KPLEX_TYPE_BOOLEAN 3

/**
 * Type: one of the field's words. A column of them is `uint32_t`, for `kplex_field_word`.
 */
#define KPLEX_TYPE_WORD 4

/**
 * Type: a vertex or `KPLEX_NO_VERTEX`. A column of them is `uint32_t`. Only columns have it.
 */
#define KPLEX_TYPE_VERTEX 5

/**
 * Type: a list of vertices. A column of them is `uint32_t` with offsets, as a cursor's batch is.
 */
#define KPLEX_TYPE_VERTICES 6

/**
 * Type: a list of lists of vertices. Only options have it.
 */
#define KPLEX_TYPE_SETS 7

/**
 * Type: any other text. A column of them is `char` in UTF-8 with offsets, and each has a NUL after it.
 */
#define KPLEX_TYPE_TEXT 8

/**
 * Type: one of `kplex_graph_second_mode`. A column of them is `uint32_t`. Only columns have it.
 */
#define KPLEX_TYPE_ITEM 9

/**
 * In a column of `KPLEX_TYPE_VERTEX`: a missing value.
 */
#define KPLEX_NO_VERTEX 4294967295

/**
 * Place: an option that users give by its name.
 */
#define KPLEX_NAMED 0

/**
 * Place: an argument that users give by position, after the required ones, or leave out.
 */
#define KPLEX_LEADING 1

/**
 * Place: an argument that users give by position, and must.
 */
#define KPLEX_REQUIRED 2

/**
 * `rank`: "size".
 */
#define KPLEX_RANK_SIZE 0

/**
 * `rank`: "cohesion".
 */
#define KPLEX_RANK_COHESION 1

/**
 * `algorithm`: "auto".
 */
#define KPLEX_ALGORITHM_AUTO 0

/**
 * `algorithm`: "paper".
 */
#define KPLEX_ALGORITHM_PAPER 1

/**
 * `question`: "groups".
 */
#define KPLEX_QUESTION_GROUPS 0

/**
 * `question`: "largest".
 */
#define KPLEX_QUESTION_LARGEST 1

/**
 * `question`: "communities".
 */
#define KPLEX_QUESTION_COMMUNITIES 2

/**
 * `question`: "list".
 */
#define KPLEX_QUESTION_LIST 3

/**
 * Flag: both CSR arrays count from 1. Results still count from 0.
 */
#define KPLEX_ONE_BASED 1

/**
 * Flag: an arc in either direction makes an edge.
 */
#define KPLEX_EITHER_DIRECTION 2

/**
 * Flag: only arcs in both directions make an edge; others are dropped.
 */
#define KPLEX_MUTUAL_ONLY 4

/**
 * Flag, for a builder: an arc without its reverse is an error, as it is in CSR arrays.
 */
#define KPLEX_SYMMETRIC 8

/**
 * Cells: `int64_t`.
 */
#define KPLEX_CELLS_INT64 0

/**
 * Cells: `uint64_t`.
 */
#define KPLEX_CELLS_UINT64 1

/**
 * Cells: `double`, where NaN is a missing value.
 */
#define KPLEX_CELLS_DOUBLE 2

/**
 * Cells: `float`, where NaN is a missing value.
 */
#define KPLEX_CELLS_FLOAT 3

/**
 * Cells: UTF-8, end to end, with a NUL after each.
 */
#define KPLEX_CELLS_TEXT 4

/**
 * The most bytes in a kept graph's name.
 */
#define KPLEX_LONGEST_NAME 128

/**
 * The room that `kplex_snapshot_key` needs for an id in decimal.
 */
#define KPLEX_ID_ROOM 20

/**
 * Keys: of no kind yet, since there has been no edge.
 */
#define KPLEX_KEYS_NONE 0

/**
 * Keys: those of `kplex_scan_add_id`.
 */
#define KPLEX_KEYS_INTEGER 1

/**
 * Keys: those of `kplex_scan_add_name`.
 */
#define KPLEX_KEYS_TEXT 2

/**
 * Keys: those of `kplex_scan_add_uuid`.
 */
#define KPLEX_KEYS_UUID 3

/**
 * Figure: the number of vertices.
 */
#define KPLEX_FIGURE_VERTICES 0

/**
 * Figure: the number of edges.
 */
#define KPLEX_FIGURE_EDGES 1

/**
 * Figure: the bytes that count against the cap.
 */
#define KPLEX_FIGURE_BYTES 2

/**
 * Figure: when it was kept, in microseconds since 1970.
 */
#define KPLEX_FIGURE_LOADED_AT 3

/**
 * As the `timeout_ms` of a call that waits: do not return `KPLEX_PENDING`.
 */
#define KPLEX_WAIT_FOREVER 4294967295

/**
 * Cause: none that has details. More causes may be added; treat one that you do not know as this.
 */
#define KPLEX_CAUSE_OTHER 0

/**
 * Cause: an arc lacks its reverse. Its numbers are the ids where it starts and where it ends.
 */
#define KPLEX_CAUSE_ONE_WAY_ARC 1

/**
 * Cause: no vertex has the name or id that `kplex_error_key` gives.
 */
#define KPLEX_CAUSE_UNKNOWN_KEY 2

/**
 * Cause: a set has a vertex twice. Its numbers are the set, from 0, and the vertex.
 */
#define KPLEX_CAUSE_REPEATED_MEMBER 3

/**
 * Cause: the graphs that a database keeps would pass their cap.
 */
#define KPLEX_CAUSE_KEPT_GRAPHS 4

/**
 * Cause: a builder was given a weight that is not finite. Its numbers are the ids of the tie's ends.
 */
#define KPLEX_CAUSE_WEIGHT 5

/**
 * Spelling: `two_mode=true`.
 */
#define KPLEX_SPELLING_PLAIN 0

/**
 * Spelling: `--two-mode`.
 */
#define KPLEX_SPELLING_COMMAND 1

/**
 * Spelling: `two_mode=True`.
 */
#define KPLEX_SPELLING_PYTHON 2

/**
 * Spelling: `two_mode = TRUE`.
 */
#define KPLEX_SPELLING_R 3

/**
 * Spelling: `two_mode=true`, with text in quotes.
 */
#define KPLEX_SPELLING_JULIA 4

/**
 * As the Arrow C data interface defines it.
 */
typedef struct ArrowArray ArrowArray;

/**
 * As the Arrow C stream interface defines it.
 */
typedef struct ArrowArrayStream ArrowArrayStream;

/**
 * As the Arrow C data interface defines it.
 */
typedef struct ArrowSchema ArrowSchema;

/**
 * What a query found; the status that came with it says whether that is everything. It is
 * immutable, so any number of threads may read it. Arrays that it lends live until it is freed.
 *
 * A call that gives one blocks, returns and fails as `kplex_count` does. It also refuses a query that has a limit, and
 * one that is a shard unless its answer can be added up. Unless it fails, `*answer` is a new handle to free with
 * `kplex_answer_free`. With a status above 0, it holds what had been found so far, or is NULL if that would mean nothing.
 *
 * Reading it as another kind of answer is `KPLEX_ERROR_INVALID_ARGUMENT`.
 */
typedef struct kplex_answer kplex_answer;

/**
 * Collects edges between arbitrary 64-bit ids, or between names. One thread at a time may use it.
 */
typedef struct kplex_builder kplex_builder;

/**
 * A question and its options, for a binding that works from `kplex_question_at` and so needs no
 * code for each. Threads may share one as long as none of them changes it.
 */
typedef struct kplex_call kplex_call;

/**
 * A token that cancels every query and builder that it was given to, and stays cancelled.
 */
typedef struct kplex_cancel kplex_cancel;

/**
 * A search in the background whose results the caller pulls. One thread at a time may use it.
 */
typedef struct kplex_cursor kplex_cursor;

/**
 * Why a call failed.
 */
typedef struct kplex_error kplex_error;

/**
 * Describes an option or a column. For NULL, the calls on it give NULL or 0.
 */
typedef struct kplex_field kplex_field;

/**
 * An immutable, simple, undirected graph whose vertices are numbered from 0. Any number of threads
 * may use one at once. It keeps the ordering that its first search works out, for later ones.
 */
typedef struct kplex_graph kplex_graph;

/**
 * Takes a table in batches of rows, and makes its graph by the rules for a CSV file. Between any two calls, a host may
 * look for an interrupt. One thread at a time may use it.
 *
 * The table comes as an Arrow stream, with `kplex_intake_open_stream`. Or else it comes as arrays: after
 * `kplex_intake_set_headings`, each batch is a `kplex_intake_set_column` for each column that `kplex_intake_needs`, and
 * then `kplex_intake_add_rows`. Rows are missing once a call has failed, so every later one fails too.
 */
typedef struct kplex_intake kplex_intake;

/**
 * Work running on threads of its own, made by a call that ends in `_start`. Such a call returns
 * at once, and its graph and query may then be freed. One thread at a time may use a job. Close
 * it with `kplex_job_close`.
 */
typedef struct kplex_job kplex_job;

/**
 * How far the search has come that it was last given to. Any thread may read it at any time.
 */
typedef struct kplex_progress kplex_progress;

/**
 * What to search for, and within what bounds. A search copies its query when it starts, so a query
 * may be changed or freed afterwards. Threads may share one as long as none of them changes it.
 *
 * Each option has a setter. It fails with `KPLEX_ERROR_INVALID_ARGUMENT`, and changes nothing, if the value is out of
 * range or does not go with another.
 */
typedef struct kplex_query kplex_query;

/**
 * Describes a question that `kplex_call_new` takes. It is static, as are its strings and fields, so
 * nothing is freed. For NULL, the calls on it give NULL. Later versions may add questions and options
 * anywhere, and columns at the end.
 */
typedef struct kplex_question kplex_question;

/**
 * Reads graphs from files, compressed or not, and keeps their vertices' names. Nothing
 * need be set for most files. One that can be read in two ways is an error that names the option
 * which settles it; see `kplex_error_option`. One thread at a time may use a reader.
 */
typedef struct kplex_reader kplex_reader;

/**
 * One run of a database's table function, from its arguments to its last row. The calls come in this order:
 *
 * 1. `kplex_scan_set` and `kplex_scan_open_list` give the arguments. Lists may also come later, before the first row.
 * 2. `kplex_scan_begin` checks them.
 * 3. `kplex_scan_use_kept` gives the graph, or the calls such as `kplex_scan_add_id` give its edges.
 * 4. `kplex_scan_next` moves to each row, and the calls such as `kplex_scan_integer` give its cells.
 *
 * A scan keeps its first failure, for `kplex_scan_error`, and every later call returns that status again. So a host need
 * not test each one. No call blocks for long or calls the host, which may leave by `longjmp` or an exception between any
 * two. One thread at a time may use a scan.
 */
typedef struct kplex_scan kplex_scan;

/**
 * A graph, and what its host needs to turn vertices back into keys. Once it is built it never changes, and any
 * number of threads may read it. For NULL, the calls on it give NULL or 0.
 *
 * A snapshot that is *kept* has an owner and a name. The owner is any text by which the host tells its connections or
 * users apart. No call shows one owner another's graphs, but all of them count against one cap.
 */
typedef struct kplex_snapshot kplex_snapshot;

/**
 * How a call ended. 0: done, and the answer is whole. Above 0: no fault, but not the whole answer.
 * Below 0: an error. More statuses may be added; judge one that you do not know by its sign.
 */
typedef int32_t kplex_status;

/**
 * Frees a host's data. Any thread that frees a scan or a snapshot, or drops a kept graph, may call it.
 */
typedef void (*kplex_destructor)(void *data);

/**
 * Receives one plex: `size` vertex numbers, ascending, which live only during the call. Returns 0
 * to go on, or anything else to stop. It may call the library, but must not throw or `longjmp`.
 */
typedef int32_t (*kplex_callback)(const uint32_t *members, size_t size, void *user_data);

/**
 * Receives one group: its core, its fringe and its extension, each as ascending vertex numbers that live
 * only during the call. Otherwise it is as a `kplex_callback`.
 */
typedef int32_t (*kplex_group_callback)(const uint32_t *core,
                                        size_t core_size,
                                        const uint32_t *fringe,
                                        size_t fringe_size,
                                        const uint32_t *extension,
                                        size_t extension_size,
                                        void *user_data);

/**
 * Done, and the answer is whole.
 */
#define KPLEX_OK 0

/**
 * The callback asked to stop.
 */
#define KPLEX_STOPPED 1

/**
 * The cancel token was triggered.
 */
#define KPLEX_CANCELLED 2

/**
 * The limit of results was delivered. There may or may not be more.
 */
#define KPLEX_LIMIT_REACHED 3

/**
 * The query's timeout passed.
 */
#define KPLEX_TIMED_OUT 4

/**
 * A cursor or job has nothing yet. It is still running: call again.
 */
#define KPLEX_PENDING 5

/**
 * A cursor or job has a batch of results, or a scan has a row. Call again for more.
 */
#define KPLEX_BATCH 6

/**
 * An argument is NULL, out of range, or does not go with another.
 */
#define KPLEX_ERROR_INVALID_ARGUMENT (-1)

/**
 * The input does not describe a graph.
 */
#define KPLEX_ERROR_INVALID_GRAPH (-2)

/**
 * An allocation failed, the memory limit was reached, or a thread could not be started.
 */
#define KPLEX_ERROR_OUT_OF_MEMORY (-3)

/**
 * A fault in the library. The process is unharmed.
 */
#define KPLEX_ERROR_INTERNAL (-4)

/**
 * A file could not be read.
 */
#define KPLEX_ERROR_IO (-5)

#ifdef __cplusplus
extern "C" {
#endif // __cplusplus

/**
 * The number that a count found.
 */
kplex_status kplex_answer_count(const struct kplex_answer *answer,
                                uint64_t *count,
                                struct kplex_error **error);

/**
 * `(*counts)[s]` is the number of plexes that have s members, for each s below `*length`. The last
 * entry is not 0.
 */
kplex_status kplex_answer_sizes(const struct kplex_answer *answer,
                                const uint64_t **counts,
                                size_t *length,
                                struct kplex_error **error);

/**
 * For each of the graph's `*count` vertices, how many plexes hold it and the size of the largest;
 * both are 0 for a vertex in no plex.
 */
kplex_status kplex_answer_vertices(const struct kplex_answer *answer,
                                   const uint64_t **plexes,
                                   const uint32_t **largest,
                                   size_t *count,
                                   struct kplex_error **error);

/**
 * `*count` sets of vertices, laid out as a cursor's batch: largest first, then by members.
 */
kplex_status kplex_answer_sets(const struct kplex_answer *answer,
                               const uint32_t **members,
                               const uint64_t **offsets,
                               size_t *count,
                               struct kplex_error **error);

/**
 * `*count` groups, in the order in which they were chosen, as three times that many sets laid out as a
 * cursor's batch. Set 3i is group i's core, set 3i + 1 its fringe, and set 3i + 2 its extension.
 */
kplex_status kplex_answer_groups(const struct kplex_answer *answer,
                                 const uint32_t **members,
                                 const uint64_t **offsets,
                                 size_t *count,
                                 struct kplex_error **error);

/**
 * For each of the `*count` plexes or groups from a call that ends in `_for_each`, the vertex that it was
 * sought around.
 */
kplex_status kplex_answer_whose(const struct kplex_answer *answer,
                                const uint32_t **vertices,
                                size_t *count,
                                struct kplex_error **error);

/**
 * The `*count` pairs that share a plex, in ascending order: the lower vertex of each, the higher, and the
 * number of plexes that hold both.
 */
kplex_status kplex_answer_pairs(const struct kplex_answer *answer,
                                const uint32_t **first,
                                const uint32_t **second,
                                const uint64_t **plexes,
                                size_t *count,
                                struct kplex_error **error);

/**
 * For each of the first `*count` sets that were checked, its verdict and a vertex: with
 * `KPLEX_EXTENDABLE` the first that could join, and with `KPLEX_NOT_A_PLEX` the first member that
 * misses too many.
 */
kplex_status kplex_answer_verdicts(const struct kplex_answer *answer,
                                   const uint32_t **verdicts,
                                   const uint32_t **vertices,
                                   size_t *count,
                                   struct kplex_error **error);

/**
 * Writes three numbers each to `count` and `seconds`: the low end of a range that usually holds
 * the truth, the likely value, and the high end. The seconds are those of `kplex_count`.
 */
kplex_status kplex_answer_estimate(const struct kplex_answer *answer,
                                   double *count,
                                   double *seconds,
                                   struct kplex_error **error);

/**
 * A new handle to the graph that a job such as that of `kplex_builder_finish_start` made.
 * Free it with `kplex_graph_free`.
 */
kplex_status kplex_answer_graph(const struct kplex_answer *answer,
                                struct kplex_graph **graph,
                                struct kplex_error **error);

/**
 * What `kplex_reader_report` would say of the graph that a job made. For a builder's, it has only what the weights and
 * the two modes give rise to. It is empty for any other answer, and for NULL.
 */
const char *kplex_answer_report(const struct kplex_answer *answer);

/**
 * The same report, with its options written as one of the `KPLEX_SPELLING_` constants says.
 */
const char *kplex_answer_report_in(const struct kplex_answer *answer, uint32_t spelling);

/**
 * The number of rows in a table: an answer from `kplex_call_start`, or from a question that names its columns.
 * It may be 0.
 */
kplex_status kplex_answer_rows(const struct kplex_answer *answer,
                               size_t *count,
                               struct kplex_error **error);

/**
 * The cells of a table's column, in the C type that its `KPLEX_TYPE_` constant names. `*offsets` is
 * NULL unless that is `KPLEX_TYPE_VERTICES` or `KPLEX_TYPE_TEXT`. For `KPLEX_FOR_LANGUAGES`, `*values` is NULL
 * if the column needs an option that was not given.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such column.
 */
kplex_status kplex_answer_column(const struct kplex_answer *answer,
                                 size_t column,
                                 const void **values,
                                 const uint64_t **offsets,
                                 struct kplex_error **error);

/**
 * Frees an answer.
 */
void kplex_answer_free(struct kplex_answer *answer);

/**
 * Reads a table from an Arrow stream, by the rules for a CSV file. The stream is moved, and is released however the call
 * ends. Its callbacks run on this thread.
 *
 * Errors: as `kplex_reader_read_file`; `KPLEX_ERROR_INVALID_GRAPH` if the stream fails.
 */
kplex_status kplex_reader_read_stream(struct kplex_reader *reader,
                                      struct ArrowArrayStream *stream,
                                      struct kplex_graph **graph,
                                      struct kplex_error **error);

/**
 * Gives an intake its whole table as an Arrow stream, for `kplex_intake_pull`. The stream is moved. A column whose name
 * starts with `__index_level_`, as pandas has it, holds the rows' names.
 */
kplex_status kplex_intake_open_stream(struct kplex_intake *intake,
                                      struct ArrowArrayStream *stream,
                                      struct kplex_error **error);

/**
 * Takes some more rows from the stream, whose callbacks run on this thread. Returns `KPLEX_PENDING` until it has them all.
 *
 * Errors: as `kplex_reader_read_stream`.
 */
kplex_status kplex_intake_pull(struct kplex_intake *intake,
                               struct kplex_error **error);

/**
 * As `kplex_intake_set_column`, for an Arrow array. The array is moved, and the schema is only read.
 */
kplex_status kplex_intake_set_arrow_column(struct kplex_intake *intake,
                                           size_t column,
                                           struct ArrowArray *array,
                                           const struct ArrowSchema *schema,
                                           struct kplex_error **error);

/**
 * Fills in an Arrow stream with a batch for each of `count` tables of one question on `graph`. Vertices are given by
 * their keys, and the columns are called as in the command. The handles may then be freed.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no answer, or one is not such a table.
 */
kplex_status kplex_answers_to_stream(const struct kplex_answer *const *answers,
                                     size_t count,
                                     const struct kplex_graph *graph,
                                     struct ArrowArrayStream *stream,
                                     struct kplex_error **error);

/**
 * Makes a builder. With `flags` 0 or `KPLEX_EITHER_DIRECTION`, an edge need only be given once;
 * with `KPLEX_MUTUAL_ONLY` or `KPLEX_SYMMETRIC`, it must be given in both directions. Free it with
 * `kplex_builder_free`, whether or not it was finished.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` for any other flag.
 */
kplex_status kplex_builder_new(uint32_t flags,
                               struct kplex_builder **builder,
                               struct kplex_error **error);

/**
 * Lets `cancel` end adding and finishing with `KPLEX_CANCELLED`. NULL: none. The builder keeps the
 * token alive.
 */
kplex_status kplex_builder_set_cancel(struct kplex_builder *builder,
                                      const struct kplex_cancel *cancel,
                                      struct kplex_error **error);

/**
 * The most threads that build a large graph. 0, the default: one for each processor.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` above 1024.
 */
kplex_status kplex_builder_set_threads(struct kplex_builder *builder,
                                       uint32_t threads,
                                       struct kplex_error **error);

/**
 * Limits the memory that the builder and the graph under construction hold together. 0, the
 * default: no limit.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if edges have been added already.
 */
kplex_status kplex_builder_set_memory_limit(struct kplex_builder *builder,
                                            uint64_t bytes,
                                            struct kplex_error **error);

/**
 * Takes each edge's source to be of a first mode, such as people, and its target of a second, such as
 * events, whose ids or names stay apart. The graph's vertices are those of the first, and the builder's
 * flags play no part. Two are tied if they share at least `min_shared` of the second, not counting those
 * of a degree above `max_degree`, unless that is 0. Finishing fails at once if a few popular ones could
 * give far too many edges.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if `min_shared` is 0, or edges have been added already.
 */
kplex_status kplex_builder_set_two_mode(struct kplex_builder *builder,
                                        uint32_t min_shared,
                                        uint32_t max_degree,
                                        struct kplex_error **error);

/**
 * Sets an option by its name, as `kplex_call_set` does: "min_weight", "repeats", "absolute", "two_mode", "min_shared" or
 * "max_degree".
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such option, the value does not suit it, or edges have been
 * added already.
 */
kplex_status kplex_builder_set(struct kplex_builder *builder,
                               const char *option,
                               const char *value,
                               struct kplex_error **error);

/**
 * Adds an edge from `sources[i]` to `targets[i]` for each i below `count`. The arrays are copied.
 * Loops and repeats are dropped, but the id in a loop is still a vertex.
 *
 * Errors: `KPLEX_ERROR_OUT_OF_MEMORY`. After that or `KPLEX_CANCELLED`, edges are missing, so
 * every later attempt to add or finish ends in the same way.
 */
kplex_status kplex_builder_add_edges(struct kplex_builder *builder,
                                     const int64_t *sources,
                                     const int64_t *targets,
                                     size_t count,
                                     struct kplex_error **error);

/**
 * As `kplex_builder_add_edges`, for edges that weigh `weights[i]`. Any other edge weighs 1.
 *
 * Errors: also `KPLEX_ERROR_INVALID_GRAPH`, with `KPLEX_CAUSE_WEIGHT`, if a weight is not finite.
 */
kplex_status kplex_builder_add_weighted_edges(struct kplex_builder *builder,
                                              const int64_t *sources,
                                              const int64_t *targets,
                                              const double *weights,
                                              size_t count,
                                              struct kplex_error **error);

/**
 * As `kplex_builder_add_edges`, for edges between names in UTF-8. Names are equal only if their
 * bytes are. They are ordered by their bytes, or as numbers if all are 64-bit integers in plain
 * decimal, as "007" and "+7" are not.
 *
 * Errors: also `KPLEX_ERROR_INVALID_ARGUMENT` if a name is NULL or not UTF-8, and then none of the
 * batch is added. Giving one builder both ids and names is that error too, and so is every later
 * attempt to add or finish.
 */
kplex_status kplex_builder_add_named_edges(struct kplex_builder *builder,
                                           const char *const *sources,
                                           const char *const *targets,
                                           size_t count,
                                           struct kplex_error **error);

/**
 * As `kplex_builder_add_weighted_edges`, for edges between names.
 */
kplex_status kplex_builder_add_weighted_named_edges(struct kplex_builder *builder,
                                                    const char *const *sources,
                                                    const char *const *targets,
                                                    const double *weights,
                                                    size_t count,
                                                    struct kplex_error **error);

/**
 * As `kplex_builder_add_named_edges`, but faster, for UUIDs of 16 bytes each in the order in which
 * they are written. Their names are in lower case, with hyphens. A builder that has UUIDs takes no
 * ids or names.
 */
kplex_status kplex_builder_add_uuid_edges(struct kplex_builder *builder,
                                          const uint8_t *sources,
                                          const uint8_t *targets,
                                          size_t count,
                                          struct kplex_error **error);

/**
 * Adds `count` ids as vertices, which need have no edge. Fails as `kplex_builder_add_edges` does.
 */
kplex_status kplex_builder_add_vertices(struct kplex_builder *builder,
                                        const int64_t *ids,
                                        size_t count,
                                        struct kplex_error **error);

/**
 * Adds `count` names as vertices, which need have no edge. Fails as `kplex_builder_add_named_edges` does.
 */
kplex_status kplex_builder_add_named_vertices(struct kplex_builder *builder,
                                              const char *const *names,
                                              size_t count,
                                              struct kplex_error **error);

/**
 * Makes the graph. Its vertices are the ids or names that were given, numbered in ascending order;
 * `kplex_graph_ids` or `kplex_graph_name` maps them back. `*graph` is NULL unless the status is
 * `KPLEX_OK`. Afterwards the builder can only be freed.
 *
 * Errors: `KPLEX_ERROR_OUT_OF_MEMORY`; with `KPLEX_SYMMETRIC`, `KPLEX_ERROR_INVALID_GRAPH` if an arc
 * lacks its reverse.
 */
kplex_status kplex_builder_finish(struct kplex_builder *builder,
                                  struct kplex_graph **graph,
                                  struct kplex_error **error);

/**
 * Starts `kplex_builder_finish` in the background, for a host that must keep polling for
 * interrupts. The job's answer is read with `kplex_answer_graph`; there is none unless its status
 * is `KPLEX_OK`. The builder can then only be freed, and that need not wait for the job.
 */
kplex_status kplex_builder_finish_start(struct kplex_builder *builder,
                                        struct kplex_job **job,
                                        struct kplex_error **error);

/**
 * Frees a builder. A graph that it made is not affected.
 */
void kplex_builder_free(struct kplex_builder *builder);

/**
 * Makes a call of the question that has this `kplex_question_name`, with the options that it has
 * for `KPLEX_FOR_LANGUAGES` or `KPLEX_FOR_DATABASES`. Free it with `kplex_call_free`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such question or audience.
 */
kplex_status kplex_call_new(const char *question,
                            uint32_t audience,
                            struct kplex_call **call,
                            struct kplex_error **error);

/**
 * Sets an option that has one value, which is given as text: "20", "0.5", "true". A limit or a
 * timeout of 0 is none left, and a timeout is in seconds.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the question has no such option, or the value does not
 * suit it. The message is fit to show to a user.
 */
kplex_status kplex_call_set(struct kplex_call *call,
                            const char *option,
                            const char *value,
                            struct kplex_error **error);

/**
 * Gives an option of `KPLEX_TYPE_VERTICES` or `KPLEX_TYPE_SETS` a value, which is empty until
 * something is added to it.
 *
 * Errors: as `kplex_call_set`.
 */
kplex_status kplex_call_begin_list(struct kplex_call *call,
                                   const char *option,
                                   struct kplex_error **error);

/**
 * Adds vertices to an option of `KPLEX_TYPE_VERTICES`, or one set to an option of `KPLEX_TYPE_SETS`.
 *
 * Errors: as `kplex_call_set`; `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_call_add_vertices(struct kplex_call *call,
                                     const char *option,
                                     const uint32_t *vertices,
                                     size_t count,
                                     struct kplex_error **error);

/**
 * How many threads the call would search with, within its cap.
 */
kplex_status kplex_call_threads(const struct kplex_call *call,
                                uint32_t *threads,
                                struct kplex_error **error);

/**
 * While `paused` is not 0, the searches of the jobs that this call starts, or has started, sleep. They
 * can still be closed, and their time still runs. This does not count as changing the call.
 */
kplex_status kplex_call_pause(const struct kplex_call *call,
                              int32_t paused,
                              struct kplex_error **error);

/**
 * For a query planner: about how many rows the call would give on a graph of this size, and at least 1.
 * It looks only at the options that have been set, so the number of plexes is a rough guess.
 */
kplex_status kplex_call_guess_rows(const struct kplex_call *call,
                                   double vertices,
                                   double edges,
                                   double *rows,
                                   struct kplex_error **error);

/**
 * As `kplex_query_set_progress`.
 */
kplex_status kplex_call_set_progress(struct kplex_call *call,
                                     const struct kplex_progress *progress,
                                     struct kplex_error **error);

/**
 * Checks the options together, as `kplex_call_start` will, so that a fault shows before the graph is read.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a required one is missing, or two do not go together.
 */
kplex_status kplex_call_validate(const struct kplex_call *call,
                                 struct kplex_error **error);

/**
 * Starts the call in the background. `kplex_job_wait` then returns `KPLEX_BATCH` with each table of
 * rows, for `kplex_answer_rows` and `kplex_answer_column`. After the last, it gives no answer, and
 * its status says whether those were all. A listing has many tables, as may groups and their
 * memberships and scores. Another question has one, or none if it was cut short.
 *
 * Errors: as `kplex_call_validate` and the question's own call, here or from `kplex_job_wait`.
 */
kplex_status kplex_call_start(const struct kplex_call *call,
                              const struct kplex_graph *graph,
                              struct kplex_job **job,
                              struct kplex_error **error);

/**
 * Frees a call. Jobs that it started go on.
 */
void kplex_call_free(struct kplex_call *call);

/**
 * A new token, not yet cancelled. Free it with `kplex_cancel_free`.
 */
struct kplex_cancel *kplex_cancel_new(void);

/**
 * Cancels. A search notices within 10 ms, and ends with `KPLEX_CANCELLED`. Any thread or signal
 * handler may call this, as long as the token has not been freed. NULL is ignored.
 */
void kplex_cancel_request(struct kplex_cancel *cancel);

/**
 * Frees a token. Whatever it was given to keeps the token's state.
 */
void kplex_cancel_free(struct kplex_cancel *cancel);

/**
 * Starts a search on threads of its own, and returns at once. They wait whenever a small queue of
 * results is full. The graph and the query may be freed while it runs. Close it with
 * `kplex_cursor_close`.
 *
 * Errors: as `kplex_enumerate`, here or from `kplex_cursor_next`.
 */
kplex_status kplex_cursor_open(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               struct kplex_cursor **cursor,
                               struct kplex_error **error);

/**
 * Waits at most `timeout_ms` for more results; 0 only looks. Returns one of:
 *
 * - `KPLEX_BATCH`: `*count` plexes are lent, at least one. Plex i is `(*members)[(*offsets)[i]]`
 *   up to, but not including, `(*members)[(*offsets)[i + 1]]`. The arrays live until the next call
 *   on this cursor.
 * - `KPLEX_PENDING`: none is ready yet.
 * - Any other status: the search has ended as `kplex_enumerate` would say, and its threads have
 *   gone. Later calls say the same.
 *
 * Without a batch, `*count` is 0 and the arrays are NULL.
 */
kplex_status kplex_cursor_next(struct kplex_cursor *cursor,
                               uint32_t timeout_ms,
                               const uint32_t **members,
                               const uint64_t **offsets,
                               size_t *count,
                               struct kplex_error **error);

/**
 * Stops the search if it is still running, waits until its threads have gone, and frees the cursor.
 */
void kplex_cursor_close(struct kplex_cursor *cursor);

/**
 * Each question in turn, from 0, and then NULL.
 */
const struct kplex_question *kplex_question_at(size_t index);

/**
 * The question that has this `kplex_question_name`, or NULL.
 */
const struct kplex_question *kplex_question_named(const char *name);

/**
 * Its name, such as "list" or "count".
 */
const char *kplex_question_name(const struct kplex_question *question);

/**
 * The name of its function in a database, such as "kplex" or "kplex_count".
 */
const char *kplex_question_function(const struct kplex_question *question);

/**
 * A few words on what it gives.
 */
const char *kplex_question_summary(const struct kplex_question *question);

/**
 * Each option that it has for `KPLEX_FOR_LANGUAGES` or `KPLEX_FOR_DATABASES` in turn, and then
 * NULL. Those that are not `KPLEX_NAMED` come first.
 */
const struct kplex_field *kplex_question_option(const struct kplex_question *question,
                                                uint32_t audience,
                                                size_t index);

/**
 * Its option of this name for that audience, or NULL.
 */
const struct kplex_field *kplex_question_option_named(const struct kplex_question *question,
                                                      uint32_t audience,
                                                      const char *name);

/**
 * The number of columns in its answer.
 */
size_t kplex_question_width(const struct kplex_question *question);

/**
 * Each column of its answer in turn, and then NULL.
 */
const struct kplex_field *kplex_question_column(const struct kplex_question *question,
                                                size_t index);

/**
 * Its name, in lower-case letters and `_`.
 */
const char *kplex_field_name(const struct kplex_field *field);

/**
 * One of the `KPLEX_TYPE_` constants.
 */
uint32_t kplex_field_type(const struct kplex_field *field);

/**
 * `KPLEX_NAMED`, `KPLEX_LEADING` or `KPLEX_REQUIRED`.
 */
uint32_t kplex_field_place(const struct kplex_field *field);

/**
 * Each word of a field of `KPLEX_TYPE_WORD` in turn, and then NULL.
 */
const char *kplex_field_word(const struct kplex_field *field, size_t index);

/**
 * Ends a listing after this many plexes. 0 is no limit.
 */
kplex_status kplex_query_set_limit(struct kplex_query *query,
                                   uint64_t limit,
                                   struct kplex_error **error);

/**
 * Gives the largest first, and then goes by the members. A listing is then held in memory until its
 * end. With a limit, it seeks only that many of the largest, and holds about twice as many. 0 is off.
 */
kplex_status kplex_query_set_sorted(struct kplex_query *query,
                                    int32_t sorted,
                                    struct kplex_error **error);

/**
 * Which come first: the largest, or those that are best tied within and least without. By cohesion,
 * all groups are found before any is given, and `top` keeps the best of them. The largest plexes are
 * only put in that order. The default is size. It is one of the `KPLEX_RANK_` constants.
 */
kplex_status kplex_query_set_rank(struct kplex_query *query,
                                  uint32_t rank,
                                  struct kplex_error **error);

/**
 * Leaves out each community that lies inside another. 0 is off.
 */
kplex_status kplex_query_set_outermost(struct kplex_query *query,
                                       int32_t outermost,
                                       struct kplex_error **error);

/**
 * Adds to a group the free vertices that are tied to at least this share of its core. They stop being
 * free too. 0.5 keeps one dense region from being sliced into many groups. It is above 0 and at most
 * 1. 0 is the default.
 */
kplex_status kplex_query_set_fringe(struct kplex_query *query,
                                    double fringe,
                                    struct kplex_error **error);

/**
 * Also gives the vertices of earlier groups that make each core a maximal plex of the whole graph.
 * This extension changes no later group. 0 is off.
 */
kplex_status kplex_query_set_extend(struct kplex_query *query,
                                    int32_t extend,
                                    struct kplex_error **error);

/**
 * Keeps the plexes that hold all of these vertices. They are still maximal in the whole graph. Every
 * group's core holds these and at least one other, and no other vertex is in two cores. They are
 * copied.
 */
kplex_status kplex_query_set_containing(struct kplex_query *query,
                                        const uint32_t *vertices,
                                        size_t count,
                                        struct kplex_error **error);

/**
 * Keeps the plexes that are connected. Those of 2k - 1 members or more all are. Every group's core is
 * connected, and has at least k members. 0 is off.
 */
kplex_status kplex_query_set_connected(struct kplex_query *query,
                                       int32_t connected,
                                       struct kplex_error **error);

/**
 * Leaves out the plexes that have more members than this. 0 is the default.
 */
kplex_status kplex_query_set_max_size(struct kplex_query *query,
                                      uint32_t max_size,
                                      struct kplex_error **error);

/**
 * Keeps one of some disjoint parts of the answer. For one graph, query and version of kplex, the parts
 * are the same on every machine. The index is from 0.
 */
kplex_status kplex_query_set_shard(struct kplex_query *query,
                                   uint32_t index,
                                   uint32_t count,
                                   struct kplex_error **error);

/**
 * How many threads to use, where 0 is one for each processor. It is from 0 to 1024. The default is 0,
 * but a database takes half the processors, from 2 to 4. 0 is the default.
 */
kplex_status kplex_query_set_threads(struct kplex_query *query,
                                     uint32_t threads,
                                     struct kplex_error **error);

/**
 * Fails rather than let the search hold more than this many bytes. The graph and the results that you
 * keep do not count. The command and the databases apply it to making the graph too. 0 is no limit.
 */
kplex_status kplex_query_set_memory_limit(struct kplex_query *query,
                                          uint64_t memory_limit,
                                          struct kplex_error **error);

/**
 * Gives up after this long. The time that you spend on each result counts, and in the command so does
 * loading. 0 is never.
 */
kplex_status kplex_query_set_timeout(struct kplex_query *query,
                                     uint64_t milliseconds,
                                     struct kplex_error **error);

/**
 * Gives the best that a search of so many seconds finds. The scores then end with upper_bound, which
 * no plex could pass. A plex or a group is proven largest if that is its size. 0 is the default.
 */
kplex_status kplex_query_set_within(struct kplex_query *query,
                                    double within,
                                    struct kplex_error **error);

/**
 * How to search, which changes no result. The paper is "Scaling Up Maximal k-plex Enumeration" by Dai
 * et al. That is slower, and its memory grows with the square of the vertices within two hops of one.
 * The default is auto. It is one of the `KPLEX_ALGORITHM_` constants.
 */
kplex_status kplex_query_set_algorithm(struct kplex_query *query,
                                       uint32_t algorithm,
                                       struct kplex_error **error);

/**
 * Starts `kplex_count` in the background. The answer is read with `kplex_answer_count`.
 */
kplex_status kplex_count_start(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               struct kplex_job **job,
                               struct kplex_error **error);

/**
 * The number of maximal k-plexes of each size. No plex is stored.
 *
 * The answer is read with `kplex_answer_sizes`.
 */
kplex_status kplex_sizes(const struct kplex_graph *graph,
                         const struct kplex_query *query,
                         struct kplex_answer **answer,
                         struct kplex_error **error);

/**
 * Starts `kplex_sizes` in the background.
 */
kplex_status kplex_sizes_start(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               struct kplex_job **job,
                               struct kplex_error **error);

/**
 * For each vertex, how many maximal k-plexes hold it, and the size of the largest. Both are 0 for a
 * vertex in no plex. No plex is stored.
 *
 * The answer is read with `kplex_answer_vertices`.
 */
kplex_status kplex_vertices(const struct kplex_graph *graph,
                            const struct kplex_query *query,
                            struct kplex_answer **answer,
                            struct kplex_error **error);

/**
 * Starts `kplex_vertices` in the background.
 */
kplex_status kplex_vertices_start(const struct kplex_graph *graph,
                                  const struct kplex_query *query,
                                  struct kplex_job **job,
                                  struct kplex_error **error);

/**
 * The largest maximal k-plexes. With a `min_size` of 1, no k-plex is larger than the first. Any of
 * those that tie for the last place may be given, unless they are `sorted`.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. It must be at least 1.
 *
 * The answer is read with `kplex_answer_sets`.
 */
kplex_status kplex_largest(const struct kplex_graph *graph,
                           const struct kplex_query *query,
                           size_t top,
                           struct kplex_answer **answer,
                           struct kplex_error **error);

/**
 * Starts `kplex_largest` in the background.
 */
kplex_status kplex_largest_start(const struct kplex_graph *graph,
                                 const struct kplex_query *query,
                                 size_t top,
                                 struct kplex_job **job,
                                 struct kplex_error **error);

/**
 * The unions of maximal k-plexes that overlap. Plexes that share enough members are merged, directly
 * or through others. For k = 1 that is clique percolation. The largest comes first, and a vertex may
 * be in several. Memory grows with the number of plexes.
 *
 * `overlap`: How many members two plexes must share to be in one community. The default is one less
 * than `min_size`. 0 is the default.
 *
 * The answer is read with `kplex_answer_sets`.
 */
kplex_status kplex_communities(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               uint32_t overlap,
                               struct kplex_answer **answer,
                               struct kplex_error **error);

/**
 * Starts `kplex_communities` in the background.
 */
kplex_status kplex_communities_start(const struct kplex_graph *graph,
                                     const struct kplex_query *query,
                                     uint32_t overlap,
                                     struct kplex_job **job,
                                     struct kplex_error **error);

/**
 * The likely number of maximal k-plexes, and the seconds that counting them would take. It samples the
 * search, usually for about half a second. Each figure has a range that usually holds the truth.
 *
 * The answer is read with `kplex_answer_estimate`.
 */
kplex_status kplex_estimate(const struct kplex_graph *graph,
                            const struct kplex_query *query,
                            struct kplex_answer **answer,
                            struct kplex_error **error);

/**
 * Starts `kplex_estimate` in the background.
 */
kplex_status kplex_estimate_start(const struct kplex_graph *graph,
                                  const struct kplex_query *query,
                                  struct kplex_job **job,
                                  struct kplex_error **error);

/**
 * For each set, whether it is a maximal k-plex. An extendable set comes with the first vertex that
 * could join it. One that is not a plex comes with the first member that misses too many.
 *
 * `sets`: The sets of vertices to judge. Set i is `members[offsets[i]]` up to, but not including,
 * `members[offsets[i + 1]]`, in any order.
 *
 * The answer is read with `kplex_answer_verdicts`.
 */
kplex_status kplex_check(const struct kplex_graph *graph,
                         const struct kplex_query *query,
                         const uint32_t *members,
                         const uint64_t *offsets,
                         size_t count,
                         struct kplex_answer **answer,
                         struct kplex_error **error);

/**
 * Starts `kplex_check` in the background.
 */
kplex_status kplex_check_start(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               const uint32_t *members,
                               const uint64_t *offsets,
                               size_t count,
                               struct kplex_job **job,
                               struct kplex_error **error);

/**
 * Distinct groups: a largest k-plex, then a largest among the vertices that are left, and so on. All
 * vertices start free. Each round takes a largest k-plex among the free vertices as a group's core,
 * and its members stop being free. That ends after `top` groups, or below `min_size`. The answer
 * depends only on the vertices' names and the edges.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * The answer is read with `kplex_answer_groups`.
 */
kplex_status kplex_groups(const struct kplex_graph *graph,
                          const struct kplex_query *query,
                          size_t top,
                          struct kplex_answer **answer,
                          struct kplex_error **error);

/**
 * Starts `kplex_groups` in the background.
 */
kplex_status kplex_groups_start(const struct kplex_graph *graph,
                                const struct kplex_query *query,
                                size_t top,
                                struct kplex_job **job,
                                struct kplex_error **error);

/**
 * Each vertex of each group, and its role. The role is member, fringe or extension.
 *
 * `question`: The question whose sets are taken as the groups. The default is groups. It is one of the
 * `KPLEX_QUESTION_` constants.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * `overlap`: How many members two plexes must share to be in one community. The default is one less
 * than `min_size`. 0 is the default.
 *
 * The answer is read with `kplex_answer_rows` and `kplex_answer_column`. The columns are group_id
 * (uint64_t), vertex (uint32_t), role (uint32_t).
 */
kplex_status kplex_memberships(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               uint32_t question,
                               size_t top,
                               uint32_t overlap,
                               struct kplex_answer **answer,
                               struct kplex_error **error);

/**
 * Starts `kplex_memberships` in the background.
 */
kplex_status kplex_memberships_start(const struct kplex_graph *graph,
                                     const struct kplex_query *query,
                                     uint32_t question,
                                     size_t top,
                                     uint32_t overlap,
                                     struct kplex_job **job,
                                     struct kplex_error **error);

/**
 * For each group, how tight its core is, and how well it stands apart. Density is the share of the
 * core's pairs that are tied. Conductance is the edges that leave it, over the sum of the degrees of
 * its vertices or of all the others, whichever is less. The key follows from the members' names alone,
 * so two runs join on it. The weight is that of the core's edges. Cohesion is that weight, over itself
 * and that of the edges that leave and twice the mean weight for each member.
 *
 * `question`: The question whose sets are taken as the groups. The default is groups. It is one of the
 * `KPLEX_QUESTION_` constants.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * `overlap`: How many members two plexes must share to be in one community. The default is one less
 * than `min_size`. 0 is the default.
 *
 * The answer is read with `kplex_answer_rows` and `kplex_answer_column`. The columns are group_id
 * (uint64_t), size (uint64_t), edges (uint64_t), density (double), conductance (double), key (char,
 * with offsets), weight (double), cohesion (double), members (uint32_t, with offsets), upper_bound
 * (uint64_t).
 */
kplex_status kplex_scores(const struct kplex_graph *graph,
                          const struct kplex_query *query,
                          uint32_t question,
                          size_t top,
                          uint32_t overlap,
                          struct kplex_answer **answer,
                          struct kplex_error **error);

/**
 * Starts `kplex_scores` in the background.
 */
kplex_status kplex_scores_start(const struct kplex_graph *graph,
                                const struct kplex_query *query,
                                uint32_t question,
                                size_t top,
                                uint32_t overlap,
                                struct kplex_job **job,
                                struct kplex_error **error);

/**
 * Each pair of each group's core, whether it is tied, and how strongly. Tied is 1 for an edge, and 0
 * for a pair that is missing, which also weighs 0.
 *
 * `question`: The question whose sets are taken as the groups. The default is groups. It is one of the
 * `KPLEX_QUESTION_` constants.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * `overlap`: How many members two plexes must share to be in one community. The default is one less
 * than `min_size`. 0 is the default.
 *
 * The answer is read with `kplex_answer_rows` and `kplex_answer_column`. The columns are group_id
 * (uint64_t), u (uint32_t), v (uint32_t), tied (uint64_t), weight (double).
 */
kplex_status kplex_ties(const struct kplex_graph *graph,
                        const struct kplex_query *query,
                        uint32_t question,
                        size_t top,
                        uint32_t overlap,
                        struct kplex_answer **answer,
                        struct kplex_error **error);

/**
 * Starts `kplex_ties` in the background.
 */
kplex_status kplex_ties_start(const struct kplex_graph *graph,
                              const struct kplex_query *query,
                              uint32_t question,
                              size_t top,
                              uint32_t overlap,
                              struct kplex_job **job,
                              struct kplex_error **error);

/**
 * The items that two or more members of each group's core share. The graph must have two modes.
 * Members is how many of the core have the item, and degree how many of all the vertices do.
 *
 * `question`: The question whose sets are taken as the groups. The default is groups. It is one of the
 * `KPLEX_QUESTION_` constants.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * `overlap`: How many members two plexes must share to be in one community. The default is one less
 * than `min_size`. 0 is the default.
 *
 * The answer is read with `kplex_answer_rows` and `kplex_answer_column`. The columns are group_id
 * (uint64_t), item (uint32_t), members (uint64_t), degree (uint64_t).
 */
kplex_status kplex_items(const struct kplex_graph *graph,
                         const struct kplex_query *query,
                         uint32_t question,
                         size_t top,
                         uint32_t overlap,
                         struct kplex_answer **answer,
                         struct kplex_error **error);

/**
 * Starts `kplex_items` in the background.
 */
kplex_status kplex_items_start(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               uint32_t question,
                               size_t top,
                               uint32_t overlap,
                               struct kplex_job **job,
                               struct kplex_error **error);

/**
 * `kplex_groups` around each of some vertices. Each answer is as if the search were `containing` that
 * vertex too. With a status above 0, the answer is whole for the first vertices, and has nothing of
 * the others.
 *
 * `vertices`: The vertices to search around, each in turn. They are spread over the threads.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. 0 is the default.
 *
 * The answer is read with `kplex_answer_groups` and `kplex_answer_whose`.
 */
kplex_status kplex_groups_for_each(const struct kplex_graph *graph,
                                   const struct kplex_query *query,
                                   const uint32_t *vertices,
                                   size_t count,
                                   size_t top,
                                   struct kplex_answer **answer,
                                   struct kplex_error **error);

/**
 * Starts `kplex_groups_for_each` in the background.
 */
kplex_status kplex_groups_for_each_start(const struct kplex_graph *graph,
                                         const struct kplex_query *query,
                                         const uint32_t *vertices,
                                         size_t count,
                                         size_t top,
                                         struct kplex_job **job,
                                         struct kplex_error **error);

/**
 * `kplex_largest` around each of some vertices. Each answer is as if the search were `containing` that
 * vertex too. With a status above 0, the answer is whole for the first vertices, and has nothing of
 * the others.
 *
 * `vertices`: The vertices to search around, each in turn. They are spread over the threads.
 *
 * `top`: How many groups, or how many of the largest plexes. The default is all the groups, or one
 * plex. It must be at least 1.
 *
 * The answer is read with `kplex_answer_sets` and `kplex_answer_whose`.
 */
kplex_status kplex_largest_for_each(const struct kplex_graph *graph,
                                    const struct kplex_query *query,
                                    const uint32_t *vertices,
                                    size_t count,
                                    size_t top,
                                    struct kplex_answer **answer,
                                    struct kplex_error **error);

/**
 * Starts `kplex_largest_for_each` in the background.
 */
kplex_status kplex_largest_for_each_start(const struct kplex_graph *graph,
                                          const struct kplex_query *query,
                                          const uint32_t *vertices,
                                          size_t count,
                                          size_t top,
                                          struct kplex_job **job,
                                          struct kplex_error **error);

/**
 * For each pair of vertices that share a maximal k-plex, how many hold both. That is the co-membership
 * matrix, without its diagonal. No plex is stored.
 *
 * The answer is read with `kplex_answer_pairs`.
 */
kplex_status kplex_pairs(const struct kplex_graph *graph,
                         const struct kplex_query *query,
                         struct kplex_answer **answer,
                         struct kplex_error **error);

/**
 * Starts `kplex_pairs` in the background.
 */
kplex_status kplex_pairs_start(const struct kplex_graph *graph,
                               const struct kplex_query *query,
                               struct kplex_job **job,
                               struct kplex_error **error);

/**
 * Makes a graph in which the neighbours of vertex v are `neighbors[offsets[v]]` up to, but not
 * including, `neighbors[offsets[v + 1]]`. `offsets` has `vertex_count + 1` entries.
 *
 * The arrays are copied, and are the caller's again when the call returns. Rows may be unsorted;
 * loops and repeats are dropped. With `flags` 0, every arc must have its reverse. Free the graph
 * with `kplex_graph_free`. This call starts no thread and cannot be cancelled; a builder can do both.
 *
 * Errors: `KPLEX_ERROR_INVALID_GRAPH` if the offsets decrease or disagree with `neighbor_count`,
 * a neighbour is out of range, or an arc lacks its reverse; `KPLEX_ERROR_INVALID_ARGUMENT` for
 * unknown flags; `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_from_csr(uint32_t vertex_count,
                                  const uint64_t *offsets,
                                  const uint32_t *neighbors,
                                  uint64_t neighbor_count,
                                  uint32_t flags,
                                  struct kplex_graph **graph,
                                  struct kplex_error **error);

/**
 * As `kplex_graph_from_csr`, for the 32-bit arrays of R and SciPy.
 */
kplex_status kplex_graph_from_csr_i32(int32_t vertex_count,
                                      const int32_t *offsets,
                                      const int32_t *neighbors,
                                      int64_t neighbor_count,
                                      uint32_t flags,
                                      struct kplex_graph **graph,
                                      struct kplex_error **error);

/**
 * As `kplex_graph_from_csr`, for the 64-bit arrays of Julia and SciPy.
 */
kplex_status kplex_graph_from_csr_i64(int64_t vertex_count,
                                      const int64_t *offsets,
                                      const int64_t *neighbors,
                                      int64_t neighbor_count,
                                      uint32_t flags,
                                      struct kplex_graph **graph,
                                      struct kplex_error **error);

/**
 * Writes the graph as `kplex_graph_from_csr` takes it, with each row ascending. `offsets` needs room
 * for one entry more than there are vertices, and `neighbors` for two entries for each edge.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a capacity is too small; nothing is then written.
 */
kplex_status kplex_graph_to_csr(const struct kplex_graph *graph,
                                uint64_t *offsets,
                                uint64_t offset_capacity,
                                uint32_t *neighbors,
                                uint64_t neighbor_capacity,
                                struct kplex_error **error);

/**
 * The number of vertices.
 */
kplex_status kplex_graph_vertex_count(const struct kplex_graph *graph,
                                      uint32_t *count,
                                      struct kplex_error **error);

/**
 * The bytes that the graph holds, with room for the largest ordering that a search can leave with it.
 */
kplex_status kplex_graph_memory(const struct kplex_graph *graph,
                                uint64_t *bytes,
                                struct kplex_error **error);

/**
 * The number of edges, each counted once.
 */
kplex_status kplex_graph_edge_count(const struct kplex_graph *graph,
                                    uint64_t *count,
                                    struct kplex_error **error);

/**
 * Lends the `*count` neighbours of a vertex, ascending. They live until this graph handle is freed.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
 */
kplex_status kplex_graph_neighbors(const struct kplex_graph *graph,
                                   uint32_t vertex,
                                   const uint32_t **neighbors,
                                   size_t *count,
                                   struct kplex_error **error);

/**
 * Lends all the vertices' names in UTF-8, end to end and with no NUL between them. That of vertex v
 * ends at `(*ends)[v]`, and starts where the one before it ends. If all names are integers, both are
 * NULL, and `kplex_graph_ids` has them. They live until this graph handle is freed.
 */
kplex_status kplex_graph_names(const struct kplex_graph *graph,
                               const char **text,
                               const size_t **ends,
                               struct kplex_error **error);

/**
 * Makes another handle to the same graph, for a caller that has numbered the vertices itself and has a key for
 * each. The `count` keys lie in `text` as `kplex_graph_names` lays names out, with an integer in decimal. They take
 * the place of the graph's names wherever those break a tie or make an id, so that its groups are those of a file of
 * the same named edges. Between equal keys, the vertices' numbers decide. The keys are copied, and the edges are not.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless there is one key for each vertex, and their ends ascend;
 * `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_with_keys(const struct kplex_graph *graph,
                                   const char *text,
                                   const size_t *ends,
                                   size_t count,
                                   struct kplex_graph **keyed,
                                   struct kplex_error **error);

/**
 * Lends the caller's id for each vertex, ascending: `(*ids)[v]` is the id that a builder was given,
 * or for CSR arrays v itself, plus 1 with `KPLEX_ONE_BASED`. For a file or named edges, it is the
 * vertex's name if all names are integers, and otherwise v. The array lives until this graph handle
 * is freed.
 *
 * Errors: `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_ids(const struct kplex_graph *graph,
                             const int64_t **ids,
                             struct kplex_error **error);

/**
 * The vertex that has the caller's `id`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT`, with `KPLEX_CAUSE_UNKNOWN_KEY`, if there is none.
 */
kplex_status kplex_graph_find_id(const struct kplex_graph *graph,
                                 int64_t id,
                                 uint32_t *vertex,
                                 struct kplex_error **error);

/**
 * Writes a vertex's name or id in UTF-8, as `snprintf` would: `*length` is its whole length, and at
 * most `capacity` bytes are written, of which the last is NUL. `name` may be NULL if that is 0.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
 */
kplex_status kplex_graph_name(const struct kplex_graph *graph,
                              uint32_t vertex,
                              char *name,
                              size_t capacity,
                              size_t *length,
                              struct kplex_error **error);

/**
 * The vertex that `kplex_graph_name` calls `name`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT`, with `KPLEX_CAUSE_UNKNOWN_KEY`, if there is none.
 */
kplex_status kplex_graph_find_name(const struct kplex_graph *graph,
                                   const char *name,
                                   uint32_t *vertex,
                                   struct kplex_error **error);

/**
 * The largest d for which some subgraph has minimum degree d. No k-plex has more than d + k
 * vertices. Takes time linear in the size of the graph.
 *
 * Errors: `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_degeneracy(const struct kplex_graph *graph,
                                    uint32_t *degeneracy,
                                    struct kplex_error **error);

/**
 * Scores a set of `count` vertices, in any order. `*edges` are those within it, and `*density` is the
 * share of its pairs that are tied. `*conductance` is the edges that leave it, over the sum of the
 * degrees of its vertices or of all the others, whichever is less. 0 over 0 is 0.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if it has a vertex twice or one that is out of range.
 */
kplex_status kplex_graph_score(const struct kplex_graph *graph,
                               const uint32_t *members,
                               size_t count,
                               uint64_t *edges,
                               double *density,
                               double *conductance,
                               struct kplex_error **error);

/**
 * Frees a graph. Cursors and jobs that use it keep it alive for as long as they need it.
 */
void kplex_graph_free(struct kplex_graph *graph);

/**
 * Makes an intake with a reader's options, which are copied. Free it with `kplex_intake_free`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if an option is only for a file of text.
 */
kplex_status kplex_intake_new(const struct kplex_reader *reader,
                              struct kplex_intake **intake,
                              struct kplex_error **error);

/**
 * Says what the table's `count` columns are called. A heading of NULL is that of the rows' names, which count only if they
 * make the table a matrix.
 *
 * Errors: `KPLEX_ERROR_INVALID_GRAPH` if there are fewer than two.
 */
kplex_status kplex_intake_set_headings(struct kplex_intake *intake,
                                       const char *const *headings,
                                       size_t count,
                                       struct kplex_error **error);

/**
 * Whether the next batch must have a column, from 0. All must until the first rows have shown what the table means.
 */
kplex_status kplex_intake_needs(struct kplex_intake *intake,
                                size_t column,
                                int32_t *is_needed,
                                struct kplex_error **error);

/**
 * Lends the next batch's cells in a column, until `kplex_intake_add_rows` returns. `kind` is one of the `KPLEX_CELLS_`
 * constants, and `length` is the number of cells, or for text of bytes. Unless `missing` is NULL, it has a byte for each
 * row, which is not 0 if the value is missing.
 */
kplex_status kplex_intake_set_column(struct kplex_intake *intake,
                                     size_t column,
                                     uint32_t kind,
                                     const void *cells,
                                     size_t length,
                                     const uint8_t *missing,
                                     struct kplex_error **error);

/**
 * Takes the columns that have been set as a batch of so many rows.
 *
 * Errors: as `kplex_reader_read_file`; `KPLEX_ERROR_INVALID_ARGUMENT` if a column is absent, or has another length.
 */
kplex_status kplex_intake_add_rows(struct kplex_intake *intake,
                                   size_t rows,
                                   struct kplex_error **error);

/**
 * Starts making the graph in the background. The job's answer is read with `kplex_answer_graph` and
 * `kplex_answer_report`. The intake can then only be freed, and that need not wait for the job.
 */
kplex_status kplex_intake_finish_start(struct kplex_intake *intake,
                                       struct kplex_job **job,
                                       struct kplex_error **error);

/**
 * Frees an intake, and releases its stream.
 */
void kplex_intake_free(struct kplex_intake *intake);

/**
 * What the vertices were given as: `KPLEX_TYPE_INTEGER`, `KPLEX_TYPE_REAL` or `KPLEX_TYPE_TEXT`. A table's text may be
 * all digits, so that its graph has ids; and its numbers may be too large for ids, or fractions, so that it has names.
 */
kplex_status kplex_graph_key_type(const struct kplex_graph *graph,
                                  uint32_t *kind,
                                  struct kplex_error **error);

/**
 * Waits at most `timeout_ms` for the job to end; 0 only looks. Returns `KPLEX_PENDING` if it has
 * not. Otherwise its threads have gone, and this and every later call returns what the blocking
 * form of the query would have. Where that form gives an answer, `*answer` is a new handle for the
 * caller to free with `kplex_answer_free`; in every other case it is NULL. The job of
 * `kplex_call_start` gives its answer in parts, as described there.
 */
kplex_status kplex_job_wait(struct kplex_job *job,
                            uint32_t timeout_ms,
                            struct kplex_answer **answer,
                            struct kplex_error **error);

/**
 * Stops the job if it is still running, waits until its threads have gone, and frees it. Answers
 * that it gave out stay valid.
 */
void kplex_job_close(struct kplex_job *job);

/**
 * Progress of nothing yet. Free it with `kplex_progress_free`.
 */
struct kplex_progress *kplex_progress_new(void);

/**
 * `*fraction` rises from 0, and is 1 only once the search has run to its end; it is a guess at the
 * work, and no measure of time. `*found` is the number of plexes so far.
 */
kplex_status kplex_progress_read(const struct kplex_progress *progress,
                                 double *fraction,
                                 uint64_t *found,
                                 struct kplex_error **error);

/**
 * Frees a progress handle.
 */
void kplex_progress_free(struct kplex_progress *progress);

/**
 * Makes a query for the maximal k-plexes that have at least `min_size` vertices. Each member of a
 * k-plex is adjacent to all but at most k - 1 of the others, so k = 1 finds cliques. Free the
 * query with `kplex_query_free`.
 *
 * With a `min_size` below 2k - 1, plexes may be long or disconnected, and there are very many; see
 * `kplex_query_set_connected`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless k is from 1 to 200 and `min_size` is at least 1.
 */
kplex_status kplex_query_new(uint32_t k,
                             uint32_t min_size,
                             struct kplex_query **query,
                             struct kplex_error **error);

/**
 * As `kplex_query_new`, with the `min_size` that suits `kplex_groups`: the greater of 3 and 2k - 1.
 */
kplex_status kplex_query_new_for_groups(uint32_t k,
                                        struct kplex_query **query,
                                        struct kplex_error **error);

/**
 * Lets `cancel` end a search with `KPLEX_CANCELLED`. NULL, the default: none. The query keeps the
 * token alive.
 */
kplex_status kplex_query_set_cancel(struct kplex_query *query,
                                    const struct kplex_cancel *cancel,
                                    struct kplex_error **error);

/**
 * Keeps `progress` up to date, from the start of each search. NULL, the default: none. The query
 * keeps it alive.
 */
kplex_status kplex_query_set_progress(struct kplex_query *query,
                                      const struct kplex_progress *progress,
                                      struct kplex_error **error);

/**
 * Frees a query.
 */
void kplex_query_free(struct kplex_query *query);

/**
 * Makes a reader. With `flags` 0 or `KPLEX_EITHER_DIRECTION`, a tie in either direction is an edge;
 * with `KPLEX_MUTUAL_ONLY`, it must go both ways or be undirected. Free it with `kplex_reader_free`.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` for any other flag.
 */
kplex_status kplex_reader_new(uint32_t flags,
                              struct kplex_reader **reader,
                              struct kplex_error **error);

/**
 * Sets an option by its name, which is the command's flag with `_` for `-`, such as "min_weight". Its `count` values
 * are text, as for `kplex_call_set`: two for "columns", and otherwise one.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such option, or the values do not suit it.
 */
kplex_status kplex_reader_set(struct kplex_reader *reader,
                              const char *option,
                              const char *const *values,
                              size_t count,
                              struct kplex_error **error);

/**
 * Lets `cancel` end the reading with `KPLEX_CANCELLED`. NULL: none. The reader keeps the token alive.
 */
kplex_status kplex_reader_set_cancel(struct kplex_reader *reader,
                                     const struct kplex_cancel *cancel,
                                     struct kplex_error **error);

/**
 * Fails the reading if it would hold more than this many bytes. 0, the default: no limit.
 */
kplex_status kplex_reader_set_memory_limit(struct kplex_reader *reader,
                                           uint64_t bytes,
                                           struct kplex_error **error);

/**
 * The most threads that read and build a large graph. 0, the default: one for each processor.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` above 1024.
 */
kplex_status kplex_reader_set_threads(struct kplex_reader *reader,
                                      uint32_t threads,
                                      struct kplex_error **error);

/**
 * Reads the file at `path`, or the Parquet files of a folder or a pattern. The vertices are numbered in the order of their names, which
 * `kplex_graph_name` gives. `*graph` is NULL unless the status is `KPLEX_OK`.
 *
 * Errors: `KPLEX_ERROR_IO`; `KPLEX_ERROR_INVALID_GRAPH` if the file is malformed, ambiguous or
 * past a limit; `KPLEX_ERROR_INVALID_ARGUMENT` if an option does not suit it;
 * `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_reader_read_file(struct kplex_reader *reader,
                                    const char *path,
                                    struct kplex_graph **graph,
                                    struct kplex_error **error);

/**
 * Starts `kplex_reader_read_file` in the background. The job's answer is read with
 * `kplex_answer_graph` and `kplex_answer_report`; there is none unless its status is `KPLEX_OK`. The
 * reader may be changed or freed meanwhile. Closing the job waits for a read that blocks, as that of
 * a pipe can.
 */
kplex_status kplex_reader_read_file_start(const struct kplex_reader *reader,
                                          const char *path,
                                          struct kplex_job **job,
                                          struct kplex_error **error);

/**
 * As `kplex_reader_read_file`, for a file that is in memory.
 */
kplex_status kplex_reader_read_bytes(struct kplex_reader *reader,
                                     const void *bytes,
                                     size_t length,
                                     struct kplex_graph **graph,
                                     struct kplex_error **error);

/**
 * A few lines for a person: what the last reading read, dropped and merged. The string lives until
 * the next reading, and is empty if there is nothing to report or `reader` is NULL.
 */
const char *kplex_reader_report(const struct kplex_reader *reader);

/**
 * Frees a reader. Graphs that it made are not affected.
 */
void kplex_reader_free(struct kplex_reader *reader);

/**
 * Makes a scan of a question, with the options that it has for `KPLEX_FOR_DATABASES`. With NULL it is a *load*, which
 * has no rows, and at whose end the graph is kept. Free it with `kplex_scan_free`.
 */
struct kplex_scan *kplex_scan_new(const struct kplex_question *question);

/**
 * Why it has failed, or NULL if it has not. The error lives until the scan is freed.
 */
const struct kplex_error *kplex_scan_error(const struct kplex_scan *scan);

/**
 * Lends its call, for `kplex_call_guess_rows`, `kplex_call_threads`, `kplex_call_pause` and `kplex_call_set_progress`.
 */
struct kplex_call *kplex_scan_call(struct kplex_scan *scan);

/**
 * Lends its snapshot until the next call that changes the scan. It has the graph once there is a row, once a load has
 * ended, or once a kept graph has been given.
 */
const struct kplex_snapshot *kplex_scan_snapshot(const struct kplex_scan *scan);

/**
 * As `kplex_call_set`.
 */
kplex_status kplex_scan_set(struct kplex_scan *scan, const char *option, const char *value);

/**
 * Starts an option's list of keys or, within that, one of its sets. Where sets are wanted, a list of keys is one.
 */
kplex_status kplex_scan_open_list(struct kplex_scan *scan,
                                  const char *option);

/**
 * Adds a name, or an id in decimal, to the list that is open. No plex holds a key that the graph lacks; in a set to check,
 * it is an error.
 */
kplex_status kplex_scan_add_key(struct kplex_scan *scan,
                                const char *key);

/**
 * Ends the list that was opened last.
 */
kplex_status kplex_scan_close_list(struct kplex_scan *scan);

/**
 * Says where a load is to be kept, before it begins. It takes the place of any graph of that name, unless all kept graphs
 * would then pass `cap`. That is the value of the host's `setting`: a size, "0" for no cap, or "" for 1GB. If `setting`
 * is NULL, it is the environment variable KPLEX_MAX_KEPT_MEMORY.
 */
kplex_status kplex_scan_keep_as(struct kplex_scan *scan,
                                const char *owner,
                                const char *name,
                                const char *setting,
                                const char *cap);

/**
 * Checks the arguments together. The threads and the bytes that they ask for are lowered to these caps, where 0 is none.
 */
kplex_status kplex_scan_begin(struct kplex_scan *scan,
                              uint32_t threads,
                              uint64_t bytes);

/**
 * Gives the scan a kept graph, which stays whole for it even if that is dropped or replaced. This may also come before
 * `kplex_scan_begin`.
 */
kplex_status kplex_scan_use_kept(struct kplex_scan *scan,
                                 const char *owner,
                                 const char *name);

/**
 * 1 if it has the option `two_mode`, and otherwise 0. The keys of the sources may then be of another kind than the targets.
 */
int32_t kplex_scan_has_two_modes(const struct kplex_scan *scan);

/**
 * Notes the `KPLEX_KEYS_` constants in the snapshot, since a graph of names such as "7" looks like one of ids.
 */
kplex_status kplex_scan_choose_keys(struct kplex_scan *scan,
                                    uint32_t sources,
                                    uint32_t targets);

/**
 * Gives the snapshot the host's own data, whose `bytes` count against the cap. `destructor` frees it with the snapshot,
 * or at once if this fails.
 */
kplex_status kplex_scan_attach(struct kplex_scan *scan,
                               void *data,
                               uint64_t bytes,
                               kplex_destructor destructor);

/**
 * Adds a vertex, which need have no edge.
 */
kplex_status kplex_scan_add_vertex(struct kplex_scan *scan, int64_t id);

/**
 * For a host whose ids are only numbers of its own: ties are broken by this name, and not by the id.
 */
kplex_status kplex_scan_name_vertex(struct kplex_scan *scan,
                                    int64_t id,
                                    const char *name,
                                    size_t length);

/**
 * Gives the next edge a weight. One without weighs 1.
 */
kplex_status kplex_scan_weigh(struct kplex_scan *scan, double weight);

/**
 * The same for a number of 32 bits, which weighs what it prints as. 0.7 would otherwise be less than 0.7.
 */
kplex_status kplex_scan_weigh_float(struct kplex_scan *scan,
                                    float weight);

/**
 * Gives one end of an edge: its source, and the next time its target. All the keys of one mode are of one kind.
 */
kplex_status kplex_scan_add_id(struct kplex_scan *scan,
                               int64_t id);

/**
 * The same for an integer that may be 2^63 or more. If one is, the keys are not ids but names in decimal.
 */
kplex_status kplex_scan_add_unsigned(struct kplex_scan *scan,
                                     uint64_t id);

/**
 * The same for a name of so many bytes of UTF-8.
 */
kplex_status kplex_scan_add_name(struct kplex_scan *scan, const char *name, size_t length);

/**
 * The same for a UUID, as `kplex_builder_add_uuid_edges` takes them.
 */
kplex_status kplex_scan_add_uuid(struct kplex_scan *scan, const uint8_t *uuid);

/**
 * Waits at most about `timeout_ms` for the next row. Returns `KPLEX_BATCH` with one, `KPLEX_PENDING` when the host should
 * look for an interrupt and call again, and `KPLEX_OK` after the last row, or after as many as `max_results`.
 */
kplex_status kplex_scan_next(struct kplex_scan *scan,
                             uint32_t timeout_ms);

/**
 * The row's cell in a column of `KPLEX_TYPE_INTEGER`. Like those below, it is 0 or empty for any other column.
 */
int64_t kplex_scan_integer(const struct kplex_scan *scan,
                           size_t column);

/**
 * Its cell of `KPLEX_TYPE_REAL`.
 */
double kplex_scan_real(const struct kplex_scan *scan, size_t column);

/**
 * Its cell of `KPLEX_TYPE_TEXT` or `KPLEX_TYPE_WORD`, until the scan moves on.
 */
const char *kplex_scan_text(const struct kplex_scan *scan, size_t column);

/**
 * Its cell of `KPLEX_TYPE_VERTEX` or `KPLEX_TYPE_ITEM`. For any other, it is `KPLEX_NO_VERTEX`.
 */
uint32_t kplex_scan_number(const struct kplex_scan *scan, size_t column);

/**
 * Lends the `*count` vertices of its cell of `KPLEX_TYPE_VERTICES`, until the scan moves on.
 */
const uint32_t *kplex_scan_members(const struct kplex_scan *scan, size_t column, size_t *count);

/**
 * The number of the row, from 0.
 */
uint64_t kplex_scan_row(const struct kplex_scan *scan);

/**
 * For a host that asks for the same rows again: holds those that have been given, up to about so many bytes.
 */
kplex_status kplex_scan_hold(struct kplex_scan *scan,
                             size_t bytes);

/**
 * Goes back to before the first row. Returns `KPLEX_LIMIT_REACHED` if the rows were too many to hold.
 */
kplex_status kplex_scan_rewind(struct kplex_scan *scan);

/**
 * As `kplex_scan_rewind`, but only the rows that have this key in a column of `KPLEX_TYPE_VERTEX` follow. None has NULL.
 * It needs all the rows first, so it returns `KPLEX_PENDING` as `kplex_scan_next` does.
 */
kplex_status kplex_scan_select(struct kplex_scan *scan,
                               size_t column,
                               const char *key,
                               uint32_t timeout_ms);

/**
 * Stops its work, waits until its threads have gone, and frees the scan.
 */
void kplex_scan_free(struct kplex_scan *scan);

/**
 * Calls `callback` with each of the query's plexes, in no particular order unless it is sorted,
 * and blocks until the search has ended and its threads have gone. The calls are made on the
 * calling thread, one at a time; if they are slow, the search waits.
 *
 * Returns `KPLEX_OK` if every plex was delivered, or else `KPLEX_STOPPED`, `KPLEX_CANCELLED`,
 * `KPLEX_LIMIT_REACHED` or `KPLEX_TIMED_OUT`.
 *
 * Errors: `KPLEX_ERROR_OUT_OF_MEMORY`; `KPLEX_ERROR_INVALID_ARGUMENT` if the environment variable
 * `KPLEX_ISA` names an instruction set that is unknown or absent.
 */
kplex_status kplex_enumerate(const struct kplex_graph *graph,
                             const struct kplex_query *query,
                             kplex_callback callback,
                             void *user_data,
                             struct kplex_error **error);

/**
 * Calls `callback` with each of the groups of `kplex_groups` as it is found. It blocks, returns and
 * calls back as `kplex_enumerate` does.
 */
kplex_status kplex_enumerate_groups(const struct kplex_graph *graph,
                                    const struct kplex_query *query,
                                    size_t top,
                                    kplex_group_callback callback,
                                    void *user_data,
                                    struct kplex_error **error);

/**
 * Counts the query's plexes, which is faster than listing them. Blocks, returns and fails as
 * `kplex_enumerate` does. With a status above 0, `*count` is the number found so far.
 */
kplex_status kplex_count(const struct kplex_graph *graph,
                         const struct kplex_query *query,
                         uint64_t *count,
                         struct kplex_error **error);

/**
 * 1 if the text can name a kept graph, and otherwise 0. A name is letters, digits and _, so never a query.
 */
int32_t kplex_kept_is_name(const char *name);

/**
 * The graph that is kept under this name, or NULL. Free it with `kplex_snapshot_free`.
 */
struct kplex_snapshot *kplex_kept_find(const char *owner, const char *name);

/**
 * The same for the owner's first graph whose name comes after this one, which may be "".
 */
struct kplex_snapshot *kplex_kept_after(const char *owner, const char *name);

/**
 * Stops keeping a graph, and gives 1 if there was one. NULL matches every owner, or every name.
 */
int32_t kplex_kept_drop(const char *owner, const char *name);

/**
 * The bytes in a size such as "500MB", for a host's own settings. Below 0 if the text is no size.
 */
int64_t kplex_parse_size(const char *size);

/**
 * The name that it is kept under, or NULL.
 */
const char *kplex_snapshot_name(const struct kplex_snapshot *snapshot);

/**
 * The figure that one of the `KPLEX_FIGURE_` constants names.
 */
int64_t kplex_snapshot_figure(const struct kplex_snapshot *snapshot, uint32_t figure);

/**
 * What `kplex_scan_choose_keys` was given.
 */
uint32_t kplex_snapshot_key_kind(const struct kplex_snapshot *snapshot);

/**
 * Lends a snapshot whose vertices are the items, for their keys. It is NULL unless the graph has two modes.
 */
const struct kplex_snapshot *kplex_snapshot_items(const struct kplex_snapshot *snapshot);

/**
 * What `kplex_scan_attach` was given.
 */
void *kplex_snapshot_attachment(const struct kplex_snapshot *snapshot);

/**
 * Each vertex's key, if all are integers, and otherwise NULL.
 */
const int64_t *kplex_snapshot_ids(const struct kplex_snapshot *snapshot);

/**
 * A vertex's key, as `*length` bytes of UTF-8 with no NUL after them. They lie in the snapshot or, for an integer, in
 * `digits`, which has `KPLEX_ID_ROOM` bytes. NULL if there is no such vertex.
 */
const char *kplex_snapshot_key(const struct kplex_snapshot *snapshot,
                               uint32_t vertex,
                               char *digits,
                               size_t *length);

/**
 * Writes the 16 bytes of a vertex's UUID, and gives 1. It gives 0 if the vertex's key is no UUID.
 */
int32_t kplex_snapshot_uuid(const struct kplex_snapshot *snapshot, uint32_t vertex, uint8_t *bytes);

/**
 * Frees a handle from `kplex_kept_find` or `kplex_kept_after`. The graph stays kept.
 */
void kplex_snapshot_free(struct kplex_snapshot *snapshot);

/**
 * A message in UTF-8 that names the argument at fault and its value. It lives until the error is
 * freed. For NULL, the empty string.
 */
const char *kplex_error_message(const struct kplex_error *error);

/**
 * The same message, with its options written as one of the `KPLEX_SPELLING_` constants says.
 */
const char *kplex_error_message_in(const struct kplex_error *error, uint32_t spelling);

/**
 * The name of each option that is at fault or would settle the failure, from 0, and then NULL. Unless `value` is NULL,
 * `*value` is what to set it to, or NULL if the library cannot say. Both live until the error is freed.
 */
const char *kplex_error_option(const struct kplex_error *error,
                               size_t index,
                               const char **value);

/**
 * One of the `KPLEX_CAUSE_` constants, for a caller that words its own message. For NULL, `KPLEX_CAUSE_OTHER`.
 */
uint32_t kplex_error_cause(const struct kplex_error *error);

/**
 * The cause's numbers, from 0. Any other is 0.
 */
int64_t kplex_error_number(const struct kplex_error *error, size_t index);

/**
 * The cause's key, or else the empty string. It lives until the error is freed.
 */
const char *kplex_error_key(const struct kplex_error *error);

/**
 * Frees an error.
 */
void kplex_error_free(struct kplex_error *error);

/**
 * A few words for any status, such as "timed out". The string is static.
 */
const char *kplex_status_message(kplex_status status);

/**
 * The version of the loaded library, as "MAJOR.MINOR.PATCH". The string is static.
 */
const char *kplex_version(void);

/**
 * As `kplex_graph_from_csr`, with a weight for each entry of `neighbors`. An arc that weighs 0 or less is none. An edge
 * weighs the greater of its two arcs with `KPLEX_EITHER_DIRECTION`, and otherwise the lesser.
 *
 * Errors: also `KPLEX_ERROR_INVALID_GRAPH` if a weight is not finite.
 */
kplex_status kplex_graph_from_weighted_csr(uint32_t vertex_count,
                                           const uint64_t *offsets,
                                           const uint32_t *neighbors,
                                           const double *weights,
                                           uint64_t neighbor_count,
                                           uint32_t flags,
                                           struct kplex_graph **graph,
                                           struct kplex_error **error);

/**
 * Turns `count` weights of 32 bits into what they print as. A cast would make 0.7 less than 0.7.
 */
kplex_status kplex_widen_weights(const float *narrow,
                                 double *wide,
                                 size_t count,
                                 struct kplex_error **error);

/**
 * Lends the weight of each edge, by its lower end and then by its higher, or NULL if the graph has none. With two modes,
 * an edge weighs the number of items that its ends share. They live until this graph handle is freed.
 */
kplex_status kplex_graph_weights(const struct kplex_graph *graph,
                                 const double **weights,
                                 struct kplex_error **error);

/**
 * Makes the same graph without the edges that weigh less than `min_weight`. The vertices keep their numbers. This call
 * starts no thread.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if the graph has edges but no weights, or was made without some pairs that
 * weigh this much; `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_with_min_weight(const struct kplex_graph *graph,
                                         double min_weight,
                                         struct kplex_graph **heavy,
                                         struct kplex_error **error);

/**
 * Starts `kplex_graph_with_min_weight` in the background, on so many threads, where 0 is one for each processor. The
 * job's answer is read with `kplex_answer_graph`.
 */
kplex_status kplex_graph_with_min_weight_start(const struct kplex_graph *graph,
                                               double min_weight,
                                               uint32_t threads,
                                               struct kplex_job **job,
                                               struct kplex_error **error);

/**
 * Makes a graph without edges whose vertices are the items of one that has two modes, for their names or ids. `*items` is
 * NULL for any other graph.
 */
kplex_status kplex_graph_second_mode(const struct kplex_graph *graph,
                                     struct kplex_graph **items,
                                     struct kplex_error **error);

/**
 * Lends the `*count` items of a vertex, ascending, until this graph handle is freed.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
 */
kplex_status kplex_graph_items_of(const struct kplex_graph *graph,
                                  uint32_t vertex,
                                  const uint32_t **items,
                                  size_t *count,
                                  struct kplex_error **error);

/**
 * As `kplex_graph_with_keys`, for the items.
 */
kplex_status kplex_graph_with_item_keys(const struct kplex_graph *graph,
                                        const char *text,
                                        const size_t *ends,
                                        size_t count,
                                        struct kplex_graph **keyed,
                                        struct kplex_error **error);

/**
 * For a host that stores a graph: writes what it holds beside its edges and names, which is its weights and items. Every
 * later version reads these bytes. `*length` is how many they are. With a `capacity` of 0, none is written.
 *
 * Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if any other capacity is too small.
 */
kplex_status kplex_graph_extras(const struct kplex_graph *graph,
                                uint8_t *bytes,
                                size_t capacity,
                                size_t *length,
                                struct kplex_error **error);

/**
 * Makes a copy of a graph, with what `kplex_graph_extras` wrote for one of the same edges. It has no keys yet.
 *
 * Errors: `KPLEX_ERROR_INVALID_GRAPH` if the bytes are damaged, or do not fit the graph; `KPLEX_ERROR_OUT_OF_MEMORY`.
 */
kplex_status kplex_graph_with_extras(const struct kplex_graph *graph,
                                     const uint8_t *bytes,
                                     size_t length,
                                     struct kplex_graph **whole,
                                     struct kplex_error **error);

#ifdef __cplusplus
}  // extern "C"
#endif  // __cplusplus

#endif  /* KPLEX_H */
