//! A stable sort by key in two steps, which all threads can share and which stay in the cache.
//!
//! The first deals the values to about a thousand *buckets* of consecutive keys. The second sorts one
//! bucket by counting.

use std::iter::{Zip, zip};
use std::ops::Range;
use std::slice::IterMut;

use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::{Budget, Buffer};

pub struct Buckets {
    /// The values of each bucket, and then its room.
    pub values: Buffer<u32>,
    /// The low bits of each value's key.
    keys: Buffer<u16>,
    /// For each bucket, its number of values and its room.
    sizes: Buffer<[usize; 2]>,
}

pub struct Bucket<'a> {
    /// Where it is among all the values.
    pub start: usize,
    /// The values, and then the room.
    pub values: &'a mut [u32],
    keys: &'a [u16],
}

/// Takes the first `len` items off a slice.
pub fn take<'a, T>(items: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    items.split_off_mut(..len).expect("they were counted")
}

impl Buckets {
    /// Deals `len` values to a bucket for each entry of `room`, by their keys without the low `shift`
    /// bits. `entries` gives the keys and values of about that range of them, in short runs: ranges that
    /// make up the whole give each once.
    pub fn deal<I: Iterator<Item: ExactSizeIterator<Item = (usize, u32)>>>(
        len: usize,
        entries: impl Fn(Range<usize>) -> I + Sync,
        shift: u32,
        room: impl ExactSizeIterator<Item = usize>,
        control: &Control,
    ) -> Result<Self> {
        let (memory, buckets, parts) = (&control.memory, room.len(), 4 * control.threads_for(len) - 3);
        let part =
            |i: usize| entries(len / parts * i..if i + 1 == parts { len } else { len / parts * (i + 1) });
        let mut counts = memory.zeroed::<usize>(parts * buckets)?;
        control.share(len, counts.chunks_mut(buckets).enumerate(), |mut parts, mut pace| {
            parts.try_for_each(|(i, counts)| {
                part(i).try_for_each(|run| pace.tick(run.len()).map(|()| count(run, shift, counts)))
            })
        })?;
        let shares = |bucket: usize| counts[bucket..].iter().step_by(buckets);
        let sizes = memory.collect(room.enumerate().map(|(bucket, room)| [shares(bucket).sum(), room]))?;
        let (mut values, mut keys) = (memory.zeroed(sizes.as_flattened().iter().sum())?, memory.zeroed(len)?);

        // Each part has its own stretch of each bucket.
        let mut stretches = memory.collect(counts.iter().map(|_| zip([].iter_mut(), [].iter_mut())))?;
        let (mut free_values, mut free_keys) = (&mut values[..], &mut keys[..]);
        for (bucket, &[_, room]) in sizes.iter().enumerate() {
            for (stretch, &count) in stretches[bucket..].iter_mut().step_by(buckets).zip(shares(bucket)) {
                *stretch = zip(take(&mut free_values, count), take(&mut free_keys, count));
            }
            take(&mut free_values, room);
        }
        control.share(len, stretches.chunks_mut(buckets).enumerate(), |mut parts, mut pace| {
            parts.try_for_each(|(i, stretches)| {
                part(i).try_for_each(|run| pace.tick(run.len()).map(|()| place(run, shift, stretches)))
            })
        })?;
        drop(stretches);
        Ok(Self { values, keys, sizes })
    }

    pub fn iter_mut(&mut self) -> impl Iterator<Item = Bucket<'_>> {
        let (mut values, mut keys, mut end) = (&mut self.values[..], &mut self.keys[..], 0);
        self.sizes.iter().map(move |&[len, room]| {
            end += len + room;
            Bucket {
                start: end - len - room,
                values: take(&mut values, len + room),
                keys: take(&mut keys, len),
            }
        })
    }
}

#[inline(always)]
fn count(run: impl Iterator<Item = (usize, u32)>, shift: u32, counts: &mut [usize]) {
    run.for_each(|(key, _)| counts[key >> shift] += 1);
}

#[inline(always)]
fn place(
    run: impl Iterator<Item = (usize, u32)>,
    shift: u32,
    stretches: &mut [Zip<IterMut<u32>, IterMut<u16>>],
) {
    for (key, value) in run {
        let slots = stretches[key >> shift].next().expect("they were counted");
        (*slots.0, *slots.1) = (value, (key & ((1 << shift) - 1)) as u16);
    }
}

/// One thread's memory for the second step.
pub struct Sorter {
    values: Buffer<u32>,
    ends: Buffer<usize>,
}

impl Sorter {
    pub fn new(memory: &Budget) -> Self {
        Self { values: memory.empty(), ends: memory.empty() }
    }

    /// A copy of the bucket's values, for each of its first so many keys in turn.
    pub fn sort(
        &mut self,
        bucket: &Bucket,
        keys: usize,
        pace: &mut Pace,
    ) -> Result<impl Iterator<Item = &mut [u32]> + use<'_>> {
        if self.values.len() < bucket.keys.len() {
            self.values = Buffer::default();
            self.values =
                pace.control.memory.zeroed(bucket.keys.len() + bucket.keys.len().min(1 << 16) / 4)?;
        }
        self.ends.clear();
        self.ends.resize(keys, 0)?;
        let (ends, mut values) = (&mut self.ends[..], &mut self.values[..]);
        let pieces = || zip(bucket.keys.chunks(Pace::STRIDE), bucket.values.chunks(Pace::STRIDE));
        // Many files are sorted already.
        let is_sorted = |keys: &[u16]| zip(keys, &keys[1..]).fold(true, |all, (a, b)| all & (a <= b));
        if bucket.keys.len() < 1 << 22 && !bucket.keys.is_empty() && is_sorted(bucket.keys) {
            zip(bucket.keys, 1..).for_each(|(&key, end)| ends[usize::from(key)] = end);
            ends.iter_mut().fold(0, |before, end| {
                *end = before.max(*end);
                *end
            });
            values[..bucket.keys.len()].copy_from_slice(&bucket.values[..bucket.keys.len()]);
        } else {
            for (keys, _) in pieces() {
                keys.iter().for_each(|&key| ends[usize::from(key)] += 1);
                pace.tick(keys.len())?;
            }
            ends.iter_mut().fold(0, |start, count| start + std::mem::replace(count, start));
            for (keys, unsorted) in pieces() {
                for (&key, &value) in zip(keys, unsorted) {
                    let end = &mut ends[usize::from(key)];
                    values[std::mem::replace(end, *end + 1)] = value;
                }
                pace.tick(keys.len())?;
            }
        }
        let mut start = 0;
        Ok(ends.iter().map(move |&end| take(&mut values, end - std::mem::replace(&mut start, end))))
    }
}
