//! From weighted ties to one weight for each pair.

use bytemuck::Zeroable;

use super::arcs::Arcs;
use super::buckets::take;
use super::{Dropped, Making, Repeats, Symmetry};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::Buffer;

/// The weight of an arc that only shows an undirected tie to go both ways.
pub const MIRROR: f64 = f64::NAN;
/// The rows that a thread sorts at a time.
const PIECE: usize = 1 << 10;

#[derive(Clone, Copy, Zeroable)]
struct Entry {
    other: u32,
    is_back: bool,
    weight: f64,
}

/// The ties by their lower end, or for two modes by their first.
pub struct Sorted {
    ends: Buffer<usize>,
    entries: Buffer<Entry>,
    making: Making,
}

/// Each pair that is kept, once, in ascending order.
pub struct Merged {
    pub pairs: Arcs,
    pub weights: Buffer<f64>,
    pub dropped: Dropped,
    /// The first arc that has no reverse, if that is an error.
    pub one_way: Option<[u32; 2]>,
    /// The greatest weight of a pair that is too light.
    pub floor: f64,
    /// The least and the greatest weight, with the pairs that are too light.
    pub range: Option<[f64; 2]>,
}

impl Sorted {
    pub fn new(
        ties: impl Iterator<Item = ([u32; 2], f64)> + Clone,
        rows: u32,
        making: Making,
        control: &Control,
    ) -> Result<Self> {
        let (mut pace, mut ends) = (control.pace(), control.memory.zeroed::<usize>(rows as usize)?);
        let is_back = |[from, to]: [u32; 2]| from > to && !making.two_mode;
        pace.each_of(ties.clone(), |(arc, _)| ends[arc[usize::from(is_back(arc))] as usize] += 1)?;
        let mut total = 0;
        pace.update(&mut ends, |len| {
            total += len;
            total - len
        })?;
        let mut entries = control.memory.zeroed::<Entry>(total)?;
        pace.each_of(ties, |(arc, weight)| {
            let (is_back, weight) = (is_back(arc), if making.absolute { weight.abs() } else { weight });
            let end = &mut ends[arc[usize::from(is_back)] as usize];
            entries[*end] = Entry { other: arc[usize::from(!is_back)], is_back, weight };
            *end += 1;
        })?;
        let (mut free, mut start) = (&mut entries[..], 0);
        let pieces = ends.chunks(PIECE).map(|ends| {
            let first = std::mem::replace(&mut start, ends[ends.len() - 1]);
            (first, ends, take(&mut free, start - first))
        });
        control.share(4 * total, pieces, |pieces, mut pace| {
            for (mut start, ends, mut entries) in pieces {
                for &end in ends {
                    // By weight too, so that a sum does not depend on the order of the input.
                    let order = |a: &Entry, b: &Entry| {
                        a.other.cmp(&b.other).then_with(|| a.weight.total_cmp(&b.weight))
                    };
                    pace.sort_by(take(&mut entries, end - std::mem::replace(&mut start, end)), &order)?;
                }
            }
            Ok(())
        })?;
        Ok(Self { ends, entries, making })
    }

    pub fn merge(self, control: &Control) -> Result<Merged> {
        let (memory, mut pace, mut start) = (&control.memory, control.pace(), 0);
        let mut merged = Merged {
            pairs: Arcs::new(memory),
            weights: memory.zeroed(self.entries.len())?,
            dropped: Dropped::default(),
            one_way: None,
            floor: f64::NEG_INFINITY,
            range: None,
        };
        for (row, &end) in (0..u32::MAX).zip(self.ends.iter()) {
            for ties in
                self.entries[std::mem::replace(&mut start, end)..end].chunk_by(|a, b| a.other == b.other)
            {
                merged.add([row, ties[0].other], ties, &self.making)?;
                pace.tick(ties.len())?;
            }
        }
        drop(self);
        merged.weights.truncate(merged.pairs.len());
        match merged.range {
            Some(range) if range.iter().any(|weight| !weight.is_finite()) => {
                Err(Error::graph("the weights of a pair add up to more than a number can hold"))
            }
            _ => Ok(merged),
        }
    }
}

impl Merged {
    #[inline]
    fn add(&mut self, pair: [u32; 2], ties: &[Entry], making: &Making) -> Result<()> {
        if pair[0] == pair[1] && !making.two_mode {
            self.dropped.loops += ties.len() as u64;
            return Ok(());
        }
        let way = |is_back| ties.iter().filter(move |tie| tie.is_back == is_back);
        let (weight, ways) = if making.symmetry == Symmetry::Either || making.two_mode {
            let weight = self.weigh(ties.iter(), making);
            (weight, [false, true].map(|is_back| weight.map_or(0, |_| way(is_back).count())))
        } else {
            // Each direction must weigh enough by itself.
            let both = [false, true].map(|is_back| self.weigh(way(is_back), making));
            if let ([Some(_), None] | [None, Some(_)], Symmetry::Required) = (both, making.symmetry) {
                self.one_way.get_or_insert(if both[0].is_some() { pair } else { [pair[1], pair[0]] });
            }
            let weight = both[0].zip(both[1]).map(|(out, back)| out.min(back));
            (weight, [0, 1].map(|i| both[i].map_or(0, |_| way(i == 1).count())))
        };
        self.dropped.repeats += ways.iter().map(|&count| count.saturating_sub(1) as u64).sum::<u64>();
        self.dropped.one_way += u64::from((ways[0] == 0) != (ways[1] == 0) && !making.two_mode);
        let Some(weight) = weight else { return Ok(()) };
        self.weights[self.pairs.len()] = weight;
        self.pairs.push(pair)
    }

    /// Their weight, if there are any and it is enough.
    #[inline]
    fn weigh<'a>(&mut self, ties: impl Iterator<Item = &'a Entry>, making: &Making) -> Option<f64> {
        let (mut count, mut positive, mut sum, mut greatest) = (0u64, 0u64, 0.0, 0.0);
        for weight in ties.map(|tie| tie.weight).filter(|weight| !weight.is_nan()) {
            (count, positive, sum, greatest) =
                (count + 1, positive + u64::from(weight > 0.0), sum + weight, weight);
        }
        let weight = match making.repeats {
            _ if count == 0 => return None,
            Repeats::Max => greatest,
            Repeats::Sum => sum,
            Repeats::Count => positive as f64,
            Repeats::Mean => sum / count as f64,
        };
        let [least, most] = self.range.unwrap_or([weight; 2]);
        self.range = Some([least.min(weight), most.max(weight)]);
        if !making.keeps(weight) {
            (self.dropped.too_light, self.floor) = (self.dropped.too_light + count, self.floor.max(weight));
        }
        making.keeps(weight).then_some(weight)
    }
}
