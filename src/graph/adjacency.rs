//! Adjacency lists in one flat array, and the steps that turn any list of arcs into a simple,
//! undirected graph.

use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::memory::Buffer;

/// What an arc from u to v means when there is none from v to u.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Symmetry {
    /// It is an error.
    Required,
    /// An arc in either direction makes an edge.
    Either,
    /// Only arcs in both directions make an edge.
    Mutual,
}

/// What was dropped or merged to make the input a simple, undirected graph.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Dropped {
    /// Arcs from a vertex to itself.
    pub loops: u64,
    /// Arcs that were given again in the same direction.
    pub repeats: u64,
    /// Pairs joined in one direction only: kept by [`Symmetry::Either`], dropped by
    /// [`Symmetry::Mutual`].
    pub one_way: u64,
}

/// Compressed sparse rows, each ascending.
#[derive(Debug)]
pub struct Adjacency {
    pub(super) offsets: Vec<usize>,
    pub(super) neighbors: Vec<u32>,
}

impl Adjacency {
    #[inline(always)]
    pub fn vertex_count(&self) -> u32 {
        (self.offsets.len() - 1) as u32
    }

    pub fn arc_count(&self) -> usize {
        self.neighbors.len()
    }

    #[inline(always)]
    pub fn row(&self, vertex: u32) -> &[u32] {
        &self.neighbors[self.offsets[vertex as usize]..self.offsets[vertex as usize + 1]]
    }
}

/// Rows as the input gave them: in any order, with loops, repeats and one-way arcs.
pub struct Arcs {
    pub offsets: Buffer<usize>,
    pub targets: Buffer<u32>,
}

/// Turns row lengths, held one place after their rows, into each row's start in that same place.
/// Filling row v through `offsets[v + 1]` then leaves the finished offsets. Returns the total.
fn lengths_to_cursors(offsets: &mut [usize], pace: &mut Pace) -> Result<usize> {
    let mut total = 0;
    for piece in offsets.chunks_mut(Pace::STRIDE) {
        for offset in piece.iter_mut() {
            total += std::mem::replace(offset, total);
        }
        pace.tick(piece.len())?;
    }
    Ok(total)
}

impl Arcs {
    pub fn from_pairs(vertex_count: u32, pairs: Buffer<[u32; 2]>, control: &Control) -> Result<Self> {
        let mut pace = control.pace();
        let mut offsets = control.memory.zeroed::<usize>(vertex_count as usize + 1)?;
        pace.each(&pairs, |[from, _]| offsets[from as usize + 1] += 1)?;
        let mut targets = control.memory.zeroed(lengths_to_cursors(&mut offsets, &mut pace)?)?;
        pace.each(&pairs, |[from, to]| {
            let cursor = &mut offsets[from as usize + 1];
            targets[*cursor] = to;
            *cursor += 1;
        })?;
        Ok(Self { offsets, targets })
    }

    /// `first_id` is what the caller calls vertex 0, for the error message.
    pub fn into_graph(
        mut self,
        symmetry: Symmetry,
        first_id: u32,
        control: &Control,
    ) -> Result<(Adjacency, Dropped)> {
        let mut dropped = self.sort_and_simplify(&mut control.pace())?;
        if let Some(arc) = self.find_one_way_arc(control)? {
            if symmetry == Symmetry::Required {
                let [from, to] = arc.map(|vertex| u64::from(vertex) + u64::from(first_id));
                return Err(Error::graph(format!(
                    "neighbors has an arc from {from} to {to} but none from {to} to {from}; pass the flag \
                     KPLEX_EITHER_DIRECTION (Symmetry::Either) to make it an edge, or KPLEX_MUTUAL_ONLY \
                     (Symmetry::Mutual) to drop it"
                )));
            }
            (self, dropped.one_way) = self.symmetrize(symmetry == Symmetry::Either, control)?;
        }
        Ok((Adjacency { offsets: self.offsets.into_vec(), neighbors: self.targets.into_vec() }, dropped))
    }

    fn vertex_count(&self) -> usize {
        self.offsets.len() - 1
    }

