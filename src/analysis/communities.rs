//! Communities: the unions of plexes that overlap enough, directly or through others.

use super::{percolation, sorted};
use crate::error::{Answer, Error, Result};
use crate::run::{Job, Run};
use crate::search::Sets;
use crate::{Graph, Query};

impl Graph {
    /// Merges the query's plexes that share at least `overlap` members, by default one fewer than
    /// its `min_size`, and returns the vertices of each merged group: largest first, then by
    /// members. Communities may overlap. For k = 1 this is clique percolation.
    ///
    /// All the plexes are held in memory. A partial answer is empty.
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

fn new_run(graph: &Graph, query: &Query, overlap: Option<u32>) -> Result<Run> {
    if overlap == Some(0) {
        return Err(Error::argument("overlap is 0, but must be at least 1"));
    }
    query.refuse_shard("communities")?;
    Run::unlimited(graph, query)
}

fn communities(run: &Run, overlap: Option<u32>) -> Result<Answer<Sets>> {
    let overlap = overlap.unwrap_or(run.query.criteria.min_size - 1).max(1);
    match sorted::gather(run, usize::MAX).and_then(|plexes| merge(run, plexes, overlap as usize)) {
        Ok(communities) => Ok(Answer::Whole(communities)),
        Err(reason) => Answer::new(Sets::new(&run.control.memory), Err(reason)),
    }
}

fn merge(run: &Run, mut plexes: Sets, overlap: usize) -> Result<Sets> {
    let (memory, mut pace) = (&run.control.memory, run.control.pace());
    // Percolation is quickest when each plex starts with its rarest vertices.
    let (mut numbers, mut vertices) =
        (memory.zeroed::<u32>(run.graph.vertex_count() as usize)?, memory.empty());
    for &vertex in plexes.members() {
        if numbers[vertex as usize] == 0 {
            vertices.push(vertex)?;
        }
        numbers[vertex as usize] = numbers[vertex as usize].saturating_add(1);
        pace.tick(0)?;
    }
    pace.sort_by(&mut vertices, &|&a, &b| numbers[a as usize].cmp(&numbers[b as usize]))?;
    (0..u32::MAX).zip(vertices.iter()).for_each(|(number, &vertex)| numbers[vertex as usize] = number);
    for i in 0..plexes.len() {
        let plex = plexes.set_mut(i);
        pace.update(plex, |vertex| numbers[vertex as usize])?;
        plex.sort_unstable();
    }

    let groups = percolation::groups(&plexes, overlap, &run.control)?;
    let mut by_group = memory.collect(groups.iter().copied().zip(0..u32::MAX))?;
    pace.sort_by(&mut by_group, &Ord::cmp)?;
    let (mut communities, mut members) = (Sets::new(memory), memory.empty());
    let mut last_group = memory.zeroed::<u32>(vertices.len())?;
    for group in by_group.chunk_by(|a, b| a.0 == b.0) {
        for &(group, plex) in group {
            for &number in &plexes[plex as usize] {
                if std::mem::replace(&mut last_group[number as usize], group + 1) != group + 1 {
                    members.push(vertices[number as usize])?;
                }
            }
            pace.tick(16)?;
        }
        pace.sort_by(&mut members, &u32::cmp)?;
        communities.push(members.iter().copied())?;
        members.clear();
    }
    drop(plexes);
    sorted::first(&communities, usize::MAX, &run.control)
}
