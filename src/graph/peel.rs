//! The degeneracy order: vertices are removed level by level, each when its degree has fallen to the
//! level.
//!
//! While many remain, all that are due go in one *round*, by ascending number, and the threads share
//! it. The last few go one at a time, the least degree first, which suits the search of a dense region.
//! Both depend only on the graph that remains when a level starts. So the order is the same on any
//! number of threads, and a peeled graph is in the same order as when it is cut from a larger one.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use parking_lot::Mutex;

use super::Adjacency;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::lanes::prefetch;
use crate::memory::Buffer;

/// So many vertices, or fewer, go one at a time.
const FEW: usize = if cfg!(test) { 12 } else { 1 << 16 };
const PIECE: usize = 512;
const NONE: u32 = u32::MAX;

pub struct Peeler<'a> {
    graph: &'a Adjacency,
    level: u32,
    /// One more than the remaining degree, or 0 once removed.
    weights: Buffer<AtomicU32>,
    /// A bit for each vertex that remains, while there are rounds. It stays in the cache.
    present: Buffer<u32>,
    /// Ascending. It also has those that have gone since the level began.
    remaining: Buffer<u32>,
    left: usize,
    pace: Pace<'a>,
}

#[inline(always)]
fn has(bits: &[u32], vertex: u32) -> bool {
    bits[vertex as usize / 32] >> (vertex % 32) & 1 == 1
}

impl<'a> Peeler<'a> {
    /// Removes everything outside the `min_degree`-core.
    pub fn new(graph: &'a Adjacency, min_degree: u32, control: &'a Control) -> Result<Self> {
        let (memory, mut pace, count) = (&control.memory, control.pace(), graph.vertex_count() as usize);
        let mut low_arcs = 0;
        pace.each_of((0..graph.vertex_count()).map(|vertex| graph.row(vertex).len()), |degree| {
            low_arcs += if degree < min_degree as usize { degree } else { 0 };
        })?;
        // If the vertices of low degree have many arcs, it is cheaper to count those of the others.
        let least = if low_arcs > graph.arc_count() / 16 { min_degree as usize } else { 0 };
        let (mut present, mut remaining, mut left) =
            (memory.zeroed::<u32>(count.div_ceil(32))?, memory.zeroed(count)?, 0);
        pace.each_of(0..graph.vertex_count(), |vertex| {
            let stays = graph.row(vertex).len() >= least;
            present[vertex as usize / 32] |= u32::from(stays) << (vertex % 32);
            remaining[left] = vertex;
            left += usize::from(stays);
        })?;
        remaining.truncate(left);
        let weights = memory.zeroed(count)?;
        let mut peeler = Self { graph, level: min_degree, weights, present, remaining, left, pace };
        peeler.weigh()?;
        if let Some(below) = min_degree.checked_sub(1) {
            let mut due = peeler.due(below)?;
            while !due.is_empty() {
                due = peeler.round(&due, below)?;
            }
        }
        Ok(peeler)
    }

    fn weigh(&self) -> Result<()> {
        let (present, is_all) = (&self.present[..], self.left == self.weights.len());
        self.pace.control.share(self.steps(self.left), self.remaining.chunks(PIECE), |pieces, mut pace| {
            for piece in pieces {
                for (&vertex, row) in piece.iter().zip(self.graph.rows(piece)) {
                    let mut degree = row.len() as u32;
                    if !is_all {
                        pace.each(row, |neighbor| degree -= u32::from(!has(present, neighbor)))?;
                    }
                    self.weights[vertex as usize].store(degree + 1, Relaxed);
                }
                pace.tick(piece.len())?;
            }
            Ok(())
        })
    }

    /// About what it takes to read the rows of so many vertices.
    fn steps(&self, vertices: usize) -> usize {
        vertices.saturating_mul((self.level as usize).max(self.graph.arc_count() / self.weights.len().max(1)))
    }

    /// Each vertex's degree within the peeled graph, or 0 outside it.
    pub fn degrees(&mut self) -> Result<Buffer<u32>> {
        let mut degrees = self.pace.control.memory.zeroed(self.weights.len())?;
        let weight = |vertex: u32| self.weights[vertex as usize].load(Relaxed);
        self.pace
            .each(&self.remaining, |vertex| degrees[vertex as usize] = weight(vertex).saturating_sub(1))?;
        Ok(degrees)
    }

