//! Groups against their definition, and what is built on them.

use std::collections::BTreeSet;
use std::ops::ControlFlow;
use std::time::Duration;

use kplex::{Answer, Cancel, Cutoff, ErrorKind, Graph, Group, Groups, InstructionSet, Progress, Query, Rank};

use crate::brute::Dense;
use crate::support::*;

fn groups(graph: &Graph, query: &Query, top: Option<usize>) -> Groups {
    graph.groups(query, top).unwrap().whole().unwrap()
}

/// Sparse, with hubs, and with many groups of each size.
fn communities_and_hubs(n: usize, seed: u64) -> Dense {
    let mut rng = fastrand::Rng::with_seed(seed);
    Dense::new(n, |u, v| rng.f64() < if u / 25 == v / 25 { 0.45 } else { 0.5 / (u + 1) as f64 })
}

#[test]
fn each_round_takes_a_largest_plex_of_the_free_vertices() {
    let (mut rng, mut seen) = (fastrand::Rng::with_seed(51), [0; 3]);
    for round in 0..3000 {
        let k = 1 + round % 4;
        let dense = if round % 5 == 0 {
            Dense::any(k, &mut rng)
        } else {
            Dense::random(rng.usize(..15), rng.f64(), &mut rng)
        };
        let q = if round % 5 == 0 { 2 * k - 1 } else { rng.usize(1..2 * k + 1) };
        let (connected, extend, tenths) = (rng.bool(), rng.bool(), rng.bool().then(|| rng.usize(1..=10)));
        let required: Vec<u32> = dense.vertices().filter(|_| rng.u8(..20) == 0).collect();
        let query = query(k, q)
            .connected(connected)
            .containing(&*required)
            .fringe(tenths.map(|tenths| tenths as f64 / 10.0))
            .extend(extend)
            .instruction_set(InstructionSet::available().cycle().nth(round % 7).unwrap())
            .threads([1, 1, 3][round % 3]);
        let least = q.max(required.len() + 1).max(if connected { k } else { 0 });
        let largest = |free: &[u32]| {
            let part = Dense::new(free.len(), |u, v| dense.0[free[u] as usize][free[v] as usize]);
            let whole = |plex: &Vec<u32>| plex.iter().map(|&at| free[at as usize]).collect::<Vec<_>>();
            let mut plexes: Vec<_> = part.maximal_plexes(k, least).iter().map(whole).collect();
            plexes.retain(|plex| {
                required.iter().all(|vertex| plex.contains(vertex))
                    && (!connected || dense.is_connected(plex))
            });
            let size = plexes.iter().map(Vec::len).max();
            plexes.retain(|plex| Some(plex.len()) == size);
            plexes
        };

        let mut free: Vec<u32> = dense.vertices().collect();
        for Group { core, fringe, extension, .. } in groups(&graph(&dense), &query, None).iter() {
            assert!(largest(&free).contains(&core.to_vec()), "round {round}: {core:?}");
            let ties = |vertex: u32| {
                core.iter().filter(|&&member| dense.0[member as usize][vertex as usize]).count()
            };
            free.retain(|vertex| !core.contains(vertex) || required.contains(vertex));
            let is_fringe = |vertex: &mut u32| {
                !core.contains(vertex)
                    && tenths.is_some_and(|tenths| 10 * ties(*vertex) >= tenths * core.len())
            };
            assert_eq!(fringe, free.extract_if(.., is_fringe).collect::<Vec<_>>(), "round {round}");
            let extended = [core, extension].concat();
            let can_join = |vertex| {
                !extended.contains(&vertex) && dense.is_plex(&[&extended[..], &[vertex]].concat(), k)
            };
            assert!(dense.is_plex(&extended, k) && !extension.iter().any(|vertex| core.contains(vertex)));
            assert!(
                if extend { !dense.vertices().any(can_join) } else { extension.is_empty() },
                "round {round}"
            );
            seen.iter_mut().zip([core, fringe, extension]).for_each(|(seen, set)| *seen += set.len().min(1));
        }
        assert!(largest(&free).is_empty(), "round {round}");
    }
    assert!(seen[0] > 3000 && seen[1] > 400 && seen[2] > 100, "{seen:?}");
}

