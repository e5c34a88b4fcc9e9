//! What communities keep of their plexes: the columns of up to 64, and which of those are joined.

use crate::Graph;
use crate::analysis::columns::{Column, tally};
use crate::control::Pace;
use crate::error::Result;
use crate::memory::Buffer;

pub struct Block {
    /// By ascending degree, so that a plex starts with the vertices that few others have.
    pub columns: Buffer<Column>,
    /// The sets of its plexes that share `overlap` vertices, directly or through one another.
    pub pieces: Buffer<u64>,
}

impl Block {
    pub fn new(graph: &Graph, columns: &mut [Column], overlap: u32, pace: &mut Pace) -> Result<Self> {
        let memory = &pace.control.memory;
        let degree = |column: &Column| graph.neighbors(column.vertex).len() as u64;
        let mut ranked = memory.collect(
            columns.iter().map(|column| (degree(column) << 32 | u64::from(column.vertex), column.plexes)),
        )?;
        ranked.sort_unstable_by_key(|&(rank, _)| rank);
        let mut sorted = memory.with_capacity(columns.len())?;
        sorted.extend(ranked.iter().map(|&(rank, plexes)| Column { vertex: rank as u32, plexes }))?;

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
        Ok(Self { columns: sorted, pieces: memory.copy(&pieces[..len])? })
    }
}
