//! Sets of any size, as slices of words.

use crate::lanes::Ones;

/// Word `i` of the set `0..n`.
#[inline(always)]
pub fn below(n: usize, i: usize) -> u64 {
    match n.saturating_sub(64 * i) {
        bits @ 0..64 => (1 << bits) - 1,
        _ => !0,
    }
}

#[inline(always)]
pub fn count(set: &[u64]) -> usize {
    let mut total = 0;
    for word in set {
        total += word.count_ones() as usize;
    }
    total
}

#[inline(always)]
pub fn count_shared(a: &[u64], b: &[u64]) -> usize {
    let mut total = 0;
    for (a, b) in a.iter().zip(b) {
        total += (a & b).count_ones() as usize;
    }
    total
}

/// The set without the empty words at its end.
#[inline(always)]
pub fn trimmed(set: &[u64]) -> &[u64] {
    &set[..set.iter().rposition(|&word| word != 0).map_or(0, |last| last + 1)]
}

#[inline(always)]
pub fn subtract(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= !other;
    }
}

#[inline(always)]
pub fn first(set: &[u64]) -> Option<usize> {
    set.iter().position(|&word| word != 0).map(|i| 64 * i + set[i].trailing_zeros() as usize)
}

#[inline(always)]
pub fn contains(set: &[u64], vertex: usize) -> bool {
    set.get(vertex / 64).is_some_and(|word| word >> (vertex % 64) & 1 == 1)
}

#[inline(always)]
pub fn insert(set: &mut [u64], vertex: usize) {
    set[vertex / 64] |= 1 << (vertex % 64);
}

#[inline(always)]
pub fn remove(set: &mut [u64], vertex: usize) {
    set[vertex / 64] &= !(1 << (vertex % 64));
}

#[inline(always)]
pub fn ones(set: &[u64]) -> impl Iterator<Item = usize> + '_ {
    set.iter().enumerate().flat_map(|(i, &word)| Ones(word).map(move |bit| 64 * i + bit))
}

/// Removes the vertices of `set` for which `keep` is false, and returns how many they were.
#[inline(always)]
pub fn retain(set: &mut [u64], mut keep: impl FnMut(usize) -> bool) -> usize {
    let mut removed = 0;
    for (i, word) in set.iter_mut().enumerate() {
        for bit in Ones(*word) {
            let goes = !keep(64 * i + bit);
            *word &= !(u64::from(goes) << bit);
            removed += usize::from(goes);
        }
    }
    removed
}

/// The vertices of the set that `combine` makes of two others, word by word.
#[inline(always)]
pub fn ones_of(a: &[u64], b: &[u64], combine: impl Fn(u64, u64) -> u64) -> impl Iterator<Item = usize> {
    let words = a.iter().zip(b).map(move |(&a, &b)| combine(a, b));
    words.enumerate().flat_map(|(i, word)| Ones(word).map(move |bit| 64 * i + bit))
}

/// The words of `vertices`, as a set with room for `width`.
pub fn range(vertices: std::ops::Range<usize>, width: usize) -> impl Iterator<Item = u64> {
    (0..width.div_ceil(64)).map(move |i| below(vertices.end, i) & !below(vertices.start, i))
}
