//! Distinct keys, numbered as they are first seen.
//!
//! A large table misses the cache twice for each key: at its slot, and at its text. So keys are looked up in batches,
//! with both asked for ahead. That is why this is not a `HashMap`, which cannot prefetch.

use std::hash::{BuildHasher, Hasher};
use std::ops::Range;

use bytemuck::Zeroable;
use hashbrown::DefaultHashBuilder;

use super::names::Names;
use crate::control::Control;
use crate::error::{Error, Result};
use crate::lanes::prefetch;
use crate::memory::{Budget, Buffer};

/// Growing one table of millions would be a long pause in which no cancel is seen.
const PARTS: usize = 64;
/// So many keys have their cache misses under way together.
const GROUP: usize = 48;
/// The rows that a thread takes at a time.
const PIECE: usize = 1 << 11;
/// A longer key's slot does not say how long it is.
const LONG: usize = 0xFFFF;
const UNKNOWN: u32 = u32::MAX;

#[derive(Clone, Copy, Default, Zeroable)]
struct Slot {
    /// Some of the hash, above the key's length up to 9, plus 1. It is 0 in an empty slot.
    tag: u32,
    number: u32,
    /// A key of up to 8 bytes. For any other, where its text starts, above 16 bits of its length.
    word: u64,
}

#[derive(Clone, Copy, Default)]
struct Probe<'a> {
    key: &'a [u8],
    part: usize,
    tag: u32,
}

struct Part {
    /// A power of two, of which at most five eighths are used.
    slots: Buffer<Slot>,
    used: usize,
}

pub struct NameTable {
    parts: Vec<Part>,
    hasher: DefaultHashBuilder,
    names: Names,
    memory: Budget,
}

impl NameTable {
    pub fn new(memory: &Budget) -> Self {
        let parts = (0..PARTS).map(|_| Part { slots: memory.empty(), used: 0 }).collect();
        Self {
            parts,
            hasher: DefaultHashBuilder::default(),
            names: Names::new(memory),
            memory: memory.clone(),
        }
    }

    pub fn len(&self) -> usize {
        self.names.len()
    }

    pub fn name(&self, number: u32) -> &[u8] {
        self.names.bytes(number)
    }

    pub fn into_names(self) -> Names {
        self.names
    }

    pub fn intern(&mut self, key: impl AsRef<[u8]>) -> Result<u32> {
        self.insert(self.probe(key.as_ref()))
    }

    /// Writes the number of `key(row, side)` to `numbers[row][side]`, for each of the `sides`. The known keys are found on
    /// all threads. The new ones are added on one, in their order.
    pub fn intern_all<'k>(
        &mut self,
        numbers: &mut [[u32; 2]],
        sides: Range<usize>,
        key: &(impl Fn(usize, usize) -> &'k [u8] + Sync),
        control: &Control,
    ) -> Result<()> {
        let steps = 16 * numbers.len();
        control.share(steps, numbers.chunks_mut(PIECE).enumerate(), |pieces, _| {
            for (piece, numbers) in pieces {
                control.check()?;
                for (group, numbers) in numbers.chunks_mut(GROUP).enumerate() {
                    let first = piece * PIECE + group * GROUP;
                    sides
                        .clone()
                        .for_each(|side| self.find_group(numbers, side, |row| key(first + row, side)));
                }
            }
            Ok(())
        })?;
        let (numbers, mut at, mut pace) = (numbers.as_flattened_mut(), 0, control.pace());
        while at < numbers.len() {
            let (mut group, mut len) = ([(0, Probe::default()); GROUP], 0);
            while at < numbers.len() && len < GROUP {
                if numbers[at] == UNKNOWN && sides.contains(&(at % 2)) {
                    (group[len], len) = ((at, self.probe(key(at / 2, at % 2))), len + 1);
                }
                at += 1;
            }
            for &(at, probe) in &group[..len] {
                numbers[at] = self.insert(probe)?;
            }
            pace.tick(4 * len)?;
        }
        Ok(())
    }

