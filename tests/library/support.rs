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

/// Says why a test does not run. With `KPLEX_NO_SKIP`, that fails it.
pub fn skip(test: &str, reason: &str) {
    let may_skip = std::env::var_os("KPLEX_NO_SKIP").is_none_or(|value| value.is_empty());
    assert!(may_skip, "KPLEX_NO_SKIP is set, but {reason}");
    announce(&format!("SKIPPED {test}: {reason}"));
}

/// The folder of real graphs. Without it, the test is skipped.
pub fn data_folder(test: &str) -> Option<PathBuf> {
    let default = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("../shared/data");
    let folder = std::env::var_os("KPLEX_DATA").map_or_else(default, PathBuf::from);
    if !folder.is_dir() {
        skip(test, &format!("there is no {} (set KPLEX_DATA)", folder.display()));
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
