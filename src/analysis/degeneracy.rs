//! The degeneracy, within a query's bounds.

use crate::error::Result;
use crate::{Graph, Query};

impl Graph {
    /// [`degeneracy`](Self::degeneracy), with the query's threads, cancel token, timeout and memory
    /// limit. Its other options play no part.
    ///
    /// # Errors
    /// If the query's options are invalid, memory runs out, or it is cut off.
    pub fn degeneracy_with(&self, query: &Query) -> Result<u32> {
        query.validate()?;
        self.degeneracy_under(&query.bounds.start())
    }
}
