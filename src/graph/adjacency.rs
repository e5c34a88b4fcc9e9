//! Adjacency lists in one flat array, and what it takes to make them simple and undirected.

use crate::control::Control;
use crate::error::Result;
use crate::lanes::prefetch;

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
    /// Ties of the pairs that weigh too little.
    pub too_light: u64,
}

/// Compressed sparse rows, each ascending.
#[derive(Debug)]
pub struct Adjacency {
    pub(super) offsets: Vec<usize>,
    pub(super) neighbors: Vec<u32>,
}

impl Adjacency {
    /// From a row and an entry of it, in the order that each row is to have.
    pub(super) fn of_pairs(
        pairs: impl Iterator<Item = [u32; 2]> + Clone,
        rows: u32,
        control: &Control,
    ) -> Result<Self> {
        let (mut offsets, mut pace, mut total) =
            (control.memory.zeroed::<usize>(rows as usize + 1)?, control.pace(), 0);
        pace.each_of(pairs.clone(), |[row, _]| offsets[row as usize + 1] += 1)?;
        pace.update(&mut offsets, |len| {
            total += len;
            total - len
        })?;
        let mut neighbors = control.memory.zeroed(total)?;
        pace.each_of(pairs, |[row, entry]| {
            neighbors[offsets[row as usize + 1]] = entry;
            offsets[row as usize + 1] += 1;
        })?;
        Ok(Self { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() })
    }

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

    /// The rows of `vertices`, each asked for well before it is read.
    #[inline(always)]
    pub fn rows<'a>(&'a self, vertices: &'a [u32]) -> impl Iterator<Item = &'a [u32]> {
        vertices.iter().enumerate().map(move |(i, &vertex)| {
            if let Some(&[next, .., after]) = vertices.get(i + 8..i + 17) {
                prefetch(&self.offsets, after as usize);
                prefetch(&self.neighbors, self.offsets[next as usize]);
                prefetch(&self.neighbors, self.offsets[next as usize] + 15);
            }
            self.row(vertex)
        })
    }
}
