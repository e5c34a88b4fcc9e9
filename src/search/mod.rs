//! The search for maximal k-plexes of at least q vertices. It knows nothing of threads.
//!
//! A *node* is a plex so far (the *members*), the *candidates* that may still join it, and the
//! *excluded* vertices, whose branches are done and which only witness that a result is not
//! maximal. Two vertices that are not adjacent are *strangers*; a vertex *misses* its strangers,
//! itself left out; and a member's *slack* is how many more it may miss.
//!
//! A [`Plan`] cuts a [`Problem`] into units, and each thread takes a [`Searcher`] through some of
//! them. `roots` turns a unit into root nodes, `engines` turn a node into results, and those
//! collect in a [`Harvest`].

mod bit_matrix;
mod bits;
mod coloring;
mod engines;
mod harvest;
mod local_search;
mod picker;
mod plan;
mod problem;
mod roots;
mod rules;
mod scout;
mod searcher;
mod sets;
mod stats;
mod tabu;
mod taken;
mod task;
#[cfg(test)]
pub mod tests;
mod tuning;

pub use engines::Supports;
pub use harvest::{Harvest, Wanted};
pub use local_search::large_plex;
pub use plan::{Plan, peeled_for};
pub use problem::{Criteria, Problem};
pub use roots::{Shard, adjacent_to_enough};
pub use scout::Scout;
pub use searcher::Searcher;
pub use sets::{Sets, SetsIntoIter, SetsIter};
pub use stats::{Event, Stats};
pub use tabu::Tabu;
pub use taken::Taken;
pub use task::Task;
pub use tuning::Tuning;
