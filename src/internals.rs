//! What the benchmarks need beyond the public API. Any version may change it.

use crate::Query;
pub use crate::run::simulation::{Simulated, simulate};
pub use crate::search::Supports;

/// The paper's algorithm with only some of its bounds.
pub fn paper_with(mut query: Query, supports: Supports) -> Query {
    query.tuning.paper = Some(supports);
    query
}
