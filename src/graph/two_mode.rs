//! Two-mode data, such as accounts and the devices that they use. The graph's vertices are the first mode, and it
//! keeps the second as their *items*.

use super::arcs::Arcs;
use super::names::Labels;
use super::{Adjacency, Dropped, Graph, Making, Shared};
use crate::control::Control;
use crate::error::{Error, Result};
use crate::memory::Buffer;

/// Where one shared item makes an edge, a few popular ones can bury the rest. So by default, the pairs that meet may be
/// only so many, or so many for each row.
const MOST_MEETINGS: u64 = 20_000_000;
const MOST_MEETINGS_A_ROW: u64 = 20;
/// The most edges that a projection may come to. Someone who sets the greatest degree has thought about it.
const MAX_EDGES: u64 = 100_000_000;
const MAX_EDGES_ON_REQUEST: u64 = 1_000_000_000;
/// So many items are named in a message.
const NAMED: usize = 3;
/// The vertices that a thread takes at a time.
const PIECE: u32 = 256;

pub struct Items {
    /// It has a vertex for each item, and no edges.
    names: Graph,
    /// Without the items that were left out.
    pub(super) of_vertices: Adjacency,
    pub(super) degrees: Vec<u32>,
}

pub struct Projected {
    pub pairs: Arcs,
    /// For each pair, how many items it shares.
    pub weights: Buffer<f64>,
    pub items: Items,
    pub notes: Vec<String>,
}

impl Graph {
    /// If it was made from two modes: a graph without edges whose vertices are the items, for their names.
    pub fn items(&self) -> Option<Self> {
        let items = self.shared.items.as_ref()?;
        Some(Self { keys: self.item_keys.clone(), ..items.names.clone() })
    }

    /// As [`with_keys`](Self::with_keys), for the items.
    pub(crate) fn with_item_keys(&self, keys: impl IntoIterator<Item: AsRef<[u8]>>) -> Result<Self> {
        Ok(Self { item_keys: self.require_items()?.given_keys(keys)?, ..self.clone() })
    }

    pub(crate) fn require_items(&self) -> Result<Self> {
        self.items().ok_or_else(|| Error::argument("the graph has no items: make it with `two_mode=true`"))
    }

    /// A vertex's [items](Self::items), ascending. Those above `max_degree` are left out.
    ///
    /// # Panics
    /// If the graph has items, but no such vertex.
    pub fn items_of(&self, vertex: u32) -> &[u32] {
        self.shared.items.as_ref().map_or(&[], |items| items.of_vertices.row(vertex))
    }

    /// How many vertices have the item.
    pub(crate) fn degree_of_item(&self, item: u32) -> u32 {
        self.shared.items.as_ref().map_or(0, |items| items.degrees[item as usize])
    }
}

impl Items {
    pub(super) fn new(
        of_vertices: Adjacency,
        degrees: Vec<u32>,
        labels: Labels,
        control: &Control,
    ) -> Result<Self> {
        let no_edges = Adjacency::of_pairs(std::iter::empty(), degrees.len() as u32, control)?;
        Ok(Self {
            names: Graph::new(Shared::new(no_edges, Dropped::default(), labels.into())),
            of_vertices,
            degrees,
        })
    }

    /// The bytes that they hold, with their ids as an array.
    pub fn memory(&self) -> u64 {
        let names = self.names.shared.labels.memory(self.names.vertex_count());
        let rows = 8 * self.of_vertices.offsets.len() + 4 * self.of_vertices.arc_count();
        names + (rows + 12 * self.degrees.len()) as u64
    }

    /// Such as `"x" (9000), "y" (800)`.
    fn most_popular(&self) -> String {
        let mut best = Vec::new();
        for entry in self.degrees.iter().copied().map(std::cmp::Reverse).zip(0..) {
            if best.len() < NAMED || entry < best[NAMED - 1] {
                best.insert(best.partition_point(|other| *other < entry), entry);
                best.truncate(NAMED);
            }
        }
        let shown =
            best.iter().map(|(degree, item)| format!("\"{:.40}\" ({})", self.names.name(*item), degree.0));
        shown.collect::<Vec<_>>().join(", ")
    }

