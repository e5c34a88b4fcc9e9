//! A graph from edges between arbitrary 64-bit ids.

use super::adjacency::Arcs;
use super::interner::{Interner, renumber};
use super::names::Labels;
use super::{Graph, Symmetry};
use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::lanes::Ones;
use crate::memory::{Budget, Buffer};

/// Arcs between integer ids. Small ids, the usual kind, are stored as they are and never hashed.
pub struct IdEdges {
    pairs: Buffer<[u32; 2]>,
    /// Once present, `pairs` holds positions in this list of ids.
    hashed: Option<(Interner, Buffer<i64>)>,
    memory: Budget,
}

impl IdEdges {
    pub fn new(memory: &Budget) -> Self {
        Self { pairs: memory.empty(), hashed: None, memory: memory.clone() }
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
        self.pairs.push(pair)
    }

    pub fn iter(&self) -> impl Iterator<Item = [i64; 2]> {
        let id = |end: u32| self.hashed.as_ref().map_or(end.into(), |(_, ids)| ids[end as usize]);
        self.pairs.iter().map(move |pair| pair.map(id))
    }

    fn hashed(&mut self, pace: &mut Pace) -> Result<&mut (Interner, Buffer<i64>)> {
        if self.hashed.is_none() {
            let mut hashed = (Interner::new(&self.memory), self.memory.empty());
            for end in self.pairs.as_flattened_mut() {
                *end = intern(&mut hashed, (*end).into())?;
                pace.tick(1)?;
            }
            self.hashed = Some(hashed);
        }
        Ok(self.hashed.as_mut().expect("set above"))
    }

    pub fn into_graph(mut self, symmetry: Symmetry, control: &Control) -> Result<Graph> {
        let mut largest = 0;
        control.pace().each(self.pairs.as_flattened(), |end| largest = end.max(largest))?;
        let ids = if self.hashed.is_none() && largest as usize / 64 <= self.pairs.len() {
            self.rank_by_bitmap(largest, control)?
        } else {
            self.rank_by_sorting(control)?
        };
        self.hashed = None;
        let count = u32::try_from(ids.len())
            .map_err(|_| Error::graph("the graph has 2^32 vertices, one too many"))?;
        let (adjacency, dropped) =
            Arcs::from_pairs(count, self.pairs, control)?.into_graph(symmetry, 0, control)?;
        Ok(Graph::new(adjacency, dropped, Labels::Ids(ids.into_vec())))
    }

    /// Replaces each end by its rank among the ids, which it returns in order.
    fn rank_by_bitmap(&mut self, largest: u32, control: &Control) -> Result<Buffer<i64>> {
        let mut pace = control.pace();
        let mut seen = control.memory.zeroed::<u64>(largest as usize / 64 + 1)?;
        pace.each(self.pairs.as_flattened(), |id| seen[id as usize / 64] |= 1 << (id % 64))?;
        let mut ids =
            control.memory.with_capacity(seen.iter().map(|word| word.count_ones() as usize).sum())?;
        let mut before = control.memory.with_capacity(seen.len())?;
        for (i, &word) in seen.iter().enumerate() {
            before.push(ids.len() as u32)?;
            ids.extend(Ones(word).map(|bit| (64 * i + bit) as i64))?;
            pace.tick(16)?;
        }
        if ids.len() <= largest as usize {
            pace.update(self.pairs.as_flattened_mut(), |id| {
                let word = id as usize / 64;
                before[word] + (seen[word] & ((1 << (id % 64)) - 1)).count_ones()
            })?;
        }
        Ok(ids)
    }

    /// Does the same for ids that are too far apart for a bitmap.
    fn rank_by_sorting(&mut self, control: &Control) -> Result<Buffer<i64>> {
        let mut pace = control.pace();
        let (_, ids) = self.hashed(&mut pace)?;
        let mut sorted = control.memory.collect(ids.iter().copied().zip(0..u32::MAX))?;
        pace.sort_by(&mut sorted, &Ord::cmp)?;
        renumber(&mut self.pairs, sorted.iter().map(|&(_, number)| number), control)?;
        control.memory.collect(sorted.iter().map(|&(id, _)| id))
    }
}

#[inline]
fn intern((index, ids): &mut (Interner, Buffer<i64>), id: i64) -> Result<u32> {
    let (number, is_new) = index.intern(id, |number| ids[number as usize])?;
    if is_new {
        ids.push(id)?;
    }
    Ok(number)
}
