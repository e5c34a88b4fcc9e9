//! The part of a graph that can share a connected k-plex with one vertex, found without touching
//! the rest, and without an array as large as the graph.
//!
//! Every member is near that anchor. A vertex that extends such a plex is a member of a larger one,
//! so it is kept too, and what is maximal here is maximal in the whole graph.

use crate::control::{Control, Pace};
use crate::error::Result;
use crate::graph::{Graph, Peeled, Subgraph, for_each_shared};
use crate::memory::Buffer;
use crate::search::rules::Rules;

pub fn peeled_around(graph: &Graph, anchor: u32, rules: Rules, control: &Control) -> Result<Peeled> {
    let mut pace = control.pace();
    let near = if rules.is_local() { sharing_enough } else { within_hops };
    let mut kept = near(graph, anchor, rules, &mut pace)?;
    kept.push(anchor)?;
    pace.sort_by(&mut kept, &u32::cmp)?;
    kept.dedup();
    Subgraph::induced(graph, kept, control)?.into_peeled(rules.degree() as u32, control)
}

/// With q ≥ 2k − 1, every member shares enough neighbours with the anchor.
fn sharing_enough(graph: &Graph, anchor: u32, rules: Rules, pace: &mut Pace) -> Result<Buffer<u32>> {
    let memory = &pace.control.memory;
    let mut kept = memory.copy(graph.neighbors(anchor))?;
    while kept.len() >= rules.degree() && rules.shared_by_neighbors() > 0 {
        let mut stronger = memory.empty();
        for &vertex in kept.iter() {
            let mut shared = 0;
            for_each_shared(graph.neighbors(vertex), &kept, pace, |_| shared += 1)?;
            if shared >= rules.shared_by_neighbors() {
                stronger.push(vertex)?;
            }
        }
        // The peeling is finished later; here only the rounds that drop many are worthwhile.
        if 8 * std::mem::replace(&mut kept, stronger).len() <= 9 * kept.len() {
            break;
        }
    }
    if kept.len() < rules.degree() {
        kept.clear();
    } else if rules.k > 1 {
        let far = adjacent_to_enough(graph, &kept, rules.shared_by_strangers(), pace)?;
        kept.extend_from_slice(&far)?;
    }
    Ok(kept)
}

fn within_hops(graph: &Graph, anchor: u32, rules: Rules, pace: &mut Pace) -> Result<Buffer<u32>> {
    let memory = &pace.control.memory;
    let (mut kept, mut last) = (memory.copy(&[anchor])?, memory.copy(&[anchor])?);
    for _ in 0..rules.diameter() {
        last = adjacent_to_enough(graph, &last, 1, pace)?;
        last.retain(|vertex| {
            graph.neighbors(*vertex).len() >= rules.degree() && kept.binary_search(vertex).is_err()
        });
        kept.extend_from_slice(&last)?;
        pace.sort_by(&mut kept, &u32::cmp)?;
    }
    Ok(kept)
}

/// The vertices with at least `needed` neighbours in `ring`, ascending. Each is in one of the ring's lists even
/// without the `needed` − 1 longest, which are only probed.
pub fn adjacent_to_enough(
    graph: &Graph,
    ring: &[u32],
    needed: usize,
    pace: &mut Pace,
) -> Result<Buffer<u32>> {
    let memory = &pace.control.memory;
    let mut lists = memory.collect(ring.iter().map(|&vertex| graph.neighbors(vertex)))?;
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
