//! Each question and each restriction against its definition, for k = 1 to 4 and every q.

use std::cmp::Reverse;
use std::collections::BTreeSet;
use std::time::Duration;

use kplex::{Algorithm, Answer, Cancel, Cutoff, Graph, InstructionSet, Progress, Query, Verdict};

use crate::brute::{Dense, Sets};
use crate::support::*;

struct Case {
    dense: Dense,
    graph: Graph,
    k: usize,
    q: usize,
    query: Query,
    /// Largest first, then by members.
    plexes: Sets,
}

fn in_order(mut sets: Sets) -> Sets {
    sets.sort_by_key(|set| (Reverse(set.len()), set.clone()));
    sets
}

/// The parts of `0..n` that `linked` joins.
fn components(n: usize, linked: impl Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
    let (mut unseen, mut components): (Vec<usize>, _) = ((0..n).collect(), vec![]);
    while let Some(first) = unseen.pop() {
        let (mut component, mut next) = (vec![first], 0);
        while let Some(&a) = component.get(next) {
            component.extend(unseen.extract_if(.., |&mut b| linked(a, b)));
            next += 1;
        }
        components.push(component);
    }
    components
}

/// Random graphs with every q, each under a random mix of restrictions.
fn for_each_case(seed: u64, graphs: usize, mut test: impl FnMut(&Case, &mut fastrand::Rng)) {
    let mut rng = fastrand::Rng::with_seed(seed);
    for round in 0..graphs {
        let k = 1 + round % 4;
        let dense = Dense::random(rng.usize(..15), rng.f64(), &mut rng);
        let all = in_order(dense.maximal_plexes(k, 1));
        for q in 1..=all.first().map_or(0, Vec::len) + 1 {
            let (connected, max_size) = (rng.bool(), (rng.u8(..3) == 0).then(|| q + rng.usize(..3)));
            let required: Vec<u32> = dense.vertices().filter(|_| rng.u8(..14) == 0).collect();
            let mut plexes = all.clone();
            plexes.retain(|plex| {
                (q..=max_size.unwrap_or(usize::MAX)).contains(&plex.len())
                    && required.iter().all(|vertex| plex.contains(vertex))
                    && (!connected || dense.is_connected(plex))
            });
            let query = query(k, q)
                .connected(connected)
                .max_size(max_size.map(|size| size as u32))
                .containing(required)
                .algorithm(if rng.u8(..5) == 0 { Algorithm::Paper } else { Algorithm::Auto })
                .instruction_set(InstructionSet::available().cycle().nth(rng.usize(..12)).unwrap())
                .threads([1, 1, 3][round % 3]);
            test(&Case { dense: dense.clone(), graph: graph(&dense), k, q, query, plexes }, &mut rng);
        }
    }
}

fn to_vecs(sets: kplex::Result<Answer<kplex::Sets>>) -> Sets {
    sets.unwrap().whole().unwrap().iter().map(Vec::from).collect()
}

#[test]
fn listing_counting_sizes_and_vertices() {
    for_each_case(21, 500, |Case { dense, graph, query, plexes, .. }, rng| {
        let (mut listed, mut first) = (vec![], vec![]);
        for_each_plex(graph, &query.clone().sorted(true), |plex| listed.push(plex.to_vec()));
        assert_eq!(listed, *plexes, "{query:?}");
        let limit = rng.usize(1..5);
        let mut cursor = graph.cursor(&query.clone().sorted(true).limit(limit as u64)).unwrap();
        while let kplex::Next::Batch(batch) = cursor.next(Duration::MAX).unwrap() {
            first.extend(batch.iter().map(Vec::from));
        }
        assert_eq!(first, plexes[..limit.min(plexes.len())]);
        assert_eq!(count(graph, query), plexes.len() as u64);

        let of_size = |size| plexes.iter().filter(|plex| plex.len() == size).count() as u64;
        let sizes: Vec<u64> = (0..plexes.first().map_or(0, |plex| plex.len() + 1)).map(of_size).collect();
        assert_eq!(graph.sizes(query).unwrap(), Answer::Whole(sizes));

        let counts = graph.vertex_counts(query).unwrap().whole().unwrap();
        for vertex in dense.vertices() {
            let holding: Vec<_> = plexes.iter().filter(|plex| plex.contains(&vertex)).collect();
            assert_eq!(counts.plexes[vertex as usize], holding.len() as u64);
            assert_eq!(
                counts.largest[vertex as usize] as usize,
                holding.first().map_or(0, |plex| plex.len())
            );
        }
    });
}

