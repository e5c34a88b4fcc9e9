//! Turning sets of local vertices into results: counted in bulk, or spelled out in ascending order.

use bytemuck::Zeroable;

use super::set::Set;
use super::table;
use crate::error::Result;
use crate::graph::Peeled;
use crate::lanes::{Isa, Lanes, Ones, SELECT_SPILL};
use crate::memory::{Budget, Buffer};
use crate::search::{Harvest, Wanted};

/// 64 of the vertices that a result under one matrix can have, in the caller's order.
#[derive(Clone, Copy, Zeroable)]
struct Chunk<const W: usize> {
    vertices: [u32; 64],
    /// Each place's bit within its word of a local set, and the places that each word decides.
    bits: Lanes,
    from_word: [u64; W],
    /// The places of the members that are outside the matrix.
    always: u64,
}

/// Which vertices a matrix stands for. It sorts them once for each matrix that has a result, so
/// that no result needs sorting.
pub struct Speller<const W: usize> {
    /// Each local vertex's number in the peeled graph.
    pub labels: Buffer<[[u32; 64]; W]>,
    /// The members that every node has outside the matrix.
    pub outside: Buffer<u32>,
    /// Empty until it is needed.
    chunks: Buffer<Chunk<W>>,
    /// The local vertices that a result can have.
    eligible: Set<W>,
    sorted: Buffer<u64>,
}

impl<const W: usize> Speller<W> {
    const OUTSIDE: u32 = u32::MAX;

    pub fn new(memory: &Budget) -> Self {
        Self {
            labels: memory.empty(),
            outside: memory.empty(),
            chunks: memory.empty(),
            eligible: Set::EMPTY,
            sorted: memory.empty(),
        }
    }

    #[inline(always)]
    pub fn label(&self, vertex: usize) -> u32 {
        self.labels[0][vertex / 64 % W][vertex % 64]
    }

    #[inline(always)]
    pub fn reset(&mut self, eligible: Set<W>) {
        self.chunks.clear();
        self.eligible = eligible;
    }

    #[inline(never)]
    fn prepare(&mut self, peeled: &Peeled) -> Result<()> {
        let key = |label: u32, local: u32| u64::from(peeled.original(label)) << 32 | u64::from(local);
        self.sorted.clear();
        self.sorted.extend(self.outside.iter().map(|&label| key(label, Self::OUTSIDE)))?;
        let labels = self.labels[0].as_flattened();
        self.sorted.extend(self.eligible.into_iter().map(|local| key(labels[local], local as u32)))?;
        self.sorted.sort_unstable();
        self.chunks.resize(self.sorted.len().div_ceil(64), Chunk::zeroed())?;
        for (chunk, keys) in self.chunks.iter_mut().zip(self.sorted.chunks(64)) {
            for (place, &key) in keys.iter().enumerate() {
                let (local, is_outside) = (key as u32 as usize, key as u32 == Self::OUTSIDE);
                chunk.vertices[place] = (key >> 32) as u32;
                chunk.bits.0[place] = (local % 64) as u8;
                chunk.from_word[local / 64 % W] |= u64::from(!is_outside) << place;
                chunk.always |= u64::from(is_outside) << place;
            }
        }
        Ok(())
    }
}

pub struct Reporter<'a, const W: usize> {
    pub harvest: &'a mut Harvest,
    pub speller: &'a mut Speller<W>,
    pub peeled: &'a Peeled,
    /// How many members are outside the matrix, and so in every result.
    pub outside: usize,
    /// If the speller is that of a wider matrix: the places there of this one's vertices, and of the
    /// members that it left out. Sorting again for a matrix with a few results would cost too much.
    pub lift: Option<[u64; 2]>,
}

impl<const W: usize> Reporter<'_, W> {
    #[inline(always)]
    pub fn only_counts(&self) -> bool {
        self.harvest.wanted != Wanted::Members
    }

    /// Whether every result that holds `members` is too large.
    #[inline(always)]
    pub fn is_too_large(&self, members: Set<W>) -> bool {
        self.size(members) > self.harvest.max_size
    }

    #[inline(always)]
    fn size(&self, plex: Set<W>) -> usize {
        self.outside + plex.len() as usize
    }

    #[inline(always)]
    pub fn one(&mut self, isa: impl Isa, weight: u64, plex: Set<W>) -> Result<()> {
        if self.only_counts() {
            self.harvest.tally_of_size(self.size(plex), weight)
        } else {
            self.spell(isa, plex)
        }
    }

    /// Reports `base` with each of the `picks` in turn.
    #[inline(always)]
    pub fn with_each(&mut self, isa: impl Isa, weight: u64, base: Set<W>, picks: Set<W>) -> Result<()> {
        if self.only_counts() {
            return self.harvest.tally_of_size(self.size(base) + 1, weight * picks.len() as u64);
        }
        for pick in picks {
            self.spell(isa, base | Set::only(pick))?;
        }
        Ok(())
    }

    /// Reports `all` without each of a truth table's `choices` among the `contested`.
    #[inline(always)]
    pub fn without_each(
        &mut self,
        isa: impl Isa,
        weight: u64,
        all: Set<W>,
        contested: Set<W>,
        mut choices: Lanes,
    ) -> Result<()> {
        let size = self.size(all);
        if size > self.harvest.max_size {
            choices = isa.and(choices, table::leaves_out(511, (size - self.harvest.max_size).min(10) as i32));
        }
        if self.only_counts() {
            self.harvest.tally(weight * u64::from(isa.count_ones(choices)));
            if self.harvest.wanted == Wanted::Sizes {
                self.harvest.sizes.ensure(size + 1, 0)?;
                let (sizes, weight) =
                    (&mut self.harvest.sizes[..=size], weight.wrapping_mul(self.harvest.weight));
                for (count, results) in sizes.iter_mut().rev().zip(isa.count_by_rank(choices)) {
                    *count = count.wrapping_add(weight.wrapping_mul(results.into()));
                }
            }
            return Ok(());
        }
        let packer = isa.packer(contested.0[0]);
        for byte in Ones(isa.above(choices, 0)) {
            for bit in Ones(choices.0[byte].into()) {
                let mut plex = all;
                plex.0[0] ^= isa.unpack(&packer, (8 * byte + bit) as u64);
                self.spell(isa, plex)?;
            }
        }
        Ok(())
    }

    #[inline(always)]
    fn spell(&mut self, isa: impl Isa, mut plex: Set<W>) -> Result<()> {
        if self.is_too_large(plex) {
            return Ok(());
        } else if self.speller.chunks.is_empty() {
            self.speller.prepare(self.peeled)?;
        }
        let size = self.size(plex);
        if let Some([kept, closed]) = self.lift {
            plex.0[0] = isa.unpack(&isa.packer(kept), plex.0[0]) | closed;
        }
        let mut room = self.harvest.batch.room(size + SELECT_SPILL)?;
        for chunk in self.speller.chunks.iter() {
            let mut places = chunk.always;
            for (word, from_word) in plex.0.into_iter().zip(chunk.from_word) {
                places |= isa.pick_bits(word, chunk.bits) & from_word;
            }
            isa.select(&chunk.vertices, places, room);
            room = &mut room[places.count_ones() as usize..];
        }
        self.harvest.batch.commit(size)
    }
}
