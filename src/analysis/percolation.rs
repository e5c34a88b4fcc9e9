//! Joining the sets that share enough members, without comparing all pairs.
//!
//! The sets are split by a vertex that they hold, each part again by a later vertex, and so on. Two
//! sets that share `overlap` vertices meet in the part that those vertices lead to. A part whose
//! sets are all joined already is dropped, and that soon holds for nearly every part.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use crate::control::{Control, Pace};
use crate::error::{Error, Result};
use crate::memory::{Buffer, Charge};
use crate::search::Sets;

/// With this few sets outside a part's main group, they are compared with the others directly.
const FEW: usize = 6;

/// A set, and the position in it of the vertex that it waits at.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Place {
    vertex: u32,
    set: u32,
    position: u32,
}

/// Sets that share `shared` vertices, in the order of the next vertex that they might share.
struct Part {
    waiting: BinaryHeap<Reverse<Place>>,
    shared: usize,
    /// How many sets have been taken out since it was last asked whether they are all joined.
    taken: usize,
    _charge: Charge,
}

struct Percolation<'a> {
    sets: &'a Sets,
    overlap: usize,
    /// A union-find forest.
    parents: Buffer<u32>,
    pace: Pace<'a>,
}

/// For each set, the number of one set that stands for its whole group. Each set is ascending.
pub fn groups(sets: &Sets, overlap: usize, control: &Control) -> Result<Buffer<u32>> {
    let too_many =
        |_| Error::argument(format!("there are {} plexes, and communities take fewer than 2^32", sets.len()));
    let (count, memory) = (u32::try_from(sets.len()).map_err(too_many)?, &control.memory);
    let mut this = Percolation { sets, overlap, parents: memory.collect(0..count)?, pace: control.pace() };
    // The search finds similar plexes one after another, so this alone makes most of the joins.
    for set in 1..count {
        if share(&sets[set as usize - 1], &sets[set as usize], overlap) {
            this.join(set - 1, set);
        }
        this.pace.tick(sets[set as usize].len())?;
    }
    let (mut parts, mut together) = (memory.empty(), memory.empty::<Place>());
    parts.push(this.part((0..count).map(|set| (set, 0)), 0)?)?;
    while let Some(part) = parts.last_mut() {
        if part.taken > part.waiting.len() / 2 {
            part.taken = 0;
            if this.are_joined(part.waiting.iter().map(|place| place.0.set))? {
                parts.pop();
                continue;
            }
        }
        together.clear();
        while let Some(&Reverse(next)) = part.waiting.peek()
            && together.first().is_none_or(|first| first.vertex == next.vertex)
        {
            part.waiting.pop();
            together.push(next)?;
            this.pace.tick(16)?;
        }
        let shared = part.shared;
        part.taken += together.len();
        if part.waiting.is_empty() {
            // All that are left hold this vertex, so whatever they share without it they share with it.
            parts.pop();
        } else {
            for place in together.iter() {
                part.waiting.extend(this.place(place.set, place.position + 1, shared).map(Reverse));
                this.pace.tick(16)?;
            }
        }
        if !this.settle(&together, shared + 1)? {
            parts
                .push(this.part(together.iter().map(|place| (place.set, place.position + 1)), shared + 1)?)?;
        }
    }
    for set in 0..count {
        this.parents[set as usize] = this.root(set);
    }
    Ok(this.parents)
}

impl Percolation<'_> {
    /// `None` if too few vertices are left from there on to make up the overlap.
    fn place(&self, set: u32, position: u32, shared: usize) -> Option<Place> {
        let rest = &self.sets[set as usize][position as usize..];
        (shared + rest.len() >= self.overlap).then(|| Place { vertex: rest[0], set, position })
    }

    fn part(&self, places: impl ExactSizeIterator<Item = (u32, u32)>, shared: usize) -> Result<Part> {
        let mut waiting = self.pace.control.memory.with_capacity(places.len())?;
        waiting
            .extend(places.filter_map(|(set, position)| self.place(set, position, shared)).map(Reverse))?;
        // The heap never outgrows this, since a set is only ever put back after it was taken out.
        let (waiting, _charge) = waiting.into_parts();
        Ok(Part { waiting: waiting.into(), shared, taken: 0, _charge })
    }

    /// Makes every join that there is to make among sets that share `shared` vertices, if that is
    /// quick. Returns whether it was.
    fn settle(&mut self, places: &[Place], shared: usize) -> Result<bool> {
        let sets = self.sets;
        self.pace.tick(4 * places.len())?;
        if shared == self.overlap {
            places.windows(2).for_each(|pair| self.join(pair[0].set, pair[1].set));
            return Ok(true);
        }
        // Boyer and Moore's vote finds the group that has a majority, if one has.
        let (mut main, mut lead) = (0, 0);
        for place in places {
            let root = self.root(place.set);
            main = if lead == 0 { root } else { main };
            lead += if root == main { 1 } else { -1 };
        }
        let strays: Vec<Place> =
            places.iter().copied().filter(|place| self.root(place.set) != main).take(FEW + 1).collect();
        if strays.len() > FEW {
            return Ok(false);
        }
        let after = |place: &Place| &sets[place.set as usize][place.position as usize + 1..];
        for stray in strays {
            for other in places {
                if self.root(stray.set) != self.root(other.set)
                    && share(after(&stray), after(other), self.overlap - shared)
                {
                    self.join(stray.set, other.set);
                }
                self.pace.tick(8)?;
            }
        }
        Ok(true)
    }

    fn are_joined(&mut self, sets: impl Iterator<Item = u32>) -> Result<bool> {
        let mut first = None;
        for set in sets {
            let root = self.root(set);
            if root != *first.get_or_insert(root) {
                return Ok(false);
            }
            self.pace.tick(1)?;
        }
        Ok(true)
    }

    fn root(&mut self, mut set: u32) -> u32 {
        while self.parents[set as usize] != set {
            let grandparent = self.parents[self.parents[set as usize] as usize];
            (self.parents[set as usize], set) = (grandparent, grandparent);
        }
        set
    }

    fn join(&mut self, a: u32, b: u32) {
        let (a, b) = (self.root(a), self.root(b));
        self.parents[a.max(b) as usize] = a.min(b);
    }
}

/// Whether two ascending lists have `needed` entries in common.
fn share(mut a: &[u32], mut b: &[u32], mut needed: usize) -> bool {
    while needed > 0 && a.len().min(b.len()) >= needed {
        needed -= usize::from(a[0] == b[0]);
        (a, b) = (&a[usize::from(a[0] <= b[0])..], &b[usize::from(b[0] <= a[0])..]);
    }
    needed == 0
}