    #[inline]
    fn row(&self, vertex: usize) -> &[u32] {
        &self.targets[self.offsets[vertex]..self.offsets[vertex + 1]]
    }

    fn sort_and_simplify(&mut self, pace: &mut Pace) -> Result<Dropped> {
        let mut dropped = Dropped::default();
        let (mut start, mut kept) = (0, 0);
        let targets = &mut self.targets[..];
        for (vertex, offset) in self.offsets[1..].iter_mut().enumerate() {
            let end = *offset;
            if !targets[start..end].is_sorted() {
                pace.sort_by(&mut targets[start..end], &u32::cmp)?;
            }
            pace.tick(end - start)?;
            let mut previous = None;
            for at in start..end {
                let target = targets[at];
                let (is_loop, is_repeat) = (target as usize == vertex, previous == Some(target));
                targets[kept] = target;
                kept += usize::from(!is_loop & !is_repeat);
                dropped.loops += u64::from(is_loop);
                previous = Some(target);
            }
            (start, *offset) = (end, kept);
        }
        dropped.repeats = (targets.len() - kept) as u64 - dropped.loops;
        self.targets.truncate(kept);
        Ok(dropped)
    }

    /// In a symmetric graph, going through the rows in order meets each row's entries in order.
    fn find_one_way_arc(&self, control: &Control) -> Result<Option<[u32; 2]>> {
        let mut pace = control.pace();
        let mut matched = control.memory.zeroed::<u32>(self.vertex_count())?;
        for from in 0..self.vertex_count() as u32 {
            let unmatched = &self.row(from as usize)[matched[from as usize] as usize..];
            for &to in unmatched {
                match self.row(to as usize).get(matched[to as usize] as usize) {
                    Some(&back) if back == from && to > from => matched[to as usize] += 1,
                    Some(&earlier) if earlier < from && to > from => return Ok(Some([to, earlier])),
                    _ => return Ok(Some([from, to])),
                }
            }
            pace.tick(unmatched.len())?;
        }
        Ok(None)
    }

    /// Merges each row with the arcs that point at it. Also returns the number of one-way arcs.
    fn symmetrize(self, keep_one_way: bool, control: &Control) -> Result<(Self, u64)> {
        let (count, mut pace) = (self.vertex_count(), control.pace());
        // Each new row has room for the old one, and then holds the arcs that come in.
        let mut offsets = control.memory.zeroed::<usize>(count + 1)?;
        pace.each(&self.targets, |to| offsets[to as usize + 1] += 1)?;
        let mut total = 0;
        for (vertex, offset) in offsets[1..].iter_mut().enumerate() {
            total += self.row(vertex).len();
            total += std::mem::replace(offset, total);
            pace.tick(0)?;
        }
        let mut targets = control.memory.zeroed::<u32>(total)?;
        for from in 0..count {
            pace.each(self.row(from), |to| {
                let cursor = &mut offsets[to as usize + 1];
                targets[*cursor] = from as u32;
                *cursor += 1;
            })?;
        }

        // The merged row is written over the room, and never catches up with what is still unread.
        let (mut start, mut kept, mut mutual) = (0, 0, 0);
        for (vertex, offset) in offsets[1..].iter_mut().enumerate() {
            let (out, end) = (self.row(vertex), *offset);
            let (mut i, mut j) = (0, start + out.len());
            while i < out.len() && j < end {
                let (a, b) = (out[i], targets[j]);
                targets[kept] = a.min(b);
                kept += usize::from(keep_one_way | (a == b));
                mutual += usize::from(a == b);
                (i, j) = (i + usize::from(a <= b), j + usize::from(b <= a));
            }
            if keep_one_way {
                targets[kept..][..out.len() - i].copy_from_slice(&out[i..]);
                kept += out.len() - i;
                targets.copy_within(j..end, kept);
                kept += end - j;
            }
            pace.tick(end - start)?;
            (start, *offset) = (end, kept);
        }
        targets.truncate(kept);
        Ok((Self { offsets, targets }, (self.targets.len() - mutual) as u64))
    }
}
