//! A graph from the caller's compressed sparse rows.

use std::ops::Range;

use super::assemble::{Dealt, Shape};
use super::collector::weighted;
use super::merge::Sorted;
use super::names::Labels;
use super::{Graph, Making, Shared, Symmetry};
use crate::control::{Bounds, Cancel, Control};
use crate::error::{Error, Result};

/// An integer type that CSR arrays may hold: `u32`, `u64`, `usize`, `i32` or `i64`.
pub trait CsrIndex: sealed::Widen {}

mod sealed {
    pub trait Widen: Copy + Sync + std::fmt::Display {
        /// The value, or a number past every limit if it is negative.
        fn widen(self) -> u64;
    }
}

macro_rules! csr_index {
    ($($type:ty),+) => {$(
        impl CsrIndex for $type {}
        impl sealed::Widen for $type {
            #[inline]
            fn widen(self) -> u64 {
                u64::try_from(self).unwrap_or(u64::MAX)
            }
        }
    )+};
}
csr_index!(u32, u64, usize, i32, i64);

/// Borrowed CSR arrays, and how to read them: the neighbours of vertex `v` are
/// `neighbors[offsets[v]..offsets[v + 1]]`.
///
/// Rows may be unsorted; loops and repeats are dropped.
///
/// ```
/// use kplex::{Csr, Symmetry};
/// // The upper triangle of a triangle, counted from 1 as Julia does.
/// let graph = Csr::new(&[1, 3, 4, 4], &[2, 3, 3]).one_based().symmetry(Symmetry::Either).build()?;
/// assert_eq!(graph.edge_count(), 3);
/// # Ok::<(), kplex::Error>(())
/// ```
#[derive(Clone, Copy, Debug)]
#[must_use]
pub struct Csr<'a, O, N> {
    offsets: &'a [O],
    neighbors: &'a [N],
    weights: Option<&'a [f64]>,
    base: u32,
    symmetry: Symmetry,
    threads: usize,
    cancel: Option<&'a Cancel>,
}

impl<'a, O: CsrIndex, N: CsrIndex> Csr<'a, O, N> {
    /// Zero-based arrays in which every arc must have its reverse.
    pub fn new(offsets: &'a [O], neighbors: &'a [N]) -> Self {
        Self {
            offsets,
            neighbors,
            weights: None,
            base: 0,
            symmetry: Symmetry::Required,
            threads: 0,
            cancel: None,
        }
    }

    /// Both arrays count from 1. Results still count from 0; [`Graph::ids`] maps them back.
    pub fn one_based(self) -> Self {
        Self { base: 1, ..self }
    }

    /// A weight for each entry of `neighbors`. An arc that weighs 0 or less is none. An edge weighs the greater of its
    /// arcs with [`Symmetry::Either`], and otherwise the lesser.
    pub fn weights(self, weights: &'a [f64]) -> Self {
        Self { weights: Some(weights), ..self }
    }

    /// Says what an arc without its reverse means.
    pub fn symmetry(self, symmetry: Symmetry) -> Self {
        Self { symmetry, ..self }
    }

    /// The most threads that build a large graph. 0, the default, is one for each processor.
    pub fn threads(self, threads: usize) -> Self {
        Self { threads, ..self }
    }

    /// Lets `token` cancel the building.
    pub fn cancel(self, token: impl Into<Option<&'a Cancel>>) -> Self {
        Self { cancel: token.into(), ..self }
    }

    /// Copies and validates the arrays.
    ///
    /// # Errors
    /// [`InvalidGraph`](crate::ErrorKind::InvalidGraph), naming the entry at fault; or if cancelled, out
    /// of memory, or given too many threads.
    pub fn build(self) -> Result<Graph> {
        crate::options::search::THREADS.check(Some(self.threads))?;
        let control =
            Bounds { threads: self.threads, cancel: self.cancel.cloned(), ..Bounds::default() }.start();
        control.check()?;
        self.check_offsets()?;
        self.check_neighbors(&control)?;
        let (vertex_count, arc_count) = ((self.offsets.len() - 1) as u32, self.neighbors.len());
        let labels = Labels::CountedFrom(self.base.into());
        if let Some(weights) = self.weights {
            self.check_weights(weights)?;
            let ties = self.arcs(0..arc_count).flatten().zip(weights.iter().copied());
            let making = Making { symmetry: self.symmetry, ..Making::default() };
            let merged = Sorted::new(ties, vertex_count, making, &control)?.merge(&control)?;
            return weighted(merged, vertex_count, labels, None, vec![], &control);
        }
        let shape = Shape { vertex_count, arc_count, symmetry: self.symmetry, placeholders: 0 };
        let (adjacency, dropped) =
            Dealt::new(shape, |range| self.arcs(range), &control)?.assemble(&labels, &control)?;
        Ok(Graph::new(Shared::new(adjacency, dropped, labels.into())))
    }

