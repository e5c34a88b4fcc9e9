//! The tiers and the splitting of work, against brute force. The thresholds are lowered so that
//! graphs small enough for that reach every tier.

#[path = "../../tests/library/brute.rs"]
pub mod brute;

use super::*;
use crate::control::Control;
use crate::{Graph, InstructionSet};
use brute::Dense;

pub fn graph(dense: &Dense) -> Graph {
    let (offsets, neighbors) = dense.csr();
    Graph::from_csr(&offsets, &neighbors).unwrap()
}

fn sorted(harvest: &Harvest) -> brute::Sets {
    let mut found: brute::Sets = harvest.batch.iter().map(Vec::from).collect();
    found.sort();
    found
}

fn largest_size(graph: &Graph, k: usize) -> usize {
    let largest = graph.largest(&crate::Query::new(k as u32, 1).unwrap(), 1).unwrap().whole().unwrap();
    largest.iter().next().unwrap().len()
}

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
        let (expected, graph) = (dense.maximal_plexes(k, q), graph(&dense));
        results += expected.len();
        for (kernel_width, matrix_bits) in
            [(512, 0), (0, usize::MAX), (rng.usize(4..16), rng.usize(..200)), (0, 0)]
        {
            let tuning = Tuning {
                kernel_width,
                matrix_bits,
                slice: 1,
                colored_spare: [0, 16][round % 2],
                ..Tuning::default()
            };
            let plan = plan(&graph, k, q, tuning);
            let instructions = InstructionSet::available().cycle().nth(round % 12).unwrap();
            assert_eq!(
                sorted(&search(&plan, instructions, Wanted::Members)),
                expected,
                "round {round}, {tuning:?}"
            );
            assert_eq!(
                search(&plan, instructions, Wanted::Count).count,
                expected.len() as u128,
                "round {round}"
            );
        }
    }
    assert!(results > 100_000, "only {results} results were compared");
}

/// Whether it is grown to k members or goes to an engine at once, and whatever it must hold.
#[test]
fn small_plexes_equal_brute_force() {
    let mut rng = fastrand::Rng::with_seed(12);
    let mut grown = 0;
    for round in 0..1500 {
        let (k, connected, shards) = (2 + round % 4, rng.bool(), rng.u32(1..4));
        let (dense, q) =
            (Dense::random(rng.usize(..14), rng.f64().powi(2), &mut rng), rng.usize(1..2 * k - 1));
        let required: Vec<u32> = dense.vertices().filter(|_| rng.u8(..16) == 0).collect();
        let mut expected = dense.maximal_plexes(k, q);
        expected.retain(|plex| required.iter().all(|vertex| plex.contains(vertex)));
        expected.retain(|plex| !connected || dense.is_connected(plex));
        let max_size = q + [0, 1, 2, 99][rng.usize(..4)];
        expected.retain(|plex| plex.len() <= max_size);
        let query = crate::Query::new(k as u32, q as u32)
            .unwrap()
            .max_size(max_size as u32)
            .containing(required)
            .connected(connected);
        let (dense_reach, kernel_width) = ([0, 1, 16][round % 3], [0, 6, 512][rng.usize(..3)]);
        let tuning = Tuning { dense_reach, kernel_width, matrix_bits: 0, slice: 1, ..Tuning::default() };
        let mut found = vec![];
        for index in 0..shards {
            let criteria = query.clone().shard(index, shards).criteria;
            let plan = Plan::new(&graph(&dense), &criteria, tuning, &Control::default()).unwrap();
            let harvest = search(&plan, InstructionSet::current().unwrap(), Wanted::Members);
            grown += harvest.events.count(Event::GrowthNode);
            found.extend(sorted(&harvest));
        }
        found.sort();
        assert_eq!(found, expected, "round {round}");
    }
    assert!(grown > 10_000, "only {grown} nodes were grown");
}

