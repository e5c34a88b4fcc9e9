//! A graph from edges that arrive in batches, between ids or between names.

use super::{Graph, IdEdges, NamedEdges, Symmetry};
use crate::control::{Bounds, Cancel, Control, Pace};
use crate::error::{Error, Result};
use crate::memory::Budget;

/// Collects edges between arbitrary ids, or between names. The vertices are the ids or names that
/// appear, numbered in ascending order. Loops and repeats are dropped.
///
/// ```
/// let mut builder = kplex::GraphBuilder::new();
/// builder.add_edges([(-7, 1 << 40), (1 << 40, 3)])?;
/// assert_eq!(builder.build()?.ids()?, [-7, 3, 1 << 40]);
/// # Ok::<(), kplex::Error>(())
/// ```
#[derive(Default)]
pub struct GraphBuilder {
    bounds: Bounds,
    mutual: bool,
    /// Absent until the first edge, so that the limits can still be set. After a failure it holds
    /// the error: a graph that lacks some of its edges must not be built.
    edges: Option<Result<Edges>>,
    memory: Budget,
}

enum Edges {
    Ids(IdEdges),
    Names(Box<NamedEdges>),
}

impl GraphBuilder {
    /// A builder for which an arc in either direction is an edge.
    pub fn new() -> Self {
        Self::default()
    }

    /// Keeps only the pairs that are given in both directions.
    pub fn mutual(&mut self, mutual: bool) -> &mut Self {
        self.mutual = mutual;
        self
    }

    /// Lets `token` cancel adding and building.
    pub fn cancel(&mut self, token: Option<&Cancel>) -> &mut Self {
        self.bounds.cancel = token.cloned();
        self
    }

    /// The most threads that build a large graph. 0, the default, is one for each core.
    ///
    /// # Errors
    /// If they are more than [`MAX_THREADS`](crate::MAX_THREADS).
    pub fn threads(&mut self, threads: usize) -> Result<&mut Self> {
        crate::threads::require_count(threads)?;
        self.bounds.threads = threads;
        Ok(self)
    }

    /// Limits the memory that the builder and the graph under construction hold together.
    ///
    /// # Errors
    /// If edges have been added already.
    pub fn memory_limit(&mut self, bytes: Option<usize>) -> Result<&mut Self> {
        if self.edges.is_some() {
            return Err(Error::argument("the memory limit must be set before edges are added"));
        }
        self.memory = Budget::new(bytes);
        Ok(self)
    }

    /// Adds a batch of edges.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds names. Every later call then fails in the
    /// same way.
    pub fn add_edges(&mut self, edges: impl IntoIterator<Item = (i64, i64)>) -> Result<()> {
        self.add(
            |memory| Edges::Ids(IdEdges::new(memory)),
            |store, pace| {
                let Edges::Ids(store) = store else { return Err(mixed()) };
                edges
                    .into_iter()
                    .try_for_each(|(from, to)| store.add(from, to, pace).and_then(|()| pace.tick(2)))
            },
        )
    }

    /// Adds a batch of edges between names, which [`Graph::name`] gives back. Names are equal only
    /// if their bytes are. They are ordered by their bytes, or as numbers if all are integers.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds ids. Every later call then fails in the
    /// same way.
    pub fn add_named_edges<S: AsRef<str>>(&mut self, edges: impl IntoIterator<Item = (S, S)>) -> Result<()> {
        self.add(
            |memory| Edges::Names(Box::new(NamedEdges::new(memory))),
            |store, pace| {
                let Edges::Names(store) = store else { return Err(mixed()) };
                edges.into_iter().try_for_each(|(from, to)| {
                    let pair = [store.intern(from.as_ref())?, store.intern(to.as_ref())?];
                    store.add(pair).and_then(|()| pace.tick(8))
                })
            },
        )
    }

    fn add(
        &mut self,
        new: impl FnOnce(&Budget) -> Edges,
        fill: impl FnOnce(&mut Edges, &mut Pace) -> Result<()>,
    ) -> Result<()> {
        let control = self.control();
        let state = self.edges.get_or_insert_with(|| Ok(new(&control.memory)));
        let store = state.as_mut().map_err(|error| error.clone())?;
        let added = control.check().and_then(|()| fill(store, &mut control.pace()));
        added.inspect_err(|error| *state = Err(error.clone()))
    }

    /// Makes the graph.
    ///
    /// # Errors
    /// If cancelled or out of memory, now or while edges were added.
    pub fn build(self) -> Result<Graph> {
        let control = self.control();
        self.build_under(&control)
    }

    pub(crate) fn control(&self) -> Control {
        let mut control = self.bounds.start();
        control.memory = self.memory.clone();
        control
    }

    pub(crate) fn build_under(self, control: &Control) -> Result<Graph> {
        let edges = self.edges.unwrap_or_else(|| Ok(Edges::Ids(IdEdges::new(&control.memory))))?;
        let symmetry = if self.mutual { Symmetry::Mutual } else { Symmetry::Either };
        control.check()?;
        match edges {
            Edges::Ids(edges) => edges.into_graph(symmetry, control),
            Edges::Names(edges) => edges.into_graph(symmetry, control),
        }
    }
}

fn mixed() -> Error {
    Error::argument("a builder takes edges between ids or between names, but not both")
}

impl std::fmt::Debug for GraphBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphBuilder").field("mutual", &self.mutual).finish_non_exhaustive()
    }
}
