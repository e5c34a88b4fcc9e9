//! Communities: the unions of plexes that overlap enough, directly or through others.

mod blocks;
mod faces;
mod forest;
mod percolation;
mod splitter;

use std::sync::OnceLock;

use parking_lot::Mutex;

use super::columns::Transposer;
use super::leaders;
use super::score::ranked;
use crate::control::Control;
use crate::error::{Answer, ErrorKind, Result};
use crate::options::search::OVERLAP;
use crate::run::{Job, Run};
use crate::search::{Event, Sets, Wanted, peeled_for};
use crate::{Graph, Query};
use blocks::{Block, Shelves};
use faces::Faces;

/// So many faces cost about as much as one maximal clique.
const FACES_FOR_A_CLIQUE: usize = 8;

const ADVICE: &str =
    "communities hold every plex: raise `min_size`, lower `k`, or ask for groups, which need little";

impl Graph {
    /// Merges the query's plexes that share at least `overlap` members, by default one fewer than
    /// its `min_size`, and returns the vertices of each merged group: largest first, then by
    /// members. Communities may overlap. For k = 1 this is clique percolation.
    ///
    /// Memory grows with the number of plexes, by about 20 bytes for each where they overlap
    /// much. A partial answer is empty.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes), and if `overlap` is 0 or the query is a shard.
    pub fn communities(&self, query: &Query, overlap: Option<u32>) -> Result<Answer<Sets>> {
        communities(&new_run(self, query, overlap)?, overlap)
    }

    /// Starts [`communities`](Self::communities) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_communities(&self, query: &Query, overlap: Option<u32>) -> Result<Job<Answer<Sets>>> {
        Job::start(new_run(self, query, overlap)?, move |run| communities(run, overlap))
    }
}

pub fn new_run(graph: &Graph, query: &Query, overlap: Option<u32>) -> Result<Run> {
    OVERLAP.check(overlap)?;
    query.refuse_shard("communities")?;
    Run::unlimited(graph, query)
}

pub fn communities(run: &Run, overlap: Option<u32>) -> Result<Answer<Sets>> {
    let overlap = overlap.unwrap_or(run.query.criteria.min_size - 1).max(1);
    match find(run, overlap).and_then(|sets| in_order(run, &sets)) {
        Ok(communities) => Ok(Answer::Whole(communities)).inspect(|_| run.finish_progress()),
        Err(reason) => Answer::new(Sets::new(&run.control.memory), Err(reason.advise(ADVICE))),
    }
}

fn find(run: &Run, overlap: u32) -> Result<Sets> {
    let (control, criteria, search) = (&run.control, &run.query.criteria, run.prepare()?);
    let is_percolation = criteria.k == 1
        && overlap + 1 == criteria.min_size
        && criteria.containing.is_empty()
        && criteria.max_size.is_none();
    // Each time that the cliques have grown fourfold, faces may turn out to be the cheaper way.
    let (next_try, faces) = (Mutex::new(run.query.tuning.few_cliques), OnceLock::new());
    let try_faces = || {
        let Some(mut due) = next_try.try_lock().filter(|due| run.found() >= **due) else { return Ok(()) };
        let (peeled, most) =
            (peeled_for(&run.graph, criteria, control)?, FACES_FOR_A_CLIQUE * run.found() as usize);
        *due = match Faces::new(peeled, overlap as usize, most, control) {
            // The cliques may still fit where the faces do not.
            Err(reason) if reason.kind() != ErrorKind::OutOfMemory => return Err(reason),
            Ok(None) | Err(_) => 4 * run.found(),
            Ok(Some(few)) => {
                faces.get_or_init(|| few);
                run.note(Event::Faces);
                search.plan.raise_min_size(usize::MAX);
                u64::MAX
            }
        };
        Ok(())
    };
    let all = Mutex::new(control.memory.empty());
    search.run_threads(|| {
        let (mut transposer, mut pace) =
            (Transposer::new(run.graph.vertex_count(), &control.memory)?, control.pace());
        let mut shelves = Shelves::new(&control.memory);
        search.work(Wanted::Members, &mut |batch| {
            transposer.each_block(batch, |columns| shelves.add(&run.graph, columns, overlap, &mut pace))?;
            if is_percolation { try_faces() } else { Ok(()) }
        })?;
        all.lock().push(shelves)
    })?;
    let all = Some(all.into_inner()).filter(|_| faces.get().is_none());
    match faces.get() {
        Some(faces) => faces.communities(control),
        None => merge(
            run,
            &control.memory.collect(all.iter().flat_map(|all| all.iter()).flat_map(Shelves::blocks))?,
            overlap,
        ),
    }
}

fn merge(run: &Run, blocks: &[Block], overlap: u32) -> Result<Sets> {
    let (memory, mut pace) = (&run.control.memory, run.control.pace());
    let mut pieces = percolation::join(run, blocks, overlap)?;
    pace.sort_by(&mut pieces, &|a, b| a.community.cmp(&b.community))?;
    let mut communities = Sets::new(memory);
    let (mut members, mut is_member) =
        (memory.empty(), memory.zeroed::<bool>(run.graph.vertex_count() as usize)?);
    for community in pieces.chunk_by(|a, b| a.community == b.community) {
        for piece in community {
            let columns = blocks[piece.block as usize].columns;
            for column in columns.iter().filter(|column| column.plexes & piece.plexes != 0) {
                if !std::mem::replace(&mut is_member[column.vertex as usize], true) {
                    members.push(column.vertex)?;
                }
            }
            pace.tick(columns.len())?;
        }
        pace.each(&members, |vertex| is_member[vertex as usize] = false)?;
        pace.sort_by(&mut members, &u32::cmp)?;
        communities.push(members.iter().copied())?;
        members.clear();
    }
    Ok(communities)
}

fn in_order(run: &Run, communities: &Sets) -> Result<Sets> {
    let sorted =
        leaders::first(communities, usize::MAX, run.graph.sorted_names(&run.control)?, &run.control)?;
    ranked(run, if run.query.outermost { outermost(&sorted, &run.control)? } else { sorted })
}

/// The sets, which come largest first, that lie inside no earlier one.
fn outermost(sets: &Sets, control: &Control) -> Result<Sets> {
    let (memory, mut pace) = (&control.memory, control.pace());
    let mut holders = memory
        .collect(sets.iter().enumerate().flat_map(|(i, set)| set.iter().map(move |&vertex| (vertex, i))))?;
    pace.sort_by(&mut holders, &Ord::cmp)?;
    let mut kept = Sets::new(memory);
    for (i, set) in sets.iter().enumerate() {
        let earlier_with = |&vertex: &u32| {
            let place = |set| holders.partition_point(|&holder| holder < (vertex, set));
            &holders[place(0)..place(i)]
        };
        let suspects = set.iter().map(earlier_with).min_by_key(|holders| holders.len()).unwrap_or_default();
        if !suspects
            .iter()
            .any(|&(_, other)| set.iter().all(|vertex| sets[other].binary_search(vertex).is_ok()))
        {
            kept.push(set.iter().copied())?;
        }
        pace.tick(16 * (set.len() + suspects.len()))?;
    }
    Ok(kept)
}
