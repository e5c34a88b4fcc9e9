//! Some of a graph's vertices, and the edges among them.

use super::names::Labels;
use super::{Adjacency, Dropped, Graph, Peeled, Shared, for_each_shared};
use crate::control::Control;
use crate::error::Result;
use crate::memory::Buffer;

pub struct Subgraph {
    offsets: Buffer<usize>,
    neighbors: Buffer<u32>,
    /// Each vertex's number in the whole graph.
    originals: Buffer<u32>,
}

impl Subgraph {
    /// On some ascending vertices. It needs no array as large as the graph.
    pub fn induced(graph: &Graph, kept: Buffer<u32>, control: &Control) -> Result<Self> {
        Self::among(|vertex| graph.neighbors(vertex), kept, control)
    }

    fn among<'a>(row: impl Fn(u32) -> &'a [u32], kept: Buffer<u32>, control: &Control) -> Result<Self> {
        let (memory, mut pace) = (&control.memory, control.pace());
        let (mut offsets, mut neighbors) = (memory.copy(&[0])?, memory.empty());
        for &vertex in kept.iter() {
            let (row, mut len) = (row(vertex), neighbors.len());
            neighbors.resize(len + row.len().min(kept.len()), 0)?;
            for_each_shared(row, &kept, &mut pace, |place| (neighbors[len], len) = (place as u32, len + 1))?;
            neighbors.truncate(len);
            offsets.push(len)?;
        }
        Ok(Self { offsets, neighbors, originals: kept })
    }

    /// On the vertices of a peeled graph that `keep` accepts.
    pub fn of_peeled(peeled: &Peeled, keep: impl Fn(u32) -> bool, control: &Control) -> Result<Self> {
        let (memory, mut pace, first) = (&control.memory, control.pace(), peeled.vertices().start);
        // One more than each vertex's new number, or 0.
        let (mut numbers, mut originals) = (memory.zeroed::<u32>(peeled.vertices().len())?, memory.empty());
        for (vertex, number) in peeled.vertices().zip(numbers.iter_mut()) {
            if keep(vertex) {
                originals.push(peeled.original(vertex))?;
                *number = originals.len() as u32;
            }
            pace.tick(0)?;
        }
        let (mut offsets, mut neighbors) = (memory.copy(&[0])?, memory.empty());
        for (vertex, _) in peeled.vertices().zip(numbers.iter()).filter(|&(_, &number)| number > 0) {
            let (row, mut len) = (peeled.neighbors(vertex), neighbors.len());
            neighbors.resize(len + row.len(), 0)?;
            pace.each(row, |neighbor| {
                let number = numbers[(neighbor - first) as usize];
                (neighbors[len], len) = (number.wrapping_sub(1), len + usize::from(number > 0));
            })?;
            neighbors.truncate(len);
            offsets.push(len)?;
        }
        Ok(Self { offsets, neighbors, originals })
    }

    /// On some vertices of a peeled graph.
    pub fn within(peeled: &Peeled, mut kept: Buffer<u32>, control: &Control) -> Result<Self> {
        control.pace().sort_by(&mut kept, &u32::cmp)?;
        let mut subgraph = Self::among(|vertex| peeled.neighbors(vertex), kept, control)?;
        control.pace().update(&mut subgraph.originals, |vertex| peeled.original(vertex))?;
        Ok(subgraph)
    }

    /// Its `min_degree`-core, whose originals are the whole graph's.
    pub fn into_peeled(self, min_degree: u32, control: &Control) -> Result<Peeled> {
        let ((offsets, _rows), (neighbors, _arcs)) = (self.offsets.into_parts(), self.neighbors.into_parts());
        Peeled::new(&Adjacency { offsets, neighbors }, min_degree, |at| self.originals[at as usize], control)
    }

    /// A graph of its own, and each vertex's number in the whole one.
    pub fn into_graph(self) -> (Graph, Buffer<u32>) {
        let adjacency = Adjacency { offsets: self.offsets.into_vec(), neighbors: self.neighbors.into_vec() };
        (
            Graph::new(Shared::new(adjacency, Dropped::default(), Labels::CountedFrom(0).into())),
            self.originals,
        )
    }
}
