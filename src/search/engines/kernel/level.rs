//! A matrix of one width with its pending nodes, and the ways in which it is filled.

use bytemuck::Zeroable;

use super::branch::Walk;
use super::cover::Prices;
use super::ladder::Slice;
use super::meter::Meter;
use super::node::{Matrix, Node};
use super::report::{Reporter, Speller};
use super::set::{Counts, Set};
use super::{Role, twins};
use crate::error::Result;
use crate::lanes::Isa;
use crate::memory::{Budget, Buffer};
use crate::search::Task;
use crate::search::bit_matrix::BitMatrix;
use crate::search::stats::Event;

/// Pending nodes, on the heap so that the depth of a search is no danger to the host's stack.
pub struct Stack<const N: usize, const W: usize> {
    slots: Buffer<Node<N, W>>,
    len: usize,
    /// The covering bound's prices for the first few slots, and for the node in hand after them.
    prices: Buffer<Prices<N, W>>,
}

impl<const N: usize, const W: usize> Stack<N, W> {
    #[inline(always)]
    pub fn height(&self) -> usize {
        self.len
    }

    /// The prices of the node in hand. If it has none, those of the nearest node that has.
    #[inline(always)]
    pub fn prices(&mut self) -> Result<&mut Prices<N, W>> {
        if self.prices.len() != self.len + 1 {
            self.prices.resize(self.len + 1, self.prices.last().copied().unwrap_or(Prices::COLD))?;
        }
        Ok(&mut self.prices[self.len])
    }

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
    pub fn push_if(&mut self, wanted: bool, node: Node<N, W>) {
        self.slots[self.len] = node;
        self.len += usize::from(wanted);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<Node<N, W>> {
        self.len = self.len.checked_sub(1)?;
        Some(self.slots[self.len])
    }
}

/// A node that fits a narrower matrix, and those of its members that it must take along.
pub struct Narrowed<const N: usize, const W: usize> {
    node: Node<N, W>,
    open: Set<W>,
}

impl<const N: usize, const W: usize> Narrowed<N, W> {
    #[inline(always)]
    pub fn width(&self) -> usize {
        self.kept().len() as usize
    }

    #[inline(always)]
    pub fn kept(&self) -> Set<W> {
        self.open | self.node.candidates | self.node.excluded
    }

    #[inline(always)]
    pub fn closed(&self) -> Set<W> {
        self.node.members - self.open
    }
}

pub struct Level<const N: usize, const W: usize> {
    /// One matrix, allocated when it is first needed.
    matrix: Buffer<Matrix<N, W>>,
    stack: Stack<N, W>,
    pub speller: Speller<W>,
    pub meter: Meter,
    twins: twins::Switch,
    memory: Budget,
}

impl<const N: usize, const W: usize> Level<N, W> {
    const NODE: Event = match N * W {
        32 => Event::Lanes32,
        64 => Event::Lanes64,
        128 => Event::Lanes128,
        256 => Event::Lanes256,
        512 => Event::Lanes512,
        _ => Event::Lanes1024,
    };

    pub fn new(memory: &Budget) -> Self {
        Self {
            matrix: memory.empty(),
            stack: Stack { slots: memory.empty(), len: 0, prices: memory.empty() },
            speller: Speller::new(memory),
            meter: Meter::new(W),
            twins: twins::Switch::default(),
            memory: memory.clone(),
        }
    }

    #[inline(always)]
    pub fn pending(&self) -> usize {
        self.stack.len
    }

    /// Works until there are no nodes, the slice is over, or a node narrows. With a `lift`, results
    /// are spelled by a wider level; see [`Reporter`].
    pub fn advance<I: Isa>(
        &mut self,
        isa: I,
        slice: &mut Slice,
        lift: Option<(&mut Speller<W>, u64, u64)>,
    ) -> Result<Option<Narrowed<N, W>>> {
        isa.enter(
            #[inline(always)]
            || {
                let (speller, lift) = match lift.filter(|_| N == 32) {
                    Some((speller, kept, closed)) => (speller, Some([kept, closed])),
                    None => (&mut self.speller, None),
                };
                let problem = slice.problem;
                let outside =
                    speller.outside.len() + lift.map_or(0, |[_, closed]| closed.count_ones() as usize);
                let mut walk = Walk {
                    isa,
                    k: problem.k as i32,
                    missing: problem.min_size().saturating_sub(outside) as i32,
                    matrix: &self.matrix[0],
                    stack: &mut self.stack,
                    meter: &mut self.meter,
                    twins: &mut self.twins,
                    problem,
                    clock: slice.clock,
                    fertility: slice.fertility,
                    reporter: Reporter {
                        harvest: slice.harvest,
                        speller,
                        peeled: &problem.peeled,
                        outside,
                        lift,
                    },
                };
                let mut narrowed = None;
                while let Some(mut node) = walk.stack.pop() {
                    walk.reporter.harvest.events.note(Self::NODE);
                    if let Some(open) = walk.expand(&mut node)? {
                        narrowed = Some(Narrowed { node, open });
                        break;
                    }
                    if walk.clock >= slice.end || walk.reporter.harvest.batch.is_full() {
                        break;
                    }
                }
                (slice.clock, slice.fertility) = (walk.clock, walk.fertility);
                Ok(narrowed)
            },
        )
    }

