//! The sets that the search lists, against brute force.

use kplex::InstructionSet;

use crate::brute::{Dense, Sets};
use crate::support::*;

/// On every back end, and on each of the numbers of threads.
fn assert_finds(dense: &Dense, k: usize, q: usize, threads: &[usize], expected: &Sets) {
    let graph = graph(dense);
    for instructions in InstructionSet::available() {
        for &threads in threads {
            let query = query(k, q).instruction_set(instructions).threads(threads);
            let case = format!("{graph:?}, k = {k}, q = {q}, {instructions}, {threads} threads");
            assert!(sorted_plexes(&graph, &query) == *expected, "{case}");
            assert_eq!(count(&graph, &query), expected.len() as u64, "{case}");
        }
    }
}

#[test]
fn random_graphs_of_all_densities() {
    announce(&format!("back ends under test: {:?}", InstructionSet::available().collect::<Vec<_>>()));
    let mut rng = fastrand::Rng::with_seed(2);
    for round in 0..500 {
        let k = 1 + round % 5;
        let (dense, q) = (Dense::any(k, &mut rng), 2 * k - 1 + rng.usize(..3) * rng.usize(..3));
        assert_finds(&dense, k, q, &[1, 2, 8], &dense.maximal_plexes(k, q));
    }
}

const WIDTHS: [usize; 12] = [63, 64, 65, 127, 128, 129, 255, 256, 257, 511, 512, 513];

/// Two hubs put every vertex within reach of every seed, so the first seeds are n wide.
#[test]
fn sparse_seeds_at_each_width_boundary() {
    let mut rng = fastrand::Rng::with_seed(3);
    for (n, k) in WIDTHS.map(|n| (n, 2)).into_iter().chain([(64, 3), (65, 3)]) {
        let dense = Dense::new(n, |u, _| u < 2 || rng.usize(..n) < 5);
        assert_finds(&dense, k, 2 * k - 1, &[1, 8], &dense.maximal_plexes(k, 2 * k - 1));
    }
}

/// A vertex that is adjacent to all others is in every maximal plex, and changes nothing else.
#[test]
fn dense_seeds_at_each_width_boundary() {
    let mut rng = fastrand::Rng::with_seed(4);
    for (i, n) in WIDTHS.into_iter().chain([1023, 1024, 1025, 1100]).enumerate() {
        let (k, small) = (1 + i % 5, Dense::random(14, 0.55, &mut rng));
        let mut role: Vec<usize> = (0..n).collect();
        rng.shuffle(&mut role);
        let dense = Dense::new(n, |u, v| role[u].max(role[v]) >= 14 || small.0[role[u]][role[v]]);
        let widen = |plex: &Vec<u32>| {
            dense
                .vertices()
                .filter(|&v| role[v as usize] >= 14 || plex.contains(&(role[v as usize] as u32)))
                .collect()
        };
        let mut expected: Sets = small.maximal_plexes(k, 2).iter().map(widen).collect();
        expected.sort();
        assert_finds(&dense, k, n - 12, &[2], &expected);
    }
}

/// Among s mutual strangers a k-plex takes any k, so there are "s choose k" results.
#[test]
fn the_largest_k() {
    for (k, strangers, results) in [(64, 66, 2145), (200, 202, 20301)] {
        let graph = graph(&Dense::new(strangers + k, |_, v| v >= strangers));
        assert_eq!(count(&graph, &query(k, 2 * k)), results);
    }
}

#[test]
fn an_earlier_query_does_not_change_a_later_one() {
    let mut rng = fastrand::Rng::with_seed(5);
    for _ in 0..60 {
        let dense = Dense::any(3, &mut rng);
        let reused = graph(&dense);
        for _ in 0..6 {
            let k = rng.usize(1..4);
            let query = query(k, 2 * k - 1 + rng.usize(..6)).threads(1);
            // Not even the order changes.
            let [mut first, mut second] = [vec![], vec![]];
            for_each_plex(&reused, &query, |plex| first.push(plex.to_vec()));
            for_each_plex(&graph(&dense), &query, |plex| second.push(plex.to_vec()));
            assert_eq!(first, second);
        }
    }
}