    /// Returns the order, and where in it each level begins.
    pub fn peel(mut self) -> Result<(Buffer<u32>, Buffer<u32>)> {
        let memory = &self.pace.control.memory;
        let (mut order, mut starts, mut queue) = (memory.zeroed(self.left)?, memory.empty(), None);
        order.clear();
        while self.left > 0 {
            starts.push(order.len() as u32)?;
            let mut due = self.due(self.level)?;
            while self.left > FEW && !due.is_empty() {
                order.extend_from_slice(&due)?;
                due = self.round(&due, self.level)?;
            }
            if !due.is_empty() {
                let queue = match &mut queue {
                    Some(queue) => queue,
                    None => queue
                        .insert(Queue { heads: memory.empty(), links: memory.zeroed(self.weights.len())? }),
                };
                self.one_at_a_time(&due, queue, &mut order)?;
            }
            self.level += 1;
        }
        Ok((order, starts))
    }

    /// The vertices whose degree is at most `level`. Forgets those that have gone.
    fn due(&mut self, level: u32) -> Result<Buffer<u32>> {
        let (mut due, mut kept) = (self.pace.control.memory.empty(), 0);
        let (remaining, weights) = (&mut self.remaining[..], &self.weights[..]);
        for start in (0..remaining.len()).step_by(Pace::STRIDE) {
            let (end, mut len) = (remaining.len().min(start + Pace::STRIDE), due.len());
            due.resize(len + end - start, 0)?;
            for i in start..end {
                let vertex = remaining[i];
                let weight = weights[vertex as usize].load(Relaxed);
                (remaining[kept], due[len]) = (vertex, vertex);
                kept += usize::from(weight != 0);
                len += usize::from(weight.wrapping_sub(1) <= level);
            }
            due.truncate(len);
            self.pace.tick(end - start)?;
        }
        self.remaining.truncate(kept);
        Ok(due)
    }

    /// Removes the vertices that are `due`, and returns those that this makes due.
    fn round(&mut self, due: &[u32], level: u32) -> Result<Buffer<u32>> {
        self.pace.each(due, |vertex| self.present[vertex as usize / 32] &= !(1 << (vertex % 32)))?;
        self.left -= due.len();
        let (control, present, weights) = (self.pace.control, &self.present[..], &self.weights[..]);
        let next = Mutex::new(control.memory.empty());
        control.share(self.steps(due.len()), due.chunks(PIECE), |pieces, mut pace| {
            let (mut touched, mut fallen) = (control.memory.empty(), control.memory.empty());
            for piece in pieces {
                touched.clear();
                for row in self.graph.rows(piece) {
                    let mut len = touched.len();
                    touched.resize(len + row.len(), 0)?;
                    pace.each(row, |neighbor| {
                        touched[len] = neighbor;
                        len += usize::from(has(present, neighbor));
                    })?;
                    touched.truncate(len);
                }
                for (i, &vertex) in touched.iter().enumerate() {
                    prefetch(weights, touched.get(i + 24).map_or(0, |&ahead| ahead as usize));
                    if weights[vertex as usize].fetch_sub(1, Relaxed) == level + 2 {
                        fallen.push(vertex)?;
                    }
                    pace.tick(0)?;
                }
                piece.iter().for_each(|&vertex| weights[vertex as usize].store(0, Relaxed));
            }
            next.lock().extend_from_slice(&fallen)
        })?;
        let mut next = next.into_inner();
        self.pace.sort_by(&mut next, &u32::cmp)?;
        Ok(next)
    }

    fn one_at_a_time(&mut self, due: &[u32], queue: &mut Queue, order: &mut Buffer<u32>) -> Result<()> {
        let (weights, top) = (&self.weights[..], self.level + 1);
        queue.heads.ensure(top as usize + 1, NONE)?;
        self.pace.each(due, |vertex| queue.link(vertex, weights[vertex as usize].load(Relaxed)))?;
        let mut least = 1;
        while least <= top {
            let vertex = queue.heads[least as usize];
            if vertex == NONE {
                least += 1;
                continue;
            }
            queue.unlink(vertex, least);
            weights[vertex as usize].store(0, Relaxed);
            order.push(vertex)?;
            self.left -= 1;
            self.pace.each(self.graph.row(vertex), |neighbor| {
                let before = weights[neighbor as usize].load(Relaxed);
                let after = before.saturating_sub(1);
                weights[neighbor as usize].store(after, Relaxed);
                if after.wrapping_sub(1) < top {
                    if before <= top {
                        queue.unlink(neighbor, before);
                    }
                    queue.link(neighbor, after);
                }
            })?;
            least = (least - 1).max(1);
        }
        Ok(())
    }
}

/// The vertices that are due, in a doubly linked list for each weight.
struct Queue {
    heads: Buffer<u32>,
    links: Buffer<[u32; 2]>,
}

impl Queue {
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
