//! A graph from edges that arrive in batches, between ids or between names.

use super::{Collector, Graph, Key, Making, Repeats, Symmetry};
use crate::control::{Bounds, Cancel, Control};
use crate::error::{Error, Result};
use crate::memory::Budget;
use crate::options::search::THREADS;

/// Collects edges between arbitrary ids, or between names. The vertices are the ids or names that
/// appear, numbered in ascending order. Loops are dropped, and repeats merged.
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
    pub(crate) making: Making,
    /// Absent until the first edge, so that the limits can still be set. After a failure it holds
    /// the error: a graph that lacks some of its edges must not be built.
    ties: Option<Result<Box<Ties>>>,
    memory: Budget,
}

struct Ties {
    collector: Collector,
    /// Kept from one batch to the next, since a batch may be a single edge.
    control: Control,
    /// The forms that the keys of each side have had so far, as bits.
    forms: [u8; 2],
    count: u64,
}

impl GraphBuilder {
    /// A builder for which an arc in either direction is an edge.
    pub fn new() -> Self {
        Self::default()
    }

    /// Says what an arc without its reverse means. Unless that is [`Symmetry::Either`], each direction is weighed
    /// apart, and the edge weighs the lesser.
    pub fn symmetry(&mut self, symmetry: Symmetry) -> &mut Self {
        self.making.symmetry = symmetry;
        self
    }

    /// Says how the ties of one pair make its weight. A tie without a weight weighs 1.
    pub fn repeats(&mut self, repeats: Repeats) -> &mut Self {
        self.making.repeats = repeats;
        self
    }

    /// Lets each tie weigh its absolute value.
    pub fn absolute(&mut self, absolute: bool) -> &mut Self {
        self.making.absolute = absolute;
        self
    }

    /// Drops the pairs that weigh less than this. Without it, those that weigh 0 or less are dropped. Their ends are
    /// still vertices.
    pub fn min_weight(&mut self, min_weight: impl Into<Option<f64>>) -> &mut Self {
        self.making.min_weight = min_weight.into();
        self
    }

    /// Lets `token` cancel adding and building.
    pub fn cancel(&mut self, token: Option<&Cancel>) -> &mut Self {
        self.bounds.cancel = token.cloned();
        self.renew_control()
    }

    /// The most threads that build a large graph. 0, the default, is one for each processor.
    ///
    /// # Errors
    /// If they are more than [`MAX_THREADS`](crate::MAX_THREADS).
    pub fn threads(&mut self, threads: usize) -> Result<&mut Self> {
        THREADS.check(Some(threads))?;
        self.bounds.threads = threads;
        Ok(self.renew_control())
    }

    fn renew_control(&mut self) -> &mut Self {
        let control = self.control();
        self.ties.iter_mut().flatten().zip([control]).for_each(|(ties, control)| ties.control = control);
        self
    }

    /// Limits the memory that the builder and the graph under construction hold together.
    ///
    /// # Errors
    /// If edges have been added already.
    pub fn memory_limit(&mut self, bytes: Option<usize>) -> Result<&mut Self> {
        self.require_no_edges("the memory limit must be set")?;
        self.memory = Budget::new(bytes);
        Ok(self)
    }

    /// Takes each edge's source to be of a first mode, such as people, and its target to be an item of a second, such as
    /// events. Their ids or names stay apart. The graph's vertices are those of the first. Two are tied if they
    /// share at least `min_shared` items, not counting those of a degree above `max_degree`.
    ///
    /// Building fails at once if a few popular items could give far too many edges.
    ///
    /// # Errors
    /// If a number is 0, or edges have been added already.
    pub fn two_mode(&mut self, min_shared: u32, max_degree: Option<u32>) -> Result<&mut Self> {
        self.require_no_edges("two modes must be chosen")?;
        let making = Making { two_mode: true, min_shared: Some(min_shared), max_degree, ..self.making };
        making.validate().map(|()| self.making = making).map(|()| self)
    }

    pub(crate) fn require_no_edges(&self, what: &str) -> Result<()> {
        self.ties.as_ref().map_or(Ok(()), |_| Err(Error::argument(format!("{what} before edges are added"))))
    }

    /// Adds a batch of edges.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds names. Every later call then fails in the
    /// same way.
    pub fn add_edges(&mut self, edges: impl IntoIterator<Item = (i64, i64)>) -> Result<()> {
        self.add_each(edges, |ties, (from, to)| ties.add([from, to].map(Key::Id), None))
    }

    /// Adds a batch of edges that have weights.
    ///
    /// # Errors
    /// As [`add_edges`](Self::add_edges), and if a weight is not finite.
    pub fn add_weighted_edges(&mut self, edges: impl IntoIterator<Item = (i64, i64, f64)>) -> Result<()> {
        self.add_each(edges, |ties, (from, to, weight)| ties.add([from, to].map(Key::Id), Some(weight)))
    }

