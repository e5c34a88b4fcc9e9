//! The tier for nodes of any width. It branches only until a node is narrow enough to hand over.
//!
//! Its bound is that of `kernel/bound.rs`, which has the argument. The kernel's code cannot serve here: its sets have
//! a width that is fixed at compile time, and its counts are bytes.

use super::kernel::{Kernel, Role};
use crate::control::Pace;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::BitMatrix;
use crate::search::roots::Workspace;
use crate::search::stats::Event;
use crate::search::{Harvest, Problem, Task, bits, coloring};

type Bits = Buffer<u64>;

struct Node {
    members: Bits,
    candidates: Bits,
    excluded: Bits,
    /// Candidates to include, one child each, before the node is bounded again.
    pivots: Bits,
}

pub struct Wide {
    strangers: BitMatrix,
    labels: Buffer<u32>,
    stack: Buffer<Node>,
    /// Each vertex's misses among the members of the current node, and among the candidates too.
    misses: Buffer<usize>,
    total: Buffer<usize>,
    memory: Budget,
}

impl Wide {
    pub fn new(memory: &Budget) -> Self {
        Self {
            strangers: BitMatrix::new(memory),
            labels: memory.empty(),
            stack: memory.empty(),
            misses: memory.empty(),
            total: memory.empty(),
            memory: memory.clone(),
        }
    }

    pub fn pending(&self) -> usize {
        self.stack.len()
    }

    pub fn load<I: Isa>(
        &mut self,
        isa: I,
        problem: &Problem,
        task: &Task,
        space: &mut Workspace,
        pace: &mut Pace,
    ) -> Result<()> {
        let (members, rows) = (task.members.len(), task.width());
        let columns = members + task.candidates.len();
        self.labels.clear();
        self.labels.extend(task.vertices())?;
        self.misses.ensure(rows, 0)?;
        self.total.ensure(rows, 0)?;
        self.strangers.induce(isa, &problem.peeled, &self.labels, columns, &mut space.scratch, pace)?;
        let range = |start, end, width| self.memory.collect(bits::range(start..end, width));
        self.stack.push(Node {
            members: range(0, members, columns)?,
            candidates: range(members, columns, columns)?,
            excluded: range(columns, rows, rows)?,
            pivots: range(0, 0, columns)?,
        })
    }

    pub fn give_away(&mut self) -> Result<Task> {
        let node = self.next_node(0)?;
        let label = |vertex| self.labels[vertex];
        let [members, candidates, excluded] =
            [&node.members, &node.candidates, &node.excluded].map(|set| bits::ones(set).map(label));
        Task::of(members, candidates, excluded, &self.memory)
    }

    /// The oldest node's children and the node itself, and its width.
    pub fn branches(&self) -> Option<[usize; 2]> {
        self.stack.first().map(|node| [bits::count(&node.pivots) + 1, self.labels.len()])
    }

    pub fn skip(&mut self, mut branches: usize) {
        let Node { candidates, excluded, pivots, .. } = &mut self.stack[0];
        bits::retain(pivots, |pivot| {
            let Some(left) = branches.checked_sub(1) else { return true };
            bits::remove(candidates, pivot);
            bits::insert(excluded, pivot);
            branches = left;
            false
        });
        if branches > 0 {
            self.stack.remove(0);
        }
    }

    /// The next child of a node on the stack, or the node itself once its pivots are used up.
    fn next_node(&mut self, depth: usize) -> Result<Node> {
        let parent = &mut self.stack[depth];
        let Some(pivot) = bits::ones(&parent.pivots).next() else { return Ok(self.stack.remove(depth)) };
        bits::remove(&mut parent.pivots, pivot);
        bits::remove(&mut parent.candidates, pivot);
        let mut child = Node {
            members: self.memory.copy(&parent.members)?,
            candidates: self.memory.copy(&parent.candidates)?,
            excluded: self.memory.copy(&parent.excluded)?,
            pivots: self.memory.zeroed(parent.pivots.len())?,
        };
        bits::insert(&mut child.members, pivot);
        bits::insert(&mut parent.excluded, pivot);
        Ok(child)
    }

