//! Graphs of a known shape and any size, as CSR arrays in which each edge is given once.

use kplex::{Csr, Graph, Symmetry};

pub struct Arrays {
    pub offsets: Vec<u64>,
    pub neighbors: Vec<u32>,
}

impl Arrays {
    pub fn new(vertices: u32, mut row: impl FnMut(u32, &mut Vec<u32>)) -> Self {
        let (mut offsets, mut neighbors) = (vec![0], vec![]);
        for vertex in 0..vertices {
            row(vertex, &mut neighbors);
            offsets.push(neighbors.len() as u64);
        }
        Self { offsets, neighbors }
    }

    pub fn graph(&self) -> Graph {
        Csr::new(&self.offsets, &self.neighbors).symmetry(Symmetry::Either).threads(1).build().unwrap()
    }
}

pub const PLANTED_SIZE: u32 = 24;
pub const PLANTED_EVERY: u32 = 10_000;

/// Each vertex points at ten others, chosen so that degrees follow a power law of exponent 2.5.
/// Among every 10,000 vertices, 24 form a 2-plex: a clique less a perfect matching.
pub fn power_law(edges: u64) -> Arrays {
    let (vertices, mut rng) = ((edges / 10) as u32, fastrand::Rng::with_seed(1));
    Arrays::new(vertices, |vertex, row| {
        for _ in 0..10 {
            let rank = (rng.f64().powi(3) * f64::from(vertices)) as u64;
            // A hub's number says nothing of its degree.
            row.push(((rank * 2_654_435_761 + 5000) % u64::from(vertices)) as u32);
        }
        let place = vertex % PLANTED_EVERY;
        if place < PLANTED_SIZE {
            row.extend(vertex - place..vertex - place % 2);
        }
    })
}

/// An edge list in which each vertex is tied to both ends of three earlier edges.
pub fn triangles(vertices: u32) -> String {
    let (mut edges, mut rng) = (vec![[0, 1]], fastrand::Rng::with_seed(4));
    for vertex in 2..vertices {
        let ends = [(); 3].map(|()| edges[rng.usize(..edges.len())]);
        edges.extend(ends.as_flattened().iter().map(|&end| [vertex, end]));
    }
    edges.iter().map(|[u, v]| format!("{u} {v}\n")).collect()
}

pub fn random(vertices: u32, density: f64) -> Arrays {
    let mut rng = fastrand::Rng::with_seed(2);
    Arrays::new(vertices, |vertex, row| row.extend((0..vertex).filter(|_| rng.f64() < density)))
}

/// Two adjacent hubs, joined to every vertex of some cliques of five.
pub fn hubs_and_cliques(cliques: u32) -> Arrays {
    Arrays::new(2 + 5 * cliques, |vertex, row| {
        row.extend(0..vertex.min(2));
        if vertex >= 2 {
            row.extend(vertex - (vertex - 2) % 5..vertex);
        }
    })
}

/// A clique in which a few vertices each miss two of their own, so it has 3^few maximal 2-plexes.
pub fn nearly_a_clique(vertices: u32, few: u32) -> Arrays {
    Arrays::new(vertices, |vertex, row| {
        let misses_two = vertex < 3 * few && vertex % 3 == 2;
        row.extend(0..if misses_two { vertex - 2 } else { vertex });
    })
}

/// Vertices in a line, each adjacent to those within `reach`, which is then the degeneracy.
pub fn band(vertices: u32, reach: u32) -> Arrays {
    Arrays::new(vertices, |vertex, row| row.extend(vertex.saturating_sub(reach)..vertex))
}

/// A triangle, and leaves that are each joined to all of it. Any two leaves make a 2-plex with it.
pub fn triangle_and_leaves(leaves: u32) -> Arrays {
    Arrays::new(3 + leaves, |vertex, row| row.extend(0..vertex.min(3)))
}
