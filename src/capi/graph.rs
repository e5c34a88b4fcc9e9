//! Graphs from CSR arrays, and what can be asked of a graph without a search.

use std::borrow::Cow;
use std::ffi::c_char;

use super::boundary::{array, create, export, free, handle, null, output, require_room, string};
use super::status::{kplex_error, kplex_status};
use crate::error::{Error, Result};
use crate::{Csr, CsrIndex, Graph, Symmetry, VertexName};

/// An immutable, simple, undirected graph whose vertices are numbered from 0. Any number of threads
/// may use one at once. It keeps the ordering that its first search works out, for later ones.
pub struct kplex_graph(pub(super) Graph);

/// Flag: both CSR arrays count from 1. Results still count from 0.
pub const KPLEX_ONE_BASED: u32 = 1;
/// Flag: an arc in either direction makes an edge.
pub const KPLEX_EITHER_DIRECTION: u32 = 2;
/// Flag: only arcs in both directions make an edge; others are dropped.
pub const KPLEX_MUTUAL_ONLY: u32 = 4;
/// Flag, for a builder: an arc without its reverse is an error, as it is in CSR arrays.
pub const KPLEX_SYMMETRIC: u32 = 8;

/// Checks `flags`, of which only those in `known` may be set.
pub fn symmetry(flags: u32, known: u32) -> Result<Option<Symmetry>> {
    if flags & !known != 0 {
        return Err(Error::argument(format!(
            "flags is {flags:#x}, of which {:#x} is unknown to this call",
            flags & !known
        )));
    }
    match flags & !KPLEX_ONE_BASED {
        0 => Ok(None),
        KPLEX_EITHER_DIRECTION => Ok(Some(Symmetry::Either)),
        KPLEX_MUTUAL_ONLY => Ok(Some(Symmetry::Mutual)),
        KPLEX_SYMMETRIC => Ok(Some(Symmetry::Required)),
        _ => Err(Error::argument(format!(
            "flags is {flags:#x}: KPLEX_EITHER_DIRECTION, KPLEX_MUTUAL_ONLY and KPLEX_SYMMETRIC exclude each other"
        ))),
    }
}

pub(super) unsafe fn from_csr<O: CsrIndex, N: CsrIndex>(
    vertex_count: i128,
    offsets: *const O,
    neighbors: *const N,
    neighbor_count: i128,
    weights: Option<&[f64]>,
    flags: u32,
) -> Result<kplex_graph> {
    let symmetry = symmetry(flags, KPLEX_ONE_BASED | KPLEX_EITHER_DIRECTION | KPLEX_MUTUAL_ONLY)?;
    if u32::try_from(vertex_count).is_err() {
        return Err(Error::argument(format!(
            "vertex_count is {vertex_count}, but must be from 0 to {}",
            u32::MAX
        )));
    }
    if vertex_count == 0 && neighbor_count == 0 && offsets.is_null() {
        return Graph::from_csr(&[0u32], &[0u32; 0]).map(kplex_graph);
    }
    let offsets = array(offsets, "offsets", vertex_count + 1, "vertex_count")?;
    let neighbors = array(neighbors, "neighbors", neighbor_count, "neighbor_count")?;
    // These calls have no way to limit the threads, so they start none.
    let csr = Csr::new(offsets, neighbors).symmetry(symmetry.unwrap_or(Symmetry::Required)).threads(1);
    let csr = weights.map_or(csr, |weights| csr.weights(weights));
    if flags & KPLEX_ONE_BASED != 0 { csr.one_based() } else { csr }.build().map(kplex_graph)
}

/// Makes a graph in which the neighbours of vertex v are `neighbors[offsets[v]]` up to, but not
/// including, `neighbors[offsets[v + 1]]`. `offsets` has `vertex_count + 1` entries.
///
/// The arrays are copied, and are the caller's again when the call returns. Rows may be unsorted;
/// loops and repeats are dropped. With `flags` 0, every arc must have its reverse. Free the graph
/// with `kplex_graph_free`. This call starts no thread and cannot be cancelled; a builder can do both.
///
/// Errors: `KPLEX_ERROR_INVALID_GRAPH` if the offsets decrease or disagree with `neighbor_count`,
/// a neighbour is out of range, or an arc lacks its reverse; `KPLEX_ERROR_INVALID_ARGUMENT` for
/// unknown flags; `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_from_csr(
    vertex_count: u32,
    offsets: *const u64,
    neighbors: *const u32,
    neighbor_count: u64,
    flags: u32,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        from_csr(vertex_count.into(), offsets, neighbors, neighbor_count.into(), None, flags)
    })
}

