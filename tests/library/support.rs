//! What the tests share.

use std::io::Write;
use std::ops::ControlFlow;
use std::path::PathBuf;

use kplex::{Graph, Query};

use crate::brute::{Dense, Sets};

/// Writes past the test runner's capture, so that it is seen when the test passes.
pub fn announce(message: &str) {
    std::io::stderr().write_all(format!("{message}\n").as_bytes()).unwrap();
}

/// The folder of real graphs. A clone has none, so the test is skipped without it, unless `KPLEX_DATA` names one.
pub fn data_folder(test: &str) -> Option<PathBuf> {
    let named = std::env::var_os("KPLEX_DATA").filter(|name| !name.is_empty()).map(PathBuf::from);
    let folder =
        named.clone().unwrap_or_else(|| concat!(env!("CARGO_MANIFEST_DIR"), "/../shared/data").into());
    if !folder.is_dir() {
        assert!(named.is_none(), "KPLEX_DATA names {}, which is no folder", folder.display());
        announce(&format!("SKIPPED {test}: there is no {} (set KPLEX_DATA)", folder.display()));
        return None;
    }
    Some(folder)
}

pub fn graph(dense: &Dense) -> Graph {
    let (offsets, neighbors) = dense.csr();
    Graph::from_csr(&offsets, &neighbors).unwrap()
}

pub fn query(k: usize, q: usize) -> Query {
    Query::new(k as u32, q as u32).unwrap()
}

pub fn for_each_plex(graph: &Graph, query: &Query, mut visit: impl FnMut(&[u32])) {
    let answer = graph.enumerate(query, |plex| {
        visit(plex);
        ControlFlow::Continue(())
    });
    answer.unwrap().whole().unwrap();
}

pub fn sorted_plexes(graph: &Graph, query: &Query) -> Sets {
    let mut plexes = vec![];
    for_each_plex(graph, query, |plex| plexes.push(plex.to_vec()));
    plexes.sort();
    plexes
}

pub fn count(graph: &Graph, query: &Query) -> u64 {
    graph.count(query).unwrap().whole().unwrap()
}

/// Triples of strangers, with every other pair adjacent: 3^triples maximal cliques.
pub fn triples(triples: usize) -> Dense {
    Dense::new(3 * triples, |u, v| u / 3 != v / 3)
}