/// Too large for brute force, so each core is compared with `largest` on what is left.
#[test]
fn cores_are_largest_on_a_larger_graph() {
    let dense = communities_and_hubs(500, 52);
    for (k, required) in [(1, None), (2, None), (3, None), (4, None), (2, Some(0)), (3, Some(1))] {
        let (query, mut free) =
            (Query::for_groups(k).unwrap().containing(required.as_slice()), vec![true; 500]);
        let largest = |free: &[bool]| {
            let rest = graph(&Dense::new(500, |u, v| free[u] && free[v] && dense.0[u][v]));
            rest.largest(&query, 1).unwrap().whole().unwrap().iter().next().map(<[u32]>::len)
        };
        let found = groups(&graph(&dense), &query, None);
        for group in found.iter() {
            assert!(
                dense.is_plex(group.core, k as usize)
                    && group.core.iter().all(|&member| free[member as usize])
            );
            assert_eq!(Some(group.core.len()), largest(&free));
            group.core.iter().for_each(|&member| free[member as usize] = Some(member) == required);
        }
        assert!(found.len() > 10 && largest(&free).is_none(), "k = {k}: {} groups", found.len());
    }
}

#[test]
fn the_answer_is_the_same_however_it_is_sought() {
    let (dense, mut rng) = (communities_and_hubs(3000, 53), fastrand::Rng::with_seed(54));
    let shared = graph(&dense);
    for (k, fringe, required) in
        [(1, None, None), (2, Some(0.5), None), (2, None, Some(0)), (3, None, None), (4, Some(0.4), None)]
    {
        let with_q = |q| query(k, q).fringe(fringe).containing(required.as_slice());
        let query = with_q((2 * k - 1).max(3));
        let expected = groups(&graph(&dense), &query.clone().threads(1), None);
        for (threads, instructions) in [2, 3, 8].into_iter().zip(InstructionSet::available().cycle()) {
            let (query, top) =
                (query.clone().threads(threads).instruction_set(instructions), rng.usize(1..expected.len()));
            assert!(groups(&shared, &query, None) == expected, "k = {k} on {threads} threads");
            assert!(groups(&shared, &query, Some(top)).iter().eq(expected.iter().take(top)));
        }
        let with_greater_q = groups(&shared, &with_q(2 * k + 2), None);
        let larger = expected.iter().filter(|group| group.core.len() >= 2 * k + 2);
        assert!(with_greater_q.iter().eq(larger));
        let extended = groups(&shared, &query.extend(true), None);
        assert!(
            extended
                .iter()
                .map(|group| (group.core, group.fringe))
                .eq(expected.iter().map(|group| (group.core, group.fringe)))
        );
    }
}

type Edges = Vec<(String, String)>;

fn named_edges(dense: &Dense, prefix: &str) -> Edges {
    let pairs = dense.vertices().flat_map(|u| (0..u).map(move |v| (u, v)));
    pairs
        .filter(|&(u, v)| dense.0[u as usize][v as usize])
        .map(|(u, v)| (format!("{prefix}{u}"), format!("{prefix}{v}")))
        .collect()
}

/// Each group's core, fringe and extension.
fn named_groups(graph: &Graph, query: &Query, name: impl Fn(u32) -> String) -> Vec<[BTreeSet<String>; 3]> {
    let names = |set: &[u32]| set.iter().map(|&vertex| name(vertex)).collect();
    groups(graph, query, None)
        .iter()
        .map(|group| [group.core, group.fringe, group.extension].map(names))
        .collect()
}

fn groups_of(edges: &Edges, query: &Query) -> Vec<[BTreeSet<String>; 3]> {
    let mut builder = kplex::GraphBuilder::new();
    builder.add_named_edges(edges.iter().map(|(u, v)| (u, v))).unwrap();
    let graph = builder.build().unwrap();
    named_groups(&graph, query, |vertex| graph.name(vertex).to_string())
}

#[test]
fn groups_follow_the_names_and_not_the_numbers() {
    let mut rng = fastrand::Rng::with_seed(57);
    for (k, prefix) in [(1, ""), (2, "v"), (3, ""), (4, "v")] {
        let (dense, query) =
            (communities_and_hubs(400, k.into()), Query::for_groups(k).unwrap().fringe(0.7).extend(true));
        let mut order: Vec<usize> = (0..400).collect();
        rng.shuffle(&mut order);
        let (shuffled, keys) = (
            Dense::new(400, |u, v| dense.0[order[u]][order[v]]),
            order.iter().map(|v| format!("{prefix}{v}")),
        );
        let name = |vertex: u32| format!("{prefix}{}", order[vertex as usize]);
        let expected = groups_of(&named_edges(&dense, prefix), &query);
        assert!(
            named_groups(&graph(&shuffled).with_keys(keys).unwrap(), &query, name) == expected,
            "k = {k}"
        );
        assert!(named_groups(&graph(&shuffled), &query, name) != expected, "k = {k} has no ties");
    }
}

