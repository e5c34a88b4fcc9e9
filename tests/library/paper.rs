//! The paper's algorithm, as a second opinion where brute force cannot go.

use kplex::Algorithm;

use crate::brute::Dense;
use crate::expected::{digest, load, rows};
use crate::support::*;

#[test]
fn both_algorithms_agree_on_larger_random_graphs() {
    let mut rng = fastrand::Rng::with_seed(6);
    for (n, density, k, q) in [
        (140, 0.5, 1, 8),
        (90, 0.5, 2, 9),
        (700, 0.03, 2, 4),
        (100, 0.25, 3, 8),
        (40, 0.5, 4, 11),
        (28, 0.6, 5, 13),
        (26, 0.75, 7, 18),
    ] {
        let (graph, query) = (graph(&Dense::random(n, density, &mut rng)), query(k, q).threads(3));
        let (auto, paper) =
            (sorted_plexes(&graph, &query), sorted_plexes(&graph, &query.algorithm(Algorithm::Paper)));
        assert!(
            !auto.is_empty() && auto == paper,
            "{n} vertices: {} and {} results",
            auto.len(),
            paper.len()
        );
    }
}

#[test]
fn the_quickest_rows() {
    let Some(data) = data_folder("the_quickest_rows") else { return };
    let mut rows = rows(&data);
    rows.retain(|row| row.digest.is_some() && row.sketch_seconds.is_some_and(|seconds| seconds < 0.02));
    assert!(rows.len() > 5);
    for row in rows {
        let found = digest(&load(&data, &row.graph), &query(row.k, row.q).algorithm(Algorithm::Paper));
        assert_eq!(found, (row.count, row.digest.unwrap()), "{} {}/{}", row.graph, row.k, row.q);
    }
}
