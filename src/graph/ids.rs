//! A graph from edges between arbitrary 64-bit ids.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use super::arcs::Arcs;
use super::interner::Interner;
use super::names::Labels;
use super::{Graph, Symmetry};
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::lanes::Ones;
use crate::memory::{Budget, Buffer};

/// Arcs between integer ids. Small ids, the usual kind, are stored as they are and never hashed.
pub struct IdEdges {
    pub(super) arcs: Arcs,
    /// Once present, `arcs` holds positions in this list of ids.
    hashed: Option<(Interner, Buffer<i64>)>,
    memory: Budget,
}

impl IdEdges {
    pub fn new(memory: &Budget) -> Self {
        Self { arcs: Arcs::new(memory), hashed: None, memory: memory.clone() }
    }

    #[inline]
    pub fn add(&mut self, from: i64, to: i64, pace: &mut Pace) -> Result<()> {
        let pair = match (u32::try_from(from), u32::try_from(to)) {
            (Ok(from), Ok(to)) if self.hashed.is_none() => [from, to],
            _ => {
                let hashed = self.hashed(pace)?;
                [intern(hashed, from)?, intern(hashed, to)?]
            }
        };
        self.arcs.push(pair)
    }

    /// Adds an id that may have no edge.
    pub fn add_vertex(&mut self, id: i64, pace: &mut Pace) -> Result<()> {
        self.add(id, id, pace).map(|()| self.arcs.placeholders += 1)
    }

    /// Lets `fill` write up to `most` arcs between small ids. It returns how many it has written.
    pub fn add_small(
        &mut self,
        most: usize,
        fill: impl FnOnce(&mut [[u32; 2]]) -> Result<usize>,
        pace: &mut Pace,
    ) -> Result<usize> {
        let room = self.arcs.room(most)?;
        let len = fill(room)?;
        if let Some(hashed) = &mut self.hashed {
            intern_all(hashed, room[..len].as_flattened_mut(), pace)?;
        }
        self.arcs.commit(len);
        Ok(len)
    }

    pub fn iter(&self) -> impl Iterator<Item = [i64; 2]> {
        let id = |end: u32| self.hashed.as_ref().map_or(end.into(), |(_, ids)| ids[end as usize]);
        self.arcs.range(0..usize::MAX).flatten().map(move |pair| pair.map(id))
    }

    fn hashed(&mut self, pace: &mut Pace) -> Result<&mut (Interner, Buffer<i64>)> {
        if self.hashed.is_none() {
            let mut hashed = (Interner::new(&self.memory), self.memory.empty());
            self.arcs.pieces().try_for_each(|ends| intern_all(&mut hashed, ends, pace))?;
            self.hashed = Some(hashed);
        }
        Ok(self.hashed.as_mut().expect("set above"))
    }

    pub fn into_graph(mut self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        let largest = AtomicU32::new(0);
        // Their bits together are less than twice the largest, and quicker to find.
        self.arcs.for_each_piece(control, |ends| {
            _ = largest.fetch_or(ends.iter().fold(0, |all, end| all | end), Relaxed)
        })?;
        let largest = largest.into_inner();
        let (count, labels) = if self.hashed.is_none() && largest as usize / 64 <= self.arcs.len() {
            self.rank_by_bitmap(largest, control)?
        } else {
            self.rank_by_sorting(control)?
        };
        self.hashed = None;
        let count =
            u32::try_from(count).map_err(|_| Error::graph("the graph has 2^32 vertices, one too many"))?;
        self.arcs.assemble(count, symmetry, labels, control)
    }

    /// Replaces each end by its rank among the ids. Returns how many they are, and which.
    fn rank_by_bitmap(&mut self, largest: u32, control: &Control) -> Result<(usize, Labels)> {
        let (memory, mut pace) = (&control.memory, control.pace());
        let seen = memory.zeroed::<AtomicU32>(largest as usize / 32 + 1)?;
        self.arcs.for_each_piece(control, |ends| {
            let seen = &seen[..];
            for (word, bit) in ends.iter().map(|&id| (&seen[id as usize / 32], 1 << (id % 32))) {
                if word.load(Relaxed) & bit == 0 {
                    word.fetch_or(bit, Relaxed);
                }
            }
        })?;
        // For each word: its bits, and how many ids come before them.
        let (mut words, mut count) = (memory.zeroed::<[u32; 2]>(seen.len())?, 0);
        pace.each_of(words.iter_mut().zip(seen.iter()), |(word, bits)| {
            *word = [bits.load(Relaxed), count as u32];
            count += word[0].count_ones() as usize;
        })?;
        let ids_in =
            |(i, &[bits, _]): (usize, &[u32; 2])| Ones(bits.into()).map(move |bit| (32 * i + bit) as i64);
        let first = words.iter().enumerate().find_map(|word| ids_in(word).next()).unwrap_or(0);
        let last = words.iter().enumerate().rev().find_map(|word| ids_in(word).last()).unwrap_or(-1);
        if last + 1 - first == count as i64 {
            if first > 0 {
                self.arcs
                    .for_each_piece(control, |ends| ends.iter_mut().for_each(|id| *id -= first as u32))?;
            }
            return Ok((count, Labels::CountedFrom(first)));
        }
        let mut ids = memory.zeroed::<i64>(count)?;
        let mut slots = ids.iter_mut();
        pace.each_of(words.iter().enumerate().flat_map(ids_in), |id| {
            *slots.next().expect("they were counted") = id
        })?;
        self.arcs.for_each_piece(control, |ends| {
            let words = &words[..];
            for id in ends {
                let [bits, before] = words[*id as usize / 32];
                *id = before + (bits & ((1 << (*id % 32)) - 1)).count_ones();
            }
        })?;
        Ok((count, Labels::Ids(ids.into_vec())))
    }

    /// Does the same for ids that are too far apart for a bitmap.
    fn rank_by_sorting(&mut self, control: &Control) -> Result<(usize, Labels)> {
        let mut pace = control.pace();
        let (_, ids) = self.hashed(&mut pace)?;
        let mut sorted = control.memory.collect(ids.iter().copied().zip(0..u32::MAX))?;
        pace.sort_by(&mut sorted, &Ord::cmp)?;
        self.arcs.renumber(sorted.iter().map(|&(_, number)| number), &mut pace)?;
        Ok((sorted.len(), Labels::Ids(control.memory.collect(sorted.iter().map(|&(id, _)| id))?.into_vec())))
    }
}

fn intern_all(hashed: &mut (Interner, Buffer<i64>), ends: &mut [u32], pace: &mut Pace) -> Result<()> {
    ends.iter_mut().try_for_each(|end| {
        intern(hashed, (*end).into()).map(|number| *end = number).and_then(|()| pace.tick(1))
    })
}

#[inline]
fn intern((index, ids): &mut (Interner, Buffer<i64>), id: i64) -> Result<u32> {
    let (number, is_new) = index.intern(id, |number| ids[number as usize])?;
    if is_new {
        ids.push(id)?;
    }
    Ok(number)
}
