//! What the members of a set share, in a graph that was made from two modes.

use crate::Graph;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::Buffer;

/// An item that two or more members of a set have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SharedItem {
    /// Its number among the graph's [items](Graph::items).
    pub item: u32,
    /// How many of the members have it.
    pub members: u32,
    /// How many of all the vertices do.
    pub degree: u32,
}

impl Graph {
    /// The items that a set's members share: those that most of them have first, and then the rarest.
    ///
    /// # Errors
    /// If the graph has no items, a member is out of range, or memory runs out.
    pub fn shared_items(&self, set: &[u32]) -> Result<Vec<SharedItem>> {
        self.require_items()?;
        set.iter().try_for_each(|&vertex| self.require_vertex(vertex, "the set"))?;
        self.items_shared_by(set, &mut Control::default().pace()).map(Buffer::into_vec)
    }

    pub(crate) fn items_shared_by(&self, set: &[u32], pace: &mut Pace) -> Result<Buffer<SharedItem>> {
        let memory = &pace.control.memory;
        let mut all = memory.collect(set.iter().flat_map(|&vertex| self.items_of(vertex)).copied())?;
        pace.sort_by(&mut all, &u32::cmp)?;
        let runs = all.chunk_by(u32::eq).filter(|run| run.len() > 1);
        let mut shared = memory.collect(runs.map(|run| SharedItem {
            item: run[0],
            members: run.len() as u32,
            degree: self.degree_of_item(run[0]),
        }))?;
        pace.sort_by(&mut shared, &|a, b| (b.members, a.degree, a.item).cmp(&(a.members, b.degree, b.item)))?;
        Ok(shared)
    }
}
