//! Whether given sets are maximal k-plexes. This is the definition and no more: it shares no code
//! with the search, so it can vouch for it.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use crate::control::Pace;
use crate::error::{Answer, Cause, Error, Result};
use crate::graph::Precedence;
use crate::memory::Buffer;
use crate::run::{Job, Run};
use crate::search::Sets;
use crate::{Graph, Query};

/// What a set of vertices is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// A k-plex that no vertex can join.
    Maximal,
    /// A k-plex, and the first vertex that could join it.
    Extendable(u32),
    /// No k-plex, and the first member that misses too many of the others.
    NotAPlex(u32),
}

impl Graph {
    /// A verdict on each set, for the query's k. Its sizes and other restrictions play no part. A
    /// partial answer has the verdicts on the first sets.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if a set has a vertex twice or one that is out of range.
    pub fn check(
        &self,
        query: &Query,
        sets: impl IntoIterator<Item: AsRef<[u32]>>,
    ) -> Result<Answer<Vec<Verdict>>> {
        let run = Run::unlimited(self, query)?;
        check(&run, &copy(&run, sets)?)
    }

    /// Copies the sets, and starts [`check`](Self::check) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_check(
        &self,
        query: &Query,
        sets: impl IntoIterator<Item: AsRef<[u32]>>,
    ) -> Result<Job<Answer<Vec<Verdict>>>> {
        let run = Run::unlimited(self, query)?;
        let sets = copy(&run, sets)?;
        Job::start(run, move |run| check(run, &sets))
    }
}

pub fn copy(run: &Run, sets: impl IntoIterator<Item: AsRef<[u32]>>) -> Result<Sets> {
    let mut copies = Sets::new(&run.control.memory);
    for (i, set) in sets.into_iter().enumerate() {
        let set = copies.push(set.as_ref().iter().copied())?;
        set.sort_unstable();
        set.last().map_or(Ok(()), |&last| run.graph.require_vertex(last, format_args!("set {i}")))?;
        if let Some(pair) = set.windows(2).find(|pair| pair[0] == pair[1]) {
            let error = Error::argument(format!("set {i} has vertex {} twice", pair[0]));
            return Err(error.because(Cause::RepeatedMember { set: i, vertex: pair[0] }));
        }
    }
    Ok(copies)
}

pub fn check(run: &Run, sets: &Sets) -> Result<Answer<Vec<Verdict>>> {
    const CHUNK: usize = 64;
    let (memory, done) = (&run.control.memory, AtomicUsize::new(0));
    let mut verdicts = memory.collect(std::iter::repeat_n(None, sets.len()))?;
    let chunks = Mutex::new(verdicts.chunks_mut(CHUNK).enumerate());
    let next_chunk = || chunks.lock().next();
    let ending = run.in_parallel(sets.len().div_ceil(CHUNK), || {
        let mut pace = run.control.pace();
        while let Some((i, chunk)) = next_chunk() {
            run.control.check()?;
            for (j, verdict) in chunk.iter_mut().enumerate() {
                *verdict = Some(judge(
                    &run.graph,
                    run.query.criteria.k as usize,
                    &sets[CHUNK * i + j],
                    Precedence::Numbers,
                    &mut pace,
                )?);
            }
            run.show_progress(done.fetch_add(CHUNK, Relaxed) as f64 / sets.len() as f64);
        }
        Ok(())
    });
    let ending = ending.inspect(|()| run.finish_progress());
    Answer::new(memory.collect(verdicts.iter().map_while(|&verdict| verdict))?.into_vec(), ending)
}

/// A plex, after the first vertex that can join it has done so, again and again.
pub(super) fn extend(run: &Run, plex: &[u32], precedence: Precedence) -> Result<Buffer<u32>> {
    let (mut plex, mut pace) = (run.control.memory.copy(plex)?, run.control.pace());
    while let Verdict::Extendable(vertex) =
        judge(&run.graph, run.query.criteria.k as usize, &plex, precedence, &mut pace)?
    {
        plex.push(vertex)?;
        plex.sort_unstable();
    }
    Ok(plex)
}

pub(super) fn is_plex(run: &Run, set: &[u32]) -> Result<bool> {
    let verdict =
        judge(&run.graph, run.query.criteria.k as usize, set, Precedence::Numbers, &mut run.control.pace())?;
    Ok(!matches!(verdict, Verdict::NotAPlex(_)))
}

fn judge(graph: &Graph, k: usize, set: &[u32], precedence: Precedence, pace: &mut Pace) -> Result<Verdict> {
    let misses = |a: u32, b: u32| a != b && graph.neighbors(a).binary_search(&b).is_err();
    let mut full = pace.control.memory.empty();
    for &member in set {
        let missed = set.iter().filter(|&&other| misses(member, other)).count();
        if missed >= k {
            return Ok(Verdict::NotAPlex(member));
        } else if missed == k - 1 {
            full.push(member)?;
        }
        pace.tick(set.len())?;
    }
    let can_join = |vertex: u32| {
        set.binary_search(&vertex).is_err()
            && !full.iter().any(|&member| misses(member, vertex))
            && set.iter().filter(|&&member| misses(member, vertex)).nth(k - 1).is_none()
    };
    if set.len() < k {
        return Ok((0..graph.vertex_count())
            .find(|&vertex| can_join(vertex))
            .map_or(Verdict::Maximal, Verdict::Extendable));
    }
    // A vertex that can join misses fewer than k members, so it is adjacent to one of any k.
    let mut lists = pace.control.memory.collect(set.iter().map(|&member| graph.neighbors(member)))?;
    lists.sort_unstable_by_key(|list| list.len());
    let mut first = None;
    for &vertex in lists[..k].iter().copied().flatten() {
        if first.is_none_or(|first| precedence.vertices(vertex, first).is_lt()) && can_join(vertex) {
            first = Some(vertex);
        }
        pace.tick(k + 8)?;
    }
    Ok(first.map_or(Verdict::Maximal, Verdict::Extendable))
}
