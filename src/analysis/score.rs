//! How tight a set of vertices is, and how well it stands apart.

use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::graph::for_each_shared;
use crate::memory::{Budget, Buffer};
use crate::run::Run;
use crate::{Graph, Rank, Sets};

/// Figures of a set of vertices.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Score {
    /// The edges within it.
    pub edges: u64,
    /// The share of its pairs that are tied, or 0 if it has no pair.
    pub density: f64,
    /// The edges that leave it, over the sum of the degrees of its vertices or of all the others,
    /// whichever is less. It is 0 if no edge leaves.
    pub conductance: f64,
    /// The sum over the edges within it. An edge weighs 1 in a graph without [weights](Graph::weights).
    pub weight: f64,
    /// That weight, over itself and that of the edges that leave it and twice the graph's mean weight for each member.
    /// This is the cohesiveness of ClusterONE (Nepusz, Yu and Paccanaro, 2012), with its penalty scaled to the weights.
    pub cohesion: f64,
}

impl Graph {
    /// Scores a set, which may be in any order.
    ///
    /// # Errors
    /// If it has a vertex twice or one that is out of range, or memory runs out.
    pub fn score(&self, set: &[u32]) -> Result<Score> {
        let control = Control::default();
        let mut set = control.memory.copy(set)?;
        set.sort_unstable();
        set.last().map_or(Ok(()), |&last| self.require_vertex(last, "the set"))?;
        match set.windows(2).find(|pair| pair[0] == pair[1]) {
            Some(pair) => Err(Error::argument(format!("the set has vertex {} twice", pair[0]))),
            None => self.score_ascending(&set, &mut control.pace()),
        }
    }

    pub(crate) fn score_ascending(&self, set: &[u32], pace: &mut Pace) -> Result<Score> {
        let (scales, mut inner, mut volume) = (self.scales(pace.control)?, 0, 0);
        let (mut weight, mut strength) = (0.0, 0.0);
        for (i, &vertex) in set.iter().enumerate() {
            let (row, later) = (self.neighbors(vertex), &set[i + 1..]);
            (volume, strength) = (volume + row.len() as u64, strength + scales.strength(vertex));
            for_each_shared(row, later, pace, |place| {
                (inner, weight) = (inner + 2, weight + scales.edge(vertex, later[place]).unwrap_or(0.0));
            })?;
        }
        let share = |part: u64, whole: u64| if part == 0 { 0.0 } else { part as f64 / whole as f64 };
        let size = set.len() as u64;
        Ok(Score {
            edges: inner / 2,
            density: share(inner, size * size.saturating_sub(1)),
            conductance: share(volume - inner, volume.min(2 * self.edge_count() - volume)),
            weight,
            cohesion: if weight == 0.0 {
                0.0
            } else {
                weight / (strength - weight + 2.0 * scales.mean() * size as f64)
            },
        })
    }
}

/// The `top` groups of the greatest cohesion, where a group is so many sets, of which the first is its core.
pub fn by_cohesion(graph: &Graph, all: &Sets, width: usize, top: usize, control: &Control) -> Result<Sets> {
    pick(all, width, &in_order_of_cohesion(graph, all, width, top, control)?, &control.memory)
}

/// The places of those groups.
pub fn in_order_of_cohesion(
    graph: &Graph,
    all: &Sets,
    width: usize,
    top: usize,
    control: &Control,
) -> Result<Buffer<usize>> {
    let (mut pace, mut order) = (control.pace(), control.memory.empty());
    for group in 0..all.len() / width {
        // The last bits of a sum depend on how a host numbers the vertices.
        order.push((graph.score_ascending(&all[width * group], &mut pace)?.cohesion as f32, group))?;
    }
    pace.sort_by(&mut order, &|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)))?;
    control.memory.collect(order.iter().take(top).map(|&(_, group)| group))
}

/// The groups at some places.
pub fn pick(all: &Sets, width: usize, places: &[usize], memory: &Budget) -> Result<Sets> {
    let mut picked = Sets::new(memory);
    for set in places.iter().flat_map(|&group| width * group..width * (group + 1)) {
        picked.push(all[set].iter().copied())?;
    }
    Ok(picked)
}

/// Sets that come largest first, in the order that the query asks for.
pub fn ranked(run: &Run, sets: Sets) -> Result<Sets> {
    match run.query.rank {
        Rank::Size => Ok(sets),
        Rank::Cohesion => by_cohesion(&run.graph, &sets, 1, usize::MAX, &run.control),
    }
}
