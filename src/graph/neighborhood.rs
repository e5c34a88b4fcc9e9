//! The part of a graph that can share a k-plex of q ≥ 2k − 1 vertices with one vertex, found
//! without touching the rest, and without an array as large as the graph.
//!
//! A neighbour of that anchor shares q − 2k neighbours with it in the plex, and any other member
//! q − 2k + 2. A vertex that extends such a plex is a member of a larger one, so it is kept too,
//! and what is maximal here is maximal in the whole graph.

use super::{Adjacency, Core};
use crate::control::{Control, Pace};
use crate::error::Result;
use crate::memory::Buffer;

pub fn core_around(graph: &Adjacency, anchor: u32, k: u32, q: u32, control: &Control) -> Result<Core> {
    let (k, q, memory, mut pace) = (k as usize, q as usize, &control.memory, control.pace());
    let mut kept = memory.copy(graph.row(anchor))?;
    while kept.len() + k >= q && q > 2 * k {
        let mut stronger = memory.empty();
        for &vertex in kept.iter() {
            let mut shared = 0;
            for_each_shared(graph.row(vertex), &kept, &mut pace, |_| shared += 1)?;
            if shared >= q - 2 * k {
                stronger.push(vertex)?;
            }
        }
        // The core is peeled to the end later; here only the rounds that drop many are worthwhile.
        if 8 * std::mem::replace(&mut kept, stronger).len() <= 9 * kept.len() {
            break;
        }
    }
    if kept.len() + k < q {
        kept.clear();
    } else if k > 1 {
        let far = adjacent_to_enough(graph, &kept, q + 2 - 2 * k, &mut pace)?;
        kept.extend_from_slice(&far)?;
    }
    kept.push(anchor)?;
    pace.sort_by(&mut kept, &u32::cmp)?;
    kept.dedup();

    let (mut offsets, mut neighbors) = (memory.copy(&[0])?, memory.empty());
    for &vertex in kept.iter() {
        let (row, mut len) = (graph.row(vertex), neighbors.len());
        neighbors.resize(len + row.len().min(kept.len()), 0)?;
        for_each_shared(row, &kept, &mut pace, |place| (neighbors[len], len) = (place as u32, len + 1))?;
        neighbors.truncate(len);
        offsets.push(len)?;
    }
    let subgraph = Adjacency { offsets: offsets.into_vec(), neighbors: neighbors.into_vec() };
    Core::new(&subgraph, (q - k) as u32, |vertex| kept[vertex as usize], control)
}

/// The vertices with at least `needed` neighbours in `ring`. Each is in one of the ring's lists even
/// without the `needed` − 1 longest, which are only probed.
fn adjacent_to_enough(
    graph: &Adjacency,
    ring: &[u32],
    needed: usize,
    pace: &mut Pace,
) -> Result<Buffer<u32>> {
    let memory = &pace.control.memory;
    let mut lists = memory.collect(ring.iter().map(|&vertex| graph.row(vertex)))?;
    pace.sort_by(&mut lists, &|a, b| a.len().cmp(&b.len()))?;
    let (short, long) = lists.split_at((lists.len() + 1).saturating_sub(needed));
    let (mut seen, mut found) = (memory.empty(), memory.empty());
    for list in short {
        seen.extend_from_slice(list)?;
        pace.tick(list.len())?;
    }
    pace.sort_by(&mut seen, &u32::cmp)?;
    for run in seen.chunk_by(u32::eq) {
        let (vertex, mut may_lack) = (run[0], (run.len() + long.len()).saturating_sub(needed) as isize);
        let has_enough = long.iter().all(|list| {
            may_lack -= isize::from(list.binary_search(&vertex).is_err());
            may_lack >= 0
        });
        if has_enough {
            found.push(vertex)?;
        }
        pace.tick(long.len())?;
    }
    Ok(found)
}

/// Visits, in order, the places in `set` of the vertices that `row` has too. Both are ascending.
fn for_each_shared(row: &[u32], set: &[u32], pace: &mut Pace, mut visit: impl FnMut(usize)) -> Result<()> {
    if row.len() < set.len() {
        return pace.each(row, |vertex| set.binary_search(&vertex).into_iter().for_each(&mut visit));
    }
    let mut place = 0;
    pace.each(set, |vertex| {
        if row.binary_search(&vertex).is_ok() {
            visit(place);
        }
        place += 1;
    })
}
