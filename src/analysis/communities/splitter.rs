//! Joining plexes that have a vertex in common, by splitting them on each later vertex.
//!
//! Only a vertex that two communities have can lead to a new join. Once most plexes are joined, few
//! such vertices are left, and most parts end at once.

use std::ops::Range;

use super::forest::Forest;
use crate::analysis::columns::{Column, each_start};
use crate::control::Pace;
use crate::error::Result;
use crate::memory::{Budget, Buffer};
use crate::run::Run;

/// The plexes of a piece that hold the vertices so far, and the columns after those.
#[derive(Clone, Copy)]
pub struct Item<'a> {
    pub piece: u32,
    pub plexes: u64,
    pub later: &'a [Column],
}

/// Items that are still to be split, by each vertex of `starts` in turn.
struct Part {
    /// How many more vertices two of its plexes must share.
    needed: u32,
    /// The first `len` are in use.
    columns: Buffer<Column>,
    len: usize,
    starts: Buffer<Start>,
}

/// An [`Item`] of the part that `vertex` leads to.
struct Start {
    vertex: u32,
    piece: u32,
    plexes: u64,
    later: Range<usize>,
}

/// What the items of a part have of one vertex.
#[derive(Clone, Copy, Default, bytemuck::Zeroable)]
struct Census {
    /// One more than the root of the items that have it, `SEVERAL`, or 0.
    owner: u32,
    /// How many of the first items have it in every plex.
    unanimous: u32,
    /// Whether a stray can start with it.
    is_start: bool,
}

const SEVERAL: u32 = u32::MAX;

impl Part {
    /// Adds an item with only the vertices that it should `keep`, unless too few are left after every
    /// one that it `may_start` with. Returns the columns that were added.
    #[inline(always)]
    fn add(
        &mut self,
        item: &Item,
        keep: impl Fn(u32) -> bool,
        may_start: impl Fn(u32) -> bool,
    ) -> Result<&[Column]> {
        let (first, before, mut len) = (self.len, self.starts.len(), 0);
        self.columns.ensure(first + item.later.len(), Column { vertex: 0, plexes: 0 })?;
        let own = &mut self.columns[first..];
        for &Column { vertex, plexes } in item.later {
            own[len] = Column { vertex, plexes: plexes & item.plexes };
            len += usize::from((plexes & item.plexes != 0) & keep(vertex));
        }
        each_start(&own[..len], self.needed, |place, plexes| match own[place].vertex {
            vertex if may_start(vertex) => self.starts.push(Start {
                vertex,
                piece: item.piece,
                plexes,
                later: first + place + 1..first + len,
            }),
            _ => Ok(()),
        })?;
        self.len += if self.starts.len() > before { len } else { 0 };
        Ok(&self.columns[first..self.len])
    }
}

/// One thread's working memory.
pub struct Splitter<'a> {
    forest: &'a Forest,
    census: Buffer<Census>,
    seen: Buffer<u32>,
    memory: &'a Budget,
    pace: Pace<'a>,
}

impl<'a> Splitter<'a> {
    pub fn new(run: &'a Run, forest: &'a Forest) -> Result<Self> {
        let memory = &run.control.memory;
        let census = memory.zeroed(run.graph.vertex_count() as usize)?;
        Ok(Self { forest, census, seen: memory.empty(), memory, pace: run.control.pace() })
    }

    /// Joins the items whose plexes share `needed` of their later vertices.
    pub fn join_all(&mut self, items: &[Item], needed: u32) -> Result<()> {
        let mut parts = self.memory.collect(self.split(items, needed)?)?;
        while let Some(Part { needed, columns, starts, .. }) = parts.last_mut() {
            let Some(vertex) = starts.last().map(|start| start.vertex) else {
                parts.pop();
                continue;
            };
            let len = starts.partition_point(|start| start.vertex < vertex);
            let item = |start: &Start| Item {
                piece: start.piece,
                plexes: start.plexes,
                later: &columns[start.later.clone()],
            };
            let part = match &starts[len..] {
                [_] => None,
                several => self.split(&self.memory.collect(several.iter().map(item))?, *needed - 1)?,
            };
            starts.truncate(len);
            parts.extend(part)?;
        }
        Ok(())
    }

