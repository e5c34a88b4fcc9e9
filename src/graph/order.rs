//! Cores and the degeneracy order.
//!
//! Every member of a k-plex of q vertices has q − k neighbours in it, so the search needs only the
//! (q − k)-core. Removing a vertex of least degree again and again puts that core in an order in
//! which no vertex has more later neighbours than the degeneracy.

use std::sync::Arc;

use super::Adjacency;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::Buffer;

/// A core, with its vertices renumbered in degeneracy order.
///
/// The order of a core depends on the graph alone, and not on whether it was cut from a larger one.
#[derive(Clone)]
pub struct Core {
    ordered: Arc<Ordered>,
    /// The vertices before this one belong only to larger cores.
    first: u32,
}

struct Ordered {
    adjacency: Adjacency,
    /// How many of each vertex's neighbours come before it.
    earlier: Vec<u32>,
    /// Each vertex's number in the whole graph.
    originals: Vec<u32>,
    min_degree: u32,
    /// Where the cores of `min_degree`, `min_degree + 1` and so on begin.
    starts: Vec<u32>,
}

impl Core {
    /// `original` gives the number in the whole graph of a vertex of this one.
    pub(super) fn new(
        graph: &Adjacency,
        min_degree: u32,
        original: impl Fn(u32) -> u32,
        control: &Control,
    ) -> Result<Self> {
        let mut peeler = Peeler::new(graph, min_degree, control)?;
        let arcs = peeler.arc_count()?;
        let (mut order, starts) = peeler.peel()?;
        let (adjacency, earlier) = renumber(graph, &order, arcs, control)?;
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

    /// The core of a subgraph, whose rows are ascending and whose vertex `v` is `originals[v]`.
    pub fn of_subgraph(
        offsets: Buffer<usize>,
        neighbors: Buffer<u32>,
        originals: &[u32],
        min_degree: u32,
        control: &Control,
    ) -> Result<Self> {
        let subgraph = Adjacency { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() };
        Self::new(&subgraph, min_degree, |vertex| originals[vertex as usize], control)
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

    #[inline(always)]
    pub fn adjacent(&self, a: u32, b: u32) -> bool {
        self.later(a.min(b)).binary_search(&a.max(b)).is_ok()
    }

    #[inline(always)]
    fn within<'a>(&self, row: &'a [u32]) -> &'a [u32] {
        if self.first == 0 { row } else { &row[row.partition_point(|&vertex| vertex < self.first)..] }
    }
}

pub(super) fn degeneracy(graph: &Adjacency, control: &Control) -> Result<u32> {
    let (_, starts) = Peeler::new(graph, 0, control)?.peel()?;
    Ok(starts.len().saturating_sub(1) as u32)
}

const NONE: u32 = u32::MAX;

/// Removes the vertices level by level. Only those whose degree has fallen to the current level
/// are kept in buckets, which start afresh at each level; that is what makes the order canonical.
struct Peeler<'a> {
    graph: &'a Adjacency,
    level: u32,
    /// One more than the remaining degree, or 0 once removed.
    weight: Buffer<u32>,
    remaining: Buffer<u32>,
    /// A doubly linked list for each weight.
    heads: Buffer<u32>,
    links: Buffer<[u32; 2]>,
    pace: Pace<'a>,
}

impl<'a> Peeler<'a> {
    /// Removes, in no particular order, everything outside the `min_degree`-core.
    fn new(graph: &'a Adjacency, min_degree: u32, control: &'a Control) -> Result<Self> {
        let (memory, mut pace) = (&control.memory, control.pace());
        let mut weight = memory.zeroed::<u32>(graph.vertex_count() as usize)?;
        let mut remaining = memory.empty();
        for vertex in 0..graph.vertex_count() {
            if graph.row(vertex).len() >= min_degree as usize {
                weight[vertex as usize] = 1;
                remaining.push(vertex)?;
            }
            pace.tick(0)?;
        }
        let mut doomed = memory.empty();
        for &vertex in remaining.iter() {
            let mut degree = 0;
            pace.each(graph.row(vertex), |neighbor| degree += u32::from(weight[neighbor as usize] != 0))?;
            weight[vertex as usize] = degree + 1;
            if degree < min_degree {
                doomed.push(vertex)?;
            }
        }
        while let Some(vertex) = doomed.pop() {
            weight[vertex as usize] = 0;
            for &neighbor in graph.row(vertex) {
                let weight = &mut weight[neighbor as usize];
                *weight = weight.saturating_sub(1);
                if *weight == min_degree {
                    doomed.push(neighbor)?;
                }
                pace.tick(0)?;
            }
        }
        let links = memory.zeroed(graph.vertex_count() as usize)?;
        Ok(Self { graph, level: min_degree, weight, remaining, heads: memory.empty(), links, pace })
    }