#[test]
fn the_largest() {
    for_each_case(22, 400, |Case { graph, query, plexes, .. }, rng| {
        let top = [1, 1, 2, 7, usize::MAX][rng.usize(..5)];
        let expected = &plexes[..top.min(plexes.len())];
        assert_eq!(to_vecs(graph.largest(&query.clone().sorted(true), top)), expected, "{query:?}");
        let found = to_vecs(graph.largest(query, top));
        assert!(found.iter().map(Vec::len).eq(expected.iter().map(Vec::len)), "{query:?}");
        assert!(
            found.iter().all(|plex| plexes.contains(plex)) && found.windows(2).all(|pair| pair[0] != pair[1])
        );
    });
}

fn percolate(plexes: &Sets, overlap: usize) -> Sets {
    let linked =
        |a: usize, b: usize| plexes[a].iter().filter(|vertex| plexes[b].contains(vertex)).count() >= overlap;
    let union = |group: Vec<usize>| {
        group.iter().flat_map(|&i| plexes[i].clone()).collect::<BTreeSet<_>>().into_iter().collect()
    };
    in_order(components(plexes.len(), linked).into_iter().map(union).collect())
}

#[test]
fn communities() {
    for_each_case(23, 300, |Case { graph, q, query, plexes, .. }, rng| {
        let overlap = rng.bool().then(|| rng.u32(1..8));
        let expected = percolate(plexes, overlap.map_or((q - 1).max(1), |overlap| overlap as usize));
        assert_eq!(to_vecs(graph.communities(query, overlap)), expected);
        let is_inner = |i: usize| {
            expected[..i].iter().any(|other| expected[i].iter().all(|vertex| other.contains(vertex)))
        };
        let outermost = (0..expected.len()).filter(|&i| !is_inner(i)).map(|i| &expected[i]);
        assert!(to_vecs(graph.communities(&query.clone().outermost(true), overlap)).iter().eq(outermost));
    });
    // Enough plexes in enough groups that they are split, and not only compared.
    let mut rng = fastrand::Rng::with_seed(24);
    for (density, k, q, overlap) in
        [(0.3, 1, 4, 3), (0.5, 1, 5, 4), (0.25, 2, 5, 4), (0.35, 2, 6, 5), (0.35, 2, 6, 4), (0.3, 3, 8, 6)]
    {
        let graph = graph(&Dense::random(50, density, &mut rng));
        let expected = percolate(&sorted_plexes(&graph, &query(k, q)), overlap);
        assert_eq!(to_vecs(graph.communities(&query(k, q), Some(overlap as u32))), expected);
    }
    // Vertices that every plex has, so many that the overlap is counted in more digits.
    for common in [20, 300] {
        let small = Dense::random(40, 0.42, &mut rng);
        let graph = graph(&Dense::new(40 + common, |u, v| v >= 40 || small.0[u][v]));
        let expected = percolate(&sorted_plexes(&graph, &query(1, common + 5)), common + 4);
        assert!(expected.len() > 1, "{} communities", expected.len());
        assert!(to_vecs(graph.communities(&query(1, common + 5), None)) == expected);
    }
}

#[test]
fn pairs() {
    for_each_case(29, 200, |Case { dense, graph, query, plexes, .. }, _| {
        let both = |u, v| plexes.iter().filter(|plex| plex.contains(&u) && plex.contains(&v)).count() as u64;
        let all = dense
            .vertices()
            .flat_map(|u| dense.vertices().filter(move |&v| v > u).map(move |v| ((u, v), both(u, v))));
        let found = graph.pairs(query).unwrap().whole().unwrap();
        assert!(
            found.first.into_iter().zip(found.second).zip(found.plexes).eq(all.filter(|pair| pair.1 > 0))
        );
    });
    let many = graph(&triples(9)).pairs(&query(1, 3).threads(3)).unwrap().whole().unwrap();
    assert_eq!(many.plexes, [3u64.pow(7); 27 * 24 / 2]);
}

#[test]
fn verdicts() {
    for_each_case(25, 200, |&Case { ref dense, ref graph, k, ref query, ref plexes, .. }, rng| {
        let share = rng.f64();
        let mut sets: Sets =
            (0..20).map(|_| dense.vertices().filter(|_| rng.f64() < share).collect()).collect();
        sets.extend(plexes.iter().cloned());
        let judge = |set: &Vec<u32>| {
            let degree = |u: u32| set.iter().filter(|&&v| dense.0[u as usize][v as usize]).count();
            let joins =
                |&vertex: &u32| !set.contains(&vertex) && dense.is_plex(&[set, &[vertex][..]].concat(), k);
            match set.iter().find(|&&member| degree(member) + k < set.len()) {
                Some(&member) => Verdict::NotAPlex(member),
                None => dense.vertices().find(joins).map_or(Verdict::Maximal, Verdict::Extendable),
            }
        };
        let expected = sets.iter().map(judge).collect();
        sets.iter_mut().for_each(|set| rng.shuffle(set));
        assert_eq!(graph.check(query, &sets).unwrap(), Answer::Whole(expected));
    });
}

