//! Groups, the largest plexes and communities against brute force, with thresholds at which small graphs take every way.

use std::collections::BTreeSet;
use std::time::Duration;

use crate::search::tests::brute::{self, Dense};
use crate::search::tests::graph;
use crate::search::{Event, Tuning};
use crate::{InstructionSet, Query, Stats};

/// Keys for the vertices, which are all integers or all not, and the vertices in the order of those.
fn keys(dense: &Dense, rng: &mut fastrand::Rng) -> (Vec<String>, Vec<u32>) {
    let (mut sorted, prefix): (Vec<u32>, _) = (dense.vertices().collect(), ["", "v1"][rng.usize(..2)]);
    rng.shuffle(&mut sorted);
    let (mut keys, first) =
        (vec![String::new(); sorted.len()], if prefix.is_empty() { -5 } else { rng.i32(100..900) });
    (first..).zip(&sorted).for_each(|(number, &vertex)| keys[vertex as usize] = format!("{prefix}{number}"));
    (keys, sorted)
}

/// Thresholds at which small graphs take each way to break a tie.
fn any_way_to_break_ties(rng: &mut fastrand::Rng) -> Tuning {
    Tuning {
        kernel_width: [0, 8, 512, 512][rng.usize(..4)],
        matrix_bits: rng.usize(..200),
        dense_reach: [0, 16][rng.usize(..2)],
        slice: 1,
        narrow_root: [0, 64][rng.usize(..2)],
        few_ties: [1, 1, 3, 1024][rng.usize(..4)],
        needy_k: [2, 3, 99][rng.usize(..3)],
        needy_width: rng.usize(..3),
        interlude: Duration::from_millis(rng.u64(..2)),
        scarce: [1, 16][rng.usize(..2)],
        first_turn: [0, 0, 1 << 30][rng.usize(..3)],
        ..Tuning::default()
    }
}

/// By census or by sweep, with ties listed or whittled down, and with roots split, thinned or whole.
#[test]
fn each_core_is_the_first_by_name_of_the_largest_free_plexes() {
    let (mut rng, stats, mut cores) = (fastrand::Rng::with_seed(16), Stats::new(), 0);
    for round in 0..2400 {
        let (k, is_small) = if round % 6 == 0 { (3, false) } else { (1 + round % 4, rng.bool()) };
        let dense = match is_small {
            _ if round % 6 == 0 => Dense::random(22, 0.33, &mut rng),
            true => Dense::random(rng.usize(..14), rng.f64().powi(2), &mut rng),
            false => Dense::any(k, &mut rng),
        };
        let (q, connected) = (if is_small { rng.usize(1..2 * k) } else { 2 * k - 1 }, rng.bool());
        let required: Vec<u32> = dense.vertices().filter(|_| rng.u8(..40) == 0).collect();
        let (keys, _) = keys(&dense, &mut rng);
        let digests = |plex: &[u32]| {
            let digest = |&vertex: &u32| twox_hash::XxHash3_64::oneshot(keys[vertex as usize].as_bytes());
            plex.iter().map(digest).collect::<BTreeSet<_>>()
        };

        let (mut free, mut expected): (Vec<u32>, brute::Sets) = (dense.vertices().collect(), vec![]);
        let least = q.max(required.len() + 1).max(if connected { k } else { 0 });
        loop {
            let part = Dense::new(free.len(), |u, v| dense.0[free[u] as usize][free[v] as usize]);
            let plexes = part.maximal_plexes(k, least).into_iter();
            let first = plexes
                .map(|plex| plex.iter().map(|&at| free[at as usize]).collect::<Vec<_>>())
                .filter(|plex| required.iter().all(|vertex| plex.contains(vertex)))
                .filter(|plex| !connected || dense.is_connected(plex))
                .min_by_key(|plex| (std::cmp::Reverse(plex.len()), digests(plex)));
            let Some(core) = first else { break };
            free.retain(|vertex| !core.contains(vertex) || required.contains(vertex));
            expected.push(core);
        }

        let graph = graph(&dense).with_keys(&keys).unwrap();
        let query = Query::new(k as u32, q as u32).unwrap().containing(required).connected(connected);
        for threads in [1, 1, 2] {
            let tuning = any_way_to_break_ties(&mut rng);
            let query = Query { tuning, ..query.clone() }.threads(threads).stats(&stats);
            let query = query.instruction_set(InstructionSet::available().cycle().nth(round % 7).unwrap());
            let found = graph.groups(&query, None).unwrap().whole().unwrap();
            assert_eq!(
                found.iter().map(|group| group.core).collect::<Vec<_>>(),
                expected,
                "round {round}, {tuning:?}"
            );
        }
        cores += expected.len();
    }
    let seen = [Event::SparseRoot, Event::SplitRoot, Event::Whittled, Event::NeedsNode]
        .map(|event| stats.count(event));
    assert!(cores > 3000 && seen.iter().all(|&times| times > 100), "{cores} cores, {seen:?}");
}

