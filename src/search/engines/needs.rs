//! The engine for a small plex of a known size in a sparse root, where the other bounds have little to go on.
//!
//! With r vertices still to pick, a member *needs* so many more neighbours. Any set of members needs the sum of that, and each
//! pick supplies one for each of them that it is tied to. So the r candidates that supply most must supply enough, and a
//! candidate is of no use if it falls short together with the best r − 1. The next pick is a neighbour of the member that
//! has the fewest to spare, which in a sparse graph leaves few options.
//!
//! It gives plexes of just the least size, whether or not they are maximal. A larger plex that holds the members and a
//! candidate has such a part that holds them too. So what is pruned stays pruned when the least size rises.

use crate::control::Pace;
use crate::error::Result;
use crate::lanes::{Isa, prefetch};
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::Scratch;
use crate::search::stats::Event;
use crate::search::{Harvest, Problem, Task, bits};

/// The largest size that it seeks.
const MAX_SIZE: usize = 48;
/// The most candidates. Every node reads them all, which around a hub costs too much for each of its many plexes.
const MAX_WIDTH: usize = 4096;

/// Whether a task should come here: the size is small for its k, and most candidates are strangers to the seed.
pub fn suits_needs(problem: &Problem, task: &Task) -> bool {
    let (rules, tuning) = (problem.rules(), &problem.tuning);
    let is_small = rules.is_local()
        && rules.k >= tuning.needy_k
        && rules.q <= MAX_SIZE.min(2 * rules.k + tuning.needy_size);
    let ring = |&seed: &u32| {
        task.candidates.iter().take_while(|&&vertex| problem.peeled.adjacent(seed, vertex)).count()
    };
    problem.wants_any_plex
        && is_small
        && task.candidates.len() <= MAX_WIDTH
        && task.members.first().is_some_and(|seed| tuning.needy_width * ring(seed) <= task.candidates.len())
}

#[derive(Clone, Copy, bytemuck::Zeroable)]
struct Member {
    vertex: usize,
    /// Where its neighbours are in `rows`.
    row: usize,
    /// Its neighbours among the members.
    degree: usize,
    /// Of the node whose last member it is: the size that its levels were made for, or 0.
    size: usize,
}

pub struct Needs {
    /// The task's members, and then its candidates in their order.
    labels: Buffer<u32>,
    /// One more than the place of each vertex of the peeled graph, or 0.
    places: Scratch,
    first_label: u32,
    words: usize,
    rows: Buffer<u64>,
    /// For each vertex, one more than where its row is, or 0.
    row_starts: Buffer<usize>,
    members: Buffer<Member>,
    /// A node for each number of members from this on is pending.
    oldest: usize,
    /// For each number of members: the candidates, and then the *levels*. Level i is the vertices tied to over i needy members.
    sets: Buffer<u64>,
    size: usize,
    memory: Budget,
}

impl Needs {
    pub fn new(memory: &Budget) -> Self {
        Self {
            labels: memory.empty(),
            places: memory.empty(),
            first_label: 0,
            words: 0,
            rows: memory.empty(),
            row_starts: memory.empty(),
            members: memory.empty(),
            oldest: 1,
            sets: memory.empty(),
            size: 0,
            memory: memory.clone(),
        }
    }

    #[inline]
    pub fn pending(&self) -> usize {
        (self.members.len() + 1).saturating_sub(self.oldest)
    }

    pub fn width(&self) -> usize {
        self.labels.len()
    }

    /// The task has fewer members than the least size, and no excluded vertices.
    pub fn load(&mut self, problem: &Problem, task: &Task, pace: &mut Pace) -> Result<()> {
        if self.places.is_empty() {
            self.places = self.memory.zeroed(problem.peeled.vertices().end as usize)?;
        }
        self.labels.iter().for_each(|&label| self.places[label as usize] = 0);
        self.labels.clear();
        self.labels.extend(task.vertices())?;
        let given = task.members.len();
        pace.sort_by(&mut self.labels[given..], &u32::cmp)?;
        (1..).zip(self.labels.iter()).for_each(|(place, &label)| self.places[label as usize] = place);
        for neighbors in self.labels.iter().map(|&label| problem.peeled.neighbors(label)) {
            prefetch(neighbors, neighbors.len() / 2);
            prefetch(neighbors, neighbors.len().saturating_sub(1));
        }
        self.first_label = self.labels.iter().copied().min().unwrap_or(0);
        let words = self.labels.len().div_ceil(64);
        (self.words, self.size, self.oldest) =
            (if words <= 8 { words.next_power_of_two() } else { words }, problem.min_size(), given);
        self.rows.clear();
        self.row_starts.clear();
        self.row_starts.resize(self.labels.len(), 0)?;
        self.members.clear();
        (0..given).try_for_each(|vertex| self.push(problem, vertex, pace))?;
        let (start, len) = (self.start_of(given), self.labels.len());
        self.sets[start..]
            .iter_mut()
            .zip(bits::range(given..len, 64 * self.words))
            .for_each(|(word, bits)| *word = bits);
        Ok(())
    }

