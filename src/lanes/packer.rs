//! `pext` and `pdep` for processors that lack them, or have slow ones.
//!
//! A bit under the mask moves right by the number of gaps below it. That distance is split into
//! its powers of two, so six shifts move every bit at once. Which bits take part in each shift
//! depends only on the mask, and is worked out once for all the rows that it packs.

#[derive(Clone, Copy)]
pub struct SoftPacker {
    pub mask: u64,
    moving: [u64; 6],
}

impl SoftPacker {
    /// For a caller that only needs the mask back.
    #[cfg(target_arch = "x86_64")]
    #[inline(always)]
    pub fn unprepared(mask: u64) -> Self {
        Self { mask, moving: [0; 6] }
    }

    #[inline(always)]
    pub fn new(mask: u64) -> Self {
        let (mut moving, mut at, mut gaps) = ([0; 6], mask, !mask << 1);
        for (round, moving) in moving.iter_mut().enumerate() {
            let mut odd_gaps_below = gaps;
            for step in 0..6 {
                odd_gaps_below ^= odd_gaps_below << (1 << step);
            }
            *moving = odd_gaps_below & at;
            at = (at ^ *moving) | *moving >> (1 << round);
            gaps &= !odd_gaps_below;
        }
        Self { mask, moving }
    }

    #[inline(always)]
    pub fn pack(&self, word: u64) -> u64 {
        let mut word = word & self.mask;
        for (round, moving) in self.moving.iter().enumerate() {
            word = (word & !moving) | (word & moving) >> (1 << round);
        }
        word
    }

    #[inline(always)]
    pub fn unpack(&self, mut word: u64) -> u64 {
        for (round, moving) in self.moving.iter().enumerate().rev() {
            word = (word & !moving) | (word << (1 << round) & moving);
        }
        word & self.mask
    }
}
