//! The largest plexes, or the groups, around each of many vertices.

use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parking_lot::Mutex;

use super::{Groups, groups, largest};
use crate::error::{Answer, Result};
use crate::memory::Buffer;
use crate::run::{Job, Run};
use crate::search::Sets;
use crate::{Graph, Query};

/// The answers around several vertices, one after another.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct ForEach<T> {
    /// For each plex or group, the vertex that it was sought around.
    pub whose: Vec<u32>,
    /// The plexes or groups.
    pub found: T,
}

impl Graph {
    /// [`largest`](Self::largest) once for each of `vertices`, in their order, as if the query were
    /// [`containing`](Query::containing) that vertex too. The vertices are spread over the threads. A
    /// partial answer is whole for the first vertices, and has nothing of the others.
    ///
    /// # Errors
    /// As [`largest`](Self::largest), and if a vertex is out of range.
    pub fn largest_for_each(
        &self,
        query: &Query,
        vertices: &[u32],
        top: usize,
    ) -> Result<Answer<ForEach<Sets>>> {
        let run = largest::new_run(self, query, top)?;
        largest_for_each(&run, &copy(&run, vertices)?, top)
    }

    /// Starts [`largest_for_each`](Self::largest_for_each) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_largest_for_each(
        &self,
        query: &Query,
        vertices: &[u32],
        top: usize,
    ) -> Result<Job<Answer<ForEach<Sets>>>> {
        let run = largest::new_run(self, query, top)?;
        let vertices = copy(&run, vertices)?;
        Job::start(run, move |run| largest_for_each(run, &vertices, top))
    }

    /// The same for [`groups`](Self::groups). All vertices are free again for each of `vertices`.
    ///
    /// # Errors
    /// As [`groups`](Self::groups), and if a vertex is out of range.
    pub fn groups_for_each(
        &self,
        query: &Query,
        vertices: &[u32],
        top: Option<usize>,
    ) -> Result<Answer<ForEach<Groups>>> {
        let run = groups::new_run(self, query, top)?;
        groups_for_each(&run, &copy(&run, vertices)?, top)
    }

    /// Starts [`groups_for_each`](Self::groups_for_each) in the background.
    ///
    /// # Errors
    /// If the arguments are invalid, or no thread can be started.
    pub fn start_groups_for_each(
        &self,
        query: &Query,
        vertices: &[u32],
        top: Option<usize>,
    ) -> Result<Job<Answer<ForEach<Groups>>>> {
        let run = groups::new_run(self, query, top)?;
        let vertices = copy(&run, vertices)?;
        Job::start(run, move |run| groups_for_each(run, &vertices, top))
    }
}

pub fn copy(run: &Run, vertices: &[u32]) -> Result<Buffer<u32>> {
    vertices.iter().try_for_each(|&vertex| run.graph.require_vertex(vertex, "vertices"))?;
    run.control.memory.copy(vertices)
}

pub fn largest_for_each(run: &Run, vertices: &[u32], top: usize) -> Result<Answer<ForEach<Sets>>> {
    for_each(run, vertices, 1, &|run| Ok(largest::largest(run, top)?.whole()?.found))
}

pub fn groups_for_each(run: &Run, vertices: &[u32], top: Option<usize>) -> Result<Answer<ForEach<Groups>>> {
    let answer = for_each(run, vertices, 3, &|run| Ok(groups::gather(run, top)?.whole()?.0))?;
    Ok(answer.map(|ForEach { whose, found }| ForEach { whose, found: Groups(found) }))
}

fn for_each(
    run: &Run,
    vertices: &[u32],
    sets_per_row: usize,
    ask: &(dyn Fn(&Run) -> Result<Sets> + Sync),
) -> Result<Answer<ForEach<Sets>>> {
    let (memory, done) = (&run.control.memory, AtomicUsize::new(0));
    let mut answers = memory.collect(vertices.iter().map(|_| None))?;
    let (waiting, threads_each) =
        (Mutex::new(vertices.iter().zip(answers.iter_mut())), run.threads / vertices.len().max(1));
    let next = || waiting.lock().next();
    let ending = run.in_parallel(vertices.len(), || {
        while let Some((&vertex, answer)) = next() {
            let mut criteria = run.query.criteria.clone();
            if let Err(place) = criteria.containing.binary_search(&vertex) {
                criteria.containing.insert(place, vertex);
            }
            let sets =
                answer.insert(ask(&run.part(&run.graph, criteria, threads_each.max(1)))?.duplicate(memory)?);
            run.add_found((sets.len() / sets_per_row) as u128)?;
            run.show_progress((done.fetch_add(1, Relaxed) + 1) as f64 / vertices.len() as f64);
        }
        Ok(())
    });
    let (mut whose, mut found) = (memory.empty(), Sets::new(memory));
    for (&vertex, sets) in vertices.iter().zip(answers.iter_mut().map_while(Option::take)) {
        whose.extend(std::iter::repeat_n(vertex, sets.len() / sets_per_row))?;
        found.append(&sets)?;
    }
    Answer::new(ForEach { whose: whose.into_vec(), found }, ending.inspect(|()| run.finish_progress()))
}
