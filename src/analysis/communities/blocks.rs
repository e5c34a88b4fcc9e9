//! What communities keep of their plexes: the columns of up to 64, and which of those are joined.

use crate::Graph;
use crate::analysis::columns::{Column, tally};
use crate::control::Pace;
use crate::error::Result;
use crate::memory::{Budget, Buffer};

pub struct Block<'a> {
    /// By ascending degree, so that a plex starts with the vertices that few others have.
    pub columns: &'a [Column],
    /// The sets of its plexes that share `overlap` vertices, directly or through one another.
    pub pieces: &'a [u64],
}

/// One thread's blocks, in few allocations: freeing millions would delay a cancel.
pub struct Shelves(Buffer<Shelf>);

struct Shelf {
    columns: Buffer<Column>,
    pieces: Buffer<u64>,
    /// How many of each a block has.
    lens: Buffer<[u32; 2]>,
}

/// The columns on a shelf.
const SHELF: usize = 1 << 16;

impl Shelves {
    pub fn new(memory: &Budget) -> Self {
        Self(memory.empty())
    }

    pub fn blocks(&self) -> impl Iterator<Item = Block<'_>> {
        self.0.iter().flat_map(|shelf| {
            shelf.lens.iter().scan((&shelf.columns[..], &shelf.pieces[..]), |(columns, pieces), lens| {
                Some(Block {
                    columns: columns.split_off(..lens[0] as usize)?,
                    pieces: pieces.split_off(..lens[1] as usize)?,
                })
            })
        })
    }

    pub fn add(
        &mut self,
        graph: &Graph,
        columns: &mut [Column],
        overlap: u32,
        pace: &mut Pace,
    ) -> Result<()> {
        let memory = &pace.control.memory;
        if self.0.last().is_none_or(|shelf| shelf.columns.len() + columns.len() > SHELF) {
            let columns = memory.with_capacity(if self.0.is_empty() { 0 } else { SHELF })?;
            self.0.push(Shelf { columns, pieces: memory.empty(), lens: memory.empty() })?;
        }
        let shelf = self.0.last_mut().expect("there is one");
        let degree = |column: &Column| graph.neighbors(column.vertex).len() as u64;
        let mut ranked = memory.collect(
            columns.iter().map(|column| (degree(column) << 32 | u64::from(column.vertex), column.plexes)),
        )?;
        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        shelf.columns.extend(ranked.iter().map(|&(rank, plexes)| Column { vertex: rank as u32, plexes }))?;

        let (mut pieces, mut len) = ([0; 64], 0);
        let mut apart = columns.iter().fold(0, |all, column| all | column.plexes);
        while apart != 0 {
            let mut unvisited = 1 << apart.trailing_zeros();
            (pieces[len], apart) = (unvisited, apart ^ unvisited);
            while unvisited != 0 && apart != 0 {
                // The last is the least like those already visited, and so reaches the most.
                let plex = 1 << unvisited.ilog2();
                let (own, mut joined) = (columns.iter().filter(|column| column.plexes & plex != 0), 0);
                tally(own.enumerate(), overlap, |_, reached| {
                    joined = reached & apart;
                    Ok(())
                })?;
                (pieces[len], apart, unvisited) =
                    (pieces[len] | joined, apart ^ joined, unvisited ^ plex | joined);
                pace.tick(columns.len())?;
            }
            len += 1;
        }
        shelf.pieces.extend_from_slice(&pieces[..len])?;
        shelf.lens.push([columns.len() as u32, len as u32])
    }
}
