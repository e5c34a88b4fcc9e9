//! Which pairs of a set are tied, and which are missing.

use crate::Graph;

/// Two members of a set.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Tie {
    /// The one that comes first in the set.
    pub u: u32,
    /// The other.
    pub v: u32,
    /// Whether there is an edge between them.
    pub tied: bool,
}

impl Graph {
    /// Each pair of a set's members.
    ///
    /// # Panics
    /// If a member is out of range.
    pub fn ties<'a>(&'a self, set: &'a [u32]) -> impl Iterator<Item = Tie> + Clone + 'a {
        set.iter().enumerate().flat_map(move |(i, &u)| {
            let neighbors = self.neighbors(u);
            set[i + 1..].iter().map(move |&v| Tie { u, v, tied: neighbors.binary_search(&v).is_ok() })
        })
    }
}