    /// Makes the joins that are plain, and returns what is left to look at.
    fn split(&mut self, items: &[Item], needed: u32) -> Result<Option<Part>> {
        self.pace.tick(items.len())?;
        let roots = self.memory.collect(items.iter().map(|item| self.forest.root(item.piece)))?;
        if roots.iter().all(|&root| root == roots[0]) {
            return Ok(None);
        }
        let part = match needed.saturating_sub(self.count_common(items)?) {
            0 => self.pace.each(&roots, |root| self.forest.join(roots[0], root)).map(|()| None),
            needed => self.narrow(items, &roots, needed).map(Some),
        };
        self.seen.iter().for_each(|&vertex| self.census[vertex as usize] = Census::default());
        self.seen.clear();
        part
    }

    /// The number of vertices that all the plexes have.
    fn count_common(&mut self, items: &[Item]) -> Result<u32> {
        self.seen.extend(items[0].later.iter().map(|column| column.vertex))?;
        let mut common = 0;
        for (before, item) in (0..).zip(items) {
            common = 0;
            for column in item.later {
                let unanimous = &mut self.census[column.vertex as usize].unanimous;
                let still = u32::from((*unanimous == before) & (item.plexes & !column.plexes == 0));
                (*unanimous, common) = (*unanimous + still, common + still);
            }
            self.pace.tick(item.later.len())?;
            if common == 0 {
                break;
            }
        }
        Ok(common)
    }

    /// The items with only the vertices that several communities have, but not all plexes. Nearly all
    /// items are of one community, and those matter only for what they share with the *strays*.
    fn narrow(&mut self, items: &[Item], roots: &[u32], needed: u32) -> Result<Part> {
        let mut part = Part { needed, columns: self.memory.empty(), len: 0, starts: self.memory.empty() };
        let (main, census) = (majority(roots), &mut self.census[..]);
        let strays = items.iter().zip(roots).filter(|&(_, &root)| root != main);
        for (item, &root) in strays.clone() {
            let is_uncommon = |vertex: u32| census[vertex as usize].unanimous as usize != items.len();
            for column in part.add(item, is_uncommon, |_| true)? {
                let owner = &mut census[column.vertex as usize].owner;
                if *owner == 0 {
                    self.seen.push(column.vertex)?;
                }
                *owner = if *owner == 0 || *owner == root + 1 { root + 1 } else { SEVERAL };
            }
            part.starts.iter().for_each(|start| census[start.vertex as usize].is_start = true);
            part.starts.clear();
            part.len = 0;
            self.pace.tick(item.later.len())?;
        }
        for (item, _) in items.iter().zip(roots).filter(|&(_, &root)| root == main) {
            let of = |vertex: u32| &census[vertex as usize];
            for column in part.add(item, |vertex| of(vertex).owner != 0, |vertex| of(vertex).is_start)? {
                census[column.vertex as usize].owner = SEVERAL;
            }
            self.pace.tick(item.later.len())?;
        }
        for (item, _) in strays {
            part.add(item, |vertex| census[vertex as usize].owner == SEVERAL, |_| true)?;
            self.pace.tick(item.later.len())?;
        }
        self.pace.sort_by(&mut part.starts, &|a, b| a.vertex.cmp(&b.vertex))?;
        Ok(part)
    }
}

/// Boyer and Moore's vote finds the value that has a majority, if one has. Otherwise it gives any.
fn majority(values: &[u32]) -> u32 {
    let vote = |(leader, lead): (u32, usize), &value: &u32| match lead {
        0 => (value, 1),
        _ => (leader, if value == leader { lead + 1 } else { lead - 1 }),
    };
    values.iter().fold((0, 0), vote).0
}