/// As `kplex_graph_from_csr`, for the 32-bit arrays of R and SciPy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_from_csr_i32(
    vertex_count: i32,
    offsets: *const i32,
    neighbors: *const i32,
    neighbor_count: i64,
    flags: u32,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        from_csr(vertex_count.into(), offsets, neighbors, neighbor_count.into(), None, flags)
    })
}

/// As `kplex_graph_from_csr`, for the 64-bit arrays of Julia and SciPy.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_from_csr_i64(
    vertex_count: i64,
    offsets: *const i64,
    neighbors: *const i64,
    neighbor_count: i64,
    flags: u32,
    graph: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(graph, "graph", error, || {
        from_csr(vertex_count.into(), offsets, neighbors, neighbor_count.into(), None, flags)
    })
}

/// Writes the graph as `kplex_graph_from_csr` takes it, with each row ascending. `offsets` needs room
/// for one entry more than there are vertices, and `neighbors` for two entries for each edge.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if a capacity is too small; nothing is then written.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_to_csr(
    graph: *const kplex_graph,
    offsets: *mut u64,
    offset_capacity: u64,
    neighbors: *mut u32,
    neighbor_capacity: u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let graph = &handle(graph, "graph")?.0;
        require_room(offsets, "offsets", offset_capacity, u64::from(graph.vertex_count()) + 1)?;
        require_room(neighbors, "neighbors", neighbor_capacity, 2 * graph.edge_count())?;
        let mut end = 0;
        offsets.write(0);
        for vertex in 0..graph.vertex_count() {
            for &neighbor in graph.neighbors(vertex) {
                neighbors.add(end).write(neighbor);
                end += 1;
            }
            offsets.add(vertex as usize + 1).write(end as u64);
        }
        Ok(())
    })
}

/// The number of vertices.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_vertex_count(
    graph: *const kplex_graph,
    count: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let count = output(count, "count", 0)?;
        handle(graph, "graph").map(|graph| *count = graph.0.vertex_count())
    })
}

/// The bytes that the graph holds, with room for the largest ordering that a search can leave with it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_memory(
    graph: *const kplex_graph,
    bytes: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let bytes = output(bytes, "bytes", 0)?;
        handle(graph, "graph").map(|graph| *bytes = graph.0.memory())
    })
}

/// The number of edges, each counted once.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_edge_count(
    graph: *const kplex_graph,
    count: *mut u64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let count = output(count, "count", 0)?;
        handle(graph, "graph").map(|graph| *count = graph.0.edge_count())
    })
}

/// Lends the `*count` neighbours of a vertex, ascending. They live until this graph handle is freed.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_neighbors(
    graph: *const kplex_graph,
    vertex: u32,
    neighbors: *mut *const u32,
    count: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let out = (output(neighbors, "neighbors", std::ptr::null())?, output(count, "count", 0)?);
        let graph = &handle(graph, "graph")?.0;
        graph.require_vertex(vertex, "the call")?;
        (*out.0, *out.1) = (graph.neighbors(vertex).as_ptr(), graph.neighbors(vertex).len());
        Ok(())
    })
}

/// Lends all the vertices' names in UTF-8, end to end and with no NUL between them. That of vertex v
/// ends at `(*ends)[v]`, and starts where the one before it ends. If all names are integers, both are
/// NULL, and `kplex_graph_ids` has them. They live until this graph handle is freed.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_names(
    graph: *const kplex_graph,
    text: *mut *const c_char,
    ends: *mut *const usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let out = (output(text, "text", std::ptr::null())?, output(ends, "ends", std::ptr::null())?);
        if let Some((text, ends)) = handle(graph, "graph")?.0.names() {
            (*out.0, *out.1) = (text.as_ptr().cast(), ends.as_ptr());
        }
        Ok(())
    })
}

/// Makes another handle to the same graph, for a caller that has numbered the vertices itself and has a key for
/// each. The `count` keys lie in `text` as `kplex_graph_names` lays names out, with an integer in decimal. They take
/// the place of the graph's names wherever those break a tie or make an id, so that its groups are those of a file of
/// the same named edges. Between equal keys, the vertices' numbers decide. The keys are copied, and the edges are not.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` unless there is one key for each vertex, and their ends ascend;
/// `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_with_keys(
    graph: *const kplex_graph,
    text: *const c_char,
    ends: *const usize,
    count: usize,
    keyed: *mut *mut kplex_graph,
    error: *mut *mut kplex_error,
) -> kplex_status {
    create(keyed, "keyed", error, || {
        handle(graph, "graph")?.0.with_keys(keys(text, ends, count)?).map(kplex_graph)
    })
}