    /// See [`Kernel::load`](super::Kernel::load).
    pub fn load<I: Isa>(
        &mut self,
        isa: I,
        k: usize,
        square: &BitMatrix,
        outside: impl Iterator<Item = u32>,
        vertices: impl Iterator<Item = (u32, Role, u8)>,
    ) -> Result<()> {
        self.allocate()?;
        self.speller.outside.clear();
        self.speller.outside.extend(outside)?;
        let labels = &mut self.speller.labels[0];
        let (matrix, mut node, mut sets, mut len) =
            (&mut self.matrix[0], Node::zeroed(), [Set::<W>::EMPTY; 5], 0);
        vertices.for_each(|(label, role, misses)| {
            let (row, words) = (&mut matrix.rows[len / 64][len % 64], square.row(len));
            for (i, word) in row.0.iter_mut().enumerate() {
                *word = words.get(i).copied().unwrap_or(0);
            }
            labels[len / 64][len % 64] = label;
            node.misses.set(len, misses);
            sets[role as usize].0[len / 64] |= 1 << (len % 64);
            len += 1;
        });
        let [members, candidates, excluded, picks, _] = sets;
        node = Node { owners: members, candidates: candidates | picks, excluded, weight: 1, ..node };
        self.stack.prices.clear();
        self.stack.reserve(picks.len() as usize + 1)?;
        self.speller.reset(members | node.candidates);
        isa.enter(
            #[inline(always)]
            || {
                matrix.fill_blocks(isa, len);
                if node.absorb(isa, matrix, k as i32, members) {
                    self.stack.push_if(!picks.any(), node);
                    for pick in picks & node.candidates {
                        self.stack.push_if(true, node.including(isa, matrix, k as i32, pick));
                    }
                }
            },
        );
        Ok(())
    }

    /// Starts on a node of a wider level, renumbering the vertices that still matter.
    pub fn take_over<I: Isa, const V: usize>(
        &mut self,
        isa: I,
        wider: &Level<64, V>,
        narrowed: &Narrowed<64, V>,
    ) -> Result<()> {
        isa.enter(
            #[inline(always)]
            || {
                self.allocate()?;
                let (from, old, kept) = (&wider.matrix[0], &narrowed.node, narrowed.kept());
                // Few of the narrowest matrices are ever asked: the one above spells their results.
                if N == 64 || V > 1 {
                    self.name_after(wider, kept, narrowed.closed())?;
                }
                let matrix = &mut self.matrix[0];
                let (squeezer, mut misses, mut len) = (Squeezer::new(isa, kept), Counts::ZERO, 0);
                for vertex in kept {
                    matrix.rows[len / 64 % W][len % 64] = squeezer.squeeze(from.strangers(vertex));
                    misses.set(len, old.misses.get(vertex) as u8);
                    len += 1;
                }
                matrix.fill_blocks(isa, len);
                self.stack.prices.clear();
                if let Some(inherited) = wider.stack.prices.get(wider.stack.len).filter(|_| N == 64) {
                    let prices = self.stack.prices()?.0.as_flattened_mut();
                    for (price, vertex) in prices.iter_mut().zip(kept) {
                        *price = inherited.0.as_flattened()[vertex];
                    }
                }
                self.start(Node {
                    misses,
                    members: squeezer.squeeze(old.members),
                    owners: squeezer.squeeze(old.owners),
                    candidates: squeezer.squeeze(old.candidates),
                    excluded: squeezer.squeeze(old.excluded),
                    weight: old.weight,
                })
            },
        )
    }

    /// Works out which vertices a narrowed matrix stands for.
    #[inline(always)]
    pub fn name_after<const V: usize>(
        &mut self,
        wider: &Level<64, V>,
        kept: Set<V>,
        closed: Set<V>,
    ) -> Result<()> {
        let Speller { labels, outside, .. } = &mut self.speller;
        outside.clear();
        outside.extend_from_slice(&wider.speller.outside)?;
        let old = &wider.speller.labels[0];
        outside.reserve(closed.len() as usize)?;
        for member in closed {
            outside.push(old[member / 64 % V][member % 64])?;
        }
        for (label, vertex) in labels[0].as_flattened_mut().iter_mut().zip(kept) {
            *label = old[vertex / 64 % V][vertex % 64];
        }
        Ok(())
    }

    /// Removes the oldest pending node.
    pub fn give_away(&mut self) -> Result<Task> {
        let node = self.stack.slots[0];
        self.skip(1);
        let labels = |set: Set<W>| set.into_iter().map(|vertex| self.speller.label(vertex));
        let members = self.speller.outside.iter().copied().chain(labels(node.members));
        let task = Task::of(members, labels(node.candidates), labels(node.excluded), &self.memory)?;
        Ok(Task { weight: node.weight, ..task })
    }

    /// Drops the oldest so many pending nodes.
    pub fn skip(&mut self, nodes: usize) {
        let Stack { slots, len, prices } = &mut self.stack;
        slots.copy_within(nodes..*len, 0);
        *len -= nodes;
        let priced = prices.len();
        prices.copy_within(nodes.min(priced).., 0);
        prices.truncate(priced.saturating_sub(nodes));
    }

    #[inline]
    fn allocate(&mut self) -> Result<()> {
        if self.matrix.is_empty() {
            self.speller.labels = self.memory.zeroed(1)?;
            self.matrix = self.memory.zeroed(1)?;
        }
        Ok(())
    }

    #[inline(always)]
    fn start(&mut self, node: Node<N, W>) -> Result<()> {
        self.speller.reset(node.members | node.candidates);
        self.stack.reserve(1)?;
        self.stack.push_if(true, node);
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
