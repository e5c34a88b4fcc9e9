//! From a graph to root nodes. Each plex is found from its first vertex in degeneracy order, its
//! *seed*, and only the vertices that share enough neighbours with that seed take part.

mod clique;
mod growth;
mod neighborhood;
mod overlap;
mod ring;
mod seed;
mod shard;
mod sparse_root;

pub use growth::Growth;
pub use neighborhood::{adjacent_to_enough, peeled_around};
pub use seed::Workspace;
pub use shard::{Pieces, Shard};
