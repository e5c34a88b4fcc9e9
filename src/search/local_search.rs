//! Large plexes in a hurry, with no promise that there are no others.
//!
//! It holds a set one larger than the best plex so far, and swaps members for outsiders to lessen
//! its *shortfall*: the neighbours that its members lack. A vertex that has just moved stays put for
//! a few swaps. When that leads nowhere it starts afresh elsewhere, until it has had its share of work.

use std::ops::Range;

use super::Tuning;
use super::rules::Rules;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::graph::{Graph, Peeled};
use crate::memory::Buffer;

/// A k-plex of the graph, ascending. It is the same on every run. It is empty if the graph
/// has no (`min_size` − k)-core. With it comes a size that no plex of `min_size` or more passes.
pub fn large_plex(
    graph: &Graph,
    k: usize,
    min_size: usize,
    tuning: Tuning,
    control: &Control,
) -> Result<(Buffer<u32>, usize)> {
    let least = Rules { k, q: min_size }.degree();
    let mut degree = least.max(k - 1);
    let mut peeled = graph.peeled(degree as u32, control)?;
    while peeled.vertices().is_empty() && degree > least {
        degree = least.max(degree / 2);
        peeled = graph.peeled(degree as u32, control)?;
    }
    if peeled.vertices().is_empty() {
        return Ok((control.memory.empty(), 0));
    }
    // Whatever extends the tail, or is larger, lies in this peeled graph.
    let peeled = graph
        .peeled(Rules { k, q: tail(&peeled, k, &mut control.pace())?.len() }.degree() as u32, control)?;
    let mut best = control.memory.collect(tail(&peeled, k, &mut control.pace())?)?;
    // A plex's first vertex has all its neighbours there after it.
    let most = k + peeled.vertices().map(|vertex| peeled.later(vertex).len()).max().unwrap_or(0);
    let mut climber = Climber::new(&peeled, k, best.len(), control)?;
    let allowed = climber.share_of_work(tuning.climbing);
    climber.start(best.iter().copied())?;
    let mut seeds = peeled.vertices().rev();
    loop {
        if climber.climb(allowed)? {
            (best, climber.record) = (control.memory.copy(&climber.members)?, climber.members.len());
        } else if !climber.start_afresh(&mut seeds, allowed)? {
            return Ok((originals(&peeled, &best, control)?, most));
        }
    }
}

fn originals(peeled: &Peeled, plex: &[u32], control: &Control) -> Result<Buffer<u32>> {
    let mut plex = control.memory.collect(plex.iter().map(|&vertex| peeled.original(vertex)))?;
    plex.sort_unstable();
    Ok(plex)
}

/// The longest end of the order that is a plex.
fn tail(peeled: &Peeled, k: usize, pace: &mut Pace) -> Result<Range<u32>> {
    let end = peeled.vertices().end;
    // For each member, from the last: its neighbours among the members.
    let mut degrees = pace.control.memory.empty();
    for vertex in peeled.vertices().rev() {
        pace.each(peeled.later(vertex), |neighbor| degrees[(end - 1 - neighbor) as usize] += 1)?;
        degrees.push(peeled.later(vertex).len())?;
        if degrees.iter().any(|degree| degree + k < degrees.len()) {
            return Ok(vertex + 1..end);
        }
    }
    Ok(peeled.vertices())
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct State {
    /// Its neighbours among the members.
    degree: u32,
    /// It may move again at this swap.
    moves_at: u32,
    is_member: bool,
    is_near: bool,
    has_been_member: bool,
}

struct Climber<'a> {
    peeled: &'a Peeled,
    k: usize,
    /// The size to beat.
    record: usize,
    states: Buffer<State>,
    members: Buffer<u32>,
    /// The vertices that have been members, or adjacent to one, since the last start.
    near: Buffer<u32>,
    swaps: u32,
    work: usize,
    rng: fastrand::Rng,
    pace: Pace<'a>,
}

impl<'a> Climber<'a> {
    fn new(peeled: &'a Peeled, k: usize, record: usize, control: &'a Control) -> Result<Self> {
        Ok(Self {
            peeled,
            k,
            record,
            states: control.memory.zeroed(peeled.vertices().end as usize)?,
            members: control.memory.empty(),
            near: control.memory.empty(),
            swaps: 0,
            work: 0,
            rng: fastrand::Rng::with_seed(0),
            pace: control.pace(),
        })
    }

    fn share_of_work(&self, per_edge_and_k: usize) -> usize {
        let edges: usize = self.peeled.vertices().map(|vertex| self.peeled.later(vertex).len()).sum();
        (edges * self.k * per_edge_and_k).min(4 * edges + (1 << 24))
    }

