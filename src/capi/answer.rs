//! What a query found.

use std::ffi::{c_char, c_void};
use std::ptr::null;
use std::sync::{Arc, OnceLock};

use super::boundary::{create, export, free, handle, output};
use super::graph::kplex_graph;
use super::status::{KPLEX_SPELLING_PLAIN, Spelled, kplex_error, kplex_status};
use crate::error::{Error, Result};
use crate::questions::{Column, Content, Found, Question, Table};
use crate::{Graph, Loaded};

/// Verdict: a k-plex that no vertex can join.
pub const KPLEX_MAXIMAL: u32 = 0;
/// Verdict: a k-plex that a vertex could join.
pub const KPLEX_EXTENDABLE: u32 = 1;
/// Verdict: no k-plex, because a member misses too many of the others.
pub const KPLEX_NOT_A_PLEX: u32 = 2;

pub(super) enum Value {
    Sets(Found<'static>),
    /// The last is a column in the form that the question's own accessor lends, once that has been asked for.
    Table(&'static Question, Table, OnceLock<Column>),
    Graph(Graph, Spelled),
}

impl Value {
    pub fn table(question: &'static Question, table: Table) -> Self {
        Self::Table(question, table, OnceLock::new())
    }

    pub fn graph(graph: Graph) -> Self {
        let report = Spelled::new(|spelling| spelling.spell(&graph.notes().join("\n")));
        Self::Graph(graph, report)
    }

    pub fn loaded(Loaded { graph, report }: Loaded) -> Self {
        Self::Graph(graph, Spelled::new(|spelling| report.spelled(spelling)))
    }

    pub fn new(question: &'static Question, content: Content) -> Self {
        match content {
            Content::Sets(found) => Self::Sets(found),
            Content::Table(table) => Self::table(question, table),
        }
    }
}

/// What a query found; the status that came with it says whether that is everything. It is
/// immutable, so any number of threads may read it. Arrays that it lends live until it is freed.
///
/// A call that gives one blocks, returns and fails as `kplex_count` does. It also refuses a query that has a limit, and
/// one that is a shard unless its answer can be added up. Unless it fails, `*answer` is a new handle to free with
/// `kplex_answer_free`. With a status above 0, it holds what had been found so far, or is NULL if that would mean nothing.
///
/// Reading it as another kind of answer is `KPLEX_ERROR_INVALID_ARGUMENT`.
pub struct kplex_answer(pub(super) Arc<Value>);

/// Binds the parts of an answer that must be of one kind.
macro_rules! expect {
    ($kind:pat = $answer:expr, $what:literal) => {
        let $kind = &*handle($answer, "answer")?.0 else {
            return Err(Error::argument(concat!("answer does not hold ", $what)));
        };
    };
}

unsafe fn table_of<'a>(answer: *const kplex_answer, name: &str) -> Result<(&'a Table, &'a OnceLock<Column>)> {
    match &*handle(answer, "answer")?.0 {
        Value::Table(question, table, reshaped) if question.name() == name => Ok((table, reshaped)),
        _ => Err(Error::argument(format!("answer is not that of kplex_{name}"))),
    }
}

fn reshape(reshaped: &OnceLock<Column>, make: impl FnOnce() -> Result<Column>) -> Result<&Column> {
    reshaped.get().map_or_else(|| make().map(|column| reshaped.get_or_init(|| column)), Ok)
}

/// Sets an out-parameter.
unsafe fn give<T>(pointer: *mut T, name: &str, value: T) -> Result<()> {
    output(pointer, name, value).map(drop)
}

unsafe fn lend_sets(
    found: &Found,
    members: *mut *const u32,
    offsets: *mut *const u64,
    count: *mut usize,
) -> Result<()> {
    give(members, "members", found.sets.members().as_ptr())?;
    give(offsets, "offsets", found.sets.offsets().as_ptr())?;
    give(count, "count", found.group_count())
}

/// The number that a count found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_count(
    answer: *const kplex_answer,
    count: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || give(count, "count", table_of(answer, "count")?.0.columns[0].as_integers()[0]))
}

/// `(*counts)[s]` is the number of plexes that have s members, for each s below `*length`. The last
/// entry is not 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_sizes(
    answer: *const kplex_answer,
    counts: *mut *const u64,
    length: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (table, reshaped) = table_of(answer, "sizes")?;
        let [sizes, found] = [0, 1].map(|column| table.columns[column].as_integers());
        let count_of = |size| sizes.binary_search(&size).map_or(0, |row| found[row]);
        let by_size = reshape(reshaped, || {
            Column::integers((0..sizes.last().map_or(0, |last| last + 1)).map(count_of))
        })?;
        give(counts, "counts", by_size.as_integers().as_ptr())?;
        give(length, "length", by_size.as_integers().len())
    })
}

/// For each of the graph's `*count` vertices, how many plexes hold it and the size of the largest;
/// both are 0 for a vertex in no plex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_vertices(
    answer: *const kplex_answer,
    plexes: *mut *const u64,
    largest: *mut *const u32,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (table, reshaped) = table_of(answer, "vertices")?;
        let sizes = reshape(reshaped, || {
            Column::numbers(table.columns[2].as_integers().iter().map(|&size| size as u32))
        })?;
        give(plexes, "plexes", table.columns[1].as_integers().as_ptr())?;
        give(largest, "largest", sizes.as_numbers().as_ptr())?;
        give(count, "count", table.rows)
    })
}

