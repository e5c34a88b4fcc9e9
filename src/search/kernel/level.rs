//! A matrix of one width with its pending nodes, and the ways in which it is filled.

use bytemuck::Zeroable;

use super::Role;
use super::branch::Walk;
use super::node::{Matrix, Node};
use super::report::{Reporter, Speller};
use super::set::Set;
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::bit_matrix::BitMatrix;
use crate::search::{Harvest, Problem, Task};

/// Pending nodes, on the heap so that the depth of a search is no danger to the host's stack.
pub struct Stack<const W: usize> {
    slots: Buffer<Node<W>>,
    len: usize,
}

impl<const W: usize> Stack<W> {
    #[inline(always)]
    pub fn reserve(&mut self, more: usize) -> Result<()> {
        if self.slots.len() < self.len + more { self.grow(self.len + more) } else { Ok(()) }
    }

    #[cold]
    fn grow(&mut self, len: usize) -> Result<()> {
        self.slots.resize(len.next_multiple_of(16), Node::zeroed())
    }

    /// Pushes into reserved room, without a branch that the processor would often guess wrong.
    #[inline(always)]
    pub fn push_if(&mut self, wanted: bool, node: Node<W>) {
        self.slots[self.len] = node;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Node<W>> {
        self.len = self.len.checked_sub(1)?;
        Some(self.slots[self.len])
    }
}

/// A node that fits a narrower matrix, and those of its members that it must take along.
pub struct Narrowed<const W: usize> {
    node: Node<W>,
    open: Set<W>,
}

impl<const W: usize> Narrowed<W> {
    pub fn width(&self) -> usize {
        self.kept().len() as usize
    }

    #[inline(always)]
    fn kept(&self) -> Set<W> {
        self.open | self.node.candidates | self.node.excluded
    }
}

pub struct Level<const W: usize> {
    /// One matrix, allocated when it is first needed.
    matrix: Buffer<Matrix<W>>,
    stack: Stack<W>,
    speller: Speller<W>,
    /// The members that every node here has outside the matrix.
    outside: Buffer<u32>,
    memory: Budget,
}

impl<const W: usize> Level<W> {
    pub fn new(memory: &Budget) -> Self {
        Self {
            matrix: memory.empty(),
            stack: Stack { slots: memory.empty(), len: 0 },
            speller: Speller::new(memory),
            outside: memory.empty(),
            memory: memory.clone(),
        }
    }

    #[inline(always)]
    pub fn pending(&self) -> usize {
        self.stack.len
    }

    /// Works until there are no nodes, no fuel or no room for results, or a node narrows.
    pub fn advance<I: Isa>(
        &mut self,
        isa: I,
        problem: &Problem,
        harvest: &mut Harvest,
        fuel: &mut isize,
    ) -> Result<Option<Narrowed<W>>> {
        isa.enter(
            #[inline(always)]
            || {
                let (matrix, outside) = (&self.matrix[0], &self.outside[..]);
                let reporter =
                    Reporter { harvest, speller: &mut self.speller, core: &problem.core, matrix, outside };
                let missing = problem.min_size().saturating_sub(outside.len()) as i32;
                let mut walk =
                    Walk { isa, k: problem.k as i32, missing, matrix, stack: &mut self.stack, reporter };
                let (mut left, mut narrowed) = (*fuel, None);
                while let Some(mut node) = walk.stack.pop() {
                    if let Some(open) = walk.expand(&mut node, &mut left)? {
                        narrowed = Some(Narrowed { node, open });
                        break;
                    }
                    if left <= 0 || walk.reporter.harvest.batch.is_full() {
                        break;
                    }
                }
                *fuel = left;
                Ok(narrowed)
            },
        )
    }

    /// Starts on a node whose vertices are the rows of `square`. Each comes with its label, its
    /// role, and its misses among the members `outside`.
    pub fn load<I: Isa>(
        &mut self,
        isa: I,
        k: usize,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        self.allocate()?;
        self.outside.clear();
        self.outside.extend(outside)?;
        let (matrix, mut node, mut sets, mut len) =
            (&mut self.matrix[0], Node::zeroed(), [Set::<W>::EMPTY; 3], 0);
        vertices.for_each(|(label, role, misses)| {
            let (row, words) = (&mut matrix.rows[len / 64][len % 64], square.row(len));
            for (i, word) in row.0.iter_mut().enumerate() {
                *word = words.get(i).copied().unwrap_or(0);
            }
            matrix.labels[len / 64][len % 64] = label;
            node.misses.set(len, misses);
            sets[role as usize].0[len / 64] |= 1 << (len % 64);
            len += 1;
        });
        [node.hosts, node.candidates, node.excluded] = sets;
        let is_plex = isa.enter(
            #[inline(always)]
            || {
                matrix.fill_blocks(isa, len);
                node.absorb(isa, matrix, k as i32, node.hosts)
            },
        );
        if is_plex { self.start(node) } else { Ok(()) }
    }

