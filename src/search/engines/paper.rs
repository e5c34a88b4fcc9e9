//! The algorithm of Dai, Li, Qin, Liao and Wang, "Scaling Up Maximal k-plex Enumeration", as
//! published: one pivot and one upper bound for each node.
//!
//! It shares only the ordering and the bit matrix with the default search, so the tests use it as a
//! second opinion. Its matrix spans all of a seed's two hops, however many vertices that is.

use super::Engine;
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::{BitMatrix, Scratch};
use crate::search::rules::Rules;
use crate::search::stats::Event;
use crate::search::{Harvest, Problem, Task, bits};

/// Which of the two support bounds are used. With neither, the bound is the pivot's degree; with
/// both, it is the paper's Algorithm 1.
#[derive(Clone, Copy, Debug)]
pub struct Supports {
    /// The slack of all the members, as one sum.
    pub total: bool,
    /// The slack of each member.
    pub member: bool,
}

impl Supports {
    /// The bound as published.
    pub const BOTH: Self = Self { total: true, member: true };
}

pub struct Paper<'a, I> {
    isa: I,
    problem: &'a Problem,
    supports: Supports,
    strangers: BitMatrix,
    labels: Buffer<u32>,
    scratch: Scratch,
    /// Pending nodes, end to end: the members, the candidates and the excluded, as bit sets.
    stack: Buffer<u64>,
    node: Buffer<u64>,
    /// The members that may miss nobody else.
    saturated: Buffer<u64>,
    /// Each vertex's strangers among the current node's members.
    misses: Buffer<u32>,
    slack: Buffer<u32>,
    /// The pivot's neighbours among the candidates, by their misses.
    buckets: Vec<Buffer<u32>>,
    memory: Budget,
}

impl<'a, I: Isa> Paper<'a, I> {
    pub fn new(isa: I, problem: &'a Problem, supports: Supports, memory: &Budget) -> Result<Self> {
        Ok(Self {
            isa,
            problem,
            supports,
            strangers: BitMatrix::new(memory),
            labels: memory.empty(),
            scratch: memory.zeroed(problem.peeled.vertices().end as usize)?,
            stack: memory.empty(),
            node: memory.empty(),
            saturated: memory.empty(),
            misses: memory.empty(),
            slack: memory.empty(),
            buckets: (0..problem.k).map(|_| memory.empty()).collect(),
            memory: memory.clone(),
        })
    }

    /// The vertices within two hops that share enough neighbours with the seed among its candidates.
    fn two_hops(&mut self, seed: u32, pace: &mut Pace) -> Result<Task> {
        let (peeled, rules) = (&self.problem.peeled, self.problem.rules());
        let (common, mut task) = (&mut self.scratch, Task::new(&self.memory));
        let (mut ring, mut reached) = (self.memory.copy(peeled.later(seed))?, self.memory.empty());
        loop {
            reached.extend_from_slice(peeled.neighbors(seed))?;
            reached.iter().for_each(|&vertex| common[vertex as usize] = 1);
            for &vertex in ring.iter().flat_map(|&neighbor| peeled.neighbors(neighbor)) {
                if common[vertex as usize] == 0 {
                    common[vertex as usize] = 1;
                    reached.push(vertex)?;
                }
                common[vertex as usize] += 1;
            }
            let shares_enough = |vertex: u32, is_adjacent: bool| {
                common[vertex as usize] as usize > rules.shared_by_pair(is_adjacent)
            };
            let before = ring.len();
            ring.retain(|&vertex| shares_enough(vertex, true));
            if ring.len() == before {
                task.members.push(seed)?;
                for (i, &vertex) in reached.iter().enumerate() {
                    let is_adjacent = i < peeled.neighbors(seed).len();
                    let was_dropped = is_adjacent && vertex > seed && ring.binary_search(&vertex).is_err();
                    if vertex != seed
                        && (is_adjacent || rules.k > 1)
                        && !was_dropped
                        && shares_enough(vertex, is_adjacent)
                    {
                        if vertex > seed { &mut task.candidates } else { &mut task.excluded }.push(vertex)?;
                    }
                }
            }
            reached.iter().for_each(|&vertex| common[vertex as usize] = 0);
            pace.tick(reached.len())?;
            reached.clear();
            if ring.len() == before || ring.len() < rules.degree() {
                return Ok(task);
            }
        }
    }

    /// The number of words in a node.
    fn node_len(&self) -> usize {
        2 * self.strangers.stride() + self.labels.len().div_ceil(64)
    }