    /// Where the sets of the node with so many members start.
    #[inline(always)]
    fn start_of(&self, members: usize) -> usize {
        members * (members + 1) / 2 * self.words
    }

    #[inline(always)]
    fn push(&mut self, problem: &Problem, vertex: usize, pace: &mut Pace) -> Result<()> {
        if self.row_starts[vertex] == 0 {
            self.add_row(problem, vertex, pace)?;
        }
        let mut new = Member { vertex, row: self.row_starts[vertex] - 1, degree: 0, size: 0 };
        for member in self.members.iter_mut() {
            let edge = usize::from(bits::contains(&self.rows[new.row..], member.vertex));
            (member.degree, new.degree) = (member.degree + edge, new.degree + edge);
        }
        self.members.push(new)?;
        self.sets.ensure(self.start_of(self.members.len() + 1), 0)
    }

    #[inline(always)]
    fn pop(&mut self) {
        let row = &self.rows[self.members.pop().expect("a node has members").row..];
        for member in self.members.iter_mut() {
            member.degree -= usize::from(bits::contains(row, member.vertex));
        }
    }

    fn add_row(&mut self, problem: &Problem, vertex: usize, pace: &mut Pace) -> Result<()> {
        let (start, label) = (self.rows.len(), self.labels[vertex]);
        self.rows.resize(start + self.words, 0)?;
        self.row_starts[vertex] = start + 1;
        let (row, neighbors) = (&mut self.rows[start..], problem.peeled.neighbors(label));
        if neighbors.len() > 16 * self.labels.len() {
            let places = (0..self.labels.len())
                .filter(|&place| place != vertex && problem.peeled.adjacent(label, self.labels[place]));
            places.for_each(|place| bits::insert(row, place));
            return pace.tick(self.labels.len());
        }
        pace.each(&neighbors[neighbors.partition_point(|&other| other < self.first_label)..], |neighbor| {
            let place = self.places[neighbor as usize] as usize;
            let bit = place.saturating_sub(1);
            row[bit / 64] |= u64::from(place > 0) << (bit % 64);
        })
    }

    /// Searches for one slice, or until the harvest's batch is full.
    pub fn advance(
        &mut self,
        isa: impl Isa,
        problem: &Problem,
        harvest: &mut Harvest,
        pace: &mut Pace,
    ) -> Result<()> {
        match self.words {
            1 => self.advance_in::<1>(isa, problem, harvest, pace),
            2 => self.advance_in::<2>(isa, problem, harvest, pace),
            4 => self.advance_in::<4>(isa, problem, harvest, pace),
            8 => self.advance_in::<8>(isa, problem, harvest, pace),
            _ => self.advance_in::<0>(isa, problem, harvest, pace),
        }
    }

    /// `W` is the number of words, unless it is 0.
    fn advance_in<const W: usize>(
        &mut self,
        isa: impl Isa,
        problem: &Problem,
        harvest: &mut Harvest,
        pace: &mut Pace,
    ) -> Result<()> {
        let (end, words) = (harvest.work + problem.tuning.slice as u64, if W > 0 { W } else { self.words });
        self.size = self.size.max(problem.min_size());
        isa.enter(
            #[inline(always)]
            || {
                while self.pending() > 0 && harvest.work < end && !harvest.batch.is_full() {
                    let (len, words) = (self.members.len(), if W > 0 { W } else { words });
                    harvest.work += 1 + words as u64 / 4;
                    harvest.events.note(Event::NeedsNode);
                    if len == self.size {
                        harvest.add(
                            self.members
                                .iter()
                                .map(|member| problem.peeled.original(self.labels[member.vertex])),
                        )?;
                        // Where no vertices are taken, one plex of each size is all that is wanted.
                        if problem.taken.is_some() { self.pop() } else { self.size += 1 }
                    } else if let Some(pivot) = self.choose(problem.k, words) {
                        let (old, new) = (self.start_of(len), self.start_of(len + 1));
                        bits::remove(&mut self.sets[old..], pivot);
                        self.push(problem, pivot, pace)?;
                        self.sets.copy_within(old..old + words, new);
                    } else {
                        self.pop();
                    }
                }
                Ok(())
            },
        )
    }

