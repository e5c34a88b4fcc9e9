//! How tight a set of vertices is, and how well it stands apart.

use crate::Graph;
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::graph::for_each_shared;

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
    /// The edges within it, over those and the ones that leave it and two for each member. This is the cohesiveness of
    /// ClusterONE (Nepusz, Yu and Paccanaro, 2012).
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
        let (mut inner, mut volume) = (0, 0);
        for &vertex in set {
            volume += self.neighbors(vertex).len() as u64;
            for_each_shared(self.neighbors(vertex), set, pace, |_| inner += 1)?;
        }
        let share = |part: u64, whole: u64| if part == 0 { 0.0 } else { part as f64 / whole as f64 };
        let size = set.len() as u64;
        Ok(Score {
            edges: inner / 2,
            density: share(inner, size * size.saturating_sub(1)),
            conductance: share(volume - inner, volume.min(2 * self.edge_count() - volume)),
            cohesion: share(inner / 2, volume - inner / 2 + 2 * size),
        })
    }
}