    /// Processes the current node, and pushes its two branches.
    #[inline(always)]
    fn branch(&mut self, node: &mut [u64], stride: usize, harvest: &mut Harvest) -> Result<()> {
        let (peeled, Rules { k, q }) = (&self.problem.peeled, self.problem.rules());
        harvest.events.note(Event::PaperNode);
        let (members, rest) = node.split_at_mut(stride);
        let (candidates, excluded) = rest.split_at_mut(stride);
        if bits::count(members) + bits::count(candidates) < q {
            return Ok(());
        }

        // The least degree is the most strangers; ties go to the most strangers among the members.
        let mut worst = (0, 0, 0);
        for set in [&*members, candidates] {
            for vertex in bits::ones(set) {
                self.misses[vertex] = bits::count_shared(self.strangers.row(vertex), members) as u32;
                worst = worst.max(self.rank(vertex, members, candidates));
            }
        }
        let (most_strangers, _, mut pivot) = worst;
        if most_strangers < k {
            members.iter_mut().zip(&*candidates).for_each(|(members, candidates)| *members |= candidates);
            self.keep_joiners(members, &mut [], excluded);
            let plex = bits::ones(members).map(|vertex| peeled.original(self.labels[vertex]));
            return if bits::count(excluded) == 0 { harvest.add(plex) } else { Ok(()) };
        }
        if bits::contains(members, pivot) {
            worst = (0, 0, 0);
            for vertex in bits::ones(candidates) {
                if bits::contains(self.strangers.row(pivot), vertex) {
                    worst = worst.max(self.rank(vertex, members, candidates));
                }
            }
            pivot = worst.2;
        }

        bits::remove(candidates, pivot);
        let may_reach_q = self.upper_bound(pivot, members, candidates)? >= q;
        bits::insert(excluded, pivot);
        for set in [&*members, candidates, excluded] {
            self.stack.extend_from_slice(set)?;
        }
        if may_reach_q {
            bits::remove(excluded, pivot);
            bits::insert(members, pivot);
            self.keep_joiners(members, candidates, excluded);
            self.stack.extend_from_slice(node)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn rank(&self, vertex: usize, members: &[u64], candidates: &[u64]) -> (usize, usize, usize) {
        let misses = self.misses[vertex] as usize;
        let total = misses + bits::count_shared(self.strangers.row(vertex), candidates);
        // The paper counts a member among its own non-neighbours.
        (total, misses + usize::from(bits::contains(members, vertex)), vertex)
    }

    /// Keeps the candidates and the excluded vertices that could join the members.
    #[inline(always)]
    fn keep_joiners(&mut self, members: &[u64], candidates: &mut [u64], excluded: &mut [u64]) {
        let (k, strangers) = (self.problem.k, &self.strangers);
        let saturated = &mut self.saturated[..members.len()];
        saturated.copy_from_slice(members);
        bits::retain(
            saturated,
            #[inline(always)]
            |member| bits::count_shared(strangers.row(member), members) == k - 1,
        );
        for set in [candidates, excluded] {
            bits::retain(
                set,
                #[inline(always)]
                |vertex| {
                    let row = strangers.row(vertex);
                    bits::count_shared(row, saturated) == 0 && bits::count_shared(row, members) < k
                },
            );
        }
    }

    /// The most vertices in a plex that has the members and the pivot.
    ///
    /// The pivot's strangers add at most its slack. Each neighbour that joins uses up slack of the
    /// members that it misses. *Total support* takes the cheapest first while the sum of the slack
    /// lasts. *Member support* charges each to its stranger with the least slack, and leaves it out
    /// if that is spent: no plex has more strangers of the spent members than were charged to them.
    #[inline(always)]
    fn upper_bound(&mut self, pivot: usize, members: &[u64], candidates: &[u64]) -> Result<usize> {
        let (k, supports) = (self.problem.k, self.supports);
        let mut bound = bits::count(members) + k - self.misses[pivot] as usize;
        if !supports.total && !supports.member {
            return Ok(
                bound + bits::count(candidates) - bits::count_shared(self.strangers.row(pivot), candidates)
            );
        }
        self.buckets.iter_mut().for_each(Buffer::clear);
        for vertex in bits::ones_of(candidates, self.strangers.row(pivot), |candidates, strangers| {
            candidates & !strangers
        }) {
            self.buckets[self.misses[vertex] as usize].push(vertex as u32)?;
        }
        let mut total_slack = 0;
        for member in bits::ones(members) {
            self.slack[member] = k as u32 - 1 - self.misses[member];
            total_slack += self.slack[member] as usize;
        }
        bound += self.buckets[0].len();
        for (cost, bucket) in self.buckets.iter().enumerate().skip(1) {
            for &vertex in bucket.iter() {
                if supports.total && total_slack < cost {
                    return Ok(bound);
                }
                if supports.member {
                    let missed =
                        bits::ones_of(members, self.strangers.row(vertex as usize), |members, strangers| {
                            members & strangers
                        });
                    let tightest =
                        missed.min_by_key(|&member| self.slack[member]).expect("its cost is not 0");
                    let Some(left) = self.slack[tightest].checked_sub(1) else { continue };
                    self.slack[tightest] = left;
                }
                (bound, total_slack) = (bound + 1, total_slack.saturating_sub(cost));
            }
        }
        Ok(bound)
    }
}

impl<I: Isa> Engine for Paper<'_, I> {
    fn root(&mut self, seed: u32, harvest: &mut Harvest, control: &Control) -> Result<Option<Task>> {
        harvest.events.note(Event::Seed);
        let root = (self.problem.peeled.later(seed).len() >= self.problem.rules().degree())
            .then(|| self.two_hops(seed, &mut control.pace()))
            .transpose()?;
        Ok(root.filter(|root| !root.members.is_empty()))
    }

    fn pending(&self) -> usize {
        self.stack.len().checked_div(self.node_len()).unwrap_or(0)
    }

    fn start(&mut self, task: Task, control: &Control) -> Result<()> {
        let (members, columns, width) =
            (task.members.len(), task.members.len() + task.candidates.len(), task.width());
        if columns < self.problem.min_size() {
            return Ok(());
        }
        self.labels = self.memory.collect(task.vertices())?;
        self.strangers.induce(
            self.isa,
            &self.problem.peeled,
            &self.labels,
            columns,
            &mut self.scratch,
            &mut control.pace(),
        )?;
        self.misses.ensure(width, 0)?;
        self.slack.ensure(width, 0)?;
        self.saturated.ensure(self.strangers.stride(), 0)?;
        let set = |vertices, len| self.memory.collect(bits::range(vertices, len));
        let [members, mut candidates, mut excluded] =
            [set(0..members, columns)?, set(members..columns, columns)?, set(columns..width, width)?];
        if bits::ones(&members)
            .any(|member| bits::count_shared(self.strangers.row(member), &members) >= self.problem.k)
        {
            return Ok(());
        }
        self.keep_joiners(&members, &mut candidates, &mut excluded);
        [members, candidates, excluded].iter().try_for_each(|set| self.stack.extend_from_slice(set))
    }

    fn advance(&mut self, harvest: &mut Harvest, _: &Control) -> Result<()> {
        let (node_len, mut node) = (self.node_len(), std::mem::replace(&mut self.node, self.memory.empty()));
        let nodes =
            (128 * self.problem.tuning.slice).div_ceil(1 + self.labels.len() * self.strangers.stride());
        self.isa.enter(
            #[inline(always)]
            || {
                for _ in 0..nodes {
                    if self.stack.is_empty() || harvest.batch.is_full() {
                        break;
                    }
                    harvest.work += 1 + (self.labels.len() * self.strangers.stride()) as u64 / 128;
                    let top = self.stack.len() - node_len;
                    node.clear();
                    node.extend_from_slice(&self.stack[top..])?;
                    self.stack.truncate(top);
                    // Most seeds are narrow, and a constant stride unrolls their loops over words.
                    match self.strangers.stride() {
                        1 => self.branch(&mut node, 1, harvest)?,
                        2 => self.branch(&mut node, 2, harvest)?,
                        stride => self.branch(&mut node, stride, harvest)?,
                    }
                }
                self.node = node;
                Ok(())
            },
        )
    }

    /// The oldest node on the stack is an exclude branch.
    fn give_away(&mut self, _: &Control) -> Result<Task> {
        let (node_len, stride) = (self.node_len(), self.strangers.stride());

        let list = |set| self.memory.collect(bits::ones(set).map(|vertex| self.labels[vertex]));
        let (members, rest) = self.stack[..node_len].split_at(stride);
        let (candidates, excluded) = rest.split_at(stride);
        let task = Task {
            weight: 1,
            floor: None,
            members: list(members)?,
            candidates: list(candidates)?,
            excluded: list(excluded)?,
        };
        self.stack.copy_within(node_len.., 0);
        self.stack.truncate(self.stack.len() - node_len);
        Ok(task)
    }
}
