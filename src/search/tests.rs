//! The tiers and the splitting of work, against brute force. The thresholds are lowered so that
//! graphs small enough for that reach every tier.

#[path = "../../tests/library/brute.rs"]
pub mod brute;

use super::*;
use crate::control::Control;
use crate::{Graph, InstructionSet};
use brute::Dense;

fn plan(graph: &Graph, k: usize, q: usize, tuning: Tuning) -> Plan {
    let criteria = crate::Query::new(k as u32, q as u32).unwrap().criteria;
    Plan::new(graph, &criteria, tuning, &Control::default()).unwrap()
}

/// Gives a branch away after every other slice, and runs those later.
fn search(plan: &Plan, instructions: InstructionSet, wanted: Wanted) -> Harvest {
    let control = Control::default();
    let mut engine = Searcher::new(plan, instructions, &control.memory).unwrap();
    let (mut units, mut tasks, mut rng) = (0..plan.units(), vec![], fastrand::Rng::with_seed(0));
    let (mut harvest, mut all) =
        (Harvest::new(wanted, &plan.problem, &control.memory), Sets::new(&control.memory));
    loop {
        if let Some(task) = tasks.pop() {
            engine.start_task(task, &control).unwrap();
        } else if let Some(unit) = units.next() {
            engine.start_unit(unit, &mut harvest, &control).unwrap();
        } else {
            return Harvest { batch: all, ..harvest };
        }
        let mut busy = true;
        while busy {
            busy = engine.advance(&mut harvest, &control).unwrap();
            if rng.bool() {
                tasks.extend(engine.give_away(1, &control).unwrap());
            }
            harvest.batch.iter().for_each(|plex| _ = all.push(plex.iter().copied()).unwrap());
            harvest.batch.truncate(0);
        }
    }
}

#[test]
fn every_tier_and_every_split_equals_brute_force() {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut results = 0;
    for round in 0..2500 {
        let k = 1 + round % 5;
        let (dense, q) = (Dense::any(k, &mut rng), 2 * k - 1 + rng.usize(..3) * rng.usize(..4));
        let (expected, (offsets, neighbors)) = (dense.maximal_plexes(k, q), dense.csr());
        let graph = Graph::from_csr(&offsets, &neighbors).unwrap();
        results += expected.len();
        for (kernel_width, matrix_bits) in
            [(512, 0), (0, usize::MAX), (rng.usize(4..16), rng.usize(..200)), (0, 0)]
        {
            let tuning = Tuning { kernel_width, matrix_bits, slice: 1, ..Tuning::default() };
            let plan = plan(&graph, k, q, tuning);
            let instructions = InstructionSet::available().cycle().nth(round % 12).unwrap();
            let mut found: brute::Sets =
                search(&plan, instructions, Wanted::Members).batch.iter().map(Vec::from).collect();
            found.sort();
            assert_eq!(found, expected, "round {round}, {tuning:?}");
            assert_eq!(
                search(&plan, instructions, Wanted::Count).count,
                expected.len() as u128,
                "round {round}"
            );
        }
    }
    assert!(results > 100_000, "only {results} results were compared");
}

/// With no room in the kernel, the plexes below 2k − 1 come from `small.rs`.
#[test]
fn small_plexes_equal_brute_force() {
    let mut rng = fastrand::Rng::with_seed(12);
    for round in 0..600 {
        let k = 2 + round % 3;
        let (dense, q) =
            (Dense::random(rng.usize(..14), rng.f64().powi(2), &mut rng), rng.usize(1..2 * k - 1));
        let ((offsets, neighbors), required) =
            (dense.csr(), dense.vertices().filter(|_| rng.u8(..16) == 0).collect::<Vec<_>>());
        let mut query =
            crate::Query::new(k as u32, q as u32).unwrap().threads(1).containing(&*required).sorted(true);
        query.tuning.kernel_width = 0;
        let (mut found, mut expected) = (vec![], dense.maximal_plexes(k, q));
        expected.retain(|plex| required.iter().all(|vertex| plex.contains(vertex)));
        expected.sort_by_key(|plex| std::cmp::Reverse(plex.len()));
        let answer = Graph::from_csr(&offsets, &neighbors).unwrap().enumerate(&query, |plex| {
            found.push(plex.to_vec());
            std::ops::ControlFlow::Continue(())
        });
        answer.unwrap().whole().unwrap();
        assert_eq!(found, expected, "round {round}");
    }
}

