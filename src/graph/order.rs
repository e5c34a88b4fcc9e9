//! Peeled graphs and the degeneracy order.
//!
//! Every member of a k-plex of q vertices has q − k neighbours in it, so the search needs only the
//! (q − k)-core, which is called the *peeled* graph here. Removing a vertex of least degree again and again puts it in an order in
//! which no vertex has more later neighbours than the degeneracy.

use std::sync::Arc;

use super::buckets::take;
use super::peel::Peeler;
use super::{Adjacency, Precedence, rows};
use crate::control::Control;
use crate::error::Result;
use crate::lanes::prefetch;
use crate::memory::Buffer;

/// A peeled graph, with its vertices renumbered in degeneracy order.
///
/// The order of a peeled graph depends on the graph alone, and not on whether it was cut from a larger one.
#[derive(Clone)]
pub struct Peeled {
    ordered: Arc<Ordered>,
    /// The vertices before this one belong only to larger peeled graphs.
    first: u32,
}

struct Ordered {
    adjacency: Adjacency,
    /// How many of each vertex's neighbours come before it.
    earlier: Vec<u32>,
    /// Each vertex's number in the whole graph.
    originals: Vec<u32>,
    min_degree: u32,
    /// Where the peeled graphs of `min_degree`, `min_degree + 1` and so on begin.
    starts: Vec<u32>,
}

impl Peeled {
    /// `original` gives the number in the whole graph of a vertex of this one.
    pub(super) fn new(
        graph: &Adjacency,
        min_degree: u32,
        original: impl Fn(u32) -> u32,
        control: &Control,
    ) -> Result<Self> {
        let mut peeler = Peeler::new(graph, min_degree, control)?;
        let degrees = peeler.degrees()?;
        let (mut order, starts) = peeler.peel()?;
        let (adjacency, earlier) = renumber(graph, &order, degrees, control)?;
        control.pace().update(&mut order, original)?;
        let ordered = Ordered {
            adjacency,
            earlier,
            originals: order.into_vec(),
            min_degree,
            starts: starts.into_vec(),
        };
        Ok(Self { ordered: Arc::new(ordered), first: 0 })
    }

    /// The same vertices in another order, in which one may have any number of later neighbours.
    pub fn reordered(&self, precedence: Precedence, control: &Control) -> Result<Self> {
        let (memory, mut pace) = (&control.memory, control.pace());
        let mut order = memory.collect(self.vertices())?;
        precedence.sort(&mut order, |vertex| self.original(vertex), &mut pace)?;
        let mut degrees = memory.zeroed::<u32>(self.vertices().end as usize)?;
        pace.each_of(self.vertices(), |vertex| {
            degrees[vertex as usize] = self.neighbors(vertex).len() as u32
        })?;
        let (adjacency, earlier) = renumber(&self.ordered.adjacency, &order, degrees, control)?;
        pace.update(&mut order, |vertex| self.original(vertex))?;
        let (originals, min_degree) = (order.into_vec(), u32::MAX);
        let ordered = Ordered { adjacency, earlier, originals, min_degree, starts: vec![] };
        Ok(Self { ordered: Arc::new(ordered), first: 0 })
    }

    /// The `min_degree`-core, if it lies within what has been ordered.
    pub fn inner(&self, min_degree: u32) -> Option<Self> {
        let level = min_degree.checked_sub(self.ordered.min_degree)?;
        let first = self.ordered.starts.get(level as usize).copied().unwrap_or(self.vertices().end);
        Some(Self { ordered: self.ordered.clone(), first })
    }

    #[inline(always)]
    pub fn vertices(&self) -> std::ops::Range<u32> {
        self.first..self.ordered.adjacency.vertex_count()
    }

    #[inline(always)]
    pub fn original(&self, vertex: u32) -> u32 {
        self.ordered.originals[vertex as usize]
    }

    /// Ascending, as are `earlier` and `later`.
    #[inline(always)]
    pub fn neighbors(&self, vertex: u32) -> &[u32] {
        self.within(self.ordered.adjacency.row(vertex))
    }

    #[inline(always)]
    pub fn earlier(&self, vertex: u32) -> &[u32] {
        self.within(&self.ordered.adjacency.row(vertex)[..self.ordered.earlier[vertex as usize] as usize])
    }

    #[inline(always)]
    pub fn later(&self, vertex: u32) -> &[u32] {
        &self.ordered.adjacency.row(vertex)[self.ordered.earlier[vertex as usize] as usize..]
    }

    /// Asks for what tells where the vertex's lists are.
    #[inline(always)]
    pub fn prefetch_place(&self, vertex: u32) {
        prefetch(&self.ordered.adjacency.offsets, vertex as usize);
        prefetch(&self.ordered.earlier, vertex as usize);
    }

    #[inline(always)]
    pub fn adjacent(&self, a: u32, b: u32) -> bool {
        self.later(a.min(b)).binary_search(&a.max(b)).is_ok()
    }

    #[inline(always)]
    fn within<'a>(&self, row: &'a [u32]) -> &'a [u32] {
        if self.first == 0 { row } else { &row[row.partition_point(|&vertex| vertex < self.first)..] }
    }
}

