//! Shapes on which a careless search takes hours or gigabytes. Each has a known answer, and a bound
//! on the nodes that it may take, which is 2 to 14 times what it needs.

use std::time::Duration;

use kplex::{Answer, Graph, Query, Stats};

use crate::brute::Dense;
use crate::support::*;

/// Runs a test whose searches, of the queries that it passes through `counted`, take at most so many seeds and nodes.
fn within(most: u64, test: impl FnOnce(&dyn Fn(Query) -> Query)) {
    let stats = Stats::new();
    // Counts arrive when a search ends, so one that would take hours is ended, and fails as partial.
    test(&|query| query.threads(2).stats(&stats).timeout(Duration::from_secs(300)));
    let report = stats.to_string();
    let is_work =
        |name: &str| name == "seeds" || name.starts_with("nodes ") || name.starts_with("kernel nodes in ");
    let counts = report.lines().map(|line| line.split_once(": ").unwrap());
    let work: u64 =
        counts.filter(|(name, _)| is_work(name)).map(|(_, count)| count.parse::<u64>().unwrap()).sum();
    assert!((1..=most).contains(&work), "{work} seeds and nodes, where the bound is {most}:\n{report}");
}

fn star(leaves: u32) -> Graph {
    let offsets: Vec<usize> =
        [0].into_iter().chain((0..=leaves).map(|leaf| (leaves + leaf) as usize)).collect();
    let neighbors: Vec<u32> = (1..=leaves).chain((0..leaves).map(|_| 0)).collect();
    Graph::from_csr(&offsets, &neighbors).unwrap()
}

fn largest_size(graph: &Graph, query: &Query) -> usize {
    graph.largest(query, 1).unwrap().whole().unwrap().iter().next().unwrap().len()
}

#[test]
fn a_star_has_a_plex_for_each_pair_of_leaves() {
    within(20_000_000, |counted| {
        for leaves in [1000, 1023, 1024, 1300, 3000] {
            assert_eq!(count(&star(leaves), &counted(query(2, 3))), u64::from(leaves * (leaves - 1) / 2));
        }
    });
}

#[test]
fn a_star_is_no_harder_from_its_hub() {
    within(20_000_000, |counted| {
        let query = counted(query(3, 4)).containing([0]).limit(5_000_000);
        assert_eq!(
            star(1300).count(&query).unwrap(),
            Answer::Partial(5_000_000, kplex::Cutoff::LimitReached)
        );
    });
}

#[test]
fn a_greatest_size_ends_the_search_around_hubs() {
    within(5_000_000, |counted| {
        let graph = graph(&Dense::new(1500, |u, v| u < 3 || u / 10 == v / 10 && (u + v) % 3 > 0));
        for size in [2, 3] {
            assert_eq!(
                count(&graph, &counted(query(2, 2)).containing([0]).connected(true).max_size(size)),
                0
            );
        }
    });
}

#[test]
fn a_clique_is_one_connected_plex() {
    within(1000, |counted| {
        for (k, q) in [(5, 8), (20, 21), (20, 1)] {
            assert_eq!(count(&graph(&Dense::new(40, |_, _| true)), &counted(query(k, q)).connected(true)), 1);
        }
    });
}

#[test]
fn the_largest_is_found_among_very_many_of_its_size() {
    within(200_000, |counted| {
        assert_eq!(largest_size(&graph(&Dense::new(80, |u, v| u ^ 1 != v)), &counted(query(1, 1))), 40);
        assert_eq!(largest_size(&graph(&triples(40)), &counted(query(1, 1))), 40);
        assert_eq!(largest_size(&star(20_000), &counted(query(5, 1))), 6);
    });
}

#[test]
fn the_first_of_the_largest_is_found_among_very_many() {
    within(2_000_000, |counted| {
        let first =
            |graph: &Graph, k| graph.largest(&counted(query(k, 1)).sorted(true), 2).unwrap().whole().unwrap();
        let mut expected: Vec<u32> = (0..40).map(|triple| 3 * triple).collect();
        let found = first(&graph(&triples(40)), 1);
        assert_eq!(found[0], expected);
        expected[39] += 1;
        assert_eq!(found[1], expected);
        assert!(first(&star(20_000), 5).iter().eq([[0, 1, 2, 3, 4, 5], [0, 1, 2, 3, 4, 6]]));
    });
}

/// Whichever vertex comes first by name, its root holds nearly the whole graph.
#[test]
fn groups_around_hubs() {
    within(40_000_000, |counted| {
        for (hubs, k, sizes) in
            [(1, 2, &[][..]), (2, 2, &[4]), (2, 3, &[5]), (3, 3, &[6]), (8, 3, &[6, 6, 5])]
        {
            let mut builder = kplex::GraphBuilder::new();
            builder.add_edges((0..hubs).flat_map(|hub| (hubs..20_000).map(move |leaf| (hub, leaf)))).unwrap();
            let groups = builder
                .build()
                .unwrap()
                .groups(&counted(Query::for_groups(k).unwrap()).memory_limit(64 << 20), None);
            assert_eq!(
                groups.unwrap().whole().unwrap().iter().map(|group| group.core.len()).collect::<Vec<_>>(),
                sizes
            );
        }
    });
}

