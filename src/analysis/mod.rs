//! The questions that a graph answers. Apart from `check`, each is a sink or a restriction over the
//! one search.

mod check;
mod columns;
mod communities;
mod count;
mod degeneracy;
mod estimate;
mod for_each;
mod groups;
mod largest;
mod leaders;
mod list;
mod pairs;
mod score;
mod sizes;
mod sorted;
mod vertices;

pub use check::Verdict;
pub use estimate::{Estimate, Interval};
pub use for_each::ForEach;
pub use groups::{Group, Groups};
pub use pairs::Pairs;
pub use score::Score;
pub use vertices::VertexCounts;