/// Unions of cliques have large classes of twins, which a count merges and a listing does not.
#[test]
fn counting_twins_once_equals_listing_them() {
    let mut rng = fastrand::Rng::with_seed(11);
    for round in 0..60 {
        let (k, clubs) = (
            2 + round % 3,
            (0..40).map(|_| 1 << rng.u8(..4) | rng.u8(..) & rng.u8(..) & rng.u8(..)).collect::<Vec<u8>>(),
        );
        let dense = Dense::new(44 - 4 * k, |u, v| clubs[u] & clubs[v] != 0);
        let (q, (offsets, neighbors)) = (2 * k + 2, dense.csr());
        let graph = Graph::from_csr(&offsets, &neighbors).unwrap();
        let plan = plan(&graph, k, q, Tuning { slice: 10, ..Tuning::default() });
        let [counted, listed] = [Wanted::Count, Wanted::Members]
            .map(|wanted| search(&plan, InstructionSet::current().unwrap(), wanted));
        assert_eq!(counted.count, listed.batch.len() as u128, "round {round}");
    }
}

/// Few candidates can be spared here, which is when the star bound applies.
#[test]
fn nearly_complete_graphs_equal_brute_force() {
    let mut rng = fastrand::Rng::with_seed(10);
    for round in 0..150 {
        let (k, n) = (1 + round % 3, rng.usize(20..26));
        let dense = Dense::random(n, 0.97 - 0.04 * k as f64 - 0.05 * rng.f64(), &mut rng);
        let (q, (offsets, neighbors)) = (n - rng.usize(3..7), dense.csr());
        let count = Graph::from_csr(&offsets, &neighbors)
            .unwrap()
            .count(&crate::Query::new(k as u32, q as u32).unwrap());
        assert_eq!(count.unwrap().whole().unwrap(), dense.maximal_plexes(k, q).len() as u64, "round {round}");
    }
}

/// Too large for brute force, so the kernel's wider levels are compared with the wide tier alone.
#[test]
fn the_kernel_equals_the_wide_tier_on_wider_graphs() {
    let mut rng = fastrand::Rng::with_seed(8);
    for (n, density, k, q) in
        [(90, 0.5, 2, 8), (150, 0.3, 3, 9), (300, 0.2, 2, 7), (70, 0.93, 2, 37), (140, 0.6, 1, 10)]
    {
        let (offsets, neighbors) = Dense::random(n, density, &mut rng).csr();
        let graph = Graph::from_csr(&offsets, &neighbors).unwrap();
        let [kernel, wide] = [512, 0].map(|kernel_width| {
            let tuning = Tuning { kernel_width, slice: 20, ..Tuning::default() };
            let plan = plan(&graph, k, q, tuning);
            let found = search(&plan, InstructionSet::current().unwrap(), Wanted::Members);
            found.batch.iter().map(Vec::from).collect::<std::collections::BTreeSet<_>>()
        });
        assert!(
            !wide.is_empty() && kernel == wide,
            "{n} vertices: {} and {} results",
            kernel.len(),
            wide.len()
        );
    }
}

#[test]
fn the_papers_algorithm_equals_brute_force_with_each_bound() {
    let mut rng = fastrand::Rng::with_seed(9);
    let mut results = 0;
    for round in 0..2000 {
        let k = 1 + round % 5;
        let (dense, q) = (Dense::any(k, &mut rng), 2 * k - 1 + rng.usize(..3) * rng.usize(..4));
        let (expected, (offsets, neighbors)) = (dense.maximal_plexes(k, q), dense.csr());
        let graph = Graph::from_csr(&offsets, &neighbors).unwrap();
        results += expected.len();
        for (total, member) in [(false, false), (true, false), (false, true), (true, true)] {
            let tuning = Tuning { slice: 1, paper: Some(Supports { total, member }), ..Tuning::default() };
            let plan = plan(&graph, k, q, tuning);
            let found = search(&plan, InstructionSet::current().unwrap(), Wanted::Members);
            let mut found: brute::Sets = found.batch.iter().map(Vec::from).collect();
            found.sort();
            assert_eq!(found, expected, "round {round}, {tuning:?}");
        }
    }
    assert!(results > 40_000, "only {results} results were compared");
}
