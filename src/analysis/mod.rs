//! The questions that a graph answers. Apart from `check`, each is a sink or a restriction over the
//! one search.

mod check;
mod communities;
mod count;
mod degeneracy;
mod estimate;
mod largest;
mod list;
mod maximum;
mod percolation;
mod sizes;
mod sorted;
mod vertices;

pub use check::Verdict;
pub use estimate::{Estimate, Interval};
pub use vertices::VertexCounts;