/// Rings that are dense, and have a plex that is large enough or only just not.
#[test]
fn searching_the_ring_first_equals_the_papers_algorithm_and_brute_force() {
    let mut rng = fastrand::Rng::with_seed(15);
    let mut ended = [0; 2];
    for round in 0..60 {
        let (k, is_small) = (2 + round % 4 / 3, round % 2 == 0);
        let dense = Dense::random(if is_small { 34 } else { 50 }, 0.66 + 0.1 * rng.f64(), &mut rng);
        let graph = graph(&dense);
        let q = largest_size(&graph, k) - rng.usize(..2);
        let paper = Tuning { paper: Some(Supports { total: true, member: true }), ..Tuning::default() };
        let mut expected = match is_small {
            true => dense.maximal_plexes(k, q),
            false => sorted(&search(&plan(&graph, k, q, paper), InstructionSet::Portable, Wanted::Members)),
        };
        expected.retain(|plex| plex.len() == q);
        let criteria = crate::Query::new(k as u32, q as u32).unwrap().max_size(q as u32).criteria;
        let plan = Plan::new(&graph, &criteria, Tuning::default(), &Control::default()).unwrap();
        let harvest = search(&plan, InstructionSet::current().unwrap(), Wanted::Members);
        assert_eq!(sorted(&harvest), expected, "round {round}");
        ended[round % 2] += harvest.events.count(Event::BarrenRing);
    }
    assert!(ended.iter().all(|&seeds| seeds > 5), "{ended:?}");
}

/// Near the largest size, where the bound has something to end.
#[test]
fn the_covering_bound_equals_brute_force() {
    let mut rng = fastrand::Rng::with_seed(13);
    let mut ended = 0;
    for round in 0..600 {
        let (k, n) = (1 + round % 5, rng.usize(17..22));
        let dense = Dense::random(n, 0.92 - 0.07 * k as f64 - 0.1 * rng.f64(), &mut rng);
        let graph = graph(&dense);
        let q = largest_size(&graph, k) - rng.usize(..2);
        let plan = plan(&graph, k, q, Tuning { always_cover: true, ..Tuning::default() });
        let harvest =
            search(&plan, InstructionSet::available().cycle().nth(round % 12).unwrap(), Wanted::Members);
        assert_eq!(sorted(&harvest), dense.maximal_plexes(k, q), "round {round}");
        ended += harvest.events.count(Event::Cover);
    }
    assert!(ended > 300, "the bound ended only {ended} nodes");
}

/// A dense group among vertices that are less so, and at its widest more than two words of them.
#[test]
fn the_covering_bound_equals_the_papers_algorithm_up_to_k_20() {
    // With most seeds, the paper's algorithm takes far longer over a few of the graphs.
    let mut rng = fastrand::Rng::with_seed(18);
    for k in 1..=20 {
        let (group, mut ended) = (2 * k + 8, 0);
        for (round, n) in (0..9).zip([group + 5, if k < 5 { 150 } else { group + 6 }].into_iter().cycle()) {
            if round >= 2 && ended > 0 {
                break;
            }
            let inside = 1.0 - 0.8 * k as f64 / group as f64;
            let graph = graph(&Dense::new(n, |_, v| {
                rng.f64() < if v < group { inside } else { inside - 0.12 - 0.4 * f64::from(n > 99) }
            }));
            let q = largest_size(&graph, k);
            let paper = Some(Supports { total: true, member: true });
            let [covered, paper] = [(true, None), (false, paper)].map(|(always_cover, paper)| {
                let plan = plan(&graph, k, q, Tuning { always_cover, paper, ..Tuning::default() });
                search(&plan, InstructionSet::available().cycle().nth(k).unwrap(), Wanted::Members)
            });
            assert_eq!(sorted(&covered), sorted(&paper), "k = {k}, {n} vertices");
            assert_eq!(paper.batch.iter().map(<[u32]>::len).max(), Some(q), "k = {k}, {n} vertices");
            ended += covered.events.count(Event::Cover);
        }
        assert!(ended > 0, "k = {k}");
    }
}

/// Unions of cliques, and their complements, have large classes of twins, which a count merges and a listing does not.
#[test]
fn counting_twins_once_equals_listing_them_and_brute_force() {
    let (mut rng, mut classes) = (fastrand::Rng::with_seed(11), [0; 2]);
    for round in 0..360 {
        let (k, is_small, are_tied) = (2 + round % 3, round >= 60, round % 4 > 0);
        let clubs: Vec<u8> =
            (0..40).map(|_| 1 << rng.u8(..4) | rng.u8(..) & rng.u8(..) & rng.u8(..)).collect();
        let dense = match is_small {
            true => {
                Dense::new(17, |u, v| if u / 4 == v / 4 { are_tied } else { clubs[u / 4] & clubs[v / 4] > 1 })
            }
            false => Dense::new(44 - 4 * k, |u, v| clubs[u] & clubs[v] != 0),
        };
        let q = if is_small { 2 * k - 1 } else { 2 * k + 2 };
        let plan = plan(&graph(&dense), k, q, Tuning { slice: 10, ..Tuning::default() });
        let instructions = InstructionSet::available().cycle().nth(round % 7).unwrap();
        let [counted, listed] =
            [Wanted::Sizes, Wanted::Members].map(|wanted| search(&plan, instructions, wanted));
        assert_eq!(counted.count, listed.batch.len() as u128, "round {round}");
        for (size, &count) in counted.sizes.iter().enumerate() {
            assert_eq!(listed.batch.iter().filter(|plex| plex.len() == size).count() as u64, count);
        }
        if is_small {
            assert_eq!(sorted(&listed), dense.maximal_plexes(k, q), "round {round}");
        }
        classes[usize::from(is_small)] += counted.events.count(Event::Twins);
    }
    assert!(classes.iter().all(|&classes| classes > 100), "{classes:?}");
}