#[test]
fn groups_stay_put_when_the_graph_changes_elsewhere() {
    let mut rng = fastrand::Rng::with_seed(58);
    for round in 0..12 {
        let query = Query::for_groups(1 + round % 4).unwrap();
        let mut edges = named_edges(&communities_and_hubs(300, round.into()), "");
        let expected = groups_of(&edges, &query);
        edges.retain(|(u, v)| {
            rng.u8(..4) > 0 || expected.iter().any(|[core, ..]| core.contains(u) && core.contains(v))
        });
        assert!(expected.len() > 10 && groups_of(&edges, &query) == expected, "round {round}");

        edges.extend(named_edges(&communities_and_hubs(100, 99), "new"));
        let mut with_more = groups_of(&edges, &query);
        with_more.retain(|[core, ..]| !core.first().unwrap().starts_with("new"));
        assert!(with_more == expected, "round {round}");
    }
}

/// Users keep these, so they must never change. The values are those of the reference implementation of XXH3.
#[test]
fn a_digest_is_the_sum_of_the_names_hashes() {
    let (numbered, keyed) = (graph(&triples(1)), graph(&triples(1)).with_keys(["Éva", "2", "1"]).unwrap());
    assert_eq!(
        [numbered.digest(&[1, 2]), keyed.digest(&[2, 1])].map(Result::unwrap),
        [3_508_697_848_155_425_334; 2]
    );
    let alike = keyed.with_keys(["1"; 3]).unwrap();
    assert_eq!(
        [0, 1, 2].map(|vertex| alike.digest(&[vertex]).unwrap()).iter().collect::<BTreeSet<_>>().len(),
        3
    );
    assert_eq!(keyed.digest(&[0]).unwrap(), 8_759_266_114_890_797_654);
}

#[test]
fn the_last_group_may_have_fewer_than_k() {
    let found = groups(&graph(&Dense::new(402, |_, _| false)), &query(4, 1), None);
    assert_eq!((found.len(), found.iter().last().unwrap().core.len()), (101, 2));
}

#[test]
fn a_seed_with_endless_ties_gives_its_first() {
    // There are 3^40 largest cliques.
    let found = groups(&graph(&triples(40)), &query(1, 3), None);
    assert_eq!(found.iter().map(|group| group.core.len()).collect::<Vec<_>>(), [40; 3]);
}

#[test]
fn groups_come_while_a_later_round_goes_on() {
    // Two cliques, and then a graph whose largest 5-plex takes years to prove.
    let mut rng = fastrand::Rng::with_seed(55);
    let graph = graph(&Dense::new(900, |u, v| match (u / 300, v / 300) {
        (2, 2) => rng.f64() < 0.6,
        (a, b) => a == b,
    }));
    for threads in [1, 2] {
        let (cancel, progress, mut firsts) = (Cancel::new(), Progress::new(), vec![]);
        let query = query(5, 9).threads(threads).cancel(&cancel).progress(&progress);
        let answer = graph.enumerate_groups(&query, None, |group| {
            firsts.push(group.core[0]);
            if firsts.len() == 2 {
                cancel.request();
            }
            ControlFlow::Continue(())
        });
        firsts.sort();
        assert_eq!(
            (answer.unwrap(), firsts, progress.found()),
            (Answer::Partial((), Cutoff::Cancelled), vec![0, 300], 2)
        );
    }
    let stopped = graph.enumerate_groups(&query(5, 9), None, |_| ControlFlow::Break(()));
    assert_eq!(stopped.unwrap(), Answer::Partial((), Cutoff::Stopped));
    let (so_far, cutoff) =
        graph.groups(&query(5, 9).timeout(Duration::from_millis(300)), None).unwrap().into_parts();
    assert!(cutoff == Some(Cutoff::TimedOut) && so_far.iter().all(|group| group.core.len() == 300));
    assert_eq!(groups(&graph, &query(5, 9), Some(2)).len(), 2);
}