    fn check_weights(&self, weights: &[f64]) -> Result<()> {
        let fault = match (weights.len(), weights.iter().position(|weight| !weight.is_finite())) {
            (len, _) if len != self.neighbors.len() => {
                format!("there are {len} weights for {} neighbors", self.neighbors.len())
            }
            (_, Some(i)) => format!("weights[{i}] is {}, but must be a finite number", weights[i]),
            _ => return Ok(()),
        };
        Err(Error::graph(fault))
    }

    /// The arcs of each row that starts within the range.
    fn arcs(
        self,
        range: Range<usize>,
    ) -> impl Iterator<Item = impl ExactSizeIterator<Item = [u32; 2]> + Clone> + Clone {
        let base = u64::from(self.base);
        let offset = move |offset: &O| (offset.widen() - base) as usize;
        let [first, end] =
            [range.start, range.end].map(|at| self.offsets.partition_point(|start| offset(start) < at));
        (first..end).map(move |from| {
            let row = &self.neighbors[offset(&self.offsets[from])..offset(&self.offsets[from + 1])];
            row.iter().map(move |to| [from as u32, (to.widen() - base) as u32])
        })
    }

    fn check_offsets(&self) -> Result<()> {
        let (offsets, base, neighbor_count) = (self.offsets, self.base, self.neighbors.len());
        let fail = |message: String| Err(Error::graph(message));
        let Some(last) = offsets.len().checked_sub(1) else {
            return fail("offsets is empty: it needs one entry more than there are vertices".into());
        };
        if u32::try_from(last).is_err() {
            return fail(format!("offsets describes {last} vertices; the limit is {}", u32::MAX));
        }
        if offsets[0].widen() != u64::from(base) {
            return fail(format!("offsets[0] is {}, but must be {base}", offsets[0]));
        }
        let end = neighbor_count as u64 + u64::from(base);
        for (i, pair) in (1usize..).zip(offsets.windows(2)) {
            let (before, offset): (O, O) = (pair[0], pair[1]);
            if offset.widen() < before.widen() {
                return fail(format!("offsets[{i}] is {offset}, less than the {before} before it"));
            }
            if offset.widen() > end {
                let range = format!("{base} to {end}, as neighbor_count is {neighbor_count}");
                return fail(format!("offsets[{i}] is {offset}, outside the range {range}"));
            }
        }
        if offsets[last].widen() != end {
            let offset = offsets[last];
            return fail(format!(
                "offsets[{last}] is {offset}, but must be {end}, as neighbor_count is {neighbor_count}"
            ));
        }
        Ok(())
    }

    fn check_neighbors(&self, control: &Control) -> Result<()> {
        let (vertex_count, base) = (self.offsets.len() as u64 - 1, u64::from(self.base));
        let is_stray = |vertex: &N| vertex.widen().wrapping_sub(base) >= vertex_count;
        let (mut has_stray, mut pace) = (false, control.pace());
        pace.each(self.neighbors, |vertex| has_stray |= is_stray(&vertex))?;
        match self.neighbors.iter().take_while(|_| has_stray).position(is_stray) {
            None => Ok(()),
            Some(i) => Err(Error::graph(format!(
                "neighbors[{i}] is {}, out of range: vertex_count is {vertex_count} and vertices count from {base}",
                self.neighbors[i]
            ))),
        }
    }
}

impl Graph {
    /// Copies zero-based CSR arrays in which every arc has its reverse. [`Csr`] has the options.
    ///
    /// # Errors
    /// As [`Csr::build`].
    pub fn from_csr(offsets: &[impl CsrIndex], neighbors: &[impl CsrIndex]) -> Result<Self> {
        Csr::new(offsets, neighbors).build()
    }
}
