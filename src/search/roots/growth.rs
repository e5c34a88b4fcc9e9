//! Roots for plexes of fewer than 2k − 1 vertices, which may be long or fall apart.
//!
//! Such a search starts from an *open* task, in which any vertex of the peeled graph is a candidate. Its
//! members grow one at a time. A member with fewer than q − k neighbours among them is *needy*, so
//! the next vertex can be taken from its neighbours. If none is, the next is any vertex, or for
//! connected plexes any neighbour of the members. Each option rules out those before it, so no set
//! is reached twice.
//!
//! Whatever joins k members is adjacent to one of them. From there on the node is local, stays
//! connected if it is so, and goes to an engine. So does a node whose reach is small and dense.

use crate::control::Pace;
use crate::error::Result;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::Scratch;
use crate::search::stats::Event;
use crate::search::{Harvest, Problem, Task};

/// The flags in a vertex's mark. Its other bits are a tally, which whoever uses it leaves at 0.
const MEMBER: u32 = 1 << 31;
const PASSED: u32 = 1 << 30;
const TALLY: u32 = PASSED - 1;

/// The ways to add one member.
struct Choice {
    /// Without a list, the options are the vertices themselves, and they raise the floor.
    listed: Option<Buffer<u32>>,
    /// The positions still to take. Those of other shards are stepped over.
    untried: std::iter::StepBy<std::ops::Range<usize>>,
    /// The position of the option in hand. Those before it are passed.
    taken: usize,
    floor: u32,
}

impl Choice {
    fn before(&self, position: usize) -> &[u32] {
        self.listed.as_ref().map_or(&[], |listed| &listed[..position])
    }

    /// The option at a position, and the floor below it.
    fn option(&self, position: usize) -> (u32, u32) {
        self.listed
            .as_ref()
            .map_or((position as u32, position as u32), |listed| (listed[position], self.floor))
    }
}

pub struct Growth<'a> {
    problem: &'a Problem,
    is_connected: bool,
    /// Those of the task, and then one for each choice that has an option in hand.
    members: Buffer<u32>,
    given: usize,
    /// Each member's neighbours among the others.
    degrees: Buffer<usize>,
    /// The task's excluded vertices. All those below `floor` are passed too.
    excluded: Buffer<u32>,
    floor: u32,
    choices: Buffer<Choice>,
    marks: Scratch,
    reached: Buffer<u32>,
    memory: Budget,
}

impl<'a> Growth<'a> {
    pub fn new(problem: &'a Problem, is_connected: bool, memory: &Budget) -> Result<Self> {
        Ok(Self {
            problem,
            is_connected,
            members: memory.empty(),
            given: 0,
            degrees: memory.empty(),
            excluded: memory.empty(),
            floor: 0,
            choices: memory.empty(),
            marks: memory.zeroed(problem.peeled.vertices().end as usize)?,
            reached: memory.empty(),
            memory: memory.clone(),
        })
    }

    /// Takes on an open task, and returns it closed if it is ready for an engine. Otherwise it takes
    /// every `step`-th of the task's options, from the `first`. Nothing may be pending.
    pub fn start(
        &mut self,
        task: Task,
        floor: u32,
        [first, step]: [usize; 2],
        pace: &mut Pace,
    ) -> Result<Option<Task>> {
        while self.close_choice() {}
        self.members.iter().chain(&*self.excluded).for_each(|&vertex| self.marks[vertex as usize] = 0);
        self.members.clear();
        self.degrees.clear();
        (self.given, self.excluded, self.floor) = (task.members.len(), task.excluded, floor);
        self.excluded.iter().for_each(|&vertex| self.marks[vertex as usize] = PASSED);
        for &member in task.members.iter() {
            self.add(member)?;
            pace.tick(self.members.len())?;
        }
        self.visit([first, step], pace)
    }

    pub fn is_busy(&self) -> bool {
        self.branches() > 0
    }