#[test]
fn the_largest_that_tie_are_the_first_by_name() {
    let (mut rng, mut crowded) = (fastrand::Rng::with_seed(17), 0);
    for round in 0..900 {
        let k = 1 + round % 4;
        let (dense, q) = match round % 3 {
            0 => (Dense::new(rng.usize(..15), |u, v| u / (k + 1) != v / (k + 1)), 1),
            1 => (Dense::random(rng.usize(..14), rng.f64().powi(2), &mut rng), rng.usize(1..2 * k)),
            _ => (Dense::any(k, &mut rng), 2 * k - 1),
        };
        let ((keys, sorted), top, connected) = (keys(&dense, &mut rng), rng.usize(1..5), rng.bool());
        let (required, max_size): (Vec<u32>, _) =
            (dense.vertices().filter(|_| rng.u8(..30) == 0).collect(), q + [2, 99, 99][rng.usize(..3)]);
        let mut expected = dense.maximal_plexes(k, q);
        expected.retain(|plex| required.iter().all(|vertex| plex.contains(vertex)) && plex.len() <= max_size);
        expected.retain(|plex| !connected || dense.is_connected(plex));
        let lacks = |plex: &Vec<u32>| sorted.iter().map(|vertex| !plex.contains(vertex)).collect::<Vec<_>>();
        expected.sort_by_key(|plex| (std::cmp::Reverse(plex.len()), lacks(plex)));
        expected.truncate(top);

        let query = Query::new(k as u32, q as u32).unwrap().containing(required).connected(connected);
        let query = query.max_size(max_size as u32).sorted(true).threads(1 + round % 2);
        let query = Query { tuning: Tuning { few_ties: 0, ..any_way_to_break_ties(&mut rng) }, ..query };
        let (graph, stats) = (graph(&dense).with_keys(&keys).unwrap(), Stats::new());
        let found = graph.largest(&query.stats(&stats), top).unwrap().whole().unwrap();
        assert_eq!(found.iter().collect::<Vec<_>>(), expected, "round {round}");
        crowded += usize::from(stats.count(Event::Whittled) > 0);
    }
    assert!(crowded > 100, "only {crowded} ties were whittled down");
}

fn largest_size(dense: &Dense, k: usize) -> usize {
    (1..=dense.0.len()).rev().find(|&q| !dense.maximal_plexes(k, q).is_empty()).unwrap_or(0)
}

/// The first guess is poor, so the probes, the tabu search and the search itself have the rest to find.
#[test]
fn the_largest_is_within_its_bounds_at_any_time_and_proven_in_the_end() {
    let (mut rng, stats, mut unproven) = (fastrand::Rng::with_seed(19), Stats::new(), 0);
    for round in 0..400 {
        let k = 1 + round % 4;
        let dense = Dense::random(rng.usize(24 - 2 * k..30 - 3 * k), 0.25 + 0.5 * rng.f64(), &mut rng);
        let (size, graph) = (largest_size(&dense, k), graph(&dense));
        let tuning = Tuning { climbing: 0, interlude: Duration::ZERO, ..any_way_to_break_ties(&mut rng) };
        let query =
            Query { tuning, ..Query::new(k as u32, 1).unwrap() }.threads(1 + round % 3 / 2).stats(&stats);
        assert_eq!(graph.largest(&query, 1).unwrap().whole().unwrap()[0].len(), size, "round {round}");
        for micros in [0, rng.u64(..500), 1 << 40] {
            let best =
                graph.largest_within(&query, 1, Duration::from_micros(micros)).unwrap().whole().unwrap();
            let (plex, most) = (&best.found[0], best.upper_bounds[0] as usize);
            let grown = |vertex| [plex, &[vertex][..]].concat();
            let mut others = dense.vertices().filter(|vertex| !plex.contains(vertex));
            assert!(dense.is_plex(plex, k) && !others.any(|other| dense.is_plex(&grown(other), k)));
            assert!(most >= size && (micros < 500 || most == plex.len()), "round {round}: {best:?}");
            unproven += usize::from(most > plex.len());
        }
    }
    let seen = [Event::Probe, Event::TabuGain, Event::NeedsNode].map(|event| stats.count(event));
    assert!(unproven > 100 && seen.iter().all(|&times| times > 0), "{unproven} unproven, {seen:?}");
}

