//! The weights that a graph keeps.

use std::io::Write;
use std::sync::{Arc, OnceLock};

use super::arcs::Arcs;
use super::{Graph, Shared, Symmetry};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::options::reading::MIN_WEIGHT;

pub struct Weights {
    /// One for each edge, by its lower end and then by its higher.
    pub of_edges: Vec<f64>,
    /// The greatest weight of a pair that has been dropped.
    pub floor: f64,
    sums: OnceLock<Sums>,
}

/// What the scores need. It is made when they are first asked for.
struct Sums {
    /// For each vertex: where the weights of its edges to higher ones end, and the sum over all its edges.
    of_vertices: Vec<(usize, f64)>,
    mean: f64,
}

impl Weights {
    pub fn new(of_edges: Buffer<f64>, floor: f64) -> Self {
        Self { of_edges: of_edges.into_vec(), floor, sums: OnceLock::new() }
    }
}

/// Gives the weights of a graph's edges, which are all 1 if it has none.
#[derive(Clone, Copy)]
pub struct Scales<'a> {
    graph: &'a Graph,
    weights: Option<(&'a [f64], &'a Sums)>,
}

impl Scales<'_> {
    /// The weight of the edge between two vertices, if there is one. `low` is not above `high`.
    #[inline]
    pub fn edge(self, low: u32, high: u32) -> Option<f64> {
        let row = self.graph.neighbors(low);
        let from_end = row.len() - row.binary_search(&high).ok()?;
        Some(self.weights.map_or(1.0, |(weights, sums)| weights[sums.of_vertices[low as usize].0 - from_end]))
    }

    /// The sum over a vertex's edges.
    pub fn strength(self, vertex: u32) -> f64 {
        let degree = self.graph.neighbors(vertex).len() as f64;
        self.weights.map_or(degree, |(_, sums)| sums.of_vertices[vertex as usize].1)
    }

    pub fn mean(self) -> f64 {
        self.weights.map_or(1.0, |(_, sums)| sums.mean)
    }
}

impl Graph {
    /// The weight of each edge, if it has weights: by the lower end, and then by the higher. With two modes, an edge
    /// weighs the number of items that its ends share.
    pub fn weights(&self) -> Option<&[f64]> {
        self.shared.weights.as_ref().map(|weights| &weights.of_edges[..])
    }

    /// The same graph without the edges that weigh less than this. The vertices keep their numbers.
    ///
    /// # Errors
    /// If the graph has edges but no weights, if it was made without some pairs that weigh this much, or memory runs out.
    pub fn with_min_weight(&self, min_weight: f64) -> Result<Self> {
        self.heavy_part(min_weight, &Control::default())
    }

    pub(crate) fn heavy_part(&self, min_weight: f64, control: &Control) -> Result<Self> {
        MIN_WEIGHT.check(Some(min_weight))?;
        let weights = self.weights().or((self.edge_count() == 0).then_some(&[]));
        let weights =
            weights.ok_or_else(|| Error::argument("`min_weight` needs weights, and this graph has none"))?;
        let mut floor = self.shared.weights.as_ref().map_or(f64::NEG_INFINITY, |weights| weights.floor);
        if min_weight <= floor {
            return Err(Error::argument(format!(
                "the graph was made without its pairs that weigh {floor} or less: make it again to keep them"
            )));
        }
        let (mut pairs, mut kept, mut pace) =
            (Arcs::new(&control.memory), control.memory.empty(), control.pace());
        if weights
            .chunks(1 << 16)
            .all(|some| control.check().is_ok() && some.iter().all(|&weight| weight >= min_weight))
        {
            return Ok(self.clone());
        }
        for (pair, &weight) in self.edges().zip(weights) {
            if weight >= min_weight {
                pairs.push(pair).and_then(|()| kept.push(weight))?;
            } else {
                floor = floor.max(weight);
            }
            pace.tick(0)?;
        }
        let Shared { labels, items, dropped, notes, .. } = &*self.shared;
        let (adjacency, _) = pairs.assemble(self.vertex_count(), Symmetry::Either, labels, control)?;
        let bare = Shared::new(adjacency, *dropped, Arc::clone(labels));
        let shared = Shared {
            weights: Some(Weights::new(kept, floor)),
            items: items.clone(),
            notes: notes.clone(),
            ..bare
        };
        Ok(Self { shared: Arc::new(shared), ..self.clone() })
    }

    /// In the order of their weights.
    pub(super) fn edges(&self) -> impl Iterator<Item = [u32; 2]> {
        (0..self.vertex_count()).flat_map(|low| {
            let row = self.neighbors(low);
            row[row.partition_point(|&other| other < low)..].iter().map(move |&high| [low, high])
        })
    }

    pub(crate) fn scales(&self, control: &Control) -> Result<Scales<'_>> {
        let Some(Weights { of_edges, sums, .. }) = &self.shared.weights else {
            return Ok(Scales { graph: self, weights: None });
        };
        if sums.get().is_none() {
            let mut of_vertices = control.memory.zeroed::<(usize, f64)>(self.vertex_count() as usize)?;
            let mut mean = 0.0;
            control.pace().each_of(self.edges().zip(of_edges).zip(1..), |((ends, &weight), end)| {
                of_vertices[ends[0] as usize].0 = end;
                ends.iter().for_each(|&vertex| of_vertices[vertex as usize].1 += weight);
                mean += weight;
            })?;
            mean /= of_edges.len().max(1) as f64;
            sums.get_or_init(|| Sums { of_vertices: of_vertices.into_vec(), mean });
        }
        Ok(Scales { graph: self, weights: sums.get().map(|sums| (&of_edges[..], sums)) })
    }
}

/// A narrow number as the decimal that it prints as, so that 0.7 in 32 bits is not less than 0.7.
pub fn as_written(narrow: f32) -> f64 {
    let mut room = std::io::Cursor::new([0; 32]);
    if narrow == narrow as i16 as f32 || write!(room, "{narrow:e}").is_err() {
        return narrow.into();
    }
    str::from_utf8(&room.get_ref()[..room.position() as usize])
        .ok()
        .and_then(|text| text.parse().ok())
        .unwrap_or(narrow.into())
}
