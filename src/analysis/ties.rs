//! Which pairs of a set are tied, how strongly, and which are missing.

use crate::Graph;
use crate::control::Control;
use crate::error::Result;

/// Two members of a set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tie {
    /// The one that comes first in the set.
    pub u: u32,
    /// The other.
    pub v: u32,
    /// That of the edge between them, if there is one. It is 1 in a graph without [weights](Graph::weights).
    pub weight: Option<f64>,
}

impl Graph {
    /// Each pair of a set's members.
    ///
    /// # Errors
    /// If a member is out of range, or memory runs out.
    pub fn ties<'a>(&'a self, set: &'a [u32]) -> Result<impl Iterator<Item = Tie> + Clone + 'a> {
        set.iter().try_for_each(|&vertex| self.require_vertex(vertex, "the set"))?;
        let scales = self.scales(&Control::default())?;
        Ok(set.iter().enumerate().flat_map(move |(i, &u)| {
            set[i + 1..].iter().map(move |&v| Tie { u, v, weight: scales.edge(u.min(v), u.max(v)) })
        }))
    }
}