#[test]
fn for_each_is_one_call_for_each_vertex() {
    let graph = graph(&communities_and_hubs(400, 56));
    let vertices = [7, 399, 0, 7, 120, 31];
    for (threads, also) in [(1, None), (3, None), (16, Some(0))] {
        let query = query(2, 4).sorted(true).fringe(0.5).threads(threads).containing(also.as_slice());
        let around = |vertex: u32| query.clone().containing([also.unwrap_or(vertex), vertex]);
        let largest = graph.largest_for_each(&query, &vertices, 3).unwrap().whole().unwrap();
        let singly = vertices.map(|vertex| graph.largest(&around(vertex), 3).unwrap().whole().unwrap());
        let expected =
            vertices.iter().zip(&singly).flat_map(|(vertex, sets)| sets.iter().map(move |set| (vertex, set)));
        assert!(largest.whose.len() > 6 && largest.whose.iter().zip(&largest.found).eq(expected));

        let circles =
            graph.start_groups_for_each(&query, &vertices, None).unwrap().finish().unwrap().whole().unwrap();
        let singly = vertices.map(|vertex| groups(&graph, &around(vertex), None));
        let expected = vertices
            .iter()
            .zip(&singly)
            .flat_map(|(vertex, groups)| groups.iter().map(move |group| (vertex, group)));
        assert!(
            circles.whose.len() == circles.found.len()
                && circles.whose.iter().zip(circles.found.iter()).eq(expected)
        );
    }
    assert!(graph.groups_for_each(&query(2, 4), &[], None).unwrap().whole().unwrap().found.is_empty());
}

#[test]
fn scores_are_those_of_networkx() {
    let graph = kplex::Reader::new().open("data/les-miserables.txt").unwrap().graph;
    let set = ["Valjean", "Javert", "Fantine", "Myriel"].map(|name| graph.find(name).unwrap());
    let score = graph.score(&set).unwrap();
    assert_eq!((score.edges, score.density, score.conductance), (4, 4.0 / 6.0, 70.0 / 78.0));
    let all: Vec<u32> = (0..graph.vertex_count()).collect();
    let [whole, nearly, one, none] =
        [&all[..], &all[1..], &all[..1], &[]].map(|set| graph.score(set).unwrap());
    assert_eq!([whole.conductance, nearly.conductance, one.density, none.density], [0.0, 1.0, 0.0, 0.0]);
}

#[test]
fn ties_and_the_rank_follow_their_definitions() {
    let mut rng = fastrand::Rng::with_seed(23);
    for round in 0..60 {
        let (dense, top) = (communities_and_hubs(60, round), rng.usize(1..9));
        let (graph, query) = (graph(&dense), query(2, 3).fringe(0.6).threads(rng.usize(1..3)));
        let is_tied = |u: u32, v: u32| dense.0[u as usize][v as usize];
        let cohesion = |core: &[u32]| {
            let arcs = core.iter().flat_map(|&u| dense.vertices().filter(move |&v| is_tied(u, v)));
            let (inner, leaving): (Vec<u32>, Vec<u32>) = arcs.partition(|v| core.contains(v));
            (inner.len() / 2) as f64 / (inner.len() / 2 + leaving.len() + 2 * core.len()) as f64
        };
        let all = groups(&graph, &query, None);
        let mut expected: Vec<_> = all.iter().collect();
        expected.sort_by(|a, b| cohesion(b.core).total_cmp(&cohesion(a.core)));
        expected.truncate(top);
        assert_eq!(
            groups(&graph, &query.rank(Rank::Cohesion), Some(top)).iter().collect::<Vec<_>>(),
            expected
        );

        let core = expected[0].core;
        let pairs = core
            .iter()
            .flat_map(|&u| core.iter().filter(move |&&v| u < v).map(move |&v| (u, v, is_tied(u, v))));
        assert!(graph.ties(core).unwrap().map(|tie| (tie.u, tie.v, tie.weight == Some(1.0))).eq(pairs));
    }
}

#[test]
fn bad_arguments_are_named() {
    let graph = graph(&triples(2));
    let failures = [
        (graph.groups(&query(2, 3), Some(0)).err(), "top is 0"),
        (graph.groups(&query(2, 3).fringe(0.0), None).err(), "fringe is 0"),
        (graph.groups(&query(2, 3).fringe(f64::NAN), None).err(), "fringe is NaN"),
        (graph.groups(&query(2, 3).max_size(4), None).err(), "max_size is 4"),
        (graph.groups(&query(2, 3).shard(0, 2), None).err(), "cannot be divided"),
        (graph.largest_for_each(&query(2, 3), &[6], 1).err(), "vertex 6"),
        (graph.score(&[1, 1]).err(), "vertex 1 twice"),
        (graph.score(&[6]).err(), "vertex 6"),
        (graph.digest(&[6]).err(), "vertex 6"),
        (graph.with_keys(["a"]).err(), "there are 1 keys"),
        (Query::for_groups(u32::MAX).err(), "k is 4294967295"),
    ];
    for (error, cause) in failures {
        assert!(
            error.is_some_and(
                |error| error.kind() == ErrorKind::InvalidArgument && error.to_string().contains(cause)
            ),
            "{cause}"
        );
    }
}
