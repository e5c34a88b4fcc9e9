//! Time and memory on large and awkward graphs, on one thread.

use std::ops::ControlFlow;
use std::time::Duration;

use kplex::{Graph, Query};

use crate::generate::{self, Arrays, PLANTED_EVERY, PLANTED_SIZE};
use crate::heap;
use crate::questions::timed;

pub fn shapes() {
    print_heading();
    with_address_space(2 << 30, || {
        let arrays = generate::nearly_a_clique(2500, 5);
        measure("a clique of 2,500 less 10 edges, in 2 GB", &arrays, query(2000), Some(243));
    });
    for cliques in [10_000, 100_000] {
        let arrays = generate::hubs_and_cliques(cliques);
        measure(&format!("two hubs and {cliques} cliques"), &arrays, query(6), Some(cliques.into()));
    }
    measure("a band of degeneracy 2,000", &generate::band(2200, 2000), query(2002), Some(199));
    let endless = query(40).timeout(Duration::from_secs(1));
    measure("random, degeneracy 2,000, for 1 s", &generate::random(4200, 0.5), endless, None);
    let (arrays, first) = (generate::triangle_and_leaves(100_000), query(5).limit(1_000_000));
    measure("100,000 within two hops, to a million results", &arrays, first, None);
}

pub fn power_laws() {
    print_heading();
    for millions in [10, 100] {
        let arrays = generate::power_law(millions * 1_000_000);
        let planted = 100_000 * millions / u64::from(PLANTED_EVERY);
        let graph = measure(&format!("power law, {millions} million"), &arrays, query(12), Some(planted));
        let mut firsts = vec![];
        let answer = graph.enumerate(&query(12), |plex| {
            assert!(plex.iter().copied().eq(plex[0]..plex[0] + PLANTED_SIZE), "{plex:?} was not planted");
            firsts.push(u64::from(plex[0]));
            ControlFlow::Continue(())
        });
        answer.unwrap().whole().unwrap();
        firsts.sort();
        assert!(firsts.into_iter().eq((0..planted).map(|i| i * u64::from(PLANTED_EVERY))));
    }
}

fn query(min_size: u32) -> Query {
    Query::new(2, min_size).unwrap().threads(1).timeout(Duration::from_secs(300))
}

fn print_heading() {
    println!("k is 2. Memory is the heap's peak beyond the caller's arrays. A + marks a search cut off.\n");
    println!(
        "| graph | edges | results | build s | first query s | second query s | peak MB | bytes an edge | second query MB |"
    );
    println!("|---|--:|--:|--:|--:|--:|--:|--:|--:|");
}

/// The second query finds the graph ordered, so its memory is what one thread needs.
fn measure(name: &str, arrays: &Arrays, query: Query, expected: Option<u64>) -> Graph {
    let count = |graph: &Graph| timed(|| graph.count(&query).unwrap().into_parts());
    let ((((results, cutoff), first), graph, build), peak) = heap::peak_during(|| {
        let (graph, build) = timed(|| arrays.graph());
        (count(&graph), graph, build)
    });
    let ((_, second), second_peak) = heap::peak_during(|| count(&graph));
    assert!(cutoff.is_some() || expected == Some(results), "{name}: {results} results");
    println!(
        "| {name} | {} | {results}{} | {build:.3} | {first:.3} | {second:.3} | {:.1} | {:.1} | {:.1} |",
        graph.edge_count(),
        if cutoff.is_some() { "+" } else { "" },
        peak as f64 / 1e6,
        peak as f64 / graph.edge_count() as f64,
        second_peak as f64 / 1e6,
    );
    graph
}

fn with_address_space(bytes: libc::rlim_t, body: impl FnOnce()) {
    let mut before = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the pointer is to a live `rlimit`.
    assert_eq!(unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut before) }, 0);
    // SAFETY: as above.
    let set = |limit| assert_eq!(unsafe { libc::setrlimit(libc::RLIMIT_AS, &limit) }, 0);
    set(libc::rlimit { rlim_cur: bytes, ..before });
    body();
    set(before);
}
