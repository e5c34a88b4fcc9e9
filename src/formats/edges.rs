//! Arcs between names that are usually, but not always, integers.

use crate::control::{Control, Pace};
use crate::error::Result;
use crate::graph::{Graph, IdEdges, NamedEdges, Symmetry, integer};

/// Integers are kept as such, which is faster and smaller, until the first name that is not one.
pub enum Edges {
    Ids(IdEdges),
    Named(NamedEdges),
}

impl Edges {
    pub fn new(control: &Control) -> Self {
        Self::Ids(IdEdges::new(&control.memory))
    }

    pub fn add(&mut self, from: &str, to: &str, pace: &mut Pace) -> Result<()> {
        match self {
            Self::Named(edges) => edges.add(from, to),
            Self::Ids(edges) => {
                if let (Some(from), Some(to)) = (integer(from), integer(to)) {
                    return edges.add(from, to, pace);
                }
                let mut named = NamedEdges::new(&pace.control.memory);
                for [from, to] in edges.iter() {
                    named.add(&from.to_string(), &to.to_string())?;
                    pace.tick(16)?;
                }
                named.add(from, to)?;
                *self = Self::Named(named);
                Ok(())
            }
        }
    }

    pub fn into_graph(self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        match self {
            Self::Ids(edges) => edges.into_graph(symmetry, control),
            Self::Named(edges) => edges.into_graph(symmetry, control),
        }
    }
}
