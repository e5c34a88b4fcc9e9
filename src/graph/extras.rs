//! What a graph holds beside its edges and names, as bytes that a language stores with those. Users keep them, so every
//! later version must read this form. All numbers have their least byte first.
//!
//! | Part | Holds |
//! |---|---|
//! | Head | Four bytes: the version, which is 1; 0 without weights, 1 with, and 2 with items too; the types of the vertices and of the items |
//! | Weights | Doubles: the greatest weight that was dropped, and then that of each edge |
//! | Items | Words of 32 bits: how many there are, and the degree of each; how many each vertex has, and then all of those |

use std::sync::Arc;

use super::names::Labels;
use super::two_mode::Items;
use super::weights::Weights;
use super::{Adjacency, Graph, KeyType, Shared};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::Buffer;

const VERSION: u8 = 1;
const KEY_TYPES: [KeyType; 3] = [KeyType::Integer, KeyType::Real, KeyType::Text];

impl Graph {
    pub(crate) fn extras(&self) -> impl Iterator<Item = u8> {
        let (Shared { weights, items, .. }, vertices) = (&*self.shared, 0..self.vertex_count());
        let item_type = self.items().map_or(KeyType::Integer, |items| items.key_type());
        let head = [
            VERSION,
            u8::from(weights.is_some()) + u8::from(items.is_some()),
            self.key_type() as u8,
            item_type as u8,
        ];
        let reals = weights.iter().flat_map(|weights| [&weights.floor].into_iter().chain(&weights.of_edges));
        let words = items.iter().flat_map(move |items| {
            let lens = vertices.clone().map(|vertex| items.of_vertices.row(vertex).len() as u32);
            let degrees = [items.degrees.len() as u32].into_iter().chain(items.degrees.iter().copied());
            degrees.chain(lens).chain(items.of_vertices.neighbors.iter().copied())
        });
        head.into_iter()
            .chain(reals.flat_map(|real| real.to_le_bytes()))
            .chain(words.flat_map(u32::to_le_bytes))
    }

    /// A copy of a graph that has the same edges as the one that gave the bytes. Its items are named by their numbers.
    pub(crate) fn with_extras(&self, mut bytes: &[u8]) -> Result<Self> {
        let (control, vertices, bytes) = (Control::default(), self.vertex_count(), &mut bytes);
        let head = numbers(bytes, 1, std::convert::identity, &control)?;
        let [VERSION, parts @ 0..=2, key_type @ 0..=2, item_type @ 0..=2] = head[0] else {
            return Err(Error::graph("the stored graph is damaged, or needs a later version of kplex"));
        };
        let adjacency = &self.shared.adjacency;
        let (offsets, neighbors) =
            (control.memory.copy(&adjacency.offsets)?, control.memory.copy(&adjacency.neighbors)?);
        let adjacency = Adjacency { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() };
        let mut shared = Shared::new(adjacency, self.dropped(), Arc::clone(&self.shared.labels));
        if parts > 0 {
            let floor = numbers(bytes, 1, f64::from_le_bytes, &control)?[0];
            let weights = numbers(bytes, self.edge_count() as usize, f64::from_le_bytes, &control)?;
            require(weights.iter().all(|weight| weight.is_finite() && *weight > floor))?;
            shared.weights = Some(Weights::new(weights, floor));
        }
        if parts > 1 {
            let mut words = |count| numbers(bytes, count, u32::from_le_bytes, &control);
            let count = words(1)?[0];
            let (degrees, lens) = (words(count as usize)?, words(vertices as usize)?);
            let items = words(lens.iter().map(|&len| len as usize).sum())?;
            let owners =
                (0..).zip(lens.iter()).flat_map(|(vertex, &len)| std::iter::repeat_n(vertex, len as usize));
            let rows = owners.zip(items.iter()).map(|(vertex, &item)| [vertex, item]);
            require(items.iter().all(|&item| item < count) && rows.clone().is_sorted_by(|a, b| a < b))?;
            let of_vertices = Adjacency::of_pairs(rows, vertices, &control)?;
            shared.items =
                Some(Items::new(of_vertices, degrees.into_vec(), Labels::CountedFrom(0), &control)?.into());
        }
        require(bytes.is_empty())?;
        let graph = Self::new(shared);
        graph.set_key_type(KEY_TYPES[usize::from(key_type)]);
        graph.items().inspect(|items| items.set_key_type(KEY_TYPES[usize::from(item_type)]));
        Ok(graph)
    }
}

fn require(holds: bool) -> Result<()> {
    holds
        .then_some(())
        .ok_or_else(|| Error::graph("the stored weights or items are damaged, or are another graph's"))
}

fn numbers<const N: usize, T>(
    bytes: &mut &[u8],
    count: usize,
    decode: fn([u8; N]) -> T,
    control: &Control,
) -> Result<Buffer<T>> {
    require(count <= bytes.len() / N)?;
    let (taken, rest) = bytes.split_at(N * count);
    *bytes = rest;
    control.memory.collect(taken.as_chunks().0.iter().map(|&number| decode(number)))
}
