//! The thresholds at which the search changes its way. None changes a result.

use std::time::Duration;

use super::engines::{Supports, kernel};

/// Tests lower these, so that small graphs reach every engine.
#[derive(Clone, Copy, Debug)]
pub struct Tuning {
    /// The most vertices that the kernel is given.
    pub kernel_width: usize,
    /// The largest matrix that the wide engine builds while the sparse one could still split it.
    pub matrix_bits: usize,
    /// The sparse engine splits a node that has over so many far candidates for each other vertex.
    pub lopsided: usize,
    /// A ring is coloured if it has at least so many vertices to spare.
    pub colored_spare: usize,
    /// Growth leaves out of a bound each list that is over so many times as long as the shortest.
    pub hub_ratio: usize,
    /// An open task goes to an engine whole if it has at most so many neighbourhoods of vertices.
    pub dense_reach: usize,
    /// The engine of needs takes a root from this k on, up to a size so far above 2k, and with at least so many
    /// candidates for each vertex of the ring.
    pub needy_k: usize,
    pub needy_size: usize,
    pub needy_width: usize,
    /// How many kernel nodes make one slice of a search.
    pub slice: usize,
    /// Tries the covering bound at every branching, whether it pays or not.
    pub always_cover: bool,
    /// The work that a local search is allowed, for each edge and each of k.
    pub climbing: usize,
    /// How long a search for a larger plex runs between two interludes.
    pub interlude: Duration,
    /// The widest root of a group that goes to an engine whole.
    pub narrow_root: usize,
    /// So many plexes that tie are listed and compared. Among more, the first is sought member by member.
    pub few_ties: usize,
    /// The nanoseconds for each seed that a census of groups has before a sweep gets a turn.
    pub first_turn: u64,
    /// A sweep is a poor way to find groups once there are so many seeds for each plex.
    pub scarce: u64,
    /// The free vertices are ordered anew once they have less than so many times the edges of those that are taken.
    pub reorder_ratio: usize,
    /// So many maximal cliques are listed for communities before their faces are tried.
    pub few_cliques: u64,
    /// Runs the paper's algorithm with these bounds, and no other engine.
    pub paper: Option<Supports>,
}

impl Default for Tuning {
    fn default() -> Self {
        Self {
            kernel_width: kernel::MAX_WIDTH,
            matrix_bits: 1 << 28,
            lopsided: 4,
            colored_spare: 16,
            hub_ratio: 64,
            dense_reach: 16,
            needy_k: 3,
            needy_size: 4,
            needy_width: 2,
            slice: 1024,
            always_cover: false,
            climbing: 1,
            interlude: Duration::from_millis(3),
            narrow_root: 64,
            few_ties: 1024,
            first_turn: 700,
            scarce: 16,
            reorder_ratio: 16,
            few_cliques: 1 << 18,
            paper: None,
        }
    }
}
