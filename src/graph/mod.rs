//! The graph: how it is built and validated, what its vertices are called, and its degeneracy order.

mod adjacency;
mod arcs;
mod assemble;
mod buckets;
mod builder;
mod collector;
mod csr;
mod extras;
mod interner;
mod keys;
mod making;
mod merge;
mod name_table;
mod names;
mod numbering;
mod order;
mod peel;
mod rows;
mod subgraph;
mod two_mode;
mod weights;

use std::sync::{Arc, OnceLock};
use std::time::Duration;

use parking_lot::Mutex;

pub(crate) use adjacency::Adjacency;
pub use adjacency::{Dropped, Symmetry};
pub use builder::GraphBuilder;
pub(crate) use collector::Collector;
pub use csr::{Csr, CsrIndex};
pub(crate) use interner::Interner;
pub(crate) use keys::{KeyType, Precedence};
pub(crate) use making::Making;
pub use making::Repeats;
pub(crate) use name_table::NameTable;
pub use names::VertexName;
pub(crate) use names::integer;
pub(crate) use numbering::{Key, Kind};
pub(crate) use order::Peeled;
pub(crate) use rows::for_each_shared;
pub(crate) use subgraph::Subgraph;
pub(crate) use weights::as_written;

use crate::control::Control;
use crate::error::{Cause, Error, Result};
use crate::memory::Budget;
use keys::Keys;
use names::Labels;

/// An immutable, simple, undirected graph whose vertices are numbered from 0.
///
/// A clone is another handle to the same graph. Any number of searches may share one.
#[derive(Clone)]
pub struct Graph {
    shared: Arc<Shared>,
    keys: Arc<Keys>,
    item_keys: Arc<Keys>,
}

struct Shared {
    adjacency: Adjacency,
    dropped: Dropped,
    labels: Arc<Labels>,
    weights: Option<weights::Weights>,
    items: Option<Arc<two_mode::Items>>,
    /// What there is to tell of its making, beside the counts.
    notes: Vec<String>,
    /// The ids as an array, for labels that do not hold one.
    ids: OnceLock<Vec<i64>>,
    /// The largest peeled graph that has been put in order. Every smaller one is a suffix of it.
    peeled: Mutex<Option<Peeled>>,
}

impl Shared {
    fn new(adjacency: Adjacency, dropped: Dropped, labels: Arc<Labels>) -> Self {
        let (weights, items, notes, ids, peeled) = Default::default();
        Self { adjacency, dropped, labels, weights, items, notes, ids, peeled }
    }
}

impl Graph {
    fn new(shared: Shared) -> Self {
        Self { shared: Arc::new(shared), keys: Arc::default(), item_keys: Arc::default() }
    }

    /// The number of vertices.
    pub fn vertex_count(&self) -> u32 {
        self.shared.adjacency.vertex_count()
    }

    /// The number of edges, each counted once.
    pub fn edge_count(&self) -> u64 {
        self.shared.adjacency.arc_count() as u64 / 2
    }

    /// The most bytes that it comes to hold: with its ids as an array, and all of it put in order.
    pub(crate) fn memory(&self) -> u64 {
        let vertices = u64::from(self.vertex_count());
        let adjacency = 8 * (vertices + 1) + 8 * self.edge_count();
        let Shared { labels, weights, items, .. } = &*self.shared;
        let weights = weights.as_ref().map_or(0, |_| 8 * self.edge_count() + 16 * vertices);
        let names = labels.memory(self.vertex_count()) + self.keys.memory(vertices);
        2 * adjacency + 8 * vertices + names + weights + items.as_ref().map_or(0, |items| items.memory())
    }

    /// The neighbours of a vertex, ascending.
    ///
    /// # Panics
    /// If there is no such vertex.
    pub fn neighbors(&self, vertex: u32) -> &[u32] {
        self.shared.adjacency.row(vertex)
    }

    /// What was dropped or merged to make the input a simple, undirected graph.
    pub fn dropped(&self) -> Dropped {
        self.shared.dropped
    }