pub(super) unsafe fn keys<'a>(
    text: *const c_char,
    ends: *const usize,
    count: usize,
) -> Result<impl Iterator<Item = &'a [u8]>> {
    let ends = array(ends, "ends", count as i128, "count")?;
    let text = array(text.cast::<u8>(), "text", ends.last().map_or(0, |&end| end as i128), "the last end")?;
    let keys = std::iter::zip([0].iter().chain(ends), ends).map(|(&start, &end)| text.get(start..end));
    match keys.clone().position(|key| key.is_none()) {
        Some(i) => Err(Error::argument(format!("the end of key {i} is out of order"))),
        None => Ok(keys.flatten()),
    }
}

/// Lends the caller's id for each vertex, ascending: `(*ids)[v]` is the id that a builder was given,
/// or for CSR arrays v itself, plus 1 with `KPLEX_ONE_BASED`. For a file or named edges, it is the
/// vertex's name if all names are integers, and otherwise v. The array lives until this graph handle
/// is freed.
///
/// Errors: `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_ids(
    graph: *const kplex_graph,
    ids: *mut *const i64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let ids = output(ids, "ids", std::ptr::null())?;
        handle(graph, "graph")?.0.ids().map(|lent| *ids = lent.as_ptr())
    })
}

/// The vertex that has the caller's `id`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT`, with `KPLEX_CAUSE_UNKNOWN_KEY`, if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_find_id(
    graph: *const kplex_graph,
    id: i64,
    vertex: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let vertex = output(vertex, "vertex", 0)?;
        handle(graph, "graph")?.0.find(&id.to_string()).map(|found| *vertex = found)
    })
}

/// Writes a vertex's name or id in UTF-8, as `snprintf` would: `*length` is its whole length, and at
/// most `capacity` bytes are written, of which the last is NUL. `name` may be NULL if that is 0.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if there is no such vertex.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_name(
    graph: *const kplex_graph,
    vertex: u32,
    name: *mut c_char,
    capacity: usize,
    length: *mut usize,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let (length, graph) = (output(length, "length", 0)?, &handle(graph, "graph")?.0);
        graph.require_vertex(vertex, "the call")?;
        let text: Cow<str> = match graph.name(vertex) {
            VertexName::Text(text) => text.into(),
            VertexName::Id(id) => id.to_string().into(),
        };
        *length = text.len();
        let Some(written) = capacity.checked_sub(1).map(|room| room.min(text.len())) else {
            return Ok(());
        };
        if name.is_null() {
            return Err(null("name"));
        }
        name.copy_from_nonoverlapping(text.as_ptr().cast(), written);
        name.add(written).write(0);
        Ok(())
    })
}

/// The vertex that `kplex_graph_name` calls `name`.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT`, with `KPLEX_CAUSE_UNKNOWN_KEY`, if there is none.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_find_name(
    graph: *const kplex_graph,
    name: *const c_char,
    vertex: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let vertex = output(vertex, "vertex", 0)?;
        handle(graph, "graph")?.0.find(string(name, "name")?).map(|found| *vertex = found)
    })
}

/// The largest d for which some subgraph has minimum degree d. No k-plex has more than d + k
/// vertices. Takes time linear in the size of the graph.
///
/// Errors: `KPLEX_ERROR_OUT_OF_MEMORY`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_degeneracy(
    graph: *const kplex_graph,
    degeneracy: *mut u32,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let degeneracy = output(degeneracy, "degeneracy", 0)?;
        handle(graph, "graph")?.0.degeneracy().map(|found| *degeneracy = found)
    })
}

/// Scores a set of `count` vertices, in any order. `*edges` are those within it, and `*density` is the
/// share of its pairs that are tied. `*conductance` is the edges that leave it, over the sum of the
/// degrees of its vertices or of all the others, whichever is less. 0 over 0 is 0.
///
/// Errors: `KPLEX_ERROR_INVALID_ARGUMENT` if it has a vertex twice or one that is out of range.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_score(
    graph: *const kplex_graph,
    members: *const u32,
    count: usize,
    edges: *mut u64,
    density: *mut f64,
    conductance: *mut f64,
    error: *mut *mut kplex_error,
) -> kplex_status {
    export(error, || {
        let out = (
            output(edges, "edges", 0)?,
            output(density, "density", 0.0)?,
            output(conductance, "conductance", 0.0)?,
        );
        let score = handle(graph, "graph")?.0.score(array(members, "members", count as i128, "count")?)?;
        (*out.0, *out.1, *out.2) = (score.edges, score.density, score.conductance);
        Ok(())
    })
}

/// Frees a graph. Cursors and jobs that use it keep it alive for as long as they need it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn kplex_graph_free(graph: *mut kplex_graph) {
    free(graph)
}