    /// Takes the next option. Returns a task if that is ready for an engine.
    pub fn step(&mut self, harvest: &mut Harvest, pace: &mut Pace) -> Result<Option<Task>> {
        while self.choices.last().is_some_and(|choice| choice.untried.len() == 0) {
            self.close_choice();
        }
        self.keep_members(self.given + self.choices.len() - 1);
        let choice = self.choices.last_mut().expect("it is busy");
        let position = choice.untried.next().expect("it has an option");
        for &vertex in choice.before(position).iter().skip(choice.taken) {
            self.marks[vertex as usize] = PASSED;
        }
        choice.taken = position;
        let vertex;
        (vertex, self.floor) = choice.option(position);
        if self.marks[vertex as usize] != 0 || self.problem.is_taken(vertex) {
            return Ok(None);
        }
        harvest.events.note(Event::GrowthNode);
        self.add(vertex)?;
        self.visit([0, 1], pace)
    }

    /// How many options are left to the choice nearest the root that has any.
    pub fn branches(&self) -> usize {
        self.choices.iter().map(|choice| choice.untried.len()).find(|&len| len > 0).unwrap_or(0)
    }

    /// Drops so many of the [`branches`](Self::branches).
    pub fn skip(&mut self, branches: usize) {
        let oldest = self.choices.iter_mut().find(|choice| choice.untried.len() > 0);
        oldest.zip(branches.checked_sub(1)).map(|(choice, last)| choice.untried.nth_back(last));
    }

    /// Removes the last of the [`branches`](Self::branches), on which no other depends.
    pub fn give_away(&mut self) -> Result<Task> {
        let depth = self.choices.iter().position(|choice| choice.untried.len() > 0).expect("it is busy");
        let position = self.choices[depth].untried.next_back().expect("it has an option");
        let (choice, members) = (&self.choices[depth], &self.members[..self.given + depth]);
        let (vertex, floor) = choice.option(position);
        let earlier = self.choices[..depth].iter().flat_map(|choice| choice.before(choice.taken));
        let passed = self.excluded.iter().chain(earlier).chain(choice.before(position));
        let task = Task::of(members.iter().copied().chain([vertex]), [], passed.copied(), &self.memory)?;
        let is_free = !members.contains(&vertex) && !task.excluded.contains(&vertex);
        Ok(if is_free { Task { floor: Some(floor), ..task } } else { Task::new(&self.memory) })
    }

    fn close_choice(&mut self) -> bool {
        let Some(choice) = self.choices.pop() else { return false };
        self.keep_members(self.given + self.choices.len());
        choice.before(choice.taken).iter().for_each(|&vertex| self.marks[vertex as usize] = 0);
        true
    }

    fn add(&mut self, vertex: u32) -> Result<()> {
        let mut own = 0;
        for (&member, degree) in self.members.iter().zip(self.degrees.iter_mut()) {
            let edge = usize::from(self.problem.peeled.adjacent(member, vertex));
            (*degree, own) = (*degree + edge, own + edge);
        }
        self.marks[vertex as usize] = MEMBER;
        self.members.push(vertex)?;
        self.degrees.push(own)
    }

    fn keep_members(&mut self, len: usize) {
        while self.members.len() > len
            && let Some((vertex, _)) = self.members.pop().zip(self.degrees.pop())
        {
            self.marks[vertex as usize] = 0;
            for (&member, degree) in self.members.iter().zip(self.degrees.iter_mut()) {
                *degree -= usize::from(self.problem.peeled.adjacent(member, vertex));
            }
        }
    }

    fn is_free(&self, vertex: u32) -> bool {
        vertex >= self.floor && self.marks[vertex as usize] <= TALLY && !self.problem.is_taken(vertex)
    }