    /// Fails, from the degrees alone, if there could be too many edges.
    fn require_few_edges(&self, making: &Making, rows: u64) -> Result<()> {
        let pairs_of = |count: u32| u64::from(count) * u64::from(count.saturating_sub(1)) / 2;
        let edges_up_to = |most: u32| {
            let meetings =
                self.degrees.iter().filter(|&&degree| degree <= most).map(|&degree| pairs_of(degree));
            let edges = meetings.fold(0, u64::saturating_add) / u64::from(making.min_shared.unwrap_or(1));
            edges.min(pairs_of(self.of_vertices.vertex_count()))
        };
        let limit = match (making.max_degree, making.min_shared) {
            (Some(_), _) => MAX_EDGES_ON_REQUEST,
            (None, Some(2..)) => MAX_EDGES,
            _ => (MOST_MEETINGS_A_ROW * rows).clamp(MOST_MEETINGS, MAX_EDGES),
        };
        let edges = edges_up_to(making.max_degree.unwrap_or(u32::MAX));
        if edges <= limit {
            return Ok(());
        }
        let mut caps = [10_000, 3000, 1000, 300, 100, 30, 10].into_iter();
        let cap = caps.find(|&cap| edges_up_to(cap) <= limit).unwrap_or(3);
        let shared = making.min_shared.map_or(3, |shared| shared.saturating_add(2));
        Err(Error::graph(format!(
            "the projection could have {edges} edges, and the limit is {limit}. The most popular items are {}. Pass \
             `min_shared={shared}` to tie only those who share several, or `max_degree={cap}` to leave such items out",
            self.most_popular()
        )))
    }
}

/// `rows` are a vertex and an item, distinct and ascending.
pub fn project(
    rows: Arcs,
    [vertices, items]: [u32; 2],
    labels: Labels,
    making: &Making,
    control: &Control,
) -> Result<Projected> {
    let (memory, mut pace, most) = (&control.memory, control.pace(), making.max_degree.unwrap_or(u32::MAX));
    let mut degrees = memory.zeroed::<u32>(items as usize)?;
    pace.each_of(rows.iter(), |[_, item]| degrees[item as usize] += 1)?;
    let kept = rows.iter().filter(|&[_, item]| degrees[item as usize] <= most);
    let of_vertices = Adjacency::of_pairs(kept.clone(), vertices, control)?;
    let of_items = Adjacency::of_pairs(kept.map(|[vertex, item]| [item, vertex]), items, control)?;
    let items = Items::new(of_vertices, degrees.into_vec(), labels, control)?;

    let left_out = items.degrees.iter().filter(|&&degree| degree > most).count();
    let mut notes = vec![format!("tied through {} of the second mode", items.degrees.len() - left_out)];
    if left_out > 0 {
        let (rows, popular) = (rows.len() - of_items.arc_count(), items.most_popular());
        notes.push(format!(
            "left out above `max_degree`: {left_out}, with {rows} rows; the most popular are {popular}"
        ));
    }
    items.require_few_edges(making, rows.len() as u64)?;
    drop(rows);
    let advice = format!(
        "the most popular items are {}: raise `min_shared`, or lower `max_degree`",
        items.most_popular()
    );
    let (pairs, weights) = tie(&items.of_vertices, &of_items, making.min_shared.unwrap_or(1), control)
        .map_err(|error| error.advise(&advice))?;
    Ok(Projected { pairs, weights, items, notes })
}

/// Counts, for one vertex at a time, the items that it shares with each later one.
fn tie(
    of_vertices: &Adjacency,
    of_items: &Adjacency,
    least: u32,
    control: &Control,
) -> Result<(Arcs, Buffer<f64>)> {
    let (memory, vertices) = (&control.memory, of_vertices.vertex_count());
    let mut parts =
        memory.collect((0..vertices).step_by(PIECE as usize).map(|first| (first, memory.empty())))?;
    control.share(16 * of_items.arc_count(), parts.iter_mut(), |parts, mut pace| {
        // For each vertex: one more than the last that met it, and how often.
        let (mut met, mut tied) = (memory.zeroed::<[u32; 2]>(vertices as usize)?, memory.empty());
        for (first, edges) in parts {
            for vertex in *first..vertices.min(first.saturating_add(PIECE)) {
                for crowd in of_items.rows(of_vertices.row(vertex)) {
                    let later = &crowd[crowd.partition_point(|&other| other <= vertex)..];
                    for &other in later {
                        let [by, times] = &mut met[other as usize];
                        *times = if std::mem::replace(by, vertex + 1) == vertex + 1 { *times + 1 } else { 1 };
                        if *times == least {
                            tied.push(other)?;
                        }
                    }
                    pace.tick(later.len())?;
                }
                pace.sort_by(&mut tied, &u32::cmp)?;
                edges.extend(tied.iter().map(|&other| [vertex, other, met[other as usize][1]]))?;
                tied.clear();
            }
        }
        Ok(())
    })?;
    let mut weights = memory.with_capacity(parts.iter().map(|(_, edges)| edges.len()).sum())?;
    let mut pairs = Arcs::new(memory);
    for edges in parts.iter_mut().map(|(_, edges)| std::mem::take(edges)) {
        edges.iter().try_for_each(|&[vertex, other, _]| pairs.push([vertex, other]))?;
        weights.extend(edges.iter().map(|&[.., shared]| f64::from(shared)))?;
        control.check_all()?;
    }
    Ok((pairs, weights))
}
