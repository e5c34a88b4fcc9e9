//! Maximal k-plexes of fewer than 2k − 1 vertices, which may be long or disconnected.
//!
//! For each size p in turn, sets grow one vertex at a time. A member with fewer than p − k
//! neighbours in the set needs another, so the next vertex is one of its neighbours. If no member
//! does, the next is any vertex, or for connected plexes any neighbour of the set. Each choice rules
//! out the options before it, so no set is reached twice.

use std::ops::RangeInclusive;

use crate::control::{Control, Pace};
use crate::error::Result;
use crate::graph::{Core, Graph};
use crate::memory::{Budget, Buffer};
use crate::search::{Criteria, Harvest, Problem, bits};

/// With required vertices there is one starting set, whose options are dealt into this many units.
const STRIPES: usize = 64;

pub struct SmallProblem {
    graph: Graph,
    k: usize,
    sizes: RangeInclusive<usize>,
    required: Vec<u32>,
    connected: bool,
    raised: std::sync::atomic::AtomicUsize,
    /// The core, as a set of the graph's vertices. A search that stays local does without.
    eligible: Option<Buffer<u64>>,
}

impl SmallProblem {
    pub fn new(graph: &Graph, criteria: &Criteria, core: Option<&Core>, control: &Control) -> Result<Self> {
        let (k, vertices) = (criteria.k, graph.vertex_count());
        let mut eligible =
            core.map(|_| control.memory.zeroed((vertices as usize).div_ceil(64))).transpose()?;
        if let Some((core, eligible)) = core.zip(eligible.as_mut()) {
            core.vertices().for_each(|vertex| bits::insert(eligible, core.original(vertex) as usize));
        }
        // Any k vertices are a plex, so no smaller set is maximal unless it is the whole graph.
        let least = criteria.min_size.max(k.min(vertices)).max(criteria.containing.len() as u32);
        let most = (2 * k - 2).min(vertices).min(criteria.max_size.unwrap_or(u32::MAX));
        let (sizes, required) =
            (least as usize..=most as usize, control.memory.copy(&criteria.containing)?.into_vec());
        Ok(Self {
            graph: graph.clone(),
            k: k as usize,
            sizes,
            required,
            connected: criteria.connected,
            eligible,
            raised: 0.into(),
        })
    }

    pub fn raise(&self, n: usize) {
        self.raised.fetch_max(n, std::sync::atomic::Ordering::Relaxed);
    }

    pub fn units(&self) -> u64 {
        match self.required.len() {
            _ if self.sizes.is_empty() => 0,
            0 => self.graph.vertex_count().into(),
            _ => STRIPES as u64,
        }
    }

    fn adjacent(&self, a: u32, b: u32) -> bool {
        let (of_a, of_b) = (self.graph.neighbors(a), self.graph.neighbors(b));
        if of_a.len() < of_b.len() { of_a.binary_search(&b) } else { of_b.binary_search(&a) }.is_ok()
    }
}

/// The vertices, ascending, of which one must be next.
enum Options<'a> {
    Any,
    Neighbors(&'a [u32]),
    Frontier(Buffer<u32>),
}

struct Choice<'a> {
    options: Options<'a>,
    next: usize,
    step: usize,
}

impl Choice<'_> {
    fn listed(&self) -> Option<&[u32]> {
        match &self.options {
            Options::Any => None,
            Options::Neighbors(list) => Some(list),
            Options::Frontier(list) => Some(list),
        }
    }

    /// Whether `vertex` is the option that was last taken, or one before it.
    fn has_passed(&self, vertex: u32) -> bool {
        let passed = self.next + 1 - self.step;
        self.listed().map_or((vertex as usize) < passed, |list| list[..passed].binary_search(&vertex).is_ok())
    }
}

pub struct Small<'a> {
    problem: &'a SmallProblem,
    unit: u64,
    /// The size being searched, or 0 when idle. The largest goes first.
    size: usize,
    /// Each member with its number of neighbours among the others.
    members: Vec<(u32, usize)>,
    choices: Vec<Choice<'a>>,
    memory: Budget,
}

impl<'a> Small<'a> {
    pub fn new(problem: &'a SmallProblem, memory: &Budget) -> Self {
        Self { problem, unit: 0, size: 0, members: vec![], choices: vec![], memory: memory.clone() }
    }

    pub fn is_busy(&self) -> bool {
        self.size > 0
    }

    pub fn start(&mut self, unit: u64) {
        (self.unit, self.size) = (unit, self.problem.sizes.end() + 1);
    }

    pub fn advance(&mut self, large: &Problem, harvest: &mut Harvest, control: &Control) -> Result<()> {
        let mut pace = control.pace();
        for _ in 0..large.tuning.slice {
            if self.size < self.problem.raised.load(std::sync::atomic::Ordering::Relaxed)
                || (self.choices.is_empty() && self.size == *self.problem.sizes.start())
            {
                self.size = 0;
                self.choices.clear();
                break;
            } else if self.choices.is_empty() {
                self.start_next_size(harvest, &mut pace)?;
            } else {
                self.take_next_option(harvest, &mut pace)?;
            }
        }
        Ok(())
    }