    fn arc_count(&mut self) -> Result<usize> {
        let mut arcs = 0;
        self.pace.each(&self.remaining, |vertex| {
            arcs += self.weight[vertex as usize].saturating_sub(1) as usize
        })?;
        Ok(arcs)
    }

    /// Returns the order, and where in it each level begins.
    fn peel(mut self) -> Result<(Buffer<u32>, Buffer<u32>)> {
        let memory = &self.pace.control.memory;
        let (mut order, mut starts) = (memory.empty(), memory.empty());
        while self.start_level()? {
            order.reserve(self.remaining.len())?;
            starts.push(order.len() as u32)?;
            self.peel_level(&mut order)?;
            self.level += 1;
        }
        Ok((order, starts))
    }

    /// Forgets the removed vertices and fills the buckets. Returns whether any vertex remains.
    fn start_level(&mut self) -> Result<bool> {
        let mut kept = 0;
        for i in 0..self.remaining.len() {
            let vertex = self.remaining[i];
            let weight = self.weight[vertex as usize];
            self.remaining[kept] = vertex;
            kept += usize::from(weight != 0);
            if weight != 0 && weight - 1 <= self.level {
                self.heads.ensure(weight as usize + 1, NONE)?;
                self.link(vertex, weight);
            }
            self.pace.tick(0)?;
        }
        self.remaining.truncate(kept);
        Ok(kept > 0)
    }

    fn peel_level(&mut self, order: &mut Buffer<u32>) -> Result<()> {
        let top = self.level + 1;
        self.heads.ensure(top as usize + 1, NONE)?;
        let mut least = top;
        while least <= top {
            let vertex = self.heads[least as usize];
            if vertex == NONE {
                least += 1;
                continue;
            }
            self.unlink(vertex, least);
            self.weight[vertex as usize] = 0;
            order.push(vertex)?;
            for piece in self.graph.row(vertex).chunks(Pace::STRIDE) {
                for &neighbor in piece {
                    let before = self.weight[neighbor as usize];
                    let after = before.saturating_sub(1);
                    self.weight[neighbor as usize] = after;
                    if after.wrapping_sub(1) < top {
                        if before <= top {
                            self.unlink(neighbor, before);
                        }
                        self.link(neighbor, after);
                    }
                }
                self.pace.tick(piece.len())?;
            }
            least = (least - 1).max(1);
        }
        Ok(())
    }

    #[inline]
    fn link(&mut self, vertex: u32, weight: u32) {
        let next = std::mem::replace(&mut self.heads[weight as usize], vertex);
        self.links[vertex as usize] = [NONE, next];
        if next != NONE {
            self.links[next as usize][0] = vertex;
        }
    }

    #[inline]
    fn unlink(&mut self, vertex: u32, weight: u32) {
        let [previous, next] = self.links[vertex as usize];
        match previous {
            NONE => self.heads[weight as usize] = next,
            _ => self.links[previous as usize][1] = next,
        }
        if next != NONE {
            self.links[next as usize][0] = previous;
        }
    }
}

/// The subgraph on `order`, numbered by it, and each vertex's number of earlier neighbours.
fn renumber(
    graph: &Adjacency,
    order: &[u32],
    arcs: usize,
    control: &Control,
) -> Result<(Adjacency, Vec<u32>)> {
    let (memory, mut pace) = (&control.memory, control.pace());
    // One more than the new number, or 0 outside the core.
    let mut rank = memory.zeroed::<u32>(graph.vertex_count() as usize)?;
    for (new, &old) in order.iter().enumerate() {
        rank[old as usize] = new as u32 + 1;
        pace.tick(0)?;
    }
    let mut offsets = memory.with_capacity(order.len() + 1)?;
    let mut earlier = memory.with_capacity(order.len())?;
    // One entry more, for the write that follows the last neighbour within the core.
    let (mut neighbors, mut len) = (memory.zeroed::<u32>(arcs + 1)?, 0);
    offsets.push(0)?;
    for (new, &old) in (0..u32::MAX).zip(order) {
        let start = len;
        pace.each(graph.row(old), |neighbor| {
            neighbors[len] = rank[neighbor as usize].wrapping_sub(1);
            len += usize::from(neighbors[len] != NONE);
        })?;
        let row = &mut neighbors[start..len];
        pace.sort_by(row, &u32::cmp)?;
        earlier.push(row.partition_point(|&neighbor| neighbor < new) as u32)?;
        offsets.push(len)?;
    }
    neighbors.truncate(len);
    Ok((Adjacency { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() }, earlier.into_vec()))
}
