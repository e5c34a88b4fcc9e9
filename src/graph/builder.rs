//! A graph from edges that arrive in batches, between ids or between names.

use super::uuids::UuidEdges;
use super::{Graph, IdEdges, NamedEdges, Projection, Symmetry, TwoMode};
use crate::control::{Bounds, Cancel, Control, Pace};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::options::search::THREADS;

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
    /// By default, either direction will do.
    symmetry: Option<Symmetry>,
    projection: Option<Projection>,
    /// Absent until the first edge, so that the limits can still be set. After a failure it holds
    /// the error: a graph that lacks some of its edges must not be built.
    edges: Option<Result<Edges>>,
    memory: Budget,
    /// Kept from one batch to the next, since a batch may be a single edge.
    adding: Option<Control>,
}

enum Edges {
    Ids(IdEdges),
    Names(Box<NamedEdges>),
    Uuids(UuidEdges),
    TwoMode(Box<TwoMode>),
}

impl GraphBuilder {
    /// A builder for which an arc in either direction is an edge.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what an arc without its reverse means.
    pub fn symmetry(&mut self, symmetry: Symmetry) -> &mut Self {
        self.symmetry = Some(symmetry);
        self
    }

    /// Lets `token` cancel adding and building.
    pub fn cancel(&mut self, token: Option<&Cancel>) -> &mut Self {
        (self.bounds.cancel, self.adding) = (token.cloned(), None);
        self
    }

    /// The most threads that build a large graph. 0, the default, is one for each processor.
    ///
    /// # Errors
    /// If they are more than [`MAX_THREADS`](crate::MAX_THREADS).
    pub fn threads(&mut self, threads: usize) -> Result<&mut Self> {
        THREADS.check(Some(threads))?;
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

    /// Takes each edge's source to be of a first mode, such as people, and its target of a second, such as
    /// events, whose ids or names stay apart. The graph's vertices are those of the first. Two are tied
    /// if they share at least `min_shared` of the second, not counting those of a degree above `max_degree`.
    ///
    /// Building fails at once if that could give more than 100 million edges, or with a `max_degree` a billion.
    ///
    /// # Errors
    /// If a number is 0, or edges have been added already.
    pub fn two_mode(&mut self, min_shared: u32, max_degree: Option<u32>) -> Result<&mut Self> {
        if self.edges.is_some() {
            return Err(Error::argument("two modes must be chosen before edges are added"));
        }
        self.projection = Some(Projection::new(min_shared, max_degree)?);
        Ok(self)
    }

    /// Adds a batch of edges.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds names. Every later call then fails in the
    /// same way.
    pub fn add_edges(&mut self, edges: impl IntoIterator<Item = (i64, i64)>) -> Result<()> {
        if self.projection.is_some() {
            return self
                .add_named_edges(edges.into_iter().map(|(from, to)| (from.to_string(), to.to_string())));
        }
        self.add_ids(edges, |store, (from, to), pace| store.add(from, to, pace))
    }

    /// Adds vertices that need have no edge. Those that are there already make no difference.
    ///
    /// # Errors
    /// As [`add_edges`](Self::add_edges).
    pub fn add_vertices(&mut self, ids: impl IntoIterator<Item = i64>) -> Result<()> {
        if self.projection.is_some() {
            return self.add_named_vertices(ids.into_iter().map(|id| id.to_string()));
        }
        self.add_ids(ids, IdEdges::add_vertex)
    }

    /// Adds a batch of edges between names, which [`Graph::name`] gives back. Names are equal only
    /// if their bytes are. They are ordered by their bytes, or as numbers if all are integers.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds ids. Every later call then fails in the
    /// same way.
    pub fn add_named_edges<S: AsRef<str>>(&mut self, edges: impl IntoIterator<Item = (S, S)>) -> Result<()> {
        self.add_names(edges, |store, (from, to)| match store {
            Edges::Names(store) => store.add_names(from.as_ref(), to.as_ref()),
            Edges::TwoMode(store) => store.add(from.as_ref(), to.as_ref()),
            _ => Err(mixed()),
        })
    }

    /// Adds named vertices that need have no edge.
    ///
    /// # Errors
    /// As [`add_named_edges`](Self::add_named_edges).
    pub fn add_named_vertices(&mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<()> {
        self.add_names(names, |store, name| match store {
            Edges::Names(store) => store.intern(name.as_ref()).map(drop),
            Edges::TwoMode(store) => store.people.intern(name.as_ref()).map(drop),
            _ => Err(mixed()),
        })
    }

    /// The graph is that of their names in lower case, with hyphens.
    pub(crate) fn add_uuid_edges(&mut self, mut edges: impl Iterator<Item = (u128, u128)>) -> Result<()> {
        self.add(
            |memory| Edges::Uuids(UuidEdges::new(memory)),
            |store, pace| {
                let Edges::Uuids(store) = store else {
                    return Err(Error::argument("a builder that has ids, names or two modes takes no UUIDs"));
                };
                edges.try_for_each(|(from, to)| store.add(from, to).and_then(|()| pace.tick(4)))
            },
        )
    }

    fn add_ids<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        add: impl Fn(&mut IdEdges, T, &mut Pace) -> Result<()>,
    ) -> Result<()> {
        self.add(
            |memory| Edges::Ids(IdEdges::new(memory)),
            |store, pace| {
                let Edges::Ids(store) = store else { return Err(mixed()) };
                items.into_iter().try_for_each(|item| add(store, item, pace).and_then(|()| pace.tick(2)))
            },
        )
    }

    fn add_names<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        add: impl Fn(&mut Edges, T) -> Result<()>,
    ) -> Result<()> {
        self.add(
            |memory| Edges::Names(Box::new(NamedEdges::new(memory))),
            |store, pace| {
                let (Edges::Names(_) | Edges::TwoMode(_)) = store else { return Err(mixed()) };
                items.into_iter().try_for_each(|item| add(store, item).and_then(|()| pace.tick(8)))
            },
        )
    }

    fn add(
        &mut self,
        new: impl FnOnce(&Budget) -> Edges,
        fill: impl FnOnce(&mut Edges, &mut Pace) -> Result<()>,
    ) -> Result<()> {
        if self.adding.is_none() {
            self.adding = Some(self.control());
        }
        let control = self.adding.as_ref().expect("it has just been set");
        let state = self.edges.get_or_insert_with(|| match self.projection {
            Some(projection) => Ok(Edges::TwoMode(Box::new(TwoMode::new(projection, &control.memory)))),
            None => Ok(new(&control.memory)),
        });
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
        let symmetry = self.symmetry.unwrap_or(Symmetry::Either);
        control.check()?;
        match edges {
            Edges::Ids(edges) => edges.into_graph(symmetry, control),
            Edges::Names(edges) => edges.into_graph(symmetry, control),
            Edges::Uuids(edges) => edges.into_graph(symmetry, control),
            Edges::TwoMode(edges) => edges.project(control)?.0.into_graph(Symmetry::Either, control),
        }
    }
}

fn mixed() -> Error {
    Error::argument(
        "a builder takes edges between ids or between names, but not both, and no UUIDs with either",
    )
}

impl std::fmt::Debug for GraphBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphBuilder").field("symmetry", &self.symmetry).finish_non_exhaustive()
    }
}
