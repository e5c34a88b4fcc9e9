//! What a query found.

use std::ffi::{CString, c_char, c_void};
use std::ptr::null;
use std::sync::Arc;

use super::boundary::{create, export, free, handle, output};
use super::graph::kplex_graph;
use super::status::{kplex_error, kplex_status};
use crate::calls::{Column, Table};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::{Estimate, ForEach, Graph, Groups, Pairs, Sets, Verdict, VertexCounts};

/// Verdict: a k-plex that no vertex can join.
pub const KPLEX_MAXIMAL: u32 = 0;
/// Verdict: a k-plex that a vertex could join.
pub const KPLEX_EXTENDABLE: u32 = 1;
/// Verdict: no k-plex, because a member misses too many of the others.
pub const KPLEX_NOT_A_PLEX: u32 = 2;

pub enum Value {
    Count(u64),
    Sizes(Vec<u64>),
    Vertices(VertexCounts),
    /// These two may say whose each one is.
    Sets(Sets, Option<Vec<u32>>),
    Groups(Groups, Option<Vec<u32>>),
    Pairs(Pairs),
    Verdicts {
        verdicts: Vec<u32>,
        vertices: Vec<u32>,
    },
    Estimate(Estimate),
    Graph(Graph, CString),
    Table(Table),
}

impl Value {
    pub fn sizes(sizes: Vec<u64>) -> Result<Self> {
        Ok(Self::Sizes(sizes))
    }

    pub fn vertices(counts: VertexCounts) -> Result<Self> {
        Ok(Self::Vertices(counts))
    }

    pub fn sets(sets: Sets) -> Result<Self> {
        Ok(Self::Sets(sets, None))
    }

    pub fn groups(groups: Groups) -> Result<Self> {
        Ok(Self::Groups(groups, None))
    }

    pub fn sets_for_each(each: ForEach<Sets>) -> Result<Self> {
        Ok(Self::Sets(each.found, Some(each.whose)))
    }

    pub fn groups_for_each(each: ForEach<Groups>) -> Result<Self> {
        Ok(Self::Groups(each.found, Some(each.whose)))
    }

    pub fn pairs(pairs: Pairs) -> Result<Self> {
        Ok(Self::Pairs(pairs))
    }

    pub fn estimate(estimate: Estimate) -> Result<Self> {
        Ok(Self::Estimate(estimate))
    }

    pub fn verdicts(verdicts: Vec<Verdict>) -> Result<Self> {
        let pairs = verdicts.iter().map(|&verdict| match verdict {
            Verdict::Maximal => [KPLEX_MAXIMAL, 0],
            Verdict::Extendable(vertex) => [KPLEX_EXTENDABLE, vertex],
            Verdict::NotAPlex(member) => [KPLEX_NOT_A_PLEX, member],
        });
        let column = |i: usize| {
            Budget::default().collect(pairs.clone().map(|pair| pair[i])).map(|column| column.into_vec())
        };
        Ok(Self::Verdicts { verdicts: column(0)?, vertices: column(1)? })
    }
}

/// What a query found; the status that came with it says whether that is everything. It is
/// immutable, so any number of threads may read it. Arrays that it lends live until it is freed.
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

