//! Joining the pieces whose plexes share enough vertices, without comparing all pairs.
//!
//! The plexes are split by a vertex that they hold, each part again by a later vertex, and so on. Two
//! that share `overlap` vertices meet in the part that those vertices lead to.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use super::blocks::Block;
use super::forest::Forest;
use super::splitter::{Item, Splitter};
use crate::analysis::columns::each_start;
use crate::error::{Error, Result};
use crate::memory::Buffer;
use crate::run::Run;

/// Some plexes of a block, and a number that they share with the rest of their community.
pub struct Piece {
    pub plexes: u64,
    pub block: u32,
    pub community: u32,
}

pub fn join(run: &Run, blocks: &[Block], overlap: u32) -> Result<Buffer<Piece>> {
    let (memory, mut pace) = (&run.control.memory, run.control.pace());
    let count: usize = blocks.iter().map(|block| block.pieces.len()).sum();
    let too_many = || Error::argument("the plexes fall into 2^32 parts or more, which is too many to merge");
    let count = u32::try_from(count).ok().filter(|&count| count < u32::MAX).ok_or_else(too_many)?;
    let forest = Forest::new(count, memory)?;
    let firsts = memory.collect(
        blocks.iter().scan(0, |next, block| Some(std::mem::replace(next, *next + block.pieces.len() as u32))),
    )?;
    let (index, next) = (Index::new(run, blocks, overlap)?, AtomicUsize::new(0));
    run.in_parallel(blocks.len() / 4, || {
        let (mut splitter, mut pace) = (Splitter::new(run, &forest)?, run.control.pace());
        let (mut holding, mut later) = (memory.empty(), memory.empty());
        while let Some(&vertex) = index.vertices.get(next.fetch_add(1, Relaxed)) {
            holding.clear();
            later.clear();
            for &(block, place) in index.of(vertex) {
                let Block { columns, pieces } = &blocks[block as usize];
                let (holders, rest) = (columns[place as usize].plexes, &columns[place as usize + 1..]);
                let pieces = (firsts[block as usize]..).zip(pieces.iter().map(|plexes| plexes & holders));
                // Where plexes are small, a piece has few of its block's columns.
                for (piece, plexes) in pieces.filter(|&(_, plexes)| plexes != 0) {
                    let start = later.len();
                    later.extend(rest.iter().copied().filter(|column| column.plexes & plexes != 0))?;
                    holding.push((piece, plexes, start..later.len()))?;
                    pace.tick(rest.len())?;
                }
            }
            let items = holding.iter().map(|(piece, plexes, range)| Item {
                piece: *piece,
                plexes: *plexes,
                later: &later[range.clone()],
            });
            let items = memory.collect(items)?;
            // Most joins are between blocks that were found together, and cost little to make first.
            items.chunks_exact(32).try_for_each(|near| splitter.join_all(near, overlap - 1))?;
            splitter.join_all(&items, overlap - 1)?;
        }
        Ok(())
    })?;
    drop(index);
    let mut pieces = memory.with_capacity(count as usize)?;
    for (block, Block { pieces: sets, .. }) in (0..u32::MAX).zip(blocks) {
        let numbered = (firsts[block as usize]..).zip(sets.iter());
        pieces.extend(numbered.map(|(piece, &plexes)| Piece {
            plexes,
            block,
            community: forest.root(piece),
        }))?;
        pace.tick(sets.len())?;
    }
    Ok(pieces)
}

/// For each vertex, the blocks in which it can be the first of the shared vertices, and its place there.
struct Index {
    ends: Buffer<usize>,
    places: Buffer<(u32, u32)>,
    /// Those that are in two blocks or more, by ascending degree.
    vertices: Buffer<u32>,
}

impl Index {
    fn new(run: &Run, blocks: &[Block], overlap: u32) -> Result<Self> {
        let (memory, mut pace) = (&run.control.memory, run.control.pace());
        let mut each_place = |visit: &mut dyn FnMut(usize, (u32, u32))| {
            (0..u32::MAX).zip(blocks).try_for_each(|(block, Block { columns, .. })| {
                each_start(columns, overlap, |place, _| {
                    visit(columns[place].vertex as usize, (block, place as u32));
                    Ok(())
                })?;
                pace.tick(columns.len())
            })
        };
        let mut ends = memory.zeroed::<usize>(run.graph.vertex_count() as usize + 1)?;
        each_place(&mut |vertex, _| ends[vertex + 1] += 1)?;
        let mut vertices =
            memory.collect((0..run.graph.vertex_count()).filter(|&vertex| ends[vertex as usize + 1] > 1))?;
        let mut total = 0;
        run.control.pace().update(&mut ends, |count| {
            total += count;
            total - count
        })?;
        let mut places = memory.zeroed::<(u32, u32)>(total)?;
        each_place(&mut |vertex, place| {
            places[ends[vertex + 1]] = place;
            ends[vertex + 1] += 1;
        })?;
        let degree = |vertex: &u32| run.graph.neighbors(*vertex).len();
        run.control.pace().sort_by(&mut vertices, &|a, b| degree(a).cmp(&degree(b)))?;
        Ok(Self { ends, places, vertices })
    }

    fn of(&self, vertex: u32) -> &[(u32, u32)] {
        &self.places[self.ends[vertex as usize]..self.ends[vertex as usize + 1]]
    }
}