#[test]
fn each_group_against_the_clock_is_within_its_bound() {
    let (mut rng, mut unproven) = (fastrand::Rng::with_seed(20), 0);
    for round in 0..200 {
        let k = 1 + round % 3;
        let dense = Dense::random(rng.usize(16..22), 0.5 + 0.3 * rng.f64(), &mut rng);
        let tuning = Tuning { climbing: 0, ..any_way_to_break_ties(&mut rng) };
        let (graph, query) = (graph(&dense), Query { tuning, ..Query::for_groups(k as u32).unwrap() });
        for micros in [0, rng.u64(..2000), 1 << 40] {
            let answer = graph.groups_within(&query, None, Duration::from_micros(micros)).unwrap();
            let ((best, cutoff), mut free) = (answer.into_parts(), Vec::from_iter(dense.vertices()));
            assert_eq!(best.found.len(), best.upper_bounds.len());
            for (group, &most) in best.found.iter().zip(&best.upper_bounds) {
                let part = Dense::new(free.len(), |u, v| dense.0[free[u] as usize][free[v] as usize]);
                assert!(part.maximal_plexes(k, most as usize + 1).is_empty(), "round {round}: {best:?}");
                assert!(
                    dense.is_plex(group.core, k) && group.core.iter().all(|member| free.contains(member))
                );
                free.retain(|vertex| !group.core.contains(vertex));
                unproven += usize::from(most as usize > group.core.len());
            }
            assert!(cutoff.is_none() || best.found.is_empty());
            if micros > 2000 {
                assert_eq!(best.found, graph.groups(&query, None).unwrap().whole().unwrap());
                assert!(best.found.iter().map(|group| group.core.len() as u32).eq(best.upper_bounds));
            }
        }
    }
    assert!(unproven > 50, "only {unproven} groups were not proven");
}

#[test]
fn joining_faces_equals_clique_percolation() {
    let (mut rng, stats) = (fastrand::Rng::with_seed(21), Stats::new());
    for round in 0..600 {
        let (q, dense) = (2 + round % 4, Dense::random(rng.usize(..28), 0.1 + 0.6 * rng.f64(), &mut rng));
        let mut joined: Vec<brute::Sets> = vec![];
        for clique in dense.maximal_plexes(1, q) {
            let meets =
                |other: &Vec<u32>| other.iter().filter(|vertex| clique.contains(vertex)).count() >= q - 1;
            let met: Vec<_> = joined.extract_if(.., |cliques| cliques.iter().any(meets)).flatten().collect();
            joined.push([met, vec![clique]].concat());
        }
        let mut expected: brute::Sets =
            joined.iter().map(|cliques| Vec::from_iter(BTreeSet::from_iter(cliques.concat()))).collect();
        expected.sort_by_key(|members| (std::cmp::Reverse(members.len()), members.clone()));
        let tuning = Tuning { few_cliques: 1, ..Tuning::default() };
        let query = Query { tuning, ..Query::new(1, q as u32).unwrap() }.threads(1 + round % 3 / 2);
        let found = graph(&dense).communities(&query.stats(&stats), None).unwrap().whole().unwrap();
        assert_eq!(found.iter().collect::<Vec<_>>(), expected, "round {round}");
    }
    assert!(stats.count(Event::Faces) > 150, "{stats}");
}