    /// Adds vertices that need have no edge. Those that are there already make no difference.
    ///
    /// # Errors
    /// As [`add_edges`](Self::add_edges).
    pub fn add_vertices(&mut self, ids: impl IntoIterator<Item = i64>) -> Result<()> {
        self.add_each(ids, |ties, id| ties.add_vertex(Key::Id(id)))
    }

    /// Adds a batch of edges between names, which [`Graph::name`] gives back. Names are equal only
    /// if their bytes are. They are ordered by their bytes, or as numbers if all are integers.
    ///
    /// # Errors
    /// If cancelled, out of memory, or the builder holds ids. Every later call then fails in the
    /// same way.
    pub fn add_named_edges<S: AsRef<str>>(&mut self, edges: impl IntoIterator<Item = (S, S)>) -> Result<()> {
        self.add_each(edges, |ties, (from, to)| ties.add([name(&from), name(&to)], None))
    }

    /// Adds a batch of edges between names that have weights.
    ///
    /// # Errors
    /// As [`add_named_edges`](Self::add_named_edges), and if a weight is not finite.
    pub fn add_weighted_named_edges<S: AsRef<str>>(
        &mut self,
        edges: impl IntoIterator<Item = (S, S, f64)>,
    ) -> Result<()> {
        self.add_each(edges, |ties, (from, to, weight)| ties.add([name(&from), name(&to)], Some(weight)))
    }

    /// Adds named vertices that need have no edge.
    ///
    /// # Errors
    /// As [`add_named_edges`](Self::add_named_edges).
    pub fn add_named_vertices(&mut self, names: impl IntoIterator<Item: AsRef<str>>) -> Result<()> {
        self.add_each(names, |ties, vertex| ties.add_vertex(name(&vertex)))
    }

    #[inline]
    pub(crate) fn add_keys<'k>(
        &mut self,
        edges: impl IntoIterator<Item = ([Key<'k>; 2], Option<f64>)>,
    ) -> Result<()> {
        self.add_each(edges, |ties, (ends, weight)| ties.add(ends, weight))
    }

    #[inline]
    fn add_each<T>(
        &mut self,
        items: impl IntoIterator<Item = T>,
        add: impl Fn(&mut Ties, T) -> Result<()>,
    ) -> Result<()> {
        if self.ties.is_none() {
            let collector = Collector::new(self.making, &self.memory);
            self.ties =
                Some(Ok(Box::new(Ties { collector, control: self.control(), forms: [0; 2], count: 0 })));
        }
        let state = self.ties.as_mut().expect("it has just been set");
        let ties = state.as_mut().map_err(|error| error.clone())?;
        let added =
            ties.control.check().and_then(|()| items.into_iter().try_for_each(|item| add(ties, item)));
        added.inspect_err(|error| *state = Err(error.clone()))
    }

    /// Makes the graph.
    ///
    /// # Errors
    /// If cancelled or out of memory, now or while edges were added; or if an option needs weights, and there are none.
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
        let mut collector = match self.ties {
            Some(ties) => ties?.collector,
            None => Collector::new(self.making, &control.memory),
        };
        collector.making = self.making;
        control.check().and_then(|()| collector.finish(control))
    }
}

fn name(text: &impl AsRef<str>) -> Key<'_> {
    Key::Name(text.as_ref().as_bytes())
}

impl Ties {
    #[inline]
    fn add(&mut self, ends: [Key; 2], weight: Option<f64>) -> Result<()> {
        (0..2).try_for_each(|side| self.admit(side, ends[side]))?;
        if let Some(weight) = weight.filter(|weight| !weight.is_finite()) {
            return Err(no_weight(ends, weight));
        }
        self.collector.add(ends, weight, &self.control)
    }

    fn add_vertex(&mut self, key: Key) -> Result<()> {
        self.admit(0, key).and_then(|()| self.collector.add_vertex(key, &self.control))
    }

    /// A caller that gives 7 and "7" may well mean two vertices.
    #[inline]
    fn admit(&mut self, side: usize, key: Key) -> Result<()> {
        let forms = &mut self.forms[side & usize::from(self.collector.making.two_mode)];
        *forms |= match key {
            Key::Id(_) | Key::Huge(_) => 1,
            Key::Uuid(_) => 2,
            Key::Name(_) => 4,
        };
        self.count += 1;
        match forms.is_power_of_two() {
            true if self.count.is_multiple_of(1 << 12) => self.control.check_all(),
            true => Ok(()),
            false => Err(Error::argument(
                "a builder takes edges between ids or between names, but not both, and no UUIDs with either",
            )),
        }
    }
}

#[cold]
fn no_weight(ends: [Key; 2], weight: f64) -> Error {
    let [from, to] = ends.map(Key::shown);
    let ids = ends.map(|end| if let Key::Id(id) = end { id } else { 0 });
    Error::graph(format!(
        "the tie from {from:.60} to {to:.60} weighs {weight}, but a weight must be a finite number"
    ))
    .because(crate::Cause::Weight { from: ids[0], to: ids[1] })
}

impl std::fmt::Debug for GraphBuilder {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("GraphBuilder").field("making", &self.making).finish_non_exhaustive()
    }
}