/// As a census lists them: whole or as a graph of their own, with branches given away and searched later.
#[test]
fn the_largest_free_plexes_equal_brute_force_however_a_seed_is_split() {
    let (mut rng, control, mut events, mut shared) =
        (fastrand::Rng::with_seed(22), Control::default(), stats::Events::default(), 0);
    for round in 0..500 {
        let (k, dense) = (2 + round % 3, Dense::random(20 - round % 3, 0.3 + 0.3 * rng.f64(), &mut rng));
        let (graph, all) = (graph(&dense), dense.maximal_plexes(k, 2 * k - 1));
        let Some(q) = all.iter().map(Vec::len).max() else { continue };
        let tuning = Tuning {
            slice: 1,
            narrow_root: [0, 64][rng.usize(..2)],
            needy_k: [2, 99][rng.usize(..2)],
            needy_size: 99,
            needy_width: rng.usize(..2),
            ..Tuning::default()
        };
        let taken = std::sync::Arc::new(Taken::none(graph.vertex_count(), &control.memory).unwrap());
        let criteria = crate::Query::new(k as u32, q as u32).unwrap().criteria;
        let plan = Plan::without(&taken, &graph, &criteria, tuning, &control).unwrap();
        let instructions = InstructionSet::available().cycle().nth(round % 7).unwrap();
        let mut scout = Scout::new(&plan, instructions, &control, &|| Ok(true)).unwrap();
        let roots = (0..plan.units()).filter_map(|unit| scout.root(unit).unwrap());
        let (tasks, mut found) = (std::cell::RefCell::new(Vec::from_iter(roots)), vec![]);
        shared -= tasks.borrow().len() as i64;
        let next = || tasks.borrow_mut().pop();
        while let Some(task) = next() {
            let mut keep = |plexes: &Sets| {
                found.extend(plexes.iter().map(Vec::from));
                Ok(true)
            };
            scout
                .search(&task, &mut keep, &|give_away| {
                    give_away().map(|task| tasks.borrow_mut().extend(task))
                })
                .unwrap();
            shared += 1;
        }
        found.sort();
        assert!(found.iter().eq(all.iter().filter(|plex| plex.len() == q)), "round {round}, {tuning:?}");
        events.merge(&scout.harvest.events);
    }
    let seen = [Event::NeedsNode, Event::SplitRoot].map(|event| events.count(event));
    assert!(shared > 1000 && seen.iter().all(|&times| times > 100), "{shared} branches, {seen:?}");
}

#[test]
fn the_tabu_search_gives_ever_larger_plexes_up_to_the_largest() {
    let (mut rng, control) = (fastrand::Rng::with_seed(23), Control::default());
    for round in 0..40 {
        let (k, dense) = (1 + round % 4, Dense::random(45, 0.5 + 0.2 * rng.f64(), &mut rng));
        let (graph, mut record) = (graph(&dense), 0);
        let (size, plan) = (largest_size(&graph, k), plan(&graph, k, 1, Tuning::default()));
        let mut tabu = Tabu::new(&plan, round as u64, &control).unwrap();
        let is_reached = (0..500).any(|_| {
            if let Some(plex) = tabu.advance(record, &control).unwrap() {
                assert!(plex.len() > record && plex.is_sorted_by(|a, b| a < b) && dense.is_plex(&plex, k));
                record = plex.len();
            }
            record == size
        });
        assert!(is_reached, "round {round}: {record} of {size}");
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
        let (expected, graph) = (dense.maximal_plexes(k, q), graph(&dense));
        results += expected.len();
        for (total, member) in [(false, false), (true, false), (false, true), (true, true)] {
            let tuning = Tuning { slice: 1, paper: Some(Supports { total, member }), ..Tuning::default() };
            let plan = plan(&graph, k, q, tuning);
            let found = search(&plan, InstructionSet::current().unwrap(), Wanted::Members);
            assert_eq!(sorted(&found), expected, "round {round}, {tuning:?}");
        }
    }
    assert!(results > 40_000, "only {results} results were compared");
}