    fn above_floor(&self, vertex: u32) -> &'a [u32] {
        let neighbors = self.problem.peeled.neighbors(vertex);
        &neighbors[neighbors.partition_point(|&neighbor| neighbor < self.floor)..]
    }

    /// Ends the node, closes it for an engine, or opens the choice of its next member.
    fn visit(&mut self, [first, step]: [usize; 2], pace: &mut Pace) -> Result<Option<Task>> {
        let rules = self.problem.rules();
        let needs = self.members.iter().zip(&*self.degrees).filter(|&(_, &degree)| degree < rules.degree());
        let mut needy = self
            .memory
            .collect(needs.map(|(&member, degree)| (self.above_floor(member), rules.degree() - degree)))?;
        needy.sort_unstable_by_key(|&(list, need)| list.len().saturating_sub(need));
        if !self.can_satisfy(&needy, rules.q.saturating_sub(self.members.len()), pace)? {
            return Ok(None);
        } else if self.members.len() >= rules.k {
            return self.close_locally(pace);
        } else if needy.is_empty() && !self.is_connected && self.members.len() + 1 == rules.k && step == 1 {
            // Every free vertex is an option, and an engine takes those in bulk.
            self.reached.clear();
            self.reached.extend(
                self.problem.peeled.vertices().filter(|&vertex| self.marks[vertex as usize] != MEMBER),
            )?;
            return pace.tick(self.reached.len()).and_then(|()| self.close()).map(Some);
        } else if let Some(task) = self.close_if_dense(pace)? {
            return Ok(Some(task));
        }
        let mut listed = self.memory.empty();
        let positions = if let Some(&(list, need)) = needy.first() {
            listed.extend(list.iter().copied().filter(|&vertex| self.is_free(vertex)))?;
            0..(listed.len() + 1).saturating_sub(need)
        } else if self.is_connected {
            let neighbors = self.members.iter().flat_map(|&member| self.above_floor(member));
            listed.extend(neighbors.copied().filter(|&vertex| self.is_free(vertex)))?;
            pace.sort_by(&mut listed, &u32::cmp)?;
            listed.dedup();
            0..listed.len()
        } else {
            self.floor as usize..self.problem.peeled.vertices().end as usize
        };
        // Once the vertices that lead elsewhere are passed, what is left of a dense part closes.
        pace.sort_by(&mut listed, &|&a, &b| {
            self.above_floor(b).len().cmp(&self.above_floor(a).len()).then(a.cmp(&b))
        })?;
        let listed = (self.is_connected || !needy.is_empty()).then_some(listed);
        let untried = (positions.start + first..positions.end).step_by(step);
        self.choices.push(Choice { listed, untried, taken: 0, floor: self.floor })?;
        Ok(None)
    }

    /// Counts, in the marks of `reached`, how many of the lists have each vertex that is no member.
    fn tally(&mut self, lists: impl Iterator<Item = &'a [u32]>, pace: &mut Pace) -> Result<()> {
        self.reached.clear();
        for &vertex in lists.flatten() {
            let mark = &mut self.marks[vertex as usize];
            if *mark & !PASSED == 0 {
                self.reached.push(vertex)?;
            }
            *mark += u32::from(*mark < MEMBER);
            pace.tick(0)?;
        }
        Ok(())
    }

    fn take_tally(marks: &mut [u32], vertex: u32) -> usize {
        let tally = marks[vertex as usize] & TALLY;
        marks[vertex as usize] -= tally;
        tally as usize
    }

    /// A result has a subset of exactly q vertices that holds the members, and is a plex. So some
    /// `picks` free vertices give the needy all that they need. Leaving out a hub only weakens that.
    fn can_satisfy(&mut self, needy: &[(&'a [u32], usize)], picks: usize, pace: &mut Pace) -> Result<bool> {
        let longest = self.problem.tuning.hub_ratio * needy.first().map_or(0, |(list, _)| list.len() + 1);
        let needy = needy.iter().filter(|(list, _)| list.len() <= longest);
        let need: usize = needy.clone().map(|&(_, need)| need).sum();
        if need <= picks {
            return Ok(true);
        }
        self.tally(needy.clone().map(|&(list, _)| list), pace)?;
        let mut by_tally = self.memory.zeroed::<usize>(needy.count() + 1)?;
        for &vertex in self.reached.iter() {
            let tally = Self::take_tally(&mut self.marks, vertex);
            by_tally[tally] += usize::from(self.marks[vertex as usize] == 0);
        }
        let best =
            by_tally.iter().enumerate().rev().flat_map(|(tally, &len)| std::iter::repeat_n(tally, len));
        Ok(best.take(picks).sum::<usize>() >= need)
    }

    /// The task of all that can join k members or more, if enough of it is free.
    fn close_locally(&mut self, pace: &mut Pace) -> Result<Option<Task>> {
        let (peeled, len) = (&self.problem.peeled, self.members.len());
        let needed = len + 1 - self.problem.k;
        let full = self.members.iter().zip(&*self.degrees).filter(|&(_, &degree)| degree < needed);
        let full = self.memory.collect(full.map(|(&member, _)| member))?;
        if let Some(list) = full.iter().map(|&member| peeled.neighbors(member)).min_by_key(|list| list.len())
        {
            let fits = |&vertex: &u32| {
                self.marks[vertex as usize] != MEMBER
                    && full.iter().all(|&member| peeled.adjacent(member, vertex))
                    && self
                        .members
                        .iter()
                        .filter(|&&member| peeled.adjacent(member, vertex))
                        .nth(needed - 1)
                        .is_some()
            };
            self.reached.clear();
            for piece in list.chunks(64) {
                self.reached.extend(piece.iter().copied().filter(fits))?;
                pace.tick(piece.len() * len)?;
            }
        } else {
            self.tally(
                self.memory.copy(&self.members)?.iter().map(|&member| peeled.neighbors(member)),
                pace,
            )?;
            self.reached.retain(|&vertex| Self::take_tally(&mut self.marks, vertex) >= needed);
        }
        if len + usize::from(!self.reached.is_empty()) > self.problem.max_size {
            return Ok(None);
        }
        let task = self.close()?;
        Ok((len + task.candidates.len() >= self.problem.min_size()).then_some(task))
    }

    /// The task of all that the node can reach, if that is not much more than one neighbourhood.
    /// An engine also finds the plexes that fall apart, so with connected ones it must be less.
    fn close_if_dense(&mut self, pace: &mut Pace) -> Result<Option<Task>> {
        let (peeled, tuning) = (&self.problem.peeled, self.problem.tuning);
        let most = tuning.dense_reach * (self.above_floor(self.members[0]).len() + self.problem.k);
        let (mut free, all) = (self.memory.copy(&self.members)?, self.floor..peeled.vertices().end);
        if !self.is_connected && all.len() > most + free.len() {
            return Ok(None);
        } else if !self.is_connected {
            free.extend(all.filter(|&vertex| self.is_free(vertex)))?;
        }
        let (most, mut read) = (most / 8 + self.members.len(), 0);
        while self.is_connected && read < free.len() && free.len() <= most {
            for &vertex in self.above_floor(free[read]) {
                if self.marks[vertex as usize] == 0 && free.len() <= most {
                    self.marks[vertex as usize] = 1;
                    free.push(vertex)?;
                }
                pace.tick(0)?;
            }
            read += 1;
        }
        let candidates = &free[self.members.len()..];
        candidates.iter().for_each(|&vertex| self.marks[vertex as usize] = 0);
        // A hub's neighbourhood may be sparse, and then only the kernel is quick enough.
        let typical =
            candidates.get(candidates.len() / 2).map_or(0, |&vertex| peeled.neighbors(vertex).len());
        if candidates.len() > tuning.kernel_width.max(tuning.dense_reach * typical) {
            return Ok(None);
        }
        if self.is_connected && free.len() > most {
            return Ok(None);
        }
        // A result has k vertices or is the whole graph, so what extends it is adjacent to it.
        self.tally(free.iter().map(|&vertex| peeled.neighbors(vertex)), pace)?;
        let (needed, floor) = (self.problem.rules().for_excluded().degree(), self.floor);
        self.reached.retain(|&vertex| {
            Self::take_tally(&mut self.marks, vertex) >= needed
                && (vertex < floor || self.marks[vertex as usize] == PASSED)
        });
        self.reached.extend_from_slice(candidates)?;
        self.close().map(Some)
    }

    fn close(&self) -> Result<Task> {
        let reached =
            |is_free| self.reached.iter().copied().filter(move |&vertex| self.is_free(vertex) == is_free);
        Task::of(self.members.iter().copied(), reached(true), reached(false), &self.memory)
    }
}
