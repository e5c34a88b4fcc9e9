//! Sets of, and counters for, up to 64 W local vertices.

use std::ops::{BitAnd, BitOr, Sub};

use bytemuck::Zeroable;

use crate::lanes::{Isa, Lanes};

#[derive(Clone, Copy, Zeroable)]
pub struct Set<const W: usize>(pub [u64; W]);

impl<const W: usize> Set<W> {
    pub const EMPTY: Self = Self([0; W]);

    #[inline(always)]
    pub fn only(vertex: usize) -> Self {
        let mut set = Self::EMPTY;
        for (i, word) in set.0.iter_mut().enumerate() {
            *word = u64::from(W == 1 || i == vertex / 64) << (vertex % 64);
        }
        set
    }

    #[inline(always)]
    pub fn any(self) -> bool {
        self.0.iter().fold(0, |any, word| any | word) != 0
    }

    #[inline(always)]
    pub fn len(self) -> i32 {
        let mut len = 0;
        for word in self.0 {
            len += word.count_ones() as i32;
        }
        len
    }

    /// The set or the empty set, without a branch.
    #[inline(always)]
    pub fn only_if(self, condition: bool) -> Self {
        self & Self([std::hint::select_unpredictable(condition, !0, 0); W])
    }

    /// The `n` least vertices.
    #[inline(always)]
    pub fn least(mut self, isa: impl Isa, mut n: i32) -> Self {
        for word in &mut self.0 {
            let taken = n.clamp(0, 64);
            n -= word.count_ones() as i32;
            *word = isa.least_bits(*word, taken as u32);
        }
        self
    }

    /// The least vertex of a set that is not empty.
    #[inline(always)]
    pub fn first(self) -> usize {
        let mut first = 64 * (W - 1) + self.0[W - 1].trailing_zeros() as usize;
        for i in (0..W - 1).rev() {
            first = if self.0[i] != 0 { 64 * i + self.0[i].trailing_zeros() as usize } else { first };
        }
        first
    }
}

macro_rules! set_operator {
    ($trait:ident, $method:ident, |$a:ident, $b:ident| $word:expr) => {
        impl<const W: usize> $trait for Set<W> {
            type Output = Self;

            #[inline(always)]
            fn $method(mut self, other: Self) -> Self {
                for (word, $b) in self.0.iter_mut().zip(other.0) {
                    let $a = *word;
                    *word = $word;
                }
                self
            }
        }
    };
}
set_operator!(BitAnd, bitand, |a, b| a & b);
set_operator!(BitOr, bitor, |a, b| a | b);
set_operator!(Sub, sub, |a, b| a & !b);

impl<const W: usize> IntoIterator for Set<W> {
    type Item = usize;
    type IntoIter = Vertices<W>;

    #[inline(always)]
    fn into_iter(self) -> Vertices<W> {
        Vertices { set: self, index: 0, word: self.0[0] }
    }
}

/// The vertices of a set, ascending.
pub struct Vertices<const W: usize> {
    set: Set<W>,
    index: usize,
    word: u64,
}

impl<const W: usize> Iterator for Vertices<W> {
    type Item = usize;

    #[inline(always)]
    fn next(&mut self) -> Option<usize> {
        while self.word == 0 {
            if W == 1 || self.index + 1 >= W {
                return None;
            }
            self.index += 1;
            self.word = self.set.0[self.index];
        }
        let bit = self.word.trailing_zeros() as usize;
        self.word &= self.word - 1;
        Some(if W == 1 { bit } else { 64 * self.index + bit })
    }
}

/// A saturating byte for each of N × W vertices. N is 32 only where W is 1.
#[derive(Clone, Copy, Zeroable)]
pub struct Counts<const N: usize, const W: usize>(pub [Lanes<N>; W]);

impl<const N: usize, const W: usize> Counts<N, W> {
    pub const ZERO: Self = Self([Lanes::ZERO; W]);

    #[inline(always)]
    pub fn get(&self, vertex: usize) -> i32 {
        self.0[vertex / 64 % W].0[vertex % N].into()
    }

    #[inline(always)]
    pub fn set(&mut self, vertex: usize, count: u8) {
        self.0[vertex / 64 % W].0[vertex % N] = count;
    }

    /// `n` must not be negative. A counter that has saturated is above nothing past 254.
    #[inline(always)]
    pub fn above(&self, isa: impl Isa, n: i32) -> Set<W> {
        let mut set = Set::EMPTY;
        for (word, &lanes) in set.0.iter_mut().zip(&self.0) {
            *word = isa.above(lanes, n.min(255) as u8);
        }
        set
    }

    #[inline(always)]
    pub fn equal(&self, isa: impl Isa, n: i32) -> Set<W> {
        let mut set = Set::EMPTY;
        for (word, &lanes) in set.0.iter_mut().zip(&self.0) {
            *word = isa.equal(lanes, n as u8);
        }
        set
    }

    #[inline(always)]
    pub fn incremented(mut self, isa: impl Isa, set: Set<W>) -> Self {
        for (lanes, word) in self.0.iter_mut().zip(set.0) {
            *lanes = isa.increment(*lanes, word);
        }
        self
    }

    /// The vertices of `among` that have the highest count there.
    #[inline(always)]
    pub fn highest(&self, isa: impl Isa, among: Set<W>) -> Set<W> {
        let mut max = 0;
        for (&lanes, word) in self.0.iter().zip(among.0) {
            max = max.max(isa.max(lanes, word));
        }
        self.equal(isa, max.into()) & among
    }
}