    /// Starts on a node of a wider level, renumbering the vertices that still matter.
    pub fn take_over<I: Isa, const V: usize>(
        &mut self,
        isa: I,
        wider: &Level<V>,
        narrowed: &Narrowed<V>,
    ) -> Result<()> {
        self.allocate()?;
        let (from, old, kept) = (&wider.matrix[0], &narrowed.node, narrowed.kept());
        self.outside.clear();
        self.outside.extend_from_slice(&wider.outside)?;
        for member in old.members - narrowed.open {
            self.outside.push(from.label(member))?;
        }
        let (matrix, mut node) = (&mut self.matrix[0], Node::<W>::zeroed());
        isa.enter(
            #[inline(always)]
            || {
                let squeezer = Squeezer::new(isa, kept);
                let mut len = 0;
                for vertex in kept {
                    matrix.rows[len / 64 % W][len % 64] = squeezer.squeeze(from.strangers(vertex));
                    matrix.labels[len / 64 % W][len % 64] = from.label(vertex);
                    node.misses.set(len, old.misses.get(vertex) as u8);
                    len += 1;
                }
                matrix.fill_blocks(isa, len);
                node.members = squeezer.squeeze(old.members);
                node.hosts = squeezer.squeeze(old.hosts);
                node.candidates = squeezer.squeeze(old.candidates);
                node.excluded = squeezer.squeeze(old.excluded);
            },
        );
        self.start(node)
    }

    /// Removes the oldest pending node.
    pub fn give_away(&mut self) -> Result<Task> {
        let node = self.stack.slots.remove(0);
        self.stack.len -= 1;
        let labels = |set: Set<W>| set.into_iter().map(|vertex| self.matrix[0].label(vertex));
        Ok(Task {
            weight: node.weight,
            members: self.memory.collect(self.outside.iter().copied().chain(labels(node.members)))?,
            candidates: self.memory.collect(labels(node.candidates))?,
            excluded: self.memory.collect(labels(node.excluded))?,
        })
    }

    #[inline]
    fn allocate(&mut self) -> Result<()> {
        if self.matrix.is_empty() {
            self.matrix = self.memory.zeroed(1)?;
        }
        Ok(())
    }

    /// Only the narrowest level merges twins, so no node arrives with a weight.
    #[inline]
    fn start(&mut self, node: Node<W>) -> Result<()> {
        self.speller.reset(node.members | node.candidates);
        self.stack.reserve(1)?;
        self.stack.push_if(true, Node { weight: 1, ..node });
        Ok(())
    }
}

/// Closes the gaps that dropped vertices leave in a set of `V` words.
struct Squeezer<I: Isa, const V: usize> {
    isa: I,
    packers: [I::Packer; V],
    starts: [usize; V],
}

impl<I: Isa, const V: usize> Squeezer<I, V> {
    #[inline(always)]
    fn new(isa: I, kept: Set<V>) -> Self {
        let (mut packers, mut starts) = ([isa.packer(kept.0[0]); V], [0; V]);
        for i in 1..V {
            packers[i] = isa.packer(kept.0[i]);
            starts[i] = starts[i - 1] + kept.0[i - 1].count_ones() as usize;
        }
        Self { isa, packers, starts }
    }

    #[inline(always)]
    fn squeeze<const W: usize>(&self, set: Set<V>) -> Set<W> {
        let mut out = Set::EMPTY;
        for (i, &start) in self.starts.iter().enumerate() {
            // An index wraps only for bits past the last kept vertex, and those are zero.
            let bits = u128::from(self.isa.pack(&self.packers[i], set.0[i])) << (start % 64);
            out.0[start / 64 % W] |= bits as u64;
            if W > 1 {
                out.0[(start / 64 + 1) % W] |= (bits >> 64) as u64;
            }
        }
        out
    }
}