    /// Takes one node off the stack, and ends it, branches on it, or hands it to the kernel.
    pub fn step<I: Isa>(
        &mut self,
        problem: &Problem,
        kernel: &mut Kernel<I>,
        space: &mut Workspace,
        harvest: &mut Harvest,
        pace: &mut Pace,
    ) -> Result<()> {
        harvest.events.note(Event::WideNode);
        harvest.work += (self.labels.len() * (8 + self.strangers.stride()) / 64) as u64;
        let mut node = self.next_node(self.stack.len() - 1)?;
        // Members that are as many as a result may have can only be shown not to be maximal.
        if bits::count(&node.members) >= problem.max_size {
            for (candidates, excluded) in node.candidates.iter_mut().zip(node.excluded.iter_mut()) {
                *excluded |= std::mem::take(candidates);
            }
        }
        kernel.isa().enter(
            #[inline(always)]
            || {
                let (saturated, barren_pivot) = (&mut self.memory.zeroed(node.members.len())?, &mut None);
                loop {
                    pace.tick(self.labels.len() * saturated.len() / 4)?;
                    let is_alive = self.count_members_misses(problem.k, &node, saturated)
                        && self.bound(problem, &mut node, saturated, barren_pivot, pace)?;
                    if !is_alive {
                        return Ok(());
                    } else if !self.absorb_free_candidates(problem.k, &mut node)? {
                        break;
                    }
                }
                if bits::count(&node.candidates) == 0 {
                    let members =
                        bits::ones(&node.members).map(|vertex| problem.peeled.original(self.labels[vertex]));
                    return if bits::count(&node.excluded) == 0 { harvest.add(members) } else { Ok(()) };
                }
                let mut open = self.memory.copy(&node.members)?;
                bits::retain(&mut open, |member| {
                    self.misses[member] + 1 < problem.k && self.total[member] + 1 >= problem.k
                });
                if bits::count(&open) + bits::count(&node.candidates) + bits::count(&node.excluded)
                    <= problem.tuning.kernel_width
                {
                    return self.hand_over(problem, &node, &open, kernel, &mut space.matrix, pace);
                }
                match *barren_pivot {
                    Some(pivot) => bits::insert(&mut node.pivots, pivot),
                    None => self.choose_pivots(problem.k, &mut node),
                }
                self.stack.push(node)
            },
        )
    }

    /// Also finds the members that have no slack. Returns whether the members form a plex.
    #[inline(always)]
    fn count_members_misses(&mut self, k: usize, node: &Node, saturated: &mut [u64]) -> bool {
        for member in bits::ones(&node.members) {
            self.misses[member] = bits::count_shared(self.strangers.row(member), &node.members);
            if self.misses[member] >= k {
                return false;
            } else if self.misses[member] == k - 1 {
                bits::insert(saturated, member);
            }
        }
        true
    }

    /// Keeps the vertices of `set` that could join the members, and counts their misses.
    #[inline(always)]
    fn drop_misfits(&mut self, k: usize, members: &[u64], saturated: &[u64], set: &mut [u64]) -> Result<()> {
        // Members are usually few, and so in few of the words.
        let words = self.memory.collect((0..members.len()).filter(|&i| members[i] != 0))?;
        bits::retain(
            set,
            #[inline(always)]
            |vertex| {
                let (row, mut misses, mut clashes) = (self.strangers.row(vertex), 0, 0);
                for &i in words.iter() {
                    misses += (row[i] & members[i]).count_ones() as usize;
                    clashes |= row[i] & saturated[i];
                }
                self.misses[vertex] = misses;
                misses < k && clashes == 0
            },
        );
        Ok(())
    }

    /// Keeps the vertices of `set` that miss at most `allowed` of the members and `others`, and
    /// leaves that number in `total`. Returns how many it dropped.
    #[inline(always)]
    fn drop_hopeless(&mut self, allowed: usize, others: &[u64], set: &mut [u64]) -> usize {
        let others = bits::trimmed(others);
        bits::retain(
            set,
            #[inline(always)]
            |vertex| {
                self.total[vertex] =
                    self.misses[vertex] + bits::count_shared(self.strangers.row(vertex), others);
                self.total[vertex] <= allowed
            },
        )
    }