/// All its vertices leave the order in one round, so the last ones are no plex.
#[test]
fn the_largest_of_a_large_regular_graph() {
    within(1_000_000, |counted| {
        let mut builder = kplex::GraphBuilder::new();
        builder.add_edges((0..70_000).flat_map(|u| [(u, (u + 1) % 70_000), (u, (u + 3) % 70_000)])).unwrap();
        let graph = builder.build().unwrap();
        for (k, size) in [(1, 2), (2, 4), (3, 5)] {
            assert_eq!(largest_size(&graph, &counted(query(k, 1))), size);
        }
    });
}

#[test]
fn the_largest_ends_at_the_greatest_size() {
    let Some(data) = data_folder("the_largest_ends_at_the_greatest_size") else { return };
    within(200_000, |counted| {
        let graph = crate::expected::load(&data, "wiki-vote");
        assert_eq!(largest_size(&graph, &counted(query(3, 1)).max_size(Some(12))), 12);
    });
}

#[test]
fn the_first_of_a_sorted_list_are_the_largest() {
    let Some(data) = data_folder("the_first_of_a_sorted_list_are_the_largest") else { return };
    within(1_000_000, |counted| {
        let (graph, query, mut first) =
            (crate::expected::load(&data, "facebook"), counted(query(2, 10)).sorted(true), vec![]);
        let listed = graph.enumerate(&query.clone().limit(10), |plex| {
            first.push(plex.to_vec());
            std::ops::ControlFlow::Continue(())
        });
        assert_eq!(listed.unwrap(), Answer::Partial((), kplex::Cutoff::LimitReached));
        assert!(graph.largest(&query, 10).unwrap().whole().unwrap().iter().eq(&first) && first.len() == 10);
    });
}

#[test]
fn an_estimate_needs_little_memory() {
    let Some(data) = data_folder("an_estimate_needs_little_memory") else { return };
    for (name, query) in [("email-enron", query(3, 5)), ("jazz", query(5, 8).connected(true))] {
        let estimate = crate::expected::load(&data, name).estimate(&query.threads(2).memory_limit(32 << 20));
        assert!(estimate.unwrap().whole().unwrap().count.likely > 1e6, "{name}");
    }
}

/// The densest part is random, and the largest plex there takes years to prove. A planted one is far larger.
#[test]
fn an_easy_answer_does_not_wait_for_a_hard_region() {
    let mut rng = fastrand::Rng::with_seed(63);
    let beside = Dense::new(400, |u, v| u >= 300 || v < 300 && rng.f64() < 0.6);
    let around = Dense::new(600, |u, v| u >= 480 || rng.f64() < if v < 480 { 0.6 } else { 0.3 });
    for (graph, size) in [(graph(&beside), 100), (graph(&around), 120)] {
        within(5_000_000, |counted| {
            assert_eq!(largest_size(&graph, &counted(query(3, 1))), size);
            let groups = graph.groups(&counted(query(3, 5)), Some(1)).unwrap().whole().unwrap();
            assert_eq!(groups.iter().next().unwrap().core.len(), size);
        });
    }
}

#[test]
fn a_rest_that_fails_by_itself_is_searched_once() {
    let Some(data) = data_folder("a_rest_that_fails_by_itself_is_searched_once") else { return };
    within(8_000_000, |counted| {
        assert_eq!(count(&crate::expected::load(&data, "keller4"), &counted(query(2, 15))), 56152);
    });
}

#[test]
fn a_rest_that_seldom_fails_is_left_to_the_truth_tables() {
    let johnson: Vec<u8> = (0..=255u8).filter(|word| word.count_ones() == 4).collect();
    let graph = graph(&Dense::new(70, |u, v| (johnson[u] ^ johnson[v]).count_ones() >= 4));
    within(9_000_000, |counted| assert_eq!(count(&graph, &counted(query(2, 10))), 16_047_210));
}

#[test]
fn communities_of_cliques_need_little_memory() {
    let Some(data) = data_folder("communities_of_cliques_need_little_memory") else { return };
    let found =
        crate::expected::load(&data, "facebook").communities(&query(1, 4).memory_limit(200 << 20), None);
    assert_eq!(found.unwrap().whole().unwrap().len(), 54);
}

#[test]
fn large_k() {
    let Some(data) = data_folder("large_k") else { return };
    within(3_000_000, |counted| {
        for row in std::fs::read_to_string(data.join("large-k.tsv")).unwrap().lines().skip(1) {
            let cells: Vec<&str> = row.split('\t').collect();
            let found = largest_size(
                &crate::expected::load(&data, cells[0]),
                &counted(query(cells[1].parse().unwrap(), 1)),
            );
            assert_eq!(found.to_string(), cells[2], "{row}");
        }
        for (name, k, q, expected) in
            [("wiki-vote", 10, 38, 75), ("email-enron", 10, 37, 320), ("facebook", 5, 98, 156)]
        {
            assert_eq!(count(&crate::expected::load(&data, name), &counted(query(k, q))), expected);
        }
    });
}
