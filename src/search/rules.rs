//! The arithmetic of plexes. Every rule that counts shared neighbours is a case of one argument.
//!
//! Take m members of a k-plex of p vertices, and let s of their pairs be strangers. Each of them
//! misses at most k − 1 others, and the s pairs use up 2s of those misses. So at most
//! m(k − 1) − 2s of the other p − m vertices are missed by any of them, and at least
//! **p − mk + 2s** are adjacent to them all.

/// A k, and the least size q of a result.
#[derive(Clone, Copy, Debug)]
pub struct Rules {
    pub k: usize,
    pub q: usize,
}

impl Rules {
    /// The least size from which any two members are adjacent or share a neighbour: 2k − 1.
    pub fn local_size(k: usize) -> usize {
        2 * k - 1
    }

    /// Whether every result lies within two hops of each of its members, and so is connected.
    pub fn is_local(self) -> bool {
        self.q >= Self::local_size(self.k)
    }

    /// The most hops between two members of a connected result. If they are d ≥ 3 apart, one misses
    /// the other, its neighbours, and d − 3 more on the way.
    pub fn diameter(self) -> usize {
        (self.k + 1).saturating_sub(self.degree().max(1)).max(2)
    }

    /// How many vertices of a result are adjacent to all of some `members`, at least.
    #[inline(always)]
    pub fn shared_by(self, members: usize, stranger_pairs: usize) -> usize {
        (self.q + 2 * stranger_pairs).saturating_sub(members * self.k)
    }

    /// The least number of neighbours that a member has in a result: q − k.
    #[inline(always)]
    pub fn degree(self) -> usize {
        self.shared_by(1, 0)
    }

    /// The least that two adjacent members share: q − 2k.
    #[inline(always)]
    pub fn shared_by_neighbors(self) -> usize {
        self.shared_by(2, 0)
    }

    /// The least that two members who are strangers share: q − 2k + 2.
    #[inline(always)]
    pub fn shared_by_strangers(self) -> usize {
        self.shared_by(2, 1)
    }

    #[inline(always)]
    pub fn shared_by_pair(self, are_adjacent: bool) -> usize {
        self.shared_by(2, usize::from(!are_adjacent))
    }

    /// The rules for an excluded vertex. It matters only if it extends a result, and then it is a
    /// member of a plex of q + 1.
    #[inline(always)]
    pub fn for_excluded(self) -> Self {
        Self { q: self.q + 1, ..self }
    }
}