    /// Applies the bounds until they drop nothing, and fills in `total`. Returns whether the node
    /// can have results. The excluded vertices, often the most, are left until that seems likely.
    #[inline(always)]
    fn bound(
        &mut self,
        problem: &Problem,
        node: &mut Node,
        saturated: &[u64],
        barren_pivot: &mut Option<usize>,
        pace: &mut Pace,
    ) -> Result<bool> {
        let (k, words) = (problem.k, saturated.len());
        self.drop_misfits(k, &node.members, saturated, &mut node.candidates)?;
        let mut rest = self.memory.zeroed(words)?;
        let spare = loop {
            pace.tick(16 * words * words)?;
            rest.copy_from_slice(&node.candidates);
            let mut reachable = bits::count(&node.members);
            for member in bits::ones(&node.members) {
                let slack = k - 1 - self.misses[member];
                if bits::count_shared(self.strangers.row(member), &rest) > slack {
                    bits::subtract(&mut rest, self.strangers.row(member));
                    reachable += slack;
                }
            }
            let Some(spare) = (reachable + bits::count(&rest)).checked_sub(problem.min_size()) else {
                return Ok(false);
            };
            if self.drop_hopeless(spare + k - 1, &rest, &mut node.members) > 0 {
                return Ok(false);
            } else if self.drop_hopeless(spare + k - 1, &rest, &mut node.candidates) == 0 {
                break spare;
            }
        };

        *barren_pivot = None;
        let with_more_than = |n: usize| bits::ones(&rest).filter(|&vertex| self.total[vertex] > n).count();
        if coloring::looks_barren(k, bits::count(&rest), spare, with_more_than) {
            *barren_pivot = bits::ones(&rest).max_by_key(|&vertex| self.total[vertex]);
        }
        let zeroed = || self.memory.zeroed::<u64>(bits::trimmed(&rest).len());
        let (strangers, sets) =
            (|vertex| self.strangers.row(vertex), [&mut *zeroed()?, &mut *zeroed()?, &mut *zeroed()?]);
        let may_lose_enough = with_more_than(k - 1) > spare + k - 1;
        if may_lose_enough
            && coloring::loses_more_than(
                spare,
                k,
                strangers,
                &mut self.memory.copy(bits::trimmed(&rest))?,
                sets,
            )
        {
            return Ok(false);
        }

        self.drop_misfits(k, &node.members, saturated, &mut node.excluded)?;
        self.drop_hopeless(spare + k - 1, &rest, &mut node.excluded);
        rest.copy_from_slice(&node.candidates);
        for set in [&mut node.members, &mut node.candidates, &mut node.excluded] {
            self.drop_hopeless(usize::MAX, &rest, set);
        }
        Ok(!bits::ones(&node.excluded).any(|vertex| self.total[vertex] == 0))
    }

    /// Returns whether there were any.
    #[inline(always)]
    fn absorb_free_candidates(&self, k: usize, node: &mut Node) -> Result<bool> {
        let mut free = self.memory.copy(&node.candidates)?;
        for vertex in bits::ones(&node.members).chain(bits::ones(&node.candidates)) {
            if self.total[vertex] >= k {
                bits::remove(&mut free, vertex);
                bits::subtract(&mut free, self.strangers.row(vertex));
            }
        }
        bits::subtract(&mut node.candidates, &free);
        for (members, free) in node.members.iter_mut().zip(free.iter()) {
            *members |= free;
        }
        Ok(bits::count(&free) > 0)
    }

    #[inline(always)]
    fn choose_pivots(&self, k: usize, node: &mut Node) {
        let worst = |set: &Bits| bits::ones(set).max_by_key(|&vertex| self.total[vertex]);
        match worst(&node.members).filter(|&owner| self.total[owner] >= k) {
            Some(owner) => {
                let strangers = bits::ones(self.strangers.row(owner))
                    .filter(|&vertex| bits::contains(&node.candidates, vertex));
                for pivot in strangers.skip(k - 1 - self.misses[owner]) {
                    bits::insert(&mut node.pivots, pivot);
                }
            }
            None => bits::insert(
                &mut node.pivots,
                worst(&node.candidates).expect("a node that branches has candidates"),
            ),
        }
    }

    /// Gives the kernel the `open` members, the candidates and the excluded vertices, in that order.
    #[inline(always)]
    fn hand_over<I: Isa>(
        &self,
        problem: &Problem,
        node: &Node,
        open: &[u64],
        kernel: &mut Kernel<I>,
        square: &mut BitMatrix,
        pace: &mut Pace,
    ) -> Result<()> {
        let isa = kernel.isa();
        let columns = self
            .memory
            .collect(open.iter().zip(node.candidates.iter()).map(|(open, candidates)| open | candidates))?;
        let kept = self.memory.collect(bits::ones(&columns).chain(bits::ones(&node.excluded)))?;
        square.reset(kept.len(), kept.len(), pace)?;
        let mut start = 0;
        for (i, &mask) in columns.iter().enumerate().filter(|&(_, &mask)| mask != 0) {
            let packer = isa.packer(mask);
            for (new, &old) in kept.iter().enumerate() {
                let packed = u128::from(isa.pack(&packer, self.strangers.row(old)[i])) << (start % 64);
                for (word, part) in
                    square.row_mut(new)[start / 64..].iter_mut().zip([packed as u64, (packed >> 64) as u64])
                {
                    *word |= part;
                }
            }
            start += mask.count_ones() as usize;
        }
        square.mirror(isa);

        let closed = bits::ones(&node.members).filter(|&member| !bits::contains(open, member));
        let vertices = kept.iter().map(|&old| {
            let role = match (bits::contains(open, old), bits::contains(&node.candidates, old)) {
                (true, _) => Role::Member,
                (_, true) => Role::Candidate,
                _ => Role::Excluded,
            };
            let closed_misses = self.misses[old] - bits::count_shared(self.strangers.row(old), open);
            (self.labels[old], role, closed_misses as u8)
        });
        kernel.load(problem, square, closed.map(|member| self.labels[member]), vertices)
    }
}