    /// It may miss a key whose tag another has too, which is then found when it is added.
    #[inline]
    fn find_group<'k>(&self, numbers: &mut [[u32; 2]], side: usize, key: impl Fn(usize) -> &'k [u8]) {
        let (mut probes, mut slots) = ([Probe::default(); GROUP], [Slot::default(); GROUP]);
        let probes = &mut probes[..numbers.len()];
        probes.iter_mut().enumerate().for_each(|(row, probe)| *probe = self.probe(key(row)));
        for (probe, slot) in probes.iter().zip(&mut slots) {
            *slot =
                self.parts[probe.part].seek(probe.tag, |_| true).map_or(Slot::default(), |(_, slot)| slot);
            if probe.key.len() > 8 {
                let start = (slot.word >> 16) as usize;
                [start, start + probe.key.len() - 1]
                    .into_iter()
                    .for_each(|at| prefetch(&self.names.text, at));
            }
        }
        for ((probe, slot), pair) in probes.iter().zip(slots).zip(numbers) {
            pair[side] = if slot.tag != 0 && self.holds(slot, probe.key) { slot.number } else { UNKNOWN };
        }
    }

    /// Also asks for its slot.
    #[inline(always)]
    fn probe<'k>(&self, key: &'k [u8]) -> Probe<'k> {
        let mut hasher = self.hasher.build_hasher();
        hasher.write(key);
        let hash = hasher.finish();
        let (part, tag) = ((hash >> 32) as usize % PARTS, hash as u32 & !15 | (key.len().min(9) as u32 + 1));
        let slots = &self.parts[part].slots;
        prefetch(slots, (tag >> 4) as usize & slots.len().wrapping_sub(1));
        Probe { key, part, tag }
    }

    #[inline(always)]
    fn holds(&self, slot: Slot, key: &[u8]) -> bool {
        match slot.word as usize & LONG {
            _ if key.len() <= 8 => slot.word == as_word(key),
            LONG => self.name(slot.number) == key,
            len => self.names.text[(slot.word >> 16) as usize..][..len] == *key,
        }
    }

    #[inline]
    fn insert(&mut self, Probe { key, part, tag }: Probe) -> Result<u32> {
        if 8 * self.parts[part].used >= 5 * self.parts[part].slots.len() {
            self.parts[part].grow(&self.memory)?;
        }
        let (at, slot) = self.parts[part].seek(tag, |slot| self.holds(slot, key)).expect("it has slots");
        if slot.tag != 0 {
            return Ok(slot.number);
        } else if self.len() == UNKNOWN as usize {
            return Err(Error::graph(format!("the graph has more vertices than the limit of {UNKNOWN}")));
        }
        let place = (self.names.text.len() as u64) << 16 | key.len().min(LONG) as u64;
        let slot =
            Slot { tag, number: self.len() as u32, word: if key.len() <= 8 { as_word(key) } else { place } };
        self.names.push(key)?;
        self.parts[part].slots[at] = slot;
        self.parts[part].used += 1;
        Ok(slot.number)
    }
}

impl Part {
    /// The first slot on the tag's way that is empty, or has the tag and is accepted.
    #[inline(always)]
    fn seek(&self, tag: u32, accept: impl Fn(Slot) -> bool) -> Option<(usize, Slot)> {
        let (mask, mut at) = (self.slots.len().checked_sub(1)?, (tag >> 4) as usize);
        loop {
            let slot = self.slots[at & mask];
            if slot.tag == 0 || (slot.tag == tag && accept(slot)) {
                return Some((at & mask, slot));
            }
            at += 1;
        }
    }

    #[cold]
    fn grow(&mut self, memory: &Budget) -> Result<()> {
        let larger = memory.zeroed((2 * self.slots.len()).max(4))?;
        for &slot in std::mem::replace(&mut self.slots, larger).iter().filter(|slot| slot.tag != 0) {
            let (at, _) = self.seek(slot.tag, |_| false).expect("it has slots");
            self.slots[at] = slot;
        }
        Ok(())
    }
}

/// Differs for any two keys of one length, up to 8.
#[inline(always)]
fn as_word(key: &[u8]) -> u64 {
    match key.first_chunk().zip(key.last_chunk()) {
        Some((&first, &last)) => {
            u64::from(u32::from_le_bytes(first)) << 32 | u64::from(u32::from_le_bytes(last))
        }
        None => key.iter().fold(0, |word, &byte| word << 8 | u64::from(byte)),
    }
}

#[test]
fn a_batch_numbers_keys_as_one_at_a_time_would() {
    let mut rng = fastrand::Rng::with_seed(24);
    let key = |i: usize| match i % 1000 {
        0 => format!("{}{}", "a".repeat(LONG), rng.u8(..9)).into_bytes(),
        _ => format!("{}{}", "a".repeat([0, 1, 5, 7, 30][i % 5]), rng.u16(..9000)).into_bytes(),
    };
    let (keys, control): (Vec<_>, _) = ((0..120_000).map(key).collect(), Control::default());
    let (mut table, mut expected) = (NameTable::new(&control.memory), std::collections::HashMap::new());
    for batch in keys.chunks(50_000) {
        let mut numbers = vec![[0; 2]; batch.len() / 2];
        table.intern_all(&mut numbers, 0..2, &|row, side| &batch[2 * row + side], &control).unwrap();
        for (key, &number) in batch.iter().zip(numbers.as_flattened()) {
            let next = expected.len() as u32;
            assert!(*expected.entry(key).or_insert(next) == number && table.name(number) == key);
        }
    }
}