    /// They name options as [`Spelling`](crate::Spelling) takes them.
    pub(crate) fn notes(&self) -> &[String] {
        &self.shared.notes
    }

    /// What the input called a vertex.
    ///
    /// # Panics
    /// If there is no such vertex.
    #[inline]
    pub fn name(&self, vertex: u32) -> VertexName<'_> {
        assert!(vertex < self.vertex_count(), "vertex {vertex} is out of range");
        self.shared.labels.name(vertex)
    }

    /// The vertex whose [`name`](Self::name) prints as `name`.
    ///
    /// # Errors
    /// If there is none.
    pub fn find(&self, name: &str) -> Result<u32> {
        let found = self.shared.labels.find(name).filter(|&vertex| vertex < self.vertex_count());
        found.ok_or_else(|| {
            Error::argument(format!("the graph has no vertex named {name:?}"))
                .because(Cause::UnknownKey(name.into()))
        })
    }

    /// The names end to end, and where each ends, unless the vertices have integer ids.
    pub(crate) fn names(&self) -> Option<(&[u8], &[usize])> {
        let Labels::Names(names) = &*self.shared.labels else { return None };
        Some((&names.text, &names.ends))
    }

    /// `None` if the vertices have integer ids.
    #[inline]
    pub(crate) fn name_bytes(&self, vertex: u32) -> Option<&[u8]> {
        let Labels::Names(names) = &*self.shared.labels else { return None };
        Some(names.bytes(vertex))
    }

    /// The caller's integer id for each vertex, ascending. Vertices that are named by text have
    /// their own numbers as ids.
    ///
    /// # Errors
    /// If the array has to be made, and memory runs out.
    pub fn ids(&self) -> Result<&[i64]> {
        if let Labels::Ids(ids) = &*self.shared.labels {
            return Ok(ids);
        }
        if let Some(ids) = self.shared.ids.get() {
            return Ok(ids);
        }
        let ids = Budget::default().collect((0..self.vertex_count()).map(|v| self.shared.labels.id(v)))?;
        Ok(self.shared.ids.get_or_init(|| ids.into_vec()))
    }

    /// The largest d for which some subgraph has minimum degree d. No k-plex has more than d + k
    /// vertices. Takes time linear in the size of the graph, on all processors.
    ///
    /// # Errors
    /// If memory runs out.
    pub fn degeneracy(&self) -> Result<u32> {
        self.degeneracy_under(&Control::default())
    }

    pub(crate) fn degeneracy_under(&self, control: &Control) -> Result<u32> {
        control.check()?;
        let (_, starts) = peel::Peeler::new(&self.shared.adjacency, 0, control)?.peel()?;
        Ok(starts.len().saturating_sub(1) as u32)
    }

    /// The `min_degree`-core in degeneracy order, kept for later queries.
    pub(crate) fn peeled(&self, min_degree: u32, control: &Control) -> Result<Peeled> {
        // Concurrent queries wait for one ordering, but must still notice their own cancel.
        let mut kept = loop {
            control.check()?;
            if let Some(kept) = self.shared.peeled.try_lock_for(Duration::from_millis(1)) {
                break kept;
            }
        };
        if let Some(peeled) = kept.as_ref().and_then(|peeled| peeled.inner(min_degree)) {
            return Ok(peeled);
        }
        *kept = None;
        Ok(kept.insert(Peeled::new(&self.shared.adjacency, min_degree, |vertex| vertex, control)?).clone())
    }

    pub(crate) fn require_vertex(&self, vertex: u32, argument: impl std::fmt::Display) -> Result<()> {
        match self.vertex_count() {
            count if vertex < count => Ok(()),
            count => Err(Error::argument(format!(
                "{argument} has vertex {vertex}, but the graph has only {count}, counted from 0"
            ))),
        }
    }
}

impl std::fmt::Debug for Graph {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "Graph({} vertices, {} edges)", self.vertex_count(), self.edge_count())
    }
}
