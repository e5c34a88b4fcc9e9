//! How many plexes hold each vertex, and how large they get.

use parking_lot::Mutex;

use crate::error::{Answer, Result};
use crate::memory::Buffer;
use crate::run::{Job, Run};
use crate::search::Wanted;
use crate::{Graph, Query};

/// Two figures for each vertex. Both are 0 for a vertex in no plex.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct VertexCounts {
    /// The number of plexes that hold the vertex.
    pub plexes: Vec<u64>,
    /// The size of the largest of them.
    pub largest: Vec<u32>,
}

impl Graph {
    /// Counts the query's plexes for each vertex. No plex is stored.
    ///
    /// # Errors
    /// As [`sizes`](Self::sizes).
    pub fn vertex_counts(&self, query: &Query) -> Result<Answer<VertexCounts>> {
        vertex_counts(&Run::unlimited(self, query)?)
    }

    /// Starts [`vertex_counts`](Self::vertex_counts) in the background.
    ///
    /// # Errors
    /// If the query's options are invalid, or no thread can be started.
    pub fn start_vertex_counts(&self, query: &Query) -> Result<Job<Answer<VertexCounts>>> {
        Job::start(Run::unlimited(self, query)?, vertex_counts)
    }
}

pub fn vertex_counts(run: &Run) -> Result<Answer<VertexCounts>> {
    let (memory, vertices) = (&run.control.memory, run.graph.vertex_count() as usize);
    let zeroed =
        || -> Result<(Buffer<u64>, Buffer<u32>)> { Ok((memory.zeroed(vertices)?, memory.zeroed(vertices)?)) };
    let totals = Mutex::new(zeroed()?);
    let ending = run.prepare().and_then(|search| {
        search.on_every_thread(|| {
            // The list of those seen keeps the merge short when few vertices are in a plex.
            let ((mut plexes, mut largest), mut seen) = (zeroed()?, memory.empty());
            let ending = search.work(Wanted::Members, &mut |batch| {
                for plex in batch.iter() {
                    for &vertex in plex {
                        let vertex = vertex as usize;
                        plexes[vertex] += 1;
                        if largest[vertex] < plex.len() as u32
                            && std::mem::replace(&mut largest[vertex], plex.len() as u32) == 0
                        {
                            seen.push(vertex)?;
                        }
                    }
                }
                Ok(())
            });
            let mut totals = totals.lock();
            for &vertex in seen.iter() {
                totals.0[vertex] += plexes[vertex];
                totals.1[vertex] = largest[vertex].max(totals.1[vertex]);
            }
            ending
        })
    });
    let (plexes, largest) = totals.into_inner();
    Answer::new(VertexCounts { plexes: plexes.into_vec(), largest: largest.into_vec() }, ending)
}
