//! The questions that a graph answers. Apart from `check`, each is a sink or a restriction over the
//! one search.

pub mod check;
mod columns;
pub mod communities;
pub mod count;
pub mod estimate;
pub mod for_each;
pub mod groups;
mod items;
pub mod largest;
mod leaders;
pub mod list;
pub mod pairs;
mod score;
pub mod sizes;
mod sorted;
#[cfg(test)]
mod tests;
mod ties;
pub mod vertices;

pub use check::Verdict;
pub use estimate::{Estimate, Interval};
pub use for_each::ForEach;
pub use groups::{Group, Groups};
pub use items::SharedItem;
pub use largest::Bounded;
pub use pairs::Pairs;
pub use score::Score;
pub use ties::Tie;
pub use vertices::VertexCounts;