/// `*count` sets of vertices, laid out as a cursor's batch: largest first, then by members.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_sets(
    answer: *const kplex_answer,
    members: *mut *const u32,
    offsets: *mut *const u64,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        expect!(Value::Sets(found @ Found { has_roles: false, .. }) = answer, "sets");
        lend_sets(found, members, offsets, count)
    })
}

/// `*count` groups, in the order in which they were chosen, as three times that many sets laid out as a
/// cursor's batch. Set 3i is group i's core, set 3i + 1 its fringe, and set 3i + 2 its extension.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_groups(
    answer: *const kplex_answer,
    members: *mut *const u32,
    offsets: *mut *const u64,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        expect!(Value::Sets(found @ Found { has_roles: true, .. }) = answer, "groups");
        lend_sets(found, members, offsets, count)
    })
}

/// For each of the `*count` plexes or groups from a call that ends in `_for_each`, the vertex that it was
/// sought around.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_whose(
    answer: *const kplex_answer,
    vertices: *mut *const u32,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        expect!(Value::Sets(Found { whose: Some(whose), .. }) = answer, "an answer for each vertex");
        give(vertices, "vertices", whose.as_ptr())?;
        give(count, "count", whose.len())
    })
}

/// The `*count` pairs that share a plex, in ascending order: the lower vertex of each, the higher, and the
/// number of plexes that hold both.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_pairs(
    answer: *const kplex_answer,
    first: *mut *const u32,
    second: *mut *const u32,
    plexes: *mut *const u64,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (table, _) = table_of(answer, "pairs")?;
        give(first, "first", table.columns[0].as_numbers().as_ptr())?;
        give(second, "second", table.columns[1].as_numbers().as_ptr())?;
        give(plexes, "plexes", table.columns[2].as_integers().as_ptr())?;
        give(count, "count", table.rows)
    })
}

/// For each of the first `*count` sets that were checked, its verdict and a vertex: with
/// `KPLEX_EXTENDABLE` the first that could join, and with `KPLEX_NOT_A_PLEX` the first member that
/// misses too many.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_verdicts(
    answer: *const kplex_answer,
    verdicts: *mut *const u32,
    vertices: *mut *const u32,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (table, _) = table_of(answer, "check")?;
        give(verdicts, "verdicts", table.columns[1].as_numbers().as_ptr())?;
        give(vertices, "vertices", table.columns[2].as_numbers().as_ptr())?;
        give(count, "count", table.rows)
    })
}

/// Writes three numbers each to `count` and `seconds`: the low end of a range that usually holds
/// the truth, the likely value, and the high end. The seconds are those of `kplex_count`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_estimate(
    answer: *const kplex_answer,
    count: *mut f64,
    seconds: *mut f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (table, _) = table_of(answer, "estimate")?;
        let figures = |columns: [usize; 3]| columns.map(|column| table.columns[column].as_reals()[0]);
        give(count.cast(), "count", figures([1, 0, 2]))?;
        give(seconds.cast(), "seconds", figures([4, 3, 5]))
    })
}

/// A new handle to the graph that a job such as that of `kplex_builder_finish_start` made.
/// Free it with `kplex_graph_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_graph(
    answer: *const kplex_answer,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        expect!(Value::Graph(made, _) = answer, "a graph");
        Ok(kplex_graph(made.clone()))
    })
}

/// What `kplex_reader_report` would say of the graph that a job made. For a builder's, it has only what the weights and
/// the two modes give rise to. It is empty for any other answer, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_report(answer: *const kplex_answer) -> *const c_char {
    kplex_answer_report_in(answer, KPLEX_SPELLING_PLAIN)
}

/// The same report, with its options written as one of the `KPLEX_SPELLING_` constants says.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_report_in(answer: *const kplex_answer, spelling: u32) -> *const c_char {
    match answer.as_ref().map(|answer| &*answer.0) {
        Some(Value::Graph(_, report)) => report.lend(spelling),
        _ => c"".as_ptr(),
    }
}

/// The number of rows in a table: an answer from `kplex_call_start`, or from a question that names its columns.
/// It may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_rows(
    answer: *const kplex_answer,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        expect!(Value::Table(_, table, _) = answer, "a table");
        give(count, "count", table.rows)
    })
}

/// The cells of a table's column, in the C type that its `KPLEX_TYPE_` constant names. `*offsets` is
/// NULL unless that is `KPLEX_TYPE_VERTICES` or `KPLEX_TYPE_TEXT`. For `KPLEX_FOR_LANGUAGES`, `*values` is NULL
/// if the column needs an option that was not given.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such column.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_column(
    answer: *const kplex_answer,
    column: usize,
    values: *mut *const c_void,
    offsets: *mut *const u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (values, offsets) = (output(values, "values", null())?, output(offsets, "offsets", null())?);
        expect!(Value::Table(_, Table { columns, .. }, _) = answer, "a table");
        let missing = || Error::argument(format!("column is {column}, but the table has {}", columns.len()));
        (*values, *offsets) = match columns.get(column).ok_or_else(missing)? {
            Column::Integers(cells) => (cells.as_ptr().cast(), null()),
            Column::Reals(cells) => (cells.as_ptr().cast(), null()),
            Column::Numbers(cells) => (cells.as_ptr().cast(), null()),
            Column::Sets(members, ends) => (members.as_ptr().cast(), ends.as_ptr()),
            Column::Texts(text, ends) => (text.as_ptr().cast(), ends.as_ptr()),
            Column::Absent => (null(), null()),
        };
        Ok(())
    })
}

/// Frees an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_free(answer: *mut kplex_answer) {
    free(answer)
}
