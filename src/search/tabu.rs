//! A tabu search for large plexes in the densest part of a graph, for as long as it is given.
//!
//! It always holds a plex. Each move takes the outsider that drives out the fewest members, and those may not come back
//! for a few moves. Every vertex is looked at in each move, which is quick only because they are few and lie in arrays.

use crate::control::Control;
use crate::error::Result;
use crate::graph::Peeled;
use crate::memory::Buffer;

use super::Plan;

const MOST_VERTICES: usize = 2048;
/// After so many moves that bring no gain, it starts afresh.
const PATIENCE: u32 = 40_000;
/// The least number of moves for which a vertex stays out, and a bound on the most.
const TENURE: usize = 3;
const LONGEST_TENURE: usize = 64;
/// Above any cost.
const BARRED: i16 = 1 << 14;

pub struct Tabu<'a> {
    peeled: &'a Peeled,
    /// The number in the peeled graph of vertex 0.
    first: u32,
    k: i16,
    /// A byte for each pair.
    strangers: Buffer<u8>,
    /// For each vertex: its strangers among the members, those of them that are saturated, and `BARRED` or 0.
    misses: Buffer<i16>,
    clashes: Buffer<i16>,
    bars: Buffer<i16>,
    costs: Buffer<i16>,
    /// Each with whether it counts in `clashes`.
    members: Buffer<(usize, bool)>,
    /// Those that have been driven out, and the move at which they may come back.
    banished: Buffer<(usize, usize)>,
    ties: Buffer<usize>,
    moves: usize,
    /// Since the last start: the largest size, and the moves since it was reached.
    peak: (usize, u32),
    rng: fastrand::Rng,
}

impl<'a> Tabu<'a> {
    pub fn new(plan: &'a Plan, seed: u64, control: &Control) -> Result<Self> {
        let (peeled, memory, mut pace) = (&plan.problem.peeled, &control.memory, control.pace());
        let len = peeled.vertices().len().min(MOST_VERTICES);
        let (first, mut strangers) = (peeled.vertices().end - len as u32, memory.empty());
        strangers.resize(len * len, 1)?;
        for u in 0..len {
            strangers[u * len + u] = 0;
            pace.each(peeled.later(first + u as u32), |v| {
                let v = (v - first) as usize;
                (strangers[u * len + v], strangers[v * len + u]) = (0, 0);
            })?;
        }
        Ok(Self {
            peeled,
            first,
            k: plan.problem.k as i16,
            strangers,
            misses: memory.zeroed(len)?,
            clashes: memory.zeroed(len)?,
            bars: memory.zeroed(len)?,
            costs: memory.zeroed(len)?,
            members: memory.empty(),
            banished: memory.empty(),
            ties: memory.empty(),
            moves: 0,
            peak: (0, 0),
            rng: fastrand::Rng::with_seed(seed),
        })
    }

    /// Makes a slice's worth of moves. It ends early with a plex, ascending, that has grown past `record` as far as it can.
    pub fn advance(&mut self, record: usize, control: &Control) -> Result<Option<Buffer<u32>>> {
        for _ in 0..(1 << 17) / (self.costs.len() + 256) {
            let Some((vertex, is_free)) = self.choose()? else { continue };
            if !is_free && self.members.len() > record {
                let originals =
                    self.members.iter().map(|&(member, _)| self.peeled.original(self.first + member as u32));
                let mut plex = control.memory.collect(originals)?;
                plex.sort_unstable();
                return Ok(Some(plex));
            }
            self.take(vertex)?;
        }
        Ok(None)
    }

    /// The next vertex to take, and whether it drives out none.
    fn choose(&mut self) -> Result<Option<(usize, bool)>> {
        self.moves += 1;
        self.banished
            .retain(|&(vertex, until)| until > self.moves || std::mem::take(&mut self.bars[vertex]) == 0);
        if self.peak.1 > PATIENCE {
            while let Some(&(member, _)) = self.members.last() {
                self.leave(self.members.len() - 1);
                self.bars[member] = 0;
            }
            self.peak = (0, 0);
        }
        let mut least = BARRED;
        let states = self.misses.iter().zip(&*self.clashes).zip(&*self.bars);
        for (cost, ((&misses, &clashes), &bar)) in self.costs.iter_mut().zip(states) {
            *cost = clashes.max(misses + 1 - self.k) | bar;
            least = least.min(*cost);
        }
        self.ties.clear();
        for (start, costs) in (0..).step_by(16).zip(self.costs.chunks(16)) {
            if costs.iter().fold(false, |any, &cost| any | (cost == least)) {
                self.ties.extend(
                    (start..).zip(costs).filter(|&(_, &cost)| cost == least).map(|(vertex, _)| vertex),
                )?;
            }
        }
        Ok((least < BARRED).then(|| (self.ties[self.rng.usize(..self.ties.len())], least == 0)))
    }

    fn take(&mut self, vertex: usize) -> Result<()> {
        while let Some(place) = self.obstacle(vertex) {
            let tenure = TENURE + self.rng.usize(..=self.ties.len().min(LONGEST_TENURE));
            self.banished.push((self.members[place].0, self.moves + tenure))?;
            self.leave(place);
        }
        self.members.push((vertex, false))?;
        self.bars[vertex] = BARRED;
        add_row(&mut self.misses, &self.strangers, vertex, 1);
        for (member, is_saturated) in self.members.iter_mut() {
            if *is_saturated != (self.misses[*member] == self.k - 1) {
                *is_saturated ^= true;
                add_row(&mut self.clashes, &self.strangers, *member, if *is_saturated { 1 } else { -1 });
            }
        }
        self.peak = if self.members.len() > self.peak.0 {
            (self.members.len(), 0)
        } else {
            (self.peak.0, self.peak.1 + 1)
        };
        Ok(())
    }

    /// The place of a member that must leave before the vertex can join.
    fn obstacle(&mut self, vertex: usize) -> Option<usize> {
        let row = &self.strangers[vertex * self.costs.len()..];
        let mut strangers = (0..self.members.len()).filter(|&place| row[self.members[place].0] == 1);
        let saturated = strangers.clone().find(|&place| self.misses[self.members[place].0] == self.k - 1);
        let misses = self.misses[vertex];
        saturated.or_else(|| (misses >= self.k).then(|| strangers.nth(self.rng.usize(..misses as usize)))?)
    }

    fn leave(&mut self, place: usize) {
        let (member, is_saturated) = self.members.remove(place);
        add_row(&mut self.misses, &self.strangers, member, -1);
        if is_saturated {
            add_row(&mut self.clashes, &self.strangers, member, -1);
        }
    }
}

fn add_row(counts: &mut [i16], strangers: &[u8], vertex: usize, sign: i16) {
    let row = &strangers[vertex * counts.len()..];
    counts.iter_mut().zip(row).for_each(|(count, &is_stranger)| *count += sign * i16::from(is_stranger));
}
