//! The ids in a table of sets. A database may run one call twice, so an id must mean the same set each time.

use super::{Audience, Call};
use crate::error::Result;
use crate::memory::Budget;
use crate::{Cursor, Graph, Query};

pub enum Ids {
    /// From 1, for sets whose order is always the same.
    Serial,
    /// Of the members, for sets that come as threads find them.
    Digests(Graph),
}

impl Ids {
    /// There were `before` sets in earlier tables.
    pub fn of<'a>(&self, sets: impl ExactSizeIterator<Item = &'a [u32]>, before: u64) -> Result<Vec<u64>> {
        let ids = match self {
            Self::Serial => Budget::default().collect(before + 1..before + 1 + sets.len() as u64),
            Self::Digests(graph) => Budget::default().collect(sets.map(graph.digester()?)),
        };
        ids.map(|ids| ids.into_vec())
    }
}

impl Call {
    pub(super) fn listing(&self, graph: &Graph, mut query: Query) -> Result<(Cursor, Ids)> {
        query.lists_by_name |= self.audience == Audience::Databases;
        match query.sorted {
            true => Ok((graph.cursor(&query)?, Ids::Serial)),
            false => Ok((graph.cursor_for_digests(&query)?, Ids::Digests(graph.clone()))),
        }
    }
}
