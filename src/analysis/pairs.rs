//! How many plexes hold each pair of vertices.

use parking_lot::Mutex;

use super::columns::{Column, Transposer};
use crate::control::Pace;
use crate::error::{Answer, Result};
use crate::graph::Interner;
use crate::memory::Buffer;
use crate::run::{Job, Run};
use crate::search::Wanted;
use crate::{Graph, Query};

/// The pairs of vertices that share a plex, in ascending order. The three lists are equally long.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pairs {
    /// The lower vertex of each pair.
    pub first: Vec<u32>,
    /// The higher.
    pub second: Vec<u32>,
    /// The number of plexes that hold both.
    pub plexes: Vec<u64>,
}

impl Graph {
    /// Counts the query's plexes for each pair of vertices. That is the co-membership matrix, above its
    /// diagonal; [`vertex_counts`](Self::vertex_counts) is the diagonal. No plex is stored. A partial
    /// answer is empty.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes).
    pub fn pairs(&self, query: &Query) -> Result<Answer<Pairs>> {
        pairs(&Run::unlimited(self, query)?)
    }

    /// Starts [`pairs`](Self::pairs) in the background.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn start_pairs(&self, query: &Query) -> Result<Job<Answer<Pairs>>> {
        Job::start(Run::unlimited(self, query)?, pairs)
    }
}

/// A pair, and a number of plexes.
type Count = ([u32; 2], u64);

pub fn pairs(run: &Run) -> Result<Answer<Pairs>> {
    match count(run).and_then(|counts| add_up(&counts, &mut run.control.pace())) {
        Ok(pairs) => Ok(Answer::Whole(pairs)).inspect(|_| run.finish_progress()),
        Err(reason) => Answer::new(
            Pairs::default(),
            Err(reason.advise("raise `min_size` or lower `k`, for fewer pairs")),
        ),
    }
}

/// The counts of all threads, by pair.
fn count(run: &Run) -> Result<Buffer<Count>> {
    let (memory, search) = (&run.control.memory, run.prepare()?);
    let all = Mutex::new(memory.empty());
    search.run_threads(|| {
        let (mut transposer, mut pace) =
            (Transposer::new(run.graph.vertex_count(), memory)?, run.control.pace());
        let (mut index, mut counts) = (Interner::new(memory), memory.empty::<Count>());
        let mut add_block = |columns: &mut [Column]| {
            columns.sort_unstable_by_key(|column| column.vertex);
            for (i, a) in columns.iter().enumerate() {
                for b in columns[i + 1..].iter().filter(|b| a.plexes & b.plexes != 0) {
                    let pair = [a.vertex, b.vertex];
                    let key = |[a, b]: [u32; 2]| u64::from(a) << 32 | u64::from(b);
                    let (number, is_new) =
                        index.intern(key(pair), |number| key(counts[number as usize].0))?;
                    if is_new {
                        counts.push((pair, 0))?;
                    }
                    counts[number as usize].1 += u64::from((a.plexes & b.plexes).count_ones());
                }
                pace.tick(columns.len() - i)?;
            }
            Ok(())
        };
        search.work(Wanted::Members, &mut |batch| transposer.each_block(batch, &mut add_block))?;
        drop(index);
        all.lock().extend_from_slice(&counts)
    })?;
    let mut all = all.into_inner();
    run.control.pace().sort_by(&mut all, &|a, b| a.0.cmp(&b.0)).map(|()| all)
}

fn add_up(counts: &[Count], pace: &mut Pace) -> Result<Pairs> {
    let memory = &pace.control.memory;
    let (mut first, mut second, mut plexes) = (memory.empty(), memory.empty(), memory.empty());
    for same in counts.chunk_by(|a, b| a.0 == b.0) {
        first.push(same[0].0[0])?;
        second.push(same[0].0[1])?;
        plexes.push(same.iter().map(|count| count.1).sum())?;
        pace.tick(0)?;
    }
    Ok(Pairs { first: first.into_vec(), second: second.into_vec(), plexes: plexes.into_vec() })
}