    fn start_next_size(&mut self, harvest: &mut Harvest, pace: &mut Pace) -> Result<()> {
        let (problem, unit) = (self.problem, self.unit as usize);
        self.size -= 1;
        self.members.clear();
        if problem.required.is_empty() {
            return if self.try_add(unit as u32) { self.visit(0, 1, harvest, pace) } else { Ok(()) };
        }
        let fits = problem.required.iter().all(|&vertex| self.try_add(vertex));
        if fits && (unit == 0 || self.members.len() < self.size) {
            self.visit(unit, STRIPES, harvest, pace)
        } else {
            Ok(())
        }
    }

    fn take_next_option(&mut self, harvest: &mut Harvest, pace: &mut Pace) -> Result<()> {
        let (choice, earlier) = self.choices.split_last_mut().expect("there is a choice");
        let vertex = match choice.listed() {
            Some(list) => list.get(choice.next).copied(),
            None => {
                u32::try_from(choice.next).ok().filter(|&vertex| vertex < self.problem.graph.vertex_count())
            }
        };
        choice.next += choice.step;
        match vertex {
            None => {
                self.choices.pop();
                self.remove_last();
            }
            Some(vertex) if earlier.iter().any(|choice| choice.has_passed(vertex)) => {}
            Some(vertex) => {
                if vertex >= self.first_allowed() && self.try_add(vertex) {
                    self.visit(0, 1, harvest, pace)?;
                }
            }
        }
        Ok(())
    }

    /// Without required vertices, a unit's sets start with the unit's own vertex.
    fn first_allowed(&self) -> u32 {
        if self.problem.required.is_empty() { self.unit as u32 } else { 0 }
    }

    /// Reports the members if they are enough, and otherwise opens the choice of the next.
    fn visit(&mut self, start: usize, step: usize, harvest: &mut Harvest, pace: &mut Pace) -> Result<()> {
        let SmallProblem { ref graph, k, connected, .. } = *self.problem;
        if self.members.len() == self.size {
            if (!connected || self.is_connected()) && self.is_maximal(pace)? {
                harvest.add(self.members.iter().map(|&(vertex, _)| vertex))?;
            }
            self.remove_last();
            return Ok(());
        }
        let needy = self.members.iter().filter(|&&(_, degree)| degree + k < self.size);
        let options = match needy.map(|&(vertex, _)| graph.neighbors(vertex)).min_by_key(|list| list.len()) {
            Some(list) => Options::Neighbors(list),
            None if connected => {
                let mut frontier = self
                    .memory
                    .collect(self.members.iter().flat_map(|member| graph.neighbors(member.0)).copied())?;
                pace.sort_by(&mut frontier, &u32::cmp)?;
                frontier.dedup();
                Options::Frontier(frontier)
            }
            None => Options::Any,
        };
        let skipped = if matches!(options, Options::Any) { self.first_allowed() as usize } else { 0 };
        self.choices.push(Choice { options, next: start + skipped, step });
        Ok(())
    }

    /// Adds the vertex if the members stay a plex, and could be one of the size with it.
    fn try_add(&mut self, vertex: u32) -> bool {
        let problem = self.problem;
        let is_eligible = problem.eligible.as_ref().is_none_or(|set| bits::contains(set, vertex as usize));
        if !is_eligible || problem.graph.neighbors(vertex).len() + problem.k < self.size {
            return false;
        }
        let Some(degree) = self.degree_if_joining(vertex) else { return false };
        self.members
            .iter_mut()
            .for_each(|(member, degree)| *degree += usize::from(problem.adjacent(*member, vertex)));
        self.members.push((vertex, degree));
        true
    }

    fn remove_last(&mut self) {
        let (vertex, _) = self.members.pop().expect("a choice has a member");
        self.members
            .iter_mut()
            .for_each(|(member, degree)| *degree -= usize::from(self.problem.adjacent(*member, vertex)));
    }

    /// The vertex's neighbours among the members, if it can join them.
    fn degree_if_joining(&self, vertex: u32) -> Option<usize> {
        let (needed, mut degree) = ((self.members.len() + 1).saturating_sub(self.problem.k), 0);
        for &(member, members_degree) in &self.members {
            let adjacent = self.problem.adjacent(member, vertex);
            if member == vertex || members_degree + usize::from(adjacent) < needed {
                return None;
            }
            degree += usize::from(adjacent);
        }
        (degree >= needed).then_some(degree)
    }

    /// A vertex that joins is adjacent to every member without slack, and to one of any k members.
    fn is_maximal(&self, pace: &mut Pace) -> Result<bool> {
        let SmallProblem { ref graph, k, .. } = *self.problem;
        let saturated = self.members.iter().filter(|&&(_, degree)| degree + k == self.size);
        let asked = saturated.min_by_key(|member| graph.neighbors(member.0).len());
        for &(member, _) in asked.map_or(&self.members[..k.min(self.size)], std::slice::from_ref) {
            for &vertex in graph.neighbors(member) {
                if self.degree_if_joining(vertex).is_some() {
                    return Ok(false);
                }
                pace.tick(self.size)?;
            }
        }
        Ok(true)
    }

    /// Growing from one vertex keeps a set connected, but several required ones may never meet.
    fn is_connected(&self) -> bool {
        if self.problem.required.len() < 2 {
            return true;
        }
        let (mut reached, mut others) = (vec![self.members[0].0], self.members[1..].to_vec());
        while let Some(vertex) = reached.pop() {
            reached.extend(
                others.extract_if(.., |other| self.problem.adjacent(vertex, other.0)).map(|other| other.0),
            );
        }
        others.is_empty()
    }
}