/// The subgraph on `order`, numbered by it, and each vertex's number of earlier neighbours.
fn renumber(
    graph: &Adjacency,
    order: &[u32],
    degrees: Buffer<u32>,
    control: &Control,
) -> Result<(Adjacency, Vec<u32>)> {
    const PIECE: usize = 256;
    let memory = &control.memory;
    let (mut offsets, mut arcs) = (memory.zeroed::<usize>(order.len() + 1)?, 0);
    // Each degree gives way to one more than the new number, so that outside the peeled graph it stays 0.
    let mut ranks = degrees;
    control.pace().each_of(
        order.iter().zip(&mut offsets[1..]).zip(1..=u32::MAX),
        |((&old, offset), rank)| {
            arcs += std::mem::replace(&mut ranks[old as usize], rank) as usize;
            *offset = arcs;
        },
    )?;
    let (mut neighbors, mut earlier) = (memory.zeroed::<u32>(arcs)?, memory.zeroed::<u32>(order.len())?);
    let mut free = &mut neighbors[..];
    let pieces = (0..order.len()).step_by(PIECE).zip(earlier.chunks_mut(PIECE)).map(|(first, earlier)| {
        let offsets = &offsets[first..=first + earlier.len()];
        (first, offsets, take(&mut free, offsets[earlier.len()] - offsets[0]), earlier)
    });
    control.share(arcs, pieces, |pieces, mut pace| {
        let ranks = &ranks[..];
        for (first, offsets, mut room, earlier) in pieces {
            // The ranks are looked up in a loop of their own, so that many are on their way at once.
            let mut len = 0;
            for (row, end) in graph.rows(&order[first..][..earlier.len()]).zip(&offsets[1..]) {
                let end = end - offsets[0];
                if row.len() == end - len {
                    room[len..end].copy_from_slice(row);
                } else {
                    pace.each(row, |old| {
                        if let Some(slot) = room[..end].get_mut(len) {
                            *slot = old;
                        }
                        len += usize::from(ranks[old as usize] != 0);
                    })?;
                }
                len = end;
            }
            pace.update(room, |old| ranks[old as usize] - 1)?;
            for ((new, earlier), ends) in (first..).zip(earlier).zip(offsets.windows(2)) {
                let row = take(&mut room, ends[1] - ends[0]);
                rows::sort(row, &mut pace)?;
                *earlier = row.partition_point(|&neighbor| (neighbor as usize) < new) as u32;
            }
        }
        Ok(())
    })?;
    Ok((Adjacency { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() }, earlier.into_vec()))
}

#[cfg(test)]
mod tests {
    use crate::control::{Bounds, Control};
    use crate::{Graph, GraphBuilder};

    use super::Peeled;

    fn skewed(vertices: u32, edges: usize, rng: &mut fastrand::Rng) -> Graph {
        let (mut builder, mut end) =
            (GraphBuilder::new(), || (rng.f64().powi(2) * f64::from(vertices)) as i64);
        builder.add_edges((0..edges).map(|_| (end(), end()))).unwrap();
        builder.build().unwrap()
    }

    fn peeled(graph: &Graph, min_degree: u32, control: &Control) -> Peeled {
        Peeled::new(&graph.shared.adjacency, min_degree, |vertex| vertex, control).unwrap()
    }

    fn rows(peeled: &Peeled) -> Vec<(u32, Vec<u32>, usize)> {
        let originals = |row: &[u32]| row.iter().map(|&vertex| peeled.original(vertex)).collect();
        let row = |vertex| {
            (peeled.original(vertex), originals(peeled.neighbors(vertex)), peeled.later(vertex).len())
        };
        peeled.vertices().map(row).collect()
    }

    #[test]
    fn a_peeled_graph_is_the_same_however_it_is_made() {
        let mut rng = fastrand::Rng::with_seed(1);
        for round in 0..200 {
            let (vertices, edges) =
                if round == 0 { (100_000, 700_000) } else { (rng.u32(1..200), rng.usize(..900)) };
            let graph = skewed(vertices, edges, &mut rng);
            let whole = peeled(&graph, 0, &Bounds { threads: 1, ..Bounds::default() }.start());
            let degeneracy = graph.degeneracy().unwrap();
            for vertex in whole.vertices() {
                let mut neighbors: Vec<u32> =
                    whole.neighbors(vertex).iter().map(|&other| whole.original(other)).collect();
                neighbors.sort();
                assert!(
                    neighbors == graph.neighbors(whole.original(vertex))
                        && whole.neighbors(vertex).is_sorted()
                );
                assert!(
                    whole.later(vertex).len() as u32 <= degeneracy
                        && whole.later(vertex).iter().all(|&other| other > vertex)
                );
            }
            for min_degree in [0, degeneracy / 2, degeneracy, degeneracy + 1] {
                let alone = peeled(&graph, min_degree, &Bounds { threads: 3, ..Bounds::default() }.start());
                assert!(rows(&alone) == rows(&whole.inner(min_degree).unwrap()), "round {round}");
                assert!(alone.vertices().all(|vertex| alone.neighbors(vertex).len() as u32 >= min_degree));
                assert_eq!(alone.vertices().is_empty(), min_degree > degeneracy || graph.vertex_count() == 0);
            }
        }
    }
}