    /// Drops candidates from the newest node, and gives the next to include, unless the node is barren.
    #[inline(always)]
    fn choose(&mut self, k: usize, words: usize) -> Option<usize> {
        let (len, start) = (self.members.len(), self.start_of(self.members.len()));
        let (candidates, levels) = self.sets[start..start + (len + 1) * words].split_at_mut(words);
        let (picks, degree) = (self.size - len, self.size - k);
        let row = |member: &Member| &self.rows[member.row..][..words];
        if std::mem::replace(&mut self.members[len - 1].size, self.size) != self.size {
            // A candidate misses at most k − 1 members, and none that needs every pick.
            if let Some(ties) = len.checked_sub(k) {
                for (i, member) in self.members.iter().enumerate() {
                    raise(levels, row(member), i, ties + 1);
                }
                intersect(candidates, &levels[ties * words..][..words]);
            }
            for member in self.members.iter().filter(|member| member.degree + picks <= degree) {
                (member.degree + picks == degree).then(|| intersect(candidates, row(member)))?;
            }
            let needy = self.members.iter().filter(|member| member.degree < degree);
            for (i, member) in needy.enumerate() {
                raise(levels, row(member), i, usize::MAX);
            }
        }
        let needs = self.members.iter().map(|member| degree.saturating_sub(member.degree));
        let (needy, need) =
            needs.fold((0, 0), |(needy, sum), need| (needy + usize::from(need > 0), sum + need));
        // The seed's neighbours are few, and it needs some of the picks to be among them.
        let (ring, others) = (row(&self.members[0]), picks - degree.saturating_sub(self.members[0].degree));
        let (mut supply, mut supply_with_ring, mut least) = (0, 0, 0);
        for (i, level) in levels.chunks_exact(words).take(needy).enumerate() {
            let (mut all, mut in_ring) = (0, 0);
            for ((level, candidates), ring) in level.iter().zip(&*candidates).zip(ring) {
                all += (level & candidates).count_ones() as usize;
                in_ring += (level & candidates & ring).count_ones() as usize;
            }
            if all == 0 {
                break;
            }
            (supply, supply_with_ring) =
                (supply + all.min(picks), supply_with_ring + all.min(picks).min(in_ring + others));
            least = if all >= picks { i + 1 } else { least };
        }
        supply_with_ring.checked_sub(need)?;
        if let Some(level) = least.checked_sub(supply - need + 1) {
            intersect(candidates, &levels[level * words..][..words]);
        }
        let (mut options, mut fewest) = (&*candidates, usize::MAX);
        for member in self.members.iter().filter(|member| member.degree < degree) {
            let spare = bits::count_shared(row(member), candidates).checked_sub(degree - member.degree)?;
            if spare < fewest {
                (options, fewest) = (row(member), spare);
            }
        }
        let words = options.iter().zip(&*candidates).map(|(options, candidates)| options & candidates);
        words
            .enumerate()
            .find(|&(_, word)| word != 0)
            .map(|(i, word)| 64 * i + word.trailing_zeros() as usize)
    }

    /// Removes the oldest node.
    pub fn give_away(&mut self) -> Result<Task> {
        let members = self.members[..self.oldest].iter().map(|member| self.labels[member.vertex]);
        let candidates = bits::ones(&self.sets[self.start_of(self.oldest)..][..self.words]);
        self.oldest += 1;
        Task::of(members, candidates.map(|vertex| self.labels[vertex]), [], &self.memory)
    }

    /// Drops the oldest node.
    pub fn skip(&mut self) {
        self.oldest += 1;
    }
}

#[inline(always)]
fn intersect(set: &mut [u64], other: &[u64]) {
    for (word, other) in set.iter_mut().zip(other) {
        *word &= other;
    }
}

/// Counts one more row in the first `most` of some levels, which have `counted` so many.
#[inline(always)]
fn raise(levels: &mut [u64], row: &[u64], counted: usize, most: usize) {
    let words = row.len();
    for level in (0..most.min(counted + 1)).rev() {
        let (lower, upper) = levels.split_at_mut(level * words);
        let lower = if level > 0 { &lower[lower.len() - words..] } else { row };
        let kept = if level < counted { u64::MAX } else { 0 };
        for ((upper, lower), row) in upper[..words].iter_mut().zip(lower).zip(row) {
            *upper = (*upper & kept) | (lower & row);
        }
    }
}