    /// Starts at the next seed that is worthwhile, if there is one and work is left.
    fn start_afresh(&mut self, seeds: &mut impl Iterator<Item = u32>, allowed: usize) -> Result<bool> {
        let peeled = self.peeled;
        let is_worthwhile = |&seed: &u32| {
            peeled.later(seed).len() + self.k > self.record && !self.states[seed as usize].has_been_member
        };
        let Some(seed) = seeds.take_while(|_| self.work < allowed).find(is_worthwhile) else {
            return Ok(false);
        };
        // Growing from the seed alone would always lead into the nearest clique.
        let some = peeled.later(seed).iter().copied().take(self.record / 4);
        let members = self.pace.control.memory.collect(some.chain([seed]))?;
        self.start(members.iter().copied()).map(|()| true)
    }

    fn start(&mut self, members: impl IntoIterator<Item = u32>) -> Result<()> {
        for &vertex in self.near.iter().chain(&*self.members) {
            let state = &mut self.states[vertex as usize];
            *state = State { degree: 0, moves_at: 0, is_member: false, is_near: false, ..*state };
        }
        self.near.clear();
        self.members.clear();
        members.into_iter().try_for_each(|vertex| self.set(vertex, true))
    }

    /// Returns whether the members have become a plex that beats the record.
    fn climb(&mut self, allowed: usize) -> Result<bool> {
        let (mut least, mut patience) = (usize::MAX, 0);
        while self.work < allowed {
            let need = (self.record + 1).saturating_sub(self.k) as u32;
            if self.members.len() <= self.record {
                let Some(vertex) = self.best_outsider(need)? else { break };
                self.set(vertex, true)?;
                continue;
            }
            let degree = |&member: &u32| self.states[member as usize].degree;
            let shortfall =
                self.members.iter().map(|member| need.saturating_sub(degree(member)) as usize).sum();
            if shortfall == 0 {
                return Ok(true);
            } else if shortfall < least {
                // The nearer it is, the longer it is worth trying.
                (least, patience) = (shortfall, 4 + 8 * self.k / shortfall);
            }
            let memory = &self.pace.control.memory;
            let tight =
                memory.collect(self.members.iter().copied().filter(|member| degree(member) <= need))?;
            let movable = tight.iter().filter(|&&member| self.states[member as usize].moves_at <= self.swaps);
            let worst = movable.min_by_key(|&member| {
                let harmed =
                    tight.iter().filter(|&&other| self.peeled.adjacent(*member, other)).count() as u32;
                (harmed + degree(member), self.rng.u16(..))
            });
            self.work += tight.len() * tight.len();
            let Some(&worst) = worst.filter(|_| patience > 0) else { break };
            (self.swaps, patience) = (self.swaps + 1, patience - 1);
            self.set(worst, false)?;
        }
        Ok(false)
    }

    /// The outsider that leaves the least shortfall, among those with about the most neighbours.
    fn best_outsider(&mut self, need: u32) -> Result<Option<u32>> {
        let (memory, states) = (&self.pace.control.memory, &self.states);
        let (mut finalists, mut most) = (memory.empty(), 0);
        for &vertex in self.near.iter() {
            let state = states[vertex as usize];
            if state.degree + 1 >= most && !state.is_member && state.moves_at <= self.swaps {
                most = most.max(state.degree);
                finalists.push(vertex)?;
            }
        }
        finalists.retain(|&vertex| states[vertex as usize].degree + 1 >= most);
        let kept = finalists.len().min(16);
        if kept < finalists.len() {
            finalists.select_nth_unstable_by_key(kept, |&vertex| {
                std::cmp::Reverse((states[vertex as usize].degree, vertex))
            });
        }
        let is_growing = self.members.len() < self.record;
        let needy =
            self.members.iter().filter(|&&member| !is_growing && states[member as usize].degree < need);
        let needy = memory.collect(needy.copied())?;
        let best = finalists[..kept].iter().copied().max_by_key(|&vertex| {
            let helped = needy.iter().filter(|&&member| self.peeled.adjacent(member, vertex)).count() as u32;
            let degree = states[vertex as usize].degree;
            (helped + degree.min(need), degree, if is_growing { vertex } else { self.rng.u32(..) })
        });
        self.spend(self.near.len() + 8 * kept * needy.len())?;
        Ok(best)
    }

    fn set(&mut self, vertex: u32, is_member: bool) -> Result<()> {
        let state = &mut self.states[vertex as usize];
        let pause = if is_member { self.rng.u32(1..4) } else { self.rng.u32(2..10) };
        *state = State {
            is_member,
            has_been_member: true,
            moves_at: self.swaps + pause * u32::from(self.members.len() >= self.record),
            ..*state
        };
        if is_member {
            self.members.push(vertex)?;
        } else {
            self.members.retain(|&member| member != vertex);
        }
        let neighbors = self.peeled.neighbors(vertex);
        for &neighbor in neighbors {
            let state = &mut self.states[neighbor as usize];
            state.degree = state.degree.wrapping_add_signed(if is_member { 1 } else { -1 });
            if !std::mem::replace(&mut state.is_near, true) {
                self.near.push(neighbor)?;
            }
        }
        self.spend(neighbors.len() + self.members.len())
    }

    fn spend(&mut self, work: usize) -> Result<()> {
        self.work += work;
        self.pace.tick(work)
    }
}