/// The number that a count found.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_count(
    answer: *const kplex_answer,
    count: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let count = output(count, "count", 0)?;
            expect!(Value::Count(found) = answer, "a count");
            *count = *found;
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let (counts, length) = (output(counts, "counts", null())?, output(length, "length", 0)?);
            expect!(Value::Sizes(sizes) = answer, "sizes");
            (*counts, *length) = (sizes.as_ptr(), sizes.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let out = (
                output(plexes, "plexes", null())?,
                output(largest, "largest", null())?,
                output(count, "count", 0)?,
            );
            expect!(Value::Vertices(found) = answer, "figures for vertices");
            (*out.0, *out.1, *out.2) = (found.plexes.as_ptr(), found.largest.as_ptr(), found.plexes.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let out = (
                output(members, "members", null())?,
                output(offsets, "offsets", null())?,
                output(count, "count", 0)?,
            );
            expect!(Value::Sets(sets, _) = answer, "sets");
            (*out.0, *out.1, *out.2) = (sets.members().as_ptr(), sets.offsets().as_ptr(), sets.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let out = (
                output(members, "members", null())?,
                output(offsets, "offsets", null())?,
                output(count, "count", 0)?,
            );
            expect!(Value::Groups(groups, _) = answer, "groups");
            (*out.0, *out.1, *out.2) =
                (groups.0.members().as_ptr(), groups.0.offsets().as_ptr(), groups.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let (vertices, count) = (output(vertices, "vertices", null())?, output(count, "count", 0)?);
            expect!(
                (Value::Sets(_, Some(whose)) | Value::Groups(_, Some(whose))) = answer,
                "an answer for each vertex"
            );
            (*vertices, *count) = (whose.as_ptr(), whose.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let (first, second) = (output(first, "first", null())?, output(second, "second", null())?);
            let (plexes, count) = (output(plexes, "plexes", null())?, output(count, "count", 0)?);
            expect!(Value::Pairs(pairs) = answer, "pairs");
            (*first, *second) = (pairs.first.as_ptr(), pairs.second.as_ptr());
            (*plexes, *count) = (pairs.plexes.as_ptr(), pairs.plexes.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let out = (
                output(verdicts, "verdicts", null())?,
                output(vertices, "vertices", null())?,
                output(count, "count", 0)?,
            );
            expect!(Value::Verdicts { verdicts, vertices } = answer, "verdicts");
            (*out.0, *out.1, *out.2) = (verdicts.as_ptr(), vertices.as_ptr(), verdicts.len());
            Ok(())
        })
    }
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
    unsafe {
        export(error, || {
            let (count, seconds) =
                (output(count.cast(), "count", [0.0; 3])?, output(seconds.cast(), "seconds", [0.0; 3])?);
            expect!(Value::Estimate(estimate) = answer, "an estimate");
            [*count, *seconds] =
                [estimate.count, estimate.seconds].map(|range| [range.low, range.likely, range.high]);
            Ok(())
        })
    }
}

/// A new handle to the graph that `kplex_builder_finish_start` or `kplex_reader_read_file_start` made.
/// Free it with `kplex_graph_free`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_graph(
    answer: *const kplex_answer,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        create(graph, "graph", error, || {
            expect!(Value::Graph(made, _) = answer, "a graph");
            Ok(kplex_graph(made.clone()))
        })
    }
}

/// What `kplex_reader_report` would say of the graph that `kplex_reader_read_file_start` made. It is
/// empty for any other answer, and for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_report(answer: *const kplex_answer) -> *const c_char {
    match unsafe { answer.as_ref() }.map(|answer| &*answer.0) {
        Some(Value::Graph(_, report)) => report.as_ptr(),
        _ => c"".as_ptr(),
    }
}

/// The number of rows in a table from `kplex_call_start`. It may be 0.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_rows(
    answer: *const kplex_answer,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    unsafe {
        export(error, || {
            let count = output(count, "count", 0)?;
            expect!(Value::Table(table) = answer, "a table");
            *count = table.rows;
            Ok(())
        })
    }
}

/// The cells of a table's column, in the C type that its `KPLEX_TYPE_` constant names. `*offsets` is
/// NULL unless that is `KPLEX_TYPE_VERTICES`.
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
    unsafe {
        export(error, || {
            let (values, offsets) = (output(values, "values", null())?, output(offsets, "offsets", null())?);
            expect!(Value::Table(Table { columns, .. }) = answer, "a table");
            let missing =
                || Error::argument(format!("column is {column}, but the table has {}", columns.len()));
            (*values, *offsets) = match columns.get(column).ok_or_else(missing)? {
                Column::Integers(cells) => (cells.as_ptr().cast(), null()),
                Column::Reals(cells) => (cells.as_ptr().cast(), null()),
                Column::Numbers(cells) => (cells.as_ptr().cast(), null()),
                Column::Sets(members, ends) => (members.as_ptr().cast(), ends.as_ptr()),
            };
            Ok(())
        })
    }
}

/// Frees an answer.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_answer_free(answer: *mut kplex_answer) {
    unsafe { free(answer) }
}