#[test]
fn shards_are_disjoint_whole_and_the_same_however_they_are_searched() {
    for_each_case(26, 150, |Case { graph, query, plexes, .. }, rng| {
        let (shards, mut all) = (rng.u32(1..6), vec![]);
        for index in 0..shards {
            let query = query.clone().shard(index, shards);
            let part = sorted_plexes(graph, &query);
            let otherwise =
                query.algorithm(Algorithm::Auto).instruction_set(InstructionSet::Portable).threads(2);
            assert_eq!(sorted_plexes(graph, &otherwise), part);
            assert_eq!(count(graph, &otherwise), part.len() as u64);
            all.extend(part);
        }
        assert_eq!(in_order(all), *plexes);
    });
}

/// Too large for brute force.
#[test]
fn restrictions_equal_filtering_on_a_larger_graph() {
    let mut rng = fastrand::Rng::with_seed(27);
    let graph =
        graph(&Dense::new(700, |u, v| rng.f64() < if u / 20 == v / 20 { 0.6 } else { 0.4 / (u + 1) as f64 }));
    for (k, q) in [(1, 3), (2, 5), (3, 8)] {
        let all = sorted_plexes(&graph, &query(k, q));
        for _ in 0..30 {
            let plex = &all[rng.usize(..all.len())];
            let required: Vec<u32> = (0..rng.usize(1..4)).map(|_| plex[rng.usize(..plex.len())]).collect();
            let holding = all.iter().filter(|plex| required.iter().all(|vertex| plex.contains(vertex)));
            assert!(sorted_plexes(&graph, &query(k, q).containing(&*required)).iter().eq(holding));
        }
        assert_eq!(
            (0..7).map(|index| count(&graph, &query(k, q).shard(index, 7))).sum::<u64>(),
            all.len() as u64
        );
        assert_eq!(to_vecs(graph.largest(&query(k, 1).sorted(true), 50)), in_order(all)[..50]);
    }
}

#[test]
fn progress_rises_and_is_1_only_at_the_end() {
    let progress = Progress::new();
    let found = count(&graph(&triples(8)), &query(1, 3).progress(&progress));
    assert_eq!((progress.fraction(), progress.found()), (1.0, found));

    let (wide, mut last) = (graph(&Dense::random(300, 0.5, &mut fastrand::Rng::with_seed(28))), 0.0);
    let mut fractions = BTreeSet::new();
    for_each_plex(&wide, &query(1, 3).threads(1).progress(&progress), |_| {
        assert!((last..1.0).contains(&progress.fraction()) && progress.found() > 0);
        last = progress.fraction();
        fractions.insert(last.to_bits());
    });
    assert!(fractions.len() > 5);
}

#[test]
fn an_estimate_is_near_a_count_that_cannot_be_run() {
    let estimate = graph(&triples(25)).estimate(&query(1, 3)).unwrap().whole().unwrap();
    let (count, truth) = (estimate.count, 3f64.powi(25));
    assert!(
        count.low <= count.likely
            && count.likely <= count.high
            && (0.2..5.0).contains(&(count.likely / truth)),
        "{count:?}"
    );
}

#[test]
fn every_question_can_be_cancelled() {
    let (graph, cancel) = (graph(&triples(40)), Cancel::new());
    let query = query(1, 3).cancel(&cancel);
    let sizes = graph.start_sizes(&query).unwrap();
    let vertices = graph.start_vertex_counts(&query).unwrap();
    let largest = graph.start_largest(&query.clone().sorted(true), 3).unwrap();
    let communities = graph.start_communities(&query, None).unwrap();
    let pairs = graph.start_pairs(&query).unwrap();
    let for_each = graph.start_largest_for_each(&query.clone().sorted(true), &[0, 1], 3).unwrap();
    assert!(!sizes.wait(Duration::from_millis(20)));
    cancel.request();
    let endings = [
        sizes.finish().unwrap().into_parts().1,
        vertices.finish().unwrap().into_parts().1,
        largest.finish().unwrap().into_parts().1,
        communities.finish().unwrap().into_parts().1,
        pairs.finish().unwrap().into_parts().1,
        for_each.finish().unwrap().into_parts().1,
        graph.groups(&query, None).unwrap().into_parts().1,
        graph.start_check(&query, [[0, 3]]).unwrap().finish().unwrap().into_parts().1,
    ];
    assert_eq!(endings, [Some(Cutoff::Cancelled); 8]);
    assert_eq!(graph.estimate(&query).unwrap_err().kind(), kplex::ErrorKind::CutOff(Cutoff::Cancelled));
}
